package diagonal

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/dense"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// An entry of D is (floor + above)·root².
type entry struct {
	asset              int
	root, floor, above float64
}

// A barrier maximises the sum of the entries' gains, plus μ·log det(Q − D), by Newton's method.
type barrier struct {
	size int
	// The assets before the core stay at their floors. Rest is what they leave of Q − D on
	// the core at its floors, scaled to a unit diagonal.
	assets, core []entry
	rest         []float64
	// factor is that of rest − diag(above).
	factor, scratch []float64
}

// newBarrier returns a barrier whose core is the last so many assets, or nil.
// It starts from their present entries, unless an even share of what is left is more.
func newBarrier(ctx context.Context, r *relax.Relaxation, assets []entry, core int) *barrier {
	n, first := len(assets), len(assets)-core
	all, place := make([]float64, n*n), make([]int, r.Model.Form.Size)
	for v, asset := range r.Domain.Assets {
		place[asset] = v
	}
	for v, a := range assets {
		for u, other := range assets[:v+1] {
			all[v*n+u] = r.Q.At(place[a.asset], place[other.asset]) / (a.root * other.root)
		}
		all[v*n+v] -= a.floor + 1.5*model.SafelyDefinite
	}
	if core == 0 || !dense.Cholesky(ctx, all, n, first) {
		return nil
	}
	b := &barrier{size: len(place), assets: assets, core: assets[first:], rest: make([]float64, core*core), factor: make([]float64, core*core), scratch: all}
	warm, cold := make([]float64, core), make([]float64, core)
	for v, a := range b.core {
		copy(b.rest[v*core:], all[(first+v)*n+first:(first+v)*n+first+v+1])
		warm[v] = a.above
	}
	if !b.start(ctx, cold) {
		return nil
	}
	var better float64
	for v := range cold {
		better += math.Log(retreat * cold[v] / warm[v])
	}
	above, scale := warm, 1.0
	if better > 0 {
		above, scale = cold, retreat
	}
	for ; ctx.Err() == nil && scale > model.SafelyDefinite; scale *= min(scale, retreat) {
		floats.Scale(scale, above)
		if b.try(ctx, above) {
			b.set(above)
			return b
		}
	}
	return nil
}

// start gives each asset the same part of its residual variance, the greatest that seems to fit.
func (b *barrier) start(ctx context.Context, above []float64) bool {
	n := len(above)
	clear(above)
	if !b.try(ctx, above) {
		return false
	}
	factor := slices.Clone(b.factor)
	if !dense.Invert(ctx, b.factor, b.scratch, n, true) {
		return false
	}
	// The power method finds the greatest eigenvalue of the inverse, scaled to a unit diagonal.
	root, vector := make([]float64, n), make([]float64, n)
	for v := range above {
		above[v] = 1 / b.factor[v*n+v]
		root[v], vector[v] = math.Sqrt(above[v]), math.Cos(float64(v*v))
	}
	var greatest float64
	for step := 0; step < powerSteps && ctx.Err() == nil; step++ {
		floats.Mul(vector, root)
		dense.Solve(factor, vector)
		floats.Mul(vector, root)
		greatest = floats.Norm(vector, 2)
		floats.Scale(1/greatest, vector)
	}
	floats.Scale(1/greatest, above)
	return true
}

// try factors the matrix that some entries would leave, and reports whether it is positive definite.
func (b *barrier) try(ctx context.Context, above []float64) bool {
	n := len(above)
	copy(b.factor, b.rest)
	for v, entry := range above {
		b.factor[v*n+v] -= entry
	}
	return dense.Cholesky(ctx, b.factor, n, n)
}

func (b *barrier) set(above []float64) {
	for v := range b.core {
		b.core[v].above = above[v]
	}
}

// diagonal returns D for every asset of the model.
func (b *barrier) diagonal() []float64 {
	diagonal := make([]float64, b.size)
	for _, a := range b.assets {
		diagonal[a.asset] = (a.floor + a.above) * a.root * a.root
	}
	return diagonal
}

// A gain is what the bound gets from a change in an entry: slope·reach·log(1 + change/reach).
type gain struct{ slope, reach float64 }

// improve takes some Newton steps. Room is how far the bound is from the cutoff.
func (b *barrier) improve(ctx context.Context, gains []gain, room float64) {
	n := len(b.core)
	// Each gain is weight·log(above − base).
	weights, base := make([]float64, n), make([]float64, n)
	above, step, trial := make([]float64, n), make([]float64, n), make([]float64, n)
	var total float64
	for v, a := range b.core {
		w, unit := gains[a.asset], a.root*a.root
		reach := min(w.reach/unit, a.above)
		weights[v], base[v], above[v] = w.slope*unit*reach, a.above-reach, a.above
		total += w.slope * unit * a.above
	}
	least := barrierShare * min(total, max(room, total*leastRoom)) / float64(n)
	if !(least > 0) || n > mostTunable {
		return
	}
	floats.AddConst(leastWorth*least, weights)
	for range newtonSteps {
		logDet, hessian := b.logDet(), b.factor
		if !dense.Invert(ctx, hessian, b.scratch, n, false) {
			break
		}
		// The barrier falls a few times in each step, from the weight that best explains the present point.
		var pull float64
		for v := range n {
			pull += hessian[v*n+v] * (above[v] - base[v])
		}
		present := max(least, floats.Sum(weights)/pull)
		weight := max(least, present/descent)
		for v := range n {
			slope, inverse := weights[v]/(above[v]-base[v])/present, hessian[v*n+v]*weight/present
			floats.Mul(hessian[v*n:][:v+1], hessian[v*n:][:v+1])
			// Where an entry should fall, the larger of the two curvatures keeps it above its base.
			step[v] = slope - inverse
			hessian[v*n+v] += max(slope, inverse) / (above[v] - base[v])
		}
		moved := false
		if dense.Cholesky(ctx, hessian, n, n) {
			dense.Solve(hessian, step)
			for length := 1.0; !moved && length > 1.0/64 && ctx.Err() == nil; length /= 2 {
				var gained float64
				for v := range trial {
					trial[v] = max(above[v]+length*step[v], base[v]+(above[v]-base[v])/8)
					gained += weights[v] * math.Log((trial[v]-base[v])/(above[v]-base[v]))
				}
				moved = b.try(ctx, trial) && gained+weight*(b.logDet()-logDet) > 0
			}
		}
		if !moved {
			b.try(ctx, above)
			break
		}
		copy(above, trial)
	}
	b.set(above)
}

// logDet returns the logarithm of the determinant of the matrix that was last tried.
func (b *barrier) logDet() (sum float64) {
	for v := range b.core {
		sum += 2 * math.Log(b.factor[v*len(b.core)+v])
	}
	return sum
}
