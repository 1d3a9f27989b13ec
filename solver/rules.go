package solver

import (
	"cmp"
	"fmt"
)

// A Unit is what a Rule's value measures.
type Unit string

// The units.
const (
	// UnitMoney is an amount in the currency of the prices.
	UnitMoney Unit = "money"
	// UnitShare is a part of the budget or of a value, so 0.05 is 5%.
	UnitShare Unit = "share"
	// UnitRisk is on the scale of a variance.
	UnitRisk Unit = "risk"
	// UnitCount is a whole number.
	UnitCount Unit = "count"
	// UnitSwitch is 1 for true and 0 for false.
	UnitSwitch Unit = "switch"
	// UnitNumber is a plain number.
	UnitNumber Unit = "number"
)

// A Rule is a limit or a cost that one number states. Problem files, flags, help, validation and
// the conflict report all go by the list of Rules.
type Rule struct {
	// Key names the rule in a problem file. Its flag has hyphens for the underscores.
	Key  string
	Unit Unit
	// Usage says what the rule does in one line, with the word for its value in backquotes.
	Usage string
	// PerAsset says that an asset may state the rule for itself, in its Terms.
	PerAsset bool

	field field
	// fault says what is wrong with a value, if anything. Shorts widen some ranges.
	fault func(value Decimal, shorts bool) string
	// plausible is where a value that was meant is expected to lie. See Doubt.
	plausible plausible
	// idle is the value at which the rule forbids nothing, or nil if it then has none. It is
	// not for a rule that permits: such a rule is never part of a conflict.
	idle    *Decimal
	permits bool
	// idleWithShorts, if not nil, takes the place of idle where some asset may be sold short.
	idleWithShorts *Decimal
	// whole marks a rule that only makes sense of whole positions, so that Relax drops it.
	whole bool
	// remedy, if not nil, finds the nearest value that leaves a portfolio.
	remedy remedyFinder
}

// Rules returns the list. A conflict leaves the earlier ones out where it has the choice.
func Rules() []Rule { return rules() }

var (
	nought       = new(MustDecimal("0"))
	unity        = new(MustDecimal("1"))
	mostNetShort = new(decimalOf(-mostLeverage))
)

func rules() []Rule {
	return []Rule{
		{Key: "fee", Unit: UnitMoney, Usage: "the fixed cost of each trade, in `MONEY`", PerAsset: true,
			field: number(func(_ *Problem, t *Terms) **Decimal { return &t.Fee }), fault: negative, idle: nought, whole: true,
			plausible: plausible{most: 0.25}},
		{Key: "fee_rate", Unit: UnitShare, Usage: "the cost of a trade as a `SHARE` of its value, such as 0.1%", PerAsset: true,
			field: number(func(_ *Problem, t *Terms) **Decimal { return &t.FeeRate }), fault: between(0, 1), idle: nought,
			plausible: plausible{most: 0.03}},
		{Key: "borrow_rate", Unit: UnitShare, Usage: "the cost of a short position as a `SHARE` of its value", PerAsset: true,
			field: number(func(_ *Problem, t *Terms) **Decimal { return &t.BorrowRate }), fault: between(0, 1), idle: nought,
			plausible: plausible{most: 0.3}},
		{Key: "cash_rate", Unit: UnitShare, Usage: "what the cash left earns, as a `SHARE` of it",
			field: cashRateField, fault: cashRateFault, permits: true,
			plausible: plausible{most: 0.25}},
		{Key: "max_short", Unit: UnitShare, Usage: "allow a short position of up to this `SHARE` of the budget in each asset", PerAsset: true,
			field: number(func(_ *Problem, t *Terms) **Decimal { return &t.MaxShort }), fault: between(0, mostLeverage), permits: true,
			plausible: plausible{most: 1}},
		{Key: "lot", Unit: UnitCount, Usage: "hold shares in multiples of `N`", PerAsset: true,
			field: lotField, fault: lotFault, idle: unity, whole: true},
		{Key: "keep_remainder", Unit: UnitSwitch, Usage: "never trade the fraction of a share, or the odd lot, that is held",
			field: keepRemainderField, fault: between(0, 1), idle: nought, whole: true},
		{Key: "min_trade", Unit: UnitMoney, Usage: "the least value of any trade, in `MONEY`", PerAsset: true,
			field: number(func(_ *Problem, t *Terms) **Decimal { return &t.MinTrade }), fault: negative, idle: nought, whole: true,
			plausible: plausible{most: 1}},
		{Key: "min_weight", Unit: UnitShare, Usage: "the least `SHARE` of the budget in any position, such as 2%", PerAsset: true,
			field: number(func(_ *Problem, t *Terms) **Decimal { return &t.MinWeight }), fault: weightFault, idle: nought, whole: true,
			plausible: plausible{most: 0.5}},
		{Key: "max_weight", Unit: UnitShare, Usage: "the greatest `SHARE` of the budget in any position", PerAsset: true,
			field: number(func(_ *Problem, t *Terms) **Decimal { return &t.MaxWeight }), fault: weightFault, idle: unity,
			plausible: plausible{most: 2}},
		{Key: "no_sell", Unit: UnitSwitch, Usage: "sell nothing that is held", PerAsset: true,
			field: toggle(func(t *Terms) **bool { return &t.NoSell }), fault: between(0, 1), idle: nought},
		{Key: "no_buy", Unit: UnitSwitch, Usage: "buy nothing", PerAsset: true,
			field: toggle(func(t *Terms) **bool { return &t.NoBuy }), fault: between(0, 1), idle: nought},
		{Key: "band", Unit: UnitShare, Usage: "keep each weight, and the cash, within this `SHARE` of the budget from its target", PerAsset: true,
			field: number(func(_ *Problem, t *Terms) **Decimal { return &t.Band }), fault: between(0, 1), remedy: bisectTo(1, shareSteps),
			plausible: plausible{most: 0.3}},
		{Key: "max_gross", Unit: UnitShare, Usage: "the greatest `SHARE` of the budget in long plus short positions",
			field: number(func(p *Problem, _ *Terms) **Decimal { return &p.MaxGross }), fault: between(0, mostLeverage), remedy: bisectTo(mostLeverage, shareSteps),
			plausible: plausible{most: 5}},
		{Key: "max_turnover", Unit: UnitShare, Usage: "the greatest `SHARE` of the budget to buy plus sell",
			field: number(func(p *Problem, _ *Terms) **Decimal { return &p.MaxTurnover }), fault: between(0, mostLeverage), remedy: bisectTo(mostLeverage, shareSteps),
			plausible: plausible{most: 2}},
		{Key: "max_trades", Unit: UnitCount, Usage: "trade at most `N` assets",
			field: count(func(p *Problem) **int { return &p.MaxTrades }), fault: negative, whole: true, remedy: bisectCount},
		{Key: "max_assets", Unit: UnitCount, Usage: "hold at most `N` assets",
			field: count(func(p *Problem) **int { return &p.MaxAssets }), fault: negative, whole: true, remedy: bisectCount},
		{Key: "min_invested", Unit: UnitShare, Usage: "the least `SHARE` of the budget to invest; 0 unless stated, so a net short portfolio needs a negative one",
			field: minInvestedField, fault: minInvestedFault, idle: nought, idleWithShorts: mostNetShort, remedy: bisectToIdle},
		{Key: "risk_aversion", Unit: UnitNumber, Usage: "seek the greatest utility: return / budget less this `NUMBER` times half the risk",
			field: number(func(p *Problem, _ *Terms) **Decimal { return &p.RiskAversion }), fault: negative, permits: true},
		{Key: "target_return", Unit: UnitMoney, Usage: "return at least this much `MONEY` net of costs, or with a percent sign that share of the budget; the goal is then the least risk",
			field: number(func(p *Problem, _ *Terms) **Decimal { return &p.TargetReturn }), remedy: optimiseFor(GoalReturn),
			plausible: plausible{least: 0.0005}},
		{Key: "risk", Unit: UnitRisk, Usage: "the greatest `VARIANCE` allowed, such as 0.0144",
			field: number(func(p *Problem, _ *Terms) **Decimal { return &p.Risk }), fault: riskFault, remedy: optimiseFor(GoalRisk)},
	}
}

