package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
)

// A request is what the flags and the problem file ask for, before any table is read. It knows where
// each top-level value came from, and what the tables must therefore give.
type request struct {
	Source
	// problem starts with only the top-level values.
	problem *solver.Problem
	// file is empty if there is no problem file.
	file *problemFile
	// flags are the overrides, and values are those over the file's.
	flags, values values
	risk          riskSource
	exclusions    assets.Exclusions
	// rates are the exchange rates, by their currencies' codes.
	rates map[string]solver.Decimal
	files *opener
	// journal has what there is to say of the top-level values.
	journal assets.Journal
}

func newRequest(ctx context.Context, source Source, files *opener) (*request, error) {
	r := &request{Source: source, file: &problemFile{}, exclusions: assets.Exclusions{}, rates: map[string]solver.Decimal{}, files: files}
	for _, name := range source.Exclude {
		r.exclusions[cell.Name(name)] = false
	}
	for _, code := range slices.Sorted(maps.Keys(source.ExchangeRates)) {
		currency, rate := cell.Currency(code), source.ExchangeRates[code]
		if _, repeated := r.rates[currency]; repeated || rate.Sign() <= 0 {
			return nil, fmt.Errorf("--exchange-rate: %.20s needs one rate, which must be positive", currency)
		}
		r.rates[currency] = rate
	}
	if source.Problem != "" {
		if err := r.readProblem(ctx); err != nil {
			return nil, err
		}
	}
	if err := r.setValues(); err != nil {
		return nil, err
	}
	return r, cmp.Or(r.chooseRisk(), r.checkIndex())
}

func (r *request) readProblem(ctx context.Context) error {
	f, err := r.files.open(ctx, r.Problem)
	if err != nil {
		return err
	}
	if f.Archive != "" || slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(filepath.Ext(f.Path))) {
		return fmt.Errorf("%s is a table, not a JSON problem file; give it with --prices, --assets or --covariance, or to allocate", f.Path)
	}
	r.file, err = jsonfile.Read(ctx, f, readProblemFile)
	return r.mayBeWeights(err)
}

// mayBeWeights adds to an error, which may be nil, where a file of target weights belongs.
func (r *request) mayBeWeights(err error) error {
	if err == nil || !r.Allocate || r.Targets != "" {
		return err
	}
	return fmt.Errorf("%w; a file of names and weights alone goes with --targets", err)
}

// setValues gives the problem its top-level values, but for a budget that depends on the assets.
func (r *request) setValues() (err error) {
	r.flags, err = r.Overrides.values()
	if err != nil {
		return err
	}
	if r.Index != "" {
		r.flags.measure = cmp.Or(r.flags.measure, solver.MeasureTracking)
	}
	r.values = r.flags.over(r.file.values)
	v := r.values
	if goal := r.flags.goal; goal != "" && goal != solver.GoalUtility && v.has("risk_aversion") && !r.flags.has("risk_aversion") {
		r.journal.Warn("%s: risk_aversion is not used, since --goal %s replaces the goal utility.", r.valuePlace("risk_aversion"), goal)
		delete(v.numbers, "risk_aversion")
	}
	p := &solver.Problem{
		Budget: v.numbers["budget"], Goal: cmp.Or(v.goal, r.defaultGoal()), Measure: v.measure, Sectors: v.sectors, MinSectors: *cmp.Or(v.spread, &solver.SectorSpread{}),
	}
	r.problem = p
	if r.Allocate {
		p.Measure, p.KeepRemainder = cmp.Or(p.Measure, solver.MeasureWeights), true
	}
	for _, rule := range solver.Rules() {
		if value, ok := v.numbers[rule.Key]; ok {
			if err := rule.Set(p, -1, &value); err != nil {
				return fmt.Errorf("%s: %w", r.valuePlace(rule.Key), err)
			}
		}
	}
	if v.has("tracking_error") && p.Measure != solver.MeasureTracking {
		return fmt.Errorf("%s: tracking_error is a limit under the measure tracking, but %s makes the measure %s",
			r.valuePlace("tracking_error"), r.valuePlace("measure"), p.Measure)
	}
	return cmp.Or(r.setRiskFrom("volatility"), r.setRiskFrom("tracking_error"))
}

