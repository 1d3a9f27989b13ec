package reconcile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
)

const (
	// impliedDigits is the precision of a price that is a value over a quantity.
	impliedDigits = 10
	hundredth     = 1 / agree.Hundred
)

// prepareFund readies the rows of a file of targets. If that is a fund's list, its quantities and values serve only to find prices.
// Its values are in one currency if they are in proportion to its weights, and so is each price that multiplies out to its value.
func (l *lister) prepareFund() {
	const leastShare = 0.001 // A smaller weight is mostly rounding.
	var currencies []string
	held := only(l.rows, func(r *rows.Row) bool { return r.Role == rows.Asset })
	for _, r := range held {
		if r.Price.Number() == 0 { // A fund keeps rights and suspended shares on its list at no value.
			r.Price, r.Value = nil, nil
		} else if r.Value.Number() == 0 {
			r.Value = nil
		}
		currencies = append(currencies, r.Currency)
	}
	if !l.sheet.Has(columns.Value) || agree.OneCurrency(currencies) {
		return
	}
	weights, values := l.sheet.Profile(l.sheet.Of(assets.TargetKey)), l.sheet.Profile(l.sheet.Of(columns.Value))
	total, perWeight := weights.Sum(), values.Sum()/weights.Sum()
	for i, weight := range weights.Values {
		if weight > leastShare*total && !math.IsNaN(values.Values[i]) && !agree.Within(values.Values[i], weight*perWeight, 2*agree.Tolerance) {
			return
		}
	}
	for _, r := range held {
		if r.Value != nil && (r.Price == nil || r.Fits(1)) {
			r.Market, r.Currency = r.Currency, r.Value.Currency
		}
	}
	l.isInOneCurrency = true
	l.Note("The fund's values are in proportion to its weights, so all its prices are taken to be in one currency.")
}

// sortByUnit finds the rows whose prices are not in the unit of their values.
func (l *lister) sortByUnit() {
	l.foreign = map[string][]*rows.Row{}
	for _, r := range l.rows {
		if r.Currency == "" && r.Price != nil {
			r.Currency = l.flags.marketCurrency(r.Name)
		}
		for _, code := range slices.Sorted(maps.Keys(l.flags.Rates)) {
			if r.Price != nil && r.Price.Currency == "" && !l.sheet.Has(columns.Currency) && !r.Fits(1) && r.Fits(l.flags.Rates[code].Float64()) {
				r.Currency = code // Nothing names the currency of the price, but the user's rate gives the value.
			}
		}
		for _, currency := range []string{r.Currency, r.Market, currencyOfWorth(r), assets.When(cell.IsCurrency(r.Name), cell.Currency(r.Name))} {
			if !slices.Contains(l.Currencies, currency) {
				l.Currencies = append(l.Currencies, currency)
			}
		}
		switch currency := cell.MajorUnit(r.Currency); {
		case r.Role != rows.Asset || !(r.Ratio() > 0) || math.IsInf(r.Ratio(), 0):
			continue
		case isLabelledForeign(r) || !r.Fits(1) && !r.Fits(hundredth):
			l.foreign[r.Currency] = append(l.foreign[r.Currency], r)
		case !slices.Contains(l.plain, currency):
			l.plain = append(l.plain, currency)
		}
		l.hasPence = l.hasPence || r.Currency != cell.Pence && !r.Fits(1) && r.Fits(hundredth) && !r.IsBond()
	}
	l.hasConverted = slices.ContainsFunc(l.rows, l.isConverted)
	l.mayHaveConverted = slices.ContainsFunc(l.sheet.Cells, func(text string) bool { return cell.IsCode(cell.CurrencyIn(text)) })
}

// isLabelledForeign reports whether the file says that a row's value is in another currency than its price.
func isLabelledForeign(r *rows.Row) bool {
	return r.Value != nil && !agree.Money(r.Currency, r.Value.Currency)
}

