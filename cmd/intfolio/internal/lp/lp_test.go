package lp

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
)

func export(t *testing.T, problem *solver.Problem) string {
	t.Helper()
	program, err := New(t.Context(), problem)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := program.Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func objectiveScale(t *testing.T, text string) float64 {
	t.Helper()
	return readNumber(t, regexp.MustCompile(`The objective is .* times (\S+)`).FindStringSubmatch(text)[1])
}

func decimal(coefficient, exponent int) solver.Decimal {
	return solver.MustDecimal(fmt.Sprintf("%de%d", coefficient, exponent))
}

// gram returns LᵀL·10^exponent for a random whole-numbered L with rank rows.
func gram(random *rand.Rand, size, rank, exponent int) [][]solver.Decimal {
	loadings := make([][]int, size)
	for i := range loadings {
		for range rank {
			loadings[i] = append(loadings[i], random.IntN(13)-4)
		}
	}
	matrix := make([][]solver.Decimal, size)
	for i, row := range loadings {
		for _, column := range loadings {
			sum := 0
			for k := range rank {
				sum += row[k] * column[k]
			}
			matrix[i] = append(matrix[i], decimal(sum, exponent))
		}
	}
	return matrix
}

// randomProblem has three assets, of which the budget buys at most six each, and some of every rule.
func randomProblem(random *rand.Rand) *solver.Problem {
	sometimes := func() bool { return random.IntN(4) == 0 }
	money := []int{-4, 0, 3, 9}[random.IntN(4)]
	terms := func() (terms solver.Terms) {
		if sometimes() {
			terms.Lot = 1 + random.Int64N(3)
		}
		for i, field := range []**solver.Decimal{&terms.MinWeight, &terms.MaxWeight, &terms.FeeRate, &terms.Fee} {
			if choices := []solver.Decimal{
				decimal(random.IntN(5), -1), decimal(3+random.IntN(8), -1), decimal(random.IntN(9), -2), decimal(random.IntN(4), money),
			}; sometimes() {
				*field = &choices[i]
			}
		}
		return terms
	}
	p := &solver.Problem{Budget: decimal(60, money), Terms: terms(), Covariance: gram(random, 3, random.IntN(4), -3)}
	for i := range 3 {
		p.Assets = append(p.Assets, solver.Asset{
			Name: strconv.Itoa(i), Price: decimal(10+2*random.IntN(6), money), Return: decimal(random.IntN(9)-2, money),
			Sector: []string{"a", "b", ""}[random.IntN(i+1)], Held: decimal(5*max(random.IntN(12)-6, 0), -1), Terms: terms(),
		})
	}
	if random.IntN(3) == 0 {
		p.TargetReturn = new(decimal(random.IntN(12)-2, money))
	}
	if p.TargetReturn == nil || sometimes() {
		p.Risk = new(decimal(random.IntN(30), -3))
	}
	if sometimes() {
		p.MaxAssets = new(random.IntN(3))
	}
	if sometimes() {
		p.MinInvested = decimal(random.IntN(8), -1)
	}
	if sometimes() {
		p.Sectors = map[string]solver.SectorLimit{"a": {Min: decimal(random.IntN(4), -1), Max: new(decimal(4+random.IntN(5), -1))}}
	}
	if sometimes() {
		p.MinSectors = solver.SectorSpread{Count: 1 + random.IntN(2), Weight: decimal(3*random.IntN(2), -1)}
	}
	return p
}

func objectiveOf(problem *solver.Problem, portfolio *solver.Portfolio) float64 {
	if problem.TargetReturn != nil {
		return portfolio.Variance
	}
	return portfolio.Return
}

func TestProgramAgreesWithVerifyOnEveryPortfolio(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	decisive := map[string]int{} // How often each rule alone refused a portfolio; "" counts the accepted.
	for range 250 {
		problem := randomProblem(random)
		text := export(t, problem)
		program, scale := read(t, text), objectiveScale(t, text)
		for code := range 5 * 5 * 5 {
			shares, variables := map[string]solver.Decimal{}, map[string]float64{}
			for i, count := range []int{code % 5, code / 5 % 5, code / 25} {
				name := problem.Assets[i].Name
				shares[name], variables[sharesName(i, name)] = decimal(count, 0), float64(count)
			}
			portfolio, err := solver.Verify(problem, shares)
			if err != nil {
				t.Fatal(err)
			}
			got, feasible := program.best(variables)
			want := scale * objectiveOf(problem, portfolio)
			if feasible != (len(portfolio.Violations) == 0) || feasible && math.Abs(got-want) > 1e-7*(1+math.Abs(want)) {
				t.Fatalf("%v: the program gives %v, %v but Verify gives %v, %v\n%s", variables, got, feasible, want, portfolio.Violations, text)
			}
			if feasible {
				decisive[""]++
			} else if len(portfolio.Violations) == 1 {
				rule, _, _ := strings.Cut(portfolio.Violations[0].Rule, ".")
				decisive[rule]++
			}
		}
	}
	for _, rule := range []string{
		"", "budget", "risk", "target_return", "lot", "min_weight", "max_weight", "max_assets", "min_invested", "sectors", "min_sectors",
	} {
		if decisive[rule] < 10 {
			t.Errorf("the rule %q decided only %d portfolios", rule, decisive[rule])
		}
	}
}

func market(covariance [][]solver.Decimal, names ...string) *solver.Problem {
	problem := &solver.Problem{Budget: decimal(1000, 0), Risk: new(decimal(1, -2)), Covariance: covariance}
	for i := range covariance {
		name := strconv.Itoa(i)
		if names != nil {
			name = names[i]
		}
		problem.Assets = append(problem.Assets, solver.Asset{Name: name, Price: decimal(10+i, 0), Return: decimal(1+i, -1), Sector: name})
	}
	return problem
}

func TestSingularCovarianceKeepsItsRank(t *testing.T) {
	const size, rank = 40, 12
	for digits, tolerance := range map[int]float64{17: faithful, 11: 1e-9, 5: 1e-3} {
		covariance := gram(rand.New(rand.NewPCG(5, 6)), size, rank, 0)
		for _, row := range covariance {
			for j, entry := range row {
				row[j] = solver.MustDecimal(strconv.FormatFloat(entry.Float64()/7000, 'g', digits, 64))
			}
		}
		factors, err := factorise(t.Context(), market(covariance))
		if err != nil {
			t.Fatal(err)
		}
		if digits > 5 && len(factors.rows) != rank {
			t.Errorf("with %d digits there are %d factors, want %d", digits, len(factors.rows), rank)
		}
		for i, row := range covariance {
			for j, entry := range row {
				difference := entry.Float64()
				for _, factor := range factors.rows {
					difference -= factor[i] * factor[j]
				}
				if math.Abs(difference) > tolerance*math.Sqrt(row[i].Float64()*covariance[j][j].Float64()) {
					t.Fatalf("with %d digits, entry (%d, %d) is out by %g", digits, i, j, difference)
				}
			}
		}
	}
}

func TestIndefiniteCovarianceIsRefused(t *testing.T) {
	_, err := New(t.Context(), market([][]solver.Decimal{{decimal(1, 0), decimal(2, 0)}, {decimal(2, 0), decimal(1, 0)}}))
	if _, ok := errors.AsType[*solver.IndefiniteError](err); !ok {
		t.Errorf("got error %v, want an IndefiniteError", err)
	}
}

func hostileProblem() *solver.Problem {
	names := []string{"a\nEnd\r\n", "x1 + 5 y1 >= 3", `\ "e1": [`, "a.b", "a_b", "Ünï\x1b[2J\xff", strings.Repeat("📈", 300)}
	problem := market(gram(rand.New(rand.NewPCG(7, 8)), len(names), len(names), -3), names...)
	problem.MinSectors.Count = 2
	return problem
}

func TestHostileNamesStayInComments(t *testing.T) {
	problem := hostileProblem()
	text := export(t, problem)
	if bad := regexp.MustCompile(`[^ -~\n]|.{560}`).FindString(text); bad != "" {
		t.Errorf("the file has %q", bad)
	}
	seen := map[string]bool{}
	for _, v := range read(t, text).variables {
		if seen[v.name] || !regexp.MustCompile(`^[a-df-z]\w+$`).MatchString(v.name) {
			t.Errorf("%q is repeated or is not a safe name", v.name)
		}
		seen[v.name] = true
	}
	entries := regexp.MustCompile(`(?m)^\\   (\w+) (".*")(\.\.\.)?$`).FindAllStringSubmatch(text, -1)
	if len(entries) != len(problem.Assets) {
		t.Fatalf("%d of %d assets are listed", len(entries), len(problem.Assets))
	}
	for i, entry := range entries {
		name, err := strconv.Unquote(entry[2])
		want := problem.Assets[i].Name
		if err != nil || !seen[entry[1]] || !strings.HasPrefix(want, name) || (name == want) != (entry[3] == "") {
			t.Errorf("%s does not lead back to %q", entry[0], want)
		}
	}
}

func TestSCIPFindsOurOptimum(t *testing.T) {
	scip, err := exec.LookPath("scip")
	if err != nil {
		t.Skip("there is no scip on PATH")
	}
	random := rand.New(rand.NewPCG(9, 10))
	problems := []*solver.Problem{hostileProblem()}
	for range 60 {
		problems = append(problems, randomProblem(random))
	}
	path := filepath.Join(t.TempDir(), "problem.lp")
	for _, problem := range problems {
		text := export(t, problem)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		log, err := exec.CommandContext(t.Context(), scip, "-f", path).CombinedOutput()
		if err != nil || !strings.Contains(string(log), "problem is solved") {
			t.Fatalf("scip: %v\n%s\n%s", err, log, text)
		}
		result, err := solver.Solve(t.Context(), problem, solver.Settings{Method: solver.Branch})
		if err != nil {
			t.Fatal(err)
		}
		found := regexp.MustCompile(`objective value: +(\S+)`).FindSubmatch(log)
		if (found == nil) != (result.Status == solver.Infeasible) {
			t.Fatalf("our status is %s, but SCIP says:\n%s\n%s", result.Status, log, text)
		}
		if found != nil {
			got, want := readNumber(t, string(found[1])), objectiveScale(t, text)*objectiveOf(problem, result.Portfolio)
			if math.Abs(got-want) > 1e-5*(1+math.Abs(want)) {
				t.Errorf("SCIP's optimum is %v, and ours %v\n%s", got, want, text)
			}
		}
	}
}
