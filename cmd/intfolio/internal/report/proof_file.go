package report

import (
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/proof"
)

// proofFileJSON describes the proof file that a solve wrote.
type proofFileJSON struct {
	File    string        `json:"file"`
	Status  solver.Status `json:"status"`
	Bound   Number        `json:"bound"`
	Leaves  int64         `json:"leaves"`
	Bytes   int64         `json:"bytes"`
	Seconds float64       `json:"seconds"`
}

func (s Solution) proofFileJSON() *proofFileJSON {
	if s.ProofFile == "" {
		return nil
	}
	made := s.Result.Proof
	return &proofFileJSON{s.ProofFile, made.Status, Number(made.Bound), made.Leaves, made.Size, made.Time.Seconds()}
}

func (s Solution) proofFileNote() string {
	if s.ProofFile == "" {
		return ""
	}
	made := s.Result.Proof
	note := fmt.Sprintf("The proof is in %s (%s, %s more); verify --proof checks it.", s.ProofFile, humanize.Bytes(uint64(made.Size)), seconds(made.Time))
	switch {
	case made.Status == solver.Infeasible, made.Bound == s.Result.Bound && finite(made.Bound):
	case finite(made.Bound):
		note += " A limit cut it short, at a bound of " + significant(made.Bound, 10) + "."
	default:
		note += " It has no bound."
	}
	return note
}

// A Proof is the report of a proof file that was checked. Every figure in it is the checker's.
type Proof struct {
	Origin
	Problem *solver.Problem
	Claim   *proof.Claim
	// AllowedGap is the greatest relative gap that counts as optimal.
	AllowedGap float64
	// Derived says how the figures that were checked differ from those written, as input.Loaded.Derived does.
	Derived []string
}

// Settled reports whether the proof shows that its portfolio is optimal within the allowed gap, or that none exists.
func (p Proof) Settled() bool { return p.Claim.Settles(new(big.Rat).SetFloat64(p.AllowedGap)) }

// statement says what the proof shows, and of which figures.
func (p Proof) statement() string {
	if len(p.Derived) == 0 {
		return p.Claim.String()
	}
	return p.Claim.String() + "; this is about derived figures: " + strings.Join(p.Derived, "; ")
}

// figure converts the objective or the bound of the claim. It is NaN for nil.
func (p Proof) figure(value *big.Rat) float64 {
	if value == nil {
		return math.NaN()
	}
	figure, _ := value.Float64()
	if p.Claim.Goal == string(solver.GoalSharpe) {
		return math.Copysign(math.Sqrt(math.Abs(figure)), figure)
	}
	return figure
}

// gap is as in solver.Result. The difference is taken exactly, since it may be tiny.
func (p Proof) gap() float64 {
	objective, bound := p.Claim.Objective, p.Claim.Bound
	switch {
	case objective == nil || bound == nil:
		return math.NaN()
	case objective.Cmp(bound) == 0:
		return 0
	}
	size := slices.MaxFunc([]*big.Rat{new(big.Rat).Abs(objective), new(big.Rat).Abs(bound)}, (*big.Rat).Cmp)
	distance := new(big.Rat).Sub(bound, objective)
	relative, _ := distance.Quo(distance.Abs(distance), size).Float64()
	switch {
	case p.Claim.Goal != string(solver.GoalSharpe):
		return relative
	case objective.Sign() < 0:
		return (p.figure(bound) - p.figure(objective)) / p.figure(size)
	}
	return relative / (1 + math.Sqrt(1-relative)) // This is 1 − √(objective/bound).
}

func (p Proof) status() solver.Status {
	switch {
	case p.Claim.Infeasible:
		return solver.Infeasible
	case p.Claim.Shares == nil:
		return solver.Unknown
	case p.Settled():
		return solver.Optimal
	}
	return solver.Feasible
}

func (p Proof) holdings() (holdings sharesJSON) {
	for i, exact := range p.Claim.Shares {
		if exact.Sign() != 0 {
			holdings = append(holdings, holdingJSON{p.Problem.Assets[i].Name, inFull(exact)})
		}
	}
	return holdings
}

func (p Proof) writeJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		Valid     bool          `json:"valid"`
		Status    solver.Status `json:"status"`
		Statement string        `json:"statement"`
		Shares    sharesJSON    `json:"shares"`
		Objective Number        `json:"objective"`
		Bound     Number        `json:"bound"`
		Gap       Number        `json:"gap"`
		Leaves    int64         `json:"leaves"`
		originJSON
	}{
		true, p.status(), p.statement(), p.holdings(),
		Number(p.figure(p.Claim.Objective)), Number(p.figure(p.Claim.Bound)), Number(p.gap()), p.Claim.Leaves, p.json(),
	})
}

