package testset

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// RoundedStart is the paper's ComputeDiscreteApprox. It rounds the continuous optimum down, decreases it until it
// obeys the rules, and then raises one asset at a time for as long as that gives a better portfolio. The paper
// gives no order of the assets; this raises the best rate of return first, and decreases it last.
//
// It returns nil if no decrease obeys the rules, as may happen if one asks for a least investment.
func RoundedStart(ctx context.Context, m *model.Model, optimum []float64) *model.Portfolio {
	lots, order := make([]int64, len(optimum)), make([]int, len(optimum))
	for i, count := range optimum {
		lots[i], order[i] = int64(math.Floor(count+relax.WholeLots)), i
	}
	rates := m.Rows[model.ReturnRow].PerWeight
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rates[b], rates[a]) })

	record := model.NewRecord(m, 0)
	record.Offer(lots)
	// The steps double, so that a holding of millions of shares takes only a few rounds.
	for step := int64(1); record.Incumbent == nil && slices.Max(lots) > 0 && ctx.Err() == nil; step *= 2 {
		for _, i := range slices.Backward(order) {
			if lots[i] > 0 && record.Incumbent == nil && ctx.Err() == nil {
				lots[i] = max(lots[i]-step, 0)
				record.Offer(lots)
			}
		}
	}
	for last := (*model.Portfolio)(nil); record.Incumbent != last; {
		last = record.Incumbent
		for _, i := range order {
			raise(ctx, &record, i)
		}
	}
	return record.Incumbent
}

// raise adds lots of one asset to the incumbent until one more would not improve it.
func raise(ctx context.Context, record *model.Record, asset int) {
	for step := int64(1); step > 0 && ctx.Err() == nil; {
		lots := slices.Clone(record.Incumbent.Lots)
		lots[asset] += step
		if record.Offer(lots) {
			step *= 2
		} else {
			step /= 2
		}
	}
}
