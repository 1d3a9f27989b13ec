package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

const (
	defaultPoints = 20
	maxPoints     = 10_000
)

func frontierCommand() *cli.Command {
	return &cli.Command{
		Name:      "frontier",
		Usage:     "find the best portfolio at each of a range of risks",
		UsageText: "intfolio frontier PROBLEM.json [flags]\nintfolio frontier --prices PATH --budget MONEY [flags]",
		Description: `The problem's own risk limit is ignored. --time-limit is for the whole frontier.

Examples:
  intfolio frontier problem.json --points 50 --plot frontier.png
  intfolio frontier problem.json --risks 0.001,0.0015,0.002 --format csv
  intfolio frontier --prices history.csv --budget 25000 --volatilities 10%,15%`,
		Flags: slices.Concat(
			problemFlags(input.NeedBudget),
			[]cli.Flag{
				listFlag("risks", "a `LIST` of variances, with commas between them"),
				listFlag("volatilities", "a `LIST` of volatilities, such as 10%,12.5%,15%"),
				defaultFlag(groupGoal, "points", "choose up to `N` risks over the range in which the limit matters", "20"),
			},
			settingsFlags(),
			[]cli.Flag{formatFlag(), outputFlag()},
			pictureFlags(),
		),
		Action: runFrontier,
	}
}

func listFlag(name, usage string) cli.Flag {
	return &cli.StringSliceFlag{Category: groupGoal, Name: name, Usage: usage}
}

func runFrontier(c *cli.Context) error {
	r := &flagReader{c: c}
	r.exclude("risks", "volatilities", "points")
	risks := append(readList(r, "risks", parseRisk), readList(r, "volatilities", parseVolatility)...)
	points := valueOr(r, "points", wholeFrom(1), defaultPoints)
	if points > maxPoints {
		r.fail("points", fmt.Errorf("the limit is %d", maxPoints))
	}
	j, err := startJob(r, input.NeedBudget)
	if err != nil {
		return err
	}
	defer j.progress.stop()

	frontier, err := traceFrontier(j, risks, points)
	frontier.Stopped = stopReason(err)
	if err != nil && frontier.Stopped == "" && !errors.Is(err, solver.ErrInfeasible) {
		return j.problem.explain(err)
	}
	frontier.Origin, frontier.Problem = j.problem.origin, j.problem.Problem
	return cmp.Or(j.finish(frontier, frontier.Status()), exitFor(frontier.Status()))
}

// traceFrontier solves at the given risks or, if there are none, at a number of chosen ones.
func traceFrontier(j *job, risks []solver.Decimal, points int) (frontier report.Frontier, err error) {
	if err := j.load(); err != nil {
		return frontier, err
	}
	if len(risks) > 0 {
		frontier.Points, err = solver.Frontier(j.c.Context, j.problem.Problem, risks, j.searchSettings())
	} else {
		j.progress.begin("choosing risks")
		frontier.Points, err = solver.SpanFrontier(j.c.Context, j.problem.Problem, points, j.searchSettings())
	}
	switch {
	case err == nil:
		frontier.BorderRisk = frontier.Points[0].BorderRisk
	case errors.Is(err, solver.ErrInfeasible) && borderCaveat(j.problem.Problem) == "":
		frontier.BorderRisk, _ = compute(j, "border risk", solver.BorderRisk) // It is zero with every error.
	}
	return frontier, err
}

func readList(r *flagReader, name string, parse func(string) (solver.Decimal, error)) []solver.Decimal {
	var risks []solver.Decimal
	for _, list := range r.c.StringSlice(name) {
		for text := range strings.SplitSeq(list, ",") {
			risk, err := parse(strings.TrimSpace(text))
			if err == nil && risk.Sign() < 0 {
				err = fmt.Errorf("%q is negative", text)
			}
			r.fail(name, err)
			risks = append(risks, risk)
		}
	}
	return risks
}

// parseVolatility returns the risk that a volatility stands for.
func parseVolatility(text string) (solver.Decimal, error) {
	volatility, err := parseAmount(text)
	if err != nil {
		return volatility, err
	}
	return volatility.Mul(volatility)
}