// defaultGoal returns the goal of a problem that states none, or "" if that is for solver.Problem.Aim to say.
func (r *request) defaultGoal() solver.Goal {
	hasLimit := slices.ContainsFunc(riskKeys, r.values.has)
	switch {
	case r.values.has("risk_aversion"):
	case r.Allocate, r.Index != "" && !hasLimit && r.Need != NeedBudget:
		return solver.GoalRisk
	}
	return ""
}

// setRiskFrom sets the risk limit to the square of a key's value, if that is stated.
func (r *request) setRiskFrom(key string) error {
	deviation, ok := r.values.numbers[key]
	if !ok {
		return nil
	}
	place := r.valuePlace(key)
	if deviation.Sign() < 0 {
		return fmt.Errorf("%s: %s is %v; it cannot be negative", place, key, deviation)
	}
	if size := deviation.Float64(); !r.values.isPercent[key] && (size >= wildVolatility || key == "tracking_error" && size >= wildVolatility/4.0) {
		r.journal.Warn("%s: a %s of %v is %.6g%%; for %[3]v%%, write the percent sign.", place, key, deviation, 100*size)
	}
	risk, isRounded, err := cell.Product(deviation, deviation)
	if err != nil {
		return fmt.Errorf("%s: %s squared: %w", place, key, err)
	}
	if isRounded {
		r.journal.Derive("the square of the " + key + " was rounded to 34 digits")
	}
	r.problem.Risk = &risk
	return nil
}

// valuePlace names the flag or the place in the problem file that gave a top-level value.
func (r *request) valuePlace(key string) string {
	flag, isMerged := flagOf(key), key == "sectors" || key == "groups"
	if isMerged {
		flag = strings.TrimSuffix(flag, "s")
	}
	offset, inFile := r.file.offsets[key]
	isTable := key == exposuresKey && r.Exposures != "" || key == factorCovarianceKey && r.FactorCovariance != ""
	switch fromFlag := r.flags.has(key) || isTable; {
	case fromFlag && inFile && isMerged:
		return flag + " or " + r.file.reader.Place(offset)
	case inFile && !fromFlag:
		return r.file.reader.Place(offset)
	case key == "measure" && !fromFlag && r.values.has("tracking_error"):
		return r.valuePlace("tracking_error")
	}
	return flag
}

// needsReturns reports whether anything that is stated cannot do without the assets' returns.
func (r *request) needsReturns() bool {
	goal, _ := r.problem.Aim()
	return goal != solver.GoalRisk && goal != solver.GoalUtility || r.problem.TargetReturn != nil || r.problem.CashRate.Sign() != 0
}

func (r *request) needsCovariance() bool {
	return r.problem.Measure != solver.MeasureWeights || r.Need == NeedMarket
}

// needsTargets reports whether the risk, or a band, is measured from target weights that the user gives.
func (r *request) needsTargets() bool {
	_, measure := r.problem.Aim()
	return r.Index == "" && (measure != solver.MeasureVariance || r.values.has("band"))
}

// checkNeed returns an error for a value that the caller needs and nothing states.
func (r *request) checkNeed() error {
	var key, flags, keys string
	switch goal, measure := r.problem.Aim(); {
	case r.problem.Budget.Sign() == 0 && r.Need != NeedMarket:
		key, flags, keys = "budget", "--budget or --cash", `"budget" or "cash"`
	case r.problem.Risk != nil || goal != solver.GoalReturn || r.Need != NeedGoal:
		return nil
	case measure == solver.MeasureTracking:
		key, flags, keys = "risk", "--tracking-error or --goal risk", `"tracking_error" or "goal"`
	case r.problem.Goal != "" || measure == solver.MeasureWeights:
		key, flags, keys = "risk", "--volatility, --risk or --goal risk", `"volatility", "risk" or "goal"`
	default:
		key, flags, keys = "risk", "--volatility, --risk or --target-return, or another --goal", `"volatility", "risk", "target_return" or "goal"`
	}
	message := fmt.Sprintf("%s is missing: give %s", key, flags)
	if r.file.path != "" {
		message += fmt.Sprintf(", or state %s in %s", keys, r.file.path)
	}
	return &solver.ValueError{Key: key, Asset: -1, Column: -1, Message: message}
}

