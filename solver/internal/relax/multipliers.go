package relax

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// A multiplierSearch moves the multipliers that shape a perspective relaxation's envelopes toward those
// of the strongest certificate. The features that are money take theirs from the solver's rows. A
// cardinality constraint is no row of the solver's, so its multiplier is searched for.
type multiplierSearch struct {
	*Relaxation
	thorough bool
	brackets [len(model.Features{})]bracket
}

// step moves the multipliers after a solve, and reports whether that is worth solving again.
func (s *multiplierSearch) step(solved bool) (again bool) {
	k, next := &s.certificate, s.terms.multipliers
	if !(k.Weight > 0) {
		return false
	}
	for feature := model.Turnover; feature <= model.Cost; feature++ {
		y := max(0, k.PerFeature[feature]/k.Weight)
		if change := math.Abs(y - next[feature]); s.Model.Disjunctive && change > sameMultiplier*y {
			y = s.brackets[feature].keep(next[feature], y-next[feature], y) // The two can take turns to overshoot.
			next[feature], again = y, s.thorough || !solved || change > y/3
		}
	}
	var promise float64
	for count, row := range s.CountRow {
		if row == subproblem.NoRow || !solved {
			continue
		}
		excess := s.Solution().Row(row) - s.Sides(s.Domain, row).Max
		if excess > wholeCount || excess < -wholeCount && next[count] > 0 {
			y := s.brackets[count].keep(next[count], excess, s.guess(model.Feature(count), excess))
			promise += k.Weight * excess * (y - next[count]) / 2
			next[count] = y
		}
	}
	if s.thorough {
		again = again || promise > negligible*min(math.Abs(k.Slack), k.Weight*(next[model.Position]+next[model.Trade]))
	} else {
		again = again || promise > worthSolving*math.Abs(k.Slack)
	}
	if again || promise > worthKeeping*k.Slack {
		s.terms.multipliers = next
		s.refitAll()
	}
	return again
}

// guess returns about the multiplier at which a count meets its limit: one that keeps only the assets that save the most.
func (s *multiplierSearch) guess(count model.Feature, excess float64) float64 {
	y := s.terms.multipliers[count]
	d, k := s.Domain, &s.certificate
	s.scratch = s.scratch[:0]
	for v := range s.Columns {
		if rest := d.Lots[v].Rest[count]; d.Undecided(v, count) {
			term := k.Term(v)
			moved, _ := term.LeastBut(d.Lower[v], d.Upper[v], rest)
			s.scratch = append(s.scratch, (term.At(rest)-moved)/k.Weight+y)
		}
	}
	guess := lagrange.Threshold(s.scratch, d.Spare(count))
	if excess > 0 {
		return max(guess, leastMultiplierStep*y)
	}
	return min(guess, y/leastMultiplierStep)
}

// A bracket has the greatest multiplier at which a count was over its limit, and the least at which
// it was under, each with that excess. An excess of zero marks one that is not yet known.
type bracket struct{ low, atLow, high, atHigh float64 }

// keep notes the excess at a multiplier, and returns a guess at the next that lies well within the bracket.
func (b *bracket) keep(y, excess, guess float64) float64 {
	if excess > 0 {
		b.low, b.atLow = y, excess
	} else {
		b.high, b.atHigh = y, excess
	}
	if b.atLow == 0 || b.atHigh == 0 {
		return guess
	}
	if margin := (b.high - b.low) / 16; b.low+margin < guess && guess < b.high-margin {
		return guess
	}
	return b.low + (b.high-b.low)*min(max(b.atLow/(b.atLow-b.atHigh), 0.25), 0.75)
}
