package solver

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/intfolio/intfolio/solver/internal/testset"
)

func mustSolve(tb testing.TB, p *Problem, settings Settings) *Result {
	tb.Helper()
	result, err := Solve(tb.Context(), p, settings)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// The test-set method starts from the discrete approximation here, so it owes nothing to branch and bound.
func TestEnginesAgree(t *testing.T) {
	t.Parallel()
	var searched uint64
	for seed := range seeds(64) {
		p := market{assets: 5 + int(seed%11), factors: 3, digits: 1, cheapest: 5}.problem(seed, 800+100*float64(seed%9), 0.008+0.002*float64(seed%7))
		m, config, err := prepare(t.Context(), p, Settings{Method: TestSet})
		if err != nil {
			t.Fatal(err)
		}
		r := newRun(m, config, newMonitor(Settings{}))
		r.start(t.Context())
		if err := (&testset.Engine{Settings: r.testSet, Record: &r.record, Monitor: r.monitor}).Tuned(t.Context()); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		searched += uint64(min(1, r.monitor.stats.GroebnerCalls))
		if got, want := m.Objective(r.record.Bound), mustSolve(t, p, Settings{Method: Branch}); got != want.Portfolio.Return || !r.record.Closed() {
			t.Errorf("seed %d: the test set proves %v, and branch and bound %v", seed, got, want.Portfolio.Return)
		}
	}
	if searched < seeds(64)/4 {
		t.Errorf("only %d problems called groebner", searched)
	}
}

// withRules gives a problem one of several sets of rules, or the other goal.
func withRules(p *Problem, kind uint64) *Problem {
	share := func(part float64) Decimal { return rounded(part*p.Budget.Float64(), 'f', 0) }
	switch kind % 6 {
	case 1:
		p.MaxAssets, p.Terms.MinWeight = new(8), fraction(3, 100)
	case 2:
		p.Terms.Fee, p.Terms.FeeRate = fraction(9, 2), fraction(1, 1000)
		for i := 0; i < len(p.Assets); i += 7 {
			p.Assets[i].Held = share(0.1 / p.Assets[i].Price.Float64())
		}
	case 3:
		p.Terms.Lot, p.Terms.MaxWeight, p.MinInvested = 5, fraction(1, 10), *fraction(1, 2)
	case 4:
		p.Sectors, p.MinSectors = map[string]SectorLimit{"sector0": {Min: *fraction(1, 10)}}, SectorSpread{6, *fraction(6, 100)}
	case 5:
		p.Risk, p.TargetReturn = nil, new(share(0.1))
	}
	return p
}

// Problems too large to enumerate take the paths that small ones never do: lattices, restarts
// and workers. Another order of the assets, and a looser gap, lead down other paths.
func TestOrderAndGapDoNotChangeTheOptimum(t *testing.T) {
	t.Parallel()
	for seed := range seeds(48) {
		p := withRules(market{assets: 40, factors: 6, digits: 2 * int(seed%4)}.problem(seed, []float64{2e4, 1e6}[seed/6%2], 0.0144), seed)
		first := mustSolve(t, p, Settings{Method: Branch, Gap: 1e-10})
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(p.Assets), func(i, j int) {
			p.Assets[i], p.Assets[j], p.Covariance[i], p.Covariance[j] = p.Assets[j], p.Assets[i], p.Covariance[j], p.Covariance[i]
			for _, row := range p.Covariance {
				row[i], row[j] = row[j], row[i]
			}
		})
		for _, gap := range []float64{1e-10, 1e-5} {
			second := mustSolve(t, p, Settings{Method: Branch, Gap: gap})
			if second.Status != Optimal || second.Gap > gap || beats(p, first, second.Bound) || beats(p, second, first.Bound) {
				t.Errorf("seed %d, gap %v: %s at %+v with bound %v, against %+v with bound %v", seed, gap, second.Status, second.Portfolio, second.Bound, first.Portfolio, first.Bound)
			}
		}
	}
}

func beats(p *Problem, r *Result, bound float64) bool {
	if p.TargetReturn != nil {
		return r.Portfolio.Variance < bound
	}
	return r.Portfolio.Return > bound
}

// longProblem takes many thousands of nodes. Its assets come in twins, so its optima tie.
func longProblem() *Problem {
	p := market{assets: 120, factors: 10, digits: 2, alike: 0.8}.problem(2, 1e4, 0.006)
	for i := 1; i < len(p.Assets); i += 6 {
		p.Assets[i].Price, p.Assets[i].Return = p.Assets[i-1].Price, p.Assets[i-1].Return
		copy(p.Covariance[i], p.Covariance[i-1])
		for _, row := range p.Covariance {
			row[i] = row[i-1]
		}
	}
	p.MaxAssets = new(14)
	return p
}

func TestThreadsDoNotChangeTheAnswer(t *testing.T) {
	t.Parallel()
	want := mustSolve(t, longProblem(), Settings{Method: Branch, Threads: 1})
	if want.Stats.Nodes < 5000 {
		t.Fatalf("%d nodes are too few to share among threads", want.Stats.Nodes)
	}
	for _, threads := range []int{2, 7} {
		got := mustSolve(t, longProblem(), Settings{Method: Branch, Threads: threads})
		if diff := cmp.Diff(want.Shares, got.Shares); diff != "" || got.Stats.Nodes != want.Stats.Nodes {
			t.Errorf("%d threads take %d nodes, not %d; shares:\n%s", threads, got.Stats.Nodes, want.Stats.Nodes, diff)
		}
	}
}

