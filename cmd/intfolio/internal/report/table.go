package report

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A Table is rows of cells that are already formatted. Each row has a cell for each column.
type Table struct {
	Columns []Column
	Rows    [][]string
	// Total, if it is not nil, is a last row that sums up the others. CSV leaves it out.
	Total []string
}

// A Column describes the cells under one title.
type Column struct {
	Title string
	// Number aligns the cells to the right, and lets them start with a sign in CSV.
	Number bool
}

// columns returns a column of text followed by columns of numbers.
func columns(label string, figures ...string) []Column {
	return append([]Column{{Title: label}}, Numbers(figures...)...)
}

// Numbers returns a column of numbers for each title.
func Numbers(titles ...string) []Column {
	all := make([]Column, len(titles))
	for i, title := range titles {
		all[i] = Column{Title: title, Number: true}
	}
	return all
}

// add appends a row.
func (t *Table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

// dropColumn takes out the column with a title, if it is of no use.
func (t *Table) dropColumn(title string, useless bool) {
	if !useless {
		return
	}
	at := slices.Index(t.titles(), title)
	t.Columns = slices.Delete(t.Columns, at, at+1)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Delete(row, at, at+1)
	}
	if t.Total != nil {
		t.Total = slices.Delete(t.Total, at, at+1)
	}
}

func (t Table) titles() []string {
	titles := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		titles[i] = column.Title
	}
	return titles
}

// Text returns the table in aligned columns, safe for a terminal.
// A table with no rows is empty, and one with no titles has no header.
func (t Table) Text(indent string) string {
	if len(t.Rows) == 0 {
		return ""
	}
	var rows [][]string
	if titles := t.titles(); strings.Join(titles, "") != "" {
		rows = append(rows, titles)
	}
	rows = append(rows, t.Rows...)
	if t.Total != nil {
		rows = append(rows, t.Total)
	}
	widths := make([]int, len(t.Columns))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], width(Printable(cell)))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		out.WriteString(indent + t.line(row, widths) + "\n")
	}
	return out.String()
}

func (t Table) line(row []string, widths []int) string {
	cells := make([]string, len(row))
	for i, cell := range row {
		cell = Printable(cell)
		padding := strings.Repeat(" ", widths[i]-width(cell))
		if t.Columns[i].Number {
			cells[i] = padding + cell
		} else {
			cells[i] = cell + padding
		}
	}
	return strings.TrimRight(strings.Join(cells, "  "), " ")
}

// WriteCSV prints the table as CSV in which no cell is a spreadsheet formula.
func (t Table) WriteCSV(w io.Writer) error {
	records := [][]string{t.titles()}
	for _, row := range t.Rows {
		record := slices.Clone(row)
		for i, cell := range record {
			if !t.Columns[i].Number {
				record[i] = inert(cell)
			}
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

const (
	// sheetName is the one that a new workbook has.
	sheetName = "Sheet1"
	// A column is as wide as its widest cell and some padding, up to widestColumn characters.
	columnPadding, widestColumn = 2, 40
	// textFormat is the built-in number format "@", under which a spreadsheet keeps 0700 as it is even if the cell is edited.
	textFormat = 49
)

// WriteWorkbook prints the table as an xlsx file. Figures are numbers with all their digits, and every other cell is text.
func (t Table) WriteWorkbook(w io.Writer) error {
	book := excelize.NewFile()
	text, err := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	for i := 0; err == nil && i < len(t.Columns); i++ {
		err = t.writeColumn(book, i, text)
	}
	if err == nil {
		_, err = book.WriteTo(w)
	}
	return errors.Join(err, book.Close())
}

// writeColumn writes one column with its title. Text is the style of a column that has no figures.
func (t Table) writeColumn(book *excelize.File, i, text int) error {
	letter, err := excelize.ColumnNumberToName(i + 1)
	if err != nil {
		return err
	}
	write, widest := book.SetCellDefault, width(t.Columns[i].Title)
	if !t.Columns[i].Number {
		write, err = book.SetCellStr, book.SetColStyle(sheetName, letter, text)
	}
	err = errors.Join(err, book.SetCellStr(sheetName, letter+"1", t.Columns[i].Title))
	for at, row := range t.Rows {
		if err == nil && row[i] != "" {
			widest, err = max(widest, width(row[i])), write(sheetName, letter+strconv.Itoa(at+2), row[i])
		}
	}
	return errors.Join(err, book.SetColWidth(sheetName, letter, letter, float64(min(widest+columnPadding, widestColumn))))
}
