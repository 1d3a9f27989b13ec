package relax

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
)

// mostRecertified is the greatest number of assets for which a smaller ridge is sought:
// one factorisation of that size takes a few milliseconds.
const mostRecertified = 250

// A layout maps a model to the columns and rows of a program. Copies of a Relaxation share it.
type layout struct {
	model *model.Model
	// outer is the box that the relaxation was made for.
	outer  model.Box
	assets []int
	// lotRisk is the standard deviation of one lot of each asset variable.
	lotRisk []float64
	// Variable v has the columns from firstColumn[v] up to firstColumn[v+1].
	columns     []column
	firstColumn []int
	fixed       fixedPart
	// mostVariance is more than any portfolio's variance.
	mostVariance float64

	// sectorRow is each sector's row, and sectorWeight what the lower bounds put in it.
	sectorRow    []int
	sectorWeight []float64

	firstDirection int
	directions     []direction
	directed       bool
	// covered marks the asset variables that the directions combine.
	covered []bool
}

// A column is the weight of an asset above its origin, or a part of that. An asset whose cost of trading has
// a kink inside the box, at what is held, has one column up to there and one for the excess.
type column struct {
	variable int
	part     part
	ridge    float64
}

type part int

const (
	entire part = iota
	kept
	excess
)

// A fixedPart is what the lower bounds of the box add to each function. Cost and held
// cover only the assets that it fixes.
type fixedPart struct {
	weight, gain, cost, size float64
	// variance is their own; covariance is theirs with each column.
	variance   float64
	covariance []float64
	held       int
	rounding   qp.Rounding
}

// New returns the relaxation of a model over a box, which it keeps.
func New(m *model.Model, box model.Box, cutoff model.Cutoff) *Relaxation {
	r := &Relaxation{layout: &layout{model: m, outer: box, mostVariance: 4 * slices.Max(m.Covariance.Scale)}}
	for i := range m.Lots {
		box.Lower[i], box.Upper[i] = allowed(&m.Lots[i], box.Lower[i], box.Upper[i])
		r.empty = r.empty || box.Lower[i] > box.Upper[i]
		if box.Lower[i] > 0 {
			r.held++
		}
		if box.Lower[i] < box.Upper[i] {
			r.assets = append(r.assets, i)
			r.lower, r.upper = append(r.lower, box.Lower[i]), append(r.upper, box.Upper[i])
		}
	}
	r.open, r.cutoff = len(r.assets), cutoff
	r.spanLower, r.spanUpper = slices.Clone(r.lower), slices.Clone(r.upper)
	r.lower, r.upper = append(r.lower, box.Lower[len(m.Lots):]...), append(r.upper, box.Upper[len(m.Lots):]...)
	r.firstDirection, r.covered = len(r.lower), make([]bool, len(r.assets))

	r.layColumns()
	r.foldOrigin()
	r.solver = *qp.New(r.hessian(), ownRows, r.fixed.rounding)
	for v := range r.assets {
		r.boundColumns(v)
	}
	r.layRows()
	r.empty = r.empty || m.SpreadCount > m.MaxAssets
	r.applyMaxAssets()
	r.applySpread()
	r.fitEnvelopes()
	return r
}

func (l *layout) lot(v int) *model.Lot { return &l.model.Lots[l.assets[v]] }

func (r *Relaxation) layColumns() {
	covariance := r.model.Covariance
	ridge := covariance.Ridge
	if ridge > 0 && len(r.assets) < covariance.Size && len(r.assets) <= mostRecertified {
		if smaller, err := covariance.RidgeOf(context.Background(), r.assets); err == nil {
			ridge = min(ridge, smaller)
		}
	}
	for v, asset := range r.assets {
		r.firstColumn = append(r.firstColumn, len(r.columns))
		lot, scale := r.lot(v), covariance.Scale[asset]
		r.lotRisk = append(r.lotRisk, lot.Weight*math.Sqrt(max(covariance.Row(asset)[asset], model.LeastRidge*scale)))
		if lot.Fee+lot.FeeRate > 0 && float64(r.lower[v]) < lot.Held && lot.Held < float64(r.upper[v]) {
			// Twice the ridge on each part makes up for one on their sum.
			each := max(2*ridge, model.LeastRidge) * scale
			r.columns = append(r.columns, column{v, kept, each}, column{v, excess, each})
		} else {
			r.columns = append(r.columns, column{v, entire, ridge * scale})
		}
	}
	r.firstColumn = append(r.firstColumn, len(r.columns))
}

