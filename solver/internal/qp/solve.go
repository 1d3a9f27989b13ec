package qp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Status is the outcome of a solve.
type Status int

const (
	// Solved means that X is a solution, to within the tolerances. If the limit cannot be
	// met, it is the minimum of f.
	Solved Status = iota
	// Exceeded means that the multipliers seem to show the set to be empty. X may be outside it.
	Exceeded
	// Doubtful means that the steps failed or the context ended.
	Doubtful
)

// A Result goes with the solver's X and multipliers y. At a solution, X minimises
// Weight·f − yᵀAx, less the objective if Linear is set, over the columns' ranges.
// All of these are finite whatever the Status.
type Result struct {
	Status Status
	Weight float64
	Linear bool
}

// Minimize minimises f, and stops early if the minimum is above the limit.
func (s *Solver) Minimize(ctx context.Context, terms Terms) Result {
	return s.solve(ctx, terms, nil, nil)
}

// Maximize maximises objectiveᵀx.
func (s *Solver) Maximize(ctx context.Context, terms Terms, objective []float64) Result {
	if objective == nil { // The program has no columns.
		objective = []float64{}
	}
	return s.solve(ctx, terms, objective, nil)
}

// MaximizeRow maximises a row.
func (s *Solver) MaximizeRow(ctx context.Context, terms Terms, i int) Result {
	if i >= s.piecewise {
		return s.Maximize(ctx, terms, s.rows[i].coefficients)
	}
	return s.solve(ctx, terms, s.rows[i].coefficients, s.rows[i].jumps)
}

// solve tries from the last solution and then, if that fails, from nothing.
func (s *Solver) solve(ctx context.Context, terms Terms, objective, objectiveJumps []float64) Result {
	s.prepare(terms)
	s.scratch.objective, s.scratch.objectiveJumps = objective, objectiveJumps
	if s.restart {
		s.restart = false
		s.reset(nil)
	} else if s.updates > staleAfter*(len(s.basis.free)+8) {
		s.refactor(ctx)
	}
	result := s.attempt(ctx)
	if result.Status == Doubtful && ctx.Err() == nil {
		s.reset(nil)
		result = s.attempt(ctx)
	}
	if sum := s.value + result.Weight + floats.Sum(s.multiplier); math.IsNaN(sum) || math.IsInf(sum, 0) {
		s.reset(nil)
		s.evaluate()
		result = Result{Status: Doubtful, Weight: 1}
	}
	s.scratch.terms, s.scratch.objective, s.scratch.objectiveJumps = nil, nil, nil
	return result
}

// attempt regains feasibility by dual steps and then, where they could not also keep
// optimality, regains that by primal steps.
func (s *Solver) attempt(ctx context.Context) Result {
	// This is far more than a solve takes unless rounding makes it cycle.
	s.scratch.steps = 400 + 40*(s.n+len(s.rows))
	for i := range s.rows {
		if r := &s.rows[i]; r.side == loose {
			r.multiplier = 0 // The last solve may have stopped while enforcing it.
		}
	}
	linear := s.scratch.objective != nil
	s.fitStale(ctx)
	if !s.stationary {
		s.returnToWorkingSet(ctx, !linear)
	}
	if ctx.Err() != nil {
		return s.conclude(Result{Status: Doubtful, Weight: 1})
	}
	shifted := s.shiftMultipliers() || linear
	if status := s.dual(ctx, &shifted); status != Solved {
		return s.conclude(Result{Status: status, Weight: 1})
	}
	if shifted {
		return s.conclude(s.primal(ctx))
	}
	return s.conclude(Result{Weight: 1})
}

// mayStep reports whether the solve may take another step. Every loop whose steps update the basis asks,
// since thousands of them on thousands of free columns would take a minute.
func (s *Solver) mayStep(ctx context.Context) bool { return s.scratch.steps > 0 && ctx.Err() == nil }

// returnToWorkingSet moves x onto the rows of the working set, whose bounds may have
// changed. If minimise is set it moves to their minimum, and finds the multipliers.
// A column that meets a knot on the way is fixed there.
func (s *Solver) returnToWorkingSet(ctx context.Context, minimise bool) {
	b, along := &s.basis, s.scratch.along
	for ; s.mayStep(ctx); s.scratch.steps-- {
		k, m := len(b.free), len(b.active)
		for at, i := range b.active {
			along[at] = s.rows[i].bound() - s.rows[i].value(s.x)
		}
		if minimise && k > m {
			s.evaluate()
			b.dots(along, b.gather(s.scratch.normal, s.scratch.gradient), m, k)
			floats.Scale(-1, along[m:k])
		} else {
			k = m
		}
		b.combine(s.scratch.step, along, 0, k)
		length, blocker, side := s.knotRatioTest(1, -1)
		s.move(length, s.scratch.step)
		if blocker < 0 {
			break
		}
		if s.project(blocker, side) > 0 {
			s.add(blocker, side)
		} else if m > 0 {
			// The rows alone decide that column, so the one that moves it most must give way.
			for at := range m {
				along[at] = math.Abs(along[at]) * s.rows[b.active[at]].largest
			}
			s.drop(s.n + b.active[floats.MaxIdx(along[:m])])
		}
	}
	if minimise {
		s.evaluate()
		s.findMultipliers(false, 1)
	}
}

