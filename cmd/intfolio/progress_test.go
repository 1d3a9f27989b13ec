package main

import (
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/intfolio/intfolio/solver"
)

// screen returns the lines that a terminal would show after some output.
func screen(output string) []string {
	var lines []string
	for line := range strings.SplitSeq(output, "\n") {
		var shown []rune
		for pass := range strings.SplitSeq(line, "\r") {
			over := []rune(pass)
			shown = append(over, shown[min(len(over), len(shown)):]...)
		}
		lines = append(lines, strings.TrimRight(string(shown), " "))
	}
	return lines
}

func TestProgressStaysBelowMessagesAndLeavesNoTrace(t *testing.T) {
	const columns = 30
	var out strings.Builder
	line := &progressLine{out: &out, width: func() int { return columns }, start: time.Now(), timer: time.NewTimer(time.Hour)}
	line.update(solver.Progress{Phase: "tree search", Objective: 1986.1, Bound: 1990, Gap: math.NaN(), Nodes: 12345})
	line.draw()
	if _, err := io.WriteString(line, "warning\n"); err != nil {
		t.Fatal(err)
	}
	line.draw()
	if shown := screen(out.String()); len(shown) != 2 || shown[0] != "warning" ||
		!strings.Contains(shown[1], "tree search") || len([]rune(shown[1])) >= columns {
		t.Errorf("the screen shows %q", shown)
	}
	line.stop()
	line.draw()
	if shown := screen(out.String()); shown[1] != "" {
		t.Errorf("after the end, the screen shows %q", shown)
	}
}

func TestNoProgressOffATerminal(t *testing.T) {
	var out strings.Builder
	line := newProgressLine(&out)
	line.draw()
	line.stop()
	if out.Len() > 0 {
		t.Errorf("wrote %q", out.String())
	}
}
