package solver

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/intfolio/intfolio/fourti2"
	"github.com/intfolio/intfolio/solver/internal/branch"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
	"github.com/intfolio/intfolio/solver/internal/testset"
)

var effort = flag.Uint64("effort", 1, "multiply the number of random problems by this")

// seeds returns how many random problems to try.
func seeds(usual uint64) uint64 {
	if testing.Short() {
		return usual / 8
	}
	return usual * *effort
}

// forToys runs a check on problems of each kind.
func forToys(t *testing.T, method Method, count uint64, check func(t *testing.T, label string, toy *toy, all [][]int64) (counted bool), leastCounted float64) {
	for _, kind := range []toyKind{bareToy, tradingToy, accountToy} {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			var counted float64
			for seed := range seeds(count) {
				toy := newToy(seed, kind)
				for i := 0; method == Paper && i < len(toy.assets); i++ {
					// Rates add three digits to the matrix, and the paper does not truncate its bases.
					toy.assets[i].feeRate = 0
				}
				if check(t, fmt.Sprint("seed ", seed), toy, toy.enumerate()) {
					counted++
				}
			}
			if share := counted / float64(seeds(count)); share < leastCounted {
				t.Errorf("only %.0f%% of the problems put the check to work, want %.0f%%", 100*share, 100*leastCounted)
			}
		})
	}
}

// poorStart returns a run whose incumbent is among the worst portfolios, or is missing.
func poorStart(t *testing.T, toy *toy, all [][]int64, method Method) *run {
	t.Helper()
	m, config, err := prepare(t.Context(), toy.problem(), Settings{Method: method, MaxNodes: math.MaxInt64, MaxCuts: new(len(all) % 3)})
	if err != nil {
		t.Fatal(err)
	}
	r := newRun(m, config, newMonitor(Settings{}))
	if len(all)%4 > 0 {
		r.record.Offer(all[len(all)/3])
	}
	return r
}

func (r *run) provedLots(t *testing.T, label string) []int64 {
	t.Helper()
	if !r.record.Closed() {
		t.Errorf("%s: the search ended with no proof", label)
	}
	if r.record.Incumbent == nil {
		return nil
	}
	return r.record.Incumbent.Lots
}

func TestSolveMatchesEnumeration(t *testing.T) {
	for method, count := range map[Method]uint64{Branch: 1500, Auto: 160, TestSet: 160, Paper: 80} {
		t.Run(string(method), func(t *testing.T) {
			forToys(t, method, count, func(t *testing.T, label string, toy *toy, all [][]int64) bool {
				result, err := Solve(t.Context(), toy.problem(), Settings{Method: method, MaxNodes: math.MaxInt64, MaxCuts: new(1), Proof: true})
				if errors.Is(err, errNoRatio) && toy.refused(all) {
					return true
				}
				if err != nil {
					t.Fatalf("%s: %v", label, err)
				}
				if want := map[bool]Status{true: Optimal, false: Infeasible}[len(all) > 0]; result.Status != want {
					t.Errorf("%s: status %s, want %s", label, result.Status, want)
				}
				toy.judge(t, label, all, toy.lotsOf(result.Holdings))
				verifyResult(t, label, toy.problem(), result)
				return true
			}, 1)
		})
	}
}

// offerAll offers a record every portfolio that begins with some lots.
func offerAll(record *model.Record, begun []int64) {
	if len(begun) == len(record.Model.Lots) {
		record.Offer(begun)
		return
	}
	for _, piece := range record.Model.Lots[len(begun)].Pieces {
		for lots := piece.From; lots <= piece.To; lots++ {
			offerAll(record, append(begun, lots))
		}
	}
}

func TestDustMatchesEnumeration(t *testing.T) {
	t.Parallel()
	for seed := range seeds(1600) {
		toy, label := newToy(seed, []toyKind{tradingToy, accountToy}[seed%2]), fmt.Sprint("seed ", seed)
		if len(toy.assets) > 4 {
			continue
		}
		problem := toy.dustyProblem(seed)
		m := model.New(problem.compile().spec())
		want := model.NewRecord(m, 0)
		offerAll(&want, nil)
		result, err := Solve(t.Context(), problem, Settings{Method: Branch, Proof: true})
		if errors.Is(err, errNoRatio) && want.Incumbent != nil && want.Incumbent.Score.Sign() <= 0 {
			continue
		}
		if err != nil {
			t.Fatalf("%s: %v", label, err)
		}
		right := result.Status == Infeasible
		if want.Incumbent != nil {
			right = result.Status == Optimal && result.Portfolio.Objective == m.Objective(want.Incumbent.Score)
		}
		if !right {
			t.Errorf("%s: %s with %v, but enumeration finds %+v", label, result.Status, result.Holdings, want.Incumbent)
		}
		verifyResult(t, label, problem, result)
	}
}

func TestBranchFromPoorIncumbent(t *testing.T) {
	forToys(t, Branch, 1500, func(t *testing.T, label string, toy *toy, all [][]int64) bool {
		r := poorStart(t, toy, all, Branch)
		search := branch.New(&r.record, relax.New(t.Context(), r.model, r.model.Box(), r.model.Limits()))
		search.Run(t.Context(), math.MaxInt64)
		toy.judge(t, label, all, r.provedLots(t, label))
		return search.Nodes() > 5
	}, 0.4)
}

func TestTestSetFromPoorIncumbent(t *testing.T) {
	for method, search := range map[Method]func(*testset.Engine, context.Context) error{
		TestSet: (*testset.Engine).Tuned,
		Paper:   (*testset.Engine).Paper,
	} {
		t.Run(string(method), func(t *testing.T) {
			forToys(t, method, 320, func(t *testing.T, label string, toy *toy, all [][]int64) bool {
				r := poorStart(t, toy, all, method)
				engine, program := &testset.Engine{Settings: r.testSet, Record: &r.record, Monitor: r.monitor}, *r.testSet.Program
				engine.Program, program.MaxVectors = &program, 1500
				err := search(engine, t.Context())
				// The cuts of a few problems give a basis that takes 4ti2 many seconds. Those go on with a cut less.
				for errors.Is(err, fourti2.ErrTooLarge) && engine.MaxCuts > 0 {
					engine.MaxCuts--
					err = search(engine, t.Context())
				}
				if err != nil {
					t.Fatalf("%s: %v", label, err)
				}
				toy.judge(t, label, all, r.provedLots(t, label))
				return r.monitor.stats.GroebnerCalls > 0 && r.monitor.stats.Nodes > 0
			}, 0.25)
		})
	}
}
