package main

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// A job is one run of solve, allocate or frontier, from reading to the report, under one time limit.
type job struct {
	c        *cli.Context
	settings solver.Settings
	start    time.Time
	progress *progressLine
	// problem has only its source until it has been read.
	problem *loadedProblem
	// leastOrders is as in solver.Allocation.
	leastOrders int
}

// startJob reads the rest of the flags and starts the clock. The caller must stop job.progress.
func startJob(r *flagReader, need input.Need) (*job, error) {
	source, settings := readSource(r, r.c.Args().Slice(), need), readSettings(r)
	if settings.NoFixing && settings.Method != solver.Paper {
		r.refuse("--no-fixing applies only to --method paper")
	}
	if r.err != nil {
		return nil, r.err
	}
	j := &job{
		c: r.c, settings: settings, start: time.Now(),
		progress: newProgressLine(r.c.App.ErrWriter), problem: &loadedProblem{Loaded: &input.Loaded{}, source: source},
	}
	r.c.App.ErrWriter = j.progress
	return j, nil
}

// begin starts a phase that has no partial result. Its context ends at a signal or at the time limit.
func (j *job) begin(phase string) (context.Context, context.CancelFunc) {
	j.progress.begin(phase)
	if j.settings.TimeLimit == 0 {
		return context.WithCancel(j.c.Context)
	}
	return context.WithDeadline(j.c.Context, j.start.Add(j.settings.TimeLimit))
}

// compute is a phase that calls the solver.
func compute[T any](j *job, phase string, work func(context.Context, *solver.Problem) (T, error)) (T, error) {
	ctx, cancel := j.begin(phase)
	defer cancel()
	return abandonable(ctx, func() (T, error) { return work(ctx, j.problem.Problem) })
}

// load reads the problem, and makes sure that the result can be written before any work on it.
func (j *job) load() error {
	ctx, cancel := j.begin("reading")
	defer cancel()
	problem, err := loadProblem(ctx, j.c, j.problem.source)
	if path := startPath(j.c); err == nil && path != "" {
		problem.Files = append(problem.Files, path)
		j.settings.Start, err = abandonable(ctx, func() (map[string]solver.Decimal, error) {
			return problem.ReadPortfolio(ctx, path, problem.source.Format)
		})
	}
	if err != nil {
		return err
	}
	j.problem = problem
	j.progress.follow(problem.Problem)
	if err := checkOutputFlags(j.c, problem.Files); err != nil || j.settings.KeepFiles == "" {
		return err
	}
	return makeFolder(j.settings.KeepFiles)
}

// searchSettings returns the settings for a search that starts now, in the time that is left.
func (j *job) searchSettings() solver.Settings {
	settings := j.settings
	if settings.TimeLimit > 0 {
		settings.TimeLimit = max(settings.TimeLimit-time.Since(j.start), time.Nanosecond)
	}
	settings.Progress = j.progress.update
	settings.Warn = func(message string) { j.problem.warn(j.c, message) }
	if j.c.Bool("trace") {
		settings.Trace = func(line string) { _, _ = io.WriteString(j.progress, report.Printable(line)+"\n") }
	}
	return settings
}

// stopReason names the limit that an error stands for, as solver.Result.Stopped does.
// It is empty for any other error.
func stopReason(err error) string {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return "time limit"
	case errors.Is(err, context.Canceled):
		return "interrupt"
	}
	return ""
}

// finish prints the result and writes its pictures.
func (j *job) finish(result report.Illustrated, status solver.Status) error {
	j.progress.stop()
	if j.problem.Problem == nil {
		// The inputs are not all known, so no file is safe to replace.
		say(j.c.App.ErrWriter, "stopped while reading the problem")
		if outputPath(j.c)+j.c.String("plot")+j.c.String("report")+proofPath(j.c) != "" {
			say(j.c.App.ErrWriter, "no file was written")
		}
		return emitToStdout(j.c, func(w io.Writer) error { return report.Write(w, outputFormat(j.c), result) })
	}
	if status != solver.Optimal && (outputFormat(j.c) == report.CSV || outputPath(j.c) != "") {
		say(j.c.App.ErrWriter, report.Headline(result))
	}
	// A failure to write one form of the result must not lose the others.
	return errors.Join(emitReport(j.c, result), emitChart(j.c, result), emitPage(j.c, result))
}
