package reconcile

import (
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// chooseNames switches to another column of names if more of those are among the labels that the entries must match.
// It passes over one that does not tell them apart, such as that of a fund's own ticker. An entry with no name there keeps its own.
func chooseNames(entries []*assets.Entry, isLabel func(name string) bool) {
	const present = -1
	nameIn := func(e *assets.Entry, column int) string {
		if column == present || column >= len(e.Names) || cell.IsMissing(e.Names[column]) {
			return e.Name
		}
		return e.Names[column]
	}
	if len(entries) == 0 || len(entries[0].Names) < 2 {
		return
	}
	best, most := present, 0
	for column := present; column < len(entries[0].Names); column++ {
		seen, matches := map[string]bool{}, 0
		for _, e := range entries {
			name := nameIn(e, column)
			if !seen[name] && isLabel(name) {
				matches++
			}
			seen[name] = true
		}
		if matches > most && (column == present || 2*len(seen) > len(entries)) {
			best, most = column, matches
		}
	}
	for _, e := range entries {
		e.Name = nameIn(e, best)
	}
}

// checkNames lets the history or the covariance choose the names, and checks that every asset has one of its own.
func (r *reconciler) checkNames() {
	labels := agree.NewIndex(r.files.Labels)
	chooseNames(r.Entries, func(name string) bool { return labels.Has(name) || r.series.Has(name) })
	if len(r.Entries) > solver.AssetLimit {
		r.Doubts, r.Entries = append(r.Doubts, assets.TooMany(r.Entries[solver.AssetLimit].Place("name"))), nil
	}
	first := map[string]*assets.Entry{}
	for _, e := range r.Entries {
		if e.Name == "" {
			r.Doubts, e.IsFaulty = append(r.Doubts, e.Missing("name")), true
		} else if earlier := first[e.Name]; earlier != nil {
			r.Doubts, e.IsFaulty = append(r.Doubts, duplicate(e, earlier)), true
		}
		first[e.Name] = e
	}
}

func duplicate(e, earlier *assets.Entry) error {
	return fmt.Errorf("%s: the name %.50q is a duplicate of the one at %s; give each its own name, or leave both out with %s",
		e.Place("name"), e.Name, earlier.Place("name"), exclusion(e.Name))
}

// A finder finds the entry that a target is for.
type finder struct {
	entries []*assets.Entry
	// byOther goes by the entries' other names too, and squashed by their names without punctuation.
	byName, byOther, squashed agree.Aliases
}

func newFinder(entries []*assets.Entry) finder {
	names := assets.Names(entries)
	squashed := agree.NewAliases(names, func(i int) []string { return []string{agree.Squash(names[i])} })
	return finder{slices.Clone(entries), agree.NewAliases(names, nil), assets.Index(entries), squashed}
}

// find goes by the name, then by an entry's other names, then by an ISIN that they share, and then by
// a ticker that differs only in its punctuation, if the prices agree. It returns nil if there is none.
func (f finder) find(target *assets.Entry) *assets.Entry {
	if at, ok := f.byName.Find(target.Name); ok {
		return f.entries[at]
	}
	for _, name := range append([]string{target.Name}, only(target.Names, cell.IsSecurityNumber)...) {
		if at, ok := f.byOther.Find(name); ok {
			return f.entries[at]
		}
	}
	if at, ok := f.squashed.Find(agree.Squash(target.Name)); ok && target.Price != nil && agree.Prices(target.UnitWorth(), f.entries[at].UnitWorth()) == agree.Same {
		return f.entries[at]
	}
	return nil
}

// checkRoundTrips refuses to sell a holding that has no target in order to buy what may be the same asset under another name.
func (r *reconciler) checkRoundTrips() {
	if !r.flags.IsAllocation || r.files.History.tracksIndex() {
		return
	}
	wanted := only(r.Entries, func(e *assets.Entry) bool { return e.Held.Sign() == 0 && e.Weight() > 0 && e.Price != nil })
	for _, sold := range only(r.Entries, func(e *assets.Entry) bool { return e.Held.Sign() != 0 && !e.HasTarget() && !e.IsTargeted }) {
		for _, bought := range wanted {
			if agree.Prices(sold.UnitWorth(), bought.UnitWorth()) == agree.Same && agree.MayBeOneName(sold.Name, bought.Name) {
				r.Doubt("%s: %.50q, at %v, may be the %.50q at %v of %s, which has no target and would be sold to buy it. If they are one asset, spell them alike; "+
					"if they are two, give %[4]q a target of 0, or leave it out with %[7]s",
					bought.Place("name"), bought.Name, bought.Price, sold.Name, sold.Price, sold.Place("name"), exclusion(sold.Name))
				break
			}
		}
	}
}
