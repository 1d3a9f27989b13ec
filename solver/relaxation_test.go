package solver

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/intfolio/intfolio/solver/internal/branch"
	"github.com/intfolio/intfolio/solver/internal/branchrule"
	"github.com/intfolio/intfolio/solver/internal/diagonal"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A toy is too small for a search to pay for a perspective relaxation, so here each starts from one.
func TestPerspectiveBoundIsTrue(t *testing.T) {
	forToys(t, Branch, 1500, func(t *testing.T, label string, toy *toy, all [][]int64) bool {
		r := poorStart(t, toy, all, Branch)
		plain := relax.New(t.Context(), r.model, r.model.Box(), r.record.Cutoff())
		before := plain.Converge(t.Context())
		perspective := diagonal.Tune(t.Context(), plain, before, 1+len(all)%3)
		if perspective == nil {
			return false
		}
		after := perspective.Converge(t.Context())
		stronger := after.Empty || after.Slack < before.Slack*(1-1e-6)
		perspective.ContinuousOptimum(t.Context()).Prove(&r.record)
		branch.New(&r.record, perspective).Run(t.Context(), math.MaxInt64)
		toy.judge(t, label, all, r.provedLots(t, label))
		return stronger
	}, 0.15)
}

// The bound for a cardinality constraint that is nearly full must keep every portfolio that reaches the cutoff.
func TestTheCardinalityBoundKeepsThePortfolios(t *testing.T) {
	forToys(t, Branch, 3000, func(t *testing.T, label string, toy *toy, all [][]int64) bool {
		if toy.maxAssets == nil && toy.maxTrades == nil {
			toy.maxAssets = new(1 + len(all)%3)
			all = toy.enumerate()
		}
		r := poorStart(t, toy, nil, Branch)
		if len(all) < 2 || !r.record.Offer(all[len(all)*3/4]) {
			return false
		}
		node := relax.New(t.Context(), r.model, r.model.Box(), r.record.Cutoff())
		if best := all[len(all)-1]; len(node.Domain.Assets) > 2 && len(all)%2 == 0 {
			piece := r.model.Lots[node.Domain.Assets[0]].PieceAt(best[node.Domain.Assets[0]])
			node.Domain.Narrow(domain.Change{Lower: piece.From, Upper: piece.To})
		}
		node.LeastRisk(t.Context(), node.Cutoff())
		before := node.Domain.Box()
		possible := node.FixByCardinality(node.Cutoff())
		after := node.Domain.Box()
		for _, lots := range all {
			if record := r.record; before.Holds(lots) && record.Offer(lots) && record.Incumbent.Score.Sign() != 0 && (!possible || !after.Holds(lots)) {
				t.Errorf("%s: %v is cut off, from %v to %v", label, lots, before, after)
			}
		}
		return !slices.Equal(before.Upper, after.Upper) || !possible
	}, 0.04)
}

// A proof file is made without the cardinality bound or passes, and checked in exact
// arithmetic. So it vouches for them on problems too large to enumerate.
func TestCardinalityConstraintsHaveProofs(t *testing.T) {
	t.Parallel()
	for seed := range seeds(24) {
		p := market{assets: 40, factors: 4, digits: 2, alike: 0.7}.problem(seed, 20_000, 0.012)
		switch seed % 4 {
		case 0:
			p.MaxAssets = new(3 + int(seed%5))
		case 1:
			p.Goal, p.Risk, p.MaxAssets, p.Terms.MaxShort = GoalRisk, nil, new(4), new(MustDecimal("0.1"))
		case 2:
			p.Goal, p.Risk, p.Terms.Fee, p.MaxAssets = GoalSharpe, nil, new(MustDecimal("5")), new(6)
		case 3:
			p = account(seed, 100, 20, true)
			if seed%8 == 3 {
				p.MaxTrades = new(7)
			} else {
				p.Terms.MinTrade, p.Terms.Fee = new(MustDecimal("300")), new(MustDecimal("1"))
			}
		}
		result := mustSolve(t, p, Settings{Method: Branch, Gap: 1e-9, Proof: true})
		verifyResult(t, fmt.Sprint("seed ", seed), p, result)
		if result.Proof.Status != result.Status {
			t.Errorf("seed %d: the result is %s, and its proof only %s", seed, result.Status, result.Proof.Status)
		}
	}
}

func TestANodeAllocatesNothing(t *testing.T) {
	for kind := range uint64(6) {
		m, _, err := prepare(t.Context(), withRules(market{assets: 40, factors: 6, digits: 2}.problem(1, 1e5, 0.0144), kind), Settings{Method: Branch})
		if err != nil {
			t.Fatal(err)
		}
		root, node, depth := relax.New(t.Context(), m, m.Box(), m.Limits()), new(relax.Relaxation), 0
		if m.Goal == model.GreatestReturn {
			root = root.Under(model.Cutoff{Return: 0.98 * root.ContinuousOptimum(t.Context()).Bound, Risk: 0.0144})
		}
		dive := func() {
			node.CopyFrom(root)
			for depth = 0; node.FixByCardinality(node.Cutoff()) && node.Fix(node.LeastRisk(t.Context(), node.Cutoff())); depth++ {
				split, ok := branchrule.Choose(node, nil)
				if !ok {
					break
				}
				node.Domain.Narrow(split.Part(split.Up))
			}
		}
		if allocations := testing.AllocsPerRun(3, dive); allocations > 0 || depth < 3 {
			t.Errorf("kind %d: %v allocations in %d nodes", kind, allocations, depth)
		}
	}
}
