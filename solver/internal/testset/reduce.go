package testset

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A testSet is a Gröbner basis. Subtracting a vector from a point raises its return or
// leaves it the same, and some vector can be subtracted from every point but the best.
type testSet struct {
	// vectors come in order of their entry at loss, the slack of the return row.
	vectors [][]int64
	loss    int
	matrix  [][]int64
}

func newTestSet(vectors, matrix [][]int64, loss int) *testSet {
	slices.SortStableFunc(vectors, func(a, b []int64) int { return cmp.Or(cmp.Compare(a[loss], b[loss]), slices.Compare(a, b)) })
	return &testSet{vectors, loss, matrix}
}

// reduce is the paper's Reduce: it subtracts vectors from a point with no negative entry
// for as long as that leaves one. What remains is the optimum of the linear problem.
func (t *testSet) reduce(ctx context.Context, start []int64) ([]int64, error) {
	point := slices.Clone(start)
	for moved := true; moved; {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		moved = false
		for _, vector := range slices.Backward(t.vectors) {
			times := timesWithin(point, vector)
			if times == 0 {
				continue
			}
			for j, entry := range vector {
				if math.Abs(float64(point[j])-float64(times)*float64(entry)) >= mostEntry {
					return nil, ErrRange
				}
				point[j] -= times * entry
			}
			moved = true
		}
	}
	return point, nil
}

// timesWithin returns how often a vector can be subtracted from a point before an entry turns negative.
func timesWithin(point, vector []int64) int64 {
	times := int64(math.MaxInt64)
	for j, entry := range vector {
		if entry > point[j] {
			return 0
		}
		if entry > 0 {
			times = min(times, point[j]/entry)
		}
	}
	return times
}

// confirm returns ErrBadBasis unless the points one lot from a start reduce to the same p_ini.
// All points of a fibre must, and these expose most sets that lack vectors.
func (t *testSet) confirm(ctx context.Context, start, optimum []int64) error {
	columns := len(start) - len(t.matrix)
	for j := range columns {
		neighbour := slices.Clone(start)
		neighbour[j]++
		for i, row := range t.matrix {
			neighbour[columns+i] -= row[j]
		}
		if slices.Min(neighbour) < 0 {
			continue
		}
		reduced, err := t.reduce(ctx, neighbour)
		if err != nil {
			return err
		}
		if !slices.Equal(reduced, optimum) {
			return ErrBadBasis
		}
	}
	return nil
}
