package solver

import (
	"testing"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

func TestChargeForRoundingIsTrue(t *testing.T) {
	forToys(t, Branch, 1500, func(t *testing.T, label string, toy *toy, all [][]int64) bool {
		r := poorStart(t, toy, all, Branch)
		root := relax.New(r.model, r.model.Box(), r.model.Limits())
		optimum := root.ContinuousOptimum(t.Context())
		charged := root.ChargeRounding(t.Context(), optimum)
		record := model.NewRecord(r.model, 0)
		relax.Prove(&record, charged)
		if len(all) > 0 && (!record.Offer(toy.lots(all[len(all)-1])) || record.Best.Score.Cmp(record.Bound) > 0) {
			t.Errorf("%s: the bound %v rules out %v", label, record.Bound, all[len(all)-1])
		}
		return charged.Bound < optimum.Bound
	}, 0.03)
}

func TestANodeAllocatesNothing(t *testing.T) {
	for kind := range uint64(6) {
		m, _, err := prepare(t.Context(), withRules(market{assets: 40, factors: 6, digits: 2}.problem(1, 1e5, 0.0144), kind), Settings{Method: Branch})
		if err != nil {
			t.Fatal(err)
		}
		root, node, depth := relax.New(m, m.Box(), m.Limits()), new(relax.Relaxation), 0
		if !m.LeastVariance {
			root.SetCutoff(model.Cutoff{Return: 0.98 * root.GreatestReturn(t.Context()).Bound, Variance: 0.0144})
		}
		dive := func() {
			node.CopyFrom(root)
			for depth = 0; node.Fix(node.LeastVariance(t.Context())); depth++ {
				split, ok := node.Split()
				if !ok {
					break
				}
				node.Narrow(split.Part(split.Up))
			}
		}
		if allocations := testing.AllocsPerRun(3, dive); allocations > 0 || depth < 3 {
			t.Errorf("kind %d: %v allocations in %d nodes", kind, allocations, depth)
		}
	}
}
