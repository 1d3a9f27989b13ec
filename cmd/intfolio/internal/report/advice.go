package report

import (
	"fmt"

	"github.com/intfolio/intfolio/solver"
)

// muchCash is the share of the budget, beyond what the targets leave, from which cash is pointed out.
const muchCash = 0.02

// advice returns the notes that go under the summary of a portfolio that was solved for.
func (s Solution) advice() []string {
	notes := s.idleCash()
	if s.Problem.Measure == solver.MeasureTracking {
		notes = append(notes, "The tracking error is measured on the past that chose this portfolio, so expect a larger one in future.")
	}
	if dropped := s.Problem.DroppedByRelax(); s.Relaxed && len(dropped) > 0 {
		notes = append(notes, "This optimum ignores "+list(dropped)+", which fractional shares cannot express.")
	}
	return notes
}

// idleCash explains cash that the goal leaves, though the user may have meant it to be invested.
func (s Solution) idleCash() []string {
	if border := s.Result.BorderRisk; border > 0 {
		return []string{fmt.Sprintf(
			"Cash is left idle because the risk limit is below the border risk of %s (a volatility of %s). "+
				"Up to that risk, a higher limit puts more of the budget to work.", significant(border, 5), volatility(border))}
	}
	aim, problem := aimOf(s.Problem), s.Problem
	cash, wanted := s.Result.Portfolio.Cash/aim.budget, 1.0
	if aim.hasTargets() {
		_, shift := s.statement().shifts()
		wanted -= max(float64(shift.Target), 0)
	}
	isFree := aim.measure == solver.MeasureTracking || aim.measure == solver.MeasureVariance && aim.goal == solver.GoalUtility
	if !isFree || problem.MinInvested.Sign() != 0 || problem.MinInvestedSet || cash-(1-wanted) < muchCash {
		return nil
	}
	return []string{fmt.Sprintf("%s of the budget stays in cash, since no rule says how much to invest. To invest more, give a least share, such as --min-invested %s%%.",
		percent(cash), fixed(100*wanted-1, 0))}
}
