package main

import (
	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

func borderCommand() *cli.Command {
	return &cli.Command{
		Name:      "border",
		Usage:     "find the risk below which the best portfolio leaves cash idle",
		UsageText: "intfolio border PROBLEM.json [flags]\nintfolio border --prices PATH [flags]",
		Description: `The border risk depends only on the prices, returns, covariance and cash rate.

Examples:
  intfolio border problem.json
  intfolio border --assets assets.csv --covariance covariance.csv --format json`,
		Flags:  append(problemFlags(input.NeedMarket), numberFlag(groupRules, "cash_rate"), formatFlag(), outputFlag()),
		Action: runBorder,
	}
}

func runBorder(c *cli.Context) error {
	problem, err := readProblem(c.Context, c, c.Args().Slice(), input.NeedMarket)
	if err != nil {
		return err
	}
	risk, err := abandonable(c.Context, func() (float64, error) { return solver.BorderRisk(c.Context, problem.Problem) })
	if err != nil {
		return problem.explain(err)
	}
	if caveat := borderCaveat(problem.Problem); caveat != "" {
		problem.warn(c, "the border risk is that of the variance of long positions, so it takes no account of "+caveat)
	}
	return emitReport(c, report.Border{Origin: problem.origin, Risk: risk})
}

// borderCaveat names what in a problem the border risk does not describe, if anything.
func borderCaveat(problem *solver.Problem) string {
	if _, measure := problem.Aim(); measure != solver.MeasureVariance {
		return "the measure " + string(measure)
	}
	if hasShorts(problem) {
		return "max_short"
	}
	return ""
}
