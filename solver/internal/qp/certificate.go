package qp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// epsilon is twice the greatest relative error of one operation.
	epsilon = 0x1p-52
	// spareTerms covers the few operations on each number outside the long sums, and the
	// error in the data themselves.
	spareTerms = 24
	// drift is the residual on a free column, relative to the multipliers, at which a
	// solution is refined before it is used again; at ruin it is given up.
	drift = 1e-10
	ruin  = 1e-5
)

// A Certificate is a linear inequality that every point of the set obeys. For any point x̂,
// weight θ ≥ 0 and row multipliers y, convexity gives
//
//	θ·limit ≥ θ·(f(x̂) + gᵀ(x − x̂)) + yᵀ(b − Ax),   g = ∇f(x̂),
//
// where b has the lower bound of each row with y > 0 and the upper bound of the others.
// It needs neither x̂ nor y to be right; they only decide how strong it is.
//
// With Reduced = θg − Aᵀy − objective, let each column sit at its lower bound if its
// entry is positive and at its upper bound if not, and let d be a point's distances from
// there. Then objectiveᵀx + Σ|Reduced|·d ≤ Slack. With no objective, Slack < 0 shows
// the set to be empty.
type Certificate struct {
	Status Status
	// Reduced belongs to the solver, and holds until the next solve.
	Reduced []float64
	Slack   float64
	// Weight is θ.
	Weight float64
	// Linear reports whether the inequality has the objective of Maximize in it.
	Linear bool
	// Bound is at least the greatest value of what was asked for: objectiveᵀx after
	// Maximize, and −f after Minimize.
	Bound float64
}

// Multiplier returns y for a row.
func (s *Solver) Multiplier(i int) float64 { return s.rows[i].multiplier }

// certify builds the Certificate of the present x and row multipliers from the data alone.
func (s *Solver) certify(objective []float64, weight float64, solved bool) Certificate {
	s.evaluate()
	s.lagrangian(objective, weight)
	slack := weight * (s.limit - s.value + floats.Dot(s.gradient, s.x))

	// size bounds the terms of every sum, at x̂ and at any point of the set.
	mass, deviation := s.extent()
	size := weight * (math.Abs(s.limit) + math.Abs(s.constant) + 3*deviation*deviation)
	rate := largest(objective) + weight*largest(s.linear)
	for i := range s.rows {
		r := &s.rows[i]
		if r.multiplier == 0 {
			continue
		}
		bound := r.upper
		if r.multiplier > 0 {
			bound = r.lower
		}
		if math.IsInf(bound, 0) {
			r.multiplier = 0
			continue
		}
		floats.AddScaled(s.multiplier, -r.multiplier, r.coefficients)
		slack -= r.multiplier * bound
		size += math.Abs(r.multiplier) * (math.Abs(bound) + r.size)
		rate += math.Abs(r.multiplier) * r.largest
	}
	for j, reduced := range s.multiplier {
		least := reduced * s.lower[j]
		if reduced < 0 {
			least = reduced * s.upper[j]
		}
		slack -= least
		size += math.Abs(least)
	}
	slack += epsilon * float64(s.n+len(s.rows)+s.rounding.Terms+spareTerms) * (size + rate*mass)

	c := Certificate{Status: Solved, Reduced: s.multiplier, Slack: slack, Weight: weight, Linear: objective != nil, Bound: slack}
	if !c.Linear {
		c.Bound = slack - s.limit
	}
	residual := largest(s.basis.gather(s.scratch.normal, s.multiplier))
	scale := rate + weight*deviation*s.hessian.largestRoot
	switch {
	case !c.Linear && slack < 0:
		c.Status = Empty
	case !solved || !(residual <= ruin*scale):
		c.Status = Doubtful
	case residual > drift*scale:
		s.updates = math.MaxInt32
	default:
		s.settled = !c.Linear
	}
	s.weight, s.mass = weight, mass
	return c
}

// extent returns bounds on Σ|x| at any point of the set, and on Σ|x|·√diag(H) there and at x̂.
func (s *Solver) extent() (mass, deviation float64) {
	var here float64
	for j, root := range s.hessian.root {
		reach := s.upper[j]
		if -s.lower[j] > reach {
			reach = -s.lower[j]
		}
		mass += reach
		deviation += reach * root
		here += math.Abs(s.x[j]) * root
	}
	return min(mass, 1), max(here, min(deviation, s.hessian.largestRoot)) + s.rounding.Deviation
}

// largest returns the greatest magnitude in v.
func largest(v []float64) (size float64) {
	for _, entry := range v {
		if entry = math.Abs(entry); entry > size {
			size = entry
		}
	}
	return size
}