// countdown is a context that ends after so many looks at it, wherever the solver then is.
type countdown struct {
	context.Context
	looks int
}

func (c *countdown) Err() error {
	c.looks--
	if c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestStoppedAnywhereTheBoundIsTrue(t *testing.T) {
	t.Parallel()
	for kind := range uint64(12) {
		method, assets := Branch, 70
		if kind >= 6 {
			method, assets = TestSet, 16
		}
		p := withRules(market{assets: assets, factors: 6, digits: 2}.problem(kind, 2e4, 0.0144), kind)
		m, config, err := prepare(t.Context(), p, Settings{Method: method, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		optimum, statuses := mustSolve(t, p, config.Settings), []Status{}
		for looks := 0; !slices.Contains(statuses, Optimal); looks += 1 + looks/3 {
			got, err := newRun(m, config, newMonitor(Settings{})).solve(&countdown{t.Context(), looks})
			if err != nil || beats(p, optimum, got.Bound) || got.Status == Infeasible || got.Status == Optimal && got.Bound != optimum.Bound {
				t.Fatalf("kind %d, after %d looks: %+v, %v; the optimum is %v", kind, looks, got, err, optimum.Bound)
			}
			statuses = append(statuses, got.Status)
		}
		if !slices.Contains(statuses, Feasible) {
			t.Errorf("kind %d was never stopped with a portfolio: %v", kind, statuses)
		}
	}
}

// Each of these kinds of request was once ten times slower or more. A solve looks at its context once for each
// step of the continuous solver and of the heuristics, so the looks count its work.
func TestOrdinaryRequestsTakeLittleWork(t *testing.T) {
	t.Parallel()
	drifted := func(change func(*Problem)) *Problem {
		p := account(3, 2000, 17, true)
		change(p)
		return p
	}
	sharpe := market{assets: 300, factors: 30, digits: 2, alike: 0.2}.problem(1, 1e5, 0)
	sharpe.Goal, sharpe.Risk, sharpe.MaxAssets = GoalSharpe, nil, new(5)
	for _, c := range []struct {
		name    string
		problem *Problem
		looks   int
		want    float64
	}{
		{"turnover", drifted(func(p *Problem) { p.MaxTurnover = fraction(3, 1000) }), 20_000, 0.00197701305601},
		{"fixed fee", drifted(func(p *Problem) { p.Terms.Fee, p.Terms.MinTrade = fraction(1, 1), fraction(20, 1) }), 110_000, 5.0710857247e-07},
		{"Sharpe ratio with five names", sharpe, 250_000, 0.748662871161},
	} {
		m, config, err := prepare(t.Context(), c.problem, Settings{Method: Branch, Gap: 1e-10, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		got, err := newRun(m, config, newMonitor(Settings{})).solve(&countdown{t.Context(), c.looks})
		if err != nil {
			t.Fatal(err)
		}
		if got.Status != Optimal || math.Abs(got.Portfolio.Objective-c.want) > 1e-9*c.want {
			t.Errorf("%s: %s at %.12g, want %v", c.name, got.Status, got.Portfolio.Objective, c.want)
		}
	}
}

func TestSeventeenDigits(t *testing.T) {
	t.Parallel()
	for seed := range seeds(16) {
		p := market{assets: 6, factors: 3}.problem(seed, 1500, 0.0144)
		want := mustSolve(t, p, Settings{Method: Branch})
		for _, method := range []Method{Auto, TestSet} {
			if got := mustSolve(t, p, Settings{Method: method}); got.Status != Optimal || !slices.Equal(got.Shares, want.Shares) {
				t.Errorf("seed %d by %s: %s with %v, want %v", seed, method, got.Status, got.Shares, want.Shares)
			}
		}
	}
}

// The prices are in cents and the budgets large, so that no one basis could close these.
func TestOrdinaryRequestsByTestSets(t *testing.T) {
	t.Parallel()
	var divided uint64
	for seed := range seeds(12) {
		p := withRules(market{assets: 25, factors: 4, digits: 2}.problem(seed, 5e4, 0.0144), seed)
		want, got := mustSolve(t, p, Settings{Method: Branch}), mustSolve(t, p, Settings{Method: TestSet, Threads: 1})
		if got.Status != Optimal || got.Bound != want.Bound || !slices.Equal(got.Shares, mustSolve(t, p, Settings{Method: TestSet, Threads: 3}).Shares) {
			t.Errorf("seed %d: %s at %v with %v, want %v on any number of threads", seed, got.Status, got.Bound, got.Shares, want.Bound)
		}
		if got.Stats.ClosedByTestSet > got.Stats.GroebnerCalls {
			divided++
		}
	}
	if divided < seeds(12)/2 {
		t.Errorf("in only %d problems did a basis close several regions", divided)
	}
}

func TestAutoDoesNotStartAHopelessTestSet(t *testing.T) {
	got := mustSolve(t, longProblem(), Settings{})
	if got.Status != Optimal || got.Method != Branch || got.Stats.GroebnerCalls != 0 {
		t.Errorf("%s by %s after %d calls to groebner", got.Status, got.Method, got.Stats.GroebnerCalls)
	}
}
