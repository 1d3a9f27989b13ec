package lp

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver"
)

var zero, one = solver.Decimal{}, solver.MustDecimal("1")

// A position is one asset with its terms resolved and its weights turned into shares.
type position struct {
	index                     int
	shares                    string
	lot                       int64
	price, held, fee, feeRate *big.Rat
	// least and most bound the shares of the position, if it has any.
	least, most float64
}

func (b *builder) position(i int) position {
	asset, defaults := b.problem.Assets[i], b.problem.Terms
	p := position{
		index: i, shares: sharesName(i, asset.Name), lot: cmp.Or(asset.Terms.Lot, defaults.Lot, 1),
		price: asset.Price.Rat(), held: asset.Held.Rat(),
		fee:     cmp.Or(asset.Terms.Fee, defaults.Fee, &zero).Rat(),
		feeRate: cmp.Or(asset.Terms.FeeRate, defaults.FeeRate, &zero).Rat(),
	}
	lotsInBudget := new(big.Rat).Quo(b.problem.Budget.Rat(), p.lotPrice())
	least := product(lotsInBudget, cmp.Or(asset.Terms.MinWeight, defaults.MinWeight, &zero).Rat())
	most := product(lotsInBudget, cmp.Or(asset.Terms.MaxWeight, defaults.MaxWeight, &one).Rat())
	p.least = float64(p.lot * max(1, -floor(least.Neg(least))))
	p.most = float64(p.lot * floor(most))
	if p.least > p.most {
		p.most = 0
	}
	return p
}

func (p position) lotPrice() *big.Rat { return product(p.price, big.NewRat(p.lot, 1)) }

func (p position) name(prefix string) string { return numbered(prefix, p.index) }

func floor(x *big.Rat) int64 { return new(big.Int).Div(x.Num(), x.Denom()).Int64() }

// addAsset adds an asset's shares with their lot, weights and trading costs.
func (b *builder) addAsset(i int) {
	p := b.position(i)
	b.shares = append(b.shares, b.declare(p.shares, integer, 0, p.most))
	if lot := float64(p.lot); lot > 1 {
		lots := b.declare(p.name("lots"), integer, 0, p.most/lot)
		b.constrain(p.name("lot"), []term{{1, p.shares}, {-lot, lots}}, "=", 0)
	}
	fresh := p.held.Sign() == 0
	hasMinimum := p.least > float64(p.lot)
	if p.most > 0 && (hasMinimum || b.problem.MaxAssets != nil || fresh && p.fee.Sign() > 0) {
		own := b.declare(p.name("own"), binary, 0, 1)
		b.owned = append(b.owned, term{1, own})
		b.constrain(p.name("max_weight"), []term{{1, p.shares}, {-p.most, own}}, "<=", 0)
		b.constrain(p.name("min_weight"), []term{{1, p.shares}, {-p.least, own}}, ">=", 0)
		if fresh {
			b.charge(own, p.fee)
		}
	}
	if fresh {
		b.charge(p.shares, product(p.feeRate, p.price))
	} else if p.fee.Sign() > 0 || p.feeRate.Sign() > 0 {
		b.addRebalancing(p)
	}
}

// addRebalancing adds the costs of trading an asset that is held already. Nothing stops
// buying and selling at once, or paying for no trade, but neither is ever of use.
func (b *builder) addRebalancing(p position) {
	held := nearest(p.held)
	room := max(nearest(new(big.Rat).Sub(new(big.Rat).SetFloat64(p.most), p.held)), 0)
	buy, sell := b.declare(p.name("buy"), continuous, 0, room), b.declare(p.name("sell"), continuous, 0, held)
	b.constrain(p.name("held"), []term{{1, p.shares}, {-1, buy}, {1, sell}}, "=", held)
	b.charge(buy, product(p.feeRate, p.price))
	b.charge(sell, product(p.feeRate, p.price))
	if p.fee.Sign() == 0 {
		return
	}
	// A holding that is not whole lots must be traded, by however little.
	if !new(big.Rat).Quo(p.held, big.NewRat(p.lot, 1)).IsInt() {
		b.charge(b.declare(p.name("trade"), continuous, 1, 1), p.fee)
		return
	}
	trade := b.declare(p.name("trade"), binary, 0, 1)
	b.constrain(p.name("fee_to_buy"), []term{{1, buy}, {-room, trade}}, "<=", 0)
	b.constrain(p.name("fee_to_sell"), []term{{1, sell}, {-held, trade}}, "<=", 0)
	b.charge(trade, p.fee)
}

func (b *builder) charge(variable string, cost *big.Rat) {
	if cost.Sign() > 0 {
		b.costs = append(b.costs, term{b.money(cost), variable})
	}
}

// addTotals adds the rules that concern all the assets.
func (b *builder) addTotals() {
	invested := make([]term, len(b.shares))
	for i := range invested {
		invested[i] = b.value(i)
	}
	if b.problem.MinInvested.Sign() > 0 {
		b.constrain("min_invested", invested, ">=", b.ofBudget(b.problem.MinInvested))
	}
	b.constrain("budget", b.withCosts(invested, 1), "<=", b.ofBudget(one))
	if limit := b.problem.MaxAssets; limit != nil && len(b.owned) > 0 {
		b.constrain("max_assets", b.owned, "<=", float64(*limit))
	}
}

func (b *builder) value(i int) term {
	return term{b.money(b.problem.Assets[i].Price.Rat()), b.shares[i]}
}

func (b *builder) netReturn() []term {
	gain := make([]term, len(b.shares))
	for i, asset := range b.problem.Assets {
		gain[i] = term{b.money(asset.Return.Rat()), b.shares[i]}
	}
	return b.withCosts(gain, -1)
}

// withCosts returns terms + sign·costs with each variable once, as the format requires.
func (b *builder) withCosts(terms []term, sign float64) []term {
	sum := slices.Clone(terms)
	for _, cost := range b.costs {
		if at := slices.Index(b.shares, cost.variable); at >= 0 {
			sum[at].coefficient += sign * cost.coefficient
		} else {
			sum = append(sum, term{sign * cost.coefficient, cost.variable})
		}
	}
	return sum
}

// addSectors adds the sectors' limits and min_sectors. Sectors are numbered in the order of their names.
func (b *builder) addSectors() {
	values, cheapestLot := map[string][]term{}, map[string]float64{}
	for i, asset := range b.problem.Assets {
		if sector := asset.Sector; sector != "" {
			values[sector] = append(values[sector], b.value(i))
			cheapestLot[sector] = min(b.money(b.position(i).lotPrice()), cmp.Or(cheapestLot[sector], math.Inf(1)))
		}
	}
	spread := b.problem.MinSectors
	var counted []term
	for k, sector := range slices.Sorted(maps.Keys(values)) {
		name, limit := numbered("sector", k), b.problem.Sectors[sector]
		if limit.Min.Sign() > 0 {
			b.constrain(name+"_min", values[sector], ">=", b.ofBudget(limit.Min))
		}
		if limit.Max != nil {
			b.constrain(name+"_max", values[sector], "<=", b.ofBudget(*limit.Max))
		}
		if spread.Count > 0 {
			// Even at a weight of zero a sector counts only if it is held, which takes a lot.
			enough := max(b.ofBudget(spread.Weight), cheapestLot[sector])
			counts := b.declare(name+"_counts", binary, 0, 1)
			b.constrain(name+"_enough", append(slices.Clone(values[sector]), term{-enough, counts}), ">=", 0)
			counted = append(counted, term{1, counts})
		}
	}
	if spread.Count > 0 {
		b.constrain("min_sectors", counted, ">=", float64(spread.Count))
	}
}
