package qp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// feasibility is the violation that is overlooked, for a row whose largest coefficient is 1.
	// It is well below one unit of money in ten billion, and well above rounding.
	feasibility = 5e-13
	// optimality is the wrong-signed multiplier that is overlooked, relative to the gradient.
	optimality = 1e-11
	// staleAfter updates for each free column, the basis is built again from the data.
	staleAfter = 24
)

// A Status is the outcome of a solve.
type Status int

const (
	// Solved means that X is a solution, to within the tolerances.
	Solved Status = iota
	// Empty means that a Certificate shows the set to be empty.
	Empty
	// Doubtful means that the steps failed or the context ended. X means nothing.
	// The Certificate still holds, but may be weak.
	Doubtful
)

// Minimize minimises f, and stops early if the minimum is above the limit.
func (s *Solver) Minimize(ctx context.Context) Certificate {
	return s.solve(ctx, nil)
}

// Maximize maximises objectiveᵀx.
func (s *Solver) Maximize(ctx context.Context, objective []float64) Certificate {
	if objective == nil { // The program has no columns.
		objective = []float64{}
	}
	certificate := s.solve(ctx, objective)
	if !certificate.Linear && certificate.Status != Empty {
		certificate.Status, certificate.Bound = Doubtful, math.Inf(1)
	}
	return certificate
}

// solve tries from the last solution and then, if that fails, from nothing.
func (s *Solver) solve(ctx context.Context, objective []float64) Certificate {
	s.prepare()
	if s.updates > staleAfter*(len(s.basis.free)+8) {
		s.refactor()
	}
	certificate := s.attempt(ctx, objective)
	if certificate.Status == Doubtful && ctx.Err() == nil {
		s.reset()
		certificate = s.attempt(ctx, objective)
	}
	if math.IsNaN(certificate.Slack) || math.IsInf(certificate.Slack, 0) {
		s.reset()
		certificate.Status, certificate.Slack, certificate.Bound = Doubtful, math.Inf(1), math.Inf(1)
	}
	return certificate
}

// attempt regains feasibility by dual steps and then, where they could not also keep
// optimality, regains that by primal steps.
func (s *Solver) attempt(ctx context.Context, objective []float64) Certificate {
	shifted := objective != nil
	if !s.settled {
		s.returnToWorkingSet(objective == nil)
	}
	if !s.settled || shifted || len(s.basis.free) == 0 {
		shifted = s.shiftMultipliers() || shifted
	}
	s.settled = false
	if !s.dual(ctx, shifted) {
		return s.certify(nil, 1, false)
	}
	weight, solved := 1.0, true
	if shifted {
		objective, weight, solved = s.primal(ctx, objective)
	}
	return s.certify(objective, weight, solved)
}

// returnToWorkingSet moves x onto the constraints of the working set, whose bounds may
// have changed. If minimise is set it moves to their minimum, and finds the multipliers.
func (s *Solver) returnToWorkingSet(minimise bool) {
	b, along := &s.basis, s.scratch.along
	k, m := len(b.free), len(b.active)
	for j, side := range s.side {
		if side == atLower && s.x[j] != s.lower[j] {
			s.x[j], s.fresh = s.lower[j], false
		} else if side == atUpper && s.x[j] != s.upper[j] {
			s.x[j], s.fresh = s.upper[j], false
		}
	}
	for at, i := range b.active {
		along[at] = s.rows[i].bound() - floats.Dot(s.rows[i].coefficients, s.x)
	}
	if !minimise {
		s.move(1, b.combine(s.scratch.step, along, 0, m))
		return
	}
	s.evaluate()
	b.dots(along, b.gather(s.scratch.normal, s.gradient), m, k)
	floats.Scale(-1, along[m:k])
	s.move(1, b.combine(s.scratch.step, along, 0, k))
	s.evaluate()
	s.findMultipliers(nil, 1)
}

// move adds length·step to the free columns.
func (s *Solver) move(length float64, step []float64) {
	for i, j := range s.basis.free {
		s.x[j] += length * step[i]
	}
	s.fresh = false
}

// evaluate computes f and its gradient at x from the data.
func (s *Solver) evaluate() {
	if s.fresh {
		return
	}
	copy(s.gradient, s.linear)
	for j, x := range s.x {
		s.hessian.addTimes(s.gradient, x, j)
	}
	s.value = s.constant + (floats.Dot(s.gradient, s.x)+floats.Dot(s.linear, s.x))/2
	s.fresh = true
}

// findMultipliers writes weight·gradient − objective in terms of the working set.
func (s *Solver) findMultipliers(objective []float64, weight float64) {
	b := &s.basis
	s.weight = weight
	s.lagrangian(objective, weight)
	free := b.gather(s.scratch.normal, s.multiplier)
	for at, i := range b.active {
		r := &s.rows[i]
		r.multiplier = floats.Dot(b.vector(at), free)
		floats.AddScaled(s.multiplier, -r.multiplier, r.coefficients)
	}
}

func (s *Solver) lagrangian(objective []float64, weight float64) {
	floats.ScaleTo(s.multiplier, weight, s.gradient)
	if objective != nil {
		floats.Sub(s.multiplier, objective)
	}
}

// mostSteps is far more than a solve takes unless rounding makes it cycle.
func (s *Solver) mostSteps() int {
	return 100 + 10*(s.n+len(s.rows))
}

// scale is the size of f: that of its limit, or of H.
func (s *Solver) scale() float64 {
	if size := max(math.Abs(s.limit), s.hessian.largestRoot*s.hessian.largestRoot); size > 0 {
		return size
	}
	return 1
}
