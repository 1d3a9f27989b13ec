package table

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// A Profile is the cells of one column in some rows, as evidence of what the column holds.
type Profile struct {
	// Texts are the cells that are filled. Values has the likeliest number for every row, or NaN.
	Texts  []string
	Values []float64
}

// Profile returns that of a column.
func (t *Table) Profile(rows []Row, column int) Profile {
	p := Profile{Values: slices.Repeat([]float64{math.NaN()}, len(rows))}
	for i, row := range rows {
		if text := row.Cell(column); !cell.IsMissing(text) {
			p.Texts = append(p.Texts, text)
			p.Values[i], _ = t.Peek(text)
		}
	}
	return p
}

// Share returns the share of the filled cells that pass a test. It is NaN if none is filled.
func (p Profile) Share(test func(string) bool) float64 {
	return float64(Row{Cells: p.Texts}.Count(test)) / float64(len(p.Texts))
}

// Mostly reports whether most of the filled cells pass a test.
func (p Profile) Mostly(test func(string) bool) bool { return p.Share(test) > 0.5 }

// Numbers returns the values that there are.
func (p Profile) Numbers() []float64 { return slices.DeleteFunc(slices.Clone(p.Values), math.IsNaN) }

// Sum adds up the numbers.
func (p Profile) Sum() (sum float64) {
	for _, number := range p.Numbers() {
		sum += number
	}
	return sum
}

// Distinct counts the different texts.
func (p Profile) Distinct() int { return len(slices.Compact(slices.Sorted(slices.Values(p.Texts)))) }

// IsNumeric reports whether most of the filled cells are numbers.
func (p Profile) IsNumeric() bool { return 2*len(p.Numbers()) > len(p.Texts) }

// IsText is false of a column of numbers with units, such as "100 shs", which must not be passed over.
func (p Profile) IsText() bool {
	return p.Share(func(text string) bool { return !cell.IsNumber(text) && text[0] != '#' }) == 1 &&
		!p.Mostly(func(text string) bool { return unicode.IsDigit(rune(text[0])) })
}

// IsPercent reports whether most of the filled cells have a percent sign.
func (p Profile) IsPercent() bool {
	return p.Mostly(func(text string) bool { return strings.Contains(text, "%") })
}

// IsCounter reports whether the column numbers the rows, from 0 or from 1.
func (p Profile) IsCounter() bool {
	for i, value := range p.Values {
		if value != p.Values[0]+float64(i) {
			return false
		}
	}
	return len(p.Values) > 2 && (p.Values[0] == 0 || p.Values[0] == 1)
}

// HasFractions reports whether some number is not whole.
func (p Profile) HasFractions() bool {
	return slices.ContainsFunc(p.Numbers(), func(x float64) bool { return x != math.Trunc(x) })
}
