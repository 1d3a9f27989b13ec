package proof

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"go/build"
	"io"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"
)

// pair is the problem of the example in docs/proofs.md. Its best portfolio is (2, 1), which returns 9.
func pair() *Problem {
	p := market([][]int64{{4, 0}, {0, 9}}, []int{-1, -1})
	p.Budget, p.Risk = number("100"), number("0.03")
	p.Assets = []Asset{{Name: "A", Price: number("30"), Return: number("2")}, {Name: "B", Price: number("40"), Return: number("5")}}
	return p
}

const pairProof = `intfolio proof 1
shares 2 1
claim 9
stage 0 1p-5 1 1p-4
split asset 1 <= 1
price 0 0 15 1 -1
leaf
move 0 0 2
price 1
leaf
`

func compress(text string) []byte {
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return file.Bytes()
}

// stream hides that a reader can seek.
type stream struct{ io.Reader }

func TestFormsOfAFile(t *testing.T) {
	signed := strings.Replace(pairProof, "intfolio proof 1\n", pair().Header(), 1)
	for name, file := range map[string]io.Reader{
		"plain":           strings.NewReader(pairProof),
		"with digests":    strings.NewReader(signed),
		"Windows lines":   strings.NewReader(strings.ReplaceAll(signed, "\n", "\r\n")),
		"from an editor":  strings.NewReader("\ufeff" + strings.ReplaceAll(pairProof, "leaf\n", "leaf\n \n")),
		"no last newline": strings.NewReader(strings.TrimSpace(pairProof)),
		"compressed":      bytes.NewReader(compress(signed)),
		"through a pipe":  stream{bytes.NewReader(compress(signed))},
	} {
		claim, err := Check(t.Context(), pair(), file, nil)
		if err != nil || claim.String() != "no portfolio returns more than 9.00" || claim.Objective.Cmp(claim.Bound) != 0 || claim.Leaves != 2 {
			t.Errorf("%s: got %+v, %v", name, claim, err)
		}
	}
}

// Each proof in the manual must hold, and need each of its steps.
func TestExamplesOfTheManual(t *testing.T) {
	page, err := os.ReadFile("../../docs/proofs.md")
	examples := strings.Split(string(page), "```text\n")[1:]
	if err != nil || len(examples) == 0 {
		t.Fatalf("got %d examples, %v", len(examples), err)
	}
	for _, example := range examples {
		example, _, _ = strings.Cut(example, "\n```")
		lines := strings.Split(example, "\n")
		if claim, err := checkLines(t, pair(), lines); err != nil || !claim.Settles(zero) {
			t.Errorf("%s\ngot %v, %v", example, claim, err)
		}
		for i := 3; i < len(lines); i++ {
			// The moves are only for show, since here the diagonal alone bounds the risk.
			if _, err := checkLines(t, pair(), slices.Concat(lines[:i], lines[i+1:])); err == nil && !strings.HasPrefix(lines[i], "move") {
				t.Errorf("%s\nholds without %q", example, lines[i])
			}
		}
	}
}

func TestSettles(t *testing.T) {
	trades := 2
	for _, c := range []struct {
		goal, objective, bound, gap string
	}{
		{"return", "9", "10", "1/10"}, {"return", "-10", "-9", "1/10"}, {"return", "-1", "3", "4/3"}, {"return", "0", "0", "0"},
		{"risk", "4", "3", "1/4"}, {"risk", "4", "0", "1"}, {"utility", "-3", "1", "4/3"},
		{"sharpe", "9", "16", "1/4"}, {"sharpe", "-1", "4", "3/2"},
	} {
		claim, gap := Claim{Goal: c.goal, Objective: number(c.objective), Bound: number(c.bound)}, number(c.gap)
		if !claim.Settles(gap) || gap.Sign() > 0 && claim.Settles(sub(gap, hair)) {
			t.Errorf("%+v: that is not the least gap that settles it", c)
		}
		claim.Trades = &trades
		if claim.Settles(gap) {
			t.Errorf("%+v: it is settled though fewer trades may do", c)
		}
	}
	if !(&Claim{Infeasible: true}).Settles(zero) || (&Claim{Bound: one}).Settles(one) {
		t.Error("with no portfolio, a claim must settle just if it is infeasible")
	}
}

func TestTheDefaultOnNetShortsIsNamed(t *testing.T) {
	for name, c := range map[string]struct {
		change func(p *Problem)
		want   bool
	}{
		"no shorts":       {func(*Problem) {}, false},
		"shorts":          {func(p *Problem) { p.Assets[1].MaxShort = half }, true},
		"stated as 0":     {func(p *Problem) { p.Assets[1].MaxShort, p.MinInvested = half, zero }, false},
		"lifted":          {func(p *Problem) { p.Assets[1].MaxShort, p.MinInvested = half, neg(half) }, false},
		"0.99 by default": {func(p *Problem) { p.Assets[1].MaxShort, p.Goal = half, "risk" }, false},
	} {
		claim, err := checkLines(t, with(c.change), []string{"intfolio proof 1", "claim none", "leaf"})
		if err != nil || claim.NotNetShort != c.want {
			t.Errorf("%s: got %+v, %v", name, claim, err)
		}
	}
}

