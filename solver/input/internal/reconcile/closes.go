package reconcile

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/history"
)

// staleDays is how long before the end of a history an asset's last price may be without a warning.
const staleDays = 10

// A History is what the histories of prices or of returns say of each series.
type History struct {
	Series []*history.Series
	// Origin names the files, and End is their last day.
	Origin string
	End    time.Time
	// IsEstimated is set if more is needed than the last prices, so that every asset must have a series.
	IsEstimated bool
	// HasPrices is false of a history of returns.
	HasPrices bool
	// AddsAssets is set if the series that no list names may be bought too.
	AddsAssets bool
	// Tracked is the series of the index to track, or nil. It is always an asset.
	Tracked *history.Series
}

// Index finds the series by any of their names. A nil history has none.
func (h *History) Index() agree.Aliases {
	var names []string
	for _, series := range cmp.Or(h, &History{}).Series {
		names = append(names, series.Name)
	}
	return agree.NewAliases(names, func(i int) []string { return h.Series[i].Aliases })
}

func (h *History) tracksIndex() bool { return h != nil && h.Tracked != nil }

// seriesOf returns that of an entry, or nil.
func (r *reconciler) seriesOf(e *assets.Entry) *history.Series {
	if at, ok := r.series.Find(e.Name); ok {
		return r.files.History.Series[at]
	}
	return nil
}

// takeCloses finds each entry's series in the history, and prices it at the last close where that is the better price.
func (r *reconciler) takeCloses() {
	h := r.files.History
	if h == nil {
		return
	}
	check, listed := &closeCheck{reconciler: r}, map[*history.Series]*assets.Entry{}
	for _, e := range r.Entries {
		e.Past = r.seriesOf(e)
		switch {
		case e.IsFaulty:
		case e.Past == nil && h.IsEstimated:
			r.Doubt("%s: the asset %.50q is not in the price history; %s; or leave it out with %s", e.Place("name"), e.Name, r.series.Hint(e.Name), exclusion(e.Name))
			e.IsFaulty = true
		case listed[e.Past] != nil && h.IsEstimated:
			r.Doubts = append(r.Doubts, duplicate(e, listed[e.Past]))
		case e.Past == nil || e.Past.Close == 0 || e.Price != nil && e.Past.IsIndex:
		case (e.Price == nil || e.IsImplied || r.flags.IsAllocation) && check.prefersClose(e):
			r.takeClose(e)
		}
		listed[e.Past] = e
	}
	for _, e := range r.excluded {
		if series := r.seriesOf(e); series != h.Tracked {
			listed[series] = e
		}
	}
	for _, series := range h.Series {
		if listed[series] == nil && (series == h.Tracked || h.AddsAssets && !r.flags.Exclude.Has(series.Name)) {
			e := &assets.Entry{Name: series.Name, Past: series, IsUnlisted: true, Place: func(string) string { return h.Origin }}
			r.takeClose(e)
			r.Entries = append(r.Entries, e)
		}
	}
	check.finish()
}

// takeClose prices an entry at its last close. An index in a history of returns has none, and any price will do for it.
func (r *reconciler) takeClose(e *assets.Entry) {
	price, err := solver.DecimalFromFloat(cmp.Or(e.Past.Close, 1))
	if err != nil {
		r.Doubt("%s: the last price of %.50q: %w", r.files.History.Origin, e.Name, err)
	}
	e.Price, e.Currency, e.IsImplied, e.HasClose = &price, cmp.Or(e.Past.Currency(), e.Currency), false, true
}

// A closeCheck compares the prices of the lists with the last closes, which replace them if they agree.
type closeCheck struct {
	*reconciler
	// otherUnit is an entry that the history quotes in another unit than the account's, and unchecked one that
	// only the history prices, in no stated currency.
	otherUnit, unchecked *assets.Entry
	// kept names the entries that keep their own prices, and moved those whose prices a close in no stated currency changes much.
	kept, moved []string
}

// prefersClose reports whether an entry is to be priced at its last close.
func (c *closeCheck) prefersClose(e *assets.Entry) bool {
	own, last, currency := e.UnitWorth(), e.Past.Close, e.Past.Currency()
	if own <= 0 {
		if currency == "" && e.Currency == "" {
			c.unchecked = cmp.Or(c.unchecked, e)
		}
		return true
	}
	distance := func(price float64) float64 { return math.Abs(math.Log(last / price)) }
	isAsQuoted := agree.Prices(last, e.Quote) < agree.Far && distance(e.Quote) < distance(own)
	isHundredfold, hasMoved := agree.Hundredfold(last, own), agree.Prices(last, own) > agree.Same && currency == "" && !c.flags.NoPrice
	isAbroad := e.IsQuotedAbroad || !agree.Money(cell.MarketUnit(e.Past.Name), e.Currency)
	switch {
	case isAsQuoted || isHundredfold && last > own && e.IsConfirmed || isAbroad && hasMoved:
		if e.Lot == 0 {
			c.otherUnit = cmp.Or(c.otherUnit, e)
		}
	case !agree.Currencies(currency, e.Currency), e.Currency == cell.Pence && isHundredfold && last < own:
	case agree.Prices(last, own) < agree.Far || c.flags.NoPrice:
		if hasMoved {
			c.moved = append(c.moved, fmt.Sprintf("%s (%.6g for %.6g)", e.Name, last, own))
		}
		return true
	case !e.IsChosen:
		cause, advice := "one may be old, from before a split, in another currency, or of another asset", "correct the wrong one"
		if isHundredfold {
			cause = "they differ about a hundredfold, so one may be in pence or cents"
		}
		if e.Flag != "" {
			advice = "give " + e.Flag + " to use this price"
		}
		c.Doubt("%s: the price of %.50q is %v, but its last close is %.6g; %s; %s, or --column price=none to use the history's",
			e.Place("price"), e.Name, e.Price, last, cause, advice)
	}
	c.kept = append(c.kept, e.Name)
	return false
}

