// Package qp solves convex programs over the set
//
//	f(x) = ½ xᵀHx + Σ termⱼ(xⱼ) + k ≤ limit,   rowLower ≤ Ax ≤ rowUpper.
//
// Each column has a bounded range, which is divided into segments. On a segment its term is
// a parabola, and its part of a piecewise row is a line; both are continuous from one segment to
// the next. H plus the parabolas' curvature must be positive definite.
//
// It minimises f, or maximises a linear function, by active-set steps that start from the
// last solution and update its factors. The steps are not trusted: a solve yields a point and
// multipliers, and it is for the caller to prove something from those.
package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// The state of a column or row in the working set. As a number it is the sign that the
// constraint's multiplier should have.
const (
	loose   = 0
	atLower = 1
	atUpper = -1
)

// A hessian is the matrix H = Q + diag(ridge). It is shared and never changed.
type hessian struct {
	symmetric.Matrix
	ridge []float64
	// root holds the square roots of the diagonal, which bound every entry.
	root        []float64
	largestRoot float64
}

func newHessian(q symmetric.Matrix, ridge []float64) *hessian {
	h := &hessian{Matrix: q, ridge: ridge, root: make([]float64, len(ridge))}
	for j := range ridge {
		h.root[j] = math.Sqrt(q.At(j, j) + ridge[j])
		h.largestRoot = max(h.largestRoot, h.root[j])
	}
	return h
}

// within sets into to (H + diag(extra))·v, on some columns alone.
func (h *hessian) within(into []float64, columns []int, extra, v []float64) {
	for i, j := range columns {
		into[i] = (h.ridge[j] + extra[j]) * v[i]
	}
	h.AddWithin(into, columns, v)
}

// A row is a linear constraint, and its place in the working set.
type row struct {
	coefficients []float64
	// A piecewise row's value is offset, the sum of its constants, more than coefficients·x.
	// Jumps has how its slope changes at the knot where a column is fixed, like Solver.jump.
	constants, jumps []float64
	offset           float64
	lower, upper     float64
	// largest is the largest coefficient; norm is the length of the row when H's diagonal is 1.
	largest, norm float64
	// size bounds the terms that the caller summed to get lower and upper.
	size       float64
	side       float64
	multiplier float64
}

func (r *row) bound() float64 {
	if r.side == atLower {
		return r.lower
	}
	return r.upper
}

func (r *row) value(x []float64) float64 { return r.offset + floats.Dot(r.coefficients, x) }

func (r *row) unbounded() bool { return math.IsInf(r.lower, -1) && math.IsInf(r.upper, 1) }

// A Solver holds a program and its last solution. The zero value is a target for CopyFrom.
type Solver struct {
	shape
	// state backs the vectors below, so that one copy saves them all.
	state               []float64
	x, side, multiplier []float64
	// These describe the segment that each column is on.
	lower, upper, curvature, slope, constants []float64
	// For a column that is fixed at a knot between two segments, jump is how much its term's slope
	// rises there, and kink how much that of the Lagrangian does. Both are infinite for the rest.
	jump, kink []float64
	flags      []flag
	rows       []row
	basis      basis
	scratch    scratch
}

// shape is the part of a Solver that is copied by assignment.
type shape struct {
	hessian *hessian
	n       int
	// The first rows are piecewise, so they live in state; the rest are shared.
	piecewise int
	constant  float64
	limit     float64
	patient   bool
	// relented counts the calls of Relent, and restart means that no solve has come since the last.
	relented int
	restart  bool
	// value is f(x) whenever stationary or fresh is set. Steepest is then the size of its gradient.
	value, steepest float64
	// stationary means that x minimises f over the working set, with the multipliers held.
	stationary bool
	// knotted means that some column has more than one segment, and cold that x is no guess at a solution.
	knotted, cold bool
	// stale counts the columns that wait to be fitted.
	stale int
	// weight is the multiplier of f that goes with the other multipliers.
	weight float64
	// mass bounded Σ|x| at the last solve.
	mass float64
	// updates counts the changes to the basis since it was last built from the data.
	updates int
}

// scratch holds what lasts for one solve.
type scratch struct {
	terms   Terms
	segment Segment
	// objective is what is being maximised, and objectiveJumps its jumps if it is a piecewise row.
	objective, objectiveJumps []float64
	steps                     int
	// fresh means that product is Q·x, and gradient that of f at x.
	fresh             bool
	product, gradient []float64
	// wide and kinks have one entry for each column; the others have one for each free column.
	wide, kinks                []float64
	normal, step, along, other []float64
}

const (
	stateVectors     = 10
	piecewiseVectors = 3
)

// New returns a solver for H = Q + diag(ridge), with so many piecewise rows, which have no bounds yet.
// Start must come before a solve.
func New(q symmetric.Matrix, ridge []float64, piecewise int) *Solver {
	s := &Solver{shape: shape{hessian: newHessian(q, ridge), n: len(ridge), piecewise: piecewise, mass: 1}}
	s.state, s.flags = make([]float64, (stateVectors+piecewiseVectors*piecewise)*s.n), make([]flag, s.n)
	for range piecewise {
		s.rows = append(s.rows, row{lower: math.Inf(-1), upper: math.Inf(1)})
	}
	s.bind()
	return s
}

