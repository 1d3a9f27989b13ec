package rows

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// Options say what is known of a table beside its cells.
type Options struct {
	// Targets are those of the file of targets. A row that they name is an asset, whatever else it resembles.
	Targets []*assets.Entry
	// Cash is the amount that the user stated, or nil. A total may include it though no row shows it.
	Cash *solver.Decimal
	// ChoosesAccounts is set if only some accounts are wanted, so that any title may name one.
	ChoosesAccounts bool
}

// A reader makes rows of the cells of a sheet.
type reader struct {
	*columns.Sheet
	options Options
	rows    []*Row
	// locked has the columns that are added to the quantity.
	locked []int
}

// Read returns the rows of a sheet, each with its role, and then any sums that stand outside its table.
//
// Brokers differ in whether a column of locked shares is part of the quantity or comes on top of it.
// It is added, unless the values and the totals agree only without it.
func Read(sheet *columns.Sheet, options Options) []*Row {
	const mostTried = 4
	locked := sheet.All(columns.Locked)
	all := read(sheet, options, locked)
	for left := 1; len(locked) <= mostTried && left < 1<<len(locked) && !addUp(all); left++ {
		var kept []int
		for i, column := range locked {
			if left>>i&1 == 0 {
				kept = append(kept, column)
			}
		}
		if others := read(sheet, options, kept); addUp(others) {
			for i, r := range others {
				r.IsInferred, r.IncludesLocked = true, r.Role == Asset && r.Worth() != all[i].Worth() || r.Value != nil && r.Fits(1) != all[i].Fits(1)
			}
			return others
		}
	}
	return all
}

// addUp reports whether every asset multiplies out, and every total is the sum of some rows.
func addUp(rows []*Row) bool {
	return !slices.ContainsFunc(rows, func(r *Row) bool {
		return r.Value.IsNumber() && (r.Role == Total && r.Covers == nil || r.Role == Asset && r.Price != nil && !r.Fits(1))
	})
}

func read(sheet *columns.Sheet, options Options, locked []int) []*Row {
	t := &reader{Sheet: sheet, options: options, locked: locked}
	targets := assets.Index(options.Targets)
	for _, cells := range sheet.Rows {
		t.rows = append(t.rows, t.row(cells, targets))
	}
	t.keepOneWitnessEach()
	if t.listsAccount() {
		t.markLots()
		t.nameAccounts()
		t.applyCurrencyTitles()
	}
	t.classify()
	for _, r := range t.rows {
		if r.Role == Asset || r.Role == Cash && r.cells.Cells != nil {
			t.readEntry(r)
		}
	}
	return t.rows
}

// listsAccount reports whether the rows are the user's own positions.
func (t *reader) listsAccount() bool { return t.ListsPositions() && !t.IsTargets }

// row returns what some cells say of a position.
func (t *reader) row(cells table.Row, targets agree.Aliases) *Row {
	text := func(key string) string { return cells.Cell(t.Of(key)) }
	figure := func(key string) *Figure { return t.figure(cells, t.Of(key)) }
	r := &Row{
		Line: cells.Line, Currency: t.currencyOf(cells), Quantity: t.quantity(cells), Value: figure(columns.Value), Rate: figure(columns.Rate),
		LacksSymbol: len(t.All("name")) > 1 && cell.IsMissing(cells.Cell(t.Symbols)),
		cells:       cells, kind: text(columns.Kind), multiplier: figure(columns.Multiplier),
	}
	t.name(r)
	t.findTarget(r, targets)
	r.HasRule = slices.ContainsFunc(t.Keys, func(key string) bool {
		return key != "price" && key != "held" && key != "sector" && !cell.IsMissing(text(key))
	})
	if !t.HoldsMoney() { // Sums are reconciled as quantities of money, and are divided by their prices once those are known.
		r.Price = figure("price")
	}
	if r.Price.IsNumber() && r.Price.IsPercent && agree.Hundred*r.Price.Number() < leastBondPrice {
		r.Price.Err = errors.New("it is a percentage, but it must be an amount of money")
	}
	if slices.ContainsFunc(t.All(columns.Side), func(column int) bool { return negativeSides.Names(cells.Cell(column)) }) {
		r.Quantity.makeNegative()
		r.Value.makeNegative()
	}
	if market := text(columns.Market); cell.IsMoneyUnit(market) {
		r.Market = cell.Currency(market)
	}
	if r.kind == "" && r.Price == nil && IsCashName(r.Name) && cells.Count(IsCashName) > 1 {
		r.kind = r.Name // A column under any heading says that this CASH is no ticker.
	}
	if at := slices.IndexFunc(t.All(columns.Value), func(column int) bool { return column != t.Of(columns.Value) }); at >= 0 {
		r.Local = t.figure(cells, t.All(columns.Value)[at])
	}
	if t.isFooter(r) {
		r.Quantity, r.Stray = nil, r.Quantity // A line below the table has its sum of money in whichever column comes next.
	} else if r.Quantity == nil && r.Price == nil && r.Value == nil {
		r.HasRule = r.HasRule || !cell.IsMissing(text("sector"))
		if t.listsAccount() && cells.Count(cell.IsFraction) == 1 { // Some brokers put an amount of cash in the wrong column.
			r.Stray = t.figure(cells, slices.IndexFunc(cells.Cells, cell.IsFraction))
		}
	}
	if t.Totals[r.Line] {
		r.Role, r.IsMarked = Total, true
	}
	return r
}

