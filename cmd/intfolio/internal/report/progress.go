package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/intfolio/intfolio/solver"
)

// Progress describes a running solve in one line, with the most telling parts first.
// The problem is nil until it has been read.
func Progress(problem *solver.Problem, state solver.Progress, elapsed time.Duration) string {
	parts := []string{fmt.Sprintf("%.1fs", elapsed.Seconds())}
	if state.Total > 0 {
		const length = 20
		done := length * min(state.Done, state.Total) / state.Total
		return fmt.Sprintf("%s  [%s%s] %d of %s", parts[0], strings.Repeat("#", done), strings.Repeat(".", length-done),
			state.Done, counted(state.Total, "point"))
	}
	parts = append(parts, state.Phase)
	if finite(state.Objective) {
		parts = append(parts, "best "+aimOf(problem).running(state.Objective))
	}
	if finite(state.Gap) {
		parts = append(parts, "gap "+gap(state.Gap))
	}
	if state.Nodes > 0 {
		parts = append(parts, "nodes "+count(state.Nodes))
	}
	if finite(state.Bound) {
		parts = append(parts, "bound "+aimOf(problem).running(state.Bound))
	}
	return strings.Join(parts, "  ")
}

// CheckProgress describes a running check. The total is 0 if it is not known.
func CheckProgress(lines, total int64) string {
	if total == 0 {
		return "checking the proof  lines " + count(lines)
	}
	return fmt.Sprintf("checking the proof  %d%% of %s lines", 100*lines/total, count(total))
}
