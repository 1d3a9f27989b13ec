// Package lagrange bounds a domain by Lagrangian relaxation, and narrows it by reduced-cost fixing.
//
// Take a diagonal D such that Q − D is positive semidefinite. Then for any point x̂
//
//	risk(x) ≥ risk(x̂) + ∇risk(x̂)·(x − x̂) + Σ dᵥ·(xᵥ − x̂ᵥ)².
//
// Take θ/2 times that, for any θ ≥ 0, and add each row times a multiplier of the proper sign, the
// cardinality constraints too. What is left to choose separates by asset, into a Lagrangian term for
// each. A term is a parabola on each of the asset's pieces, so its least value in whole lots is exact
// and cheap. The sum of those least values is the bound. With the best multipliers it is the bound of
// the perspective relaxation (Frangioni and Gentile, 2006; Zheng, Sun and Li, 2014), and it also sees
// what it costs to round each asset.
//
// Nothing here trusts a solver. A point and multipliers decide only how strong a bound is, since it is
// built from the data with a margin for rounding. No other package may discard a part of a domain
// on the strength of floating point.
package lagrange

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/dense"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// A Certificate is an inequality that every portfolio of a domain obeys: together its assets' terms
// exceed their least values by no more than Slack. So a negative Slack shows the domain to be empty.
//
// A caller calls Begin, sets the multipliers, and calls Evaluate. The certificate then speaks of the
// domain as it is at that moment, and of any narrower one.
type Certificate struct {
	// Region holds the portfolios that it speaks of.
	Region model.Region
	// Weight is θ. A row's multiplier is positive if it goes with the lower side.
	Weight      float64
	Multipliers []float64
	// Conic makes it a tangent plane of the cone of a curved region.
	Conic bool

	// PerFeature is what the multipliers add to a term for each unit of a feature.
	PerFeature model.Features
	// Margin is the part of the Slack that allows for rounding.
	Slack, Margin float64

	program  *subproblem.Program
	domain   *domain.Domain
	diagonal []float64
	// point is x̂ in lots from the origin, slope the linear part of each term per unit of
	// weight, and least a little less than each one's least value.
	point, slope, least []float64
	// root is at least the square root of the risk at x̂, if the certificate is conic.
	root float64
}

// Begin starts a certificate with no multipliers, reusing the memory of the last. The diagonal has an
// entry for each column.
func (c *Certificate) Begin(p *subproblem.Program, d *domain.Domain, region model.Region, diagonal []float64, weight float64) {
	c.program, c.domain, c.Region, c.diagonal = p, d, region, diagonal
	c.Weight, c.Conic, c.Multipliers = weight, false, dense.Zeros(c.Multipliers, len(p.Rows))
}

// Release lets go of the program, and keeps the memory for Begin.
func (c *Certificate) Release() { c.program, c.diagonal = nil, nil }

// Least returns a little less than the least value of an asset's term.
func (c *Certificate) Least(v int) float64 { return c.least[v] }

// Blurred reports whether rounding makes much of the slack. There is less of it near the origin.
func (c *Certificate) Blurred() bool { return c.Margin > blurredShare*c.Slack }

// A sum is a number in the making, with what its rounding error depends on. Size bounds the terms
// that have none of a portfolio's columns, and rate those that multiply one of them.
type sum struct{ value, size, rate float64 }

// Evaluate completes the certificate at a point x with the product Q·x. If objective is not nil,
// the slack is instead a bound on objectiveᵀx.
func (c *Certificate) Evaluate(x, product, objective []float64) {
	n := len(c.program.Columns)
	c.point, c.slope, c.least = dense.Zeros(c.point, n), dense.Zeros(c.slope, n), dense.Zeros(c.least, n)
	slack := c.support(x, product)
	if objective != nil {
		floats.Sub(c.slope, objective)
		slack.rate = floats.Norm(objective, math.Inf(1))
	}
	c.addRows(&slack)
	c.addTerms(&slack, x, product)
	c.Margin = c.rounding() * slack.size
	c.Slack = slack.value + c.Margin
	if math.IsNaN(c.Slack) {
		c.Slack = math.Inf(1)
	}
}

// addRows gives the terms their part of each row, and the slack the rows' sides. It drops a
// multiplier that has no side to go with.
func (c *Certificate) addRows(slack *sum) {
	p := c.program
	c.PerFeature = model.Features{}
	for i, y := range c.Multipliers {
		if y == 0 {
			continue
		}
		row, side := &p.Rows[i], 0.0 // The region has the side of the return.
		if i != p.ReturnRow {
			side = c.side(i)
		}
		if math.IsInf(side, 0) {
			c.Multipliers[i] = 0
			continue
		}
		floats.AddScaled(c.slope, -y, row.PerWeight)
		floats.AddScaled(c.PerFeature[:], -y, row.Factors[:])
		slack.value -= y * (side - row.Fixed)
		slack.size += math.Abs(y) * (math.Abs(side) + row.Size)
		slack.rate += math.Abs(y) * row.Largest
	}
}

// side returns the side of a row that its multiplier goes with.
func (c *Certificate) side(row int) float64 {
	sides := c.program.Sides(c.domain, row)
	if c.Multipliers[row] > 0 {
		return sides.Min
	}
	return sides.Max
}

// addTerms gives the terms the tangent of the risk, and takes their least values from the slack.
func (c *Certificate) addTerms(slack *sum, x, product []float64) {
	p, lower, upper := c.program, c.domain.Lower, c.domain.Upper
	// The deviations are Σ|x|·Root at x̂ and at any portfolio; gradients is Σ|x|·GradientSize at the latter.
	var square, here, mass, deviation, gradients, mostRoot, mostGradient float64
	// The point must be allowed an error of LeastLeeway lots, or no proof file could state it.
	leeway := c.leeway()
	for v := range p.Columns {
		column := &p.Columns[v]
		c.point[v] = x[v] / column.Weight
		c.slope[v] += c.Weight * (column.Gradient + product[v])
		if p.Piecewise > 0 || c.diagonal[v] != 0 {
			c.least[v], _ = c.Term(v).LeastIn(lower[v], upper[v])
		} else {
			c.least[v] = leastOfLine(column, c.slope[v], lower[v], upper[v])
		}
		slack.value, slack.size = slack.value-c.least[v], slack.size+math.Abs(c.least[v])

		reach := float64(max(upper[v]-column.Origin, column.Origin-lower[v])) * column.Weight
		square, here = square+x[v]*product[v], here+math.Abs(x[v])*column.Root
		mass, deviation, gradients = mass+reach, deviation+reach*column.Root, gradients+reach*column.GradientSize
		leeway.add(column, c.diagonal[v], reach+math.Abs(x[v]))
		// The built-in max is far slower, for its care of NaN.
		if column.Root > mostRoot {
			mostRoot = column.Root
		}
		if column.GradientSize > mostGradient {
			mostGradient = column.GradientSize
		}
	}
	mass = min(mass, p.Origin.Mass)
	slack.value -= c.Weight * (p.Origin.Risk - square) / 2
	slack.value += c.Weight * leeway.loss(LeastLeeway)
	slack.size += slack.rate*mass + c.Weight*(p.Origin.RiskSize+here*(here+2*min(deviation, mostRoot*mass))+min(gradients, mostGradient*mass))
}
