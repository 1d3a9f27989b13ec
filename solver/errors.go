package solver

import (
	"cmp"
	"errors"
	"fmt"
)

var (
	// ErrDisagree means that the two engines contradicted each other, so that one of them,
	// or 4ti2, is at fault.
	ErrDisagree = errors.New("the engines disagree")
	// ErrBadStart means that Settings.Start is not a portfolio that obeys the rules.
	ErrBadStart = errors.New("the search cannot start from this portfolio")
	// ErrInfeasible is returned by Relax when not even fractional shares obey the rules.
	ErrInfeasible = errors.New("no portfolio obeys the rules, even in fractional shares")
	// ErrNoBorder is returned by BorderRisk when no asset has a positive return.
	ErrNoBorder = errors.New("there is no border risk: no asset has a positive return, so cash is best at every risk")

	errNoGreatestRatio = topError("goal", "is sharpe, which has no greatest value in fractional shares: a portfolio with no risk beats the cash_rate")
	errNoRatio         = topError("goal", "is sharpe, but no portfolio returns more than the cash_rate, so none has a positive ratio")
)

// A ValueError is a value that a Problem may not have.
type ValueError struct {
	// Key is the value's key in a problem file, such as "price", "covariance" or "budget".
	Key string
	// Asset is the index of the asset concerned, or -1. For a cell of the covariance it is
	// the row, and Column the column; otherwise Column is -1. For the key "factor_covariance"
	// both are indices of factors.
	Asset, Column int
	// Message names the asset and the value, and says what is wrong.
	Message string
}

func (e *ValueError) Error() string { return e.Message }

// An IndefiniteError is a covariance, of the assets or of the factors, that gives some
// combination of them a negative variance, by more than rounding explains.
type IndefiniteError struct {
	// Eigenvalue is the smallest eigenvalue of the covariance.
	Eigenvalue float64
	title      string
}

func (e *IndefiniteError) Error() string {
	return fmt.Sprintf("the %s is not positive semidefinite: its smallest eigenvalue is %.4g", cmp.Or(e.title, "covariance"), e.Eigenvalue)
}
