package heuristic

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/branchrule"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A diver follows one path down the tree.
type diver struct {
	node, other *relax.Relaxation
	record      *model.Record
}

// dive branches on r, which it uses up, and keeps the better part each time. It ends when the continuous
// optimum is a portfolio, or only fractions are left in at most open assets, and returns the box there.
// It offers the record the portfolios that it passes.
func dive(ctx context.Context, r *relax.Relaxation, open int, record *model.Record) model.Box {
	d := diver{node: r, other: new(relax.Relaxation), record: record}
	for solved := r.ContinuousOptimum(ctx).Solved; solved; {
		branch, ok := branchrule.Choose(d.node, nil)
		if !ok {
			record.Offer(d.node.Solution().Round(nil))
		}
		if !ok || !branch.Structural && d.node.Domain.Open() <= open {
			break
		}
		switch fractions := d.node.Solution().Fractions(); {
		case fractions > batchFractions && !branch.Structural:
			solved = d.roundMany(ctx, fractions/batchShare)
		case fractions > batchFractions && d.decideMany(ctx):
		default:
			solved = d.tryBoth(ctx, branch)
		}
	}
	return d.node.Domain.Box()
}

// tryBoth solves both parts of a branch, keeps the better, and reports whether that has a solution.
func (d *diver) tryBoth(ctx context.Context, branch domain.Branch) bool {
	d.other.CopyFrom(d.node)
	first, second := try(ctx, d.node, nearest(branch, branch.Up)), try(ctx, d.other, nearest(branch, !branch.Up))
	if second > first {
		d.node, d.other = d.other, d.node
	}
	// The part with the lower bound may still round better, once one fraction is left.
	if !math.IsInf(min(first, second), -1) && d.other.Solution().Fractions() <= 1 {
		d.record.Offer(roundDown(d.other))
	}
	return !math.IsInf(max(first, second), -1)
}

// roundMany fixes some of the riskiest fractions at their nearest lots, and solves again.
func (d *diver) roundMany(ctx context.Context, count int) (solved bool) {
	for range count {
		if branch, ok := branchrule.OnFraction(d.node); ok {
			d.node.Domain.Narrow(nearest(branch, branch.Up))
		}
	}
	if 3*d.node.Domain.Open() < len(d.node.Columns) {
		d.node = d.node.Restrict(ctx)
	}
	return d.node.ContinuousOptimum(ctx).Solved
}

// decideMany decides a part of the disjunctions, those with least in doubt, the nearer way. It
// reports whether there were many and that left a solution; if not, the node is as it was.
func (d *diver) decideMany(ctx context.Context) bool {
	var all []branchrule.Disjunction
	branchrule.Disjunctions(d.node, func(one branchrule.Disjunction) { all = append(all, one) })
	if len(all) <= batchDisjunctions {
		return false
	}
	slices.SortStableFunc(all, func(a, b branchrule.Disjunction) int { return cmp.Compare(a.Risk, b.Risk) })
	d.other.CopyFrom(d.node)
	for _, one := range all[:len(all)/disjunctionShare] {
		d.other.Domain.Narrow(one.Part(one.NearerUp))
	}
	fewer := d.other.Restrict(ctx)
	if !fewer.ContinuousOptimum(ctx).Solved {
		return false
	}
	d.node = fewer
	return true
}

// nearest returns a part of a branch, or for a fraction only the nearest value in that part.
func nearest(branch domain.Branch, up bool) domain.Change {
	part := branch.Part(up)
	if !branch.Structural {
		part.Lower, part.Upper = max(part.Lower, branch.At), min(part.Upper, branch.At+1)
	}
	return part
}

// try narrows a relaxation, and returns its bound.
func try(ctx context.Context, r *relax.Relaxation, change domain.Change) float64 {
	r.Domain.Narrow(change)
	if o := r.ContinuousOptimum(ctx); o.Solved {
		return o.Estimate
	}
	return math.Inf(-1)
}
