package bench

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
)

// Write prints the report of a benchmark in a format.
func (r *Report) Write(w io.Writer, format report.Format) error {
	switch format {
	case report.JSON:
		return report.WriteJSON(w, struct {
			Version     string   `json:"version"`
			Machine     machine  `json:"machine"`
			Repeats     int      `json:"repeats"`
			TimeLimit   float64  `json:"time_limit"`
			Interrupted bool     `json:"interrupted"`
			Caveats     []string `json:"caveats,omitempty"`
			Runs        []run    `json:"runs"`
		}{r.options.Version, r.machine, r.options.Repeats, r.options.Settings.TimeLimit.Seconds(), r.interrupted, r.caveats(), append([]run{}, r.runs...)})
	case report.CSV:
		return r.sheet().WriteCSV(w)
	case report.Workbook:
		return r.sheet().WriteWorkbook(w)
	default:
		return r.writeText(w)
	}
}

// Timings returns the seconds of each run that ended in a proof, for a chart.
func (r *Report) Timings() report.Timings {
	t := report.Timings{Subtitle: "On " + r.machine.Processor + ". A run that a limit stopped has no bar."}
	if r.has(Risks) || r.has(Steps) {
		t.Methods = []string{string(published)}
		t.Subtitle = "Like work, not the same work: the paper had older hardware and another covariance."
	}
	for _, method := range r.options.Methods {
		t.Methods = append(t.Methods, string(method))
	}
	for _, run := range r.runs {
		if !slices.Contains(t.Cases, run.Case) {
			t.Cases, t.Seconds = append(t.Cases, run.Case), append(t.Seconds, slices.Repeat([]float64{float64(none)}, len(t.Methods)))
		}
		if column := slices.Index(t.Methods, string(run.Method)); column >= 0 && !run.aside && run.Stopped+run.Error == "" {
			t.Seconds[len(t.Cases)-1][column] = float64(run.Seconds.Total)
		}
	}
	return t
}

// caveats say how far our figures and the published ones can be compared.
func (r *Report) caveats() []string {
	var caveats []string
	if r.has(Risks) || r.has(Steps) || r.has(Futures) {
		caveats = append(caveats, "The hardware differs: the published seconds are from "+publishedMachine+".")
	}
	if r.has(Risks) || r.has(Steps) {
		caveats = append(caveats, "The covariance differs: the paper's was never published, and ours is an estimate for the same "+
			"44 stocks. So the Eurostoxx optima differ too, and the seconds compare like work, not the same work.")
	}
	return caveats
}

func (r *Report) has(table Table) bool {
	return slices.ContainsFunc(r.runs, func(run run) bool { return run.Table == table })
}

// A row is a run, or one search of a run in the Steps table.
type row struct {
	run *run
	// step counts the searches from 1. It is 0 for a whole run, whose switches are then unset.
	step int
	search
}

func rowsOf(run *run) []row {
	var rows []row
	if run.Table == Steps {
		for i, search := range run.Searches {
			rows = append(rows, row{run, i + 1, search})
		}
	}
	return append(rows, row{run, 0, search{figures: run.figures}})
}

func (r *Report) sheet() report.Table {
	sheet := report.Table{Columns: slices.Concat(
		labels("table", "case", "method", "finished_by", "step", "status", "stopped", "fictitious_bounds", "node_limit"),
		report.Numbers("max_risk", "cuts", "basis", "nodes", "seconds_continuous", "seconds_approximation", "seconds_bounds",
			"seconds_cuts", "seconds_groebner", "seconds_reduction", "seconds_search", "seconds_total", "objective"),
		labels("shares", "note", "error", "machine", "caveats"),
		report.Numbers("closed_by_bounds", "closed_by_test_set"), labels("found_by", "past_published", "start"), report.Numbers("points"),
	)}
	caveats := strings.Join(r.caveats(), " ")
	var facts []string
	for _, fact := range r.machine.facts(r.options.Version) {
		facts = append(facts, strings.Join(fact, " "))
	}
	for _, run := range r.runs {
		machine := strings.Join(facts, "; ")
		if run.Method == published {
			machine = publishedMachine
		}
		for _, row := range rowsOf(&run) {
			last := []string{strconv.FormatBool(row.PastPublished), run.Start, row.Points.String()}
			sheet.Rows = append(sheet.Rows, slices.Concat(row.record(), []string{machine, caveats}, row.work("", number.String), last))
			caveats = ""
		}
	}
	return sheet
}

func (r row) record() []string {
	record := []string{string(r.run.Table), r.run.Case, string(r.run.Method), string(r.run.FinishedBy)}
	remarks := []string{r.run.Note, r.run.Error}
	if r.step == 0 {
		record = append(record, "", string(r.run.Status), r.run.Stopped, "", "")
	} else {
		record = append(record, strconv.Itoa(r.step), "", "", strconv.FormatBool(r.Fictitious), strconv.FormatBool(r.NodeLimit))
		clear(remarks)
	}
	s := r.Seconds
	for _, figure := range []number{
		r.MaxRisk, r.Cuts, r.Basis, r.Nodes,
		s.Continuous, s.Approximation, s.Bounds, s.Cuts, s.Groebner, s.Reduction, s.Search, s.Total, r.Objective,
	} {
		record = append(record, figure.String())
	}
	var shares []string
	for _, name := range slices.Sorted(maps.Keys(r.Shares)) {
		shares = append(shares, name+"="+number(r.Shares[name]).String())
	}
	return slices.Concat(record, []string{strings.Join(shares, " ")}, remarks)
}

// work returns the regions that a run's bounds and test sets closed, and its portfolio's source.
func (r row) work(absent string, format func(number) string) []string {
	if r.step > 0 {
		return []string{"", "", ""}
	}
	return []string{format(r.run.ClosedByBounds), format(r.run.ClosedByTestSet), cmp.Or(string(r.run.FoundBy), absent)}
}

func labels(titles ...string) []report.Column {
	columns := make([]report.Column, len(titles))
	for i, title := range titles {
		columns[i].Title = title
	}
	return columns
}