func (p Proof) sheet() Table {
	figures := Cells(p.figure(p.Claim.Objective), p.figure(p.Claim.Bound), p.gap(), float64(p.Claim.Leaves))
	return Table{
		Columns: append(columns("status", "objective", "bound", "gap", "leaves"), Column{Title: "statement"}),
		Rows:    [][]string{slices.Concat([]string{string(p.status())}, figures, []string{p.statement()})},
	}
}

// headline says "Proved" only of a proof that settles the problem.
func (p Proof) headline() (string, tone) {
	switch {
	case p.Settled():
		return "Proved: " + p.statement(), good
	case p.Claim.Vacuous() && p.Claim.Shares == nil:
		return "Nothing is established: the file has neither a portfolio nor a bound", doubtful
	case p.Claim.Vacuous():
		return "Only a portfolio: it obeys every rule, but " + p.statement(), doubtful
	}
	return "Only a bound: " + p.statement(), doubtful
}

// standing says what is known of the proof's portfolio.
func (p Proof) standing() string {
	const obeys = "the portfolio below obeys every rule"
	switch {
	case p.Claim.Infeasible:
		return ""
	case p.Claim.Shares == nil:
		return "the proof has no portfolio"
	case p.Claim.Settles(new(big.Rat)):
		return obeys + ", and reaches the bound"
	case p.Settled():
		return obeys + ", and is within the allowed gap"
	case p.Claim.Trades != nil && !p.Claim.Fewest:
		return obeys + "; fewer trades may do"
	}
	return obeys + "; a better one may exist"
}

// shortfall says how far the portfolio is from a bound that it does not reach.
func (p Proof) shortfall() fact {
	size := max(math.Abs(p.figure(p.Claim.Objective)), math.Abs(p.figure(p.Claim.Bound)))
	side := "below"
	if p.Claim.Goal == string(solver.GoalRisk) {
		side = "above"
	}
	// A file may state a distance that is too small or too great for a float64.
	switch distance := p.gap() * size; {
	case distance == 0 || !finite(distance):
	case p.Claim.Goal == string(solver.GoalReturn):
		side = aimOf(p.Problem).amount(distance) + " " + side
	default:
		side = significant(distance, 3) + " " + side
	}
	return fact{"Gap", gap(p.gap()), "the portfolio is " + side + " the bound"}
}

func (p Proof) document() document {
	facts := []fact{{"Status", string(p.status()), p.standing()}}
	if p.Claim.Shares != nil {
		facts = append(facts, p.objective())
		if p.Claim.Bound != nil && p.Claim.Bound.Cmp(p.Claim.Objective) != 0 {
			facts = append(facts, p.shortfall())
		}
	}
	if !p.Claim.Vacuous() {
		facts = append(facts, fact{"Leaves", count(p.Claim.Leaves), "the proof's cases, each checked in exact arithmetic"})
	}
	checked := section{Heading: "Proof", Facts: facts}
	if implied := p.Problem.ImpliedMinInvested(); implied != nil {
		checked.Notes = []string{fmt.Sprintf("The rules include a min_invested of %v, which this goal implies.", implied)}
	}
	portfolio := section{Heading: "Portfolio", Table: Table{Columns: []Column{{Title: "Asset"}, {Title: "Shares", Number: true}}}}
	for i, exact := range p.Claim.Shares {
		if shares, _ := exact.Float64(); shares != 0 {
			portfolio.Table.add(p.Problem.Assets[i].Name, quantity(shares))
		}
	}
	if p.Claim.Shares != nil && len(portfolio.Table.Rows) == 0 {
		portfolio.Notes = []string{"It is all cash."}
	}
	headline, tone := p.headline()
	return p.Origin.document(headline, tone, checked, portfolio)
}

func (p Proof) objective() fact {
	figure := p.figure(p.Claim.Objective)
	switch solver.Goal(p.Claim.Goal) {
	case solver.GoalRisk:
		return fact{"Risk", significant(figure, 12), aimOf(p.Problem).aDeviation(figure)}
	case solver.GoalSharpe:
		return fact{"Sharpe ratio", significant(figure, 12), ""}
	case solver.GoalUtility:
		return fact{"Utility", significant(figure, 12), "the net rate of return, less the penalty for risk"}
	}
	return fact{"Return", fixed(figure, max(2, writtenDecimals(figure, 15))), "net of costs"}
}
