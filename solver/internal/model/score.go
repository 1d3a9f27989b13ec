package model

import (
	"math"
	"math/big"
)

// Score returns the objective as a fraction, signed so that more is better: the net return, minus
// the risk, the utility, or the square of the Sharpe ratio with the ratio's sign. A risk that rounding in the
// data made negative counts as zero, and so does the ratio of a portfolio with no risk.
func (s *Spec) Score(a *Account) *big.Rat {
	switch {
	case s.Goal == GreatestReturn:
		return a.Return
	case s.Goal == GreatestUtility && a.Risk.Sign() <= 0:
		return quo(a.Return, s.Budget)
	case s.Goal == GreatestUtility:
		return sub(quo(a.Return, s.Budget), quo(mul(s.RiskAversion, a.Risk), whole(2)))
	case a.Risk.Sign() <= 0:
		return zero
	case s.Goal == LeastRisk:
		return sub(zero, a.Risk)
	}
	excess := quo(sub(a.Return, s.Interest()), s.Budget)
	return quo(mul(excess, abs(excess)), a.Risk)
}

// Gain converts a net return to ReturnRow, as a share of the budget.
func (s *Spec) Gain(net *big.Rat) float64 { return Float(quo(sub(net, s.Interest()), s.Budget)) }

// Aversion returns the risk aversion of the goal GreatestUtility.
func (s *Spec) Aversion() float64 { return Float(s.RiskAversion) }

// Interest returns what the whole budget would earn as cash: the net return less ReturnRow.
func (s *Spec) Interest() *big.Rat { return mul(s.CashRate, s.Budget) }

// Objective converts a score to the net return, the risk, the utility or the Sharpe ratio.
func (s *Spec) Objective(score *big.Rat) float64 {
	switch value := Float(score); s.Goal {
	case LeastRisk:
		return math.Abs(value)
	case GreatestSharpe:
		return math.Copysign(math.Sqrt(math.Abs(value)), value)
	default:
		return value
	}
}

// Limits returns the cutoff that the problem itself states.
func (m *Model) Limits() Cutoff {
	cutoff := Cutoff{Return: math.Inf(-1), Risk: math.Inf(1)}
	if m.Risk != nil {
		cutoff.Risk = Float(m.Risk)
	}
	if m.Target != nil {
		cutoff.Return = m.Gain(m.Target) - m.heldError(ReturnRow)
	}
	return cutoff
}

// Above returns the cutoff of the portfolios that score more than score.
func (m *Model) Above(score *big.Rat) Cutoff {
	cutoff := m.Limits()
	if least := m.LeastReturn(score); least != nil {
		cutoff.Return = Float(quo(least, m.Budget))
	}
	switch m.Goal {
	case LeastRisk:
		cutoff.Risk = min(cutoff.Risk, -Float(score))
	case GreatestSharpe:
		cutoff.ratio = min(max(0, Float(score)), math.MaxFloat32)
	case GreatestUtility:
		cutoff.aversion, cutoff.utility = m.Aversion(), Float(sub(score, m.CashRate))
	case GreatestReturn:
	}
	return cutoff
}

// LowestUtility returns the problem's own limits, with a cutoff on the utility that every portfolio reaches.
func (m *Model) LowestUtility() Cutoff {
	below, _ := m.scoreRange()
	cutoff := m.Limits()
	cutoff.aversion, cutoff.utility = m.Aversion(), Float(sub(below, m.CashRate))
	cutoff.Return = max(cutoff.Return, cutoff.utility)
	return cutoff
}

// LeastReturn returns the least ReturnRow, in money, of a portfolio that scores more than
// score, or nil if it may have any.
func (m *Model) LeastReturn(score *big.Rat) (least *big.Rat) {
	row := &m.Rows[ReturnRow]
	switch {
	case m.Goal == GreatestReturn:
		least = add(row.below(sub(score, m.Interest())), row.step)
	case m.Goal == GreatestUtility:
		least = add(row.below(sub(mul(score, m.Budget), m.Interest())), row.step)
	case m.Goal == GreatestSharpe && score.Sign() >= 0:
		least = add(row.below(zero), row.step)
	}
	if m.Target != nil {
		if target := row.above(sub(m.Target, m.Interest())); least == nil || target.Cmp(least) > 0 {
			least = target
		}
	}
	if least == nil {
		return nil
	}
	return new(big.Rat).Set(least)
}

// Attainable returns the greatest score that is at most score and that a portfolio might have.
func (m *Model) Attainable(score *big.Rat) *big.Rat {
	if m.Goal != GreatestReturn {
		return score
	}
	return add(m.Interest(), m.Rows[ReturnRow].below(sub(score, m.Interest())))
}

// ScoreOf converts a finite bound of the continuous solver to a bound on the score. It is on
// ReturnRow as a share of the budget, less the utility's part of the risk, or else on the score itself.
func (m *Model) ScoreOf(bound float64) *big.Rat {
	switch m.Goal {
	case LeastRisk:
		return new(big.Rat).SetFloat64(min(bound, 0))
	case GreatestSharpe:
		return new(big.Rat).SetFloat64(max(bound, 0))
	case GreatestUtility:
		return add(m.CashRate, new(big.Rat).SetFloat64(bound))
	default:
		return m.Attainable(add(m.Interest(), mul(new(big.Rat).SetFloat64(bound), m.Budget)))
	}
}

// noRatio is the exponent of ten that no squared Sharpe ratio reaches, given the limits on a number.
const noRatio = 1000

// scoreRange returns a score that is less than any portfolio's, and one that none exceeds.
// Negative Sharpe ratios are not searched, so any negative score stands for them all.
func (m *Model) scoreRange() (below, most *big.Rat) {
	switch m.Goal {
	case LeastRisk:
		return m.ScoreOf(-m.MostRisk), zero
	case GreatestSharpe:
		return whole(-1), PowerOfTen(noRatio)
	default:
		// The costs are at most the budget, which is 1; the factor 2 covers rounding.
		row := &m.Rows[ReturnRow]
		loss := max(1, -row.Factors[Cost])
		for _, gain := range row.PerWeight {
			loss = max(loss, math.Abs(gain))
		}
		loss *= 2 * (1 + m.Gross)
		if m.Goal == GreatestUtility {
			loss += m.Aversion() * m.MostRisk
		}
		return m.ScoreOf(-loss), m.ScoreOf(m.MostGain())
	}
}
