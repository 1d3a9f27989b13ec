// Package heuristic has the primal heuristics, which look for good portfolios and prove nothing. They have
// the place of HighsPrimalHeuristics in HiGHS. Whatever they find goes through the exact check.
//
// The first portfolio comes from rounding and diving. If a search then goes on for long, an Improver
// shares its effort with three improvement heuristics:
//
//   - simulated annealing over the support, which is the set of assets that are held or traded, with
//     least squares for the weights, as in stepwise regression;
//   - a beam search for the closest point of the lattice of lots, where many assets are to be rounded;
//   - large-neighbourhood search, which is a short branch and bound on a few assets.
package heuristic

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// DiscreteApproximation offers the record a portfolio near the continuous optimum, which must
// be the last solve of r. Plain rounding can lose a third of the return when one lot is a
// large part of the budget, so it dives: the asset with the riskiest lot is rounded both
// ways, the others are optimised again, the better way is kept, and so on.
func DiscreteApproximation(ctx context.Context, r *relax.Relaxation, optimum relax.Outcome, record *model.Record) {
	if !optimum.Solved {
		return
	}
	record.Offer(roundDown(r))
	offerNearest(r, record)
	plan := r.Plan()
	if r.Perspective && !r.Model.Disjunctive {
		plan = r.PlainPlan()
	}
	dive(ctx, r.Within(ctx, promising(r, optimum, diveSpare), plan), 0, record)
}

// boundAndRound gives the record the bound of a relaxation's continuous optimum and, unless that closes it,
// offers a portfolio near there. The bound holds only of the relaxation's box.
func boundAndRound(ctx context.Context, r *relax.Relaxation, record *model.Record) {
	optimum := r.ContinuousOptimum(ctx)
	optimum.Prove(record)
	if !record.Closed() {
		DiscreteApproximation(ctx, r, optimum, record)
	}
}

// promising returns the box with the assets fixed that the last solution leaves alone, but for the spare
// ones that would cost least to move. Where a separable risk is interpolated, that is every whole number of lots.
func promising(r *relax.Relaxation, o relax.Outcome, spare int) model.Box {
	if !o.Solved {
		return r.Model.Box()
	}
	type idle struct {
		asset int
		lots  int64
		loss  float64
	}
	var all []idle
	d, k, separable := r.Domain, o.Certificate, r.Separable()
	for v, asset := range d.Assets {
		lots := int64(math.Round(r.Solution().Value(v)))
		resting := lots == d.Lots[v].Rest[model.Trade]
		if !d.Fixed(v) && !r.Solution().Fractional(v) && (resting || r.Interpolated[v] && separable) {
			moved, _ := k.Term(v).LeastBut(d.Lower[v], d.Upper[v], lots)
			all = append(all, idle{asset, lots, moved - k.Least(v)})
		}
	}
	slices.SortStableFunc(all, func(a, b idle) int { return cmp.Compare(a.loss, b.loss) })
	box := d.Box()
	for _, fixed := range all[min(spare, len(all)):] {
		box.Lower[fixed.asset], box.Upper[fixed.asset] = fixed.lots, fixed.lots
	}
	return box
}

// offerNearest offers the nearest lots or, failing that, those less one lot that costs little return. A dive
// usually does as well, but this is what gives the p_e of the paper's worked example.
func offerNearest(r *relax.Relaxation, record *model.Record) {
	lots, m := r.Solution().Round(nil), r.Model
	if record.Offer(lots) {
		return
	}
	held := slices.DeleteFunc(slices.Clone(r.Domain.Assets), func(i int) bool { return lots[i] == 0 })
	gains := m.Rows[model.ReturnRow].PerWeight
	slices.SortStableFunc(held, func(a, b int) int { return cmp.Compare(gains[a]*m.Lots[a].Weight, gains[b]*m.Lots[b].Weight) })
	for _, i := range held[:min(nearestRepairs, len(held))] {
		lots[i]--
		if record.Offer(lots) {
			return
		}
		lots[i]++
	}
}

func roundDown(r *relax.Relaxation) []int64 {
	lots := make([]int64, len(r.Model.Lots))
	for i, count := range r.Solution().Point() {
		lots[i] = int64(math.Floor(count + relax.WholeLots))
	}
	return lots
}
