package bench

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
)

const legend = "Start is the first portfolio: a dive is ours, and is often the optimum already, while rounded is the paper's recipe. " +
	"Nodes are the points that a search expanded, and Points all those that it reached beside p_ini. " +
	"r²max is the greatest risk in the last polytope, and Basis the size of its test set; a proof by bounds alone has neither. " +
	"Setup to Total are seconds, reading excluded. " +
	"Setup is the continuous optimum, the discrete approximation, the bounds and the cuts. " +
	"By bounds and By sets count the regions that bounds and test sets closed, and Source is what found the portfolio."

var headings = []struct {
	table         Table
	title, remark string
}{
	{Risks, "Eurostoxx at each risk level (the paper's Table 2)",
		"A published optimum is the return of the printed shares, which need not keep to the risk limit under our covariance."},
	{Steps, "The steps at risk 0.0010 (the paper's Table 3)",
		"Sw1 is 1 for a search under fictitious bounds, and Sw2 for one that reached its node limit. " +
			"The optimum of a step is the improvement that it found."},
	{Futures, "Two stocks and an oil future (the paper's Table 4)",
		"As published, the method paper runs with every column, no cut and up to 50,000 nodes, from the printed start or, if that " +
			"is over budget, the printed rounding. What this table of the paper calls nodes are Points. It gives no seconds."},
	{own, "Problems", "The optimum is the figure that the goal asks about: the net return, the risk, the Sharpe ratio or the utility."},
}

func (r *Report) writeText(w io.Writer) error {
	limit := "none"
	if duration := r.options.Settings.TimeLimit; duration > 0 {
		limit = duration.String() + " for each solve"
	}
	var out strings.Builder
	setting := report.Table{Columns: labels("", ""), Rows: append(r.machine.facts(r.options.Version),
		[]string{"Repeats", strconv.Itoa(r.options.Repeats) + "; the median is shown"}, []string{"Time limit", limit})}
	if r.options.Parameters != nil {
		setting.Rows = append(setting.Rows, []string{"Parameters", strings.Join(r.options.Parameters, " ")})
	}
	out.WriteString(setting.Text(""))
	for _, paragraph := range append(r.caveats(), legend) {
		out.WriteString("\n" + report.Wrap(paragraph, "", ""))
	}
	for _, heading := range headings {
		runs := slices.DeleteFunc(slices.Clone(r.runs), func(run run) bool { return run.Table != heading.table })
		if len(runs) == 0 {
			continue
		}
		out.WriteString("\n" + heading.title + "\n\n" + textTable(runs).Text("") + "\n")
		for _, note := range append([]string{heading.remark}, notes(runs)...) {
			out.WriteString(report.Wrap(note, "- ", "  "))
		}
	}
	if r.interrupted {
		out.WriteString("\nInterrupted: the remaining cases were not run.\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// textTable lays out the runs of one table, naming each case or method only where it changes.
func textTable(runs []run) report.Table {
	table := report.Table{Columns: labels("Case", "Method")}
	stepwise := runs[0].Table == Steps
	if stepwise {
		table.Columns = append(labels("Method"), report.Numbers("Step", "Sw1", "Sw2")...)
	}
	table.Columns = slices.Concat(table.Columns, labels("Start"),
		report.Numbers("r²max", "Cuts", "Basis", "Nodes", "Points", "Setup", "Gröbner", "Reduce", "Search", "Total", "By bounds", "By sets"),
		labels("Source"), report.Numbers("Optimum"), labels("Status"))
	previous := ""
	for _, run := range runs {
		for _, row := range rowsOf(run) {
			cells := []string{run.Case, string(run.Method)}
			if run.FinishedBy != "" {
				cells[1] += ": " + string(run.FinishedBy)
			}
			if stepwise {
				cells = append(cells[1:], row.switches()...)
			}
			if cells[0] == previous {
				cells[0] = ""
			} else {
				previous = cells[0]
			}
			table.Rows = append(table.Rows, append(cells, row.cells()...))
		}
	}
	return table
}

func (r row) switches() []string {
	if r.step == 0 {
		return []string{"all", "", ""}
	}
	digit := map[bool]string{false: "0", true: "1"}
	return []string{strconv.Itoa(r.step), digit[r.fictitious], digit[r.nodeLimit]}
}

// cells has those of a row from the column Start on.
func (r row) cells() []string {
	start, work, status := "", []string{"", "", ""}, ""
	if r.step == 0 {
		start, work = r.Start, []string{cell("%.0f", r.ClosedByBounds), cell("%.0f", r.ClosedByTestSet), cmp.Or(string(r.FoundBy), "-")}
	}
	if r.Method != published {
		status = cmp.Or(r.Stopped, string(r.Status))
	}
	if r.PastPublished {
		status = strings.TrimPrefix(status+", past the published settings", ", ")
	}
	optimum := cell("%.2f", r.Objective)
	if r.Table == own {
		optimum = cell("%.10g", r.Objective)
	}
	cells := []string{start, cell("%#.3g", r.MaxRisk), cell("%.0f", r.Cuts), cell("%.0f", r.Basis), cell("%.0f", r.Nodes), cell("%.0f", r.Points)}
	s := r.Seconds
	setup := s.Continuous + s.Approximation + s.Bounds + s.Cuts // The paper does not report this.
	for _, seconds := range []number{setup, s.Groebner, s.Reduction, s.Search, s.Total} {
		cells = append(cells, secondsText(seconds, r.Method))
	}
	return slices.Concat(cells, work, []string{optimum, status})
}

// notes returns each method's total, and what there is to say of single runs.
func notes(runs []run) []string {
	var notes []string
	if totals := totals(runs); totals != "" && runs[0].Case != runs[len(runs)-1].Case {
		notes = append(notes, "Seconds in all: "+totals+".")
	}
	for _, run := range runs {
		if remark := cmp.Or(run.Error, run.Note); remark != "" {
			notes = append(notes, fmt.Sprintf("%s, %s: %s", run.Case, run.Method, remark))
		}
	}
	return notes
}

func totals(runs []run) string {
	var methods []solver.Method
	seconds, unfinished := map[solver.Method]number{}, map[solver.Method]int{}
	for _, run := range runs {
		if !slices.Contains(methods, run.Method) {
			methods, seconds[run.Method] = append(methods, run.Method), none
		}
		if !run.aside {
			seconds[run.Method] = sum(seconds[run.Method], run.Seconds.Total)
		}
		if run.Stopped != "" || run.Error != "" {
			unfinished[run.Method]++
		}
	}
	var totals []string
	for _, method := range methods {
		if math.IsNaN(float64(seconds[method])) {
			continue
		}
		total := string(method) + " " + secondsText(seconds[method], method)
		if count := unfinished[method]; count > 0 {
			total += fmt.Sprintf(" (%d not proved)", count)
		}
		totals = append(totals, total)
	}
	return strings.Join(totals, ", ")
}

// secondsText shows tenths of a millisecond, except of the paper, which gives whole seconds.
func secondsText(seconds number, method solver.Method) string {
	if method == published {
		return cell("%.0f", seconds)
	}
	return cell("%.4f", seconds)
}

func cell(format string, figure number) string {
	if math.IsNaN(float64(figure)) {
		return "-"
	}
	return fmt.Sprintf(format, float64(figure))
}
