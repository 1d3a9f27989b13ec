package branchrule

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// A Disjunction is a branch on one asset, between two sets of values that the relaxation mixes.
type Disjunction struct {
	domain.Branch
	// NearerUp says that the relaxation mixes in more of the upper part than of the lower.
	NearerUp bool
	// Risk is the standard deviation of the lots that are in doubt.
	Risk float64
}

func newDisjunction(v int, at int64, up, nearerUp bool, risk float64) Disjunction {
	return Disjunction{domain.Branch{Variable: v, At: at, Up: up, Structural: true}, nearerUp, risk}
}

// Disjunctions lists those that the last solution breaks. It may have an asset in a gap between its
// values, pay a fixed cost only in part, or break a cardinality constraint.
func Disjunctions(r *relax.Relaxation, consider func(Disjunction)) {
	if !r.Model.Disjunctive {
		return
	}
	over := overfull(r)
	for v := range r.Columns {
		if r.Domain.Fixed(v) {
			continue
		}
		value := r.Solution().Value(v)
		if value == 0 && r.Columns[v].Lot.Held == 0 {
			continue
		}
		if gap, ok := acrossGap(r, v, value); ok {
			consider(gap)
		}
		for count := range model.Feature(model.Counts) {
			if rest, ok := besideRest(r, v, value, count, over[count]); ok {
				consider(rest)
			}
		}
	}
}

// acrossGap is for an asset whose solution lies in a gap between its values.
func acrossGap(r *relax.Relaxation, v int, value float64) (Disjunction, bool) {
	c := &r.Columns[v]
	above, top := c.Lot.Within(int64(math.Ceil(value)), r.Domain.Upper[v])
	if above > top || value >= float64(above)-relax.WholeLots {
		return Disjunction{}, false
	}
	_, below := c.Lot.Within(r.Domain.Lower[v], above-1)
	down, up := value-float64(below), float64(above)-value
	if down <= relax.WholeLots || above <= below+1 {
		return Disjunction{}, false
	}
	share := down / (down + up)
	if r.Perspective && c.Lot.PieceAt(above).From == above { // Only a gap between two pieces has a bridge.
		s := r.Solution().Segment(v, true)
		share = (value - float64(s.From)) / float64(max(s.To-s.From, 1))
	}
	return newDisjunction(v, below, up < down, share > 0.5, min(down, up)*c.LotRisk), true
}

// besideRest is for an asset that has left the rest of a count which is over its limit, or whose
// fixed cost it does not pay in full.
func besideRest(r *relax.Relaxation, v int, value float64, count model.Feature, over bool) (Disjunction, bool) {
	c := &r.Columns[v]
	rest := c.Lot.Rest[count]
	away := math.Abs(value - float64(rest))
	if !r.Domain.MayRest(v, count) || away <= relax.WholeLots || !over && (count != model.Trade || c.Lot.Costs[model.Trade] == 0) {
		return Disjunction{}, false
	}
	uncounted := 1 - r.Solution().Counted(v, count)
	if value > float64(rest) {
		return newDisjunction(v, rest, true, uncounted < 0.5, away*c.LotRisk), over || uncounted > slightWeight
	}
	return newDisjunction(v, rest-1, false, uncounted > 0.5, away*c.LotRisk), over || uncounted > slightWeight
}

// overfull reports, for each count, whether the last solution breaks its cardinality constraint.
func overfull(r *relax.Relaxation) (over [model.Counts]bool) {
	for count := range model.Feature(model.Counts) {
		if r.CountRow[count] == subproblem.NoRow {
			continue
		}
		moved := 0
		for v := range r.Columns {
			if r.Domain.MayRest(v, count) && math.Abs(r.Solution().Value(v)-float64(r.Columns[v].Lot.Rest[count])) > relax.WholeLots {
				moved++
			}
		}
		over[count] = moved > r.Domain.Spare(count)
	}
	return over
}

// onRiskiestDisjunction takes the one whose decision would move the most risk.
func onRiskiestDisjunction(r *relax.Relaxation) (best domain.Branch, found bool) {
	var most float64
	Disjunctions(r, func(d Disjunction) {
		if d.Risk > most {
			best, found, most = d.Branch, true, d.Risk
		}
	})
	return best, found
}
