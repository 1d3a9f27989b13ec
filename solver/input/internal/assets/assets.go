// Package assets is the plain data that the readers hand on: what a file says of each asset, and the keys
// under which it may say so. It also reads the lists that are not tables.
package assets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/history"
)

// Pricing is what one unit of an asset is worth, and how that is known.
type Pricing struct {
	// Price is nil if it is not known, and Currency is empty if it is not stated.
	Price    *solver.Decimal
	Currency string
	// IsImplied is set if the price is only a value over a quantity.
	IsImplied bool
	// IsConfirmed is set if the quantity times the price is the value that the file shows.
	IsConfirmed bool
	// IsQuotedAbroad is set if the asset's market may quote it in another currency.
	IsQuotedAbroad bool
	// Quote is the price as the market quotes it, if that is in another unit, and is zero otherwise.
	Quote float64
	// Lot is the face value in which a bond trades, and is zero for shares.
	Lot int64
	// Unpriced says how to settle it if the price is missing because no column of its table is known to give one.
	Unpriced string
	// Flag is the one that names the column of the price, and IsChosen is set if the user gave it.
	Flag     string
	IsChosen bool
}

func (p Pricing) String() string { return strings.TrimSpace(fmt.Sprint(p.Price, " ", p.Currency)) }

// An Entry is what the files say about one asset.
type Entry struct {
	Name string
	// Names has the cell of each column that could name it, and Description the one that tells a reader most.
	Names       []string
	Description string
	// Place names where the value of a key is, or would be.
	Place func(key string) string

	Pricing
	// Exchange is what one unit of the price's currency is worth in the account's own, or is nil if they are the same.
	Exchange *solver.Decimal
	// Past is its series in the history, or nil. HasClose is set if the price is the last of that.
	Past     *history.Series
	HasClose bool

	// Return and Rate are nil if they are not stated. At most one of them is.
	Return, Rate *solver.Decimal
	// Estimate is the return that a history gives, or zero.
	Estimate solver.Decimal
	Sector   string
	Held     solver.Decimal
	Terms    solver.Terms
	// Volatility, Specific and Target are nil if they are not stated.
	Volatility, Specific, Target *solver.Decimal
	// Percentages has the keys whose values were written with a percent sign.
	Percentages []string
	// Groups has the asset's coefficient in each group that it belongs to.
	Groups map[string]solver.Decimal

	// IsExcluded is set if the user has left it out, and IsFaulty if its row has been refused.
	IsExcluded, IsFaulty bool
	// MayRepeat is set if its row may be only a total of others, or a second line of one.
	MayRepeat bool
	// Suspicion is the doubt that this raises, unless a total shows that the entry counts.
	Suspicion error
	// MayBeCash is set for a target that is cash unless it is held.
	MayBeCash bool
	// HoldsMoney is set if Held is not a number of shares, but what they are worth.
	HoldsMoney bool
	// IsTargeted is set if a file of targets names it, with a weight or without.
	IsTargeted bool
	// IsUnlisted is set if only the history has it.
	IsUnlisted bool
	// Unread has its number in each of the list's Unread columns, or NaN.
	Unread []float64
}

// A List is the assets of one file.
type List struct {
	Entries []*Entry
	Journal
	// IsBrokers is set for a file of positions with their values or costs.
	IsBrokers bool
	// ListsPositions is also set for a plain table of holdings.
	ListsPositions bool
	// Accounts names those that it pools, if it names any.
	Accounts []string
	// IsFund is set for targets that come with the quantities or the values that their owner holds.
	IsFund bool
	// Currencies are all that its rows name, those that were left out included.
	Currencies []string
	// Cash is the money that it shows, and CashTargets are the rows that give the cash a target weight.
	Cash        []Cash
	CashTargets []*Entry
	// HasMoneyFund is set if it shows money in a fund that is an asset, so that it need show no other.
	HasMoneyFund bool
	Unread       []Unread
	// LeftOut has the rows with a value that are neither assets nor cash.
	LeftOut []LeftOut
	// Confirmed says how much of the account the file's own totals bear out.
	Confirmed Confirmation
	// Suspicions are the other doubts that the account's true worth would settle.
	Suspicions []error
}

// A Confirmation says what bears out the worth of an account. Its values are those of input.Confirmation.
type Confirmation string

