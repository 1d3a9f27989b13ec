package lp

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/intfolio/intfolio/solver"
)

// These are relative to a diagonal of at most 1.
const (
	// leastPivot is above the rounding error of a factorisation, so a smaller pivot is zero.
	leastPivot = 1e-13
	// faithful is the distance from the covariance within which its factors need no second try.
	faithful = 1e-12
	// mostNoise is the largest eigenvalue that is dropped as rounding. It is far below
	// the tolerance of any solver that reads the file.
	mostNoise = 1e-8
)

// A factorisation gives a covariance as FᵀF.
type factorisation struct {
	// rows are those of F, as many as the rank. Each has one more zero than the last.
	rows [][]float64
	// distance is the largest error in an entry of FᵀF, relative to the variances.
	distance float64
}

// factorise computes a pivoted Cholesky factor. If rounding has left a singular covariance
// slightly indefinite, it factors the nearest semidefinite one.
func factorise(ctx context.Context, problem *solver.Problem) (factorisation, error) {
	scaled, scale := scaledCovariance(problem)
	rows := pivotedCholesky(scaled)
	distance := distanceOf(rows, scaled)
	if distance > faithful {
		// What is too indefinite to be rounding is for the solver to say.
		if _, err := solver.Relax(ctx, problem); err != nil && !errors.Is(err, solver.ErrInfeasible) {
			return factorisation{}, err
		}
		semidefinite, err := withoutNoise(scaled)
		if err != nil {
			return factorisation{}, err
		}
		rows = pivotedCholesky(semidefinite)
		distance = distanceOf(rows, scaled)
	}
	for _, row := range rows {
		for i := range row {
			row[i] *= scale[i]
		}
	}
	return factorisation{rows, distance}, nil
}

// scaledCovariance returns the matrix S with covarianceᵢⱼ = scaleᵢ·Sᵢⱼ·scaleⱼ. It is close to
// the correlation matrix, but does not magnify the rounding of a nearly riskless asset.
func scaledCovariance(problem *solver.Problem) (scaled *mat.SymDense, scale []float64) {
	covariance, median := problem.Covariance, medianVariance(problem)
	scaled, scale = mat.NewSymDense(len(covariance), nil), make([]float64, len(covariance))
	for i, row := range covariance {
		scale[i] = math.Sqrt(max(row[i].Float64(), median))
		for j := range i + 1 {
			scaled.SetSym(i, j, (row[j].Float64()+covariance[j][i].Float64())/2/scale[i]/scale[j])
		}
	}
	return scaled, scale
}

// medianVariance returns the median of the positive variances, or 1 if there are none.
func medianVariance(problem *solver.Problem) float64 {
	var variances []float64
	for i, row := range problem.Covariance {
		if row[i].Sign() > 0 {
			variances = append(variances, row[i].Float64())
		}
	}
	if len(variances) == 0 {
		return 1
	}
	slices.Sort(variances)
	return variances[len(variances)/2]
}

func pivotedCholesky(matrix *mat.SymDense) [][]float64 {
	n := matrix.SymmetricDim()
	work := mat.NewSymDense(n, nil)
	work.CopySym(matrix)
	pivots := make([]int, n)
	upper, rank, _ := lapack64.Pstrf(work.RawSymmetric(), pivots, leastPivot, make([]float64, 2*n))
	rows := make([][]float64, rank)
	for k := range rows {
		rows[k] = make([]float64, n)
		for j := k; j < n; j++ {
			rows[k][pivots[j]] = upper.Data[k*upper.Stride+j]
		}
	}
	return rows
}

// distanceOf returns the largest entry of |FᵀF − matrix|.
func distanceOf(rows [][]float64, matrix *mat.SymDense) float64 {
	n := matrix.SymmetricDim()
	difference := mat.NewSymDense(n, nil)
	difference.CopySym(matrix)
	if len(rows) > 0 {
		difference.SymRankK(difference, -1, mat.NewDense(len(rows), n, slices.Concat(rows...)).T())
	}
	return max(mat.Max(difference), -mat.Min(difference))
}

// withoutNoise sets the negative eigenvalues of a matrix to zero. Rounding scatters the
// zero eigenvalues evenly to both sides, so it does the same to positive ones as small.
func withoutNoise(matrix *mat.SymDense) (*mat.SymDense, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		return nil, errors.New("the eigenvalues of the covariance could not be computed")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	noise := min(2*math.Abs(values[0]), mostNoise)
	vectors.Apply(func(_, j int, entry float64) float64 {
		if values[j] <= noise {
			return 0
		}
		return entry * math.Sqrt(values[j])
	}, &vectors)
	var semidefinite mat.SymDense
	semidefinite.SymOuterK(1, &vectors)
	return &semidefinite, nil
}
