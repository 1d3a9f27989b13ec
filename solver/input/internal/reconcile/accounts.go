package reconcile

import (
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
)

func accountOf(r *rows.Row) string { return strings.Join(r.Accounts, " ") }

func isOwned(r *rows.Row) bool { return r.Role == rows.Asset || r.Role == rows.Cash }

// chooseAccounts returns the rows of the accounts that are wanted, and notes which those are.
func (l *lister) chooseAccounts() []*rows.Row {
	var all tally[string] // It has the names and the number of each.
	for _, r := range only(l.rows, isOwned) {
		for _, text := range r.Accounts {
			all.add(accountOf(r), text)
		}
	}
	l.Accounts = all.keys
	if l.flags.Accounts == nil || !l.ListsPositions {
		if len(all.keys) > 1 {
			l.Warn("%s are pooled: %s. The orders treat them as one, but a sale in one cannot pay for a purchase in another; to take one alone, give %s.",
				cell.Count(len(all.keys), "account"), cell.List(all.keys), cell.Flag("account", all.keys[0]))
		}
		return l.rows
	}
	var wanted []string
	for _, name := range l.flags.Accounts {
		wanted = append(wanted, l.findAccount(all, name)...)
	}
	l.Accounts = only(all.keys, func(account string) bool { return slices.Contains(wanted, account) })
	return only(l.rows, func(r *rows.Row) bool {
		if r.Accounts != nil && !slices.Contains(wanted, accountOf(r)) {
			l.skipped.add("another account", r.Line)
			l.leaveOut(r, inOtherAccount)
			return false
		}
		if r.Accounts == nil && all.keys != nil && isOwned(r) && !l.isExcluded(r) {
			l.Doubt("%s: %.50q is in no account, so --account cannot tell whether it counts; fill in its account, or leave it out with %s",
				l.sheet.Table.At(r.Line, -1), r.Label(), exclusion(r.Label()))
		}
		return true
	})
}

// findAccount returns the accounts with a name or number. Failing that, some words of the name or
// the last digits of the number will do, if only one account has them.
func (l *lister) findAccount(all tally[string], name string) []string {
	origin, wanted := l.sheet.Table.Origin, strings.Join(cell.Words(name), " ")
	having := func(test func(text string) bool) []string {
		return only(all.keys, func(account string) bool {
			return slices.ContainsFunc(append([]string{account}, all.items[account]...), func(text string) bool { return test(strings.Join(cell.Words(text), " ")) })
		})
	}
	if exact := having(func(text string) bool { return text == wanted }); exact != nil {
		return exact
	}
	partial := having(func(text string) bool {
		return strings.Contains(" "+text+" ", " "+wanted+" ") || cell.IsNumber(wanted) && strings.Contains(text+" ", wanted+" ")
	})
	switch {
	case len(partial) > 1:
		l.Doubt("%v: --account %.50q could be any of %s; give one in full", origin, name, cell.List(partial))
	case all.keys == nil:
		l.Doubt("%v: --account is %.50q, but the table names no accounts; name their column with --column account=HEADING", origin, name)
	case partial == nil:
		l.Doubt("%v has no account %.50q; it has %s", origin, name, cell.List(all.keys))
	}
	return partial
}
