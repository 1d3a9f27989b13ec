package proof

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
)

// A row is a sum over the assets, counted in the checker's units.
type row struct {
	name  string
	terms []*term
	// Every portfolio makes the row offset plus a multiple of step.
	offset, step *big.Int
	// In the node, the row is from lower to upper, and is fixed plus the terms of the free assets.
	lower, upper, fixed *big.Int
}

// A term adds its line to a row while an asset's lots are in a piece.
type term struct {
	asset *asset
	piece *piece
	line
}

func (l *line) at(k int64) *big.Int { return plus(&l.constant, times(&l.slope, big.NewInt(k))) }

// A scaler turns fractions into whole numbers of one common unit.
type scaler map[*big.Int]*big.Rat

func (s scaler) line(into *line, constant, slope *big.Rat) {
	s[&into.constant], s[&into.slope] = constant, slope
}

// apply sets every number, and returns how many units make 1.
func (s scaler) apply() *big.Int {
	units := big.NewInt(1)
	var common big.Int
	for _, value := range s {
		units.Mul(units, common.Quo(value.Denom(), common.GCD(nil, nil, units, value.Denom())))
	}
	for into, value := range s {
		into.Mul(value.Num(), common.Quo(units, value.Denom()))
	}
	return units
}

// derive makes the assets and the rows, and with them the node that holds every portfolio.
func (c *checker) derive() {
	p := c.problem
	newRow := func(name string) *row {
		c.rows = append(c.rows, &row{name: name, fixed: new(big.Int)})
		return c.rows[len(c.rows)-1]
	}
	for _, name := range []string{"target_return", "budget", "min_invested", "max_turnover", "max_gross", "max_assets", "max_trades"} {
		newRow(name)
	}
	sectors, groups := map[string]*row{}, map[string]*row{}
	for _, a := range p.Assets {
		if a.Sector != "" && sectors[a.Sector] == nil {
			sectors[a.Sector] = newRow(fmt.Sprintf("the sector %q", a.Sector))
			c.sectors = append(c.sectors, sectors[a.Sector])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.Groups)) {
		groups[name] = newRow(fmt.Sprintf("the group %q", name))
	}

	scale := scaler{&c.budget: p.Budget, &c.interest: mul(p.CashRate, p.Budget)}
	for i := range p.Assets {
		c.poll()
		a := newAsset(p, &p.Assets[i])
		c.assets = append(c.assets, a)
		target := zero
		if p.Measure != "variance" {
			target = mul(a.TargetWeight, p.Budget)
		}
		scale.line(&a.deviation, sub(mul(a.Price, a.remainder), target), mul(a.Price, a.unit))
		for _, piece := range a.pieces {
			first, second := a.figures(p, piece.lower), a.figures(p, min(piece.lower+1, piece.upper))
			enter := func(r *row, coefficient *big.Rat, figure int) {
				if r != nil && coefficient != nil {
					t, slope := &term{asset: a, piece: piece}, mul(coefficient, sub(second[figure], first[figure]))
					scale.line(&t.line, sub(mul(coefficient, first[figure]), mul(slope, big.NewRat(piece.lower, 1))), slope)
					r.terms = append(r.terms, t)
				}
			}
			for figure := range commonRows {
				enter(c.rows[figure], one, figure)
			}
			enter(sectors[a.Sector], one, investedRow)
			for name, group := range p.Groups {
				enter(groups[name], group.Assets[a.Name], investedRow)
			}
		}
		c.narrow(a, everything)
	}
	c.units = scale.apply()
	c.rows[netRow].fixed = &c.interest
	for _, r := range c.rows {
		r.survey()
	}

	c.limit(c.rows[netRow], one, Limit{Min: p.TargetReturn})
	c.limit(c.rows[spentRow], p.Budget, Limit{Max: one})
	if p.MaxCash != nil {
		c.rows[spentRow].name += " or withdraw"
		c.limit(c.rows[spentRow], one, Limit{Min: sub(p.Budget, p.MaxCash)})
	}
	c.limit(c.rows[investedRow], p.Budget, Limit{Min: p.MinInvested})
	if p.CashBand != nil {
		target := zero
		for _, a := range p.Assets {
			target = add(target, a.TargetWeight)
		}
		c.rows[investedRow].name += " or band"
		c.limit(c.rows[investedRow], p.Budget, Limit{sub(target, p.CashBand), add(target, p.CashBand)})
	}
	c.limit(c.rows[turnoverRow], p.Budget, Limit{Max: p.MaxTurnover})
	c.limit(c.rows[grossRow], p.Budget, Limit{Max: p.MaxGross})
	if !slices.ContainsFunc(c.assets, func(a *asset) bool { return a.remainder.Sign() > 0 }) {
		c.confine(c.rows[positionsRow], ">=", big.NewRat(int64(p.MinSectors), 1)) // Each sector then needs a position.
	}
	c.limit(c.rows[positionsRow], one, Limit{Max: p.MaxAssets})
	c.limit(c.rows[tradesRow], one, Limit{Max: p.MaxTrades})
	for name, limit := range p.Sectors {
		c.limit(sectors[name], p.Budget, limit)
	}
	for name, group := range p.Groups {
		c.limit(groups[name], p.Budget, group.Limit)
	}
}

