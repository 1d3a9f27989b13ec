package qp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// shiftMultipliers gives every multiplier its proper sign, and every kink room for it, which amounts
// to changing the terms for the time being. It reports whether that was needed. From a cold start,
// with nothing free, the columns get a cost of their own, or the first step would release them all at once.
func (s *Solver) shiftMultipliers() (shifted bool) {
	if s.weight > 1/farAway && s.weight != 1 {
		// The dual steps take f to have the weight 1.
		floats.Scale(1/s.weight, s.multiplier)
		floats.Scale(1/s.weight, s.kink)
		for i := range s.rows {
			s.rows[i].multiplier /= s.weight
		}
	}
	tolerance := optimality * s.steepest
	cold := len(s.basis.free) == 0 && (s.cold || !s.knotted)
	s.cold = false
	for j, side := range s.side {
		if side == loose || s.lower[j] == s.upper[j] {
			continue
		}
		own := side * s.multiplier[j]
		switch {
		case cold:
			own, shifted = s.hessian.root[j]*s.hessian.root[j], true
		case own < -tolerance:
			own, shifted = -own, true
		}
		s.multiplier[j] = side * own
		if own > s.kink[j]+tolerance {
			s.kink[j], shifted = 2*own-s.kink[j], true
		}
	}
	for _, i := range s.basis.active {
		if r := &s.rows[i]; r.lower != r.upper && r.side*r.multiplier*r.largest < -tolerance {
			r.multiplier, shifted = -r.multiplier, true
		}
	}
	return shifted
}

// dual adds violated constraints until there are none, keeping the signs of the multipliers.
// Each step raises the dual objective, a lower bound on f unless the multipliers are shifted.
func (s *Solver) dual(ctx context.Context, shifted *bool) Status {
	room := s.limit - s.value + overshoot*s.scale()
	if *shifted || s.patient {
		room = farAway * s.scale()
	}
	for {
		constraint, side, violation := s.mostViolated()
		if violation == 0 {
			return Solved
		}
		if status := s.enforce(ctx, constraint, side, violation, &room, shifted); status != Solved {
			return status
		}
	}
}

// mostViolated returns a constraint, the side of it that x violates, and by how much.
func (s *Solver) mostViolated() (constraint int, side, violation float64) {
	var worst float64
	overlooked := feasibility * s.lenience()
	for _, j := range s.basis.free {
		if distance, at := outside(s.x[j], s.lower[j], s.upper[j]); distance > overlooked && distance*s.hessian.root[j] > worst {
			constraint, side, violation, worst = j, at, distance, distance*s.hessian.root[j]
		}
	}
	for i := range s.rows {
		r := &s.rows[i]
		if r.side != loose || r.unbounded() {
			continue
		}
		distance, at := outside(r.value(s.x), r.lower, r.upper)
		if distance > overlooked*(r.largest*max(s.mass, leastMass)+r.size) && distance > worst*r.norm {
			constraint, side, violation, worst = s.n+i, at, distance, distance/r.norm
		}
	}
	return constraint, side, violation
}

// outside returns how far a value is beyond the nearer bound, and which bound that is.
func outside(value, lower, upper float64) (distance, side float64) {
	if lower-value > value-upper {
		return lower - value, atLower
	}
	return value - upper, atUpper
}

// enforce raises the multiplier of a violated constraint until the constraint holds, or the
// dual objective has risen by room. On the way it drops each constraint whose multiplier reaches
// zero or its kink, and fixes each column that reaches a knot.
func (s *Solver) enforce(ctx context.Context, constraint int, side, violation float64, room *float64, shifted *bool) Status {
	var multiplier float64
	for ; *room > 0; s.scratch.steps-- {
		if !s.mayStep(ctx) {
			return Doubtful
		}
		curvature := s.project(constraint, side)
		full := math.Inf(1)
		if curvature > 0 {
			full = violation / curvature
		}
		// A step t, up to the full one, gains at least violation·t/2.
		length, knot, end := s.knotRatioTest(min(full, 2**room/violation), constraint)
		length, blocker, beyond := s.dualRatioTest(constraint, side, length)
		s.dualStep(length)
		multiplier += side * length
		*room -= length * (violation - curvature*length/2)
		violation -= curvature * length
		if constraint >= s.n {
			s.rows[constraint-s.n].multiplier = multiplier
		}
		switch {
		case blocker >= 0:
			if beyond {
				s.cross(blocker)
			}
			s.drop(blocker)
		case knot >= 0:
			if s.project(knot, end) == 0 {
				return Doubtful
			}
			s.add(knot, end)
			s.multiplier[knot] = 0
			if s.kink[knot] < 0 {
				s.kink[knot], *shifted = 0, *shifted || s.kink[knot] < -optimality*s.steepest
			}
		case length == full && curvature > 0:
			s.add(constraint, side)
			if constraint < s.n {
				s.multiplier[constraint] = multiplier
				if own := side * multiplier; own > s.kink[constraint] {
					s.kink[constraint], *shifted = own, true
				}
			}
			s.scratch.steps--
			return Solved
		default:
			return Exceeded
		}
	}
	return Exceeded
}

// dualRatioTest leaves in scratch.wide and scratch.kinks the rates at which the columns' multipliers
// and kinks change. It returns the longest step, up to length, that keeps every multiplier in its range;
// the constraint that ends it, or -1; and whether that is a column that reached its kink.
func (s *Solver) dualRatioTest(constraint int, side, length float64) (_ float64, blocker int, beyond bool) {
	b, rates, kinks := &s.basis, s.scratch.wide, s.scratch.kinks
	s.hessian.TimesSparse(rates, b.free, s.scratch.step)
	if s.knotted {
		clear(kinks)
	}
	lower := func(i int, rate float64) {
		floats.AddScaled(rates, rate, s.rows[i].coefficients)
		if s.knotted && i < s.piecewise {
			floats.AddScaled(kinks, rate, s.rows[i].jumps)
		}
	}
	noise := optimality
	blocker = -1
	if constraint >= s.n {
		lower(constraint-s.n, -side)
		noise *= s.rows[constraint-s.n].largest
	}
	for at, i := range b.active {
		r := &s.rows[i]
		lower(i, s.scratch.along[at])
		fall := r.side * s.scratch.along[at]
		if fall*r.largest > noise && r.lower != r.upper && r.side*r.multiplier < length*fall {
			length, blocker = max(r.side*r.multiplier, 0)/fall, s.n+i
		}
	}
	multiplier := s.multiplier[:len(s.side)]
	rates = rates[:len(s.side)]
	for j, side := range s.side {
		fall := -side * rates[j]
		if side*multiplier[j] < length*fall && fall > noise && s.lower[j] != s.upper[j] {
			length, blocker = max(side*multiplier[j], 0)/fall, j
		}
	}
	for j := 0; s.knotted && j < len(s.side); j++ {
		side := s.side[j]
		if left, fall := s.kink[j]-side*multiplier[j], side*rates[j]-kinks[j]; left < length*fall && fall > noise {
			length, blocker, beyond = max(left, 0)/fall, j, true
		}
	}
	return length, blocker, beyond
}

func (s *Solver) dualStep(length float64) {
	s.move(length, s.scratch.step)
	floats.AddScaled(s.multiplier, length, s.scratch.wide)
	if s.knotted && s.piecewise > 0 {
		floats.AddScaled(s.kink, length, s.scratch.kinks)
	}
	for at, i := range s.basis.active {
		s.rows[i].multiplier -= length * s.scratch.along[at]
	}
}
