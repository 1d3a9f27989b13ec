// Package relax is the continuous relaxation of a model over a box: its optimum, the
// bounds that it proves, and the split to make where its solution is not yet a portfolio.
//
// The unknowns are weights: values as shares of the budget. A fixed fee is replaced by its
// convex envelope on the box. Where the covariance is singular or slightly indefinite, the
// variance is replaced by variance + Σ ridge·(w − lower)(w − upper), which is strictly
// convex, never more than the variance within the box, and equal to it at the corners.
package relax

import (
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
)

const (
	// The rows that change with the envelope of the fees come first.
	returnRow = 0
	budgetRow = 1
	ownRows   = 2
	// noRow marks a sector that needs no row.
	noRow = -1
	// unbounded is the bound of a direction that was not yet split.
	unbounded = 1 << 61
)

// A Relaxation is the set of fractional portfolios within a box that reach a cutoff.
// The box can only narrow; CopyFrom goes back to an earlier one.
//
// Its variables are whole-number functions of a portfolio. First come the lots of the
// assets that the box leaves free, then each sector's flag if the model asks for a spread,
// then any directions that were added. The zero value is a target for CopyFrom.
type Relaxation struct {
	*layout
	node
	solver       qp.Solver
	lower, upper []int64
	// spanLower and spanUpper are the bounds that the envelopes were last fitted to.
	spanLower, spanUpper []int64
	// gain, spend and linear are scratch, with one entry for each column.
	gain, spend, linear []float64
}

// node is the part of a Relaxation that is copied by assignment.
type node struct {
	cutoff model.Cutoff
	// held counts the assets that the box forces into the portfolio, and open those that
	// it does not fix.
	held, open int
	// empty means that the rules alone rule out the box.
	empty bool
	// misfit means that the envelopes must be fitted again.
	misfit bool
	// fixedGain is the constant of the net return, and size bounds its terms.
	fixedGain, size float64
	// steered means that some direction has a bound.
	steered bool
}

// CopyFrom makes r the same as other, reusing the memory of r.
func (r *Relaxation) CopyFrom(other *Relaxation) {
	r.layout, r.node = other.layout, other.node
	r.solver.CopyFrom(&other.solver)
	r.lower, r.upper = append(r.lower[:0], other.lower...), append(r.upper[:0], other.upper...)
	r.spanLower, r.spanUpper = append(r.spanLower[:0], other.spanLower...), append(r.spanUpper[:0], other.spanUpper...)
}

// Release lets go of what r shares with its copies, and leaves it fit only for CopyFrom.
func (r *Relaxation) Release() {
	r.layout = nil
	r.solver.Release()
}

// Clone returns a copy of r.
func (r *Relaxation) Clone() *Relaxation {
	clone := new(Relaxation)
	clone.CopyFrom(r)
	return clone
}

// Bytes returns about how much memory a copy takes.
func (r *Relaxation) Bytes() int { return r.solver.Bytes() + 32*len(r.lower) }

// Assets returns the model's index of each asset that is a variable.
func (r *Relaxation) Assets() []int { return r.assets }

// Open returns the number of assets that the box does not fix.
func (r *Relaxation) Open() int { return r.open }

// Steered reports whether a direction was split, so that Box no longer describes the set.
func (r *Relaxation) Steered() bool { return r.steered }

// Bounds returns the bounds of a variable.
func (r *Relaxation) Bounds(v int) (lower, upper int64) { return r.lower[v], r.upper[v] }

// Box returns the box over all the model's assets.
func (r *Relaxation) Box() model.Box {
	box := r.outer.Clone()
	for v, asset := range r.assets {
		box.Lower[asset], box.Upper[asset] = r.lower[v], r.upper[v]
	}
	copy(box.Lower[len(r.model.Lots):], r.lower[len(r.assets):])
	copy(box.Upper[len(r.model.Lots):], r.upper[len(r.assets):])
	return box
}

// Restrict returns a new relaxation with the same cutoff, which has no column for the assets
// that the box has come to fix.
func (r *Relaxation) Restrict() *Relaxation {
	restricted := New(r.model, r.Box(), r.cutoff)
	restricted.empty = restricted.empty || r.empty
	return restricted
}

// SetCutoff sets the return to reach and the variance to stay within.
func (r *Relaxation) SetCutoff(cutoff model.Cutoff) {
	r.cutoff = cutoff
	r.solver.SetLimit(min(cutoff.Variance, r.mostVariance) / 2)
	r.solver.SetRowBounds(returnRow, cutoff.Return-r.fixedGain, math.Inf(1), r.size)
}

