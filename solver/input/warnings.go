package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/covariance"
)

const (
	// A return column looks like rates if its figures are mostly under 1 while the typical
	// price is at least dearPrice, so that as money the typical gain is under slightGain.
	dearPrice, slightGain = 5, 0.015
	// dailyDeviation is the most that a share typically moves in a day. Below it the figures are
	// for so short a period that slight gains are to be expected.
	dailyDeviation = 0.03
	// wildGain is the multiple of its price that no asset is expected to gain. The paper's example has over 3.
	wildGain = 4
	// wildVolatility is 200%. From there on, a percent sign has more likely been left out.
	wildVolatility = 2
	// faintVolatility is, over a year, less than that of anything but cash.
	faintVolatility = 0.005
	// betaVolatility is more than a typical asset has, and less than betas of about 1 give without a factor covariance.
	betaVolatility = 0.75
)

// checkPlausible warns of values that are allowed but probably not meant.
func (d *draft) checkPlausible() error {
	for _, check := range []func(){d.checkVariances, d.checkFactorModel, d.checkRatesAsMoney, d.checkGains, d.checkRules, d.checkIdle, d.checkAims} {
		check()
	}
	return d.checkSectorSpelling()
}

// quantile returns the value that the given share of the values do not exceed, or 0 if there are none.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}

// typicalVolatility is zero if the problem has no covariance. Of a factor model it asks only a few assets, from all through the list.
func (d *draft) typicalVolatility() float64 {
	const few = 25
	p := d.problem
	var variances []float64
	for i, row := range p.Covariance {
		variances = append(variances, row[i].Float64())
	}
	for i := 0; i < len(p.Exposures); i += 1 + len(p.Exposures)/few {
		variance := math.Pow(p.Assets[i].SpecificVolatility.Float64(), 2)
		for j, exposure := range p.Exposures[i] {
			if p.FactorCovariance == nil {
				variance += math.Pow(exposure.Float64(), 2)
				continue
			}
			for k, other := range p.Exposures[i] {
				variance += exposure.Float64() * p.FactorCovariance[j][k].Float64() * other.Float64()
			}
		}
		variances = append(variances, variance)
	}
	return math.Sqrt(max(quantile(variances, 0.5), 0))
}

// warnOfPercentages warns of each asset's volatility of some kind that is more likely a percentage, and reports whether there is one.
func (d *draft) warnOfPercentages(key string, volatility func(*assets.Entry) *solver.Decimal) bool {
	before := len(d.Warnings)
	d.WarnOf(d.Entries, key, "the "+key+" of %s is 200% or more; if it is a percentage, write the percent sign.", func(e *assets.Entry) string {
		size := cmp.Or(volatility(e), &solver.Decimal{}).Float64()
		return assets.When(size >= wildVolatility, "#", size)
	})
	return len(d.Warnings) > before
}

func (d *draft) checkVariances() {
	isOnes := d.risk.key == "covariance" && len(d.Entries) > 1
	for i, row := range d.problem.Covariance {
		isOnes = isOnes && agree.Within(row[i].Float64(), 1, covariance.UnitTolerance)
	}
	switch stated := slices.IndexFunc(d.Entries, func(e *assets.Entry) bool { return e.Volatility != nil }); {
	case d.risk.key == "correlation":
		d.warnOfPercentages(assets.VolatilityKey, func(e *assets.Entry) *solver.Decimal { return e.Volatility })
	case stated >= 0:
		d.Warn("%s: ignoring the volatility of each asset, which counts only with a correlation.", d.Entries[stated].Place(assets.VolatilityKey))
	}
	switch {
	case isOnes:
		d.Warn("%s: every variance is 1, so this looks like a correlation matrix; give it with --correlation, and a volatility for each asset.", d.matrix.Place(0, 0))
	case d.risk.key != "past_returns" || d.Estimation.NoAnnualise:
	case !d.risk.percent && d.typicalVolatility() >= wildVolatility/2:
		d.Warn("%s: the volatility is typically %.3g%% a year; if the returns are percentages, give --percent.", d.risk.paths[0], 100*d.typicalVolatility())
	case d.risk.percent && d.typicalVolatility() < faintVolatility:
		d.Warn("%s: the volatility is typically %.2g%% a year; if the returns are not percentages, leave out --percent.", d.risk.paths[0], 100*d.typicalVolatility())
	}
}

