package history

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// spread is like withoutDates, and repeats each merged cell over the empty ones after it.
func (l *layout) spread(row table.Row) table.Row {
	row = l.withoutDates(row)
	for i := 1; i < len(row.Cells); i++ {
		if row.Cells[i] == "" && i != l.dateColumn {
			row.Cells[i] = row.Cells[i-1]
		}
	}
	return row
}

// twoLevels finds a row of fields and a row of tickers, in either order, as yfinance writes them.
func (l *layout) twoLevels(levels []table.Row) (fields, tickers table.Row, ok bool) {
	for i := len(levels) - 1; i > 0; i-- {
		for _, pair := range [][2]table.Row{{levels[i-1], levels[i]}, {levels[i], levels[i-1]}} {
			fields, tickers = pair[0], pair[1]
			labels := l.withoutDates(fields)
			if !fieldsOf("", labels).found() || 2*labels.Count(isField) <= labels.Filled() || l.withoutDates(tickers).Filled() == 0 {
				continue
			}
			// With one column for each field, the other row might hold units or group titles instead.
			saysTicker := slices.Contains(cell.NameHeadings(), cell.Compact(tickers.Cell(l.dateColumn)))
			if hasTwoCloses(l.spread(fields)) || saysTicker || l.above[len(l.above)-1].Filled() == 1 && l.header == len(l.above)-1 {
				return fields, tickers, true
			}
		}
	}
	return fields, tickers, false
}

// splitHeadings takes apart headings such as "AAPL.Close", "Adj Close_AAPL" and "('Close', 'AAPL')".
func splitHeadings(header table.Row) (fields, tickers table.Row, ok bool) {
	fields = table.Row{Line: header.Line, Cells: make([]string, len(header.Cells))}
	tickers = table.Row{Line: header.Line, Cells: make([]string, len(header.Cells))}
	for i, text := range header.Cells {
		if text == "" {
			continue
		}
		if fields.Cells[i], tickers.Cells[i] = splitHeading(text); fields.Cells[i] == "" {
			return fields, tickers, false
		}
	}
	// A lone "Close (USD)" is a field with its unit.
	return fields, tickers, fieldsOf("", fields).found() && (header.Count(isField) == 0 || hasTwoCloses(fields))
}

// hasTwoCloses reports whether a row of fields names the same close twice.
func hasTwoCloses(fields table.Row) bool {
	s := fieldsOf("", fields)
	first := cell.Compact(fields.Cell(max(s.adjusted, s.plain)))
	return fields.Count(func(text string) bool { return cell.Compact(text) == first }) > 1
}

// splitHeading returns the longest field at either end of a heading and the rest, or empty strings.
func splitHeading(text string) (field, ticker string) {
	const punctuation, longest = "._ ,:'()", 80
	if len(text) > longest || isField(text) && !strings.Contains(text, "(") {
		return "", ""
	}
	for at, r := range text {
		before, after := strings.Trim(text[:at], punctuation), strings.Trim(text[at:], punctuation)
		if !strings.ContainsRune(punctuation, r) || before == "" || after == "" {
			continue
		}
		for _, pair := range [][2]string{{before, after}, {after, before}} {
			if len(pair[0]) > len(field) && !strings.Contains(pair[0], "(") && isField(pair[0]) {
				field, ticker = pair[0], pair[1]
			}
		}
	}
	return field, ticker
}

// groupByTicker finds the closes of each ticker.
func (l *layout) groupByTicker(t *table.Table, fields, tickers table.Row) error {
	var names []string
	columns := map[string][]int{}
	for column, text := range tickers.Cells {
		name := cell.Label(text)
		if name != "" && columns[name] == nil {
			names = append(names, name)
		}
		columns[name] = append(columns[name], column)
	}
	for _, name := range names {
		var own table.Row
		for _, column := range columns[name] {
			if slices.Contains(own.Cells, fields.Cell(column)) {
				return fmt.Errorf("%s: %.50q has a duplicate column %.50q", t.At(tickers.Line, column), name, fields.Cell(column))
			}
			own.Cells = append(own.Cells, fields.Cell(column))
		}
		s := fieldsOf(name, own)
		for _, column := range []*int{&s.adjusted, &s.plain} {
			if *column != none {
				*column = columns[name][*column]
			}
		}
		l.sources = append(l.sources, s)
	}
	return nil
}
