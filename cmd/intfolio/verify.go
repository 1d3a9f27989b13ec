package main

import (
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
	var problemPath, portfolioPath string
	switch args := c.Args().Slice(); {
	case len(args) == 2:
		problemPath, portfolioPath = args[0], args[1]
	case len(args) == 1 && (c.IsSet("prices") || c.IsSet("assets") || c.IsSet("targets")):
		portfolioPath = args[0]
	default:
		return usageErrorf(c, "expected a problem file and a portfolio, or --proof")
	}
	source, err := sourceOf(c, problemPath, input.NeedGoal)
	if err != nil {
		return err
	}
	problem, err := loadProblem(c.Context, c, source)
	if err != nil {
		return err
	}
	if err := checkOutputFlags(c, append(problem.Files, portfolioPath)); err != nil {
		return err
	}
	checked, err := abandonable(c.Context, func() (report.Verification, error) {
		v := report.Verification{Origin: problem.origin, Problem: problem.Problem}
		var err error
		v.Shares, err = problem.ReadPortfolio(c.Context, portfolioPath, source.Format)
		if err != nil {
			return v, err
		}
		verify := solver.Verify
		if problem.isAllocation {
			verify = solver.VerifyAllocation
		}
		v.Portfolio, err = verify(problem.withoutBondLots(), v.Shares)
		if err != nil {
			return v, fmt.Errorf("%s: %w", portfolioPath, err)
		}
		return v, nil
	})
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
