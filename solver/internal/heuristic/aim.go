package heuristic

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
)

// An aim turns any goal into an energy to minimise: risk/2 − reward·return, plus the features at some
// multipliers, with a return of at least leastReturn.
type aim struct {
	reward, leastReturn float64
	perFeature          model.Features
}

// leastRiskAim is for a search that has no portfolio yet.
func leastRiskAim(m *model.Model, perFeature model.Features) aim {
	return aim{leastReturn: m.Limits().Return, perFeature: perFeature}
}

// aimAt returns an aim under which whatever has less energy than some return and risk is better for the goal too.
func aimAt(m *model.Model, gain, risk float64, perFeature model.Features) aim {
	a := leastRiskAim(m, perFeature)
	switch reward := m.TradeOff.RewardAt(gain, risk); {
	case m.TradeOff == (model.TradeOff{}): // The least risk needs no more.
	case math.IsInf(reward, 1) || risk > nearLimit*m.Limits().Risk:
		a.leastReturn = gain // Less risk at that return leaves room for more return.
	default:
		a.reward = reward
	}
	return a
}

// multipliersOf returns those of the features that are money, in a certificate.
func multipliersOf(k *lagrange.Certificate) (perFeature model.Features) {
	for feature := model.Turnover; feature <= model.Cost && k.Weight > 0; feature++ {
		perFeature[feature] = max(0, k.PerFeature[feature]/k.Weight)
	}
	return perFeature
}
