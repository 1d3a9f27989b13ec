package solver

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// noWeight is the share of the budget that is rounding noise in a continuous optimum.
const noWeight = 1e-12

// Relax returns the optimum in fractional shares, which no portfolio of whole shares can beat.
//
// It keeps the budget, the risk limit, the target return, maximum weights, sector limits,
// MinInvested and fee rates. It drops the rules that only make sense of whole positions:
// lots, minimum weights, MaxAssets, MinSectors and fixed fees, which it does not charge.
// Portfolio.Violations lists the dropped rules that the answer breaks.
func Relax(ctx context.Context, problem *Problem) (*Portfolio, error) {
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	m := model.New(problem.spec())
	if err := certify(ctx, m.Covariance); err != nil {
		return nil, err
	}
	shares, err := continuousShares(ctx, m)
	if err != nil {
		return nil, err
	}
	return describeContinuous(m, shares), nil
}

func continuousShares(ctx context.Context, m *model.Model) ([]float64, error) {
	weights, err := relax.Fractional(ctx, m)
	if errors.Is(err, relax.ErrEmpty) {
		return nil, ErrInfeasible
	}
	shares := make([]float64, len(weights))
	for i, weight := range weights {
		lot, size := m.Lots[i], float64(m.Assets[i].Lot)
		switch {
		case math.Abs(weight-lot.Held*lot.Weight) < noWeight:
			shares[i] = model.Float(m.Assets[i].Held)
		case weight > noWeight:
			shares[i] = weight / lot.Weight * size
		}
	}
	return shares, err
}

func describeContinuous(m *model.Model, shares []float64) *Portfolio {
	spec, counts := m.Spec, make([]*big.Rat, len(shares))
	spec.Assets = slices.Clone(spec.Assets)
	for i, count := range shares {
		asset := &spec.Assets[i]
		asset.Fee, counts[i] = new(big.Rat), asset.Held
		if count != model.Float(asset.Held) {
			counts[i] = new(big.Rat).SetFloat64(count)
		}
	}
	p := describe(&spec, spec.Check(counts))
	if p.Cash < 100*noWeight*model.Float(m.Budget) {
		p.Cash = 0
	}
	p.Violations = slices.DeleteFunc(p.Violations, func(v Violation) bool {
		return !slices.Contains([]string{"lot", "min_weight", "max_assets", "min_sectors"}, v.Rule)
	})
	return p
}

// describeRounded describes fractional shares after round has made whole lots of them.
func describeRounded(m *model.Model, shares []float64, round func(float64) float64) *Portfolio {
	lots := make([]int64, len(shares))
	for i, count := range shares {
		lots[i] = int64(round(count / float64(m.Assets[i].Lot) * (1 + noWeight)))
	}
	return describe(&m.Spec, m.CheckLots(lots))
}

// BorderRisk returns the risk limit below which the continuous optimum leaves part of the
// budget in cash. It depends only on the prices, the returns and the covariance: the
// problem needs no budget or goal, and its trading rules play no part.
func BorderRisk(ctx context.Context, problem *Problem) (float64, error) {
	if err := problem.validateMarket(); err != nil {
		return 0, err
	}
	covariance := problem.covariance()
	if err := certify(ctx, covariance); err != nil {
		return 0, err
	}
	gains := make([]float64, len(problem.Assets))
	for i, asset := range problem.Assets {
		gains[i] = asset.Return.Float64() / asset.Price.Float64()
	}
	risk, err := relax.BorderRisk(ctx, covariance, gains)
	if errors.Is(err, relax.ErrEmpty) {
		return 0, ErrNoBorder
	}
	return risk, err
}

// borderOf returns the border risk of a model, or zero if it has none or the context ends.
func borderOf(ctx context.Context, m *model.Model) float64 {
	gains := make([]float64, len(m.Lots))
	for i, lot := range m.Lots {
		gains[i] = lot.Gain
	}
	risk, _ := relax.BorderRisk(ctx, m.Covariance, gains) // It is zero with every error.
	return risk
}
