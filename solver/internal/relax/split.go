package relax

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/model"
)

const (
	// wholeLots is the distance from a whole number that is taken for none. A wrong guess
	// costs time and never truth: the exact check has the last word.
	wholeLots = 1e-6
	// slightWeight is the shortfall in a sector or a fee that is taken for none.
	slightWeight = 1e-11
)

// A Split divides a box in two: Variable ≤ At, and Variable ≥ At+1. Both parts are
// smaller than the whole, and together they hold all its portfolios.
type Split struct {
	Variable int
	At       int64
	// Up says that the upper part is the more promising.
	Up bool
	// Choice says that the split decides an either-or rule, and not just a fraction.
	Choice bool
}

// Part returns the bounds of the upper or the lower part, for Narrow.
func (s Split) Part(up bool) (variable int, lower, upper int64) {
	if up {
		return s.Variable, s.At + 1, unbounded
	}
	return s.Variable, -unbounded, s.At
}

// Split returns a split that cuts off the last solution, or false if that solution seems
// to be a portfolio. Either-or rules come first, since they move the bound most.
func (r *Relaxation) Split() (Split, bool) {
	if r.model.Choices {
		if split, ok := r.splitSpread(); ok {
			return split, true
		}
		if split, ok := r.splitPosition(); ok {
			return split, true
		}
	}
	return r.splitBy(r.splitAt)
}

// splitBy returns the first split that a rule offers: on the assets that no direction
// covers, then on the directions, and then on the other assets.
func (r *Relaxation) splitBy(rule func(v int) (Split, bool)) (Split, bool) {
	if split, ok := r.splitAsset(rule, false); ok {
		return split, true
	}
	for d := range r.directions {
		if split, ok := rule(r.firstDirection + d); ok {
			return split, true
		}
	}
	return r.splitAsset(rule, true)
}

// Isolate returns a split that closes in on the last solution, for when that is whole but no
// improvement. It returns false if the box is a single portfolio.
func (r *Relaxation) Isolate() (Split, bool) {
	return r.splitBy(func(v int) (Split, bool) {
		value := r.Value(v)
		nearest := int64(math.Round(value))
		if nearest == r.upper[v] || nearest > r.lower[v] && value < float64(nearest) {
			return Split{Variable: v, At: nearest - 1, Up: true}, r.lower[v] < r.upper[v]
		}
		return Split{Variable: v, At: nearest}, true
	})
}

// splitAt splits a variable at its value, if that is a fraction.
func (r *Relaxation) splitAt(v int) (Split, bool) {
	if r.lower[v] == r.upper[v] {
		return Split{}, false
	}
	value := r.Value(v)
	below := math.Floor(value)
	fraction := value - below
	return Split{Variable: v, At: int64(below), Up: fraction > 0.5}, min(fraction, 1-fraction) > wholeLots
}

// splitAsset applies a rule to the asset whose lot carries the most risk, among those that
// it splits and that the directions cover, or do not.
func (r *Relaxation) splitAsset(rule func(v int) (Split, bool), covered bool) (best Split, found bool) {
	var most float64
	for v := range r.assets {
		if r.covered[v] != covered || r.lotRisk[v] <= most {
			continue
		}
		if split, ok := rule(v); ok {
			best, found, most = split, true, r.lotRisk[v]
		}
	}
	return best, found
}

// splitSpread splits on the largest sector that falls short, if too few sectors count.
func (r *Relaxation) splitSpread() (best Split, found bool) {
	counted, most := 0, math.Inf(-1)
	for v := len(r.assets); v < r.firstDirection; v++ {
		sector := v - len(r.assets)
		weight := r.sectorWeight[sector] + r.activity(r.sectorRow[sector])
		switch {
		case r.lower[v] == 1 || r.upper[v] == 1 && weight >= r.model.Counted-slightWeight && weight > 0:
			counted++
		case r.upper[v] == 1 && weight > most:
			best, found, most = Split{Variable: v, Up: true, Choice: true}, true, weight
		}
	}
	return best, found && counted < r.model.SpreadCount
}

// splitPosition splits on whether to hold or to trade an asset, where the solution has too
// many assets, a position below the least, or a fee that it pays only in part. Of those it
// takes the one that would move the most risk.
func (r *Relaxation) splitPosition() (best Split, found bool) {
	held := r.held
	for v := range r.assets {
		if r.lower[v] == 0 && r.Value(v) > wholeLots {
			held++
		}
	}
	var most float64
	consider := func(v int, at int64, up bool, lots float64) {
		if risk := lots * r.lotRisk[v]; lots > wholeLots && risk > most {
			best, found, most = Split{Variable: v, At: at, Up: up, Choice: true}, true, risk
		}
	}
	for v := range r.assets {
		if r.lower[v] == r.upper[v] {
			continue
		}
		lot, value := r.lot(v), r.Value(v)
		if least := float64(lot.Least); r.lower[v] == 0 && held > r.model.MaxAssets {
			consider(v, 0, true, value)
		} else if r.lower[v] == 0 && lot.Least > 1 {
			consider(v, 0, 2*value > least, min(value, least-value))
		}
		if r.dodgesFee(v, lot, value) {
			if value > lot.Held {
				consider(v, lot.Kept, true, value-lot.Held)
			} else {
				consider(v, lot.Kept-1, false, lot.Held-value)
			}
		}
	}
	return best, found
}

// dodgesFee reports whether an asset that may still be left alone is charged less than its fee.
func (r *Relaxation) dodgesFee(v int, lot *model.Lot, value float64) bool {
	return lot.Fee > 0 && r.lower[v] <= lot.Kept && lot.Kept <= r.upper[v] &&
		cost(lot, value)-envelopeOf(lot, r.spanLower[v], r.spanUpper[v]).at(lot, value) > slightWeight*lot.Fee
}

// Halve returns a split for when there is no solution to go by: it halves the asset whose range
// carries the most risk. It returns false if the box is a single portfolio.
func (r *Relaxation) Halve() (best Split, found bool) {
	var most float64
	for v := range r.assets {
		if risk := float64(r.upper[v]-r.lower[v]) * r.lotRisk[v]; risk > most {
			middle := r.lower[v] + (r.upper[v]-r.lower[v])/2
			best, found, most = Split{Variable: v, At: middle, Up: r.Value(v) > float64(middle)}, true, risk
		}
	}
	return best, found
}
