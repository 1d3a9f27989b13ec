package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
)

// A lister makes the list of one table.
type lister struct {
	assets.List
	sheet *columns.Sheet
	flags Flags
	rows  []*rows.Row
	// foreign has the rows whose values are not their quantities times their prices, by their currencies, and
	// plain has the currencies of the others.
	foreign map[string][]*rows.Row
	plain   []string
	// hasPence is set if some share's price is in pence though nothing but its value says so.
	hasPence bool
	// isInOneCurrency is set for a fund whose currencies are only those of the markets.
	isInOneCurrency bool
	// first has the first row of each name.
	first map[string]*rows.Row
	// skipped has the lines that were left out, by their reasons, and noted has names by the format of the note that they get.
	skipped tally[int]
	noted   tally[string]
}

// List makes the assets, the cash and the doubts of the rows of one table.
func List(sheet *columns.Sheet, all []*rows.Row, flags Flags) *assets.List {
	l := &lister{sheet: sheet, flags: flags, rows: all, first: map[string]*rows.Row{}}
	l.IsBrokers, l.IsFund, l.Unread = sheet.IsBrokers(), sheet.IsTargets && (sheet.Has("held") || sheet.Has(columns.Value)), sheet.Unread
	if sheet.IsTargets {
		l.prepareFund()
	}
	l.sortByUnit()
	chosen := l.chooseAccounts()
	for _, r := range chosen {
		l.take(r)
	}
	l.checkLots()
	l.checkTotals(chosen)
	l.checkCurrencyLabels()
	l.checkMarkets()
	if len(l.Entries) == 0 && l.Doubts == nil && (l.Cash == nil || slices.Contains(sheet.Needs, "price")) {
		l.Doubt("%v has a header but no assets", sheet.Table.Origin)
	}
	l.report()
	return &l.List
}

// at names the cell of a figure.
func (l *lister) at(r *rows.Row, f *rows.Figure) string { return l.sheet.Table.At(r.Line, f.Column) }

func (l *lister) isExcluded(r *rows.Row) bool {
	return l.flags.Exclude.Has(append([]string{r.Label()}, r.Texts...)...)
}

// take puts a row where its role belongs.
func (l *lister) take(r *rows.Row) {
	switch isExcluded := l.isExcluded(r); {
	case r.Role == rows.Asset || r.Role == rows.Cash && l.sheet.IsTargets:
		l.takeAsset(r, isExcluded)
	case isExcluded:
		l.skipped.add(fmt.Sprintf("%.50q, by --exclude", r.Label()), r.Line)
	case r.Role == rows.Cash:
		l.takeCash(r)
	case r.Role == rows.Unexplained:
		l.takeUnexplained(r)
	case r.Role == rows.Contract || r.Role == rows.Worthless:
		l.skipped.add(fmt.Sprintf("%.50q, %s", r.Label(), r.Role), r.Line)
	default:
		l.skipped.add(string(r.Role), r.Line)
	}
}

// takeAsset completes the entry of a row. One that is excluded is kept so that its target can be found, and nothing of it is checked.
func (l *lister) takeAsset(r *rows.Row, isExcluded bool) {
	e, faults := r.Entry, r.Faults
	e.IsExcluded, e.MayBeCash, e.HoldsMoney = isExcluded, r.Role == rows.Cash, l.sheet.HoldsMoney() && !l.sheet.IsTargets
	var err error
	if l.sheet.ListsPositions() && !l.sheet.IsTargets {
		e.Held, err = l.quantity(r)
	}
	if !l.sheet.HasPricedRows() {
		e.Currency = r.Currency
	} else if r.Role == rows.Asset && err == nil {
		e.Pricing, err = l.price(r)
	}
	key := "price"
	if e.IsImplied && r.Price == nil {
		key = columns.Value
	}
	e.Flag, e.IsChosen = l.sheet.Flag(key, l.sheet.Of(key)), l.sheet.IsChosen(key) && l.sheet.Has(key)
	if err != nil {
		faults = append(faults, err)
	}
	e.IsFaulty = faults != nil
	if !isExcluded {
		l.Doubts = append(l.Doubts, faults...)
	}
	if !l.addUp(r) {
		l.Entries, l.first[r.Name] = append(l.Entries, e), r
	}
}

func (l *lister) quantity(r *rows.Row) (none solver.Decimal, err error) {
	switch place := r.Entry.Place("held"); {
	case r.Quantity.IsNumber():
		return r.Quantity.Exact, nil
	case r.Quantity != nil:
		err = fmt.Errorf("%s: the held of %.50q: %w", l.at(r, r.Quantity), r.Label(), r.Quantity.Err)
	case r.Value != nil && r.Value.Number() != 0 || r.Stray != nil && l.IsBrokers && !r.HasRule:
		err = fmt.Errorf("%s: %.50q has a value but no quantity; fill that in, or leave it out with %s", place, r.Label(), exclusion(r.Label()))
	}
	return none, err
}