// origin returns the lots from which an asset's columns count. Taking them from the lower
// bound keeps the numbers small, and so their rounding errors, as the box narrows.
func (l *layout) origin(v int) int64 { return l.outer.Lower[l.assets[v]] }

// columnBounds returns the weights that a column can have when its asset has from lower to upper lots.
func (l *layout) columnBounds(j int, lower, upper int64) (float64, float64) {
	v := l.columns[j].variable
	lot, origin := l.lot(v), l.origin(v)
	low, high, held := float64(lower-origin), float64(upper-origin), lot.Held-float64(origin)
	switch l.columns[j].part {
	case kept:
		low, high = min(low, held), min(high, held)
	case excess:
		low, high = max(low-held, 0), max(high-held, 0)
	case entire:
	}
	return low * lot.Weight, high * lot.Weight
}

func (l *layout) hessian() *qp.Hessian {
	covariance, n := l.model.Covariance, len(l.columns)
	ridge := make([]float64, n)
	for j, column := range l.columns {
		ridge[j] = column.ridge
	}
	if n == covariance.Size && len(l.assets) == n {
		return qp.NewHessian(covariance.Entries, ridge)
	}
	entries := make([]float64, 0, n*n)
	for _, row := range l.columns {
		covariances := covariance.Row(l.assets[row.variable])
		for _, column := range l.columns {
			entries = append(entries, covariances[l.assets[column.variable]])
		}
	}
	return qp.NewHessian(entries, ridge)
}

func (l *layout) foldOrigin() {
	m, fixed := l.model, &l.fixed
	l.sectorWeight = make([]float64, len(m.Sectors))
	weights, covariances := make([]float64, len(m.Lots)), make([]float64, len(m.Lots))
	for i := range m.Lots {
		lot, count := &m.Lots[i], l.outer.Lower[i]
		if count == 0 && lot.Held == 0 {
			continue
		}
		weight := float64(count) * lot.Weight
		weights[i] = weight
		floats.AddScaled(covariances, weight, m.Covariance.Row(i))
		fixed.weight += weight
		fixed.gain += weight * lot.Gain
		fixed.size += weight*math.Abs(lot.Gain) + costSize(lot, count)
		fixed.rounding.Terms++
		fixed.rounding.Deviation += weight * math.Sqrt(m.Covariance.Scale[i])
		if count == l.outer.Upper[i] {
			fixed.cost += cost(lot, float64(count))
			fixed.held += int(min(count, 1))
		}
		if sector := m.Assets[i].Sector; sector != model.NoSector {
			l.sectorWeight[sector] += weight
		}
	}
	fixed.variance = floats.Dot(weights, covariances)
	for _, column := range l.columns {
		fixed.covariance = append(fixed.covariance, covariances[l.assets[column.variable]])
	}
}

// layRows adds the rows. Those of return and budget get their coefficients from fitEnvelopes.
func (r *Relaxation) layRows() {
	m := r.model
	for range ownRows {
		r.solver.AddRow(r.zeroed(nil))
	}
	if m.Invest > 0 {
		r.boundWeights(r.addRow(func(int) float64 { return 1 }), model.Range{Min: m.Invest, Max: 1}, r.fixed.weight)
	}
	if m.MaxAssets < r.fixed.held+len(r.assets) {
		// An asset that is held uses up one place, and fills at most its upper bound.
		row := r.addRow(func(v int) float64 {
			if r.lower[v] > 0 {
				return 0
			}
			return 1 / (float64(r.upper[v]) * r.lot(v).Weight)
		})
		r.solver.SetRowBounds(row, math.Inf(-1), float64(m.MaxAssets-r.held), 0)
	}
	for sector, limits := range m.Ranges {
		row := noRow
		if m.SpreadCount > 0 || limits.Min > 0 || limits.Max < 1 {
			row = r.addRow(func(v int) float64 {
				if m.Assets[r.assets[v]].Sector == sector {
					return 1
				}
				return 0
			})
		}
		r.sectorRow = append(r.sectorRow, row)
	}
}

// addRow adds a row with the given coefficient on the weight of each asset variable.
func (r *Relaxation) addRow(coefficient func(v int) float64) int {
	return r.solver.AddRow(r.spread(coefficient))
}

// spread gives each column the coefficient of its variable.
func (l *layout) spread(coefficient func(v int) float64) []float64 {
	row := make([]float64, len(l.columns))
	for j, column := range l.columns {
		row[j] = coefficient(column.variable)
	}
	return row
}
