package model

import (
	"math"
	"math/big"
	"slices"
)

// A Feature is a figure of one asset's holding that is not linear in its shares.
type Feature int

// The features. The first two are counts, and are 0 or 1; the others are money.
const (
	// Position is 1 unless the holding has no lots.
	Position Feature = iota
	// Trade is 1 unless the holding is left as it is.
	Trade
	// Turnover is the value bought or sold.
	Turnover
	// Short is the value of a short position.
	Short
	// Cost is the fee, the fee on the turnover and the cost of borrowing.
	Cost

	// Counts is the number of features that are counts.
	Counts = 2
)

// Features has one number for each Feature.
type Features [Cost + 1]float64

// Dot returns the sum of the products of two such lists.
func (f *Features) Dot(other *Features) (sum float64) {
	for feature, value := range f {
		sum += value * other[feature]
	}
	return sum
}

// Nowhere is a number of lots that is outside every box.
const Nowhere = math.MinInt64

// A Lot is the unit in which an asset is bought.
type Lot struct {
	// Weight is the lot's value as a share of the budget.
	Weight float64
	// Pieces are the numbers of lots that the asset may have, in rising order. There may be none.
	Pieces []Piece
	// Rest has, for each count, the lots at which the asset adds nothing to it, or Nowhere.
	Rest [Counts]int64
	// Held and Zero are the lots, perhaps not whole, that are owned now and that are no shares at all.
	Held, Zero float64
	// Costs has what each unit of the other features adds to Cost, as a share of the budget.
	Costs Features
	// Stride is the distance between the values of a piece. It is 1 unless the asset has a Grain.
	Stride int64

	// The centre of the risk is at centre + fraction lots, where |fraction| ≤ ½.
	centre, fraction float64
}

// A Piece is a range of lots on which every feature that the model uses is linear.
type Piece struct {
	From, To int64
	// Counts has the value of each count.
	Counts [Counts]float64
	// Turnover and Short are those features' slopes in the weight: −1, 0 or 1.
	Turnover, Short float64
}

// Offset returns how far a number of lots is from the centre of the risk, as a share of the
// budget, without the cancellation of subtracting two weights.
func (l *Lot) Offset(lots int64) float64 {
	return (float64(lots) - l.centre - l.fraction) * l.Weight
}

// Centre returns the lots at the centre of the risk.
func (l *Lot) Centre() float64 { return l.centre + l.fraction }

// At returns the features at a number of lots, on a piece or on its extension.
func (l *Lot) At(p *Piece, lots float64) (f Features) {
	f[Position], f[Trade] = p.Counts[Position], p.Counts[Trade]
	f[Turnover], f[Short] = p.Turnover*(lots-l.Held)*l.Weight, p.Short*(lots-l.Zero)*l.Weight
	f[Cost] = l.CostOf(&f)
	return f
}

// CostOf returns the Cost that goes with the other features, or its slope if they are slopes.
func (l *Lot) CostOf(f *Features) float64 {
	return l.Costs[Trade]*f[Trade] + l.Costs[Turnover]*f[Turnover] + l.Costs[Short]*f[Short]
}

// PieceAt returns the first piece that ends at or after a number of lots, or else the last.
func (l *Lot) PieceAt(lots int64) *Piece {
	i := 0
	for i < len(l.Pieces)-1 && l.Pieces[i].To < lots {
		i++
	}
	return &l.Pieces[i]
}

// Within moves two bounds inward to values that the asset may take. They cross if it has none between them.
func (l *Lot) Within(lower, upper int64) (int64, int64) {
	first, last := int64(math.MaxInt64), int64(math.MinInt64)
	for i := range l.Pieces {
		p := &l.Pieces[i]
		from, to := max(lower, p.From), min(upper, p.To)
		if l.Stride > 1 && from <= to {
			from, to = l.OnStride(p, from), l.OnStride(p, to+1)-l.Stride
		}
		if from <= to {
			first, last = min(first, from), to
		}
	}
	if first > last {
		return 1, 0
	}
	return first, last
}

// Allows reports whether the asset may take a value.
func (l *Lot) Allows(lots int64) bool {
	lower, upper := l.Within(lots, lots)
	return lower <= upper
}

// Nearest returns the value that the asset may take which is nearest to a number of lots.
func (l *Lot) Nearest(lots float64) (nearest int64) {
	least := math.Inf(1)
	for _, p := range l.Pieces {
		value := math.Round(min(max(lots, float64(p.From)), float64(p.To)))
		if stride := float64(l.Stride); stride > 1 {
			value = float64(p.From) + stride*math.Round((value-float64(p.From))/stride)
		}
		if distance := math.Abs(value - lots); distance < least {
			nearest, least = int64(value), distance
		}
	}
	return nearest
}

