// Package model holds a problem in integers, counted in lots, and the one exact check
// that accepts a portfolio.
//
// A Spec states the rules by name. A Model turns them into a few shapes, and the searches
// know only those: the values that each asset may take, what a value costs and counts for,
// linear rows, and a risk measured from a centre.
//
// Exact figures are fractions. Their float64 copies, all measured as shares of the
// budget, only guide and bound a search.
package model

import "math/big"

// A Goal is what a search optimises.
type Goal int

// The goals.
const (
	GreatestReturn Goal = iota
	LeastRisk
	GreatestSharpe
	GreatestUtility
)

// A Spec is a valid problem with every default filled in. Nothing here changes its
// fractions, so copies of a Spec may share them. A limit that is nil is not stated.
type Spec struct {
	Assets []Asset
	// The risk of the weights w is (w − t)ᵀ·Form·(w − t), where t is each asset's Centre.
	Form *Form
	// Covariance, which may be nil, and NoReturns only say what can be reported.
	Covariance       *Form
	NoReturns        bool
	Budget, CashRate *big.Rat

	Goal         Goal
	Risk, Target *big.Rat
	// RiskAversion is for GreatestUtility.
	RiskAversion *big.Rat

	// MaxAssets and MaxTrades are len(Assets) or more where there is no such limit.
	MaxAssets, MaxTrades               int
	MinInvested, MaxTurnover, MaxGross *big.Rat
	Sectors, Groups                    []Group
	// CashBand limits |Σ weight − Σ TargetWeight|.
	CashBand *big.Rat
	// MaxCash limits the money that is left after the costs.
	MaxCash *big.Rat
	// At least SpreadCount sectors must be held, each with SpreadWeight or more.
	SpreadCount  int
	SpreadWeight *big.Rat
}

// An Asset is one asset of a Spec.
type Asset struct {
	Name          string
	Price, Return *big.Rat
	// A holding is Remainder shares, which are fewer than a Lot, plus a whole number of lots.
	Held, Remainder *big.Rat
	Lot             int64
	// Reduces keeps the holding between nothing and Held, and Closes makes it nothing. Neither has a Remainder.
	Reduces, Closes bool
	// Grain, from GrainOf, is nil unless the holding Reduces and is nothing or whole lots from Held.
	// The model's lots are then of this many shares.
	Grain *big.Rat
	// These are shares of the budget. MaxWeight is nil where the budget alone limits it.
	Centre, MinWeight, MaxWeight, MaxShort *big.Rat
	NoSell, NoBuy                          bool
	MinTrade, Fee, FeeRate, BorrowRate     *big.Rat
	// Band limits |weight − TargetWeight|. Only a band needs a TargetWeight.
	TargetWeight, Band *big.Rat
}

// totalTarget returns the sum of the target weights.
func (s *Spec) totalTarget() *big.Rat {
	total := zero
	for i := range s.Assets {
		total = add(total, s.Assets[i].TargetWeight)
	}
	return total
}

// A Group bounds Σ coefficient·weight over its members.
type Group struct {
	Name     string
	Members  []Member
	Min, Max *big.Rat
}

// A Member is an asset of a Group.
type Member struct {
	Asset       int
	Coefficient *big.Rat
}
