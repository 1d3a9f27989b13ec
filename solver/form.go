package solver

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
)

func formOf(covariance [][]Decimal) *model.Form {
	entries := make([]float64, 0, len(covariance)*len(covariance))
	for _, row := range covariance {
		for _, entry := range row {
			entries = append(entries, entry.approximate())
		}
	}
	return model.NewCovariance(len(covariance), entries, exactly(covariance))
}

func exactly(table [][]Decimal) model.Entries {
	return func(i, j int, coefficient *big.Int) (exponent int) {
		table[i][j].coefficient(coefficient)
		return table[i][j].exponent()
	}
}

func (p *Problem) factorModel() *model.Form {
	m := model.FactorModel{Count: len(p.Exposures[0]), Exposures: exactly(p.Exposures)}
	for factor := range m.Count {
		column := make([]float64, len(p.Assets))
		for i, row := range p.Exposures {
			column[i] = row[factor].approximate()
		}
		m.Columns = append(m.Columns, column)
	}
	for _, asset := range p.Assets {
		volatility := asset.SpecificVolatility.Rat()
		m.Variances = append(m.Variances, volatility.Mul(volatility, volatility))
	}
	if p.FactorCovariance != nil {
		m.Covariance = formOf(p.FactorCovariance)
	}
	return model.NewFactorModel(m)
}

// certify checks that a covariance is positive semidefinite, but for rounding. It returns an
// *IndefiniteError, or the context's error if that ends first.
func certify(ctx context.Context, covariance *model.Form) error {
	if covariance.Factors != nil { // Validate has checked the only part of it that could be indefinite.
		return covariance.Certify(ctx)
	}
	return certifyMatrix(ctx, covariance, "covariance")
}

// certifyMatrix is certify for a matrix that is written out, and that an error calls by a title.
func certifyMatrix(ctx context.Context, covariance *model.Form, title string) error {
	if err := covariance.Certify(ctx); !errors.Is(err, model.ErrIndefinite) {
		return err
	}
	var eigen mat.EigenSym
	matrix := mat.NewSymDense(covariance.Size, covariance.Entries())
	if found, err := abandonable(ctx, func() (bool, error) { return eigen.Factorize(matrix, false), nil }); !found || err != nil {
		return model.ErrIndefinite
	}
	return &IndefiniteError{Eigenvalue: slices.Min(eigen.Values(nil)), title: title}
}

// abandonable returns the outcome of a task, or else the context's error as soon as that ends. The task then runs
// on unseen. It is for gonum's factorisations, which take many seconds on thousands of assets and cannot be stopped.
func abandonable[T any](ctx context.Context, task func() (T, error)) (none T, _ error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer parallel.Recover(&err)
		value, err = task()
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
