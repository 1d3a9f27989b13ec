package rows

import (
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
)

// endsWithTotal tells a last row of totals from an asset called Total, in a table that has no values to check it
// against. The former has no price, or else adds up the first of the prices, the weights and the quantities that it has.
func (t *reader) endsWithTotal(index int) bool {
	r := t.rows[index]
	if index == 0 || index < len(t.rows)-1 || r.target != nil || t.listsAccount() && t.Has(columns.Value) ||
		!IsTotal(r.Name) && (r.cells.Cell(t.Of("name")) != "" || r.cells.Count(IsTotal) == 0) {
		return false
	}
	if t.Has("price") && r.Price == nil && (t.HasReturns() || t.IsBrokers() || t.Has(assets.TargetKey)) {
		return true
	}
	for _, key := range []string{"price", assets.TargetKey, "held"} {
		if total, _ := t.Table.Peek(r.cells.Cell(t.Of(key))); !math.IsNaN(total) {
			isHalf := key == assets.TargetKey && (total == 0.5 || total == 50) // It is then needed to make up the whole.
			return index > 1 && !isHalf && agree.Count(total, t.Table.Profile(t.Rows[:index], t.Of(key)).Sum())
		}
	}
	return false
}

// A sum is that of some rows, by their kinds, since a total may leave out any kind.
type sum struct {
	shares, cash, pending, others float64
	rows                          []*Row
}

func (s *sum) add(r *Row) {
	switch worth := r.Worth(); {
	case worth == 0 || math.IsNaN(worth):
		return
	case r.Role == Asset:
		s.shares += worth
	case r.Role == Cash && r.IsPending():
		s.pending += worth
	case r.Role == Cash:
		s.cash += worth
	default:
		s.others += worth
	}
	s.rows = append(s.rows, r)
}

// addedUpBy returns those of the rows of a sum that a total adds up, or nil.
func (t *reader) addedUpBy(total float64, s sum) []*Row {
	all, stated := s.shares+s.cash+s.pending+s.others, math.NaN()
	if t.options.Cash != nil {
		stated = t.options.Cash.Float64()
	}
	is := func(ways ...float64) bool {
		return slices.ContainsFunc(ways, func(way float64) bool { return agree.Sum(total, way, len(s.rows)) })
	}
	switch {
	case is(all, all-s.pending, all-s.others):
		return s.rows
	case is(s.shares+s.others, s.shares, s.shares+s.others+stated):
		return slices.DeleteFunc(s.rows, func(r *Row) bool { return r.Role == Cash })
	case is(s.cash, s.cash+s.pending):
		return slices.DeleteFunc(s.rows, func(r *Row) bool { return r.Role != Cash })
	}
	return nil
}

// covered returns the rows that the value of a row adds up, or nil. They are next to it, above or below,
// and reach as far as the end of the table or of some part of it.
func (t *reader) covered(index int) []*Row {
	for _, step := range []int{-1, 1} {
		var s sum
		for at := index + step; 0 <= at && at < len(t.rows); at += step {
			s.add(t.rows[at])
			if !t.endsPart(at, at+step) {
				continue
			}
			if rows := t.addedUpBy(t.rows[index].Value.Number(), s); len(rows) > 0 {
				return rows
			}
		}
	}
	return nil
}

// endsPart reports whether a total's rows may stop at one row, and so leave out the next.
func (t *reader) endsPart(at, next int) bool {
	if next < 0 || next == len(t.rows) {
		return true
	}
	a, b := t.rows[at], t.rows[next]
	return b.Role == Total || b.Role == Notice || b.Role == Unexplained || a.kind != b.kind || a.Currency != b.Currency || !slices.Equal(a.Accounts, b.Accounts)
}

// findSums lets the arithmetic finish what the words began. It finds the sums that cannot be holdings, and the cash that
// is named as a total or an account may be. It then notes which rows each total adds up, and which assets may repeat others.
func (t *reader) findSums() {
	hasCash := slices.ContainsFunc(t.rows, func(r *Row) bool { return r.Role == Cash })
	for i, r := range t.rows {
		switch {
		case !r.Value.IsNumber() || r.IsMarked:
		case r.Role == Total && r.says(cashWords) && !hasCash && t.covered(i) == nil:
			r.Role = Cash
		case r.Role == Asset && IsTotal(r.Name) && !r.IsTargeted && !r.Fits(1) && (r.Price != nil || !r.HasSymbol()):
			r.Role = Total
		case t.isSum(i):
			r.Role, r.IsInferred = Total, true
		case r.Role == Unexplained && r.LacksSymbol && bankAccount.MatchString(r.Name):
			r.Role = Cash
		case r.Role == Cash && r.Quantity == nil && t.repeatsFunds(i):
			r.Role, r.LacksSymbol = Unexplained, true
		}
	}
	for i, r := range t.rows {
		if r.Role == Total && r.Value.IsNumber() {
			r.Covers = t.covered(i)
		}
		r.MayRepeat = r.Role == Asset && !r.IsTargeted && (t.mayBeSum(i) || t.mayBeTwin(i, i-1) || t.mayBeTwin(i, i+1) && t.rows[i+1].IsTargeted)
	}
}

