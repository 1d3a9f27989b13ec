package qp

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A basis is the factorisation of the working set: the columns at a bound and the active
// rows. With k free columns and m active rows it has k vectors of length k. The first m
// are Y, with A·Y = I. The rest are Z, with A·Z = 0, ZᵀHZ = I and ZᵀHY = 0. So ZZᵀ is the
// inverse of H within the working set, and Yᵀ turns a gradient into multipliers. Adding or
// dropping a constraint takes O(k²), as in Goldfarb and Idnani's method.
//
// Constraints are numbered with the columns first and the rows after them.
type basis struct {
	free, active []int
	vectors      []float64
	stride       int
}

func (b *basis) vector(i int) []float64 {
	return b.vectors[i*b.stride:][:len(b.free)]
}

func (b *basis) clear() {
	b.free, b.active = b.free[:0], b.active[:0]
}

func (b *basis) copyFrom(other *basis) {
	b.free, b.active = append(b.free[:0], other.free...), append(b.active[:0], other.active...)
	b.stride = other.stride
	b.vectors = slices.Grow(b.vectors[:0], b.stride*b.stride)[:b.stride*b.stride]
	copy(b.vectors, other.vectors[:len(b.free)*b.stride])
}

// widen makes room for one more free column, out of n.
func (b *basis) widen(n int) {
	k := len(b.free)
	if k < b.stride {
		return
	}
	stride := min(n, k+max(8, k/4))
	b.vectors = slices.Grow(b.vectors[:k*b.stride], stride*stride-k*b.stride)[:stride*stride]
	for i := k - 1; i > 0; i-- {
		copy(b.vectors[i*stride:], b.vector(i))
	}
	b.stride = stride
}

// gather copies the entries of the free columns from wide to the front of into.
func (b *basis) gather(into, wide []float64) []float64 {
	into = into[:len(b.free)]
	for i, j := range b.free {
		into[i] = wide[j]
	}
	return into
}

// dots sets into[i] to the product of vector i and v, for i from first up to last.
func (b *basis) dots(into, v []float64, first, last int) {
	for i := first; i < last; i++ {
		into[i] = floats.Dot(b.vector(i), v)
	}
}

// combine sets into to Σ weights[i]·vector i, for i from first up to last.
func (b *basis) combine(into, weights []float64, first, last int) []float64 {
	into = into[:len(b.free)]
	clear(into)
	for i := first; i < last; i++ {
		floats.AddScaled(into, weights[i], b.vector(i))
	}
	return into
}

// project prepares to add a constraint whose normal is n, signed by side. It leaves
// (Yᵀn, Zᵀn) in scratch.along and ZZᵀn in scratch.step, and returns |Zᵀn|², or zero if
// the working set already determines the constraint.
func (s *Solver) project(constraint int, side float64) float64 {
	b, along := &s.basis, s.scratch.along
	k, m := len(b.free), len(b.active)
	var norm float64
	if constraint < s.n {
		at := slices.Index(b.free, constraint)
		for i := range k {
			along[i] = side * b.vectors[i*b.stride+at]
		}
		norm = 1 / s.hessian.root[constraint]
	} else {
		r := &s.rows[constraint-s.n]
		normal := b.gather(s.scratch.normal, r.coefficients)
		for i, j := range b.free {
			normal[i] *= side
			norm = max(norm, math.Abs(normal[i])/s.hessian.root[j])
		}
		b.dots(along, normal, 0, k)
	}
	length := floats.Dot(along[m:k], along[m:k])
	if noise := dependence * s.lenience() * norm; !(length > noise*noise) {
		clear(s.scratch.step[:k])
		return 0
	}
	b.combine(s.scratch.step, along, m, k)
	return length
}

// add puts in the working set the constraint that was just projected, with a positive result.
func (s *Solver) add(constraint int, side float64) {
	b, along := &s.basis, s.scratch.along
	k, m := len(b.free), len(b.active)
	step, first := s.scratch.step[:k], b.vector(m)
	length := floats.Dot(along[m:k], along[m:k])

	// A Householder reflection of Z leaves only its first vector with a part along the normal.
	signed := math.Copysign(math.Sqrt(length), along[m])
	mirror := floats.AddScaledTo(s.scratch.other[:k], step, signed, first)
	scale := -1 / (length + signed*along[m])
	for i := m + 1; i < k; i++ {
		floats.AddScaled(b.vector(i), scale*along[i], mirror)
	}
	for i := range m {
		floats.AddScaled(b.vector(i), -along[i]/length, step)
	}
	s.updates++
	if constraint >= s.n {
		floats.ScaleTo(first, side/length, step)
		b.active = append(b.active, constraint-s.n)
		s.rows[constraint-s.n].side = side
		return
	}
	copy(first, b.vector(k-1))
	at := slices.Index(b.free, constraint)
	for i := range k - 1 {
		b.vectors[i*b.stride+at] = b.vectors[i*b.stride+k-1]
	}
	b.free[at] = b.free[k-1]
	b.free = b.free[:k-1]
	s.side[constraint] = side
	x := s.x[constraint]
	s.snap(constraint)
	if s.x[constraint] != x {
		s.scratch.fresh = false
	}
}

