// Package greedy fills a portfolio in the usual way, for an allocation to be compared with.
//
// The method is that of PyPortfolioOpt's DiscreteAllocation: round every position down, then keep
// buying the asset that is furthest below its weight, among those that the money left can pay for.
// Here it also pays fees, buys whole lots, and starts from the optimum in fractional shares. That is
// the target weights themselves unless a rule or a cost stands in their way.
package greedy

import (
	"cmp"
	"math"
	"math/big"

	"github.com/intfolio/intfolio/solver"
)

// A line is one asset on its way to being filled. Its figures are money, but for the shares.
type line struct {
	wanted, value float64
	lot, bought   int64
	// price is that of a lot, and the next one costs surcharge more.
	price, surcharge, feeRate float64
}

// Fill returns the greedy portfolio, which may break rules, or nil if the result has no continuous optimum.
func Fill(problem *solver.Problem, result *solver.Result) (*solver.Portfolio, error) {
	start := result.RoundedDown
	if start == nil {
		return nil, nil
	}
	lines := linesOf(problem)
	var wanted, value float64
	for _, p := range result.Continuous.Positions {
		lines[p.Asset].wanted, wanted = p.Value, wanted+max(p.Value, 0)
	}
	shares := make([]*big.Rat, len(lines))
	for _, p := range start.Positions {
		l := &lines[p.Asset]
		l.value, value, shares[p.Asset] = p.Value, value+max(p.Value, 0), exactShares(problem, p)
		if p.Trade != 0 {
			l.surcharge = l.feeRate * l.price
		}
	}
	// The slack lets a lot that costs just what is left be bought in spite of rounding.
	funds := start.Cash - result.Continuous.Cash + 1e-12*problem.Budget.Float64()
	for {
		// Weights are shares of what has been bought so far, not of the budget.
		best, most, scale := -1, 0.0, wanted/cmp.Or(value, 1)
		for i := range lines {
			if l := &lines[i]; l.wanted > 0 && l.wanted-l.value*scale > most && l.price+l.surcharge <= funds {
				best, most = i, l.wanted-l.value*scale
			}
		}
		if best < 0 {
			return verify(problem, shares, lines)
		}
		l := &lines[best]
		funds, value = funds-l.price-l.surcharge, value+l.price
		l.value, l.bought, l.surcharge = l.value+l.price, l.bought+l.lot, l.feeRate*l.price
	}
}

func linesOf(problem *solver.Problem) []line {
	lines, usual, free := make([]line, len(problem.Assets)), problem.Terms, &solver.Decimal{}
	for i, asset := range problem.Assets {
		lot := cmp.Or(asset.Terms.Lot, usual.Lot, 1)
		fee, rate := cmp.Or(asset.Terms.Fee, usual.Fee, free).Float64(), cmp.Or(asset.Terms.FeeRate, usual.FeeRate, free).Float64()
		price := float64(lot) * asset.Price.Float64()
		lines[i] = line{lot: lot, price: price, surcharge: fee + rate*price, feeRate: rate}
	}
	return lines
}

// exactShares undoes the rounding of a position that has a remainder, and so is traded in whole shares or closed.
func exactShares(problem *solver.Problem, p solver.Position) *big.Rat {
	if !problem.KeepRemainder || p.Shares == 0 {
		return new(big.Rat).SetFloat64(p.Shares)
	}
	return new(big.Rat).Add(problem.Assets[p.Asset].Held.Rat(), new(big.Rat).SetFloat64(math.Round(p.Trade)))
}

func verify(problem *solver.Problem, start []*big.Rat, lines []line) (*solver.Portfolio, error) {
	shares := make(map[string]solver.Decimal, len(lines))
	for i, l := range lines {
		total := new(big.Rat).Add(cmp.Or(start[i], new(big.Rat)), big.NewRat(l.bought, 1))
		digits, _ := total.FloatPrec()
		count, err := solver.ParseDecimal(total.FloatString(digits))
		if err != nil {
			return nil, err
		}
		shares[problem.Assets[i].Name] = count
	}
	return solver.Verify(problem, shares)
}