// price finds what one unit of a row's asset is worth.
func (l *lister) price(r *rows.Row) (p assets.Pricing, err error) {
	p.Currency = r.Currency
	p.IsQuotedAbroad = !agree.Currencies(r.Market, r.Currency) || r.Market != "" && r.Currency == "" ||
		r.Market == "" && r.Rate.Number() > 0 && r.Rate.Number() != 1 && r.Fits(1)
	if r.Price.IsNumber() {
		p.Price = &r.Price.Exact
		if r.Price.IsPercent {
			l.takeForBond(r, &p)
		}
	}
	switch isValued := r.Value.IsNumber() && r.Quantity.IsNumber() && (r.Value.Number() != 0 || r.Quantity.Number() != 0); {
	case r.Price != nil && r.Price.Err != nil:
		err = fmt.Errorf("%s: the price of %.50q: %w", l.at(r, r.Price), r.Label(), r.Price.Err)
	case !isValued:
		err = l.checkUnvalued(r, p)
	case r.Price == nil:
		p.Currency = cmp.Or(r.Value.Currency, cell.MajorUnit(r.Currency))
		if l.hasConverted { // The values are then all in one currency.
			p.Currency = cmp.Or(r.Value.Currency, l.home())
		}
		if (r.HasCoupon() || cell.IsCUSIP(r.Name)) && rows.IsNearPar(agree.Hundred*r.Value.Number()/r.Quantity.Number()) {
			p.Lot = faceLot(r)
		}
		err = l.imply(r, &p)
	case !isLabelledForeign(r) && r.Fits(1):
		p.IsConfirmed = true
		if r.Currency == cell.Pence && r.Value.Currency == cell.MajorUnit(cell.Pence) {
			p.Currency = r.Value.Currency // The value shows that the price is in pounds after all.
		}
		if l.sheet.PriceIsCheck && r.Ratio() > 0 && p.Currency == cmp.Or(r.Value.Currency, p.Currency) {
			err = l.imply(r, &p)
			p.Quote = 0
		}
	case !isLabelledForeign(r) && r.Fits(hundredth):
		err = l.perHundred(r, &p)
	case l.isConverted(r):
		err = l.convert(r, &p)
	default:
		err = l.misfit(r, r.Value)
	}
	return p, err
}

// checkUnvalued refuses a price that needs a value to show its unit, and has none.
func (l *lister) checkUnvalued(r *rows.Row, p assets.Pricing) error {
	_, hasRate := l.flags.Rates[r.Currency]
	switch {
	case r.Price == nil && r.Value != nil && r.Value.Err != nil:
		return fmt.Errorf("%s: the value of %.50q: %w", l.at(r, r.Value), r.Label(), r.Value.Err)
	case r.Price == nil:
	case r.Quantity.Number() > 0 && (l.hasPence && r.Currency != cell.Pence || !hasRate && slices.ContainsFunc(l.foreign[r.Currency], l.isConverted)):
		return fmt.Errorf("%s: %.50q has no value to show the unit of its price, and other prices here are in pence or in another currency; "+
			"fill in its value, or leave it out with %s", l.at(r, r.Price), r.Label(), exclusion(r.Label()))
	case p.Lot == 0 && r.IsBond() && (r.HasCoupon() || l.IsBrokers && (r.Quantity.Number() != 0 && r.Quantity != nil || cell.IsCUSIP(r.Name))):
		return fmt.Errorf("%s: %.50q looks like a bond, but no value shows whether its price is per 100 of face value; "+
			"fill in its value, or write such a price as %v%%, or leave it out with %s", l.at(r, r.Price), r.Label(), p.Price, exclusion(r.Label()))
	}
	return nil
}

