package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
)

// The reasons for leaving out a row, beside its role.
const (
	byExclusion    = "by --exclude"
	inOtherAccount = "in another account"
	takenForTotal  = "taken for a total"
)

// setAside leaves out a row that is worth naming.
func (l *lister) setAside(r *rows.Row, reason string) {
	l.skipped.add(fmt.Sprintf("%.50q, %s", r.Label(), reason), r.Line)
	l.leaveOut(r, reason)
}

// leaveOut notes a row's value, if it has one, as not counted.
func (l *lister) leaveOut(r *rows.Row, reason string) {
	left := assets.LeftOut{Label: r.Label(), Reason: reason, Currency: currencyOfWorth(r), Worth: r.Worth()}
	left.MayBeOwned = reason == byExclusion && (r.MayRepeat || r.Role == rows.Unexplained || r.Role == rows.Cash && l.flags.Cash != nil)
	left.IsOwned = !left.MayBeOwned && (reason == byExclusion && isOwned(r) || r.Role == rows.Contract && reason != inOtherAccount)
	if reason == string(rows.Notice) || reason == takenForTotal {
		left.Worth = r.Amount().Number()
	}
	if left.Worth != 0 && l.ListsPositions {
		l.LeftOut = append(l.LeftOut, left)
	}
}

// takeUnexplained sets aside a sum that has no quantity or price, unless that could change the orders. It could if the sum
// may be cash that is needed, or if it may be a holding. It is neither if the cash that the user states includes it.
func (l *lister) takeUnexplained(r *rows.Row) {
	var cash, doubtful float64
	for _, other := range l.chosen {
		if other.Role == rows.Cash {
			cash += other.Worth()
		} else if other.Role == rows.Unexplained && !l.isExcluded(other) {
			doubtful += other.Worth()
		}
	}
	amount, advice := r.Amount(), "Give all the cash with --cash"
	if cash == 0 && doubtful == r.Worth() {
		advice = fmt.Sprintf("If it is all the cash, give --cash %.2f", doubtful)
	}
	isTheCash := l.flags.Cash != nil && slices.ContainsFunc([]float64{r.Worth(), r.Worth() + cash, doubtful + cash}, func(sum float64) bool {
		return agree.Amounts(sum, l.flags.Cash.Float64())
	})
	switch isNoHolding := r.LacksSymbol || r.Value == nil; {
	case isTheCash:
		l.skipped.add(fmt.Sprintf("%.50q, worth %s, which --cash includes", r.Label(), amount.Text), r.Line)
	case r.Worth() == 0 || amount.Err != nil && amount.Text != cell.Uncomputed && !r.HasSymbol() || isNoHolding && !l.flags.usesOwnCash():
		l.setAside(r, "a sum with no quantity")
	case amount.Err != nil:
		l.Doubt("%s: the value of %.50q: %w", l.at(r, amount), r.Label(), amount.Err)
	default:
		l.Doubt("%s: %.50q is worth %s but has no quantity, and may or may not be cash. %s; if it is a holding, fill in its quantity; "+
			"if it is neither, leave it out with %s", l.at(r, amount), r.Label(), amount.Text, advice, exclusion(r.Label()))
	}
}

// takeInferredTotal names a sum that only the arithmetic shows to be a total. It may instead be cash that happens to equal some holdings.
func (l *lister) takeInferredTotal(r *rows.Row) {
	l.setAside(r, takenForTotal)
	if l.flags.usesOwnCash() && l.flags.Deposit != nil && !slices.ContainsFunc(l.rows, func(r *rows.Row) bool { return r.Role == rows.Cash }) {
		l.Suspicions = append(l.Suspicions, fmt.Errorf("%s: %.50q is the sum of the rows next to it, but the file shows no cash, so it may be that; give the cash with --cash, or give --total",
			l.at(r, r.Value), r.Label()))
	}
}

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
