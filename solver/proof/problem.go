package proof

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
)

// A Problem is a portfolio problem in exact numbers. Each field means what its key does in a
// problem file, and a nil or empty one is not stated.
type Problem struct {
	Assets []Asset `json:"-"`
	// Covariance gives an entry as coefficient·10^exponent. The measure "weights" needs none.
	Covariance func(i, j int, coefficient *big.Int) (exponent int) `json:"-"`
	// Factors stands in place of Covariance.
	Factors *FactorModel `json:"-"`
	// Goal is "return", "risk", "sharpe" or "utility". Measure is "variance", "tracking" or "weights".
	Goal, Measure                        string
	Budget, Risk, TargetReturn, CashRate *big.Rat
	MinInvested, MaxTurnover, MaxGross   *big.Rat
	MaxAssets, MaxTrades                 *big.Rat
	KeepRemainder                        bool
	Sectors                              map[string]Limit `json:",omitempty"`
	Groups                               map[string]Group `json:",omitempty"`
	// MinSectors sectors must each hold more than nothing, and the share SectorWeight or more.
	MinSectors   int
	SectorWeight *big.Rat
	// CashBand is the top-level band, as it binds the cash. Each asset states its own again.
	CashBand *big.Rat `json:",omitempty"`
	// MaxCash is the most money that may be left after the costs, as in a withdrawal.
	MaxCash *big.Rat `json:",omitempty"`
	// RiskAversion goes with the goal "utility".
	RiskAversion *big.Rat `json:",omitempty"`
	// FewestTrades puts few trades before the goal. A proof's claim is then only about portfolios with
	// no more trades than its own, and it may go on to show that none has fewer.
	FewestTrades bool `json:"-"`
}

// A FactorModel is the covariance X·F·Xᵀ + S².
type FactorModel struct {
	// Count is the number of factors.
	Count int
	// Exposure gives X for an asset and a factor, and Covariance gives F, each as coefficient·10^exponent.
	// A nil Covariance is the identity.
	Exposure, Covariance func(i, j int, coefficient *big.Int) (exponent int)
	// SpecificVolatility is the diagonal of S, in the order of the assets. Nil is 0.
	SpecificVolatility []*big.Rat
}

// An Asset is something to buy, with every term that applies to it.
type Asset struct {
	Name, Sector                           string
	Price, Return, Held, TargetWeight, Lot *big.Rat
	MinWeight, MaxWeight, MaxShort         *big.Rat
	Fee, FeeRate, BorrowRate, MinTrade     *big.Rat
	NoSell, NoBuy                          bool
	Band                                   *big.Rat `json:",omitempty"`
	// Reduces keeps the shares between 0 and Held, and Closes makes them 0. Both allow 0 in spite of
	// KeepRemainder, and make a remainder a position.
	Reduces, Closes bool `json:",omitempty"`
}

// A Limit bounds a share of the budget.
type Limit struct{ Min, Max *big.Rat }

// A Group limits Σ coefficient·weight. Assets has the coefficient of each member, by name.
type Group struct {
	Assets map[string]*big.Rat
	Limit
}

// withDefaults returns a copy in which only a limit can be nil.
func (p Problem) withDefaults() *Problem {
	if p.Goal == "" && p.RiskAversion != nil {
		p.Goal = "utility"
	}
	if p.Goal == "" && p.TargetReturn != nil {
		p.Goal = "risk"
	}
	p.Goal, p.Measure = cmp.Or(p.Goal, "return"), cmp.Or(p.Measure, "variance")
	if (p.Goal == "risk" || p.Goal == "sharpe") && p.Measure == "variance" && p.TargetReturn == nil {
		p.MinInvested = cmp.Or(p.MinInvested, big.NewRat(99, 100))
	}
	if p.Measure == "weights" {
		p.Covariance, p.Factors = nil, nil
	}
	fill := func(value *big.Rat, fields ...**big.Rat) {
		for _, field := range fields {
			*field = cmp.Or(*field, value)
		}
	}
	fill(zero, &p.Budget, &p.CashRate, &p.MinInvested, &p.SectorWeight)
	p.Assets = slices.Clone(p.Assets)
	for i := range p.Assets {
		a := &p.Assets[i]
		fill(zero, &a.Price, &a.Return, &a.Held, &a.TargetWeight, &a.MinWeight, &a.MaxShort, &a.Fee, &a.FeeRate, &a.BorrowRate, &a.MinTrade)
		fill(one, &a.Lot, &a.MaxWeight)
	}
	return &p
}

