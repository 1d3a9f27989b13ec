package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

const summaryHeading = "Summary"

// summary has the figures of the whole portfolio, led by the one that the goal asks about.
func (s statement) summary(notes ...string) section {
	facts := slices.Concat(s.gain(), s.risk())
	switch s.goal {
	case solver.GoalSharpe:
		facts = slices.Insert(facts, 0, s.sharpe())
	case solver.GoalUtility:
		facts = slices.Insert(facts, 0, s.utility())
	case solver.GoalRisk:
		facts = slices.Concat(s.risk(), s.gain())
	}
	return section{Heading: summaryHeading, Facts: slices.Concat(facts, s.tracking(), s.band(), s.spending()), Notes: notes}
}

func (s statement) sharpe() fact {
	if rate := s.problem.CashRate; rate.Sign() != 0 {
		return fact{"Sharpe ratio", ratio(s.portfolio.Objective), "over a cash rate of " + percent(rate.Float64())}
	}
	return fact{"Sharpe ratio", ratio(s.portfolio.Objective), "with no interest on cash"}
}

func (s statement) utility() fact {
	gain := "return"
	if s.problem.NoReturns {
		gain = "-costs"
	}
	return fact{"Utility", utility(s.portfolio.Objective), fmt.Sprintf("%s / budget - %v * %s^2 / 2", gain, s.problem.RiskAversion, strings.ToLower(s.deviationName()))}
}

func (s statement) gain() []fact {
	p := s.portfolio
	if s.problem.NoReturns {
		return nil
	}
	gain := fact{"Return", s.money(p.Return), s.share(p.Return)}
	if p.Costs != 0 {
		gain.Remark += ", net of costs"
	}
	if s.problem.CashRate.Sign() != 0 {
		gain.Remark += ", with interest"
	}
	if target := s.problem.TargetReturn; target != nil {
		gain.Remark += "; the target is " + s.money(target.Float64())
	}
	return []fact{gain}
}

func (s statement) risk() []fact {
	p := s.portfolio
	risk, deviation := fact{"Risk", variance(p.Risk), ""}, fact{s.deviationName(), s.deviation(p.Risk), ""}
	switch s.measure {
	case solver.MeasureTracking:
		deviation.Remark = "from " + cmp.Or(Printable(s.index), "the target weights")
	case solver.MeasureWeights:
		deviation.Remark = "root sum of squared gaps to the targets"
	}
	if s.before != nil && s.hasTargets() {
		deviation.Remark += "; " + s.deviation(s.before.Risk) + " before"
	}
	if limit := s.problem.Risk; limit != nil && limit.Sign() > 0 {
		risk.Remark = percent(p.Risk/limit.Float64()) + " of the limit of " + variance(limit.Float64())
		deviation.Remark = "the limit is " + s.deviation(limit.Float64())
	}
	switch {
	case s.hasTargets() && finite(p.Variance):
		return []fact{deviation, {"Volatility", volatility(p.Variance), ""}}
	case s.hasTargets():
		return []fact{deviation}
	case s.goal == solver.GoalReturn:
		return []fact{risk, deviation}
	}
	return []fact{deviation, risk}
}

// tracking gives the tracking error, where there is one and it is not the risk itself.
func (s statement) tracking() []fact {
	if s.measure == solver.MeasureTracking || !s.hasTracking() {
		return nil
	}
	return []fact{{"Tracking error", volatility(s.portfolio.Tracking), "not minimised; --measure tracking does that"}}
}

// hasTracking reports whether there are both target weights and a covariance to measure against them with.
func (s statement) hasTracking() bool {
	return finite(s.portfolio.Tracking) && slices.ContainsFunc(s.problem.Assets, func(a solver.Asset) bool { return target(a) != 0 })
}

// band states the band that was used.
func (s statement) band() []fact {
	hasOwn := slices.ContainsFunc(s.problem.Assets, func(a solver.Asset) bool { return a.Terms.Band != nil })
	switch band := s.problem.Terms.Band; {
	case band != nil && hasOwn:
		return []fact{{"Band", percent(band.Float64()), "for the cash, and each asset with none of its own"}}
	case band != nil:
		return []fact{{"Band", percent(band.Float64()), "of the budget, either side of each target"}}
	case hasOwn:
		return []fact{{"Band", "its own", "for each asset that states one"}}
	}
	return nil
}

// spending says where the budget goes.
func (s statement) spending() []fact {
	p := s.portfolio
	var short, traded float64
	for _, position := range p.Positions {
		short, traded = short-min(position.Value, 0), traded+math.Abs(position.Trade)*s.price(position)
	}
	limited := func(label string, sum float64, limit *solver.Decimal) fact {
		if limit == nil {
			return fact{label, s.money(sum), s.share(sum)}
		}
		return fact{label, s.money(sum), s.share(sum) + "; the limit is " + percent(limit.Float64())}
	}
	facts := []fact{{"Invested", s.money(p.Invested), s.share(p.Invested) + " of " + s.money(s.budget)}}
	if short > 0 {
		facts[0].Remark += ", net"
		facts = append(facts, limited("Short", short, nil))
	}
	if short > 0 || s.problem.MaxGross != nil {
		facts = append(facts, limited("Gross", p.Invested+2*short, s.problem.MaxGross))
	}
	if s.problem.MaxTurnover != nil {
		facts = append(facts, limited("Turnover", traded, s.problem.MaxTurnover))
	}
	if p.Costs != 0 {
		facts = append(facts, limited("Costs", p.Costs, nil))
	}
	cash := limited("Cash left", p.Cash, nil)
	if most := s.problem.MaxCash; most != nil {
		cash.Remark += "; the limit is " + s.money(most.Float64())
	}
	return append(facts, cash)
}
