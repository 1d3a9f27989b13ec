package history

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// errNextTable ends the reading of a file whose first table has ended.
var errNextTable = errors.New("another table starts")

// A reader adds the rows of one table to a collector.
type reader struct {
	*layout
	collector *Collector
	dates     *table.DateReader
	blocks    []*block
	// fed are the series that the table has given figures to.
	fed map[*Series]bool
	// blank are the columns that have shown neither a heading nor a cell so far.
	blank []*column
	// bare counts the returns that nothing marks as percentages, and large and losses count some of those.
	bare, large, losses int
}

// A block is the sources that share a column of dates.
type block struct {
	dates   int
	sources []*source
	// undated is the error for the first row without a date, should another dated row follow it.
	undated     error
	undatedLine int
}

// Add reads one table, in any layout.
func (c *Collector) Add(t *table.Table) error {
	l, err := findLayout(t, c.Options)
	if err != nil {
		return err
	}
	c.readings = append(c.readings, reading{origin: t.Origin})
	c.Dropped, c.Warnings = append(c.Dropped, l.dropped...), append(c.Warnings, l.warnings...)
	r := &reader{layout: l, collector: c, dates: t.Dates(l.dateColumns...), fed: map[*Series]bool{}}
	r.blank = filter(l.columns, func(c *column) bool { return c.content == noContent && c.name == "" && c.field.Text == "" })
	if err := r.findTargets(); err != nil {
		return err
	}
	why := "from there on the rows have no date"
	if err := t.Each(l.sample[0].Line, r.readRow); errors.Is(err, errNextTable) {
		why = "another table starts there, and only the first is read"
	} else if err != nil {
		return err
	}
	lines := map[int]bool{}
	for _, b := range r.blocks {
		if column := none; b.undated != nil && !lines[b.undatedLine] {
			if len(r.blocks) > 1 {
				column = b.dates
			}
			c.drop(t.At(b.undatedLine, column), why)
			lines[b.undatedLine] = true
		}
	}
	r.account(&c.readings[len(c.readings)-1])
	c.Warnings = append(c.Warnings, t.Warnings...)
	return r.checkScale()
}

func (r *reader) account(reading *reading) {
	reading.how = r.describe(len(r.fed))
	if len(r.fed) > 1 || r.wide {
		return
	}
	for s := range r.fed {
		reading.asset = s.Name
		if r.nameColumns != nil {
			s.Aliases = append(s.Aliases, r.sources[0].name)
		}
	}
}

// findTargets sorts the sources into blocks, and finds their series unless each row names its own.
func (r *reader) findTargets() (err error) {
	for _, s := range r.sources {
		if dates := s.main().dates; len(r.blocks) == 0 || r.blocks[len(r.blocks)-1].dates != dates {
			r.blocks = append(r.blocks, &block{dates: dates})
		}
		b := r.blocks[len(r.blocks)-1]
		b.sources = append(b.sources, s)
		if r.nameColumns != nil {
			continue
		}
		if s.name == cell.Uncomputed {
			return fmt.Errorf("%s: %w", r.at(s.main()), cell.ErrUncomputed)
		}
		s.target, err = r.collector.seriesNamed(s.name)
		if err != nil {
			return err
		}
		r.meet(s, s.target, s.aliases)
	}
	return nil
}

// meet notes what the header says of a series.
func (r *reader) meet(s *source, target *Series, aliases []string) {
	r.fed[target] = true
	target.Aliases = append(target.Aliases, aliases...)
	target.IsIndex = heading.ReturnIndices.Has(s.main().field)
	r.noteCurrency(target, s.main().currency)
}

func (r *reader) noteCurrency(target *Series, currency string) {
	if currency != "" && !r.Returns && !slices.Contains(target.Currencies, currency) && len(target.Currencies) < mostFields {
		target.Currencies = append(target.Currencies, strings.Clone(currency))
	}
}

