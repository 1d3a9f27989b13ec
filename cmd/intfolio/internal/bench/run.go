package bench

import (
	"math"
	"time"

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
	Status     solver.Status `json:"status"`
	Stopped    string        `json:"stopped,omitempty"`
	figures
	Searches []search `json:"searches,omitempty"`
	Note     string   `json:"note,omitempty"`
	Error    string   `json:"error,omitempty"`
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
// but its nodes and seconds are sums. The portfolio of a search is the improvement it found.
type figures struct {
	MaxRisk   number             `json:"max_risk"`
	Cuts      number             `json:"cuts"`
	Basis     number             `json:"basis"`
	Nodes     number             `json:"nodes"`
	Seconds   seconds            `json:"seconds"`
	Objective number             `json:"objective"`
	Shares    map[string]float64 `json:"shares"`
}

type seconds struct {
	Continuous    number `json:"continuous"`
	Approximation number `json:"approximation"`
	Bounds        number `json:"bounds"`
	Cuts          number `json:"cuts"`
	Groebner      number `json:"groebner"`
	Reduction     number `json:"reduction"`
	Search        number `json:"search"`
	Total         number `json:"total"`
}

func noFigures() figures {
	return figures{none, none, none, none, seconds{none, none, none, none, none, none, none, none}, none, nil}
}

func secondsOf(t solver.Phases) seconds {
	of := func(duration time.Duration) number { return number(duration.Seconds()) }
	return seconds{of(t.Continuous), of(t.Approximation), of(t.Bounds), of(t.Cuts), of(t.Groebner), of(t.Reduction), of(t.Search), of(t.Total)}
}

// setup is the time before the test set, which the paper does not report.
func (s seconds) setup() number { return s.Continuous + s.Approximation + s.Bounds + s.Cuts }

func (r *run) record(problem *solver.Problem, result *solver.Result) {
	stats := result.Stats
	r.Status, r.Stopped = result.Status, result.Stopped
	r.Nodes, r.Seconds = number(stats.Nodes), secondsOf(stats.Time)
	r.hold(problem, result.Portfolio)
	if len(stats.Searches) > 0 {
		r.Cuts, r.Basis = number(stats.Cuts), number(stats.Basis)
	}
	if result.Method != r.Method {
		r.FinishedBy = result.Method
	}
	for _, s := range stats.Searches {
		step := search{s.Fictitious, s.NodeLimit, figures{
			MaxRisk: none, Cuts: number(s.Cuts), Basis: number(s.Basis), Nodes: number(s.Nodes), Seconds: secondsOf(s.Time), Objective: none,
		}}
		if s.MaxRisk > 0 {
			step.MaxRisk = number(s.MaxRisk)
		}
		step.hold(problem, s.Improvement)
		r.Searches, r.MaxRisk = append(r.Searches, step), step.MaxRisk
	}
}

// hold sets the objective and the shares to those of a portfolio, if there is one.
func (f *figures) hold(problem *solver.Problem, portfolio *solver.Portfolio) {
	if portfolio == nil {
		return
	}
	f.Objective, f.Shares = number(portfolio.Return), map[string]float64{}
	if problem.TargetReturn != nil {
		f.Objective = number(portfolio.Variance)
	}
	for _, position := range portfolio.Positions {
		if position.Shares > 0 {
			f.Shares[position.Name] = position.Shares
		}
	}
}
