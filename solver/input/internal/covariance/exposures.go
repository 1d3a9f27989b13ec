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
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// An exposureReader takes the rows of some assets from a table that may have many more.
type exposureReader struct {
	*reader
	// width is that of the table, and nameColumns are those that name the assets, with the one to match them by first.
	width       int
	nameColumns []int
	// columns has that of each factor, and factors their names, or nil if the table has no header.
	columns []int
	factors []string
	// remarks are the columns that have no numbers near the top, and so are no factors, and percentages those whose headings say percent.
	remarks, percentages []int
}

// ReadExposures reads a table with a row for each of the named assets and a column for each factor.
// It also returns the names of the factors, or nil if the table has no header.
func ReadExposures(t *table.Table, names []string) (m *Matrix, factors []string, err error) {
	r, order := &exposureReader{reader: newReader(t, names, "exposures")}, make([]int, len(names))
	for i := range order {
		order[i] = i
	}
	err = r.findLayout()
	if err == nil {
		err = r.mapColumns()
	}
	if err == nil {
		err = r.readRows(order, r.readRow)
	}
	switch {
	case (err != nil || !r.hasRowNames()) && r.header.Count(r.index.Has) == len(names):
		return nil, nil, fmt.Errorf("%s: the assets head the columns, but the exposures need a row for each asset and a column for each factor; transpose the table",
			t.At(r.header.Line, none))
	case err != nil:
		return nil, nil, err
	}
	r.Note("%s, to %s%s%s.", r.reading(r.hasRowNames()), cell.Count(len(r.columns), "factor"), assets.When(r.factors != nil, ": "+cell.ListHeadings(r.factors)),
		assets.When(r.spare != nil, ". Not used, since no asset has the name: "+cell.List(r.spare)))
	origin, lines := t.Origin, r.lines
	r.Place = func(row, _ int) string { return origin.At(lines[row], none) }
	return &r.Matrix, r.factors, nil
}

func (r *exposureReader) findLayout() error {
	head := r.table.Head
	first := firstExposures(head, r.index)
	if first == none {
		return fmt.Errorf("%v has no rows of numbers", r.table.Origin)
	}
	rows := head[first:]
	r.firstLine, r.firstColumn, r.width = rows[0].Line, rows[0].Start(), rows[0].Width()
	// The header is the last of the fullest rows above. A title of a section, or some units, may follow it.
	for _, row := range head[:first] {
		if row.Width() >= r.width-1 && row.Filled() >= max(min(2, rows[0].Filled()-1), r.header.Filled()) {
			r.header = row
		}
	}
	if r.header.Cells != nil {
		r.firstColumn = min(r.firstColumn, r.header.Start())
		corner := r.header.Cell(r.firstColumn)
		isShort := func(row table.Row) bool { return row.Width() <= r.header.Width() }
		if corner != "" && !heading.Names.Names(corner) && !slices.ContainsFunc(rows, isShort) {
			r.header.Cells = slices.Insert(slices.Clone(r.header.Cells), r.firstColumn, "") // R writes no corner cell.
		}
		r.width = r.header.Width()
	}
	r.findNames(rows)
	return nil
}

// firstExposures returns the position of the first row of numbers, or none. A title may have a number in
// it, but is narrower. The factors may have numbers for names, but then the corner shows the header.
func firstExposures(head []table.Row, names agree.Index) int {
	for i, row := range head {
		next, start := head[min(i+1, len(head)-1)], row.Start()
		isBelowHeader := i > 0 && head[i-1].Width() >= next.Width()-1 && head[i-1].Filled() > 1
		switch corner := row.Cell(start); {
		case names.Has(corner) && start <= next.Start() && (isBelowHeader || row.Filled() > 1 && row.Count(cell.IsNumber) > 0):
			return i
		case row.Count(cell.IsNumber) == 0, heading.Names.Names(corner), start > next.Start():
		case cell.IsNumber(corner) && row.Width() >= next.Width(), row.Filled() >= next.Filled(), isBelowHeader:
			return i
		}
	}
	return none
}

