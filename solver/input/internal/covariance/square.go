package covariance

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// gap marks a cell that the table has not filled. No file holds this number by chance.
var gap = solver.MustDecimal("-9.876543210123456789876543210123456e59")

// A squareReader reads a table that has a column for each member too.
type squareReader struct {
	*reader
	// members has that of each column of the table, or none, and columns the column of each member.
	members, columns []int
}

// ReadTable reads a covariance or a correlation of the named assets or factors, as the noun says. The table may be
// labelled on either side or both, and may hold just one triangle.
func ReadTable(t *table.Table, names []string, noun string) (_ *Matrix, err error) {
	r := &squareReader{reader: newReader(t, names, noun)}
	r.layout, err = findLayout(t, r.index, len(names))
	if err == nil {
		err = r.mapColumns()
	}
	if err != nil {
		return nil, err
	}
	origin, lines, columns := t.Origin, r.lines, r.columns
	r.Place = func(row, column int) string {
		if column < 0 {
			return origin.At(lines[row], none)
		}
		return origin.At(lines[row], columns[column])
	}
	if err := r.readRows(r.members[min(r.firstNumber(), len(r.members)):], r.readRow); err != nil {
		return nil, err
	}
	r.Note("%s.", r.reading(r.header.Cells != nil || r.hasRowNames()))
	if spare := slices.Compact(slices.Sorted(slices.Values(r.spare))); len(spare) > 0 {
		r.Warn("%v: ignoring %s that no %s has: %s.", t.Origin, cell.Count(len(spare), "label"), r.member, cell.List(spare))
	}
	return &r.Matrix, r.fillTriangle()
}

// mapColumns finds the member of each column. With no header, they are in the order of the rows' labels or else of the names.
func (r *squareReader) mapColumns() (err error) {
	labels := r.header.Cells[:r.header.Width()]
	if r.header.Cells == nil {
		labels = make([]string, r.firstNumber())
		if r.hasRowNames() {
			err = r.table.Each(r.firstLine, func(row table.Row) error {
				labels = append(labels, row.Cell(r.labelColumn))
				if name := label(row.Cell(r.labelColumn), r.index); !r.index.Has(name) {
					return fmt.Errorf("%s: the label %.50q is not in the list of %ss; %s", r.table.At(row.Line, r.labelColumn), name, r.member, r.index.Hint(name))
				}
				return nil
			})
		} else {
			for _, name := range r.names {
				labels = append(labels, cell.Guard(name))
			}
		}
	}
	r.members, r.columns = slices.Repeat([]int{none}, len(labels)), slices.Repeat([]int{none}, len(r.names))
	for column, text := range labels {
		switch member, ok := r.index.Find(label(text, r.index)); {
		case column == r.labelColumn || text == "":
		case !ok:
			r.spare = append(r.spare, label(text, r.index))
		case r.columns[member] != none:
			return fmt.Errorf("%s: the label %.50q is a duplicate of column %d", r.table.At(cmp.Or(r.header.Line, r.firstLine), column), text, r.columns[member]+1)
		default:
			r.members[column], r.columns[member] = member, column
		}
	}
	if missing := slices.Index(r.columns, none); err == nil && missing >= 0 {
		if r.header.Cells == nil {
			return r.unmatched(r.table.String(), "row", missing)
		}
		return r.unmatched(r.table.At(r.header.Line, none), "column", missing)
	}
	return err
}

func (r *squareReader) readRow(member int, row table.Row) (_ []solver.Decimal, err error) {
	shift := 0
	if r.ragged {
		shift = r.count - 1
	}
	switch width := max(len(r.members), r.labelColumn+1) - shift; {
	case r.header.Cells != nil && r.labelColumn <= len(r.members):
		err = r.table.CheckWidth(row, width)
	case row.Width() > width || r.labelColumn > len(r.members):
		err = fmt.Errorf("%s: the row has %s for %s; a %s needs one for each label or, without labels, for each %s in order",
			r.table.At(row.Line, none), cell.Count(row.Count(cell.IsNumber), "number"), cell.Count(len(r.names), r.member), r.noun, r.member)
	}
	values := slices.Repeat([]solver.Decimal{gap}, len(r.names))
	for column := range row.Width() {
		if err != nil || row.Cells[column] == "" || column == r.labelColumn || r.members[column+shift] == none {
			continue
		}
		other := r.members[column+shift]
		values[other], _, err = r.number(row, column, func() string { return r.describe(member, other) })
	}
	return values, err
}

func (r *squareReader) describe(row, column int) string {
	if row == column && r.noun != "correlation" {
		return fmt.Sprintf("the variance of %.50q", r.names[row])
	}
	return fmt.Sprintf("the %s of %.50q and %.50q", r.noun, r.names[row], r.names[column])
}

// fillTriangle mirrors a matrix that gives each pair once. Any other gap is an error.
func (r *squareReader) fillTriangle() error {
	n, mirrored, fault := len(r.Rows), 0, error(nil)
	for i, row := range r.Rows {
		for j := range row {
			if row[j] != gap {
				continue
			}
			if fault == nil || r.Rows[j][i] == gap {
				fault = fmt.Errorf("%s: %s is empty", r.Place(i, j), r.describe(i, j))
			}
			if r.Rows[j][i] == gap {
				return fault
			}
			row[j], mirrored = r.Rows[j][i], mirrored+1
		}
	}
	if mirrored < n*(n-1)/2 {
		return fault
	}
	return nil
}
