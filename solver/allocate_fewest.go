package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/intfolio/intfolio/solver/internal/branch"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/prove"
)

// solveInFewestTrades finds the fewest trades that obey the rules of a valid problem, and then the best
// portfolio with so few. It also returns the number of trades that was proved to be needed.
func solveInFewestTrades(ctx context.Context, problem *Problem, settings Settings) (*Result, int, error) {
	limited, cancel := settings.limit(ctx)
	defer cancel()
	watch := newMonitor(settings)
	if err := cmp.Or(settings.validate(), settings.checkStart(problem)); err != nil {
		return nil, 0, err
	}
	// The count leaves a quarter of the time, so that even a stopped search gives good orders.
	counting, cancel := Settings{TimeLimit: settings.TimeLimit - settings.TimeLimit/4}.limit(limited)
	defer cancel()
	uncapped := problem.compile()
	var least int
	var witness *model.Portfolio
	if certify(counting, uncapped.form) == nil { // Only the context can fail the distance between weights.
		if settings.Progress != nil {
			settings.Progress(Progress{Phase: "finding the fewest orders", Objective: math.NaN(), Bound: math.NaN(), Gap: math.NaN()})
		}
		least, witness = fewestTrades(counting, uncapped)
	}
	stopped := limitName(counting, nil)

	capped := *problem
	if witness != nil {
		capped.MaxTrades = new(witness.Account.Trades)
	}
	m, config, err := prepare(limited, &capped, settings)
	if err != nil {
		return nil, 0, err
	}
	r := newRun(m, config, watch)
	seeded := witness != nil && !r.hasStart && r.record.Offer(witness.Lots)
	result, err := r.solve(limited)
	if err != nil {
		return nil, 0, err
	}
	if seeded && result.Stats.FoundBy == AtStart {
		result.Stats.FoundBy = ByBranch
	}
	if witness != nil {
		blameFewestOrders(result.Continuous, result.Rounded, result.RoundedDown)
	}
	if result.Status == Optimal && r.record.Incumbent.Account.Trades > least {
		result.Status, result.Stopped = Feasible, stopped
	}
	if settings.Proof {
		if err := r.writeProof(ctx, problem); err != nil {
			return nil, 0, err
		}
		if err := r.proveFewest(ctx, uncapped, least); err != nil {
			return nil, 0, err
		}
	}
	return result, least, nil
}

// fewestTrades returns a number of trades that every portfolio needs, and a portfolio, which has that
// many unless the context ends first. The portfolio is nil if none was found.
func fewestTrades(ctx context.Context, c *compiled) (least int, witness *model.Portfolio) {
	first := attempt(ctx, c, anyPortfolio, math.MaxInt64)
	for _, lot := range first.Model.Lots {
		if lot.Rest[model.Trade] == model.Nowhere {
			least++
		}
	}
	// The assets that cannot stay as they are mostly suffice, so the cap rises from there by steps that
	// double, until halving what is left is quicker.
	witness = first.Incumbent
	for step := 0; witness != nil && least < witness.Account.Trades && ctx.Err() == nil; step = min(2*step+1, AssetLimit) {
		limit := min(least+step, (least+witness.Account.Trades-1)/2)
		switch record := attempt(ctx, c.withMaxTrades(limit), anyPortfolio, math.MaxInt64); {
		case record.Incumbent != nil:
			witness = record.Incumbent
		case record.Closed():
			least = limit + 1
		}
	}
	return least, witness
}

func (c *compiled) withMaxTrades(limit int) *compiled {
	capped := *c
	capped.MaxTrades = &limit
	return &capped
}

// blameFewestOrders renames the cap on trades, which nobody stated, where some portfolios break it.
func blameFewestOrders(portfolios ...*Portfolio) {
	for _, p := range portfolios {
		for i := 0; p != nil && i < len(p.Violations); i++ {
			if p.Violations[i].Rule == "max_trades" {
				p.Violations[i].Rule = string(FewestOrders)
			}
		}
	}
}

// proveFewest adds to the proof of an optimum a second tree, which shows that no portfolio has fewer
// trades. It has what the first tree left of the time and the memory.
func (r *run) proveFewest(ctx context.Context, uncapped *compiled, trades int) error {
	start, made := time.Now(), r.result.Proof
	if made.Status != Optimal || trades == 0 {
		return nil
	}
	var allowance time.Duration
	if r.TimeLimit > 0 {
		allowance = max(r.TimeLimit-made.Time, proofGrace)
	}
	ctx, cancel := outlast(ctx, allowance)
	defer cancel()
	prover := prove.Prover{Model: model.New(uncapped.withMaxTrades(trades - 1).spec()), Memory: r.testSet.Memory - made.Size}
	switch file, err := prover.Prove(ctx, prove.Claim{Infeasible: true}); {
	case errors.Is(err, branch.ErrRefuted):
		return fmt.Errorf("%w: the search for the proof of the fewest orders found that %w", ErrDisagree, err)
	case err != nil:
		made.Status = Feasible
		r.monitor.warn("a limit cut the proof file short, so it does not establish that the orders are the fewest")
	default:
		made.file = made.file.Append(file)
		made.Leaves, made.Size = made.file.Leaves, made.file.Size
	}
	made.Time += time.Since(start)
	return nil
}