// move adds length·step to the free columns.
func (s *Solver) move(length float64, step []float64) {
	if length == 0 {
		return
	}
	for i, j := range s.basis.free {
		s.x[j] += length * step[i]
	}
	s.scratch.fresh = false
}

// evaluate computes f and its gradient at x from the data.
func (s *Solver) evaluate() {
	w := &s.scratch
	if w.fresh {
		return
	}
	s.hessian.Times(w.product, s.x)
	x, n := s.x, len(s.x)
	product, gradient, ridge, curvature, slope := w.product[:n], w.gradient[:n], s.hessian.ridge[:n], s.curvature[:n], s.slope[:n]
	var twice, steepest float64
	for j := range x {
		gradient[j] = product[j] + (ridge[j]+curvature[j])*x[j] + slope[j]
		twice += (gradient[j] + slope[j]) * x[j]
		if size := math.Abs(gradient[j]); size > steepest {
			steepest = size
		}
	}
	s.value, s.steepest, w.fresh = s.constant+floats.Sum(s.constants)+twice/2, steepest, true
}

// findMultipliers writes weight·gradient, less the objective if linear is set, in terms of the working set.
func (s *Solver) findMultipliers(linear bool, weight float64) {
	b := &s.basis
	free := b.gather(s.scratch.normal, s.scratch.gradient)
	for i, j := range b.free {
		free[i] *= weight
		if linear {
			free[i] -= s.scratch.objective[j]
		}
	}
	for at, i := range b.active {
		s.rows[i].multiplier = floats.Dot(b.vector(at), free)
	}
	s.price(linear, weight)
}

// price sets the columns' multipliers and kinks from the rows' multipliers.
func (s *Solver) price(linear bool, weight float64) {
	s.weight = weight
	floats.ScaleTo(s.multiplier, weight, s.scratch.gradient)
	if linear {
		floats.Sub(s.multiplier, s.scratch.objective)
	}
	if s.knotted {
		floats.ScaleTo(s.kink, max(weight, math.SmallestNonzeroFloat32), s.jump)
		if linear && s.scratch.objectiveJumps != nil {
			floats.Sub(s.kink, s.scratch.objectiveJumps)
		}
	}
	for i := range s.rows {
		if r := &s.rows[i]; r.multiplier != 0 {
			floats.AddScaled(s.multiplier, -r.multiplier, r.coefficients)
			if s.knotted && i < s.piecewise {
				floats.AddScaled(s.kink, -r.multiplier, r.jumps)
			}
		}
	}
}

// conclude measures, from the data, how well the multipliers fit the point.
func (s *Solver) conclude(result Result) Result {
	s.evaluate()
	s.price(result.Linear, result.Weight)
	var mass, reach float64
	for j, x := range s.x {
		mass += s.upper[j] - s.lower[j] + math.Abs(x)
		reach += math.Abs(x) * s.hessian.root[j]
	}
	scale := result.Weight * (s.steepest + reach*s.hessian.largestRoot)
	if result.Linear {
		scale += largest(s.scratch.objective)
	}
	for _, i := range s.basis.active {
		scale += math.Abs(s.rows[i].multiplier) * s.rows[i].largest
	}
	s.mass, s.stationary = min(mass, 1), false
	switch residual := largest(s.basis.gather(s.scratch.normal, s.multiplier)); {
	case result.Status != Solved:
	case !(residual <= ruin*scale+noGradient*s.scale()*result.Weight):
		result.Status = Doubtful
	case residual > drift*scale+noGradient*s.scale()*result.Weight:
		s.updates = math.MaxInt32
	default:
		s.stationary = !result.Linear
	}
	return result
}

// scale is the size of f: that of its limit, or of H.
func (s *Solver) scale() float64 {
	if size := max(math.Abs(s.limit), s.hessian.largestRoot*s.hessian.largestRoot); size > 0 {
		return size
	}
	return 1
}
