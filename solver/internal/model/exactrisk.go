package model

import (
	"math"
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
		return add(f.Factors.split(v, f.Factors.exposures(v)))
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

// exactTimes returns one entry of Q·v, for a covariance.
func (f *Form) exactTimes(row int, v stepped) float64 {
	return Float(add(v.dot(f.exact, row), v.dot(transposed(f.exact), row))) / 2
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
func (m *FactorModel) Split(x []*big.Rat) (common, specific *big.Rat) {
	v := inSteps(x)
	return m.split(v, m.exposures(v))
}

func (m *FactorModel) split(v stepped, exposed []*big.Rat) (common, specific *big.Rat) {
	exposures := inSteps(exposed)
	if m.Covariance != nil {
		common = m.Covariance.exactValue(exposures)
	} else {
		common = exposures.weightedSquares(inSteps(slices.Repeat([]*big.Rat{one}, m.Count)))
	}
	return common, v.weightedSquares(m.variances)
}

// pulls returns F times some exposures, rounded once.
func (m *FactorModel) pulls(exposures []*big.Rat) (pulls []float64) {
	counted := inSteps(exposures)
	for a, exposure := range exposures {
		pulls = append(pulls, Float(exposure))
		if m.Covariance != nil {
			pulls[a] = m.Covariance.exactTimes(a, counted)
		}
	}
	return pulls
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

// A Sum is a number in floating point. Size bounds the terms that were added for it, and so its rounding error.
type Sum struct{ Value, Size float64 }

func (s Sum) plus(term float64) Sum { return Sum{s.Value + term, s.Size + math.Abs(term)} }

// ExactRisk returns the risk of some lots, and half its slope in the weight of each of some assets. Every
// sum over the assets is exact, so no digits are lost where holdings hedge each other.
func (m *Model) ExactRisk(lots []int64, assets []int) (risk float64, gradients []Sum) {
	lines := m.exactOffsets()
	v := stepped{counts: make([]big.Int, len(lots)), step: lines.step}
	var term, count big.Int
	for i := range lots {
		if v.counts[i].Add(&lines.counts[2*i], term.Mul(&lines.counts[2*i+1], count.SetInt64(lots[i]))).Sign() != 0 {
			v.used = append(v.used, i)
		}
	}
	factors := m.Form.Factors
	if factors == nil {
		for _, i := range assets {
			gradients = append(gradients, Sum{}.plus(m.Form.exactTimes(i, v)))
		}
		return Float(m.Form.exactValue(v)), gradients
	}
	exposures := factors.exposures(v)
	pulls := factors.pulls(exposures)
	for _, i := range assets {
		gradient := Sum{}.plus(factors.Matrix.Diagonal[i] * m.Lots[i].Offset(lots[i]))
		for a, pull := range pulls {
			gradient = gradient.plus(factors.Columns[a][i] * pull)
		}
		gradients = append(gradients, gradient)
	}
	return Float(add(factors.split(v, exposures))), gradients
}

// ExactTerms returns about how many products ExactRisk takes, for so many rows of Q and so many assets that
// are away from the centre of the risk.
func (f *Form) ExactTerms(rows, entries int) int {
	if f.Factors != nil {
		return (rows + entries) * f.Factors.Count
	}
	return rows * entries
}
