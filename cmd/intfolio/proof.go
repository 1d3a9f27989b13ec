package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// proofFlag asks a solve for its proof.
func proofFlag() cli.Flag {
	return &cli.StringFlag{Category: groupOutput, Name: "proof", Action: needFile,
		Usage: "write a proof to `FILE`, for verify to check; this may take as long as --time-limit again"}
}

func needFile(c *cli.Context, path string) error {
	if path == "" || path == "-" {
		return usageErrorf(c, "--proof: name a file")
	}
	return nil
}

// proofPath returns the file that a proof is to be written to, if any.
func proofPath(c *cli.Context) string {
	if c.Command.Name == "verify" {
		return ""
	}
	return c.String("proof")
}

// writeProof writes the proof that proofFlag asked for, if there is one, and tells the solution where it is.
func writeProof(c *cli.Context, solution *report.Solution) error {
	if solution.Result.Proof == nil {
		return nil
	}
	err := writeFiles(outputFile{proofPath(c), func(w io.Writer) error {
		_, err := solution.Result.Proof.WriteTo(w)
		return err
	}})
	if err == nil {
		solution.ProofFile = proofPath(c)
	}
	return err
}

// proofCheckFlags returns the flags with which verify checks a proof.
func proofCheckFlags() []cli.Flag {
	const group = "Proof files"
	return []cli.Flag{
		&cli.StringFlag{Category: group, Name: "proof", Action: needFile, Usage: "check the proof in `FILE`, in place of a portfolio"},
		textFlag(group, "gap", "exit with 3 unless the proof shows optimality within this relative `GAP`, or that no portfolio exists"),
		defaultFlag(group, "time-limit", "give up and exit with 3 after this `DURATION`, reading included", "none"),
	}
}

// verifyProof is verify with --proof.
func verifyProof(c *cli.Context) error {
	if c.NArg() > 1 {
		return usageErrorf(c, "with --proof, expected one problem file and no portfolio: the proof has its own")
	}
	r := &flagReader{c: c}
	gap, limit := valueOr(r, "gap", parseGap, defaultGap), valueOr(r, "time-limit", parseDuration, 0)
	if r.err != nil {
		return r.err
	}
	ctx, path := c.Context, c.String("proof")
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	checked, err := readAndCheck(ctx, c, path)
	if errors.Is(err, context.DeadlineExceeded) {
		say(c.App.ErrWriter, "stopped by the time limit, so it is not known whether "+path+" holds")
		return exitStopped
	} else if err != nil {
		return err
	}
	checked.AllowedGap = gap
	if err := emitReport(c, checked); err != nil {
		return err
	}
	if c.IsSet("gap") && !checked.Settled() {
		say(c.App.ErrWriter, path+" holds, but does not establish optimality within a gap of "+c.String("gap"))
		return exitStopped
	}
	return nil
}

// readAndCheck reads the problem, and checks the proof at a path against it. It returns as soon as ctx ends.
func readAndCheck(ctx context.Context, c *cli.Context, path string) (report.Proof, error) {
	problem, err := readProblem(ctx, c, c.Args().Slice(), input.NeedGoal, path)
	if err != nil {
		return report.Proof{}, err
	}
	line := newProgressLine(c.App.ErrWriter)
	defer line.stop()
	show := func(lines, total int64) { line.begin(report.CheckProgress(lines, total)) }
	show(0, 0)
	return abandonable(ctx, func() (report.Proof, error) {
		checked, err := problem.checkProof(ctx, problem.Problem, path, show)
		if err != nil && problem.Account.Bonds != nil {
			if plain, other := problem.checkProof(ctx, problem.withoutBondLots(), path, show); other == nil {
				plain.Assumptions = append(slices.Clip(plain.Assumptions), "The proof lets bonds trade in any whole face value, and not only in lots.")
				return plain, nil
			}
		}
		return checked, problem.blame(err, path)
	})
}

// blame says whether an error of checkProof is the fault of the problem, of reading the file, or of the proof.
func (p *loadedProblem) blame(err error, path string) error {
	_, isIndefinite := errors.AsType[*solver.IndefiniteError](err)
	_, isBadValue := errors.AsType[*solver.ValueError](err)
	if err == nil || isIndefinite || isBadValue {
		return p.explain(err)
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot read %s: %w", path, cause.Err)
	}
	return fmt.Errorf("%s is refused: %w", path, err)
}

// checkProof checks the file at a path against one form of the problem.
func (p *loadedProblem) checkProof(ctx context.Context, form *solver.Problem, path string, show func(lines, total int64)) (report.Proof, error) {
	checked := report.Proof{Origin: p.origin, Problem: form, Derived: p.Derived}
	file, err := os.Open(path)
	if err != nil {
		return checked, err
	}
	defer func() { _ = file.Close() }()
	if p.source.Allocate {
		checked.Claim, checked.Defaults, err = solver.VerifyAllocationProof(ctx, form, file, show)
	} else {
		checked.Claim, err = solver.VerifyProof(ctx, form, file, show)
	}
	return checked, err
}
