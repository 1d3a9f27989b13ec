package qp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// overshoot is how far past the limit, relative to H, a dual step aims in order to
	// prove a set empty. It must exceed the margin of a Certificate.
	overshoot = 1e-9
	// farAway, relative to H, stands in for the limit while the multipliers are shifted.
	// Only a set with no point at all takes the dual objective there.
	farAway = 1e9
	// leastMass keeps a row's tolerance, which shrinks with the box, above the noise from other rows.
	leastMass = 1e-3
)

// shiftMultipliers gives every multiplier its proper sign, which amounts to changing c
// for the time being, and reports whether that was needed. With nothing free, the columns
// also get a cost of their own, or the first step would release them all at once.
func (s *Solver) shiftMultipliers() (shifted bool) {
	if s.weight > 1/farAway && s.weight != 1 {
		// The dual steps take f to have the weight 1.
		floats.Scale(1/s.weight, s.multiplier)
		for i := range s.rows {
			s.rows[i].multiplier /= s.weight
		}
	}
	tolerance := optimality * largest(s.gradient)
	cold := len(s.basis.free) == 0
	for j, side := range s.side {
		switch {
		case side == loose || s.lower[j] == s.upper[j]:
		case cold:
			s.multiplier[j], shifted = side*s.hessian.root[j]*s.hessian.root[j], true
		case side*s.multiplier[j] < -tolerance:
			s.multiplier[j], shifted = -s.multiplier[j], true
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
// Each step raises the dual objective, a lower bound on f. It returns false, leaving the
// multipliers for a Certificate, when that bound passes the limit or the steps fail.
func (s *Solver) dual(ctx context.Context, shifted bool) bool {
	room := s.limit - s.value + overshoot*s.scale()
	if shifted {
		room = farAway * s.scale()
	}
	for range s.mostSteps() {
		constraint, side, violation := s.mostViolated()
		if violation == 0 {
			return true
		}
		if ctx.Err() != nil || !s.enforce(constraint, side, violation, &room) {
			return false
		}
	}
	return false
}

// mostViolated returns a constraint, the side of it that x violates, and by how much.
func (s *Solver) mostViolated() (constraint int, side, violation float64) {
	var worst float64
	for _, j := range s.basis.free {
		if distance, at := outside(s.x[j], s.lower[j], s.upper[j]); distance > feasibility && distance*s.hessian.root[j] > worst {
			constraint, side, violation, worst = j, at, distance, distance*s.hessian.root[j]
		}
	}
	for i := range s.rows {
		r := &s.rows[i]
		if r.side != loose || math.IsInf(r.lower, -1) && math.IsInf(r.upper, 1) {
			continue
		}
		distance, at := outside(floats.Dot(r.coefficients, s.x), r.lower, r.upper)
		if distance > feasibility*(r.largest*max(s.mass, leastMass)+r.size) && distance > worst*r.norm {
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

// enforce raises the multiplier of a violated constraint until the constraint holds,
// dropping each other one whose multiplier reaches zero on the way. It returns false
// once the dual objective has risen by room.
func (s *Solver) enforce(constraint int, side, violation float64, room *float64) bool {
	var multiplier float64
	for *room > 0 {
		curvature := s.project(constraint, side)
		full := math.Inf(1)
		if curvature > 0 {
			full = violation / curvature
		}
		// A step t, up to the full one, gains at least violation·t/2.
		length, blocker := s.dualRatioTest(constraint, side, min(full, 2**room/violation))
		s.dualStep(length)
		multiplier += side * length
		*room -= length * (violation - curvature*length/2)
		violation -= curvature * length
		if constraint >= s.n {
			s.rows[constraint-s.n].multiplier = multiplier
		}
		switch {
		case blocker >= 0:
			s.drop(blocker)
		case length == full:
			s.add(constraint, side)
			if constraint < s.n {
				s.multiplier[constraint] = multiplier
				s.snap(constraint)
			}
			return true
		default:
			return false
		}
	}
	return false
}

// snap puts a column that has just joined the working set exactly on its bound.
func (s *Solver) snap(j int) {
	s.x[j] = s.lower[j]
	if s.side[j] == atUpper {
		s.x[j] = s.upper[j]
	}
}

// dualRatioTest leaves in scratch.wide the rates at which the columns' multipliers change.
// It returns the longest step, up to length, that changes no sign, and the constraint
// that ends it or -1.
func (s *Solver) dualRatioTest(constraint int, side, length float64) (float64, int) {
	b, rates, blocker := &s.basis, s.scratch.wide, -1
	clear(rates)
	for i, j := range b.free {
		s.hessian.addTimes(rates, s.scratch.step[i], j)
	}
	noise := 1.0
	if constraint >= s.n {
		floats.AddScaled(rates, -side, s.rows[constraint-s.n].coefficients)
		noise = s.rows[constraint-s.n].largest
	}
	noise *= optimality
	for at, i := range b.active {
		r := &s.rows[i]
		floats.AddScaled(rates, s.scratch.along[at], r.coefficients)
		fall := r.side * s.scratch.along[at]
		if fall*r.largest > noise && r.lower != r.upper && r.side*r.multiplier < length*fall {
			length, blocker = max(r.side*r.multiplier, 0)/fall, s.n+i
		}
	}
	for j, side := range s.side {
		fall := -side * rates[j]
		if fall > noise && side*s.multiplier[j] < length*fall && s.lower[j] != s.upper[j] {
			length, blocker = max(side*s.multiplier[j], 0)/fall, j
		}
	}
	return length, blocker
}

func (s *Solver) dualStep(length float64) {
	s.move(length, s.scratch.step)
	floats.AddScaled(s.multiplier, length, s.scratch.wide)
	for at, i := range s.basis.active {
		s.rows[i].multiplier -= length * s.scratch.along[at]
	}
}