func quantityOf(r *Row) *Figure { return r.Quantity }

func priceOf(r *Row) *Figure { return r.Price }

// isSum reports whether a row adds up others, and cannot be a holding. It cannot if it has only a value, or if it adds up the
// prices too. One that is called a total, or has no name, may multiply out if it adds up the quantities. One that only has total
// among its words must lack the price that the others have.
func (t *reader) isSum(index int) bool {
	r := t.rows[index]
	switch {
	case r.Role != Asset && r.Role != Unexplained || r.target != nil:
		return false
	case r.Name == "" || IsTotal(r.Name):
		rows := t.covered(index)
		return rows != nil && (!r.Fits(1) || addsUp(r, rows, quantityOf, 1))
	case r.Role == Unexplained:
		return !r.HasSymbol() && len(t.covered(index)) > 1
	case r.Fits(1), t.isAmidAssets(index) && !r.soundsLikeTotal():
		return false
	}
	rows := t.covered(index)
	return addsUp(r, rows, quantityOf, 2) && addsUp(r, rows, priceOf, 2) ||
		r.soundsLikeTotal() && r.Price == nil && slices.ContainsFunc(rows, func(r *Row) bool { return r.Price != nil })
}

func (t *reader) isAmidAssets(index int) bool {
	return 0 < index && index+1 < len(t.rows) && t.rows[index-1].Role == Asset && t.rows[index+1].Role == Asset
}

func (r *Row) soundsLikeTotal() bool { return r.says(totalWords) && !r.HasSymbol() }

// mayBeSum reports whether a row that could be a holding may as well be a total. It may if it sounds like one and has no
// price, or if it adds up the values of a run of rows. One that has a symbol or multiplies out must add up their quantities too.
func (t *reader) mayBeSum(index int) bool {
	r := t.rows[index]
	switch {
	case r.Value.IsNumber() && IsTotal(r.Name):
		return t.covered(index) != nil
	case !r.Value.IsNumber() || r.HasSymbol() && (r.Fits(1) || !t.Has("price")):
		return false
	case r.soundsLikeTotal() && r.Price == nil:
		return true
	case t.isAmidAssets(index):
		return false
	}
	rows := t.covered(index)
	return addsUp(r, rows, quantityOf, 2) || len(rows) > 1 && !r.Fits(1) && (!r.HasSymbol() || r.Price != nil)
}

// mayBeTwin reports whether two rows may be one position, with a row for its ticker and another for its description.
// They have one quantity, and either only one is named by a ticker, or neither is and they have one price and one value.
func (t *reader) mayBeTwin(index, at int) bool {
	if at < 0 || at == len(t.rows) {
		return false
	}
	r, other := t.rows[index], t.rows[at]
	differ := func(a, b *Figure) bool { return a != nil && b != nil && a.Exact != b.Exact }
	isTicker, isAlike := cell.MayBeTicker(r.Name), !differ(r.Price, other.Price) && !differ(r.Value, other.Value)
	return other.Role == Asset && r.Name != other.Name && r.Quantity.Number() != 0 && r.Quantity.Number() == other.Quantity.Number() &&
		(isTicker != cell.MayBeTicker(other.Name) && (isAlike || !isTicker && other.IsTargeted) || !isTicker && isAlike)
}

// addsUp reports whether a figure of a row is the sum of those of the assets among some others, of which there must be a least number.
func addsUp(total *Row, rows []*Row, figure func(*Row) *Figure, least int) bool {
	sum, count := 0.0, 0
	for _, r := range rows {
		if r.Role == Asset {
			sum, count = sum+figure(r).Number(), count+1
		}
	}
	return count >= least && agree.Count(figure(total).Number(), sum)
}

// repeatsFunds reports whether a sum of cash is that of the money market funds next to it, and so may be their total.
func (t *reader) repeatsFunds(index int) bool {
	return slices.ContainsFunc([]int{-1, 1}, func(step int) bool {
		funds := 0.0
		for at := index + step; 0 <= at && at < len(t.rows) && t.rows[at].Role == Cash && t.rows[at].Quantity != nil; at += step {
			funds += t.rows[at].Worth()
		}
		return agree.Sum(t.rows[index].Worth(), funds, 0)
	})
}
