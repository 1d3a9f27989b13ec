package model

import (
	"math"
	"math/big"
	"slices"
	"sync"
)

// A Model is a Spec whose unknowns are whole numbers of lots.
type Model struct {
	Spec
	// Lots describes one lot of each asset, and the values that the asset may take.
	Lots []Lot
	// Rows are the rules that concern several assets, but for the risk and the spread.
	Rows []Row
	// Spread has the rows of which SpreadCount must count.
	Spread []Flag
	// Caps has the cardinality constraint of each count: its greatest value.
	Caps [Counts]int
	// Gross is at least Σ|weight| of any portfolio. GrossRow is the row that shows it, with the assets' values.
	Gross    float64
	GrossRow int
	// Disjunctive reports whether any rule is a disjunction, which no convex set describes.
	Disjunctive bool
	// Divisible marks a model from NewFractional.
	Divisible bool
	TradeOff  TradeOff
	// MostRisk is more than any portfolio's risk. ReturnStep, a power of two, is the unit of a Box's bounds on the return.
	MostRisk, ReturnStep float64

	// exactOffsets is offsetLines, worked out when it is first needed.
	exactOffsets func() stepped
}

// A Flag says whether a row counts toward the spread. It does at Counted or more, and otherwise
// is at Uncounted or less. Least is Counted exactly, in money.
type Flag struct {
	Row                int
	Counted, Uncounted float64
	Least              *big.Rat
}

// New scales a problem to whole lots.
func New(spec Spec) *Model {
	m := &Model{Spec: spec}
	m.build(func(asset Asset) (Asset, *big.Rat) {
		return asset, quo(mul(asset.Price, asset.Unit()), spec.Budget)
	})
	return m
}

// fineLots is the number of lots in the budget of a fractional model.
const fineLots = 1 << 48

// NewFractional returns a model in shares that may be divided at will: its lots are too fine
// to matter, and its limits are rounded outward to them. It serves the continuous solver only,
// since its lots cannot be checked exactly. The spec should have no disjunction.
func NewFractional(spec Spec) *Model {
	m, fine := &Model{Spec: spec, Divisible: true}, big.NewRat(1, fineLots)
	m.build(func(asset Asset) (Asset, *big.Rat) {
		asset.MaxShort = roundUp(asset.MaxShort, fine)
		if asset.MaxWeight != nil {
			asset.MaxWeight = roundUp(asset.MaxWeight, fine)
		}
		if asset.Band != nil {
			asset.Band = add(asset.Band, fine)
		}
		if asset.Held.Sign() != 0 {
			size := quo(mul(fine, spec.Budget), asset.Price)
			onlyFalls := !asset.NoSell && (asset.NoBuy || asset.Reduces && asset.Held.Sign() > 0)
			asset.Held = roundDown(asset.Held, size)
			if onlyFalls {
				asset.Held = add(asset.Held, size)
			}
		}
		return asset, fine
	})
	for r := range m.Rows {
		row := &m.Rows[r]
		row.Min, row.Max = row.Min-m.heldError(r), row.Max+m.heldError(r)
	}
	return m
}

// heldError returns more than a row can be off because a fractional model rounds what is held to its lots.
func (m *Model) heldError(row int) (most float64) {
	r := &m.Rows[row]
	for i := 0; m.Divisible && i < len(m.Lots); i++ {
		if m.Assets[i].Held.Sign() != 0 {
			most += (math.Abs(r.PerWeight[i]) + math.Abs(r.Factors[Turnover]+r.Factors[Short]+2*r.Factors[Cost])) / fineLots
		}
	}
	return 2 * most
}

