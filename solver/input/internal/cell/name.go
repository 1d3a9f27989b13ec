package cell

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// formulaStarts are the characters that make a spreadsheet treat a cell as a formula.
const formulaStarts = "=+-@\t\r"

// Trim removes the spaces and invisible padding around a cell.
func Trim(text string) string {
	isVisible := func(b byte) bool { return ' ' < b && b < unicode.MaxASCII }
	if text == "" || isVisible(text[0]) && isVisible(text[len(text)-1]) {
		return text // Decoding the ends of every cell would make a large table a fifth slower to read.
	}
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\x1a' || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
	})
}

// Name returns the name of an asset or sector in the one form that is stored and compared.
func Name(text string) string {
	return strings.Clone(norm.NFC.String(Trim(text)))
}

// Label is like Name for a table's cell, where an apostrophe may guard against formulas.
func Label(text string) string {
	if strings.HasPrefix(text, "'") && needsGuard(text) {
		text = text[1:]
	}
	return Name(text)
}

// Guard returns a name as a cell that no spreadsheet runs as a formula, and that Label reads back.
func Guard(name string) string {
	if needsGuard(name) {
		return "'" + name
	}
	return name
}

func needsGuard(name string) bool {
	return strings.IndexAny(strings.TrimLeft(name, "'"), formulaStarts) == 0
}

// Fold returns what is left of a name without its letter case and typographic variants.
func Fold(name string) string {
	return strings.ToLower(norm.NFKC.String(name))
}

// Words returns the words of a heading in lower case.
func Words(heading string) []string {
	return strings.FieldsFunc(Fold(heading), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// Key returns a column's heading as lower-case words joined by underscores, without any
// unit in brackets: "Adj. Close (USD)" is "adj_close".
func Key(heading string) string {
	if at := strings.IndexAny(heading, "([（［"); at > 0 {
		heading = heading[:at]
	}
	words := Words(heading)
	if last := len(words) - 1; last > 0 && IsCurrency(words[last]) {
		words = words[:last]
	}
	return strings.Join(words, "_")
}

// Compact is Key without the underscores, so that "maxWeight" and "Max weight" are equal.
func Compact(heading string) string {
	return strings.ReplaceAll(Key(heading), "_", "")
}

// Nearest returns the choice that is the fewest edits from word, and that number.
func Nearest(word string, choices []string) (nearest string, distance int) {
	const longest = 100 // The cost is quadratic, and longer words are not typing errors.
	clip := func(text string) string { return Fold(text[:min(len(text), longest)]) }
	word, distance = clip(word), longest+1
	for _, choice := range choices {
		if d := levenshtein.ComputeDistance(word, clip(choice)); d < distance {
			nearest, distance = choice, d
		}
	}
	return nearest, distance
}

// List quotes the first few names and counts the rest.
func List(names []string) string {
	const shown = 5
	return listUpTo(names, shown)
}

// ListHeadings is like List, but is long enough for all the columns of any usual export.
func ListHeadings(headings []string) string {
	const shown = 20
	return listUpTo(headings, shown)
}

func listUpTo(names []string, shown int) string {
	quoted := make([]string, min(len(names), shown))
	for i := range quoted {
		quoted[i] = fmt.Sprintf("%.50q", names[i])
	}
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-shown)
	}
	return strings.Join(quoted, ", ")
}

// Flag writes a flag and its value as they can be typed in a shell.
func Flag(name, value string) string {
	isSpecial := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.=:/%,+@", r)
	}
	switch {
	case strings.ContainsAny(value, "$`!\"\\"):
		value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
	case strings.ContainsFunc(value, isSpecial):
		value = `"` + value + `"`
	}
	return "--" + name + " " + value
}

// Count returns a phrase such as "1 row" or "3 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// market matches what vendors put around a ticker to say where it trades. A single letter from A
// to C is a class of shares, and stays.
var market = regexp.MustCompile(`^[A-Z]+:|(?: [A-Z]{2})? (?i:Equity|Index|Curncy|Comdty)$| U[ANQSW]$|\([A-Z]{1,2}\)$|[._](?:[A-Z]{2}|[a-z]{2}|[D-Z])$`)

// BareTicker returns "AAPL" for "AAPL US Equity", "AAPL UW", "NASDAQ:AAPL", "AAPL.O" and "U:AAPL(P)".
func BareTicker(name string) string {
	return market.ReplaceAllString(name, "")
}

var (
	isin  = regexp.MustCompile(`^[A-Z]{2}[A-Z0-9]{9}\d$`)
	cusip = regexp.MustCompile(`^[A-Z0-9]\d\d[A-Z0-9]{5}\d$`)
)

// IsCUSIP reports whether a name is shaped like the number of an American security.
func IsCUSIP(name string) bool { return cusip.MatchString(name) }

// IsSecurityNumber reports whether a name is an ISIN or a CUSIP, which tells a reader nothing.
func IsSecurityNumber(name string) bool { return isin.MatchString(name) || IsCUSIP(name) }

// MayBeTicker reports whether text is shaped like AAPL, BRK.B, 7203.T, ^GSPC, EURUSD=X or aapl,
// rather than like a word.
func MayBeTicker(text string) bool {
	const longest, longestLower = 6, 4
	code, _, _ := strings.Cut(strings.TrimPrefix(text, "^"), ".")
	code = code[:strings.IndexAny(code+"-", "-=/:")]
	if code == "" || !isASCII(text) || strings.ContainsAny(text, " _%") {
		return false
	}
	return len(code) <= longest && text == strings.ToUpper(text) || len(code) <= longestLower && text == strings.ToLower(text)
}
