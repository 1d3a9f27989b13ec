package reconcile

import (
	"fmt"
	"slices"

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
