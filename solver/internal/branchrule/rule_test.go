package branchrule_test

import (
	"testing"

	"github.com/intfolio/intfolio/solver/internal/branchrule"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A branch that left one part as large as the whole would make a search go on for ever.
func TestEveryRuleDividesTheDomain(t *testing.T) {
	t.Parallel()
	for name, rule := range map[string]func(*relax.Relaxation, *lagrange.Certificate) (domain.Branch, bool){
		"Choose": branchrule.Choose,
		"Bisect": func(r *relax.Relaxation, _ *lagrange.Certificate) (domain.Branch, bool) { return branchrule.Bisect(r) },
		"Gallop": func(r *relax.Relaxation, k *lagrange.Certificate) (domain.Branch, bool) {
			branch, found := branchrule.Choose(r, k)
			return branchrule.Gallop(r.Domain, branch, 100), found
		},
	} {
		branches := 0
		for c := range modeltest.Cases(t, 200) {
			r := relax.New(t.Context(), c.Model, c.Model.Box(), c.Cutoff)
			for o := r.LeastRisk(t.Context(), c.Cutoff); o.Solved && len(r.Columns) > 0; o = r.LeastRisk(t.Context(), c.Cutoff) {
				branch, ok := rule(r, o.Certificate)
				if !ok {
					break
				}
				if d := r.Domain; branch.At < d.Lower[branch.Variable] || branch.At >= d.Upper[branch.Variable] {
					t.Fatalf("%s, seed %d: %+v does not divide %v to %v", name, c.Seed, branch, d.Lower, d.Upper)
				}
				r.Domain.Narrow(branch.Part(branch.Up))
				branches++
			}
		}
		if branches < 30 {
			t.Errorf("%s made only %d branches", name, branches)
		}
	}
}
