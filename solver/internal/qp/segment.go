package qp

import (
	"context"
	"math"
)

// MostPiecewise is the greatest number of piecewise rows.
const MostPiecewise = 6

// A Line is Constant + Slope·x.
type Line struct{ Constant, Slope float64 }

// At returns the line's value.
func (l Line) At(x float64) float64 { return l.Constant + l.Slope*x }

// A Segment is a part of a column's range. Its ends are knots, or the ends of the range.
type Segment struct {
	Lower, Upper float64
	// First and Last say that the range ends at Lower, and at Upper.
	First, Last bool
	// The column's term is ½·Curvature·x² plus Term.
	Curvature float64
	Term      Line
	// Rows has the column's part of each piecewise row.
	Rows [MostPiecewise]Line
}

// Terms divide the columns into segments.
type Terms interface {
	// Segment gives the segment of column j that holds x, or else the nearest. Of the two
	// that meet at a knot, it gives the upper if up is set.
	Segment(j int, x float64, up bool, into *Segment)
}

// An Interval is the Terms that give every column the same one segment, with no term.
type Interval struct{ Lower, Upper float64 }

// Segment implements Terms.
func (i Interval) Segment(_ int, _ float64, _ bool, into *Segment) {
	*into = Segment{Lower: i.Lower, Upper: i.Upper, First: true, Last: true}
}

type flag uint8

const (
	// knotBelow and knotAbove mark the ends of a segment at which another begins.
	knotBelow flag = 1 << iota
	knotAbove
	// stale marks a column whose segments have changed.
	stale
)

// Refit notes that the Terms of a column have changed.
func (s *Solver) Refit(j int) {
	if s.flags[j]&stale == 0 {
		s.flags[j] |= stale
		s.stale++
	}
}

// Start puts every column at the end of a segment near its entry of x, except that the given ones
// are left free there. The rows that it nearly meets join the working set. X is nil for no guess.
func (s *Solver) Start(ctx context.Context, terms Terms, free []int, x []float64) {
	s.prepare(terms)
	s.reset(x)
	s.cold = x == nil
	if s.cold {
		return
	}
	for _, j := range free {
		if ctx.Err() != nil {
			return
		}
		s.x[j] = x[j]
		s.take(j, s.fetch(j, x[j], true))
		s.drop(j)
	}
	for i := range s.rows {
		r := &s.rows[i]
		distance, side := outside(r.value(s.x), r.lower, r.upper)
		if !r.unbounded() && distance > -nearlyMet*r.largest && s.project(s.n+i, side) > 0 {
			s.add(s.n+i, side)
		}
	}
}

// reset empties the basis and puts every column at the end of a segment near x, or near zero if that is nil.
func (s *Solver) reset(x []float64) {
	s.basis.clear()
	for i := range s.rows {
		s.rows[i].side, s.rows[i].multiplier = loose, 0
	}
	clear(s.state)
	copy(s.x, x)
	for j := range s.n {
		s.fix(j, s.fetch(j, s.x[j], true))
		s.flags[j] &^= stale
	}
	s.measurePiecewise()
	s.stationary, s.cold, s.scratch.fresh, s.stale, s.updates, s.weight = false, true, false, 0, 0, 1
}

func (s *Solver) fetch(j int, x float64, up bool) *Segment {
	s.scratch.terms.Segment(j, x, up, &s.scratch.segment)
	return &s.scratch.segment
}

// take puts a column on a segment.
func (s *Solver) take(j int, g *Segment) {
	s.lower[j], s.upper[j] = g.Lower, g.Upper
	s.curvature[j], s.slope[j], s.constants[j] = g.Curvature, g.Term.Slope, g.Term.Constant
	s.flags[j] &= stale
	if !g.First {
		s.flags[j] |= knotBelow
	}
	if !g.Last {
		s.flags[j] |= knotAbove
	}
	s.knotted = s.knotted || !g.First || !g.Last
	for i := range s.piecewise {
		r, line := &s.rows[i], g.Rows[i]
		r.offset += line.Constant - r.constants[j]
		r.coefficients[j], r.constants[j] = line.Slope, line.Constant
		if size := math.Abs(line.Slope); size > r.largest {
			r.largest, r.norm = size, max(r.norm, size/s.hessian.root[j])
		}
	}
	s.scratch.fresh = false
}

// fix puts a column that is not in the basis at the nearer end of a segment.
func (s *Solver) fix(j int, g *Segment) {
	s.take(j, g)
	s.side[j] = atLower
	if g.Upper-s.x[j] < s.x[j]-g.Lower {
		s.side[j] = atUpper
	}
	s.snap(j)
}

