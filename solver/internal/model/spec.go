// Package model holds a problem in integers, counted in lots, and the one exact check
// that accepts a portfolio.
//
// Exact figures are fractions. Their float64 copies, all measured as shares of the
// budget, only guide and bound a search.
package model

import "math/big"

// NoSector marks an asset that belongs to no sector.
const NoSector = -1

// A Spec is a valid problem with every default filled in. Nothing here changes its
// fractions, so copies of a Spec may share them.
type Spec struct {
	Assets     []Asset
	Covariance *Covariance
	Budget     *big.Rat
	// Risk and Target are nil where there is no such limit.
	Risk, Target *big.Rat
	// LeastVariance makes the variance the objective, in place of the net return.
	// Only then may there be a Target.
	LeastVariance bool

	// MaxAssets is len(Assets) or more where there is no such limit.
	MaxAssets   int
	MinInvested *big.Rat
	Sectors     []Sector
	// At least SpreadCount sectors must be held, each with SpreadWeight or more.
	SpreadCount  int
	SpreadWeight *big.Rat
}

// An Asset is one asset of a Spec. Held is in shares.
type Asset struct {
	Name                 string
	Price, Return, Held  *big.Rat
	Lot                  int64
	MinWeight, MaxWeight *big.Rat
	Fee, FeeRate         *big.Rat
	// Sector is an index into Spec.Sectors, or NoSector.
	Sector int
}

// A Sector bounds the value of its assets, as a share of the budget.
type Sector struct {
	Name     string
	Min, Max *big.Rat
}