// The confirmations.
const (
	ByFlag           Confirmation = "stated_total"
	ByFile           Confirmation = "file_total"
	ByFileExceptCash Confirmation = "file_total_of_holdings"
)

// A LeftOut is a row with a value that is not counted in the budget.
type LeftOut struct {
	Label, Reason, Currency string
	// Worth is NaN if it is not known.
	Worth float64
	// IsOwned is set if it is sure to be part of the broker's total, and MayBeOwned if it may be that or a sum of other rows.
	IsOwned, MayBeOwned bool
}

// Cash is an amount of money in an account.
type Cash struct {
	// Worth is the amount in the account's own currency.
	Amount, Worth          solver.Decimal
	Currency, Label, Place string
	Pending                bool
	// IsFund is set for a money market fund, which must be sold before it can be spent.
	IsFund bool
}

// An Unread is a column of numbers that nothing uses, in a table that gives no holdings.
type Unread struct {
	// Place is its heading's cell, and Advice says how to have it read.
	Place, Heading, Advice string
	Column                 int
	// IsLikely is set if it speaks of holdings whatever its numbers come to.
	IsLikely bool
}

// IsAnyHeld reports whether some entry has shares.
func (l *List) IsAnyHeld() bool {
	return slices.ContainsFunc(l.Entries, func(e *Entry) bool { return e.Held.Sign() != 0 })
}

// Names returns those of some entries.
func Names(entries []*Entry) (names []string) {
	for _, e := range entries {
		names = append(names, e.Name)
	}
	return names
}

// Index finds some entries by any of their names.
func Index(entries []*Entry) agree.Aliases {
	return agree.NewAliases(Names(entries), func(i int) []string { return entries[i].Names })
}

// HasReturn reports whether the entry states a return, in either way.
func (e *Entry) HasReturn() bool { return e.Return != nil || e.Rate != nil }

// HasTarget reports whether the entry states a target, which may be 0.
func (e *Entry) HasTarget() bool { return e.Target != nil }

// Weight is the target, or 0 if there is none.
func (e *Entry) Weight() float64 { return cmp.Or(e.Target, &solver.Decimal{}).Float64() }

// UnitWorth is the price in the account's own currency, or 0 if it is not known.
func (e *Entry) UnitWorth() float64 {
	return cmp.Or(e.Price, &solver.Decimal{}).Float64() * cmp.Or(e.Exchange, &cell.One).Float64()
}

// Worth is that of the shares held, in the account's own currency.
func (e *Entry) Worth() float64 { return e.Held.Float64() * e.UnitWorth() }

// Convert returns an amount in the currency of the price as one in the account's own.
func (e *Entry) Convert(amount solver.Decimal) (solver.Decimal, error) {
	amount, _, err := cell.Product(amount, *cmp.Or(e.Exchange, &cell.One))
	return amount, err
}

// MayShort reports whether the asset may be sold short, given the default of max_short.
func (e *Entry) MayShort(usual *solver.Decimal) bool {
	return cmp.Or(e.Terms.MaxShort, usual, &solver.Decimal{}).Sign() > 0
}

// Describe returns a phrase for one of the entry's values.
func (e *Entry) Describe(key string) string {
	if e.Name == "" {
		return "the " + key + " of an asset"
	}
	return fmt.Sprintf("the %s of %.50q", key, e.Name)
}

// Missing returns the error for a value that is needed and not stated.
func (e *Entry) Missing(key string) error {
	return fmt.Errorf("%s: %s is empty or missing", e.Place(key), e.Describe(key))
}

// TooMany returns the error for a list that passes the solver's limit at a place.
func TooMany(place string) error {
	return fmt.Errorf("%s: there are more assets than the limit of %d", place, solver.AssetLimit)
}

// RowLimit leaves room above the solver's limit for lots, totals and accounts, and for targets that are not wanted.
const RowLimit = 4 * solver.AssetLimit

// Exclusions are the names of --exclude, each with whether it has been found. Nil has none.
type Exclusions map[string]bool

// Has reports whether any of the names of a row is excluded.
func (x Exclusions) Has(names ...string) (has bool) {
	for excluded := range x {
		if slices.ContainsFunc(names, func(name string) bool { return name != "" && cell.Fold(name) == cell.Fold(excluded) }) {
			x[excluded], has = true, true
		}
	}
	return has
}
