package relax

import (
	"slices"
	"testing"

	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
)

func TestBoundsHoldEveryRival(t *testing.T) {
	t.Parallel()
	for c := range modeltest.Cases(t, 400) {
		r := New(t.Context(), c.Model, c.Model.Box(), c.Cutoff)
		perLot := []float64{3, -2, 5}[:len(r.Columns)]
		bound, optimum := r.Maximize(t.Context(), perLot).Bound, r.ContinuousOptimum(t.Context())
		record := model.NewRecord(c.Model, 0)
		optimum.Prove(&record)
		for _, p := range c.Rivals {
			var value float64
			for v, asset := range r.Domain.Assets {
				value += perLot[v] * float64(p.Lots[asset])
			}
			if value > bound || p.Score.Cmp(record.Bound) > 0 {
				t.Fatalf("seed %d: %v reaches %v and scores %v, past the bounds %v and %v", c.Seed, p.Lots, value, p.Score, bound, record.Bound)
			}
		}
		possible := Tighten(t.Context(), r, 3)
		if lots := c.Lost(r.Domain.Box(), !possible); lots != nil {
			t.Fatalf("seed %d: %v is cut off", c.Seed, lots)
		}
	}
}

func TestEnvelopesAreTheGreatestConvexMinorants(t *testing.T) {
	t.Parallel()
	bridges := 0
	for c := range modeltest.Cases(t, 400) {
		// No solve follows, so the diagonal need not be valid.
		plan := Plan{Diagonal: []float64{0.02, 0.3, -0.01}, Multipliers: model.Features{1e-3 * float64(c.Seed%3), 1e-3 * float64(c.Seed%5), 0.01, 0.02, 0.3}}
		r := New(t.Context(), c.Model, c.Model.Box(), c.Cutoff).Rebuild(t.Context(), plan)
		for v, column := range r.Columns {
			features, lot := lagrange.NewFeatureTerm(column.Lot, &r.terms.multipliers), column.Lot
			term := func(lots int64) float64 {
				return r.Diagonal[v]*column.At(lots)*column.At(lots)/2 + features.At(lot, lot.PieceAt(lots), lots)
			}
			lower, upper := r.Domain.Lower[v], r.Domain.Upper[v]
			for from := lower; from < upper; {
				// The line over each next lot, or each bridge, must pass under every value.
				s := r.terms.segmentAt(v, column.At(from), true)
				to := s.To
				if !s.Straight {
					to = from + 1
				} else if to > from+1 {
					bridges++
				}
				for lots := lower; lots <= upper; lots++ {
					if line := term(from) + (term(to)-term(from))*float64(lots-from)/float64(to-from); lot.Allows(lots) && term(lots) < line-1e-12 {
						t.Fatalf("seed %d: the envelope from %d to %d passes over %d", c.Seed, from, to, lots)
					}
				}
				from = to
			}
		}
	}
	if bridges < 20 {
		t.Errorf("only %d envelopes had a bridge", bridges)
	}
}

func TestAnObserverChangesNothing(t *testing.T) {
	t.Parallel()
	witnesses := 0
	for c := range modeltest.Cases(t, 400) {
		alone, watched := New(t.Context(), c.Model, c.Model.Box(), c.Cutoff), New(t.Context(), c.Model, c.Model.Box(), c.Cutoff)
		watched.Observer = func(lagrange.Witness) { witnesses++ }
		want, got := alone.Converge(t.Context()), watched.Converge(t.Context())
		alone.Fix(want)
		watched.Fix(got)
		if got.Slack != want.Slack || got.Bound != want.Bound || !slices.Equal(alone.Domain.Lower, watched.Domain.Lower) || !slices.Equal(alone.Domain.Upper, watched.Domain.Upper) {
			t.Fatalf("seed %d: %+v with an observer, and %+v without", c.Seed, got, want)
		}
	}
	if witnesses < 5 {
		t.Errorf("the observers saw only %d certificates", witnesses)
	}
}
