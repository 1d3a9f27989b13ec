// Package cell reads numbers, dates and names as people and spreadsheets spell them.
package cell

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/intfolio/intfolio/solver"
)

// Uncomputed stands in a workbook's cell for a formula whose value was not saved.
const Uncomputed = "#UNCOMPUTED!"

// One is the number 1.
var One = solver.MustDecimal("1")

// ErrUncomputed is the error for a cell that is needed and is Uncomputed.
var ErrUncomputed = errors.New("the cell is a formula with no computed value; open the workbook in a spreadsheet, recalculate and save it")

// A Spelling is a number with its sign, units and thousands separators taken off.
type Spelling struct {
	// Point is the plain number if the decimal mark is the point, and Comma if it is the comma.
	// Either is empty if the text cannot be read that way.
	Point, Comma string
	Percent      bool
	// Currency is the sign or code beside the number, or empty.
	Currency string
}

// Spell takes apart a number such as "-1,234.5", "(12,50 €)", "8%" or "1.5E-3".
func Spell(text string) (s Spelling, ok bool) {
	if !isASCII(text) {
		text = strings.Map(plainSign, width.Narrow.String(text))
	}
	first, last := strings.IndexFunc(text, isDigit), strings.LastIndexFunc(text, isDigit)
	if first < 0 {
		return s, false
	}
	if first > 0 && isMark(text[first-1]) && !strings.HasSuffix(text[:first], "Fr.") {
		first--
	}
	if text[last+1:] == "." {
		last++
	}
	sign, ok := s.takeUnits(text[:first], text[last+1:])
	if !ok {
		return s, false
	}
	digits, exponent := text[first:last+1], ""
	if at := strings.IndexAny(digits, "eE"); at >= 0 {
		digits, exponent = digits[:at], digits[at:]
		if !allDigits(strings.TrimPrefix(strings.TrimPrefix(exponent[1:], "+"), "-")) {
			return s, false
		}
	}
	if plain, ok := ungroup(digits, ".", exponent == ""); ok {
		s.Point = sign + plain + exponent
	}
	if plain, ok := ungroup(digits, ",", exponent == ""); ok {
		s.Comma = sign + plain + exponent
	}
	return s, s.Point != "" || s.Comma != ""
}

// IsNumber reports whether text is a number under either decimal mark.
func IsNumber(text string) bool {
	_, ok := Spell(text)
	return ok
}

// IsFraction reports whether text is a number that could not be a ticker, as 7203 could.
func IsFraction(text string) bool {
	return strings.ContainsAny(text, ".,") && IsNumber(text)
}

// takeUnits reads what stands before and after the digits, and returns the sign.
func (s *Spelling) takeUnits(before, after string) (sign string, ok bool) {
	signs := 0
	if strings.Contains(before, "(") && strings.Contains(after, ")") {
		before, after = strings.Replace(before, "(", "", 1), strings.Replace(after, ")", "", 1)
		sign, signs = "-", 1
	}
	if strings.Contains(after, "+") || strings.HasPrefix(after, ",-") || strings.HasPrefix(after, ".-") {
		return "", false // "5+" is a range, and the dash of "12,-" is not a minus.
	}
	units := before + " " + after
	if strings.Contains(units, "-") {
		sign = "-"
	}
	signs += strings.Count(units, "-") + strings.Count(units, "+")
	words := strings.FieldsFunc(units, func(r rune) bool { return r == ' ' || r == '-' || r == '+' })
	switch {
	case signs > 1 || len(words) > 1:
		return "", false
	case len(words) == 0:
	case words[0] == "%":
		s.Percent = true
	case IsCurrency(words[0]):
		s.Currency = words[0]
	default:
		return "", false
	}
	return sign, true
}

// ungroup rewrites digits with the given decimal mark as a plain number.
func ungroup(digits, mark string, mayGroup bool) (string, bool) {
	whole, fraction, _ := strings.Cut(digits, mark)
	if whole+fraction == "" || fraction != "" && !allDigits(fraction) {
		return "", false
	}
	if at := strings.IndexAny(whole, ".,'_ "); at >= 0 {
		groups := strings.Split(whole, whole[at:at+1])
		if !mayGroup || !areThousands(groups) {
			return "", false
		}
		whole = strings.Join(groups, "")
	}
	if whole != "" && !allDigits(whole) {
		return "", false
	}
	if fraction == "" {
		return whole, true
	}
	return whole + "." + fraction, true
}

