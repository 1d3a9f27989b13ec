package model

import "math/big"

// Float returns the float64 nearest to x.
func Float(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

// Floor returns the greatest integer that is at most x.
func Floor(x *big.Rat) *big.Int {
	return new(big.Int).Div(x.Num(), x.Denom())
}

// Ceil returns the least integer that is at least x.
func Ceil(x *big.Rat) *big.Int {
	ceiling := Floor(new(big.Rat).Neg(x))
	return ceiling.Neg(ceiling)
}

// PowerOfTen returns 10^exponent.
func PowerOfTen(exponent int) *big.Rat {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil)
	if exponent < 0 {
		return new(big.Rat).SetFrac(big.NewInt(1), power)
	}
	return new(big.Rat).SetInt(power)
}

func whole(n int64) *big.Rat     { return new(big.Rat).SetInt64(n) }
func add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

func roundDown(x, step *big.Rat) *big.Rat {
	return mul(new(big.Rat).SetInt(Floor(quo(x, step))), step)
}

func roundUp(x, step *big.Rat) *big.Rat {
	return mul(new(big.Rat).SetInt(Ceil(quo(x, step))), step)
}

// commonStep returns the greatest fraction of which every value is a whole multiple,
// or 1 if all are zero.
func commonStep(values []*big.Rat) *big.Rat {
	numerator, denominator, scratch := new(big.Int), big.NewInt(1), new(big.Int)
	for _, value := range values {
		if value.Sign() == 0 {
			continue
		}
		numerator.GCD(nil, nil, numerator, value.Num())
		if scratch.Rem(denominator, value.Denom()).Sign() != 0 {
			scratch.GCD(nil, nil, denominator, value.Denom())
			denominator.Mul(denominator, scratch.Quo(value.Denom(), scratch))
		}
	}
	if numerator.Sign() == 0 {
		return whole(1)
	}
	return new(big.Rat).SetFrac(numerator, denominator)
}
