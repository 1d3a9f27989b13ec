package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/covariance"
	"github.com/intfolio/intfolio/solver/input/internal/reconcile"
)

// A draft is a problem while it is being made of a request and a statement. Its assets are the statement's entries, in their order.
type draft struct {
	*request
	*reconcile.Statement
	// matrix is the covariance or the exposures, and factorMatrix the covariance of the factors. Either may be nil.
	matrix, factorMatrix *covariance.Matrix
	// estimation is nil without a history to estimate from.
	estimation *estimate.Summary
	// bonds are the assets whose lots are only those of face value.
	bonds []string
}

// setAssets makes an asset of each entry. An allocation trades its bonds in whole lots of face value, unless they have lots of their own.
func (d *draft) setAssets() error {
	d.problem.NoReturns = d.estimation == nil && d.doesWithoutReturns()
	for _, e := range d.Entries {
		asset := solver.Asset{Name: e.Name, Sector: e.Sector, Held: e.Held, TargetWeight: e.Target, Terms: e.Terms}
		if d.estimation != nil {
			asset.Name = e.Past.Name
		}
		gain, err := d.gainOf(e)
		if err != nil {
			return err
		}
		asset.Price, err = e.Convert(*e.Price)
		if err == nil {
			asset.Return, err = e.Convert(gain)
		}
		if err != nil {
			return fmt.Errorf("%s: the price of %.50q in the account's currency: %w", e.Place("price"), e.Name, err)
		}
		if d.Allocate && e.Lot > 0 && asset.Terms.Lot == 0 {
			asset.Terms.Lot, d.bonds = e.Lot, append(d.bonds, asset.Name)
		}
		if e.IsImplied {
			d.Derive("prices that are not stated were taken as value over quantity, to 10 digits")
		}
		d.problem.Assets = append(d.problem.Assets, asset)
	}
	d.NoteOf(d.bonds, "The orders for %s are in lots of 1,000 of face value, or of 100 if what is held is not in thousands; a column lot changes that.")
	return nil
}

// gainOf returns what one share is expected to gain, in the currency of its price.
func (d *draft) gainOf(e *assets.Entry) (none solver.Decimal, err error) {
	switch {
	case d.problem.NoReturns:
		return none, nil
	case e.Return != nil:
		return *e.Return, nil
	case e.Rate == nil && d.estimation != nil:
		return e.Estimate, nil
	case e.Rate == nil:
		return none, e.Missing("return")
	}
	gain, isRounded, err := cell.Product(*e.Rate, *e.Price)
	if err != nil {
		return none, fmt.Errorf("%s: %s times its price: %w", e.Place("return_rate"), e.Describe("return_rate"), err)
	} else if isRounded {
		d.Derive("the products of the prices and rates of return were rounded to 34 digits")
	}
	return gain, nil
}

// doesWithoutReturns reports whether some asset has no return, and the problem can then do without them all.
func (d *draft) doesWithoutReturns() bool {
	at := slices.IndexFunc(d.Entries, func(e *assets.Entry) bool { return !e.HasReturn() })
	goal, measure := d.problem.Aim()
	switch hasAny := slices.ContainsFunc(d.Entries, (*assets.Entry).HasReturn); {
	case at < 0 || d.needsReturns() || hasAny && goal == solver.GoalUtility:
		return false
	case hasAny:
		d.Warn("%s: %.50q has no return, so the other assets' returns are not used, and none is reported.", d.Entries[at].Place("return"), d.Entries[at].Name)
	case goal == solver.GoalUtility && measure == solver.MeasureVariance:
		d.Warn(`%s: no asset has a "return" or a "return_rate", so the utility counts only the costs and the risk.`, d.Entries[at].Place("return"))
	}
	return true
}

// setBudget derives the budget from the account's cash, or adds any deposit to the one that is stated.
func (d *draft) setBudget() (err error) {
	if d.Balance != nil {
		err = d.problem.SetCash(*d.Balance)
	} else if d.Deposit != nil {
		d.problem.Budget, err = cell.Sum(d.problem.Budget, *d.Deposit)
		d.BalancePlace = "--deposit"
	}
	if err != nil {
		return cmp.Or(d.validate(), fmt.Errorf("%s: %w", cmp.Or(d.BalancePlace, d.valuePlace("cash")), err)) // A bad price or holding is the likelier cause.
	}
	return nil
}

// setTargetReturn makes money of a target that is a share of the budget.
func (d *draft) setTargetReturn() error {
	if !d.values.isPercent[targetReturnKey] {
		return nil
	}
	money, isRounded, err := cell.Product(*d.problem.TargetReturn, d.problem.Budget)
	if err != nil {
		return fmt.Errorf("%s: %s times the budget: %w", d.valuePlace(targetReturnKey), targetReturnKey, err)
	} else if isRounded {
		d.Derive("the target_return was rounded to 34 digits")
	}
	d.problem.TargetReturn = &money
	return nil
}

// validate checks every value that is stated, and says where a bad one came from.
func (d *draft) validate() error {
	stated := *d.problem
	if !d.values.has("budget") && stated.Budget.Sign() == 0 {
		stated.Budget = solver.MustDecimal("1e-59") // No price is so low that this buys too many shares.
	}
	stated.Risk = cmp.Or(stated.Risk, &solver.Decimal{})
	err := stated.Validate()
	if errors.As(err, new(*solver.IndefiniteError)) && d.RepairCovariance {
		stated.FactorCovariance = nil // It is repaired once all else is known to be valid.
		err = stated.Validate()
	}
	fault, ok := errors.AsType[*solver.ValueError](err)
	switch {
	case errors.As(err, new(*solver.IndefiniteError)):
		return fmt.Errorf("%s: %w; --repair-covariance replaces it with a valid one nearby", cmp.Or(d.factorsPath(), d.valuePlace(factorCovarianceKey)), err)
	case !ok:
		return err
	case fault.Asset < 0:
		return fmt.Errorf("%s: %w", d.valuePlace(fault.Key), err)
	case fault.Key == factorCovarianceKey:
		return fmt.Errorf("%s: %w", d.factorMatrix.Place(fault.Asset, fault.Column), err)
	case fault.Key != "covariance" && fault.Key != exposuresKey:
		return fmt.Errorf("%s: %w", d.Entries[fault.Asset].Place(fault.Key), err)
	case d.matrix != nil:
		return fmt.Errorf("%s: %w", d.matrix.Place(fault.Asset, fault.Column), err)
	}
	return err
}

func namesOf(problem *solver.Problem) []string {
	names := make([]string, len(problem.Assets))
	for i, asset := range problem.Assets {
		names[i] = asset.Name
	}
	return names
}