// imply prices a row at its value over its quantity.
func (l *lister) imply(r *rows.Row, p *assets.Pricing) error {
	if r.Value.Exact.Sign()*r.Quantity.Exact.Sign() <= 0 {
		return fmt.Errorf("%s: a quantity of %s of %.50q cannot be worth %s; correct the wrong figure, or leave it out with %s",
			l.at(r, r.Value), r.Quantity.Text, r.Label(), r.Value.Text, exclusion(r.Label()))
	}
	price, err := cell.Quotient(r.Value.Exact, r.Quantity.Exact, impliedDigits)
	if err != nil {
		return fmt.Errorf("%s: the value of %.50q over its quantity: %w", l.at(r, r.Value), r.Label(), err)
	}
	p.Price, p.IsImplied = &price, r.Price == nil || l.sheet.PriceIsCheck && r.Fits(1)
	if r.Price != nil {
		p.Quote, p.IsConfirmed = r.Price.Number(), true
	}
	return nil
}

// perHundred prices a row whose value is a hundredth of its quantity times its price. That is so of a
// bond, and of a share that is quoted in pence or cents, as it is in only a few currencies.
func (l *lister) perHundred(r *rows.Row, p *assets.Pricing) error {
	p.Currency = cell.MajorUnit(cmp.Or(r.Currency, r.Value.Currency))
	isRoundFace := math.Mod(r.Quantity.Number(), agree.Hundred) == 0 && !cell.MayBeTicker(r.Name) && r.Currency != cell.Pence &&
		agree.Prices(r.Price.Number(), agree.Hundred) < agree.Far
	switch {
	case r.IsBond() || isRoundFace:
		l.takeForBond(r, p)
	case slices.Contains([]string{"", "GBP", "ZAR", "ILS"}, p.Currency):
		l.noted.add("The price of %s is in pence or cents, so the value over the quantity is used.", r.Name)
	default:
		return l.misfit(r, r.Value)
	}
	return l.imply(r, p)
}

func (l *lister) takeForBond(r *rows.Row, p *assets.Pricing) {
	p.Lot = faceLot(r)
	l.noted.add("The price of %s is per 100 of face value, so its quantity is face value and the price of 1 of that is used.", r.Name)
}

// faceLot is the face value in which a bond trades: 1,000, unless what is held shows that less will do.
func faceLot(r *rows.Row) int64 {
	const usual = 1000
	if math.Mod(r.Quantity.Number(), usual) > 0 {
		return agree.Hundred
	}
	return usual
}

// isConverted reports whether a row's value is its price converted into the account's currency. The
// file may say so, or the file or the user may give the rate. Or else the row's currency is one in which no row adds up, and
// some other row either adds up or shows the same rate.
func (l *lister) isConverted(r *rows.Row) bool {
	rate, others, own := r.Rate.Number(), l.foreign[r.Currency], cell.MajorUnit(r.Currency)
	switch {
	case !slices.Contains(others, r):
		return false
	case isLabelledForeign(r) || rate > 0 && slices.ContainsFunc([]float64{rate, 1 / rate, rate * hundredth, hundredth / rate}, r.Fits):
		return true
	case l.flags.hasRate(own) && slices.ContainsFunc([]float64{l.flags.Rates[own].Float64(), l.flags.Rates[own].Float64() * hundredth}, r.Fits):
		return true
	}
	return own != "" && own != r.Value.Currency && !slices.Contains(l.plain, own) && (len(l.plain) > 0 || len(others) > 1)
}

