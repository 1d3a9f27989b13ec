package diagonal_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/intfolio/intfolio/solver/internal/diagonal"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

func leastEigenvalue(t *testing.T, r *relax.Relaxation) float64 {
	t.Helper()
	rest := mat.NewSymDense(len(r.Columns), nil)
	for v, entry := range r.Diagonal {
		for other := range v {
			rest.SetSym(v, other, r.Q.At(v, other))
		}
		rest.SetSym(v, v, r.Q.At(v, v)-entry)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(rest, false) {
		t.Fatal("the eigenvalues were not found")
	}
	return slices.Min(eigen.Values(nil))
}

func TestATunedDiagonalIsValidAndOftenStronger(t *testing.T) {
	t.Parallel()
	var tuned, stronger int
	for c := range modeltest.Cases(t, 400) {
		plain := relax.New(t.Context(), c.Model, c.Model.Box(), c.Cutoff)
		before := plain.Converge(t.Context())
		r := diagonal.Tune(t.Context(), plain, before, 3)
		if r == nil {
			continue
		}
		if least := leastEigenvalue(t, r); least < -1e-15 {
			t.Errorf("seed %d: Q − D has the eigenvalue %v", c.Seed, least)
		}
		if r.Converge(t.Context()).Slack < before.Slack*(1-1e-6) {
			stronger++
		}
		tuned++
		possible := relax.Tighten(t.Context(), r, 3)
		if lots := c.Lost(r.Domain.Box(), !possible); lots != nil {
			t.Fatalf("seed %d: %v is cut off", c.Seed, lots)
		}
	}
	if tuned < 20 || stronger < tuned/3 {
		t.Errorf("%d diagonals were found, of which %d gave a stronger bound", tuned, stronger)
	}
}
