package report

import (
	"io"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// A Verification is the report of a portfolio checked against a problem.
type Verification struct {
	Origin
	Problem   *solver.Problem
	Portfolio *solver.Portfolio
	// Shares are those that were checked, by name.
	Shares map[string]solver.Decimal
}

func (v Verification) statement() statement {
	exact := make([]solver.Decimal, len(v.Problem.Assets))
	for i, asset := range v.Problem.Assets {
		exact[i] = v.Shares[asset.Name]
	}
	return newStatement(v.Problem, v.Portfolio, exact)
}

func (v Verification) writeJSON(w io.Writer) error {
	s := v.statement()
	return WriteJSON(w, struct {
		Valid bool `json:"valid"`
		*checkedJSON
		aimJSON
		Positions []positionJSON `json:"positions"`
		Factors   *factorsJSON   `json:"factors,omitempty"`
		originJSON
	}{len(v.Portfolio.Violations) == 0, s.checked(), s.aimJSON(), s.positions(), s.factorsJSON(), v.json()})
}

func (v Verification) sheet() Table {
	sheet := Table{Columns: append(columns("rule"), columns("subject", "actual", "limit", "excess")...)}
	for _, broken := range v.Portfolio.Violations {
		sheet.Rows = append(sheet.Rows, append([]string{broken.Rule, broken.Subject}, Cells(broken.Actual, broken.Limit, broken.Excess)...))
	}
	return sheet
}

func (v Verification) document() document {
	statement := v.statement()
	if len(v.Portfolio.Violations) == 0 {
		return v.Origin.document("Valid: the portfolio obeys every rule", good, statement.sections()...)
	}
	broken := section{Heading: "Broken rules"}
	for _, violation := range v.Portfolio.Violations {
		broken.Items = append(broken.Items, statement.describe(violation))
	}
	headline := "Not valid: the portfolio breaks " + counted(len(broken.Items), "rule")
	return v.Origin.document(headline, bad, append([]section{broken}, statement.sections()...)...)
}

// describe says which rule is broken, and by how much.
func (s statement) describe(v solver.Violation) string {
	rule := v.Rule
	if v.Subject != "" {
		rule += " (" + v.Subject + ")"
	}
	format := variance
	switch unit := ruleOf(v.Rule).Unit; {
	case v.Rule == "shares" || v.Rule == "lot":
		return rule + ": " + Number(v.Actual).String() + " is " + Number(v.Excess).String() +
			" from " + Number(v.Limit).String() + ", the nearest allowed number of shares"
	case unit == solver.UnitSwitch:
		return rule + ": the holding goes from " + Number(v.Limit).String() + " to " + Number(v.Actual).String() + " shares"
	case unit == solver.UnitRisk && s.hasTargets():
		return rule + ": " + variance(v.Actual) + " (" + s.aDeviation(v.Actual) + ") is " + variance(v.Excess) +
			" over the limit of " + variance(v.Limit) + " (" + s.deviation(v.Limit) + ")"
	case v.Rule == "withdraw":
		return rule + ": the cash left is " + s.amount(v.Actual) + ", but raising the sum need leave no more than " + s.amount(v.Limit)
	case unit == solver.UnitMoney || v.Rule == "budget":
		format = s.amount
	case unit == solver.UnitShare || v.Rule == "sectors" || v.Rule == "groups" && isPlain(s.problem.Groups[v.Subject]):
		format = func(share float64) string { return significant(100*share, 5) + "%" }
	}
	// A breach may be too small to show in Actual, so the key gives the side where it can.
	side := " over the limit of "
	if v.Actual < v.Limit || strings.HasPrefix(v.Rule, "min_") || v.Rule == "target_return" {
		side = " short of "
	}
	return rule + ": " + format(v.Actual) + " is " + format(v.Excess) + side + format(v.Limit)
}
