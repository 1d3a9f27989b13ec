package branchrule

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// onReturn divides the return where its range gives the certificate of a curved region much of
// its slack, until that range is well within what one lot makes. From there, branches on the assets do more.
func onReturn(r *relax.Relaxation, k *lagrange.Certificate) (domain.Branch, bool) {
	if k == nil || !k.Region.Curved() {
		return domain.Branch{}, false
	}
	d, region, solution := r.Domain, k.Region, r.Solution()
	var perLot float64
	for v, gain := range r.Rows[r.ReturnRow].PerWeight {
		if !d.Fixed(v) && solution.Value(v) != 0 {
			perLot = max(perLot, math.Abs(gain)*r.Columns[v].Weight)
		}
	}
	if perLot == 0 || region.Corner-region.Least < perLot/2 {
		return domain.Branch{}, false
	}
	v, gain := d.Return(), solution.Return()
	margin := leastPart * (region.Corner - region.Least)
	middle := min(max(gain, region.Least+margin), region.Corner-margin)
	at := min(max(int64(middle/r.Model.ReturnStep), d.Lower[v]), d.Upper[v]-1)
	return domain.Branch{Variable: v, At: at, Up: gain >= middle, Structural: true}, !d.Fixed(v) && k.ReturnLoss(gain) > returnShare*k.Slack
}

// onSpread branches on the largest sector that falls short, if too few sectors count.
func onSpread(r *relax.Relaxation) (best domain.Branch, found bool) {
	d, counted, most := r.Domain, 0, math.Inf(-1)
	for i, flag := range r.Model.Spread {
		v, weight := d.Flag(i), r.Solution().Row(r.RowOf[flag.Row])
		switch {
		case d.Lower[v] == 1 || d.Upper[v] == 1 && weight >= flag.Counted-slightWeight && weight > 0:
			counted++
		case d.Upper[v] == 1 && weight > most:
			best, found, most = domain.Branch{Variable: v, Up: true, Structural: true}, true, weight
		}
	}
	return best, found && counted < r.Model.SpreadCount
}
