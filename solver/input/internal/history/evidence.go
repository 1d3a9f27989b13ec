package history

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
)

const (
	// fewestRows is the least sample in which a pattern is more than chance.
	fewestRows = 8
	// mostFields is the most columns of numbers that the export of one instrument has.
	mostFields = 24
	// Two prices of one instrument are typically within closeMoves of its usual moves, and their
	// ratio varies by less than steadyRatio times what the price does.
	closeMoves, steadyRatio = 12, 0.6
	// An open is nearer the close before it than a close is to the open before, by this factor.
	overnightShare = 0.6
	// wildMove is a typical change of the logarithm that no price has from row to row.
	wildMove = 0.2
)

// isCount reports whether a column holds large whole numbers that do not move as a price does. A
// volume swings as far in one row as in several. A number of shares hardly moves, and dwarfs the price.
func (c *column) isCount(among []*column) bool {
	const large, later, drift, calm = 1000, 4, 1.4, 4
	size, move := median(c.Numbers()), typical(logRatios(c, c, 1))
	switch {
	case len(c.Numbers()) < fewestRows || c.HasFractions() || size < large:
		return false
	case move > wildMove:
		return !cell.MayBeTicker(c.title()) || len(c.Numbers()) > later*fewestRows && typical(logRatios(c, c, later)) < drift*move
	}
	return !cell.MayBeTicker(c.title()) && slices.ContainsFunc(among, func(price *column) bool {
		return price.HasFractions() && size > large*median(price.Numbers()) && calm*move < typical(logRatios(price, price, 1))
	})
}

