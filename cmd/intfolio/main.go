// Intfolio finds the provably best portfolio in whole shares under a budget and a risk limit.
//
// Run "intfolio --help" for the commands, or see docs/commands.md.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"
)

// signalGrace is how long further signals are ignored after the first, so that an impatient
// second Ctrl-C does not leave 4ti2 running or its files behind.
const signalGrace = 3 * time.Second

// version is set by the linker in a release.
var version string

func main() {
	os.Exit(run(signalContext(), os.Args[1:], os.Stdout, os.Stderr))
}

func commands() []*cli.Command {
	return []*cli.Command{
		solveCommand(),
		allocateCommand(),
		frontierCommand(),
		borderCommand(),
		verifyCommand(),
		estimateCommand(),
		exportCommand(),
		benchCommand(),
		doctorCommand(),
		completionCommand(),
	}
}

// run carries out one command line and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	app := &cli.App{
		Name:                      "intfolio",
		Version:                   buildVersion(),
		Commands:                  commands(),
		Writer:                    stdout,
		ErrWriter:                 stderr,
		HideHelp:                  true,
		HideVersion:               true,
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
	return exitStatusOf(dispatch(ctx, app, args), stderr)
}

// signalContext returns a context that a signal to stop cancels.
func signalContext() context.Context {
	// A closed pipe or terminal must also stop 4ti2, rather than end this process alone.
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, func() { time.AfterFunc(signalGrace, stop) })
	return ctx
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
