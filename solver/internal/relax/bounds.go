package relax

import (
	"context"
	"math"
)

// Fix narrows the box by the reduced costs of the last solve: an asset cannot move so far
// from its bound as to use up all the slack. It reports whether the box may still hold a portfolio.
func (r *Relaxation) Fix(o Outcome) bool {
	if o.Empty || math.IsInf(o.slack, 0) {
		return !o.Empty
	}
	// The reduced costs go with the bounds at the time of the solve. A narrowing may spread
	// to other assets, but only by fixing them.
	for v := range r.assets {
		lower, upper := r.lower[v], r.upper[v]
		if lower == upper {
			continue
		}
		lot := r.lot(v)
		newLower, newUpper := lower, upper
		for j := r.firstColumn[v]; j < r.firstColumn[v+1]; j++ {
			reduced := o.certificate.Reduced[j] * lot.Weight
			if math.Abs(reduced)*float64(upper-lower) <= o.slack {
				continue
			}
			reach := o.slack / math.Abs(reduced)
			// What a column says of its part of the weight holds of the whole only on that part's side of the kink.
			part := r.columns[j].part
			if reduced > 0 {
				from := float64(lower)
				if part == excess {
					from = max(from, lot.Held)
				}
				if limit := beyond(from+reach, float64(upper)); part != kept || limit < lot.Held {
					newUpper = min(newUpper, int64(math.Floor(limit)))
				}
			} else {
				from := float64(upper)
				if part == kept {
					from = min(from, lot.Held)
				}
				if limit := -beyond(reach-from, float64(upper)); part != excess || limit > lot.Held {
					newLower = max(newLower, int64(math.Ceil(limit)))
				}
			}
		}
		if !r.Narrow(v, newLower, newUpper) {
			return false
		}
	}
	return true
}

// beyond returns a little more than x, which was computed from numbers no larger than it or size.
func beyond(x, size float64) float64 {
	return x + spareRounding*(math.Abs(x)+size)
}

// LowerBounds minimises and maximises each asset over the set as it stands, and then rounds
// the bounds inward: the paper's ComputeLowerBounds, with the upper bounds that fix
// variables. It reports whether the box may still hold a portfolio.
func (r *Relaxation) LowerBounds(ctx context.Context) bool {
	narrowed := r.Clone()
	r.sweep(ctx, narrowed)
	r.CopyFrom(narrowed)
	return !r.empty
}

// Tighten is LowerBounds with each bound put to use at once, repeated until none moves
// or for so many sweeps. It reports whether the box may still hold a portfolio.
func (r *Relaxation) Tighten(ctx context.Context, sweeps int) bool {
	for sweeps > 0 && r.sweep(ctx, r) {
		sweeps--
	}
	return !r.empty
}

// sweep finds the extent of each asset in r, and narrows into to it. It reports whether
// another sweep might narrow it further.
func (r *Relaxation) sweep(ctx context.Context, into *Relaxation) (moved bool) {
	n := len(r.assets)
	// A bound that some solution reaches cannot move, so it needs no solve of its own.
	reachedUpper, reachedLower, perLot := make([]bool, n), make([]bool, n), make([]float64, n)
	for side, reached := range [][]bool{reachedUpper, reachedLower} {
		for v := range n {
			lower, upper := r.lower[v], r.upper[v]
			if lower == upper || reached[v] || ctx.Err() != nil {
				continue
			}
			perLot[v] = float64(1 - 2*side)
			o := r.Maximize(ctx, perLot)
			perLot[v] = 0
			for other := 0; o.Solved && other < n; other++ {
				value := r.Value(other)
				reachedUpper[other] = reachedUpper[other] || value >= float64(r.upper[other])
				reachedLower[other] = reachedLower[other] || value <= float64(r.lower[other])
			}
			limit := int64(math.Floor(min(max(o.Bound, -unbounded), unbounded)))
			if side == 0 {
				upper = min(upper, limit)
			} else {
				lower = max(lower, -limit)
			}
			moved = moved || lower > r.lower[v] || upper < r.upper[v]
			if !into.Narrow(v, lower, upper) {
				return false
			}
		}
	}
	return moved
}
