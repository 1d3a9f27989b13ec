package fourti2

import "math/big"

// An echelon is a basis of the whole combinations of some vectors. It maps a column to the one
// vector, if any, whose first entry that is not zero is there, so its length is their rank.
type echelon map[int][]big.Int

func newEchelon(vectors [][]int64) echelon {
	e := echelon{}
	for _, vector := range vectors {
		e.add(vector)
	}
	return e
}

// add runs Euclid's algorithm on the vector and the basis, column by column. It reports whether
// the vector was new: no whole combination of those before it.
func (e echelon) add(vector []int64) (grew bool) {
	rest := make([]big.Int, len(vector))
	for j, entry := range vector {
		rest[j].SetInt64(entry)
	}
	var times, product big.Int
	for j := range rest {
		for rest[j].Sign() != 0 {
			pivot, ok := e[j]
			if !ok {
				e[j] = rest
				return true
			}
			times.Quo(&rest[j], &pivot[j])
			for k := j; k < len(rest); k++ {
				rest[k].Sub(&rest[k], product.Mul(&times, &pivot[k]))
			}
			if rest[j].Sign() != 0 {
				e[j], rest, grew = rest, pivot, true
			}
		}
	}
	return grew
}
