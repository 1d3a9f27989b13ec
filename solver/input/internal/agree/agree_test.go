package agree

import (
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
)

func TestPrices(t *testing.T) {
	for price, want := range map[float64]Gap{100: Same, 102.9: Same, 108: Near, 92: Near, 80: Moved, 150: Far, 0: Far, -100: Far} {
		if got := Prices(price, 100); got != want {
			t.Errorf("%v against 100: got the gap %d, want %d", price, got, want)
		}
	}
	if !Hundredfold(4100, 40) || !Hundredfold(40, 4100) || Hundredfold(40, 400) {
		t.Error("pence are not told from pounds")
	}
}

func TestProductsAndSumsAllowForRounding(t *testing.T) {
	dec := solver.MustDecimal
	for name, agrees := range map[string]bool{
		"a stale value":           Product(4100, dec("100"), dec("40"), 1),
		"a price shown to a cent": Product(140, dec("10000"), dec("0.01"), 1),
		"pence":                   Product(4000, dec("100"), dec("4000"), 0.01),
		"not a wrong value":       !Product(4200, dec("100"), dec("40"), 1),
		"a total with no cents":   Sum(101, 99.6, 3),
		"not one with cents":      !Sum(101.01, 99.6, 3),
		"not a sum of nothing":    !Sum(0, 0, 0),
	} {
		if !agrees {
			t.Error(name)
		}
	}
}

func TestCurrencies(t *testing.T) {
	for list, want := range map[string]bool{"$,CAD,": true, "USD,USD": true, "$,CAD,USD": false, "$,EUR": false, "GBX,GBP": false} {
		if got := OneCurrency(strings.Split(list, ",")); got != want {
			t.Errorf("%s: got %v", list, got)
		}
	}
	if !Money("GBX", "GBP") {
		t.Error("pence are not taken for pounds")
	}
}

func TestNames(t *testing.T) {
	known := NewAliases([]string{"BRK.B", "INFY.NS", "RIO.L", "RIO.AX", "ALFA"}, func(i int) []string { return map[int][]string{4: {"Alfa Works"}}[i] })
	for name, want := range map[string]int{"brk-b": 0, "INFY": 1, "alfa works": 4, "ALFA US Equity": 4, "RIO": -1, "INFY.BO": -1, "": -1} {
		if got, ok := known.Find(name); ok != (want >= 0) || ok && got != want {
			t.Errorf("%q: got %d, %v", name, got, ok)
		}
	}
	for pair, want := range map[[2]string]bool{{"BETA", "BTEA"}: true, {"GOOG", "GOOGL"}: true, {"XX0000000001", "ALFA"}: true, {"VTI", "VTV"}: false} {
		if got := MayBeOneName(pair[0], pair[1]); got != want {
			t.Errorf("%q: got %v", pair, got)
		}
	}
}
