package relax

import (
	"context"
	"math"
)

// ChargeRounding lowers the Bound of a ContinuousOptimum by what it must cost to make every
// fraction whole.
//
// The certificate takes the variance at its tangent, and so leaves out dᵀΩd, where d leads from
// the solution to a portfolio. If Ω − D is positive definite for a diagonal D, that is at least
// Σ Dᵢ·dᵢ², and no dᵢ is less than the way to the nearest lot. With hundreds of assets, each
// with a risk of its own, this is most of the gap, and far more than branching can prove.
func (r *Relaxation) ChargeRounding(ctx context.Context, o Outcome) Outcome {
	if !o.Solved {
		return o
	}
	stiffness, covariance := r.solver.Stiffness(), r.model.Covariance
	own := make([]float64, len(r.assets))
	var loss float64
	for v, asset := range r.assets {
		own[v] = min(max(stiffness[r.firstColumn[v]], stiffness[r.firstColumn[v+1]-1]), covariance.Row(asset)[asset])
		lots := r.weight(v) / r.lot(v).Weight
		way := max(0, math.Abs(lots-math.Round(lots))-wholeLots-spareRounding*math.Abs(lots)) * r.lot(v).Weight
		loss += own[v] * way * way
	}
	if !r.model.LeastVariance {
		loss *= o.certificate.Weight / 2
	}
	scratch := make([]float64, len(own)*len(own))
	for _, part := range []float64{0.95, 0.85, 0.7, 0.5, 0.25} {
		if definite, _ := covariance.Definite(ctx, r.assets, func(v int) float64 { return -part * own[v] }, scratch); definite {
			o.Bound = r.padded(o.Bound-part*loss, 0, 0)
			break
		}
		if ctx.Err() != nil {
			break
		}
	}
	return o
}
