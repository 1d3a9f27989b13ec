package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// continuous is the method that a relaxed result reports.
const continuous solver.Method = "continuous"

func solveCommand() *cli.Command {
	return &cli.Command{
		Name:  "solve",
		Usage: "find the best portfolio in whole shares, and prove it",
		UsageText: `intfolio solve PROBLEM.json [flags]
intfolio solve --assets FILE --covariance FILE --budget MONEY --risk VARIANCE
intfolio solve --prices PATH --budget MONEY --volatility SHARE`,
		Description: `Flags may come before or after the problem file, and override it.
Ctrl-C prints the best portfolio so far.

Examples:
  intfolio solve --prices history.csv --budget 25000 --volatility 15%
  intfolio solve problem.json --lot 10 --max-assets 8 --sector banks=:30%
  intfolio solve problem.json --target-return 1500 --report portfolio.html
  intfolio solve problem.json --goal sharpe --cash-rate 4%
  intfolio solve --assets assets.csv --exposures exposures.csv \
      --factor-covariance factors.csv --budget 25000 --risk-aversion 3
  intfolio solve --prices history.csv --index SPX --budget 50000 --max-assets 10
  intfolio solve problem.json --proof problem.proof
  intfolio solve problem.json --method paper --trace --keep-files projects`,
		Flags:  solveFlags(),
		Action: runSolve,
	}
}

func solveFlags() []cli.Flag {
	return slices.Concat(
		problemFlags(input.NeedGoal),
		[]cli.Flag{switchFlag(groupGoal, "relax", "allow fractional shares: find the continuous optimum")},
		settingsFlags(),
		[]cli.Flag{startFlag(), formatFlag(), outputFlag(), proofFlag()},
		pictureFlags(),
	)
}

// runSolve is the command solve, and also allocate, which differs in its search and its report.
func runSolve(c *cli.Context) error {
	for _, name := range []string{"cross-check", "proof", "start"} {
		if c.Bool("relax") && c.IsSet(name) && c.String(name) != "false" {
			return usageErrorf(c, "--relax and --%s cannot go together: that is for whole shares", name)
		}
	}
	j, err := startJob(&flagReader{c: c}, input.NeedGoal)
	if err != nil {
		return err
	}
	defer j.progress.stop()

	var result *solver.Result
	err = j.load()
	reading := time.Since(j.start)
	if err == nil {
		result, err = search(j)
	}
	if reason := stopReason(err); reason != "" {
		result = &solver.Result{Status: solver.Unknown, Stopped: reason, Method: firstMethod(j), Bound: math.NaN(), Gap: math.NaN()}
	} else if errors.Is(err, solver.ErrBadStart) {
		return fmt.Errorf("%s: %w", startPath(c), err)
	} else if err != nil {
		return j.problem.explain(err)
	}

	if j.settings.KeepFiles != "" && result.Stats.GroebnerCalls == 0 {
		j.problem.warn(c, "--keep-files kept nothing, because 4ti2 was not run")
	}

	solution := report.Solution{
		Origin: j.problem.origin, Problem: j.problem.Problem, Result: result, Relaxed: c.Bool("relax"),
		Reading: reading, Version: c.App.Version, Settings: report.SettingsOf(j.settings, c.String("start")),
	}
	if result.Stats.GroebnerCalls > 0 && outputFormat(c) == report.JSON {
		solution.Fourti2 = fourti2Version(c)
	}
	if hint := solution.SlowBasis(); hint != "" && outputFormat(c) != report.Text {
		say(c.App.ErrWriter, hint)
	}
	// A failure to write the proof must not lose the report.
	unwritten := writeProof(c, &solution)
	if err := errors.Join(present(j, solution), unwritten); err != nil {
		return err
	}
	if result.Proof != nil && result.Proof.Status != result.Status {
		return exitStopped
	}
	return exitFor(result.Status)
}

func search(j *job) (*solver.Result, error) {
	switch {
	case j.c.Bool("relax"):
		return relax(j)
	case j.problem.source.Allocate:
		return allocate(j)
	}
	return solver.Solve(j.c.Context, j.problem.Problem, j.searchSettings())
}

// present writes the reports of a solution, as orders if it is an allocation.
func present(j *job, solution report.Solution) error {
	if !j.problem.source.Allocate {
		return j.finish(solution, solution.Result.Status)
	}
	orders, err := allocationOf(j, solution)
	if err != nil {
		return err
	}
	return j.finish(orders, solution.Result.Status)
}

// firstMethod is the method to report for a job that stopped before any had started.
func firstMethod(j *job) solver.Method {
	switch {
	case j.c.Bool("relax"):
		return continuous
	case j.settings.Method == solver.Auto:
		return solver.Branch
	}
	return j.settings.Method
}

// relax returns the continuous optimum in the form of a result.
func relax(j *job) (*solver.Result, error) {
	if err := j.problem.applyDefaults(); err != nil {
		return nil, err
	}
	for _, rule := range j.problem.Problem.DroppedByRelax() {
		j.problem.warn(j.c, "--relax ignores the rule "+rule+", which fractional shares cannot express")
	}
	start := time.Now()
	portfolio, err := compute(j, "continuous optimum", solver.Relax)
	result := &solver.Result{Status: solver.Optimal, Method: continuous, Portfolio: portfolio}
	result.Stats.Time.Continuous = time.Since(start)
	result.Stats.Time.Total = result.Stats.Time.Continuous
	switch {
	case errors.Is(err, solver.ErrInfeasible):
		result.Status, result.Bound, result.Gap = solver.Infeasible, math.NaN(), math.NaN()
	case err != nil:
		return nil, err
	default:
		result.Bound = portfolio.Objective
	}
	return result, nil
}
