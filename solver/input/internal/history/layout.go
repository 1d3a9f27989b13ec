package history

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// none stands for a column that there is not.
const none = -1

// A layout says which columns of a table hold whose figures.
type layout struct {
	Options
	frame
	table   *table.Table
	columns []*column
	// width is the number of columns that the header covers.
	width int
	// dateColumns has one for each block.
	dateColumns []int
	// wide is set if the headings are just names, so that a column may prove not to hold prices.
	wide bool
	// labelled are the lines of the header that were understood, and titles the lone cells above the table.
	labelled []int
	titles   []string

	// nameColumns name the asset of each row of a long table. The first gives its name, and the others aliases.
	nameColumns []*column
	idColumn    *column
	nameOfID    map[string]string

	sources  []*source
	dropped  []estimate.Drop
	warnings []string
}

func findLayout(t *table.Table, options Options) (*layout, error) {
	f, err := findFrame(t, options.Date)
	if err != nil {
		return nil, err
	}
	l := &layout{Options: options, frame: f, table: t}
	for _, row := range l.above[l.header+1:] {
		if row.Count(cell.IsFraction) > 0 {
			return nil, notDate(t, row, l.dateColumn)
		}
	}
	if widest := slices.MaxFunc(t.Head, byWidth); widest.Width() > columnLimit {
		return nil, fmt.Errorf("%s: the history has more columns than the limit of %d", t.At(widest.Line, none), columnLimit)
	}
	l.findColumns()
	if err := l.findBlocks(); err != nil {
		return nil, err
	}
	l.readLabels()
	if err := l.findNameColumns(); err != nil {
		return nil, err
	}
	if err := l.findSources(); err != nil {
		return nil, err
	}
	if len(l.sources) == 0 {
		return nil, l.noFigures(nil, "")
	}
	return l, nil
}

func (l *layout) findColumns() {
	header := &l.above[l.header]
	if l.dateColumn == 0 && header.Filled() == len(header.Cells) && !heading.IsDate(header.Cell(0)) && l.sample[0].Width() == len(header.Cells)+1 {
		header.Cells = slices.Insert(slices.Clone(header.Cells), 0, "") // R writes no heading over its row names.
	}
	l.width = max(header.Width(), l.dateColumn+1)
	l.columns = make([]*column, max(slices.MaxFunc(l.above[max(0, min(l.header, len(l.above)-headerDepth)):], byWidth).Width(), l.width, l.sample[0].Width()))
	// A footer or a second table is no evidence about the columns.
	if end := slices.IndexFunc(l.sample, func(row table.Row) bool { return !slices.ContainsFunc(row.Cells, isDate) }); end > 0 {
		l.sample = l.sample[:end]
	}
	for i := range l.columns {
		l.columns[i] = newColumn(i, header.Cell(i), l.table.Profile(l.sample, i))
	}
}

// position returns the column that a flag chose by its number, or none.
func (l *layout) position(choice *table.Choice) int { return choice.Position(l.above, len(l.columns)) }

// at names the heading of a column or, given nil, the header.
func (l *layout) at(c *column) string {
	if c == nil {
		return l.table.At(l.above[l.header].Line, none)
	}
	return l.table.At(l.above[l.header].Line, c.index)
}

// drop accounts for a column that might have been an asset's.
func (l *layout) drop(c *column, why string) {
	what := fmt.Sprintf("%v, column %d", l.table.Origin, c.index+1)
	if c.name != "" || c.heading != "" {
		what = fmt.Sprintf("%v, column %.50q", l.table.Origin, cmp.Or(c.name, c.heading))
	}
	l.dropped = append(l.dropped, estimate.Drop{What: what, Why: why})
}

// A content is what a column holds, to judge by the sample.
type content int

const (
	noContent content = iota
	numberContent
	textContent
	dateContent
	currencyContent
)

// A column is what the header and the sample say about one column of a table.
type column struct {
	table.Profile
	index int
	// heading is its cell in the main row of the header.
	heading string
	content content
	// dates is the column of the dates that go with it.
	dates int

	// name is whose figures it holds, and field which. Either may be empty.
	name     string
	field    cell.Heading
	aliases  []string
	currency string
}

// mayHoldFigures is true of an empty column too, since an asset may be listed late.
func (c *column) mayHoldFigures() bool { return c.content == numberContent || c.content == noContent }

// title is how a message names the column.
func (c *column) title() string {
	return cmp.Or(c.field.Text, c.heading, c.name, "column "+strconv.Itoa(c.index+1))
}

func newColumn(index int, text string, profile table.Profile) *column {
	c := &column{Profile: profile, index: index, heading: text}
	switch hasNumbers := len(c.Numbers()) > 0 || slices.Contains(c.Texts, cell.Uncomputed); {
	case c.Texts == nil:
	case !c.IsNumeric() && c.Mostly(cell.IsSpelledDate):
		c.content = dateContent
	case !hasNumbers && c.Share(cell.IsMoneyUnit) == 1:
		c.content = currencyContent
	case !hasNumbers && (len(c.Texts) > 1 || text == ""):
		c.content = textContent
	default:
		c.content = numberContent // A stray word among them is an error when it is read.
	}
	return c
}

// filter returns the columns that pass a test.
func filter(columns []*column, keep func(*column) bool) (kept []*column) {
	for _, c := range columns {
		if keep(c) {
			kept = append(kept, c)
		}
	}
	return kept
}

func titles(columns []*column) []string {
	texts := make([]string, len(columns))
	for i, c := range columns {
		texts[i] = c.title()
	}
	return texts
}
