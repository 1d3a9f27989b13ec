package bench

import (
	"math"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
)

// A number is NaN where a figure was not published or does not apply.
type number = report.Number

var none = number(math.NaN())

// published stands for the method of a row that is the paper's own.
const published solver.Method = "published"

// The statuses of a run that are not the solver's.
const (
	failed solver.Status = "failed"
	wrong  solver.Status = "wrong"
)

// A run is one case as solved by one method, or as published.
type run struct {
	Table  Table         `json:"table"`
	Case   string        `json:"case"`
	Method solver.Method `json:"method"`
	// FinishedBy is the method that Auto chose.
	FinishedBy solver.Method `json:"finished_by,omitempty"`
	// Start names the first portfolio. Settings are nil for a published run.
	Start    string           `json:"start"`
	Settings *report.Settings `json:"settings,omitempty"`
	Status   solver.Status    `json:"status"`
	Stopped  string           `json:"stopped,omitempty"`
	figures
	// The regions that bounds and test sets closed, and the portfolio's source, are as in solver.Stats.
	ClosedByBounds  number        `json:"closed_by_bounds"`
	ClosedByTestSet number        `json:"closed_by_test_set"`
	FoundBy         solver.Finder `json:"found_by,omitempty"`
	Searches        []search      `json:"searches,omitempty"`
	Note            string        `json:"note,omitempty"`
	Error           string        `json:"error,omitempty"`
	// aside marks a published run that another of the same case replaces in a total.
	aside bool
}

// A search is one tree search of a run.
type search struct {
	Fictitious bool `json:"fictitious_bounds"`
	NodeLimit  bool `json:"node_limit"`
	figures
}

// figures are the columns of the paper's tables. Those of a run are of its last test set,
// but its nodes, points and seconds are sums. The portfolio of a search is the improvement it found.
type figures struct {
	MaxRisk   number             `json:"max_risk"`
	Cuts      number             `json:"cuts"`
	Basis     number             `json:"basis"`
	Nodes     number             `json:"nodes"`
	Points    number             `json:"points"`
	Seconds   report.Seconds     `json:"seconds"`
	Objective number             `json:"objective"`
	Shares    map[string]float64 `json:"shares"`
	// PastPublished means that Paper had a larger node limit than the published one.
	PastPublished bool `json:"past_published"`
}

func newRun(table Table, name string, method solver.Method) run {
	return run{
		Table: table, Case: name, Method: method, ClosedByBounds: none, ClosedByTestSet: none,
		figures: figures{none, none, none, none, none, timesOf(none, none, none), none, nil, false},
	}
}

func plus(s, t report.Seconds) report.Seconds {
	return report.Seconds{
		Continuous: sum(s.Continuous, t.Continuous), Approximation: sum(s.Approximation, t.Approximation),
		Bounds: sum(s.Bounds, t.Bounds), Cuts: sum(s.Cuts, t.Cuts), Groebner: sum(s.Groebner, t.Groebner),
		Reduction: sum(s.Reduction, t.Reduction), Search: sum(s.Search, t.Search), Total: sum(s.Total, t.Total),
	}
}

// record adds the work of a solve to a run, and gives it that solve's outcome.
func (r *run) record(result *solver.Result) {
	stats := result.Stats
	r.Status, r.Stopped, r.FoundBy = result.Status, result.Stopped, stats.FoundBy
	r.Nodes, r.Seconds = sum(r.Nodes, number(stats.Nodes)), plus(r.Seconds, report.SecondsOf(stats.Time))
	r.hold(result.Portfolio)
	if len(stats.Searches) > 0 {
		r.Cuts, r.Basis, r.Points = number(stats.Cuts), number(stats.Basis), sum(r.Points, number(stats.Points))
	}
	if result.Method != r.Method {
		r.FinishedBy = result.Method
	}
	if result.Method != solver.Branch {
		r.ClosedByBounds, r.ClosedByTestSet = number(stats.ClosedByBounds), number(stats.ClosedByTestSet)
	}
	for _, s := range stats.Searches {
		step := search{s.Fictitious, s.NodeLimit, figures{
			MaxRisk: none, Cuts: number(s.Cuts), Basis: number(s.Basis), Nodes: number(s.Nodes), Points: number(s.Points),
			Seconds: report.SecondsOf(s.Time), Objective: none, PastPublished: r.PastPublished,
		}}
		if s.MaxRisk > 0 {
			step.MaxRisk = number(s.MaxRisk)
		}
		step.hold(s.Improvement)
		r.Searches, r.MaxRisk = append(r.Searches, step), step.MaxRisk
	}
}

// hold sets the objective and the shares to those of a portfolio, if there is one.
func (f *figures) hold(portfolio *solver.Portfolio) {
	if portfolio == nil {
		return
	}
	f.Objective, f.Shares = number(portfolio.Objective), map[string]float64{}
	for _, position := range portfolio.Positions {
		if position.Shares != 0 {
			f.Shares[position.Name] = position.Shares
		}
	}
}
