//go:build unix

package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// patience ends a test that would otherwise hang. It measures nothing.
const patience = 2 * time.Minute

// A process is the command, running with a temporary directory of its own.
type process struct {
	*exec.Cmd
	temporary      string
	stdout, stderr strings.Builder
	// spoke ends when the command first writes to standard error.
	spoke context.Context
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, "intfolio", args...), temporary: t.TempDir()}
	p.Env = append(os.Environ(), "TMPDIR="+p.temporary)
	first := &tripwire{lines: 1}
	p.spoke, first.cancel = context.WithCancel(ctx)
	p.Stdout, p.Stderr = &p.stdout, io.MultiWriter(&p.stderr, first)
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

// stop sends a signal twice, as an impatient user does, or lets the time limit act if there is none.
// It checks that the command ends as stopped, and leaves no file.
func (p *process) stop(t *testing.T, signal os.Signal) outcome {
	t.Helper()
	reason := "time limit"
	if signal != nil {
		reason = "interrupt"
		if err := p.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		_ = p.Process.Signal(signal) // The first may have ended it already.
	}
	_ = p.Wait()
	result := outcome{p.ProcessState.ExitCode(), p.stdout.String(), p.stderr.String()}
	if result.status != int(exitStopped) || !strings.Contains(result.stdout+result.stderr, reason) {
		t.Fatalf("got %+v, want a stop by %s", result, reason)
	}
	wantEmpty(t, p.temporary)
	return result
}

func newPipe(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// openPipe returns once another process has opened the other end.
func openPipe(t *testing.T, path string, mode int) *os.File {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	pipe, err := abandonable(ctx, func() (*os.File, error) { return os.OpenFile(path, mode, 0) })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = pipe.Close() })
	return pipe
}

func forEachSignal(t *testing.T, test func(*testing.T, os.Signal)) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			test(t, signal)
		})
	}
}

func TestSignalWhileReading(t *testing.T) {
	forEachSignal(t, func(t *testing.T, signal os.Signal) {
		for _, command := range []string{"solve", "frontier", "border"} {
			problem := newPipe(t, "problem.json")
			p := start(t, command, problem, "--format", "json")
			openPipe(t, problem, os.O_WRONLY)
			if result := p.stop(t, signal); command != "border" && result.answer(t).Status != "unknown" {
				t.Errorf("%s: got %+v", command, result)
			}
		}
	})
}

func TestSignalWhileSearching(t *testing.T) {
	forEachSignal(t, func(t *testing.T, signal os.Signal) {
		p := start(t, "frontier", casePath("rules-fees"), "--points", "2000", "--method", "branch", "--threads", "1", "--trace", "--format", "json")
		<-p.spoke.Done()
		if got := p.stop(t, signal).answer(t); got.Status != "feasible" {
			t.Errorf("got %+v, want the portfolios so far", got)
		}
	})
}

func TestTimeLimitCoversReading(t *testing.T) {
	// The pipe never opens, and the output is one of the inputs that were never listed.
	problem := newPipe(t, "problem.json")
	result := start(t, "solve", problem, "--time-limit", "50ms", "--output", problem).stop(t, nil)
	if info, err := os.Stat(problem); err != nil || info.Mode().Type() != os.ModeNamedPipe || result.answer(t).Status != "unknown" {
		t.Errorf("got %+v, and the input is now %v, %v", result, info, err)
	}
}

// hangingGroebner returns a mock of 4ti2 that never finishes, and a pipe that the mock and
// a child of it hold open for as long as either lives.
func hangingGroebner(t *testing.T) (mock, pipe string) {
	t.Helper()
	pipe = newPipe(t, "alive")
	mock = filepath.Join(filepath.Dir(pipe), "groebner")
	script := "#!/bin/sh\ntrap '' INT TERM\nexec 9>'" + pipe + "'\nsleep 300 &\nwait\n"
	// A child forked by a parallel test would hold the file open, which keeps it from running.
	syscall.ForkLock.Lock()
	defer syscall.ForkLock.Unlock()
	if err := os.WriteFile(mock, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	return mock, pipe
}

func wantNoOrphan(t *testing.T, alive *os.File) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if _, err := abandonable(ctx, func() ([]byte, error) { return io.ReadAll(alive) }); errors.Is(err, context.DeadlineExceeded) {
		t.Error("4ti2 outlived the command")
	}
}

func TestSignalWhile4ti2Hangs(t *testing.T) {
	problem := casePath("futures-50000")
	forEachSignal(t, func(t *testing.T, signal os.Signal) {
		for _, args := range [][]string{
			{"solve", problem, "--method", "paper"},
			{"solve", casePath("eurostoxx-0.0015"), "--method", "testset"},
			{"frontier", casePath("eurostoxx-0.0015"), "--method", "testset", "--risks", "0.0015"},
		} {
			mock, pipe := hangingGroebner(t)
			p := start(t, append(args, "--groebner", mock, "--format", "json")...)
			alive := openPipe(t, pipe, os.O_RDONLY)
			result := p.stop(t, signal)
			wantNoOrphan(t, alive)
			if result.answer(t).Status != "feasible" {
				t.Errorf("%v: got %+v, want the best portfolio so far", args, result)
			} else if args[0] == "solve" {
				result.verify(t, args[1])
			}
		}
	})
}

func TestHanging4ti2(t *testing.T) {
	problem := casePath("eurostoxx-0.0015")
	t.Run("testset stops at the time limit", func(t *testing.T) {
		t.Parallel()
		mock, pipe := hangingGroebner(t)
		p := start(t, "solve", problem, "--method", "testset", "--groebner", mock, "--time-limit", "3s", "--format", "json")
		alive := openPipe(t, pipe, os.O_RDONLY)
		p.stop(t, nil).verify(t, problem)
		wantNoOrphan(t, alive)
	})
	t.Run("auto finishes with branch", func(t *testing.T) {
		t.Parallel()
		mock, pipe := hangingGroebner(t)
		p := start(t, "solve", problem, "--groebner", mock, "--format", "json")
		alive := openPipe(t, pipe, os.O_RDONLY)
		if err := p.Wait(); err != nil {
			t.Fatalf("%v: %s", err, p.stderr.String())
		}
		if got := (outcome{stdout: p.stdout.String()}).answer(t); got.Method != "branch" || got.Return != 1986.1 {
			t.Errorf("got %+v", got)
		}
		wantNoOrphan(t, alive)
		wantEmpty(t, p.temporary)
	})
}
