package cell

import (
	"testing"
	"time"
)

func TestSpell(t *testing.T) {
	for text, want := range map[string]Spelling{
		"1,234.5":   {Point: "1234.5"},
		"1.234":     {Point: "1.234", Comma: "1234"},
		"(12,50 €)": {Comma: "-12.50", Currency: "€"},
		"8%":        {Point: "8", Comma: "8", Percent: true},
		"5+":        {},
		"1,23,4":    {},
	} {
		if got, ok := Spell(text); ok != (want != Spelling{}) || ok && got != want {
			t.Errorf("%q: got %+v, %v", text, got, ok)
		}
	}
}

func TestDates(t *testing.T) {
	for _, text := range []string{"2024-03-05", "20240305", "5 März 2024", "Tue, March 5th 2024", "45356", "05/03/24", "2024-03-05T16:00:00Z"} {
		date, ok := ParseDate(text)
		if when, exists := date.Time(DayFirst); !ok || !exists || when.Format(time.DateOnly) != "2024-03-05" {
			t.Errorf("%q: got %v", text, when)
		}
	}
}

func TestCurrencies(t *testing.T) {
	for _, test := range [][2]string{
		{CurrencyOf("250p"), "GBX"}, {CurrencyOf("C$12"), "CAD"}, {CurrencyOf("$12"), "$"}, {CurrencyIn("Value in EUR"), "EUR"},
		{MarketUnit("7203.T"), "JPY"}, {MarketUnit("TYO:7203"), "JPY"}, {MarketUnit("NESN SW Equity"), "CHF"}, {MarketUnit("BRK.B"), ""}, {MarketUnit("SW"), ""},
	} {
		if test[0] != test[1] {
			t.Errorf("got %q, want %q", test[0], test[1])
		}
	}
}

func TestAVocabularyIgnoresCaseAccentsAndUnits(t *testing.T) {
	words := NewVocabulary("clôture, market value")
	for text, want := range map[string]int{"CLOTURE (EUR)": 1, "4. clôture": 1, "MarketValue": 2, "Market value in USD": 2, "value": 0} {
		if got := words.Rank(NewHeading(text)); got != want {
			t.Errorf("%q: got the rank %d, want %d", text, got, want)
		}
	}
}
