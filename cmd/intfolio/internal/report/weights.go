package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver"
)

// A shift is how the weight of one asset, or of the cash, moves toward its target.
type shift struct {
	Name   string `json:"name"`
	Before Number `json:"before"`
	After  Number `json:"after"`
	Target Number `json:"target"`
	shares float64
}

func (w shift) size() float64 {
	return max(math.Abs(float64(w.Before)), math.Abs(float64(w.After)), math.Abs(float64(w.Target)))
}

func target(asset solver.Asset) float64 {
	return cmp.Or(asset.TargetWeight, &solver.Decimal{}).Float64()
}

// shifts returns those of the assets that are held or wanted, the greatest target first, and that of the cash.
func (s statement) shifts() (assets []shift, cash shift) {
	assets = make([]shift, len(s.problem.Assets))
	cash = shift{Name: "Cash", Before: 1, After: Number(s.portfolio.Cash / s.budget), Target: 1}
	for i, asset := range s.problem.Assets {
		assets[i] = shift{Name: asset.Name, Before: Number(asset.Held.Float64() * asset.Price.Float64() / s.budget), Target: Number(target(asset))}
		cash.Before, cash.Target = cash.Before-assets[i].Before, cash.Target-assets[i].Target
	}
	for _, p := range s.portfolio.Positions {
		assets[p.Asset].After, assets[p.Asset].shares = Number(p.Weight), p.Shares
	}
	assets = slices.DeleteFunc(assets, func(w shift) bool { return w.size() == 0 })
	slices.SortStableFunc(assets, func(a, b shift) int { return cmp.Compare(b.Target, a.Target) })
	return assets, cash
}

// folded puts the assets that are neither held nor traded in one last row, if there are several.
func folded(assets []shift) []shift {
	isIdle := func(w shift) bool { return w.Before == 0 && w.After == 0 }
	shown := slices.DeleteFunc(slices.Clone(assets), isIdle)
	if len(assets)-len(shown) < 2 {
		return assets
	}
	others := shift{Name: count(len(assets)-len(shown)) + " not held"}
	for _, w := range assets {
		if isIdle(w) {
			others.Target += w.Target
		}
	}
	return append(shown, others)
}

// weights shows each weight before and after the orders, beside its target.
func (s statement) weights() section {
	assets, cash := s.shifts()
	table := Table{Columns: columns("Asset", "Before", "After", "Target", "Off", "Shares")}
	row := func(w shift, shares string) []string {
		off := signed(float64(w.After-w.Target), percent)
		return []string{w.Name, percent(float64(w.Before)), percent(float64(w.After)), percent(float64(w.Target)), off, shares}
	}
	for _, w := range folded(assets) {
		table.Rows = append(table.Rows, row(w, quantity(w.shares)))
	}
	table.Rows = append(table.Rows, row(cash, ""))
	weights := section{Heading: "Weights", Table: table}
	if owed := -float64(cash.Before) * s.budget; s.money(owed) != s.money(0) && owed > 0 {
		weights.Notes = []string{"The weights are shares of what stays in the account once " + s.money(owed) + " is taken out."}
	}
	return weights
}