// isFooter reports whether a row has only a label and a sum of money, which stands where the quantity should.
func (t *reader) isFooter(r *Row) bool {
	if !t.listsAccount() || !t.Has("price") || r.Price != nil || r.Value != nil || !r.Quantity.IsNumber() || r.HasSymbol() || r.IsTargeted || r.isCash() {
		return false
	}
	hasCents := len(r.Quantity.Text)-strings.LastIndexAny(r.Quantity.Text, ".,") == len(".00") && cell.IsFraction(r.Quantity.Text)
	return r.Quantity.Currency != "" || hasCents && r.cells.Filled() == 2 && t.Profile(t.Symbols).Share(cell.MayBeTicker) >= 0.25
}

// name gives a row its texts, and the first of them as its name. A row with none may be described anywhere.
func (t *reader) name(r *Row) {
	for i, column := range t.All("name") {
		text := cell.Label(strings.TrimRight(r.cells.Cell(column), "*")) // Stars refer to footnotes.
		r.Texts = append(r.Texts, text)
		if r.Name == "" && (!cell.IsMissing(text) || i == 0 && text == "NA") {
			r.Name = text
		}
	}
	if r.Name == "" {
		r.Texts = r.cells.Cells
	}
}

// figure returns the number in a cell, or nil if it has none.
func (t *reader) figure(cells table.Row, column int) *Figure {
	text := cells.Cell(column)
	if text == "" || cell.IsMissing(text) && text[0] != '#' {
		return nil
	}
	f := &Figure{Column: column, Text: text, Heading: t.Cell(column), Currency: cell.CurrencyOf(text)}
	if above := cell.CurrencyIn(f.Heading); f.Currency == "" || cell.IsCode(above) && agree.Currencies(above, f.Currency) {
		f.Currency = above // A code says more than a sign.
	}
	text, f.Err = t.Table.Shown(cells, column)
	if f.Err == nil {
		text, _ = cell.CutPence(text)
		f.Exact, f.IsPercent, f.Err = t.Table.Number(cells.Line, text)
	}
	return f
}

// makeNegative gives a positive number the minus sign that the file puts in words, such as "Short".
func (f *Figure) makeNegative() {
	if f.Number() > 0 {
		f.Exact, f.Err = f.Exact.Mul(solver.MustDecimal("-1"))
	}
}

// quantity returns the shares of a row, with any that are locked.
func (t *reader) quantity(cells table.Row) *Figure {
	held := t.figure(cells, t.Of("held"))
	if t.HoldsMoney() {
		held = t.figure(cells, t.Of(columns.Value))
	}
	if held != nil && held.IsPercent {
		held.Err = errors.New("it is a percentage, but it must be a count")
	}
	for _, column := range t.locked {
		switch more := t.figure(cells, column); {
		case more == nil || !t.IsBrokers() || held != nil && held.Err != nil:
		case held == nil || more.Err != nil:
			held = more
		default:
			held.Exact, held.Err = cell.Sum(held.Exact, more.Exact)
		}
	}
	return held
}

// currencyOf returns the currency of a row's price, or "".
func (t *reader) currencyOf(cells table.Row) string {
	inCell := cell.CurrencyOf(cells.Cell(t.Of("price")))
	currency := cmp.Or(inCell, cell.CurrencyIn(t.Heading("price")))
	if text := cells.Cell(t.Of(columns.Currency)); currency != cell.Pence && !cell.IsMissing(text) && agree.Currencies(cell.Currency(text), inCell) {
		return cell.Currency(text)
	}
	for _, column := range t.All(columns.Value) {
		currency = cmp.Or(currency, cell.CurrencyOf(cells.Cell(column)))
	}
	return currency
}
