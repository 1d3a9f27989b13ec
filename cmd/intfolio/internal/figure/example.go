package main

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// The paper runs its example with no cut, and then with two. Its risks are so small that the second
// run needs a tolerance far below the default.
const (
	paperCuts    = 2
	cutTolerance = 1e-8
)

// A point is a number of shares of each asset.
type point struct{ A, B float64 }

func (p point) dot(q point) float64 { return p.A*q.A + p.B*q.B }
func (p point) String() string      { return fmt.Sprintf("(%.5g, %.5g)", p.A, p.B) }

// A halfPlane has the points x with Normal·x ≤ Side.
type halfPlane struct {
	Normal point
	Side   float64
}

// A move leads from a node of the tree search to a new one.
type move struct{ From, To point }

// An example is a problem of two assets, and what the paper's method did with it.
type example struct {
	problem *solver.Problem
	// These are the paper's u_c, p_e, b and p_ini, and the portfolio that the search found.
	continuous, incumbent, lower, start, optimum point
	// The rows of the polytope.
	budget, returns halfPlane
	cuts            []halfPlane
	// moves are those of the tree search with no cut.
	moves []move
}

// solveExample solves a problem without cuts and with them, and reads the steps from the traces.
func solveExample(ctx context.Context, path string) (*example, error) {
	loaded, err := input.Load(ctx, input.Source{Problem: path})
	if err != nil {
		return nil, err
	}
	e := &example{problem: loaded.Problem}
	if len(e.problem.Assets) != 2 || e.problem.Covariance == nil || e.problem.Risk == nil {
		return nil, fmt.Errorf("%s: the picture needs two assets, a covariance and a risk limit", path)
	}
	plain, err := solveTraced(ctx, e.problem, 0)
	if err != nil {
		return nil, err
	}
	cut, err := solveTraced(ctx, e.problem, paperCuts)
	if err != nil {
		return nil, err
	}
	for step, into := range map[string]*point{
		"u_c": &e.continuous, "approximation: p_e": &e.incumbent, " b": &e.lower, "p_ini": &e.start, "improvement: p_e": &e.optimum,
	} {
		found := plain.numbers(step + ` = \(#, #`)
		if len(found) != 1 {
			return nil, fmt.Errorf("%s: the trace has %q %d times, and the picture needs it once", path, step, len(found))
		}
		*into = point{found[0][0], found[0][1]}
	}
	rows := cut.numbers(`\(#, #\)·x ≤ #`)
	if len(rows) != 2+paperCuts {
		return nil, fmt.Errorf("%s: the polytope has %d rows, and the picture needs %d", path, len(rows), 2+paperCuts)
	}
	var planes []halfPlane
	for _, row := range rows {
		planes = append(planes, halfPlane{point{row[0], row[1]}, row[2]})
	}
	e.budget, e.returns, e.cuts = planes[0], planes[1], planes[2:]
	// A node's line gives the first two numbers, and that of a child which became a node gives the last two.
	var from point
	for _, found := range plain.numbers(`node \d+: p = \(#, #\)|p \+ v\d+ = \(#, #\).*new node`) {
		if node := (point{found[0], found[1]}); node != (point{}) {
			from = node
		} else {
			e.moves = append(e.moves, move{from, point{found[2], found[3]}})
		}
	}
	return e, nil
}

// A trace has the steps of a run, one on each line.
type trace string

func solveTraced(ctx context.Context, problem *solver.Problem, cuts int) (trace, error) {
	var lines []string
	_, err := solver.Solve(ctx, problem, solver.Settings{
		Method: solver.Paper, MaxCuts: &cuts, CutTolerance: new(cutTolerance),
		Trace: func(line string) { lines = append(lines, line) },
	})
	return trace(strings.Join(lines, "\n")), err
}

// numbers returns those of each match of a regular expression, in which # stands for a number.
func (t trace) numbers(pattern string) (found [][]float64) {
	expression := regexp.MustCompile(strings.ReplaceAll(pattern, "#", `(-?\d+(?:\.\d+)?)`))
	for _, match := range expression.FindAllStringSubmatch(string(t), -1) {
		values := make([]float64, len(match)-1)
		for i, text := range match[1:] {
			values[i], _ = strconv.ParseFloat(text, 64) // A number that is not part of the match is zero.
		}
		found = append(found, values)
	}
	return found
}

func (e *example) returnOf(p point) float64 { return e.returns.Normal.dot(p) }

// riskShare returns the risk of a point over the limit.
func (e *example) riskShare(p point) float64 {
	c := e.problem.Covariance
	a, b := e.budget.Normal.A*p.A/e.budget.Side, e.budget.Normal.B*p.B/e.budget.Side
	return (c[0][0].Float64()*a*a + 2*c[1][0].Float64()*a*b + c[1][1].Float64()*b*b) / e.problem.Risk.Float64()
}
