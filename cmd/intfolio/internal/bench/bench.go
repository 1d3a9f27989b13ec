// Package bench times the solver's methods on the cases of the paper's result tables,
// beside the published figures, or on a user's own problems.
package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
)

const (
	// agreement is the relative distance within which two optima are the same. It is ten
	// times the default gap, within which a solve may call either one optimal.
	agreement = 1e-9
	// Where Paper is stopped by nodeLimit, it runs again with moreNodes times as many.
	nodeLimit = "node limit"
	moreNodes = 10
	// dive names the solver's usual start, which rounds one asset at a time and optimises the others again.
	dive = "dive"
)

// Options say how to run each case.
type Options struct {
	Methods []solver.Method
	// Repeats is the number of solves of each case by each method. The median one is reported.
	Repeats int
	// Settings are those of one solve, but for the method. Paper has the published ones where these leave a default.
	Settings solver.Settings
	// Start names the start in the Settings, if they have one. Parameters are the flags that vary the test-set method.
	Start      string
	Parameters []string
	// Version is that of intfolio, and Fourti2 that of 4ti2.
	Version, Fourti2 string
	// Starting is told of each case and method in turn.
	Starting func(name string, method solver.Method)
}

// A Report is the outcome of a benchmark.
type Report struct {
	machine machine
	options Options
	runs    []run
	// interrupted means that some cases were not run.
	interrupted bool
}

// Run solves each case by each method, one at a time. If the context ends, it reports
// what was done until then.
func Run(ctx context.Context, cases []Case, options Options) *Report {
	r := &Report{machine: thisMachine(ctx, options), options: options}
	for _, c := range cases {
		r.runs = append(r.runs, c.published...)
		for _, method := range options.Methods {
			r.interrupted = ctx.Err() != nil
			if r.interrupted {
				return r
			}
			options.Starting(c.name, method)
			r.runs = append(r.runs, c.measure(ctx, method, options))
		}
	}
	return r
}

// Failed reports whether a solve ended in an error or contradicted the known optimum.
func (r *Report) Failed() bool {
	return slices.ContainsFunc(r.runs, func(run run) bool { return run.Error != "" })
}

// Stopped reports whether a limit or a signal cut any solve short.
func (r *Report) Stopped() bool {
	return r.interrupted || slices.ContainsFunc(r.runs, func(run run) bool { return run.Stopped != "" })
}

// settings returns those of a method on a case, and the name of their start.
func (c *Case) settings(method solver.Method, options Options) (s solver.Settings, start string) {
	s, start = options.Settings, options.Start
	s.Method = method
	switch {
	case method != solver.Paper:
		s.NoFixing = false
	case c.table == Futures:
		s.MaxCuts, s.MaxNodes, s.NoFixing = cmp.Or(s.MaxCuts, new(0)), cmp.Or(s.MaxNodes, futuresMaxNodes), true
		if start == "" {
			s.Start, start = c.start.named(c.problem), c.start.String()
		}
	}
	return s.WithDefaults(), start
}

// measure solves a case until it has all its repeats, or one of them is not a proof.
func (c *Case) measure(ctx context.Context, method solver.Method, options Options) run {
	var repeats []run
	for range options.Repeats {
		run := c.solve(ctx, method, options)
		if run.Error != "" || run.Stopped != "" {
			return run
		}
		repeats = append(repeats, run)
	}
	slices.SortFunc(repeats, func(a, b run) int { return cmp.Compare(a.Seconds.Total, b.Seconds.Total) })
	return repeats[(len(repeats)-1)/2]
}

func (c *Case) solve(ctx context.Context, method solver.Method, options Options) run {
	settings, start := c.settings(method, options)
	run := newRun(c.table, c.name, method)
	run.Start, run.Settings = cmp.Or(start, dive), new(report.SettingsOf(settings, start))
	if c.unreadable != nil {
		run.Status, run.Error = failed, c.unreadable.Error()
		return run
	}
	if err := run.solve(ctx, c.problem, settings, method == solver.Paper && options.Settings.MaxNodes == 0); err != nil {
		run.Status, run.Stopped, run.Error = failed, "", err.Error()
		return run
	}
	if run.Stopped != "" {
		return run
	}
	optimum := float64(run.Objective)
	if c.optimum == nil {
		c.optimum = &optimum // The other methods must agree with it.
	} else if !same(optimum, *c.optimum) {
		run.Status, run.Error = wrong, fmt.Sprintf("the answer is %s, but %s was expected", answer(optimum), answer(*c.optimum))
	}
	return run
}

// solve records a solve. If Paper runs out of nodes with no improvement, the published method
// ends there. With goPast this goes on, with larger limits and what is left of the time.
func (r *run) solve(ctx context.Context, problem *solver.Problem, settings solver.Settings, goPast bool) error {
	for published := settings.MaxNodes; ; settings.MaxNodes *= moreNodes {
		result, err := solver.Solve(ctx, problem, settings)
		if err != nil {
			return err
		}
		r.PastPublished = settings.MaxNodes > published
		if r.PastPublished {
			r.Note = fmt.Sprintf("Past the published settings: %d nodes a search gave neither a proof nor an improvement, "+
				"so it ran again with %d. The figures cover every step.", published, settings.MaxNodes)
		}
		r.record(result)
		if !goPast || r.Stopped != nodeLimit {
			return nil
		}
		if settings.TimeLimit > 0 {
			settings.TimeLimit = max(settings.TimeLimit-result.Stats.Time.Total, time.Nanosecond)
		}
	}
}

// same compares two optima, each NaN if it is of an infeasible problem.
func same(a, b float64) bool {
	return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= agreement*math.Abs(b)
}

func answer(optimum float64) string {
	if math.IsNaN(optimum) {
		return string(solver.Infeasible)
	}
	return number(optimum).String()
}