func (r *reader) readRow(row table.Row) error {
	for _, c := range r.blank {
		if !cell.IsMissing(row.Cell(c.index)) {
			c.content = textContent // Now it has to be accounted for.
		}
	}
	for _, b := range r.blocks {
		when, ok, err := r.dates.Read(row, b.dates)
		switch {
		case err != nil:
		case !ok:
			err = r.readUndated(row, b)
		case b.undated != nil:
			err = b.undated
		default:
			err = r.readDated(row, when, b)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readDated(row table.Row, when time.Time, b *block) error {
	if err := r.checkWidth(row); err != nil {
		return err
	}
	for _, s := range b.sources {
		target, err := r.seriesOf(row, s)
		if err != nil {
			return err
		}
		q := quote{second: when.Unix(), adjusted: math.NaN(), plain: math.NaN(), origin: int32(len(r.collector.readings) - 1), line: int32(row.Line)}
		if r.covers(when) {
			if column, err := r.readFigures(row, s, target, &q); err != nil {
				return fmt.Errorf("%s: the %s of %.50q on %s: %w", r.table.At(row.Line, column.index), r.Noun(), target.Name, when.Format(time.DateOnly), err)
			}
		}
		if q.isEmpty() && s != b.sources[0] {
			continue // The first series keeps the empty dates, so that they can be accounted for.
		}
		r.collector.count++
		if r.collector.count > priceLimit {
			return fmt.Errorf("%s: the history has more prices than the limit of %d", r.table.At(row.Line, none), priceLimit)
		}
		target.quotes = append(target.quotes, q)
	}
	return nil
}

// readUndated passes over the end of a short block, a repeated header, and a footer if that is what this proves to be.
func (r *reader) readUndated(row table.Row, b *block) error {
	text := row.Cell(b.dates)
	isBlank := cell.IsMissing(text) && !slices.ContainsFunc(b.sources, func(s *source) bool { return !cell.IsMissing(row.Cell(s.main().index)) })
	isHeader := row.Repeats(r.above[r.header])
	switch {
	case isBlank && len(r.dateColumns) > 1, isHeader && b.undated == nil:
	case r.Returns && b.undated != nil && (isHeader || row.Filled() > 1 && text == r.above[r.header].Cell(b.dates) && row.Count(cell.IsNumber) == 0):
		return errNextTable
	case strings.IndexAny(text, "0123456789") == 0 && row.Filled() > 1, text == cell.Uncomputed:
		return notDate(r.table, row, b.dates)
	case b.undated == nil:
		b.undated, b.undatedLine = notDate(r.table, row, b.dates), row.Line
	}
	return nil
}

// checkWidth refuses a row whose cells may have slipped. A workbook has its cells in place, and
// the last of several blocks may end early.
func (r *reader) checkWidth(row table.Row) error {
	if len(row.Cells) < r.width && r.table.Sheet == "" && row.Filled() > 1 && len(r.dateColumns) == 1 {
		return fmt.Errorf("%s: the row has %d cells, but the header has %d; a missing %s still needs its separator",
			r.table.At(row.Line, none), len(row.Cells), r.width, r.Noun())
	}
	return r.table.CheckWidth(row, r.width)
}

// seriesOf returns the series that a source's figures in a row belong to. In a long table the row names it.
func (r *reader) seriesOf(row table.Row, s *source) (*Series, error) {
	if s.target != nil {
		return s.target, nil
	}
	name := r.nameIn(row)
	switch name {
	case "":
		return nil, fmt.Errorf("%s: the ticker is empty", r.table.At(row.Line, r.nameColumns[0].index))
	case cell.Uncomputed:
		return nil, fmt.Errorf("%s: %w", r.table.At(row.Line, r.nameColumns[0].index), cell.ErrUncomputed)
	}
	target, err := r.collector.seriesNamed(cell.Label(name))
	if err == nil && !r.fed[target] {
		var aliases []string
		for _, c := range r.nameColumns[1:] {
			aliases = append(aliases, cell.Label(row.Cell(c.index)))
		}
		r.meet(s, target, aliases)
	}
	return target, err
}

// readFigures fills in a quote. With an error it returns the column at fault.
func (r *reader) readFigures(row table.Row, s *source, target *Series, q *quote) (_ *column, err error) {
	if r.Returns {
		q.plain, err = r.rate(row, s.plain)
		return s.plain, err
	}
	values := [...]float64{math.NaN(), math.NaN(), 1, 1}
	for i, c := range [...]*column{s.adjusted, s.plain, s.divisor, s.multiplier} {
		if c == nil {
			continue
		}
		values[i], err = r.price(row, c, s)
		if err != nil {
			return c, err
		}
	}
	q.adjusted, q.plain = values[0], values[1]
	if divisor, multiplier := values[2], values[3]; cmp.Or(s.divisor, s.multiplier) != nil {
		q.adjusted = q.plain * multiplier / divisor
	}
	r.noteCurrency(target, cell.CurrencyOf(row.Cell(s.main().index)))
	if s.currency != nil && !cell.IsMissing(row.Cell(s.currency.index)) {
		r.noteCurrency(target, cell.Currency(row.Cell(s.currency.index)))
	}
	return nil, nil
}

// price returns NaN for a missing price.
func (r *reader) price(row table.Row, c *column, s *source) (float64, error) {
	text := row.Cell(c.index)
	if cell.IsMissing(text) {
		return math.NaN(), nil
	}
	price, percent, err := r.table.Float(row.Line, text)
	switch {
	case err != nil && text == cell.Uncomputed:
		return 0, err
	case err != nil:
		return 0, fmt.Errorf("%w; leave the cell empty if there is no price", err)
	case price > 0 && !percent:
		return price, nil
	case price == 0 && heading.CRSPFields.Has(s.main().field):
		return math.NaN(), nil
	case heading.CRSPFields.Has(c.field) && !percent:
		return -price, nil
	case price == 0 && !percent:
		return 0, fmt.Errorf("%.50q is not a positive price; leave the cell empty if there is none%s", text, r.wideHint())
	}
	return 0, fmt.Errorf("%.50q is not a positive price; --prices takes prices, not returns, which go with --past-returns%s", text, r.wideHint())
}

func (r *reader) wideHint() string {
	if !r.wide {
		return ""
	}
	return "; if the columns are fields of one asset, name its price with --price-column"
}

// largeReturn is more than a return typically is, and less than a percentage or a price.
const largeReturn = 0.5

// rate returns NaN for a missing return.
func (r *reader) rate(row table.Row, c *column) (float64, error) {
	text, err := r.table.Shown(row, c.index)
	if err != nil || cell.IsMissing(text) || len(text) == 1 && "A" <= text && text <= "E" && heading.CRSPFields.Has(c.field) {
		return math.NaN(), err
	}
	rate, percent, err := r.table.Float(row.Line, text)
	switch {
	case err != nil:
		return 0, err
	case percent:
	// These are the marks of Kenneth French's library, and of CRSP, for a missing return.
	case rate == -99.99 || rate == -999, slices.Contains([]float64{-44, -55, -66, -77, -88, -99}, rate) && heading.CRSPFields.Has(c.field):
		return math.NaN(), nil
	case r.Percent || strings.ContainsAny(c.field.Text, "%％") || strings.HasSuffix(c.name, "(%)"):
		rate /= 100
	case rate <= -1:
		return 0, fmt.Errorf("%.50q is a loss of everything or more; if the returns are percentages, give --percent", text)
	default:
		r.bare++
		if math.Abs(rate) > largeReturn {
			r.large++
		}
		if rate < 0 {
			r.losses++
		}
	}
	if rate <= -1 {
		return 0, fmt.Errorf("%.50q is a loss of everything or more; leave the cell empty if there is no return", text)
	}
	return rate, nil
}

// checkScale refuses figures that are too large to be returns.
func (r *reader) checkScale() error {
	switch {
	case 2*r.large <= r.bare:
		return nil
	case r.losses == 0:
		return fmt.Errorf("%v: most figures are over %g and none is a loss, so they seem to be prices, which go with --prices; "+
			"if they are percentages, give --percent", r.table.Origin, largeReturn)
	}
	return fmt.Errorf("%v: most returns are over %g%% a period; if they are percentages, give --percent", r.table.Origin, 100*largeReturn)
}
