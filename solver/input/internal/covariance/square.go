package covariance

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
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

// firstNumber is the first column that has numbers.
func (l *layout) firstNumber() int {
	if l.labelColumn == l.firstColumn {
		return l.firstColumn + 1
	}
	return l.firstColumn
}

// Labels returns all the text near the top of a table that could be an asset's name.
func Labels(t *table.Table) []string {
	var labels []string
	for _, row := range t.Head {
		isNumbers := 2*row.Count(cell.IsFraction) > row.Filled()
		for i, text := range row.Cells {
			if !isNumbers || i == 0 {
				labels = append(labels, cell.Label(text))
			}
		}
	}
	return labels
}

// FactorsOf returns the headings of a covariance table of so many factors, or nil if it has none.
func FactorsOf(t *table.Table, count int) (names []string) {
	at := slices.IndexFunc(t.Head, func(row table.Row) bool { return row.Count(cell.IsNumber) > 0 })
	if at < 1 {
		return nil
	}
	header, noName := t.Head[at-1], func(string) bool { return false }
	if header.Filled() < count || header.Filled() > count+1 || isNumbering(header, noName) {
		return nil
	}
	for _, text := range header.Cells[header.Width()-count : header.Width()] {
		names = append(names, cell.Label(text))
	}
	return names
}

func findLayout(t *table.Table, names agree.Index, count int) (layout, error) {
	l := layout{labelColumn: none}
	isName := func(text string) bool { return names.Has(label(text, names)) }
	top, first := findRows(t.Head, isName, count)
	if first == len(t.Head) {
		return l, fmt.Errorf("%v has no rows of numbers", t.Origin)
	}
	data := t.Head[first]
	l.firstLine, l.firstColumn = data.Line, len(data.Cells)
	for _, row := range t.Head[first:] {
		l.firstColumn = min(l.firstColumn, row.Start())
	}
	if top != none {
		l.header, l.numbered = t.Head[top], isNumbering(t.Head[top], isName)
	}
	l.labelColumn = l.findLabels(data, t.Head[len(t.Head)-1], isName, count)
	if above := l.header.Cell(l.labelColumn); l.labelColumn == l.firstColumn && above != "" && data.Width() != l.header.Width() &&
		(isName(above) || above == data.Cell(l.labelColumn) || data.Width() == l.header.Width()+1) {
		l.header.Cells = slices.Insert(slices.Clone(l.header.Cells), l.labelColumn, "") // R writes no corner cell.
	}
	if l.numbered {
		l.header = table.Row{}
	}
	if rows := t.Head[first:]; len(rows) > 2 {
		isStep := func(i int) bool {
			return rows[i].Width() == data.Width()-i && rows[i].Filled() == data.Filled()-i && data.Filled() == data.Width()-l.firstColumn
		}
		l.ragged = isStep(1) && isStep(2)
	}
	return l, nil
}

// findRows returns the positions of the header, or none, and of the first row of numbers.
func findRows(head []table.Row, isName func(string) bool, count int) (top, first int) {
	top, most := none, min(count, 2)-1
	for i, row := range head {
		if top != none && row.Count(cell.IsFraction) > 0 {
			break
		}
		isValue := func(text string) bool { return !isName(text) && cell.IsFraction(text) }
		if found := row.Count(isName); found > most && row.Count(isValue) == 0 && i+1 < len(head) {
			top, most = i, found
		} else if i > 0 && row.Count(cell.IsFraction) > 2 {
			break
		}
	}
	for first = top + 1; first < len(head); first++ {
		row := head[first]
		if top == none && first+1 < len(head) && isNumbering(row, isName) {
			top = first
		} else if isData(row, isName, top != none) {
			break
		}
	}
	// Text right above the numbers is a header even if its labels match no asset.
	if top == none && first > 0 && (head[first-1].Filled() >= max(count, 2) || head[first-1].Cell(0) == "" && head[first-1].Filled() > 1) {
		top = first - 1
	}
	return top, first
}

// isData tells the first row of numbers, even with a bad cell in it, from a title or a row of units.
func isData(row table.Row, isName func(string) bool, belowHeader bool) bool {
	if row.Count(isName) > 0 && (belowHeader || slices.ContainsFunc(row.Cells, cell.IsNumber)) {
		return true
	}
	return 2*row.Count(cell.IsNumber) >= row.Filled() || slices.Contains(row.Cells, cell.Uncomputed)
}

// isNumbering reports whether a row is a header such as ",0,1,2" or "V1,V2,V3".
func isNumbering(row table.Row, isName func(string) bool) bool {
	cells := row.Cells[:row.Width()]
	start := 1
	if cells[0] == "" {
		cells = cells[1:]
	} else if cells[0] == "1" || len(cells) == 1 {
		return false // A row of a covariance could start so.
	}
	if cells[0] == "0" {
		start = 0
	}
	for i, text := range cells {
		if strings.TrimLeft(text, "VX") != strconv.Itoa(start+i) {
			return false
		}
	}
	return row.Count(isName) < len(cells)
}

// findLabels returns the column that labels the rows, or none, from the first row and a later one.
func (l *layout) findLabels(data, later table.Row, isName func(string) bool, count int) int {
	isText := func(text string) bool { return !cell.IsNumber(text) && !cell.IsMissing(text) && text[0] != '#' }
	first, last := l.firstColumn, data.Width()-1
	switch above := l.header.Cell(first); {
	case isName(data.Cell(last)) && isText(data.Cell(last)) && !isText(data.Cell(first)):
		return last
	case !cell.IsNumber(data.Cell(first)) && (isName(data.Cell(first)) || isText(data.Cell(first)) && isText(later.Cell(first)) && !isName(above)):
		return first
	case l.header.Cells == nil:
		if isName(data.Cell(first)) && data.Filled() == count+1 {
			return first
		}
	case above == "" || data.Width() == l.header.Width()+1 && !cell.IsFraction(data.Cell(first)),
		!l.numbered && !isName(above) && isName(data.Cell(first)):
		return first
	}
	return none
}
