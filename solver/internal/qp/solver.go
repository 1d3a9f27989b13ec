// Package qp solves convex programs over the set
//
//	f(x) = ½ xᵀHx + cᵀx + k ≤ limit,   rowLower ≤ Ax ≤ rowUpper,   lower ≤ x ≤ upper,
//
// where H is positive definite, the bounds on x are finite, and every x of interest has
// Σ|x| ≤ 1. It minimises f, or maximises a linear function, by active-set steps that
// start from the last solution and update its factors.
//
// The steps are not trusted. Each solve ends by building a Certificate from the original
// data, with a margin for rounding, and only a Certificate calls a set empty or bounds it.
package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The state of a column or row in the working set. As a number it is the sign that the
// constraint's multiplier should have.
const (
	loose   = 0
	atLower = 1
	atUpper = -1
)

// A Hessian is the matrix H = Entries + diag(Ridge). It is shared and never changed.
type Hessian struct {
	entries, ridge []float64
	// root holds the square roots of the diagonal, which bound every entry.
	root        []float64
	largestRoot float64
}

// NewHessian takes a square matrix, row by row, and what to add to its diagonal.
func NewHessian(entries, ridge []float64) *Hessian {
	h := &Hessian{entries: entries, ridge: ridge, root: make([]float64, len(ridge))}
	for j := range ridge {
		h.root[j] = math.Sqrt(entries[j*len(ridge)+j] + ridge[j])
		h.largestRoot = max(h.largestRoot, h.root[j])
	}
	return h
}

// Row returns a row of H without the ridge.
func (h *Hessian) Row(j int) []float64 {
	n := len(h.ridge)
	return h.entries[j*n : (j+1)*n]
}

// addTimes adds weight times column j of H to sum.
func (h *Hessian) addTimes(sum []float64, weight float64, j int) {
	if weight != 0 {
		floats.AddScaled(sum, weight, h.Row(j))
		sum[j] += weight * h.ridge[j]
	}
}

