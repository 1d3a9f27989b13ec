package model

import "math/big"

// No fraction is changed once it is made, so the functions here may return one of their arguments.
var (
	zero = new(big.Rat)
	one  = big.NewRat(1, 1)
)

// farthest is more lots than any asset may have.
const farthest = 1 << 60

// Float returns the float64 nearest to x.
func Float(x *big.Rat) float64 {
	if x.Sign() == 0 {
		return 0
	}
	// Whole numbers this small are exact, so their quotient is rounded once.
	if numerator, denominator := x.Num(), x.Denom(); numerator.BitLen() <= 53 && denominator.BitLen() <= 53 {
		return float64(numerator.Int64()) / float64(denominator.Int64())
	}
	f, _ := x.Float64()
	return f
}

// Floats converts some whole numbers.
func Floats(counts []int64) []float64 {
	converted := make([]float64, len(counts))
	for i, count := range counts {
		converted[i] = float64(count)
	}
	return converted
}

// Floor returns the greatest integer that is at most x.
func Floor(x *big.Rat) *big.Int {
	return new(big.Int).Div(x.Num(), x.Denom())
}

// Ceil returns the least integer that is at least x.
func Ceil(x *big.Rat) *big.Int {
	ceiling := Floor(x)
	if !x.IsInt() {
		ceiling.Add(ceiling, one.Num())
	}
	return ceiling
}

// floor and ceil round a number of lots, and bring it within ±farthest.
func floor(x *big.Rat) int64 { return saturate(Floor(x)) }
func ceil(x *big.Rat) int64  { return saturate(Ceil(x)) }

func saturate(x *big.Int) int64 {
	if !x.IsInt64() {
		return int64(x.Sign()) * farthest
	}
	return min(max(x.Int64(), -farthest), farthest)
}

// PowerOfTen returns 10^exponent.
func PowerOfTen(exponent int) *big.Rat {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil)
	if exponent < 0 {
		return new(big.Rat).SetFrac(big.NewInt(1), power)
	}
	return new(big.Rat).SetInt(power)
}

func whole(n int64) *big.Rat {
	if n == 1 {
		return one
	}
	return new(big.Rat).SetInt64(n)
}

func or(x, otherwise *big.Rat) *big.Rat {
	if x == nil {
		return otherwise
	}
	return x
}

// small returns two fractions as p/q and r/s, if any sum of two products of their parts fits in 64 bits. Most
// prices and counts do, and the package big takes several times as long over them.
func small(a, b *big.Rat) (p, q, r, s int64, ok bool) {
	ok = max(a.Num().BitLen(), a.Denom().BitLen())+max(b.Num().BitLen(), b.Denom().BitLen()) <= 62
	return a.Num().Int64(), a.Denom().Int64(), b.Num().Int64(), b.Denom().Int64(), ok
}

// reduced returns a fraction in its lowest terms. The denominator must be positive.
func reduced(numerator, denominator int64) *big.Rat {
	divisor := denominator
	for rest := max(numerator, -numerator); rest != 0; {
		divisor, rest = rest, divisor%rest
	}
	x := new(big.Rat).SetInt64(numerator / divisor)
	x.Denom().SetInt64(denominator / divisor) // Denom is a reference into x.
	return x
}

func add(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0:
		return b
	case b.Sign() == 0:
		return a
	}
	if p, q, r, s, ok := small(a, b); ok {
		return reduced(p*s+r*q, q*s)
	}
	return new(big.Rat).Add(a, b)
}

func sub(a, b *big.Rat) *big.Rat {
	if b.Sign() == 0 {
		return a
	}
	if p, q, r, s, ok := small(a, b); ok {
		return reduced(p*s-r*q, q*s)
	}
	return new(big.Rat).Sub(a, b)
}

func mul(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0 || b.Sign() == 0:
		return zero
	case a == one:
		return b
	case b == one:
		return a
	}
	if p, q, r, s, ok := small(a, b); ok {
		return reduced(p*r, q*s)
	}
	return new(big.Rat).Mul(a, b)
}

func quo(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0 || b == one:
		return a
	case a == one:
		return new(big.Rat).Inv(b)
	}
	if p, q, r, s, ok := small(a, b); ok && r > 0 {
		return reduced(p*s, q*r)
	}
	return new(big.Rat).Quo(a, b)
}

func abs(x *big.Rat) *big.Rat {
	if x.Sign() >= 0 {
		return x
	}
	return new(big.Rat).Neg(x)
}

func roundDown(x, step *big.Rat) *big.Rat {
	return mul(new(big.Rat).SetInt(Floor(quo(x, step))), step)
}

func roundUp(x, step *big.Rat) *big.Rat {
	return mul(new(big.Rat).SetInt(Ceil(quo(x, step))), step)
}

// commonStep returns the greatest fraction of which every value is a whole multiple,
// or nil if all are zero.
func commonStep(values []*big.Rat) *big.Rat {
	numerator := new(big.Int)
	for _, value := range values {
		if numerator.BitLen() != 1 {
			numerator.GCD(nil, nil, numerator, value.Num())
		}
	}
	if numerator.Sign() == 0 {
		return nil
	}
	return new(big.Rat).SetFrac(numerator, commonDenominator(values))
}

// commonDenominator returns the least whole number that makes every value whole.
func commonDenominator(values []*big.Rat) *big.Int {
	denominator := big.NewInt(1)
	var quotient, rest big.Int
	for _, value := range values {
		if value.IsInt() {
			continue
		}
		if quotient.QuoRem(denominator, value.Denom(), &rest); rest.Sign() != 0 {
			denominator.Mul(denominator, quotient.Quo(value.Denom(), rest.GCD(nil, nil, denominator, value.Denom())))
		}
	}
	return denominator
}