func TestRefusalsNameThePlace(t *testing.T) {
	const claim = "intfolio proof 1\nclaim none\n"
	edit := func(old, replacement string) string { return strings.Replace(pairProof, old, replacement, 1) }
	whole := compress(pairProof)
	flipped := bytes.Clone(whole)
	flipped[len(flipped)-6]++
	for _, c := range [][2]string{
		{"", "this is not a proof file"},
		{`{"budget": 100}`, "this is not a proof file"},
		{string(compress("name,shares\nA,2\n")), "this is not a proof file"},
		{edit("proof 1", "proof 3"), "line 1: the proof has version 3, and this checker reads versions 1 to 2"},
		{string(whole[:len(whole)-4]), "line 11: the file is cut short"},
		{string(whole[:5]), "the file is cut short"},
		{string(flipped), "line 11: the file is damaged here or earlier: its checksum is wrong"},
		{string(whole) + "and some more", "line 11: the file is damaged or unreadable"},
		{edit("price 1\nleaf\n", ""), "line 9: the file ends before the tree does"},
		{pairProof + "leaf\n", "line 11: the tree is complete, but the file goes on"},
		{edit("leaf\n", "leaf 1\n"), `line 7: the line goes on with "1"`},
		{edit("leaf\n", "twig\n"), `line 7: "twig" is not a step`},
		{edit("shares 2 1", "digest prices 0"), `line 2: "prices" has no digest`},
		{edit("shares 2 1", "shares 2"), "line 2: the line ends too soon"},
		{edit("shares 2 1", "shares 2 0.5"), `line 2: the portfolio has a number of shares of "B" that is not allowed`},
		{edit("shares 2 1", "shares 3 1"), "line 2: the portfolio breaks the limit of budget"},
		{edit("shares 2 1", "shares 0 2"), "line 2: the portfolio breaks the limit of risk"},
		{edit("claim 9\n", ""), "line 3: the claim is missing"},
		{edit("claim 9", "claim 8.99"), "line 3: the proof's own portfolio refutes its claim"},
		{edit("claim 9", "claim infeasible"), "line 3: the proof's own portfolio refutes its claim"},
		{edit("shares 2 1\nclaim 9", "shares 3 0\nclaim 6"), "the portfolio breaks the limit of risk"},
		{edit("shares 2 1\nclaim 9", "shares 1 1\nclaim 7"), "line 7: the certificate does not close the leaf"},
		{edit("claim 9", "claim 010/3"), `line 3: "010/3" is not a decimal or a fraction`},
		{edit("claim 9", "claim 9/0"), `line 3: "9/0" is not a decimal or a fraction`},
		{edit("claim 9", "claim "+strings.Repeat("7", mostDigits+1)), "of at most 5000 characters"},
		{edit("0 1p-5", "0 1p-4"), "line 4: the risk less the stage's diagonal is not shown to be convex"},
		{edit("0 1p-5 ", ""), "line 4: the stage leaves out asset 0, which may have from 0 to 3 lots"},
		{edit("0 1p-5", "1 1p-5"), "line 4: asset 1 does not exist, or is out of order"},
		{edit("1p-5", "1p-1201"), "line 4: the exponent -1201 is beyond ±1200"},
		{edit("stage 0 1p-5 1 1p-4\n", ""), "line 8: the risk has a multiplier outside any stage"},
		{edit("asset 1 <= 1", "asset 1 <= 2"), "line 7: the certificate does not close the leaf"},
		{edit("asset 1 <= 1", "asset 1 = 1"), `line 5: "=" is not a relation`},
		{edit("asset 1 <= 1", "sector 1 <= 1"), "line 5: a split is of an asset or a row"},
		{edit("asset 1 <= 1", "row 7 <= 1"), "line 5: row 7 does not exist"},
		{edit("<= 1", "<= 18446744073709551617"), "line 5: the split is beyond the limit of 18 digits"},
		{edit("price 0 0 15 1 -1\n", ""), "line 6: nothing closes the leaf"},
		{edit("price 0 0 15 1 -1", "keep 0 0 1"), "line 6: no certificate comes before the narrowing"},
		{edit("price 0 0 15 1 -1", "price 0\nkeep 0 0 2"), "line 7: the certificate does not keep asset 0 within 0 to 2 lots"},
		{edit("price 1\n", "price -1\n"), "line 9: the risk has a negative multiplier"},
		{edit("price 1\n", "price 1\nmove 0 0 0\n"), "line 11: nothing closes the leaf"},
		{edit("move 0", "move -65"), "line 8: the exponent -65 is beyond ±64"},
		{edit("move 0 0", "move 0 1000000000000000000"), "is not a whole number of at most 18 digits"},
		{"intfolio proof 1\nclaim 6\nsplit asset 0 <= 1\nsplit asset 0 < 0\nleaf\nleaf\n", "line 6: nothing closes the leaf"},
		{"intfolio proof 1\nclaim 9\nprice 0\nleaf\n", "line 4: the certificate does not close the leaf"},
		{claim + "stage 1 0\ndirection 0 1\n", "line 4: asset 0 is not in the stage"},
		{claim + strings.Repeat("x", mostLine+1), "line 3: the line is longer than the limit of 1048576 bytes"},
		{claim + strings.Repeat("split row 5 < 9\n", mostDepth+1), "line 100003: the tree is deeper than the limit of 100000"},
	} {
		if _, err := Check(t.Context(), pair(), strings.NewReader(c[0]), nil); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want %q", err, c[1])
		}
	}
}

