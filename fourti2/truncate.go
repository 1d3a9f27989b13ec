package fourti2

import (
	"fmt"
	"slices"
)

// truncation returns the weights to give 4ti2, and their maxima: the project's own, and those
// that its fibre implies.
//
// The fibre is never passed on as a .zsol file. From that, 4ti2 takes a weight out of a
// floating-point simplex without checking it, and with coefficients past about a million it
// drops vectors that the fibre needs.
func (project Project) truncation() (weights [][]int64, most []int64) {
	weights, most = slices.Clone(project.Weights), slices.Clone(project.MaxWeights)
	if project.Fibre == nil {
		return weights, most
	}
	for _, edge := range project.edges() {
		weight := narrow(edge)
		if side := dot(weight, project.Fibre); weight != nil && side.IsInt64() {
			weights, most = append(weights, weight), append(most, side.Int64())
		}
	}
	return weights, most
}

// validateWeights makes sure that each weight is the same all over a fibre, and that no part of a
// point outweighs the whole. Only then are the heavier vectors of no use. 4ti2 checks neither.
func (project Project) validateWeights() error {
	if len(project.MaxWeights) != len(project.Weights) {
		return fmt.Errorf("there are %d maxima for %d weights", len(project.MaxWeights), len(project.Weights))
	}
	for i, weight := range project.Weights {
		for j, entry := range weight {
			if entry < 0 || entry > 0 && !project.signed(j) {
				return fmt.Errorf("entry %d of weight %d is %d; it cannot be negative, and must be zero for a free variable", j+1, i+1, entry)
			}
		}
		if !project.conserves(weight) {
			return fmt.Errorf("weight %d is not orthogonal to the lattice, so it differs between the points of a fibre", i+1)
		}
	}
	return nil
}

// conserves reports whether no move changes the product of a point with a row.
func (project Project) conserves(row []int64) bool {
	if len(project.Lattice) > 0 {
		return leadingSign(project.Lattice, row) == 0
	}
	rows := newEchelon(project.Matrix)
	rank := len(rows)
	rows.add(row)
	return len(rows) == rank
}
