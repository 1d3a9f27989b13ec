package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:      "export",
		Usage:     "write the problem in LP format, for SCIP, Gurobi or CPLEX",
		UsageText: "intfolio export PROBLEM.json [flags]\nintfolio export --prices PATH --budget MONEY --volatility SHARE",
		Description: `The file has every rule, and the risk in factor form. Its opening comment gives
the scale of the objective and the variable that counts each asset's shares.
Other solvers accept a portfolio within a tolerance: 'intfolio verify' checks
it exactly. The goal sharpe needs a solver for nonconvex constraints.

Examples:
  intfolio export problem.json --output problem.lp
  intfolio export problem.json --lot 10 --max-assets 8 > problem.lp`,
		Flags:  append(problemFlags(input.NeedGoal), allocateFlag(), outputFlag()),
		Action: runExport,
	}
}

func runExport(c *cli.Context) error {
	problem, err := readProblem(c.Context, c, c.Args().Slice(), input.NeedGoal)
	if err != nil {
		return err
	}
	if err := problem.applyDefaults(); err != nil {
		return err
	}
	if slices.ContainsFunc(problem.origin.Defaults, func(d solver.Default) bool { return d.Kind == solver.FewestOrders }) {
		say(c.App.ErrWriter, "The file has the bands, but does not ask for the fewest orders; for that, give --max-trades with the number that allocate finds.")
	}
	program, err := abandonable(c.Context, func() (io.WriterTo, error) { return solver.ExportLP(c.Context, problem.Problem) })
	if err != nil {
		return problem.explain(err)
	}
	if assumed := assumedMinInvested(problem.Problem, input.NeedGoal); assumed != "" {
		say(c.App.ErrWriter, assumed)
	}
	return emit(c, func(w io.Writer) error {
		_, err := program.WriteTo(w)
		return err
	})
}
