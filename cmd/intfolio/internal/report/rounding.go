package report

import (
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// rounding compares a result with what rounding the continuous optimum would have given, and
// with a greedy fill unless that is nil.
func rounding(s statement, result *solver.Result, greedy *solver.Portfolio) section {
	if result.Continuous == nil {
		return section{}
	}
	riskTitle, decimals := "Risk", max(min(decimalsFor(s.portfolio.Risk, 6), 12), 6)
	risk := func(value float64) string { return fixed(value, decimals) }
	if s.hasTargets() || s.goal == solver.GoalSharpe || s.goal == solver.GoalUtility {
		riskTitle, risk = s.deviationName(), func(value float64) string { return s.deviationLike(value, s.portfolio.Risk) }
	}
	goalTitle, objective := "Sharpe", ratio
	if s.goal == solver.GoalUtility {
		goalTitle, objective = "Utility", func(value float64) string { return fixed(value, min(decimalsFor(s.portfolio.Objective, 6), 12)) }
	}
	table := Table{Columns: append(columns("Portfolio", goalTitle, "Return", riskTitle, "Cash"), Column{Title: "Rules"})}
	add := func(label string, p *solver.Portfolio, verdict func(*solver.Portfolio) string) {
		if p != nil {
			table.add(label, objective(p.Objective), s.money(p.Return), risk(p.Risk), s.money(p.Cash), verdict(p))
		}
	}
	add("This portfolio", s.portfolio, verdict)
	add("Fractional shares", result.Continuous, func(*solver.Portfolio) string { return "not whole" })
	add("Rounded to nearest", result.Rounded, verdict)
	add("Rounded down", result.RoundedDown, verdict)
	add("Greedy fill", greedy, verdict)
	table.dropColumn(goalTitle, s.goal != solver.GoalSharpe && s.goal != solver.GoalUtility)
	table.dropColumn("Return", s.problem.NoReturns || s.hasTargets() && s.goal == solver.GoalRisk && s.problem.TargetReturn == nil)
	overRounding, overGreedy := gainOverRounding(s, result), gainOverGreedy(s, greedy)
	if strings.HasPrefix(overRounding, "This portfolio") {
		overGreedy = strings.Replace(overGreedy, "This portfolio", "It", 1)
	}
	return section{Heading: "Against rounding", Table: table, Notes: nonEmpty(strings.TrimSpace(overRounding + " " + overGreedy))}
}

// verdict names the rules that a portfolio breaks, as far as a column has room.
func verdict(portfolio *solver.Portfolio) string {
	var rules []string
	for _, violation := range portfolio.Violations {
		if !slices.Contains(rules, violation.Rule) && violation.Rule != string(solver.FewestOrders) {
			rules = append(rules, violation.Rule)
		}
	}
	switch {
	case onlyTakesMoreOrders(portfolio):
		return "takes more orders"
	case len(rules) == 0:
		return "obeys all"
	case len(rules) > 2:
		rules = []string{rules[0], count(len(rules)-1) + " more"}
	}
	return "breaks " + list(rules)
}

// onlyTakesMoreOrders reports whether a portfolio, which may be nil, obeys every stated rule but not with the fewest orders.
func onlyTakesMoreOrders(p *solver.Portfolio) bool {
	return p != nil && len(p.Violations) == 1 && p.Violations[0].Rule == string(solver.FewestOrders)
}

// bestRounding returns the better of the roundings that obey every rule, or nil.
func bestRounding(problem *solver.Problem, result *solver.Result) *solver.Portfolio {
	var best *solver.Portfolio
	for _, rounded := range []*solver.Portfolio{result.Rounded, result.RoundedDown} {
		if rounded != nil && len(rounded.Violations) == 0 && (best == nil || aimOf(problem).advantage(rounded, best) > 0) {
			best = rounded
		}
	}
	return best
}

func gainOverRounding(s statement, result *solver.Result) string {
	switch best := bestRounding(s.problem, result); {
	case result.Rounded == nil && result.RoundedDown == nil:
		return ""
	case best == nil && (onlyTakesMoreOrders(result.Rounded) || onlyTakesMoreOrders(result.RoundedDown)):
		return "Rounding the fractional optimum takes more orders than the bands need."
	case best == nil:
		return "Rounding the fractional optimum gives no portfolio that obeys the rules."
	case s.advantage(s.portfolio, best) <= 0:
		return "Rounding the fractional optimum does as well here."
	default:
		return "This portfolio " + s.lead(s.portfolio, best) + " than the best rounding that obeys the rules."
	}
}

func gainOverGreedy(s statement, greedy *solver.Portfolio) string {
	if greedy == nil {
		return ""
	}
	switch isAhead := s.advantage(s.portfolio, greedy) > 0; {
	case isAhead && len(greedy.Violations) > 0:
		return "This portfolio " + s.lead(s.portfolio, greedy) + " than the greedy fill, which " + verdict(greedy) + "."
	case isAhead:
		return "This portfolio " + s.lead(s.portfolio, greedy) + " than the greedy fill."
	case len(greedy.Violations) > 0:
		return "The greedy fill " + verdict(greedy) + "."
	}
	return "The greedy fill does as well here."
}
