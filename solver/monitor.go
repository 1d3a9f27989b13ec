package solver

import (
	"math"
	"time"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/testset"
)

// The phases outside the test-set engine.
const (
	continuous    testset.Phase = "continuous optimum"
	approximation testset.Phase = "discrete approximation"
	seeding       testset.Phase = "finding an incumbent"
	branching     testset.Phase = "branch and bound"
	auditing      testset.Phase = "checking the proof"
	explaining    testset.Phase = "finding the conflict"
	finishing     testset.Phase = "finishing"
	proving       testset.Phase = "writing the proof"
)

// finders says who is credited with a portfolio that turns up in a phase.
var finders = map[testset.Phase]Finder{
	"": AtStart, approximation: ByRounding, seeding: ByBranch, branching: ByBranch,
	testset.Bounds: ByBounds, testset.Cuts: ByBounds, testset.Reduction: ByTestSet, testset.Searching: ByTestSet,
}

// progressEvery is the least time between two reports of progress within a phase.
const progressEvery = 50 * time.Millisecond

// A monitor keeps the statistics of one run, and passes its news to the callbacks.
type monitor struct {
	settings Settings
	record   *model.Record
	stats    Stats
	// credited is the portfolio that stats.FoundBy speaks of, and latest the one that stats.LastImprovement does.
	credited, latest *model.Portfolio

	phase                   testset.Phase
	started, began, noticed time.Time
	// sinceSearch is the time spent since the last tree search ended.
	sinceSearch Phases
}

func newMonitor(settings Settings) *monitor {
	now := time.Now()
	return &monitor{settings: settings, started: now, began: now}
}

// Begin ends the last phase and starts another.
func (m *monitor) Begin(phase testset.Phase) {
	if m.record.Incumbent != m.credited {
		m.credited, m.stats.FoundBy = m.record.Incumbent, finders[m.phase]
	}
	now := time.Now()
	m.stats.Time.add(m.phase, now.Sub(m.began))
	m.sinceSearch.add(m.phase, now.Sub(m.began))
	m.began = now
	if phase != m.phase {
		m.phase, m.noticed = phase, time.Time{}
	}
	m.tick(m.record, m.stats.Nodes)
}

func (p *Phases) add(phase testset.Phase, spent time.Duration) {
	p.Total += spent
	switch phase {
	case continuous:
		p.Continuous += spent
	case approximation, seeding:
		p.Approximation += spent
	case testset.Bounds:
		p.Bounds += spent
	case testset.Cuts:
		p.Cuts += spent
	case testset.Groebner:
		p.Groebner += spent
	case testset.Reduction:
		p.Reduction += spent
	case testset.Searching, branching:
		p.Search += spent
	}
}

// tick notes when a record has improved. It reports its state, unless it did so a moment ago.
func (m *monitor) tick(record *model.Record, nodes int64) {
	if p := record.Incumbent; p != m.latest && p != nil && (m.latest == nil || p.Score.Cmp(m.latest.Score) > 0) {
		m.latest, m.stats.LastImprovement = p, time.Since(m.started)
	}
	if m.settings.Progress == nil || time.Since(m.noticed) < progressEvery {
		return
	}
	m.noticed = time.Now()
	progress := Progress{Phase: string(m.phase), Objective: math.NaN(), Bound: record.Model.Objective(record.Bound), Gap: record.Gap(), Nodes: nodes}
	if record.Incumbent != nil {
		progress.Objective = record.Model.Objective(record.Incumbent.Score)
	}
	m.settings.Progress(progress)
}

// Trace passes on a line, if anyone is listening.
func (m *monitor) Trace(line func() string) {
	if m.settings.Trace != nil {
		m.settings.Trace(line())
	}
}

func (m *monitor) warn(message string) {
	if m.settings.Warn != nil {
		m.settings.Warn(message)
	}
}

// Visited counts nodes of a tree search.
func (m *monitor) Visited(nodes int64) {
	m.stats.Nodes += nodes
	m.tick(m.record, m.stats.Nodes)
}

// Computed counts a call to groebner.
func (m *monitor) Computed(cuts, basis int) {
	m.stats.GroebnerCalls++
	m.stats.Cuts, m.stats.Basis = cuts, basis
}

// Closed counts a region that holds nothing better.
func (m *monitor) Closed(byTestSet bool) {
	if byTestSet {
		m.stats.ClosedByTestSet++
	} else {
		m.stats.ClosedByBounds++
	}
}

// Searched adds a row to the statistics.
func (m *monitor) Searched(s testset.Search) {
	m.Begin(m.phase)
	search := Search{MaxRisk: s.MaxRisk, Cuts: s.Cuts, Basis: s.Basis, Nodes: s.Nodes, Points: s.Points, Fictitious: s.Fictitious, NodeLimit: s.NodeLimit, Time: m.sinceSearch}
	if s.Improvement != nil {
		search.Improvement = describe(&m.record.Model.Spec, s.Improvement.Account)
	}
	m.stats.Points += s.Points
	m.stats.Searches, m.sinceSearch = append(m.stats.Searches, search), Phases{}
}

func (m *monitor) finish() Stats {
	m.stats.Time.Total = time.Since(m.started)
	return m.stats
}
