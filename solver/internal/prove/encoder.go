package prove

import (
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
)

// An encoder writes the steps of a tree. It follows the checker's box, which is never wider than the
// search's and may be narrower, so it can leave out narrowings and whole subtrees.
type encoder struct {
	model *model.Model
	text  *writer
	rows  rowMap
	// ties means that the claim bounds the risk, so that a portfolio with just that risk is no rival.
	ties   bool
	leaves int64

	node
	box model.Box
	// trail has the entries of the box as they were before each change.
	trail []domain.Change
	// waiting has the second part of each split on the path, if it is still to come.
	waiting []part
	// skipped is the number of leaves until the search ends a node that was closed already.
	skipped int
}

// node is the part of an encoder's state that is saved by assignment.
type node struct {
	stage *encodedStage
	// The stage's directions start at the row firstDirection, and the next row will be nextRow.
	firstDirection, nextRow int
	// forced is the least value that the box leaves each count.
	forced [model.Counts]int
	empty  bool
}

type part struct {
	node
	mark  int
	split *split
}

// An encodedStage has the checker's point for each of its assets.
type encodedStage struct {
	frame
	point []coordinate
}

func newEncoder(m *model.Model, text *writer, claim Claim) *encoder {
	e := &encoder{model: m, text: text, rows: newRowMap(m), box: m.Box(), ties: m.Goal == model.LeastRisk && claim.Level != nil}
	e.stage, e.nextRow = &encodedStage{point: make([]coordinate, len(m.Lots))}, e.rows.count
	for i := range m.Lots {
		e.stage.assets, e.empty = append(e.stage.assets, i), e.empty || len(m.Lots[i].Pieces) == 0
		e.count(i, 1)
	}
	if m.TradeOff.Curved && claim.Level != nil {
		e.limitGain()
	}
	e.deduce()
	return e
}

func (e *encoder) encode(event *event) {
	switch leaf := event.stage == nil && event.certificate == nil && event.split == nil; {
	case leaf:
		if e.skipped == 0 {
			e.closeTie()
			e.close()
		}
		e.skipped--
		if e.skipped == 0 && len(e.waiting) > 0 {
			e.backtrack()
		}
	case e.skipped > 0:
		if event.split != nil {
			e.skipped++
		}
	case event.stage != nil:
		e.enter(event.stage.frame)
		e.declare(event.stage.directions)
	case event.certificate != nil:
		e.certify(event.certificate)
	default:
		e.waiting = append(e.waiting, part{e.node, len(e.trail), event.split})
		e.writeSplit(event.split)
		e.take(event.split, event.split.Up)
	}
}

func (e *encoder) leaf() {
	e.text.begin("leaf")
	e.leaves++
}

// close ends the node, whatever the search goes on to do in it.
func (e *encoder) close() {
	e.leaf()
	e.skipped = 1
}

func (e *encoder) backtrack() {
	next := e.waiting[len(e.waiting)-1]
	for _, old := range slices.Backward(e.trail[next.mark:]) {
		e.box.Lower[old.Variable], e.box.Upper[old.Variable] = old.Lower, old.Upper
	}
	e.node, e.trail, e.waiting = next.node, e.trail[:next.mark], e.waiting[:len(e.waiting)-1]
	e.take(next.split, !next.split.Up)
}

// enter begins a stage, unless the node has that frame already.
func (e *encoder) enter(f frame) {
	outer := e.stage
	if outer.diagonal != nil && slices.Equal(outer.assets, f.assets) && slices.Equal(outer.diagonal, f.diagonal) {
		return
	}
	e.stage = &encodedStage{f, make([]coordinate, len(f.assets))}
	e.text.begin("stage")
	for v, asset := range f.assets {
		at, _ := slices.BinarySearch(outer.assets, asset)
		e.stage.point[v] = outer.point[at]
		e.text.whole(int64(asset))
		e.text.binary(f.diagonal[v])
	}
}

func (e *encoder) declare(directions []domain.GeneralDisjunction) {
	e.firstDirection, e.nextRow = e.nextRow, e.nextRow+len(directions)
	for _, direction := range directions {
		coefficients := make([]int64, len(e.model.Lots))
		for i, v := range direction.Variables {
			coefficients[e.stage.assets[v]] = direction.Coefficients[i]
		}
		e.text.begin("direction")
		for asset, coefficient := range coefficients {
			if coefficient != 0 {
				e.text.whole(int64(asset))
				e.text.whole(coefficient)
			}
		}
	}
}

func (e *encoder) writeSplit(s *split) {
	variable, from := &s.variable, big.NewRat(s.At+1, 1)
	switch {
	case variable.Asset >= 0:
		e.split("asset", variable.Asset, s.Up, from)
	case variable.Flag != nil:
		e.split("row", e.rows.of[variable.Flag.Row], s.Up, variable.Flag.Least)
	case variable.Step != nil:
		e.split("row", netRow, s.Up, from.Add(from.Mul(from, variable.Step), e.model.Interest()))
	default:
		var origin, term big.Int
		for i, coefficient := range variable.Coefficients {
			origin.Add(&origin, term.Mul(big.NewInt(coefficient), big.NewInt(variable.Origin[i])))
		}
		e.split("row", e.firstDirection+variable.General, s.Up, from.Add(from, new(big.Rat).SetInt(&origin)))
	}
}

// split writes a split whose upper part starts at a value, and comes first if up is set.
func (e *encoder) split(kind string, index int, up bool, from *big.Rat) {
	e.text.begin("split")
	e.text.word(kind)
	e.text.whole(int64(index))
	if up {
		e.text.word(">=")
	} else {
		e.text.word("<")
	}
	e.text.exact(from)
}

// take enters one part of a split.
func (e *encoder) take(s *split, up bool) {
	part := s.Part(up)
	if s.variable.Asset >= 0 {
		e.narrow(s.variable.Asset, part.Lower, part.Upper)
	} else if flag := s.variable.Flag; flag != nil {
		e.narrow(len(e.model.Lots)+slices.IndexFunc(e.model.Spread, func(f model.Flag) bool { return f.Row == flag.Row }), part.Lower, part.Upper)
	}
	e.deduce()
}

// narrow intersects an entry of the box with two bounds.
func (e *encoder) narrow(i int, lower, upper int64) {
	lower, upper = max(lower, e.box.Lower[i]), min(upper, e.box.Upper[i])
	if i < len(e.model.Lots) {
		lower, upper = e.model.Lots[i].Within(lower, upper)
	}
	if lower > upper {
		e.empty = true
		return
	}
	e.trail = append(e.trail, domain.Change{Variable: i, Lower: e.box.Lower[i], Upper: e.box.Upper[i]})
	e.count(i, -1)
	e.box.Lower[i], e.box.Upper[i] = lower, upper
	e.count(i, 1)
}

// keep writes a narrowing of an asset, and makes it.
func (e *encoder) keep(asset int, lower, upper int64) {
	e.text.begin("keep")
	e.text.whole(int64(asset))
	e.text.whole(lower)
	e.text.whole(upper)
	e.narrow(asset, lower, upper)
}
