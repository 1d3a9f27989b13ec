package model

import "math"

// doubt is far more than the relative rounding error of any sum here.
const doubt = 1e-11

// misses reports whether some lots surely break a row or fall short of a cutoff. It works in
// floating point, and saves most candidates the cost of the exact check.
func (m *Model) misses(lots []int64, cutoff Cutoff) bool {
	var total, size Features
	weights := make([]float64, len(lots))
	for i, count := range lots {
		lot := &m.Lots[i]
		if !lot.Allows(count) {
			return true
		}
		weights[i] = (float64(count) - lot.Zero) * lot.Weight
		for feature, value := range lot.At(lot.PieceAt(count), float64(count)) {
			total[feature] += value
			size[feature] += math.Abs(value) + (math.Abs(lot.Held)+1)*lot.Weight
		}
	}
	var gain float64
	for r := range m.Rows {
		row := &m.Rows[r]
		var value, margin float64
		for i, weight := range weights {
			value += row.PerWeight[i] * weight
			margin += doubt * math.Abs(row.PerWeight[i]) * (math.Abs(weight) + m.Lots[i].Weight)
		}
		for feature, factor := range row.Factors {
			value, margin = value+factor*total[feature], margin+doubt*math.Abs(factor)*size[feature]
		}
		if value+margin < row.Min || value-margin > row.Max {
			return true
		}
		if r == ReturnRow {
			gain = value + margin
		}
	}
	if gain < cutoff.Return {
		return true
	}
	offsets := m.Offsets(lots)
	deviation := m.Form.Deviation(offsets)
	risk := m.Form.Value(offsets) - (doubt+float64(m.Form.Inexact)*Epsilon)*deviation*deviation
	return risk > cutoff.Risk || gain*gain < cutoff.ratio*risk || cutoff.aversion > 0 && gain-cutoff.aversion*risk/2 < cutoff.utility-doubt*math.Abs(cutoff.utility)
}
