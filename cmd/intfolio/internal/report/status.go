package report

import (
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// headline says what was established, in the terms of the problem's goal.
func (s Solution) headline() (string, tone) {
	return s.headlineOf(aimOf(s.Problem).noneBetter())
}

// headlineOf takes the clause that is true of an optimum.
func (s Solution) headlineOf(noneBetter string) (string, tone) {
	switch result, aim := s.Result, aimOf(s.Problem); {
	case s.Relaxed && result.Status == solver.Optimal:
		return "Status: optimal in fractional shares (the continuous optimum)", good
	case s.Relaxed && result.Status == solver.Infeasible:
		return "Status: infeasible; no portfolio obeys the rules, even in fractional shares", bad
	case result.Status == solver.Optimal && result.Gap > negligibleGap:
		return "Status: " + optimalTo(result.Gap) + ", at " + aim.reached(result), good
	case result.Status == solver.Optimal:
		return "Status: optimal; " + noneBetter, good
	case result.Status == solver.Infeasible:
		return "Status: infeasible; no portfolio obeys every rule", bad
	case result.Status == solver.Feasible:
		return "Status: feasible; " + stoppedBy(result.Stopped) + " before a proof, at " + aim.reached(result), doubtful
	}
	return "Status: unknown; " + stoppedBy(s.Result.Stopped) + " before a portfolio was found", doubtful
}

// headline speaks of orders, and of their number where that comes first.
func (a Allocation) headline() (string, tone) {
	aim := aimOf(a.Problem)
	noneBetter := "no other orders within the rules " + aim.betterOrders()
	if !a.seeksFewestOrders() || a.Result.Portfolio == nil {
		return a.headlineOf(noneBetter)
	}
	orders := len(a.statement().orders())
	if orders == 0 {
		return a.headlineOf("the account is within its bands, and needs no orders")
	}
	headline, tone := a.headlineOf("no fewer orders will do, and no others as few " + aim.betterOrders())
	if a.Result.Status != solver.Optimal || a.Result.Gap > negligibleGap {
		headline += " with at most " + counted(orders, "order")
	}
	return headline, tone
}

// noneBetter says what is true of an optimum.
func (a aim) noneBetter() string {
	better := "has less risk"
	switch {
	case a.goal == solver.GoalReturn:
		better = "returns more"
	case a.goal == solver.GoalSharpe:
		better = "has a greater Sharpe ratio"
	case a.goal == solver.GoalUtility:
		better = "has a greater utility"
	case a.measure == solver.MeasureWeights:
		better = "comes nearer the targets"
	case a.measure == solver.MeasureTracking:
		better = "has less tracking error"
	}
	return "no portfolio within the rules " + better
}

// betterOrders says what other orders would have to do to beat some.
func (a aim) betterOrders() string {
	switch {
	case a.goal == solver.GoalReturn:
		return "return more"
	case a.goal == solver.GoalSharpe:
		return "give a greater Sharpe ratio"
	case a.goal == solver.GoalUtility:
		return "give a greater utility"
	case a.measure == solver.MeasureWeights:
		return "come nearer the targets"
	case a.measure == solver.MeasureTracking:
		return "give less tracking error"
	}
	return "give less risk"
}

// reached gives the objective of a result's portfolio and, if there is a bound, what is still possible.
func (a aim) reached(result *solver.Result) string {
	name, format, best := "return", a.money, "most"
	switch a.goal {
	case solver.GoalSharpe:
		name, format = "Sharpe ratio", ratio
	case solver.GoalUtility:
		name, format = "utility", utility
	case solver.GoalRisk:
		name, best = strings.ToLower(a.deviationName()), "least"
		format = func(risk float64) string { return a.deviationLike(risk, result.Portfolio.Objective) }
	}
	if result.Bound != result.Portfolio.Objective && format(result.Bound) == format(result.Portfolio.Objective) {
		format = a.running
	}
	text := "a " + name + " of " + format(result.Portfolio.Objective)
	if finite(result.Bound) {
		text += "; the " + best + " still possible is " + format(result.Bound)
	}
	return text
}

// optimalTo owns up to a gap that the user allowed.
func optimalTo(relative float64) string {
	if relative > negligibleGap {
		return "optimal to within " + gap(relative)
	}
	return "optimal"
}

func stoppedBy(limit string) string {
	switch limit {
	case "":
		return "stopped"
	case "interrupt":
		return "interrupted"
	}
	return "stopped by the " + limit
}
