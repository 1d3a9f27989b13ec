// Package rows tells what each row of a table of assets is: a holding, cash, a total, a contract or a note.
// It alone knows the words for those. Whether the rows agree with each other is for package reconcile to say.
package rows

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// A Role is what a row is. Those that are set aside are named as a report gives them.
type Role string

// The roles.
const (
	Asset       Role = "an asset"
	Cash        Role = "cash"
	Total       Role = "totals"
	Notice      Role = "a notice"
	Units       Role = "units"
	Lot         Role = "a lot of a position"
	Contract    Role = "a contract and not shares"
	Worthless   Role = "worth nothing"
	Slight      Role = "a slight holding with no ticker"
	Unexplained Role = "money that is not known to be cash"
)

// A Row is what one row of a table says.
type Row struct {
	Role Role
	// Line is its number in the file, and Name is empty if it has none.
	Line int
	Name string
	// Texts are the cells that name or describe the row.
	Texts []string
	// Accounts are the number and the names of the row's account.
	Accounts []string
	// Currency is that of the price, and Market the one in which the asset's market quotes it. Either may be empty.
	Currency, Market string

	Quantity, Price, Value *Figure
	// Local is a second value, which may be in the currency of the price.
	Local *Figure
	// Stray is the only sum in a row that has no quantity, price or value.
	Stray *Figure
	// Rate is the row's exchange rate.
	Rate *Figure

	// Entry has the other cells of an asset or of cash, and Faults say which of those cannot be read.
	Entry  *assets.Entry
	Faults []error
	// Covers has the rows that a total adds up, or is nil if there are none.
	Covers []*Row
	// IsInferred is set for a total whose figure played a part in the reading, so that it confirms nothing.
	IsInferred bool
	// MayRepeat is set for an asset whose figures are those of the rows next to it, so that it may be their total or a second line of one.
	MayRepeat bool
	// IsTargeted is set if the targets name it, and IncludesLocked if its quantity proved to include the shares that are shown as locked.
	IsTargeted, IncludesLocked bool
	// IsMoneyFund is set for an asset that would be cash if it had no target.
	IsMoneyFund bool
	// LacksSymbol is set if the table has a column of symbols, and this row has none.
	LacksSymbol bool
	// HasRule is set if someone has added to the row what no broker writes, such as a target weight.
	HasRule bool
	// IsMarked is set if the file itself states the role.
	IsMarked bool

	cells table.Row
	// target is its entry in the file of targets, or nil.
	target *assets.Entry
	// kind is its class of security, multiplier the size of its contract, and weight its target, in any unit, or NaN.
	kind       string
	multiplier *Figure
	weight     float64
}

// A Figure is a cell that should hold a number. A nil Figure is an empty cell.
type Figure struct {
	Exact solver.Decimal
	// Err says why the cell is not a number, or is nil.
	Err error
	// Currency is the one that the cell or its heading states, or is empty.
	Currency      string
	IsPercent     bool
	Column        int
	Text, Heading string
}

// Number is NaN for a cell that is empty or is not a number.
func (f *Figure) Number() float64 {
	if !f.IsNumber() {
		return math.NaN()
	}
	return f.Exact.Float64()
}

// IsNumber reports whether the cell holds a number.
func (f *Figure) IsNumber() bool { return f != nil && f.Err == nil }

// Label is what to call the row in a message, and what --exclude knows it by.
func (r *Row) Label() string { return cmp.Or(r.Name, fmt.Sprint("line ", r.Line)) }

// Amount is the cell with the money of a row of cash or of totals, or nil.
func (r *Row) Amount() *Figure {
	if r.Value == nil && r.Price != nil && r.Quantity.Number() == 1 {
		return r.Price
	}
	return cmp.Or(r.Value, r.Quantity, r.Stray)
}

// Worth is what the row adds to a total, or NaN if that is not known.
func (r *Row) Worth() float64 {
	switch {
	case r.Role == Total || r.Role == Notice || r.Role == Units || r.Role == Lot || r.Amount() == nil:
		return 0
	case r.Role == Cash || r.Role == Unexplained || r.Value.IsNumber():
		return r.Amount().Number()
	case r.Role == Contract && r.multiplier.IsNumber():
		return r.Quantity.Number() * r.Price.Number() * r.multiplier.Number()
	case r.Role == Contract:
		return r.Quantity.Number() * r.Price.Number() * agree.Hundred
	}
	return r.Quantity.Number() * r.Price.Number()
}

// Fits reports whether the value is the quantity times the price, times a factor.
func (r *Row) Fits(factor float64) bool { return r.Gives(r.Value, factor) }

// Gives is like Fits for any cell.
func (r *Row) Gives(value *Figure, factor float64) bool {
	return r.Quantity.IsNumber() && r.Price.IsNumber() && agree.Product(value.Number(), r.Quantity.Exact, r.Price.Exact, factor)
}

// Ratio is what the file makes of one unit of the price. It is NaN or infinite if a figure is missing or zero.
func (r *Row) Ratio() float64 { return r.Value.Number() / (r.Quantity.Number() * r.Price.Number()) }

// IsAtPar reports whether each unit is worth 1.
func (r *Row) IsAtPar() bool {
	return r.Price.Number() == 1 || agree.Amounts(r.Quantity.Number(), r.Value.Number()) && r.Value.Number() > 1
}

// HasSymbol reports whether the row is named as a security is.
func (r *Row) HasSymbol() bool {
	return !r.LacksSymbol && (cell.MayBeTicker(r.Name) || cell.IsSecurityNumber(r.Name))
}

func (r *Row) says(words cell.Vocabulary) bool { return slices.ContainsFunc(r.Texts, words.Within) }

// IsPending reports whether a row of cash is activity that has not settled.
func (r *Row) IsPending() bool { return r.says(pendingWords) }

// IsFund reports whether a row of cash is a money market fund, which must be sold before it can be spent.
func (r *Row) IsFund() bool {
	return r.Quantity != nil && r.HasSymbol() && !IsCashName(r.Name) && !cell.IsCurrency(r.Name)
}

// HasCoupon reports whether the row is described by a rate of interest and a date of maturity.
func (r *Row) HasCoupon() bool { return slices.ContainsFunc(r.Texts, coupon.MatchString) }

// IsBond reports whether the row is described as a bond, and has a price that could be per 100 of face value.
func (r *Row) IsBond() bool {
	if r.Price == nil || r.Price.IsPercent {
		return r.Price != nil
	}
	isFund := (r.says(pooledWords) || pooledWords.Within(r.kind)) && !agree.Hundredfold(r.Ratio(), 1)
	isDescribed := r.HasCoupon() && (!isFund || !cell.MayBeTicker(r.Name)) || !isFund && !cell.MayBeTicker(r.Name) && (r.says(bondWords) || bondWords.Within(r.kind) || cell.IsCUSIP(r.Name))
	return isDescribed && r.Currency != cell.Pence && IsNearPar(r.Price.Number())
}

// leastBondPrice is the least, per 100 of face value, that is taken for the price of a bond.
const leastBondPrice = 20

// IsNearPar reports whether a price could be that of a bond, per 100 of face value.
func IsNearPar(price float64) bool { return leastBondPrice < price && price < 2*agree.Hundred }
