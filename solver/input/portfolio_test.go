package input_test

import (
	"maps"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

func TestReadPortfolio(t *testing.T) {
	want := map[string]solver.Decimal{"A": dec("1200"), "=B": dec("2.5")}
	for _, content := range []string{
		`{"status": "optimal", "stats": {"shares": [1]}, "shares": {"A": 1200, "=B": 2.5}, "gap": null}`,
		"name,shares,price,value\nA,1200,1.5,1800\n'=B,2.5,2,5\n",
		"My broker\n\nQuantity;Symbol\n1.200;A\n2,5;=B\n;Total\n",
		",shares\nA,1200\n=B,2.5\n",
	} {
		inFolder(t, "p", content)
		if got, err := input.ReadPortfolio(t.Context(), "p", input.Format{}); err != nil || !maps.Equal(got, want) {
			t.Errorf("%s\ngot %v, %v", content, got, err)
		}
	}
}

func TestBadPortfolios(t *testing.T) {
	for content, want := range map[string]string{
		`{"status": "infeasible", "shares": {}}`: `has no portfolio: its status is "infeasible"`,
		`{"A": 1}`:                               `has no "shares"`,
		`{"shares": {"A": 1, "A": 2}}`:           "appears twice",
		`{"shares": {"A": []}}`:                  `the shares of "A" must be a number`,
		"name,weight\nA,1\n":                     `no header with the columns "name" and "shares"`,
		"name,shares\nA,1\nA,2\n":                `line 3: the name "A" is a duplicate`,
		"name,shares\nA,many\n":                  `line 2, column 2: the shares of "A": "many" is not a number`,
		"name,shares\nA,5%\n":                    "is a percentage",
		"name,shares\nA,1,200\n":                 "the row has 3 cells",
	} {
		inFolder(t, "p", content)
		_, err := input.ReadPortfolio(t.Context(), "p", input.Format{})
		wantError(t, err, want)
	}
}
