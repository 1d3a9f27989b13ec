// Package subproblem writes a model in the variables of a domain, in floating point.
//
// A column x is the weight of an asset variable, less that of its origin, which is a whole number of
// lots near the solution. That keeps the numbers small, and so their rounding errors. Then
//
//	risk(x) = Origin.Risk + 2·Σ Gradientᵥ·xᵥ + xᵀQx
//	row(x)  = Fixed + Σ PerWeightᵥ·xᵥ + Σ Factors·(the features of the asset variables).
//
// The fixed assets are folded into the constants, as a presolver removes fixed columns. Each constant
// comes with a bound on the terms that were summed for it, from which a margin for rounding follows.
// The continuous relaxation and the Lagrangian bound both read a Program, and neither changes it.
package subproblem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// NoRow marks a rule that the box cannot break.
const NoRow = -1

// A Program is a model in the variables of a domain.
type Program struct {
	Model   *model.Model
	Columns []Column
	Q       symmetric.Matrix
	Origin  Origin

	// The first Piecewise rows have features, and so are only piecewise linear. RowOf has the place of each row of the model.
	Rows      []Row
	Piecewise int
	RowOf     []int
	ReturnRow int
	CountRow  [model.Counts]int
}

// A Column is one asset variable.
type Column struct {
	Lot    *model.Lot
	Weight float64
	Origin int64
	// Root is such that no entry of Q is more than the product of two.
	Root float64
	// Gradient is half the slope of the risk at the origin, and GradientSize bounds its terms.
	Gradient, GradientSize float64
	// LotRisk is the standard deviation of one lot, or a trace more than none.
	LotRisk float64
}

// At converts lots to the column's value.
func (c *Column) At(lots int64) float64 { return float64(lots-c.Origin) * c.Weight }

// A Row is a row of the model, or a general disjunction.
type Row struct {
	PerWeight []float64
	Largest   float64
	Factors   model.Features
	// Fixed is what the origin's weights and the fixed assets' features add, and Size bounds its terms.
	Fixed, Size float64
	// Scale is what a general disjunction was divided by. It is 0 for a row of the model.
	Scale float64

	// source is the row of the model, or the variable of the general disjunction.
	source int
}

// New returns the program of a domain. The origin is near some lots of all the model's assets, or near
// zero if those are nil.
func New(d *domain.Domain, near []float64) *Program {
	m := d.Model
	p := &Program{Model: m, Columns: make([]Column, len(d.Assets)), Q: m.Form.Matrix.Restrict(d.Assets)}
	for v, asset := range d.Assets {
		c := Column{Lot: d.Lots[v], Weight: d.Lots[v].Weight, Root: m.Form.Root(asset)}
		if near != nil {
			c.Origin = int64(math.Round(near[asset]))
		}
		c.Origin = min(max(c.Origin, d.Lower[v]), d.Upper[v])
		c.LotRisk = c.Weight * math.Sqrt(max(p.Q.At(v, v), model.LeastRidge*m.Form.Scale[asset]))
		p.Columns[v] = c
	}
	p.foldOrigin(d.Variables)
	p.RowOf, p.CountRow = slices.Repeat([]int{NoRow}, len(m.Rows)), [model.Counts]int{NoRow, NoRow}
	p.addRows(d, true)
	p.Piecewise = len(p.Rows)
	p.addRows(d, false)
	p.ReturnRow = p.RowOf[model.ReturnRow]
	return p
}

// addRows adds the model's rows that have features, or those that have none.
func (p *Program) addRows(d *domain.Domain, piecewise bool) {
	for i := range p.Model.Rows {
		source := &p.Model.Rows[i]
		count, counts := source.Count()
		if (source.Factors != model.Features{}) != piecewise || counts && !d.MayExceed(count) {
			continue
		}
		if counts {
			p.CountRow[count] = len(p.Rows)
		}
		p.RowOf[i], p.Rows = len(p.Rows), append(p.Rows, p.foldRow(d.Assets, i))
	}
}

// AddGeneral gives a program and its domain the general disjunction with some coefficients on some
// asset variables, and returns its row. It is for a program that is not yet shared.
func (p *Program) AddGeneral(d *domain.Domain, variables []int, coefficients []int64) int {
	row := Row{PerWeight: make([]float64, len(p.Columns)), Largest: 1, source: d.General(len(d.Generals))}
	g := domain.GeneralDisjunction{Variables: variables, Coefficients: coefficients}
	for i, v := range variables {
		row.PerWeight[v], g.Origin = float64(coefficients[i])/p.Columns[v].Weight, append(g.Origin, p.Columns[v].Origin)
	}
	row.Scale = floats.Norm(row.PerWeight, math.Inf(1))
	floats.Scale(1/row.Scale, row.PerWeight)
	d.AddGeneral(g)
	p.Rows = append(p.Rows, row)
	return len(p.Rows) - 1
}

// GeneralRow returns the row of the general disjunction that is a variable of a domain.
func (p *Program) GeneralRow(d *domain.Domain, v int) int { return len(p.Rows) - (len(d.Lower) - v) }

// HasCardinality reports whether some cardinality constraint has a row.
func (p *Program) HasCardinality() bool { return p.CountRow != [model.Counts]int{NoRow, NoRow} }

// IsCount reports whether a row is a cardinality constraint.
func (p *Program) IsCount(row int) bool {
	return row == p.CountRow[model.Position] || row == p.CountRow[model.Trade]
}

// Sides returns the range that a domain leaves a row.
func (p *Program) Sides(d *domain.Domain, i int) model.Range {
	row := &p.Rows[i]
	if row.Scale == 0 {
		return d.Sides[row.source]
	}
	sides := model.Range{Min: math.Inf(-1), Max: math.Inf(1)}
	if lower := d.Lower[row.source]; lower > -domain.Unbounded {
		sides.Min = float64(lower) / row.Scale
	}
	if upper := d.Upper[row.source]; upper < domain.Unbounded {
		sides.Max = float64(upper) / row.Scale
	}
	return sides
}
