package report

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"unicode/utf8"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// accountJSON is what the account was taken to be.
type accountJSON struct {
	Holdings int        `json:"holdings"`
	Worth    Number     `json:"worth"`
	Cash     Number     `json:"cash"`
	Deposit  Number     `json:"deposit"`
	Currency string     `json:"currency,omitempty"`
	Accounts []string   `json:"accounts,omitempty"`
	Sales    []fundSale `json:"money_fund_sales,omitempty"`
	// ConfirmedBy is "nothing" unless a total confirms the worth.
	ConfirmedBy input.Confirmation `json:"confirmed_by"`
	LeftOut     []leftOutJSON      `json:"left_out,omitempty"`
}

type leftOutJSON struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
	Worth  Number `json:"worth"`
}

// confirmations has a sentence for each.
var confirmations = map[input.Confirmation]string{
	input.ByStatedTotal:         "The total that you gave confirms this.",
	input.ByFileTotal:           "The file's own total confirms this.",
	input.ByFileTotalOfHoldings: "The file's own total confirms the holdings, but nothing confirms the cash.",
	"":                          "Nothing confirms this: compare it with your broker's total, or give that with --total.",
}

// A fundSale is how much of a money market fund must be sold to pay for the orders.
type fundSale struct {
	Name   string `json:"name"`
	Amount Number `json:"amount"`
}

// accountJSON is nil for a problem that has not been read.
func (a Allocation) accountJSON() *accountJSON {
	if a.Problem == nil {
		return nil
	}
	holdings, worth := 0, new(big.Rat)
	for _, asset := range a.Problem.Assets {
		if asset.Held.Sign() != 0 {
			holdings++
			worth.Add(worth, new(big.Rat).Mul(asset.Held.Rat(), asset.Price.Rat()))
		}
	}
	held, _ := worth.Float64()
	cash, _ := worth.Sub(a.Problem.Budget.Rat(), worth).Float64()
	cash = toCents(cash - a.Deposit)
	taken := &accountJSON{
		Holdings: holdings, Worth: Number(held), Cash: Number(cash), Deposit: Number(a.Deposit), Currency: a.Account.Currency,
		Accounts: a.Account.Names, Sales: a.fundSales(cash), ConfirmedBy: cmp.Or(a.Account.Confirmation, "nothing"),
	}
	for _, left := range a.Account.LeftOut {
		taken.LeftOut = append(taken.LeftOut, leftOutJSON{left.Label, left.Reason, Number(toCents(left.Worth))})
	}
	return taken
}

// fundSales spends the plain cash first, and then the funds in their order. Of cash that was stated in place
// of the file's, the funds are whatever the file's plain cash does not cover.
func (a Allocation) fundSales(cash float64) (sales []fundSale) {
	if a.Result.Portfolio == nil {
		return nil
	}
	inFunds := 0.0
	for _, fund := range a.Account.Funds {
		inFunds += fund.Amount.Float64()
	}
	needed := min(inFunds, cash-a.Account.PlainCash.Float64()) - a.Result.Portfolio.Cash
	for _, fund := range a.Account.Funds {
		if amount := toCents(min(needed, fund.Amount.Float64())); amount > 0 {
			sales, needed = append(sales, fundSale{fund.Label, Number(amount)}), needed-amount
		}
	}
	return sales
}

func toCents(sum float64) float64 { return math.Round(100*sum) / 100 }

// account says in a sentence what the account was taken to be.
func (a Allocation) account() section {
	taken, money := a.accountJSON(), aimOf(a.Problem).money
	if taken == nil {
		return section{}
	}
	sentence := "No holdings, and " + money(float64(taken.Cash)) + " in cash"
	if taken.Holdings > 0 {
		sentence = fmt.Sprintf("%s worth %s, and %s in cash", counted(taken.Holdings, "holding"), money(float64(taken.Worth)), money(float64(taken.Cash)))
	}
	if utf8.RuneCountInString(taken.Currency) == len("USD") { // A sign such as $ tells the reader nothing new.
		sentence += ", all in " + taken.Currency
	}
	switch deposit, all := float64(taken.Deposit), money(a.Problem.Budget.Float64()); {
	case deposit > 0:
		sentence += ". A deposit of " + money(deposit) + " makes " + all
	case deposit < 0:
		sentence += ". A withdrawal of " + money(-deposit) + " leaves " + all
	case taken.Holdings > 0:
		sentence += ". That makes " + all
	}
	if len(taken.Accounts) > 1 {
		sentence += ". It pools the accounts " + someOf(taken.Accounts)
	}
	notes := []string{sentence + "."}
	if taken.Holdings > 0 || taken.LeftOut != nil || a.Account.Confirmation != "" {
		notes = append(notes, confirmations[a.Account.Confirmation])
	}
	return section{Heading: "Account", Notes: append(notes, a.leftOut()...)}
}

// leftOut names the rows with a value that are not counted, in a sentence for each reason.
func (a Allocation) leftOut() (sentences []string) {
	var reasons []string
	labels := map[string][]string{}
	for _, left := range a.Account.LeftOut {
		if labels[left.Reason] == nil {
			reasons = append(reasons, left.Reason)
		}
		if !math.IsNaN(left.Worth) {
			left.Label += " (" + fixed(left.Worth, 2) + ")"
		}
		labels[left.Reason] = append(labels[left.Reason], left.Label)
	}
	for _, reason := range reasons {
		sentences = append(sentences, "Not counted, "+reason+": "+list(labels[reason])+".")
	}
	return sentences
}

// Reminders are the sentences that someone who places the orders must read, whatever the form of the report.
func (a Allocation) Reminders() (sentences []string) {
	if taken := a.accountJSON(); taken != nil {
		for _, sale := range taken.Sales {
			sentences = append(sentences, fmt.Sprintf("Sell %s of the money market fund %s to raise the cash, unless your broker does that by itself.",
				fixed(float64(sale.Amount), 2), sale.Name))
		}
	}
	for _, d := range a.Defaults {
		if d.Kind == solver.LeftBelowFee {
			sentences = append(sentences, "Selling would cost more than it raises, so these stay: "+someOf(d.Assets)+".")
		}
	}
	return sentences
}
