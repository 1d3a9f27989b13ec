package lagrange

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// LeastLeeway is the least Leeway of a Witness.
const LeastLeeway = 0x1p-53

// A Witness is a certificate in the model's terms, for a proof file. It shares no memory that can change.
type Witness struct {
	// Assets has the model's index of each asset variable, and Diagonal its entry of D.
	Assets   []int
	Diagonal []float64
	// Each asset is at Origin + Point lots. Origin has an entry for every asset, and Point for each variable.
	Origin []int64
	Point  []float64
	// Weight multiplies the risk. Rows has a multiplier for each row of the model, in the unit of its
	// Range, and Generals for each general disjunction. One that is positive goes with the lower side.
	Weight         float64
	Rows, Generals []Multiplier
	// Conic is the certificate's.
	Conic bool
	// The certificate closes the domain, or else gives some Fixings. Each was drawn from the domain
	// as it was before any of them.
	Closes  bool
	Fixings []domain.Change
	// It does so even if each entry of Point is off by Leeway, and each multiplier by its own.
	Leeway float64
}

// A Multiplier is a number that need not be written in full.
type Multiplier struct{ Value, Leeway float64 }

// Witness describes a certificate that gives some fixings or, if there are none, closes the domain. A
// third of what it has to spare goes to the point's leeway, and a third to the multipliers'.
func (c *Certificate) Witness(fixings []domain.Change) Witness {
	p, d := c.program, c.domain
	w := Witness{
		Assets: d.Assets, Diagonal: c.diagonal, Origin: p.Origin.Lots, Point: slices.Clone(c.point), Weight: c.Weight / 2,
		Rows: make([]Multiplier, len(p.RowOf)), Conic: c.Conic, Closes: len(fixings) == 0, Fixings: slices.Clone(fixings),
	}
	var mass float64
	leeway := c.leeway()
	for v := range p.Columns {
		column := &p.Columns[v]
		lower, upper, x := column.At(d.Lower[v]), column.At(d.Upper[v]), c.point[v]*column.Weight
		mass += max(upper, -lower)
		leeway.add(column, c.diagonal[v], max(upper-x, x-lower))
	}
	spare := c.spare(fixings) / 3
	w.Leeway = leeway.within(spare / c.Weight)

	// Changing a multiplier costs at most that change times the row's distance from its side.
	spare /= float64(max(1, floats.Count(func(y float64) bool { return y != 0 }, c.Multipliers)))
	for i, row := range p.RowOf {
		if row != subproblem.NoRow {
			w.Rows[i] = Multiplier{c.Multipliers[row], spare / c.distance(row, mass)}
		}
	}
	if y := &w.Rows[model.ReturnRow]; math.IsInf(c.Region.Corner, 1) && y.Value > 0 {
		// The slope has no end, so its multiplier may only be rounded up.
		y.Leeway = min(y.Leeway/2, y.Value)
		y.Value += y.Leeway
	}
	for i := range d.Generals {
		row := p.GeneralRow(d, d.General(i))
		scale := p.Rows[row].Scale
		w.Generals = append(w.Generals, Multiplier{c.Multipliers[row] / scale, spare / c.distance(row, mass) / scale})
	}
	return w
}

// distance returns more than a row can be from the side of its multiplier, where Σ|column| is at most mass.
func (c *Certificate) distance(i int, mass float64) float64 {
	p, side := c.program, c.side(i)
	if region := c.Region; i == p.ReturnRow {
		side = math.Abs(region.Least)
		if !math.IsInf(region.Corner, 1) {
			side = max(side, math.Abs(region.Corner))
		}
	}
	row := &p.Rows[i]
	distance := math.Abs(side) + row.Size + row.Largest*mass
	for feature, factor := range row.Factors {
		distance += math.Abs(factor) * (float64(len(p.Columns)) + 2*mass + p.Origin.FeatureSize[feature])
	}
	return distance
}

// spare returns how much more slack the certificate could have, and still close the domain or give some fixings.
func (c *Certificate) spare(fixings []domain.Change) float64 {
	if len(fixings) == 0 {
		return -c.Slack
	}
	least := math.Inf(1)
	for _, fixing := range fixings {
		v := fixing.Variable
		term := c.Term(v)
		below, _ := term.LeastIn(c.domain.Lower[v], fixing.Lower-1)
		above, _ := term.LeastIn(fixing.Upper+1, c.domain.Upper[v])
		least = min(least, min(below, above)-c.least[v])
	}
	return max(0, least-c.Slack)
}

// An extent bounds what an error in the point takes from a certificate of weight 1.
type extent struct{ roots, deviation float64 }

// add enters a column that is at most some distance from the point.
func (e *extent) add(column *subproblem.Column, diagonal, distance float64) {
	root := column.Root
	if diagonal != 0 {
		root = math.Sqrt(root*root + math.Abs(diagonal))
	}
	e.roots, e.deviation = e.roots+root*column.Weight, e.deviation+root*distance
}

// loss returns the most that is lost if every entry of the point is off by some lots.
func (e *extent) loss(lots float64) float64 { return lots * e.roots * (e.deviation + lots*e.roots/2) }

// within returns the lots at which that is some loss, or LeastLeeway if that is more.
func (e *extent) within(loss float64) float64 {
	if lots := 2 * loss / (e.roots * (e.deviation + math.Sqrt(e.deviation*e.deviation+2*loss))); lots > LeastLeeway {
		return lots
	}
	return LeastLeeway
}
