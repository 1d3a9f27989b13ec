package qp

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// randomProgram returns a program of the given rank, and a point that obeys its linear constraints.
func randomProgram(random *rand.Rand, n, rank int) (*Solver, []float64) {
	draw := func(count int, from func() float64) []float64 {
		v := make([]float64, count)
		for i := range v {
			v[i] = from()
		}
		return v
	}
	var square mat.Dense
	factors := mat.NewDense(n, rank, draw(n*rank, random.NormFloat64))
	square.Mul(factors, factors.T())
	s := New(NewHessian(square.RawMatrix().Data, draw(n, func() float64 { return 1e-8 })), 1, Rounding{})
	inside := draw(n, func() float64 { return random.Float64() / float64(2*n) })
	for j, x := range inside {
		s.SetBounds(j, x*float64(random.IntN(2))/2, 2*x)
	}
	for range 1 + random.IntN(5) {
		row := draw(n, random.NormFloat64)
		at := floats.Dot(row, inside)
		s.SetRowBounds(s.AddRow(row), at-0.01*float64(random.IntN(2)), at+[]float64{0, 0.01, math.Inf(1)}[random.IntN(3)], 0)
	}
	return s, inside
}

func (s *Solver) valueAt(x []float64) float64 {
	image := make([]float64, s.n)
	for j, entry := range x {
		s.hessian.addTimes(image, entry, j)
	}
	return floats.Dot(image, x) / 2
}

func (s *Solver) obeysRows(x []float64) bool {
	const tolerance = 1e-9
	for j := range x {
		if distance, _ := outside(x[j], s.lower[j], s.upper[j]); distance > tolerance {
			return false
		}
	}
	for _, r := range s.rows {
		if distance, _ := outside(floats.Dot(r.coefficients, x), r.lower, r.upper); distance > tolerance {
			return false
		}
	}
	return true
}

// A feasible point that meets a true bound is optimal. Each solve starts from the last, after a change.
func TestSolutionsMeetTheirBounds(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 1 + random.IntN(30)
		s, inside := randomProgram(random, n, 1+random.IntN(n+3))
		known := s.valueAt(inside)
		s.SetLimit(1.5 * known)
		for step := range 6 {
			c := s.Minimize(t.Context())
			if got := s.valueAt(s.x); c.Status != Solved || !s.obeysRows(s.x) || -c.Bound > known || math.Abs(got+c.Bound) > 1e-9 {
				t.Fatalf("seed %d, step %d: %+v at f = %v; a known point has %v", seed, step, c, got, known)
			}
			objective := s.hessian.Row(random.IntN(n))
			c = s.Maximize(t.Context(), objective)
			got := floats.Dot(objective, s.x)
			if c.Status != Solved || !s.obeysRows(s.x) || s.valueAt(s.x) > s.limit+1e-9 || c.Bound < floats.Dot(objective, inside) || math.Abs(got-c.Bound) > 1e-7 {
				t.Fatalf("seed %d, step %d: %+v at the objective %v", seed, step, c, got)
			}
			j := random.IntN(n)
			s.SetBounds(j, inside[j], max(inside[j], s.upper[j]*float64(step%2)))
		}
	}
}

func TestEmptyOnlyBelowTheMinimum(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 2))
		s, inside := randomProgram(random, 8, 10)
		s.SetLimit(2 * s.valueAt(inside))
		var fresh Solver
		fresh.CopyFrom(s)
		s.Minimize(t.Context())
		if s.value < 1e-6 {
			continue
		}
		for factor, want := range map[float64]Status{0.9999: Empty, 1.0001: Solved} {
			var trial Solver
			trial.CopyFrom(&fresh)
			trial.SetLimit(factor * s.value)
			if got := trial.Minimize(t.Context()).Status; got != want {
				t.Errorf("seed %d: at %v times the minimum the status is %d, want %d", seed, factor, got, want)
			}
		}
	}
}

// A ruined basis may cost a second attempt, but never the truth.
func TestRuinedFactorsProveNothingFalse(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		s, inside := randomProgram(random, 10, 12)
		known := s.valueAt(inside)
		s.SetLimit(known * 1.0001)
		s.Minimize(t.Context())
		for i := range s.basis.vectors {
			s.basis.vectors[i] *= []float64{-3, 0.5, 10, math.NaN()}[random.IntN(3+int(seed%2))]
		}
		s.SetBounds(0, inside[0], inside[0])
		if c := s.Minimize(t.Context()); c.Status == Empty || -c.Bound > known {
			t.Errorf("seed %d: %+v, though a point has f = %v", seed, c, known)
		}
	}
}