// A riskSource is where the covariance comes from.
type riskSource struct {
	// key is "covariance", "correlation", "exposures", "prices" or "past_returns", or is empty if nothing gives one.
	key string
	// paths is empty for a matrix within the problem file.
	paths   []string
	percent bool
}

func (r riskSource) isHistory() bool { return r.key == "prices" || r.key == "past_returns" }

// chooseRisk takes the one flag that gives the covariance, or else the key of the problem file.
func (r *request) chooseRisk() error {
	s, f := r.Source, r.file
	onePath := func(path string) []string {
		return slices.DeleteFunc([]string{path}, func(path string) bool { return path == "" })
	}
	given := slices.DeleteFunc([]riskSource{
		{key: "covariance", paths: onePath(s.Covariance)}, {key: "correlation", paths: onePath(s.Correlation)},
		{key: exposuresKey, paths: onePath(s.Exposures)}, {key: "prices", paths: s.Prices}, {key: "past_returns", paths: s.PastReturns, percent: s.Percent},
	}, func(r riskSource) bool { return len(r.paths) == 0 })
	r.risk = append(given, riskSource{f.riskKey, onePath(f.paths[f.riskKey]), f.percent || s.Percent})[0]
	switch {
	case len(given) > 1:
		return fmt.Errorf("%s and %s are both given; the covariance comes from one or the other", flagOf(given[0].key), flagOf(given[1].key))
	case !r.risk.isHistory() && s.Estimation != estimate.Options{}:
		return ErrNoHistory
	case s.Percent && r.risk.key != "past_returns":
		return errors.New("--percent applies only to a history given with --past-returns")
	case r.risk.key != exposuresKey && (s.FactorCovariance != "" || f.riskKey != exposuresKey && f.offsets[factorCovarianceKey] != 0):
		return fmt.Errorf("%s: factor_covariance is part of a factor model, which needs exposures", r.valuePlace(factorCovarianceKey))
	case f.riskKey != "" && f.riskKey != r.risk.key:
		r.journal.Warn("%s replaces the %s of %s.", flagOf(r.risk.key), f.riskKey, f.path)
	}
	return nil
}

// checkIndex refuses what cannot go with an index to track.
func (r *request) checkIndex() error {
	switch {
	case r.Index == "":
	case !r.risk.isHistory():
		return errors.New("--index names a column of a history; give one with --prices or --past-returns")
	case r.Targets != "":
		return errors.New("--index and --targets are both given; track one or the other")
	case r.problem.Measure != solver.MeasureTracking:
		return fmt.Errorf("--index implies the measure tracking, but --measure makes it %s", r.problem.Measure)
	case r.values.has("band"):
		return fmt.Errorf("%s: a band is around target weights, and with --index there are none", r.valuePlace("band"))
	}
	return nil
}

// factorsPath returns that of the table of the factors' covariance, or "".
func (r *request) factorsPath() string {
	return cmp.Or(r.FactorCovariance, r.file.paths[factorCovarianceKey])
}

// openGroups returns the names of the groups that have limits but no members yet.
func (r *request) openGroups() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(r.values.groups)), func(name string) bool { return len(r.values.groups[name].Assets) > 0 })
}

func (r *request) absent(key string) error {
	if key == "covariance" && r.problem.Measure == solver.MeasureTracking && r.file.path == "" {
		return errors.New("the measure tracking needs a covariance: give --prices, --covariance or --exposures")
	}
	if r.file.path != "" {
		return fmt.Errorf("%s has no %q; state that key, or give --%[2]s or --prices", r.file.path, key)
	}
	return fmt.Errorf("--%s is missing: give a problem file, or --assets and --covariance, or --prices", key)
}
