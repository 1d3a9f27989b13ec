package relax

import (
	"context"
	"math"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// greatestRatio finds the fractional portfolio of greatest Sharpe ratio, by bisection. Along the frontier of
// least risk for each return, that is where return·(slope of the risk) − 2·risk changes sign.
func (r *Relaxation) greatestRatio(ctx context.Context, cutoff model.Cutoff) Outcome {
	solution, o := r.Solution(), r.greatestReturn(ctx, cutoff)
	if o.Empty {
		return o
	}
	if !o.Solved || solution.Return() <= 0 {
		o.Bound, o.Estimate = math.Inf(1), 0
		return o
	}
	// A ratio that is flat along the frontier, as where cash makes up the rest, is taken fully invested.
	past := func(weight float64) float64 {
		return r.certificate.Multipliers[r.ReturnRow]*solution.Return() - weight*solution.Risk()*(1+flatRatio)
	}
	low, high := max(o.Certificate.Region.Least, 0), solution.Return()
	done := past(r.certificate.Weight) <= 0
	for step := 0; !done && step < mostRatioSteps && high-low > sameReturn*high; step++ {
		cutoff.Return = (low + high) / 2
		o = r.converge(ctx, cutoff)
		here := past(1)
		done = !o.Solved || math.Abs(here) <= sameReturn*solution.Risk()
		if here > 0 {
			high = cutoff.Return
		} else {
			low = cutoff.Return
		}
	}
	estimate := solution.Return() * solution.Return() / max(solution.Risk(), math.SmallestNonzeroFloat32)
	return Outcome{Solved: o.Solved, Bound: math.Inf(1), Estimate: estimate, Slack: math.Inf(1), Certificate: o.Certificate}
}
