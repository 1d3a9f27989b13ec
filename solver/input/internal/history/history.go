// Package history reads histories of prices or returns in the layouts that downloads and brokers give them.
package history

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

const (
	// priceLimit bounds both the prices read and the assets times the dates.
	// It holds twenty years of daily prices for 5,000 assets.
	priceLimit = 26_000_000
	// seriesLimit leaves room above the solver's limit for assets that will be dropped.
	seriesLimit  = 20_000
	columnLimit  = 10 * seriesLimit
	secondsInDay = 24 * 60 * 60
)

// Options say what the tables hold, and which part is wanted.
type Options struct {
	// Returns is set for a history of returns, and Percent if its plain numbers are percentages.
	Returns, Percent bool
	// From and To are the first and last day whose figures are read, or zero.
	From, To time.Time
	// These are the columns that flags name.
	Date, Name, Price *table.Choice
}

// Noun is "price" or "return".
func (o *Options) Noun() string {
	if o.Returns {
		return "return"
	}
	return "price"
}

// covers reports whether a time, which is as if in UTC, is on a day that is wanted.
func (o *Options) covers(when time.Time) bool {
	start := func(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC) }
	return (o.From.IsZero() || !when.Before(start(o.From))) && (o.To.IsZero() || !start(when).After(start(o.To)))
}

// A Collector gathers the figures of any number of tables into one history.
type Collector struct {
	Options
	// Series are in the order of those of the History.
	Series []*Series
	// Dropped lists the rows and columns that were left out.
	Dropped []estimate.Drop
	// Warnings are whole sentences.
	Warnings []string

	readings []reading
	byName   map[string]*Series
	count    int
}

// A Series is what the tables say of one asset.
type Series struct {
	Name string
	// Close is its last price and Date the day of that, or both are zero.
	Close float64
	Date  time.Time
	// Aliases are its other names, and Currencies all that its prices are in.
	Aliases, Currencies []string
	// IsIndex is set if its only prices are the levels of a total return index.
	IsIndex bool

	quotes []quote
}

// Currency returns that of the prices, or "" if none is stated.
func (s *Series) Currency() string { return cmp.Or(s.Currencies...) }

// A quote is what one row says about one asset. A price that it lacks is NaN, and a return counts as plain.
type quote struct {
	// second is the Unix time of the date as it was written.
	second          int64
	adjusted, plain float64
	origin, line    int32
}

func (q quote) isEmpty() bool { return math.IsNaN(q.adjusted) && math.IsNaN(q.plain) }

func (q quote) day() int64 { return int64(math.Floor(float64(q.second) / secondsInDay)) }

func (c *Collector) seriesNamed(name string) (*Series, error) {
	if s, ok := c.byName[name]; ok {
		return s, nil
	}
	if len(c.Series) == seriesLimit {
		return nil, fmt.Errorf("%v: the history has more tickers than the limit of %d", c.readings[len(c.readings)-1].origin, seriesLimit)
	}
	if c.byName == nil {
		c.byName = map[string]*Series{}
	}
	s := &Series{Name: name}
	c.Series, c.byName[name] = append(c.Series, s), s
	return s, nil
}

func (c *Collector) drop(what, why string) {
	c.Dropped = append(c.Dropped, estimate.Drop{What: what, Why: why})
}

// History puts all the prices on one calendar, and leaves the collector without them.
func (c *Collector) History(ctx context.Context) (*estimate.History, error) {
	positions := map[int64]int{}
	var repeats, earlier int
	for _, s := range c.Series {
		r, e, err := c.oneADay(s)
		err = cmp.Or(err, ctx.Err())
		if err != nil {
			return nil, err
		}
		repeats, earlier = repeats+r, earlier+e
		for _, q := range s.quotes {
			positions[q.day()] = 0
		}
	}
	if repeats > 0 {
		c.drop(cell.Count(repeats, c.Noun()), "the same "+c.Noun()+" is given twice for a date")
	}
	if earlier > 0 {
		c.drop(cell.Count(earlier, "price"), "only the last price of each day is used")
	}
	if len(positions) > priceLimit/max(len(c.Series), 1) {
		return nil, fmt.Errorf("the history has %d tickers on %d dates; the limit is %d prices", len(c.Series), len(positions), priceLimit)
	}
	history := &estimate.History{}
	for i, day := range slices.Sorted(maps.Keys(positions)) {
		positions[day] = i
		history.Dates = append(history.Dates, time.Unix(day*secondsInDay, 0).UTC())
	}
	for _, s := range c.Series {
		aligned := s.align(positions)
		if c.Returns {
			aligned.Returns, aligned.Close = aligned.Close, nil
			if aligned.Returns == nil {
				aligned.Returns = slices.Repeat([]float64{math.NaN()}, len(positions))
			}
		}
		s.Close, s.Date = lastClose(aligned, history.Dates)
		history.Series = append(history.Series, aligned)
		s.quotes = nil
	}
	return history, cmp.Or(ctx.Err(), c.checkSpelling())
}

