package lp

import (
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// addRisk adds a variable for each factor, such that their squares sum to the risk
// times 10^power, and the risk limit if there is one. It returns those squares.
func (b *builder) addRisk(factors factorisation, power int) (squares []quadratic) {
	m, limit, scale := b.model, math.Inf(1), math.Sqrt(math.Pow10(power))
	if m.Risk != nil {
		limit = model.Float(product(m.Risk, model.PowerOfTen(power)))
	}
	perShare, centre := make([]float64, len(m.Assets)), make([]float64, len(m.Assets))
	for i, asset := range m.Assets {
		perShare[i], centre[i] = scale*model.Float(asset.Price)/model.Float(m.Budget), scale*model.Float(asset.Centre)
	}
	for k, loadings := range factors.rows {
		factor := b.declare(numbered("y", k), continuous, -math.Sqrt(limit), math.Sqrt(limit))
		terms, atCentre := []term{{-1, factor}}, 0.0
		for _, l := range loadings {
			terms = append(terms, term{l.value * perShare[l.asset], b.assets[l.asset].shares})
			atCentre += l.value * centre[l.asset]
		}
		b.constrain(numbered("factor", k), terms, "=", atCentre)
		squares = append(squares, quadratic{first: factor, second: factor})
	}
	if m.Risk != nil && len(squares) > 0 {
		b.rows = append(b.rows, row{name: "risk", quadratics: squares, sense: "<=", limit: limit})
	}
	return squares
}

// addVariance returns a variable that is at least the sum of the squares.
func (b *builder) addVariance(squares []quadratic) string {
	variance := b.declare("variance", continuous, 0, math.Inf(1))
	b.rows = append(b.rows, row{name: "variance_sum", terms: []term{{-1, variance}}, quadratics: squares, sense: "<="})
	return variance
}

func (b *builder) minimiseRisk(squares []quadratic, power int) {
	b.minimise, b.objective = true, []term{{1, b.addVariance(squares)}}
	if b.model.Form != b.model.Covariance || slices.ContainsFunc(b.model.Assets, func(a model.Asset) bool { return a.Centre.Sign() != 0 }) {
		b.remark("The objective is the risk, measured from the target weights, times 1e%d", power)
	} else {
		b.remark("The objective is the variance times 1e%d", power)
	}
}

// maximiseUtility states net return / budget − aversion · risk / 2. Its scale goes by the larger of the two
// terms for a good portfolio, which may be nil, since their difference may be almost nothing.
func (b *builder) maximiseUtility(squares []quadratic, riskPower int, good *model.Portfolio) {
	m, budget := b.model, b.money(b.model.Budget)
	size := m.Aversion() * typicalRisk(m, good) / 2
	if good != nil {
		size = max(size, math.Abs(model.Float(good.Account.Return)/model.Float(m.Budget)))
	}
	// Nor is the size less than one share's return, or one fee, so that no coefficient is huge.
	for _, term := range b.sum(model.ReturnRow) {
		size = max(size, math.Abs(term.coefficient)/budget)
	}
	power := variancePower - magnitude(size)
	b.objective = b.netReturn()
	for i := range b.objective {
		b.objective[i].coefficient *= math.Pow10(power) / budget
	}
	if m.Aversion() > 0 {
		b.objective = append(b.objective, term{-m.Aversion() / 2 * math.Pow10(power-riskPower), b.addVariance(squares)})
	}
	b.remark("The objective is the utility times 1e%d", power)
}

// nearestLots returns the allowed lots of each asset that are nearest to the centre of the risk.
func nearestLots(m *model.Model) []int64 {
	lots := make([]int64, len(m.Lots))
	for i := range lots {
		lots[i] = m.Lots[i].Nearest(m.Lots[i].Centre())
	}
	return lots
}

// typicalRisk returns a positive number by which to scale the risk: that of a good portfolio or,
// with none, the risk limit. It is never less than the risk of a usual lot, or else a remainder of
// almost nothing could set a scale at which one share is beyond the range of a solver.
func typicalRisk(m *model.Model, good *model.Portfolio) float64 {
	typical := slices.Min(m.Form.Scale)
	if m.Risk != nil {
		typical = model.Float(m.Risk)
	}
	if good != nil {
		typical = model.Float(good.Account.Risk)
	}
	lotRisks := make([]float64, len(m.Assets))
	for i, asset := range m.Assets {
		weight := float64(asset.Lot) * model.Float(asset.Price) / model.Float(m.Budget)
		lotRisks[i] = min(weight*weight, 1) * m.Form.Scale[i]
	}
	slices.Sort(lotRisks)
	return max(typical, lotRisks[(len(lotRisks)-1)/2])
}
