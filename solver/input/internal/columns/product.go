package columns

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// mostColumns is how many unknown columns are tried.
const mostColumns = 40

// A product is three columns, of which the last may be the first times the second.
type product struct {
	quantity, price, value int
	// Of the rows that have all three, fits counts those in which it is, and misfit adds up how far they are from it.
	rows, fits int
	misfit     float64
	// copies counts the other rows, in which a factor of 100 makes the value look like a price in pence.
	// They show nothing by themselves, but they keep the product in the running.
	copies int
}

func (p product) isBorneOut() bool { return p.fits > min(p.copies, 1) && 3*p.fits >= p.rows }

// findProduct finds the quantity, the price and the value as the columns of which two multiply to the
// third. A heading or a flag narrows the choice for its own role, and any other column of numbers may fill the rest.
func (s *Sheet) findProduct() (err error) {
	free := s.where(func(i int) bool {
		isPast := heading.PastWords.Within(s.Cell(i)) || heading.Costs.Names(s.Cell(i))
		return s.isFree(i) && !isPast && !strings.Contains(s.Cell(i), "%") && !s.Profile(i).IsPercent() && s.Profile(i).IsNumeric()
	})
	free = free[:min(len(free), mostColumns)]
	var roles [3][]int
	known := 0
	for i, key := range []string{"held", "price", Value} {
		if s.Has(key) {
			roles[i], known = s.All(key), known+1
		} else if !s.isChosen[key] {
			roles[i] = free
		}
	}
	found := s.products(roles, agree.Closely)
	if known == len(roles) {
		found = s.checkHeaded(roles, free)
	}
	if known > 1 {
		found = slices.DeleteFunc(found, func(p product) bool { return p.fits == 0 || 3*p.fits < p.rows })
	}
	if len(found) == 0 || known < 2 && !slices.ContainsFunc(found, product.isBorneOut) || len(found) > mostColumns && known < 2 {
		return nil // Columns that multiply out in very many ways show nothing.
	}
	best := found[0] // A tie goes to the likeliest headings if all three roles have one, and otherwise to the closest fit.
	for _, p := range found {
		if p.fits > best.fits || p.fits == best.fits && p.misfit < best.misfit && known < len(roles) {
			best = p
		}
	}
	if known < 2 {
		best, err = s.chooseByEvidence(found, best)
		if err == nil && !best.isBorneOut() {
			return nil
		}
	}
	sum := func(column int) float64 { return s.Profile(column).Sum() }
	isGreater := func(other int) bool { return sum(other) > 3*max(sum(best.value), sum(best.price), sum(best.quantity)) }
	if err != nil || !s.Has("price") && !s.Has(Value) && slices.ContainsFunc(free, isGreater) {
		return err // Beside much greater sums, this may only be the day's gain.
	}
	s.PriceIsCheck = !s.Has("price") && known > 1
	s.prefer("held", best.quantity)
	s.prefer("price", best.price)
	if !s.Has(Value) {
		s.add(Value, best.value, true)
	}
	return nil
}

// prefer makes a column that of its key, in place of any other.
func (h *Header) prefer(key string, column int) {
	if !h.Has(key) {
		h.add(key, column, true)
	}
	h.columns[key] = append([]int{column}, slices.DeleteFunc(h.columns[key], func(i int) bool { return i == column })...)
}

// products returns those that the rows bear out, given the candidates for the quantity, the price and the value.
// A third of the rows is enough, since the others may be in another unit, or be wrong and have to be refused for it.
func (s *Sheet) products(roles [3][]int, tolerance float64) (found []product) {
	for _, quantity := range roles[0] {
		for _, price := range roles[1] {
			for _, value := range roles[2] {
				p := s.try(product{quantity: quantity, price: price, value: value}, tolerance)
				if quantity != price && price != value && value != quantity && p.fits+p.copies > 0 && 3*(p.fits+p.copies) >= p.rows+p.copies {
					found = append(found, p)
				}
			}
		}
	}
	return found
}

// try counts the rows that bear a product out.
func (s *Sheet) try(p product, tolerance float64) product {
	prices, values, isValueKnown := s.Profile(p.price).Values, s.Profile(p.value).Values, s.Has(Value)
	for i, quantity := range s.Profile(p.quantity).Values {
		ratio := values[i] / (quantity * prices[i])
		isPerHundred := agree.Within(agree.Hundred*ratio, 1, tolerance)
		switch {
		case ratio == 0 || math.IsNaN(ratio) || math.IsInf(ratio, 0):
			continue
		case isValueKnown:
		case quantity == 1 || prices[i] == 1:
			continue // Any copy of the other factor would pass for the value.
		case isPerHundred && (quantity == agree.Hundred || prices[i] == agree.Hundred):
			p.copies++
			continue
		}
		if p.rows++; isPerHundred {
			ratio *= agree.Hundred
		}
		if prices[i] > 0 && agree.Within(ratio, 1, tolerance) {
			p.fits, p.misfit = p.fits+1, p.misfit+math.Abs(ratio-1)
		}
	}
	return p
}

