package model

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/dense"
	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// ridgeToSpare is how many times the ridge of F is allowed for in Specific, so that a proof's checker,
// which finds a ridge of its own, accepts that diagonal.
const ridgeToSpare = 4

// A FactorModel is the matrix X·F·Xᵀ + S², where X has a column for each factor and S is diagonal.
type FactorModel struct {
	Count int
	// Exposures is X exactly, and Columns has each of its columns in floating point.
	Exposures Entries
	Columns   [][]float64
	// Covariance is F, or nil for the identity. Variances is the diagonal of S².
	Covariance *Form
	Variances  []*big.Rat

	// NewFactorModel sets the rest. Matrix is the Form's. Specific is a diagonal that leaves Q less it
	// positive semidefinite. It is S², less whatever makes up for a singular F.
	Matrix   *symmetric.Factored
	Specific []float64
	// variances is Variances over a common denominator.
	variances stepped
	// indefinite means that F is so, and then only the exact figures are true.
	indefinite bool
}

// NewDistance returns the form of Σxᵢ² + (Σx)², which is a model of one factor.
func NewDistance(size int) *Form {
	ones := func(_, _ int, coefficient *big.Int) int {
		coefficient.SetInt64(1)
		return 0
	}
	return NewFactorModel(FactorModel{
		Count: 1, Exposures: ones, Columns: [][]float64{slices.Repeat([]float64{1}, size)}, Variances: slices.Repeat([]*big.Rat{one}, size),
	})
}

// NewFactorModel returns the form of a factor model. It factors F, but never makes the whole matrix.
func NewFactorModel(m FactorModel) *Form {
	n := len(m.Variances)
	m.Matrix = &symmetric.Factored{Loadings: m.Columns, Positive: m.Count, Diagonal: make([]float64, n)}
	m.Specific, m.variances = make([]float64, n), inSteps(m.Variances)
	for i, variance := range m.Variances {
		m.Matrix.Diagonal[i], m.Specific[i] = Float(variance), floatBelow(variance)
	}
	if m.Covariance != nil {
		m.indefinite = m.Covariance.Certify(context.Background()) != nil || !m.rotate()
	}
	f := &Form{Size: n, Matrix: m.Matrix, Factors: &m}
	for i := range n {
		size, terms := m.sizeOf(i)
		f.sizes, f.riskless, f.Inexact = append(f.sizes, size), append(f.riskless, size == 0), max(f.Inexact, terms)
	}
	f.setScale()
	return f
}

func floatBelow(x *big.Rat) float64 {
	nearest, exact := x.Float64()
	if exact {
		return nearest
	}
	return math.Nextafter(nearest, 0)
}

// rotate makes the loadings X·C, where C·Cᵀ is F plus the ridge that it needs. It takes that ridge off
// again by loadings of the sign −1, and allows for those in Specific. It reports whether it could factor F.
func (m *FactorModel) rotate() bool {
	f, k, n := m.Covariance, m.Count, len(m.Variances)
	factor := slices.Clone(f.Entries())
	var relativeRidge float64
	for a, entry := range f.Plain.Entries {
		factor[a*k+a] -= entry
		if factor[a*k+a] == 0 {
			factor[a*k+a] = 1 // The factor has no risk, and gets no loading.
		} else if variance := f.At(a, a); variance > 0 {
			relativeRidge = max(relativeRidge, -entry/variance)
		}
	}
	if !dense.Cholesky(context.Background(), factor, k, k) {
		return false
	}
	m.Matrix.Loadings = nil
	for a := range k {
		loading := make([]float64, n)
		for b := a; b < k && f.Root(a) > 0; b++ {
			floats.AddScaled(loading, factor[b*k+a], m.Columns[b])
		}
		m.Matrix.Loadings = append(m.Matrix.Loadings, loading)
	}
	for a, entry := range f.Plain.Entries {
		if entry == 0 {
			continue
		}
		m.Matrix.Loadings = append(m.Matrix.Loadings, floats.ScaleTo(make([]float64, n), math.Sqrt(-entry), m.Columns[a]))
		// By diagonal dominance, column·columnᵀ is at most diag(|column|)·Σ|column|.
		ridge := ridgeToSpare * max(-entry, relativeRidge*f.At(a, a)) * floats.Norm(m.Columns[a], 1)
		for i, exposure := range m.Columns[a] {
			m.Specific[i] -= ridge * math.Abs(exposure)
		}
	}
	return true
}

// sizeOf returns an asset's entry of Form.sizes, and the roundings in its entries of Q relative to that.
func (m *FactorModel) sizeOf(i int) (size float64, roundings int) {
	size = m.Matrix.Diagonal[i]
	for _, loading := range m.Matrix.Loadings {
		size += loading[i] * loading[i]
	}
	roundings = len(m.Matrix.Loadings) - 1
	if m.Covariance == nil {
		return size, roundings
	}
	// Correlated factors may cancel, and the error of the rotation goes with their size before that.
	var gross float64
	for a, column := range m.Columns {
		gross += math.Abs(column[i]) * m.Covariance.Root(a)
	}
	size = max(size, gross*gross/float64(m.Count))
	if size > 0 {
		roundings += int(math.Ceil(float64(2*m.Count+4) * gross * gross / size))
	}
	return size, roundings
}

func everyOf(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
