package solver_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/intfolio/intfolio/solver"
)

// traced solves with a trace, and checks that it has each of the steps, in order.
func traced(t *testing.T, problem *solver.Problem, settings solver.Settings, steps ...string) *solver.Result {
	t.Helper()
	var trace strings.Builder
	settings.Trace = func(line string) { trace.WriteString(line + "\n") }
	result := solve(t, problem, settings)
	rest := trace.String()
	for _, step := range steps {
		_, after, found := strings.Cut(rest, step)
		if !found {
			t.Fatalf("the trace lacks %q, or has it out of order:\n%s", step, &trace)
		}
		rest = after
	}
	return result
}

func TestPaperExample(t *testing.T) {
	result := traced(t, load(t, "two-assets"), solver.Settings{Method: solver.Paper},
		"u_c = (772.7548, 215.0281), R_c = 11809715.29",
		"p_e = (773, 214), R_e = 11802500",
		"b = (753, 191)",
		"at p_max = (753.0000, 239.7215)",
		"basis: 6 vectors",
		"(-4, 5, 8775, 0), (-1, 1, 2970, 2500), (3, -4, -5805, 2500), (2, -3, -2835, 5000), (1, -2, 135, 7500), (0, -1, 3105, 10000)",
		"p_bounds = (753, 191, 3832470, 487215)",
		"p_ini = (791, 192, 3598515, 2215)",
		"node 1: p = (791, 192), Δ1 = 2215, Δe = 7215",
		"p + v1 = (787, 197), Δ1 = 2215: new node",
		"p + v3 = (794, 188), Δ1 = 4715: pruned, since it is outside",
		"p + v6 = (791, 191), Δ1 = 12215: pruned, since it returns too little",
		"node 2: p = (787, 197)",
		"p + v3 = (790, 193), Δ1 = 4715: reached before",
		"p_e = (779, 207)",
		"4 nodes, complete")
	if diff := cmp.Diff([]int64{779, 207}, result.Shares); diff != "" || result.Status != solver.Optimal {
		t.Errorf("status %s, shares (-want +got):\n%s", result.Status, diff)
	}
}

func TestPaperExampleWithCuts(t *testing.T) {
	// The first constant is one less than the printed one, since it is rounded down.
	result := traced(t, load(t, "two-assets"), solver.Settings{Method: solver.Paper, CutTolerance: new(1e-8)},
		"cut 1: (545, 455)·x ≤ 519113",
		"cut 2: (567, 433)·x ≤ 531402",
		"basis: 7 vectors",
		"(-4, 5, 8775, 0, -95, 103), (-1, 1, 2970, 2500, 90, 134), (3, -4, -5805, 2500, 185, 31), (7, -9, -14580, 2500, 280, -72)",
		"(2, -3, -2835, 5000, 275, 165), (1, -2, 135, 7500, 365, 299), (0, -1, 3105, 10000, 455, 433)",
		"p_bounds = (753, 191, 3832470, 487215, 21823, 21748)",
		"p_ini = (779, 207, 3624840, 2215, 373, 78)")
	if s := result.Stats; s.Cuts != 2 || s.Basis != 7 || s.Nodes != 0 || s.GroebnerCalls != 1 {
		t.Errorf("stats %+v, want 2 cuts, 7 vectors, no nodes and one call", s)
	}
}

func TestCutIsKeptWherePBoundsHasANegativeSlack(t *testing.T) {
	traced(t, load(t, "futures-50000"), solver.Settings{Method: solver.Paper},
		"cut 1: (911, -89)·x ≤ 250558\n",
		"p_bounds = (335, 0, 2620130, 259581, -54627)",
		"the reduction starts from p_e",
		"p_ini = (343, 705, 374, 49, 830)")
}

func TestRoundedStartsAreThosePrinted(t *testing.T) {
	for budget, start := range map[string]string{"50000": "(1192, 0, 2)", "75000": "(1675, 0, 4)", "100000": "(2271, 0, 5)"} {
		traced(t, load(t, "futures-"+budget), solver.Settings{Method: solver.Paper, StartRounded: true, MaxCuts: new(0), MaxNodes: 1}, "approximation: p_e = "+start)
	}
}

func TestPaperStopsAtMaxCuts(t *testing.T) {
	result := solve(t, load(t, "two-assets"), solver.Settings{Method: solver.Paper, CutTolerance: new(0.0), MaxCuts: new(1)})
	if result.Stats.Cuts != 1 {
		t.Errorf("%d cuts, want 1", result.Stats.Cuts)
	}
}

func TestFictitiousBoundsProveNothing(t *testing.T) {
	const optimum = 1826.9
	result := solve(t, load(t, "eurostoxx-0.0010"), solver.Settings{Method: solver.Paper, MaxCuts: new(0), MaxNodes: 5})
	if !slices.ContainsFunc(result.Stats.Searches, func(s solver.Search) bool { return s.Fictitious }) {
		t.Errorf("no search had fictitious bounds: %+v", result.Stats.Searches)
	}
	if result.Status != solver.Feasible || result.Stopped != "node limit" || result.Bound < optimum || result.Portfolio.Return > optimum {
		t.Errorf("%s (%s) at %v with bound %v, want feasible at the node limit, around %v", result.Status, result.Stopped, result.Portfolio.Return, result.Bound, optimum)
	}
}

func TestPaperRestartsOnImprovement(t *testing.T) {
	result := solve(t, load(t, "eurostoxx-0.0030"), solver.Settings{Method: solver.Paper, MaxCuts: new(0), MaxNodes: 1000})
	searches := result.Stats.Searches
	if len(searches) < 2 || !searches[0].NodeLimit || searches[0].Improvement == nil || result.Stats.GroebnerCalls < 2 || result.Status != solver.Optimal || result.Portfolio.Return != 2184.1 {
		t.Errorf("%s at %v after %+v; want the optimum, after a search that improved and hit the node limit", result.Status, result.Portfolio.Return, searches)
	}
}

func TestFuturesBeatRounding(t *testing.T) {
	result := solve(t, load(t, "futures-50000"), solver.Settings{Method: solver.Paper})
	if len(result.Rounded.Violations) == 0 || result.RoundedDown.Return > 25000 || result.Portfolio.Return != 33814.72 {
		t.Errorf("rounded %+v, rounded down %v, optimum %v", result.Rounded, result.RoundedDown.Return, result.Portfolio.Return)
	}
}
