package relax

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
)

var (
	// ErrEmpty means that there is no solution.
	ErrEmpty = errors.New("no solution")
	// ErrNumerical means that the continuous solver could neither find a solution nor rule one out.
	ErrNumerical = errors.New("the continuous solver failed: the covariance or the rules are too ill-conditioned")
)

func failure(ctx context.Context, empty bool) error {
	switch {
	case empty:
		return ErrEmpty
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return ErrNumerical
}

// Fractional returns the weights of the optimum in shares that may be divided at will,
// under the rules that Model.Fractional keeps: the paper's u_c.
func Fractional(ctx context.Context, m *model.Model) ([]float64, error) {
	m = m.Fractional()
	r := New(m, m.Box(), m.Limits())
	optimum := r.ContinuousOptimum(ctx)
	if !optimum.Solved {
		return nil, failure(ctx, optimum.Empty)
	}
	if m.Covariance.Ridge > 0 {
		// The few assets that matter seldom need a ridge, which blurs the optimum.
		if few := New(m, r.Promising(optimum, spareAssets), m.Limits()); few.ContinuousOptimum(ctx).Solved {
			r = few
		}
	}
	weights := r.Point()
	for i := range weights {
		weights[i] *= m.Lots[i].Weight
	}
	return weights, nil
}

// BorderRisk returns the risk below which the continuous optimum leaves cash idle. While
// the budget does not bind, that optimum is a multiple of the w ≥ 0 that minimises wᵀΩw
// for a given return, and it spends the whole budget at the risk wᵀΩw / (Σw)².
// The error is ErrEmpty if no gain, a rate of return, is positive.
func BorderRisk(ctx context.Context, covariance *model.Covariance, gains []float64) (float64, error) {
	best := floats.Max(gains)
	if best <= 0 {
		return 0, ErrEmpty
	}
	ridge := floats.ScaleTo(make([]float64, len(gains)), covariance.Ridge, covariance.Scale)
	solver := qp.New(qp.NewHessian(covariance.Entries, ridge), 0, qp.Rounding{})
	solver.SetLimit(4 * floats.Max(covariance.Scale))
	for j := range gains {
		solver.SetBounds(j, 0, 1)
	}
	row := solver.AddRow(gains)
	// Any return will do that is small enough to leave every weight under its bound.
	for target := best / 2; target > best*model.Epsilon; target /= 16 {
		solver.SetRowBounds(row, target, math.Inf(1), 0)
		if solver.Minimize(ctx).Status != qp.Solved {
			break
		}
		if weights := solver.X(); floats.Max(weights) < 1 {
			total := floats.Sum(weights)
			return max(0, covariance.Variance(weights)) / (total * total), nil
		}
	}
	return 0, failure(ctx, false)
}
