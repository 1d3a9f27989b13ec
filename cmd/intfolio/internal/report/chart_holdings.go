package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"

	"github.com/intfolio/intfolio/solver"
)

// maxBars is the most assets that a chart names. The smallest of more share one row.
const maxBars = 30

func (s Solution) chart() *chart {
	if s.Result.Portfolio == nil {
		return nil
	}
	statement := s.statement()
	chart := &chart{title: "The optimal portfolio", subtitle: statement.subtitle()}
	if s.Relaxed {
		chart.title = "The optimum in fractional shares"
	} else if s.Result.Status != solver.Optimal {
		chart.title = "The best portfolio found, not proved"
	}
	bars := barPlot{
		label: func(value float64) string { return fixed(value, 1) + "%" },
		ticks: func(steps float64) plot.Ticker { return RoundTicks(steps, "%") },
	}
	if statement.showsTargets() {
		bars.rows, chart.legend = statement.shiftBars()
	} else {
		bars.rows, chart.legend = statement.riskBars()
	}
	chart.showBars(bars)
	return chart
}

func (s statement) subtitle() string {
	p := s.portfolio
	switch {
	case s.goal == solver.GoalSharpe:
		return "Sharpe ratio " + ratio(p.Objective) + " at " + s.aDeviation(p.Risk)
	case s.goal == solver.GoalUtility:
		return "Utility " + utility(p.Objective) + " at " + s.aDeviation(p.Risk)
	case s.goal == solver.GoalReturn:
		return "Return " + s.money(p.Return) + " at " + s.aDeviation(p.Risk)
	case s.hasTargets() || s.problem.NoReturns:
		return s.deviationName() + " " + s.deviation(p.Risk) + ", with " + s.money(p.Cash) + " in cash"
	}
	return "Volatility " + s.deviation(p.Risk) + " at a return of " + s.money(p.Return)
}

// riskBars sets each asset's share of the budget beside its share of the risk.
func (s statement) riskBars() (rows []barRow, legend []legendEntry) {
	for _, p := range held(s.portfolio) {
		rows = append(rows, barRow{Printable(p.Name), []bar{{100 * p.Weight, blue}, {100 * p.RiskShare, orange}}})
	}
	return append(gathered(rows), barRow{"Cash", []bar{{100 * s.portfolio.Cash / s.budget, silver}}}),
		[]legendEntry{{"Share of the budget", swatch{blue}}, {"Share of the risk", swatch{orange}}}
}

// shiftBars sets each asset's weight beside its target and, if anything was held, its weight before.
func (s statement) shiftBars() (rows []barRow, legend []legendEntry) {
	first := 1
	if s.isAnyHeld() {
		first = 0
	}
	row := func(w shift) barRow {
		return barRow{Printable(w.Name), []bar{{100 * float64(w.Before), silver}, {100 * float64(w.After), blue}, {100 * float64(w.Target), orange}}[first:]}
	}
	assets, cash := s.shifts()
	for _, w := range assets {
		rows = append(rows, row(w))
	}
	return append(gathered(rows), row(cash)), []legendEntry{{"Before", swatch{silver}}, {"After", swatch{blue}}, {"Target", swatch{orange}}}[first:]
}

// gathered returns at most maxBars rows, the last of which may add up the smallest.
func gathered(rows []barRow) []barRow {
	if len(rows) <= maxBars {
		return rows
	}
	size := func(row barRow) (most float64) {
		for _, b := range row.bars {
			most = max(most, math.Abs(b.value))
		}
		return most
	}
	slices.SortStableFunc(rows, func(a, b barRow) int { return cmp.Compare(size(b), size(a)) })
	others := &rows[maxBars-1]
	others.name = count(len(rows)-maxBars+1) + " others"
	for _, row := range rows[maxBars:] {
		for i, b := range row.bars {
			others.bars[i].value += b.value
		}
	}
	return rows[:maxBars]
}
