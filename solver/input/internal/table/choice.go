package table

import (
	"slices"
	"strconv"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// A Choice is a column that a flag names. It applies to each table that has such a column.
type Choice struct {
	// Text is a heading or a number, or is empty if the flag was not given.
	Text string
	// Used is set once a table has had the column.
	Used bool
}

// Among returns the positions of the headings that are the one chosen: those that are spelled
// like it or, if none is, those that differ only by a unit or by punctuation.
func (c *Choice) Among(headings []string) (columns []int) {
	if c.Text == "" {
		return nil
	}
	for _, form := range []func(string) string{cell.Fold, cell.Compact} {
		wanted := form(c.Text)
		for i, text := range headings {
			if wanted != "" && form(text) == wanted {
				columns = append(columns, i)
			}
		}
		if columns != nil {
			c.Used = true
			break
		}
	}
	return columns
}

// IsNumber reports whether the column was chosen by a number.
func (c *Choice) IsNumber() bool {
	_, err := strconv.Atoi(c.Text)
	return err == nil
}

// Position returns the column that was chosen by its number, or -1. A number that is a heading
// in one of the rows is no position.
func (c *Choice) Position(rows []Row, width int) int {
	number, err := strconv.Atoi(c.Text)
	if err != nil || number < 1 || number > width || slices.ContainsFunc(rows, func(row Row) bool { return slices.Contains(row.Cells, c.Text) }) {
		return -1
	}
	c.Used = true
	return number - 1
}
