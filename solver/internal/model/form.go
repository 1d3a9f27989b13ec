package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// Epsilon is the distance from 1 to the next float64.
const Epsilon = 0x1p-52

// A Form is the matrix Q of a risk: a covariance, or a factor model.
type Form struct {
	Size int
	// Matrix is the symmetric part of Q. An entry is off by at most a few more than Inexact times
	// Epsilon, relative to the product of its two Roots.
	Matrix  symmetric.Matrix
	Inexact int
	// Scale is each asset's own entry or the median of those, whichever is greater.
	Scale []float64
	// Factors is nil for a covariance.
	Factors *FactorModel
	// Plain holds for all the assets, once Certify has succeeded.
	Plain Diagonal

	// sizes is at least the diagonal of Q, and bounds the terms that were summed for it.
	sizes    []float64
	riskless []bool
	exact    Entries
}

// NewCovariance takes the entries of a covariance in floating point, which it keeps, and exactly.
func NewCovariance(size int, entries []float64, exact Entries) *Form {
	q := &symmetric.Dense{Size: size, Entries: entries}
	f := &Form{Size: size, Matrix: q, exact: exact}
	for i := range size {
		for j := range i {
			mean := (entries[i*size+j] + entries[j*size+i]) / 2
			entries[i*size+j], entries[j*size+i] = mean, mean
		}
	}
	for i := range size {
		f.sizes, f.riskless = append(f.sizes, q.At(i, i)), append(f.riskless, q.At(i, i) == 0 && floats.Norm(q.Row(i), math.Inf(1)) == 0)
	}
	f.setScale()
	return f
}

func (f *Form) setScale() {
	positive := slices.DeleteFunc(slices.Sorted(slices.Values(f.sizes)), func(variance float64) bool { return !(variance > 0) })
	median := 1.0
	if len(positive) > 0 {
		median = positive[len(positive)/2]
	}
	for _, variance := range f.sizes {
		f.Scale = append(f.Scale, max(variance, median))
	}
}

// At returns one entry.
func (f *Form) At(i, j int) float64 { return f.Matrix.At(i, j) }

// Entries returns the whole matrix, row by row. The caller must not change it.
func (f *Form) Entries() []float64 { return f.Matrix.Dense(everyOf(f.Size)).Entries }

// Riskless reports whether an asset's whole row is zero.
func (f *Form) Riskless(i int) bool { return f.riskless[i] }

// Times returns Q·x in floating point.
func (f *Form) Times(x []float64) []float64 {
	product := make([]float64, len(x))
	f.Matrix.Times(product, x)
	return product
}

// Value returns xᵀQx in floating point.
func (f *Form) Value(x []float64) float64 { return floats.Dot(x, f.Times(x)) }

// ValueSize returns a bound on the terms of Value, for an x with so many entries that are not zero.
func (f *Form) ValueSize(x []float64, entries int) float64 {
	deviation := f.Deviation(x)
	if f.Factors == nil || f.Factors.Covariance != nil {
		return deviation * deviation
	}
	// Every entry of the product shares the same sums, one for each factor, and so their errors.
	var specific, common float64
	q := f.Factors.Matrix
	for i, entry := range x {
		specific += q.Diagonal[i] * entry * entry
	}
	for _, loading := range q.Loadings {
		common = math.Hypot(common, floats.Dot(loading, x))
	}
	return specific + 4*deviation*(common+deviation*float64(entries)*Epsilon)
}

// Deviation returns Σ|xᵢ|·Root(i), whose square bounds the terms of xᵀQx.
func (f *Form) Deviation(x []float64) (deviation float64) {
	for i, entry := range x {
		if entry != 0 {
			deviation += math.Abs(entry) * f.Root(i)
		}
	}
	return deviation
}

// Root returns a number for each asset, such that no entry is much more than the product of two.
func (f *Form) Root(i int) float64 {
	size := f.sizes[i]
	if f.Plain.Entries != nil {
		size -= f.Plain.Entries[i]
	}
	return math.Sqrt(size)
}
