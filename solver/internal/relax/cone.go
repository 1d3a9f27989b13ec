package relax

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// On the slope of a curved region, a conic certificate is strongest at the reward whose point on the slope has
// the same risk as the solution.

// reward returns the one to use on the slope of a region: the last that a rewardSearch found, or the secant's.
func (r *Relaxation) reward(q request) float64 {
	least, most := q.region.Rewards()
	if r.coneReward == 0 || q.linear() {
		return (least + most) / 2
	}
	return min(max(r.coneReward, least), most)
}

// nearCone reports whether the solver's point should get a conic certificate. Deep inside the cone, as
// where a portfolio of no risk has a return, such a certificate says nothing.
func (r *Relaxation) nearCone(region model.Region) bool {
	solution := r.Solution()
	return r.conic && region.Curved() && solution.Risk() > deepInCone*region.RiskAt(solution.Return())
}

// A rewardSearch closes in on the best reward, which lies between low and high.
type rewardSearch struct {
	*Relaxation
	low, high float64
	// share is the part of the slack that is worth another solve.
	share float64
}

// step moves the reward after a solve, and reports whether that is worth solving again.
func (s *rewardSearch) step() bool {
	k, solution := &s.certificate, s.Solution()
	if !k.Conic {
		again := s.coneReward != 0
		s.coneReward = 0
		return again
	}
	if s.pastCorner || !(k.ReturnLoss(solution.Return()) > s.share*k.Slack) {
		return false
	}
	reward, risk := s.terms.reward, solution.Risk()
	if k.Region.TangentReward(risk, 0) > reward {
		s.low = reward
	} else {
		s.high = reward
	}
	// While the working set holds, the risk is a constant plus give·reward².
	s.scratch = s.scratch[:0]
	for _, v := range s.solver.Free() {
		s.scratch = append(s.scratch, solution.RowSlope(s.ReturnRow, v))
	}
	give := s.solver.Give(s.scratch)
	next := k.Region.TangentReward(risk-give*reward*reward, give)
	if math.IsNaN(next) {
		next = math.Inf(1)
	}
	least, most := k.Region.Rewards()
	next = min(max(next, least), most)
	if !(s.low < next && next < s.high) {
		next = (max(s.low, least) + min(s.high, most)) / 2
	}
	s.coneReward = next
	return next != reward
}
