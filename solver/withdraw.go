package solver

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// Withdraw takes a sum off the Budget, and states the rules that raise it and no more. Call it last, since those
// rules depend on the holdings, their lots and their costs. The error is a *ValueError, and leaves the problem as it was.
//
// Nothing is bought, and if the cash covers the sum, nothing is sold. Otherwise MaxCash is set to one lot of
// the dearest holding, plus the least trade if there is one. No step from one sale to a larger one raises
// more than that, so if the account can raise the sum at all, it can do so within MaxCash. If whole lots
// cannot raise it, each holding may be sold in full in spite of KeepRemainder.
func (p *Problem) Withdraw(sum Decimal) error {
	budget, err := exactDecimal(new(big.Rat).Sub(p.Budget.Rat(), sum.Rat()))
	switch {
	case sum.Sign() < 0:
		return topError("withdraw", "is %v; give the sum to take out, with no minus sign", sum)
	case err != nil:
		return topError("withdraw", "and the budget do not add up: %v", err)
	case budget.Sign() <= 0:
		return topError("withdraw", "is %v, but the whole account is worth %s; it must leave something", sum, p.Budget.Rat().FloatString(2))
	}
	needed := new(big.Rat).Sub(p.worthHeld(), budget.Rat())
	p.Budget, p.Assets, p.Terms.NoBuy = budget, slices.Clone(p.Assets), new(true)
	if needed.Sign() <= 0 {
		p.Terms.NoSell = new(true)
	}
	lot, leastTrade, inLots := new(big.Rat), new(big.Rat), new(big.Rat)
	for i := range p.Assets {
		// An asset's own terms may forbid more than the problem's, but may not allow more.
		asset := &p.Assets[i]
		asset.Terms.NoBuy = nil
		if needed.Sign() <= 0 {
			asset.Terms.NoSell = nil
		}
		if asset.Held.Sign() > 0 {
			lot = greater(lot, product(asset.Price.Rat(), big.NewRat(p.lotOf(asset), 1)))
			leastTrade = greater(leastTrade, p.leastTrade(asset))
			inLots.Add(inLots, p.mostRaisedInLots(asset))
		}
	}
	if needed.Sign() <= 0 {
		return nil
	}
	p.MaxCash = new(roundTo(lot.Add(lot, leastTrade), maxDigits-1, model.Ceil))
	for i := range p.Assets {
		// Allocate has defaults of its own for a holding with no target.
		if asset := &p.Assets[i]; inLots.Cmp(needed) < 0 && asset.Held.Sign() > 0 && asset.Exit == "" && !p.lacksTarget(asset) {
			asset.Exit = ExitAllowed
		}
	}
	return nil
}

// leastTrade returns the MinTrade that is stated for an asset, or else the one that Allocate would take for granted.
func (p *Problem) leastTrade(asset *Asset) *big.Rat {
	if implied := p.impliedMinTrade(asset); implied != nil && p.Measure == MeasureWeights {
		return implied.Rat()
	}
	return cmp.Or(p.termsOf(asset).MinTrade, nought).Rat()
}

// mostRaisedInLots returns the most that a holding can raise, after the costs, without selling a remainder that is to be kept.
func (p *Problem) mostRaisedInLots(asset *Asset) *big.Rat {
	terms, value := p.termsOf(asset), asset.worth()
	least := cmp.Or(terms.MinTrade, nought).Rat()
	if !p.lacksTarget(asset) { // One with no target may be closed, however small it is.
		value, least = value.Sub(value, product(asset.Price.Rat(), p.remainderOf(asset))), p.leastTrade(asset)
	}
	if isOn(terms.NoSell) || value.Cmp(least) < 0 {
		return new(big.Rat)
	}
	return greater(new(big.Rat), value.Sub(value, terms.feeOn(value)))
}

func greater(a, b *big.Rat) *big.Rat { return slices.MaxFunc([]*big.Rat{a, b}, (*big.Rat).Cmp) }