// snap puts a column that has just been fixed exactly on its end, and looks at what lies beyond.
func (s *Solver) snap(j int) {
	side, beyond := s.side[j], knotBelow
	s.x[j] = s.lower[j]
	if side == atUpper {
		s.x[j], beyond = s.upper[j], knotAbove
	}
	if s.flags[j]&beyond == 0 {
		s.jump[j], s.kink[j] = math.Inf(1), math.Inf(1)
		return
	}
	g := s.fetch(j, s.x[j], side == atUpper)
	s.jump[j] = side * (s.slope[j] - g.Term.Slope + (s.curvature[j]-g.Curvature)*s.x[j])
	s.kink[j] = s.jump[j]
	for i := range s.piecewise {
		r := &s.rows[i]
		r.jumps[j] = side * (r.coefficients[j] - g.Rows[i].Slope)
		s.kink[j] -= r.multiplier * r.jumps[j]
	}
}

// cross moves a column that is fixed at a knot to the segment on its other side.
func (s *Solver) cross(j int) {
	fresh, slope := s.scratch.fresh, s.slope[j]+s.curvature[j]*s.x[j]
	s.take(j, s.fetch(j, s.x[j], s.side[j] == atUpper))
	s.side[j] = -s.side[j]
	s.scratch.gradient[j] += s.slope[j] + s.curvature[j]*s.x[j] - slope
	s.scratch.fresh = fresh
}

// leftovers are what is put right once all the stale columns are fitted: the sides of the piecewise rows that had to
// leave the working set, and a basis that could not follow a change of curvature.
type leftovers struct {
	dropped [MostPiecewise]float64
	spoilt  bool
}

// fitStale gives the stale columns their new segments.
func (s *Solver) fitStale(ctx context.Context) {
	var left leftovers
	for j := 0; j < s.n && s.stale > 0; j++ {
		if s.flags[j]&stale == 0 {
			continue
		}
		if g := s.fetch(j, s.x[j], s.side[j] != atUpper); s.side[j] != loose {
			s.fitFixed(j, g)
		} else if ctx.Err() == nil {
			s.fitFree(j, g, &left)
		} else {
			break
		}
		s.flags[j] &^= stale
		s.stale--
	}
	if left.spoilt {
		s.refactor(ctx)
	}
	for i, side := range left.dropped[:s.piecewise] {
		if side != loose && s.project(s.n+i, side) > 0 {
			s.add(s.n+i, side)
		}
	}
}

// matches reports whether a segment has the same functions as the one that a column is on.
func (s *Solver) matches(j int, g *Segment) bool {
	same := g.Curvature == s.curvature[j] && g.Term == Line{s.constants[j], s.slope[j]}
	for i := range s.piecewise {
		same = same && g.Rows[i] == Line{s.rows[i].constants[j], s.rows[i].coefficients[j]}
	}
	return same
}

func (s *Solver) fitFree(j int, g *Segment, left *leftovers) {
	if !s.matches(j, g) {
		s.stationary = false
		for i := range s.piecewise {
			if r := &s.rows[i]; r.side != loose && r.coefficients[j] != g.Rows[i].Slope {
				left.dropped[i] = r.side
				s.drop(s.n + i)
			}
		}
		if change := g.Curvature - s.curvature[j]; change != 0 {
			s.curvature[j] = g.Curvature
			left.spoilt = left.spoilt || !s.changeCurvature(j, change)
		}
	}
	s.take(j, g)
}

// fitFixed keeps the multipliers true, where the column need not move.
func (s *Solver) fitFixed(j int, g *Segment) {
	x := s.x[j]
	s.multiplier[j] += g.Term.Slope - s.slope[j] + (g.Curvature-s.curvature[j])*x
	s.value += g.Term.At(x) - Line{s.constants[j], s.slope[j]}.At(x) + (g.Curvature-s.curvature[j])*x*x/2
	for i := range s.piecewise {
		if r := &s.rows[i]; r.side != loose {
			s.multiplier[j] -= r.multiplier * (g.Rows[i].Slope - r.coefficients[j])
			s.stationary = s.stationary && math.Abs(g.Rows[i].At(x)-Line{r.constants[j], r.coefficients[j]}.At(x)) <= slight*r.largest
		}
	}
	s.fix(j, g)
	if s.x[j] != x {
		s.stationary = false
	}
}

// knotRatioTest returns the part of scratch.step, up to length, that takes no free column across
// a knot, and the column that ends it or -1. It passes over a constraint that is being enforced: on a
// segment as narrow as rounding, that column would otherwise seem to meet the far end before the near one.
func (s *Solver) knotRatioTest(length float64, enforced int) (_ float64, blocker int, side float64) {
	blocker = -1
	if !s.knotted {
		return length, blocker, loose
	}
	step := s.scratch.step[:len(s.basis.free)]
	noise := optimality * largest(step)
	for i, j := range s.basis.free {
		switch rate := step[i]; {
		case j == enforced:
		case rate > noise && s.flags[j]&knotAbove != 0 && s.upper[j]-s.x[j] < length*rate:
			length, blocker, side = max(s.upper[j]-s.x[j], 0)/rate, j, atUpper
		case rate < -noise && s.flags[j]&knotBelow != 0 && s.lower[j]-s.x[j] > length*rate:
			length, blocker, side = min(s.lower[j]-s.x[j], 0)/rate, j, atLower
		}
	}
	return length, blocker, side
}
