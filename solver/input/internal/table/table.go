// Package table reads CSV, TSV and xlsx files as streams of rows.
package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/file"
)

// HeadRows is how many rows are searched for a header below titles and export details, and for
// what the columns hold.
const HeadRows = 100

// Options settle what a table leaves ambiguous. They are those of input.Format.
type Options struct {
	Decimal, Sheet, DateOrder string
}

// A Row is a row that has something in it.
type Row struct {
	// Line counts from 1, as an editor or a spreadsheet does.
	Line int
	// Cells are trimmed.
	Cells []string
}

// Cell returns the cell in a column, which is empty past the end of the row.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Width is the number of cells up to the last that is not empty.
func (r Row) Width() int {
	width := len(r.Cells)
	for width > 0 && r.Cells[width-1] == "" {
		width--
	}
	return width
}

// Start is the column of the first cell that is not empty.
func (r Row) Start() int {
	return slices.IndexFunc(r.Cells, func(text string) bool { return text != "" })
}

// Count is the number of cells that pass a test.
func (r Row) Count(test func(string) bool) int {
	count := 0
	for _, text := range r.Cells {
		if text != "" && test(text) {
			count++
		}
	}
	return count
}

// Filled is the number of cells that are not empty.
func (r Row) Filled() int {
	return r.Count(func(string) bool { return true })
}

// Best returns the column of the likeliest heading of a vocabulary that the row has, or -1.
func (r Row) Best(headings cell.Vocabulary) int {
	column, best := -1, 0
	for i, text := range r.Cells {
		if rank := headings.Rank(cell.NewHeading(text)); rank > 0 && (column < 0 || rank < best) {
			column, best = i, rank
		}
	}
	return column
}

// Repeats reports whether two rows have the same cells.
func (r Row) Repeats(other Row) bool {
	return slices.Equal(r.Cells[:r.Width()], other.Cells[:other.Width()])
}

// isFiller reports whether the row is empty, a comment, a code fence or a ruled line.
func (r Row) isFiller() bool {
	first := r.Cell(0)
	if r.Width() == 1 && (strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "```")) {
		return true
	}
	return !slices.ContainsFunc(r.Cells, func(text string) bool {
		return text != "" && (len(text) < 3 || strings.Trim(text, "-=:") != "")
	})
}

// A Table is an open table.
type Table struct {
	Origin
	// Head is the first HeadRows rows, of which there is at least one.
	Head []Row
	// Warnings are whole sentences about how the numbers were read.
	Warnings []string

	ctx     context.Context
	options Options
	// A table has either a book, or some text and its separator.
	book      *workbook
	text      string
	separator rune
	numbers   numberStyle
}

// Open reads the top of a table. A workbook with several sheets and no other guidance is read from the one whose name starts with topic.
func Open(ctx context.Context, f *file.File, topic string, options Options) (_ *Table, err error) {
	t := &Table{Origin: Origin{Path: f.Path}, ctx: ctx, options: options}
	if f.Archive != "" {
		err = t.openWorkbook(f.Archive, cmp.Or(f.Sheet, options.Sheet), topic)
	} else {
		err = t.openText(f.Text)
	}
	if err != nil {
		return nil, err
	}
	err = t.scan(func(row Row) error {
		t.Head = append(t.Head, Row{row.Line, slices.Clone(row.Cells)})
		if len(t.Head) == HeadRows {
			return io.EOF
		}
		return nil
	})
	if err == nil && len(t.Head) == 0 {
		err = fmt.Errorf("%v is empty", t.Origin)
	}
	return t, err
}

// scan visits the rows that have something in them, from the top of the file, until visit fails. It returns nil for io.EOF.
func (t *Table) scan(visit func(Row) error) error {
	each := t.eachLine
	if t.book != nil {
		each = t.book.eachRow
	}
	err := each(func(row Row) error {
		for i, text := range row.Cells {
			row.Cells[i] = cell.Trim(text)
		}
		if err := t.ctx.Err(); err != nil || row.isFiller() {
			return err
		}
		return visit(row)
	})
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// Each visits the rows from the given line on, until visit fails. It may be called again,
// even from within visit, which must not keep the slice of cells.
func (t *Table) Each(line int, visit func(Row) error) error {
	from := func(row Row) error {
		if row.Line < line {
			return nil
		}
		return visit(row)
	}
	if len(t.Head) == HeadRows {
		return t.scan(from)
	}
	for _, row := range t.Head { // It is the whole table.
		if err := from(row); err != nil {
			return err
		}
	}
	return nil
}

// CheckWidth refuses a row that runs past the header, which means that its cells have slipped.
func (t *Table) CheckWidth(row Row, width int) error {
	if row.Width() <= width {
		return nil
	}
	advice := ""
	if t.separator == ',' {
		advice = "; a name or number with a comma in it needs quotes"
	}
	return fmt.Errorf("%s: the row has %d cells, but the header has %d%s", t.At(row.Line, -1), row.Width(), width, advice)
}

// An Origin is where a table came from.
type Origin struct {
	Path string
	// Sheet is empty unless the table is in a workbook.
	Sheet string
}

func (o Origin) String() string {
	if o.Sheet == "" {
		return o.Path
	}
	return fmt.Sprintf("%s, sheet %q", o.Path, o.Sheet)
}

// At names a cell, or a whole row if the column is negative. Columns count from 0.
func (o Origin) At(line, column int) string {
	switch {
	case o.Sheet == "" && column < 0:
		return fmt.Sprintf("%v, line %d", o, line)
	case o.Sheet == "":
		return fmt.Sprintf("%v, line %d, column %d", o, line, column+1)
	case column < 0:
		return fmt.Sprintf("%v, row %d", o, line)
	}
	return fmt.Sprintf("%v, cell %s", o, cellName(line, column))
}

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
