package agree

import (
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// Currencies reports whether two currencies may be the same, as "$" and "CAD" may. One that is not stated may be any.
func Currencies(a, b string) bool {
	return a == "" || b == "" || a == b || slices.Contains(cell.Meanings(a), b) || slices.Contains(cell.Meanings(b), a)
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
