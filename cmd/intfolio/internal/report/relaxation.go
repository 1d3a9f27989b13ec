package report

import (
	"io"

	"github.com/intfolio/intfolio/solver"
)

const relaxedHeadline = "Status: optimal in fractional shares (the continuous optimum)"

// A Relaxation is the report of the optimum in fractional shares.
type Relaxation struct {
	// Solution has no Result.Shares, and its portfolio's shares need not be whole.
	Solution
}

type relaxedJSON struct {
	Relaxed      bool     `json:"relaxed"`
	DroppedRules []string `json:"dropped_rules"`
}

func (r Relaxation) relaxedJSON() *relaxedJSON {
	relaxed := &relaxedJSON{true, []string{}}
	if r.Problem != nil {
		relaxed.DroppedRules = append(relaxed.DroppedRules, r.Problem.DroppedByRelax()...)
	}
	return relaxed
}

func (r Relaxation) writeJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		solutionJSON
		*relaxedJSON
		originJSON
	}{r.solutionJSON(), r.relaxedJSON(), r.json()})
}

func (r Relaxation) document() document {
	switch {
	case r.Result.Status == solver.Infeasible:
		return r.Origin.document("Status: infeasible; no portfolio obeys the rules, even in fractional shares", bad)
	case r.Result.Portfolio == nil:
		return r.Origin.document(r.headline())
	}
	return r.Origin.document(relaxedHeadline, good, r.statement().sections(r.notes()...)...)
}

func (r Relaxation) notes() []string {
	if dropped := r.Problem.DroppedByRelax(); len(dropped) > 0 {
		return append(r.advice(), "This optimum ignores "+list(dropped)+", which fractional shares cannot express.")
	}
	return r.advice()
}