// findNames finds the columns that could name the assets, and labels the rows by the one that names the most of them.
func (r *exposureReader) findNames(rows []table.Row) {
	most := -1
	r.labelColumn = none
	for column := r.firstColumn; column < r.width; column++ {
		p, above := r.table.Profile(rows, column), r.header.Cell(column)
		hasNumber := len(p.Numbers()) > 0
		p.Texts = slices.DeleteFunc(p.Texts, func(text string) bool { return !r.index.Has(label(text, r.index)) })
		found := p.Distinct()
		if heading.Names.Names(above) || !hasNumber && found > 0 ||
			column == r.firstColumn && (!hasNumber || r.header.Cells != nil && above == "" || 2*found > len(rows)) {
			r.nameColumns = append(r.nameColumns, column)
			if found > most {
				r.labelColumn, most = column, found
			}
		}
	}
}

// mapColumns finds the columns of the factors.
func (r *exposureReader) mapColumns() error {
	for column := r.firstColumn; column < r.width; column++ {
		name, place := label(r.header.Cell(column), r.index), r.table.At(r.header.Line, column)
		switch first := slices.Index(r.factors, name); {
		case slices.Contains(r.nameColumns, column) || strings.HasPrefix(name, "_"):
			continue
		case r.header.Cells == nil:
		case name == "":
			return fmt.Errorf("%s: the column has no heading, and each factor needs a name", place)
		case first >= 0:
			return fmt.Errorf("%s: the factor %.50q is a duplicate of column %d", place, name, r.columns[first]+1)
		case columns.IsNoFactor(name):
			return fmt.Errorf(`%s: %.50q would be read as a factor, but it looks like a column of the table of assets. `+
				`Move it there, rename it if it is a factor, or start its heading with "_" to have it ignored`, place, name)
		case r.holdsRemarks(column):
			r.remarks = append(r.remarks, column)
			r.Warn("%s: ignoring %.50q, which has no numbers and so is no factor.", place, name)
			continue
		default:
			r.factors = append(r.factors, name)
			if columns.SaysPercent(name) {
				r.percentages = append(r.percentages, column)
			}
		}
		r.columns = append(r.columns, column)
	}
	if r.columns == nil {
		return fmt.Errorf("%v has no column for a factor", r.table.Origin)
	}
	return nil
}

// holdsRemarks reports whether a column has only words, or nothing, in the assets' rows near the top.
func (r *exposureReader) holdsRemarks(column int) bool {
	rows := slices.DeleteFunc(slices.Clone(r.table.Head), func(row table.Row) bool {
		return row.Line < r.firstLine || r.hasRowNames() && !r.index.Has(cell.Label(row.Cell(r.labelColumn)))
	})
	p := r.table.Profile(rows, column)
	return len(rows) > 0 && (p.Texts == nil || p.IsText())
}

func (r *exposureReader) readRow(asset int, row table.Row) (_ []solver.Decimal, err error) {
	if r.header.Cells == nil && row.Width() > r.width {
		return nil, fmt.Errorf("%s: the row has %d cells, but the first has %d", r.table.At(row.Line, none), row.Width(), r.width)
	}
	if at := slices.IndexFunc(r.remarks, func(column int) bool { return cell.IsNumber(row.Cell(column)) }); at >= 0 {
		return nil, fmt.Errorf(`%s: this is a number, but the column has none further up; write 0 there, or start its heading with "_" to have it ignored`,
			r.table.At(row.Line, r.remarks[at]))
	}
	values := make([]solver.Decimal, len(r.columns))
	err = r.table.CheckWidth(row, r.width)
	for factor := 0; err == nil && factor < len(values); factor++ {
		values[factor], err = r.exposure(row, asset, factor)
	}
	return values, err
}

// exposure refuses a bare number under a heading such as "market (%)", since nothing shows which unit the factors' covariance is for.
func (r *exposureReader) exposure(row table.Row, asset, factor int) (solver.Decimal, error) {
	column, text := r.columns[factor], row.Cell(r.columns[factor])
	what := func() string {
		if r.factors == nil {
			return fmt.Sprintf("the exposure of %.50q to factor %d", r.names[asset], factor+1)
		}
		return fmt.Sprintf("the exposure of %.50q to %.50q", r.names[asset], r.factors[factor])
	}
	value, isPercent, err := r.number(row, column, what)
	if text == "" {
		err = fmt.Errorf("%s: %s is empty; write 0 if it has none", r.table.At(row.Line, column), what())
	} else if err == nil && !isPercent && value.Sign() != 0 && slices.Contains(r.percentages, column) {
		err = fmt.Errorf("%s: %s: the heading says percent, so %s could mean %[3]s%% or %[3]s; write the sign in each cell, or take it out of the heading",
			r.table.At(row.Line, column), what(), text)
	}
	return value, err
}
