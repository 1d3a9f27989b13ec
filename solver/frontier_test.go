package solver_test

import (
	"context"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/intfolio/intfolio/solver"
)

func frontier(tb testing.TB, problem *solver.Problem, points int, settings solver.Settings) []solver.FrontierPoint {
	tb.Helper()
	risks, err := solver.FrontierRisks(tb.Context(), problem, points)
	if err != nil {
		tb.Fatal(err)
	}
	frontier, err := solver.Frontier(tb.Context(), problem, risks, settings)
	if err != nil || len(frontier) != points {
		tb.Fatalf("%d points, %v; want %d", len(frontier), err, points)
	}
	return frontier
}

func TestFrontierMatchesSingleSolves(t *testing.T) {
	problem, done := load(t, "eurostoxx-0.0010"), 0
	points := frontier(t, problem, 30, solver.Settings{Method: solver.Branch, Threads: 4, Progress: func(p solver.Progress) { done = p.Done }})
	serial := frontier(t, problem, 30, solver.Settings{Method: solver.Branch, Threads: 1})
	for i, point := range points {
		problem.Risk = &point.Risk
		got, want := point.Result, solve(t, problem, solver.Settings{Method: solver.Branch})
		if got.Status != solver.Optimal || got.Portfolio.Return != want.Portfolio.Return || got.Continuous.Return < got.Portfolio.Return {
			t.Errorf("at risk %v: %s, return %v, continuous %v; want %v", point.Risk, got.Status, got.Portfolio.Return, got.Continuous.Return, want.Portfolio.Return)
		}
		if diff := cmp.Diff(serial[i].Result.Shares, got.Shares); diff != "" {
			t.Errorf("at risk %v the number of threads changed the shares:\n%s", point.Risk, diff)
		}
	}
	// The chosen range runs from idle cash to the best single stock.
	if first, last := points[0].Result, points[29].Result; done != 30 || first.BorderRisk == 0 || len(last.Continuous.Positions) != 1 {
		t.Errorf("%d points reported; the first has border risk %v and the last holds %v", done, first.BorderRisk, last.Continuous.Positions)
	}
}

func TestFrontierSortsRisksAndKeepsInfeasiblePoints(t *testing.T) {
	risks := []solver.Decimal{*decimal("0.001"), *decimal("0.00005"), *decimal("0.0010")}
	points, err := solver.Frontier(t.Context(), load(t, "rules-infeasible"), risks, solver.Settings{Method: solver.Branch})
	if err != nil || len(points) != 2 || points[0].Result.Status != solver.Infeasible || points[1].Result.Status != solver.Optimal {
		t.Errorf("got %+v, %v; want an infeasible point and then an optimal one", points, err)
	}
}

func TestFrontierRefusesBadInput(t *testing.T) {
	for name, risks := range map[string][]solver.Decimal{"rules-min-variance": {*decimal("0.001")}, "two-assets": {*decimal("-1")}, "rules-lots": nil} {
		if _, err := solver.Frontier(t.Context(), load(t, name), risks, solver.Settings{}); err == nil {
			t.Errorf("%s at %v: no error", name, risks)
		}
	}
}

func TestCancelledFrontierClaimsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	points, err := solver.Frontier(ctx, load(t, "eurostoxx-0.0010"), []solver.Decimal{*decimal("0.001"), *decimal("0.002")}, solver.Settings{})
	if err != nil || len(points) != 2 {
		t.Fatal(points, err)
	}
	for _, point := range points {
		if r := point.Result; r.Status != solver.Feasible || r.Stopped != "interrupt" || r.Bound < 2076.1 {
			t.Errorf("at risk %v: %s (%s) with bound %v", point.Risk, r.Status, r.Stopped, r.Bound)
		}
	}
}

func BenchmarkFrontier100(b *testing.B) {
	problem := load(b, "eurostoxx-0.0010")
	for b.Loop() {
		frontier(b, problem, 100, solver.Settings{Method: solver.Branch, Gap: 1e-10})
	}
}
