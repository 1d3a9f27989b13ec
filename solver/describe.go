package solver

import (
	"math"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// describe rounds an exact account for the caller. A risk that rounding in the data made negative is zero.
func describe(spec *model.Spec, account *model.Account) *Portfolio {
	cash := new(big.Rat).Sub(spec.Budget, account.Invested)
	p := &Portfolio{
		Return: model.Float(account.Return), Variance: math.NaN(), Tracking: math.NaN(), Risk: max(0, model.Float(account.Risk)),
		Objective: spec.Objective(spec.Score(account)), Invested: model.Float(account.Invested),
		Costs: model.Float(account.Costs), Cash: model.Float(cash.Sub(cash, account.Costs)),
	}
	if spec.NoReturns {
		p.Return = math.NaN()
	}
	exact, weights := slices.Repeat([]*big.Rat{new(big.Rat)}, len(spec.Assets)), make([]float64, len(spec.Assets))
	for _, entry := range account.Entries {
		exact[entry.Asset] = new(big.Rat).Quo(entry.Value, spec.Budget)
		weights[entry.Asset] = model.Float(exact[entry.Asset])
	}
	var covariances []float64
	if spec.Covariance != nil {
		p.Variance, covariances = p.Risk, spec.Covariance.Times(weights)
		if spec.Covariance != spec.Form || slices.ContainsFunc(spec.Assets, func(a model.Asset) bool { return a.Centre.Sign() != 0 }) {
			p.Variance = max(0, model.Float(spec.Covariance.Exact(exact)))
		}
		p.Tracking = trackingOf(spec, weights, p.Risk)
		if spec.Covariance.Factors != nil {
			p.Factors = describeFactors(spec, exact)
		}
	}
	for _, entry := range account.Entries {
		asset := spec.Assets[entry.Asset]
		position := Position{
			Asset: entry.Asset, Name: asset.Name,
			Shares: model.Float(entry.Shares), Trade: model.Float(new(big.Rat).Sub(entry.Shares, asset.Held)),
			Value: model.Float(entry.Value), Weight: weights[entry.Asset],
			Return: model.Float(new(big.Rat).Mul(entry.Shares, asset.Return)), Cost: model.Float(entry.Cost),
		}
		if p.Variance > 0 && position.Weight != 0 {
			position.RiskShare = position.Weight * covariances[entry.Asset] / p.Variance
		}
		p.Positions = append(p.Positions, position)
	}
	for _, v := range account.Violations {
		excess := math.Abs(model.Float(new(big.Rat).Sub(v.Actual, v.Limit)))
		p.Violations = append(p.Violations, Violation{v.Rule, v.Subject, model.Float(v.Actual), model.Float(v.Limit), excess})
	}
	return p
}

// trackingOf returns Portfolio.Tracking for some weights, given their risk, in a spec that has a covariance.
func trackingOf(spec *model.Spec, weights []float64, risk float64) float64 {
	offsets := slices.Clone(weights)
	for i, asset := range spec.Assets {
		if asset.Centre.Sign() != 0 && spec.Form == spec.Covariance {
			return risk
		}
		offsets[i] -= model.Float(asset.TargetWeight)
	}
	if !slices.ContainsFunc(spec.Assets, func(a model.Asset) bool { return a.TargetWeight.Sign() != 0 }) {
		return math.NaN()
	}
	return max(0, spec.Covariance.Value(offsets))
}

// describeFactors describes some weights by the factor model of a spec.
func describeFactors(spec *model.Spec, weights []*big.Rat) *FactorRisk {
	factors := spec.Covariance.Factors
	exposuresOf := func(x []*big.Rat) (exposures []float64) {
		for _, exposure := range factors.ExposuresOf(x) {
			exposures = append(exposures, model.Float(exposure))
		}
		return exposures
	}
	targets, offsets := make([]*big.Rat, len(weights)), slices.Clone(weights)
	for i, asset := range spec.Assets {
		targets[i] = asset.TargetWeight
		if spec.Form == spec.Covariance && asset.Centre.Sign() != 0 {
			offsets[i] = new(big.Rat).Sub(weights[i], asset.Centre)
		}
	}
	common, specific := factors.Split(offsets)
	risk := &FactorRisk{Exposures: exposuresOf(weights), Common: max(0, model.Float(common)), Specific: model.Float(specific)}
	if slices.ContainsFunc(targets, func(target *big.Rat) bool { return target.Sign() != 0 }) {
		risk.Targets = exposuresOf(targets)
	}
	return risk
}
