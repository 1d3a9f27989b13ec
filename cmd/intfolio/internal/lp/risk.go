package lp

import (
	"math"

	"github.com/intfolio/intfolio/solver"
)

// addRisk adds a variable for each factor, such that their squares sum to the variance
// times 10^power, and the risk limit if there is one. It returns those variables.
func (b *builder) addRisk(factors factorisation, power int) []string {
	limit := math.Inf(1)
	if risk := b.problem.Risk; risk != nil {
		limit = nearest(product(risk.Rat(), powerOfTen(power)))
	}
	perShare := make([]float64, len(b.shares))
	for i, asset := range b.problem.Assets {
		perShare[i] = math.Sqrt(math.Pow10(power)) * asset.Price.Float64() / b.problem.Budget.Float64()
	}
	var squares []string
	for k, loadings := range factors.rows {
		factor := b.declare(numbered("y", k), continuous, -math.Sqrt(limit), math.Sqrt(limit))
		terms := []term{{-1, factor}}
		for i, loading := range loadings {
			if loading != 0 {
				terms = append(terms, term{loading * perShare[i], b.shares[i]})
			}
		}
		b.constrain(numbered("factor", k), terms, "=", 0)
		squares = append(squares, factor)
	}
	if b.problem.Risk != nil && len(squares) > 0 {
		b.rows = append(b.rows, row{name: "risk", squares: squares, sense: "<=", limit: limit})
	}
	return squares
}

// typicalVariance returns a positive number of about the size of the optimum's variance:
// the risk limit, or the least variance with which one asset alone reaches the target
// return, whichever is less.
func typicalVariance(problem *solver.Problem) float64 {
	typical := math.Inf(1)
	consider := func(variance float64) {
		if variance > 0 {
			typical = min(typical, variance)
		}
	}
	if problem.Risk != nil {
		consider(problem.Risk.Float64())
	}
	if target := problem.TargetReturn; target != nil && target.Sign() > 0 {
		for i, asset := range problem.Assets {
			if asset.Return.Sign() > 0 {
				weight := math.Ceil(target.Float64()/asset.Return.Float64()) * asset.Price.Float64() / problem.Budget.Float64()
				consider(weight * weight * problem.Covariance[i][i].Float64())
			}
		}
	}
	if math.IsInf(typical, 1) {
		return medianVariance(problem)
	}
	return typical
}
