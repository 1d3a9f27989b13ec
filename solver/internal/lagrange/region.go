package lagrange

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// The portfolios that reach a Sharpe ratio fill a second-order cone, √risk ≤ return/√ratio. An ordinary
// certificate sees only the secant of the parabola that bounds their risk, which is far too wide where
// they lie along one ray. But if the risk is nowhere negative, its tangent T at a point of risk R̂ obeys
//
//	T ≤ 2·√R̂·√risk − R̂
//
// by the Cauchy-Schwarz inequality. A conic certificate uses that in place of T ≤ risk, and so is a
// tangent plane of the cone itself. It needs D = 0.

// support returns the most that the region leaves of Weight·T/2 − y·return.
func (c *Certificate) support(x, product []float64) (s sum) {
	p, region, y := c.program, c.Region, c.Multipliers[c.program.ReturnRow]
	if !c.Conic {
		s.value, s.size = region.Support(c.Weight, y)
		return s
	}
	// The inequality still holds with a root that is too large, if R̂ itself is not.
	risk, size, deviation := p.Origin.Risk, p.Origin.RiskSize, 0.0
	for v := range p.Columns {
		column := &p.Columns[v]
		risk += x[v] * (2*column.Gradient + product[v])
		size, deviation = size+2*math.Abs(x[v])*column.GradientSize, deviation+math.Abs(x[v])*column.Root
	}
	size += deviation * deviation
	c.root = math.Sqrt(max(0, risk) + c.rounding()*size)
	s.value, s.size = region.ConicSupport(c.Weight*c.root, y)
	s.value, s.size = s.value-c.Weight*risk/2, s.size+c.Weight*size
	return s
}

// rounding returns more than the relative error of the longest sum.
func (c *Certificate) rounding() float64 {
	p := c.program
	return model.Epsilon * float64(len(p.Columns)+len(p.Rows)+p.Origin.Terms+subproblem.SpareTerms)
}

// ReturnLoss returns how much of the slack would be gone if the return were known to have some value.
func (c *Certificate) ReturnLoss(gain float64) float64 {
	region, y := c.Region, c.Multipliers[c.program.ReturnRow]
	if c.Conic {
		most, _ := region.ConicSupport(c.Weight*c.root, y)
		return most - (c.Weight*c.root*math.Sqrt(region.RiskAt(gain)) - y*gain)
	}
	most, _ := region.Support(c.Weight, y)
	return most - (c.Weight*region.RiskAt(gain)/2 - y*gain)
}

// leeway returns an extent with no columns yet. Moving the point of a conic certificate also moves R̂.
func (c *Certificate) leeway() (e extent) {
	if c.Conic {
		e.deviation = c.root + math.Sqrt(c.Region.MostRisk)
	}
	return e
}
