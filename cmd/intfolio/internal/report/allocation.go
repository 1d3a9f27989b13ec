package report

import (
	"io"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// An Allocation is the report of a solve as orders to place.
type Allocation struct {
	Solution
	// Before is what is held now, and Greedy is the usual greedy fill. Either may be nil.
	Before, Greedy *solver.Portfolio
	// Account is what the allocation started from, beyond its problem.
	Account input.Account
	// Deposit is the part of the cash that is new, and is negative for a withdrawal.
	Deposit float64
	// LeastOrders is, with a band, a number of orders that was proved to be needed.
	LeastOrders int
}

func (a Allocation) statement() statement {
	s := a.Solution.statement()
	s.before, s.descriptions = a.Before, a.Account.Descriptions
	return s
}

func (a Allocation) writeJSON(w io.Writer) error {
	s, weights := a.statement(), []shift{}
	if s.portfolio != nil {
		weights, _ = s.shifts()
	}
	return WriteJSON(w, struct {
		solutionJSON
		Account *accountJSON `json:"account,omitempty"`
		Orders  []order      `json:"orders"`
		Weights []shift      `json:"weights"`
		Before  *checkedJSON `json:"before,omitempty"`
		Greedy  *checkedJSON `json:"greedy,omitempty"`
		*relaxedJSON
		originJSON
	}{a.solutionJSON(), a.accountJSON(), s.orders(), weights, s.rival(a.Before), s.rival(a.greedy()), a.relaxedJSON(), a.json()})
}

// sheet has a row for each order, which the verify command reads back.
func (a Allocation) sheet() Table {
	s := a.statement()
	sheet := Table{Columns: append(columns("action"), columns("name", "quantity", "price", "amount", "cost", "held_before", "held_after")...)}
	for _, o := range s.orders() {
		sheet.add(o.Action, o.Name, o.Quantity.String(), o.Price.String(), o.Amount.String(), o.Cost.String(),
			s.problem.Assets[o.position.Asset].Held.String(), s.shares(o.position))
	}
	return sheet
}

func (a Allocation) document() document {
	if a.Result.Portfolio == nil {
		content := a.Solution.document()
		if !a.Relaxed {
			content.Sections = slices.Insert(content.Sections, 0, a.account())
		}
		return content
	}
	s := a.statement()
	orders, after := s.orderList(), s.holdings()
	orders.Notes = append(orders.Notes, a.Reminders()...)
	if a.seeksFewestOrders() && a.LeastOrders < len(orders.Table.Rows) {
		orders.Notes = append(orders.Notes, "These may not be the fewest orders: the search has shown only that "+count(a.LeastOrders)+" are needed.")
	}
	if s.showsTargets() {
		after = s.weights()
	}
	headline, tone := a.headline()
	content := a.Origin.document(headline, tone, a.account(), orders, after, s.summary(a.advice()...),
		s.factors(), s.sectors(), s.groups(), rounding(s, a.Result, a.greedy()), a.proof())
	content.Lead = 2
	return content
}

func (a Allocation) seeksFewestOrders() bool {
	return !a.Relaxed && slices.ContainsFunc(a.Defaults, func(d solver.Default) bool { return d.Kind == solver.FewestOrders })
}

// proof qualifies the bound where the fewest orders are wanted, since more orders may beat it.
func (a Allocation) proof() section {
	proof := a.Solution.proof()
	if a.seeksFewestOrders() && finite(a.Result.Bound) {
		proof.Facts[0].Remark += " with so few orders"
	}
	return proof
}

// greedy returns the greedy fill. Where the fewest orders are wanted, it breaks that default if it takes more.
func (a Allocation) greedy() *solver.Portfolio {
	if a.Greedy == nil || !a.seeksFewestOrders() {
		return a.Greedy
	}
	trades := func(p *solver.Portfolio) float64 { return float64(len(newStatement(a.Problem, p, nil).orders())) }
	judged, taken, fewest := *a.Greedy, trades(a.Greedy), trades(a.Result.Portfolio)
	if taken > fewest {
		judged.Violations = append(slices.Clip(judged.Violations), solver.Violation{Rule: string(solver.FewestOrders), Actual: taken, Limit: fewest, Excess: taken - fewest})
	}
	return &judged
}

func (a Allocation) page() (string, document) { return "Orders in " + a.kindOfShares(), a.document() }
