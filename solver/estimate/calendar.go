package estimate

import (
	"fmt"
	"math"
	"slices"
	"time"
)

const (
	secondsInDay = 24 * 60 * 60
	daysInYear   = 365.25
	tradingDays  = 252
	// longWeekend is the longest typical step, in days, that still counts as daily.
	longWeekend = 3
	// stepTolerance is how far, relatively, the typical step may be from a period's length.
	stepTolerance = 0.25
	// paceTolerance is how far, relatively, the dates in a year may be from a period's usual
	// number. Holidays alone stay well within it.
	paceTolerance = 0.1
	// paceSample is the fewest steps from which the dates in a year can be counted.
	paceSample = 40
)

// A day counts from 1 January 1970.
type day int

func dayOf(t time.Time) day {
	year, month, date := t.Date()
	return day(time.Date(year, month, date, 0, 0, 0, 0, time.UTC).Unix() / secondsInDay)
}

func (d day) time() time.Time { return time.Unix(int64(d)*secondsInDay, 0).UTC() }

func (d day) String() string { return d.time().Format(time.DateOnly) }

// days returns the mean length of a period, or 0 if it is not one.
func (p Period) days() float64 {
	return map[Period]float64{Daily: 1, Weekly: 7, Monthly: daysInYear / 12, Quarterly: daysInYear / 4, Yearly: daysInYear}[p]
}

// number returns a number that two days share if they are in the same period. Weeks start on Monday.
func (p Period) number(d day) int {
	year, month, _ := d.time().Date()
	switch p {
	case Weekly:
		isoYear, week := d.time().ISOWeek()
		return isoYear*100 + week
	case Monthly:
		return year*100 + int(month)
	case Quarterly:
		return year*100 + int(month-1)/3
	case Yearly:
		return year
	}
	return int(d)
}

// periodOf returns the period that fits a typical step in days, or "" if none does.
func periodOf(step float64) Period {
	if step <= longWeekend {
		return Daily
	}
	for _, period := range []Period{Weekly, Monthly, Quarterly, Yearly} {
		if math.Abs(step/period.days()-1) <= stepTolerance {
			return period
		}
	}
	return ""
}

// typicalStep returns the median over the assets of the median days between an asset's prices.
func (p *panel) typicalStep() float64 {
	var steps, typical []float64
	for _, t := range p.assets {
		steps = steps[:0]
		t.eachStep(func(from, to int) { steps = append(steps, float64(p.days[to]-p.days[from])) })
		if len(steps) > 0 {
			typical = append(typical, median(steps))
		}
	}
	return median(typical)
}

// median sorts values and returns the middle one, the greater if there are two, or 0 if there are none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// setPeriod settles the period, and keeps one price for each if asked to or if calendars differ.
func (p *panel) setPeriod(step float64) error {
	own, asked := periodOf(step), p.options.Resample
	p.summary.Period = own
	switch {
	case asked != "" && asked != own && asked.days() < step:
		return fmt.Errorf("--resample %s is finer than the history, whose prices are typically %g days apart", asked, step)
	case asked != "":
		p.summary.Period = asked
	case own == "" || !slices.ContainsFunc(p.assets, func(t *track) bool { return t.gaps() > 0 }):
		return nil
	}
	before := len(p.days)
	p.keepLastOfEach(p.summary.Period)
	p.resampled = len(p.days) < before
	return nil
}

func (p *panel) keepLastOfEach(period Period) {
	p.merge(func(i int) bool { return i+1 == len(p.days) || period.number(p.days[i]) != period.number(p.days[i+1]) })
}

// merge keeps the dates that pass a test, each with every asset's latest price since the one kept before.
func (p *panel) merge(keep func(i int) bool) {
	var kept []int
	for i := range p.days {
		if keep(i) {
			kept = append(kept, i)
		}
	}
	if len(kept) == len(p.days) {
		return
	}
	for _, t := range p.assets {
		merged, from := make([]float64, len(kept)), 0
		for k, i := range kept {
			merged[k] = math.NaN()
			if last := lastPrice(t.prices[from : i+1]); last >= 0 {
				merged[k] = t.prices[from+last]
			}
			from = i + 1
		}
		t.prices = merged
	}
	for k, i := range kept {
		p.days[k] = p.days[i]
	}
	p.days = p.days[:len(kept)]
}

// pace returns the number of steps in a year: the usual one for the period, unless the dates tell otherwise.
func (p *panel) pace(days []day, period Period) float64 {
	steps := float64(len(days) - 1)
	counted := steps * daysInYear / float64(days[len(days)-1]-days[0])
	usual := math.Round(daysInYear / period.days())
	if period == Daily && !tradesAllWeek(days) {
		usual = tradingDays
	}
	// The price after a gap makes up for it, but the return after a gap is still that of one period.
	isRegular := steps < paceSample || math.Abs(counted/usual-1) <= paceTolerance || p.ofReturns && period != Daily
	if period != "" && isRegular {
		return usual
	}
	const resolution = 1000
	return math.Round(counted*resolution) / resolution
}

// tradesAllWeek reports whether Saturdays and Sundays are both about as common as other days.
func tradesAllWeek(days []day) bool {
	var weekdays [7]int
	for _, d := range days {
		weekdays[d.time().Weekday()]++
	}
	return 2*slices.Min(weekdays[:]) >= slices.Max(weekdays[:])
}
