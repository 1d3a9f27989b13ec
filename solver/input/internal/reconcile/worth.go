package reconcile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

const (
	// leastHeldShare is the least part of a stated budget that some numbers must make up to pass for what is held.
	leastHeldShare = 0.2
	// fundFactor is how many times the budget the holdings may be worth before they are taken for someone else's.
	fundFactor = 10
)

// countShares turns a holding that was given as a sum of money into shares.
func (r *reconciler) countShares(e *assets.Entry) {
	if !e.HoldsMoney || e.Held.Sign() == 0 || e.UnitWorth() <= 0 {
		return
	}
	r.Derive("holdings that are given in money were turned into shares, to 10 digits")
	price, err := e.Convert(*e.Price)
	if err == nil {
		e.Held, err = cell.Quotient(e.Held, price, impliedDigits)
	}
	if r.flags.hasRate(e.Currency) {
		err = errors.New("it is a sum of money, which may be in either currency; add a column of quantities")
	}
	if err != nil {
		r.Doubt("%s: the holding of %.50q: %w", e.Place("held"), e.Name, err)
	}
}

// usedCash returns the amounts in the file that make up the account's cash.
func (r *reconciler) usedCash() []assets.Cash {
	return only(r.Cash, func(c assets.Cash) bool { return c.Amount.Sign() != 0 && r.flags.usesOwnCash() })
}

func (r *reconciler) listCash() string {
	var amounts []string
	for _, c := range r.Cash {
		amounts = append(amounts, fmt.Sprintf("%s (%.50q)", strings.TrimSpace(cell.Money(c.Amount.Float64())+" "+c.Currency), c.Label))
	}
	return strings.Join(amounts, ", ")
}

// settleCash finds the balance, from the cash that is stated or from that in the file, and adds any deposit.
func (r *reconciler) settleCash() {
	own := new(big.Rat)
	for i, c := range r.Cash {
		r.Cash[i].Worth, _, _ = cell.Product(c.Amount, r.rateOf(c.Currency)) // One that is out of range makes the sum so.
		own.Add(own, new(big.Rat).Mul(c.Amount.Rat(), r.rateOf(c.Currency).Rat()))
	}
	switch shown := r.listCash(); {
	case r.flags.Cash != nil:
		if amount, _ := own.Float64(); !agree.Amounts(amount, r.flags.Cash.Float64()) {
			for _, c := range only(r.Cash, func(c assets.Cash) bool { return c.Amount.Sign() != 0 }) {
				r.LeftOut = append(r.LeftOut, assets.LeftOut{Label: c.Label, Reason: "replaced by --cash", Currency: c.Currency, Worth: c.Amount.Float64()})
			}
		}
		own = r.flags.Cash.Rat()
		if shown != "" {
			r.Note("The cash is stated as %s in all, so the file's own is not added to it: %s.", cell.Money(r.flags.Cash.Float64()), shown)
		}
	case !r.flags.usesOwnCash():
		if shown != "" {
			r.Note("The file's cash is not an asset, and counts only as part of the budget: %s.", shown)
		}
		return
	case shown != "":
		amount, _ := own.Float64()
		r.BalancePlace = r.Cash[0].Place
		r.Note("The cash of %s is the file's own: %s.", cell.Money(amount), shown)
		if slices.ContainsFunc(r.Cash, func(c assets.Cash) bool { return c.Worth != c.Amount }) {
			r.Derive("cash in other currencies was converted")
		}
	case r.flags.Deposit != nil || r.HasMoneyFund:
		r.Note("The file shows no cash, so the account is taken to have none of its own.")
	default:
		if r.IsAnyHeld() && !slices.ContainsFunc(r.Doubts, func(doubt error) bool { return strings.Contains(doubt.Error(), "--cash") }) {
			r.Doubts = append(r.Doubts, &solver.ValueError{Key: "budget", Asset: -1, Column: -1,
				Message: "the account shows no cash: give --cash, which is 0 to trade only what is held, or --budget"})
		}
		return
	}
	if r.flags.Deposit != nil {
		own, r.BalancePlace = own.Add(own, r.flags.Deposit.Rat()), "--deposit"
	}
	balance, err := cell.Exactly(own)
	if err != nil {
		r.Doubt("%s: the sum of the cash: %w", cmp.Or(r.BalancePlace, "--cash"), err)
	}
	r.Balance = &balance
}

