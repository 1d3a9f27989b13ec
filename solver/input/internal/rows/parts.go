package rows

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// markLots marks the rows that the file calls lots, if it also gives the whole positions.
func (t *reader) markLots() {
	is := func(r *Row, detail string) bool { return strings.EqualFold(r.cells.Cell(t.Of(columns.Detail)), detail) }
	hasPositions := slices.ContainsFunc(t.rows, func(r *Row) bool { return is(r, "summary") })
	for _, r := range t.rows {
		if hasPositions && is(r, "lot") {
			r.Role, r.IsMarked = Lot, true
		}
	}
}

// titleOf returns the text of a row that has only that, or "".
func titleOf(row table.Row) string {
	if row.Filled() != 1 {
		return ""
	}
	return cell.Name(row.Cell(row.Start()))
}

// firstTitle is that of the row above the header.
func (t *reader) firstTitle() string {
	if len(t.Above) == 0 {
		return ""
	}
	return titleOf(t.Above[len(t.Above)-1])
}

// nameAccounts gives each row its account: that in its own cells, that of the row above if the table
// names each account only once, or that in the title of its part of the table.
func (t *reader) nameAccounts() {
	seen, isGrouped := map[string]bool{}, true
	for _, r := range t.rows {
		for _, column := range t.All(columns.Account) {
			if text := r.cells.Cell(column); !cell.IsMissing(text) {
				r.Accounts = append(r.Accounts, cell.Name(text))
			}
		}
		name := strings.Join(r.Accounts, " ")
		isGrouped, seen[name] = isGrouped && (name == "" || !seen[name]), true
	}
	var above []string
	isAccount := func(title string) bool { return title != "" && !t.Has(columns.Account) && !assetClasses.Names(title) }
	if isAccount(t.firstTitle()) {
		above = []string{t.firstTitle()}
	}
	for i, r := range t.rows {
		opensPart := t.options.ChoosesAccounts || slices.ContainsFunc(t.Starts, func(start int) bool {
			return r.Line < start && (i+1 == len(t.rows) || start < t.rows[i+1].Line)
		})
		switch title := titleOf(r.cells); {
		case opensPart && isAccount(title):
			above = []string{title}
		case r.Accounts != nil:
			above = r.Accounts
		case isGrouped:
			r.Accounts = above
		}
	}
}

// applyCurrencyTitles gives a row the currency in the title of its part of the table, as in "Holdings in CAD".
func (t *reader) applyCurrencyTitles() {
	const longest = 4
	currencyIn := func(title string) string {
		words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.IsLetter(r) })
		if at := slices.IndexFunc(words, func(word string) bool { return cell.IsCode(word) && cell.IsCurrency(word) }); at >= 0 && len(words) <= longest {
			return words[at]
		}
		return ""
	}
	currency := currencyIn(t.firstTitle())
	for _, r := range t.rows {
		if title := titleOf(r.cells); title != "" {
			currency = cmp.Or(currencyIn(title), currency)
		} else if currency != "" && agree.Currencies(r.Currency, currency) {
			r.Currency = currency
		}
	}
}

// summaries returns rows for the sums that stand outside the table: the balances of a statement in
// sections, and any label above the header that has a sum beside it. The cash comes first, so that a
// total may include it. It counts only if the table has none.
func (t *reader) summaries() []*Row {
	var cash, doubtful, totals []*Row
	sum := func(cells table.Row, label string, column int, role Role) *Row {
		value := t.figure(cells, column)
		if value != nil {
			value.Heading, value.Currency = "", cmp.Or(cell.CurrencyOf(value.Text), cell.CurrencyIn(label))
		}
		return &Row{Line: cells.Line, Name: label, Value: value, Role: role, IsMarked: true, LacksSymbol: true}
	}
	for i, b := range t.Balances {
		cash = append(cash, sum(b.Row, b.Label, b.Column, Cash))
		cash[i].Currency = b.Currency
	}
	for _, cells := range t.Above {
		switch label, last := cells.Cell(cells.Start()), cells.Width()-1; {
		case cells.Filled() != 2 || !cell.IsNumber(cells.Cell(last)):
		case summaryCash.Names(label) && cash == nil:
			cash = append(cash, sum(cells, label, last, Cash))
		case summaryCash.Within(label):
			doubtful = append(doubtful, sum(cells, label, last, Unexplained))
		case summaryTotals.Names(label):
			totals = append(totals, sum(cells, label, last, Total))
		}
	}
	switch {
	case t.Balances == nil && slices.ContainsFunc(t.rows, (*Row).isCash):
		return totals
	case cash != nil:
		doubtful = slices.DeleteFunc(doubtful, func(r *Row) bool { return !summaryCash.Names(r.Name) || r.Value.Exact == cash[0].Value.Exact })
	}
	return slices.Concat(cash, doubtful, totals)
}
