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
	// Score is the objective, signed so that more is better. Model.Objective converts it.
	Score *big.Rat
}

// A Record is what is known of the optimum: the incumbent and the dual bound.
// It is a value: a copy goes its own way.
type Record struct {
	Model *Model
	// Incumbent is the best portfolio so far, or nil.
	Incumbent *Portfolio
	// Bound is the dual bound: no portfolio scores more.
	Bound *big.Rat

	// gap is relative to the score.
	gap *big.Rat
	// toBeat is the greatest score that would be no improvement. With no incumbent it is
	// less than any portfolio's.
	toBeat *big.Rat
	// beating is the cutoff of the portfolios that score more than the incumbent.
	beating Cutoff
}

// NewRecord returns a record with no incumbent and the bound that needs no search.
func NewRecord(m *Model, gap float64) Record {
	r := Record{Model: m, gap: new(big.Rat).SetFloat64(gap), beating: m.Limits()}
	if m.Goal == GreatestSharpe {
		r.gap = mul(r.gap, add(r.gap, whole(2)))
	}
	r.toBeat, r.Bound = m.scoreRange()
	return r
}

// Offer checks lots exactly, and reports whether they became the incumbent.
func (r *Record) Offer(lots []int64) bool {
	if r.Incumbent != nil && slices.Equal(lots, r.Incumbent.Lots) || r.Model.misses(lots, r.beating) {
		return false
	}
	account := r.Model.CheckLots(lots)
	return len(account.Violations) == 0 && r.Adopt(&Portfolio{slices.Clone(lots), account, r.Model.Score(account)})
}

// Adopt reports whether a portfolio of the same model, which may be nil, became the incumbent.
func (r *Record) Adopt(p *Portfolio) bool {
	if p == nil || r.Incumbent != nil && p.Score.Cmp(r.Incumbent.Score) <= 0 {
		return false
	}
	r.Incumbent, r.beating = p, r.Model.Above(p.Score)
	r.toBeat = r.Model.Attainable(add(p.Score, mul(r.gap, abs(p.Score))))
	if r.Model.Goal == GreatestSharpe && r.toBeat.Sign() < 0 {
		r.toBeat = zero
	}
	return true
}

// ToBeat returns the greatest score that would not count as an improvement.
func (r *Record) ToBeat() *big.Rat { return r.toBeat }

// Cutoff returns the cutoff of the portfolios that would count as an improvement.
func (r *Record) Cutoff() Cutoff { return r.Model.Above(r.toBeat) }

// Prove notes that no portfolio scores more than both bound and ToBeat. That is what a
// search shows when it leaves out the portfolios that would be no improvement.
func (r *Record) Prove(bound *big.Rat) {
	if bound.Cmp(r.toBeat) < 0 {
		bound = r.toBeat
	}
	if bound.Cmp(r.Bound) < 0 {
		r.Bound = bound
	}
}

// Close notes that no portfolio would be an improvement.
func (r *Record) Close() { r.Prove(r.toBeat) }

// Closed reports whether the incumbent is optimal or, if there is none, the problem infeasible.
func (r *Record) Closed() bool { return r.Bound.Cmp(r.toBeat) <= 0 }

// Gap returns the relative distance from the incumbent to the bound, or NaN with no incumbent.
func (r *Record) Gap() float64 {
	if r.Incumbent == nil {
		return math.NaN()
	}
	distance := sub(r.Bound, r.Incumbent.Score)
	if distance.Sign() <= 0 {
		return 0
	}
	gap := Float(quo(distance, slices.MaxFunc([]*big.Rat{abs(r.Bound), abs(r.Incumbent.Score)}, (*big.Rat).Cmp)))
	if r.Model.Goal == GreatestSharpe && gap < 1 {
		return gap / (1 + math.Sqrt(1-gap))
	}
	return gap
}
