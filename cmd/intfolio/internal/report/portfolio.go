package report

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver"
)

// A statement describes a portfolio against its problem.
type statement struct {
	aim
	// Without a portfolio, the problem may be nil too.
	problem   *solver.Problem
	portfolio *solver.Portfolio
	// exact has the shares of each asset with all their digits, and before what was held. Either may be nil.
	exact  []solver.Decimal
	before *solver.Portfolio
	// descriptions has that of each asset whose name is only a number.
	descriptions map[string]string
}

func newStatement(problem *solver.Problem, portfolio *solver.Portfolio, exact []solver.Decimal) statement {
	return statement{aim: aimOf(problem), problem: problem, portfolio: portfolio, exact: exact}
}

// sections returns the summary, with any notes under it, and then the details.
func (s statement) sections(notes ...string) []section {
	return []section{s.summary(notes...), s.holdings(), s.factors(), s.sectors(), s.groups(), s.trades()}
}

// shares and trade give those of a position for JSON and CSV.
func (s statement) shares(p solver.Position) string {
	if s.exact == nil {
		return Number(p.Shares).String()
	}
	return s.exact[p.Asset].String()
}

func (s statement) trade(p solver.Position) string {
	if s.exact == nil {
		return Number(p.Trade).String()
	}
	return inFull(s.exactTrade(p))
}

func (s statement) exactTrade(p solver.Position) *big.Rat {
	return new(big.Rat).Sub(s.exact[p.Asset].Rat(), s.problem.Assets[p.Asset].Held.Rat())
}

func (s statement) isAnyHeld() bool {
	return slices.ContainsFunc(s.problem.Assets, func(a solver.Asset) bool { return a.Held.Sign() != 0 })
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
	table := Table{Columns: columns("Asset", "Shares", "Price", "Value", "Weight", "Target", "Return", "Risk share")}
	decimals, wanted, gain, risk := s.priceDecimals(), 0.0, 0.0, 0.0
	for _, p := range owned {
		goal := target(s.problem.Assets[p.Asset])
		table.add(p.Name, shares(p.Shares), fixed(s.price(p), decimals), s.money(p.Value),
			percent(p.Weight), percent(goal), s.money(p.Return), percent(p.RiskShare))
		wanted, gain, risk = wanted+goal, gain+p.Return, risk+p.RiskShare
	}
	invested := s.portfolio.Invested
	table.Total = []string{"Total", "", "", s.money(invested), percent(invested / s.budget), percent(wanted), s.money(gain), percent(risk)}
	table.dropColumn("Target", !s.showsTargets())
	table.dropColumn("Return", s.problem.NoReturns)
	table.dropColumn("Risk share", !finite(s.portfolio.Variance))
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
		limit, least := s.problem.Sectors[name], absent
		if limit.Min.Sign() != 0 || limit.MinSet {
			least = percent(limit.Min.Float64())
		}
		table.add(cmp.Or(name, "(none)"), s.money(values[name]), percent(values[name]/s.budget), least, percent(orNaN(limit.Max)))
	}
	return section{Heading: "Sectors", Table: table}
}

// groups shows each group's sum beside its limits.
func (s statement) groups() section {
	table := Table{Columns: columns("Group", "Sum", "Min", "Max")}
	for _, name := range slices.Sorted(maps.Keys(s.problem.Groups)) {
		group, sum := s.problem.Groups[name], 0.0
		for _, position := range s.portfolio.Positions {
			sum += group.Assets[position.Name].Float64() * position.Weight
		}
		format := func(x float64) string { return fixed(x, 4) }
		if isPlain(group) {
			format = percent
		}
		table.add(name, format(sum), format(orNaN(group.Min)), format(orNaN(group.Max)))
	}
	return section{Heading: "Groups", Table: table}
}

// isPlain reports whether a group is a set of assets, so that its sum is a share of the budget.
func isPlain(group solver.Group) bool {
	for _, coefficient := range group.Assets {
		if coefficient.Sign() != 0 && coefficient.Float64() != 1 {
			return false
		}
	}
	return true
}

func orNaN(d *solver.Decimal) float64 {
	if d == nil {
		return math.NaN()
	}
	return d.Float64()
}
