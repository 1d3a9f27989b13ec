package model

import (
	"math"
	"math/big"
)

// The rows that every model starts with.
const (
	// ReturnRow is the excess return: the net return, less what the whole budget would earn as
	// cash. It has no sides of its own, since a Cutoff gives it one.
	ReturnRow = iota
	// BudgetRow is what the holdings and their trades cost.
	BudgetRow
)

// A Range is a closed interval. Either end may be infinite.
type Range struct{ Min, Max float64 }

// A Row bounds a sum over the assets, of a multiple of each one's weight and of its features.
// The features work against a row's side, except the lower one that MaxCash gives the budget.
// Bounds hold there too, but may stay weak until the search has decided which assets are traded.
type Row struct {
	// Name is the key of the rule, with that of the sector or group after a dot.
	Name string
	// PerWeight has a coefficient for each asset, and Factors one for each feature.
	PerWeight []float64
	Factors   Features
	// Range is in shares of the budget, or a count. It is rounded inward to what whole lots can reach.
	Range
	// Least and Most are the same sides exactly, in money or as a count. They are nil where infinite.
	Least, Most *big.Rat
	// Stated has those two sides before they were rounded.
	Stated [2]*big.Rat

	// perShare has nil for zero.
	perShare []*big.Rat
	factors  [len(Features{})]*big.Rat
	// The row's value is always offset plus a multiple of step.
	offset, step *big.Rat
}

// Count returns the count that the row limits, if that is what it does.
func (r *Row) Count() (Feature, bool) {
	for count := range Feature(Counts) {
		if r.Factors[count] != 0 {
			return count, true
		}
	}
	return 0, false
}

// below returns the greatest value, up to x, that the row might have; above returns the least from x up.
func (r *Row) below(x *big.Rat) *big.Rat {
	return add(r.offset, roundDown(sub(x, r.offset), r.step))
}

func (r *Row) above(x *big.Rat) *big.Rat {
	return add(r.offset, roundUp(sub(x, r.offset), r.step))
}

// A rowMaker turns the rules that concern several assets into rows.
type rowMaker struct {
	*Model
	// steps divide each feature of every asset. They are worked out when first needed.
	steps [len(Features{})]*big.Rat
}

type factors = [len(Features{})]*big.Rat

func (m *Model) makeRows() {
	k, n := rowMaker{Model: m}, len(m.Assets)
	prices, gains := make([]*big.Rat, n), make([]*big.Rat, n)
	var spend, loss factors
	for i, asset := range m.Assets {
		prices[i], gains[i] = asset.Price, sub(asset.Return, mul(m.CashRate, asset.Price))
		if asset.Fee.Sign() != 0 || asset.FeeRate.Sign() != 0 || asset.BorrowRate.Sign() != 0 {
			spend[Cost], loss[Cost] = one, sub(whole(-1), m.CashRate)
		}
	}
	k.add("return", gains, loss, m.Budget, nil, nil)
	var leastSpent *big.Rat
	if m.MaxCash != nil {
		leastSpent = sub(one, quo(m.MaxCash, m.Budget))
	}
	k.add("budget", prices, spend, m.Budget, leastSpent, one)
	k.addInvested(prices)
	if m.MaxTurnover != nil {
		k.add("max_turnover", nil, factors{Turnover: one}, m.Budget, nil, m.MaxTurnover)
	}
	if m.MaxGross != nil {
		k.add("max_gross", prices, factors{Short: whole(2)}, m.Budget, nil, m.MaxGross)
	}
	if m.MaxAssets < n {
		k.add("max_assets", nil, factors{Position: one}, one, nil, whole(int64(m.MaxAssets)))
	}
	if m.MaxTrades < n {
		k.add("max_trades", nil, factors{Trade: one}, one, nil, whole(int64(m.MaxTrades)))
	}
	for _, sector := range m.Sectors {
		if m.SpreadCount > 0 {
			k.addToSpread(k.addGroup("sectors.", sector))
		} else if sector.Min != nil || sector.Max != nil {
			k.addGroup("sectors.", sector)
		}
	}
	for _, group := range m.Groups {
		k.addGroup("groups.", group)
	}
}

