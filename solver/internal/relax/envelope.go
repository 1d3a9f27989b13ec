package relax

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// cost returns the cost of trading to a number of lots, as a share of the budget.
func cost(lot *model.Lot, count float64) float64 {
	if lot.Kept >= 0 && count == lot.Held {
		return 0
	}
	return lot.Fee + lot.FeeRate*lot.Weight*math.Abs(count-lot.Held)
}

// costSize bounds the terms in the cost of a position of up to upper lots.
func costSize(lot *model.Lot, upper int64) float64 {
	return lot.Fee + lot.FeeRate*lot.Weight*(float64(upper)+lot.Held)
}

// An envelope is a convex function that is at most the cost of a trade, on some interval:
// base, plus sell for each unit of weight below what is held, plus buy for each unit above.
type envelope struct{ base, sell, buy float64 }

func envelopeOf(lot *model.Lot, lower, upper int64) envelope {
	e := envelope{sell: lot.FeeRate, buy: lot.FeeRate}
	if lot.Kept < lower || upper < lot.Kept {
		e.base = lot.Fee
		return e
	}
	if lower < lot.Kept {
		e.sell += lot.Fee / (float64(lot.Kept-lower) * lot.Weight)
	}
	if upper > lot.Kept {
		e.buy += lot.Fee / (float64(upper-lot.Kept) * lot.Weight)
	}
	return e
}

func (e envelope) at(lot *model.Lot, count float64) float64 {
	return e.base + lot.Weight*max(e.buy*(count-lot.Held), e.sell*(lot.Held-count))
}

// outgrown reports whether an asset's bounds have narrowed enough, since the envelopes
// were fitted, to pay for fitting them again. The old ones stay valid either way.
func (r *Relaxation) outgrown(v int) bool {
	lot, lower, upper := r.lot(v), r.lower[v], r.upper[v]
	wasLower, wasUpper := r.spanLower[v], r.spanUpper[v]
	if lot.Fee > 0 && wasLower <= lot.Kept && lot.Kept <= wasUpper {
		// Left alone, or not at all: the envelope is exact as it is.
		if lower == lot.Kept && upper == lot.Kept {
			return false
		}
		return lot.Kept < lower || upper < lot.Kept ||
			4*(upper-lot.Kept) < 3*(wasUpper-lot.Kept) || 4*(lot.Kept-lower) < 3*(lot.Kept-wasLower)
	}
	return r.columns[r.firstColumn[v]].ridge > 0 && 4*(upper-lower) < wasUpper-wasLower
}

// fitEnvelopes fits the fees' envelopes and the ridge's correction to the box, and with
// them sets the rows of return and budget and the linear part of the variance.
func (r *Relaxation) fitEnvelopes() {
	n := len(r.assets)
	r.spanLower, r.spanUpper = append(r.spanLower[:0], r.lower[:n]...), append(r.spanUpper[:0], r.upper[:n]...)
	r.gain, r.spend, r.linear = r.zeroed(r.gain), r.zeroed(r.spend), r.zeroed(r.linear)
	costs, variance := r.fixed.cost, r.fixed.variance
	r.size, r.misfit = r.fixed.size, false
	for j, column := range r.columns {
		v := column.variable
		lot := r.lot(v)
		e, held := envelopeOf(lot, r.lower[v], r.upper[v]), (lot.Held-float64(r.origin(v)))*lot.Weight
		slope := e.buy
		switch {
		case column.part == excess:
		case column.part == kept || held > 0:
			slope = -e.sell
			fallthrough
		default:
			costs += e.base - slope*held
			r.size += e.base + math.Abs(slope)*lot.Held*lot.Weight
		}
		r.gain[j], r.spend[j] = lot.Gain-slope, 1+slope
		r.size += math.Abs(slope) * float64(r.upper[v]) * lot.Weight

		lower, upper := r.columnBounds(j, r.lower[v], r.upper[v])
		r.linear[j] = r.fixed.covariance[j] - column.ridge*(lower+upper)/2
		variance += column.ridge * lower * upper
	}
	r.fixedGain = r.fixed.gain - costs
	r.solver.SetLinear(r.linear, variance/2)
	r.solver.SetRow(returnRow, r.gain)
	r.solver.SetRow(budgetRow, r.spend)
	r.solver.SetRowBounds(budgetRow, math.Inf(-1), r.model.Spend-r.fixed.weight-costs, r.fixed.weight+r.size)
	r.SetCutoff(r.cutoff)
}
