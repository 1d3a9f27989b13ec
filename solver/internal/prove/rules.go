package prove

import (
	"math/big"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// The rows of the format that the encoder names.
const (
	netRow       = 0
	investedRow  = 2
	positionsRow = 5
)

// commonRows has the model's name for each row that the format always has.
var commonRows = []string{"return", "budget", "min_invested", "max_turnover", "max_gross", "max_assets", "max_trades"}

// A rowMap relates the model's rows to those of the format.
type rowMap struct {
	// of has the number of each of the model's rows, and unit what a 1 of its Range is in the format.
	of   []int
	unit []float64
	// count is the number of rows in the format, before any direction.
	count int
}

func newRowMap(m *model.Model) (rows rowMap) {
	numbers := map[string]int{}
	for _, name := range commonRows {
		numbers[name] = len(numbers)
	}
	for _, sector := range m.Sectors {
		numbers["sectors."+sector.Name] = len(numbers)
	}
	for _, group := range m.Groups {
		numbers["groups."+group.Name] = len(numbers)
	}
	rows.count = len(numbers)
	numbers["band"] = investedRow
	for i := range m.Rows {
		unit := model.Float(m.Budget)
		if _, counts := m.Rows[i].Count(); counts {
			unit = 1
		}
		rows.of, rows.unit = append(rows.of, numbers[m.Rows[i].Name]), append(rows.unit, unit)
	}
	return rows
}

// resting reports whether the box lets an asset add nothing to a count.
func (e *encoder) resting(asset, count int) bool {
	rest := e.model.Lots[asset].Rest[count]
	return e.box.Lower[asset] <= rest && rest <= e.box.Upper[asset]
}

// count enters an entry of the box in the counts that it forces, or with the sign −1 takes it out.
func (e *encoder) count(i, sign int) {
	for count := range e.forced {
		if i < len(e.model.Lots) && !e.resting(i, count) {
			e.forced[count] += sign
		}
	}
}

// deduce spells out what a domain propagates from the rules alone, and closes a node that they rule out.
func (e *encoder) deduce() {
	for before := -1; before != len(e.trail) && !e.empty; {
		before = len(e.trail)
		for count := range e.forced {
			e.propagateCardinality(count)
		}
	}
	e.propagateSpread()
	if e.empty {
		e.close()
	}
}

// propagateCardinality keeps the other assets at rest once a count is full. The certificate prices that count alone.
func (e *encoder) propagateCardinality(count int) {
	limit, priced := e.model.Caps[count], false
	if e.empty || e.forced[count] < limit {
		return
	}
	price := func() {
		if !priced {
			e.certificate("price", 0, []multiplier{{positionsRow + count, -1}})
		}
		priced = true
	}
	if e.forced[count] > limit {
		price()
		e.empty = true
		return
	}
	for _, asset := range e.stage.assets {
		if rest := e.model.Lots[asset].Rest[count]; e.box.Lower[asset] < e.box.Upper[asset] && e.resting(asset, count) {
			price()
			e.keep(asset, rest, rest)
		}
	}
}

// propagateSpread makes every remaining sector count if no more can be spared: for each, the part in
// which it does not count is a leaf.
func (e *encoder) propagateSpread() {
	m, possible := e.model, 0
	for i := range m.Spread {
		possible += int(e.box.Upper[len(m.Lots)+i])
	}
	e.empty = e.empty || possible < m.SpreadCount
	for i, flag := range m.Spread {
		if entry := len(m.Lots) + i; !e.empty && possible == m.SpreadCount && e.box.Lower[entry] < e.box.Upper[entry] {
			e.split("row", e.rows.of[flag.Row], false, flag.Least)
			e.leaf()
			e.narrow(entry, 1, 1)
		}
	}
}

// limitGain shows that no portfolio's return is beyond the box of a search whose trade-off is curved. It is
// at most the best rate times the gross value, which either its own limit or the budget bounds.
func (e *encoder) limitGain() {
	m := e.model
	most := new(big.Rat).SetFloat64(float64(e.box.Upper[len(e.box.Upper)-1]+1) * m.ReturnStep)
	e.split("row", netRow, true, most.Add(most.Mul(most, m.Budget), m.Interest()))
	rate := 0.0
	if m.Gross > 0 {
		rate = m.MostGain() / m.Gross
	}
	e.certificate("price", 0, []multiplier{{netRow, 1}, {e.rows.of[m.GrossRow], -rate}})
	e.leaf()
}

// closeTie prices the risk alone if no open asset has any: the search may then have ended the node
// for having just the risk of the bound, which is too fine for a certificate of its own.
func (e *encoder) closeTie() {
	if !e.ties {
		return
	}
	var open []int
	for _, asset := range e.stage.assets {
		if e.box.Lower[asset] < e.box.Upper[asset] {
			open = append(open, asset)
			if !e.model.Form.Riskless(asset) {
				return
			}
		}
	}
	if len(open) > 0 {
		e.enter(frame{open, make([]float64, len(open))})
		e.certificate("price", 1, nil)
	}
}