// checkUnread refuses to take an account for empty while it has numbers that might be its holdings. Beside a stated
// budget, which includes the holdings, they might be only if they come to a fair part of it. This doubt takes the
// place of those about the account's rows, which could not be told apart without their quantities.
func (r *reconciler) checkUnread() {
	var found []assets.Unread
	var headings []string
	for i, unread := range r.Unread {
		var asShares, asMoney float64
		for _, e := range r.Entries {
			if i < len(e.Unread) && !math.IsNaN(e.Unread[i]) {
				asMoney, asShares = asMoney+e.Unread[i], asShares+e.Unread[i]*e.UnitWorth()
			}
		}
		isPart := func(worth float64) bool {
			share := worth / r.flags.Budget.Float64()
			return leastHeldShare <= share && share <= 1+agree.Tolerance
		}
		if r.flags.Budget == nil || isPart(asShares) || isPart(asMoney) || unread.IsLikely {
			found, headings = append(found, unread), append(headings, unread.Heading)
		}
	}
	if found == nil {
		return
	} else if len(found) > 1 {
		found[0].Advice = "Name the shares with --column held=HEADING, or else what each holding is worth with --column value=HEADING"
	}
	r.Doubts = slices.Clone(cmp.Or(r.files.Targets, &assets.List{}).Doubts)
	for _, e := range r.Entries {
		e.IsFaulty = e.IsFaulty || e.Unread != nil && e.Unpriced == "" // Its value may give its price, once it has a quantity.
	}
	r.Doubt("%s: no column gives the shares held, but the numbers under %s may be holdings. %s; if nothing is held, give --column held=none",
		found[0].Place, cell.ListHeadings(headings), found[0].Advice)
}

func worthOf(entries []*assets.Entry) (worth float64) {
	for _, e := range entries {
		worth += e.Worth()
	}
	return worth
}

// checkSize warns of holdings that are worth more than a stated budget, and refuses those that dwarf it, as a fund's do.
func (r *reconciler) checkSize() {
	const rounding = 1e-9
	if r.flags.Budget == nil || !r.IsAnyHeld() {
		return
	}
	worth, budget := worthOf(r.Entries), r.flags.Budget.Float64()
	largest := slices.MaxFunc(r.Entries, func(a, b *assets.Entry) int { return cmp.Compare(a.Worth(), b.Worth()) })
	switch {
	case r.flags.IsAllocation && budget > 0 && worth > fundFactor*budget:
		r.Doubt("%s: the holdings are worth %s, far more than the budget of %s. If the table is a fund's list of its own holdings, give it with --targets; "+
			"to sell that much, give the sum to take out as a negative --deposit in place of --budget", largest.Place("held"), cell.Money(worth), cell.Money(budget))
	case worth > budget*(1+rounding):
		r.Warn("%s: the holdings are worth %s (%.50q alone %s), more than the budget of %s, so some must be sold; "+
			"the budget is all wealth, the holdings included, and held counts shares, not money.", largest.Place("held"),
			cell.Money(worth), largest.Name, cell.Money(largest.Worth()), cell.Money(budget))
	}
}

// confirm compares the account with the total that the user states. Unless that confirms it, each suspicion is a doubt.
func (r *reconciler) confirm() {
	for i, left := range r.LeftOut {
		r.LeftOut[i].Worth *= r.rateOf(left.Currency).Float64()
	}
	suspects := only(r.Entries, func(e *assets.Entry) bool { return e.Suspicion != nil })
	if r.flags.Total == nil {
		for _, e := range suspects {
			r.Doubts = append(r.Doubts, e.Suspicion)
		}
		r.Doubts = append(r.Doubts, r.Suspicions...)
		return
	} else if r.Doubts != nil {
		return // The worth is not known yet.
	}
	total, worth := r.flags.Total.Float64(), worthOf(r.Entries)
	if r.flags.Budget != nil {
		worth = r.flags.Budget.Float64()
	} else if r.Balance != nil {
		worth += r.Balance.Float64() - cmp.Or(r.flags.Deposit, &solver.Decimal{}).Float64()
	}
	var owned, mayBeOwned float64
	var uncounted []string
	for _, left := range r.LeftOut {
		switch value := left.Worth; {
		case left.IsOwned && !math.IsNaN(value):
			owned += value
		case left.MayBeOwned && !math.IsNaN(value):
			mayBeOwned += value
		case left.Reason != inOtherAccount:
			uncounted = append(uncounted, left.Label)
		}
	}
	agreesWithout := func(entries ...*assets.Entry) bool {
		rest := worth + owned - worthOf(entries)
		return agree.Within(rest, total, agree.WorthTolerance) || agree.Within(rest+mayBeOwned, total, agree.WorthTolerance)
	}
	if agreesWithout() {
		r.Confirmed = assets.ByFlag
		for _, e := range only(suspects, func(e *assets.Entry) bool { return agreesWithout(e) }) {
			r.Doubt("%s: %.50q is worth too little for --total to show whether it is a holding; if it is, give it a target, which may be 0, or else leave it out with %s",
				e.Place("name"), e.Name, exclusion(e.Name))
		}
		return
	}
	advice := "Correct the total or the file, or give the right cash with --cash"
	if at := slices.IndexFunc(suspects, func(e *assets.Entry) bool { return agreesWithout(e) }); at >= 0 || agreesWithout(suspects...) {
		if at >= 0 {
			suspects = suspects[at : at+1]
		}
		advice = "They agree without the rows that seem to repeat others; leave those out with"
		for _, e := range suspects {
			advice += " " + exclusion(e.Name)
		}
	} else if r.isOffTotal = true; uncounted != nil {
		advice = "That does not count " + cell.List(uncounted) + ". " + advice
	}
	r.Doubt("the holdings and the cash come to %s%s, but --total is %s. %s",
		cell.Money(worth+owned), assets.When(owned != 0, " with what is left out of the budget"), cell.Money(total), advice)
	r.Doubts = append(r.Doubts, r.Suspicions...)
}
