package reconcile

import (
	"fmt"
	"math"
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
	// chosen are those of the rows that are in the accounts that are wanted.
	rows, chosen []*rows.Row
	unpriced     string
	// foreign has the rows whose values are not their quantities times their prices, by their currencies, and
	// plain has the currencies of the others.
	foreign map[string][]*rows.Row
	plain   []string
	// hasPence is set if some share's price is in pence though nothing but its value says so.
	hasPence bool
	// isInOneCurrency is set for a fund whose currencies are only those of the markets.
	isInOneCurrency bool
	// hasConverted is set if some value is not in the currency of its price, and mayHaveConverted if the file hints that none is.
	hasConverted, mayHaveConverted bool
	// misfits counts the rows that have been refused because they do not multiply out.
	misfits int
	// wrongTotals are listed after the rows that may be their cause.
	wrongTotals []error
	// first has the first row of each name.
	first map[string]*rows.Row
	// skipped has the lines that were left out, by their reasons, and noted has names by the format of the note that they get.
	skipped tally[int]
	noted   tally[string]
}

// List makes the assets, the cash and the doubts of the rows of one table.
func List(sheet *columns.Sheet, all []*rows.Row, flags Flags) *assets.List {
	l := &lister{sheet: sheet, flags: flags, rows: all, unpriced: sheet.Unpriced(), first: map[string]*rows.Row{}}
	l.IsBrokers, l.IsFund, l.Unread = sheet.IsBrokers(), sheet.IsTargets && (sheet.Has("held") || sheet.Has(columns.Value)), sheet.Unread
	l.ListsPositions = sheet.ListsPositions() && !sheet.IsTargets
	if sheet.IsTargets {
		l.prepareFund()
	}
	l.sortByUnit()
	l.chosen = l.chooseAccounts()
	l.checkTotals()
	for _, r := range l.chosen {
		l.take(r)
	}
	l.checkLots()
	l.checkRepeatedLots()
	l.checkClasses()
	l.checkCurrencyLabels()
	l.Doubts = append(l.Doubts, l.wrongTotals...)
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
	if r.Role == rows.Contract && l.ListsPositions && (r.Quantity.Number() < 0 || r.Worth() < 0) {
		l.Warn("%s: %.50q is a written contract, and the orders may sell the shares or spend the cash that cover it; "+
			"keep such shares with --exclude or no_sell, and such cash with a negative --deposit.", l.sheet.Table.At(r.Line, -1), r.Label())
	}
	switch isExcluded := l.isExcluded(r); {
	case r.Role == rows.Asset || r.Role == rows.Cash && l.sheet.IsTargets:
		l.takeAsset(r, isExcluded)
	case isExcluded:
		l.setAside(r, byExclusion)
	case r.Role == rows.Cash:
		l.takeCash(r)
	case r.Role == rows.Unexplained:
		l.takeUnexplained(r)
	case r.Role == rows.Total && r.IsInferred && r.Quantity == nil && r.Name != "" && !r.IsMarked:
		l.takeInferredTotal(r)
	case r.Role == rows.Contract || r.Role == rows.Worthless || r.Role == rows.Notice && r.Stray != nil:
		l.setAside(r, string(r.Role))
	default:
		l.skipped.add(string(r.Role), r.Line)
	}
}

