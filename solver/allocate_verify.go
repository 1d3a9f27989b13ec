package solver

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/intfolio/intfolio/solver/proof"
)

// VerifyAllocation is Verify for the holdings that some orders lead to. They must obey the stated
// rules, except that an asset with no target may be sold in full in spite of KeepRemainder. The
// defaults of Allocate choose among such orders, so to depart from them breaks no rule.
func VerifyAllocation(stated *Problem, shares map[string]Decimal) (*Portfolio, error) {
	p := *stated
	p.Assets = slices.Clone(p.Assets)
	for i := range p.Assets {
		if asset := &p.Assets[i]; p.lacksTarget(asset) && shares[asset.Name].Sign() == 0 {
			asset.Exit = ExitRequired
		}
	}
	return Verify(&p, shares)
}

// VerifyAllocationProof is VerifyProof for a proof from Allocate, and also returns the defaults that
// its claim assumes. It accepts a proof from Solve of the stated problem too, which assumes none.
// Under FewestOrders, the portfolio is optimal only if the claim is also Fewest.
func VerifyAllocationProof(ctx context.Context, stated *Problem, file io.Reader, progress func(lines, total int64)) (*proof.Claim, []Default, error) {
	problem, defaults, err := AllocationProblem(stated)
	if err != nil {
		return nil, nil, err
	}
	if err := certify(ctx, problem.compile().form); err != nil {
		return nil, nil, err
	}
	restart, err := restartable(file)
	if err != nil {
		return nil, nil, err
	}
	check := func(checked *proof.Problem) (*proof.Claim, error) {
		source, err := restart()
		if err != nil {
			return nil, err
		}
		return proof.Check(ctx, checked, source, progress)
	}
	checked := problem.forChecker()
	checked.FewestTrades = problem.seeksFewestOrders()
	claim, err := check(checked)
	if err == nil {
		return claim, defaults, nil
	}
	if !errors.Is(err, proof.ErrOtherProblem) {
		return nil, nil, err
	}
	claim, other := check(stated.forChecker())
	if errors.Is(other, proof.ErrOtherProblem) {
		return nil, nil, err
	}
	return claim, nil, other
}

// restartable returns a function that gives a file from its start. A pipe can be started again only
// while no more than its head has been read, which is far more than the digests of a proof take.
func restartable(file io.Reader) (restart func() (io.Reader, error), err error) {
	if seeker, ok := file.(io.Seeker); ok {
		if start, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			return func() (io.Reader, error) {
				_, err := seeker.Seek(start, io.SeekStart)
				return file, err
			}, nil
		}
	}
	const headBytes = 1 << 20
	head, err := io.ReadAll(io.LimitReader(file, headBytes))
	return func() (io.Reader, error) { return io.MultiReader(bytes.NewReader(head), file), nil }, err
}
