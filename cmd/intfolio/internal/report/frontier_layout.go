package report

import (
	"fmt"
	"maps"
	"slices"

	"github.com/intfolio/intfolio/solver"
)

func (f Frontier) document() document {
	return f.layOut(section{Heading: "Shares", Notes: []string{"The CSV, the JSON and the page of --report list the shares at each level."}})
}

func (f Frontier) page() (string, document) {
	return "Efficient frontier", f.layOut(f.holdings())
}

func (f Frontier) layOut(shares section) document {
	headline, tone := f.headline()
	if len(f.Points) == 0 {
		return f.Origin.document(headline, tone)
	}
	return f.Origin.document(headline, tone, section{Heading: "Frontier", Table: f.table(), Notes: f.notes()}, shares, f.proof())
}

func (f Frontier) headline() (string, tone) {
	levels, infeasible := counted(len(f.Points), "risk level"), f.count(solver.Infeasible)
	switch status := f.Status(); {
	case status == solver.Optimal && infeasible > 0:
		return fmt.Sprintf("Status: %s at %d of %s, and infeasible at the rest", optimalTo(f.widestGap()), f.count(status), levels), good
	case status == solver.Optimal && f.widestGap() <= negligibleGap:
		return "Status: optimal at " + levels + "; at each, " + aimOf(f.Problem).noneBetter(), good
	case status == solver.Optimal:
		return "Status: " + optimalTo(f.widestGap()) + " at " + levels, good
	case status == solver.Infeasible && len(f.Points) == 0:
		return "Status: infeasible; no portfolio obeys every rule, whatever the risk", bad
	case status == solver.Infeasible:
		return "Status: infeasible; no portfolio obeys every rule at any of these risks", bad
	case status == solver.Feasible:
		return fmt.Sprintf("Status: feasible; %s with %d of %s proved", stoppedBy(f.stopped()), f.count(solver.Optimal)+infeasible, levels), doubtful
	}
	return "Status: unknown; " + stoppedBy(f.stopped()) + " before a portfolio was found", doubtful
}

func (f Frontier) table() Table {
	aim, decimals := aimOf(f.Problem), 0
	table := Table{Columns: append(Numbers("Risk", aim.deviationName(), "Return", "Fractional", "Rounded", "Cash", "Assets"), columns("Status")...)}
	for _, point := range f.Points {
		decimals = max(decimals, writtenDecimals(point.Risk.Float64(), 6))
	}
	for _, point := range f.Points {
		result, p, risk := point.Result, orMissing(point.Result.Portfolio), point.Risk.Float64()
		assets, status := absent, string(result.Status)
		if result.Portfolio != nil {
			assets = count(len(held(p)))
		}
		if result.Status == solver.Feasible {
			status = "gap " + gap(result.Gap)
		}
		table.add(fixed(risk, decimals), aim.deviation(risk), aim.money(p.Return), aim.money(orMissing(result.Continuous).Return),
			aim.money(orMissing(bestRounding(f.Problem, result)).Return), aim.money(p.Cash), assets, status)
	}
	table.dropColumn("Status", f.count(solver.Optimal) == len(f.Points))
	return table
}

func (f Frontier) notes() []string {
	notes := []string{"Return is that of the best portfolio in whole shares. Fractional is the continuous frontier, " +
		"and Rounded is the best rounding of it that obeys the rules, if any does."}
	switch {
	case f.BorderRisk == 0:
	case f.Problem.MinInvested.Sign() > 0:
		notes = append(notes, borderLine(f.BorderRisk)+". Below it, min_invested costs some return, or cannot be met.")
	default:
		notes = append(notes, borderLine(f.BorderRisk)+". Lower limits leave cash idle.")
	}
	return notes
}

// widestGap returns the greatest gap of a point that has a portfolio.
func (f Frontier) widestGap() float64 {
	widest := 0.0
	for _, point := range f.Points {
		if point.Result.Gap > widest {
			widest = point.Result.Gap
		}
	}
	return widest
}

// proof says how many points each method proved, and sums the work done.
func (f Frontier) proof() section {
	var (
		proved = map[string]int{}
		calls  int
		nodes  int64
		facts  []fact
	)
	for _, point := range f.Points {
		if settled(point.Result.Status) {
			proved[proverOf(point.Result)]++
		}
		calls, nodes = calls+point.Result.Stats.GroebnerCalls, nodes+point.Result.Stats.Nodes
	}
	for _, prover := range slices.Backward(slices.Sorted(maps.Keys(proved))) {
		facts = append(facts, fact{"Proved", counted(proved[prover], "level"), "by " + prover})
	}
	if f.count(solver.Optimal)+f.count(solver.Feasible) > 0 {
		facts = append(facts, fact{"Widest gap", gap(f.widestGap()), "between a portfolio and its bound"})
	}
	if calls > 0 {
		facts = append(facts, fact{"Calls to 4ti2", count(calls), ""})
	}
	return section{Heading: proofHeading(f.Status()), Facts: append(facts, fact{"Nodes", count(nodes), ""})}
}

// holdings has a row of shares for each point. It is too wide for a terminal.
func (f Frontier) holdings() section {
	names := f.used()
	if len(names) == 0 {
		return section{}
	}
	aim, format := aimOf(f.Problem), func(p solver.Position) string { return quantity(p.Shares) }
	table := Table{Columns: append(Numbers(aim.deviationName()), Numbers(names...)...)}
	for _, point := range f.Points {
		if portfolio := point.Result.Portfolio; portfolio != nil {
			table.Rows = append(table.Rows, append([]string{aim.deviation(point.Risk.Float64())}, sharesOf(portfolio, names, format)...))
		}
	}
	return section{Heading: "Shares at each risk level", Table: table}
}
