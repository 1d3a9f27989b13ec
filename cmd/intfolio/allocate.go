package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/greedy"
	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
)

const allocateName = "allocate"

func allocateCommand() *cli.Command {
	return &cli.Command{
		Name:  allocateName,
		Usage: "turn target weights and an account into the best list of orders",
		UsageText: `intfolio allocate TABLE --budget MONEY [flags]
intfolio allocate POSITIONS --targets FILE [--deposit MONEY] [flags]
intfolio allocate --targets FILE --prices PATH --budget MONEY [flags]
intfolio allocate --index NAME --prices PATH --budget MONEY [flags]`,
		Description: `The table has names, prices, target weights and any shares held, or is a
broker's file of positions. With neither --cash nor --budget, the file's own
cash is used. This is solve with the defaults --goal risk, --measure weights and
--keep-remainder. It also sells in full what has no target, pays no more than 5%
of an order in a fixed fee and, with --band, places the fewest orders. The CSV
is the list of orders.

Examples:
  intfolio allocate weights.csv --budget 10000
  intfolio allocate positions.csv --targets weights.csv --deposit 5000 --no-sell
  intfolio allocate positions.csv --targets weights.csv --band 5% --exclude ACME
  intfolio allocate account.csv --withdraw 2000 --output orders.csv
  intfolio allocate index.csv --prices history.csv --budget 50000 \
      --measure tracking --max-assets 10`,
		Flags:  solveFlags(),
		Action: runAllocate,
	}
}

func runAllocate(c *cli.Context) error {
	if files := c.Args().Slice(); len(files) == 2 && !c.IsSet("targets") && !c.IsSet("prices") {
		return usageErrorf(c, "expected one table, not two; if the second has the target weights, write: %s --targets %s", files[0], files[1])
	}
	return runSolve(c)
}

// allocateFlag lets another command read the problem of an allocation.
func allocateFlag() cli.Flag {
	return switchFlag(groupInput, allocateName, "read the problem as allocate does; a table in place of the problem file implies it")
}

// isAllocation reports whether a problem is to be read as allocate reads it, and whether the file
// that names it is then a table.
func isAllocation(c *cli.Context, path string) (allocate, isTable bool) {
	if c.Command.Name == allocateName || c.Bool(allocateName) {
		return true, path != "" && extension(path) != "json"
	}
	isTable = findFlag(c.Command, allocateName) != nil && slices.Contains([]string{"csv", "tsv", "xlsx"}, extension(path))
	return isTable, isTable
}

// allocate finds the orders, and leaves the job with the problem that has the defaults as rules.
func allocate(j *job) (*solver.Result, error) {
	outcome, err := solver.Allocate(j.c.Context, j.problem.Problem, j.searchSettings())
	if err != nil {
		return nil, err
	}
	j.problem.Problem, j.problem.origin.Defaults, j.leastOrders = outcome.Problem, outcome.Defaults, outcome.LeastOrders
	return outcome.Result, nil
}

// allocationOf adds to a solution the account that it started from, and the portfolios that it is compared with.
func allocationOf(j *job, solution report.Solution) (shown report.Allocation, err error) {
	shown = report.Allocation{Solution: solution, Account: j.problem.Account, LeastOrders: j.leastOrders}
	if sum := withdrawal(j.c); sum != nil {
		shown.Deposit = -sum.Float64()
	} else if sum := j.problem.source.Deposit; sum != nil {
		shown.Deposit = sum.Float64()
	}
	if solution.Result.Portfolio == nil {
		return shown, nil
	}
	if shown.Greedy, err = greedy.Fill(solution.Problem, solution.Result); err != nil {
		return shown, err
	}
	stated, held := j.problem.stated, map[string]solver.Decimal{}
	for _, asset := range stated.Assets {
		if asset.Held.Sign() != 0 {
			held[asset.Name] = asset.Held
		}
	}
	if len(held) > 0 {
		shown.Before, err = solver.VerifyAllocation(stated, held)
	}
	hasRisk := hasHistory(j.c) || stated.Covariance != nil || stated.Exposures != nil
	for _, slip := range shown.Slips(hasRisk && !j.c.IsSet("measure")) {
		j.problem.warn(j.c, slip)
	}
	shown.Warnings = j.problem.origin.Warnings
	if outputFormat(j.c) != report.Text {
		for _, reminder := range shown.Reminders() {
			say(j.c.App.ErrWriter, reminder)
		}
	}
	return shown, err
}
