package report

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"time"

	"github.com/intfolio/intfolio/solver"
)

// WriteJSON prints a value as indented JSON.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// sharesJSON is an object from name to shares, in the problem's order.
type sharesJSON []holdingJSON

type holdingJSON struct{ name, shares string }

// MarshalJSON implements json.Marshaler.
func (s sharesJSON) MarshalJSON() ([]byte, error) {
	out := bytes.NewBufferString("{")
	for i, holding := range s {
		if i > 0 {
			out.WriteByte(',')
		}
		if err := WriteJSON(out, holding.name); err != nil {
			return nil, err
		}
		out.WriteString(":" + holding.shares)
	}
	return append(out.Bytes(), '}'), nil
}

// figuresJSON holds the keys that describe any portfolio.
type figuresJSON struct {
	Shares        sharesJSON `json:"shares"`
	Return        Number     `json:"return"`
	Variance      Number     `json:"variance"`
	Invested      Number     `json:"invested"`
	Costs         Number     `json:"costs"`
	Cash          Number     `json:"cash"`
	MeasuredRisk  Number     `json:"measured_risk"`
	Objective     Number     `json:"objective"`
	TrackingError *Number    `json:"tracking_error,omitempty"`
}

// orMissing returns the portfolio or, if there is none, one whose figures are all NaN.
func orMissing(portfolio *solver.Portfolio) *solver.Portfolio {
	if portfolio != nil {
		return portfolio
	}
	nan := math.NaN()
	return &solver.Portfolio{Return: nan, Variance: nan, Invested: nan, Costs: nan, Cash: nan, Risk: nan, Objective: nan}
}

func (s statement) figures() figuresJSON {
	p := orMissing(s.portfolio)
	figures := figuresJSON{
		Return: Number(p.Return), Variance: Number(p.Variance), Invested: Number(p.Invested), Costs: Number(p.Costs), Cash: Number(p.Cash),
		MeasuredRisk: Number(p.Risk), Objective: Number(p.Objective),
	}
	if s.portfolio != nil && s.hasTracking() {
		figures.TrackingError = new(Number(math.Sqrt(p.Tracking)))
	}
	for _, position := range p.Positions {
		if position.Shares != 0 {
			figures.Shares = append(figures.Shares, holdingJSON{position.Name, s.shares(position)})
		}
	}
	return figures
}

// aimJSON says what the figures are about. It is empty for a problem that was not read.
type aimJSON struct {
	Goal               solver.Goal     `json:"goal,omitempty"`
	Measure            solver.Measure  `json:"measure,omitempty"`
	Budget             *solver.Decimal `json:"budget,omitempty"`
	RiskAversion       *solver.Decimal `json:"risk_aversion,omitempty"`
	Band               *solver.Decimal `json:"band,omitempty"`
	ImpliedMinInvested *solver.Decimal `json:"implied_min_invested,omitempty"`
}

func (s statement) aimJSON() aimJSON {
	if s.problem == nil {
		return aimJSON{}
	}
	return aimJSON{s.goal, s.measure, &s.problem.Budget, s.problem.RiskAversion, s.problem.Terms.Band, s.problem.ImpliedMinInvested()}
}

type positionJSON struct {
	Name      string      `json:"name"`
	Shares    json.Number `json:"shares"`
	Value     Number      `json:"value"`
	Weight    Number      `json:"weight"`
	Return    Number      `json:"return"`
	RiskShare Number      `json:"risk_share"`
	Trade     json.Number `json:"trade"`
	Cost      Number      `json:"cost"`
	price     solver.Decimal
}

func (s statement) positions() []positionJSON {
	positions := []positionJSON{}
	for _, p := range orMissing(s.portfolio).Positions {
		if s.problem.NoReturns {
			p.Return = math.NaN()
		}
		if !finite(s.portfolio.Variance) {
			p.RiskShare = math.NaN()
		}
		positions = append(positions, positionJSON{
			Name: p.Name, Shares: json.Number(s.shares(p)), Value: Number(p.Value), Weight: Number(p.Weight),
			Return: Number(p.Return), RiskShare: Number(p.RiskShare), Trade: json.Number(s.trade(p)), Cost: Number(p.Cost),
			price: s.problem.Assets[p.Asset].Price,
		})
	}
	return positions
}

type violationJSON struct {
	Rule    string `json:"rule"`
	Subject string `json:"subject,omitempty"`
	Actual  Number `json:"actual"`
	Limit   Number `json:"limit"`
	Excess  Number `json:"excess"`
}

// checkedJSON is a portfolio that may break rules.
type checkedJSON struct {
	figuresJSON
	Violations []violationJSON `json:"violations"`
}

// rival describes another portfolio of the same problem, which may be nil.
func (s statement) rival(portfolio *solver.Portfolio) *checkedJSON {
	return newStatement(s.problem, portfolio, nil).checked()
}

func (s statement) checked() *checkedJSON {
	if s.portfolio == nil {
		return nil
	}
	checked := &checkedJSON{s.figures(), []violationJSON{}}
	for _, v := range s.portfolio.Violations {
		checked.Violations = append(checked.Violations,
			violationJSON{v.Rule, v.Subject, Number(v.Actual), Number(v.Limit), Number(v.Excess)})
	}
	return checked
}

type conflictJSON struct {
	Rules    []string     `json:"rules"`
	Remedies []remedyJSON `json:"remedies"`
}

type remedyJSON struct {
	Rule    string         `json:"rule"`
	Value   solver.Decimal `json:"value"`
	Nearest bool           `json:"nearest"`
}

