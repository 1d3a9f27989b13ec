package rows

import (
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
)

// findTarget notes whether a row has a target: in the file of those if there is one, or else in its own cell.
func (t *reader) findTarget(r *Row, targets agree.Aliases) {
	r.weight, _ = t.Table.Peek(r.cells.Cell(t.Of(assets.TargetKey)))
	r.IsTargeted = !math.IsNaN(r.weight) && t.options.Targets == nil && !IsTotal(r.Name)
	for i := 0; i < len(r.Texts) && r.Name != "" && !r.IsTargeted; i++ {
		if at, ok := targets.Find(r.Texts[i]); ok {
			r.target = t.options.Targets[at]
			r.IsTargeted, r.weight = true, r.target.Weight()
		}
	}
}

// keepOneWitnessEach lets a target vouch for rows of only one name. Its description may also
// label a lot, a second line or a subtotal, so a row with a quantity and a symbol comes first.
func (t *reader) keepOneWitnessEach() {
	best := map[*assets.Entry]*Row{}
	for _, r := range t.rows {
		if other := best[r.target]; other == nil || r.Quantity != nil && (other.Quantity == nil || r.HasSymbol() && !other.HasSymbol()) {
			best[r.target] = r
		}
	}
	for _, r := range t.rows {
		if r.target != nil && r.Name != best[r.target].Name {
			r.IsTargeted, r.target = false, nil
		}
	}
}

// isWitnessed reports whether the targets make an asset of a row, whatever else it resembles. They do not if it is called
// cash, which may have a target too, or if it is a contract that bears the name of its underlying asset.
// A fund's own list is no witness for its money market funds.
func (t *reader) isWitnessed(r *Row) bool {
	isCalledCash := func() bool {
		return IsCashName(r.Name) || cell.IsCurrency(r.Name) || !r.HasSymbol() && (r.says(cashWords) && !r.says(pooledWords) || bankAccount.MatchString(r.Name))
	}
	switch {
	case !r.IsTargeted || r.Name == "" || t.IsTargets && (t.Has("held") || t.Has(columns.Value)) || isCalledCash():
		return false
	case r.isContract():
		return r.Fits(1) && !slices.ContainsFunc(t.rows, func(other *Row) bool { return other != r && other.Name == r.Name })
	case r.isWorthless():
		return r.weight != 0 && r.Quantity.Number() != 0
	}
	// A subtotal has a weight and a value in a sheet of the user's own, but no quantity.
	return t.IsTargets || r.Quantity != nil || r.Price != nil || r.Value != nil && (moneyFundTicker.MatchString(r.Name) || r.target != nil && !r.isCash())
}

func (r *Row) isWorthless() bool { return r.Price.Number() == 0 && r.Value.Number() == 0 }

// takeForAsset makes an asset of a row that might have been cash or worthless.
func (r *Row) takeForAsset() {
	r.Role, r.IsMoneyFund = Asset, r.isCash()
	if r.Quantity == nil && r.Price == nil && r.Value.IsNumber() && moneyFundTicker.MatchString(r.Name) {
		r.Quantity = r.Value // Each share of an American money market fund is worth 1.
	} else if r.isWorthless() {
		r.Price, r.Value = nil, nil // It is held and wanted, so something else must price it.
	}
}
