package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:  "verify",
		Usage: "check a portfolio or a proof file against a problem, exactly",
		UsageText: `intfolio verify PROBLEM.json PORTFOLIO [flags]
intfolio verify PROBLEM.json --proof FILE [flags]
intfolio verify --prices PATH --budget MONEY --volatility SHARE PORTFOLIO`,
		Description: `The portfolio is the JSON or CSV that solve or allocate prints, or any table
with the columns name and shares. The exit status is 4 if it breaks a rule.

A proof file comes from solve --proof. Give the same problem, with the same
flags. The report says what the proof establishes; the exit status is 1 if
it does not hold. A proof may hold and yet show little, so give --gap to
demand that it shows optimality.

Examples:
  intfolio verify problem.json portfolio.csv
  intfolio verify problem.json result.json --max-weight 20%
  intfolio verify account.csv --deposit 5000 orders.csv
  intfolio verify problem.json --proof problem.proof
  intfolio verify problem.json --proof problem.proof --gap 1e-4 --time-limit 5m`,
		Flags:  slices.Concat(problemFlags(input.NeedGoal), []cli.Flag{allocateFlag(), formatFlag(), outputFlag()}, proofCheckFlags()),
		Action: runVerify,
	}
}

func runVerify(c *cli.Context) error {
	if c.IsSet("proof") {
		return verifyProof(c)
	}
	for _, name := range []string{"gap", "time-limit"} {
		if c.IsSet(name) {
			return usageErrorf(c, "--%s: it applies only to a proof file given with --proof", name)
		}
	}
	files, isInFlags := c.Args().Slice(), c.IsSet("prices") || c.IsSet("assets") || c.IsSet("targets")
	if len(files) != 2 && (len(files) != 1 || !isInFlags) {
		return usageErrorf(c, "expected a problem file and a portfolio, or --proof")
	}
	files, path := files[:len(files)-1], files[len(files)-1]
	problem, err := readProblem(c.Context, c, files, input.NeedGoal, path)
	if err != nil {
		return err
	}
	checked, err := abandonable(c.Context, func() (report.Verification, error) { return problem.checkPortfolio(c.Context, path) })
	if err != nil {
		return err
	}
	if err := emitReport(c, checked); err != nil {
		return err
	}
	if len(checked.Portfolio.Violations) > 0 {
		return exitInfeasible
	}
	return nil
}

// checkPortfolio checks the file at a path against the rules that the user stated.
func (p *loadedProblem) checkPortfolio(ctx context.Context, path string) (checked report.Verification, err error) {
	checked = report.Verification{Origin: p.origin, Problem: p.Problem}
	if checked.Shares, err = p.ReadPortfolio(ctx, path, p.source.Format); err != nil {
		return checked, err
	}
	verify := solver.Verify
	if p.source.Allocate {
		verify = solver.VerifyAllocation
	}
	if checked.Portfolio, err = verify(p.withoutBondLots(), checked.Shares); err != nil {
		return checked, fmt.Errorf("%s: %w", path, err)
	}
	return checked, nil
}
