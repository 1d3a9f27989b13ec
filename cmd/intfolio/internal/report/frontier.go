package report

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver"
)

// A Frontier is the report of the best portfolios over a range of risk limits.
type Frontier struct {
	Origin
	// Problem may be nil if there are no points.
	Problem *solver.Problem
	Points  []solver.FrontierPoint
	// BorderRisk is zero if there is none.
	BorderRisk float64
	// Stopped names the limit that ended the run before it had any point. With no points
	// and no such limit, the rules allow no portfolio at any risk.
	Stopped string
}

// Status sums up the points. It is Optimal if each is proved, even if some are proved
// infeasible, and Infeasible if all are. Otherwise it is Feasible if any has a portfolio.
func (f Frontier) Status() solver.Status {
	optimal, feasible := f.count(solver.Optimal), f.count(solver.Feasible)
	proved := f.Stopped == "" && feasible+f.count(solver.Unknown) == 0
	switch {
	case proved && optimal > 0:
		return solver.Optimal
	case proved:
		return solver.Infeasible
	case optimal+feasible > 0:
		return solver.Feasible
	}
	return solver.Unknown
}

func (f Frontier) count(status solver.Status) int {
	n := 0
	for _, point := range f.Points {
		if point.Result.Status == status {
			n++
		}
	}
	return n
}

// stopped names the limit that cut the frontier short, if any did.
func (f Frontier) stopped() string {
	for _, point := range f.Points {
		if point.Result.Stopped != "" {
			return point.Result.Stopped
		}
	}
	return f.Stopped
}

func (f Frontier) writeJSON(w io.Writer) error {
	type pointJSON struct {
		Risk       solver.Decimal `json:"risk"`
		Volatility Number         `json:"volatility"`
		resultJSON
	}
	points := []pointJSON{}
	for _, point := range f.Points {
		points = append(points, pointJSON{point.Risk, Number(math.Sqrt(point.Risk.Float64())), resultOf(f.Problem, point.Result)})
	}
	border := f.BorderRisk
	if border == 0 {
		border = math.NaN()
	}
	return WriteJSON(w, struct {
		Status     solver.Status `json:"status"`
		Stopped    string        `json:"stopped,omitempty"`
		BorderRisk Number        `json:"border_risk"`
		Points     []pointJSON   `json:"points"`
		originJSON
	}{f.Status(), f.stopped(), Number(border), points, f.json()})
}

// used returns the names of the assets that some point holds, in the problem's order.
func (f Frontier) used() []string {
	var positions []solver.Position
	for _, point := range f.Points {
		positions = append(positions, held(point.Result.Portfolio)...)
	}
	slices.SortFunc(positions, func(a, b solver.Position) int { return a.Asset - b.Asset })
	names := make([]string, len(positions))
	for i, position := range positions {
		names[i] = position.Name
	}
	return slices.Compact(names)
}

// sharesOf formats a portfolio's shares of the named assets. With no portfolio the cells are empty.
func sharesOf(portfolio *solver.Portfolio, names []string, format func(solver.Position) string) []string {
	row := make([]string, len(names))
	if portfolio == nil {
		return row
	}
	shares := map[string]string{}
	for _, position := range portfolio.Positions {
		shares[position.Name] = format(position)
	}
	for i, name := range names {
		row[i] = cmp.Or(shares[name], "0")
	}
	return row
}

func (f Frontier) sheet() Table {
	sheet := Table{Columns: slices.Concat(Numbers("risk", "volatility"), columns("status"), columns("method",
		"return", "variance", "invested", "costs", "cash", "bound", "gap", "continuous_return", "rounded_return"))}
	names := f.used()
	for _, name := range names {
		sheet.Columns = append(sheet.Columns, Numbers("shares:"+name)...)
	}
	for _, point := range f.Points {
		result, p := point.Result, orMissing(point.Result.Portfolio)
		sheet.Rows = append(sheet.Rows, slices.Concat(
			[]string{point.Risk.String(), Number(math.Sqrt(point.Risk.Float64())).String(), string(result.Status), string(result.Method)},
			Cells(p.Return, p.Variance, p.Invested, p.Costs, p.Cash, result.Bound, result.Gap),
			Cells(orMissing(result.Continuous).Return, orMissing(bestRounding(f.Problem, result)).Return),
			sharesOf(result.Portfolio, names, newStatement(f.Problem, p, result.Holdings).shares),
		))
	}
	return sheet
}
