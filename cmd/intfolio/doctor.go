package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/fourti2"
)

const (
	// doctorPatience is how long the checks may take. They need a few milliseconds.
	doctorPatience = 10 * time.Second
	// versionPatience is how long a report waits for 4ti2 to say its version.
	versionPatience = 2 * time.Second
)

func doctorCommand() *cli.Command {
	return &cli.Command{
		Name:      "doctor",
		Usage:     "check that 4ti2 is installed and computes a known basis",
		UsageText: "intfolio doctor [flags]",
		Description: `The exit status is 0 if every check passes, and 1 otherwise.

Examples:
  intfolio doctor
  intfolio doctor --groebner /opt/4ti2/bin/groebner --precision 64`,
		Flags:  []cli.Flag{groebnerFlag(), precisionFlag()},
		Action: runDoctor,
	}
}

func runDoctor(c *cli.Context) error {
	if c.NArg() > 0 {
		return usageErrorf(c, "doctor takes no files; name a command to check with --groebner")
	}
	ctx, cancel := context.WithTimeout(c.Context, doctorPatience)
	defer cancel()

	healthy := true
	tell := func(subject, finding string, err error) {
		verdict := "ok"
		if errors.Is(err, context.DeadlineExceeded) {
			err = fmt.Errorf("4ti2 gave no answer in %v", doctorPatience)
		}
		if err != nil {
			verdict, finding, healthy = "FAILED", err.Error(), false
		}
		margin := fmt.Sprintf("%-8s%-10s", verdict, subject)
		fmt.Fprint(c.App.Writer, report.Wrap(finding, margin, fmt.Sprintf("%*s", len(margin), "")))
	}
	tell("intfolio", fmt.Sprintf("%s, built with %s for %s/%s", c.App.Version, runtime.Version(), runtime.GOOS, runtime.GOARCH), nil)
	program, err := fourti2.Find(c.String("groebner"))
	if err != nil {
		tell("groebner", "", err)
	} else {
		if c.String("precision") == "64" {
			program.Precision = fourti2.Bits64
		}
		tell("groebner", program.Path, nil)
		version, err := program.Version(ctx)
		tell("version", "4ti2 "+version, err)
		tell("basis", "the 6 vectors of the paper's two-asset example", checkKnownBasis(ctx, program))
	}
	switch {
	case c.Err() != nil:
		return c.Err()
	case !healthy:
		fmt.Fprintln(c.App.Writer, "\nThe methods testset and paper need a working 4ti2; auto and branch do not.")
		return exitFailure
	}
	fmt.Fprintln(c.App.Writer, "\nEvery method is available.")
	return nil
}

// fourti2Version returns the version of 4ti2 for a report, or words that say why there is none. A report is
// written even after a signal, so this does not heed one.
func fourti2Version(c *cli.Context) string {
	program, err := fourti2.Find(c.String("groebner"))
	if err != nil {
		return "not found"
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(c.Context), versionPatience)
	defer cancel()
	version, err := program.Version(ctx)
	if err != nil {
		return "of unknown version"
	}
	return version
}

// checkKnownBasis computes the test set of the paper's two-asset example.
func checkKnownBasis(ctx context.Context, program *fourti2.Program) error {
	published := [][]int64{
		{-4, 5, 8775, 0}, {-1, 1, 2970, 2500}, {0, -1, 3105, 10000},
		{1, -2, 135, 7500}, {2, -3, -2835, 5000}, {3, -4, -5805, 2500},
	}
	basis, err := program.Groebner(ctx, fourti2.Project{
		Matrix: [][]int64{{6075, 3105, 1, 0}, {12500, 10000, 0, 1}},
		Cost:   [][]int64{{0, 0, 0, 1}},
	})
	if err != nil {
		return err
	}
	slices.SortFunc(basis, slices.Compare)
	if !slices.EqualFunc(basis, published, slices.Equal) {
		return fmt.Errorf("4ti2 gave %d vectors that are not the %d of the paper's two-asset example", len(basis), len(published))
	}
	return nil
}