func conflictOf(conflict *solver.Conflict) *conflictJSON {
	if conflict == nil {
		return nil
	}
	out := &conflictJSON{append([]string{}, conflict.Rules...), []remedyJSON{}}
	for _, remedy := range conflict.Remedies {
		out.Remedies = append(out.Remedies, remedyJSON(remedy))
	}
	return out
}

type statsJSON struct {
	GroebnerCalls   int           `json:"groebner_calls"`
	Basis           int           `json:"basis"`
	Cuts            int           `json:"cuts"`
	Nodes           int64         `json:"nodes"`
	Points          int64         `json:"points"`
	ClosedByBounds  int           `json:"closed_by_bounds"`
	ClosedByTestSet int           `json:"closed_by_test_set"`
	FoundBy         solver.Finder `json:"found_by,omitempty"`
	Seconds         secondsJSON   `json:"seconds"`
}

// Seconds are the times of solver.Phases.
type Seconds struct {
	Continuous    Number `json:"continuous"`
	Approximation Number `json:"approximation"`
	Bounds        Number `json:"bounds"`
	Cuts          Number `json:"cuts"`
	Groebner      Number `json:"groebner"`
	Reduction     Number `json:"reduction"`
	Search        Number `json:"search"`
	Total         Number `json:"total"`
}

// SecondsOf converts the times of a solve.
func SecondsOf(t solver.Phases) Seconds {
	of := func(duration time.Duration) Number { return Number(duration.Seconds()) }
	return Seconds{of(t.Continuous), of(t.Approximation), of(t.Bounds), of(t.Cuts), of(t.Groebner), of(t.Reduction), of(t.Search), of(t.Total)}
}

type secondsJSON struct {
	Reading float64 `json:"reading"`
	Seconds
	// LastImprovement is a moment and not a phase. It is left out if no search found a portfolio.
	LastImprovement *float64 `json:"last_improvement,omitempty"`
}

// resultJSON is the outcome of one solve.
type resultJSON struct {
	Status solver.Status `json:"status"`
	figuresJSON
	Bound Number `json:"bound"`
	Gap   Number `json:"gap"`
	aimJSON
	Method      solver.Method  `json:"method"`
	Stats       statsJSON      `json:"stats"`
	Stopped     string         `json:"stopped,omitempty"`
	Positions   []positionJSON `json:"positions"`
	Factors     *factorsJSON   `json:"factors,omitempty"`
	Continuous  *checkedJSON   `json:"continuous,omitempty"`
	Rounded     *checkedJSON   `json:"rounded,omitempty"`
	RoundedDown *checkedJSON   `json:"rounded_down,omitempty"`
	BorderRisk  Number         `json:"border_risk,omitempty"`
	Conflict    *conflictJSON  `json:"conflict,omitempty"`
}

func resultOf(problem *solver.Problem, result *solver.Result) resultJSON {
	s, stats := newStatement(problem, result.Portfolio, result.Holdings), result.Stats
	return resultJSON{
		Status: result.Status, figuresJSON: s.figures(), aimJSON: s.aimJSON(),
		Bound: Number(result.Bound), Gap: Number(result.Gap), Method: result.Method,
		Stats: statsJSON{stats.GroebnerCalls, stats.Basis, stats.Cuts, stats.Nodes, stats.Points, stats.ClosedByBounds, stats.ClosedByTestSet, stats.FoundBy,
			secondsJSON{Seconds: SecondsOf(stats.Time)}},
		Stopped: result.Stopped, Positions: s.positions(), Factors: s.factorsJSON(),
		Continuous: s.rival(result.Continuous), Rounded: s.rival(result.Rounded), RoundedDown: s.rival(result.RoundedDown),
		BorderRisk: Number(result.BorderRisk), Conflict: conflictOf(result.Conflict),
	}
}

// Settings are those that bear on a search, each under the name of its flag. Threads do not.
type Settings struct {
	Method      solver.Method `json:"method"`
	Start       string        `json:"start,omitempty"`
	Gap         float64       `json:"gap"`
	TimeLimit   float64       `json:"time_limit"`
	MemoryLimit int64         `json:"memory_limit"`
	CrossCheck  bool          `json:"cross_check"`
	*testSetSettings
}

// testSetSettings are left out if only branch and bound may run. MaxNodes is nil where there is no limit.
type testSetSettings struct {
	Precision    string  `json:"precision"`
	MaxCuts      int     `json:"max_cuts"`
	CutTolerance float64 `json:"cut_tolerance"`
	CutDigits    int     `json:"cut_digits"`
	MaxNodes     *int64  `json:"max_nodes"`
	NoFixing     bool    `json:"no_fixing"`
}

// SettingsOf fills in the defaults of some settings. Start names the start, and is empty for the usual one.
func SettingsOf(s solver.Settings, start string) Settings {
	s = s.WithDefaults()
	settings := Settings{Method: s.Method, Start: start, Gap: s.Gap, TimeLimit: s.TimeLimit.Seconds(), MemoryLimit: s.MemoryLimit, CrossCheck: s.CrossCheck}
	if s.Method == solver.Branch && !s.CrossCheck {
		return settings
	}
	settings.testSetSettings = &testSetSettings{Precision: "arbitrary", MaxCuts: *s.MaxCuts, CutTolerance: *s.CutTolerance, CutDigits: s.CutDigits, NoFixing: s.NoFixing}
	if s.Groebner64 {
		settings.Precision = "64"
	}
	if s.MaxNodes > 0 {
		settings.MaxNodes = &s.MaxNodes
	}
	return settings
}
