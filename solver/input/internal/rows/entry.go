package rows

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// readEntry reads the names and the rules of an asset, or the target of the cash.
func (t *reader) readEntry(r *Row) {
	origin, header, names := t.Table.Origin, t.Header, t.NameColumns()
	e := &assets.Entry{Name: cell.Label(r.cells.Cell(names[0])), Place: func(key string) string {
		switch {
		case key == "name" && len(names) > 1:
			return origin.At(r.Line, -1) // Which of them names it is settled later.
		case key == "return" && !header.Has(key):
			key = "return_rate"
		}
		return origin.At(r.Line, header.Of(key))
	}}
	r.Entry = e
	if t.IsBrokers() || r.Role == Cash || t.IsTargets && e.Name == "" {
		e.Name = r.Name
	}
	for i, column := range t.All("name") {
		text := cell.Label(r.cells.Cell(column))
		if i < len(names) {
			e.Names = append(e.Names, text)
		}
		isCode := cell.IsMissing(text) || cell.IsSecurityNumber(text) || cell.IsNumber(text)
		if !isCode && (e.Description == "" || cell.MayBeTicker(e.Description)) {
			e.Description = text
		}
	}
	for _, unread := range t.Unread {
		number, _ := t.Table.Peek(r.cells.Cell(unread.Column))
		e.Unread = append(e.Unread, number)
	}
	if e.Names[0] == cell.Uncomputed {
		r.Faults = append(r.Faults, fmt.Errorf("%s: %w", origin.At(r.Line, names[0]), cell.ErrUncomputed))
	}
	for _, key := range t.Keys {
		isFigure := key == "held" && (t.ListsPositions() || t.IsTargets) || key == "price" && t.HasPricedRows()
		if isFigure || r.Role == Cash && key != assets.TargetKey {
			continue
		}
		if err := t.readCell(r, key); err != nil {
			r.Faults = append(r.Faults, err)
		}
	}
	if text := r.cells.Cell(t.Of("held")); r.Role == Asset && t.listsAccount() && r.Quantity == nil && strings.ContainsFunc(text, unicode.IsLetter) {
		r.Faults = append(r.Faults, fmt.Errorf("%s: %s: %w", e.Place("held"), e.Describe("held"), cell.NotNumber(text)))
	}
}

// readCell gives a row's entry the value of a key.
func (t *reader) readCell(r *Row, key string) error {
	e := r.Entry
	text, err := t.Table.Shown(r.cells, t.Of(key))
	isBlank := text == "" || key == "sector" && (t.IsBrokers() || t.IsTargets) && cell.IsMissing(text) && text[0] != '#' ||
		key == assets.TargetKey && strings.Trim(text, "-–—") == ""
	switch {
	case err != nil || isBlank:
		return err
	case text == cell.Uncomputed:
		return fmt.Errorf("%s: %s: %w", e.Place(key), e.Describe(key), cell.ErrUncomputed)
	case key == "sector":
		e.Sector = cell.Label(r.cells.Cell(t.Of(key)))
	case key == assets.GroupsKey: // Such as "green; small caps".
		for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(";,|", r) }) {
			if cell.Name(name) != "" {
				e.Join(cell.Name(name), cell.One)
			}
		}
	default:
		return t.readNumber(r, key, text)
	}
	return nil
}

func (t *reader) readNumber(r *Row, key, text string) error {
	fault := func(format string, args ...any) error {
		return fmt.Errorf("%s: %s%w", r.Entry.Place(key), r.Entry.Describe(key), fmt.Errorf(format, args...))
	}
	isSwitch := assets.UnitOf(key) == solver.UnitSwitch
	switch digit, isWord := asDigit(text); {
	case isWord && (isSwitch || strings.HasPrefix(key, assets.GroupPrefix)):
		text = digit
	case isSwitch && !cell.IsNumber(text):
		return fault(" is %.50q; it must be true or false", text)
	case key == "price" && t.IsAllocation:
		text, _ = cell.CutPence(text)
	case key == assets.TargetKey && t.IsTargets && strings.HasPrefix(text, "<"):
		text = "0" // A fund writes "<0.01%" for what rounds to nothing.
	}
	value, isPercent, err := t.Table.Number(r.Line, text)
	if err == nil && t.IsPercent(key) && !isPercent {
		if key == assets.TargetKey && value.Sign() > 0 && value.Float64() < 1 && t.showsPercent(key) {
			return fault(" is %.50q among cells that have a percent sign, so it could be a fraction or a percentage; write it with that sign", text)
		}
		value, err = cell.Hundredth(value)
	}
	switch {
	case err == nil:
		return r.Entry.Set(key, value, isPercent || t.IsPercent(key))
	case r == t.rows[0] && r.cells.Count(cell.IsNumber) == 0:
		return fault(`: %w; if this is a row of units, move them into the header, as in "return (%%)"`, err)
	}
	return fault(": %w", err)
}

// showsPercent reports whether one of the first cells of a key has a percent sign.
func (t *reader) showsPercent(key string) bool {
	const enough = 10
	return slices.ContainsFunc(t.Rows[:min(len(t.Rows), enough)], func(row table.Row) bool {
		text, err := t.Table.Shown(row, t.Of(key))
		return err == nil && strings.Contains(text, "%")
	})
}

// ReadAcross reads a table of targets that is a row of names over a row of weights, as pandas saves them,
// with or without an index beside them. It returns nil for any other table.
func ReadAcross(t *table.Table) (*assets.List, error) {
	weights := t.Head[len(t.Head)-1]
	above := slices.DeleteFunc(slices.Clone(t.Head[:len(t.Head)-1]), func(row table.Row) bool { return row.Filled() == 1 })
	if len(above) != 1 {
		return nil, nil
	}
	names := above[0]
	isHeader := heading.Names.Names(names.Cell(0)) && !heading.WeightWords.Names(weights.Cell(0)) || names.Best(heading.Targets) > 0 || names.Best(heading.Weights) > 0
	isPair := names.Width() <= 2 && (!cell.IsNumber(weights.Cell(0)) || cell.IsNumber(names.Cell(1)))
	if isHeader || isPair || names.Count(cell.IsFraction) > 0 || weights.Count(cell.IsNumber) < max(2, weights.Filled()-1) {
		return nil, nil
	}
	list, origin := &assets.List{}, t.Origin
	err := t.CheckWidth(weights, names.Width())
	for i := 0; err == nil && i < names.Width(); i++ {
		if i == 0 && (names.Cell(0) == "" || !cell.IsNumber(weights.Cell(0)) || heading.Dates.Names(names.Cell(0))) {
			continue
		}
		var text string
		text, err = t.Shown(weights, i)
		place := func(string) string { return origin.At(weights.Line, i) }
		err = cmp.Or(err, list.AddWeight(cell.Label(names.Cell(i)), text, place, func(text string) (solver.Decimal, bool, error) { return t.Number(weights.Line, text) }))
	}
	return list, err
}
