package proof

import (
	"math/big"
	"sort"
)

// certify reads a certificate, θ ≥ 0 and a multiplier y for some rows, and returns its slack.
//
// Since Q − D is semidefinite, the risk at lots k is at least a tangent at the point plus Σ dᵢkᵢ².
// So θ·risk − Σ y·row is at least a constant plus one term for each asset, each of which has a
// least value. For a rival, that same sum is at most what the limit on the risk and the rows' sides
// allow. The slack is the most less the least; if it is negative, the node has no rival.
//
// A cone has the tangent alone in place of the risk, and bounds that for a rival.
//
// Every figure is multiplied by one positive number that makes them all whole.
func (c *checker) certify(cone bool) *big.Int {
	s, weight := c.stage, c.binary()
	var rows []*row
	var multipliers []dyadic
	exponent, greatest := weight.exponent, weight.exponent
	for last := -1; c.more(); {
		last = c.index("row", last+1, len(c.rows))
		rows, multipliers = append(rows, c.rows[last]), append(multipliers, c.binary())
		exponent, greatest = min(exponent, multipliers[len(rows)-1].exponent), max(greatest, multipliers[len(rows)-1].exponent)
	}
	require(weight.mantissa >= 0, "the risk has a negative multiplier")
	require(weight.mantissa == 0 || s.diagonal != nil, "the risk has a multiplier outside any stage")

	c.termWork = numberWork * length(s.bits+greatest-exponent)
	c.spendOn(3*len(s.assets)+3*len(rows), c.termWork)
	long := length(s.bits + greatest - exponent + c.claim.bits())
	limitWork := stepWork * (1 + long*long/16) // Dividing takes the square of the length.
	c.spend(int64(limitWork))

	theta := weight.scaled(c.units, -exponent)
	least := c.priceRisk(theta, cone)
	places := 2*pointBits + int(s.shift)
	most, onNet := new(big.Int), new(big.Int)
	for i, r := range rows {
		y := multipliers[i].scaled(c.riskUnits, places-exponent)
		c.priceRow(r, y)
		least.Sub(least, times(y, r.fixed))
		switch {
		case r == c.rows[netRow]:
			onNet = y
		case y.Sign() > 0:
			most.Sub(most, times(y, r.lower))
		default:
			most.Sub(most, times(y, r.upper))
		}
	}
	onRisk := new(big.Int).Lsh(theta, uint(places))
	mostRisk := func(net *big.Int) *big.Int { return c.riskLimit.times(onRisk, net) }
	if cone && theta.Sign() > 0 {
		if !c.empty {
			c.allowCone()
		}
		c.spendOn(10, limitWork)
		atPoint := times(theta.Lsh(theta, s.shift), &s.risk)
		mostRisk = func(net *big.Int) *big.Int { return c.riskLimit.tangent(onRisk, atPoint, net) }
	}
	most.Add(most, c.riskLimit.greatest(c.rows[netRow], onNet, mostRisk))
	for _, index := range s.assets {
		a := c.assets[index]
		c.minimise(&a.least, a, a.lots)
		least.Add(least, &a.least)
	}
	return most.Sub(most, least)
}

// priceRisk sets each free asset's term to θ·(dk² + (g − 2dx)·k), where x is the point and g the
// gradient of the risk there, and returns the constant θ·(risk − Σ (g − dx)·x). A cone has d = 0.
func (c *checker) priceRisk(theta *big.Int, cone bool) *big.Int {
	s := c.stage
	constant := new(big.Int).Lsh(&s.risk, s.shift)
	slope, own, product := &c.scratch[0], &c.scratch[1], &c.scratch[2]
	onSlope, onSquare := new(big.Int).Lsh(theta, pointBits), new(big.Int).Lsh(theta, 2*pointBits)
	for i, index := range s.assets {
		a := c.assets[index]
		for _, p := range a.pieces {
			p.sum.constant.SetInt64(0)
			p.sum.slope.SetInt64(0)
		}
		if theta.Sign() == 0 {
			a.square.SetInt64(0)
			a.whole.sum.slope.SetInt64(0)
			continue
		}
		square := s.squares[i]
		if cone {
			square = zero.Num()
		}
		own.Mul(square, &s.point[i])
		slope.Sub(slope.Lsh(product.Mul(&s.gradient[i], &a.deviation.slope), s.shift+1), own)
		constant.Sub(constant, product.Mul(slope, &s.point[i]))
		a.whole.sum.slope.Mul(slope.Sub(slope, own), onSlope)
		a.square.Mul(square, onSquare)
	}
	return constant.Mul(constant, theta)
}

