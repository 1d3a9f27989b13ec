package relax

import (
	"context"
	"math"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
)

// Fix narrows the domain by reduced-cost fixing, or closes it, by the outcome of the last solve. It reports
// whether the domain may still hold a portfolio.
func (r *Relaxation) Fix(o Outcome) bool {
	r.findFixings(o, 0, len(r.Columns))
	r.applyFixings(o, r.Domain)
	return !r.Domain.Empty()
}

// findFixings notes what an outcome fixes among the asset variables from first up to last.
func (r *Relaxation) findFixings(o Outcome, first, last int) {
	r.fixings = r.fixings[:0]
	if !o.Empty && !math.IsInf(o.Slack, 0) && (o.Certificate.Weight == 0 || o.Certificate.Region.Limited) {
		r.fixings = o.Certificate.AppendFixings(r.fixings, first, last)
	}
}

func (r *Relaxation) applyFixings(o Outcome, into *domain.Domain) {
	if r.Observer != nil && !r.Domain.Empty() && (o.Empty || len(r.fixings) > 0) {
		r.Observer(o.Certificate.Witness(r.fixings))
	}
	if o.Empty {
		into.Close()
	}
	for _, fixing := range r.fixings {
		into.Narrow(fixing)
	}
}

// FixByCardinality narrows the domain by a lagrange.CardinalityBound, from the last solution, which may
// be that of a wider domain. It reports whether the domain may still hold one that reaches a cutoff. A proof file cannot
// state that bound, and the observer is not shown it.
func (r *Relaxation) FixByCardinality(cutoff model.Cutoff) bool {
	r.flush()
	d, bound := r.Domain, &r.cardinality
	count, nearlyFull := lagrange.NearlyFull(r.Program, d)
	if d.Empty() || !nearlyFull || !r.solved {
		return !d.Empty()
	}
	r.begin(&bound.Certificate, d.Region(cutoff), nil, 1)
	switch evaluated := bound.Evaluate(count, r.solver.X(), r.Solution()); {
	case !evaluated:
	case bound.Slack < 0:
		d.Close()
	default:
		r.fixings = bound.AppendFixings(r.fixings[:0], 0, len(r.Columns))
		for _, fixing := range r.fixings {
			d.Narrow(fixing)
		}
	}
	return !d.Empty()
}

// LowerBounds minimises and maximises each asset over the relaxation as it stands, and then rounds
// the bounds inward: the paper's ComputeLowerBounds, with the upper bounds that fix
// variables. It reports whether the domain may still hold a portfolio.
func LowerBounds(ctx context.Context, r *Relaxation) bool {
	narrowed := r.Clone()
	sweep(ctx, r, narrowed.Domain)
	r.CopyFrom(narrowed)
	return !r.Domain.Empty()
}

// Tighten is optimisation-based bound tightening. It is LowerBounds with each bound put to use at once,
// repeated until none moves or for so many sweeps. It reports whether the domain may still hold a portfolio.
func Tighten(ctx context.Context, r *Relaxation, sweeps int) bool {
	for sweeps > 0 && sweep(ctx, r, r.Domain) {
		sweeps--
	}
	return !r.Domain.Empty()
}

// sweep finds the extent of each asset in r, and narrows a domain to it. It reports whether
// another sweep might narrow it further.
func sweep(ctx context.Context, r *Relaxation, into *domain.Domain) (moved bool) {
	d, n := r.Domain, len(r.Columns)
	// A bound that some solution reaches cannot move, so it needs no solve of its own.
	reachedUpper, reachedLower, objective := make([]bool, n), make([]bool, n), make([]float64, n)
	for side, reached := range [][]bool{reachedUpper, reachedLower} {
		for v := range n {
			if d.Fixed(v) || reached[v] || ctx.Err() != nil {
				continue
			}
			// The certificate leaves the objective out, so its term for the asset rises the way that it was pushed.
			objective[v] = float64(1 - 2*side)
			o := r.optimise(ctx, request{region: d.Region(r.cutoff), objective: objective})
			objective[v] = 0
			for other := 0; o.Solved && other < n; other++ {
				value := r.Solution().Value(other)
				reachedUpper[other] = reachedUpper[other] || value >= float64(d.Upper[other])
				reachedLower[other] = reachedLower[other] || value <= float64(d.Lower[other])
			}
			r.findFixings(o, v, v+1)
			r.applyFixings(o, into)
			if into.Empty() {
				return false
			}
			moved = moved || len(r.fixings) > 0
		}
	}
	return moved
}
