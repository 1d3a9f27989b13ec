package solver

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// noWeight is the share of the budget that is rounding noise in a continuous optimum.
const noWeight = 1e-12

// Relax returns the optimum in fractional shares, which no portfolio of whole shares can beat.
//
// It drops the rules that only make sense of whole positions: lots, KeepRemainder, minimum weights
// and trades, MaxAssets, MaxTrades, MinSectors and fixed fees, which it does not charge. It keeps the
// rest. Portfolio.Violations lists the dropped rules that the answer breaks.
func Relax(ctx context.Context, problem *Problem) (_ *Portfolio, err error) {
	defer parallel.Recover(&err)
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	c := problem.compile()
	if err := certify(ctx, c.form); err != nil {
		return nil, err
	}
	spec := c.spec()
	shares, err := c.continuousShares(ctx, &spec)
	if err != nil {
		return nil, err
	}
	portfolio := describeContinuous(spec, shares)
	if spec.Goal == model.GreatestSharpe {
		return portfolio, ratioFault(&spec, portfolio)
	}
	return portfolio, nil
}

// DroppedByRelax returns the keys of the rules that a problem states and Relax drops.
func (p *Problem) DroppedByRelax() (keys []string) {
	for _, rule := range rules() {
		if rule.whole && rule.binds(p) {
			keys = append(keys, rule.Key)
		}
	}
	if p.MinSectors.Count > 0 {
		keys = append(keys, "min_sectors")
	}
	return keys
}

// ratioFault says why a continuous optimum has no meaningful Sharpe ratio, if it has none.
func ratioFault(spec *model.Spec, p *Portfolio) error {
	switch excess := p.Return - model.Float(spec.Interest()); {
	case excess <= 0:
		return errNoRatio
	case p.Risk <= noWeight*noWeight*slices.Max(spec.Form.Scale):
		return errNoGreatestRatio
	}
	return nil
}

// continuousShares returns the optimum in fractional shares, for the goal and the risk limit of a spec.
func (c *compiled) continuousShares(ctx context.Context, whole *model.Spec) ([]float64, error) {
	divisible := c.variant()
	divisible.MinSectors = SectorSpread{}
	for _, rule := range rules() {
		if rule.whole {
			rule.drop(&divisible.Problem)
		}
	}
	spec := divisible.spec()
	spec.Goal, spec.Risk = whole.Goal, whole.Risk
	weights, err := relax.Fractional(ctx, model.NewFractional(spec))
	if errors.Is(err, relax.ErrEmpty) {
		return nil, ErrInfeasible
	}
	shares, budget := make([]float64, len(weights)), c.Budget.Float64()
	for i, weight := range weights {
		held, price := c.Assets[i].Held.Float64(), c.Assets[i].Price.Float64()
		switch {
		case math.Abs(weight-held*price/budget) < noWeight:
			shares[i] = held
		case math.Abs(weight) > noWeight:
			shares[i] = weight * budget / price
		}
	}
	return shares, err
}

func describeContinuous(spec model.Spec, shares []float64) *Portfolio {
	counts := make([]*big.Rat, len(shares))
	spec.Assets = slices.Clone(spec.Assets)
	for i, count := range shares {
		asset := &spec.Assets[i]
		asset.Fee, counts[i] = new(big.Rat), asset.Held
		if count != model.Float(asset.Held) {
			counts[i] = new(big.Rat).SetFloat64(count)
		}
	}
	p := describe(&spec, spec.Check(counts))
	if p.Cash < 100*noWeight*model.Float(spec.Budget) {
		p.Cash = 0
	}
	// What breaks a rule that was kept does so by rounding alone.
	dropped := map[string]bool{"min_sectors": true}
	for _, rule := range rules() {
		dropped[rule.Key] = rule.whole
	}
	p.Violations = slices.DeleteFunc(p.Violations, func(v Violation) bool { return !dropped[v.Rule] })
	return p
}

// describeRounded describes fractional shares after round has made whole lots of them.
func describeRounded(m *model.Model, shares []float64, round func(float64) float64) *Portfolio {
	lots := make([]int64, len(shares))
	for i, count := range shares {
		lots[i] = m.Round(i, count, round)
	}
	return describe(&m.Spec, m.CheckLots(lots))
}

// BorderRisk returns the risk limit below which the continuous optimum leaves part of the
// budget in cash. It depends only on the prices, the returns, the cash rate and the covariance or factor
// model: the problem needs no budget or goal, and its trading rules play no part.
func BorderRisk(ctx context.Context, problem *Problem) (_ float64, err error) {
	defer parallel.Recover(&err)
	market := &Problem{
		Assets: problem.Assets, CashRate: problem.CashRate, Covariance: problem.Covariance,
		Exposures: problem.Exposures, FactorCovariance: problem.FactorCovariance, Factors: problem.Factors,
	}
	if err := market.validateMarket(); err != nil {
		return 0, err
	}
	if problem.NoReturns {
		return 0, topError("return", "is missing: the border risk needs the assets' returns")
	}
	c := market.compile()
	if err := certify(ctx, c.form); err != nil {
		return 0, err
	}
	return c.borderRisk(ctx)
}

// borderRisk finds the w ≥ 0 of least variance for some return. While the budget does not bind,
// the continuous optimum is a multiple of it, which spends the whole budget at the risk wᵀCw / (Σw)².
func (c *compiled) borderRisk(ctx context.Context) (float64, error) {
	market := compiled{Problem: Problem{Budget: *unity, CashRate: c.CashRate, Goal: GoalRisk, Measure: MeasureVariance}, form: c.form}
	for _, asset := range c.Assets {
		market.Assets = append(market.Assets, Asset{Price: asset.Price, Return: asset.Return})
	}
	m := model.NewFractional(market.spec())
	best := m.MostGain()
	if best <= 0 {
		return 0, ErrNoBorder
	}
	// Any return will do that is small enough to leave some cash.
	for target := best / 2; target > best*model.Epsilon; target /= 16 {
		m.Target = new(big.Rat).Add(m.Interest(), new(big.Rat).SetFloat64(target))
		weights, err := relax.Fractional(ctx, m)
		if err != nil {
			return 0, err
		}
		if total := floats.Sum(weights); total < 0.99 {
			return max(0, c.form.Value(weights)) / (total * total), nil
		}
	}
	return 0, relax.ErrNumerical
}

// borderFinder returns a function that gives the border risk, and works it out only once. It is
// zero if there is none, if the context ends, or if the problem is not one that it describes.
func (c *compiled) borderFinder(ctx context.Context) func() float64 {
	return sync.OnceValue(func() float64 {
		if c.Goal != GoalReturn || c.Measure != MeasureVariance || c.hasShorts() {
			return 0
		}
		risk, _ := c.borderRisk(ctx) // It is zero with every error.
		return risk
	})
}
