package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/bench"
	"github.com/intfolio/intfolio/fourti2"
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

const groupBenchmark = "Benchmark"

func benchCommand() *cli.Command {
	return &cli.Command{
		Name:      "bench",
		Usage:     "time the methods beside the paper's tables, or on your own problems",
		UsageText: "intfolio bench [flags]\nintfolio bench FOLDER|PROBLEM.json ... [flags]",
		Description: `With no files, it reruns the paper's three result tables. The hardware and the
Eurostoxx covariance differ from the paper's, so that compares like work, not
the same work. Table 4 runs from its printed starts. The others start from a
dive, unless --start rounded asks for the paper's own recipe, which takes
minutes. Ctrl-C prints what has been done.

Examples:
  intfolio bench --table futures
  intfolio bench --table risks --start rounded --plot seconds.png
  intfolio bench --table risks,steps --method testset,branch --repeats 5
  intfolio bench problems --time-limit 10s --output times.csv`,
		Flags: append([]cli.Flag{
			&cli.StringSliceFlag{Category: groupBenchmark, Name: "table", DefaultText: "all",
				Usage: "a `LIST` of the paper's tables: risks, steps, futures"},
			&cli.StringSliceFlag{Category: groupBenchmark, Name: "method", DefaultText: "paper,testset,branch",
				Usage: "a `LIST` of methods: paper, testset, branch, auto"},
			defaultFlag(groupBenchmark, "repeats", "solve each case `N` times, and report the median", "1"),
			defaultFlag(groupBenchmark, "time-limit", "stop one solve after this `DURATION`; 0 for none", "none, or 60s for your own problems"),
			defaultFlag(groupBenchmark, "threads", "give a solve at most `N` cores", "all"),
			startFlag(), formatFlag(), outputFlag(), plotFlag(),
		}, testSetFlags()...),
		Action: runBench,
	}
}

func runBench(c *cli.Context) error {
	r := &flagReader{c: c}
	tables := readChoices(r, "table", bench.Risks, bench.Steps, bench.Futures)
	options := bench.Options{
		Methods:  readChoices(r, "method", solver.Paper, solver.TestSet, solver.Branch, solver.Auto),
		Repeats:  valueOr(r, "repeats", wholeFrom(1), 1),
		Settings: readSettings(r), Start: c.String("start"), Version: c.App.Version,
	}
	for _, flag := range testSetFlags() {
		if name := flag.Names()[0]; c.IsSet(name) {
			options.Parameters = append(options.Parameters, "--"+name+"="+c.String(name))
		}
	}
	if c.IsSet("table") && c.NArg() > 0 {
		return usageErrorf(c, "--table chooses among the paper's cases, so it cannot go with files")
	}
	if r.err != nil {
		return r.err
	}
	var err error
	if options.Methods, err = availableMethods(c, options.Methods); err != nil {
		return err
	}
	if c.NArg() == 0 && !c.IsSet("time-limit") {
		options.Settings.TimeLimit = 0 // The paper's cases all end, however slow the machine.
	}
	cases, err := benchCases(c, tables)
	if path := startPath(c); err == nil && path != "" {
		options.Settings.Start, err = input.ReadPortfolio(c.Context, path, input.Format{})
	}
	if err != nil {
		return err
	}
	options.Fourti2 = fourti2Version(c)

	progress, running := newProgressLine(c.App.ErrWriter), ""
	options.Settings.Warn = func(message string) { say(progress, "warning: "+running+": "+message) }
	options.Starting = func(name string, method solver.Method) {
		running = name + ", " + string(method)
		progress.begin(running)
	}
	options.Settings.Progress = func(state solver.Progress) { progress.begin(running + ": " + state.Phase) }
	outcome := bench.Run(c.Context, cases, options)
	progress.stop()
	err = errors.Join(emit(c, func(w io.Writer) error { return outcome.Write(w, outputFormat(c)) }), emitChart(c, outcome.Timings()))
	switch {
	case err != nil:
		return err
	case outcome.Failed():
		return errors.New("a case failed or got a wrong answer; the report says which")
	case outcome.Stopped():
		return exitStopped
	}
	return nil
}

// readChoices returns the words of a list flag, each once, or all the choices if it was not given.
func readChoices[Word ~string](r *flagReader, name string, choices ...Word) []Word {
	if !r.c.IsSet(name) {
		return choices
	}
	var words []Word
	for text := range strings.SplitSeq(strings.Join(r.c.StringSlice(name), ","), ",") {
		word := Word(strings.TrimSpace(text))
		if !slices.Contains(choices, word) {
			r.fail(name, fmt.Errorf("%q is not one of %v", word, choices))
		} else if !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	return words
}

// availableMethods narrows the default methods to those that can run. Asking for one that cannot is an error.
func availableMethods(c *cli.Context, methods []solver.Method) ([]solver.Method, error) {
	_, err := fourti2.Find(c.String("groebner"))
	switch {
	case !c.IsSet("method") && err != nil:
		say(c.App.ErrWriter, "warning: only branch is timed: "+err.Error())
		return []solver.Method{solver.Branch}, nil
	case !c.IsSet("method"):
		return []solver.Method{solver.Paper, solver.TestSet, solver.Branch}, nil
	case slices.Contains(methods, solver.Paper) || slices.Contains(methods, solver.TestSet):
		return methods, err
	}
	return methods, nil
}

// benchCases reads the cases, and makes sure that the report can be written.
func benchCases(c *cli.Context, tables []bench.Table) (cases []bench.Case, err error) {
	if c.NArg() == 0 {
		cases, err = bench.PaperCases(c.Context, tables)
	} else {
		cases, err = abandonable(c.Context, func() ([]bench.Case, error) { return bench.OwnCases(c.Context, c.Args().Slice()) })
	}
	if err != nil {
		return nil, err
	}
	inputs := []string{startPath(c)}
	for _, one := range cases {
		inputs = append(inputs, one.Files...)
	}
	return cases, checkOutputFlags(c, inputs)
}