// bind points each vector at its part of state.
func (s *Solver) bind() {
	rest := s.state
	next := func() (part []float64) {
		part, rest = rest[:s.n:s.n], rest[s.n:]
		return part
	}
	s.x, s.side, s.multiplier = next(), next(), next()
	s.lower, s.upper, s.curvature, s.slope, s.constants = next(), next(), next(), next(), next()
	s.jump, s.kink = next(), next()
	for i := range s.piecewise {
		r := &s.rows[i]
		r.coefficients, r.constants, r.jumps = next(), next(), next()
	}
}

// CopyFrom makes s the same as other, reusing the memory of s.
func (s *Solver) CopyFrom(other *Solver) {
	s.shape, s.scratch.fresh = other.shape, false
	s.state = append(s.state[:0], other.state...)
	s.flags = append(s.flags[:0], other.flags...)
	s.rows = append(s.rows[:0], other.rows...)
	s.bind()
	s.basis.copyFrom(&other.basis)
}

// Release lets go of the program, which other copies may share, and keeps the memory for CopyFrom.
func (s *Solver) Release() {
	s.shape = shape{}
	clear(s.rows[:cap(s.rows)])
}

// Bytes returns about how much memory a copy takes.
func (s *Solver) Bytes() int {
	return 8 * (len(s.state) + 16*len(s.rows) + s.basis.stride*s.basis.stride)
}

// prepare sizes the scratch vectors, which copies that are never solved do without.
func (s *Solver) prepare(terms Terms) {
	w := &s.scratch
	w.terms = terms
	if len(w.wide) != s.n {
		for _, vector := range []*[]float64{&w.product, &w.gradient, &w.wide, &w.kinks, &w.normal, &w.step, &w.along, &w.other} {
			*vector = slices.Grow((*vector)[:0], s.n)[:s.n]
		}
		w.fresh = false
	}
}

// A View is memory that belongs to a Solver. It is only to be read, and only until that solver changes.
type View[T int | float64] []T

// X returns the last solution.
func (s *Solver) X() View[float64] { return s.x }

// Product returns Q·X, as the last solve summed it from the data.
func (s *Solver) Product() View[float64] { return s.scratch.product }

// Free returns the columns that are not fixed at the end of a segment.
func (s *Solver) Free() View[int] { return s.basis.free }

// Multiplier returns a row's multiplier, which is positive at its lower bound.
func (s *Solver) Multiplier(i int) float64 { return s.rows[i].multiplier }

// SetLimit sets the limit on f, which must be finite. Patient keeps Minimize from stopping early there.
func (s *Solver) SetLimit(limit float64, patient bool) { s.limit, s.patient = limit, patient }

// Relent makes the solver start again and take more for rounding noise, and reports whether it could.
// It is for a set that was found empty by less than rounding can prove, as where it is a single point.
func (s *Solver) Relent() bool {
	s.restart = s.relented < mostRelented
	if s.restart {
		s.relented++
	}
	return s.restart
}

// lenience multiplies what is taken for rounding noise.
func (s *Solver) lenience() float64 { return float64(int(1) << (relentBits * s.relented)) }

// SetConstant sets k.
func (s *Solver) SetConstant(constant float64) {
	s.value += constant - s.constant
	s.constant = constant
}

// AddRow adds a row with no bounds, and returns its index. The coefficients are shared and must not change.
func (s *Solver) AddRow(coefficients []float64) int {
	s.rows = append(s.rows, row{coefficients: coefficients, lower: math.Inf(-1), upper: math.Inf(1)})
	s.measure(&s.rows[len(s.rows)-1])
	return len(s.rows) - 1
}

// measurePiecewise works out afresh what the piecewise rows have gathered from one segment after another.
func (s *Solver) measurePiecewise() {
	for i := range s.piecewise {
		s.rows[i].offset = floats.Sum(s.rows[i].constants)
		s.measure(&s.rows[i])
	}
}

func (s *Solver) measure(r *row) {
	r.largest, r.norm = 0, 0
	for j, coefficient := range r.coefficients {
		scaled := coefficient / s.hessian.root[j]
		r.largest, r.norm = max(r.largest, math.Abs(coefficient)), r.norm+scaled*scaled
	}
	r.norm = math.Sqrt(r.norm)
}

// Row returns the coefficients of a row, on the segments of the last solution.
func (s *Solver) Row(i int) View[float64] { return s.rows[i].coefficients }

// RowValue returns the value of a row at the last solution.
func (s *Solver) RowValue(i int) float64 { return s.rows[i].value(s.x) }

// SetRowBounds sets the bounds of a row. Size bounds the terms that were summed to get them.
func (s *Solver) SetRowBounds(i int, lower, upper, size float64) {
	r := &s.rows[i]
	before := r.bound()
	r.lower, r.upper, r.size = lower, upper, size
	if r.side == loose || r.bound() == before {
		return
	}
	s.stationary = false
	if math.IsInf(r.bound(), 0) {
		s.prepare(nil)
		s.drop(s.n + i)
	}
}

// largest returns the greatest magnitude in v.
func largest(v []float64) (size float64) {
	for _, entry := range v {
		entry = math.Abs(entry)
		if entry > size {
			size = entry
		}
	}
	return size
}