// priceRow takes y times a row from the terms of the free assets.
func (c *checker) priceRow(r *row, y *big.Int) {
	product, priced := &c.scratch[0], 0
	for _, t := range r.terms {
		if sum := &t.piece.sum; t.asset.free && !t.piece.meet(t.asset.lots).empty() {
			priced++
			if t.slope.Sign() != 0 {
				sum.slope.Sub(&sum.slope, product.Mul(y, &t.slope))
			}
			if t.constant.Sign() != 0 {
				sum.constant.Sub(&sum.constant, product.Mul(y, &t.constant))
			}
		}
	}
	c.spend(int64(len(r.terms)*visitWork + priced*c.termWork/2))
}

// minimise sets least to the minimum of an asset's term on its allowed lots within a span, and
// reports whether there are any.
func (c *checker) minimise(least *big.Int, a *asset, within span) (found bool) {
	slope, k, value, x, y := &c.scratch[0], &c.scratch[1], &c.scratch[2], &c.scratch[3], &c.scratch[4]
	for _, p := range a.pieces {
		part := p.part(a.lots.meet(within))
		if part.empty() {
			continue
		}
		c.work += int64(c.termWork) // The next call of spend judges it.
		// The term grows from lots i to j if square·(i + j) + slope is positive.
		slope.Add(&a.whole.sum.slope, &p.sum.slope)
		grows := func(i, j int64) bool { return x.Add(x.Mul(&a.square, k.SetInt64(i+j)), slope).Sign() >= 0 }
		stride := p.gap + 1
		switch convex := a.square.Sign() > 0; {
		case part.lower == part.upper, convex && grows(part.lower, part.lower+stride), !convex && grows(part.lower, part.upper):
			k.SetInt64(part.lower)
		case !convex || !grows(part.upper-stride, part.upper):
			k.SetInt64(part.upper)
		case stride == 1: // The whole number nearest to −slope / (2·square) is within the part.
			k.DivMod(x.Sub(&a.square, slope), y.Lsh(&a.square, 1), value)
		default: // The least is at the first allowed lots from which the term grows.
			strides := sort.Search(int((part.upper-part.lower)/stride), func(n int) bool {
				c.work += int64(c.termWork / 2)
				from := part.lower + int64(n)*stride
				return grows(from, from+stride)
			})
			k.SetInt64(part.lower + int64(strides)*stride)
		}
		value.Add(value.Mul(x.Add(x.Mul(&a.square, k), slope), k), &p.sum.constant)
		if !found || value.Cmp(least) < 0 {
			least.Set(value)
		}
		found = true
	}
	return found
}

// keep reads the step that narrows an asset. The lots that it cuts off must raise the asset's
// term by more than the slack.
func (c *checker) keep() {
	index := c.index("asset", 0, len(c.assets))
	a, kept := c.freeAsset(index), span{c.whole(), c.whole()}
	require(c.slack != nil, "no certificate comes before the narrowing")
	least := &c.scratch[5]
	for _, cut := range []span{{everything.lower, kept.lower - 1}, {kept.upper + 1, everything.upper}} {
		if !c.empty && c.minimise(least, a, cut) && least.Sub(least, &a.least).Cmp(c.slack) <= 0 {
			refuse("the certificate does not keep asset %d within %d to %d lots", index, kept.lower, kept.upper)
		}
	}
	c.narrow(a, kept)
}
