package history

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// A reader adds the rows of one table to a collector.
type reader struct {
	layout
	*Collector
	table *table.Table
	dates *table.DateColumn
	// targets has the series of each source, but for a long table.
	targets []*series
	// undated is the error for the first row without a date, should another dated row follow it.
	undated     error
	undatedLine int
}

// Add reads one table, in any layout.
func (c *Collector) Add(t *table.Table) error {
	l, err := findLayout(t)
	if err != nil {
		return err
	}
	c.origins = append(c.origins, t.Origin)
	r := &reader{layout: l, Collector: c, table: t, dates: t.Dates(l.dateColumn)}
	if err := r.checkSkipped(); err != nil {
		return err
	}
	if err := r.chooseSources(); err != nil {
		return err
	}
	if err := t.Each(l.first.Line, r.readRow); err != nil {
		return err
	}
	if r.undated != nil {
		c.drop(t.At(r.undatedLine, none), "from there on the rows have no date")
	}
	return nil
}

// checkSkipped refuses a row of prices between the header and the first date.
func (r *reader) checkSkipped() error {
	for _, row := range r.above[r.header+1:] {
		if row.Count(cell.IsFraction) > 0 {
			return notDate(r.table, row, r.dateColumn)
		}
	}
	return nil
}

// chooseSources leaves out the columns that hold no prices, and finds the series of the others.
func (r *reader) chooseSources() error {
	for _, heading := range r.unused {
		r.drop(fmt.Sprintf("%v, column %.50q", r.table.Origin, heading), "the prices are taken from the column headed as such")
	}
	all := r.sources
	r.sources = nil
	for _, s := range all {
		if why, skip := r.unusable(s); skip {
			if why != "" {
				r.drop(fmt.Sprintf("%v, column %s", r.table.Origin, r.columnName(s)), why)
			}
			continue
		}
		if r.sources = append(r.sources, s); r.tickerColumn != none {
			continue
		}
		target, err := r.seriesNamed(s.name)
		if err != nil {
			return err
		}
		r.targets = append(r.targets, target)
	}
	if len(r.sources) == 0 {
		return fmt.Errorf("%v has dates but no column of prices", r.table.Origin)
	}
	return nil
}

func (r *reader) columnName(s source) string {
	if s.name == "" {
		return fmt.Sprint(s.plain + 1)
	}
	return fmt.Sprintf("%.50q", s.name)
}

// unusable says whether and why a source is not an asset's prices. It gives no reason for an empty column.
func (r *reader) unusable(s source) (why string, skip bool) {
	if !r.wide {
		return "it has no closing price", !s.found()
	}
	var values, numbers int
	for _, row := range r.table.Head[len(r.above):] {
		if text := row.Cell(s.plain); !cell.IsMissing(text) {
			if values++; cell.IsNumber(text) {
				numbers++
				break
			}
		}
	}
	switch heading := cell.Compact(s.name); {
	case s.name == "" && values == 0:
		return "", true
	case s.name == "" || strings.HasPrefix(s.name, "Unnamed: "):
		return "it has no heading", true
	case heading == "volume" || values > 1 && numbers == 0,
		slices.Contains(dateHeadings(), heading) && s.name != strings.ToUpper(s.name): // DAY is a ticker.
		return "it does not hold prices", true
	}
	return "", false
}

func (r *reader) readRow(row table.Row) error {
	when, ok, err := r.dates.Read(row)
	switch {
	case err != nil:
		return err
	case !ok:
		return r.readUndated(row)
	case r.undated != nil:
		return r.undated
	}
	if err := r.checkWidth(row); err != nil {
		return err
	}
	for i, s := range r.sources {
		var target *series
		if r.tickerColumn == none {
			target = r.targets[i]
		} else if target, err = r.tickerOf(row); err != nil {
			return err
		}
		if err := r.readQuote(row, when, s, target); err != nil {
			return err
		}
	}
	return nil
}

// readUndated passes over a repeated header, and over a footer if that is what this proves to be.
func (r *reader) readUndated(row table.Row) error {
	text := row.Cell(r.dateColumn)
	switch {
	case r.tickerColumn != none && slices.Equal(row.Cells, r.above[r.header].Cells):
	case strings.IndexAny(text, "0123456789") == 0 && row.Filled() > 1:
		return notDate(r.table, row, r.dateColumn)
	case r.undated == nil:
		r.undated, r.undatedLine = notDate(r.table, row, r.dateColumn), row.Line
	}
	return nil
}

// checkWidth refuses a row whose cells may have slipped. A workbook has its cells in place.
func (r *reader) checkWidth(row table.Row) error {
	if len(row.Cells) < r.width && r.table.Sheet == "" && row.Filled() > 1 {
		return fmt.Errorf("%s: the row has %d cells, but the header has %d; a missing price still needs its separator",
			r.table.At(row.Line, none), len(row.Cells), r.width)
	}
	return r.table.CheckWidth(row, r.width)
}

func (r *reader) tickerOf(row table.Row) (*series, error) {
	text := row.Cell(r.tickerColumn)
	if text == "" {
		return nil, fmt.Errorf("%s: the ticker is empty", r.table.At(row.Line, r.tickerColumn))
	}
	if s, ok := r.byName[text]; ok && text[0] != '\'' { // Label would only make a copy.
		return s, nil
	}
	return r.seriesNamed(cell.Label(text))
}

func (r *reader) readQuote(row table.Row, when time.Time, s source, target *series) error {
	q := quote{second: when.Unix(), origin: int32(len(r.origins) - 1), line: int32(row.Line)}
	for _, field := range [...]struct {
		column int
		price  *float64
	}{{s.adjusted, &q.adjusted}, {s.plain, &q.plain}} {
		var err error
		if *field.price, err = r.price(row.Line, row.Cell(field.column)); err != nil {
			return fmt.Errorf("%s: the price of %.50q on %s: %w", r.table.At(row.Line, field.column), target.name, when.Format(time.DateOnly), err)
		}
	}
	if math.IsNaN(q.adjusted) && math.IsNaN(q.plain) && r.targets != nil && target != r.targets[0] {
		return nil // The first series keeps the empty dates, so that they can be accounted for.
	}
	if r.count++; r.count > priceLimit {
		return fmt.Errorf("%s: the history has more prices than the limit of %d", r.table.At(row.Line, none), priceLimit)
	}
	target.quotes = append(target.quotes, q)
	return nil
}

// price returns NaN for a missing price.
func (r *reader) price(line int, text string) (float64, error) {
	if cell.IsMissing(text) {
		return math.NaN(), nil
	}
	price, percent, err := r.table.Float(line, text)
	switch {
	case err != nil:
		return 0, fmt.Errorf("%w; leave the cell empty if there is no price", err)
	case percent || price < 0:
		return 0, fmt.Errorf("%.50q is not a positive price; a history holds prices, not returns", text)
	case price == 0:
		return 0, fmt.Errorf("%.50q is not a positive price; leave the cell empty if there is none", text)
	}
	return price, nil
}
