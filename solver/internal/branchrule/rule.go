// Package branchrule chooses where to divide a domain whose continuous solution is not yet a portfolio.
//
// The rules are tried in the order of how far they move the bound:
//
//  1. spatial branching on the return, where the region is curved, and branching on a sector of the spread;
//  2. a disjunction of one asset, such as a semi-continuous weight, a fixed cost or a cardinality
//     constraint, the one that would move most risk first;
//  3. a fraction of a lot, the riskiest first (Bonami and Lejeune, 2009), or of a general disjunction
//     from a reduced lattice basis (Lenstra, 1983).
//
// A rule only chooses. Both parts of any branch together hold the whole domain, so no proof rests on it.
package branchrule

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// Choose returns a branch that cuts off the last solution, or false if that seems to be a portfolio.
// The certificate is that solution's. If it is nil, the return is not branched on.
func Choose(r *relax.Relaxation, k *lagrange.Certificate) (domain.Branch, bool) {
	if branch, ok := onReturn(r, k); ok {
		return branch, true
	}
	if branch, ok := onSpread(r); ok {
		return branch, true
	}
	if branch, ok := onRiskiestDisjunction(r); ok {
		return branch, true
	}
	return OnFraction(r)
}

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

// OnFraction branches on the first variable that is not whole: among the assets that are in no general
// disjunction, then among those disjunctions, and then among the other assets.
func OnFraction(r *relax.Relaxation) (domain.Branch, bool) {
	if branch, ok := onRiskiestLot(r, false); ok {
		return branch, true
	}
	for i := range r.Domain.Generals {
		if branch, ok := atFraction(r, r.Domain.General(i)); ok {
			return branch, true
		}
	}
	return onRiskiestLot(r, true)
}

// onRiskiestLot takes the fractional asset whose lot carries the most risk, among those that are in a general
// disjunction, or are not.
func onRiskiestLot(r *relax.Relaxation, combined bool) (best domain.Branch, found bool) {
	var most float64
	for v := range r.Columns {
		if risk := r.Columns[v].LotRisk; risk > most && r.Domain.Combined(v) == combined {
			if branch, ok := atFraction(r, v); ok {
				best, found, most = branch, true, risk
			}
		}
	}
	return best, found
}

func atFraction(r *relax.Relaxation, v int) (domain.Branch, bool) {
	value := r.Solution().Value(v)
	below := math.Floor(value)
	fraction := value - below
	return domain.Branch{Variable: v, At: int64(below), Up: fraction > 0.5}, min(fraction, 1-fraction) > relax.WholeLots
}

// Bisect returns a branch for when there is no solution to go by, or it is whole but no improvement. It halves the asset whose range
// carries the most risk. It returns false if the box is a single portfolio.
func Bisect(r *relax.Relaxation) (best domain.Branch, found bool) {
	var most float64
	for v := range r.Columns {
		lower, upper := r.Domain.Lower[v], r.Domain.Upper[v]
		if risk := float64(upper-lower) * r.Columns[v].LotRisk; risk > most {
			middle := lower + (upper-lower)/2
			best, found, most = domain.Branch{Variable: v, At: middle, Up: r.Solution().Value(v) > float64(middle)}, true, risk
		}
	}
	return best, found
}

// Gallop returns the branch to take in place of one on a variable that the path has branched on so many times.
// A variable with millions of values can creep through them one at a time, as when each share of a very cheap
// asset is a slight improvement. So the branch moves ever farther ahead, and its far part is searched first.
func Gallop(d *domain.Domain, b domain.Branch, times int) domain.Branch {
	if times < mostCreeps || b.Structural {
		return b
	}
	leap := int64(1) << min(times-mostCreeps, mostLeapBits)
	below, above := b.At-d.Lower[b.Variable], d.Upper[b.Variable]-b.At-1
	if above > below {
		return domain.Branch{Variable: b.Variable, At: b.At + min(leap, above/2), Up: true}
	}
	return domain.Branch{Variable: b.Variable, At: b.At - min(leap, below/2)}
}
