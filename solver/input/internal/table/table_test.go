package table_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver/input/internal/file"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// open returns the table of some text.
func open(t *testing.T, text string) *table.Table {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	f, err := file.Read(t.Context(), path, "")
	if err != nil {
		t.Fatal(err)
	}
	f.Path = "a.csv"
	opened, err := table.Open(t.Context(), f, "", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return opened
}

func TestSeparatorsAndFillers(t *testing.T) {
	for _, text := range []string{
		"a,b\n\n# note\n1.5,\"x, y\"\n", "\ufeffa;b\r\n;\r\n---;---\r\n1.5;x, y\r\n", "a\tb\r\r\r1.5\tx, y", "sep=|\na|b\n\n1.5 | x, y\n",
	} {
		if head := open(t, text).Head; len(head) != 2 || fmt.Sprint(head[0].Cells, head[1]) != "[a b] {4 [1.5 x, y]}" {
			t.Errorf("%q: got %v", text, head)
		}
	}
}

func TestEachGoesPastTheHeadAndCanStartAgain(t *testing.T) {
	opened := open(t, strings.Repeat("a,b\n", 3*table.HeadRows))
	for range 2 {
		count := 0
		if err := opened.Each(2, func(table.Row) error { count++; return nil }); err != nil || count != 3*table.HeadRows-1 {
			t.Errorf("got %d rows, and %v", count, err)
		}
	}
}

func TestProfile(t *testing.T) {
	opened := open(t, "1;A;1.000;10 shs\n2;A;2,5;20 shs\n3;B;n/a;\n")
	profile := func(column int) table.Profile { return opened.Profile(opened.Head, column) }
	got := fmt.Sprint(profile(0).IsCounter(), profile(1).IsText(), profile(1).Distinct(), profile(2).Values, profile(2).IsNumeric(), profile(3).IsText())
	if got != "true true 2 [1000 2.5 NaN] true false" {
		t.Errorf("got %s", got)
	}
}
