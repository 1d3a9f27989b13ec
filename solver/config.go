package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/intfolio/intfolio/fourti2"
	"github.com/intfolio/intfolio/solver/internal/testset"
)

const (
	defaultMemory = 2 << 30
	// patience is only for a 4ti2 that hangs. One that works uses up its allowance of vectors a hundred times sooner.
	patience = 20 * time.Second
	// The parameters of the paper's Eurostoxx runs, and the precision of its worked example.
	paperCuts      = 4
	paperTolerance = 1e-4
	paperNodes     = 10_000
	paperDigits    = 3
	// mostDigits keeps a cut's coefficients far within 64 bits.
	mostDigits = 9
)

// A config is valid Settings with the defaults filled in.
type config struct {
	Settings
	// testSet has no Program if 4ti2 is not to be used.
	testSet testset.Settings
	// problem is what is being solved, and border gives its border risk or zero.
	problem *compiled
	border  func() float64
	// explain asks for the Conflict of an infeasible problem.
	explain bool
}

// limit returns a context that ends at the time limit.
func (s Settings) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.TimeLimit > 0 {
		return context.WithTimeout(ctx, s.TimeLimit)
	}
	return context.WithCancel(ctx)
}

func (s Settings) validate() error {
	switch {
	case !slices.Contains([]Method{"", Auto, TestSet, Branch, Paper}, s.Method):
		return fmt.Errorf("the method is %q; it must be auto, testset, branch or paper", s.Method)
	case !(0 <= s.Gap && s.Gap < 1):
		return fmt.Errorf("the gap is %v; it must be at least 0 and less than 1", s.Gap)
	case s.TimeLimit < 0 || s.Threads < 0 || s.MemoryLimit < 0 || s.MaxNodes < 0 || s.MaxCuts != nil && *s.MaxCuts < 0:
		return fmt.Errorf("a limit on time, threads, memory, nodes or cuts is negative")
	case s.CutTolerance != nil && !(*s.CutTolerance >= 0):
		return fmt.Errorf("the cut tolerance is %v; it cannot be negative", *s.CutTolerance)
	case s.CutDigits < 0 || s.CutDigits > mostDigits:
		return fmt.Errorf("the cuts have %d digits; they must have from 1 to %d", s.CutDigits, mostDigits)
	case s.NoFixing && s.Method != Paper:
		return fmt.Errorf("NoFixing is only for the method paper")
	case s.Start != nil && s.StartRounded:
		return fmt.Errorf("both Start and StartRounded are set, but a search has one start")
	}
	return nil
}

// WithDefaults returns the settings as a search takes them, with the defaults filled in.
// MaxNodes stays zero where there is no limit.
func (s Settings) WithDefaults() Settings {
	cuts := 1
	if s.Method == Paper {
		cuts, s.MaxNodes = paperCuts, cmp.Or(s.MaxNodes, paperNodes)
	}
	s.Method, s.Threads, s.MemoryLimit = cmp.Or(s.Method, Auto), cmp.Or(s.Threads, runtime.GOMAXPROCS(0)), cmp.Or(s.MemoryLimit, defaultMemory)
	s.MaxCuts, s.CutTolerance, s.CutDigits = cmp.Or(s.MaxCuts, &cuts), cmp.Or(s.CutTolerance, new(paperTolerance)), cmp.Or(s.CutDigits, paperDigits)
	return s
}

// config checks the settings and looks for 4ti2 if they need it.
func (s Settings) config() (config, error) {
	if err := s.validate(); err != nil {
		return config{}, err
	}
	s = s.WithDefaults()
	c := config{Settings: s, explain: true, testSet: testset.Settings{
		MaxCuts: *s.MaxCuts, Tolerance: *s.CutTolerance, Digits: s.CutDigits, MaxNodes: cmp.Or(s.MaxNodes, math.MaxInt64), NoFixing: s.NoFixing,
		Memory: s.MemoryLimit, Patience: patience, Bases: new(testset.Bases),
	}}
	// The order of the nodes decides between optima that tie, so only a run that asks for the paper's experiment has the paper's.
	c.testSet.Lexicographic = s.Method == Paper && (s.NoFixing || s.StartRounded || s.Start != nil)
	if s.Method == Branch && !s.CrossCheck {
		return c, nil
	}
	program, err := fourti2.Find(s.Groebner)
	switch {
	case err == nil:
		program.MemoryLimit, program.KeepDir = c.testSet.Memory, s.KeepFiles
		if s.Groebner64 {
			program.Precision = fourti2.Bits64
		}
		c.testSet.Program = program
	case s.Method != Auto || s.CrossCheck:
		return c, err
	case s.Warn != nil:
		s.Warn(fmt.Sprintf("using branch and bound: %v", err))
	}
	return c, nil
}