// Get returns the value that a problem states, or nil. Asset is an index if the rule is
// PerAsset and the asset's own value is wanted, and otherwise −1.
func (r Rule) Get(p *Problem, asset int) *Decimal { return r.field.get(p, p.termsAt(asset)) }

// Set states the value that Get returns, or with nil leaves it unstated. The error is a *ValueError
// for a value that is not of the rule's Unit. Problem.Validate checks its range.
func (r Rule) Set(p *Problem, asset int, value *Decimal) error {
	var cause string
	switch {
	case asset >= 0 && !r.PerAsset:
		cause = "cannot be stated for one asset"
	case value == nil:
	case r.Unit == UnitSwitch && value.Sign() != 0 && *value != *unity:
		cause = fmt.Sprintf("is %v; it must be true or false", value)
	case r.Unit == UnitCount && (!value.Rat().IsInt() || !value.Rat().Num().IsInt64()):
		cause = fmt.Sprintf("is %v; it must be a whole number", value)
	case r.Key == "lot" && value.Sign() == 0:
		cause = lotFault(*value, false)
	}
	if cause != "" {
		return p.errorAt(asset, r.Key, cause)
	}
	r.field.set(p, p.termsAt(asset), value)
	return nil
}

func (p *Problem) termsAt(asset int) *Terms {
	if asset < 0 {
		return &p.Terms
	}
	return &p.Assets[asset].Terms
}

// idleIn returns the value at which a rule forbids nothing in a problem.
func (r Rule) idleIn(p *Problem) *Decimal {
	if r.idleWithShorts != nil && p.hasShorts() {
		return r.idleWithShorts
	}
	return r.idle
}

// binds reports whether a rule forbids anything in a problem.
func (r Rule) binds(p *Problem) bool {
	usual, idle := r.Get(p, -1), r.idleIn(p)
	stated := func(value *Decimal) bool { return !r.permits && value != nil && (idle == nil || *value != *idle) }
	for i := 0; r.PerAsset && i < len(p.Assets); i++ {
		if stated(cmp.Or(r.Get(p, i), usual)) {
			return true
		}
	}
	return !r.PerAsset && stated(usual)
}

// drop makes a rule idle in a problem, which must have Assets of its own.
func (r Rule) drop(p *Problem) {
	r.field.set(p, &p.Terms, r.idleIn(p))
	for i := 0; r.PerAsset && i < len(p.Assets); i++ {
		r.field.set(p, &p.Assets[i].Terms, nil)
	}
}
