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
	better := aimOf(a.Problem).better().orders
	if !a.seeksFewestOrders() || a.Result.Portfolio == nil {
		return a.headlineOf("no other orders within the rules " + better)
	}
	orders := len(a.statement().orders())
	if orders == 0 {
		return a.headlineOf("the account is within its bands, and needs no orders")
	}
	headline, tone := a.headlineOf("no fewer orders will do, and no others as few " + better)
	if a.Result.Status != solver.Optimal || a.Result.Gap > negligibleGap {
		headline += " with at most " + counted(orders, "order")
	}
	return headline, tone
}

// reached gives the objective of a result's portfolio and, if there is a bound, what is still possible.
func (a aim) reached(result *solver.Result) string {
	name, format, best := string(a.goal), a.better().format, "most"
	switch a.goal {
	case solver.GoalSharpe:
		name = "Sharpe ratio"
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
