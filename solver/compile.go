package solver

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

var goals = map[Goal]model.Goal{GoalReturn: model.GreatestReturn, GoalRisk: model.LeastRisk, GoalSharpe: model.GreatestSharpe, GoalUtility: model.GreatestUtility}

// A compiled problem has its matrices, which are costly, so that its variants can share them.
type compiled struct {
	// Problem states its goal, its measure and what it must invest, so that no change to one rule
	// changes the default of another.
	Problem
	// covariance is nil if the problem has none.
	form, covariance *model.Form
}

// compile takes a valid problem.
func (p *Problem) compile() *compiled {
	c := &compiled{Problem: *p}
	c.Goal, c.Measure = p.Aim()
	c.MinInvested, c.MinInvestedSet = *cmp.Or(p.ImpliedMinInvested(), &p.MinInvested), true
	switch {
	case p.Exposures != nil:
		c.covariance = p.factorModel()
	case p.Covariance != nil:
		c.covariance = formOf(p.Covariance)
	}
	c.form = c.covariance
	if c.Measure == MeasureWeights {
		c.form = model.NewDistance(len(p.Assets))
	}
	return c
}

// variant returns a copy whose rules may be changed.
func (c *compiled) variant() *compiled {
	v := *c
	v.Assets, v.Sectors, v.Groups = slices.Clone(c.Assets), maps.Clone(c.Sectors), maps.Clone(c.Groups)
	return &v
}

// spec fills in the defaults. It leaves out the limits that the budget implies.
func (c *compiled) spec() model.Spec {
	n, shorts := len(c.Assets), c.hasShorts()
	least := func(share Decimal, set bool) *big.Rat {
		return ratOr(unless(share.Sign() == 0 && (!set || !shorts), &share), nil)
	}
	most := func(share *Decimal) *big.Rat {
		return ratOr(unless(share != nil && !shorts && *share == *unity, share), nil)
	}
	spec := model.Spec{
		Form: c.form, Covariance: c.covariance, NoReturns: c.NoReturns, Budget: c.Budget.Rat(), CashRate: c.CashRate.Rat(),
		Goal: goals[c.Goal], Risk: ratOr(c.Risk, nil), Target: ratOr(c.TargetReturn, nil), RiskAversion: ratOr(c.RiskAversion, nil),
		MaxAssets: *cmp.Or(c.MaxAssets, &n), MaxTrades: *cmp.Or(c.MaxTrades, &n),
		MinInvested: least(c.MinInvested, true), MaxTurnover: ratOr(c.MaxTurnover, nil), MaxGross: ratOr(c.MaxGross, nil),
		CashBand: ratOr(c.Terms.Band, nil), MaxCash: ratOr(c.MaxCash, nil),
		SpreadCount: c.MinSectors.Count, SpreadWeight: c.MinSectors.Weight.Rat(),
	}
	zero, one := new(big.Rat), big.NewRat(1, 1)
	sectors, index := map[string]int{}, make(map[string]int, n)
	for i := range c.Assets {
		asset := &c.Assets[i]
		terms := c.termsOf(asset)
		a := model.Asset{
			Name: asset.Name, Price: asset.Price.Rat(), Return: ratOr(unless(c.NoReturns, &asset.Return), zero),
			Held: asset.Held.Rat(), Remainder: zero, Lot: c.lotOf(asset), Grain: c.grainOf(asset),
			Reduces: asset.Exit == ExitAllowed, Closes: asset.Exit == ExitRequired,
			Centre:    ratOr(unless(c.Measure == MeasureVariance, asset.TargetWeight), zero),
			MinWeight: ratOr(terms.MinWeight, zero), MaxWeight: most(cmp.Or(terms.MaxWeight, unity)), MaxShort: ratOr(terms.MaxShort, zero),
			NoSell: isOn(terms.NoSell), NoBuy: isOn(terms.NoBuy),
			MinTrade: ratOr(terms.MinTrade, zero), Fee: ratOr(terms.Fee, zero), FeeRate: ratOr(terms.FeeRate, zero), BorrowRate: zero,
			TargetWeight: ratOr(asset.TargetWeight, zero), Band: ratOr(terms.Band, nil),
		}
		if a.MaxShort.Sign() > 0 {
			a.BorrowRate = ratOr(terms.BorrowRate, zero)
		}
		if a.Grain == nil {
			a.Remainder = c.remainderOf(asset)
		}
		spec.Assets, index[asset.Name] = append(spec.Assets, a), i
		if asset.Sector == "" {
			continue
		}
		if _, known := sectors[asset.Sector]; !known {
			limit := c.Sectors[asset.Sector]
			sectors[asset.Sector] = len(spec.Sectors)
			spec.Sectors = append(spec.Sectors, model.Group{Name: asset.Sector, Min: least(limit.Min, limit.MinSet), Max: most(limit.Max)})
		}
		sector := &spec.Sectors[sectors[asset.Sector]]
		sector.Members = append(sector.Members, model.Member{Asset: i, Coefficient: one})
	}
	for _, name := range slices.Sorted(maps.Keys(c.Groups)) {
		stated := c.Groups[name]
		group := model.Group{Name: name, Min: ratOr(stated.Min, nil), Max: ratOr(stated.Max, nil)}
		for _, member := range slices.Sorted(maps.Keys(stated.Assets)) {
			group.Members = append(group.Members, model.Member{Asset: index[member], Coefficient: stated.Assets[member].Rat()})
		}
		spec.Groups = append(spec.Groups, group)
	}
	return spec
}

func ratOr(d *Decimal, otherwise *big.Rat) *big.Rat {
	if d == nil {
		return otherwise
	}
	return d.Rat()
}
