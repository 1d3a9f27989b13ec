package cell

import (
	"regexp"
	"strings"
	"sync"
)

// market matches what vendors put around a ticker to say where it trades. A single letter from A
// to C is a class of shares, and stays.
var market = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[A-Z]+:|(?: [A-Z]{2})? (?i:Equity|Index|Curncy|Comdty)$| U[ANQSW]$|\([A-Z]{1,2}\)$|[._](?:[A-Z]{2}|[a-z]{2}|[D-Z])$`)
})

// BareTicker returns "AAPL" for "AAPL US Equity", "AAPL UW", "NASDAQ:AAPL", "AAPL.O" and "U:AAPL(P)".
func BareTicker(name string) string {
	return market().ReplaceAllString(name, "")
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
