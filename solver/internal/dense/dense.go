// Package dense factors symmetric matrices that are stored row by row, of which only the
// lower triangle is read.
//
// Unlike gonum's routines, these can be stopped by a context, can stop partway with a Schur
// complement, and start no goroutines for a matrix that is small enough for one worker of a search.
package dense

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// block rows are worked on together, so that each earlier row is fetched once for them all.
	block = 32
	// From large rows up, gonum's product on every core is faster, on panels of so many columns.
	large = 600
	panel = 64
)

// Cholesky factors the first columns of an n×n matrix in place, and leaves their Schur complement
// in the rest. It returns false if those columns are not positive definite or the context ends.
func Cholesky(ctx context.Context, a []float64, n, columns int) bool {
	if n >= large {
		return byPanels(ctx, a, n, columns)
	}
	for top := 0; top < n; top += block {
		if top > 0 && ctx.Err() != nil {
			return false
		}
		bottom := min(n, top+block)
		for j := range bottom {
			done := min(j, columns)
			earlier := a[j*n:][:done]
			if j >= top {
				a[j*n+j] -= floats.Dot(earlier, earlier)
				if j < columns {
					if !(a[j*n+j] > 0) {
						return false
					}
					a[j*n+j] = math.Sqrt(a[j*n+j])
				}
			}
			pivot := 1.0
			if j < columns {
				pivot = a[j*n+j]
			}
			for i := max(top, j+1); i < bottom; i++ {
				a[i*n+j] = (a[i*n+j] - floats.Dot(a[i*n:][:done], earlier)) / pivot
			}
		}
	}
	return true
}

func byPanels(ctx context.Context, a []float64, n, columns int) bool {
	part := func(row, column, rows, columns int) blas64.General {
		return blas64.General{Rows: rows, Cols: columns, Stride: n, Data: a[row*n+column:]}
	}
	var width int
	for left := 0; left < n; left += width {
		width = min(panel, n-left)
		if left < columns {
			width = min(width, columns-left)
		}
		if ctx.Err() != nil {
			return false
		}
		if done := min(left, columns); done > 0 {
			blas64.Gemm(blas.NoTrans, blas.Trans, -1, part(left, 0, n-left, done), part(left, 0, width, done), 1, part(left, left, n-left, width))
		}
		if left >= columns {
			continue
		}
		factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: width, Stride: n, Data: a[left*n+left:]})
		if !ok {
			return false
		}
		if rest := n - left - width; rest > 0 {
			blas64.Trsm(blas.Right, blas.Trans, 1, factor, part(left+width, left, rest, width))
		}
	}
	return true
}

// Solve replaces b by the solution of L·Lᵀ·x = b, where L is a whole Cholesky factor.
func Solve(factor, b []float64) {
	n := len(b)
	for i := range n {
		b[i] = (b[i] - floats.Dot(factor[i*n:][:i], b[:i])) / factor[i*n+i]
	}
	for i := n - 1; i >= 0; i-- {
		b[i] /= factor[i*n+i]
		floats.AddScaled(b[:i], -b[i], factor[i*n:][:i])
	}
}

// Invert writes the lower triangle of (L·Lᵀ)⁻¹ over a whole Cholesky factor L, or only the
// diagonal of it. Scratch has n² entries. It returns false if the context ends.
func Invert(ctx context.Context, factor, scratch []float64, n int, diagonalOnly bool) bool {
	// Row j of scratch is column j of L⁻¹.
	for left := 0; left < n && ctx.Err() == nil; left += block {
		for i := left; i < n; i++ {
			for j := left; j < min(left+block, i+1); j++ {
				sum := 1.0
				if j < i {
					sum = -floats.Dot(factor[i*n+j:i*n+i], scratch[j*n+j:j*n+i])
				}
				scratch[j*n+i] = sum / factor[i*n+i]
			}
		}
	}
	for i := 0; i < n && ctx.Err() == nil; i++ {
		first := 0
		if diagonalOnly {
			first = i
		}
		for j := first; j <= i; j++ {
			factor[i*n+j] = floats.Dot(scratch[i*n+i:(i+1)*n], scratch[j*n+i:(j+1)*n])
		}
	}
	return ctx.Err() == nil
}

// Zeros returns a vector of n zeros, reusing the memory of v.
func Zeros(v []float64, n int) []float64 {
	if cap(v) < n {
		return make([]float64, n)
	}
	clear(v[:n])
	return v[:n]
}
