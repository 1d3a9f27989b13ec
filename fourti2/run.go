package fourti2

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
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
	// reportEvery is the number of vectors that 4ti2 works through between two reports of its
	// progress, and reportLength is more than the length of one.
	reportEvery  = "20"
	reportLength = 128
)

// outOfMemory matches what 4ti2, GMP, GLPK, the C++ library and the loader say when
// they are refused memory.
var outOfMemory = regexp.MustCompile(`(?i)out of memory|bad_alloc|cannot (re)?allocate|no memory available|failed to map segment|cannot map zero-fill`)

// run runs a command in dir and returns what it printed.
func (p *Program) run(ctx context.Context, dir string, command []string) (string, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	printed := sizeWatch{most: p.MaxVectors, stop: stop}
	process := limitedCommand(running, command, p.MemoryLimit)
	process.Dir = dir
	process.Stdout, process.Stderr = &printed, &printed
	process.WaitDelay = stragglerDelay
	err := supervise(process)
	output := string(printed.bytes)
	switch {
	case ctx.Err() != nil:
		return output, fmt.Errorf("4ti2 was stopped: %w", ctx.Err())
	case printed.exceeded:
		return output, fmt.Errorf("%w: 4ti2 passed its limit of %d vectors", ErrTooLarge, p.MaxVectors)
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

var sizeReport = regexp.MustCompile(`Size: +(\d+),`)

// A sizeWatch is a writer that keeps the last outputLimit bytes. It calls stop if 4ti2 reports
// more than most vectors, unless most is zero.
type sizeWatch struct {
	bytes    []byte
	most     int
	stop     func()
	exceeded bool
}

func (w *sizeWatch) Write(data []byte) (int, error) {
	if w.most > 0 {
		// A report may be cut in two between writes.
		text := string(w.bytes[max(len(w.bytes)-reportLength, 0):]) + string(data)
		for _, report := range sizeReport.FindAllStringSubmatch(text, -1) {
			if size, err := strconv.Atoi(report[1]); err != nil || size > w.most {
				w.exceeded = true
				w.stop()
			}
		}
	}
	w.bytes = append(w.bytes, data...)
	w.bytes = w.bytes[max(len(w.bytes)-outputLimit, 0):]
	return len(data), nil
}
