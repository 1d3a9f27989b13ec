package solver

// AssetLimit is the largest number of assets that a Problem may have.
const AssetLimit = 5000

// A Problem asks for whole numbers of shares x ≥ 0 that
//
//	maximise    Σ return·x − costs
//	subject to  Σ price·x + costs ≤ budget
//	            Σᵢⱼ (priceᵢ·xᵢ) covarianceᵢⱼ (priceⱼ·xⱼ) ≤ risk·budget²
//
// and obey every trading rule. With a TargetReturn it asks instead for the least
// variance whose net return reaches the target. No function here changes a Problem.
type Problem struct {
	Assets []Asset
	// Covariance is that of the rates of return, in the order of Assets. It must be
	// symmetric and positive semidefinite, but for rounding. It may be singular.
	Covariance [][]Decimal
	// Budget is total wealth, the shares held now included.
	Budget Decimal
	// Risk limits the variance: a volatility of 12% is a risk of 0.0144.
	// It is required unless there is a TargetReturn.
	Risk *Decimal
	// TargetReturn is the least net return, in money.
	TargetReturn *Decimal

	// Terms apply to each asset that does not state its own.
	Terms Terms
	// MaxAssets limits the number of assets with x > 0.
	MaxAssets *int
	// MinInvested is the least share of the budget to hold in assets.
	MinInvested Decimal
	// Sectors limits the value held in each named sector.
	Sectors map[string]SectorLimit
	// MinSectors asks for a spread over several sectors.
	MinSectors SectorSpread
}

// An Asset is something to buy.
type Asset struct {
	Name string
	// Price is the positive price of one share.
	Price Decimal
	// Return is the expected gain in money per share. It may be zero or negative.
	Return Decimal
	// Sector is a label, or empty.
	Sector string
	// Held is the number of shares owned now. It need not be whole, or a multiple of the lot.
	Held Decimal
	// Terms override those of the Problem.
	Terms Terms
}

// Terms are the rules and costs of trading one asset. A zero or nil field is not stated.
type Terms struct {
	// Lot makes x a multiple of itself. The default is 1.
	Lot int64
	// MinWeight is the least share of the budget in a position with x > 0. The default is 0.
	MinWeight *Decimal
	// MaxWeight is the greatest share of the budget in the position. The default is 1.
	MaxWeight *Decimal
	// If x ≠ held, the trade costs Fee + FeeRate·price·|x − held|. The defaults are 0.
	Fee, FeeRate *Decimal
}

// A SectorLimit bounds a sector's value as a share of the budget. A nil Max is 1.
type SectorLimit struct {
	Min Decimal
	Max *Decimal
}

// A SectorSpread asks that at least Count sectors are held, each with at least
// the share Weight of the budget.
type SectorSpread struct {
	Count  int
	Weight Decimal
}
