package model

import (
	"math"
	"math/big"
	"slices"
)

// A Portfolio is a set of whole lots that passed the exact check. It is never changed.
type Portfolio struct {
	Lots    []int64
	Account *Account
	// Score is the objective, signed so that more is better: the net return, or minus
	// the variance. A variance that rounding in the data made negative counts as zero.
	Score *big.Rat
}

// A Cutoff is what a portfolio must reach to be of interest: a net return, as a share of
// the budget, of at least Return, and a variance of at most Variance. Either may be infinite.
type Cutoff struct{ Return, Variance float64 }

// Limits returns the cutoff that the problem itself states.
func (m *Model) Limits() Cutoff {
	cutoff := Cutoff{math.Inf(-1), math.Inf(1)}
	if m.Risk != nil {
		cutoff.Variance = Float(m.Risk)
	}
	if m.Target != nil {
		cutoff.Return = Float(quo(m.Target, m.Budget))
	}
	return cutoff
}

// Above returns the cutoff of the portfolios that score more than score.
func (m *Model) Above(score *big.Rat) Cutoff {
	cutoff := m.Limits()
	if least := m.LeastReturn(score); least != nil {
		cutoff.Return = Float(quo(least, m.Budget))
	}
	if m.LeastVariance {
		cutoff.Variance = min(cutoff.Variance, -Float(score))
	}
	return cutoff
}

// LeastReturn returns the least net return of a portfolio that scores more than score,
// or nil if it may have any.
func (m *Model) LeastReturn(score *big.Rat) *big.Rat {
	switch {
	case !m.LeastVariance:
		return add(roundDown(score, m.step), m.step)
	case m.Target != nil:
		return roundUp(m.Target, m.step)
	}
	return nil
}

// Attainable returns the greatest score that is at most score and that a portfolio might have.
func (m *Model) Attainable(score *big.Rat) *big.Rat {
	if m.LeastVariance {
		return score
	}
	return roundDown(score, m.step)
}

// ScoreOf converts a finite bound of the continuous solver, on the net return as a share
// of the budget or on minus the variance, to a bound on the score.
func (m *Model) ScoreOf(bound float64) *big.Rat {
	if m.LeastVariance {
		return new(big.Rat).SetFloat64(min(bound, 0))
	}
	return roundDown(mul(new(big.Rat).SetFloat64(bound), m.Budget), m.step)
}

// Objective converts a score to the net return or the variance.
func (m *Model) Objective(score *big.Rat) float64 {
	if m.LeastVariance {
		return math.Abs(Float(score))
	}
	return Float(score)
}

// A Record is what is known of the optimum: the best portfolio and the best bound.
// It is a value: a copy goes its own way.
type Record struct {
	Model *Model
	// Best is the incumbent, or nil.
	Best *Portfolio
	// Bound is proved: no portfolio scores more.
	Bound *big.Rat

	gap *big.Rat
	// settled is the greatest score that would be no improvement. With no incumbent it is
	// less than any portfolio's.
	settled *big.Rat
}

// NewRecord returns a record with no incumbent and the bound that needs no search.
func NewRecord(m *Model, gap float64) Record {
	// A portfolio's weights and costs sum to at most 1; the factor 2 covers rounding.
	gain, loss := 0.0, 1.0
	for _, lot := range m.Lots {
		gain, loss = max(gain, lot.Gain), max(loss, -lot.Gain)
	}
	r := Record{Model: m, gap: new(big.Rat).SetFloat64(gap)}
	if m.LeastVariance {
		r.Bound, r.settled = new(big.Rat), m.ScoreOf(-2*slices.Max(m.Covariance.Scale))
	} else {
		r.Bound, r.settled = m.ScoreOf(gain*(1+8*Epsilon)), m.ScoreOf(-2*loss)
	}
	return r
}

// Offer checks lots exactly, and reports whether they became the incumbent.
func (r *Record) Offer(lots []int64) bool {
	if r.Best != nil && slices.Equal(lots, r.Best.Lots) {
		return false
	}
	account := r.Model.CheckLots(lots)
	if len(account.Violations) > 0 {
		return false
	}
	score := account.Return
	if r.Model.LeastVariance {
		if score = new(big.Rat).Neg(account.Variance); score.Sign() > 0 {
			score.SetInt64(0)
		}
	}
	return r.Adopt(&Portfolio{slices.Clone(lots), account, score})
}

// Adopt reports whether a portfolio of the same model, which may be nil, became the incumbent.
func (r *Record) Adopt(p *Portfolio) bool {
	if p == nil || r.Best != nil && p.Score.Cmp(r.Best.Score) <= 0 {
		return false
	}
	r.Best = p
	r.settled = r.Model.Attainable(add(p.Score, mul(r.gap, new(big.Rat).Abs(p.Score))))
	return true
}

// Settled returns the greatest score that would not count as an improvement.
func (r *Record) Settled() *big.Rat { return r.settled }

// Cutoff returns the cutoff of the portfolios that would count as an improvement.
func (r *Record) Cutoff() Cutoff { return r.Model.Above(r.settled) }

// Prove notes that no portfolio scores more than both bound and Settled. That is what a
// search shows when it leaves out the portfolios that would be no improvement.
func (r *Record) Prove(bound *big.Rat) {
	if bound.Cmp(r.settled) < 0 {
		bound = r.settled
	}
	if bound.Cmp(r.Bound) < 0 {
		r.Bound = bound
	}
}

// Close notes that no portfolio would be an improvement.
func (r *Record) Close() { r.Prove(r.settled) }

// Closed reports whether the incumbent is optimal or, if there is none, the problem infeasible.
func (r *Record) Closed() bool { return r.Bound.Cmp(r.settled) <= 0 }

// Gap returns the relative distance from the incumbent to the bound, or NaN with no incumbent.
func (r *Record) Gap() float64 {
	if r.Best == nil {
		return math.NaN()
	}
	distance := sub(r.Bound, r.Best.Score)
	if distance.Sign() <= 0 {
		return 0
	}
	sizes := []*big.Rat{new(big.Rat).Abs(r.Bound), new(big.Rat).Abs(r.Best.Score)}
	return Float(quo(distance, slices.MaxFunc(sizes, (*big.Rat).Cmp)))
}
