package testset

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/relax"
)

// other returns the one of the budget and return rows that is not the cost.
func (p *polytope) other() int { return budgetRow + returnRow - p.cost }

// points estimates the nodes of a fibre's tree search.
func (d *divider) points(ctx context.Context, f *fibre) float64 {
	// Each positive row bounds a simplex. Its points are about as many as the volume of the one
	// that is half a lot longer along every column.
	points := math.Inf(1)
	for i, row := range f.rows {
		if slices.Min(row) <= 0 {
			continue
		}
		side, volume := float64(f.slacks[i]), 1.0
		for _, entry := range row {
			side += float64(entry) / 2
		}
		for j, entry := range row {
			volume *= side / float64(entry) / float64(j+1)
		}
		points = min(points, volume)
	}
	points *= d.share(ctx, f, f.cost)
	if f.cuts() > 0 {
		points *= d.share(ctx, f, f.other())
	}
	return points
}

// share estimates the part of a fibre's points that have no more slack in a row than a
// portfolio of its region can.
func (d *divider) share(ctx context.Context, f *fibre, row int) float64 {
	// Negative entries let the slack grow beyond what it is at the lower bounds.
	var growth float64
	for j, entry := range f.rows[row] {
		growth = max(growth, -float64(entry)/float64(f.rows[budgetRow][j])*float64(f.slacks[budgetRow]))
	}
	slack := float64(f.mostSlack(ctx, row, d.cutoff))
	return min(1, float64(len(f.assets))*(slack+1)/(float64(f.slacks[row])+growth+1))
}

// tooWide returns an ErrUnaffordable if Frugal is set and a region has too many free assets or,
// once it is tightened, too many points.
func (e *Engine) tooWide(r *relax.Relaxation, tightened bool) error {
	if !e.Frugal {
		return nil
	}
	points := 1.0
	for v := range r.Domain.Assets {
		if width(r, v) > narrowRange {
			points *= float64(width(r, v) + 1)
		}
	}
	if r.Domain.Open() > frugalAssets || tightened && points > frugalBox {
		return fmt.Errorf("%w: %d assets are free, with %.2g points within their bounds", ErrUnaffordable, r.Domain.Open(), points)
	}
	return nil
}

// tooLong returns an ErrUnaffordable if Frugal is set and its work is used up.
func (d *divider) tooLong() error {
	if d.Frugal && (d.regions > frugalRegions || d.nodes > frugalNodes) {
		return fmt.Errorf("%w: %d regions and %d nodes have not closed it", ErrUnaffordable, d.regions, d.nodes)
	}
	return nil
}

// tooManyCalls returns an ErrUnaffordable if Frugal is set and its calls to 4ti2 are used up.
func (e *Engine) tooManyCalls() error {
	if e.Frugal && e.Bases.calls.Load() >= frugalCalls {
		return fmt.Errorf("%w: 4ti2 has had its %d calls", ErrUnaffordable, frugalCalls)
	}
	return nil
}
