package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver"
)

// muchCash is the share of the budget, beyond what the targets leave, from which cash is pointed out.
const muchCash = 0.02

// advice returns the notes that go under the summary of a portfolio that was solved for.
func (s Solution) advice() []string {
	notes := nonEmpty(s.idleCash())
	if s.Problem.Measure == solver.MeasureTracking {
		notes = append(notes, "The tracking error is measured on the past that chose this portfolio, so expect a larger one in future.")
	}
	if dropped := s.Problem.DroppedByRelax(); s.Relaxed && len(dropped) > 0 {
		notes = append(notes, "This optimum ignores "+list(dropped)+", which fractional shares cannot express.")
	}
	return notes
}

// idleCash explains cash that the goal leaves, though the user may have meant it to be invested.
func (s Solution) idleCash() string {
	if border := s.Result.BorderRisk; border > 0 {
		return fmt.Sprintf(
			"Cash is left idle because the risk limit is below the border risk of %s (a volatility of %s). "+
				"Up to that risk, a higher limit puts more of the budget to work.", significant(border, 5), volatility(border))
	}
	aim, problem := aimOf(s.Problem), s.Problem
	cash, wanted := s.Result.Portfolio.Cash/aim.budget, 1.0
	if aim.hasTargets() {
		_, shift := s.statement().shifts()
		wanted -= max(float64(shift.Target), 0)
	}
	isFree := aim.measure == solver.MeasureTracking || aim.measure == solver.MeasureVariance && aim.goal == solver.GoalUtility
	if !isFree || problem.MinInvested.Sign() != 0 || problem.MinInvestedSet || cash-(1-wanted) < muchCash {
		return ""
	}
	return fmt.Sprintf("%s of the budget stays in cash, since no rule says how much to invest. To invest more, give a least share, such as --min-invested %s%%.",
		percent(cash), fixed(100*wanted-1, 0))
}

// Slips warns of orders that answer what was asked, but probably not what was meant. The allocation must have a
// portfolio. CouldTrack says that the user gave a history or a covariance, and did not choose the measure.
func (a Allocation) Slips(couldTrack bool) []string {
	if a.Relaxed {
		return nil
	}
	return nonEmpty(a.oversoldWithdrawal(), a.idleDeposit(), a.unusedHistory(couldTrack))
}

// cash returns what there is before the orders, once any deposit is counted, and what the targets would have.
func (a Allocation) cash() (before, wanted float64) {
	s := a.statement()
	_, cash := s.shifts()
	return float64(cash.Before) * s.budget, max(float64(cash.Target), 0) * s.budget
}

// lotPrices returns the least and the greatest price of a lot, among the assets that are held or wanted.
func (a Allocation) lotPrices() (cheapest, dearest float64) {
	cheapest = math.Inf(1)
	for _, asset := range a.Problem.Assets {
		if price := asset.Price.Float64() * float64(cmp.Or(asset.Terms.Lot, a.Problem.Terms.Lot, 1)); asset.Held.Sign() != 0 || target(asset) != 0 {
			cheapest, dearest = min(cheapest, price), max(dearest, price)
		}
	}
	return cheapest, dearest
}

// oversoldWithdrawal is for a negative deposit whose sales leave idle over a quarter as much again, and more than a lot.
func (a Allocation) oversoldWithdrawal() string {
	before, wanted := a.cash()
	sum, left := max(-a.Deposit, -before), a.Result.Portfolio.Cash
	_, dearest := a.lotPrices()
	if sum <= 0 || a.Problem.MaxCash != nil || left-max(before, wanted) <= max(sum/4, dearest) {
		return ""
	}
	money := aimOf(a.Problem).money
	return fmt.Sprintf("these orders sell more than the withdrawal of %s needs, since that brings the weights nearer, and they leave %s idle. "+
		"To raise that sum and no more, give --withdraw %s in place of the negative cash or deposit.", money(sum), money(left), Number(toCents(sum)))
}

// idleDeposit is for a deposit of which half or more stays in cash, because the band of the cash allows that.
func (a Allocation) idleDeposit() string {
	p, portfolio := a.Problem, a.Result.Portfolio
	_, wanted := a.cash()
	idle := min(portfolio.Cash-wanted, a.Deposit)
	// The share that is advised leaves room for a lot and for the costs, so that some orders can reach it.
	cheapest, dearest := a.lotPrices()
	costs := cmp.Or(p.Terms.Fee, &solver.Decimal{}).Float64() + cmp.Or(p.Terms.FeeRate, &solver.Decimal{}).Float64()*idle
	invested := idle - max(cheapest, min(dearest, idle/2)) - costs
	if !a.seeksFewestOrders() || p.MinInvested.Sign() != 0 || p.MinInvestedSet || idle < a.Deposit/2 || invested <= 0 {
		return ""
	}
	aim := aimOf(p)
	decimals := decimalsFor(100*invested/aim.budget, 2)
	share := math.Floor(100*(portfolio.Invested+invested)/aim.budget*math.Pow10(decimals)) / math.Pow10(decimals)
	return fmt.Sprintf("%s of the deposit stays idle in cash, since a band asks for the fewest orders and the weights are within it. To invest it, give --min-invested %s%%.",
		aim.money(idle), fixed(share, decimals))
}

// unusedHistory is for a choice of few names that is made by their weights alone, though their risks are known.
func (a Allocation) unusedHistory(couldTrack bool) string {
	targets := len(slices.DeleteFunc(slices.Clone(a.Problem.Assets), func(asset solver.Asset) bool { return target(asset) == 0 }))
	if most := a.Problem.MaxAssets; !couldTrack || a.Problem.Measure != solver.MeasureWeights || most == nil || *most >= targets {
		return ""
	}
	return "these names are chosen by their target weights alone, so their tracking error may be far from the least. " +
		"To follow the targets' returns with so few names, give --measure tracking."
}