// convert prices a row at its value over its quantity, or leaves its price to the user's own rate.
func (l *lister) convert(r *rows.Row, p *assets.Pricing) error {
	first := l.foreign[r.Currency][0]
	rate := first.Ratio()
	if first.IsBond() && !first.Price.IsPercent && first.HasCoupon() {
		rate *= agree.Hundred
	}
	own, hasOwn := l.flags.Rates[r.Currency]
	isPerHundred := r.Fits(rate*hundredth) || agree.Prices(own.Float64()*hundredth, r.Ratio()) < agree.Far
	if isPerHundred && r.IsBond() {
		p.Lot = faceLot(r)
	}
	switch {
	case r.Local.IsNumber() && agree.Prices(r.Local.Number(), r.Value.Number()) > agree.Same && !r.Gives(r.Local, 1) && !r.Gives(r.Local, hundredth):
		return l.misfit(r, r.Local)
	case r.Currency != "" && !isPerHundred && !r.Fits(rate):
		return fmt.Errorf("%s: the value of %.50q makes 1 %s worth %.4g, but that of %.50q on line %d makes it %.4g; correct the wrong figure, or leave its row out with --exclude",
			l.at(r, r.Value), r.Label(), r.Currency, r.Ratio(), first.Label(), first.Line, rate)
	case !hasOwn || isPerHundred:
		l.noted.add("The price of %s is in another currency, so the value over the quantity is used.", strings.TrimSuffix(fmt.Sprintf("%s (%s)", r.Name, r.Currency), " ()"))
		p.Currency = cmp.Or(r.Value.Currency, l.home())
		return l.imply(r, p)
	case agree.Prices(own.Float64(), r.Ratio()) == agree.Far:
		return fmt.Errorf("%s: the value of %.50q makes 1 %s worth %.4g, which is far from --exchange-rate %[3]s=%[5]v; correct that rate, or leave the flag out",
			l.at(r, r.Value), r.Label(), r.Currency, r.Ratio(), own)
	}
	p.IsConfirmed = true
	return nil
}

// home is the currency of values that do not name theirs, or is empty.
func (l *lister) home() string {
	if len(l.plain) == 1 {
		return l.plain[0]
	}
	return ""
}

// currencyOfCash returns the currency of a row's amount. If the row also has a quantity and a price, they must give it.
func (l *lister) currencyOfCash(r *rows.Row) string {
	own := r.Currency
	if cell.IsCurrency(r.Name) {
		own = cell.Currency(r.Name)
	}
	isConverted := r.Value != nil && (l.hasConverted && !r.IsAtPar() || slices.ContainsFunc(l.foreign[own], l.isConverted))
	isForeign := isConverted || isLabelledForeign(r) || cell.IsCurrency(r.Name)
	switch {
	case r.Price.Number() == 1 && r.Quantity.Number() > 0 && r.Value.IsNumber() && !r.Fits(1) && !isForeign:
		l.Doubts = append(l.Doubts, l.misfit(r, r.Value))
	case r.Amount().Currency != "":
		return r.Amount().Currency
	case isConverted || isForeign && r.Quantity.IsNumber() && r.Value.IsNumber() && !r.IsAtPar():
		return l.home()
	}
	return own
}

// checkConversion doubts a rate that is to be applied to a value, where nothing shows that the value has not been converted already.
func (l *lister) checkConversion(r *rows.Row, currency string) {
	if !l.flags.hasRate(currency) || r.Value.Currency != "" || slices.Contains(l.plain, currency) || l.flags.Rates[currency] == cell.One {
		return
	}
	doubt := fmt.Errorf("%s: the value of %.50q may be in %s or in the account's own currency already. Give --total, which shows which; "+
		"if the values are all in one currency, give --column currency=none in place of the rates", l.at(r, r.Value), r.Label(), currency)
	if l.mayHaveConverted {
		l.Suspicions = append(l.Suspicions, doubt)
	} else if l.flags.Total == nil {
		l.Warn("%v. It is taken to be in %s.", doubt, currency)
	}
}

// misfit returns the error for a row that does not multiply out. The first also says how to read other
// columns, and says that first if no row multiplies out.
func (l *lister) misfit(r *rows.Row, value *rows.Figure) error {
	const other = "if the values are right and the prices are in another unit, give --column price=none; if that column is not the rows' value, give --column value=none"
	advice := "correct the wrong figure, or leave the row out with " + exclusion(r.Label())
	if l.misfits++; l.misfits == 1 && l.plain == nil && len(l.foreign[r.Currency]) > 1 {
		advice = other + "; or " + advice
	} else if l.misfits == 1 {
		advice += "; " + other
	}
	return fmt.Errorf("%s: %.50q does not add up: %s (%.50q) times %s (%.50q) is %s, but %.50q is %s; %s", l.at(r, value), r.Label(), r.Quantity.Text, r.Quantity.Heading,
		r.Price.Text, r.Price.Heading, cell.Money(r.Quantity.Number()*r.Price.Number()), value.Heading, value.Text, advice)
}
