package model

import (
	"math"
	"math/big"
	"slices"
)

// A holding that may be sold by whole lots or in full, such as 2.6 shares, has the values 2.6, 1.6,
// 0.6 and 0, which are not evenly spaced. The model counts it in a grain that divides them all, here
// 0.2 shares, and allows only zero and every fifth value down from the holding.

// GrainOf returns the unit in which to count a holding that is no whole number of lots, and may be
// sold by whole lots or in full.
func GrainOf(held *big.Rat, lot int64) *big.Rat {
	if abs(held).Cmp(whole(lot)) < 0 {
		return abs(held)
	}
	return commonStep([]*big.Rat{held, whole(lot)})
}

// Unit returns the shares in one of the model's lots.
func (a *Asset) Unit() *big.Rat {
	if a.Grain != nil {
		return a.Grain
	}
	return whole(a.Lot)
}

// stride returns the number of the model's lots in one that can be traded.
func (a *Asset) stride() int64 {
	if a.Grain == nil || a.Grain.Cmp(abs(a.Held)) == 0 {
		return 1
	}
	return floor(quo(whole(a.Lot), a.Grain))
}

// checkExit applies Reduces and Closes.
func (a *audit) checkExit(asset *Asset, count *big.Rat) {
	if !asset.Reduces && !asset.Closes {
		return
	}
	ends := []*big.Rat{zero, zero}
	if !asset.Closes {
		ends[1] = asset.Held
	}
	slices.SortFunc(ends, (*big.Rat).Cmp)
	a.atLeast("no_target", asset.Name, count, ends[0])
	a.atMost("no_target", asset.Name, count, ends[1])
}

// thin gives zero a piece of its own, and moves the ends of the others inward to whole strides from
// what is held.
func (l *Lot) thin(held int64) {
	l.isolate(0)
	for i := range l.Pieces {
		if p := &l.Pieces[i]; p.From != 0 {
			p.From, p.To = p.From+modulo(held-p.From, l.Stride), p.To-modulo(p.To-held, l.Stride)
		}
	}
	l.Pieces = slices.DeleteFunc(l.Pieces, func(p Piece) bool { return p.From > p.To })
}

// OnStride returns the least value from some lots up that is whole strides from the start of a piece.
func (l *Lot) OnStride(p *Piece, lots int64) int64 { return lots + modulo(p.From-lots, l.Stride) }

func modulo(x, m int64) int64 { return (x%m + m) % m }

// Round converts shares to the model's lots, by math.Round or math.Trunc. It heeds no rule but the
// size of a lot and the remainder.
func (m *Model) Round(i int, shares float64, round func(float64) float64) int64 {
	// The factor keeps a number that is whole but for rounding error from being truncated.
	const hair = 1 + 1e-12
	l := &m.Lots[i]
	lots := (shares/Float(m.Assets[i].Unit()) + l.Zero) * hair
	if l.Stride <= 1 {
		return int64(round(lots))
	}
	least := int64(l.Held) % l.Stride
	if math.Abs(lots) < math.Abs(float64(least)) {
		return int64(round(lots/float64(least))) * least
	}
	return least + int64(round((lots-float64(least))/float64(l.Stride)))*l.Stride
}
