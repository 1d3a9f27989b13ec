package model

import (
	"math"
	"math/big"
	"slices"
)

// A Model is a Spec whose unknowns are whole numbers of lots.
type Model struct {
	Spec
	// Lots describes one lot of each asset.
	Lots []Lot
	// Spend is the most that a portfolio can spend, and Invest the least that it must
	// invest. Like each of the Ranges, they are rounded inward to what whole lots can reach.
	Spend, Invest float64
	// Ranges has the limits of each sector.
	Ranges []Range
	// A sector counts toward the spread if it holds Counted or more, and otherwise
	// holds Uncounted or less.
	Counted, Uncounted float64
	// Choices reports whether any rule is an either-or that no convex set describes.
	Choices bool

	// step divides the net return of every portfolio.
	step *big.Rat
}

// A Range is a closed interval of shares of the budget.
type Range struct{ Min, Max float64 }

// A Lot is the unit in which an asset is bought.
type Lot struct {
	// Weight is the lot's value, and Fee the fixed cost of a trade, as shares of the budget.
	Weight, Fee float64
	// Gain is the rate of return, and FeeRate the cost per unit of value traded.
	Gain, FeeRate float64
	// A position has no lots, or from Least to Most. Least is at least 1.
	Least, Most int64
	// Held is the number of lots owned now. Kept is the same if it is whole, and -1 if
	// it is not, so that the asset is traded whatever the portfolio.
	Held float64
	Kept int64
}

// New scales a problem to whole lots.
func New(spec Spec) *Model {
	m := &Model{Spec: spec, Lots: make([]Lot, len(spec.Assets))}
	var values, gains, costs []*big.Rat
	for i, asset := range spec.Assets {
		size := whole(asset.Lot)
		value := mul(asset.Price, size)
		m.Lots[i] = newLot(asset, quo(value, spec.Budget), spec.Budget)
		values, gains = append(values, value), append(gains, mul(asset.Return, size))
		costs = append(costs, asset.Fee)
		if asset.FeeRate.Sign() != 0 {
			costs = append(costs, mul(asset.FeeRate, value), mul(asset.FeeRate, mul(asset.Price, asset.Held)))
		}
	}
	m.step = commonStep(append(gains, costs...))

	valueStep := commonStep(values)
	grain := quo(valueStep, spec.Budget)
	m.Spend = Float(roundDown(whole(1), quo(commonStep(append(costs, valueStep)), spec.Budget)))
	m.Invest = Float(roundUp(spec.MinInvested, grain))
	for _, sector := range spec.Sectors {
		m.Ranges = append(m.Ranges, Range{Float(roundUp(sector.Min, grain)), Float(roundDown(sector.Max, grain))})
	}
	counted := roundUp(spec.SpreadWeight, grain)
	if counted.Sign() == 0 {
		counted = grain
	}
	m.Counted, m.Uncounted = Float(counted), Float(sub(counted, grain))
	m.Choices = spec.MaxAssets < len(m.Lots) || spec.SpreadCount > 0 ||
		slices.ContainsFunc(m.Lots, func(lot Lot) bool { return lot.Least > 1 || lot.Fee > 0 })
	return m
}

func newLot(asset Asset, weight, budget *big.Rat) Lot {
	lot := Lot{
		Weight:  Float(weight),
		Gain:    Float(asset.Return) / Float(asset.Price),
		FeeRate: Float(asset.FeeRate),
		Least:   1,
		Most:    Floor(quo(asset.MaxWeight, weight)).Int64(),
	}
	if asset.Fee.Sign() != 0 {
		lot.Fee = Float(quo(asset.Fee, budget))
	}
	if asset.MinWeight.Sign() != 0 {
		lot.Least = Ceil(quo(asset.MinWeight, weight)).Int64()
	}
	if lot.Most < lot.Least {
		lot.Most = 0
	}
	if asset.Held.Sign() != 0 {
		held := quo(asset.Held, whole(asset.Lot))
		lot.Held, lot.Kept = Float(held), -1
		if held.IsInt() {
			lot.Kept = held.Num().Int64()
		}
	}
	return lot
}

// fractionalWeight is the lot of a Fractional model: too fine for float64 to tell from zero.
const fractionalWeight = 0x1p-52

// Fractional returns the convex part of m, in shares that may be divided at will.
// It drops lots, minimum weights, fixed fees, the count of assets and the spread of
// sectors. It serves the continuous solver only: its lots cannot be checked exactly.
func (m *Model) Fractional() *Model {
	f := &Model{Spec: m.Spec, Lots: slices.Clone(m.Lots), Spend: 1, Invest: Float(m.MinInvested), step: m.step}
	f.MaxAssets, f.SpreadCount = len(m.Assets), 0
	for i, lot := range m.Lots {
		f.Lots[i] = Lot{
			Weight: fractionalWeight, Gain: lot.Gain, FeeRate: lot.FeeRate,
			Least: 1, Most: int64(math.Ceil(Float(m.Assets[i].MaxWeight) / fractionalWeight)),
			Held: lot.Held * lot.Weight / fractionalWeight, Kept: -1,
		}
	}
	for _, sector := range m.Sectors {
		f.Ranges = append(f.Ranges, Range{Float(sector.Min), Float(sector.Max)})
	}
	return f
}

// WithRisk returns the same model under another risk limit.
func (m *Model) WithRisk(risk *big.Rat) *Model {
	other := *m
	other.Risk = risk
	return &other
}

// Shares converts lots to shares.
func (m *Model) Shares(lots []int64) []int64 {
	shares := make([]int64, len(lots))
	for i, count := range lots {
		shares[i] = count * m.Assets[i].Lot
	}
	return shares
}

// A Box bounds the lots of each asset. Where the model asks for a spread, one more entry
// follows for each sector: 1 if it counts toward the spread, and 0 if not.
type Box struct{ Lower, Upper []int64 }

// Box returns the box that holds every portfolio.
func (m *Model) Box() Box {
	var upper []int64
	for _, lot := range m.Lots {
		upper = append(upper, lot.Most)
	}
	if m.SpreadCount > 0 {
		upper = append(upper, slices.Repeat([]int64{1}, len(m.Sectors))...)
	}
	return Box{Lower: make([]int64, len(upper)), Upper: upper}
}

// Clone returns a copy that shares nothing with b.
func (b Box) Clone() Box {
	return Box{slices.Clone(b.Lower), slices.Clone(b.Upper)}
}
