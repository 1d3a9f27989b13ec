package input

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/covariance"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
)

// A problemFile is what a JSON problem file states.
type problemFile struct {
	path   string
	reader *jsonfile.Reader
	// offsets gives the place of each top-level value that is stated.
	offsets map[string]jsonfile.Offset
	values  values

	// The assets and each matrix are inline, or else have the path of a table, by their keys.
	assets   *assets.List
	matrices map[string]*covariance.Matrix
	paths    map[string]string
	// riskKey is the key that gives the risk.
	riskKey string
	percent bool
}

func topLevelKeys() []string {
	return slices.Concat([]string{"assets", "covariance", "correlation", exposuresKey, factorCovarianceKey, "past_returns", "percent", "goal", "measure"},
		numberKeys(), []string{"sectors", "min_sectors", "groups"})
}

func readProblemFile(reader *jsonfile.Reader) (*problemFile, error) {
	f := &problemFile{
		path: reader.Path, reader: reader, offsets: map[string]jsonfile.Offset{}, values: values{numbers: map[string]solver.Decimal{}, isPercent: map[string]bool{}},
		matrices: map[string]*covariance.Matrix{}, paths: map[string]string{},
	}
	err := f.reader.Fields("a problem", topLevelKeys(), func(key string) error {
		f.offsets[key] = reader.Offset()
		return f.readValue(key)
	})
	if err != nil {
		return nil, err
	}
	if first, second := f.values.clash(); first != "" {
		return nil, reader.Errorf(f.offsets[second], "%s and %s are both stated; keep one", first, second)
	}
	if f.percent && f.riskKey != "past_returns" {
		return nil, reader.Errorf(f.offsets["percent"], "percent applies only to past_returns")
	}
	return f, nil
}

func (f *problemFile) has(key string) bool {
	_, isStated := f.offsets[key]
	return isStated
}

func (f *problemFile) readValue(key string) (err error) {
	isRisk := slices.Contains([]string{"covariance", "correlation", exposuresKey, "past_returns"}, key)
	if isRisk && f.riskKey != "" {
		return f.reader.Errorf(f.offsets[key], "%s and %s are both stated; keep one", f.riskKey, key)
	} else if isRisk {
		f.riskKey = key
	}
	switch values, isMatrix := &f.values, isRisk || key == factorCovarianceKey; {
	case key == "past_returns" || (isMatrix || key == "assets") && f.reader.Peek() == jsonfile.String:
		f.paths[key], err = f.tablePath(key)
	case key == "assets":
		f.assets, err = assets.ReadInline(f.reader)
	case key == exposuresKey:
		f.matrices[key], err = covariance.ReadRows(f.reader, key)
	case isMatrix:
		f.matrices[key], err = covariance.ReadInline(f.reader, key)
	case key == "percent":
		f.percent, err = f.reader.Bool(key)
	case key == "sectors":
		err = f.readSectors()
	case key == "min_sectors":
		err = f.readSpread()
	case key == "groups":
		values.groups, err = f.readLimits("group", "assets", "min", "max")
	case key == "goal":
		values.goal, err = readWord(f, key, solver.GoalReturn, solver.GoalRisk, solver.GoalSharpe, solver.GoalUtility)
	case key == "measure":
		values.measure, err = readWord(f, key, solver.MeasureVariance, solver.MeasureTracking, solver.MeasureWeights)
	default:
		var value *solver.Decimal
		value, err = f.number(key)
		if err == nil {
			values.numbers[key] = *value
		}
	}
	return err
}

// readWord reads a value that is one of a few words.
func readWord[Word ~string](f *problemFile, key string, words ...Word) (Word, error) {
	text, err := f.reader.Text(key)
	if err == nil && !slices.Contains(words, Word(text)) {
		err = f.reader.Errorf(f.offsets[key], "%s is %.50q; it must be one of %q", key, text, words)
	}
	return Word(text), err
}

// tablePath reads the path of a table, which is relative to the problem file.
func (f *problemFile) tablePath(key string) (string, error) {
	path, err := f.reader.Text(key)
	switch {
	case err != nil || filepath.IsAbs(path):
		return path, err
	case path == "":
		return "", f.reader.Errorf(f.offsets[key], "%s is an empty path", key)
	}
	// Not filepath.Join: it would resolve ".." without regard to symbolic links.
	folder, _ := filepath.Split(f.path)
	if _, err := os.Stat(folder + path); err != nil {
		path = strings.ReplaceAll(path, `\`, "/") // The file may come from Windows.
	}
	return folder + filepath.FromSlash(path), nil
}

func (f *problemFile) number(key string) (*solver.Decimal, error) {
	at := f.reader.Offset()
	value, percent, err := assets.ReadValue(f.reader, key, func() string { return key })
	if err != nil {
		return nil, err
	}
	f.values.isPercent[key] = percent
	if err := assets.CheckPercent(key, percent && key != targetReturnKey); err != nil {
		return nil, f.reader.Errorf(at, "%s %w", key, err)
	}
	return &value, nil
}

func (f *problemFile) count(key string) (*int, error) {
	at := f.reader.Offset()
	value, err := f.number(key)
	if err != nil {
		return nil, err
	}
	if exact := value.Rat(); !exact.IsInt() || !exact.Num().IsInt64() {
		return nil, f.reader.Errorf(at, "%s is %v; it must be a whole number", key, value)
	}
	return new(int(max(math.MinInt, min(value.Rat().Num().Int64(), math.MaxInt)))), nil
}

func (f *problemFile) readSectors() error {
	limits, err := f.readLimits("sector", "min", "max")
	f.values.sectors = map[string]solver.SectorLimit{}
	for name, limit := range limits {
		least := *cmp.Or(limit.Min, &solver.Decimal{})
		f.values.sectors[name] = solver.SectorLimit{Min: least, Max: limit.Max, MinSet: limit.Min != nil && least.Sign() == 0}
	}
	return err
}

// readLimits reads an object with the limits of each sector or group.
func (f *problemFile) readLimits(noun string, keys ...string) (map[string]solver.Group, error) {
	limits := map[string]solver.Group{}
	return limits, f.reader.Object(noun+"s", func(name string, at jsonfile.Offset) error {
		if _, repeated := limits[cell.Name(name)]; repeated {
			return f.reader.Errorf(at, "the %s %.50q appears twice", noun, name)
		}
		var limit solver.Group
		err := f.reader.Fields("a "+noun+"'s limit", keys, func(key string) (err error) {
			switch key {
			case "min":
				limit.Min, err = f.number(key)
			case "max":
				limit.Max, err = f.number(key)
			default:
				limit.Assets, err = assets.ReadCoefficients(f.reader, fmt.Sprintf("the assets of %.50q", name))
			}
			return err
		})
		limits[cell.Name(name)] = limit
		return err
	})
}

func (f *problemFile) readSpread() error {
	var (
		count  *int
		weight *solver.Decimal
	)
	err := f.reader.Fields("min_sectors", []string{"count", "weight"}, func(key string) (err error) {
		if key == "count" {
			count, err = f.count(key)
		} else {
			weight, err = f.number(key)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case count == nil:
		return f.reader.Errorf(f.offsets["min_sectors"], `min_sectors needs a "count"`)
	}
	f.values.spread = &solver.SectorSpread{Count: *count, Weight: *cmp.Or(weight, &solver.Decimal{})}
	return nil
}
