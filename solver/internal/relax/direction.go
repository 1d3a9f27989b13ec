package relax

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// thinnest is the width that Shape gives the range of investment when that is a single value.
const thinnest = 1e-9

// A direction is a whole-number combination of lots, as a row divided by scale.
type direction struct {
	row   int
	scale float64
}

// Shape describes the set near the solution of a ContinuousOptimum as an ellipsoid
// dᵀ·metric·d ≈ 1, in lots of the returned variables. Those are the assets with room to
// move at least width lots, widest first and at most limit of them.
//
// The certificate shares one slack among a quadratic in the k free directions and the m
// constraints with a multiplier. Spread evenly over such a set, a point gives each
// constraint a part 1/β = slack/(k/2 + m) of it, and each direction half that.
func (r *Relaxation) Shape(o Outcome, width float64, limit int) (variables []int, metric *mat.SymDense) {
	if !o.Solved || !(o.slack > 0) || math.IsInf(o.slack, 0) {
		return nil, nil
	}
	type candidate struct {
		variable, column int
		// own is the part of the diagonal that comes from the asset's bounds.
		own, diagonal float64
	}
	var candidates []candidate
	free := 0
	for v := range r.assets {
		if value := r.Value(v); float64(r.lower[v]) < value && value < float64(r.upper[v]) {
			free++
		}
	}
	beta, hessian := (float64(free)/2+2)/o.slack, r.solver.Hessian()
	for v := range r.assets {
		j, weight := r.firstColumn[v], r.lot(v).Weight
		if r.firstColumn[v+1] > j+1 && r.Value(v) > r.lot(v).Held {
			j++
		}
		reduced, span := beta*o.certificate.Reduced[j]*weight, float64(r.upper[v]-r.lower[v])
		own := reduced*reduced + 12/(span*span)
		if diagonal := own + beta*o.certificate.Weight*hessian.Row(j)[j]*weight*weight; own*width*width < 1 {
			candidates = append(candidates, candidate{v, j, own, diagonal})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.diagonal, b.diagonal) })
	candidates = candidates[:min(limit, len(candidates))]
	if len(candidates) < 2 {
		return nil, nil
	}

	metric = mat.NewSymDense(len(candidates), nil)
	for i, a := range candidates {
		variables = append(variables, a.variable)
		for k, b := range candidates[:i+1] {
			metric.SetSym(i, k, beta*o.certificate.Weight*hessian.Row(a.column)[b.column]*r.lot(a.variable).Weight*r.lot(b.variable).Weight)
		}
		metric.SetSym(i, i, a.diagonal)
	}
	normal := mat.NewVecDense(len(candidates), nil)
	for row := range r.solver.Rows() {
		multiplier := r.solver.Multiplier(row)
		if row == returnRow && o.certificate.Linear {
			multiplier = 1
		}
		for i, a := range candidates {
			normal.SetVec(i, beta*multiplier*r.solver.Row(row)[a.column]*r.lot(a.variable).Weight)
		}
		metric.SymRankOne(metric, 1, normal)
	}
	if m := r.model; m.Invest > 0 {
		for i, v := range variables {
			normal.SetVec(i, r.lot(v).Weight/max(m.Spend-m.Invest, thinnest))
		}
		metric.SymRankOne(metric, 12, normal)
	}
	return variables, metric
}

// AddDirections adds variables that are whole-number combinations of some assets' lots.
// Split then takes them in order, in place of those assets. Any combinations are valid,
// since a portfolio gives each a whole value. It is for a relaxation with no copies yet.
func (r *Relaxation) AddDirections(variables []int, combinations [][]int64) {
	r.directed = true
	perWeight := make([]float64, len(r.assets))
	for _, v := range variables {
		r.covered[v] = true
	}
	for _, combination := range combinations {
		for i, v := range variables {
			perWeight[v] = float64(combination[i]) / r.lot(v).Weight
		}
		scale := floats.Norm(perWeight, math.Inf(1))
		row := r.addRow(func(v int) float64 { return perWeight[v] / scale })
		r.directions = append(r.directions, direction{row, scale})
		r.lower, r.upper = append(r.lower, -unbounded), append(r.upper, unbounded)
	}
}

// Directed reports whether AddDirections was called.
func (r *Relaxation) Directed() bool { return r.directed }

func (r *Relaxation) activity(row int) float64 {
	return floats.Dot(r.solver.Row(row), r.solver.X())
}

func (r *Relaxation) directionValue(v int) float64 {
	d := r.directions[v-r.firstDirection]
	return r.activity(d.row) * d.scale
}

func (r *Relaxation) boundDirection(v int) {
	d := r.directions[v-r.firstDirection]
	lower, upper := math.Inf(-1), math.Inf(1)
	if r.lower[v] > -unbounded {
		lower = float64(r.lower[v]) / d.scale
	}
	if r.upper[v] < unbounded {
		upper = float64(r.upper[v]) / d.scale
	}
	r.solver.SetRowBounds(d.row, lower, upper, 0)
}