// addInvested adds the one row of every rule on the sum of the weights, if there is such a rule.
func (k *rowMaker) addInvested(prices []*big.Rat) {
	switch {
	case k.CashBand != nil:
		target := k.totalTarget()
		least := sub(target, k.CashBand)
		if k.MinInvested != nil && k.MinInvested.Cmp(least) > 0 {
			least = k.MinInvested
		}
		k.add("band", prices, factors{}, k.Budget, least, add(target, k.CashBand))
	case k.MinInvested != nil:
		k.add("min_invested", prices, factors{}, k.Budget, k.MinInvested, nil)
	}
}

func (k *rowMaker) addGroup(prefix string, group Group) int {
	perShare := make([]*big.Rat, len(k.Assets))
	for _, member := range group.Members {
		perShare[member.Asset] = mul(member.Coefficient, k.Assets[member.Asset].Price)
	}
	return k.add(prefix+group.Name, perShare, factors{}, k.Budget, group.Min, group.Max)
}

func (k *rowMaker) addToSpread(index int) {
	row := &k.Rows[index]
	counted := row.above(mul(k.SpreadWeight, k.Budget))
	if counted.Sign() == 0 {
		counted = row.step
	}
	uncounted := sub(counted, row.step)
	k.Spread = append(k.Spread, Flag{index, Float(quo(counted, k.Budget)), Float(quo(uncounted, k.Budget)), counted})
}

// add adds a row whose sides, which may be nil, are given in its unit, and returns its index.
func (k *rowMaker) add(name string, perShare []*big.Rat, factors factors, unit, least, most *big.Rat) int {
	row := Row{
		Name: name, PerWeight: make([]float64, len(k.Assets)), Range: Range{math.Inf(-1), math.Inf(1)},
		perShare: perShare, factors: factors, offset: zero,
	}
	var parts []*big.Rat
	for i, coefficient := range perShare {
		if asset := &k.Assets[i]; coefficient != nil {
			row.PerWeight[i] = 1
			if coefficient != asset.Price {
				row.PerWeight[i] = Float(coefficient) / Float(asset.Price)
			}
			row.offset = add(row.offset, mul(coefficient, asset.Remainder))
			parts = append(parts, mul(coefficient, asset.Unit()))
		}
	}
	for feature, factor := range factors {
		if factor != nil {
			row.Factors[feature] = Float(factor)
			parts = append(parts, mul(factor, k.step(Feature(feature))))
		}
	}
	row.step = one
	if !k.Divisible {
		row.step = or(commonStep(parts), one)
	}
	if least != nil {
		row.Stated[0] = mul(least, unit)
		row.Least = row.Stated[0]
		if !k.Divisible {
			row.Least = row.above(row.Least)
		}
		row.Min = Float(quo(row.Least, unit))
	}
	if most != nil {
		row.Stated[1] = mul(most, unit)
		row.Most = row.Stated[1]
		if !k.Divisible {
			row.Most = row.below(row.Most)
		}
		row.Max = Float(quo(row.Most, unit))
	}
	k.Rows = append(k.Rows, row)
	return len(k.Rows) - 1
}

// step returns a number that divides one feature of every asset, whatever its lots.
func (k *rowMaker) step(feature Feature) *big.Rat {
	if feature < Counts {
		return one
	}
	if k.steps[feature] == nil {
		var parts []*big.Rat
		for i := range k.Assets {
			asset := &k.Assets[i]
			var only factors
			only[feature] = one
			fixed, turnover, short := asset.rates(only)
			size := asset.Unit()
			parts = append(parts, fixed, mul(turnover, size), mul(turnover, sub(asset.Held, asset.Remainder)), mul(short, size), mul(short, asset.Remainder))
		}
		k.steps[feature] = or(commonStep(parts), zero)
	}
	return k.steps[feature]
}

// rates returns what some factors charge for a trade, for each share traded and for each share short.
func (a *Asset) rates(f factors) (trade, turnover, short *big.Rat) {
	cost := or(f[Cost], zero)
	return add(or(f[Trade], zero), mul(cost, a.Fee)),
		mul(add(or(f[Turnover], zero), mul(cost, a.FeeRate)), a.Price),
		mul(add(or(f[Short], zero), mul(cost, a.BorrowRate)), a.Price)
}
