package fourti2

import (
	"fmt"
	"math/bits"
	"slices"
)

// check returns the first fault that it can see in a project's basis.
func (project Project) check(basis Matrix) error {
	if basis.Columns != project.columns() {
		return fmt.Errorf("it has %d columns where the matrix has %d", basis.Columns, project.columns())
	}
	for i, vector := range basis.Rows {
		switch {
		case !slices.ContainsFunc(vector, func(entry int64) bool { return entry != 0 }):
			return fmt.Errorf("vector %d is zero", i+1)
		case leadingSign(project.Matrix, vector) != 0:
			return fmt.Errorf("vector %d is not in the kernel of the matrix", i+1)
		case leadingSign(project.Cost, vector) < 0:
			return fmt.Errorf("subtracting vector %d raises the cost", i+1)
		}
	}
	return nil
}

// leadingSign returns the sign of the first entry of rows·vector that is not zero, or 0.
func leadingSign(rows [][]int64, vector []int64) int {
	for _, row := range rows {
		if sign := dotSign(row, vector); sign != 0 {
			return sign
		}
	}
	return 0
}

// dotSign returns the sign of a·b. It sums the positive and the negative products apart,
// each in 192 bits, which no slice is long enough to overflow.
func dotSign(a, b []int64) int {
	var positive, negative [3]uint64 // The most significant word is first.
	for j, x := range a {
		sum := &positive
		if (x < 0) != (b[j] < 0) {
			sum = &negative
		}
		high, low := bits.Mul64(magnitude(x), magnitude(b[j]))
		var carry uint64
		sum[2], carry = bits.Add64(sum[2], low, 0)
		sum[1], carry = bits.Add64(sum[1], high, carry)
		sum[0] += carry
	}
	return slices.Compare(positive[:], negative[:])
}

func magnitude(x int64) uint64 {
	if x < 0 {
		return -uint64(x)
	}
	return uint64(x)
}
