package history

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// none stands for a column that there is not.
const none = -1

// A layout says which columns hold whose prices.
type layout struct {
	frame
	// width is the number of columns that the header covers.
	width int
	// tickerColumn names the asset of each row of a long table. It is none in the other layouts.
	tickerColumn int
	sources      []source
	// wide is set if the headings are just names, so that a column may prove not to hold prices.
	wide bool
}

// A source is the columns of one asset's prices. Either may be none.
type source struct {
	name            string
	adjusted, plain int
}

// The compact headings of the fields of a quote, the likeliest first.
const (
	adjustedHeadings = "adjclose adjustedclose closeadj closeadjusted adjusted adjprice adjustedprice"
	plainHeadings    = "close closelast closeprice closingprice price prices lastprice pxlast schlusskurs"
	// weakHeadings could also be tickers, so they count only beside other fields or alone.
	weakHeadings  = "last nav value"
	otherHeadings = "open high low volume vol dividends stocksplits capitalgains repaired"
)

func isField(text string) bool {
	return slices.Contains(strings.Fields(adjustedHeadings+" "+plainHeadings+" "+otherHeadings), cell.Compact(text))
}

// fieldsOf returns the columns of a row of fields that hold the two closes.
func fieldsOf(name string, fields table.Row) source {
	return source{name, fields.Find(strings.Fields(adjustedHeadings)), fields.Find(strings.Fields(plainHeadings))}
}

func (s source) found() bool { return s.adjusted != none || s.plain != none }

func findLayout(t *table.Table) (layout, error) {
	f, err := findFrame(t)
	if err != nil {
		return layout{}, err
	}
	l := layout{frame: f, tickerColumn: none}
	header, levels := f.above[f.header], f.labelRows()
	if len(levels) == 0 {
		return l, fmt.Errorf("%s: the history has dates but no column of prices", t.At(header.Line, none))
	}
	if header.Filled() == 1 && header.Cell(f.dateColumn) != "" {
		header = levels[len(levels)-1]
	}
	if f.dateColumn == 0 && header.Cell(0) != "" && header.Find(dateHeadings()) != 0 && f.first.Width() == len(header.Cells)+1 {
		header.Cells = slices.Insert(slices.Clone(header.Cells), 0, "") // R writes no heading over its row names.
	}
	l.width = max(header.Width(), f.dateColumn+1)
	if fields, tickers, ok := l.twoLevels(levels); ok {
		l.width = max(l.width, fields.Width(), tickers.Width())
		return l, l.groupByTicker(t, l.spread(fields), l.spread(tickers))
	}
	header = l.withoutDates(header)
	if fields, tickers, ok := splitHeadings(header); ok {
		return l, l.groupByTicker(t, fields, tickers)
	}
	if l.findFields(t, header) {
		return l, nil
	}
	return l, l.findNames(t, header)
}

// withoutDates returns a row of the header with nothing over the dates.
func (l *layout) withoutDates(row table.Row) table.Row {
	cells := make([]string, l.width)
	copy(cells, row.Cells)
	cells[l.dateColumn] = ""
	return table.Row{Line: row.Line, Cells: cells}
}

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
			repeats := l.spread(fields).Count(func(text string) bool { return fieldsOf("", table.Row{Cells: []string{text}}).plain == 0 }) > 1
			saysTicker := slices.Contains(cell.NameHeadings(), cell.Compact(tickers.Cell(l.dateColumn)))
			if repeats || saysTicker || l.above[len(l.above)-1].Filled() == 1 && l.header == len(l.above)-1 {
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
	return fields, tickers, fieldsOf("", fields).found()
}

// splitHeading returns the longest field at either end of a heading and the rest, or empty strings.
func splitHeading(text string) (field, ticker string) {
	const punctuation, longest = "._ ,:'()", 80
	if isField(text) || len(text) > longest {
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

// findFields recognises a header of fields: a long table if it has a ticker, or else the
// file of one ticker, which its name gives.
func (l *layout) findFields(t *table.Table, header table.Row) bool {
	tickerColumn := header.Find(cell.NameHeadings())
	s := fieldsOf("", header)
	if !s.found() && (tickerColumn != none && header.Filled() == 2 || header.Filled() == 1 || header.Count(isField) > 2) {
		s.plain = header.Find(strings.Fields(weakHeadings))
	}
	if !s.found() {
		return false
	}
	if column := header.Find([]string{"ticker", "symbol"}); column != none {
		tickerColumn = column // A column of company names may stand beside it.
	}
	if l.tickerColumn = tickerColumn; tickerColumn == none {
		base := filepath.Base(t.Path)
		s.name = cell.Name(strings.TrimSuffix(base, filepath.Ext(base)))
	}
	l.sources = []source{s}
	return true
}

// findNames takes each heading as the name of an asset.
func (l *layout) findNames(t *table.Table, header table.Row) error {
	if header.Count(isField) > 2 || header.Find([]string{"ticker", "symbol"}) != none {
		return fmt.Errorf(`%s: there is no column "close", "adj close" or "price"; the header has %s`,
			t.At(header.Line, none), cell.List(slices.DeleteFunc(header.Cells, func(text string) bool { return text == "" })))
	}
	l.wide = true
	first := map[string]int{}
	for column, text := range header.Cells {
		name := cell.Label(text)
		if earlier, repeated := first[name]; repeated && name != "" {
			return fmt.Errorf("%s: the name %.50q is a duplicate of column %d", t.At(header.Line, column), name, earlier+1)
		}
		if first[name] = column; column != l.dateColumn {
			l.sources = append(l.sources, source{name, none, column})
		}
	}
	return nil
}
