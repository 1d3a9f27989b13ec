package model

import (
	"math/big"
	"slices"
)

// A bound in floating point cannot tell a tie from a slight improvement. So where a node has many portfolios
// that tie, only exact arithmetic can close it.

// Outdone reports whether the risk of some lots rules out an improvement, whatever their return and whether
// or not they obey the rules. The least risk may have too much of it, and the Sharpe ratio none.
func (r *Record) Outdone(lots []int64) bool {
	switch r.Model.Goal {
	case LeastRisk:
		return r.Model.Score(r.Model.CheckLots(lots)).Cmp(r.toBeat) <= 0
	case GreatestSharpe:
		return r.toBeat.Sign() >= 0 && r.Model.CheckLots(lots).Risk.Sign() <= 0
	default:
		return false
	}
}

// Unbeaten reports whether it can show exactly that nothing in a box has a greater Sharpe ratio than the
// incumbent, all of whose multiples tie with it. It can if the incumbent is also the best in fractional shares.
//
// Let the incumbent have the offsets u, the return E and the risk R, and let g = (E/R)·Q·u. If no asset adds more
// to the return than gᵢ·xᵢ, then the return at any offsets x is at most g·x. By the Cauchy-Schwarz inequality,
// that is at most E·√(risk/R).
func (r *Record) Unbeaten(box Box) bool {
	m, best := r.Model, r.Incumbent
	if m.Goal != GreatestSharpe || best == nil || best.Account == nil || best.Score.Sign() <= 0 {
		return false
	}
	u := make([]*big.Rat, len(m.Lots))
	for i := range u {
		u[i] = m.exactOffset(i, best.Lots[i])
	}
	perRisk := quo(sub(best.Account.Return, m.Interest()), best.Account.Risk)
	var used []int
	for i := range u {
		lower, upper, g := box.Lower[i], box.Upper[i], zero
		if lower < upper || u[i].Sign() != 0 || m.exactOffset(i, lower).Sign() != 0 {
			used, g = append(used, i), mul(perRisk, m.Form.exactGradient(u, i))
		}
		gain := m.Line(ReturnRow, i, lower, upper)
		for _, end := range []int64{lower, upper} {
			if add(gain.Start, mul(gain.Slope, whole(end-lower))).Cmp(mul(g, m.exactOffset(i, end))) > 0 {
				return false
			}
		}
	}
	return len(used) <= FewAssets && m.Form.SafelyDefiniteOn(used)
}

// exactGradient returns one entry of Q·x. The difference of two values gives that, since the form is quadratic.
func (f *Form) exactGradient(x []*big.Rat, i int) *big.Rat {
	above, below := slices.Clone(x), slices.Clone(x)
	above[i], below[i] = add(x[i], one), sub(x[i], one)
	return quo(sub(f.Exact(above), f.Exact(below)), whole(4))
}
