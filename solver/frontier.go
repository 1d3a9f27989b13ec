package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
)

const (
	// mostPoints bounds the size of a frontier.
	mostPoints = 10_000
	// A frontier is cut into chains of up to chainLength neighbours, each solved in order. The cut
	// depends on the number of points alone, so that the number of threads cannot change a tie.
	chainLength = 8
)

// Frontier solves a problem at each risk limit, in place of its own. The points come in
// order of rising risk, each level once, and each Result.Continuous is the point of the
// continuous frontier.
//
// Points are solved in parallel, each starting from its neighbour's portfolio.
// Settings.TimeLimit is for the whole call, and is shared among them.
func Frontier(ctx context.Context, problem *Problem, risks []Decimal, settings Settings) ([]FrontierPoint, error) {
	return traceFrontier(ctx, problem, len(risks), risks, settings)
}

// SpanFrontier is Frontier at the risks that FrontierRisks chooses, but factors the covariance only once.
func SpanFrontier(ctx context.Context, problem *Problem, count int, settings Settings) ([]FrontierPoint, error) {
	return traceFrontier(ctx, problem, count, nil, settings)
}

// traceFrontier solves a problem at so many risk limits. It chooses them if risks is nil.
func traceFrontier(ctx context.Context, problem *Problem, count int, risks []Decimal, settings Settings) (_ []FrontierPoint, err error) {
	defer parallel.Recover(&err)
	ctx, cancel := settings.limit(ctx)
	defer cancel()
	if err := problem.validateFrontier(count); err != nil {
		return nil, err
	}
	m, config, err := prepare(ctx, problem, settings)
	if err == nil && risks == nil {
		risks, err = config.problem.spanRisks(ctx, count, config.border)
	}
	if err != nil {
		return nil, err
	}
	risks = slices.Compact(slices.SortedFunc(slices.Values(risks), func(a, b Decimal) int { return a.Rat().Cmp(b.Rat()) }))
	if fault := riskFault(risks[0], false); fault != "" {
		return nil, topError("risk", "%s", fault)
	}
	if config.Proof {
		return nil, errors.New("a frontier has no proof file: solve each point with Settings.Proof")
	}
	if config.Start != nil || config.StartRounded {
		return nil, errors.New("a frontier takes no start: each of its points starts from its neighbour")
	}
	f := &frontier{model: m, config: config, points: make([]FrontierPoint, len(risks)), runs: make([]*run, len(risks)), warned: map[string]bool{}}
	open := make([]int, len(risks))
	for i, risk := range risks {
		f.points[i], open[i] = FrontierPoint{Risk: risk, BorderRisk: config.border()}, i
	}
	if err := f.sweep(ctx, open); err != nil {
		return nil, err
	}
	// The points that ran out of their share of the time get what the others left.
	open = slices.DeleteFunc(open, func(i int) bool { return f.points[i].Result.Stopped != timeLimit })
	if len(open) > 0 && ctx.Err() == nil {
		if err := f.sweep(ctx, open); err != nil {
			return nil, err
		}
	}
	f.shareAmongNeighbours(ctx)
	return f.points, nil
}

// shareAmongNeighbours improves the points that were left unproved. A portfolio holds at every
// higher risk limit, and a bound at every lower one.
func (f *frontier) shareAmongNeighbours(ctx context.Context) {
	for i := 1; i < len(f.runs); i++ {
		f.runs[i].record.Adopt(f.runs[i-1].record.Incumbent)
	}
	for i, r := range slices.Backward(f.runs) {
		if r.result.Stopped == "" {
			continue
		}
		if i+1 < len(f.runs) {
			r.record.Prove(f.runs[i+1].record.Bound)
		}
		r.conclude(ctx, r.result.Stopped)
	}
}

// A frontier is the state of one call to Frontier.
type frontier struct {
	model  *model.Model
	config config
	points []FrontierPoint
	runs   []*run

	// mutex guards what follows, and the callbacks.
	mutex   sync.Mutex
	waiting int
	done    int
	warned  map[string]bool
}

// sweep solves some of the points.
func (f *frontier) sweep(ctx context.Context, points []int) error {
	f.waiting, f.done = len(points), len(f.points)-len(points)
	chains := slices.Collect(slices.Chunk(points, min(chainLength, 1+len(points)/chainLength)))
	workers := min(f.config.Threads, len(chains))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, chain := range chains {
		group.Go(func() (err error) {
			defer parallel.Recover(&err)
			var neighbour *model.Portfolio
			for _, i := range chain {
				if err := f.solve(ctx, i, neighbour, workers, chain[0] == 0); err != nil {
					return fmt.Errorf("at risk %v: %w", f.points[i].Risk, err)
				}
				neighbour = f.runs[i].record.Incumbent
			}
			return nil
		})
	}
	return group.Wait()
}

// solve solves one point. Its neighbour has a lower risk limit, so that portfolio is feasible here too.
func (f *frontier) solve(ctx context.Context, i int, neighbour *model.Portfolio, workers int, firstChain bool) error {
	config := f.config
	if config.Method == Auto && !config.CrossCheck && !firstChain {
		config.testSet.Program = nil // Chains would race for Auto's few calls to 4ti2.
	}
	config.Threads, config.explain, config.TimeLimit = max(1, config.Threads/workers), false, 0
	f.mutex.Lock()
	if deadline, ok := ctx.Deadline(); ok && f.waiting > workers {
		config.TimeLimit = time.Until(deadline) / time.Duration(f.waiting) * time.Duration(workers)
	}
	f.waiting--
	f.mutex.Unlock()
	ctx, cancel := config.limit(ctx)
	defer cancel()

	r := newRun(f.model.WithRisk(f.points[i].Risk.Rat()), config, newMonitor(f.callbacks(i)))
	r.record.Adopt(neighbour)
	if earlier := f.runs[i]; earlier != nil {
		r.record.Adopt(earlier.record.Incumbent)
		r.record.Prove(earlier.record.Bound)
	}
	result, err := r.solve(ctx)
	f.points[i].Result, f.runs[i] = result, r

	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.done++
	if f.config.Progress != nil {
		f.config.Progress(Progress{Phase: "frontier", Objective: math.NaN(), Bound: math.NaN(), Gap: math.NaN(), Done: f.done, Total: len(f.points)})
	}
	return err
}

// callbacks returns those of one point, which take turns with those of the others.
func (f *frontier) callbacks(i int) (s Settings) {
	locked := func(call func()) {
		f.mutex.Lock()
		defer f.mutex.Unlock()
		call()
	}
	if trace := f.config.Trace; trace != nil {
		s.Trace = func(line string) { locked(func() { trace(fmt.Sprintf("risk %v: %s", f.points[i].Risk, line)) }) }
	}
	if warn := f.config.Warn; warn != nil {
		s.Warn = func(message string) {
			locked(func() {
				if !f.warned[message] {
					f.warned[message] = true
					warn(message)
				}
			})
		}
	}
	return s
}
