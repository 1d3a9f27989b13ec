package reconcile

import (
	"math"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
)

// checkTotals refuses a total that is not the sum of its rows. One in another currency than theirs cannot be checked.
func (l *lister) checkTotals(chosen []*rows.Row) {
	var all float64
	var currencies []string
	for _, r := range l.rows {
		if worth := r.Worth(); worth != 0 {
			all, currencies = all+worth, append(currencies, currencyOfWorth(r))
		}
	}
	for _, r := range chosen {
		switch {
		case r.Role != rows.Total || !r.Value.IsNumber() || r.Value.Number() == 0 || math.IsNaN(all) || l.sheet.IsTargets || !l.sheet.ListsPositions() || l.isExcluded(r):
		case r.Covers != nil:
			l.noted.add("The rows add up to each total that the file shows: %s.", r.Label())
		case agree.OneCurrency(append(currencies, currencyOfWorth(r))):
			l.Doubt("%s: %.50q is %s, but no run of rows adds up to that (all of them come to %s), so a row may be missing or wrong; "+
				"correct the file or, if the total counts something else, leave it out with %s",
				l.at(r, r.Value), r.Label(), r.Value.Text, cell.Money(all), exclusion(r.Label()))
		}
	}
}

// currencyOfWorth is empty if a row's value does not name its currency, and need not be in that of the price.
func currencyOfWorth(r *rows.Row) string {
	switch {
	case r.Value != nil && r.Value.Currency != "":
		return r.Value.Currency
	case r.Price == nil || r.Value == nil || r.Fits(1):
		return r.Currency
	}
	return ""
}

// checkLots refuses lots that do not add up to the position above them, as they may then be holdings of their own.
func (l *lister) checkLots() {
	for i, position := range l.rows {
		total, count := 0.0, 0
		for _, r := range l.rows[i+1:] {
			if r.Role != rows.Lot || r.IsMarked || position.Role != rows.Asset {
				break
			}
			total, count = total+r.Quantity.Number(), count+1
		}
		if held := position.Quantity.Number(); count > 0 && total != held && !agree.Count(held, total) && !l.isExcluded(position) {
			l.Doubt("%s: the rows under %.50q have its price and no name, but they add up to %.10g shares and not to its %.10g; "+
				"give each row its name, or leave them all out with %s", position.Entry.Place("held"), position.Label(), total, held, exclusion(position.Label()))
		}
	}
}