func TestProofOfAnotherProblem(t *testing.T) {
	signed := strings.Replace(pairProof, "intfolio proof 1\n", pair().Header(), 1)
	for want, change := range map[string]func(p *Problem){
		"line 2: the proof is of another problem: they differ in the assets":     func(p *Problem) { p.Assets[1].Fee = one },
		"line 3: the proof is of another problem: they differ in the covariance": func(p *Problem) { p.Covariance = market([][]int64{{4, 0}, {0, 8}}, []int{-1, -1}).Covariance },
		"line 4: the proof is of another problem: they differ in the rules":      func(p *Problem) { p.MaxAssets = one },
		`the problem has the unknown goal "luck"`:                                func(p *Problem) { p.Goal = "luck" },
		"the problem has no covariance":                                          func(p *Problem) { p.Covariance = nil },
		"the problem needs a positive budget":                                    func(p *Problem) { p.Budget = nil },
		`the asset "B" needs a positive price and a whole lot`:                   func(p *Problem) { p.Assets[1].Lot = number("0.5") },
		`the problem limits the sector "banks", which has no asset`:              func(p *Problem) { p.Sectors = map[string]Limit{"banks": {}} },
		`the group "g" has the unknown asset "C"`:                                func(p *Problem) { p.Groups = map[string]Group{"g": {Assets: map[string]*big.Rat{"C": one}}} },
	} {
		p := pair()
		change(p)
		if _, err := Check(t.Context(), p, strings.NewReader(signed), nil); err == nil || err.Error() != want {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	p := pair()
	p.Goal, p.Assets[0].MaxWeight, p.CashRate = "return", one, zero
	if p.Header() != pair().Header() {
		t.Error("stating the defaults changed the digests")
	}
}

func TestProgressAndInterrupt(t *testing.T) {
	text := "intfolio proof 1\nclaim none\n" + strings.Repeat("move 0 1 1\n", 3*pollLines) + "leaf\n"
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last [2]int64
	_, err := Check(ctx, pair(), strings.NewReader(text), func(lines, total int64) {
		last = [2]int64{lines, total}
		if lines == 2*pollLines {
			cancel()
		}
	})
	if want := [2]int64{2 * pollLines, 3*pollLines + 3}; !errors.Is(err, context.Canceled) || last != want {
		t.Errorf("got %v after %v, want an interrupt after %v", err, last, want)
	}
}

func TestStatementsStayTrue(t *testing.T) {
	for want, claim := range map[string]Claim{
		"no portfolio returns more than 1,986.10":              {Goal: "return", Bound: number("1986.1")},
		"no portfolio returns more than -123,456.789":          {Goal: "return", Bound: number("-123456.789")},
		"no portfolio returns more than 0.333333333334":        {Goal: "return", Bound: number("1/3")},
		"no portfolio has a risk below 0.000666666666666":      {Goal: "risk", Bound: number("2/3000")},
		"no portfolio has a risk below 0":                      {Goal: "risk", Bound: zero},
		"no portfolio has a Sharpe ratio above 1.5":            {Goal: "sharpe", Bound: number("2.25")},
		"no portfolio has a Sharpe ratio above 1.414213562374": {Goal: "sharpe", Bound: number("2")},
		"no portfolio has a utility above -0.000666666666666":  {Goal: "utility", Bound: number("-2/3000")},
		"no portfolio obeys every rule":                        {Infeasible: true},
		"nothing is known of other portfolios":                 {},
	} {
		if got := claim.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestImportsOnlyTheStandardLibrary(t *testing.T) {
	checker, err := build.ImportDir(".", 0)
	if err != nil || len(checker.Imports) == 0 {
		t.Fatal(checker.Imports, err)
	}
	for _, path := range checker.Imports {
		if first, _, _ := strings.Cut(path, "/"); strings.Contains(first, ".") || path == "math" || path == "unsafe" {
			t.Errorf("the checker imports %s", path)
		}
	}
}

// FuzzCheck requires that no file makes the checker panic, or accept what is false.
func FuzzCheck(f *testing.F) {
	var toys []*toy
	for seed := range uint64(12) {
		toy := newToy(seed)
		best, bound := toy.truth()
		text := strings.Join(prove(toy, seed, best, bound), "\n")
		toys = append(toys, toy)
		f.Add(uint8(seed), []byte(text))
		f.Add(uint8(seed), compress(text))
	}
	f.Fuzz(func(t *testing.T, which uint8, file []byte) {
		toy := toys[int(which)%len(toys)]
		if claim, err := Check(t.Context(), toy.Problem, bytes.NewReader(file), nil); err == nil && toy.contradiction(claim) != "" {
			t.Error(toy.contradiction(claim))
		}
	})
}
