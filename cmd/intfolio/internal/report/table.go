package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strings"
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
