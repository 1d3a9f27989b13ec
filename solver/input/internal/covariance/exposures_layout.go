package covariance

import (
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// An exposureLayout says where a table of exposures keeps its labels and numbers.
type exposureLayout struct {
	// header has no cells if the factors have no names. Its cells stand above their columns.
	header table.Row
	// firstLine is the line of the first row of numbers. The columns in use are from firstColumn to before width.
	firstLine, firstColumn, width int
	// nameColumns are those that name the assets, with the one to match them by first. It is nil if there are none.
	nameColumns []int
}

func findExposureLayout(t *table.Table, names agree.Index) (exposureLayout, error) {
	first := firstExposures(t.Head, names)
	if first == none {
		return exposureLayout{}, fmt.Errorf("%v has no rows of numbers", t.Origin)
	}
	rows := t.Head[first:]
	l := exposureLayout{firstLine: rows[0].Line, firstColumn: rows[0].Start(), width: rows[0].Width()}
	// The header is the last of the fullest rows above. A title of a section, or some units, may follow it.
	for _, row := range t.Head[:first] {
		if row.Width() >= l.width-1 && row.Filled() >= max(min(2, rows[0].Filled()-1), l.header.Filled()) {
			l.header = row
		}
	}
	if l.header.Cells != nil {
		l.firstColumn = min(l.firstColumn, l.header.Start())
		corner := l.header.Cell(l.firstColumn)
		isShort := func(row table.Row) bool { return row.Width() <= l.header.Width() }
		if corner != "" && !heading.Names.Names(corner) && !slices.ContainsFunc(rows, isShort) {
			l.header.Cells = slices.Insert(slices.Clone(l.header.Cells), l.firstColumn, "") // R writes no corner cell.
		}
		l.width = l.header.Width()
	}
	l.nameColumns = l.findNames(rows, names)
	return l, nil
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

// findNames returns the columns that could name the assets, with those that name the most of them first.
func (l exposureLayout) findNames(rows []table.Row, names agree.Index) (columns []int) {
	matches := map[int]int{}
	for column := l.firstColumn; column < l.width; column++ {
		found, hasNumber := map[string]bool{}, false
		for _, row := range rows {
			text := row.Cell(column)
			if names.Has(label(text, names)) {
				found[text] = true
			}
			hasNumber = hasNumber || cell.IsNumber(text)
		}
		above, isFirst := l.header.Cell(column), column == l.firstColumn
		if heading.Names.Names(above) || !hasNumber && len(found) > 0 ||
			isFirst && (!hasNumber || l.header.Cells != nil && above == "" || 2*len(found) > len(rows)) {
			columns, matches[column] = append(columns, column), len(found)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return matches[b] - matches[a] })
	return columns
}
