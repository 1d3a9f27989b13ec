package report

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
)

// absent stands in a table for a figure that does not exist.
const absent = "-"

// priceDigits is the most digits of a price that a table for reading shows.
const priceDigits = 6

// A Number is a figure for JSON and CSV. One that is not finite is null, or an empty cell.
type Number float64

// String returns the shortest text that reads back as n.
func (n Number) String() string {
	switch size := math.Abs(float64(n)); {
	case !finite(size):
		return ""
	case size == 0:
		return "0"
	case size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(float64(n), 'e', -1, 64)
	}
	return strconv.FormatFloat(float64(n), 'f', -1, 64)
}

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if !finite(float64(n)) {
		return []byte("null"), nil
	}
	return []byte(n.String()), nil
}

// inFull formats a fraction whose decimals end.
func inFull(x *big.Rat) string {
	digits, _ := x.FloatPrec()
	return x.FloatString(digits)
}

// Cells formats figures for a row of CSV.
func Cells[Figure ~float64](figures ...Figure) []string {
	row := make([]string, len(figures))
	for i, figure := range figures {
		row[i] = Number(figure).String()
	}
	return row
}

func finite(x float64) bool {
	return !math.IsNaN(x) && !math.IsInf(x, 0)
}

// fixed formats x with the given number of decimals, and commas between thousands.
func fixed(x float64, decimals int) string {
	if !finite(x) {
		return absent
	}
	text := strconv.FormatFloat(math.Abs(breakTie(x, decimals)), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if x < 0 && strings.ContainsAny(text, "123456789") {
		return "-" + text
	}
	return text
}

// breakTie rounds a half cent to the even cent, which keeps sums right.
// The float64 that stands for it would fall to either side.
func breakTie(x float64, decimals int) float64 {
	scaled, err := strconv.ParseFloat(strconv.FormatFloat(x, 'f', -1, 64)+"e"+strconv.Itoa(decimals), 64)
	if _, fraction := math.Modf(scaled); err != nil || math.Abs(fraction) != 0.5 {
		return x
	}
	return math.RoundToEven(scaled) / math.Pow10(decimals)
}

// significant formats x to the given number of digits, with no trailing zeros.
func significant(x float64, digits int) string {
	if !finite(x) {
		return absent
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return Number(rounded).String()
}

// roundedUp formats a number that is more than x, in the last of the given digits.
func roundedUp(x float64, digits int) string {
	scale := math.Pow10(decimalsFor(x, digits))
	return significant((math.Floor(x*scale*(1+1e-12))+1)/scale, digits)
}

// decimalsFor returns how many decimals show the given number of digits of x.
func decimalsFor(x float64, digits int) int {
	if x == 0 || !finite(x) {
		return 0
	}
	return max(0, digits-1-int(math.Floor(math.Log10(math.Abs(x)))))
}

// writtenDecimals returns how many decimals show x as it was written, up to the given digits.
func writtenDecimals(x float64, digits int) int {
	_, decimals, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	return min(len(decimals), decimalsFor(x, digits))
}

func percent(share float64) string {
	if !finite(share) {
		return absent
	}
	return fixed(100*share, 2) + "%"
}

// signed formats a difference, with a plus sign if it shows as positive.
func signed(x float64, format func(float64) string) string {
	if x > 0 && format(x) != format(0) {
		return "+" + format(x)
	}
	return format(x)
}

func variance(risk float64) string {
	return significant(risk, 6)
}

func volatility(risk float64) string {
	return percent(math.Sqrt(max(risk, 0)))
}

// quantity formats a number of shares, which has decimals only if it is not whole.
func quantity(shares float64) string {
	if shares == math.Trunc(shares) {
		return fixed(shares, 0)
	}
	return fixed(shares, min(writtenDecimals(shares, 17), max(4, decimalsFor(shares, 1))))
}

func count[Integer int | int64](n Integer) string {
	return fixed(float64(n), 0)
}

// counted returns "1 cut" or "2 cuts".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

func seconds(duration time.Duration) string {
	return fixed(duration.Seconds(), 3) + " s"
}
