package bench

import (
	"fmt"
	"math"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
)

// The figures in this file are from Tables 2 to 4 of Castro, Gago, Hartillo, Puerto and Ucha,
// "An algebraic approach to Integer Portfolio problems".

const (
	publishedMachine = "Scilab on an Intel Core2 Duo at 2.53 GHz with 3 GB of memory"
	// The paper's limits on the nodes of one search, where its tables say "max" and "E".
	eurostoxxMaxNodes = 10_000
	futuresMaxNodes   = 50_000
)

// x gives shares by the paper's numbers for the assets, which start at 1.
type x map[int]float64

// named returns the shares by the names of a problem's assets.
func (shares x) named(problem *solver.Problem) map[string]solver.Decimal {
	named := map[string]solver.Decimal{}
	for asset, count := range shares {
		named[problem.Assets[asset-1].Name] = solver.MustDecimal(number(count).String())
	}
	return named
}

// String writes the shares of the three assets of Table 4.
func (shares x) String() string { return fmt.Sprintf("(%g, %g, %g)", shares[1], shares[2], shares[3]) }

// A line is a row of one of the paper's tables.
type line struct {
	maxRisk, cuts, basis, nodes number
	groebner, reduction, search number
	shares                      x
}

// A publishedRun is one or more lines that together solve a case.
type publishedRun struct {
	table Table
	name  string
	lines []line
	// fictitious lists the lines, from 0, that were searched under fictitious bounds.
	fictitious []int
	// starts has the starts that Table 4 prints, that of the published search first.
	starts []x
	// printed is the return as printed. The Eurostoxx tables give shares alone.
	printed number
	note    string
	aside   bool
}

func riskLevel(risk string, only line) publishedRun {
	return publishedRun{table: Risks, name: "eurostoxx-" + risk, lines: []line{only}}
}

func futures(budget string, nodes, printed number, shares x, starts []x, note string) publishedRun {
	return publishedRun{table: Futures, name: "futures-" + budget, starts: starts, printed: printed, note: note,
		lines: []line{{none, 0, 2663, nodes, none, none, none, shares}}}
}

func publishedRuns() []publishedRun {
	at40 := x{6: 74, 14: 10, 16: 1, 28: 2, 36: 1}
	uncut := riskLevel("0.0040", line{0.00430, 0, 569, 9844, 0, 6, 821, at40})
	uncut.note, uncut.aside = "with no cut; not in the total", true
	at10 := x{6: 34, 8: 32, 14: 2, 16: 29, 20: 8, 28: 10, 35: 3, 36: 4, 43: 2}
	return []publishedRun{
		riskLevel("0.0015", line{0.00154, 1, 6657, 165, 9, 22, 99, x{6: 42, 14: 4, 16: 29, 20: 5, 28: 1, 36: 8}}),
		riskLevel("0.0020", line{0.00205, 1, 40256, 137, 446, 240, 497, x{6: 51, 14: 5, 16: 19, 20: 1, 28: 1, 36: 12}}),
		riskLevel("0.0025", line{0.00256, 2, 27082, 32, 194, 421, 83, x{6: 59, 14: 6, 16: 13, 28: 2, 36: 10}}),
		riskLevel("0.0030", line{0.00301, 1, 12504, 62, 26, 142, 81, x{6: 64, 8: 1, 14: 8, 16: 1, 28: 1, 36: 10, 37: 1}}),
		riskLevel("0.0035", line{0.00351, 1, 2357, 0, 1, 4, 0, x{6: 68, 14: 10, 16: 1, 36: 5}}),
		uncut,
		riskLevel("0.0040", line{0.00404, 1, 11924, 11, 32, 121, 10, at40}),
		riskLevel("0.0045", line{0.00451, 1, 7087, 0, 14, 33, 0, x{6: 84, 14: 6, 16: 1, 28: 1}}),
		riskLevel("0.0050", line{0.00508, 0, 357, 6, 1, 0, 0, x{6: 91, 14: 3, 28: 1}}),
		{table: Steps, name: "eurostoxx-0.0010", fictitious: []int{1, 4}, lines: []line{
			{0.00118, 3, 32495, eurostoxxMaxNodes, 244, 333, 426, nil},
			{none, none, none, 88, none, 176, 0, x{6: 35, 8: 36, 14: 2, 16: 27, 20: 8, 28: 31, 35: 3, 36: 3, 43: 1}},
			{0.00107, 4, 16930, eurostoxxMaxNodes, 52, 130, 393, x{6: 34, 8: 22, 14: 2, 16: 29, 20: 9, 28: 24, 35: 3, 36: 3, 43: 1}},
			{0.00107, 4, 18637, eurostoxxMaxNodes, 49, 114, 439, nil},
			{none, none, none, 9759, none, 80, 785, x{6: 33, 8: 29, 14: 2, 16: 31, 20: 9, 28: 26, 35: 2, 36: 3}},
			{0.00105, 4, 14670, eurostoxxMaxNodes, 28, 79, 627, at10},
			{0.00101, 2, 2613, 2648, 1, 10, 853, at10},
		}},
		futures("50000", 6066, 33815.06, x{1: 314, 2: 705, 3: 3}, []x{{1: 219, 2: 824, 3: 3}, {1: 1192, 3: 2}},
			"Erratum: the printed optimum (314, 705, 3) returns 33709.16, not 33815.06, and the printed start (219, 824, 3) "+
				"is over budget. Enumeration gives 33814.72. From the rounded start (1192, 0, 2) the published search reached its node limit."),
		futures("75000", 22790, 46097, x{1: 1675, 3: 4}, []x{{1: 1675, 3: 4}}, ""),
		futures("100000", 22991, 67629.44, x{1: 687, 2: 1409, 3: 6}, []x{{1: 439, 2: 1646, 3: 6}, {1: 2271, 3: 5}},
			"Erratum: the start (439, 1646, 6) returns 67589.40, not 67596.69. "+
				"From the rounded start (2271, 0, 5) the published search reached its node limit."),
	}
}

