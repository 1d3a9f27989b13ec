// Package testset proves a portfolio optimal by the test-set method of Castro, Gago,
// Hartillo, Puerto and Ucha.
//
// Continuous bounds and tangent cuts enclose every better portfolio in a polytope. 4ti2
// computes a Gröbner basis of the polytope's matrix, which is a test set: it leads from any
// whole point of the polytope to the one of greatest return. Reversed, it leads from there
// to every whole point, in order of falling return, and each is put to the exact check.
//
// Engine.Paper does that once for the whole problem. Engine.Tuned divides the problem into
// regions whose bases and searches are cheap.
package testset

import (
	"context"
	"errors"
	"time"

	"github.com/intfolio/intfolio/fourti2"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

var (
	// ErrNodeLimit means that Settings.MaxNodes ended the search before its proof.
	ErrNodeLimit = errors.New("node limit")
	// ErrMemoryLimit means that Settings.Memory, or 4ti2's own limit, did.
	ErrMemoryLimit = errors.New("memory limit")
	// ErrUnaffordable means that the problem is beyond Settings.Frugal's rule, or a call to 4ti2 beyond its allowance.
	ErrUnaffordable = errors.New("the test set would cost too much")
	// ErrRange means that the polytope does not fit in 64-bit integers.
	ErrRange = errors.New("the test-set method cannot take this problem: its prices span too many digits for 4ti2's files")
	// ErrBadBasis means that what 4ti2 wrote is not a test set.
	ErrBadBasis = errors.New("4ti2's answer is not a test set of the polytope")
)

// A Phase is a kind of work, for timing and progress.
type Phase string

// The phases of this engine.
const (
	Bounds    Phase = "bounds"
	Cuts      Phase = "tangent cuts"
	Groebner  Phase = "test set"
	Reduction Phase = "reduction"
	Searching Phase = "tree search"
)

// A Monitor is told what an Engine does.
type Monitor interface {
	// Begin ends the last phase and starts another.
	Begin(Phase)
	// Trace takes one step in the paper's terms. Line is called only if anyone is listening.
	Trace(line func() string)
	// Visited adds to the count of nodes.
	Visited(nodes int64)
	// Computed tells of a call to groebner, and Searched of a search on its result.
	Computed(cuts, basis int)
	Searched(Search)
	// Closed tells of a region that holds nothing better, by its test set or else by its bounds.
	Closed(byTestSet bool)
}

// A Search sums up the tree searches of one polytope.
type Search struct {
	MaxRisk     float64
	Cuts, Basis int
	// Nodes counts the points that were taken from the queue, and Points those that were put in it after p_ini.
	Nodes, Points         int64
	Fictitious, NodeLimit bool
	Improvement           *model.Portfolio

	fibres int
	// listed has the trace list the first nodes.
	listed bool
}

// Settings are the parameters of the method.
type Settings struct {
	Program *fourti2.Program
	// MaxCuts, Tolerance and Digits are the paper's MaxNumCuts, Tol and Prec.
	MaxCuts   int
	Tolerance float64
	Digits    int
	// MaxNodes is the paper's MaxNumNodes.
	MaxNodes int64
	// NoFixing makes Paper take lower bounds alone, so that every asset keeps its column.
	NoFixing bool
	// Lexicographic takes nodes of equal return in the order of the paper's worked example, and not oldest first.
	Lexicographic bool
	// Memory bounds the nodes of a tree search, in bytes.
	Memory int64
	// Frugal makes Tuned give up unless its proof is a matter of milliseconds.
	Frugal bool
	// Patience is how long Tuned waits for a call that hangs. Its allowance of vectors stops any other.
	Patience time.Duration
	// Bases is where Tuned keeps its test sets. Engines may share it.
	Bases *Bases
}

// An Engine improves a record until it is closed.
type Engine struct {
	Settings
	Record  *model.Record
	Monitor Monitor
}

// testSet is the paper's ComputeTestSet.
func (e *Engine) testSet(ctx context.Context, program *fourti2.Program, p *polytope) (*testSet, error) {
	e.Monitor.Begin(Groebner)
	matrix, cost := p.matrix()
	vectors, err := program.Groebner(ctx, fourti2.Project{Matrix: matrix, Cost: [][]int64{cost}})
	e.Monitor.Computed(p.cuts(), len(vectors))
	if errors.Is(err, fourti2.ErrMemory) {
		return nil, ErrMemoryLimit
	}
	if err != nil {
		return nil, err
	}
	set := newTestSet(vectors, matrix, p.loss())
	e.Monitor.Trace(func() string { return set.describe() })
	return set, nil
}

// closedByBounds deals with a region that its bounds leave one portfolio or none, and reports
// whether they did.
func (e *Engine) closedByBounds(r *relax.Relaxation, possible bool) bool {
	if possible && r.Domain.Open() > 0 {
		return false
	}
	if possible {
		e.offer(r.Solution().Round(nil))
	}
	e.Monitor.Closed(false)
	return true
}

// closeIfBoundsDo is closedByBounds for a region that holds every better portfolio, so it also closes the record.
func (e *Engine) closeIfBoundsDo(r *relax.Relaxation, possible bool) bool {
	if !e.closedByBounds(r, possible) {
		return false
	}
	e.Monitor.Trace(func() string { return "bounds: they leave no better portfolio" })
	e.Record.Close()
	return true
}