// Narrow intersects the bounds of a variable with the given ones, and draws what the
// rules imply. It reports whether the box may still hold a portfolio.
func (r *Relaxation) Narrow(v int, lower, upper int64) bool {
	lower, upper = max(lower, r.lower[v]), min(upper, r.upper[v])
	if v < len(r.assets) {
		lower, upper = allowed(r.lot(v), lower, upper)
	}
	switch {
	case r.empty || lower > upper:
		r.empty = true
	case lower == r.lower[v] && upper == r.upper[v]:
	case v < len(r.assets):
		r.narrowAsset(v, lower, upper)
	case v < r.firstDirection:
		r.lower[v], r.upper[v] = lower, upper
		r.applySpread()
	default:
		r.lower[v], r.upper[v], r.steered = lower, upper, true
		r.boundDirection(v)
	}
	return !r.empty
}

// allowed moves bounds out of the gap between no lots and the least position.
func allowed(lot *model.Lot, lower, upper int64) (int64, int64) {
	if lower > 0 {
		lower = max(lower, lot.Least)
	}
	if upper < lot.Least {
		upper = min(upper, 0)
	}
	return lower, upper
}

func (r *Relaxation) narrowAsset(v int, lower, upper int64) {
	joined := lower > 0 && r.lower[v] == 0
	r.lower[v], r.upper[v] = lower, upper
	if lower == upper {
		r.open--
	}
	r.boundColumns(v)
	r.misfit = r.misfit || r.outgrown(v)
	if joined {
		r.held++
		r.applyMaxAssets()
	}
}

func (r *Relaxation) boundColumns(v int) {
	for j := r.firstColumn[v]; j < r.firstColumn[v+1]; j++ {
		lower, upper := r.columnBounds(j, r.lower[v], r.upper[v])
		r.solver.SetBounds(j, lower, upper)
	}
}

// applyMaxAssets shuts out the other assets once the portfolio is full.
func (r *Relaxation) applyMaxAssets() {
	r.empty = r.empty || r.held > r.model.MaxAssets
	if r.held != r.model.MaxAssets {
		return
	}
	for v := range r.assets {
		if r.lower[v] == 0 {
			r.Narrow(v, 0, 0)
		}
	}
}

// applySpread sets the bounds of the sector rows, and makes every remaining sector count
// if no more can be spared.
func (r *Relaxation) applySpread() {
	m := r.model
	lower, upper := r.lower[len(r.assets):r.firstDirection], r.upper[len(r.assets):r.firstDirection]
	var possible int
	for _, flag := range upper {
		possible += int(flag)
	}
	r.empty = r.empty || possible < m.SpreadCount
	if possible == m.SpreadCount {
		copy(lower, upper)
	}
	for sector, row := range r.sectorRow {
		if row == noRow {
			continue
		}
		limits := m.Ranges[sector]
		if len(lower) > 0 && lower[sector] == 1 {
			limits.Min = max(limits.Min, m.Counted)
		} else if len(upper) > 0 && upper[sector] == 0 {
			limits.Max = min(limits.Max, m.Uncounted)
		}
		r.boundWeights(row, limits, r.sectorWeight[sector])
	}
}

// boundWeights bounds a row that sums weights, of which the origin already makes up some.
func (r *Relaxation) boundWeights(row int, limits model.Range, fixed float64) {
	r.empty = r.empty || limits.Min > limits.Max
	lower, upper := math.Inf(-1), math.Inf(1)
	if limits.Min > 0 {
		lower = limits.Min - fixed
	}
	if limits.Max < 1 {
		upper = limits.Max - fixed
	}
	r.solver.SetRowBounds(row, lower, upper, fixed)
}

// Value returns a variable of the last solution, within its bounds. It is not for a sector's flag.
func (r *Relaxation) Value(v int) float64 {
	var value float64
	if v < len(r.assets) {
		value = float64(r.origin(v)) + r.weight(v)/r.lot(v).Weight
	} else {
		value = r.directionValue(v)
	}
	if lower := float64(r.lower[v]); !(value > lower) {
		return lower
	}
	if upper := float64(r.upper[v]); value > upper {
		return upper
	}
	return value
}

func (r *Relaxation) weight(v int) float64 {
	x, j := r.solver.X(), r.firstColumn[v]
	if r.firstColumn[v+1] > j+1 {
		return x[j] + x[j+1]
	}
	return x[j]
}

// Point returns the last solution in lots, over all the model's assets.
func (r *Relaxation) Point() []float64 {
	point := make([]float64, len(r.model.Lots))
	for i := range point {
		point[i] = float64(r.outer.Lower[i])
	}
	for v, asset := range r.assets {
		point[asset] = r.Value(v)
	}
	return point
}

// Round returns the last solution rounded to the nearest lots, reusing the memory of lots.
func (r *Relaxation) Round(lots []int64) []int64 {
	lots = append(lots[:0], r.outer.Lower[:len(r.model.Lots)]...)
	for v, asset := range r.assets {
		lots[asset] = int64(math.Round(r.Value(v)))
	}
	return lots
}

// zeroed returns a vector of zeros with one entry for each column, reusing the memory of v.
func (r *Relaxation) zeroed(v []float64) []float64 {
	v = slices.Grow(v[:0], len(r.columns))[:len(r.columns)]
	clear(v)
	return v
}
