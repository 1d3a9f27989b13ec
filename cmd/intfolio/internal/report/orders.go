package report

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// An order is the trade of one asset.
type order struct {
	Action   string         `json:"action"`
	Name     string         `json:"name"`
	Quantity json.Number    `json:"quantity"`
	Price    solver.Decimal `json:"price"`
	Amount   Number         `json:"amount"`
	Cost     Number         `json:"cost"`
	// Description is empty unless the name is only a number, such as an ISIN.
	Description string `json:"description,omitempty"`
	position    solver.Position
}

// orders lists the trades in the problem's order, but with the sales first, to pay for the rest.
func (s statement) orders() []order {
	orders := []order{}
	for _, p := range orMissing(s.portfolio).Positions {
		if p.Trade == 0 {
			continue
		}
		o := order{
			Action: "buy", Name: p.Name, Quantity: json.Number(strings.TrimPrefix(s.trade(p), "-")),
			Price: s.problem.Assets[p.Asset].Price, Cost: Number(p.Cost), Description: s.descriptions[p.Name], position: p,
		}
		o.Amount = Number(math.Abs(p.Trade) * s.price(p))
		if s.exact != nil {
			trade := s.exactTrade(p)
			amount, _ := trade.Mul(trade.Abs(trade), o.Price.Rat()).Float64()
			o.Amount = Number(amount)
		}
		if p.Trade < 0 {
			o.Action = "sell"
		}
		orders = append(orders, o)
	}
	slices.SortStableFunc(orders, func(a, b order) int { return cmp.Compare(b.Action, a.Action) })
	return orders
}

// trades lists the orders that lead to a portfolio, if anything is held.
func (s statement) trades() section {
	if !s.isAnyHeld() {
		return section{}
	}
	table := Table{Columns: append(columns("Order"), columns("Asset", "Shares", "Value", "Cost", "Before", "After")...)}
	for _, o := range s.orders() {
		p := o.position
		table.add(o.Action, o.Name, quantity(math.Abs(p.Trade)), s.money(float64(o.Amount)), s.money(p.Cost),
			quantity(s.problem.Assets[p.Asset].Held.Float64()), quantity(p.Shares))
	}
	if table.Rows == nil {
		return section{Heading: "Trades", Notes: []string{"None: keep what is held."}}
	}
	return section{Heading: "Trades", Table: table}
}

// orderList is the section that an allocation leads with.
func (s statement) orderList() section {
	table := Table{Columns: append(columns("Order"), columns("Asset", "Shares", "Price", "Amount", "Cost")...)}
	table.Columns = append(table.Columns, Column{Title: "Description"})
	decimals, amounts, counts, costs := s.priceDecimals(), map[string]float64{}, map[string]int{}, 0.0
	for _, o := range s.orders() {
		p := o.position
		table.add(o.Action, o.Name, quantity(math.Abs(p.Trade)), fixed(s.price(p), decimals), s.money(float64(o.Amount)), s.money(p.Cost), o.Description)
		amounts[o.Action], counts[o.Action], costs = amounts[o.Action]+float64(o.Amount), counts[o.Action]+1, costs+p.Cost
	}
	table.dropColumn("Cost", costs == 0)
	table.dropColumn("Description", !slices.ContainsFunc(table.Rows, func(row []string) bool { return row[len(row)-1] != "" }))
	var totals []string
	for _, side := range [][2]string{{"sell", "sale"}, {"buy", "purchase"}} {
		if n := counts[side[0]]; n > 0 {
			totals = append(totals, counted(n, side[1])+" for "+s.money(amounts[side[0]]))
		}
	}
	note := "None. The cash is " + s.money(s.portfolio.Cash) + "."
	if totals != nil {
		note = list(totals) + ". The cash left is " + s.money(s.portfolio.Cash) + "."
	}
	return section{Heading: "Orders", Table: table, Notes: []string{note}}
}
