package reconcile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
)

// checkCurrencyLabels refuses a table that names a currency for only some prices, and gives it no rate:
// people mark the prices that are foreign. A bare $ beside a C$ names none.
func (l *lister) checkCurrencyLabels() {
	hasColumn := l.sheet.Has(columns.Currency) && !l.isInOneCurrency
	counted := only(l.Entries, func(e *assets.Entry) bool {
		return (e.Price != nil || hasColumn) && !e.IsExcluded && !e.IsFaulty && !e.MayBeCash && !e.MayRepeat && e.Quote == 0
	})
	plain := slices.IndexFunc(counted, func(e *assets.Entry) bool { return e.Currency == "" || !hasColumn && e.Currency == "$" })
	isSpelled := hasColumn || l.sheet.Profile(l.sheet.Of("price")).Share(func(text string) bool { return strings.ContainsFunc(text, unicode.IsLetter) }) > 0
	if plain < 0 || !isSpelled || !l.flags.IsAllocation && !l.IsBrokers {
		return
	}
	for _, e := range counted {
		if _, hasRate := l.flags.Rates[e.Currency]; cell.IsCode(e.Currency) && e.Currency != cell.Pence && !hasRate && agree.Currencies(e.Currency, counted[plain].Currency) {
			l.Doubt("%s: the price of %.50q is in %s, but that of %.50q names no currency; say what one %[3]s is worth in the account's own "+
				"with --exchange-rate %[3]s=RATE, where the rate is 1 if they are the same", e.Place("price"), e.Name, e.Currency, counted[plain].Name)
			return
		}
	}
}

// marketCurrency returns that of the market at the end of a ticker, if the user has given it a rate. A
// market that quotes in pence or cents has none, since people write its prices in either unit.
func (f Flags) marketCurrency(ticker string) string {
	unit := cell.MarketUnit(ticker)
	return assets.When(f.Rates[unit].Sign() > 0, unit)
}

// checkMarkets refuses prices in no stated currency whose tickers show that they are in several, or that they may be in pence.
// A ticker with no market, beside one that has a market, is American. A rate for a market's currency applies to its tickers.
func (r *reconciler) checkMarkets() {
	tickerOf := func(e *assets.Entry) string {
		if e.HasClose && cell.MarketUnit(e.Past.Name) != "" {
			return e.Past.Name
		}
		return e.Name
	}
	unlabelled := only(r.Entries, func(e *assets.Entry) bool {
		return e.Price != nil && e.Currency == "" && e.Quote == 0 && !e.IsImplied && !e.IsFaulty && (e.Past == nil || e.Past != r.files.History.Tracked)
	})
	if r.flags.NoCurrency || !slices.ContainsFunc(unlabelled, func(e *assets.Entry) bool { return cell.MarketUnit(tickerOf(e)) != "" }) {
		return
	}
	var currencies []string
	var doubtful *assets.Entry
	for _, e := range r.Entries {
		unit := cell.MarketUnit(tickerOf(e))
		switch guess := cmp.Or(unit, assets.When(cell.MayBeTicker(e.Name) && (e.Past == nil || e.HasClose), "USD")); {
		case !slices.Contains(unlabelled, e):
			currencies = append(currencies, assets.When(!r.flags.hasRate(e.Currency), cell.MajorUnit(e.Currency)))
		case r.flags.Rates[guess].Sign() > 0:
			e.Currency = guess
		default:
			currencies = append(currencies, cell.MajorUnit(guess))
			// The file's own total vouches for what is held.
			if (r.Confirmed == "" || e.Held.Sign() == 0) && guess != "" && (doubtful == nil || unit != "") {
				doubtful = e
			}
			if unit == cell.Pence && (r.IsBrokers && !e.IsConfirmed && !e.HasClose || r.flags.hasRate(unit)) {
				currencies = append(currencies, unit)
			}
		}
	}
	if doubtful != nil && !agree.OneCurrency(currencies) {
		unit := cmp.Or(cell.MarketUnit(tickerOf(doubtful)), "USD")
		r.Doubt(`%s: the ticker %.50q shows that its price may be in %s, and the others in another currency, but the files do not say. Add a column "currency", `+
			"or give the rate of each foreign one, as in --exchange-rate %[3]s=RATE; if every price is in the account's own currency, give --column currency=none",
			doubtful.Place("price"), tickerOf(doubtful), unit)
	}
}

// convert applies the exchange rates, and refuses an account that is then still in several currencies.
// Where no real orders can come of the files, several currencies get only a warning.
func (r *reconciler) convert() {
	if !r.flags.IsAllocation && !r.IsBrokers && r.flags.Deposit == nil && len(r.flags.Rates) == 0 {
		r.warnOfCurrencies()
		return
	}
	r.checkMarkets()
	r.matchRates()
	var converted tally[string]
	for _, e := range r.Entries {
		if e.Past != nil && !agree.OneCurrency(e.Past.Currencies) {
			r.Doubt("the history of %.50q is in several currencies, %s; put it all in one", e.Name, cell.List(e.Past.Currencies))
		}
		if rate := r.rateOf(e.Currency); rate != cell.One {
			e.Exchange = &rate
			converted.add(e.Currency, e.Name)
			r.Derive("prices in other currencies were converted")
		}
		r.countShares(e)
	}
	for _, currency := range converted.keys {
		r.Note("The price of %s is converted from %s at %v. Prices and amounts are all shown in the account's own currency.",
			cell.List(converted.items[currency]), currency, r.rateOf(currency))
	}
	r.findCurrency()
}

