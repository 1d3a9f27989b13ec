package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/intfolio/intfolio/solver"
)

// negligibleGap is the default of --gap, and too small to mention in a headline.
const negligibleGap = 1e-10

// A Solution is the report of a solve.
type Solution struct {
	Origin
	// Problem may be nil if the result has no portfolio.
	Problem *solver.Problem
	Result  *solver.Result
	// Relaxed says that the result is the optimum in fractional shares, which has no proof and no roundings.
	Relaxed bool
	// Reading is the time taken to read the problem.
	Reading time.Duration
	// Version is that of intfolio, and Fourti2 that of 4ti2 if it was called.
	Version, Fourti2 string
	Settings         Settings
	// ProofFile is where the result's proof was written, if it was.
	ProofFile string
}

func (s Solution) writeJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		solutionJSON
		*relaxedJSON
		originJSON
	}{s.solutionJSON(), s.relaxedJSON(), s.json()})
}

type relaxedJSON struct {
	Relaxed      bool     `json:"relaxed"`
	DroppedRules []string `json:"dropped_rules"`
}

// relaxedJSON is nil for a solution in whole shares.
func (s Solution) relaxedJSON() *relaxedJSON {
	if !s.Relaxed {
		return nil
	}
	return &relaxedJSON{true, append([]string{}, cmp.Or(s.Problem, &solver.Problem{}).DroppedByRelax()...)}
}

// solutionJSON is a result with all that it takes to cite it and run it again.
type solutionJSON struct {
	resultJSON
	Proof    *proofFileJSON `json:"proof,omitempty"`
	Version  string         `json:"version"`
	Fourti2  string         `json:"4ti2,omitempty"`
	Settings Settings       `json:"settings"`
}

func (s Solution) solutionJSON() solutionJSON {
	result := resultOf(s.Problem, s.Result)
	result.Stats.Seconds.Reading = s.Reading.Seconds()
	result.Stats.Seconds.Total = Number((s.Reading + s.Result.Stats.Time.Total).Seconds())
	if s.Result.Stats.FoundBy != "" {
		result.Stats.Seconds.LastImprovement = new(s.lastImprovement().Seconds())
	}
	return solutionJSON{result, s.proofFileJSON(), s.Version, s.Fourti2, s.Settings}
}

// lastImprovement returns when the portfolio was found, from the start of the run.
func (s Solution) lastImprovement() time.Duration { return s.Reading + s.Result.Stats.LastImprovement }

func (s Solution) statement() statement {
	return newStatement(s.Problem, s.Result.Portfolio, s.Result.Holdings)
}

// sheet has a row for each position, which the verify command reads back.
func (s Solution) sheet() Table {
	sheet := Table{Columns: columns("name", "shares", "value", "weight", "return", "risk_share", "trade", "cost", "price")}
	for _, p := range s.statement().positions() {
		sheet.add(p.Name, p.Shares.String(), p.Value.String(), p.Weight.String(), p.Return.String(), p.RiskShare.String(),
			p.Trade.String(), p.Cost.String(), p.price.String())
	}
	return sheet
}

func (s Solution) document() document {
	headline, tone := s.headline()
	if s.Result.Portfolio == nil {
		return s.Origin.document(headline, tone, append(conflictSections(s.Problem, s.Result.Conflict), s.proof())...)
	}
	statement := s.statement()
	sections := append(statement.sections(s.advice()...), rounding(statement, s.Result, nil), s.proof())
	return s.Origin.document(headline, tone, sections...)
}

func (s Solution) page() (string, document) { return "Portfolio in " + s.kindOfShares(), s.document() }

func (s Solution) kindOfShares() string {
	if s.Relaxed {
		return "fractional shares"
	}
	return "whole shares"
}

