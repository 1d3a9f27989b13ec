package rows

import (
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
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

// lastRow returns the last row of an account that has 100 of A at 20 and 100 of B at 30 above it.
func lastRow(t *testing.T, text string, targets ...string) *Row {
	t.Helper()
	sheet, err := columns.Read(open(t, "Symbol,Quantity,Price,Value\nA,100,20,2000\nB,100,30,3000\n"+text), columns.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var options Options
	for _, name := range targets {
		options.Targets = append(options.Targets, &assets.Entry{Name: name, Target: &cell.One})
	}
	all := Read(sheet, options)
	return all[len(all)-1]
}

func TestRoles(t *testing.T) {
	for text, want := range map[string]Role{
		"C,5,10,50":                      Asset,
		"CASH,5,10,50":                   Asset,
		"Stock Fund,200,25,5000":         Asset,
		"Cash,,,70":                      Cash,
		"ZZVXX,70,1,70":                  Cash,
		"Total cash,,,70":                Cash,
		"Total,,,5000":                   Total,
		"Gnor,,,5000":                    Total,
		"Gnor,200,50,5000":               Total,
		"Gnor,,,70":                      Unexplained,
		"ZZBNK,,,5000":                   Unexplained,
		"A 06/20/2031 20.00 C,2,1.5,300": Contract,
		"10/05/2018,70,30,2100":          Lot,
		"BUST,3,0,0":                     Worthless,
		"This is no advice.":             Notice,
	} {
		if got := lastRow(t, text).Role; got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestTheTargetsAreAWitness(t *testing.T) {
	for _, text := range []string{"ZZVXX,70,1,70", "Total,200,25,5000", "Gnor,,,5000", "BUST,3,0,0"} {
		if r := lastRow(t, text, strings.Split(text, ",")[0]); r.Role != Asset || r.MayRepeat {
			t.Errorf("%s: got %+v", text, r)
		}
	}
	if got := lastRow(t, "Cash,70,1,70", "Cash").Role; got != Cash {
		t.Errorf("cash with a target is %s", got)
	}
}

func TestArithmeticOnlySuspectsWhatCouldBeAHolding(t *testing.T) {
	for text, want := range map[string]bool{
		"Stock Fund,200,25,5000": true, "Stock Fund,125,40,5000": false, "C,200,25,5000": false, "Beta Corp,100,30,3000": true, "C,100,30,3000": false,
	} {
		if r := lastRow(t, text); r.Role != Asset || r.MayRepeat != want {
			t.Errorf("%s: got %+v", text, r)
		}
	}
}

func TestOnlyATotalThatIsCalledSoCanConfirm(t *testing.T) {
	for text, isInferred := range map[string]bool{"Total,,,5000": false, "Gnor,,,5000": true} {
		if r := lastRow(t, text); len(r.Covers) != 2 || r.IsInferred != isInferred {
			t.Errorf("%s: got %+v", text, r)
		}
	}
}
