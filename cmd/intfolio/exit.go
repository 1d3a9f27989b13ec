package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
)

// An exitStatus is returned by a command that has said all there is to say,
// and must end with a status other than 0.
type exitStatus int

const (
	exitFailure    exitStatus = 1
	exitUsage      exitStatus = 2
	exitStopped    exitStatus = 3
	exitInfeasible exitStatus = 4
)

func (s exitStatus) Error() string { return "exit status " + strconv.Itoa(int(s)) }

// exitFor returns the way that a command ends after reporting a result.
func exitFor(status solver.Status) error {
	switch status {
	case solver.Optimal:
		return nil
	case solver.Infeasible:
		return exitInfeasible
	default:
		return exitStopped
	}
}

// A usageError is a command line that makes no sense.
type usageError struct {
	// command is the name of the command whose help applies, or empty.
	command string
	message string
}

func (e *usageError) Error() string { return e.message }

func usageErrorf(c *cli.Context, format string, args ...any) error {
	return &usageError{c.Command.Name, fmt.Sprintf(format, args...)}
}

// exitStatusOf tells the user of a command's error, and returns the exit status for it.
func exitStatusOf(err error, stderr io.Writer) int {
	var (
		status exitStatus
		usage  *usageError
	)
	switch {
	case err == nil:
	case errors.As(err, &status):
	case errors.As(err, &usage):
		status = exitUsage
		say(stderr, usage.message+"\nRun '"+strings.TrimSpace("intfolio "+usage.command)+" --help' for usage.")
	case errors.Is(err, context.Canceled):
		status = exitStopped
		say(stderr, "interrupted")
	case errors.Is(err, syscall.EPIPE):
		status = exitFailure // The reader has all it wants, as with "| head".
	default:
		status = exitFailure
		say(stderr, err.Error())
	}
	return int(status)
}

// say prints a message for the user. There is nowhere to report a failure to do so.
func say(stderr io.Writer, message string) {
	_, _ = io.WriteString(stderr, "intfolio: "+report.PrintableLines(message)+"\n")
}
