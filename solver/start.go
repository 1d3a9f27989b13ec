package solver

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/intfolio/intfolio/solver/internal/heuristic"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
	"github.com/intfolio/intfolio/solver/internal/testset"
)

// checkStart returns an error unless Start is nil, or obeys every rule of a valid problem.
func (s Settings) checkStart(problem *Problem) error {
	if s.Start == nil {
		return nil
	}
	portfolio, err := Verify(problem, s.Start)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrBadStart, err)
	}
	if len(portfolio.Violations) == 0 {
		return nil
	}
	first := portfolio.Violations[0]
	rule := strings.TrimSuffix(first.Rule+" for "+first.Subject, " for ")
	return fmt.Errorf("%w: it breaks the rule %s, with %.10g against %.10g", ErrBadStart, rule, first.Actual, first.Limit)
}

// portfolioOf puts shares in whole lots to the exact check. It returns nil if they break a rule.
func portfolioOf(m *model.Model, shares map[string]Decimal) *model.Portfolio {
	lots, record := make([]int64, len(m.Assets)), model.NewRecord(m, 0)
	for i := range m.Assets {
		asset := &m.Assets[i]
		inLots := new(big.Rat).Sub(shares[asset.Name].Rat(), asset.Remainder)
		lots[i] = model.Floor(inLots.Quo(inLots, asset.Unit())).Int64()
	}
	record.Offer(lots)
	return record.Incumbent
}

// offerIdle offers the two portfolios that need no thought: nothing, and what is held.
func offerIdle(record *model.Record) {
	lots := make([]int64, len(record.Model.Lots))
	record.Offer(lots)
	for i, lot := range record.Model.Lots {
		lots[i] = int64(lot.Held)
	}
	record.Offer(lots)
}

// startFrom gives the record a start, unless that is nil. Paper takes it for p_e even if it knows a better portfolio.
func (r *run) startFrom(start *model.Portfolio) {
	if start == nil {
		return
	}
	if r.Method == Paper {
		r.record = model.NewRecord(r.model, r.Gap)
	}
	r.record.Adopt(start)
	r.hasStart = true
}

// start takes the steps that all methods share, the continuous optimum and the discrete
// approximation, and returns the solved relaxation of the whole problem.
func (r *run) start(ctx context.Context) *relax.Relaxation {
	m := r.model
	r.monitor.Begin(continuous)
	r.comparing.Go(func() { r.compareWithContinuous(ctx) })
	if r.Threads <= 1 {
		r.comparing.Wait()
	}
	root := relax.New(ctx, m, m.Box(), m.Limits())
	optimum := root.ContinuousOptimum(ctx)

	r.monitor.Begin(approximation)
	if r.StartRounded && optimum.Solved {
		r.startFrom(testset.RoundedStart(ctx, m, root.Solution().Point()))
		if !r.hasStart && ctx.Err() == nil {
			r.monitor.warn("the paper's rounding gives no portfolio that obeys the rules, so the search starts as usual")
		}
	}
	optimum.Prove(&r.record)
	r.continuousBound = r.record.Bound
	if r.Method != Paper || !r.hasStart {
		heuristic.DiscreteApproximation(ctx, root, optimum, &r.record)
	}
	r.monitor.Trace(r.describeContinuousOptimum)
	r.monitor.Trace(func() string { return "discrete approximation: " + testset.DescribeIncumbent(&r.record) })
	return root
}

func (r *run) describeContinuousOptimum() string {
	r.comparing.Wait()
	optimum := r.result.Continuous
	if optimum == nil {
		return "continuous optimum: none"
	}
	shares := make([]float64, len(r.model.Assets))
	for _, position := range optimum.Positions {
		shares[position.Asset] = position.Shares
	}
	return fmt.Sprintf("continuous optimum: u_c = %s, R_c = %.2f, r² = %.6g", testset.DescribePoint(r.model, shares, 4), optimum.Return, optimum.Variance)
}
