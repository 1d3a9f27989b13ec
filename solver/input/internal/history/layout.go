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
	// unused are the headings of columns of numbers that the layout has no use for.
	unused []string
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
		return l, l.checkFields(t, header)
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

// checkFields refuses closes that cannot be told apart, and finds numbers that might be other assets' prices.
func (l *layout) checkFields(t *table.Table, header table.Row) error {
	if fieldsOf("", header).found() && hasTwoCloses(header) {
		return fmt.Errorf("%s: the header has two columns of closes; name each one's ticker in a row above", t.At(header.Line, none))
	}
	if header.Count(isField) > 2 {
		return nil
	}
	for column, text := range header.Cells {
		if !isField(text) && text != "" && column != l.tickerColumn && column != l.sources[0].plain && cell.IsNumber(l.first.Cell(column)) {
			l.unused = append(l.unused, text)
		}
	}
	return nil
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
		if key, _, _ := strings.Cut(cell.Key(text), "_"); key == "date" || isSpelledDate(l.first.Cell(column)) && column > l.dateColumn {
			return fmt.Errorf("%s: there is a second column of dates; keep one for all the assets, or save a file for each", t.At(header.Line, column))
		}
		if earlier, repeated := first[name]; repeated && name != "" {
			return fmt.Errorf("%s: the name %.50q is a duplicate of column %d", t.At(header.Line, column), name, earlier+1)
		}
		if first[name] = column; column != l.dateColumn {
			l.sources = append(l.sources, source{name, none, column})
		}
	}
	return nil
}
