package bench

import (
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

// A row is a run, or one search of a run in the Steps table. A search has figures, but no outcome and no remarks.
type row struct {
	run
	// step counts the searches from 1. It is 0 for a whole run, whose switches are then unset.
	step                  int
	fictitious, nodeLimit bool
}

func rowsOf(whole run) (rows []row) {
	if whole.Table == Steps {
		for i, search := range whole.Searches {
			part := newRun(whole.Table, whole.Case, whole.Method)
			part.FinishedBy, part.Start, part.figures = whole.FinishedBy, whole.Start, search.figures
			rows = append(rows, row{part, i + 1, search.Fictitious, search.NodeLimit})
		}
	}
	return append(rows, row{run: whole})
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
		for _, row := range rowsOf(run) {
			sheet.Rows = append(sheet.Rows, row.record(machine, caveats))
			caveats = ""
		}
	}
	return sheet
}

// record has the cells of a row, in the order of the sheet's columns.
func (r row) record(machine, caveats string) []string {
	var step, fictitious, nodeLimit string
	if r.step > 0 {
		step, fictitious, nodeLimit = strconv.Itoa(r.step), strconv.FormatBool(r.fictitious), strconv.FormatBool(r.nodeLimit)
	}
	var shares []string
	for _, name := range slices.Sorted(maps.Keys(r.Shares)) {
		shares = append(shares, name+"="+number(r.Shares[name]).String())
	}
	s := r.Seconds
	return slices.Concat(
		[]string{string(r.Table), r.Case, string(r.Method), string(r.FinishedBy), step, string(r.Status), r.Stopped, fictitious, nodeLimit},
		report.Cells(r.MaxRisk, r.Cuts, r.Basis, r.Nodes, s.Continuous, s.Approximation, s.Bounds,
			s.Cuts, s.Groebner, s.Reduction, s.Search, s.Total, r.Objective),
		[]string{strings.Join(shares, " "), r.Note, r.Error, machine, caveats},
		report.Cells(r.ClosedByBounds, r.ClosedByTestSet), []string{string(r.FoundBy), strconv.FormatBool(r.PastPublished), r.Start, r.Points.String()},
	)
}

func labels(titles ...string) []report.Column {
	columns := make([]report.Column, len(titles))
	for i, title := range titles {
		columns[i].Title = title
	}
	return columns
}
