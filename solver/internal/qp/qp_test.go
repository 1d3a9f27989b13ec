package qp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// A program has a kink in each column, where its term and the first row bend.
type program struct {
	*Solver
	lower, upper, knot []float64
	// The term is steep·|x − knot|, plus ½·curve·(x − knot)² above the knot. The first row is Σ|x − knot|.
	steep, curve []float64
	// inside obeys the linear constraints.
	inside []float64
}

func (p *program) Segment(j int, x float64, up bool, g *Segment) {
	knot, sign := p.knot[j], 1.0
	*g = Segment{Lower: p.lower[j], Upper: p.upper[j], First: true, Last: true}
	switch {
	case knot <= g.Lower:
	case knot >= g.Upper:
		sign = -1
	case x > knot || x == knot && up:
		g.Lower, g.First = knot, false
	default:
		g.Upper, g.Last, sign = knot, false, -1
	}
	if sign > 0 {
		g.Curvature = p.curve[j]
	}
	g.Term = Line{(g.Curvature*knot/2 - sign*p.steep[j]) * knot, sign*p.steep[j] - g.Curvature*knot}
	g.Rows[0] = Line{-sign * knot, sign}
}

func randomProgram(random *rand.Rand, n, rank int) *program {
	draw := func(count int, from func() float64) []float64 {
		v := make([]float64, count)
		for i := range v {
			v[i] = from()
		}
		return v
	}
	small := func() float64 { return random.Float64() / float64(2*n) }
	var square mat.Dense
	factors := mat.NewDense(n, rank, draw(n*rank, random.NormFloat64))
	square.Mul(factors, factors.T())
	p := &program{
		Solver: New(&symmetric.Dense{Size: n, Entries: square.RawMatrix().Data}, draw(n, func() float64 { return 1e-8 }), 1),
		inside: draw(n, small), knot: draw(n, small), steep: draw(n, small), curve: draw(n, random.Float64),
	}
	for _, x := range p.inside {
		p.lower, p.upper = append(p.lower, x*float64(random.IntN(3)-1)/2), append(p.upper, 2*x)
	}
	p.SetRowBounds(0, math.Inf(-1), floats.Distance(p.inside, p.knot, 1)*float64(1+random.IntN(2)), 0)
	for range 1 + random.IntN(5) {
		row := draw(n, random.NormFloat64)
		at := floats.Dot(row, p.inside)
		p.SetRowBounds(p.AddRow(row), at-0.01*float64(random.IntN(2)), at+[]float64{0, 0.01, math.Inf(1)}[random.IntN(3)], 0)
	}
	p.Start(context.Background(), p, nil, nil)
	return p
}

func (p *program) valueAt(x []float64) float64 {
	image := make([]float64, p.n)
	p.hessian.Times(image, x)
	value := floats.Dot(image, x) / 2
	for j, entry := range x {
		above := max(entry-p.knot[j], 0)
		value += p.steep[j]*math.Abs(entry-p.knot[j]) + (p.curve[j]*above*above+p.hessian.ridge[j]*entry*entry)/2
	}
	return value
}

// flaw returns how far the last solution is from obeying the constraints, or from being the best
// by the conditions of Karush, Kuhn and Tucker. It uses nothing of the solver's but x and y.
func (p *program) flaw(result Result, objective []float64) (flaw float64) {
	x, slope := p.X(), make([]float64, p.n)
	p.hessian.Times(slope, x)
	floats.Scale(result.Weight, slope)
	if objective != nil {
		floats.Sub(slope, objective)
		flaw = max(p.valueAt(x)-p.limit, result.Weight*(p.limit-p.valueAt(x)))
	}
	for i, r := range p.rows {
		value, y := floats.Distance(x, p.knot, 1), p.Multiplier(i)
		if i > 0 {
			value = floats.Dot(r.coefficients, x)
			floats.AddScaled(slope, -y, r.coefficients)
		}
		flaw = max(flaw, r.lower-value, value-r.upper, min(y, value-r.lower), min(-y, r.upper-value))
	}
	for j, at := range x {
		kink := result.Weight*p.steep[j] - p.Multiplier(0)
		smooth := slope[j] + result.Weight*(p.hessian.ridge[j]*at+p.curve[j]*max(at-p.knot[j], 0))
		for _, way := range []float64{-1, 1} {
			// A step either way must leave the range, or not gain.
			if next := at + way*1e-10; p.lower[j] <= next && next <= p.upper[j] {
				flaw = max(flaw, -way*(smooth+math.Copysign(kink, next-p.knot[j])))
			}
		}
		flaw = max(flaw, p.lower[j]-at, at-p.upper[j])
	}
	return flaw
}

