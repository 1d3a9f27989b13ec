package report

import (
	"slices"

	"github.com/intfolio/intfolio/solver"
)

// rounding compares a result with what rounding the continuous optimum would have given.
func rounding(s statement, result *solver.Result) section {
	if result.Continuous == nil {
		return section{}
	}
	table := Table{Columns: append(columns("Portfolio", "Return", "Risk", "Cash"), Column{Title: "Rules"})}
	decimals := min(decimalsFor(s.portfolio.Variance, 6), 12)
	add := func(label string, portfolio *solver.Portfolio, verdict func(*solver.Portfolio) string) {
		if portfolio != nil {
			table.Rows = append(table.Rows, []string{
				label, s.money(portfolio.Return), fixed(portfolio.Variance, max(decimals, 6)), s.money(portfolio.Cash), verdict(portfolio),
			})
		}
	}
	add("This portfolio", s.portfolio, verdict)
	add("Fractional shares", result.Continuous, func(*solver.Portfolio) string { return "not whole" })
	add("Rounded to nearest", result.Rounded, verdict)
	add("Rounded down", result.RoundedDown, verdict)
	return section{Heading: "Against rounding", Table: table, Notes: gainOverRounding(s, result)}
}

// verdict names the rules that a portfolio breaks, as far as a column has room.
func verdict(portfolio *solver.Portfolio) string {
	var rules []string
	for _, violation := range portfolio.Violations {
		if !slices.Contains(rules, violation.Rule) {
			rules = append(rules, violation.Rule)
		}
	}
	switch {
	case len(rules) == 0:
		return "obeys all"
	case len(rules) > 2:
		rules = []string{rules[0], count(len(rules)-1) + " more"}
	}
	return "breaks " + list(rules)
}

// bestRounding returns the better of the roundings that obey every rule, or nil.
func bestRounding(problem *solver.Problem, result *solver.Result) *solver.Portfolio {
	var best *solver.Portfolio
	for _, rounded := range []*solver.Portfolio{result.Rounded, result.RoundedDown} {
		if rounded != nil && len(rounded.Violations) == 0 && (best == nil || advantage(problem, rounded, best) > 0) {
			best = rounded
		}
	}
	return best
}

// advantage returns how much better a is than b for the problem's goal.
func advantage(problem *solver.Problem, a, b *solver.Portfolio) float64 {
	if problem.TargetReturn != nil {
		return b.Variance - a.Variance
	}
	return a.Return - b.Return
}

func gainOverRounding(s statement, result *solver.Result) []string {
	if result.Rounded == nil && result.RoundedDown == nil {
		return nil
	}
	best := bestRounding(s.problem, result)
	if best == nil {
		return []string{"Rounding the fractional optimum gives no portfolio that obeys the rules."}
	}
	const rival = " than the best rounding that obeys the rules."
	switch gain := advantage(s.problem, s.portfolio, best); {
	case gain <= 0:
		return []string{"Rounding the fractional optimum does as well here."}
	case s.problem.TargetReturn != nil:
		return []string{"This portfolio has " + significant(100*gain/best.Variance, 3) + "% less risk" + rival}
	default:
		return []string{"This portfolio returns " + s.amount(gain) + " more" + rival}
	}
}
