package model

import (
	"math/big"
	"slices"
)

// The risk in exact arithmetic. Adding two fractions costs a greatest common divisor, so the long sums
// here are of whole numbers over a common denominator.

// Entries give each entry of a table exactly, as coefficient·10^exponent.
type Entries func(i, j int, coefficient *big.Int) (exponent int)

func transposed(table Entries) Entries {
	return func(i, j int, coefficient *big.Int) int { return table(j, i, coefficient) }
}

// A stepped vector is some whole counts times one step.
type stepped struct {
	counts []big.Int
	step   *big.Rat
	// used has the places of the counts that are not zero.
	used []int
}

func inSteps(x []*big.Rat) stepped {
	denominator := commonDenominator(x)
	v := stepped{counts: make([]big.Int, len(x)), step: new(big.Rat).SetFrac(one.Num(), denominator)}
	var factor big.Int
	for i, entry := range x {
		if entry.Sign() != 0 {
			v.counts[i].Mul(entry.Num(), factor.Quo(denominator, entry.Denom()))
			v.used = append(v.used, i)
		}
	}
	return v
}

// dot returns the product of the vector and one row of a table.
func (v stepped) dot(table Entries, i int) *big.Rat {
	var coefficient, term big.Int
	row := powers{}
	for _, j := range v.used {
		sum := row.of(table(i, j, &coefficient))
		sum.Add(sum, term.Mul(&coefficient, &v.counts[j]))
	}
	return mul(row.total(), v.step)
}

// weightedSquares returns Σ weightᵢ·vᵢ².
func (v stepped) weightedSquares(weights stepped) *big.Rat {
	var sum, square, term big.Int
	for _, i := range v.used {
		sum.Add(&sum, term.Mul(square.Mul(&v.counts[i], &v.counts[i]), &weights.counts[i]))
	}
	return mul(mul(new(big.Rat).SetInt(&sum), weights.step), mul(v.step, v.step))
}

// powers is a sum of decimals, kept as one integer for each power of ten.
type powers map[int]*big.Int

func (p powers) of(exponent int) *big.Int {
	sum := p[exponent]
	if sum == nil {
		sum = new(big.Int)
		p[exponent] = sum
	}
	return sum
}

func (p powers) total() *big.Rat {
	total := zero
	for exponent, sum := range p {
		total = add(total, mul(new(big.Rat).SetInt(sum), PowerOfTen(exponent)))
	}
	return total
}

// Exact returns xᵀQx exactly, on the numbers as they were given.
func (f *Form) Exact(x []*big.Rat) *big.Rat { return f.exactValue(inSteps(x)) }

func (f *Form) exactValue(v stepped) *big.Rat {
	if f.Factors != nil {
		return add(f.Factors.split(v))
	}
	var coefficient, term big.Int
	all, row := powers{}, powers{}
	for _, i := range v.used {
		for _, j := range v.used {
			sum := row.of(f.exact(i, j, &coefficient))
			sum.Add(sum, term.Mul(&coefficient, &v.counts[j]))
		}
		for exponent, sum := range row {
			all.of(exponent).Add(all[exponent], term.Mul(sum, &v.counts[i]))
			sum.SetInt64(0)
		}
	}
	return mul(all.total(), mul(v.step, v.step))
}

// exactGradients returns the entries of Q·v for some assets.
func (f *Form) exactGradients(v stepped, assets []int) (gradients []*big.Rat) {
	m := f.Factors
	if m == nil {
		for _, i := range assets {
			gradients = append(gradients, quo(add(v.dot(f.exact, i), v.dot(transposed(f.exact), i)), whole(2)))
		}
		return gradients
	}
	perFactor := inSteps(m.exposures(v))
	if m.Covariance != nil {
		perFactor = inSteps(m.Covariance.exactGradients(perFactor, everyOf(m.Count)))
	}
	for _, i := range assets {
		specific := mul(m.Variances[i], mul(new(big.Rat).SetInt(&v.counts[i]), v.step))
		gradients = append(gradients, add(perFactor.dot(m.Exposures, i), specific))
	}
	return gradients
}

// ExposuresOf returns Xᵀx exactly.
func (m *FactorModel) ExposuresOf(x []*big.Rat) []*big.Rat { return m.exposures(inSteps(x)) }

func (m *FactorModel) exposures(v stepped) []*big.Rat {
	exposures := make([]*big.Rat, m.Count)
	for a := range exposures {
		exposures[a] = v.dot(transposed(m.Exposures), a)
	}
	return exposures
}

// Split returns the two parts of xᵀQx exactly: that of the factors, and that of S.
func (m *FactorModel) Split(x []*big.Rat) (common, specific *big.Rat) { return m.split(inSteps(x)) }

func (m *FactorModel) split(v stepped) (common, specific *big.Rat) {
	exposures := inSteps(m.exposures(v))
	if m.Covariance != nil {
		common = m.Covariance.exactValue(exposures)
	} else {
		common = exposures.weightedSquares(inSteps(slices.Repeat([]*big.Rat{one}, m.Count)))
	}
	return common, v.weightedSquares(m.variances)
}

// exactOffset is Lot.Offset in exact arithmetic.
func (m *Model) exactOffset(i int, lots int64) *big.Rat {
	asset := &m.Assets[i]
	return sub(quo(mul(m.Holding(i, lots), asset.Price), m.Budget), asset.Centre)
}

// offsetLines returns two entries for each asset: its offset at no lots, and what each lot adds to that.
func (m *Model) offsetLines() stepped {
	var lines []*big.Rat
	for i := range m.Assets {
		start := m.exactOffset(i, 0)
		lines = append(lines, start, sub(m.exactOffset(i, 1), start))
	}
	return inSteps(lines)
}

// offsetsAt is Offsets in exact arithmetic.
func (m *Model) offsetsAt(lots []int64) stepped {
	lines := m.exactOffsets()
	v := stepped{counts: make([]big.Int, len(lots)), step: lines.step}
	var term, count big.Int
	for i := range lots {
		if v.counts[i].Add(&lines.counts[2*i], term.Mul(&lines.counts[2*i+1], count.SetInt64(lots[i]))).Sign() != 0 {
			v.used = append(v.used, i)
		}
	}
	return v
}

// ExactRisk returns the risk of some lots, and half its slope in the weight of each of some assets. Every
// sum is exact, so no digits are lost where holdings hedge each other.
func (m *Model) ExactRisk(lots []int64, assets []int) (risk *big.Rat, gradients []*big.Rat) {
	v := m.offsetsAt(lots)
	return m.Form.exactValue(v), m.Form.exactGradients(v, assets)
}

// ExactTerms returns about how many products ExactRisk takes, for so many rows of Q and so many assets that
// are away from the centre of the risk.
func (f *Form) ExactTerms(rows, entries int) int {
	if f.Factors != nil {
		return (rows + entries) * f.Factors.Count
	}
	return rows * entries
}