// Each solve starts from the last, after a change.
func TestSolutionsAreOptimal(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 1 + random.IntN(30)
		p := randomProgram(random, n, 1+random.IntN(n+3))
		p.SetLimit(1.5*p.valueAt(p.inside), false)
		for step := range 8 {
			if result := p.Minimize(t.Context(), p); result.Status != Solved || p.flaw(result, nil) > 1e-8 {
				t.Fatalf("seed %d, step %d: the minimum is %+v, with a flaw of %g", seed, step, result, p.flaw(result, nil))
			}
			if objective := slices.Clone(p.hessian.Matrix.(*symmetric.Dense).Row(random.IntN(n))); random.IntN(2) == 0 {
				if result := p.Maximize(t.Context(), p, objective); result.Status != Solved || !result.Linear || p.flaw(result, objective) > 1e-7 {
					t.Fatalf("seed %d, step %d: the maximum is %+v, with a flaw of %g", seed, step, result, p.flaw(result, objective))
				}
			}
			j := random.IntN(n)
			p.lower[j], p.upper[j], p.steep[j] = p.inside[j], max(p.inside[j], p.upper[j]*float64(step%2)), p.steep[j]/float64(1+step%3)
			p.Refit(j)
		}
	}
}

func TestMinimizeStopsOnlyAboveTheLimit(t *testing.T) {
	stopped := 0
	for seed := range uint64(200) {
		p := randomProgram(rand.New(rand.NewPCG(seed, 2)), 8, 10)
		p.SetLimit(2*p.valueAt(p.inside), false)
		p.Minimize(t.Context(), p)
		p.lower[0], p.upper[0] = p.inside[0], p.inside[0]
		p.Refit(0)
		var before Solver
		before.CopyFrom(p.Solver)
		p.Minimize(t.Context(), p)
		least := p.valueAt(p.X())
		for _, factor := range []float64{0.99, 1.0001} {
			p.CopyFrom(&before)
			p.SetLimit(factor*least, false)
			if p.Minimize(t.Context(), p).Status != Exceeded {
				continue
			}
			stopped++
			if factor > 1 {
				t.Errorf("seed %d: stopped with the limit above the minimum", seed)
			}
		}
	}
	if stopped < 20 {
		t.Errorf("only %d solves stopped early", stopped)
	}
}

// A ruined basis may cost a second attempt, but leaves numbers that a caller can use.
func TestRuinedFactorsLeaveFiniteNumbers(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		p := randomProgram(random, 10, 12)
		p.SetLimit(2*p.valueAt(p.inside), false)
		p.Minimize(t.Context(), p)
		for i := range p.basis.vectors {
			p.basis.vectors[i] *= []float64{-3, 0.5, 10, math.NaN()}[random.IntN(3+int(seed%2))]
		}
		p.lower[0], p.upper[0] = p.inside[0], p.inside[0]
		p.Refit(0)
		result := p.Minimize(t.Context(), p)
		if sum := floats.Sum(p.X()) + p.Multiplier(0) + floats.Sum(p.Product()); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("seed %d: %+v at %v", seed, result, p.X())
		}
	}
}

// A meter is a matrix that counts its products, and cancels a context at one of them.
type meter struct {
	symmetric.Matrix
	products, last int
	cancel         context.CancelFunc
}

func (m *meter) count() {
	m.products++
	if m.products == m.last {
		m.cancel()
	}
}

func (m *meter) Times(into, x []float64) {
	m.count()
	m.Matrix.Times(into, x)
}

func (m *meter) TimesSparse(into []float64, places []int, v []float64) {
	m.count()
	m.Matrix.TimesSparse(into, places, v)
}

func (m *meter) AddWithin(into []float64, places []int, v []float64) {
	m.count()
	m.Matrix.AddWithin(into, places, v)
}

// Every step takes a product with the matrix, so those count the work. The script has a cold solve, a warm
// start, a basis that is built again, and a row whose enforcement moves nearly every column.
func TestACancelledSolverTakesOnlyAFewMoreSteps(t *testing.T) {
	const n, few = 120, 6
	script := func(last int) (products int) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		p := randomProgram(rand.New(rand.NewPCG(1, 4)), n, n)
		m := &meter{Matrix: p.hessian.Matrix, last: last, cancel: cancel}
		p.hessian.Matrix = m
		p.SetLimit(1e6, false)
		every := make([]int, n)
		for j := range every {
			every[j] = j
		}
		for _, phase := range []func(){
			func() { p.Minimize(ctx, p) },
			func() { p.Start(ctx, p, every, p.inside) },
			func() {
				p.updates = math.MaxInt32
				p.Minimize(ctx, p)
			},
			func() {
				p.SetRowBounds(p.AddRow(slices.Repeat([]float64{1}, n)), 1.5*floats.Sum(p.inside), math.Inf(1), 0)
				p.Minimize(ctx, p)
			},
			func() { p.Maximize(ctx, p, p.steep) },
		} {
			if ctx.Err() == nil {
				phase()
			}
		}
		return m.products
	}
	all := script(0)
	if all < 5*n {
		t.Fatalf("the script takes only %d products", all)
	}
	for last := 1; last < all; last += 23 {
		if more := script(last) - last; more > few {
			t.Errorf("cancelled at product %d of %d, it took %d more", last, all, more)
		}
	}
}
