// Package agree says whether two prices, sums, currencies or names agree, and holds the tolerances for that.
package agree

import (
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

const (
	// Tolerance is how far, relatively, two figures of one day may be apart. A value and a price may be of
	// different moments, and a bond's value may include its interest.
	Tolerance = 0.03
	// Closely is how near, relatively, some figures must come for that alone to show what they are.
	Closely = 0.005
	// WorthTolerance is how far, relatively, an account may be from the total that the user states for it.
	WorthTolerance = 0.01
	// sumTolerance is how far, relatively, a total in a file may be from the sum of its rows, beyond their rounding.
	sumTolerance = 5e-4
	// wholeRounding is the most that rounding moves a sum of money, since some files show no cents.
	wholeRounding = 0.5
	// Hundred is the shares in an option, the pence in a pound and the percent in a bond's face value.
	Hundred = 100.0
)

// A Gap is how far apart two prices are. The gaps are in order, so they can be compared.
type Gap int

// The gaps.
const (
	// Same prices may be of one day.
	Same Gap = iota
	// Near prices may be a few days apart.
	Near
	// Moved prices may be a few weeks apart.
	Moved
	// Far prices are not of one asset in one unit. The limit is less than a 3-for-2 split.
	Far
)

// Prices returns the gap between two prices.
func Prices(a, b float64) Gap {
	const nearFactor, farFactor = 1.1, 1.3
	switch factor := max(a/b, b/a); {
	case a == b || Within(a, b, Tolerance):
		return Same
	case 0 < factor && factor <= nearFactor:
		return Near
	case 0 < factor && factor <= farFactor:
		return Moved
	}
	return Far
}

// Hundredfold reports whether one price may be the other in pence or cents.
func Hundredfold(a, b float64) bool { return Prices(max(a, b), Hundred*min(a, b)) < Far }

// Within reports whether a figure is within a relative tolerance of another. It is false if either is NaN.
func Within(figure, other, tolerance float64) bool {
	return math.Abs(figure-other) <= tolerance*math.Abs(other)
}

// Amounts reports whether two sums of money are the same but for their cents.
func Amounts(a, b float64) bool { return math.Abs(a-b) <= wholeRounding }

// Product reports whether a value is a quantity times a price times a factor. It allows for the rounding of all three.
func Product(value float64, quantity, price solver.Decimal, factor float64) bool {
	rounding := math.Abs(quantity.Float64()) * halfDigit(price)
	if !quantity.Rat().IsInt() {
		rounding += price.Float64() * halfDigit(quantity)
	}
	product := quantity.Float64() * price.Float64() * factor
	return math.Abs(value-product) <= Tolerance*math.Abs(product)+rounding*factor+wholeRounding
}

// halfDigit is half a unit in the last place of a number that has at least two decimals.
func halfDigit(number solver.Decimal) float64 {
	decimals, _ := number.Rat().FloatPrec()
	return math.Pow10(-max(decimals, 2)) / 2
}

// Sum reports whether a total is a sum of so many amounts of money, each rounded as the total is.
func Sum(total, sum float64, count int) bool {
	rounding := wholeRounding
	if total != math.Trunc(total) {
		rounding /= Hundred
	}
	return sum != 0 && math.Abs(sum-total) <= rounding*float64(count+1)+sumTolerance*math.Abs(total)
}

// Count is like Sum for quantities, weights and prices, whose rounding is slight.
func Count(total, sum float64) bool { return sum != 0 && Within(total, sum, 2*sumTolerance) }

// Currencies reports whether two currencies may be the same, as "$" and "CAD" may. One that is not stated may be any.
func Currencies(a, b string) bool {
	return a == "" || b == "" || a == b || slices.Contains(cell.Meanings[a], b) || slices.Contains(cell.Meanings[b], a)
}

// Money is like Currencies, and takes pence for pounds.
func Money(a, b string) bool { return Currencies(cell.MajorUnit(a), cell.MajorUnit(b)) }

// OneCurrency reports whether every two of some currencies may be the same.
func OneCurrency(currencies []string) bool {
	currencies = slices.Compact(slices.Sorted(slices.Values(currencies)))
	return !slices.ContainsFunc(currencies, func(a string) bool {
		return slices.ContainsFunc(currencies, func(b string) bool { return !Currencies(a, b) })
	})
}