// rateOf returns what one unit of a currency is worth in the account's own. Pence need no rate but that of the pound.
func (r *reconciler) rateOf(currency string) solver.Decimal {
	if rate, ok := r.flags.Rates[currency]; ok {
		return rate
	}
	if major := cell.MajorUnit(currency); major != currency {
		rate, _ := cell.Hundredth(r.rateOf(major)) // A rate that is too small for this gives a price of 0, which is refused.
		return rate
	}
	return cell.One
}

func (f Flags) hasRate(currency string) bool {
	return f.Rates[currency].Sign() > 0 || f.Rates[cell.MajorUnit(currency)].Sign() > 0
}

// matchRates refuses a rate that converts nothing, since the prices that it was meant for would go unconverted.
// A rate for USD that nothing names is for the sign $, if there is another currency to convert that into.
func (r *reconciler) matchRates() {
	currencies := slices.Clone(r.Currencies)
	for _, e := range r.Entries {
		currencies = append(currencies, e.Currency)
	}
	for _, c := range r.usedCash() {
		currencies = append(currencies, c.Currency)
	}
	for _, code := range slices.Sorted(maps.Keys(r.flags.Rates)) {
		sign := slices.IndexFunc(currencies, func(currency string) bool { return currency != "" && agree.Currencies(currency, code) })
		switch {
		case slices.ContainsFunc(currencies, func(currency string) bool { return currency == code || cell.MajorUnit(currency) == code }):
		case sign >= 0 && !r.flags.hasRate(currencies[sign]) && slices.ContainsFunc(currencies, func(other string) bool { return !agree.Currencies(other, currencies[sign]) }):
			r.flags.Rates[currencies[sign]] = r.flags.Rates[code]
		default:
			r.Doubt(`--exchange-rate is for %s, but no price or cash is marked as in %[1]s; give the table a column "currency", or leave the flag out`, code)
		}
	}
}

// findCurrency finds the account's own currency, which is the one that has no rate. The prices come before the cash.
func (r *reconciler) findCurrency() {
	var first string
	var refused []string
	isOwn := func(currency, name string) bool {
		currency = cell.MajorUnit(currency)
		switch {
		case currency == "" || slices.Contains(refused, currency):
		case !agree.Currencies(r.Currency, currency):
			refused = append(refused, currency)
			return false
		case !cell.IsCode(r.Currency): // A code says more than a sign.
			r.Currency, first = currency, name
		}
		return true
	}
	flag := func(currency string) string { return cell.Flag("exchange-rate", cell.MajorUnit(currency)+"=RATE") }
	advice := "Say"
	if slices.ContainsFunc(r.Entries, func(e *assets.Entry) bool { return e.IsImplied }) {
		advice = "If the file's values are all in one currency already, give --column currency=none. Otherwise say"
	}
	for _, e := range r.Entries {
		if !e.IsFaulty && !r.flags.hasRate(e.Currency) && !isOwn(e.Currency, e.Name) {
			r.Doubt("%s: %.50q is in %s, but %.50q is in %s, and two currencies cannot be added up. %s what one unit of the foreign one is worth "+
				"in the account's own, with %s or %s", e.Place("price"), e.Name, cell.MajorUnit(e.Currency), first, r.Currency, advice, flag(e.Currency), flag(r.Currency))
		}
	}
	for _, c := range r.usedCash() {
		if !r.flags.hasRate(c.Currency) && !isOwn(c.Currency, c.Label) {
			r.Doubt("%s: the cash is not all in %s: %s; say what one %s is worth with %s, or give the sum with --cash",
				c.Place, r.Currency, r.listCash(), cell.MajorUnit(c.Currency), flag(c.Currency))
		}
	}
}

// warnOfCurrencies warns if the prices to buy at are in several currencies, or if one history is.
func (r *reconciler) warnOfCurrencies() {
	var seen tally[string]
	for _, e := range r.Entries {
		currencies := []string{e.Currency}
		if e.Past != nil && (len(e.Past.Currencies) > 1 || e.Currency == "") {
			currencies = e.Past.Currencies
		}
		for _, currency := range currencies {
			if currency != "" && seen.items[currency] == nil {
				seen.add(currency, e.Name)
			}
		}
	}
	var examples []string
	for _, currency := range seen.keys[:min(len(seen.keys), 5)] {
		examples = append(examples, fmt.Sprintf("%.20s (%.50q)", currency, seen.items[currency][0]))
	}
	if !agree.OneCurrency(seen.keys) {
		r.Warn("The prices are in several currencies, such as %s; none is converted, so put them all in that of the budget.", strings.Join(examples, ", "))
	}
}