// drop takes a constraint out of the working set.
func (s *Solver) drop(constraint int) {
	s.updates++
	b := &s.basis
	k, m := len(b.free), len(b.active)
	if constraint >= s.n {
		r := &s.rows[constraint-s.n]
		r.side, r.multiplier = loose, 0
		at := slices.Index(b.active, constraint-s.n)
		freed, last := b.vector(at), b.vector(m-1)
		for i := range freed {
			freed[i], last[i] = last[i], freed[i]
		}
		b.active[at] = b.active[m-1]
		b.active = b.active[:m-1]
		s.orthogonalise(m - 1)
		return
	}
	s.side[constraint], s.multiplier[constraint] = loose, 0
	s.jump[constraint], s.kink[constraint] = math.Inf(1), math.Inf(1)
	b.widen(s.n)
	for i := range k {
		b.vectors[i*b.stride+k] = 0
	}
	b.free = append(b.free, constraint)
	for at, i := range b.active {
		s.scratch.along[at] = -s.rows[i].coefficients[constraint]
	}
	b.combine(b.vector(k), s.scratch.along, 0, m)[k] = 1
	s.orthogonalise(k)
}

// orthogonalise makes a member of Z out of the vector at index, which the active rows map
// to zero, by Gram-Schmidt in the inner product of H.
func (s *Solver) orthogonalise(index int) {
	b, along := &s.basis, s.scratch.along
	k, m := len(b.free), len(b.active)
	v, image := b.vector(index), s.scratch.other[:k]
	var length float64
	for range 2 {
		s.hessian.within(image, b.free, s.curvature, v)
		b.dots(along, image, 0, k)
		length = along[index]
		for i := m; i < k; i++ {
			if i != index {
				floats.AddScaled(v, -along[i], b.vector(i))
				length -= along[i] * along[i]
			}
		}
		if length > cancellation*along[index] {
			break
		}
	}
	for i := range m {
		floats.AddScaled(b.vector(i), -along[i]/length, v)
	}
	floats.Scale(1/math.Sqrt(length), v)
}

// changeCurvature updates the basis for a change in the curvature of a free column. It reports false if that
// would lose too many digits, and the basis must be built again.
func (s *Solver) changeCurvature(j int, change float64) bool {
	b, along := &s.basis, s.scratch.along
	k, m := len(b.free), len(b.active)
	s.updates++
	give := s.project(j, atLower)
	if give == 0 {
		return true
	}
	ratio := 1 + change*give
	if ratio < cancellation || ratio > 1/cancellation {
		return false
	}
	// With z the column's entries in Z, the step is Z·z.
	step := s.scratch.step[:k]
	for i := range m {
		floats.AddScaled(b.vector(i), -change*along[i]/ratio, step)
	}
	shrink := (1/math.Sqrt(ratio) - 1) / give
	for i := m; i < k; i++ {
		floats.AddScaled(b.vector(i), shrink*along[i], step)
	}
	return true
}

// refactor builds the basis of the present working set again, to clear it of rounding. If the context
// ends first, it leaves no column free.
func (s *Solver) refactor(ctx context.Context) {
	b := &s.basis
	// Dropping and adding append to the two lists, which rewrites them in place.
	free, active := b.free, b.active
	b.clear()
	for _, j := range free {
		if ctx.Err() != nil {
			s.reset(nil)
			return
		}
		s.drop(j)
	}
	for _, i := range active {
		r := &s.rows[i]
		if s.project(s.n+i, r.side) > 0 {
			s.add(s.n+i, r.side)
		} else {
			r.side, r.multiplier = loose, 0
		}
	}
	s.stationary, s.updates = false, 0
	s.measurePiecewise()
}

// Give returns how fast vᵀx falls at the last solution as vᵀx is added to f, while the
// working set stays as it is. V has an entry for each of the Free columns.
func (s *Solver) Give(v []float64) (give float64) {
	for b, i := &s.basis, len(s.basis.active); i < len(b.free); i++ {
		along := floats.Dot(b.vector(i), v)
		give += along * along
	}
	return give
}
