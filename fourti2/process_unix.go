//go:build unix

package fourti2

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

const (
	shell = "/bin/sh"
	// limitScript sets its limits between fork and exec, where Go cannot. If a limit is
	// refused, a lower one is in force already or the system has none.
	limitScript = `ulimit -c 0; ulimit -v "$1" 2>/dev/null; shift; exec "$@"`
	// guardScript waits on a pipe from this process, which closes only if this process dies.
	guardScript = `read -r line; command -p rm -rf -- "$1"; kill -s KILL 0`
	// startupMemory is more address space than 4ti2 needs to load its libraries.
	startupMemory = 32 << 20
)

func limitedCommand(ctx context.Context, command []string, memoryLimit int64) *exec.Cmd {
	kibibytes := "unlimited"
	if memoryLimit > 0 {
		kibibytes = strconv.FormatInt(max(memoryLimit>>10, 1), 10)
	}
	return exec.CommandContext(ctx, shell, append([]string{"-c", limitScript, "4ti2", kibibytes}, command...)...)
}

// supervise runs a process in a new process group, and leaves nothing of that group alive.
//
// A guard leads the group. It keeps the group's number from being reused, and should this
// process be killed it removes the directory and kills the group, wrappers' children included.
func supervise(process *exec.Cmd) error {
	guard := exec.Command(shell, "-c", guardScript, "guard", process.Dir)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	_, err := guard.StdinPipe() // Wait closes it.
	if err == nil {
		err = guard.Start()
	}
	if err != nil {
		return fmt.Errorf("no guard process: %w", err)
	}
	killGroup := func() error { return syscall.Kill(-guard.Process.Pid, syscall.SIGKILL) }
	defer func() {
		_ = killGroup()
		_ = guard.Wait() // It reports only that it was killed.
	}()
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: guard.Process.Pid}
	process.Cancel = killGroup
	return process.Run()
}

// starved reports whether a process died because its memory limit left no room to load it,
// in which case it prints nothing.
func starved(state *os.ProcessState, memoryLimit int64) bool {
	if state == nil || memoryLimit <= 0 || memoryLimit > startupMemory {
		return false
	}
	status, ok := state.Sys().(syscall.WaitStatus)
	return ok && status.Signaled() && status.Signal() == syscall.SIGSEGV
}