// checkHeaded returns the products of a table whose headings name all three roles. A heading may mislead,
// as "Price" does over what was paid. A free column that gives every value then takes its place.
func (s *Sheet) checkHeaded(roles [3][]int, free []int) []product {
	found := s.products(roles, agree.Tolerance)
	isWhole := func(p product) bool { return p.fits == p.rows }
	if s.Has(Currency) || s.Has(Locked) || slices.ContainsFunc(found, isWhole) {
		return found
	}
	for i, key := range []string{"held", "price"} {
		others := roles
		others[i] = free
		whole := slices.DeleteFunc(s.products(others, agree.Closely), func(p product) bool { return !isWhole(p) })
		if len(whole) > 0 && !s.isChosen[key] {
			found = whole
		}
	}
	return found
}

// chooseByEvidence returns the product that beats every other. If none does, the error names the two that lose least often.
func (s *Sheet) chooseByEvidence(found []product, fittest product) (product, error) {
	winners := map[product][]product{}
	for _, p := range found {
		winners[p] = slices.DeleteFunc(slices.Clone(found), func(other product) bool { return s.beats(p, other, p == fittest) })
	}
	best := slices.MinFunc(found, func(a, b product) int { return len(winners[a]) - len(winners[b]) })
	if len(winners[best]) == 0 {
		return best, nil
	}
	rival := slices.MinFunc(winners[best], func(a, b product) int { return len(winners[a]) - len(winners[b]) })
	equation := func(p product) string {
		return fmt.Sprintf("%.50q times %.50q is %.50q", s.Cell(p.quantity), s.Cell(p.price), s.Cell(p.value))
	}
	flags := func(p product) string { return s.Flag("held", p.quantity) + " " + s.Flag("price", p.price) }
	return best, fmt.Errorf("%s: %s, but %s too, and nothing shows which are the quantity and today's price; say so with %s, or with %s",
		s.Table.At(s.Line, best.price), equation(best), equation(rival), flags(best), flags(rival))
}

// beats reports whether the rows show that one product is rather the quantity and today's price than another.
func (s *Sheet) beats(a, b product, isFittest bool) bool {
	switch {
	case s.areSame(a.quantity, b.quantity, 0) && s.areSame(a.price, b.price, agree.Closely):
		return isFittest || a.fits >= b.fits && a.misfit <= b.misfit
	case a.price == b.value && a.value == b.price:
		return a.fits > b.fits // In a row of ten shares, the price is also the quantity times the value in pence.
	case s.areSame(a.value, b.value, 0):
		return s.isWrittenAsPrice(a) && !s.isWrittenAsPrice(b)
	}
	return s.exceeds(a.value, b.value) || s.showsCash(a, a.value, b.value) && !s.showsCash(a, b.value, a.value)
}

// exceeds reports whether some column is the difference of two values in most rows, as a gain is
// the value less the cost.
func (s *Sheet) exceeds(value, cost int) bool {
	values, costs := s.Profile(value).Values, s.Profile(cost).Values
	return s.where(func(gain int) bool {
		var rows, fits int
		for i, number := range s.Profile(gain).Values {
			if off := math.Abs(values[i] - costs[i] - number); !math.IsNaN(off) && number != 0 {
				rows++
				if off <= agree.Closely*math.Abs(number)+1 {
					fits++
				}
			}
		}
		return 2*fits > rows && gain != value && gain != cost
	}) != nil
}

// showsCash reports whether some row has a value, but not the other nor the factors of a product, as
// a broker shows the worth of the cash but not its cost.
func (s *Sheet) showsCash(p product, value, other int) bool {
	return slices.ContainsFunc(s.Rows, func(row table.Row) bool {
		return cell.IsNumber(row.Cell(value)) && cell.IsMissing(row.Cell(other)) && cell.IsMissing(row.Cell(p.quantity)) && cell.IsMissing(row.Cell(p.price))
	})
}

// isWrittenAsPrice reports whether a product's price is written as a price is, and its quantity as a
// quantity is: the first has a currency or cents, and the second has neither.
func (s *Sheet) isWrittenAsPrice(p product) bool {
	hasCurrency := func(text string) bool { return cell.CurrencyOf(text) != "" }
	isWhole := func(text string) bool {
		number, _ := s.Table.Peek(text)
		return number == math.Trunc(number)
	}
	hasCents := func(text string) bool {
		text = strings.TrimRightFunc(text, func(r rune) bool { return !unicode.IsDigit(r) })
		decimals := len(text) - 1 - strings.LastIndexAny(text, ".,")
		return decimals < len(text) && (decimals == 2 || decimals == 1 && !isWhole(text))
	}
	price, quantity := s.Profile(p.price), s.Profile(p.quantity)
	if price.Mostly(hasCurrency) || quantity.Mostly(hasCurrency) {
		return !quantity.Mostly(hasCurrency)
	}
	return price.Mostly(hasCents) && !quantity.Mostly(hasCents) && quantity.Share(isWhole) >= 0.5 && s.Profile(p.value).Mostly(hasCents)
}
