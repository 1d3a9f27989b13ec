package model

import "math"

// This file is all that a search knows of the goal. It asks for the portfolios in a Region of the plane of
// return and risk, and looks for them by minimising risk/2 − reward·return. The reward, also known as the
// risk tolerance, is the slope of the region's edge.

// A TradeOff is how a goal weighs return against risk.
type TradeOff struct {
	// Reward is 0 for the least risk, infinite for the greatest return, and 1/aversion for the utility.
	Reward float64
	// Curved is for the Sharpe ratio, whose reward depends on the return. No one solve bounds it, and a Box
	// has one more entry, so that a search can divide the range of the return.
	Curved bool
}

func (s *Spec) tradeOff() TradeOff {
	switch s.Goal {
	case GreatestReturn:
		return TradeOff{Reward: math.Inf(1)}
	case GreatestUtility:
		return TradeOff{Reward: 1 / s.Aversion()}
	default:
		return TradeOff{Curved: s.Goal == GreatestSharpe}
	}
}

// RewardAt returns the slope of the curve of equal scores that passes through some return and risk.
func (t TradeOff) RewardAt(gain, risk float64) float64 {
	if t.Curved && gain > 0 {
		return risk / gain
	}
	return t.Reward
}

// A Cutoff is what a portfolio must reach to be of interest: a ReturnRow, as a share of the budget, of at
// least Return, and a risk of at most Risk. Either may be infinite.
type Cutoff struct {
	Return, Risk float64
	// It must also have return² ≥ ratio·risk and, unless aversion is zero, return − aversion·risk/2 ≥ utility.
	ratio, aversion, utility float64
}

// Coupled reports whether the risk that a cutoff allows depends on the return.
func (c Cutoff) Coupled() bool { return c.ratio > 0 || c.aversion > 0 }

// steeper keeps the utility's reward above the true one, however it is rounded. A lower one would leave
// Support no finite value.
const steeper = 16 * Epsilon

// A Region is the part of the plane of return and risk that holds every portfolio of a node:
//
//	risk
//	 │            ┌────────────  MostRisk
//	 │          ╱
//	 │        │
//	 └────────┴───┴────────────  return
//	      Least   Corner
//
// The return is ReturnRow. For the goals return and risk there is no slope, and Least is Corner.
// A cutoff on the Sharpe ratio makes the slope a part of the parabola risk = return²/ratio. One on the
// utility makes it a straight line, which has no corner unless the risk has a limit.
type Region struct {
	Cutoff
	Least, Corner, MostRisk float64
	// Limited is false where MostRisk is no limit of the cutoff's, but only more than any portfolio's risk.
	Limited bool
}

// Region returns what a cutoff leaves of the plane. If the trade-off is Curved, lower and upper are a
// box's bounds on the return.
func (m *Model) Region(c Cutoff, lower, upper int64) Region {
	r := Region{Cutoff: c, Least: c.Return, MostRisk: min(c.Risk, m.MostRisk), Limited: c.Risk <= m.MostRisk}
	if lower > 0 {
		r.Least = max(r.Least, float64(lower)*m.ReturnStep)
	}
	r.Corner = r.Least
	if r.ratio > 0 {
		most := float64(upper+1) * m.ReturnStep
		r.MostRisk, r.Limited = min(c.Risk, most*most/r.ratio), true
		r.Corner = max(r.Least, math.Sqrt(r.ratio*r.MostRisk))
	}
	if r.aversion > 0 {
		r.MostRisk, r.Limited = c.Risk, true
		r.Corner = max(r.Least, r.utility+r.aversion*r.MostRisk/2)
	}
	return r
}

// Curved reports whether the region has a slope that is a parabola.
func (r Region) Curved() bool { return r.ratio > 0 && r.Sloped() }

// TangentReward returns the reward at which a Curved slope has some risk. Where the risk of the solution
// rises by give·reward², it is the reward at which the two risks meet, and the risk is that at no reward.
func (r Region) TangentReward(risk, give float64) float64 {
	return math.Sqrt(max(0, risk) / max(0, r.ratio-give))
}

// Sloped reports whether the region has a slope.
func (r Region) Sloped() bool { return r.Least < r.Corner }

// RiskAt returns the most risk that the region has at some return.
func (r Region) RiskAt(gain float64) float64 {
	switch {
	case !r.Sloped() || gain >= r.Corner:
		return r.MostRisk
	case r.aversion > 0:
		return 2 * (gain - r.utility) / r.aversion
	}
	return gain * gain / r.ratio
}

// Rewards returns how fast half the risk rises with the return, at each end of the slope. Their
// mean is that of its secant.
func (r Region) Rewards() (least, most float64) {
	if r.aversion > 0 {
		reward := (1 + steeper) / r.aversion
		return reward, reward
	}
	return r.Least / r.ratio, r.Corner / r.ratio
}

// Support returns the greatest weight·risk/2 − y·return in the region, for a weight and a y that are
// not negative, and a bound on the terms of that. A return with no least value is left out.
func (r Region) Support(weight, y float64) (most, size float64) {
	if r.aversion > 0 {
		return r.utilitySupport(weight, y)
	}
	most = weight * r.MostRisk / 2
	if math.IsInf(r.Least, 0) {
		return most, math.Abs(most)
	}
	most, size = most-y*r.Corner, math.Abs(most)+y*math.Abs(r.Corner)
	if r.Sloped() {
		most = max(most, weight*r.RiskAt(r.Least)/2-y*r.Least)
	}
	return most, size
}

// ConicSupport is like Support, for weight·√risk − y·return where the region is Curved.
// In those terms the slope is straight.
func (r Region) ConicSupport(weight, y float64) (most, size float64) {
	top := weight * math.Sqrt(r.MostRisk)
	return max(top-y*r.Corner, weight*math.Sqrt(r.RiskAt(r.Least))-y*r.Least), top + y*math.Abs(r.Corner)
}

// utilitySupport splits y between the cutoff on the utility and that on the return, or the weight between
// the cutoff on the utility and the risk limit.
func (r Region) utilitySupport(weight, y float64) (most, size float64) {
	onUtility, rest := r.splitForUtility(weight, y)
	most, size = rest-onUtility*r.utility, math.Abs(rest)+y*(math.Abs(r.utility)+math.Abs(r.Least))
	if !r.Sloped() {
		most = min(most, weight*r.MostRisk/2-y*r.Least)
	}
	if y*r.aversion < weight*(1+steeper/2) {
		size += weight * r.MostRisk
	}
	return most, size
}

// splitForUtility returns a multiplier such that weight·risk/2 − y·return ≤ rest − multiplier·utility in the region.
func (r Region) splitForUtility(weight, y float64) (multiplier, rest float64) {
	multiplier = weight / r.aversion
	if y >= multiplier*(1+steeper/2) {
		return multiplier, -(y - multiplier) * r.Least
	}
	return y, max(weight-y*r.aversion, weight*steeper) * r.MostRisk / 2
}

// MostUtility returns a bound on the utility, from the slack of a certificate with some weight and y.
func (r Region) MostUtility(weight, y, slack float64) float64 {
	multiplier, rest := r.splitForUtility(weight, y)
	support, size := r.utilitySupport(weight, y)
	bound := (slack - support + rest + steeper*(size+math.Abs(slack))) / multiplier
	if !(multiplier > 0) || math.IsNaN(bound) {
		return math.Inf(1)
	}
	return bound + steeper*math.Abs(bound)
}
