package relax

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
)

var (
	// ErrEmpty means that there is no solution.
	ErrEmpty = errors.New("no solution")
	// ErrNumerical means that the continuous solver could neither find a solution nor rule one out.
	ErrNumerical = errors.New("the continuous solver failed: the covariance or the rules are too ill-conditioned")
)

// Fractional returns the weights of the optimum of a model from model.NewFractional: the paper's u_c.
func Fractional(ctx context.Context, m *model.Model) ([]float64, error) {
	r := build(ctx, domain.New(m, m.Box()), m.Limits(), Plan{unbiased: true})
	solve := unbiasedOptimum
	if r.Separable() && !r.Domain.Empty() {
		solve = separableFractional
	}
	lots, err := solve(ctx, r)
	if ctx.Err() != nil && !errors.Is(err, ErrEmpty) {
		return nil, ctx.Err()
	}
	for i := range lots {
		lots[i] *= m.Lots[i].Weight
	}
	return lots, err
}

// separableFractional takes the maximum of the dual. That knows no risk limit, and gives an asset with no
// risk a little, so otherwise the solver takes over from there.
func separableFractional(ctx context.Context, r *Relaxation) ([]float64, error) {
	m := r.Model
	lots, solved := r.separableOptimum(ctx)
	exact := !slices.ContainsFunc(r.Domain.Assets, m.Form.Riskless) && (m.Form.Factors.Covariance == nil || !m.Form.Factors.Covariance.NeedsRidge())
	offsets := make([]float64, len(lots))
	for i := range lots {
		offsets[i] = m.Lots[i].Offset(int64(lots[i]))
	}
	switch {
	case exact && m.TradeOff.Reward == 0 && r.certificate.Slack < 0:
		return nil, ErrEmpty
	case exact && solved && m.Form.Value(offsets) <= r.cutoff.Risk:
		return lots, nil
	}
	return unbiasedOptimum(ctx, r.Rebuild(ctx, Plan{Start: lots, unbiased: true}))
}

// unbiasedOptimum returns the optimum in lots, by the proximal point method. The added curvature
// also uses up the risk limit, so that has some leeway at first.
func unbiasedOptimum(ctx context.Context, r *Relaxation) (lots []float64, err error) {
	cutoff, mostRisk := r.cutoff, r.Model.MostRisk
	limit, leeway := cutoff.Risk, 0.0
	if r.proximal != nil && !math.IsInf(limit, 0) {
		leeway = slices.Max(r.proximal) * r.Origin.Mass * r.Origin.Mass
	}
	least := max(leeway*still*still, model.Epsilon*limit)
	for range mostCentres {
		cutoff.Risk = limit + leeway
		switch o := r.optimum(ctx, cutoff); {
		case o.Empty:
			return nil, ErrEmpty
		case o.Solved:
			lots = r.Solution().Point()
			if r.proximal == nil || !r.pulled() && leeway <= least {
				return lots, nil
			}
			leeway *= fading
		case lots != nil && leeway < lostLeeway*mostRisk:
			return lots, nil
		case !r.solved || !r.pulled():
			return onlySolution(ctx, r, cutoff)
		}
		r.centreHere() // If there was no solution, the centre was too far from the limit.
	}
	if lots == nil || leeway > max(least, lostLeeway*mostRisk) {
		return nil, ErrNumerical
	}
	return lots, nil
}

// onlySolution returns the lots of least risk, if the limit leaves no room around them.
func onlySolution(ctx context.Context, r *Relaxation, cutoff model.Cutoff) ([]float64, error) {
	switch o, limit := r.converge(ctx, cutoff), cutoff.Risk; {
	case o.Empty:
		return nil, ErrEmpty
	case o.Solved && math.Abs(r.Solution().Risk()-limit) <= noRoom*limit+lagrange.SpareRounding*r.Model.MostRisk:
		return r.Solution().Point(), nil
	}
	return nil, ErrNumerical
}
