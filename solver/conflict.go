package solver

import (
	"context"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"

	"github.com/intfolio/intfolio/solver/internal/branch"
	"github.com/intfolio/intfolio/solver/internal/heuristic"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

const (
	// An explanation is a courtesy, so each of its solves has few nodes, and all have little time.
	explainNodes = 50_000
	explainTime  = 10 * time.Second
	// A remedy has remedyDigits significant digits, and is sought to within a tenth of the last.
	remedyDigits = 6
	remedyGap    = 1e-7
	// shareSteps divide the budget, for a remedy that is a share of it.
	shareSteps = 10_000
)

// A suspect is something that a problem states and could do without.
type suspect struct {
	key  string
	drop func(*Problem)
	// remedy may be nil.
	remedy func(context.Context, *compiled) (Remedy, bool)
}

// explain finds rules of an infeasible problem that conflict, by dropping each in turn and
// taking it back if the rest then have a portfolio.
func explain(ctx context.Context, c *compiled) *Conflict {
	ctx, cancel := context.WithTimeout(ctx, explainTime)
	defer cancel()
	if c.Goal == GoalSharpe || c.Goal == GoalUtility { // Any portfolio will do here, so the simplest goal is best.
		c = c.variant()
		c.Goal = GoalRisk
	}
	var guilty []suspect
	rest := c
	for _, s := range suspectsOf(&c.Problem) {
		without := rest.variant()
		s.drop(&without.Problem)
		if record := attempt(ctx, without, anyPortfolio, explainNodes); record.Closed() && record.Incumbent == nil {
			rest = without
		} else {
			guilty = append(guilty, s)
		}
	}
	conflict := new(Conflict)
	for _, s := range slices.Backward(guilty) {
		conflict.Rules = append(conflict.Rules, s.key)
		if s.remedy == nil {
			continue
		}
		if remedy, ok := s.remedy(ctx, c.variant()); ok {
			conflict.Remedies = append(conflict.Remedies, remedy)
		}
	}
	return conflict
}

// suspectsOf lists what a problem states, with what is best left in a conflict last: first the
// rules that have no remedy, then sectors and groups, and then the rest.
func suspectsOf(p *Problem) (suspects []suspect) {
	var curable []suspect
	for _, rule := range rules() {
		switch {
		case !rule.binds(p):
		case rule.remedy == nil:
			suspects = append(suspects, suspect{rule.Key, rule.drop, nil})
		default:
			curable = append(curable, suspect{rule.Key, rule.drop, func(ctx context.Context, c *compiled) (Remedy, bool) { return rule.remedy(ctx, c, rule) }})
		}
	}
	add := func(stated bool, key string, drop func(*Problem)) {
		if stated {
			suspects = append(suspects, suspect{key, drop, nil})
		}
	}
	add(slices.ContainsFunc(p.Assets, func(a Asset) bool { return a.Exit != "" }), "no_target", dropExits)
	add(p.MaxCash != nil, "withdraw", func(p *Problem) { p.MaxCash = nil })
	add(p.MinSectors.Count > 0, "min_sectors", func(p *Problem) { p.MinSectors = SectorSpread{} })
	seen := map[string]bool{}
	for _, asset := range p.Assets {
		if name, limit := asset.Sector, p.Sectors[asset.Sector]; !seen[name] {
			seen[name] = true
			add(limit.Min.Sign() != 0 || limit.MinSet, "sectors."+name+".min", func(p *Problem) { p.Sectors[name] = SectorLimit{Max: p.Sectors[name].Max} })
			add(limit.Max != nil, "sectors."+name+".max", func(p *Problem) {
				p.Sectors[name] = SectorLimit{Min: p.Sectors[name].Min, MinSet: p.Sectors[name].MinSet}
			})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.Groups)) {
		group := p.Groups[name]
		add(group.Min != nil, "groups."+name+".min", func(p *Problem) { p.Groups[name] = Group{Assets: group.Assets, Max: p.Groups[name].Max} })
		add(group.Max != nil, "groups."+name+".max", func(p *Problem) { p.Groups[name] = Group{Assets: group.Assets, Min: p.Groups[name].Min} })
	}
	return append(suspects, curable...)
}

func dropExits(p *Problem) {
	for i := range p.Assets {
		p.Assets[i].Exit = ""
	}
}

// anyPortfolio is the gap of an attempt that ends at the first portfolio.
const anyPortfolio = 1

// attempt runs a branch and bound of about so many nodes at most.
func attempt(ctx context.Context, c *compiled, gap float64, nodes int64) *model.Record {
	m := model.New(c.spec())
	record := model.NewRecord(m, gap)
	done := func() bool {
		return record.Closed() || gap == anyPortfolio && record.Incumbent != nil || ctx.Err() != nil
	}
	offerIdle(&record)
	if done() {
		return &record
	}
	root := relax.New(ctx, m, m.Box(), m.Limits())
	optimum := root.ContinuousOptimum(ctx)
	optimum.Prove(&record)
	heuristic.DiscreteApproximation(ctx, root, optimum, &record)
	for search := branch.New(&record, root); !done() && search.Nodes() < nodes; {
		search.Run(ctx, search.Nodes()+1)
	}
	return &record
}

// A remedyFinder returns the nearest value of one rule that leaves a portfolio, if it finds any.
// It may change the problem.
type remedyFinder func(context.Context, *compiled, Rule) (Remedy, bool)

// optimiseFor finds the remedy of a rule that limits the objective of some goal.
func optimiseFor(goal Goal) remedyFinder {
	return func(ctx context.Context, c *compiled, rule Rule) (Remedy, bool) {
		rule.drop(&c.Problem)
		c.Goal = goal
		record := attempt(ctx, c, remedyGap, explainNodes)
		if record.Incumbent == nil {
			return Remedy{}, false
		}
		value := roundTo(record.Incumbent.Score, remedyDigits, model.Floor)
		if goal == GoalRisk {
			value = roundTo(new(big.Rat).Neg(record.Incumbent.Score), remedyDigits, model.Ceil)
		}
		return Remedy{rule.Key, value, record.Closed()}, true
	}
}

func bisectCount(ctx context.Context, c *compiled, rule Rule) (Remedy, bool) {
	return bisectTo(int64(len(c.Assets)), 1)(ctx, c, rule)
}

func bisectToIdle(ctx context.Context, c *compiled, rule Rule) (Remedy, bool) {
	return bisectTo(wholeOf(rule.idleIn(&c.Problem)), shareSteps)(ctx, c, rule)
}

// bisectTo finds the value, in so many steps to the unit, that is nearest to the stated one and
// no farther than loosest. It changes only the problem's own value, and never an asset's.
func bisectTo(loosest, steps int64) remedyFinder {
	return func(ctx context.Context, c *compiled, rule Rule) (Remedy, bool) {
		if rule.Get(&c.Problem, -1) == nil {
			return Remedy{}, false
		}
		stated := new(big.Rat).Mul(rule.Get(&c.Problem, -1).Rat(), big.NewRat(steps, 1))
		tight, loose := model.Floor(stated).Int64(), loosest*steps
		if loose < tight || loose == 0 {
			tight = model.Ceil(stated).Int64()
		}
		remedy, found := Remedy{Rule: rule.Key, Nearest: true}, false
		for at := loose; at != tight && (!found || at != loose); at = tight + (loose-tight)/2 {
			value := MustDecimal(big.NewRat(at, steps).FloatString(remedyDigits))
			rule.field.set(&c.Problem, &c.Terms, &value)
			switch record := attempt(ctx, c, anyPortfolio, explainNodes); {
			case record.Incumbent != nil:
				loose, remedy.Value, found = at, value, true
			case !found:
				return Remedy{}, false
			default:
				tight, remedy.Nearest = at, record.Closed()
			}
		}
		return remedy, found
	}
}

// roundTo rounds x to so many significant digits, by model.Floor or model.Ceil.
func roundTo(x *big.Rat, digits int, round func(*big.Rat) *big.Int) Decimal {
	if x.Sign() == 0 {
		return Decimal{}
	}
	exponent := max(int(math.Floor(math.Log10(math.Abs(model.Float(x)))))+1-digits, 1-maxMagnitude)
	coefficient := round(new(big.Rat).Quo(x, model.PowerOfTen(exponent)))
	rounded, _ := ParseDecimal(coefficient.String() + "e" + strconv.Itoa(exponent)) // Only a size past 1e60 fails.
	return rounded
}
