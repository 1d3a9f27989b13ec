package solver

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
	"github.com/intfolio/intfolio/solver/internal/testset"
)

const timeLimit = "time limit"

// Solve finds the best portfolio in whole shares.
//
// A limit or a cancelled context is no error: the result is then Feasible or Unknown, with
// the best portfolio so far and a true bound. Nor is an Infeasible problem. The errors are
// a *ValueError or *IndefiniteError for a bad problem, which is also one whose best Sharpe ratio
// is negative; a bad setting; ErrBadStart; ErrDisagree; and, unless the method is Auto or Branch, the failures of 4ti2.
// A panic in an engine becomes an error too.
func Solve(ctx context.Context, problem *Problem, settings Settings) (_ *Result, err error) {
	defer parallel.Recover(&err)
	limited, cancel := settings.limit(ctx)
	defer cancel()
	watch := newMonitor(settings)
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	if err := settings.checkStart(problem); err != nil {
		return nil, err
	}
	m, config, err := prepare(limited, problem, settings)
	if err != nil {
		return nil, err
	}
	r := newRun(m, config, watch)
	result, err := r.solve(limited)
	if err == nil && settings.Proof {
		if err := r.writeProof(ctx, problem); err != nil {
			return nil, err
		}
	}
	return result, err
}

// prepare checks the settings and the covariance, and makes the model of a valid problem.
// If the context ends first the covariance is not certified, but then no search will start.
func prepare(ctx context.Context, problem *Problem, settings Settings) (*model.Model, config, error) {
	config, err := settings.config()
	if err != nil {
		return nil, config, err
	}
	config.problem = problem.compile()
	config.border = config.problem.borderFinder(ctx)
	m := model.New(config.problem.spec())
	if err := certify(ctx, m.Form); err != nil && !errors.Is(err, ctx.Err()) {
		return nil, config, err
	}
	return m, config, nil
}

// A run is one solve of one model.
type run struct {
	config
	model   *model.Model
	monitor *monitor
	record  model.Record
	result  Result
	// continuousBound is the record's bound before any search. It is nil if the run never started.
	continuousBound *big.Rat
	// hasStart says that the record has been given the start that the settings ask for.
	hasStart bool
	// comparing is compareWithContinuous, which the search does not wait for.
	comparing parallel.Group
}

func newRun(m *model.Model, config config, watch *monitor) *run {
	r := &run{config: config, model: m, monitor: watch, record: model.NewRecord(m, config.Gap)}
	r.result.Method = config.Method
	if config.Method == Auto {
		r.result.Method = Branch
	}
	watch.record = &r.record
	offerIdle(&r.record)
	if config.Start != nil {
		r.startFrom(portfolioOf(m, config.Start))
	}
	return r
}

func (r *run) solve(ctx context.Context) (*Result, error) {
	var stop error
	if ctx.Err() == nil {
		stop = r.prove(ctx, r.start(ctx))
	}
	r.comparing.Wait()
	if stop != nil && !isLimit(ctx, stop) {
		return nil, stop
	}
	if best := r.record.Incumbent; r.model.Goal == model.GreatestSharpe && r.record.Closed() && best != nil && best.Score.Sign() < 0 {
		return nil, errNoRatio
	}
	r.monitor.Begin(finishing)
	r.conclude(ctx, limitName(ctx, stop))
	r.result.Stats = r.monitor.finish()
	return &r.result, nil
}

// isLimit reports whether an error only says that a search was cut short.
func isLimit(ctx context.Context, err error) bool {
	return ctx.Err() != nil && errors.Is(err, ctx.Err()) || errors.Is(err, testset.ErrNodeLimit) || errors.Is(err, testset.ErrMemoryLimit)
}

// limitName returns Result.Stopped for a search that ended with an error that is nil or a limit.
func limitName(ctx context.Context, stop error) string {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return timeLimit
	case ctx.Err() != nil:
		return "interrupt"
	case stop != nil:
		return stop.Error()
	}
	return ""
}

// compareWithContinuous fills in the result's continuous optimum, its roundings and the border risk.
func (r *run) compareWithContinuous(ctx context.Context) {
	m, result := r.model, &r.result
	shares, err := r.problem.continuousShares(ctx, &m.Spec)
	if err != nil {
		return
	}
	optimum := describeContinuous(m.Spec, shares)
	if m.Goal == model.GreatestSharpe && errors.Is(ratioFault(&m.Spec, optimum), errNoGreatestRatio) {
		return
	}
	var rounded []*Portfolio
	for _, round := range []func(float64) float64{math.Round, math.Trunc} {
		if ctx.Err() != nil { // On thousands of assets, each exact description takes a part of a second.
			return
		}
		rounded = append(rounded, describeRounded(m, shares, round))
	}
	result.Continuous, result.Rounded, result.RoundedDown = optimum, rounded[0], rounded[1]
	if m.Goal == model.GreatestReturn && result.Continuous.Cash > 0 {
		if border := r.border(); model.Float(m.Risk) < border {
			result.BorderRisk = border
		}
	}
}

// conclude fills in the result from the record. Limit names what stopped the search, if anything did.
func (r *run) conclude(ctx context.Context, limit string) {
	m, record, result := r.model, &r.record, &r.result
	result.Bound, result.Gap = m.Objective(record.Bound), record.Gap()
	if record.Incumbent != nil {
		result.Shares, result.Portfolio = m.Shares(record.Incumbent.Lots), describe(&m.Spec, record.Incumbent.Account)
		result.Holdings = make([]Decimal, len(m.Assets))
		for _, entry := range record.Incumbent.Account.Entries {
			result.Holdings[entry.Asset], _ = exactDecimal(entry.Shares) // Validate leaves room for its digits.
		}
	}
	switch {
	case record.Closed() && record.Incumbent != nil:
		result.Status, result.Stopped = Optimal, ""
	case record.Closed():
		result.Status, result.Stopped, result.Bound = Infeasible, "", math.NaN()
		if r.explain {
			r.monitor.Begin(explaining)
			result.Conflict = explain(ctx, r.problem)
		}
	case record.Incumbent != nil:
		result.Status, result.Stopped = Feasible, limit
	default:
		result.Status, result.Stopped = Unknown, limit
	}
}
