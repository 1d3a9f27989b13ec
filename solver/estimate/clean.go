package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

const (
	// fewestReturns is the fewest that have a variance.
	fewestReturns = 2
	// An asset is taken for delisted if its last price is more than longClosure days and more than
	// staleSteps steps before the end. The first allows for the longest holidays of any exchange.
	longClosure, staleSteps = 10, 1.5
)

// A panel is a history on its way to becoming returns.
type panel struct {
	options Options
	days    []day
	assets  []*track
	summary Summary
	// resampled is set if dates were merged, and repaired if the correlations had to be.
	resampled, repaired bool
	// ofReturns is set if the prices were compounded from a history of returns.
	ofReturns bool
	// commonPace is the number of the panel's periods in a year.
	commonPace float64
}

// A track is the prices of one asset on the panel's days.
type track struct {
	name string
	// prices has NaN where there is none. It may be part of the caller's history.
	prices []float64
	// price is the one to buy at, and priceDay its date.
	price    float64
	priceDay day
	// hasBoth is set if the prices are adjusted closes and the price is a plain one.
	hasBoth bool
	own     moments
}

func isPrice(value float64) bool { return !math.IsNaN(value) }

// lastPrice returns the index of the last price, or -1.
func lastPrice(prices []float64) int {
	for i, price := range slices.Backward(prices) {
		if isPrice(price) {
			return i
		}
	}
	return -1
}

// first returns the index of the first price, or -1.
func (t *track) first() int { return slices.IndexFunc(t.prices, isPrice) }

// eachStep visits the indices of each two prices in a row.
func (t *track) eachStep(visit func(from, to int)) {
	from := -1
	for to, price := range t.prices {
		if !isPrice(price) {
			continue
		}
		if from >= 0 {
			visit(from, to)
		}
		from = to
	}
}

// steps counts the returns that were observed.
func (t *track) steps() (count int) {
	t.eachStep(func(int, int) { count++ })
	return count
}

// gaps counts the days without a price since the first with one.
func (t *track) gaps() int { return len(t.prices) - 1 - t.first() - t.steps() }

// clean returns the part of a history that can be used, and accounts for the rest.
func clean(ctx context.Context, history *History, options Options) (*panel, error) {
	p := &panel{options: options, ofReturns: history.ofReturns(), summary: Summary{Estimator: options.Estimator, Returns: options.Returns}}
	if err := p.setWindow(history); err != nil {
		return nil, err
	}
	p.dropEmptyDates("no asset has a " + p.noun() + " then")
	step := p.typicalStep()
	p.dropDelisted(step)
	p.dropEmptyDates("only assets that were dropped have a " + p.noun() + " then")
	jumps := p.findJumps()
	p.measureAlone()
	if err := cmp.Or(ctx.Err(), p.setPeriod(step)); err != nil {
		return nil, err
	}
	if p.ofReturns && len(p.days) <= fewestReturns {
		return nil, p.tooShort("the history has only %s; at least %d are needed", count(len(p.days)-1, "return"), fewestReturns)
	} else if len(p.days) <= fewestReturns {
		return nil, p.tooShort("the history has prices on only %s; at least %d are needed", count(len(p.days), "date"), fewestReturns+1)
	}
	if err := p.dropYoung(); err != nil {
		return nil, err
	}
	p.dropEmptyDates("only assets that were dropped have a " + p.noun() + " then")
	p.warnOfPrices(jumps)
	p.summary.First, p.summary.Last, p.summary.Periods = p.firstDay().time(), p.days[len(p.days)-1].time(), len(p.days)-1
	p.commonPace = p.pace(p.days, p.summary.Period)
	p.summary.PeriodsPerYear = cmp.Or(options.PeriodsPerYear, p.commonPace)
	if options.NoAnnualise {
		p.summary.PeriodsPerYear = 1
	}
	return p, ctx.Err()
}

// setWindow takes the dates from Options.From to Options.To, and the assets with a price then.
func (p *panel) setWindow(history *History) error {
	start, from, to := 0, p.options.From, p.options.To
	for _, date := range history.Dates {
		if d := dayOf(date); !from.IsZero() && d < dayOf(from) {
			start++
		} else if to.IsZero() || d <= dayOf(to) {
			p.days = append(p.days, d)
		}
	}
	if len(p.days) == 0 {
		return fmt.Errorf("no date is within --from and --to: the history runs from %v to %v", dayOf(history.Dates[0]), dayOf(history.Dates[len(history.Dates)-1]))
	}
	if p.ofReturns {
		p.compound(history, start)
	} else {
		p.takePrices(history, start)
	}
	if len(p.assets) == 0 {
		return fmt.Errorf("no asset has a %s from %v to %v", p.noun(), p.firstDay(), p.days[len(p.days)-1])
	}
	return nil
}

// takePrices gives the panel each series of prices in the window that begins at start.
func (p *panel) takePrices(history *History, start int) {
	window := func(prices []float64) []float64 {
		if prices == nil || lastPrice(prices[start:start+len(p.days)]) < 0 {
			return nil
		}
		return prices[start : start+len(p.days)]
	}
	why := "it has no prices"
	if len(p.days) < len(history.Dates) {
		why += " within --from and --to"
	}
	for _, series := range history.Series {
		if t := p.newTrack(series.Name, window(series.Adjusted), window(series.Close)); t != nil {
			p.assets = append(p.assets, t)
		} else {
			p.drop(series.Name, "%s", why)
		}
	}
}