// checkFactorModel points out specific volatilities that are missing, and figures that look like percentages or plain betas.
func (d *draft) checkFactorModel() {
	if d.problem.Exposures == nil {
		return
	}
	specific := func(e *assets.Entry) *solver.Decimal { return cmp.Or(e.Specific, d.values.number(assets.SpecificKey)) }
	if slices.ContainsFunc(d.Entries, func(e *assets.Entry) bool { return specific(e) != nil }) {
		d.WarnOf(d.Entries, assets.SpecificKey, "there is no specific_volatility for %s; write 0 if that is meant.", func(e *assets.Entry) string {
			return assets.When(specific(e) == nil, "taken as 0")
		})
	} else {
		d.Note("No asset has a specific_volatility, so all the risk comes from the factors.")
	}
	if typical := d.typicalVolatility(); !d.warnOfPercentages(assets.SpecificKey, specific) && typical >= betaVolatility {
		advice := "the figures must be fractions, not percentages"
		if d.problem.FactorCovariance == nil {
			advice = "if the exposures are betas, they need --factor-covariance"
		}
		d.Warn("%s: the factor model gives a typical asset a volatility of %.0f%%; %s.", d.valuePlace(exposuresKey), 100*typical, advice)
	}
}

// statedGain returns the return that a list states as money, or 0 if there is none to use.
func (d *draft) statedGain(e *assets.Entry) float64 {
	if e.Return == nil || d.problem.NoReturns {
		return 0
	}
	return e.Return.Float64()
}

func (d *draft) checkRatesAsMoney() {
	var amounts, gains, prices []float64
	for _, e := range d.Entries {
		if amount, price := math.Abs(d.statedGain(e)), e.Price.Float64(); amount != 0 {
			amounts, gains, prices = append(amounts, amount), append(gains, amount/price), append(prices, price)
		}
	}
	if quantile(amounts, 0.9) >= 1 || quantile(prices, 0.5) < dearPrice || quantile(gains, 0.5) >= slightGain {
		return
	}
	if deviation := d.typicalVolatility(); deviation >= dailyDeviation || quantile(amounts, 0.5) <= deviation {
		d.WarnOf(d.Entries, "return", "return looks like a rate, but it is money per share, for %s; if it is a rate, call it return_rate.", func(e *assets.Entry) string {
			return assets.When(d.statedGain(e) != 0, "# on a price of #", d.statedGain(e), e.Price.Float64())
		})
	}
}

// checkGains warns of a gain of many times the price, and of a loss of more than all of it.
func (d *draft) checkGains() {
	d.WarnOf(d.Entries, "return", "the return of %s is out of all proportion; it must be the gain expected of one share, not a past gain or that of the whole holding.",
		func(e *assets.Entry) string {
			rate := d.statedGain(e) / e.Price.Float64()
			return assets.When(rate > wildGain || rate < -1 || rate > 1 && d.estimation != nil && e.Held.Sign() > 0, "# on a price of #", d.statedGain(e), e.Price.Float64())
		})
	d.WarnOf(d.Entries, "return_rate", "the return_rate of %s is more than the whole price; if it is a percentage, write the percent sign.", func(e *assets.Entry) string {
		rate := cmp.Or(e.Rate, &solver.Decimal{}).Float64()
		return assets.When(math.Abs(rate) > 1 && !d.problem.NoReturns, "#, which is #%", rate, 100*rate)
	})
	d.WarnOf(d.Entries, "name", "the estimated return of %s is many times the price; the history may be too short, or have a bad figure.", func(e *assets.Entry) string {
		rate := e.Estimate.Float64() / e.Price.Float64()
		return assets.When(!e.HasReturn() && rate > wildGain, "#%", math.Round(100*rate))
	})
}

