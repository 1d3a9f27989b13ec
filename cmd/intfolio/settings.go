package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/solver"
)

const (
	defaultTimeLimit = time.Minute
	defaultGap       = 1e-10
	// leastMemory catches a size written without its unit; nothing could run in less.
	leastMemory = 1 << 20
	// roundedStart is the value of --start that names no file.
	roundedStart = "rounded"
)

// settingsFlags returns the flags that say how to solve.
func settingsFlags() []cli.Flag {
	return append([]cli.Flag{
		oneOf(defaultFlag(groupSearch, "method", "how to prove the optimum; testset and paper need 4ti2", "auto"),
			solver.Auto, solver.TestSet, solver.Branch, solver.Paper),
		defaultFlag(groupSearch, "time-limit", "stop with the best portfolio after this `DURATION`, reading included; 0 for none", "60s"),
		defaultFlag(groupSearch, "gap", "the relative `GAP` to the bound that counts as optimal", "1e-10"),
		defaultFlag(groupSearch, "threads", "use at most `N` cores; the answer is the same", "all"),
		defaultFlag(groupSearch, "memory-limit", "the `SIZE` allowed to 4ti2, its tree search and a proof, each", "2GiB"),
		switchFlag(groupSearch, "cross-check", "solve with both engines, and fail if they disagree"),
		switchFlag(groupSearch, "trace", "tell each step on standard error, in the paper's terms"),
		textFlag(groupTestSet, "keep-files", "leave a copy of each 4ti2 project in `DIR`"),
	}, testSetFlags()...)
}

// testSetFlags returns the parameters of the test-set method.
func testSetFlags() []cli.Flag {
	return []cli.Flag{
		groebnerFlag(),
		precisionFlag(),
		defaultFlag(groupTestSet, "max-cuts", "add at most `N` tangent cuts to a polytope", "4 for paper, 1 for testset"),
		defaultFlag(groupTestSet, "cut-tolerance", "for paper, stop cutting within this `VARIANCE` of the limit", "1e-4"),
		defaultFlag(groupTestSet, "cut-digits", "round the normal of a cut to `N` digits", "3"),
		defaultFlag(groupTestSet, "max-nodes", "end one tree search after `N` nodes", "10000 for paper, none for testset"),
		switchFlag(groupTestSet, "no-fixing", "for paper, take no upper bounds, so that every asset keeps its column"),
	}
}

func startFlag() cli.Flag {
	return textFlag(groupSearch, "start", "start from the portfolio in `FILE`, or with the word rounded from the paper's own rounding")
}

// startPath returns the file of startFlag, or "".
func startPath(c *cli.Context) string {
	if path := c.String("start"); path != roundedStart {
		return path
	}
	return ""
}

func groebnerFlag() cli.Flag {
	return defaultFlag(groupTestSet, "groebner", "the `PATH` of 4ti2's groebner command", "searched for")
}

func precisionFlag() cli.Flag {
	return oneOf(defaultFlag(groupTestSet, "precision", "4ti2's arithmetic; 64 is faster, but blind to overflow", "arbitrary"),
		"arbitrary", "64")
}

// readSettings reads whichever flags of settingsFlags the command has.
func readSettings(r *flagReader) solver.Settings {
	c := r.c
	settings := solver.Settings{
		Method:       cmp.Or(solver.Method(c.String("method")), solver.Auto),
		TimeLimit:    valueOr(r, "time-limit", parseDuration, defaultTimeLimit),
		Gap:          valueOr(r, "gap", parseGap, defaultGap),
		Threads:      valueOr(r, "threads", wholeFrom(0), 0),
		MemoryLimit:  valueOr(r, "memory-limit", parseSize, 0),
		CrossCheck:   c.Bool("cross-check"),
		Proof:        c.IsSet("proof"),
		Groebner:     c.String("groebner"),
		Groebner64:   c.String("precision") == "64",
		KeepFiles:    c.String("keep-files"),
		MaxCuts:      optional(r, "max-cuts", wholeFrom(0)),
		CutTolerance: optional(r, "cut-tolerance", parseFloat),
		CutDigits:    valueOr(r, "cut-digits", wholeFrom(1), 0),
		MaxNodes:     valueOr(r, "max-nodes", wholeFrom[int64](1), 0),
		NoFixing:     c.Bool("no-fixing"),
		StartRounded: c.String("start") == roundedStart,
	}
	if c.IsSet("start") && c.String("start") == "" {
		r.fail("start", errors.New("name a file, or give the word rounded"))
	}
	return settings
}

func parseDuration(text string) (time.Duration, error) {
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return 0, fmt.Errorf("%q is not a duration such as 30s or 5m, or 0 for none", text)
	}
	return duration, nil
}

func parseGap(text string) (float64, error) {
	gap, err := parseFloat(text)
	if err == nil && gap >= 1 {
		err = fmt.Errorf("%q is not below 1; a gap of one percent is 0.01 or 1%%", text)
	}
	return gap, err
}

func parseSize(text string) (int64, error) {
	size, err := humanize.ParseBytes(text)
	if err != nil || size < leastMemory || size > math.MaxInt64 {
		return 0, fmt.Errorf("%q is not a size of 1MiB or more, such as 500MB or 4GiB", text)
	}
	return int64(size), nil
}
