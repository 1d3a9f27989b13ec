package prove

import (
	"cmp"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
)

const (
	// stepBits keeps the number of steps in a move exact, and within the digits of the format.
	stepBits = 52
	// Each move leaves only the rounding error of its own length, so mostMoves reach any point.
	mostMoves = 3
)

// A coordinate is whole + fraction lots, where |fraction| ≤ ½. It is exact, since no step is finer
// than twice lagrange.LeastLeeway.
type coordinate struct {
	whole    int64
	fraction float64
}

func (c *coordinate) add(lots float64) {
	whole := math.Round(lots)
	c.fraction += lots - whole
	carry := math.Round(c.fraction)
	c.whole, c.fraction = c.whole+int64(whole)+int64(carry), c.fraction-carry
}

type multiplier struct {
	row   int
	value float64
}

// certify writes a certificate, in as few digits as its leeway allows.
func (e *encoder) certify(c *lagrange.Witness) {
	fixings := slices.DeleteFunc(c.Fixings, func(n domain.Change) bool {
		asset := c.Assets[n.Variable]
		return n.Lower <= e.box.Lower[asset] && e.box.Upper[asset] <= n.Upper
	})
	if !c.Closes && len(fixings) == 0 {
		return
	}
	e.enter(frame{c.Assets, c.Diagonal})
	if c.Weight > 0 {
		e.move(c)
	}
	// A certificate may be scaled at will. This gives θ one digit.
	scale, theta := 1.0, 0.0
	if c.Weight > 0 {
		scale, theta = c.Weight, 1
	}
	var multipliers []multiplier
	add := func(row int, y lagrange.Multiplier, unit float64) {
		if value := shorten(y.Value/unit/scale, y.Leeway/unit/scale); value != 0 {
			multipliers = append(multipliers, multiplier{row, value})
		}
	}
	for i, y := range c.Rows {
		add(e.rows.of[i], y, e.rows.unit[i])
	}
	for i, y := range c.Generals {
		add(e.firstDirection+i, y, 1)
	}
	slices.SortFunc(multipliers, func(a, b multiplier) int { return cmp.Compare(a.row, b.row) })
	step := "price"
	if c.Conic && c.Weight > 0 {
		step = "cone"
	}
	e.certificate(step, theta, multipliers)
	if c.Closes {
		e.close()
		return
	}
	for _, n := range fixings {
		if !e.empty {
			e.keep(c.Assets[n.Variable], n.Lower, n.Upper)
		}
	}
	e.deduce()
}

// certificate writes a step that is "price" or "cone".
func (e *encoder) certificate(step string, theta float64, multipliers []multiplier) {
	e.text.begin(step)
	e.text.binary(theta)
	for _, y := range multipliers {
		e.text.whole(int64(y.row))
		e.text.binary(y.value)
	}
}

// coarsest returns the greatest exponent such that rounding to a multiple of 2^exponent errs by no
// more than a leeway, which must be positive and finite.
func coarsest(leeway float64) int { return math.Ilogb(leeway) + 1 }

// shorten rounds a number to few binary digits, within a leeway. It never changes its sign.
func shorten(x, leeway float64) float64 {
	switch size := math.Abs(x); {
	case size <= leeway:
		return 0
	case !(leeway > size*0x1p-53):
		return x
	}
	exponent := coarsest(leeway)
	return math.Ldexp(math.Round(math.Ldexp(x, -exponent)), exponent)
}

// move brings the stage's point to within the leeway of a certificate's.
func (e *encoder) move(c *lagrange.Witness) {
	wanted, point := coarsest(min(c.Leeway, 0.5)), e.stage.point
	distance := func(v int) float64 {
		return float64(c.Origin[c.Assets[v]]-point[v].whole) + c.Point[v] - point[v].fraction
	}
	for range mostMoves {
		var farthest float64
		for v := range point {
			farthest = max(farthest, math.Abs(distance(v)))
		}
		if farthest <= math.Ldexp(0.5, wanted) {
			return
		}
		exponent := max(wanted, math.Ilogb(farthest)-stepBits)
		e.text.begin("move")
		e.text.whole(int64(exponent))
		step := math.Ldexp(1, exponent)
		for v := range point {
			steps := math.Round(distance(v) / step)
			point[v].add(steps * step)
			e.text.whole(int64(steps))
		}
	}
}
