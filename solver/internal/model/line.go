package model

import "math/big"

// A Line is Start + Slope·(lots − lower), in money or as a count.
type Line struct{ Start, Slope *big.Rat }

// Line returns what an asset that has from lower to upper lots adds to a row. It is exact on
// any one piece. On a wider range it leaves out each feature that is not linear there, which
// errs toward obeying the row.
func (m *Model) Line(row, i int, lower, upper int64) Line {
	asset, from, to := &m.Assets[i], m.Holding(i, lower), m.Holding(i, upper)
	slope, rates := m.Rates(row, i)
	start := mul(slope, from)
	// bend adds rate·|shares − middle|, where the whole range is on one side of the middle.
	bend := func(rate, middle *big.Rat) {
		if from.Cmp(middle) < 0 {
			rate = sub(zero, rate)
		}
		if from.Cmp(middle) >= 0 || to.Cmp(middle) <= 0 {
			start, slope = add(start, mul(rate, sub(from, middle))), add(slope, rate)
		}
	}
	bend(rates[Turnover], asset.Held)
	if from.Sign() < 0 {
		bend(rates[Short], zero)
	}
	for count, rest := range m.Lots[i].Rest {
		if rest < lower || upper < rest {
			start = add(start, rates[count])
		}
	}
	return Line{start, mul(slope, asset.Unit())}
}

// Lines returns a rising line that is at most what an asset adds to BudgetRow, and a line that
// is at least what it adds to ReturnRow.
func (m *Model) Lines(i int, lower, upper int64) (spend, gain Line) {
	spend = m.Line(BudgetRow, i, lower, upper)
	if spend.Slope.Sign() <= 0 && lower < upper {
		price := m.Assets[i].Price
		spend = Line{mul(price, m.Holding(i, lower)), mul(price, m.Assets[i].Unit())}
	}
	return spend, m.Line(ReturnRow, i, lower, upper)
}

// Rates returns what an asset adds to a row for each share that it has, and for each feature that
// Cost is made of: for a count, and for each share traded or short.
func (m *Model) Rates(row, i int) (share *big.Rat, features [Cost]*big.Rat) {
	r := &m.Rows[row]
	share = zero
	if r.perShare != nil {
		share = or(r.perShare[i], zero)
	}
	features[Position] = or(r.factors[Position], zero)
	features[Trade], features[Turnover], features[Short] = m.Assets[i].rates(r.factors)
	return share, features
}
