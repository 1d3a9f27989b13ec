package solver

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// AssetLimit is the largest number of assets that a Problem may have.
const AssetLimit = 5000

// A Goal is what a Problem optimises.
type Goal string

// The goals. The zero Goal means GoalUtility if there is a risk aversion, GoalRisk if there is a
// target return, and GoalReturn if there is neither.
const (
	// GoalReturn asks for the greatest net return within the risk limit.
	GoalReturn Goal = "return"
	// GoalRisk asks for the least risk.
	GoalRisk Goal = "risk"
	// GoalSharpe asks for the greatest (net return / budget − cash rate) / √risk.
	GoalSharpe Goal = "sharpe"
	// GoalUtility asks for the greatest net return / budget − risk aversion · risk / 2.
	GoalUtility Goal = "utility"
)

// A Measure defines the risk of the weights w = price·x / budget, given the covariance C
// and the target weights t.
type Measure string

// The measures. The zero Measure means MeasureVariance.
const (
	// MeasureVariance is wᵀCw.
	MeasureVariance Measure = "variance"
	// MeasureTracking is (w − t)ᵀC(w − t).
	MeasureTracking Measure = "tracking"
	// MeasureWeights is Σ(wᵢ − tᵢ)² + (Σw − Σt)², so that cash counts as one more asset.
	MeasureWeights Measure = "weights"
)

// A Problem asks, unless it states another Goal or Measure, for whole numbers of shares x that
//
//	maximise    Σ return·x − costs
//	subject to  Σ price·x + costs ≤ budget
//	            Σᵢⱼ (priceᵢ·xᵢ) covarianceᵢⱼ (priceⱼ·xⱼ) ≤ risk·budget²
//
// and obey every trading rule. With a TargetReturn it asks instead for the least
// variance whose net return reaches the target. No function here changes a Problem, but for
// its own methods SetCash and Withdraw.
type Problem struct {
	Assets []Asset
	// Covariance is that of the rates of return, in the order of Assets. It must be
	// symmetric and positive semidefinite, but for rounding. It may be singular, and under
	// MeasureWeights it may be nil.
	Covariance [][]Decimal
	// A factor model may stand in its place: the covariance is then X·F·Xᵀ + S², exactly. Exposures is X,
	// with a row for each asset and a column for each factor. FactorCovariance is F, or nil for the
	// identity, and S is the diagonal of the assets' SpecificVolatility. Factors may name the columns.
	// There may be up to 2,000 factors, and F must be what a Covariance must.
	Exposures, FactorCovariance [][]Decimal
	Factors                     []string
	// NoReturns says that the assets' returns are not known. It goes with GoalRisk, or with GoalUtility,
	// whose net return is then minus the costs.
	NoReturns bool
	// Budget is total wealth, the shares held now included. SetCash derives it from the cash.
	Budget Decimal

	Goal    Goal
	Measure Measure
	// Risk limits the risk in its Measure: a volatility of 12% is a risk of 0.0144.
	// GoalReturn requires it.
	Risk *Decimal
	// TargetReturn is the least net return, in money.
	TargetReturn *Decimal
	// RiskAversion is what GoalUtility takes off for each unit of half the risk. It may be zero.
	// That goal requires it, and no other allows it.
	RiskAversion *Decimal
	// CashRate is the rate of return of the cash that is left.
	CashRate Decimal

	// Terms apply to each asset that does not state its own.
	Terms Terms
	// KeepRemainder leaves each asset's remainder, Held modulo its lot, untraded. The remainder
	// is part of x, but alone it is no position for MaxAssets or MinWeight.
	KeepRemainder bool
	// MaxAssets limits the number of positions, long or short, and MaxTrades the number of assets traded.
	MaxAssets, MaxTrades *int
	// MaxTurnover limits purchases plus sales, and MaxGross the long plus the short positions,
	// each as a share of the budget.
	MaxTurnover, MaxGross *Decimal
	// MinInvested is the least share of the budget to hold in assets, net of shorts. Zero leaves
	// it unstated, unless MinInvestedSet is true; see ImpliedMinInvested. A portfolio may be
	// net short only if it is negative.
	MinInvested    Decimal
	MinInvestedSet bool
	// MaxCash is the most cash that may be left, after the costs. Withdraw sets it, so a Violation or a
	// Conflict calls it "withdraw". A problem file has no key for it.
	MaxCash *Decimal
	// Sectors limits the value held in each named sector.
	Sectors map[string]SectorLimit
	// MinSectors asks for a spread over several sectors.
	MinSectors SectorSpread
	// Groups limits named sums of weights.
	Groups map[string]Group
}