// areThousands accepts the groups of 1,234,567 and of the Indian 12,34,567.
func areThousands(groups []string) bool {
	first, middle, last := groups[0], groups[1:len(groups)-1], groups[len(groups)-1]
	if first == "" || len(first) > 3 || first[0] == '0' || len(last) != 3 {
		return false
	}
	for _, group := range middle {
		if len(group) != len(middle[0]) || len(group) != 3 && (len(group) != 2 || len(first) > 2) {
			return false
		}
	}
	return true
}

// Typed reads a number that stands alone, where the decimal mark is the point.
// A percentage comes back divided by 100.
func Typed(text string) (value solver.Decimal, percent bool, err error) {
	s, ok := Spell(Trim(text))
	switch {
	case !ok:
		return value, false, NotNumber(text)
	case s.Point == "":
		return value, false, fmt.Errorf("%.50q has a decimal comma; write %.50s", text, s.Comma)
	}
	value, err = solver.ParseDecimal(s.Point)
	if err == nil && s.Percent {
		value, err = Hundredth(value)
	}
	return value, s.Percent, err
}

// Hundredth returns d/100.
func Hundredth(d solver.Decimal) (solver.Decimal, error) {
	return d.Mul(solver.MustDecimal("0.01"))
}

// Exactly converts a sum of decimals back to one.
func Exactly(sum *big.Rat) (solver.Decimal, error) {
	digits, _ := sum.FloatPrec()
	return solver.ParseDecimal(sum.FloatString(digits))
}

// Sum returns a + b.
func Sum(a, b solver.Decimal) (solver.Decimal, error) {
	return Exactly(new(big.Rat).Add(a.Rat(), b.Rat()))
}

// Product returns a·b. It is exact if it fits a Decimal's 34 digits, and rounded to them otherwise.
func Product(a, b solver.Decimal) (product solver.Decimal, isRounded bool, err error) {
	const digits, precision = 34, 256
	if product, err := a.Mul(b); err == nil {
		return product, false, nil
	}
	product, err = solver.ParseDecimal(new(big.Float).SetPrec(precision).SetRat(new(big.Rat).Mul(a.Rat(), b.Rat())).Text('e', digits-1))
	return product, true, err
}

// Quotient returns a/b to a number of digits. The divisor must not be zero.
func Quotient(a, b solver.Decimal, digits int) (solver.Decimal, error) {
	return solver.ParseDecimal(new(big.Float).SetRat(new(big.Rat).Quo(a.Rat(), b.Rat())).Text('e', digits-1))
}

// NotNumber returns the error for text that should have been a number.
func NotNumber(text string) error {
	switch word := strings.ToLower(strings.TrimLeft(text, "+-")); {
	case text == Uncomputed:
		return ErrUncomputed
	case word == "nan" || word == "inf" || word == "infinity" || word == "∞":
		return fmt.Errorf("%q is not a finite number", text)
	case strings.HasPrefix(text, "="):
		return fmt.Errorf("%.50q is a formula; save its value instead", text)
	}
	return fmt.Errorf("%.50q is not a number", text)
}

// IsMissing reports whether text is one of the usual ways to say that there is no value.
func IsMissing(text string) bool {
	switch strings.ToLower(text) {
	case "", "null", "nan", "na", "n/a", "n.a.", "<na>", "none", "nd", ".", "-", "--", "–", "—",
		"#n/a", "#na", "#nv", "#n/d":
		return true
	}
	return strings.HasPrefix(text, "#N/A ") // Bloomberg adds the reason.
}

// plainSign maps typographic minus signs, apostrophes and spaces to their ASCII forms.
func plainSign(r rune) rune {
	switch {
	case r == '−' || r == '–':
		return '-'
	case r == '’':
		return '\''
	case unicode.IsSpace(r):
		return ' '
	}
	return r
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isMark(b byte) bool { return b == '.' || b == ',' }

func allDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return !isDigit(r) })
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
