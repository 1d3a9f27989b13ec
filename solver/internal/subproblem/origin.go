package subproblem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
)

const (
	// SpareTerms covers the few operations on each number outside the long sums, and the
	// error in the data themselves.
	SpareTerms = 32
	// cancelled is the relative error in the origin's risk from which it is worked out exactly:
	// where holdings hedge each other, rounding would hide differences that a search must tell.
	cancelled = 1e-11
	// mostExactTerms bounds the work of that.
	mostExactTerms = 10_000
)

// An Origin is the portfolio at which every column is zero.
type Origin struct {
	// Lots has those of every asset of the model.
	Lots []int64
	// Risk is the origin's, and RiskSize bounds its terms.
	Risk, RiskSize float64
	// FeatureSize bounds the terms of each feature, in any portfolio.
	FeatureSize model.Features
	// Mass is at least Σ|column| of any portfolio, and Terms the length of the longest sum here.
	Mass  float64
	Terms int

	// weights has every asset's, and features those of the assets that are no variables.
	weights  []float64
	features model.Features
}

func (p *Program) foldOrigin(vars *domain.Variables) {
	m, o := p.Model, &p.Origin
	o.Lots, o.weights = vars.AppendLots(nil), make([]float64, len(m.Lots))
	variable := make([]bool, len(m.Lots))
	for v, asset := range vars.Assets {
		o.Lots[asset], variable[asset] = p.Columns[v].Origin, true
	}
	money, rate, fixed := m.Gross, 0.0, 0.0
	for i, count := range o.Lots {
		lot := &m.Lots[i]
		o.weights[i] = (float64(count) - lot.Zero) * lot.Weight
		money += (math.Abs(lot.Held) - lot.Zero) * lot.Weight
		rate, fixed = max(rate, lot.Costs[model.Turnover]+lot.Costs[model.Short]), fixed+lot.Costs[model.Trade]
		if count != 0 || lot.Held != 0 || lot.Centre() != 0 || lot.Zero != 0 {
			o.Terms++
		}
		if !variable[i] && len(lot.Pieces) > 0 {
			features := lot.At(lot.PieceAt(count), float64(count))
			floats.Add(o.features[:], features[:])
		}
	}
	o.Mass = m.Gross + floats.Norm(o.weights, 1)
	o.FeatureSize = model.Features{model.Turnover: money, model.Short: money, model.Cost: rate*money + min(fixed, 1+m.Gross)}
	p.foldRisk(vars.Assets)
}

func (p *Program) foldRisk(assets []int) {
	m, o := p.Model, &p.Origin
	offsets := m.Offsets(o.Lots)
	product, deviation := m.Form.Times(offsets), m.Form.Deviation(offsets)
	o.Risk, o.RiskSize = floats.Dot(offsets, product), m.Form.ValueSize(offsets, o.Terms)
	for v, asset := range assets {
		c := &p.Columns[v]
		c.Gradient, c.GradientSize = product[asset], c.Root*deviation
	}
	work := m.Form.ExactTerms(o.Terms+len(assets), o.Terms)
	o.Terms += m.Form.Inexact
	if o.RiskSize*float64(o.Terms+SpareTerms)*model.Epsilon > cancelled*math.Abs(o.Risk) && work <= mostExactTerms && !m.Divisible {
		p.foldRiskExactly(assets)
	}
}

func (p *Program) foldRiskExactly(assets []int) {
	risk, gradients := p.Model.ExactRisk(p.Origin.Lots, assets)
	p.Origin.Risk, p.Origin.RiskSize = model.Float(risk), math.Abs(model.Float(risk))
	for v, gradient := range gradients {
		p.Columns[v].Gradient, p.Columns[v].GradientSize = model.Float(gradient), math.Abs(model.Float(gradient))
	}
}

// foldRow writes a row of the model in the columns of some assets.
func (p *Program) foldRow(assets []int, index int) Row {
	m, o := p.Model, &p.Origin
	source := &m.Rows[index]
	row := Row{PerWeight: make([]float64, len(assets)), Factors: source.Factors, source: index}
	for v, asset := range assets {
		row.PerWeight[v] = source.PerWeight[asset]
		row.Largest = max(row.Largest, math.Abs(row.PerWeight[v]))
	}
	for i, weight := range o.weights {
		row.Fixed += source.PerWeight[i] * weight
		row.Size += math.Abs(source.PerWeight[i]) * (math.Abs(weight) - m.Lots[i].Zero*m.Lots[i].Weight)
	}
	for feature, factor := range source.Factors {
		row.Fixed += factor * o.features[feature]
		row.Size += math.Abs(factor) * (o.features[feature] + o.FeatureSize[feature])
	}
	return row
}
