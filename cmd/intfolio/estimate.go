package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver/input"
)

func estimateCommand() *cli.Command {
	return &cli.Command{
		Name:  "estimate",
		Usage: "turn histories into a problem file and tables to edit",
		UsageText: "intfolio estimate HISTORY... [flags]\nintfolio estimate --assets FILE --past-returns PATH [flags]\n" +
			"intfolio estimate --assets FILE --correlation FILE [flags]",
		Description: `It writes NAME.json, NAME-assets.csv and NAME-covariance.csv. A goal and rules
given as flags go into the problem file.

Examples:
  intfolio estimate history.csv --budget 25000 --volatility 15%
  intfolio estimate quotes/*.csv --from 2020-01-01 --output since2020.json`,
		Flags: slices.Concat(
			[]cli.Flag{textFlag(groupInput, "assets", "a `FILE` that adds prices, rules, holdings or expected returns by name")}, targetFlags(), riskFlags(),
			goalFlags(input.NeedGoal), ruleFlags(), estimationFlags(), tableFlags(),
			[]cli.Flag{
				&cli.StringFlag{Category: groupOutput, Name: "output", Aliases: []string{"o"}, Value: "problem.json",
					Usage: "the problem `FILE` to write; its tables go beside it"},
				switchFlag(groupOutput, "force", "replace files that exist, unless they are inputs"),
				oneOf(defaultFlag(groupOutput, "format", "the form of the summary", "text"), report.Text, report.JSON, report.CSV),
			},
		),
		Action: runEstimate,
	}
}

func runEstimate(c *cli.Context) error {
	for _, history := range c.Args().Slice() { // The arguments are further values of --prices.
		if err := c.Set("prices", history); err != nil {
			return err
		}
	}
	if !hasHistory(c) && !c.IsSet("correlation") {
		return usageErrorf(c, "name a price history, or give --past-returns or --correlation")
	}
	r := &flagReader{c: c}
	source, path := readSource(r, nil, input.NeedMarket), c.String("output")
	if extension(path) != "json" {
		r.refuse("--output: %q must end in .json", path)
	}
	if r.err != nil {
		return r.err
	}
	problem, err := loadProblem(c.Context, c, source)
	if err != nil {
		return err
	}
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	assets, covariance := stem+"-assets.csv", stem+"-covariance.csv"
	paths := []string{path, assets, covariance}
	if err := checkOutputs(problem.Files, paths...); err != nil {
		return err
	}
	for _, path := range paths {
		if _, err := os.Lstat(path); err == nil && !c.Bool("force") {
			return fmt.Errorf("%s exists; choose another name with --output, or replace it with --force", path)
		}
	}
	err = writeFiles(
		outputFile{assets, func(w io.Writer) error { return input.WriteAssets(w, problem.Problem) }},
		outputFile{covariance, func(w io.Writer) error { return input.WriteCovariance(w, problem.Problem) }},
		outputFile{path, func(w io.Writer) error {
			return input.WriteProblem(w, problem.Problem, filepath.Base(assets), filepath.Base(covariance))
		}},
	)
	if err != nil {
		return err
	}
	format := cmp.Or(report.Format(c.String("format")), report.Text)
	summary := report.Estimate{Origin: problem.origin, Problem: problem.Problem, Files: paths}
	return emitToStdout(c, func(w io.Writer) error { return report.Write(w, format, summary) })
}
