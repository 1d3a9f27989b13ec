package covariance

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// none stands for a column or an asset that there is not.
const none = -1

// A layout says where a table keeps its labels and numbers.
type layout struct {
	// header has no cells if the columns have no labels. Its cells stand above their columns.
	header table.Row
	// firstLine is the line of the first row of numbers, and firstColumn the first column in use.
	firstLine, firstColumn int
	// labelColumn holds the labels of the rows, or is none.
	labelColumn int
	// numbered is set if the labels only count the rows and columns.
	numbered bool
	// ragged is set for an upper triangle whose rows all start at the left.
	ragged bool
}

func (l *layout) hasRowNames() bool { return l.labelColumn != none && !l.numbered }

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

// label reads a cell as a name. numpy.savetxt puts "# " before its header.
func label(text string, names agree.Index) string {
	if rest, ok := strings.CutPrefix(text, "# "); ok && !names.Has(text) {
		text = rest
	}
	return cell.Label(text)
}