// hasShorts reports whether some asset may be short.
func (p *Problem) hasShorts() bool {
	return slices.ContainsFunc(p.Assets, func(a Asset) bool { return a.MaxShort.Sign() > 0 })
}

// validate refuses a problem that the checker's reasoning does not cover.
func (p *Problem) validate() {
	require(slices.Contains([]string{"return", "risk", "sharpe", "utility"}, p.Goal), "the problem has the unknown goal %q", p.Goal)
	require(slices.Contains([]string{"variance", "tracking", "weights"}, p.Measure), "the problem has the unknown measure %q", p.Measure)
	require(p.Goal != "utility" || p.RiskAversion != nil && p.RiskAversion.Sign() >= 0, "the goal utility needs a risk aversion of 0 or more")
	require(p.Covariance != nil || p.Factors != nil || p.Measure == "weights", "the problem has no covariance")
	if f := p.Factors; f != nil {
		require(p.Covariance == nil, "the problem has both a covariance and a factor model")
		require(0 <= f.Count && f.Count <= mostTerms && (f.Exposure != nil || f.Count == 0), "the factor model needs exposures to at most %d factors", mostTerms)
		require(f.SpecificVolatility == nil || len(f.SpecificVolatility) == len(p.Assets), "the factor model needs a specific volatility for each asset")
	}
	require(p.Budget.Sign() > 0, "the problem needs a positive budget")
	require(0 < len(p.Assets) && len(p.Assets) <= mostTerms, "the problem needs from 1 to %d assets", mostTerms)
	names, sectors := map[string]bool{}, map[string]bool{}
	for _, a := range p.Assets {
		require(a.Price.Sign() > 0 && a.Lot.Sign() > 0 && a.Lot.IsInt(), "the asset %q needs a positive price and a whole lot", a.Name)
		require(!names[a.Name], "the problem has two assets named %q", a.Name)
		names[a.Name], sectors[a.Sector] = true, a.Sector != ""
	}
	for name := range p.Sectors {
		require(sectors[name], "the problem limits the sector %q, which has no asset", name)
	}
	for name, group := range p.Groups {
		for member := range group.Assets {
			require(names[member], "the group %q has the unknown asset %q", name, member)
		}
	}
}

// needsVersion2 reports whether version 1 of the format cannot state the problem.
func (p *Problem) needsVersion2() bool { return p.Goal == "utility" || p.Factors != nil }

// Header returns the lines that begin a proof of the problem: the version of the format, and a
// digest each of the assets, the covariance and the rules. The version is 2 for the goals "sharpe" and
// "utility" and for a risk that comes from a factor model. Otherwise it is 1, which more checkers read.
func (p *Problem) Header() string {
	p = p.withDefaults()
	version, digests := 1, p.digests(func() {})
	if p.needsVersion2() || p.Goal == "sharpe" {
		version = 2
	}
	return fmt.Sprintf("intfolio proof %d\ndigest assets %s\ndigest covariance %s\ndigest rules %s\n",
		version, digests["assets"], digests["covariance"], digests["rules"])
}

// digests serve only to refuse the proof of another problem at once. No claim rests on them.
// A field that a release did not have must be omitempty, so that the proofs which it wrote keep their digests.
// Poll is called before each row of a table.
func (p *Problem) digests(poll func()) map[string]string {
	assets, covariance, rules := sha256.New(), sha256.New(), sha256.New()
	_, _ = json.NewEncoder(assets).Encode(p.Assets), json.NewEncoder(rules).Encode(p) // Neither can fail.
	var entry big.Int
	var text []byte
	write := func(rows, columns int, table decimalFunc) {
		for i := 0; i < rows && table != nil; i++ {
			poll()
			text = text[:0]
			for j := range columns {
				text = binary.AppendVarint(text, int64(table(i, j, &entry)))
				text = append(entry.Append(text, 16), ' ')
			}
			covariance.Write(text)
		}
	}
	write(len(p.Assets), len(p.Assets), p.Covariance)
	if f := p.Factors; f != nil {
		write(len(p.Assets), f.Count, f.Exposure)
		write(f.Count, f.Count, f.Covariance)
		_ = json.NewEncoder(covariance).Encode(f.SpecificVolatility)
	}
	short := func(sum []byte) string { return fmt.Sprintf("%.8x", sum) }
	return map[string]string{"assets": short(assets.Sum(nil)), "covariance": short(covariance.Sum(nil)), "rules": short(rules.Sum(nil))}
}
