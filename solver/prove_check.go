package solver

import (
	"context"
	"io"
	"math/big"

	"github.com/intfolio/intfolio/solver/proof"
)

// VerifyProof checks a proof file against a problem, and returns what it established. It refuses a bad
// problem as Solve does, with a *ValueError or an *IndefiniteError. Otherwise it only copies the
// problem's numbers for [proof.Check], which says what the arguments and errors mean.
func VerifyProof(ctx context.Context, problem *Problem, file io.Reader, progress func(lines, total int64)) (*proof.Claim, error) {
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	if err := certify(ctx, problem.compile().form); err != nil {
		return nil, err
	}
	return proof.Check(ctx, problem.forChecker(), file, progress)
}

// forChecker copies a problem as it was stated. The checker knows the defaults itself.
func (p *Problem) forChecker() *proof.Problem {
	exact := func(d *Decimal) *big.Rat { return ratOr(d, nil) }
	least := func(d Decimal, set bool) *big.Rat { return exact(unless(d.Sign() == 0 && !set, &d)) }
	count := func(n *int) *big.Rat { return exact(convert(n, decimalOf[int])) }
	copied := &proof.Problem{
		Goal: string(p.Goal), Measure: string(p.Measure), KeepRemainder: p.KeepRemainder,
		Budget: p.Budget.Rat(), Risk: exact(p.Risk), TargetReturn: exact(p.TargetReturn), CashRate: p.CashRate.Rat(),
		MinInvested: least(p.MinInvested, p.MinInvestedSet), MaxTurnover: exact(p.MaxTurnover), MaxGross: exact(p.MaxGross),
		MaxAssets: count(p.MaxAssets), MaxTrades: count(p.MaxTrades), CashBand: exact(p.Terms.Band), MaxCash: exact(p.MaxCash),
		MinSectors: p.MinSectors.Count, SectorWeight: p.MinSectors.Weight.Rat(),
		Sectors: map[string]proof.Limit{}, Groups: map[string]proof.Group{},
	}
	if p.Covariance != nil {
		copied.Covariance = exactly(p.Covariance)
	} else if p.Measure != MeasureWeights {
		copied.Factors = p.factorsForChecker()
	}
	goal, _ := p.Aim()
	if goal == GoalUtility {
		copied.Goal, copied.RiskAversion = string(goal), exact(p.RiskAversion)
	}
	for _, a := range p.Assets {
		terms := p.termsOf(&a)
		if p.NoReturns && goal == GoalUtility {
			a.Return = Decimal{}
		}
		copied.Assets = append(copied.Assets, proof.Asset{
			Name: a.Name, Sector: a.Sector, Price: a.Price.Rat(), Return: a.Return.Rat(), Held: a.Held.Rat(),
			TargetWeight: exact(a.TargetWeight), Lot: big.NewRat(max(terms.Lot, 1), 1),
			MinWeight: exact(terms.MinWeight), MaxWeight: exact(terms.MaxWeight), MaxShort: exact(terms.MaxShort),
			Fee: exact(terms.Fee), FeeRate: exact(terms.FeeRate), BorrowRate: exact(terms.BorrowRate), MinTrade: exact(terms.MinTrade),
			NoSell: isOn(terms.NoSell), NoBuy: isOn(terms.NoBuy), Band: exact(terms.Band),
			Reduces: a.Exit == ExitAllowed, Closes: a.Exit == ExitRequired,
		})
	}
	for name, sector := range p.Sectors {
		if limit := (proof.Limit{Min: least(sector.Min, sector.MinSet), Max: exact(sector.Max)}); limit != (proof.Limit{}) {
			copied.Sectors[name] = limit
		}
	}
	for name, group := range p.Groups {
		members := make(map[string]*big.Rat, len(group.Assets))
		for member, coefficient := range group.Assets {
			members[member] = coefficient.Rat()
		}
		copied.Groups[name] = proof.Group{Assets: members, Limit: proof.Limit{Min: exact(group.Min), Max: exact(group.Max)}}
	}
	return copied
}

func (p *Problem) factorsForChecker() *proof.FactorModel {
	factors := &proof.FactorModel{Exposure: exactly(p.Exposures)}
	if len(p.Exposures) > 0 {
		factors.Count = len(p.Exposures[0])
	}
	if p.FactorCovariance != nil {
		factors.Covariance = exactly(p.FactorCovariance)
	}
	for _, a := range p.Assets {
		factors.SpecificVolatility = append(factors.SpecificVolatility, a.SpecificVolatility.Rat())
	}
	return factors
}
