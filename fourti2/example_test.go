package fourti2_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/fourti2"
)

// Pay 99 cents with the fewest coins of 1, 5, 10 and 25 cents: start from any way to pay,
// and subtract vectors of the basis for as long as no count turns negative.
func ExampleProgram_Groebner() {
	program, err := fourti2.Find("")
	if err != nil {
		log.Fatal(err)
	}
	basis, err := program.Groebner(context.Background(), fourti2.Project{
		Matrix: [][]int64{{1, 5, 10, 25}},
		Cost:   [][]int64{{1, 1, 1, 1}},
	})
	if err != nil {
		log.Fatal(err)
	}

	coins := []int64{99, 0, 0, 0}
	for improved := true; improved; {
		improved = false
		for _, vector := range basis {
			next := slices.Clone(coins)
			for j := range next {
				next[j] -= vector[j]
			}
			if slices.Min(next) >= 0 {
				coins, improved = next, true
			}
		}
	}
	fmt.Println(coins)
	// Output: [4 0 2 3]
}

func ExampleReadMatrix() {
	matrix, err := fourti2.ReadMatrix(strings.NewReader("2 3\n1 1 1\n0 1 -2\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(matrix.Columns, matrix.Rows)
	// Output: 3 [[1 1 1] [0 1 -2]]
}

func ExampleWriteMatrix() {
	matrix := fourti2.Matrix{Columns: 3, Rows: [][]int64{{1, 1, 1}, {0, 1, -2}}}
	if err := fourti2.WriteMatrix(os.Stdout, matrix); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 2 3
	// 1 1 1
	// 0 1 -2
}
