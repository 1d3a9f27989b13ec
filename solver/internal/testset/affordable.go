package testset

import (
	"fmt"

	"github.com/intfolio/intfolio/solver/internal/relax"
)

// The rule of Settings.Frugal. Within these limits 4ti2 and the tree search together
// usually take a tenth of a second; past any of them they often take minutes.
const (
	// mostTightened is the number of assets that reduced costs may leave free.
	mostTightened = 100
	// After tightening, the matrix may have so many columns, with such coefficients,
	// and their bounds may enclose so many points.
	mostColumns     = 7
	mostCoefficient = 200_000
	mostPoints      = 2e6
)

// affordable returns an ErrUnaffordable that says how a tightened problem breaks the rule, or nil.
func affordable(p *polytope, r *relax.Relaxation, columns []int) error {
	points, largest := 1.0, int64(0)
	for _, v := range columns {
		lower, upper := r.Bounds(v)
		points *= float64(upper - lower + 1)
		largest = max(largest, p.rows[budgetRow][v], p.rows[returnRow][v], -p.rows[returnRow][v])
	}
	if len(columns) <= mostColumns && largest <= mostCoefficient && points <= mostPoints {
		return nil
	}
	return fmt.Errorf("%w: %d columns, coefficients up to %d, %.2g points within the bounds", ErrUnaffordable, len(columns), largest, points)
}