// An Asset is something to buy.
type Asset struct {
	Name string
	// Price is the positive price of one share.
	Price Decimal
	// Return is the expected gain in money per share. It may be zero or negative.
	Return Decimal
	// SpecificVolatility is the standard deviation of the rate of return that a factor model leaves unexplained.
	SpecificVolatility Decimal
	// Sector is a label, or empty.
	Sector string
	// Held is the number of shares owned now. It need not be whole, or a multiple of the lot.
	// It is negative for a short position.
	Held Decimal
	// TargetWeight is the share of the budget that MeasureTracking and MeasureWeights aim at, and
	// the middle of a Band. Nil means 0, but those measures need it of some asset.
	TargetWeight *Decimal
	// Terms override those of the Problem.
	Terms Terms
	// Exit is empty, or marks an asset whose position may not grow. Allocate sets it where there is no
	// target, so a Violation or a Conflict calls it "no_target". A problem file has no key for it.
	Exit Exit
}

// An Exit says what becomes of a position, long or short, that may not grow.
type Exit string

// The exits.
const (
	// ExitRequired asks for x = 0, in spite of KeepRemainder.
	ExitRequired Exit = "required"
	// ExitAllowed keeps x between 0 and what is held, and allows x = 0 in spite of KeepRemainder.
	// Since the remainder can then be sold, it is a position for MaxAssets and MinWeight.
	ExitAllowed Exit = "allowed"
	// ExitBarred asks for x = held.
	ExitBarred Exit = "barred"
)

// Terms are the rules and costs of trading one asset. A zero or nil field is not stated.
type Terms struct {
	// Lot makes x a multiple of itself. The default is 1.
	Lot int64
	// MinWeight is the least share of the budget in a position, long or short. The default is 0.
	MinWeight *Decimal
	// MaxWeight is the greatest share of the budget in the position. The default is 1.
	MaxWeight *Decimal
	// If x ≠ held, the trade costs Fee + FeeRate·price·|x − held|. The defaults are 0.
	Fee, FeeRate *Decimal
	// NoSell asks for x ≥ held, and NoBuy for x ≤ held. The defaults are false.
	NoSell, NoBuy *bool
	// MinTrade is the least value of a trade, in money. The default is 0.
	MinTrade *Decimal
	// MaxShort is the greatest short position, as a share of the budget. Its proceeds can be
	// spent, and it costs BorrowRate·price·|x|. The defaults are 0.
	MaxShort, BorrowRate *Decimal
	// Band is the farthest that the asset's weight may be from its TargetWeight, under any Measure.
	// That of a Problem also binds the cash: |Σw − Σt| ≤ Band. The default is no limit.
	Band *Decimal
}

// A SectorLimit bounds a sector's net value as a share of the budget. A nil Max is no limit.
// Nor is a Min of zero, unless MinSet is true, which matters only with shorts.
type SectorLimit struct {
	Min    Decimal
	Max    *Decimal
	MinSet bool
}

// A Group bounds Σ coefficient·weight over some assets. A nil side has no limit. Groups may overlap.
type Group struct {
	// Assets has the coefficient of each member, by name.
	Assets   map[string]Decimal
	Min, Max *Decimal
}

// A SectorSpread asks that at least Count sectors are held, each with at least
// the share Weight of the budget.
type SectorSpread struct {
	Count  int
	Weight Decimal
}

// Aim returns the problem's goal and measure, with the defaults filled in.
func (p *Problem) Aim() (Goal, Measure) {
	goal := GoalReturn
	switch {
	case p.RiskAversion != nil:
		goal = GoalUtility
	case p.TargetReturn != nil:
		goal = GoalRisk
	}
	return cmp.Or(p.Goal, goal), cmp.Or(p.Measure, MeasureVariance)
}

// ImpliedMinInvested returns the share of the budget that must be invested though the problem does not
// say so, or nil. The least variance and the best Sharpe ratio would leave it all in cash, so
// they invest 0.99 unless MinInvested or TargetReturn is stated.
func (p *Problem) ImpliedMinInvested() *Decimal {
	goal, measure := p.Aim()
	if goal == GoalReturn || goal == GoalUtility || measure != MeasureVariance || p.TargetReturn != nil || p.MinInvestedSet || p.MinInvested.Sign() != 0 {
		return nil
	}
	return new(MustDecimal("0.99"))
}

