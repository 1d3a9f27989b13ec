package solver

import (
	"context"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"

	"github.com/intfolio/intfolio/solver/internal/branch"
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
	// investedSteps divide the range of min_invested.
	investedSteps = 10_000
)

// A rule is something that a problem states and could do without.
type rule struct {
	key  string
	drop func(*model.Spec)
}

// explain finds rules of an infeasible problem that conflict, by dropping each in turn and
// taking it back if the rest then have a portfolio.
func explain(ctx context.Context, spec model.Spec) *Conflict {
	ctx, cancel := context.WithTimeout(ctx, explainTime)
	defer cancel()
	conflict, rest := new(Conflict), spec
	for _, rule := range rulesOf(spec) {
		without := rest
		without.Assets, without.Sectors = slices.Clone(rest.Assets), slices.Clone(rest.Sectors)
		rule.drop(&without)
		if record := attempt(ctx, without, true); record.Closed() && record.Best == nil {
			rest = without
		} else {
			conflict.Rules = append(conflict.Rules, rule.key)
		}
	}
	slices.Reverse(conflict.Rules)
	for _, key := range conflict.Rules {
		if remedy, ok := remedyFor(ctx, spec, key); ok {
			conflict.Remedies = append(conflict.Remedies, remedy)
		}
	}
	return conflict
}

// rulesOf lists the rules that a problem states, those that are best left in a conflict last.
func rulesOf(spec model.Spec) (rules []rule) {
	zero, one := new(big.Rat), big.NewRat(1, 1)
	add := func(stated bool, key string, drop func(*model.Spec)) {
		if stated {
			rules = append(rules, rule{key, drop})
		}
	}
	perAsset := func(key string, stated func(model.Asset) bool, drop func(*model.Asset)) {
		add(slices.ContainsFunc(spec.Assets, stated), key, func(s *model.Spec) {
			for i := range s.Assets {
				drop(&s.Assets[i])
			}
		})
	}
	perAsset("fee", func(a model.Asset) bool { return a.Fee.Sign() > 0 }, func(a *model.Asset) { a.Fee = zero })
	perAsset("fee_rate", func(a model.Asset) bool { return a.FeeRate.Sign() > 0 }, func(a *model.Asset) { a.FeeRate = zero })
	perAsset("lot", func(a model.Asset) bool { return a.Lot > 1 }, func(a *model.Asset) { a.Lot = 1 })
	perAsset("min_weight", func(a model.Asset) bool { return a.MinWeight.Sign() > 0 }, func(a *model.Asset) { a.MinWeight = zero })
	perAsset("max_weight", func(a model.Asset) bool { return a.MaxWeight.Cmp(one) < 0 }, func(a *model.Asset) { a.MaxWeight = one })
	add(spec.SpreadCount > 0, "min_sectors", func(s *model.Spec) { s.SpreadCount = 0 })
	for i, sector := range spec.Sectors {
		add(sector.Min.Sign() > 0, "sectors."+sector.Name+".min", func(s *model.Spec) { s.Sectors[i].Min = zero })
		add(sector.Max.Cmp(one) < 0, "sectors."+sector.Name+".max", func(s *model.Spec) { s.Sectors[i].Max = one })
	}
	add(spec.MaxAssets < len(spec.Assets), "max_assets", func(s *model.Spec) { s.MaxAssets = len(s.Assets) })
	add(spec.MinInvested.Sign() > 0, "min_invested", func(s *model.Spec) { s.MinInvested = zero })
	add(spec.Target != nil, "target_return", func(s *model.Spec) { s.Target = nil })
	add(spec.Risk != nil, "risk", func(s *model.Spec) { s.Risk = nil })
	return rules
}

// attempt runs a short branch and bound, which ends at the first portfolio if that is enough.
func attempt(ctx context.Context, spec model.Spec, firstIsEnough bool) *model.Record {
	m := model.New(spec)
	record := model.NewRecord(m, remedyGap)
	done := func() bool { return record.Closed() || firstIsEnough && record.Best != nil || ctx.Err() != nil }
	if offerIdle(&record); done() {
		return &record
	}
	root := relax.New(m, m.Box(), m.Limits())
	optimum := root.ContinuousOptimum(ctx)
	relax.Prove(&record, optimum)
	root.DiscreteApproximation(ctx, optimum, &record)
	for search := branch.New(&record, root); !done() && search.Nodes() < explainNodes; {
		search.Run(ctx, search.Nodes()+1)
	}
	return &record
}

// remedyFor returns the nearest value of one rule that leaves a portfolio, if it finds any.
func remedyFor(ctx context.Context, spec model.Spec, key string) (Remedy, bool) {
	switch key {
	case "risk":
		spec.Risk, spec.LeastVariance = nil, true
		if record := attempt(ctx, spec, false); record.Best != nil {
			return Remedy{key, roundTo(new(big.Rat).Neg(record.Best.Score), remedyDigits, model.Ceil), record.Closed()}, true
		}
	case "target_return":
		spec.Target, spec.LeastVariance = nil, false
		if record := attempt(ctx, spec, false); record.Best != nil {
			return Remedy{key, roundTo(record.Best.Score, remedyDigits, model.Floor), record.Closed()}, true
		}
	case "max_assets":
		count, nearest, ok := bisect(ctx, spec, int64(spec.MaxAssets), int64(len(spec.Assets)), func(s *model.Spec, count int64) { s.MaxAssets = int(count) })
		return Remedy{key, MustDecimal(strconv.FormatInt(count, 10)), nearest}, ok
	case "min_invested":
		stated := model.Ceil(new(big.Rat).Mul(spec.MinInvested, big.NewRat(investedSteps, 1))).Int64()
		steps, nearest, ok := bisect(ctx, spec, stated, 0, func(s *model.Spec, steps int64) { s.MinInvested = big.NewRat(steps, investedSteps) })
		return Remedy{key, roundTo(big.NewRat(steps, investedSteps), remedyDigits, model.Floor), nearest}, ok
	}
	return Remedy{}, false
}

// bisect returns the value nearest to tight, and no farther than loose, at which it finds a
// portfolio; whether it proved that none is nearer; and whether it found any.
func bisect(ctx context.Context, spec model.Spec, tight, loose int64, set func(*model.Spec, int64)) (value int64, nearest, found bool) {
	nearest = true
	for value = loose; value != tight && (!found || value != loose); value = tight + (loose-tight)/2 {
		set(&spec, value)
		switch record := attempt(ctx, spec, true); {
		case record.Best != nil:
			loose, found = value, true
		case !found:
			return 0, false, false
		default:
			tight, nearest = value, record.Closed()
		}
	}
	return loose, nearest, found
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
