package solver

import (
	"fmt"
	"runtime/metrics"
	"testing"
	"time"
)

func megabytes(metric string) float64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64() / 1e6)
}

// BenchmarkGenerated has a budget of a million and a gap of 1e-6. The peak is that of the
// process so far, so for that figure run one case at a time, with -benchtime 1x.
func BenchmarkGenerated(b *testing.B) {
	for _, m := range []market{{assets: 2000}, {assets: 2000, alike: 0.95}, {assets: 2000, alike: 0.985}, {assets: 5000}} {
		b.Run(fmt.Sprintf("assets=%d,alike=%.3f", m.assets, m.alike), func(b *testing.B) {
			m.factors = 10
			p := m.problem(1, 1e6, 0.01)
			var got *Result
			for b.Loop() {
				if got = mustSolve(b, p, Settings{Gap: 1e-6}); got.Status != Optimal {
					b.Fatal(got.Status)
				}
			}
			b.ReportMetric(megabytes("/memory/classes/total:bytes"), "peak-MB")
			b.ReportMetric(float64(len(got.Portfolio.Positions)), "held")
		})
	}
}

// BenchmarkLongSearch reports the greatest live heap in each half of a search that does not finish.
func BenchmarkLongSearch(b *testing.B) {
	const limit = 2 * time.Minute
	p := market{assets: 2000, factors: 10, alike: 0.9}.problem(1, 20000, 0.01)
	p.Terms.Fee = new(MustDecimal("1"))
	var live [2]float64
	for b.Loop() {
		start := time.Now()
		got := mustSolve(b, p, Settings{Method: Branch, TimeLimit: limit, Progress: func(Progress) {
			half := min(1, 2*time.Since(start)/limit)
			live[half] = max(live[half], megabytes("/gc/heap/live:bytes"))
		}})
		if got.Status != Feasible {
			b.Fatal(got.Status)
		}
		b.ReportMetric(got.Gap, "gap")
	}
	b.ReportMetric(live[0], "first-half-MB")
	b.ReportMetric(live[1], "second-half-MB")
	b.ReportMetric(megabytes("/memory/classes/total:bytes"), "peak-MB")
}

func BenchmarkNodes(b *testing.B) {
	var nodes int64
	for p := longProblem(); b.Loop(); {
		nodes += mustSolve(b, p, Settings{Method: Branch}).Stats.Nodes
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(nodes), "ns/node")
}
