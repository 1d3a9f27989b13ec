package columns

import (
	"fmt"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/file"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// open returns the table of some text.
func open(t *testing.T, text string) *table.Table {
	t.Helper()
	opened, err := table.Open(t.Context(), &file.File{Path: "a.csv", Text: text}, "", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return opened
}

func TestMeanings(t *testing.T) {
	for text, want := range map[string]string{
		"Title\nDescription,Symbol,Qty,Avg cost,Last,Mkt Value,Weight\nAlfa Inc,A,3,9,12,36,100%\n": "name 1, held 2, price 4, value 5, cost 3",
		"Jel;Darab;Ár;Érték\nA;31;178,12;5521,72\nB;14;494,95;6929,30\n":                            "name 0, held 1, price 2, value 3",
		"Symbol,Quantity,Price,Now,Value\nA,100,35,40,4000\nB,10,99,120,1200\n":                     "name 0, held 1, price 3, value 4",
		"Position,Ticker,Price,Target %\n1,A,10,50\n2,B,20,30\n3,C,5,20\n":                          "name 1, price 2, target_weight 3",
		"Ticker,Units,Price,Ccy,Target\nA,1,10,EUR,50\nB,2,20,EUR,30\nC,3,5,EUR,20\n":               "name 0, held 1, price 2, currency 3, target_weight 4",
	} {
		sheet, err := Read(open(t, text), Options{SeeksTargets: true, IsAllocation: true})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, key := range []string{"name", "held", "price", Value, Cost, Currency, assets.TargetKey} {
			if sheet.Has(key) {
				got = append(got, fmt.Sprint(key, " ", sheet.Of(key)))
			}
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%sgot %q", text, got)
		}
	}
}

func TestLaterTablesJoinTheFirst(t *testing.T) {
	sheet, err := Read(open(t, "Symbol,Quantity,Price\nA,1,10\nPrice,Units,Ticker\n20,2,B\nTrade Date,Symbol,Quantity\n2024-01-05,C,3\n"), Options{})
	if err != nil || fmt.Sprint(sheet.Rows, sheet.OtherTables) != "[{2 [A 1 10]} {4 [B 2 20]}] [5]" {
		t.Errorf("got %+v, and %v", sheet, err)
	}
}

func TestEveryDoubtfulHeadingIsNamed(t *testing.T) {
	_, err := Read(open(t, "name,price,max_wieght,Fee (bps)\nA,1,1,1\n"), Options{})
	for _, want := range []string{`did you mean "max_weight"`, "a unit that fee cannot be in"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAPortfolioHasTheHeadingsOfAnAccount(t *testing.T) {
	for header, want := range map[string]string{"Symbool,Aantal": "1 -1", "name,held,shares": "2 -1", "action,name,quantity": "2 0"} {
		if _, shares, action, err := Portfolio(open(t, header+"\n"), nil); err != nil || fmt.Sprint(shares, action) != want {
			t.Errorf("%s: got %d and %d, and %v", header, shares, action, err)
		}
	}
}
