package domain

import "github.com/intfolio/intfolio/solver/internal/model"

// A cardinality constraint limits a count: the number of assets that are away from their rest.

// MayRest reports whether the box lets an asset add nothing to a count.
func (d *Domain) MayRest(v int, count model.Feature) bool {
	rest := d.Lots[v].Rest[count]
	return d.Lower[v] <= rest && rest <= d.Upper[v]
}

// Undecided reports whether the box leaves it open whether an asset adds to a count.
func (d *Domain) Undecided(v int, count model.Feature) bool {
	return !d.Fixed(v) && d.MayRest(v, count)
}

// Spare returns how many of the undecided assets may yet add to a count.
func (d *Domain) Spare(count model.Feature) int { return d.Model.Caps[count] - d.counted[count] }

// MayExceed reports whether the box has holdings that break the cardinality constraint on a count.
func (d *Domain) MayExceed(count model.Feature) bool {
	undecided := 0
	for v := range d.Assets {
		if d.Undecided(v, count) {
			undecided++
		}
	}
	return undecided > d.Spare(count)
}

func (d *Domain) narrowAsset(v int, lower, upper int64) {
	before := d.counted
	for count, rest := range d.Lots[v].Rest {
		if d.MayRest(v, model.Feature(count)) && (rest < lower || upper < rest) {
			d.counted[count]++
		}
	}
	d.Lower[v], d.Upper[v] = lower, upper
	if lower == upper {
		d.open--
	}
	for count, now := range d.counted {
		if now != before[count] {
			d.propagateCardinality(model.Feature(count))
		}
	}
}

// propagateCardinality keeps the other assets at rest once a count is full.
func (d *Domain) propagateCardinality(count model.Feature) {
	d.empty = d.empty || d.Spare(count) < 0
	for v := 0; d.Spare(count) == 0 && v < len(d.Assets); v++ {
		if rest := d.Lots[v].Rest[count]; d.MayRest(v, count) {
			d.Narrow(Change{v, rest, rest})
		}
	}
}