// takeAsset completes the entry of a row. One that is excluded is kept so that its target can be found, and nothing of it is checked.
func (l *lister) takeAsset(r *rows.Row, isExcluded bool) {
	e, faults := r.Entry, r.Faults
	e.IsExcluded, e.MayBeCash, e.HoldsMoney = isExcluded, r.Role == rows.Cash, l.sheet.HoldsMoney() && !l.sheet.IsTargets
	var err error
	if l.ListsPositions {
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
	l.HasMoneyFund = l.HasMoneyFund || r.IsMoneyFund
	e.IsFaulty, e.MayRepeat, e.Unpriced = faults != nil, r.MayRepeat, l.unpriced
	switch {
	case isExcluded && l.ListsPositions && r.Value.IsNumber():
		l.leaveOut(r, byExclusion)
		e.Held = solver.Decimal{} // Any other is left out once it has a price.
	case isExcluded:
	case e.IsFaulty:
		l.Doubts = append(l.Doubts, faults...)
	case l.ListsPositions:
		l.checkHolding(r)
	}
	if !l.addUp(r) {
		l.Entries, l.first[r.Name] = append(l.Entries, e), r
	}
}

// checkHolding looks for signs that a row which reads as a holding is something else. A target settles each of them.
func (l *lister) checkHolding(r *rows.Row) {
	place, isUnwanted := l.sheet.Table.At(r.Line, -1), !r.IsTargeted && r.Entry.Held.Sign() != 0 && (l.flags.IsAllocation || l.IsBrokers)
	suspect := func(sign string) {
		r.Entry.MayRepeat = true
		if l.Confirmed == "" {
			r.Entry.Suspicion = fmt.Errorf("%s: %.50q %s. Give --total, which shows whether it counts. If it is a holding to sell, "+
				"a target of 0 will do too; if it is none, leave it out with %s", place, r.Label(), sign, exclusion(r.Label()))
		}
	}
	switch {
	case isUnwanted && rows.IsCashName(r.Name) && l.flags.IsAllocation:
		l.Doubt("%s: %.50q is called cash, but its cells read as a holding of %v, which would be sold. If it is cash, give all the cash with --cash and leave it out with %s; "+
			"if it is a holding, give it a target, which may be 0", place, r.Name, r.Entry.Held, exclusion(r.Name))
	case isUnwanted && r.MayRepeat && (l.IsBrokers || l.sheet.Heading("held") != "held"): // No broker writes the plain table.
		suspect("repeats the figures of the rows next to it, so it may be their total or a second line of one")
	case isUnwanted && l.flags.IsAllocation && len(l.plain) > 0 && (r.Value == nil && r.Price != nil || r.Price == nil && !r.HasSymbol()):
		suspect("lacks a price or a value, unlike the other rows, so it may be a total or have slipped")
	case isUnwanted && r.IsAtPar() && l.flags.Cash != nil && r.Worth() < l.flags.Cash.Float64():
		suspect("is priced at 1, so it may be part of the cash that --cash states")
	case r.Quantity == nil && (r.Price != nil || r.IsTargeted) && r.Value == nil && !r.HasRule && l.flags.IsAllocation:
		l.Warn("%s: the quantity of %.50q is empty, so none is taken to be held; write 0 if that is meant.", r.Entry.Place("held"), r.Label())
	case r.Price == nil && r.Entry.IsImplied:
		l.checkConversion(r, r.Entry.Currency)
	}
	if r.IncludesLocked {
		l.noted.add("The file's own figures show that the locked shares of %s are part of its quantity, so they are not added to it.", r.Name)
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
	if first == nil || r.Name == "" || !l.ListsPositions || !e.IsExcluded && (r.HasRule || !hasLots) {
		return false
	}
	earlier := first.Entry
	earlier.IsFaulty = earlier.IsFaulty || e.IsFaulty
	switch {
	case earlier.Price == nil:
		earlier.Pricing = e.Pricing
	case e.Price == nil || e.IsExcluded || earlier.IsFaulty:
	case agree.Prices(e.UnitWorth(), earlier.UnitWorth()) > agree.Same || !agree.Currencies(e.Currency, earlier.Currency):
		l.Doubt("%s: the name %.50q is a duplicate of the one on line %d, but at another price (%s against %s); correct the wrong figure, give each its own name, or leave both out with %s",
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
	case !l.ListsPositions || amount == nil && r.HasRule:
	case amount == nil:
		l.skipped.add("cash without an amount", r.Line)
	case amount.Err != nil:
		l.Doubt("%s: the amount of %.50q: %w", l.at(r, amount), r.Label(), amount.Err)
	default:
		currency := l.currencyOfCash(r)
		if l.mayHaveConverted && r.Value != nil && l.flags.usesOwnCash() {
			l.checkConversion(r, currency)
		}
		l.Cash = append(l.Cash, assets.Cash{
			Amount: amount.Exact, Currency: currency, Label: r.Label(), Place: l.at(r, amount), Pending: r.IsPending(), IsFund: r.IsFund(),
		})
	}
}

// report says how the table was read.
func (l *lister) report() {
	origin, notes := l.sheet.Table.Origin, l.Notes
	l.Notes, l.Warnings = nil, append(l.sheet.Warnings(), l.Warnings...)
	l.Note("%v: %s, with %s.", origin, cell.Count(len(l.Entries), "asset"), l.sheet.Reading())
	for _, line := range l.sheet.OtherTables {
		l.skipped.add("another table, and the rows of it", line)
		if label := fmt.Sprint("line ", line); l.flags.Exclude.Has(label) {
			l.LeftOut = append(l.LeftOut, assets.LeftOut{Label: "the table at " + label, Reason: byExclusion, Worth: math.NaN()})
		}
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
