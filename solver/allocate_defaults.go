package solver

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// feesInLeastTrade makes a fixed fee 5% of the least trade.
const feesInLeastTrade = 20

// A DefaultKind is something that Allocate takes for granted. An asset has no target if its
// TargetWeight is nil or zero. To sell a short position is to cover it.
type DefaultKind string

// The defaults. Each asset with no target comes under just one of the first five.
const (
	// NeverBought is for an asset with no target that is not held.
	NeverBought DefaultKind = "never_bought"
	// SoldInFull is for a holding with no target. Any fraction of a share goes with it.
	SoldInFull DefaultKind = "sold_in_full"
	// MayBeSold takes its place where MaxTrades, MaxTurnover, MaxCash or a Band bears on the sale. The holding
	// may then be kept, cut by whole lots, or sold in full.
	MayBeSold DefaultKind = "may_be_sold"
	// LeftBelowFee is for a holding with no target that is worth less than the fee for selling it.
	LeftBelowFee DefaultKind = "left_below_fee"
	// LeftByRule is for a holding with no target whose sale NoSell or MinTrade forbids.
	LeftByRule DefaultKind = "left_by_rule"
	// FeeLimit is for an asset with a Fee and no MinTrade. No order pays over 5% of its value in that
	// fee, unless it sells in full a holding with no target.
	FeeLimit DefaultKind = "fee_limit"
	// FewestOrders comes with any Band. The orders are the fewest that obey every rule, and the best of those.
	FewestOrders DefaultKind = "fewest_orders"
)

var defaultKinds = []DefaultKind{SoldInFull, MayBeSold, LeftBelowFee, LeftByRule, NeverBought, FeeLimit, FewestOrders}

// Describe returns a sentence about the default, for a report. The names of its assets may follow.
func (k DefaultKind) Describe() string {
	return map[DefaultKind]string{
		NeverBought:  "An asset with no target is never bought.",
		SoldInFull:   "A holding with no target is sold in full.",
		MayBeSold:    "A holding with no target may be sold, in part or in full, but need not be, since a band, a withdrawal or a limit on trading bears on the sale.",
		LeftBelowFee: "A holding with no target is left if it is worth less than the fee for selling it.",
		LeftByRule:   "A holding with no target is left if a stated rule forbids its sale.",
		FeeLimit:     "No order pays over 5% of its value in the fixed fee, except to close a holding with no target; state min_trade to change that.",
		FewestOrders: "The orders are the fewest that bring every weight within its band, and among those the nearest.",
	}[k]
}

// A Default is one that applied to a problem.
type Default struct {
	Kind DefaultKind
	// Assets names those that it applied to, in the problem's order. It is empty for FewestOrders.
	Assets []string
}

// AllocationProblem returns a copy of a problem that states the defaults of Allocate as ordinary rules,
// for Relax or ExportLP, and lists those that applied. FewestOrders is listed, but it is a goal and not
// a rule: set MaxTrades to the number of orders to state it. The error is a *ValueError.
func AllocationProblem(stated *Problem) (*Problem, []Default, error) {
	if err := stated.Validate(); err != nil {
		return nil, nil, err
	}
	p := *stated
	if p.Measure != MeasureWeights {
		return &p, nil, nil
	}
	p.Assets = slices.Clone(p.Assets)
	applied := map[DefaultKind][]string{}
	// A cap that every asset could trade under bears on nothing.
	optional := p.hasBand() || p.MaxCash != nil || p.MaxTurnover != nil || p.MaxTrades != nil && *p.MaxTrades < len(p.Assets)
	for i := range p.Assets {
		asset := &p.Assets[i]
		if p.lacksTarget(asset) {
			kind := p.fateOf(asset, optional)
			asset.Exit, applied[kind] = exits[kind], append(applied[kind], asset.Name)
		}
		if least := p.impliedMinTrade(asset); least != nil {
			asset.Terms.MinTrade, applied[FeeLimit] = least, append(applied[FeeLimit], asset.Name)
		}
	}
	var defaults []Default
	for _, kind := range defaultKinds {
		if applied[kind] != nil || kind == FewestOrders && p.seeksFewestOrders() {
			defaults = append(defaults, Default{kind, applied[kind]})
		}
	}
	for i := range p.Assets {
		if err := p.validateExit(i); err != nil {
			return nil, nil, err
		}
	}
	return &p, defaults, nil
}

var exits = map[DefaultKind]Exit{
	NeverBought: ExitRequired, SoldInFull: ExitRequired, MayBeSold: ExitAllowed, LeftBelowFee: ExitBarred, LeftByRule: ExitBarred,
}

// lacksTarget reports whether an asset comes under the defaults for one with no target.
func (p *Problem) lacksTarget(a *Asset) bool {
	return p.Measure == MeasureWeights && a.Exit == "" && cmp.Or(a.TargetWeight, nought).Sign() == 0
}

// worth returns the value of what is held, long or short.
func (a *Asset) worth() *big.Rat { return product(a.Price.Rat(), new(big.Rat).Abs(a.Held.Rat())) }

func (p *Problem) seeksFewestOrders() bool { return p.Measure == MeasureWeights && p.hasBand() }

// fateOf returns the default for an asset with no target. Optional says that a rule bears on its sale.
func (p *Problem) fateOf(asset *Asset, optional bool) DefaultKind {
	if asset.Held.Sign() == 0 {
		return NeverBought
	}
	terms, worth := p.termsOf(asset), asset.worth()
	forbidden := terms.NoSell
	if asset.Held.Sign() < 0 {
		forbidden = terms.NoBuy
	}
	switch {
	case isOn(forbidden) || worth.Cmp(cmp.Or(terms.MinTrade, nought).Rat()) < 0:
		return LeftByRule
	case worth.Cmp(terms.feeOn(worth)) < 0 && p.mayStay(asset):
		return LeftBelowFee
	case optional:
		return MayBeSold
	}
	return SoldInFull
}

// mayStay reports whether a holding obeys the asset's own rules as it is.
func (p *Problem) mayStay(asset *Asset) bool {
	alone := compiled{
		Problem: Problem{Assets: []Asset{*asset}, Budget: p.Budget, Terms: p.Terms, KeepRemainder: p.KeepRemainder},
		form:    model.NewDistance(1),
	}
	spec := alone.spec()
	return !slices.ContainsFunc(spec.Check([]*big.Rat{asset.Held.Rat()}).Violations, func(v model.Violation) bool { return v.Subject == asset.Name })
}

// impliedMinTrade returns the least trade that FeeLimit allows an asset, or nil if it does not apply.
func (p *Problem) impliedMinTrade(asset *Asset) *Decimal {
	terms := p.termsOf(asset)
	if !positive(terms.Fee) || terms.MinTrade != nil || asset.Exit == ExitRequired || asset.Exit == ExitBarred {
		return nil
	}
	least := product(terms.Fee.Rat(), big.NewRat(feesInLeastTrade, 1))
	if asset.Exit == ExitAllowed && asset.worth().Cmp(least) < 0 {
		least = asset.worth()
	}
	return new(decimalAtMost(least))
}
