package branch

import (
	"context"
	"math"
	"math/big"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// passes choose the level of each pass of a search.
type passes struct {
	record *model.Record
	// top is the bound from which depth is measured. It is nil before the first pass.
	top           *big.Rat
	present, last pass
	// leastDepth is that of any pass but the first.
	leastDepth float64
	// costly means that some pass took long enough to pay for a lattice.
	costly bool
}

// A pass looks for portfolios that score more than level, which is depth below the top. The level is
// nil until it begins.
type pass struct {
	level *big.Rat
	depth float64
	work
}

// topOf returns the record's bound or, for a curved trade-off, about the best score in fractional shares.
func topOf(ctx context.Context, record *model.Record, root *relax.Relaxation) *big.Rat {
	m := record.Model
	if !m.TradeOff.Curved {
		if record.Incumbent != nil {
			// A solve is only as accurate as its distance from the cutoff calls for, and the root's had no incumbent.
			root.Under(record.Cutoff()).ContinuousOptimum(ctx).Prove(record)
		}
		return record.Bound
	}
	plain := root.Rebuild(ctx, root.PlainPlan()).Under(m.Limits())
	top := m.ScoreOf(min(plain.ContinuousOptimum(ctx).Estimate, math.MaxFloat32))
	if top.Cmp(record.Bound) > 0 {
		return record.Bound
	}
	return top
}

func (p *passes) depthOf(score *big.Rat) float64 { return model.Float(new(big.Rat).Sub(p.top, score)) }

// start puts the first pass just under a top. If that is only an estimate, one pass just above it comes
// before, which soon gives the search a bound.
func (p *passes) start(top *big.Rat) {
	p.top = top
	p.present.depth = firstDepth * p.depthOf(p.record.ToBeat())
	if size := math.Abs(model.Float(top)); p.record.Incumbent == nil && size > 0 {
		p.present.depth = min(p.present.depth, blindDepth*size)
	}
	if raised := new(big.Rat).Add(top, new(big.Rat).SetFloat64(max(0, p.present.depth))); raised.Cmp(p.record.Bound) < 0 {
		p.top, p.leastDepth, p.present.depth = raised, 2*p.present.depth, 0
	}
}

// startAgain measures depths from the bound of a new root, and starts well past what is proved.
func (p *passes) startAgain(bound float64) {
	m := p.record.Model
	p.top, p.present, p.last, p.leastDepth = nil, pass{}, pass{}, 0
	if math.IsInf(bound, 0) {
		return
	}
	p.top = m.ScoreOf(bound)
	share := firstDepth
	if m.Disjunctive {
		share = disjunctiveDepth
	}
	p.present.depth = max(share*p.depthOf(p.record.ToBeat()), 1.5*p.depthOf(p.record.Bound))
}

// skipToLast makes the first pass one for any improvement at all.
func (p *passes) skipToLast() { p.top, p.present.depth = p.record.Bound, math.Inf(1) }

// begin returns the level of the next pass: the first one, from the chosen depth down, that is not yet proved.
func (p *passes) begin() *big.Rat {
	level, deepest := p.record.ToBeat(), p.depthOf(p.record.ToBeat())
	for depth := max(p.present.depth, math.SmallestNonzeroFloat64); depth < deepest; depth *= 2 {
		next := p.record.Model.Attainable(new(big.Rat).Sub(p.top, new(big.Rat).SetFloat64(depth)))
		if next.Cmp(p.record.Bound) < 0 {
			level = next
			break
		}
	}
	p.present.level, p.present.depth = level, p.depthOf(level)
	return level
}

// finish ends a pass that searched its whole tree. It fits nodes ∝ depth^power to the last two passes,
// and aims the next at growth times the nodes.
func (p *passes) finish(perspective bool) {
	p.record.Prove(p.present.level)
	this, last, factor := p.present, p.last, 2.0
	if this.nodes >= trivialPass && last.nodes > 0 && this.depth > last.depth && last.depth > p.leastDepth/2 {
		power := max(1, math.Log(float64(this.nodes)/float64(last.nodes))/math.Log(this.depth/last.depth))
		if perspective {
			power = max(power, 2) // A tree of disjunctions starts slowly and then explodes.
		}
		factor = max(leastDeepening, math.Pow(growth, 1/power))
	}
	// A level just short of the incumbent would only have the last pass done twice.
	next := max(this.depth*factor, p.leastDepth)
	if deepest := p.depthOf(p.record.ToBeat()); next*math.Sqrt(factor) > deepest {
		next = deepest
	}
	p.costly = p.costly || this.nodes >= restartCost
	p.last, p.present = this, pass{depth: next}
}