// disjunctive reports whether the asset's values have a gap, or its cost a jump.
func (l *Lot) disjunctive() bool {
	for i := 1; i < len(l.Pieces); i++ {
		if l.Costs[Trade] > 0 || l.Pieces[i].From > l.Pieces[i-1].To+1 {
			return true
		}
	}
	return l.Stride > 1
}

// newLot describes an asset whose lot has some weight. Used tells which features the rows have.
func newLot(asset *Asset, weight, budget *big.Rat, used Features) Lot {
	inLots := func(money *big.Rat) *big.Rat { return quo(quo(money, budget), weight) }
	none := sub(zero, inLots(mul(asset.Remainder, asset.Price)))
	held := add(none, inLots(mul(asset.Held, asset.Price)))
	lotsOf := func(share *big.Rat) *big.Rat { return add(none, quo(share, weight)) }
	l := Lot{
		Weight: Float(weight), Held: Float(held), Zero: Float(none), Rest: [Counts]int64{0, Nowhere},
		Costs:  Features{Trade: Float(quo(asset.Fee, budget)), Turnover: Float(asset.FeeRate), Short: Float(asset.BorrowRate)},
		Stride: asset.stride(),
	}
	if centre := lotsOf(asset.Centre); centre.Sign() != 0 {
		nearest := roundDown(add(centre, big.NewRat(1, 2)), one)
		l.centre, l.fraction = Float(nearest), Float(sub(centre, nearest))
	}
	if held.IsInt() {
		l.Rest[Trade] = floor(held)
	}

	all := Piece{From: ceil(lotsOf(sub(zero, asset.MaxShort))), To: floor(lotsOf(or(asset.MaxWeight, one)))}
	if asset.NoSell {
		all.From = max(all.From, ceil(held))
	}
	if asset.NoBuy {
		all.To = min(all.To, floor(held))
	}
	switch {
	case asset.Closes:
		all.From, all.To = max(all.From, 0), min(all.To, 0)
	case asset.Reduces:
		all.From, all.To = max(all.From, min(0, ceil(held))), min(all.To, max(0, floor(held)))
	}
	if asset.Band != nil {
		all.From = max(all.From, ceil(lotsOf(sub(asset.TargetWeight, asset.Band))))
		all.To = min(all.To, floor(lotsOf(add(asset.TargetWeight, asset.Band))))
	}
	if all.From <= all.To {
		l.Pieces = []Piece{all}
	}
	if asset.MinWeight.Sign() > 0 {
		l.leaveOut(none, quo(asset.MinWeight, weight), l.Rest[Position])
	}
	if asset.MinTrade.Sign() > 0 {
		l.leaveOut(held, inLots(asset.MinTrade), l.Rest[Trade])
	}
	l.divide(ceil(held), used)
	return l
}

// leaveOut removes the values that are nearer than reach to middle, but for one.
func (l *Lot) leaveOut(middle, reach *big.Rat, except int64) {
	below, above := floor(sub(middle, reach)), ceil(add(middle, reach))
	l.cut(below+1, above)
	l.isolate(except)
	l.Pieces = slices.DeleteFunc(l.Pieces, func(p Piece) bool { return below < p.From && p.To < above && p.From != except })
}

// cut makes a piece start at each of some values, if they are allowed.
func (l *Lot) cut(starts ...int64) {
	for _, start := range starts {
		if i := slices.IndexFunc(l.Pieces, func(p Piece) bool { return p.From < start && start <= p.To }); i >= 0 {
			l.Pieces = slices.Insert(l.Pieces, i+1, Piece{From: start, To: l.Pieces[i].To})
			l.Pieces[i].To = start - 1
		}
	}
}

func (l *Lot) isolate(value int64) {
	if value != Nowhere {
		l.cut(value, value+1)
	}
}

// divide cuts the pieces wherever a feature in use jumps or bends, and describes each.
// A purchase starts at the lots bought.
func (l *Lot) divide(bought int64, used Features) {
	if used[Position] != 0 {
		l.isolate(l.Rest[Position])
	}
	if used[Trade] != 0 || l.Costs[Trade] > 0 {
		l.isolate(l.Rest[Trade])
	}
	if used[Turnover] != 0 || l.Costs[Turnover] > 0 {
		l.cut(bought)
	}
	l.cut(0)
	if l.Stride > 1 {
		l.thin(bought)
	}
	for count, rest := range l.Rest {
		if !l.Allows(rest) {
			l.Rest[count] = Nowhere
		}
	}
	for i := range l.Pieces {
		p := &l.Pieces[i]
		for count, rest := range l.Rest {
			if p.From != rest || p.To != rest {
				p.Counts[count] = 1
			}
		}
		p.Turnover = 1
		if p.From < bought {
			p.Turnover = -1
		}
		if p.To < 0 {
			p.Short = -1
		}
	}
}
