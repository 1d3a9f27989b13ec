package model

import "math/big"

// An Account is the exact description of some holdings.
type Account struct {
	// Return is net of Costs, and has the interest on the cash. Risk is on the scale of its limit.
	Return, Risk, Invested, Costs *big.Rat
	// Trades is the number of assets traded.
	Trades int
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

// An audit is an Account in the making.
type audit struct {
	*Spec
	Account
	// values has each asset's value.
	values          []*big.Rat
	positions       int64
	turnover, gross *big.Rat
}

// Check applies every rule to holdings in exact arithmetic, from the Spec and not from a
// Model's shapes. Nothing else accepts a portfolio. A nil number of shares is zero.
func (s *Spec) Check(shares []*big.Rat) *Account {
	a := audit{Spec: s, Account: Account{Return: zero, Invested: zero, Costs: zero}, turnover: zero, gross: zero}
	offsets := make([]*big.Rat, len(shares))
	for i, count := range shares {
		a.enter(i, or(count, zero))
		offsets[i] = sub(a.values[i], mul(s.Assets[i].Centre, s.Budget))
	}
	spent := add(a.Invested, a.Costs)
	a.Return = add(sub(a.Return, a.Costs), mul(s.CashRate, sub(s.Budget, spent)))
	a.Account.Risk = quo(s.Form.Exact(offsets), mul(s.Budget, s.Budget))

	a.atMost("budget", "", spent, s.Budget)
	a.atMost("withdraw", "", sub(s.Budget, spent), s.MaxCash)
	a.atMost("risk", "", a.Account.Risk, s.Risk)
	a.atLeast("target_return", "", a.Return, s.Target)
	a.atLeast("min_invested", "", quo(a.Invested, s.Budget), s.MinInvested)
	if s.CashBand != nil {
		a.atMost("band", "", abs(sub(quo(a.Invested, s.Budget), s.totalTarget())), s.CashBand)
	}
	a.atMost("max_assets", "", whole(a.positions), whole(int64(s.MaxAssets)))
	a.atMost("max_trades", "", whole(int64(a.Trades)), whole(int64(s.MaxTrades)))
	a.atMost("max_turnover", "", quo(a.turnover, s.Budget), s.MaxTurnover)
	a.atMost("max_gross", "", quo(a.gross, s.Budget), s.MaxGross)
	var counted int64
	for _, sector := range s.Sectors {
		if weight := a.checkGroup("sectors", sector); weight.Sign() > 0 && weight.Cmp(s.SpreadWeight) >= 0 {
			counted++
		}
	}
	a.atLeast("min_sectors", "", whole(counted), whole(int64(s.SpreadCount)))
	for _, group := range s.Groups {
		a.checkGroup("groups", group)
	}
	account := a.Account
	return &account
}

// enter adds the next asset to the account.
func (a *audit) enter(i int, count *big.Rat) {
	asset := &a.Assets[i]
	entry := Entry{Asset: i, Shares: count, Value: mul(asset.Price, count), Cost: zero}
	a.values = append(a.values, entry.Value)
	if asset.Band != nil { // This is the one rule that an asset can break with no shares before or after.
		a.atMost("band", asset.Name, abs(sub(quo(entry.Value, a.Budget), asset.TargetWeight)), asset.Band)
	}
	if count.Sign() == 0 && asset.Held.Sign() == 0 {
		return
	}
	traded := mul(asset.Price, abs(sub(count, asset.Held)))
	if traded.Sign() != 0 {
		entry.Cost = add(asset.Fee, mul(asset.FeeRate, traded))
		a.Trades++
	}
	if count.Sign() < 0 {
		entry.Cost = sub(entry.Cost, mul(asset.BorrowRate, entry.Value))
	}
	if count.Cmp(asset.Remainder) != 0 {
		a.positions++
	}
	if a.MaxTurnover != nil {
		a.turnover = add(a.turnover, traded)
	}
	if a.MaxGross != nil {
		a.gross = add(a.gross, abs(entry.Value))
	}
	a.Entries = append(a.Entries, entry)
	a.Costs, a.Invested = add(a.Costs, entry.Cost), add(a.Invested, entry.Value)
	a.Return = add(a.Return, mul(asset.Return, count))
	a.checkTerms(asset, count, quo(entry.Value, a.Budget), traded)
}

// checkTerms applies the rules that concern one asset alone.
func (a *audit) checkTerms(asset *Asset, count, weight, traded *big.Rat) {
	if count.Sign() < 0 && asset.MaxShort.Sign() == 0 {
		a.atLeast("shares", asset.Name, count, zero)
		return
	}
	origin := asset.Remainder
	if asset.Grain != nil && count.Sign() != 0 {
		origin = asset.Held
	}
	inLots, lot := sub(count, origin), whole(asset.Lot)
	if !quo(inLots, lot).IsInt() {
		rule := "lot"
		if asset.Lot == 1 {
			rule = "shares"
		}
		nearest := add(origin, roundDown(add(inLots, big.NewRat(asset.Lot, 2)), lot))
		a.Violations = append(a.Violations, Violation{rule, asset.Name, count, nearest})
	}
	a.checkExit(asset, count)
	if count.Cmp(asset.Remainder) != 0 {
		a.atLeast("min_weight", asset.Name, abs(weight), asset.MinWeight)
	}
	a.atMost("max_weight", asset.Name, weight, asset.MaxWeight)
	if weight.Sign() < 0 {
		a.atMost("max_short", asset.Name, abs(weight), asset.MaxShort)
	}
	if asset.NoSell {
		a.atLeast("no_sell", asset.Name, count, asset.Held)
	}
	if asset.NoBuy {
		a.atMost("no_buy", asset.Name, count, asset.Held)
	}
	if traded.Sign() != 0 {
		a.atLeast("min_trade", asset.Name, traded, asset.MinTrade)
	}
}

// checkGroup applies a group's limits, and returns its weight.
func (a *audit) checkGroup(rule string, group Group) *big.Rat {
	value := zero
	for _, member := range group.Members {
		value = add(value, mul(member.Coefficient, a.values[member.Asset]))
	}
	weight := quo(value, a.Budget)
	a.atLeast(rule, group.Name, weight, group.Min)
	a.atMost(rule, group.Name, weight, group.Max)
	return weight
}

func (a *Account) atMost(rule, subject string, actual, limit *big.Rat) {
	if limit != nil && actual.Cmp(limit) > 0 {
		a.Violations = append(a.Violations, Violation{rule, subject, actual, limit})
	}
}

func (a *Account) atLeast(rule, subject string, actual, limit *big.Rat) {
	if limit != nil && actual.Cmp(limit) < 0 {
		a.Violations = append(a.Violations, Violation{rule, subject, actual, limit})
	}
}

// CheckLots is Check for whole lots.
func (m *Model) CheckLots(lots []int64) *Account {
	shares := make([]*big.Rat, len(lots))
	for i, count := range lots {
		shares[i] = m.Assets[i].Remainder
		if count != 0 {
			shares[i] = m.Holding(i, count)
		}
	}
	return m.Check(shares)
}
