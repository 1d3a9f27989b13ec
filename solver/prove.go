package solver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"time"

	"github.com/intfolio/intfolio/solver/internal/branch"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/prove"
)

// proofGrace is the least time that a proof is given, and all that it has left once the context ends.
const proofGrace = time.Second

// A Proof is a file that VerifyProof checks without trusting the solver.
type Proof struct {
	// Status and Bound are what the file establishes. They are those of the Result, unless a limit
	// cut the proof short. Bound is then weaker, and may be infinite.
	Status Status
	Bound  float64
	// Leaves is the size of the tree, and Size the bytes of the file.
	Leaves, Size int64
	// Time is what the proof took, after the solve.
	Time time.Duration

	file *prove.File
}

// WriteTo writes the file.
func (p *Proof) WriteTo(w io.Writer) (int64, error) { return p.file.WriteTo(w) }

// A proofRun proves as much of a finished run's result as its time allows.
type proofRun struct {
	*run
	prover prove.Prover
	// claim is the strongest so far, and file is its proof.
	claim prove.Claim
	file  *prove.File
}

// writeProof fills in the result's Proof. The context is the caller's, without the time limit.
func (r *run) writeProof(ctx context.Context, problem *Problem) error {
	start, record, result := time.Now(), &r.record, &r.result
	p := proofRun{run: r, prover: prove.Prover{Model: r.model, Header: problem.forChecker().Header(), Memory: r.testSet.Memory}}
	p.prover.Progress = func(leaves int64) { r.monitor.tick(record, leaves) }
	r.monitor.Begin(proving)

	full, allowance := prove.Claim{Portfolio: record.Incumbent, Infeasible: result.Status == Infeasible}, r.TimeLimit
	if !full.Infeasible && !math.IsInf(result.Bound, 0) {
		full.Level = record.Bound
	}
	if allowance == 0 && !record.Closed() {
		allowance = result.Stats.Time.Total
	}
	if allowance > 0 {
		allowance = max(allowance, proofGrace)
	}
	rest, cancel := outlast(ctx, allowance)
	defer cancel()

	// A settled result is tried first, and leaves a quarter of the time for weaker claims. A stopped
	// run is as likely as not to need them, so it works up through them.
	var err error
	claims := p.weakerThan(full)
	switch {
	case r.continuousBound == nil && r.model.Form.Certify(rest) != nil: // A run that never started has yet to do that.
		claims = nil
	case record.Closed() && ctx.Err() == nil:
		first, cancel := Settings{TimeLimit: allowance * 3 / 4}.limit(ctx)
		defer cancel()
		err = p.try(first, full)
		if err == nil || errors.Is(err, branch.ErrRefuted) {
			claims = nil
		}
	default:
		claims = append(claims, full)
	}
	for _, claim := range claims {
		err = p.try(rest, claim)
		if err != nil {
			break
		}
	}
	if errors.Is(err, branch.ErrRefuted) {
		return fmt.Errorf("%w: the search for the proof found that %w", ErrDisagree, err)
	}
	if p.file == nil {
		_ = p.try(rest, prove.Claim{Portfolio: record.Incumbent}) // This claim cannot fail.
	}
	result.Proof = p.summary(full)
	result.Proof.Time = time.Since(start)
	return nil
}

// outlast returns a context that ends after an allowance, if that is not zero, or proofGrace after ctx does.
func outlast(ctx context.Context, allowance time.Duration) (context.Context, context.CancelFunc) {
	longer, cancel := Settings{TimeLimit: allowance}.limit(context.WithoutCancel(ctx))
	release := context.AfterFunc(ctx, func() { time.AfterFunc(proofGrace, cancel) })
	return longer, func() {
		release()
		cancel()
	}
}

func (p *proofRun) try(ctx context.Context, claim prove.Claim) error {
	file, err := p.prover.Prove(ctx, claim)
	if err == nil {
		p.claim, p.file = claim, file
	}
	return err
}

// weakerThan returns claims that rise from the continuous bound toward a claim, each by half of what is left.
// A tree grows so fast with its level that together they cost less than that claim.
func (p *proofRun) weakerThan(full prove.Claim) (claims []prove.Claim) {
	const halvings = 4
	level := p.continuousBound
	if p.model.TradeOff.Curved && full.Level != nil {
		level = new(big.Rat).Add(full.Level, full.Level) // No one solve bounds the ratio.
	}
	if level == nil || math.IsInf(model.Float(level), 0) {
		return nil
	}
	if full.Level == nil {
		return []prove.Claim{{Portfolio: full.Portfolio, Level: level}}
	}
	for len(claims) <= halvings && level.Cmp(full.Level) > 0 {
		claims = append(claims, prove.Claim{Portfolio: full.Portfolio, Level: level})
		middle := new(big.Rat).Add(level, full.Level)
		level = p.model.Attainable(middle.Quo(middle, big.NewRat(2, 1)))
	}
	return claims
}

// summary describes the proof, and warns if it falls short of the full claim.
func (p *proofRun) summary(full prove.Claim) *Proof {
	proof := &Proof{Status: p.result.Status, Bound: p.result.Bound, Leaves: p.file.Leaves, Size: p.file.Size, file: p.file}
	if p.claim == full {
		return proof
	}
	proof.Status = Unknown
	if full.Portfolio != nil {
		proof.Status = Feasible
	}
	switch {
	case p.claim.Level != nil:
		proof.Bound = p.model.Objective(p.claim.Level)
	case p.model.Goal == model.LeastRisk:
		proof.Bound = 0
	default:
		proof.Bound = math.Inf(1)
	}
	p.monitor.warn("a limit cut the proof file short, so it establishes less than the search did")
	return proof
}
