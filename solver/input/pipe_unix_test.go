//go:build unix

package input_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/intfolio/intfolio/solver/input"
)

// openPipe returns the path of a pipe, as a shell's <(command) does, and its other end.
func openPipe(t *testing.T) (path string, writer *os.File) {
	t.Helper()
	reader, writer, err := os.Pipe()
	must(t, err)
	t.Cleanup(func() { _, _ = reader.Close(), writer.Close() })
	return fmt.Sprint("/dev/fd/", reader.Fd()), writer
}

func TestReadingAPipe(t *testing.T) {
	inFolder(t)
	path, writer := openPipe(t)
	_, err := writer.WriteString(wideHistory)
	must(t, errors.Join(err, writer.Close()))
	wantWideHistory(t, histories(path))
}

func TestASilentPipeCanBeAbandoned(t *testing.T) {
	path, _ := openPipe(t)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := input.Load(ctx, histories(path)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
