package input

import (
	"cmp"
	"context"
	"fmt"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/covariance"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// The keys of a factor model.
const exposuresKey, factorCovarianceKey = "exposures", "factor_covariance"

// setRisk takes the covariance, the correlation or the exposures from a table or, if that is nil, from the problem file.
func (d *draft) setRisk(ctx context.Context, t *table.Table) (err error) {
	names := namesOf(d.problem)
	switch {
	case t == nil:
		d.matrix = d.file.matrices[d.risk.key]
		if d.Assets != "" {
			d.Warn("There are no labels on the %s in %s, so the rows are taken in the order of %s.", d.risk.key, d.file.path, d.Assets)
		}
	case d.risk.key == exposuresKey:
		d.matrix, d.problem.Factors, err = covariance.ReadExposures(t, names)
	default:
		d.matrix, err = covariance.ReadTable(t, names, d.risk.key)
	}
	if err == nil && d.risk.key == "correlation" {
		err = d.matrix.Scale(d.Entries)
	}
	if err != nil {
		return err
	}
	d.Add(d.matrix.Journal)
	if d.risk.key != exposuresKey {
		d.problem.Covariance = d.matrix.Rows
		return nil
	}
	d.problem.Exposures = d.matrix.Rows
	if len(d.matrix.Rows) == 0 {
		return fmt.Errorf("%s: exposures is empty", d.valuePlace(exposuresKey))
	}
	return d.setFactorCovariance(ctx)
}

func (d *draft) setFactorCovariance(ctx context.Context) error {
	d.factorMatrix = d.file.matrices[factorCovarianceKey]
	switch path := d.factorsPath(); {
	case path != "":
		t, err := d.files.openTable(ctx, path, "fac")
		if err != nil {
			return err
		}
		if d.problem.Factors == nil {
			d.problem.Factors = covariance.FactorsOf(t, len(d.problem.Exposures[0]))
			if d.problem.Factors != nil {
				d.Warn("The exposures do not name their factors, so their columns are taken in the order of %v.", t.Origin)
			}
		}
		d.factorMatrix, err = covariance.ReadTable(t, factorNames(d.problem), covariance.OfFactors)
		if err != nil {
			return err
		}
		d.Add(d.factorMatrix.Journal)
	case d.factorMatrix == nil:
		d.Note("There is no factor_covariance, so the factors are taken as uncorrelated, each with a variance of 1.")
		return nil
	case d.Exposures != "":
		d.Warn("The factor_covariance in %s has no labels, so its rows are taken in the order of the columns of %s.", d.file.path, d.Exposures)
	}
	d.problem.FactorCovariance = append([][]solver.Decimal{}, d.factorMatrix.Rows...) // An empty list must not pass for the identity.
	return nil
}

// factorNames returns those of a problem's factors, and numbers them if they have none.
func factorNames(p *solver.Problem) []string {
	if len(p.Factors) > 0 {
		return p.Factors
	}
	names := make([]string, len(p.Exposures[0]))
	for i := range names {
		names[i] = fmt.Sprint("factor ", i+1)
	}
	return names
}

// setSpecificVolatilities gives each asset its own, or else that of the top level. Without exposures they are
// left for validation to refuse, unless they belong to a factor model that a flag has replaced.
func (d *draft) setSpecificVolatilities() error {
	usual, isUsual := d.values.numbers[assets.SpecificKey]
	switch isFactorModel := d.risk.key == exposuresKey; {
	case !isFactorModel && d.file.riskKey == exposuresKey && !d.flags.has(assets.SpecificKey):
		return nil
	case isUsual && !isFactorModel:
		return fmt.Errorf("%s: specific_volatility is part of a factor model, which needs exposures", d.valuePlace(assets.SpecificKey))
	case usual.Sign() < 0:
		return fmt.Errorf("%s: specific_volatility is %v; it cannot be negative", d.valuePlace(assets.SpecificKey), usual)
	}
	for i, e := range d.Entries {
		d.problem.Assets[i].SpecificVolatility = *cmp.Or(e.Specific, &usual)
	}
	return nil
}

// repair replaces the covariance, or that of the factors, if it is indefinite and the user has asked for that.
func (d *draft) repair(ctx context.Context) error {
	if !d.RepairCovariance {
		return nil
	}
	matrix, noun, names := &d.problem.Covariance, "covariance", namesOf(d.problem)
	if d.problem.FactorCovariance != nil {
		matrix, noun, names = &d.problem.FactorCovariance, "factor covariance", factorNames(d.problem)
	}
	repair, err := estimate.RepairCovariance(ctx, *matrix)
	if err != nil || repair == nil {
		return err
	}
	*matrix = repair.Covariance
	d.Derive("the " + noun + " was repaired")
	d.Warn("The %s was repaired: its smallest eigenvalue was %.4g. The variances are kept; "+
		"the correlation that changed most, of %q and %q, went from %.4g to %.4g.", noun, repair.Eigenvalue,
		names[repair.Row], names[repair.Column], repair.Before, repair.After)
	return nil
}
