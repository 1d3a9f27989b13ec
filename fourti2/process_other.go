//go:build !unix

package fourti2

import (
	"context"
	"os"
	"os/exec"
)

// Without process groups and resource limits, cancelling kills the command alone and
// memory is not bounded.

func limitedCommand(ctx context.Context, command []string, _ int64) *exec.Cmd {
	return exec.CommandContext(ctx, command[0], command[1:]...)
}

func supervise(process *exec.Cmd) error { return process.Run() }

func starved(*os.ProcessState, int64) bool { return false }
