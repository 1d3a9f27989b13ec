package fourti2

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"time"
)

const (
	// outputLimit is how much of the end of a run's output is kept.
	outputLimit = 16 << 10
	// messageLimit is how much of that an error quotes.
	messageLimit = 400
	// stragglerDelay is how long to wait, once the command has exited, for something
	// that it started to let go of its output.
	stragglerDelay = 200 * time.Millisecond
)

// outOfMemory matches what 4ti2, GMP, GLPK, the C++ library and the loader say when
// they are refused memory.
var outOfMemory = regexp.MustCompile(`(?i)out of memory|bad_alloc|cannot (re)?allocate|no memory available|failed to map segment|cannot map zero-fill`)

// run runs a command in dir and returns what it printed.
func (p *Program) run(ctx context.Context, dir string, command []string) (string, error) {
	var printed tail
	process := limitedCommand(ctx, command, p.MemoryLimit)
	process.Dir = dir
	process.Stdout, process.Stderr = &printed, &printed
	process.WaitDelay = stragglerDelay
	err := supervise(process)
	output := string(printed.bytes)
	switch {
	case ctx.Err() != nil:
		return output, fmt.Errorf("4ti2 was stopped: %w", ctx.Err())
	case err == nil || errors.Is(err, exec.ErrWaitDelay):
		return output, nil
	case outOfMemory.MatchString(output) || starved(process.ProcessState, p.MemoryLimit):
		if p.MemoryLimit > 0 {
			return output, fmt.Errorf("%w at its limit of %.4g MiB%s", ErrMemory, float64(p.MemoryLimit)/(1<<20), lastWords(output))
		}
		return output, fmt.Errorf("%w%s", ErrMemory, lastWords(output))
	case strings.Contains(output, "Arithmetic exception"):
		return output, fmt.Errorf("4ti2 failed because %w%s", ErrOverflow, lastWords(output))
	}
	return output, fmt.Errorf("4ti2 (%s) failed with %w%s", p.Path, err, lastWords(output))
}

// lastWords returns the end of a run's output on one line after a colon, or "".
func lastWords(output string) string {
	words := strings.Join(strings.Fields(output), " ")
	if len(words) > messageLimit {
		words = "…" + strings.ToValidUTF8(words[len(words)-messageLimit:], "")
	}
	if words == "" {
		return ""
	}
	return ": " + words
}

// A tail is a writer that keeps the last outputLimit bytes.
type tail struct{ bytes []byte }

func (t *tail) Write(data []byte) (int, error) {
	t.bytes = append(t.bytes, data...)
	t.bytes = t.bytes[max(len(t.bytes)-outputLimit, 0):]
	return len(data), nil
}