// logRatios compares each positive value of a with that of b, lag rows before.
func logRatios(a, b *column, lag int) (ratios []float64) {
	for i := max(lag, 0); i < len(a.Values) && i-lag < len(b.Values); i++ {
		if x, y := a.Values[i], b.Values[i-lag]; x > 0 && y > 0 {
			ratios = append(ratios, math.Log(x/y))
		}
	}
	return ratios
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// typical returns the median size of some values.
func typical(values []float64) float64 {
	sizes := make([]float64, len(values))
	for i, value := range values {
		sizes[i] = math.Abs(value)
	}
	return median(sizes)
}

// follows reports whether two columns move together, as two prices of one instrument do.
func follows(a, b *column) bool {
	ratios := logRatios(a, b, 0)
	if len(ratios) < fewestRows {
		return false
	}
	mean, deviation := stat.MeanStdDev(a.Numbers(), nil)
	return stat.StdDev(ratios, nil) < steadyRatio*deviation/mean
}

func areTwins(a, b *column) bool {
	return follows(a, b) && typical(logRatios(a, b, 0)) <= closeMoves*typical(logRatios(a, a, 1))
}

// bars are the columns of one instrument's high and low, and those that stay between them.
type bars struct {
	high, low *column
	inner     []*column
	// touch is set if an inner price is sometimes the high or the low, or two of them cross.
	// Funds that track one index stay apart.
	touch bool
}

// findBars returns the bars with the most columns, which have no inner ones if there are none.
func findBars(columns []*column) (best bars) {
	if len(columns) > mostFields {
		return best
	}
	for _, high := range columns {
		for _, low := range columns {
			if high == low || !isAbove(high, low) || !areTwins(high, low) {
				continue
			}
			inner := filter(columns, func(c *column) bool {
				return c != high && c != low && isAbove(high, c) && isAbove(c, low) && follows(c, high)
			})
			if len(inner) > len(best.inner) {
				best = bars{high: high, low: low, inner: inner}
			}
		}
	}
	for _, c := range best.inner {
		best.touch = best.touch || ties(c, best.high)+ties(c, best.low) > 2 || !isAbove(c, best.inner[0]) && !isAbove(best.inner[0], c)
	}
	return best
}

// isAbove reports whether a is at least b on every row but for a rare bad tick.
func isAbove(a, b *column) bool {
	const rare = 40
	ratios := logRatios(a, b, 0)
	rows := len(ratios)
	return rows >= fewestRows && len(slices.DeleteFunc(ratios, func(ratio float64) bool { return ratio >= 0 })) <= rows/rare
}

func ties(a, b *column) int {
	return len(slices.DeleteFunc(logRatios(a, b, 0), func(ratio float64) bool { return ratio != 0 }))
}

// close returns the closing price if the numbers show which it is, or nil. The row of the day
// before is lag rows above.
func (b bars) close(columns []*column, lag int) *column {
	if !b.touch || len(filter(columns, func(c *column) bool { return follows(c, b.high) })) > len(b.inner)+2 {
		return nil // There may be an adjusted close too.
	}
	switch len(b.inner) {
	case 1:
		return b.inner[0]
	case 2:
		for i, c := range b.inner {
			if open := b.inner[1-i]; typical(logRatios(open, c, lag)) < overnightShare*typical(logRatios(c, open, lag)) {
				return c
			}
		}
	}
	return nil
}

// findProduct returns two columns and a third that is their product on every row, in some power
// of ten, as a fund's price, its shares and its net assets are. Otherwise it returns nil.
func findProduct(columns []*column) []*column {
	const large = 1000
	for _, shares := range filter(columns, func(c *column) bool { return median(c.Numbers()) >= large }) {
		for _, price := range columns {
			for _, total := range columns {
				if price != shares && total != shares && total != price && isProduct(total, price, shares) {
					return []*column{price, shares, total}
				}
			}
		}
	}
	return nil
}

func isProduct(total, a, b *column) bool {
	rows := 0
	for i, value := range total.Values {
		power := math.Log10(value / (a.Values[i] * b.Values[i]))
		if math.Abs(power-math.Round(power)) > agree.Closely/math.Ln10 {
			return false
		} else if !math.IsNaN(power) && !math.IsInf(power, 0) {
			rows++
		}
	}
	return rows >= fewestRows
}

// oneInstrument says why some columns seem to be the fields of one instrument, and not so many
// assets. It returns "" if they do not. There may be a ticker beside them on every row.
func oneInstrument(columns []*column, besideTicker bool) string {
	columns = filter(columns, func(c *column) bool { return c.content == numberContent })
	if len(columns) < 2 || len(columns) > mostFields {
		return ""
	}
	areWords := func(columns ...*column) bool {
		return slices.ContainsFunc(columns, func(c *column) bool { return !cell.MayBeTicker(c.name) })
	}
	list := func(columns ...*column) string { return cell.List(titles(columns)) }
	if b := findBars(columns); b.inner != nil && (b.touch || areWords(b.high, b.low) && !differInTickers(b.high.name, b.low.name)) {
		return list(b.high, b.low) + " bracket " + list(b.inner...) + " on every row, as a high and a low do"
	}
	if found := findProduct(columns); found != nil && areWords(found...) {
		return list(found[2]) + " is the product of " + list(found[:2]...) + " on every row"
	}
	if besideTicker && len(filter(columns, func(c *column) bool { return areWords(c) })) == len(columns) {
		return "every row has the same ticker"
	}
	for _, c := range columns {
		h := cell.NewHeading(c.name)
		switch {
		case c.isCount(columns):
			return list(c) + " is like a volume or a number of shares"
		case heading.WeakCloses.Has(h) && !heading.Everyday.Has(h) && len(filter(columns, func(o *column) bool { return o != c && !areWords(o) })) == 0:
			return list(c) + " is the heading of a price"
		case heading.OtherFields.Has(h) && areWords(c) && slices.ContainsFunc(columns, func(o *column) bool { return o != c && areTwins(c, o) }):
			return list(c) + " is the heading of a field"
		}
	}
	return ""
}

// differInTickers reports whether two names start with different tickers, as "SPY US Equity" and "IVV US Equity" do.
func differInTickers(a, b string) bool {
	a, b = cell.BareTicker(a), cell.BareTicker(b)
	return a != b && cell.MayBeTicker(a) && cell.MayBeTicker(b)
}