// finish refuses a price that only the history gives, once the history has proved to be in other units than the account.
// It then says which prices are used, and which of them look wrong.
func (c *closeCheck) finish() {
	if c.otherUnit != nil && c.unchecked != nil {
		c.Doubt(`%s: only the history prices %.50q, and it quotes %.50q in pence or in another currency than the account's, so this price may be too; `+
			`state its currency, such as GBX or USD, in a column "currency" beside its target`, c.unchecked.Place("name"), c.unchecked.Name, c.otherUnit.Name)
	}
	c.NoteOf(c.moved, "The last close replaces a price that is over 3%% away for %s. The history names no currency, and is taken to be in the account's.")
	c.NoteOf(c.kept, "The history has %s in another unit or at another price, so the price in the list of assets is used.")
	far := func(isHundredfold bool) func(*assets.Entry) string {
		return func(e *assets.Entry) string {
			if c.flags.IsAllocation || e.Past == nil || e.Past.Close == 0 || e.Past.IsIndex || e.Quote != 0 || c.flags.Rates[e.Currency].Sign() > 0 {
				return ""
			}
			own, last := e.UnitWorth(), e.Past.Close
			return assets.When(agree.Prices(own, last) == agree.Far && agree.Hundredfold(own, last) == isHundredfold, "# against #", own, last)
		}
	}
	c.WarnOf(c.Entries, "price", "the price of %s and its last close differ about a hundredfold; one may be in pence or cents.", far(true))
	c.WarnOf(c.Entries, "price", "the price of %s is far from its last close; it may be a cost, in another currency, or from before a split.", far(false))
	h, closed := c.files.History, only(c.Entries, func(e *assets.Entry) bool { return e.HasClose })
	c.WarnOf(closed, "price", "the price of %s is the level of a total return index; give the price of a share with --assets.", func(e *assets.Entry) string {
		return assets.When(e.Past.IsIndex && e.Past != h.Tracked, "#", e.Past.Close)
	})
	switch others := len(c.Entries) - len(closed); {
	case h.IsEstimated:
		return // The estimate says all this.
	case closed == nil && c.kept == nil:
		c.Warn("--prices has no effect: it prices none of the assets, and the measure weights needs no covariance.")
	case closed != nil:
		c.Note("The history, which ends on %s, gives the last price of %s%s.", h.End.Format(time.DateOnly), cell.Count(len(closed), "asset"),
			assets.When(others > 0, "; the list of assets gives the other #", float64(others)))
	}
	c.WarnOf(closed, "name", "the last price of %s is from well before the end of the history.", func(e *assets.Entry) string {
		return assets.When(e.Past.Date.Before(h.End.AddDate(0, 0, -staleDays)), e.Past.Date.Format(time.DateOnly))
	})
}

// checkPriced refuses an entry that nothing has given a price. It may be a misspelling of one that has.
func (r *reconciler) checkPriced() {
	priced := assets.Names(only(r.Entries, func(e *assets.Entry) bool { return e.Price != nil }))
	var causes tally[string]
	for _, e := range only(r.Entries, func(e *assets.Entry) bool { return e.Price == nil && !e.IsFaulty }) {
		switch h := r.files.History; {
		case e.Unpriced != "" && h == nil:
			causes.add(e.Unpriced, e.Name)
		case h != nil && h.IsEstimated && !h.HasPrices:
			r.Doubt("%s: the price of %.50q is missing, and a history of returns has none", e.Place("price"), e.Name)
		case h != nil:
			r.Doubt("%s: the asset %.50q has no price, and none in the price history; %s; or leave it out with %s",
				e.Place("name"), e.Name, r.series.Hint(e.Name), exclusion(e.Name))
		case r.files.Targets != nil:
			r.Doubt(`%s: %.50q has no price; %sfill that in, give the targets a column "price", or give --prices%s; or leave it out with %s`,
				e.Place("name"), e.Name, r.unmatched, assets.When(len(priced) > 0, ", or spell it as the list of assets does; ")+agree.NewIndex(priced).Hint(e.Name), exclusion(e.Name))
		default:
			r.Doubts = append(r.Doubts, e.Missing("price"))
		}
	}
	for _, cause := range causes.keys {
		r.Doubt("%s; otherwise give --prices for %s", cause, cell.List(causes.items[cause]))
	}
}
