// Package diagonal chooses the diagonal D of a perspective relaxation.
//
// Any D with Q − D positive semidefinite gives a true bound, and the bound is concave in D. Its slope
// in an entry is the variance of that asset between the ends of the segment of its envelope. The best D
// solves a semidefinite program (Zheng, Sun and Li, 2014), which would cost more than most searches.
// So each round solves the relaxation to learn those slopes, and then takes a few Newton steps on them
// under the barrier log det(Q − D).
//
// An asset that the solution has no use for gets a negative entry, which leaves more for the rest. That
// is also what gives a singular covariance a positive D. However D was found, a Cholesky factorisation
// of the data then proves it valid.
package diagonal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// Tune returns a perspective relaxation of the same domain, with D tuned in so many rounds, or nil if it
// finds none. Like Restrict it drops the fixed assets. The outcome must be the last of r.
func Tune(ctx context.Context, r *relax.Relaxation, o relax.Outcome, rounds int) *relax.Relaxation {
	k := o.Certificate
	if !o.Solved || !(k.Weight > 0) || math.IsInf(o.Slack, 0) {
		return nil
	}
	p, room := r.Plan(), 2*o.Slack/k.Weight
	p.Singular = TakesSpecific(r)
	for feature, y := range k.PerFeature {
		p.Multipliers[feature] = max(0, y/k.Weight)
	}
	if p.Singular {
		p.Diagonal = r.Model.Form.Factors.Specific
		return r.Rebuild(ctx, interpolate(r, p, room))
	}
	if _, dense := r.Q.(*symmetric.Dense); !dense {
		return nil
	}

	var best *relax.Relaxation
	var b *barrier
	least, last, gains := math.Inf(1), r, make([]gain, len(r.Model.Lots))
	// A plain solution cannot tell which assets will need an entry, so all get one first if they can.
	all := !r.Perspective && slices.Min(append([]float64{0}, r.Diagonal...)) == 0
	for round := range rounds {
		if round == 0 || round == 1 && all {
			b = divide(ctx, last, o.Certificate, all && round == 0)
		}
		if b == nil {
			break
		}
		if last.Perspective {
			appraise(last, o.Certificate, gains)
			b.improve(ctx, gains, 2*o.Slack)
		}
		p.Diagonal = b.diagonal()
		last = r.Rebuild(ctx, interpolate(r, p, room))
		o = last.Converge(ctx)
		if !o.Empty && !o.Solved {
			break
		}
		if o.Slack < least {
			best, least = last, o.Slack
		}
		if o.Empty || len(last.Columns) > mostTunable {
			break
		}
		p = last.Plan()
	}
	if best == nil || !best.Perspective || !valid(ctx, best) {
		return nil
	}
	return best
}

// TakesSpecific reports whether D is to be the specific variances of a factor model, which are valid as they
// stand. With many more assets than factors, no other D is much larger.
func TakesSpecific(r *relax.Relaxation) bool {
	form := r.Model.Form
	return slices.ContainsFunc(r.Domain.Assets, form.HasSpecificRisk) &&
		(form.Factors.Count == 1 || r.Domain.Open() > min(assetsPerFactor*form.Factors.Count, model.FewAssets))
}

// valid proves from the data that Q − D is positive semidefinite, with room for the solver to factor it.
func valid(ctx context.Context, r *relax.Relaxation) bool {
	diagonal, form := slices.Clone(r.Diagonal), r.Model.Form
	for v, asset := range r.Domain.Assets {
		diagonal[v] += model.SafelyDefinite * form.At(asset, asset)
	}
	definite, err := form.Semidefinite(ctx, r.Domain.Assets, diagonal, make([]float64, len(diagonal)*len(diagonal)))
	return definite && err == nil
}

