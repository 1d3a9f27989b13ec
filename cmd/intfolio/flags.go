package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// The groups in which help lists flags.
const (
	groupInput      = "Input"
	groupAccount    = "Account"
	groupGoal       = "Goal"
	groupRules      = "Trading rules"
	groupEstimation = "Estimation from a history"
	groupTables     = "Reading tables"
	groupSearch     = "Search"
	groupTestSet    = "Test-set method"
	groupOutput     = "Output"
)

func textFlag(group, name, usage string) *cli.StringFlag {
	return &cli.StringFlag{Category: group, Name: name, Usage: usage}
}

// defaultFlag is a textFlag whose usage ends with what leaving it out means.
func defaultFlag(group, name, usage, meaning string) *cli.StringFlag {
	return &cli.StringFlag{Category: group, Name: name, Usage: usage, DefaultText: meaning}
}

// repeatableFlag is a flag that may be given several times.
func repeatableFlag(group, name, usage string) *cli.StringSliceFlag {
	return &cli.StringSliceFlag{Category: group, Name: name, Usage: usage + "; repeatable"}
}

func switchFlag(group, name, usage string) *cli.BoolFlag {
	return &cli.BoolFlag{Category: group, Name: name, Usage: usage}
}

// A choiceFlag takes one of a few words, which help and completion list.
type choiceFlag struct {
	*cli.StringFlag
	choices []string
}

// oneOf limits a flag to the given words.
func oneOf[Word ~string](flag *cli.StringFlag, words ...Word) choiceFlag {
	choices := make([]string, len(words))
	for i, word := range words {
		choices[i] = string(word)
	}
	flag.Action = func(c *cli.Context, value string) error {
		if slices.Contains(choices, value) {
			return nil
		}
		return usageErrorf(c, "--%s: %q is not one of %s%s", flag.Name, value, strings.Join(choices, ", "), suggest(value, choices, ""))
	}
	return choiceFlag{flag, choices}
}

func choicesOf(flag cli.Flag) []string {
	choice, _ := flag.(choiceFlag)
	return choice.choices
}

// A flagReader parses the values of flags, and keeps the first usage error.
type flagReader struct {
	c   *cli.Context
	err error
}

// refuse notes a usage error, unless there is one already.
func (r *flagReader) refuse(format string, args ...any) {
	r.err = cmp.Or(r.err, usageErrorf(r.c, format, args...))
}

// fail refuses the value of a flag, unless err is nil.
func (r *flagReader) fail(name string, err error) {
	if err != nil {
		r.refuse("--%s: %v", name, err)
	}
}

// exclude allows at most one of the flags.
func (r *flagReader) exclude(names ...string) {
	given := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !r.c.IsSet(name) })
	if len(given) > 1 {
		r.refuse("--%s and --%s cannot go together", given[0], given[1])
	}
}

// optional returns the parsed value of a flag, or nil if it was not given.
func optional[T any](r *flagReader, name string, parse func(string) (T, error)) *T {
	if !r.c.IsSet(name) {
		return nil
	}
	value, err := parse(r.c.String(name))
	r.fail(name, err)
	return &value
}

// valueOr returns the parsed value of a flag, or fallback if it was not given.
func valueOr[T any](r *flagReader, name string, parse func(string) (T, error), fallback T) T {
	if value := optional(r, name, parse); value != nil {
		return *value
	}
	return fallback
}

// wholeFrom returns a parser of whole numbers from least up.
func wholeFrom[Integer int | int64](least Integer) func(string) (Integer, error) {
	return func(text string) (Integer, error) {
		number, err := input.ParseNumber(text)
		if err != nil {
			return 0, err
		}
		exact := number.Rat()
		whole := Integer(exact.Num().Int64())
		if !exact.IsInt() || !exact.Num().IsInt64() || int64(whole) != exact.Num().Int64() || whole < least {
			return 0, fmt.Errorf("%q is not a whole number from %d up", text, least)
		}
		return whole, nil
	}
}

// parseAmount reads a number that cannot be negative.
func parseAmount(text string) (solver.Decimal, error) {
	number, err := input.ParseNumber(text)
	if err == nil && number.Sign() < 0 {
		err = fmt.Errorf("%q is negative", text)
	}
	return number, err
}

func parseFloat(text string) (float64, error) {
	number, err := parseAmount(text)
	return number.Float64(), err
}
