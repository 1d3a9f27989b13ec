package estimate_test

import (
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
)

func matrix(rows ...string) [][]solver.Decimal {
	covariance := make([][]solver.Decimal, len(rows))
	for i, row := range rows {
		for text := range strings.FieldsSeq(row) {
			covariance[i] = append(covariance[i], solver.MustDecimal(text))
		}
	}
	return covariance
}

func TestRepairCovariance(t *testing.T) {
	for name, test := range map[string]struct{ given, want [][]solver.Decimal }{
		"definite":              {matrix("4 1", "1 9"), nil},
		"singular":              {matrix("4 6 0", "6 9 0", "0 0 0"), nil},
		"a correlation above 1": {matrix("4 9", "9 9"), matrix("4 6", "6 9")},
		"no variance":           {matrix("4 1", "1 0"), matrix("4 0", "0 0")},
		"at odds":               {matrix("1 1.8 -0.9", "1.8 4 1.8", "-0.9 1.8 1"), matrix("1 1 -0.5", "1 4 1", "-0.5 1 1")},
	} {
		t.Run(name, func(t *testing.T) {
			repair, err := estimate.RepairCovariance(t.Context(), test.given)
			if err != nil || (repair == nil) != (test.want == nil) {
				t.Fatalf("got %v, %v", repair, err)
			}
			if repair != nil {
				wantClose(t, flatten(repair.Covariance), flatten(test.want), 0)
				wantClose(t, []float64{repair.Eigenvalue}, []float64{smallestEigenvalue(test.given)}, 1e-12)
			}
		})
	}
}
