package history

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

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