// build makes the shapes. Unit gives an asset as its lot should see it, and the weight of that lot.
func (m *Model) build(unit func(Asset) (Asset, *big.Rat)) {
	m.makeRows()
	m.exactOffsets = sync.OnceValue(m.offsetLines)
	var used Features
	for _, row := range m.Rows {
		for feature, factor := range row.Factors {
			used[feature] += math.Abs(factor)
		}
	}
	m.Caps, m.Gross = [Counts]int{m.MaxAssets, m.MaxTrades}, 1
	m.Disjunctive = m.SpreadCount > 0 || used[Position]+used[Trade] > 0
	m.Lots = make([]Lot, len(m.Assets))
	for i, asset := range m.Assets {
		asset, weight := unit(asset)
		m.Lots[i] = newLot(&asset, weight, m.Budget, used)
		m.Disjunctive = m.Disjunctive || m.Lots[i].disjunctive()
		m.Gross += 2 * Float(asset.MaxShort)
	}
	m.GrossRow = BudgetRow
	if m.MaxGross != nil && Float(m.MaxGross) < m.Gross {
		m.Gross, m.GrossRow = Float(m.MaxGross), slices.IndexFunc(m.Rows, func(r Row) bool { return r.Factors[Short] != 0 })
	}
	m.Gross *= 1 + float64(len(m.Lots)+8)*Epsilon
	_, exponent := math.Frexp(m.MostGain())
	m.TradeOff, m.MostRisk, m.ReturnStep = m.tradeOff(), m.mostRisk(), math.Ldexp(1, exponent)/returnSteps
}

// WithRisk returns the same model under another risk limit.
func (m *Model) WithRisk(risk *big.Rat) *Model {
	other := *m
	other.Risk = risk
	return &other
}

// Holding converts an asset's lots to shares.
func (m *Model) Holding(i int, lots int64) *big.Rat {
	asset := &m.Assets[i]
	return add(asset.Remainder, mul(whole(lots), asset.Unit()))
}

// Shares converts lots to whole shares, leaving out any fraction of one.
func (m *Model) Shares(lots []int64) []int64 {
	shares := make([]int64, len(lots))
	for i, count := range lots {
		holding := m.Holding(i, count)
		shares[i] = new(big.Int).Quo(holding.Num(), holding.Denom()).Int64()
	}
	return shares
}

// Offsets returns each asset's distance from the centre of the risk, as a share of the budget.
func (m *Model) Offsets(lots []int64) []float64 {
	offsets := make([]float64, len(m.Lots))
	for i := range offsets {
		offsets[i] = m.Lots[i].Offset(lots[i])
	}
	return offsets
}

func (m *Model) mostRisk() float64 {
	reach := max(m.Gross, 1)
	for i := range m.Lots {
		reach += math.Abs(m.Lots[i].Centre()-m.Lots[i].Zero) * m.Lots[i].Weight
	}
	return 2 * slices.Max(m.Form.Scale) * reach * reach
}

// MostGain returns at least the greatest ReturnRow of any portfolio.
func (m *Model) MostGain() float64 {
	var rate float64
	for i, gain := range m.Rows[ReturnRow].PerWeight {
		rate = max(rate, gain)
		if m.Assets[i].MaxShort.Sign() > 0 {
			rate = max(rate, -gain)
		}
	}
	return rate * m.Gross * (1 + 8*Epsilon)
}

// returnSteps is about the number of steps into which a Box divides the excess return.
const returnSteps = 1 << 40

// A Box bounds the lots of each asset. One more entry follows for each Flag of the spread: 1 if
// its row counts, and 0 if not. For a Curved trade-off a last entry is ⌊ReturnRow / ReturnStep⌋, or 0
// if that is negative.
type Box struct{ Lower, Upper []int64 }

// Box returns the box that holds every portfolio.
func (m *Model) Box() (b Box) {
	add := func(lower, upper int64) { b.Lower, b.Upper = append(b.Lower, lower), append(b.Upper, upper) }
	for i := range m.Lots {
		add(m.Lots[i].Within(math.MinInt64, math.MaxInt64))
	}
	for range m.Spread {
		add(0, 1)
	}
	if m.TradeOff.Curved {
		add(0, int64(m.MostGain()/m.ReturnStep))
	}
	return b
}

// Holds reports whether some lots are within the box.
func (b Box) Holds(lots []int64) bool {
	for i, count := range lots {
		if count < b.Lower[i] || count > b.Upper[i] {
			return false
		}
	}
	return true
}

// Clone returns a copy that shares nothing with b.
func (b Box) Clone() Box {
	return Box{slices.Clone(b.Lower), slices.Clone(b.Upper)}
}
