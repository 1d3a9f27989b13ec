package report

import (
	"io"
	"slices"

	"github.com/intfolio/intfolio/solver"
)

// A Relaxation is the report of the optimum in fractional shares.
type Relaxation struct {
	// Solution has no Result.Shares, and its portfolio's shares need not be whole.
	Solution
}

func (r Relaxation) writeJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		resultJSON
		Relaxed      bool     `json:"relaxed"`
		DroppedRules []string `json:"dropped_rules"`
		originJSON
	}{r.resultJSON(), true, DroppedRules(r.Problem), r.json()})
}

func (r Relaxation) document() document {
	switch {
	case r.Result.Status == solver.Infeasible:
		return r.Origin.document("Status: infeasible; no portfolio obeys the rules, even in fractional shares", bad)
	case r.Result.Portfolio == nil:
		return r.Origin.document(r.headline())
	}
	notes := r.idleCash()
	if dropped := DroppedRules(r.Problem); len(dropped) > 0 {
		notes = append(notes, "This optimum ignores "+list(dropped)+", which fractional shares cannot express.")
	}
	statement := newStatement(r.Problem, r.Result.Portfolio)
	return r.Origin.document("Status: optimal in fractional shares (the continuous optimum)", good, statement.sections(notes...)...)
}

// DroppedRules returns the keys of the problem's rules that solver.Relax ignores.
func DroppedRules(problem *solver.Problem) []string {
	dropped := []string{}
	if problem == nil {
		return dropped
	}
	note := func(rule string, stated bool) {
		if stated && !slices.Contains(dropped, rule) {
			dropped = append(dropped, rule)
		}
	}
	positive := func(own, general *solver.Decimal) bool {
		if own == nil {
			own = general
		}
		return own != nil && own.Sign() > 0
	}
	for _, asset := range problem.Assets {
		note("lot", asset.Terms.Lot > 1 || asset.Terms.Lot == 0 && problem.Terms.Lot > 1)
		note("min_weight", positive(asset.Terms.MinWeight, problem.Terms.MinWeight))
		note("fee", positive(asset.Terms.Fee, problem.Terms.Fee))
	}
	note("max_assets", problem.MaxAssets != nil)
	note("min_sectors", problem.MinSectors.Count > 0)
	return dropped
}
