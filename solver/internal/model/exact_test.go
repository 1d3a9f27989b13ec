package model

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// The fractions lie on both sides of what fits in 64 bits. They must come out in their lowest terms too.
func TestArithmeticAgreesWithBig(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() *big.Rat {
		part := func() int64 { return random.Int64N(2 << random.IntN(62)) }
		return big.NewRat(part()*int64(1-2*random.IntN(2)), 1+part())
	}
	for range 20_000 {
		a, b := draw(), draw()
		got, want := []*big.Rat{add(a, b), sub(a, b), mul(a, b)}, []*big.Rat{new(big.Rat).Add(a, b), new(big.Rat).Sub(a, b), new(big.Rat).Mul(a, b)}
		if b.Sign() != 0 {
			got, want = append(got, quo(a, b)), append(want, new(big.Rat).Quo(a, b))
		}
		for i := range got {
			if got[i].String() != want[i].String() || got[i].IsInt() != want[i].IsInt() {
				t.Fatalf("operation %d on %v and %v gives %v, want %v", i, a, b, got[i], want[i])
			}
		}
	}
}