// newTrack returns nil if there are no prices of either kind.
func (p *panel) newTrack(name string, adjusted, plain []float64) *track {
	t := &track{name: name, prices: adjusted, hasBoth: adjusted != nil && plain != nil}
	switch {
	case adjusted == nil && plain == nil:
		return nil
	case adjusted == nil:
		t.prices = plain
	case plain == nil:
		plain = adjusted
	}
	last := lastPrice(plain)
	t.price, t.priceDay = plain[last], p.days[last]
	return t
}

func (p *panel) drop(what, format string, args ...any) {
	p.summary.Dropped = append(p.summary.Dropped, Drop{what, fmt.Sprintf(format, args...)})
}

func (p *panel) warn(format string, args ...any) {
	p.summary.Warnings = append(p.summary.Warnings, fmt.Sprintf(format, args...))
}

// tooShort returns an error about a lack of prices, with any warning so far, which will be its cause.
func (p *panel) tooShort(format string, args ...any) error {
	return errors.New(strings.Join(append([]string{fmt.Sprintf(format, args...)}, p.summary.Warnings...), ". "))
}

func (p *panel) dropEmptyDates(why string) {
	var empty []day
	p.merge(func(i int) bool {
		used := slices.ContainsFunc(p.assets, func(t *track) bool { return isPrice(t.prices[i]) })
		if !used {
			empty = append(empty, p.days[i])
		}
		return used
	})
	if len(empty) == 1 {
		p.drop(empty[0].String(), "%s", why)
	} else if len(empty) > 1 {
		p.drop(fmt.Sprintf("%d dates between %v and %v", len(empty), empty[0], empty[len(empty)-1]), "%s", why)
	}
}

// dropDelisted drops the assets that have no recent price, and so cannot be bought.
func (p *panel) dropDelisted(step float64) {
	last := func(t *track) day { return min(t.priceDay, p.days[lastPrice(t.prices)]) }
	end := last(slices.MaxFunc(p.assets, func(a, b *track) int { return int(last(a) - last(b)) }))
	before := len(p.assets)
	p.assets = slices.DeleteFunc(p.assets, func(t *track) bool {
		delisted := float64(end-last(t)) > max(longClosure, staleSteps*step)
		if delisted {
			p.drop(t.name, "its %ss end on %v, well before %v; --to %[2]v would keep it", p.noun(), last(t), end)
		}
		return delisted
	})
	if 2*len(p.assets) < before {
		p.warn("Only %d of %d assets have %ss up to %v, so the others are dropped; --to can end the history earlier.", len(p.assets), before, p.noun(), end)
	}
}

// dropYoung drops the assets with too few returns to estimate from.
func (p *panel) dropYoung() error {
	longest := 0
	for _, t := range p.assets {
		longest = max(longest, t.steps())
	}
	needed := cmp.Or(p.options.MinReturns, max(fewestReturns, min(int(p.pace(p.days, p.summary.Period)), longest/2)))
	if longest < needed {
		return p.tooShort("no asset has the %d returns that are needed (--min-returns): the most is %d", needed, longest)
	}
	p.assets = slices.DeleteFunc(p.assets, func(t *track) bool {
		steps := t.steps()
		if steps < needed {
			p.drop(t.name, "it has %s since %v, and %d are needed (--min-returns)", count(steps, "return"), p.days[t.first()], needed)
		}
		return steps < needed
	})
	if len(p.assets) > solver.AssetLimit {
		return fmt.Errorf("the history has %d assets; the limit is %d", len(p.assets), solver.AssetLimit)
	}
	return nil
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// compound gives the panel, for each series of returns in the window that begins at start, the
// growth of one unit of money as its prices. These need a day before the first return.
func (p *panel) compound(history *History, start int) {
	count := len(p.days)
	var steps []float64
	for i, d := range p.days[1:] {
		steps = append(steps, float64(d-p.days[i]))
	}
	step := max(median(steps), 1)
	before := p.days[0] - day(step)
	for period := periodOf(step); period.number(before) == period.number(p.days[0]); {
		before--
	}
	p.days = slices.Insert(p.days, 0, before)
	for _, series := range history.Series {
		returns := series.Returns[start : start+count]
		first, last := slices.IndexFunc(returns, isPrice), lastPrice(returns)
		if first < 0 {
			p.drop(series.Name, "it has no returns in the dates used")
			continue
		}
		prices, worth := slices.Repeat([]float64{math.NaN()}, count+1), 1.0
		prices[first] = worth
		for i, rate := range returns {
			if isPrice(rate) {
				worth *= 1 + rate
				prices[i+1] = worth
			}
		}
		p.assets = append(p.assets, &track{name: series.Name, prices: prices, price: 1, priceDay: p.days[last+1]})
	}
}

// noun is what the history holds.
func (p *panel) noun() string {
	if p.ofReturns {
		return "return"
	}
	return "price"
}

// firstDay is the date of the first figure in the history.
func (p *panel) firstDay() day {
	if p.ofReturns {
		return p.days[1]
	}
	return p.days[0]
}
