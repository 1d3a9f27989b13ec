package report

import (
	"cmp"
	"math"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// An aim puts the figures of a problem's goal and measure in the units that people use.
type aim struct {
	budget  float64
	goal    solver.Goal
	measure solver.Measure
	// index names what is tracked, if that is one asset that cannot be bought.
	index string
}

// aimOf takes nil for a problem that has not been read.
func aimOf(problem *solver.Problem) aim {
	problem = cmp.Or(problem, &solver.Problem{})
	goal, measure := problem.Aim()
	return aim{problem.Budget.Float64(), goal, measure, indexOf(problem)}
}

// indexOf returns the name of the only target, if it is all of the budget and cannot be bought, or else "".
func indexOf(problem *solver.Problem) (name string) {
	for _, asset := range problem.Assets {
		terms := asset.Terms
		isBarred := terms.NoBuy != nil && *terms.NoBuy || terms.MaxWeight != nil && terms.MaxWeight.Sign() == 0
		switch {
		case asset.TargetWeight == nil || asset.TargetWeight.Sign() == 0:
		case name == "" && isBarred && target(asset) == 1 && problem.Measure == solver.MeasureTracking:
			name = asset.Name
		default:
			return ""
		}
	}
	return name
}

// showsTargets reports whether the assets have targets of their own to be compared with.
func (a aim) showsTargets() bool { return a.hasTargets() && a.index == "" }

func (a aim) hasTargets() bool { return a.measure != solver.MeasureVariance }

// money formats every sum of a problem with the same decimals: in cents, or more finely if the budget is small.
func (a aim) money(sum float64) string {
	return fixed(sum, max(2, decimalsFor(a.budget, 5)))
}

// amount is like money, but never shows a small sum as zero.
func (a aim) amount(sum float64) string {
	if text := a.money(sum); text != a.money(0) || sum == 0 {
		return text
	}
	return significant(sum, 3)
}

func (a aim) share(sum float64) string {
	return percent(sum/a.budget) + " of the budget"
}

// deviationName names the square root of the risk.
func (a aim) deviationName() string {
	switch a.measure {
	case solver.MeasureTracking:
		return "Tracking error"
	case solver.MeasureWeights:
		return "Distance"
	}
	return "Volatility"
}

// deviation formats the square root of a risk.
func (a aim) deviation(risk float64) string { return a.deviationLike(risk, risk) }

// deviationLike uses the decimals that suit another risk. One that is measured from targets may be tiny.
func (a aim) deviationLike(risk, other float64) string {
	const mostDecimals = 6
	size := 100 * math.Sqrt(max(other, 0))
	if !a.hasTargets() || !finite(risk) || decimalsFor(size, 1) > mostDecimals {
		return volatility(risk)
	}
	return fixed(100*math.Sqrt(max(risk, 0)), min(max(2, decimalsFor(size, 3)), mostDecimals)) + "%"
}

// aDeviation returns a phrase such as "a tracking error of 2.00%".
func (a aim) aDeviation(risk float64) string {
	return "a " + strings.ToLower(a.deviationName()) + " of " + a.deviation(risk)
}

func ratio(sharpe float64) string { return fixed(sharpe, 4) }

func utility(value float64) string { return significant(value, 6) }

// A wording says what it takes to be better under one goal.
type wording struct {
	// These follow "no portfolio" in a headline, "no portfolio" beside the bound, and "no other orders".
	portfolio, bound, orders string
	// format writes the objective.
	format func(float64) string
}

func (a aim) better() wording {
	switch {
	case a.goal == solver.GoalReturn:
		return wording{"returns more", "returns more", "return more", a.money}
	case a.goal == solver.GoalSharpe:
		return wording{"has a greater Sharpe ratio", "has a greater ratio", "give a greater Sharpe ratio", ratio}
	case a.goal == solver.GoalUtility:
		return wording{"has a greater utility", "has a greater utility", "give a greater utility", utility}
	case a.measure == solver.MeasureWeights:
		return wording{"comes nearer the targets", "is nearer the targets", "come nearer the targets", a.deviation}
	case a.measure == solver.MeasureTracking:
		return wording{"has less tracking error", "has less tracking error", "give less tracking error", a.deviation}
	}
	return wording{"has less risk", "has less risk", "give less risk", variance}
}

// noneBetter says what is true of an optimum.
func (a aim) noneBetter() string { return "no portfolio within the rules " + a.better().portfolio }

// bound says what a bound on the objective rules out.
func (a aim) bound(value float64) fact {
	better := a.better()
	return fact{"Bound", better.format(value), "no portfolio " + better.bound}
}

// running formats the objective of a search finely enough to watch it change.
func (a aim) running(value float64) string {
	if a.goal == solver.GoalRisk {
		return significant(100*math.Sqrt(max(value, 0)), 6) + "%"
	}
	return significant(value, 8)
}

// advantage returns how much better one portfolio is than another.
func (a aim) advantage(one, other *solver.Portfolio) float64 {
	if a.goal == solver.GoalRisk {
		return other.Objective - one.Objective
	}
	return one.Objective - other.Objective
}

// lead says how much better one portfolio is than another, in words that "than" may follow.
func (a aim) lead(one, other *solver.Portfolio) string {
	nearer := significant(100*(1-math.Sqrt(max(one.Risk, 0)/other.Risk)), 3) + "%"
	switch gain := a.advantage(one, other); {
	case a.goal == solver.GoalReturn:
		return "returns " + a.amount(gain) + " more"
	case a.goal == solver.GoalSharpe:
		return "has a Sharpe ratio " + significant(gain, 3) + " greater"
	case a.goal == solver.GoalUtility:
		return "has a utility " + significant(gain, 3) + " greater"
	case a.measure == solver.MeasureWeights:
		return "is " + nearer + " nearer the targets"
	case a.measure == solver.MeasureTracking:
		return "has " + nearer + " less tracking error"
	default:
		return "has " + significant(100*gain/other.Risk, 3) + "% less risk"
	}
}
