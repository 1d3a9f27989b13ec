package reconcile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
)

// checkTotals refuses a total that is not the sum of its rows, and finds what the others confirm.
// A total that is in another currency than its rows cannot be checked.
func (l *lister) checkTotals() {
	all, currencies := sumOf(l.rows)
	var confirming []*rows.Row
	for _, r := range l.chosen {
		_, added := sumOf(r.Covers)
		switch {
		case r.Role != rows.Total || !r.Value.IsNumber() || r.Value.Number() == 0 || !l.ListsPositions || l.isExcluded(r):
		case !agree.OneCurrency(added):
			l.mayHaveConverted = true
		case r.Covers != nil && !r.IsInferred:
			confirming = append(confirming, r)
		case r.Covers == nil && !math.IsNaN(all) && agree.OneCurrency(append(currencies, currencyOfWorth(r))):
			l.wrongTotals = append(l.wrongTotals, fmt.Errorf("%s: %.50q is %s, but no run of rows adds up to that (all of them come to %s), so a row may be missing or wrong. "+
				"Correct the file, and give any cash that it lacks with --cash; or, if the total counts something else, leave it out with %s",
				l.at(r, r.Value), r.Label(), r.Value.Text, cell.Money(all), exclusion(r.Label())))
		}
	}
	if confirming != nil {
		l.Confirmed = l.confirmedBy(confirming)
	}
}

// confirmedBy returns what some totals confirm. Together they must cover every holding.
func (l *lister) confirmedBy(totals []*rows.Row) assets.Confirmation {
	isCovered := map[*rows.Row]bool{}
	for _, total := range totals {
		for _, r := range total.Covers {
			isCovered[r] = true
		}
	}
	// The greatest total may count the cash that the user states, though no row shows it.
	greatest := slices.MaxFunc(totals, func(a, b *rows.Row) int { return cmp.Compare(a.Value.Number(), b.Value.Number()) })
	shown, _ := sumOf(greatest.Covers)
	counted, cash := greatest.Value.Number()-shown, 0.0
	for _, r := range l.chosen {
		switch {
		case r.Role == rows.Asset && r.Worth() != 0 && !isCovered[r]:
			return ""
		case isCovered[r] && (r.Role == rows.Cash || r.Role == rows.Unexplained && l.flags.Cash != nil):
			counted += r.Worth()
		}
		if r.Role == rows.Cash {
			cash += r.Worth()
		}
	}
	if l.flags.Cash != nil {
		cash = l.flags.Cash.Float64()
	}
	if l.flags.Budget != nil || !agree.Sum(shown+counted, shown+cash, len(l.chosen)) {
		return assets.ByFileExceptCash
	}
	return assets.ByFile
}

// sumOf returns the worth of some rows, and the currencies that it is in.
func sumOf(all []*rows.Row) (sum float64, currencies []string) {
	for _, r := range all {
		if worth := r.Worth(); worth != 0 {
			sum, currencies = sum+worth, append(currencies, currencyOfWorth(r))
		}
	}
	return sum, currencies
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

// checkRepeatedLots suspects a file that lists each position and then its lots under the same name, since all its rows are added up.
func (l *lister) checkRepeatedLots() {
	var held tally[*rows.Row]
	for _, r := range only(l.chosen, func(r *rows.Row) bool { return r.Role == rows.Asset && l.ListsPositions && l.Confirmed == "" }) {
		held.add(accountOf(r)+" "+r.Name, r)
	}
	repeated := only(held.keys, func(key string) bool { return len(held.items[key]) > 1 })
	for _, key := range repeated {
		lots := 0.0
		for _, r := range held.items[key][1:] {
			lots += r.Quantity.Number()
		}
		if !agree.Count(held.items[key][0].Quantity.Number(), lots) {
			return
		}
	}
	if len(repeated) > 1 {
		first := held.items[repeated[0]][0]
		l.Suspicions = append(l.Suspicions, fmt.Errorf("%s: the first row of %.50q has as many shares as its other rows together, and so has that of each repeated name, "+
			"so those may be its lots. Give --total, which shows whether they count", first.Entry.Place("held"), first.Name))
	}
}
