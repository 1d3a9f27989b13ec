package model

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// ErrIndefinite is a matrix with a negative eigenvalue that rounding does not explain.
var ErrIndefinite = errors.New("the covariance is indefinite")

const (
	// Epsilon is the distance from 1 to the next float64.
	Epsilon = 0x1p-52
	// LeastRidge is the ridge of a singular matrix: enough for the continuous solver's
	// factors to keep half their digits.
	LeastRidge = 1e-8
	// safelyDefinite is the smallest scaled eigenvalue that needs no ridge.
	safelyDefinite = 1e-7
	// mostRidge is the most negative scaled eigenvalue that is put down to rounding. It
	// covers a singular matrix of 500 assets whose entries keep four digits.
	mostRidge = 1e-3
	// choleskyBlock columns are factored between two looks at the context.
	choleskyBlock = 64
)

// A Covariance is the covariance of the rates of return.
type Covariance struct {
	Size int
	// Entries is the symmetric part of the matrix, row by row, to within a few
	// units in the last place.
	Entries []float64
	// Scale is each asset's variance or the median variance, whichever is greater.
	Scale []float64
	// Entries + Ridge·diag(Scale) is positive definite, once Certify has succeeded.
	Ridge float64

	exact func(i, j int, coefficient *big.Int) (exponent int)
}

// NewCovariance takes the entries in floating point, and a function that gives each
// exactly, as coefficient·10^exponent.
func NewCovariance(size int, entries []float64, exact func(i, j int, coefficient *big.Int) (exponent int)) *Covariance {
	c := &Covariance{Size: size, Entries: entries, Scale: make([]float64, size), exact: exact}
	positive := []float64{}
	for i := range size {
		for j := range i {
			mean := (entries[i*size+j] + entries[j*size+i]) / 2
			entries[i*size+j], entries[j*size+i] = mean, mean
		}
		if variance := entries[i*size+i]; variance > 0 {
			positive = append(positive, variance)
		}
	}
	median := 1.0
	if slices.Sort(positive); len(positive) > 0 {
		median = positive[len(positive)/2]
	}
	for i := range size {
		c.Scale[i] = max(entries[i*size+i], median)
	}
	return c
}

// Row returns the covariances of one asset.
func (c *Covariance) Row(i int) []float64 {
	return c.Entries[i*c.Size : (i+1)*c.Size]
}

// Variance returns wᵀΩw in floating point.
func (c *Covariance) Variance(weights []float64) (variance float64) {
	for i, weight := range weights {
		if weight != 0 {
			variance += weight * floats.Dot(c.Row(i), weights)
		}
	}
	return variance
}

// Certify sets Ridge, or returns ErrIndefinite or the context's error.
func (c *Covariance) Certify(ctx context.Context) (err error) {
	all := make([]int, c.Size)
	for i := range all {
		all[i] = i
	}
	c.Ridge, err = c.RidgeOf(ctx, all)
	return err
}

// RidgeOf returns a small ridge for the covariance of some assets: zero if it is safely
// positive definite as it stands.
func (c *Covariance) RidgeOf(ctx context.Context, assets []int) (float64, error) {
	scratch := make([]float64, len(assets)*len(assets))
	for _, ridge := range []float64{-safelyDefinite, LeastRidge, 1e-6, 1e-5, 1e-4, mostRidge} {
		definite, err := c.Definite(ctx, assets, func(i int) float64 { return ridge * c.Scale[assets[i]] }, scratch)
		if definite || err != nil {
			return max(0, ridge), err
		}
	}
	return 0, ErrIndefinite
}

// Definite reports whether the covariance of n assets is surely positive definite once shift(i)
// is added to the variance of the i-th. The proof is a Cholesky factorisation that succeeds with
// more than its own rounding error, n²ε on a unit diagonal, taken off. Scratch has n² entries.
func (c *Covariance) Definite(ctx context.Context, assets []int, shift func(i int) float64, scratch []float64) (bool, error) {
	n := len(assets)
	root := make([]float64, n)
	for i, asset := range assets {
		root[i] = 1 / math.Sqrt(c.Scale[asset])
	}
	for i, asset := range assets {
		row := c.Row(asset)
		for j := range i + 1 {
			scratch[i*n+j] = row[assets[j]] * root[i] * root[j]
		}
		scratch[i*n+i] += shift(i)*root[i]*root[i] - float64((n+8)*(n+8))*Epsilon
	}
	return cholesky(ctx, scratch, n)
}

// cholesky factors the lower triangle of a in place, a block of columns at a time so that
// the context can stop it, and reports whether a is positive definite.
func cholesky(ctx context.Context, a []float64, n int) (bool, error) {
	part := func(row, column, rows, columns int) blas64.General {
		return blas64.General{Rows: rows, Cols: columns, Stride: n, Data: a[row*n+column:]}
	}
	for left := 0; left < n; left += choleskyBlock {
		width := min(choleskyBlock, n-left)
		if left > 0 {
			if ctx.Err() != nil {
				return false, ctx.Err()
			}
			blas64.Gemm(blas.NoTrans, blas.Trans, -1, part(left, 0, n-left, left), part(left, 0, width, left), 1, part(left, left, n-left, width))
		}
		factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: width, Stride: n, Data: a[left*n+left:]})
		if !ok {
			return false, nil
		}
		if rest := n - left - width; rest > 0 {
			blas64.Trsm(blas.Right, blas.Trans, 1, factor, part(left+width, left, rest, width))
		}
	}
	return true, nil
}

// quadratic returns Σ valueᵢ·covarianceᵢⱼ·valueⱼ exactly, on the numbers as they were given.
// It sums in integers, one sum for each power of ten, since fractions would cost a
// greatest common divisor for every term.
func (c *Covariance) quadratic(entries []Entry) *big.Rat {
	values := make([]*big.Rat, len(entries))
	for i, entry := range entries {
		values[i] = entry.Value
	}
	step := commonStep(values)
	counts := make([]*big.Int, len(entries))
	for i, value := range values {
		counts[i] = quo(value, step).Num()
	}
	sums := map[int]*big.Int{}
	var coefficient, pair, term big.Int
	for i, row := range entries {
		for j, column := range entries {
			exponent := c.exact(row.Asset, column.Asset, &coefficient)
			sum := sums[exponent]
			if sum == nil {
				sum = new(big.Int)
				sums[exponent] = sum
			}
			sum.Add(sum, term.Mul(pair.Mul(counts[i], counts[j]), &coefficient))
		}
	}
	total := new(big.Rat)
	for exponent, sum := range sums {
		total.Add(total, mul(new(big.Rat).SetInt(sum), PowerOfTen(exponent)))
	}
	return mul(total, mul(step, step))
}
