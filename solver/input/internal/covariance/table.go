package covariance

import (
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// A reader puts the cells of a table into a matrix as they stream by.
type reader struct {
	layout
	table *table.Table
	// noun is "covariance", "correlation" or OfFactors. With the last, what is said here of assets holds of factors.
	noun  string
	names []string
	index agree.Index

	// slots gives, for each column of the table, its column in the matrix or none. With labels on the
	// rows alone, the matrix has the table's order of columns until the last row has told what that is.
	slots []int
	// rowAssets is the asset of each row so far, or none.
	rowAssets []int
	rows      [][]solver.Decimal
	// lines and columns give the place in the table of each asset.
	lines, columns []int
	// spare are the labels that name no asset.
	spare []string
}

// gap marks a cell that the table has not filled. No file holds this number by chance.
var gap = solver.MustDecimal("-9.876543210123456789876543210123456e59")

// OfFactors is the noun of the covariance of a model's factors.
const OfFactors = "factor covariance"

// member is what the rows and columns stand for.
func (r *reader) member() string {
	if r.noun == OfFactors {
		return "factor"
	}
	return "asset"
}

// ReadTable reads a covariance or a correlation of the named assets or factors, as the noun says. The table may be
// labelled on either side or both, and may hold just one triangle.
func ReadTable(t *table.Table, names []string, noun string) (*Matrix, error) {
	n := len(names)
	r := &reader{table: t, noun: noun, names: names, index: agree.NewIndex(names), rows: make([][]solver.Decimal, n), lines: make([]int, n)}
	var err error
	r.layout, err = findLayout(t, r.index, n)
	if err != nil {
		return nil, err
	}
	if err := r.mapColumns(); err != nil {
		return nil, err
	}
	if err := t.Each(r.firstLine, r.readRow); err != nil {
		return nil, err
	}
	if err := r.checkRows(); err != nil {
		return nil, err
	}
	if r.header.Cells == nil && r.hasRowNames() {
		r.reorderColumns()
	}
	origin, lines, columns := t.Origin, r.lines, r.columns
	m := &Matrix{Rows: r.rows, Journal: assets.Journal{Warnings: t.Warnings, Notes: []string{r.reading()}}, Place: func(row, column int) string {
		if column < 0 {
			return origin.At(lines[row], none)
		}
		return origin.At(lines[row], columns[column])
	}}
	if spare := slices.Compact(slices.Sorted(slices.Values(r.spare))); len(spare) > 0 {
		m.Warn("%v: ignoring %s that no %s has: %s.", t.Origin, cell.Count(len(spare), "label"), r.member(), cell.List(spare))
	}
	return m, r.fillTriangle(m)
}

func (r *reader) reading() string {
	order := orderOf(r.header.Cells != nil || r.hasRowNames())
	return fmt.Sprintf("%v: the %s of %s, %s.", r.table.Origin, r.noun, cell.Count(len(r.names), r.member()), order)
}

func orderOf(hasLabels bool) string {
	if hasLabels {
		return "matched by name"
	}
	return "in their order"
}

func (r *reader) hasRowNames() bool { return r.labelColumn != none && !r.numbered }

func (r *reader) mapColumns() error {
	r.columns = slices.Repeat([]int{none}, len(r.names))
	for column, next := 0, 0; r.header.Cells == nil && next < len(r.names); column++ {
		r.slots = append(r.slots, none)
		if column >= r.firstColumn && column != r.labelColumn {
			r.slots[column], r.columns[next] = next, column
			next++
		}
	}
	for column, text := range r.header.Cells[:r.header.Width()] {
		r.slots = append(r.slots, none)
		if column == r.labelColumn || text == "" {
			continue
		}
		switch asset, ok := r.index.Find(label(text, r.index)); {
		case !ok:
			r.spare = append(r.spare, label(text, r.index))
		case r.columns[asset] != none:
			return fmt.Errorf("%s: the label %.50q is a duplicate of column %d", r.table.At(r.header.Line, column), text, r.columns[asset]+1)
		default:
			r.slots[column], r.columns[asset] = asset, column
		}
	}
	if asset := slices.Index(r.columns, none); asset >= 0 {
		return r.unmatched(r.table.At(r.header.Line, none), "column", asset)
	}
	return nil
}

func (r *reader) unmatched(place, part string, asset int) error {
	return unmatched(fmt.Sprintf("%s: the %s has no %s for the %s", place, r.noun, part, r.member()), r.names[asset], r.member(), r.spare)
}

// unmatched ends the message about a name that a table lacks, with a hint from the labels that match no member.
func unmatched(message, name, member string, spare []string) error {
	hint := ""
	if len(spare) > 0 {
		hint = fmt.Sprintf("; among the labels that match no %s, %s", member, agree.NewIndex(spare).Hint(name))
	}
	return fmt.Errorf("%s %.50q%s", message, name, hint)
}

// rowAsset returns the asset that a row is for, or none.
func (r *reader) rowAsset(row table.Row) (int, error) {
	if !r.hasRowNames() {
		column := r.firstColumn + len(r.rowAssets)
		if r.labelColumn == r.firstColumn {
			column++
		}
		if column >= len(r.slots) {
			return none, fmt.Errorf("%s: the %s has more rows than its %s", r.table.At(row.Line, none), r.noun, cell.Count(len(r.rowAssets), "column"))
		}
		return r.slots[column], nil
	}
	name := label(row.Cell(r.labelColumn), r.index)
	switch asset, ok := r.index.Find(name); {
	case name == "":
		return none, fmt.Errorf("%s: the row has no label", r.table.At(row.Line, r.labelColumn))
	case !ok && r.header.Cells == nil:
		return none, fmt.Errorf("%s: the label %.50q is not in the list of %ss; %s", r.table.At(row.Line, r.labelColumn), name, r.member(), r.index.Hint(name))
	case !ok:
		r.spare = append(r.spare, name)
		return none, nil
	case r.rows[asset] != nil:
		return none, fmt.Errorf("%s: the label %.50q is a duplicate of line %d", r.table.At(row.Line, r.labelColumn), name, r.lines[asset])
	default:
		return asset, nil
	}
}

func (r *reader) readRow(row table.Row) error {
	asset, err := r.rowAsset(row)
	if err != nil {
		return err
	}
	shift := 0
	if r.ragged {
		shift = len(r.rowAssets)
	}
	r.rowAssets = append(r.rowAssets, asset)
	if asset == none {
		return nil
	}
	if err := r.checkWidth(row, shift); err != nil {
		return err
	}
	values := slices.Repeat([]solver.Decimal{gap}, len(r.names))
	for column, text := range row.Cells[:row.Width()] {
		if text == "" || column == r.labelColumn || r.slots[column+shift] == none {
			continue
		}
		slot := r.slots[column+shift]
		text, err = r.table.Shown(row, column)
		if err == nil {
			values[slot], _, err = r.table.Number(row.Line, text)
		}
		if err != nil {
			return fmt.Errorf("%s: %s: %w", r.table.At(row.Line, column), r.describe(asset, slot), err)
		}
	}
	r.rows[asset], r.lines[asset] = values, row.Line
	return nil
}

func (r *reader) checkWidth(row table.Row, shift int) error {
	width := max(len(r.slots), r.labelColumn+1) - shift
	switch {
	case r.header.Cells != nil && r.labelColumn <= len(r.slots):
		return r.table.CheckWidth(row, width)
	case row.Width() <= width && r.labelColumn <= len(r.slots):
		return nil
	}
	return fmt.Errorf("%s: the row has %s for %s; a %s needs one for each label or, without labels, for each %s in order",
		r.table.At(row.Line, none), cell.Count(row.Count(cell.IsNumber), "number"), cell.Count(len(r.names), r.member()), r.noun, r.member())
}

func (r *reader) describe(row, column int) string {
	switch {
	case r.header.Cells == nil && r.hasRowNames():
		return fmt.Sprintf("a %s of %.50q", r.noun, r.names[row])
	case row == column && r.noun != "correlation":
		return fmt.Sprintf("the variance of %.50q", r.names[row])
	}
	return fmt.Sprintf("the %s of %.50q and %.50q", r.noun, r.names[row], r.names[column])
}

func (r *reader) checkRows() error {
	switch asset := slices.Index(r.lines, 0); {
	case asset < 0:
		return nil
	case r.hasRowNames() || r.header.Cells != nil:
		return r.unmatched(r.table.String(), "row", asset)
	}
	return fmt.Errorf("%v: the %s has %s for %s", r.table.Origin, r.noun, cell.Count(len(r.rowAssets), "row"), cell.Count(len(r.names), r.member()))
}

// reorderColumns gives the columns the order that the labels gave the rows.
func (r *reader) reorderColumns() {
	columns, scratch := slices.Clone(r.columns), make([]solver.Decimal, len(r.names))
	for position, asset := range r.rowAssets {
		r.columns[asset] = columns[position]
	}
	for _, row := range r.rows {
		copy(scratch, row)
		for position, asset := range r.rowAssets {
			row[asset] = scratch[position]
		}
	}
}

// fillTriangle mirrors a matrix that gives each pair once. Any other gap is an error.
func (r *reader) fillTriangle(m *Matrix) error {
	n, gaps := len(r.rows), 0
	for _, row := range r.rows {
		for _, value := range row {
			if value == gap {
				gaps++
			}
		}
	}
	if gaps == 0 {
		return nil
	}
	triangular := gaps >= n*(n-1)/2
	for i, row := range r.rows {
		for j, value := range row {
			if value != gap {
				continue
			}
			if !triangular || r.rows[j][i] == gap {
				return fmt.Errorf("%s: %s is empty", m.Place(i, j), r.describe(i, j))
			}
			row[j] = r.rows[j][i]
		}
	}
	return nil
}