// interpolate marks the assets whose rounding matters, where the risk has some room.
func interpolate(r *relax.Relaxation, p relax.Plan, room float64) relax.Plan {
	moving := p.Moving(r.Domain)
	all := r.TooManyMove(&p)
	for _, asset := range r.Domain.Assets {
		weight := r.Model.Lots[asset].Weight * float64(r.Model.Lots[asset].Stride)
		matters := all || p.Diagonal[asset]*weight*weight/6*float64(1+moving) > roundingShare*room
		if matters && !p.Interpolated[asset] && p.Free != nil {
			p.Free[asset] = false
		}
		p.Interpolated[asset] = matters
	}
	return p
}

// divide returns a barrier whose core is the open assets that may need an entry, or all of them. The
// others stay at a negative floor, which leaves more for the core.
func divide(ctx context.Context, r *relax.Relaxation, k *lagrange.Certificate, all bool) *barrier {
	var entries []entry
	core, form := spareCore, r.Model.Form
	for v, asset := range r.Domain.Assets {
		if r.Domain.Fixed(v) || form.Riskless(asset) {
			continue
		}
		root := r.Columns[v].Root
		unit := root * root
		present, fall := r.Diagonal[v]/unit, fallShare*max(0, roomToFall(r, k, v)-r.Diagonal[v])/unit
		floor := min(form.Plain.Entries[asset]/unit-fall, present) - 10*model.SafelyDefinite
		entries = append(entries, entry{asset, root, floor, present - floor})
		if fall < leastFall || all {
			core++
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.floor, b.floor) })
	core = min(core, len(entries))
	for v := range entries[:len(entries)-core] {
		entries[v].above = 0
	}
	return newBarrier(ctx, r, entries, core)
}

// roomToFall returns how far an asset's entry could fall before the certificate would rather move it.
func roomToFall(r *relax.Relaxation, k *lagrange.Certificate, v int) float64 {
	c, d := &r.Columns[v], r.Domain
	here := int64(math.Round(r.Solution().Value(v)))
	if !c.Lot.Allows(here) || r.Solution().Fractional(v) {
		return 0
	}
	term, spare := k.Term(v), mostFall*c.Root*c.Root
	for _, p := range c.Lot.Pieces {
		from, to := max(p.From, d.Lower[v]), min(p.To, d.Upper[v])
		for _, end := range []int64{from, to} {
			if way := float64(end-here) * c.Weight; from <= to && end != here {
				spare = min(spare, 2*(term.At(end)-term.At(here))/(k.Weight*way*way))
			}
		}
	}
	return max(spare, 0)
}

// appraise notes, for each asset, how much the bound gains from a greater entry, and how far that holds.
func appraise(r *relax.Relaxation, k *lagrange.Certificate, gains []gain) {
	d, solution := r.Domain, r.Solution()
	slack := max(k.Slack, math.SmallestNonzeroFloat32)
	for v, asset := range d.Assets {
		if d.Fixed(v) {
			continue
		}
		// The search will move an asset to the next value that it may take, the sooner the less that costs.
		c, term, x := &r.Columns[v], k.Term(v), solution.Column(v)
		here := int64(math.Round(solution.Value(v)))
		moved, where := term.LeastBut(d.Lower[v], d.Upper[v], here)
		way, cost, variance := float64(where-here)*c.Weight, max(0, moved-k.Least(v)-term.Curvature), 0.0
		if s := solution.Segment(v, true); s.Straight && (r.Interpolated[v] || s.To > s.From+1) && c.At(s.From) < x && x < c.At(s.To) {
			way, cost, variance = c.At(s.To)-c.At(s.From), 0, (x-c.At(s.From))*(c.At(s.To)-x)
		}
		near := nearness*slack + max(term.Curvature, 0)
		variance += likelihood * way * way * near / (near + cost)
		g := &gains[asset]
		if g.slope == 0 {
			g.slope = variance
		}
		g.slope, g.reach = memory*g.slope+(1-memory)*variance, 2*(cost+slack)/(k.Weight*way*way)
	}
}
