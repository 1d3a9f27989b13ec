package testset

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A plan is the polytope that is to close the parts of a region. The region is divided until
// only the polytope's columns are free, so that one basis serves all the parts.
type plan struct {
	*polytope
	// ranked has the same assets, widest first.
	ranked []int
	// set is nil until a part needs it, and for good if overrun is set.
	set     *testSet
	overrun bool
	search  Search
	// next takes the parts that this plan cannot afford. It is nil until there is one.
	next *plan
	// last marks the plan that was given cuts. It loses them if they make its basis too large.
	last bool
}

// widest returns up to limit assets of a tightened region to make columns of, widest first.
func widest(ctx context.Context, r *relax.Relaxation, limit int) (assets []int) {
	r.LeastRisk(ctx, r.Cutoff())
	var open []int
	room := make([]float64, len(r.Domain.Assets))
	for v := range room {
		room[v] = float64(width(r, v))
		if room[v] == 0 {
			continue
		}
		open = append(open, v)
		if !r.Solution().Fractional(v) {
			room[v] *= restingShare
		}
	}
	slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(room[b], room[a]) })
	for _, v := range open[:min(len(open), limit)] {
		if len(assets) < leastColumns || room[v] > narrowRange {
			assets = append(assets, r.Domain.Assets[v])
		}
	}
	return assets
}

func width(r *relax.Relaxation, v int) int64 {
	lower, upper := r.Domain.Lower[v], r.Domain.Upper[v]
	return upper - lower
}

// newPlan returns the plan with the given columns for a region. Its cost is the return, unless
// the region is thinner across the budget, as where the least risk is sought with no return to reach.
func (d *divider) newPlan(ctx context.Context, r *relax.Relaxation, ranked []int) *plan {
	most := float64(coarseCoefficient)
	if len(ranked) <= fewColumns {
		most = fineCoefficient
	}
	p := smallPolytope(d.Record.Model, r.Domain.Box(), slices.Sorted(slices.Values(ranked)), most)
	f := p.over(r)
	if possible, err := f.enclose(ctx); possible && err == nil && d.share(ctx, f, budgetRow) < thinShare*d.share(ctx, f, returnRow) {
		p.cost = budgetRow
	}
	return &plan{polytope: p, ranked: ranked}
}

// fallback returns the plan for a region that p covers but cannot afford, or nil if the region
// must be halved. It has a column less or, at the least number of columns, tangent cuts.
func (d *divider) fallback(ctx context.Context, r *relax.Relaxation, p *plan) *plan {
	switch {
	case p.next != nil || p.last && !p.overrun:
	case p.overrun || len(p.ranked) > leastColumns:
		p.next = d.newPlan(ctx, r, p.ranked[:len(p.ranked)-1])
	case d.MaxCuts > 0:
		p.next = d.withCuts(ctx, r, p)
	}
	return p.next
}

// withCuts returns a plan with cuts for a region, or nil if they would not pay. The first is tangent
// at the continuous optimum. It bounds from below the row that the search does not prune by.
func (d *divider) withCuts(ctx context.Context, r *relax.Relaxation, p *plan) *plan {
	d.Monitor.Begin(Cuts)
	defer d.Monitor.Begin(Bounds)
	cut := &polytope{assets: p.assets, rows: slices.Clone(p.rows), cost: p.cost}
	f := cut.over(r)
	if possible, err := f.enclose(ctx); !possible || err != nil || d.share(ctx, f, f.other()) > thinShare || !r.ContinuousOptimum(ctx).Solved {
		return nil
	}
	d.tracePolytope(f)
	c := d.newCutter(f, r)
	if added, _ := c.cutAt(ctx, c.above(r.Solution().Point())); !added {
		return nil
	}
	if _, err := c.newPolytope(ctx, d.MaxCuts, 0); err != nil {
		return nil
	}
	return &plan{polytope: cut, ranked: p.ranked, last: true}
}

// covers reports whether a region fixes every asset that is not a column.
func (p *plan) covers(r *relax.Relaxation) bool {
	for v, asset := range r.Domain.Assets {
		if width(r, v) > 0 && !slices.Contains(p.assets, asset) {
			return false
		}
	}
	return true
}

// branch divides a solved region that the plan does not cover, on the narrowest free asset that is
// not a column. Those that the solution has at a fraction come first, since they move the bound.
func (p *plan) branch(r *relax.Relaxation) domain.Branch {
	best := absent
	for v, asset := range r.Domain.Assets {
		if width(r, v) == 0 || slices.Contains(p.assets, asset) {
			continue
		}
		if best == absent {
			best = v
		} else if moves := r.Solution().Fractional(v); moves != r.Solution().Fractional(best) && moves ||
			moves == r.Solution().Fractional(best) && width(r, v) < width(r, best) {
			best = v
		}
	}
	lower, upper := r.Domain.Lower[best], r.Domain.Upper[best]
	value := r.Solution().Value(best)
	at := max(lower, min(int64(math.Floor(value+relax.WholeLots)), upper-1))
	return domain.Branch{Variable: best, At: at, Up: value-float64(at) > 0.5}
}