// survey finds the least and the greatest value that the pieces allow a row, and its greatest step.
// An asset's terms are adjacent, one for each piece.
func (r *row) survey() {
	r.lower, r.upper, r.offset, r.step = r.fixed, r.fixed, r.fixed, new(big.Int)
	var values []*big.Int
	for i, t := range r.terms {
		values = append(values, t.at(t.piece.lower), t.at(t.piece.upper))
		r.step.GCD(nil, nil, r.step, times(&t.slope, big.NewInt(t.piece.gap+1)))
		r.step.GCD(nil, nil, r.step, minus(t.at(t.piece.lower), values[0]))
		if i+1 == len(r.terms) || r.terms[i+1].asset != t.asset {
			slices.SortFunc(values, (*big.Int).Cmp)
			r.lower, r.upper, r.offset = plus(r.lower, values[0]), plus(r.upper, values[len(values)-1]), plus(r.offset, values[0])
			values = nil
		}
	}
	if r.step.Sign() == 0 {
		r.step.SetInt64(1)
	}
	r.terms = slices.DeleteFunc(r.terms, func(t *term) bool { return t.constant.Sign() == 0 && t.slope.Sign() == 0 })
}

func (c *checker) limit(r *row, scale *big.Rat, limit Limit) {
	if limit.Min != nil {
		c.confine(r, ">=", mul(scale, limit.Min))
	}
	if limit.Max != nil {
		c.confine(r, "<=", mul(scale, limit.Max))
	}
}

// wholeSides returns the whole numbers that stand in a relation to a value, as their least or
// their greatest. The other is nil.
func wholeSides(relation string, value *big.Rat) (least, greatest *big.Int) {
	switch relation {
	case ">=":
		return ceil(value), nil
	case ">":
		return above(value), nil
	case "<=":
		return nil, floor(value)
	}
	return nil, minus(ceil(value), big.NewInt(1))
}

// confine keeps the values of a row that stand in a relation to a value, and that whole lots can reach.
func (c *checker) confine(r *row, relation string, value *big.Rat) {
	c.spendOn(length(bitsOf(value)), 2*stepWork)
	least, greatest := wholeSides(relation, quo(sub(mul(value, rat(c.units)), rat(r.offset)), rat(r.step)))
	if least != nil {
		if side := plus(r.offset, times(least, r.step)); side.Cmp(r.lower) > 0 {
			c.setNumber(&r.lower, side)
		}
	} else if side := plus(r.offset, times(greatest, r.step)); side.Cmp(r.upper) < 0 {
		c.setNumber(&r.upper, side)
	}
	if r.lower.Cmp(r.upper) > 0 {
		set(c, &c.empty, true)
	}
}

// spreads reports whether enough sectors count toward min_sectors, if each has the given value.
func (c *checker) spreads(value func(*row) *big.Int) bool {
	missing := c.problem.MinSectors
	if missing > 0 {
		c.spend(stepWork + int64(len(c.sectors))*4*visitWork)
		least := ceil(mul(c.problem.SectorWeight, rat(&c.budget)))
		for _, r := range c.sectors {
			if value(r).Sign() > 0 && value(r).Cmp(least) >= 0 {
				missing--
			}
		}
	}
	return missing <= 0
}

// direction reads the step that adds a row: a whole-number combination of the free assets' lots.
func (c *checker) direction() {
	r := &row{name: "a direction", offset: new(big.Int), step: c.units, upper: new(big.Int), fixed: new(big.Int)}
	for last := -1; c.more(); {
		last = c.index("asset", last+1, len(c.assets))
		t := &term{asset: c.freeAsset(last), piece: &c.assets[last].whole}
		t.slope.Mul(big.NewInt(c.whole()), c.units)
		r.terms = append(r.terms, t)
		r.upper.Add(r.upper, new(big.Int).Abs(t.at(everything.upper)))
	}
	r.lower = new(big.Int).Neg(r.upper)
	c.spendOn(len(r.terms)+2, 3*numberWork)
	c.hold((len(r.terms) + 2) * (termBytes + c.units.BitLen()/8))
	set(c, &c.directions, c.directions+1)
	require(c.directions <= mostDirections, "the path has more than the limit of %d directions", mostDirections)
	c.rows = append(c.rows, r)
	c.trail = append(c.trail, func() { c.rows = c.rows[:len(c.rows)-1] })
}

func (c *checker) freeAsset(i int) *asset {
	if !c.assets[i].free {
		refuse("asset %d is not in the stage", i)
	}
	return c.assets[i]
}