// lastClose returns the last price of a series and its date, or zero if it has none.
func lastClose(series estimate.Series, dates []time.Time) (float64, time.Time) {
	for _, prices := range [][]float64{series.Close, series.Adjusted} {
		for at, price := range slices.Backward(prices) {
			if !math.IsNaN(price) {
				return price, dates[at]
			}
		}
	}
	return 0, time.Time{}
}

// oneADay sorts the quotes of a series and keeps the last of each day. It counts those left out.
func (c *Collector) oneADay(s *Series) (repeats, earlier int, err error) {
	if n := len(s.quotes); n > 0 && s.quotes[0].second > s.quotes[n-1].second {
		slices.Reverse(s.quotes)
	}
	slices.SortStableFunc(s.quotes, func(a, b quote) int { return cmp.Compare(a.second, b.second) })
	kept := s.quotes[:0]
	for _, q := range s.quotes {
		if len(kept) == 0 || kept[len(kept)-1].day() != q.day() {
			kept = append(kept, q)
			continue
		}
		last := &kept[len(kept)-1]
		switch {
		case last.isEmpty() || q.isEmpty():
		case last.second < q.second && !c.Returns:
			earlier++
		case differ(last.plain, q.plain):
			return 0, 0, c.conflict(s, *last, q, last.plain, q.plain)
		case differ(last.adjusted, q.adjusted):
			return 0, 0, c.conflict(s, *last, q, last.adjusted, q.adjusted)
		case math.IsNaN(last.plain) == math.IsNaN(q.plain):
			repeats++
		}
		q.adjusted, q.plain = either(q.adjusted, last.adjusted), either(q.plain, last.plain)
		*last = q
	}
	s.quotes = kept
	return repeats, earlier, nil
}

// differ reports whether both are prices, and unequal.
func differ(a, b float64) bool { return a < b || a > b }

func either(price, otherwise float64) float64 {
	if math.IsNaN(price) {
		return otherwise
	}
	return price
}

func (c *Collector) conflict(s *Series, first, second quote, a, b float64) error {
	hint := ""
	if first.origin == second.origin {
		hint = "; if the rows are of different assets, name the column that tells them apart with --name-column"
	}
	return fmt.Errorf("%s: %.50q has two %ss for %s: %v here, and %v at %s%s", c.readings[second.origin].origin.At(int(second.line), none), s.Name,
		c.Noun(), time.Unix(second.second, 0).UTC().Format(time.DateOnly), b, a, c.readings[first.origin].origin.At(int(first.line), none), hint)
}

func (s *Series) align(positions map[int64]int) estimate.Series {
	aligned := estimate.Series{Name: s.Name}
	set := func(prices *[]float64, at int, price float64) {
		if math.IsNaN(price) {
			return
		}
		if *prices == nil {
			*prices = slices.Repeat([]float64{math.NaN()}, len(positions))
		}
		(*prices)[at] = price
	}
	for _, q := range s.quotes {
		at := positions[q.day()]
		set(&aligned.Adjusted, at, q.adjusted)
		set(&aligned.Close, at, q.plain)
	}
	return aligned
}

// checkSpelling refuses two spellings of one ticker, which would split its history.
func (c *Collector) checkSpelling() error {
	spellings := map[string]string{}
	for _, s := range c.Series {
		folded := agree.Stem(s.Name)
		if first, seen := spellings[folded]; seen {
			return fmt.Errorf("the history has the tickers %.50q and %.50q; spell them alike, or tell them apart by more than that", first, s.Name)
		}
		spellings[folded] = s.Name
	}
	return nil
}
