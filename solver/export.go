package solver

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/lp"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
)

// The scale of an objective need only be right to a power of ten, so the search for it stops at scaleGap
// or after about scaleNodes.
const (
	scaleGap   = 0.9
	scaleNodes = 200
)

// ExportLP returns a problem as a mixed-integer program, which writes itself in the LP format of
// SCIP, Gurobi and CPLEX. The file's opening comment gives the scale of the objective and the
// variable that counts each asset's shares.
//
// It fails as Solve does on a bad problem. GoalSharpe takes a product of two variables, which CPLEX
// does not accept, and is refused with a *ValueError if a portfolio might have no risk. So is MaxCash with any costs.
func ExportLP(ctx context.Context, problem *Problem) (_ io.WriterTo, err error) {
	defer parallel.Recover(&err)
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	// The file's variables for the costs may exceed the true ones, which would then pass for cash that is spent.
	if problem.MaxCash != nil && slices.ContainsFunc(problem.Assets, problem.hasCosts) {
		return nil, topError("withdraw", "limits the cash that is left after the costs, which an LP file cannot state; leave out the fees")
	}
	c := problem.compile()
	if err := certify(ctx, c.form); err != nil {
		return nil, err
	}
	var leastRisk float64
	if c.Goal == GoalSharpe {
		safest := c.spec()
		safest.Goal = model.LeastRisk
		switch shares, err := c.continuousShares(ctx, &safest); {
		case errors.Is(err, ErrInfeasible):
			leastRisk = c.form.Scale[0] // With no portfolio, any positive number is true.
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err == nil: // Zero is always true, if the continuous solver fails.
			leastRisk = describeContinuous(safest, shares).Risk
		}
	}
	// Where the risk is in the objective, no formula gives its size under every rule, so a short search does.
	var good *model.Portfolio
	if c.Goal != GoalReturn {
		good = attempt(ctx, c, scaleGap, scaleNodes).Incumbent
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	program, err := abandonable(ctx, func() (*lp.Program, error) { return lp.New(model.New(c.spec()), good, leastRisk) })
	switch {
	case errors.Is(err, lp.ErrRiskless):
		return nil, topError("goal", "is sharpe, which an LP file cannot state here: %v, and so an unbounded ratio", err)
	case err != nil:
		return nil, err
	}
	return program, nil
}
