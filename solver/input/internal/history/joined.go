package history

import (
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
)

// splitHeadings takes apart names such as "AAPL.Close", "Adj Close_AAPL" and "('Close', 'AAPL')",
// and reports whether the header is of that kind.
func (l *layout) splitHeadings() bool {
	columns := filter(l.columns, func(c *column) bool { return c.name != "" && c.mayHoldFigures() })
	fields, tickers := make([]cell.Heading, len(columns)), make([]string, len(columns))
	counts, split := map[string]int{}, 0
	for i, c := range columns {
		fields[i], tickers[i] = splitHeading(c.name)
		if tickers[i] != "" {
			counts[tickers[i]]++
			split++
		}
	}
	// "Gold price" may be just a name, and a lone "Close (bid)" is a field with a remark.
	hasWholeField := slices.ContainsFunc(columns, func(c *column) bool { return heading.IsSureFigure(cell.NewHeading(c.name)) })
	if split < len(columns) && split == len(counts) || hasWholeField && (len(counts) < 2 || split < len(columns)) ||
		!slices.ContainsFunc(fields, heading.IsSureFigure) {
		return false
	}
	for i, c := range columns {
		if tickers[i] == "" {
			fields[i], tickers[i] = unknownField(c.name, counts)
		}
		c.name, c.field = cell.Label(tickers[i]), fields[i]
	}
	for _, c := range filter(l.columns, func(c *column) bool { return !c.mayHoldFigures() }) {
		c.field, c.name = splitHeading(c.name)
	}
	return true
}

const punctuation = "._ ,:'()|"

// eachCut visits the two parts of a heading at each mark of punctuation, in both orders.
func eachCut(text string, visit func(field, ticker string)) {
	const longest = 80
	for at, r := range text {
		if len(text) > longest || !strings.ContainsRune(punctuation, r) {
			continue
		}
		before, after := strings.Trim(text[:at], punctuation+"-"), strings.Trim(text[at:], punctuation+"-")
		if before != "" && after != "" {
			visit(before, after)
			visit(after, before)
		}
	}
}

// splitHeading returns the longest field at either end of a heading and the rest, or nothing.
func splitHeading(text string) (field cell.Heading, ticker string) {
	if heading.IsField(cell.NewHeading(text)) && (!strings.Contains(text, "(") || cell.CurrencyIn(text) != "") {
		return field, ""
	}
	weight := func(text string) int { // LOW.Open is a field of LOW.
		if text != strings.ToUpper(text) {
			return len(text) + 2
		}
		return len(text)
	}
	eachCut(text, func(part, rest string) {
		if weight(part) <= weight(field.Text) || strings.Contains(part, "(") {
			return
		}
		if h := cell.NewHeading(part); heading.IsField(h) {
			field, ticker = h, rest
		}
	})
	return field, ticker
}

// unknownField finds one of the tickers in a heading. Without one, the heading names an asset of its own.
func unknownField(text string, tickers map[string]int) (field cell.Heading, ticker string) {
	field, ticker = cell.NewHeading("price"), text
	eachCut(text, func(part, rest string) {
		if tickers[rest] > 0 {
			field, ticker = cell.NewHeading(part), rest
		}
	})
	return field, ticker
}
