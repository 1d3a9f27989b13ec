package dense

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func definite(n int) *mat.SymDense {
	random := rand.New(rand.NewPCG(uint64(n), 1))
	factors := mat.NewDense(n, 2*n+3, nil)
	factors.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, factors)
	square := mat.NewSymDense(n, nil)
	square.SymOuterK(1, factors)
	return square
}

func TestAgreesWithGonum(t *testing.T) {
	for _, n := range []int{1, 2, block, block + 1, 3*block - 5, large + 7} {
		a := mat.DenseCopyOf(definite(n))
		var inverse mat.Dense
		if err := inverse.Inverse(a); err != nil {
			t.Fatal(err)
		}
		same := func(what string, got, want float64) {
			if math.Abs(got-want) > 1e-9 {
				t.Fatalf("size %d: %s has %v for %v", n, what, got, want)
			}
		}
		factor, column := slices.Clone(a.RawMatrix().Data), make([]float64, n)
		if !Cholesky(t.Context(), factor, n, n) {
			t.Fatalf("size %d: not definite", n)
		}
		column[n-1] = 1
		Solve(factor, column)
		Invert(t.Context(), factor, make([]float64, n*n), n, false)
		for i := range n {
			same("the solution", column[i], inverse.At(i, n-1))
			for j := range i + 1 {
				same("the inverse", factor[i*n+j], inverse.At(i, j))
			}
		}

		// The Schur complement is the inverse of the inverse's last block.
		var schur mat.Dense
		first, part := n/2, a.RawMatrix().Data
		if err := schur.Inverse(inverse.Slice(first, n, first, n)); err != nil || !Cholesky(t.Context(), part, n, first) {
			t.Fatalf("size %d: %v", n, err)
		}
		for i := first; i < n; i++ {
			for j := first; j <= i; j++ {
				same("the complement", part[i*n+j], schur.At(i-first, j-first))
			}
		}
	}
}

func TestRefusesWhatIsNotDefinite(t *testing.T) {
	for _, a := range [][]float64{{1, 0, 2, 1}, {1, 0, 1, 1}, {math.NaN(), 0, 0, 1}} {
		if Cholesky(t.Context(), slices.Clone(a), 2, 2) {
			t.Errorf("%v was factored", a)
		}
	}
}

// A countdown is a context that ends after so many looks at it.
type countdown struct {
	context.Context
	looks int
}

func (c *countdown) Err() error {
	c.looks--
	if c.looks < 0 {
		return context.Canceled
	}
	return nil
}

// The entries that were written count the work.
func TestACancelledRoutineWritesOneMoreBlockAtMost(t *testing.T) {
	for _, n := range []int{10 * block, large} {
		a := mat.DenseCopyOf(definite(n)).RawMatrix().Data
		written := func(before, after []float64) (count int) {
			for i := range before {
				if before[i] != after[i] {
					count++
				}
			}
			return count
		}
		factor, scratch := slices.Clone(a), make([]float64, n*n)
		if Cholesky(&countdown{t.Context(), 1}, factor, n, n) || written(a, factor) > n*panel {
			t.Errorf("size %d: a cancelled factorisation wrote %d entries", n, written(a, factor))
		}
		factor = slices.Clone(a)
		Cholesky(t.Context(), factor, n, n)
		inverse := slices.Clone(factor)
		if Invert(&countdown{t.Context(), 1}, inverse, scratch, n, false) || written(factor, inverse)+written(make([]float64, n*n), scratch) > n*block {
			t.Errorf("size %d: a cancelled inversion went on", n)
		}
	}
}
