package model

import "math/big"

// An Account is the exact description of some holdings.
type Account struct {
	// Return is net of Costs. Variance is on the scale of the risk limit.
	Return, Variance, Invested, Costs *big.Rat
	// Entries has the assets that are owned before or after trading.
	Entries    []Entry
	Violations []Violation
}

// An Entry is the part of one asset in an Account.
type Entry struct {
	Asset               int
	Shares, Value, Cost *big.Rat
}

// A Violation is a broken rule: Actual is on the wrong side of Limit.
type Violation struct {
	Rule, Subject string
	Actual, Limit *big.Rat
}

// Check applies every rule to holdings in exact arithmetic. Nothing else accepts a
// portfolio. A nil number of shares is zero.
func (s *Spec) Check(shares []*big.Rat) *Account {
	a := &Account{Return: new(big.Rat), Invested: new(big.Rat), Costs: new(big.Rat)}
	for i, count := range shares {
		if count == nil {
			if s.Assets[i].Held.Sign() == 0 {
				continue
			}
			count = new(big.Rat)
		}
		s.enter(a, i, count)
	}
	a.Return.Sub(a.Return, a.Costs)
	a.Variance = quo(s.Covariance.quadratic(a.Entries), mul(s.Budget, s.Budget))

	a.atMost("budget", "", add(a.Invested, a.Costs), s.Budget)
	if s.Risk != nil {
		a.atMost("risk", "", a.Variance, s.Risk)
	}
	if s.Target != nil {
		a.atLeast("target_return", "", a.Return, s.Target)
	}
	if s.MinInvested.Sign() > 0 {
		a.atLeast("min_invested", "", quo(a.Invested, s.Budget), s.MinInvested)
	}
	s.checkCounts(a)
	return a
}

// enter adds one asset to the account, and applies the rules that concern it alone.
func (s *Spec) enter(a *Account, i int, count *big.Rat) {
	asset := s.Assets[i]
	if count.Sign() == 0 && asset.Held.Sign() == 0 {
		return
	}
	entry := Entry{Asset: i, Shares: count, Value: mul(asset.Price, count), Cost: new(big.Rat)}
	if traded := sub(count, asset.Held); traded.Sign() != 0 {
		entry.Cost = add(asset.Fee, mul(mul(asset.FeeRate, traded.Abs(traded)), asset.Price))
	}
	a.Entries = append(a.Entries, entry)
	a.Costs.Add(a.Costs, entry.Cost)
	a.Invested.Add(a.Invested, entry.Value)
	a.Return.Add(a.Return, mul(asset.Return, count))

	if count.Sign() <= 0 {
		a.atLeast("shares", asset.Name, count, new(big.Rat))
		return
	}
	if lot := whole(asset.Lot); !quo(count, lot).IsInt() {
		rule := "lot"
		if asset.Lot == 1 {
			rule = "shares"
		}
		nearest := roundDown(add(count, big.NewRat(asset.Lot, 2)), lot)
		a.Violations = append(a.Violations, Violation{rule, asset.Name, count, nearest})
	}
	weight := quo(entry.Value, s.Budget)
	a.atLeast("min_weight", asset.Name, weight, asset.MinWeight)
	if asset.MaxWeight.Cmp(whole(1)) < 0 { // A weight above 1 is reported as over budget.
		a.atMost("max_weight", asset.Name, weight, asset.MaxWeight)
	}
}

// checkCounts applies the rules on the number of assets and on sectors.
func (s *Spec) checkCounts(a *Account) {
	var held, counted int64
	values := make([]big.Rat, len(s.Sectors))
	for _, entry := range a.Entries {
		if entry.Shares.Sign() > 0 {
			held++
		}
		if sector := s.Assets[entry.Asset].Sector; sector != NoSector {
			values[sector].Add(&values[sector], entry.Value)
		}
	}
	a.atMost("max_assets", "", whole(held), whole(int64(s.MaxAssets)))
	for i, sector := range s.Sectors {
		weight := quo(&values[i], s.Budget)
		if sector.Min.Sign() > 0 {
			a.atLeast("sectors", sector.Name, weight, sector.Min)
		}
		if sector.Max.Cmp(whole(1)) < 0 {
			a.atMost("sectors", sector.Name, weight, sector.Max)
		}
		if weight.Sign() > 0 && weight.Cmp(s.SpreadWeight) >= 0 {
			counted++
		}
	}
	a.atLeast("min_sectors", "", whole(counted), whole(int64(s.SpreadCount)))
}

func (a *Account) atMost(rule, subject string, actual, limit *big.Rat) {
	if actual.Cmp(limit) > 0 {
		a.Violations = append(a.Violations, Violation{rule, subject, actual, limit})
	}
}

func (a *Account) atLeast(rule, subject string, actual, limit *big.Rat) {
	if actual.Cmp(limit) < 0 {
		a.Violations = append(a.Violations, Violation{rule, subject, actual, limit})
	}
}

// CheckLots is Check for whole lots.
func (m *Model) CheckLots(lots []int64) *Account {
	shares := make([]*big.Rat, len(lots))
	for i, count := range lots {
		if count != 0 {
			shares[i] = whole(count * m.Assets[i].Lot)
		}
	}
	return m.Check(shares)
}
