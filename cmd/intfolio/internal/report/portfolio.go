package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver"
)

const summaryHeading = "Summary"

// A statement describes a portfolio against its problem.
type statement struct {
	purse
	problem   *solver.Problem
	portfolio *solver.Portfolio
}

func newStatement(problem *solver.Problem, portfolio *solver.Portfolio) statement {
	return statement{purse{problem.Budget.Float64()}, problem, portfolio}
}

// sections returns the summary, with any notes under it, and then the details.
func (s statement) sections(notes ...string) []section {
	return []section{{Heading: summaryHeading, Facts: s.summary(), Notes: notes}, s.holdings(), s.sectors(), s.trades()}
}

func (s statement) summary() []fact {
	p := s.portfolio
	gain := fact{"Return", s.money(p.Return), s.share(p.Return)}
	if p.Costs != 0 {
		gain.Remark += ", net of costs"
	}
	if target := s.problem.TargetReturn; target != nil {
		gain.Remark += "; the target is " + s.money(target.Float64())
	}
	risk, deviation := fact{"Risk", variance(p.Variance), ""}, fact{"Volatility", volatility(p.Variance), ""}
	if limit := s.problem.Risk; limit != nil && limit.Sign() > 0 {
		risk.Remark = percent(p.Variance/limit.Float64()) + " of the limit of " + variance(limit.Float64())
		deviation.Remark = "the limit is " + volatility(limit.Float64())
	}
	facts := []fact{gain, risk, deviation, {"Invested", s.money(p.Invested), s.share(p.Invested) + " of " + s.money(s.budget)}}
	if p.Costs != 0 {
		facts = append(facts, fact{"Costs", s.money(p.Costs), s.share(p.Costs)})
	}
	return append(facts, fact{"Cash left", s.money(p.Cash), s.share(p.Cash)})
}

// held returns the positions that hold shares, the largest first.
func held(portfolio *solver.Portfolio) []solver.Position {
	positions := slices.Clone(orMissing(portfolio).Positions)
	positions = slices.DeleteFunc(positions, func(p solver.Position) bool { return p.Shares == 0 })
	slices.SortStableFunc(positions, func(a, b solver.Position) int { return cmp.Compare(b.Value, a.Value) })
	return positions
}

func (s statement) priceDecimals() int {
	decimals := 2
	for _, position := range s.portfolio.Positions {
		decimals = max(decimals, writtenDecimals(s.price(position), priceDigits))
	}
	return decimals
}

func (s statement) price(position solver.Position) float64 {
	return s.problem.Assets[position.Asset].Price.Float64()
}

func (s statement) holdings() section {
	owned := held(s.portfolio)
	if len(owned) == 0 {
		return section{Heading: "Holdings", Notes: []string{"None: the whole budget stays in cash."}}
	}
	shares := quantity
	if slices.ContainsFunc(owned, func(p solver.Position) bool { return p.Shares != math.Trunc(p.Shares) }) {
		shares = func(x float64) string { return fixed(x, 4) }
	}
	table := Table{Columns: columns("Asset", "Shares", "Price", "Value", "Weight", "Return", "Risk share")}
	decimals, risk := s.priceDecimals(), 0.0
	for _, p := range owned {
		table.Rows = append(table.Rows, []string{
			p.Name, shares(p.Shares), fixed(s.price(p), decimals), s.money(p.Value),
			percent(p.Weight), s.money(p.Return), percent(p.RiskShare),
		})
		risk += p.RiskShare
	}
	invested, gain := s.portfolio.Invested, s.portfolio.Return+s.portfolio.Costs
	table.Total = []string{"Total", "", "", s.money(invested), percent(invested / s.budget), s.money(gain), percent(risk)}
	return section{Heading: "Holdings", Table: table}
}

// sectors shows the value in each sector, if a rule depends on it.
func (s statement) sectors() section {
	if len(s.problem.Sectors) == 0 && s.problem.MinSectors.Count == 0 {
		return section{}
	}
	values := map[string]float64{}
	for name := range s.problem.Sectors {
		values[name] = 0
	}
	for _, position := range held(s.portfolio) {
		values[s.problem.Assets[position.Asset].Sector] += position.Value
	}
	table := Table{Columns: columns("Sector", "Value", "Weight", "Min", "Max")}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		limit, least, most := s.problem.Sectors[name], absent, absent
		if limit.Min.Sign() > 0 {
			least = percent(limit.Min.Float64())
		}
		if limit.Max != nil {
			most = percent(limit.Max.Float64())
		}
		table.Rows = append(table.Rows, []string{cmp.Or(name, "(none)"), s.money(values[name]), percent(values[name] / s.budget), least, most})
	}
	return section{Heading: "Sectors", Table: table}
}

// trades lists the orders to place, if anything is held. Sales come first, to pay for the rest.
func (s statement) trades() section {
	if !slices.ContainsFunc(s.problem.Assets, func(a solver.Asset) bool { return a.Held.Sign() != 0 }) {
		return section{}
	}
	var sales, purchases [][]string
	for _, p := range s.portfolio.Positions {
		size, held := math.Abs(p.Trade), s.problem.Assets[p.Asset].Held.Float64()
		row := []string{p.Name, quantity(size), s.money(size * s.price(p)), s.money(p.Cost), quantity(held), quantity(p.Shares)}
		switch {
		case p.Trade < 0:
			sales = append(sales, append([]string{"sell"}, row...))
		case p.Trade > 0:
			purchases = append(purchases, append([]string{"buy"}, row...))
		}
	}
	if len(sales)+len(purchases) == 0 {
		return section{Heading: "Trades", Notes: []string{"None: keep what is held."}}
	}
	return section{Heading: "Trades", Table: Table{
		Columns: append(columns("Order"), columns("Asset", "Shares", "Value", "Cost", "Before", "After")...),
		Rows:    append(sales, purchases...),
	}}
}

// positionSheet has a row for each position, which the verify command reads back.
func positionSheet(problem *solver.Problem, portfolio *solver.Portfolio) Table {
	sheet := Table{Columns: columns("name", "shares", "value", "weight", "return", "risk_share", "trade", "cost", "price")}
	for _, p := range orMissing(portfolio).Positions {
		figures := cells(p.Shares, p.Value, p.Weight, p.Return, p.RiskShare, p.Trade, p.Cost)
		sheet.Rows = append(sheet.Rows, slices.Concat([]string{p.Name}, figures, []string{problem.Assets[p.Asset].Price.String()}))
	}
	return sheet
}
