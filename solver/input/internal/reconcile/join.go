package reconcile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
)

// join gives the entries the targets of the file of those in place of any of their own, and whatever
// else only that file states. Its other assets are added, but for cash and those that it does not want.
func (r *reconciler) join() {
	targets := r.files.Targets
	if targets == nil {
		return
	}
	r.Add(targets.Journal)
	r.Currencies = append(r.Currencies, targets.Currencies...)
	if slices.ContainsFunc(r.Entries, (*assets.Entry).HasTarget) {
		r.Warn("--targets replaces the target weights in the list of assets.")
	}
	chooseNames(r.Entries, agree.NewAliases(assets.Names(targets.Entries), nil).Has)
	own := newFinder(r.Entries)
	chooseNames(targets.Entries, func(name string) bool { return own.byName.Has(name) || r.series.Has(name) })
	if targets.IsFund {
		targets.Entries = tellApart(addUpListings(targets.Entries))
	}
	for _, e := range r.Entries {
		e.Target = nil
	}
	r.CashTargets = nil
	named, sources := agree.NewIndex(assets.Names(targets.Entries)), map[*assets.Entry]*assets.Entry{}
	var repriced, reruled []string
	for _, target := range targets.Entries {
		target.IsExcluded = target.IsExcluded || r.flags.Exclude.Has(target.Name)
		switch e := own.find(target); {
		case e == nil, !isSpelledAlike(e, target) && named.Has(e.Name) && mayBeTwo(e, target): // The targets name both, so they are two assets.
			r.add(target)
		case sources[e] != nil:
			r.Doubts = append(r.Doubts, duplicate(target, sources[e]))
		default:
			sources[e] = target
			if !r.mergePrice(e, target) {
				repriced = append(repriced, e.Name)
			}
			if !e.Adopt(target) {
				reruled = append(reruled, e.Name)
			}
		}
	}
	if len(sources) == 0 && len(own.entries) > 0 {
		r.unmatched = "none of the targets' names is in the table of assets; if another column there has them, name it with --column name=HEADING; or "
	}
	r.NoteOf(repriced, "The targets have another price for %s; that of the list of assets is used.")
	if reruled != nil {
		r.Warn("The targets and the list of assets state different rules for %s; those of the list are used.", cell.List(reruled))
	}
}

// addUpListings makes one target of the rows that a fund has for one company at one price, as on two markets.
func addUpListings(targets []*assets.Entry) []*assets.Entry {
	first := map[[2]string]*assets.Entry{}
	return only(targets, func(e *assets.Entry) bool {
		key := [2]string{e.Name, e.Description}
		if earlier := first[key]; earlier != nil && earlier.HasTarget() && e.HasTarget() && gap(earlier, e) < agree.Far {
			if sum, err := cell.Sum(*earlier.Target, *e.Target); err == nil {
				earlier.Target = &sum
				return false
			}
		}
		first[key] = e
		return true
	})
}

// tellApart adds their descriptions to the companies that share a ticker in a fund's list, as those of two markets may.
func tellApart(targets []*assets.Entry) []*assets.Entry {
	var descriptions tally[string]
	for _, e := range targets {
		descriptions.add(e.Name, e.Description)
	}
	for _, e := range targets {
		if len(descriptions.items[e.Name]) > 1 && !e.MayBeCash {
			e.Name = fmt.Sprintf("%s (%s)", e.Name, e.Description)
		}
	}
	return targets
}

// add takes a target that the account has no entry for.
func (r *reconciler) add(target *assets.Entry) {
	isCash := target.MayBeCash || rows.IsCashName(target.Name) && len(target.Names) <= 1 && *cmp.Or(target.Price, &cell.One) == cell.One ||
		slices.ContainsFunc(r.Cash, func(c assets.Cash) bool { return strings.EqualFold(c.Label, target.Name) })
	switch {
	case isCash && target.HasTarget():
		r.CashTargets = append(r.CashTargets, target)
	case !isCash && (target.Price != nil || target.Weight() != 0):
		target.Names, r.Entries = nil, append(r.Entries, target)
	}
}

// mergePrice gives an entry the price of its target if that is better than its own. It returns false if that is another, and is not used.
func (r *reconciler) mergePrice(e, target *assets.Entry) bool {
	e.IsExcluded, e.IsFaulty = e.IsExcluded || target.IsExcluded, e.IsFaulty || target.IsFaulty
	switch isChecked := !e.IsExcluded && !e.IsFaulty; {
	case isChecked && !isSpelledAlike(e, target) && mayBeTwo(e, target):
		r.Doubt("%s: %.50q, at %v, seems not to be the %.50q at %v of %s. If they are two assets, give %[4]q a target of its own, which may be 0; "+
			"if they are one, spell them alike and correct the price, or leave it out with %s",
			target.Place("price"), target.Name, target.Pricing, e.Name, e.Pricing, e.Place("price"), exclusion(e.Name))
	case isChecked && gap(e, target) == agree.Far && !e.IsChosen && !r.flags.NoPrice:
		r.Doubt("%s: %.50q is at %v, but at %v in %s, so one price may be old, in another unit, or of another asset; "+
			"correct it, or give %s to use the second", target.Place("price"), target.Name, target.Pricing, e.Pricing, e.Place("price"), e.Flag)
	case e.Price == nil && target.Price == nil:
		e.Currency, e.Unpriced = cmp.Or(e.Currency, target.Currency), cmp.Or(e.Unpriced, target.Unpriced)
	case target.Price == nil:
	case e.Price == nil || e.IsImplied && !target.IsImplied && !e.IsChosen && agree.Currencies(e.Currency, target.Currency):
		target.Currency, target.Lot = cmp.Or(target.Currency, e.Currency), cmp.Or(e.Lot, target.Lot)
		e.Pricing = target.Pricing
	default:
		if e.Quote == 0 && gap(e, target) < agree.Far {
			e.Currency = cmp.Or(e.Currency, target.Currency)
		}
		return *e.Price == *target.Price
	}
	return true
}

// gap returns that between the prices of two entries, however the first is quoted. Prices that cannot be compared have none.
func gap(a, b *assets.Entry) agree.Gap {
	if a.UnitWorth() <= 0 || b.UnitWorth() <= 0 || !agree.Currencies(a.Currency, b.Currency) {
		return agree.Same
	}
	return min(agree.Prices(a.UnitWorth(), b.UnitWorth()), agree.Prices(a.Quote, b.UnitWorth()))
}

// mayBeTwo reports whether the prices of two entries show two assets. Less does so where only one name has
// a market, since each market has its own tickers.
func mayBeTwo(a, b *assets.Entry) bool {
	hasMarket := func(e *assets.Entry) bool { return cell.BareTicker(e.Name) != e.Name }
	return gap(a, b) == agree.Far || gap(a, b) == agree.Moved && hasMarket(a) != hasMarket(b)
}

func isSpelledAlike(a, b *assets.Entry) bool { return cell.Fold(a.Name) == cell.Fold(b.Name) }
