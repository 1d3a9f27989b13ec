// Package domain holds the bounds of one node of a search, and propagates the rules over them.
//
// A domain is a box: a range of whole numbers for each variable. Its portfolios are those within
// the box that obey the rules. Whenever a range narrows, the domain draws what
// follows from the rules alone, in whole numbers and with no relaxation:
//
//   - an asset's bounds move inward to values that it may take;
//   - once a cardinality constraint is full, every other asset stays at rest, which is the one
//     value at which it does not count;
//   - once no sector can be spared from the spread, every remaining one must count.
//
// This is the domain propagation of Achterberg, "Constraint Integer Programming" (2007), and
// has the place of HighsDomain in HiGHS.
package domain

import (
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// A Change gives a variable new bounds.
type Change struct {
	Variable     int
	Lower, Upper int64
}

// A Branch divides a domain in two: Variable ≤ At, and Variable ≥ At+1. Both parts are
// smaller than the whole, and together they hold all its portfolios.
type Branch struct {
	Variable int
	At       int64
	// Up says that the upper part is the more promising.
	Up bool
	// Structural says that the branch decides more than a fraction of a lot. It may decide whether
	// an asset is held or traded at all, whether a sector counts, or the range of the return.
	Structural bool
}

// Part returns the upper or the lower part.
func (b Branch) Part(up bool) Change {
	if up {
		return Change{b.Variable, b.At + 1, Unbounded}
	}
	return Change{b.Variable, -Unbounded, b.At}
}

// A Domain can only narrow; CopyFrom goes back to an earlier one. The zero value is a target for CopyFrom.
type Domain struct {
	*Variables
	// Lower and Upper bound each variable, and Sides each row of the model. Only Narrow changes them.
	Lower, Upper []int64
	Sides        []model.Range

	summary
	// changed has the variables that have narrowed since the last Flush.
	changed []int
}

// A summary has what follows from the bounds, and is copied by assignment.
type summary struct {
	// counted is the least value that the box leaves each count, and open the number of assets that it does not fix.
	counted [model.Counts]int
	open    int
	empty   bool
	// generalBound means that some general disjunction has a bound.
	generalBound bool
}

// New returns the domain of a box, which it keeps. The assets that the box fixes get no variable.
func New(m *model.Model, box model.Box) *Domain {
	d := &Domain{Variables: &Variables{Model: m, outer: box}}
	for i := range m.Lots {
		lot := &m.Lots[i]
		lower, upper := lot.Within(box.Lower[i], box.Upper[i])
		if lower > upper {
			d.empty, lower, upper = true, 0, 0
		}
		box.Lower[i], box.Upper[i] = lower, upper
		for count, rest := range lot.Rest {
			if rest < lower || upper < rest {
				d.counted[count]++
			}
		}
		if lower < upper {
			d.Assets, d.Lots = append(d.Assets, i), append(d.Lots, lot)
			d.Lower, d.Upper = append(d.Lower, lower), append(d.Upper, upper)
		}
	}
	d.open = len(d.Assets)
	for i := len(m.Lots); i < len(box.Lower); i++ {
		d.Lower, d.Upper = append(d.Lower, box.Lower[i]), append(d.Upper, box.Upper[i])
		d.empty = d.empty || box.Lower[i] > box.Upper[i]
	}
	d.firstGeneral = len(d.Lower)
	for i := range m.Rows {
		d.Sides = append(d.Sides, m.Rows[i].Range)
	}
	d.empty = d.empty || spreadExceedsCardinality(m)
	d.propagateCardinality(model.Position)
	d.propagateCardinality(model.Trade)
	d.propagateSpread()
	return d
}

// CopyFrom makes d the same as other, reusing the memory of d.
func (d *Domain) CopyFrom(other *Domain) {
	d.Variables, d.summary = other.Variables, other.summary
	d.Lower, d.Upper = append(d.Lower[:0], other.Lower...), append(d.Upper[:0], other.Upper...)
	d.Sides, d.changed = append(d.Sides[:0], other.Sides...), append(d.changed[:0], other.changed...)
}

// Empty reports whether the domain is known to hold no portfolio.
func (d *Domain) Empty() bool { return d.empty }

// Close notes that the domain holds no portfolio.
func (d *Domain) Close() { d.empty = true }

// Open returns the number of assets that the box does not fix.
func (d *Domain) Open() int { return d.open }

// Fixed reports whether a variable has only one value left.
func (d *Domain) Fixed(v int) bool { return d.Lower[v] == d.Upper[v] }

// HasGeneralBound reports whether a general disjunction was branched on, so that Box no longer describes the domain.
func (d *Domain) HasGeneralBound() bool { return d.generalBound }

// Box returns the box over all the model's assets.
func (d *Domain) Box() model.Box {
	box := d.outer.Clone()
	for v, asset := range d.Assets {
		box.Lower[asset], box.Upper[asset] = d.Lower[v], d.Upper[v]
	}
	copy(box.Lower[len(d.Model.Lots):], d.Lower[len(d.Assets):])
	copy(box.Upper[len(d.Model.Lots):], d.Upper[len(d.Assets):])
	return box
}

// Region returns what a cutoff and the domain's bounds on the return leave of the plane of return and risk.
func (d *Domain) Region(cutoff model.Cutoff) model.Region {
	if !d.Model.TradeOff.Curved {
		return d.Model.Region(cutoff, 0, 0)
	}
	return d.Model.Region(cutoff, d.Lower[d.Return()], d.Upper[d.Return()])
}

// RiskIsFixed reports whether every portfolio in the box has the same risk.
func (d *Domain) RiskIsFixed() bool {
	for v, asset := range d.Assets {
		if !d.Fixed(v) && !d.Model.Form.Riskless(asset) {
			return false
		}
	}
	return true
}

// Narrow intersects the bounds of a variable with those of a change, and propagates the rules.
// It reports whether the domain may still hold a portfolio.
func (d *Domain) Narrow(change Change) bool {
	v := change.Variable
	lower, upper := max(change.Lower, d.Lower[v]), min(change.Upper, d.Upper[v])
	if v < len(d.Assets) {
		lower, upper = d.Lots[v].Within(lower, upper)
	}
	d.empty = d.empty || lower > upper
	if d.empty || lower == d.Lower[v] && upper == d.Upper[v] {
		return !d.empty
	}
	d.changed = append(d.changed, v)
	if v < len(d.Assets) {
		d.narrowAsset(v, lower, upper)
		return !d.empty
	}
	d.Lower[v], d.Upper[v] = lower, upper
	if v < d.firstGeneral {
		d.propagateSpread()
	} else {
		d.generalBound = true
	}
	return !d.empty
}

// Flush passes on each variable that has narrowed since the last Flush, perhaps more than once.
func (d *Domain) Flush(apply func(v int)) {
	for _, v := range d.changed {
		apply(v)
	}
	d.changed = d.changed[:0]
}

// AddGeneral adds a variable for a general disjunction. It is for a domain that has no copies yet.
func (d *Domain) AddGeneral(g GeneralDisjunction) {
	if d.combined == nil {
		d.combined = make([]bool, len(d.Assets))
	}
	for _, v := range g.Variables {
		d.combined[v] = true
	}
	d.Generals = append(slices.Clip(d.Generals), g)
	d.Lower, d.Upper = append(d.Lower, -Unbounded), append(d.Upper, Unbounded)
}
