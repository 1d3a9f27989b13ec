package relax

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
)

// WholeLots is the distance from a whole number that is taken for none. A wrong guess costs time and
// never truth: the exact check has the last word.
const WholeLots = 1e-6

// A Solution is a view of a relaxation's last solution, and changes with it.
type Solution struct{ r *Relaxation }

// Solution returns that view.
func (r *Relaxation) Solution() Solution { return Solution{r} }

// Value returns an asset's lots, or a general disjunction, within its bounds.
func (s Solution) Value(v int) float64 {
	r, d := s.r, s.r.Domain
	var value float64
	if v < len(r.Columns) {
		value = float64(r.Columns[v].Origin) + r.solver.X()[v]/r.Columns[v].Weight
	} else {
		row := r.GeneralRow(d, v)
		value = r.solver.RowValue(row) * r.Rows[row].Scale
	}
	if lower := float64(d.Lower[v]); !(value > lower) {
		return lower
	}
	if upper := float64(d.Upper[v]); value > upper {
		return upper
	}
	return value
}

// Fractional reports whether a variable is not whole.
func (s Solution) Fractional(v int) bool {
	value := s.Value(v)
	return math.Abs(value-math.Round(value)) > WholeLots
}

// Fractions returns the number of assets whose lots are not whole.
func (s Solution) Fractions() (count int) {
	for v := range s.r.Columns {
		if s.Fractional(v) {
			count++
		}
	}
	return count
}

// Point returns the lots of all the model's assets.
func (s Solution) Point() []float64 {
	point := model.Floats(s.r.Origin.Lots)
	for v, asset := range s.r.Domain.Assets {
		point[asset] = s.Value(v)
	}
	return point
}

// Round returns that point rounded to the nearest lots, reusing the memory of lots.
func (s Solution) Round(lots []int64) []int64 {
	lots = append(lots[:0], s.r.Origin.Lots...)
	for v, asset := range s.r.Domain.Assets {
		lots[asset] = int64(math.Round(s.Value(v)))
	}
	return lots
}

// Column returns the value of an asset's column.
func (s Solution) Column(v int) float64 { return s.r.solver.X()[v] }

// Free returns the number of columns that no bound or knot holds.
func (s Solution) Free() int { return len(s.r.solver.Free()) }

// Row returns the value of a row of the program.
func (s Solution) Row(i int) float64 { return s.r.Rows[i].Fixed + s.r.solver.RowValue(i) }

// RowSlope returns the slope of a row in one column.
func (s Solution) RowSlope(i, v int) float64 { return s.r.solver.Row(i)[v] }

// RowMultiplier returns the multiplier that holds the solution to a row, in its certificate.
// It leaves out the part that only rewards the return.
func (s Solution) RowMultiplier(k *lagrange.Certificate, i int) float64 {
	switch {
	case i != s.r.ReturnRow:
		return k.Multipliers[i]
	case k.Conic:
		return k.Multipliers[i] - k.Weight*k.Region.TangentReward(s.Risk(), 0)
	}
	return k.Multipliers[i] - k.Weight*s.r.terms.reward
}

// Return returns model.ReturnRow.
func (s Solution) Return() float64 { return s.Row(s.r.ReturnRow) }

// Risk returns the risk.
func (s Solution) Risk() float64 {
	r := s.r
	risk, product := r.Origin.Risk, r.solver.Product()
	for v, x := range r.solver.X() {
		risk += x * (2*r.Columns[v].Gradient + product[v])
	}
	return risk
}

// Gradient returns half the slope of the risk in one column.
func (s Solution) Gradient(v int) float64 { return s.r.Columns[v].Gradient + s.r.solver.Product()[v] }

// Segment returns the part of its envelope that an asset is on, in a perspective relaxation. Of the two
// that meet at a knot, it gives the upper if up is set.
func (s Solution) Segment(v int, up bool) Segment { return s.r.terms.segmentAt(v, s.Column(v), up) }

// Counted returns how much an asset adds to a count, from 0 to 1, if it has left its rest but may still have it.
func (s Solution) Counted(v int, count model.Feature) float64 {
	value, t := s.Value(v), &s.r.terms
	rest, end := t.Columns[v].Lot.Rest[count], t.domain.Upper[v]
	up := value > float64(rest)
	if !up {
		end = t.domain.Lower[v]
	}
	if t.Perspective {
		switch segment := s.Segment(v, up); {
		case up && segment.From == rest && segment.Straight:
			end = segment.To
		case !up && segment.To == rest && segment.Straight:
			end = segment.From
		default:
			return 1
		}
	}
	return (value - float64(rest)) / float64(end-rest)
}
