// Package reconcile makes one statement of an account, its targets, a history and the flags, or else lists its
// doubts. It checks each figure against everything else that the files say: quantity times price is the value,
// the rows add up to each total, and one asset has one price in one currency.
//
// A doubt is anything that could change the orders. Each names its cell, and how to settle it. These rules hold whatever the layout:
//
//  1. Words and flags decide what a row is. Arithmetic confirms that, or refuses.
//  2. A row that the targets name is an asset. A holding that they do not name is sold only with a warning.
//  3. The worth is confirmed by a total that played no part in the reading, or is said not to be.
//  4. Each row with a value that is left out is named, unless it is a total.
//  5. One refusal lists every doubt.
package reconcile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// Flags are what the user has said.
type Flags struct {
	// IsAllocation is set if orders will come of the statement, and NeedsTargets if its targets will be used.
	IsAllocation, NeedsTargets bool
	// Exclude has the names to leave out, and Accounts those to keep, or none for all.
	Exclude  assets.Exclusions
	Accounts []string
	// Rates has the worth of one unit of each foreign currency, by its code.
	Rates map[string]solver.Decimal
	// Each of these is nil unless it is stated.
	Cash, Budget, Deposit, Total *solver.Decimal
	// NoPrice and NoCurrency are set if no column of the account is to give those.
	NoPrice, NoCurrency bool
	// Terms are the defaults of every asset.
	Terms solver.Terms
}

// usesOwnCash reports whether the budget is to come from the cash that the account shows.
func (f Flags) usesOwnCash() bool {
	return f.Cash == nil && f.Budget == nil && (f.IsAllocation || f.Deposit != nil)
}

// Files are what the files say. Any may be missing.
type Files struct {
	Account, Targets *assets.List
	// TargetsPath names the file of targets.
	TargetsPath string
	History     *History
	// Labels are those of a covariance table, which decide among an account's columns of names.
	Labels []string
}

// A Statement is what the account was taken to be. Each of its entries has a price, and is to be an asset of the problem.
type Statement struct {
	assets.List
	// Currency is the account's own, or is empty if nothing names it.
	Currency string
	// Balance is the cash after any deposit, or nil if the budget is not to come from that. BalancePlace names
	// where it is from, or is empty if the user stated it.
	Balance      *solver.Decimal
	BalancePlace string
}

// A reconciler makes a statement.
type reconciler struct {
	Statement
	flags Flags
	files Files
	// series finds those of the history, and excluded has the entries that --exclude took out.
	series   agree.Aliases
	excluded []*assets.Entry
	// unmatched is advice for targets of which none is in the account, and is otherwise empty.
	unmatched string
	// isOffTotal is set if the account is not worth the total that is stated.
	isOffTotal bool
}

// Reconcile returns the statement that the files and the flags make, or an error that lists every doubt.
// It changes the entries of the lists.
func Reconcile(files Files, flags Flags) (*Statement, error) {
	r := &reconciler{flags: flags, files: files, series: files.History.Index()}
	r.List = *cmp.Or(files.Account, &assets.List{})
	if flags.Accounts != nil && r.Accounts == nil && r.Doubts == nil {
		r.Doubt("--account is %.50q, but there is no table of holdings that names accounts", flags.Accounts[0])
	}
	for _, step := range []func(){
		r.join, r.checkTargets, r.dropSlight, r.exclude, r.checkNames, r.takeCloses, r.checkExclusions,
		r.convert, r.checkUnread, r.checkPriced, r.settleCash, r.checkSize, r.checkRoundTrips, r.checkSales, r.confirm,
	} {
		step()
	}
	if r.Doubts != nil {
		isBeyondFlags := r.isOffTotal || files.Account != nil && slices.ContainsFunc(files.Account.Doubts, hasNoFlag)
		return nil, &refusal{doubts: r.Doubts, asksTotal: r.hasPositions() && flags.Total == nil, showsTable: r.hasPositions() && isBeyondFlags}
	}
	return &r.Statement, nil
}

// remove takes out the entries that pass a test, and returns them.
func (r *reconciler) remove(test func(*assets.Entry) bool) []*assets.Entry {
	removed := only(r.Entries, test)
	r.Entries = slices.DeleteFunc(r.Entries, test)
	return removed
}

// only returns the items that pass a test.
func only[T any](items []T, test func(T) bool) (kept []T) {
	for _, item := range items {
		if test(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func exclusion(name string) string { return cell.Flag("exclude", name) }

// hasPositions reports whether the statement is of someone's account.
func (r *reconciler) hasPositions() bool {
	return r.IsBrokers || r.flags.IsAllocation && (r.ListsPositions || r.Unread != nil)
}

// A refusal is every doubt about the files.
type refusal struct {
	doubts []error
	// asksTotal is set if a total would guard against advice that hides a misreading, and showsTable if no flag may do.
	asksTotal, showsTable bool
}

const plainTable = `If no flag settles it, write the account as this plain table, which always works, and give the cash with --cash:
    name,held,price
    ANVIL,31,178.12`

// Refuse returns the error for an account whose columns cannot be read.
func Refuse(err error, hasTotal bool) error {
	return &refusal{doubts: []error{err}, asksTotal: !hasTotal, showsTable: hasNoFlag(err)}
}

// hasNoFlag reports whether a doubt names no flag that would have the file read in another way.
func hasNoFlag(doubt error) bool {
	return !strings.Contains(strings.NewReplacer("--exclude", "", "--total", "").Replace(doubt.Error()), " --")
}

func (r *refusal) Unwrap() []error { return r.doubts }

func (r *refusal) Error() string {
	const most = 50
	text := r.doubts[0].Error()
	if len(r.doubts) > 1 {
		text = fmt.Sprintf("there are %d doubts to settle:", len(r.doubts))
		for _, doubt := range r.doubts[:min(len(r.doubts), most)] {
			text += "\n  - " + doubt.Error()
		}
	}
	if len(r.doubts) > most {
		text += fmt.Sprintf("\n  and %d more", len(r.doubts)-most)
	}
	if r.asksTotal && !strings.Contains(text, "--total") && (strings.Contains(text, "--exclude") || strings.Contains(text, "--column")) {
		text += "\nGive --total too, with what your broker shows as the account's worth. It catches a misreading that this advice could hide."
	}
	if r.showsTable {
		text += "\n" + plainTable
	}
	return text
}