// proof gives the bound and the work done.
func (s Solution) proof() section {
	if s.Relaxed {
		return section{}
	}
	result, stats := s.Result, s.Result.Stats
	var facts []fact
	if finite(result.Bound) && s.Problem != nil {
		facts = append(facts, aimOf(s.Problem).bound(result.Bound))
	}
	if finite(result.Gap) {
		facts = append(facts, fact{"Gap", gap(result.Gap), "between this portfolio and the bound"})
	}
	if !settled(result.Status) {
		facts = append(facts, fact{"Method", string(result.Method), ""})
	}
	work := "with " + counted(stats.Cuts, "cut") + "; " + counted(stats.GroebnerCalls, "call") + " to 4ti2"
	if stats.GroebnerCalls > 0 && stats.Basis == 0 && !settled(result.Status) {
		facts = append(facts, fact{"Test set", "unfinished", work})
	} else if stats.GroebnerCalls > 0 {
		facts = append(facts, fact{"Test set", count(stats.Basis), "vectors, " + work})
	}
	nodes := fact{"Nodes", count(stats.Nodes), ""}
	if stats.Points > 0 {
		nodes.Remark = "which reached " + counted(int(stats.Points), "point")
	}
	facts = append(facts, nodes, s.time())
	if result.Status == solver.Feasible {
		facts = append(facts, fact{"Found at", seconds(s.lastImprovement()), "the last improvement; nothing better came after it"})
	}
	return section{Heading: proofHeading(result.Status), Facts: facts, Notes: nonEmpty(s.whoDidIt(), s.proofFileNote(), s.SlowBasis())}
}

// SlowBasis says what helps if the method paper was stopped after 4ti2 had taken most of its time. Otherwise it is empty.
func (s Solution) SlowBasis() string {
	stats := s.Result.Stats
	if s.Result.Method != solver.Paper || s.Result.Stopped != "time limit" || stats.Time.Groebner <= stats.Time.Total/2 {
		return ""
	}
	text := "4ti2 used up the time on the test set, which grows fast with the assets, the digits of the prices and the cuts. " +
		"--method testset divides the problem so that its test sets stay small."
	if stats.Cuts > 0 {
		return text + " To keep to the paper's method, try fewer cuts, such as --max-cuts 0."
	}
	return text + " No cut was made, so --max-cuts cannot help."
}

// proverOf names what gave a proof. The test-set method is named only if a test set closed some of the search.
func proverOf(result *solver.Result) string {
	switch {
	case result.Method == solver.Branch:
		return "branch and bound"
	case result.Stats.ClosedByTestSet == 0:
		return "continuous bounds alone"
	case result.Method == solver.Paper:
		return "the test-set method as published"
	}
	return "the test-set method"
}

// whoDidIt says what gave a proof, and where its portfolio came from.
func (s Solution) whoDidIt() string {
	result := s.Result
	if !settled(result.Status) {
		return ""
	}
	stats, text := result.Stats, "The proof is by "+proverOf(result)+"."
	if result.Method != solver.Branch && stats.ClosedByTestSet > 0 {
		text += fmt.Sprintf(" Test sets closed %s of the search, and continuous bounds closed %s.", counted(stats.ClosedByTestSet, "region"), count(stats.ClosedByBounds))
	}
	if found, ok := finders[stats.FoundBy]; ok && result.Method != solver.Branch {
		if stats.FoundBy == solver.ByBranch && stats.Nodes == 0 {
			found = "was found by a heuristic"
		}
		text += " The portfolio " + found + "."
	}
	if s.Settings.CrossCheck {
		text += " The result was cross-checked against the other engine."
	}
	return text
}

var finders = map[solver.Finder]string{
	solver.AtStart: "was known from the start", solver.ByRounding: "was found by a heuristic that starts from the fractional optimum",
	solver.ByBranch: "was found by branch and bound", solver.ByBounds: "was the only one that the bounds left", solver.ByTestSet: "was found with a test set",
}

// settled reports whether a status is proved.
func settled(status solver.Status) bool {
	return status == solver.Optimal || status == solver.Infeasible
}

func proofHeading(status solver.Status) string {
	if settled(status) {
		return "Proof"
	}
	return "Search"
}

// time gives the total, and the phases that took a tenth of it or more.
func (s Solution) time() fact {
	phases := s.Result.Stats.Time
	total := s.Reading + phases.Total
	var longest []string
	for _, phase := range []struct {
		name string
		time time.Duration
	}{
		{"reading", s.Reading}, {"continuous", phases.Continuous}, {"approximation", phases.Approximation},
		{"bounds", phases.Bounds}, {"cuts", phases.Cuts}, {"4ti2", phases.Groebner},
		{"reduction", phases.Reduction}, {"search", phases.Search},
	} {
		if phase.time >= max(total/10, 5*time.Millisecond) {
			longest = append(longest, fmt.Sprintf("%s %.0f%%", phase.name, 100*phase.time.Seconds()/total.Seconds()))
		}
	}
	return fact{"Time", seconds(total), strings.Join(longest, ", ")}
}

// gap formats a relative gap as the --gap flag takes it.
func gap(relative float64) string {
	if math.Abs(relative) >= 1e-4 {
		return significant(100*relative, 3) + "%"
	}
	return fmt.Sprintf("%.2g", relative)
}
