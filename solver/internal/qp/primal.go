package qp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// primal moves from a point that obeys the linear constraints to the optimum, through such
// points. It maximises the objective or, if there is none or f cannot get under its limit, minimises f.
func (s *Solver) primal(ctx context.Context) Result {
	dropped, droppedSide := -1, 0.0
	for ; s.mayStep(ctx); s.scratch.steps-- {
		s.evaluate()
		linear, weight := s.primalDirection()
		length, blocker, side := s.primalRatioTest()
		s.move(length, s.scratch.step)
		if blocker < 0 {
			s.evaluate()
			s.findMultipliers(linear, weight)
			dropped, droppedSide = s.dropWorst(linear, weight)
			if dropped < 0 {
				return Result{Solved, weight, linear}
			}
			for more := len(s.basis.free) / dropsPerStep; more > 0 && ctx.Err() == nil; more-- {
				if next, _ := s.dropWorst(linear, weight); next >= 0 {
					dropped = -1
				}
			}
			continue
		}
		if s.project(blocker, side) == 0 {
			break
		}
		s.add(blocker, side)
		if blocker == dropped && side == droppedSide && length == 0 {
			// Only rounding gave that multiplier the wrong sign.
			s.evaluate()
			linear, weight = s.primalDirection()
			s.findMultipliers(linear, weight)
			return Result{Solved, weight, linear}
		}
	}
	return Result{Status: Doubtful, Weight: 1}
}

// primalDirection leaves in scratch.step the way to the optimum over the working set.
// With a = Zᵀ·gradient and b = Zᵀ·objective, the step Z(τb − a) ends where f is
// f − |a|²/2 + τ²|b|²/2, so τ = 0 minimises f and one τ takes it to its limit.
func (s *Solver) primalDirection() (linear bool, weight float64) {
	b, objective := &s.basis, s.scratch.objective
	k, m := len(b.free), len(b.active)
	along, toward := s.scratch.along, s.scratch.other
	b.dots(along, b.gather(s.scratch.normal, s.scratch.gradient), m, k)
	floats.Scale(-1, along[m:k])
	room := s.limit - s.value + floats.Dot(along[m:k], along[m:k])/2
	if objective == nil || room < -feasibility*(math.Abs(s.limit)+math.Abs(s.constant)) {
		b.combine(s.scratch.step, along, m, k)
		return false, 1
	}
	b.dots(toward, b.gather(s.scratch.normal, objective), m, k)
	var norm float64
	for _, j := range b.free {
		norm = max(norm, math.Abs(objective[j])/s.hessian.root[j])
	}
	if slope := floats.Norm(toward[m:k], 2); slope > dependence*norm {
		weight = slope / math.Sqrt(2*max(room, leastRoom*s.scale()))
		floats.AddScaled(along[m:k], 1/weight, toward[m:k])
	} else if s.value <= s.limit {
		clear(along[m:k])
	}
	b.combine(s.scratch.step, along, m, k)
	return true, weight
}

// primalRatioTest returns the part of scratch.step that can be taken, and the constraint
// that ends it or -1.
func (s *Solver) primalRatioTest() (length float64, blocker int, side float64) {
	b := &s.basis
	step := s.scratch.step[:len(b.free)]
	length, blocker = 1, -1
	noise := max(optimality*largest(step), feasibility/100)
	consider := func(constraint int, value, rate, lower, upper, scale float64) {
		distance, at := value-lower, float64(atLower)
		if rate > 0 {
			distance, at = upper-value, atUpper
		}
		rate = math.Abs(rate)
		if rate > noise*scale && distance < length*rate {
			length, blocker, side = max(distance, 0)/rate, constraint, at
		}
	}
	for i, j := range b.free {
		consider(j, s.x[j], step[i], s.lower[j], s.upper[j], 1)
	}
	for i := range s.rows {
		if r := &s.rows[i]; r.side == loose && !r.unbounded() {
			rate := floats.Dot(b.gather(s.scratch.normal, r.coefficients), step)
			consider(s.n+i, r.value(s.x), rate, r.lower, r.upper, r.largest)
		}
	}
	return length, blocker, side
}

// dropWorst drops the constraint whose multiplier is farthest out of its range, and returns it, or
// -1, with the side that it was at.
func (s *Solver) dropWorst(linear bool, weight float64) (constraint int, side float64) {
	tolerance := optimality * weight * s.steepest
	if linear {
		tolerance += optimality * largest(s.scratch.objective)
	}
	constraint = -1
	var worst float64
	var beyond bool
	for j, at := range s.side {
		wrong, over := -at*s.multiplier[j], false
		if s.knotted && -wrong-s.kink[j] > wrong {
			wrong, over = -wrong-s.kink[j], true
		}
		if wrong > tolerance && wrong > worst*s.hessian.root[j] && s.lower[j] != s.upper[j] {
			constraint, side, worst, beyond = j, at, wrong/s.hessian.root[j], over
		}
	}
	for _, i := range s.basis.active {
		r := &s.rows[i]
		if wrong := -r.side * r.multiplier; wrong*r.largest > tolerance && wrong*r.norm > worst && r.lower != r.upper {
			constraint, side, worst, beyond = s.n+i, r.side, wrong*r.norm, false
		}
	}
	if beyond {
		s.cross(constraint)
		side = -side
	}
	if constraint >= 0 {
		s.drop(constraint)
	}
	return constraint, side
}