// A row is a linear constraint, and its place in the working set.
type row struct {
	coefficients []float64
	lower, upper float64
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

// A Solver holds a program and its last solution. The zero value is a target for CopyFrom.
type Solver struct {
	shape
	// state backs the vectors below, so that one copy saves them all.
	state                []float64
	x, lower, upper      []float64
	linear, side         []float64
	gradient, multiplier []float64
	rows                 []row
	basis                basis
	scratch              scratch
}

// shape is the part of a Solver that is copied by assignment.
type shape struct {
	hessian *Hessian
	n       int
	// The first ownRows rows can be replaced, so they live in state; the rest are shared.
	ownRows  int
	constant float64
	limit    float64
	rounding Rounding
	// value is f(x) whenever fresh is set, which also means that gradient is that at x.
	value float64
	fresh bool
	// settled means that x minimises f over the working set, with the multipliers held.
	settled bool
	// weight is the multiplier of f that goes with the other multipliers.
	weight float64
	// mass bounded Σ|x| at the last solve.
	mass float64
	// updates counts the changes to the basis since it was last built from the data.
	updates int
}

// Rounding describes the sums that the caller made in floating point to get c and k, so
// that a Certificate can allow for their errors.
type Rounding struct {
	// Terms is the greatest number of terms in one of them.
	Terms int
	// Deviation is Σ|xⱼ|·√Hⱼⱼ over the columns that were folded into c and k.
	Deviation float64
}

// scratch holds the work vectors of one step.
type scratch struct {
	// wide has one entry for each column; the others have one for each free column.
	wide                       []float64
	normal, step, along, other []float64
}

// New returns a solver with no rows and every column fixed at zero. The first ownRows
// rows that are added may be replaced later.
func New(hessian *Hessian, ownRows int, rounding Rounding) *Solver {
	s := &Solver{shape: shape{hessian: hessian, n: len(hessian.ridge), ownRows: ownRows, rounding: rounding, mass: 1}}
	s.state = make([]float64, (stateVectors+ownRows)*s.n)
	s.bind()
	s.reset()
	return s
}

const stateVectors = 7

// bind points each vector at its part of state.
func (s *Solver) bind() {
	part := func(i int) []float64 { return s.state[i*s.n : (i+1)*s.n : (i+1)*s.n] }
	s.x, s.lower, s.upper, s.linear, s.side = part(0), part(1), part(2), part(3), part(4)
	s.gradient, s.multiplier = part(5), part(6)
	for i := range min(s.ownRows, len(s.rows)) {
		s.rows[i].coefficients = part(stateVectors + i)
	}
}

// CopyFrom makes s the same as other, reusing the memory of s.
func (s *Solver) CopyFrom(other *Solver) {
	s.shape = other.shape
	s.state = append(s.state[:0], other.state...)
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
	return 8 * (len(s.state) + 10*len(s.rows) + s.basis.stride*s.basis.stride)
}

// prepare sizes the scratch vectors, which copies that are never solved do without.
func (s *Solver) prepare() {
	if w := &s.scratch; len(w.wide) != s.n {
		for _, vector := range []*[]float64{&w.wide, &w.normal, &w.step, &w.along, &w.other} {
			*vector = slices.Grow((*vector)[:0], s.n)[:s.n]
		}
	}
}

// reset empties the basis and puts every column at its lower bound.
func (s *Solver) reset() {
	s.basis.clear()
	for j := range s.side {
		s.side[j], s.multiplier[j] = atLower, 0
	}
	for i := range s.rows {
		s.rows[i].side, s.rows[i].multiplier = loose, 0
	}
	s.settled, s.fresh, s.updates = false, false, 0
}

// X returns the last solution. It belongs to the solver.
func (s *Solver) X() []float64 { return s.x }

// Hessian returns H.
func (s *Solver) Hessian() *Hessian { return s.hessian }

// SetLimit sets the limit on f, which must be finite.
func (s *Solver) SetLimit(limit float64) { s.limit = limit }

// SetLinear sets c and k.
func (s *Solver) SetLinear(linear []float64, constant float64) {
	if constant != s.constant || !slices.Equal(linear, s.linear) {
		copy(s.linear, linear)
		s.constant, s.settled, s.fresh = constant, false, false
	}
}

// SetBounds sets the bounds of a column. After the first solve they may only narrow.
func (s *Solver) SetBounds(j int, lower, upper float64) {
	if s.side[j] == atLower && lower != s.lower[j] || s.side[j] == atUpper && upper != s.upper[j] {
		s.settled = false
	}
	s.lower[j], s.upper[j] = lower, upper
}

// AddRow adds a row with no bounds, and returns its index. Unless it is one of the
// solver's own rows, the coefficients are shared and must not change.
func (s *Solver) AddRow(coefficients []float64) int {
	i := len(s.rows)
	s.rows = append(s.rows, row{coefficients: coefficients, lower: math.Inf(-1), upper: math.Inf(1)})
	s.bind()
	copy(s.rows[i].coefficients, coefficients)
	s.measure(&s.rows[i])
	return i
}

func (s *Solver) measure(r *row) {
	r.largest, r.norm = 0, 0
	for j, coefficient := range r.coefficients {
		scaled := coefficient / s.hessian.root[j]
		r.largest, r.norm = max(r.largest, math.Abs(coefficient)), r.norm+scaled*scaled
	}
	r.norm = math.Sqrt(r.norm)
}

// Rows returns the number of rows.
func (s *Solver) Rows() int { return len(s.rows) }

// Row returns the coefficients of a row. They belong to the solver.
func (s *Solver) Row(i int) []float64 { return s.rows[i].coefficients }

// SetRow replaces the coefficients of one of the solver's own rows.
func (s *Solver) SetRow(i int, coefficients []float64) {
	r := &s.rows[i]
	if slices.Equal(coefficients, r.coefficients) {
		return
	}
	s.prepare()
	side := r.side
	refit := side != loose && slices.ContainsFunc(s.basis.free, func(j int) bool { return coefficients[j] != r.coefficients[j] })
	if refit {
		s.drop(s.n + i)
	}
	copy(r.coefficients, coefficients)
	s.measure(r)
	if refit && s.project(s.n+i, side) > 0 {
		s.add(s.n+i, side)
	}
	s.settled = s.settled && side == loose
}

// SetRowBounds sets the bounds of a row. Size bounds the terms that were summed to get them.
func (s *Solver) SetRowBounds(i int, lower, upper, size float64) {
	r := &s.rows[i]
	before := r.bound()
	r.lower, r.upper, r.size = lower, upper, size
	if r.side == loose || r.bound() == before {
		return
	}
	s.settled = false
	if math.IsInf(r.bound(), 0) {
		s.prepare()
		s.drop(s.n + i)
	}
}
