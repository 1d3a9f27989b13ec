package model

import "math/big"

// A Line is Start + Slope·(lots − lower), in money.
type Line struct{ Start, Slope *big.Rat }

// Lines returns, for an asset that has from lower to upper lots, a rising line that is at most
// what the position and its trade cost, and a line that is at least its net return.
// Both are exact where the whole range is on one side of what is held.
func (m *Model) Lines(i int, lower, upper int64) (spend, gain Line) {
	asset := m.Assets[i]
	size := whole(asset.Lot)
	from, to := mul(whole(lower), size), mul(whole(upper), size)

	// The trade costs at least rate·(shares − held), and the fee unless it can be avoided.
	rate, cost := new(big.Rat), new(big.Rat)
	switch {
	case from.Cmp(asset.Held) >= 0:
		rate.Mul(asset.FeeRate, asset.Price)
	case to.Cmp(asset.Held) <= 0 && (lower == upper || asset.FeeRate.Cmp(whole(1)) < 0):
		rate.Mul(asset.FeeRate, asset.Price).Neg(rate)
	}
	if from.Cmp(asset.Held) > 0 || to.Cmp(asset.Held) < 0 {
		cost.Set(asset.Fee)
	}
	cost.Add(cost, mul(rate, sub(from, asset.Held)))
	return Line{add(mul(asset.Price, from), cost), mul(add(asset.Price, rate), size)},
		Line{sub(mul(asset.Return, from), cost), mul(sub(asset.Return, rate), size)}
}