// addUp adds a row to an earlier one of the same asset, as for two accounts or two lots, and reports whether there was one.
func (l *lister) addUp(r *rows.Row) bool {
	s, e, first := l.sheet, r.Entry, l.first[r.Name]
	hasLots := s.IsBrokers() || s.Has(columns.Account) || len(s.Starts) > 1
	if first == nil || r.Name == "" || s.IsTargets || !s.ListsPositions() || !e.IsExcluded && (r.HasRule || !hasLots) {
		return false
	}
	earlier := first.Entry
	earlier.IsFaulty = earlier.IsFaulty || e.IsFaulty
	switch {
	case earlier.Price == nil:
		earlier.Pricing = e.Pricing
	case e.Price == nil || e.IsExcluded || earlier.IsFaulty:
	case agree.Prices(e.UnitWorth(), earlier.UnitWorth()) > agree.Same || !agree.Currencies(e.Currency, earlier.Currency):
		l.Doubt("%s: the name %.50q is a duplicate of the one on line %d, but at another price (%s against %s); give each its own name, or leave both out with %s",
			s.Table.At(r.Line, -1), r.Name, first.Line, e.Pricing, earlier.Pricing, exclusion(r.Name))
	}
	var err error
	earlier.Held, err = cell.Sum(earlier.Held, e.Held)
	if err != nil {
		l.Doubt("%s: the quantity of %.50q: %w", e.Place("held"), r.Name, err)
	}
	if !e.IsExcluded {
		l.noted.add("The several rows of %s are added up.", r.Name)
	}
	return true
}

func (l *lister) takeCash(r *rows.Row) {
	l.Doubts = append(l.Doubts, r.Faults...)
	if r.Entry != nil && r.Entry.HasTarget() {
		l.CashTargets = append(l.CashTargets, r.Entry)
	}
	switch amount := r.Amount(); {
	case !l.sheet.ListsPositions() || amount == nil && r.HasRule:
	case amount == nil:
		l.skipped.add("cash without an amount", r.Line)
	case amount.Err != nil:
		l.Doubt("%s: the amount of %.50q: %w", l.at(r, amount), r.Label(), amount.Err)
	default:
		l.Cash = append(l.Cash, assets.Cash{
			Amount: amount.Exact, Currency: l.currencyOfCash(r), Label: r.Label(), Place: l.at(r, amount), Pending: r.IsPending(), IsFund: r.IsFund(),
		})
	}
}

// takeUnexplained sets aside a sum that has no quantity, price or symbol, unless that could change the orders.
// It could if the sum may be cash that is needed, or a holding in a table that has no symbols.
func (l *lister) takeUnexplained(r *rows.Row) {
	value, place := r.Value.Number(), l.at(r, r.Value)
	isTheCash := l.flags.Cash != nil && agree.Amounts(value, l.flags.Cash.Float64())
	switch {
	case value == 0 || r.Value.Err != nil && r.Value.Text != cell.Uncomputed || isTheCash || r.LacksSymbol && !l.flags.usesOwnCash():
		l.skipped.add(fmt.Sprintf("%.50q, worth %s but with no quantity", r.Label(), r.Value.Text), r.Line)
	case r.Value.Err != nil:
		l.Doubt("%s: the value of %.50q: %w", place, r.Label(), r.Value.Err)
	default:
		l.Doubt("%s: %.50q is worth %s but has no quantity, and may or may not be cash. If it is all the cash, give --cash %.2f; "+
			"otherwise leave it out with %s, and give any cash that it is part of with --cash", place, r.Label(), r.Value.Text, value, exclusion(r.Label()))
	}
}

// report says how the table was read.
func (l *lister) report() {
	origin, notes := l.sheet.Table.Origin, l.Notes
	l.Notes, l.Warnings = nil, append(l.sheet.Warnings(), l.Warnings...)
	l.Note("%v: %s, with %s.", origin, cell.Count(len(l.Entries), "asset"), l.sheet.Reading())
	for _, line := range l.sheet.OtherTables {
		l.skipped.add("another table, and the rows of it", line)
	}
	var phrases []string
	for _, why := range l.skipped.keys {
		if lines := l.skipped.items[why]; len(lines) == 1 {
			phrases = append(phrases, fmt.Sprintf("line %d (%s)", lines[0], why))
		} else {
			phrases = append(phrases, fmt.Sprintf("%d lines from %d to %d (%s)", len(lines), slices.Min(lines), slices.Max(lines), why))
		}
	}
	if phrases != nil {
		l.Note("%v: skipping %s.", origin, strings.Join(phrases, ", "))
	}
	l.Notes = append(l.Notes, notes...)
	for _, format := range l.noted.keys {
		l.NoteOf(l.noted.items[format], format)
	}
}

// A tally keeps items by their keys, each once and in the order in which they came.
type tally[Item comparable] struct {
	keys  []string
	items map[string][]Item
}

func (t *tally[Item]) add(key string, item Item) {
	if t.items == nil {
		t.items = map[string][]Item{}
	}
	if t.items[key] == nil {
		t.keys = append(t.keys, key)
	}
	if !slices.Contains(t.items[key], item) {
		t.items[key] = append(t.items[key], item)
	}
}
