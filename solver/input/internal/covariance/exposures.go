package covariance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// An exposureReader takes the rows of some assets from a table that may have many more.
type exposureReader struct {
	exposureLayout
	table *table.Table
	names []string
	index agree.Index

	// columns has that of each factor, and factors their names, or nil if the table has no header.
	columns []int
	factors []string
	// remarks are the columns that have no numbers near the top, and so are no factors.
	remarks []int
	// saysPercent has the columns whose headings do.
	saysPercent map[int]bool
	rows        [][]solver.Decimal
	// lines has that of each asset, or 0.
	lines []int
	// count is the number of rows so far, and spare has the labels that name no asset.
	count int
	spare []string
}

// ReadExposures reads a table with a row for each of the named assets and a column for each factor.
// It also returns the names of the factors, or nil if the table has no header.
func ReadExposures(t *table.Table, names []string) (m *Matrix, factors []string, err error) {
	n := len(names)
	r := &exposureReader{table: t, names: names, index: agree.NewIndex(names), rows: make([][]solver.Decimal, n), lines: make([]int, n)}
	r.exposureLayout, err = findExposureLayout(t, r.index)
	if err != nil {
		return nil, nil, err
	}
	if err := r.mapColumns(); err != nil {
		return nil, nil, err
	}
	if err := t.Each(r.firstLine, r.readRow); err != nil {
		return nil, nil, err
	}
	if err := r.checkRows(); err != nil {
		return nil, nil, err
	}
	for _, column := range r.remarks {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s: ignoring %.50q, which has no numbers and so is no factor.", t.At(r.header.Line, column), r.header.Cell(column)))
	}
	origin, lines := t.Origin, r.lines
	place := func(row, _ int) string { return origin.At(lines[row], none) }
	return &Matrix{Rows: r.rows, Place: place, Journal: assets.Journal{Warnings: t.Warnings, Notes: []string{r.reading()}}}, r.factors, nil
}

// mapColumns finds the columns of the factors.
func (r *exposureReader) mapColumns() error {
	seen := map[string]int{}
	r.saysPercent = map[int]bool{}
	for column := r.firstColumn; column < r.width; column++ {
		name, place := label(r.header.Cell(column), r.index), r.table.At(r.header.Line, column)
		switch first, isRepeated := seen[name]; {
		case slices.Contains(r.nameColumns, column) || strings.HasPrefix(name, "_"):
			continue
		case r.header.Cells == nil:
		case name == "":
			return fmt.Errorf("%s: the column has no heading, and each factor needs a name", place)
		case isRepeated:
			return fmt.Errorf("%s: the factor %.50q is a duplicate of column %d", place, name, first+1)
		case columns.IsNoFactor(name):
			return fmt.Errorf(`%s: %.50q would be read as a factor, but it looks like a column of the table of assets. `+
				`Move it there, rename it if it is a factor, or start its heading with "_" to have it ignored`, place, name)
		case r.holdsRemarks(column):
			r.remarks = append(r.remarks, column)
			continue
		default:
			seen[name], r.factors = column, append(r.factors, name)
			r.saysPercent[column] = columns.SaysPercent(name)
		}
		r.columns = append(r.columns, column)
	}
	if r.columns == nil {
		return fmt.Errorf("%v has no column for a factor", r.table.Origin)
	}
	return nil
}

// rowAsset returns the asset that a row is for, or none.
func (r *exposureReader) rowAsset(row table.Row) (int, error) {
	if r.nameColumns == nil {
		if r.count < len(r.names) {
			return r.count, nil
		}
		return none, nil
	}
	column := r.nameColumns[0]
	name := label(row.Cell(column), r.index)
	switch asset, ok := r.index.Find(name); {
	case !ok:
		r.spare = append(r.spare, name)
		return none, nil
	case r.lines[asset] != 0:
		return none, fmt.Errorf("%s: the label %.50q is a duplicate of line %d", r.table.At(row.Line, column), name, r.lines[asset])
	default:
		return asset, nil
	}
}