// feasibleStart returns the first of the printed starts that obeys the rules, or nil.
func (p publishedRun) feasibleStart(problem *solver.Problem) (x, error) {
	for _, start := range p.starts {
		if portfolio, err := solver.Verify(problem, start.named(problem)); err != nil || len(portfolio.Violations) == 0 {
			return start, err
		}
	}
	return nil, nil
}

// run restates a published run in the form of our own.
func (p publishedRun) run(problem *solver.Problem) (run, error) {
	r := newRun(p.table, p.name, published)
	r.Status, r.Start, r.Note, r.aside = solver.Optimal, "rounded", p.note, p.aside
	for _, line := range p.lines {
		step, err := line.figures(problem)
		if err != nil {
			return r, err
		}
		if p.table == Futures {
			r.Start, step.Points, step.Objective = p.starts[0].String(), line.nodes, p.printed
		}
		r.Searches = append(r.Searches, search{NodeLimit: p.table == Steps && line.nodes == eurostoxxMaxNodes, figures: step})
		step.Nodes, step.Seconds = sum(r.Nodes, line.nodes), plus(r.Seconds, step.Seconds)
		r.figures = step
	}
	for _, i := range p.fictitious {
		r.Searches[i].Fictitious = true
	}
	return r, nil
}

func (l line) figures(problem *solver.Problem) (figures, error) {
	f := figures{l.maxRisk, l.cuts, l.basis, l.nodes, none, timesOf(l.groebner, l.reduction, l.search), none, nil, false}
	if l.shares == nil {
		return f, nil
	}
	portfolio, err := solver.Verify(problem, l.shares.named(problem))
	f.hold(portfolio)
	return f, err
}

// timesOf has the three phases that the paper times, and their total.
func timesOf(groebner, reduction, search number) report.Seconds {
	return report.Seconds{
		Continuous: none, Approximation: none, Bounds: none, Cuts: none,
		Groebner: groebner, Reduction: reduction, Search: search, Total: sum(sum(groebner, reduction), search),
	}
}

// sum adds two figures, either of which may be absent.
func sum(a, b number) number {
	switch {
	case math.IsNaN(float64(a)):
		return b
	case math.IsNaN(float64(b)):
		return a
	}
	return a + b
}
