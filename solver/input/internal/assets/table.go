package assets

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// totalTolerance is how far, relatively, a total shown to a few digits may be from the true sum.
const totalTolerance = 1e-3

// ReadTable reads a table with a row for each asset. Unless it only supplements a price
// history, it must have prices and returns.
func ReadTable(t *table.Table, supplement bool) (*List, error) {
	h, err := findHeader(t)
	if err != nil {
		return nil, err
	}
	list := &List{nameColumn: h.names[0]}
	if list.Warnings, err = h.check(t); err != nil {
		return nil, err
	}
	if missing := h.missing(); missing != "" && !supplement {
		return nil, fmt.Errorf("%s: there is no column %s; the header has %s", t.At(h.Line, -1), missing, cell.List(h.Cells[:h.Width()]))
	}
	rows, err := list.assetRows(t, h)
	if err != nil {
		return nil, err
	}
	origin := t.Origin
	list.Place = func(index int, key string) string {
		column := h.find(key)
		if key == "name" {
			column = list.nameColumn
		} else if key == "return" && column < 0 {
			column = h.find("return_rate")
		}
		return origin.At(rows[index].Line, column)
	}
	for _, column := range h.names[1:] {
		list.others = append(list.others, nameColumn{column: column})
	}
	for _, row := range rows {
		if err := list.addRow(t, h, row); err != nil {
			return nil, err
		}
	}
	list.Warnings = append(list.Warnings, t.Warnings...)
	return list, nil
}

func (h *header) missing() string {
	switch {
	case h.find("price") < 0:
		return `"price"`
	case h.find("return") < 0 && h.find("return_rate") < 0:
		return `"return" or "return_rate"`
	}
	return ""
}

// assetRows returns the rows below the header, without a row of units or of totals.
func (l *List) assetRows(t *table.Table, h header) ([]table.Row, error) {
	const spareRows = 2 // The units and the totals.
	var rows []table.Row
	err := t.Each(h.Line+1, func(row table.Row) error {
		if len(rows) == solver.AssetLimit+spareRows {
			return tooMany(t.At(row.Line, -1))
		}
		rows = append(rows, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells[:min(len(row.Cells), h.Width())])})
		return t.CheckWidth(row, h.Width())
	})
	if err != nil {
		return nil, err
	}
	if len(rows) > 0 && h.isUnits(rows[0]) {
		l.Warnings = append(l.Warnings, fmt.Sprintf("%s: ignoring a row of units.", t.At(rows[0].Line, -1)))
		rows = rows[1:]
	}
	if last := len(rows) - 1; last > 0 && h.isTotal(t, rows[last], rows[:last]) {
		l.Warnings = append(l.Warnings, fmt.Sprintf("%s: ignoring a row of totals.", t.At(rows[last].Line, -1)))
		rows = rows[:last]
	}
	switch {
	case len(rows) == 0:
		return nil, fmt.Errorf("%v has a header but no assets", t.Origin)
	case len(rows) > solver.AssetLimit:
		return nil, tooMany(t.At(rows[solver.AssetLimit].Line, -1))
	}
	return rows, nil
}

// isUnits reports whether a row has only units that leave the meaning of the numbers alone.
func (h *header) isUnits(row table.Row) bool {
	return row.Cell(h.names[0]) == "" && row.Filled() == row.Count(func(text string) bool {
		unit := strings.Trim(text, "()[]")
		return cell.IsCurrency(unit) || strings.EqualFold(unit, "shares")
	})
}

// isTotal tells a row of totals from an asset called Total: the former has no price,
// or the sum of the prices above.
func (h *header) isTotal(t *table.Table, row table.Row, above []table.Row) bool {
	if row.Count(cell.IsTotal) == 0 || row.Cell(h.names[0]) != "" && !cell.IsTotal(row.Cell(h.names[0])) {
		return false
	}
	column := h.find("price")
	if column >= 0 && row.Cell(column) == "" && h.missing() == "" {
		return true
	}
	if column < 0 {
		column = h.find("held")
	}
	total, _, err := t.Float(row.Line, row.Cell(column))
	if err != nil || len(above) < 2 {
		return false
	}
	sum := 0.0
	for _, asset := range above {
		value, _, _ := t.Float(asset.Line, asset.Cell(column)) // A bad cell is reported when its asset is read.
		sum += value
	}
	return sum > 0 && math.Abs(sum-total) <= totalTolerance*sum
}

func (l *List) addRow(t *table.Table, h header, row table.Row) error {
	index := len(l.Entries)
	l.Entries = append(l.Entries, Entry{Name: cell.Label(row.Cell(h.names[0]))})
	for i := range l.others {
		other := &l.others[i]
		other.names = append(other.names, cell.Label(row.Cell(other.column)))
	}
	for _, c := range h.values {
		if c.key == "sector" {
			l.Entries[index].Sector = cell.Label(row.Cell(c.index))
		} else if err := l.readCell(t, row, c, index); err != nil {
			return err
		}
	}
	return nil
}

func (l *List) readCell(t *table.Table, row table.Row, c column, index int) error {
	text, err := t.Shown(row, c.index)
	if err != nil || text == "" {
		return err
	}
	value, percent, err := t.Number(row.Line, text)
	if err == nil && c.percent && !percent {
		value, err = cell.Hundredth(value)
	}
	if err != nil {
		if index == 0 && row.Count(cell.IsNumber) == 0 {
			err = fmt.Errorf(`%w; if this is a row of units, move them into the header, as in "return (%%)"`, err)
		}
		return fmt.Errorf("%s: %s: %w", t.At(row.Line, c.index), l.describe(index, c.key), err)
	}
	if err := l.Entries[index].set(c.key, value, percent || c.percent); err != nil {
		return l.fault(index, c.key, err)
	}
	return nil
}