func (r *exposureReader) readRow(row table.Row) error {
	asset, err := r.rowAsset(row)
	r.count++
	if err != nil || asset == none {
		return err
	}
	if r.header.Cells == nil && row.Width() > r.width {
		return fmt.Errorf("%s: the row has %d cells, but the first has %d", r.table.At(row.Line, none), row.Width(), r.width)
	}
	if err := r.table.CheckWidth(row, r.width); err != nil {
		return err
	}
	if at := slices.IndexFunc(r.remarks, func(column int) bool { return cell.IsNumber(row.Cell(column)) }); at >= 0 {
		return fmt.Errorf(`%s: this is a number, but the column has none further up; write 0 there, or start its heading with "_" to have it ignored`, r.table.At(row.Line, r.remarks[at]))
	}
	values := make([]solver.Decimal, len(r.columns))
	for factor, column := range r.columns {
		text, err := r.table.Shown(row, column)
		if err == nil && text == "" {
			return fmt.Errorf("%s: %s is empty; write 0 if it has none", r.table.At(row.Line, column), r.describe(asset, factor))
		}
		if err == nil {
			values[factor], err = r.exposure(row, column, text)
		}
		if err != nil {
			return fmt.Errorf("%s: %s: %w", r.table.At(row.Line, column), r.describe(asset, factor), err)
		}
	}
	r.rows[asset], r.lines[asset] = values, row.Line
	return nil
}

// exposure refuses a bare number under a heading such as "market (%)", since nothing shows which unit the factors' covariance is for.
func (r *exposureReader) exposure(row table.Row, column int, text string) (solver.Decimal, error) {
	value, isPercent, err := r.table.Number(row.Line, text)
	if err == nil && !isPercent && value.Sign() != 0 && r.saysPercent[column] {
		err = fmt.Errorf("the heading says percent, so %s could mean %[1]s%% or %[1]s; write the sign in each cell, or take it out of the heading", text)
	}
	return value, err
}

// holdsRemarks reports whether a column has only words, or nothing, in the assets' rows near the top.
func (r *exposureReader) holdsRemarks(column int) bool {
	seen := false
	for _, row := range r.table.Head {
		if row.Line >= r.firstLine && (r.nameColumns == nil || r.index.Has(cell.Label(row.Cell(r.nameColumns[0])))) {
			if text := row.Cell(column); cell.IsNumber(text) || strings.IndexAny(text, "#=.0123456789") == 0 {
				return false
			}
			seen = true
		}
	}
	return seen
}

func (r *exposureReader) describe(asset, factor int) string {
	if r.factors == nil {
		return fmt.Sprintf("the exposure of %.50q to factor %d", r.names[asset], factor+1)
	}
	return fmt.Sprintf("the exposure of %.50q to %.50q", r.names[asset], r.factors[factor])
}

func (r *exposureReader) checkRows() error {
	missing := slices.Index(r.lines, 0)
	switch {
	case (missing >= 0 || r.nameColumns == nil) && r.header.Count(r.index.Has) == len(r.names):
		return fmt.Errorf("%s: the assets head the columns, but the exposures need a row for each asset and a column for each factor; transpose the table",
			r.table.At(r.header.Line, none))
	case r.nameColumns == nil && r.count != len(r.names):
		return fmt.Errorf("%v: the exposures have %s for %s; without a column of names they need one for each asset, in order",
			r.table.Origin, cell.Count(r.count, "row"), cell.Count(len(r.names), "asset"))
	case missing >= 0:
		return unmatched(fmt.Sprintf("%v: the exposures have no row for the asset", r.table.Origin), r.names[missing], "asset", r.spare)
	}
	return nil
}

func (r *exposureReader) reading() string {
	reading := fmt.Sprintf("%v: the exposures of %s, %s, to %s", r.table.Origin,
		cell.Count(len(r.names), "asset"), orderOf(r.nameColumns != nil), cell.Count(len(r.columns), "factor"))
	if r.factors != nil {
		reading += ": " + cell.ListHeadings(r.factors)
	}
	if r.spare != nil {
		reading += fmt.Sprintf(". Not used, since no asset has the name: %s", cell.List(r.spare))
	}
	return reading + "."
}
