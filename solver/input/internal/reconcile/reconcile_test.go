package reconcile

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/history"
)

var dec = solver.MustDecimal

// entry makes one of a name, a holding, a price, a target and a currency, with commas between them. Any but the first two may be empty.
func entry(text string) *assets.Entry {
	cells := append(strings.Split(text, ","), "", "", "")
	e := &assets.Entry{Name: cells[0], Held: dec(cells[1]), Place: func(string) string { return "here" }}
	if cells[2] != "" {
		e.Price = new(dec(cells[2]))
	}
	if cells[3] != "" {
		e.Target = new(dec(cells[3]))
	}
	e.Currency = cells[4]
	return e
}

func list(entries ...string) *assets.List {
	l := &assets.List{ListsPositions: true}
	for _, text := range entries {
		l.Entries = append(l.Entries, entry(text))
	}
	return l
}

func allocation() Flags {
	return Flags{IsAllocation: true, NeedsTargets: true, Cash: new(dec("100")), Rates: map[string]solver.Decimal{}}
}

func TestOneStatementOfEveryFile(t *testing.T) {
	flags := allocation()
	flags.Rates["CAD"], flags.Exclude, flags.Deposit, flags.Total = dec("0.5"), assets.Exclusions{"d": false}, new(dec("50")), new(dec("1000"))
	s, err := Reconcile(Files{
		Account: list("BRK.B,10,39,,USD", "C,4,100,,CAD", "D,3,100,,USD"),
		Targets: list("BRK-B,0,,0.4", "NEW,0,7,0.4", "D,0,,0.2"),
		History: &History{HasPrices: true, Series: []*history.Series{{Name: "BRK.B", Close: 40}}},
	}, flags)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range s.Entries {
		got = append(got, fmt.Sprint(e.Name, " ", e.UnitWorth(), " ", e.Weight()))
	}
	if got := fmt.Sprintf("%q %v %s %s %v", got, s.Balance, s.Currency, s.Confirmed, s.LeftOut[0].Worth); got != `["BRK.B 40 0.5" "C 50 0" "NEW 7 0.5"] 150 USD stated_total 300` {
		t.Errorf("got %s", got)
	}
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], `no target for "C"`) {
		t.Errorf("got the warnings %q", s.Warnings)
	}
}

func TestOneRefusalHasEveryDoubt(t *testing.T) {
	_, err := Reconcile(Files{
		Account: list("ALFA,1,10,,USD", "BETA,1,20,,EUR", "GAMA,1,30,,USD"),
		Targets: list("ALFA,0,100,0.5", "GMAA,0,30,0.4", "NEW,0,,0.3"),
	}, allocation())
	for _, want := range []string{"there are 5 doubts", `"ALFA" is at 100, but at 10`, "add up to 120%", `"BETA" is in EUR`, `"NEW" has no price`, `may be the "GAMA"`, "Give --total too"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

func TestATotalSettlesASuspicion(t *testing.T) {
	for total, want := range map[string]string{"": "may repeat", "500": "<nil>", "300": "leave those out with --exclude B", "900": "name,held,price"} {
		account, flags := list("A,10,20,1", "B,10,20"), allocation()
		account.Entries[1].Suspicion = errors.New("may repeat")
		if total != "" {
			flags.Total = new(dec(total))
		}
		if _, err := Reconcile(Files{Account: account}, flags); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("with the total %q, got %v", total, err)
		}
	}
}