// SetCash sets Budget to cash plus the value of the shares held. Negative cash is a withdrawal.
// The error is a *ValueError.
func (p *Problem) SetCash(cash Decimal) error {
	held := p.worthHeld()
	budget, err := exactDecimal(new(big.Rat).Add(held, cash.Rat()))
	switch {
	case err != nil:
		return topError("cash", "and the holdings do not add up to a budget: %v", err)
	case budget.Sign() <= 0:
		return topError("cash", "is %v and the holdings are worth %s, which leaves nothing to invest", cash, held.FloatString(2))
	}
	p.Budget = budget
	return nil
}

// worthHeld returns the value of the shares held, net of shorts.
func (p *Problem) worthHeld() *big.Rat {
	held := new(big.Rat)
	for _, asset := range p.Assets {
		held.Add(held, product(asset.Price.Rat(), asset.Held.Rat()))
	}
	return held
}

// exactDecimal converts a fraction whose decimals end.
func exactDecimal(x *big.Rat) (Decimal, error) {
	digits, _ := x.FloatPrec()
	return ParseDecimal(x.FloatString(digits))
}

// termsOf returns an asset's terms, with the problem's in place of those that it does not state.
func (p *Problem) termsOf(asset *Asset) Terms {
	own, usual := asset.Terms, p.Terms
	if asset.Exit == ExitBarred {
		own.NoSell, own.NoBuy = new(true), new(true)
	}
	return Terms{
		Lot:       cmp.Or(own.Lot, usual.Lot),
		MinWeight: cmp.Or(own.MinWeight, usual.MinWeight), MaxWeight: cmp.Or(own.MaxWeight, usual.MaxWeight),
		Fee: cmp.Or(own.Fee, usual.Fee), FeeRate: cmp.Or(own.FeeRate, usual.FeeRate),
		NoSell: cmp.Or(own.NoSell, usual.NoSell), NoBuy: cmp.Or(own.NoBuy, usual.NoBuy),
		MinTrade: cmp.Or(own.MinTrade, usual.MinTrade),
		MaxShort: cmp.Or(own.MaxShort, usual.MaxShort), BorrowRate: cmp.Or(own.BorrowRate, usual.BorrowRate),
		Band: cmp.Or(own.Band, usual.Band),
	}
}

// remainderOf returns the shares that KeepRemainder keeps of an asset, from zero to less than a lot.
func (p *Problem) remainderOf(asset *Asset) *big.Rat {
	if !p.KeepRemainder || asset.Held.Sign() == 0 || asset.Exit == ExitRequired {
		return new(big.Rat)
	}
	held, lot := asset.Held.Rat(), big.NewRat(p.lotOf(asset), 1)
	lots := new(big.Rat).SetInt(model.Floor(new(big.Rat).Quo(held, lot)))
	return held.Sub(held, lots.Mul(lots, lot))
}

// grainOf returns the unit in which the model counts an asset that may keep or sell its remainder, or else nil.
func (p *Problem) grainOf(asset *Asset) *big.Rat {
	if asset.Exit != ExitAllowed || p.remainderOf(asset).Sign() == 0 {
		return nil
	}
	return model.GrainOf(asset.Held.Rat(), p.lotOf(asset))
}

func (p *Problem) lotOf(asset *Asset) int64 { return cmp.Or(asset.Terms.Lot, p.Terms.Lot, 1) }

func isOn(toggle *bool) bool { return toggle != nil && *toggle }

func positive(d *Decimal) bool { return d != nil && d.Sign() > 0 }

func (p *Problem) hasCosts(asset Asset) bool {
	terms := p.termsOf(&asset)
	return positive(terms.Fee) || positive(terms.FeeRate) || positive(terms.BorrowRate)
}

// hasBand reports whether some asset has a band.
func (p *Problem) hasBand() bool {
	return p.Terms.Band != nil || slices.ContainsFunc(p.Assets, func(asset Asset) bool { return asset.Terms.Band != nil })
}

// hasShorts reports whether some asset may be sold short.
func (p *Problem) hasShorts() bool {
	return slices.ContainsFunc(p.Assets, func(asset Asset) bool { return positive(cmp.Or(asset.Terms.MaxShort, p.Terms.MaxShort)) })
}
