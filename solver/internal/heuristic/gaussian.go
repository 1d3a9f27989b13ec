package heuristic

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/intfolio/intfolio/solver/internal/dense"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
)

// A gaussian stands in for the distribution exp(−energy/temperature) over the whole lots of some assets, where
// the energy is that of an aim. It is found by expectation propagation (Minka, 2001). The energy is quadratic
// already. Each asset's allowed values, and each row's sides, are replaced by a quadratic site, such that the
// mean and the variance stay right. Its unknowns x are lots above a start.
type gaussian struct {
	model  *model.Model
	assets []int
	start  []int64
	// Over the temperature, the energy is ½·xᵀ·curvature·x − linear·x, plus each asset's features.
	curvature, linear []float64
	features          []lagrange.FeatureTerm
	temperature       float64
	sites             []site
	rows              []siteRow
	// factor is the Cholesky factor of the precision, sites included, and mean is the minimum.
	factor, mean []float64
	scratch      []float64
}

// A site adds ½·precision·u² − shift·u, for one variable or one row u.
type site struct{ precision, shift float64 }

func (s site) at(u float64) float64 { return u * (s.precision*u/2 - s.shift) }

// A siteRow is a row of the model, as a sum over x with its sides.
type siteRow struct {
	site
	perLot []float64
	sides  model.Range
}

func newGaussian(m *model.Model, a aim, assets []int, start []int64, temperature float64) *gaussian {
	n := len(assets)
	g := &gaussian{model: m, assets: assets, start: start, temperature: temperature, curvature: make([]float64, n*n), factor: make([]float64, n*n), scratch: make([]float64, n*n)}
	ascending := slices.Sorted(slices.Values(assets))
	q, slopes, place := m.Form.Matrix.Dense(ascending), m.Form.Times(m.Offsets(start)), make([]int, n)
	for v, i := range assets {
		place[v], _ = slices.BinarySearch(ascending, i)
		weight := m.Lots[i].Weight
		for u, j := range assets[:v+1] {
			g.curvature[v*n+u] = q.At(place[v], place[u]) * weight * m.Lots[j].Weight / temperature
		}
		g.linear = append(g.linear, (a.reward*m.Rows[model.ReturnRow].PerWeight[i]-slopes[i])*weight/temperature)
		g.features, g.sites = append(g.features, lagrange.NewFeatureTerm(&m.Lots[i], &a.perFeature)), append(g.sites, site{precision: 1})
	}
	lots := model.Floats(start)
	for r, sides := range rowSides(m, a, lots) {
		if row := &m.Rows[r]; isLinear(row, sides) {
			value := valueOf(m, row, lots)
			s := siteRow{sides: model.Range{Min: sides.Min - value, Max: sides.Max - value}}
			for _, i := range assets {
				s.perLot = append(s.perLot, row.PerWeight[i]*m.Lots[i].Weight)
			}
			g.rows = append(g.rows, s)
		}
	}
	return g
}

// solve finds the factor and the mean for the present sites, and reports whether it could.
func (g *gaussian) solve(ctx context.Context) bool {
	n := len(g.assets)
	copy(g.factor, g.curvature)
	g.mean = append(g.mean[:0], g.linear...)
	for v, s := range g.sites {
		g.factor[v*n+v] += s.precision
		g.mean[v] += s.shift
	}
	for _, row := range g.rows {
		floats.AddScaled(g.mean, row.shift, row.perLot)
		for v := 0; v < n && row.precision > 0; v++ {
			floats.AddScaled(g.factor[v*n:][:v+1], row.precision*row.perLot[v], row.perLot[:v+1])
		}
	}
	if !dense.Cholesky(ctx, g.factor, n, n) {
		return false
	}
	dense.Solve(g.factor, g.mean)
	return true
}

// fit fits the sites, of which those of the assets have at most some stiffness, and leaves the gaussian solved. It reports whether it could.
func (g *gaussian) fit(ctx context.Context, stiffness float64) bool {
	n := len(g.assets)
	for range fitRounds {
		if !g.solve(ctx) {
			return false
		}
		for r := range g.rows {
			row := &g.rows[r]
			spread := slices.Clone(row.perLot)
			dense.Solve(g.factor, spread)
			if variance := floats.Dot(spread, row.perLot); variance > 0 {
				row.update(floats.Dot(g.mean, row.perLot), variance, mostRowStiffness, row.moments)
			}
		}
		if !dense.Invert(ctx, g.factor, g.scratch, n, true) {
			return false
		}
		for v := range g.sites {
			g.sites[v].update(g.mean[v], g.factor[v*n+v], stiffness, func(cavity site) (float64, float64) { return g.moments(v, cavity) })
		}
	}
	return g.solve(ctx)
}

// update moves a site toward the one that matches some moments. Those take the cavity, which is what
// is left of a marginal of some mean and variance without the site.
func (s *site) update(mean, variance, stiffness float64, moments func(cavity site) (mean, variance float64)) {
	cavity := site{1/variance - s.precision, mean/variance - s.shift}
	if !(cavity.precision > 0) {
		return
	}
	mean, variance = moments(cavity)
	precision := min(max(1/variance-cavity.precision, 0), stiffness*cavity.precision)
	shift := mean*(precision+cavity.precision) - cavity.shift
	if !math.IsNaN(shift) && !math.IsInf(shift, 0) {
		s.precision, s.shift = s.precision+damping*(precision-s.precision), s.shift+damping*(shift-s.shift)
	}
}

// moments are those of a cavity that is cut off at the row's sides.
func (r *siteRow) moments(cavity site) (mean, variance float64) {
	mean, deviation := cavity.shift/cavity.precision, 1/math.Sqrt(cavity.precision)
	low, high := max((r.sides.Min-mean)/deviation, -farTail), min((r.sides.Max-mean)/deviation, farTail)
	normal := distuv.UnitNormal
	mass := normal.CDF(high) - normal.CDF(low)
	if !(mass > leastMass) {
		return min(max(mean, r.sides.Min), r.sides.Max), 0
	}
	shift := (normal.Prob(low) - normal.Prob(high)) / mass
	return mean + deviation*shift, max(0, 1+(low*normal.Prob(low)-high*normal.Prob(high))/mass-shift*shift) / cavity.precision
}

// moments are those of a cavity over the values that an asset may take.
func (g *gaussian) moments(v int, cavity site) (mean, variance float64) {
	lot, start := &g.model.Lots[g.assets[v]], g.start[g.assets[v]]
	centre, deviation := float64(start)+cavity.shift/cavity.precision, 1/math.Sqrt(cavity.precision)
	// A wide cavity is summed over every few values.
	step := math.Ceil(deviation / 2)
	middle := float64(lot.Nearest(centre))
	var values, energies []float64
	for at := -summedValues; at <= summedValues; at++ {
		lots := lot.Nearest(middle + float64(at)*step)
		if x := float64(lots - start); !slices.Contains(values, x) {
			values, energies = append(values, x), append(energies, cavity.at(x)+g.featuresAt(v, lots))
		}
	}
	least, total := floats.Min(energies), 0.0
	for i, x := range values {
		weight := math.Exp(least - energies[i])
		total, mean, variance = total+weight, mean+weight*x, variance+weight*x*x
	}
	mean /= total
	return mean, max(0, variance/total-mean*mean)
}

// featuresAt returns what an asset's features add to the energy, over the temperature.
func (g *gaussian) featuresAt(v int, lots int64) float64 {
	lot := &g.model.Lots[g.assets[v]]
	return g.features[v].At(lot, lot.PieceAt(lots), lots) / g.temperature
}
