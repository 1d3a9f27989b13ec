package fourti2

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
)

// check returns the first fault that it can see in a project's basis.
func (project Project) check(basis Matrix) error {
	if basis.Columns != project.columns() {
		return fmt.Errorf("it has %d columns where the matrix has %d", basis.Columns, project.columns())
	}
	lattice := newEchelon(project.Lattice)
	for i, vector := range basis.Rows {
		switch {
		case !slices.ContainsFunc(vector, nonZero):
			return fmt.Errorf("vector %d is zero", i+1)
		case leadingSign(project.Matrix, vector) != 0:
			return fmt.Errorf("vector %d is not in the kernel of the matrix", i+1)
		case len(project.Lattice) > 0 && lattice.add(vector):
			return fmt.Errorf("vector %d is not in the lattice", i+1)
		case leadingSign(project.Cost, vector) < 0:
			return fmt.Errorf("subtracting vector %d raises the cost", i+1)
		}
	}
	// Truncation and free variables both let a basis leave out directions of the kernel.
	if weights, _ := project.truncation(); len(weights) > 0 || slices.Contains(project.NonNegative, false) {
		return nil
	}
	if len(project.Lattice) > 0 {
		if spanned := newEchelon(basis.Rows); slices.ContainsFunc(project.Lattice, spanned.add) {
			return fmt.Errorf("its %d vectors do not span the lattice", len(basis.Rows))
		}
	} else if !project.spannedBy(basis) {
		return fmt.Errorf("its %d vectors do not span the kernel of the matrix", len(basis.Rows))
	}
	return nil
}

// spannedBy reports whether vectors of the kernel span it. A rank modulo a prime is never
// too high, so one prime is proof. It is too low for a true basis only if the prime
// divides every largest minor of the matrix, hence the others.
func (project Project) spannedBy(basis Matrix) bool {
	return slices.ContainsFunc([]int64{2147483629, 2147483587, 2147483579}, func(prime int64) bool {
		dimension := basis.Columns - rankModulo(prime, project.Matrix, basis.Columns)
		return rankModulo(prime, basis.Rows, dimension) == dimension
	})
}

// rankModulo returns the rank of rows modulo a prime below 2³¹, or limit if that is less.
func rankModulo(prime int64, rows [][]int64, limit int) int {
	var echelon [][]int64
	// A basis is sorted, so in its own order the last direction would turn up late.
	for _, i := range rand.Perm(len(rows)) {
		if len(echelon) == limit {
			break
		}
		row := make([]int64, len(rows[i]))
		for j, entry := range rows[i] {
			row[j] = entry % prime
		}
		for _, earlier := range echelon {
			pivot := slices.IndexFunc(earlier, nonZero)
			factor := row[pivot]
			for j := range row {
				row[j] = (row[j]*earlier[pivot] - earlier[j]*factor) % prime
			}
		}
		if slices.ContainsFunc(row, nonZero) {
			echelon = append(echelon, row)
		}
	}
	return len(echelon)
}

func nonZero(entry int64) bool { return entry != 0 }

func negative(entry int64) bool { return entry < 0 }

// leadingSign returns the sign of the first entry of rows·vector that is not zero, or 0.
func leadingSign(rows [][]int64, vector []int64) int {
	for _, row := range rows {
		if sign := dot(row, vector).Sign(); sign != 0 {
			return sign
		}
	}
	return 0
}

// dot returns a·b, which may need more than 64 bits.
func dot(a, b []int64) *big.Int {
	var sum, x, y, product big.Int
	for j := range a {
		if a[j] != 0 && b[j] != 0 {
			sum.Add(&sum, product.Mul(x.SetInt64(a[j]), y.SetInt64(b[j])))
		}
	}
	return &sum
}
