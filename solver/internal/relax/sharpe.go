package relax

import (
	"context"
	"math"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// greatestRatio finds the fractional portfolio of greatest Sharpe ratio. Along the frontier of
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
	root := falsePosition{low: max(o.Certificate.Region.Least, 0), high: solution.Return(), atLow: math.NaN(), atHigh: math.NaN()}
	done := past(r.certificate.Weight) <= 0
	for step := 0; !done && step < mostRatioSteps && root.high-root.low > sameReturn*root.high; step++ {
		cutoff.Return = root.next()
		o = r.converge(ctx, cutoff)
		here := past(1)
		done = !o.Solved || math.Abs(here) <= sameReturn*solution.Risk()
		root.note(cutoff.Return, here)
	}
	estimate := solution.Return() * solution.Return() / max(solution.Risk(), math.SmallestNonzeroFloat32)
	return Outcome{Solved: o.Solved, Bound: math.Inf(1), Estimate: estimate, Slack: math.Inf(1), Certificate: o.Certificate}
}

// A falsePosition closes in on the zero of a rising function, by the Illinois method. It bisects
// while the value at either end is NaN.
type falsePosition struct {
	low, high, atLow, atHigh float64
	// side is that of the end that moved last.
	side int
}

func (f *falsePosition) next() float64 {
	if x := (f.low*f.atHigh - f.high*f.atLow) / (f.atHigh - f.atLow); f.low < x && x < f.high {
		return x
	}
	return (f.low + f.high) / 2
}

func (f *falsePosition) note(x, value float64) {
	if value > 0 {
		if f.side > 0 {
			f.atLow /= 2
		}
		f.high, f.atHigh, f.side = x, value, 1
		return
	}
	if f.side < 0 {
		f.atHigh /= 2
	}
	f.low, f.atLow, f.side = x, value, -1
}
