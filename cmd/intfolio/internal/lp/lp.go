// Package lp writes a problem as a mixed-integer program in the LP format that SCIP,
// Gurobi and CPLEX read.
//
// The risk is in factor form: with covariance = FᵀF and y = F·weights, the variance is Σ y².
// Solvers handle that far faster than a dense quadratic, and see that it is convex even
// when the covariance is singular.
package lp

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// Solvers' tolerances are near 1e-6 and partly absolute, so sums of money and variances
// are multiplied by powers of ten that bring them to these sizes.
const (
	leastBudgetPower, mostBudgetPower = 3, 7
	variancePower                     = 4
)

// nameLength is the most characters of an asset's name that its variable's name repeats.
const nameLength = 16

// A Program is a problem in the form that Write prints.
type Program struct {
	// remarks are the lines of the opening comment.
	remarks   []string
	minimise  bool
	objective []term
	rows      []row
	variables []variable
}

type kind int

const (
	continuous kind = iota
	integer
	binary
)

type variable struct {
	name         string
	kind         kind
	lower, upper float64
}

type term struct {
	coefficient float64
	variable    string
}

// A row is the constraint Σ terms + Σ squares² sense limit.
type row struct {
	name    string
	terms   []term
	squares []string
	sense   string
	limit   float64
}

func (p *Program) declare(name string, kind kind, lower, upper float64) string {
	p.variables = append(p.variables, variable{name, kind, lower, upper})
	return name
}

func (p *Program) constrain(name string, terms []term, sense string, limit float64) {
	p.rows = append(p.rows, row{name: name, terms: terms, sense: sense, limit: limit})
}

func (p *Program) remark(format string, args ...any) {
	p.remarks = append(p.remarks, fmt.Sprintf(format, args...))
}

// A builder turns a problem into a Program.
type builder struct {
	Program
	problem *solver.Problem
	// unit multiplies every sum of money.
	unit *big.Rat
	// shares names the variable of each asset.
	shares []string
	// costs and owned gather the assets' trading costs, and the switches that max_assets counts.
	costs, owned []term
}

// New returns the program of a problem. It fails as solver.Solve does on a problem that is
// not valid, and with the context's error if that ends first.
func New(ctx context.Context, problem *solver.Problem) (*Program, error) {
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	factors, err := factorise(ctx, problem)
	if err != nil {
		return nil, err
	}
	budgetPower := magnitude(problem.Budget.Float64())
	moneyPower := min(max(budgetPower, leastBudgetPower), mostBudgetPower) - budgetPower
	b := &builder{problem: problem, unit: powerOfTen(moneyPower)}
	for i := range problem.Assets {
		b.addAsset(i)
	}
	b.addTotals()
	b.addSectors()

	riskPower := variancePower - magnitude(typicalVariance(problem))
	squares := b.addRisk(factors, riskPower)
	if target := problem.TargetReturn; target != nil {
		b.constrain("target_return", b.netReturn(), ">=", b.money(target.Rat()))
		variance := b.declare("variance", continuous, 0, math.Inf(1))
		b.rows = append(b.rows, row{name: "variance_sum", terms: []term{{-1, variance}}, squares: squares, sense: "<="})
		b.minimise, b.objective = true, []term{{1, variance}}
		b.describe("variance", riskPower, factors)
	} else {
		b.objective = b.netReturn()
		b.describe("net return", moneyPower, factors)
	}
	return &b.Program, nil
}

func (b *builder) describe(objective string, power int, factors factorisation) {
	b.remark("A whole-share portfolio problem, written by intfolio.")
	b.remark("The objective is the %s times 1e%d", objective, power)
	b.remark("The covariance has %d factors, which give it to a relative %.1e.", len(factors.rows), factors.distance)
	b.remark("Set the feasibility tolerance to 1e-9: the usual 1e-6 can overspend a large budget.")
	b.remark("These variables count shares, in the order of the problem's assets:")
	for i, asset := range b.problem.Assets {
		b.remark("  %s %s", b.shares[i], quote(asset.Name))
	}
}

// sharesName returns the name of asset i's variable. Its number makes it unique, and
// nothing of the asset's name survives in it but letters and digits.
func sharesName(i int, asset string) string {
	plain := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, asset)
	return numbered("x", i) + "_" + plain[:min(len(plain), nameLength)]
}

func numbered(prefix string, index int) string { return prefix + strconv.Itoa(index+1) }

// money returns the product of exact factors as a sum of money, rounded once.
func (b *builder) money(factors ...*big.Rat) float64 {
	return nearest(product(append(factors, b.unit)...))
}

// ofBudget returns a share of the budget as a sum of money.
func (b *builder) ofBudget(share solver.Decimal) float64 {
	return b.money(share.Rat(), b.problem.Budget.Rat())
}

func product(factors ...*big.Rat) *big.Rat {
	result := big.NewRat(1, 1)
	for _, factor := range factors {
		result.Mul(result, factor)
	}
	return result
}

func nearest(exact *big.Rat) float64 {
	value, _ := exact.Float64()
	return value
}

// magnitude returns the power of ten of the first digit of a positive number.
func magnitude(x float64) int {
	_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	value, _ := strconv.Atoi(power)
	return value
}

func powerOfTen(power int) *big.Rat {
	value, _ := new(big.Rat).SetString("1e" + strconv.Itoa(power))
	return value
}
