package solver

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
)

// NewAccount returns the problem of bringing an account nearest to its target weights. Each asset
// needs a Name and a Price, and may have a TargetWeight and shares Held. State any rules in
// the result, call Withdraw if money is to be taken out, and give it to Allocate. The error is a *ValueError.
func NewAccount(assets []Asset, cash Decimal) (*Problem, error) {
	p := &Problem{Assets: assets, Goal: GoalRisk, Measure: MeasureWeights, NoReturns: true, KeepRemainder: true}
	if err := p.SetCash(cash); err != nil {
		return nil, err
	}
	return p, nil
}

// An Allocation is the outcome of Allocate.
type Allocation struct {
	// Result is that of solving Problem. Under the default FewestOrders, Optimal means both that no
	// fewer orders obey the rules and that no as few do better, and Bound speaks only of portfolios
	// that take no more orders. A rounding that takes more has the Violation "fewest_orders".
	*Result
	// Problem is the stated problem with the Defaults, as from AllocationProblem.
	Problem  *Problem
	Defaults []Default
	// Orders has the sales and then the purchases, each in the order of the assets, and Cash is what
	// they leave. Both are empty if there is no portfolio.
	Orders []Order
	Cash   Decimal
	// LeastOrders is, under the default FewestOrders, a number of orders that was proved to be
	// needed. It is less than the number of Orders only if a limit stopped the search.
	LeastOrders int
}

// An Order is the trade of one asset. Its figures are exact, to the 34 digits of a Decimal.
type Order struct {
	// Asset is the index in Problem.Assets.
	Asset int
	Name  string
	// Shares is positive to buy, and negative to sell.
	Shares Decimal
	// Amount is price·|Shares|, and Cost is the fee and the fee_rate on that.
	Amount, Cost Decimal
}

// Allocate turns a problem into orders. It is Solve with the defaults that an investor takes for
// granted, which DefaultKind lists. They apply only under MeasureWeights. Its limits and errors are
// those of Solve, and VerifyAllocationProof checks its proof.
func Allocate(ctx context.Context, stated *Problem, settings Settings) (_ *Allocation, err error) {
	defer parallel.Recover(&err)
	problem, defaults, err := AllocationProblem(stated)
	if err != nil {
		return nil, err
	}
	a := &Allocation{Problem: problem, Defaults: defaults}
	if problem.seeksFewestOrders() {
		a.Result, a.LeastOrders, err = solveInFewestTrades(ctx, problem, settings)
	} else {
		a.Result, err = Solve(ctx, problem, settings)
	}
	if err != nil {
		return nil, err
	}
	if a.Holdings != nil {
		a.listOrders()
	}
	return a, nil
}

// listOrders fills in the orders that lead to the holdings, and the cash that they leave.
func (a *Allocation) listOrders() {
	cash := a.Problem.Budget.Rat()
	for i, holding := range a.Holdings {
		asset := &a.Problem.Assets[i]
		terms, value := a.Problem.termsOf(asset), product(asset.Price.Rat(), holding.Rat())
		cash.Sub(cash, value)
		if value.Sign() < 0 {
			cash.Add(cash, product(value, cmp.Or(terms.BorrowRate, nought).Rat()))
		}
		if holding == asset.Held {
			continue
		}
		shares := new(big.Rat).Sub(holding.Rat(), asset.Held.Rat())
		amount := product(asset.Price.Rat(), new(big.Rat).Abs(shares))
		cost := terms.feeOn(amount)
		cash.Sub(cash, cost)
		a.Orders = append(a.Orders, Order{i, asset.Name, decimalAtMost(shares), decimalAtMost(amount), decimalAtMost(cost)})
	}
	slices.SortStableFunc(a.Orders, func(a, b Order) int { return a.Shares.Sign() - b.Shares.Sign() })
	a.Cash = decimalAtMost(cash)
}

// feeOn returns the cost of a trade of some value.
func (t Terms) feeOn(value *big.Rat) *big.Rat {
	cost := product(value, cmp.Or(t.FeeRate, nought).Rat())
	return cost.Add(cost, cmp.Or(t.Fee, nought).Rat())
}

func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

// decimalAtMost converts a fraction whose decimals end, and rounds it down only if it has too many digits.
func decimalAtMost(x *big.Rat) Decimal {
	if exact, err := exactDecimal(x); err == nil {
		return exact
	}
	return roundTo(x, maxDigits-1, model.Floor)
}
