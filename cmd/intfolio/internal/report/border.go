package report

import (
	"io"
	"math"
)

// A Border is the report of a border risk.
type Border struct {
	Origin
	Risk float64
}

func (b Border) writeJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		Risk       Number `json:"border_risk"`
		Volatility Number `json:"border_volatility"`
		originJSON
	}{Number(b.Risk), Number(math.Sqrt(b.Risk)), b.json()})
}

func (b Border) sheet() Table {
	return Table{Columns: Numbers("border_risk", "border_volatility"), Rows: [][]string{Cells(b.Risk, math.Sqrt(b.Risk))}}
}

func (b Border) document() document {
	return b.Origin.document(borderLine(b.Risk), good, section{Heading: "What it means", Notes: []string{
		"With a lower risk limit, the best portfolio in fractional shares leaves part of the budget in cash. " +
			"From this limit up, it invests all of it. Trading rules and costs are not counted.",
	}})
}

func borderLine(risk float64) string {
	return "Border risk: " + significant(risk, 5) + " (a volatility of " + volatility(risk) + ")"
}
