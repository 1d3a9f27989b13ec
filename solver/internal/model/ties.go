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
	var used []int
	for i, lots := range best.Lots {
		if box.Lower[i] < box.Upper[i] || m.exactOffset(i, lots).Sign() != 0 || m.exactOffset(i, box.Lower[i]).Sign() != 0 {
			used = append(used, i)
		}
	}
	if len(used) > FewAssets {
		return false
	}
	g, perRisk := slices.Repeat([]*big.Rat{zero}, len(m.Lots)), quo(sub(best.Account.Return, m.Interest()), best.Account.Risk)
	for at, gradient := range m.Form.exactGradients(m.offsetsAt(best.Lots), used) {
		g[used[at]] = mul(perRisk, gradient)
	}
	for i := range g {
		lower, upper := box.Lower[i], box.Upper[i]
		gain := m.Line(ReturnRow, i, lower, upper)
		for _, end := range []int64{lower, upper} {
			if add(gain.Start, mul(gain.Slope, whole(end-lower))).Cmp(mul(g[i], m.exactOffset(i, end))) > 0 {
				return false
			}
		}
	}
	return m.Form.SafelyDefiniteOn(used)
}