// checkRules warns of each rule's values that are outside its plausible range: that of the top level, and the first of an asset.
func (d *draft) checkRules() {
	for _, rule := range solver.Rules() {
		if value := d.values.number(rule.Key); value != nil && !d.values.isPercent[rule.Key] {
			if doubt := rule.Doubt(*value, d.problem.Budget); doubt != "" {
				d.Warn("%s: %s.", d.valuePlace(rule.Key), doubt)
			}
		}
		for i, e := range d.Entries {
			if !rule.PerAsset || rule.Get(d.problem, i) == nil || slices.Contains(e.Percentages, rule.Key) {
				continue
			}
			if doubt := rule.Doubt(*rule.Get(d.problem, i), d.problem.Budget); doubt != "" {
				d.Warn("%s: for %.50q, %s.", e.Place(rule.Key), e.Name, doubt)
				break
			}
		}
	}
}

// checkIdle warns of what is stated but has no effect, or not the one that its name suggests.
func (d *draft) checkIdle() {
	p := d.problem
	shorts := slices.ContainsFunc(d.Entries, func(e *assets.Entry) bool { return e.MayShort(p.Terms.MaxShort) })
	holds, hasBand := d.IsAnyHeld(), slices.ContainsFunc(d.Entries, func(e *assets.Entry) bool { return e.Terms.Band != nil })
	idle := func(condition bool, key, why string) {
		if value := d.values.numbers[key]; condition && value.Sign() != 0 {
			d.Warn("%s: %s has no effect, since %s.", d.valuePlace(key), key, why)
		}
	}
	idle(!shorts, "borrow_rate", "no max_short allows a short position")
	idle(!shorts && p.MaxGross != nil && p.MaxGross.Float64() >= 1, "max_gross", "no max_short allows a short position")
	idle(!shorts && !holds, "no_sell", "nothing is held")
	idle(!holds, "keep_remainder", "nothing is held")
	d.WarnOf(d.Entries, "borrow_rate", "the borrow_rate of %s has no effect, since no max_short allows a short position.", func(e *assets.Entry) string {
		own := cmp.Or(e.Terms.BorrowRate, &solver.Decimal{})
		return assets.When(own.Sign() != 0 && !e.MayShort(p.Terms.MaxShort), "#", own.Float64())
	})
	if p.Measure == solver.MeasureWeights && d.values.has("volatility") {
		d.Warn("%s: under the measure weights, volatility limits the distance from the target weights, and not how much the portfolio moves.", d.valuePlace("volatility"))
	}
	if at := slices.IndexFunc(d.Entries, (*assets.Entry).HasTarget); at >= 0 && !d.needsTargets() && d.Index == "" && !hasBand && d.Need != NeedMarket {
		d.Warn("%s: the target weights have no effect under the measure variance; to aim at them, give --measure weights or --measure tracking.",
			d.Entries[at].Place(assets.TargetKey))
	}
}

// checkAims points out targets that no rule lets an asset reach.
func (d *draft) checkAims() {
	if !d.needsTargets() {
		return
	}
	d.WarnOf(d.Entries, assets.TargetKey, "the target of %s is a short position, which needs --max-short.", func(e *assets.Entry) string {
		return assets.When(e.Weight() < 0 && !e.MayShort(d.problem.Terms.MaxShort), "#%", 100*e.Weight())
	})
}

// checkSectorSpelling finds two spellings of one sector, which would split it under a rule.
func (d *draft) checkSectorSpelling() error {
	spellings := map[string]string{}
	for _, e := range d.Entries {
		if first, seen := spellings[agree.Stem(e.Sector)]; seen && first != e.Sector {
			message := fmt.Sprintf("%s: the sector of %q is %q, but another asset's is %q; spell them alike, or tell them apart by more than that",
				e.Place("sector"), e.Name, e.Sector, first)
			if len(d.problem.Sectors) > 0 || d.problem.MinSectors.Count > 0 {
				return errors.New(message)
			}
			d.Warn("%s.", message)
			break
		}
		spellings[agree.Stem(e.Sector)] = e.Sector
	}
	return nil
}
