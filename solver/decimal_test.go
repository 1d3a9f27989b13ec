package solver

import (
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"
)

var decimalTexts = map[string]string{
	"0": "0", "-0.00": "0", "0e999": "0", "+12": "12", "1200": "1200", "007.50": "7.5", ".25": "0.25", "3.": "3",
	"-8.3e-05": "-0.000083", "1E3": "1000", "1.5e-9": "1.5e-9", "1e21": "1e21", "1e-60": "1e-60", "9e59": "9e59",
	"0.30000000000000004": "0.30000000000000004", "1234567890123456789012345678901234e-20": "12345678901234.56789012345678901234",
	"1." + strings.Repeat("0", 100): "1",
}

var badDecimals = map[string]error{
	"": errSyntax, "-": errSyntax, ".": errSyntax, "1.2.3": errSyntax, "1e": errSyntax, "e5": errSyntax, "1,5": errSyntax, "1 000": errSyntax,
	"NaN": errSyntax, "0x10": errSyntax, "1_0": errSyntax, strings.Repeat("7", 35): errDigits,
	"1e60": errMagnitude, "9e-61": errMagnitude, "1e99999999999": errMagnitude,
}

func TestParseDecimal(t *testing.T) {
	for text, want := range decimalTexts {
		if d, err := ParseDecimal(text); err != nil || d.String() != want || d != MustDecimal(want) {
			t.Errorf("%q reads as %v, %v; want %s", text, d, err, want)
		}
	}
	for text, want := range badDecimals {
		if _, err := ParseDecimal(text); !errors.Is(err, want) {
			t.Errorf("%q gives %v, want %v", text, err, want)
		}
	}
	if _, err := DecimalFromFloat(math.Inf(1)); err == nil {
		t.Error("infinity became a Decimal")
	}
}

func TestDecimalMul(t *testing.T) {
	got, err := MustDecimal("-1.2345678901234567").Mul(MustDecimal("0.98765432109876543"))
	if want := "-1.219326311370217861743636654061881"; err != nil || got.String() != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
	if _, err := got.Mul(got); !errors.Is(err, errDigits) {
		t.Errorf("got %v, want too many digits", err)
	}
}

func FuzzParseDecimal(f *testing.F) {
	for text := range decimalTexts {
		f.Add(text)
	}
	for text := range badDecimals {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := ParseDecimal(text)
		if err != nil || d.Sign() == 0 {
			return
		}
		exact, ok := new(big.Rat).SetString(text)
		if !ok || exact.Cmp(d.Rat()) != 0 {
			t.Fatalf("%q reads as %v", text, d)
		}
		if want, _ := exact.Float64(); d.Float64() != want || math.Abs(d.approximate()-want) > 0x1p-50*math.Abs(want) {
			t.Errorf("%q is %v, or roughly %v; want %v", text, d.Float64(), d.approximate(), want)
		}
		var back Decimal
		if data, err := json.Marshal(d); err != nil || json.Unmarshal(data, &back) != nil || back != d {
			t.Errorf("%v comes back from JSON as %v, %v", d, back, err)
		}
	})
}
