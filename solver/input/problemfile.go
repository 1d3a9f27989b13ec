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

func readProblemFile(reader *jsonfile.Reader) *problemFile {
	f := &problemFile{
		path: reader.Path, reader: reader, offsets: map[string]jsonfile.Offset{}, values: values{numbers: map[string]solver.Decimal{}, isPercent: map[string]bool{}},
		matrices: map[string]*covariance.Matrix{}, paths: map[string]string{},
	}
	reader.Fields("a problem", topLevelKeys(), f.readValue)
	if first, second := f.values.clash(); first != "" {
		reader.FailAt(f.offsets[second], "%s and %s are both stated; keep one", first, second)
	}
	if f.percent && f.riskKey != "past_returns" {
		reader.FailAt(f.offsets["percent"], "percent applies only to past_returns")
	}
	return f
}

func (f *problemFile) readValue(key string) {
	f.offsets[key] = f.reader.Offset()
	isRisk := slices.Contains([]string{"covariance", "correlation", exposuresKey, "past_returns"}, key)
	if isRisk && f.riskKey != "" {
		f.reader.FailAt(f.offsets[key], "%s and %s are both stated; keep one", f.riskKey, key)
	} else if isRisk {
		f.riskKey = key
	}
	switch values, isMatrix := &f.values, isRisk || key == factorCovarianceKey; {
	case key == "past_returns" || (isMatrix || key == "assets") && f.reader.Peek() == jsonfile.String:
		f.paths[key] = f.tablePath(key)
	case key == "assets":
		f.assets = assets.ReadInline(f.reader)
	case key == exposuresKey:
		f.matrices[key] = covariance.ReadRows(f.reader, key)
	case isMatrix:
		f.matrices[key] = covariance.ReadInline(f.reader, key)
	case key == "percent":
		f.percent = f.reader.Bool(key)
	case key == "sectors":
		values.sectors = map[string]solver.SectorLimit{}
		for name, limit := range f.readLimits("sector", "min", "max") {
			least := *cmp.Or(limit.Min, &solver.Decimal{})
			values.sectors[name] = solver.SectorLimit{Min: least, Max: limit.Max, MinSet: limit.Min != nil && least.Sign() == 0}
		}
	case key == "min_sectors":
		values.spread = f.readSpread()
	case key == "groups":
		values.groups = f.readLimits("group", "assets", "min", "max")
	case key == "goal":
		values.goal = readWord(f, key, solver.GoalReturn, solver.GoalRisk, solver.GoalSharpe, solver.GoalUtility)
	case key == "measure":
		values.measure = readWord(f, key, solver.MeasureVariance, solver.MeasureTracking, solver.MeasureWeights)
	default:
		values.numbers[key] = f.number(key)
	}
}

// readWord reads a value that is one of a few words.
func readWord[Word ~string](f *problemFile, key string, words ...Word) Word {
	word := Word(f.reader.Text(key))
	if !slices.Contains(words, word) {
		f.reader.FailAt(f.offsets[key], "%s is %.50q; it must be one of %q", key, word, words)
	}
	return word
}

// tablePath reads the path of a table, which is relative to the problem file.
func (f *problemFile) tablePath(key string) string {
	path := f.reader.Text(key)
	if path == "" {
		f.reader.FailAt(f.offsets[key], "%s is an empty path", key)
	} else if filepath.IsAbs(path) {
		return path
	}
	// Not filepath.Join: it would resolve ".." without regard to symbolic links.
	folder, _ := filepath.Split(f.path)
	if _, err := os.Stat(folder + path); err != nil {
		path = strings.ReplaceAll(path, `\`, "/") // The file may come from Windows.
	}
	return folder + filepath.FromSlash(path)
}

func (f *problemFile) number(key string) solver.Decimal {
	at := f.reader.Offset()
	value, percent := assets.ReadValue(f.reader, key, func() string { return key })
	f.values.isPercent[key] = percent
	if err := assets.CheckPercent(key, percent && key != targetReturnKey); err != nil {
		f.reader.FailAt(at, "%s %w", key, err)
	} else if key == "count" && !value.Rat().IsInt() {
		f.reader.FailAt(at, "count is %v; it must be a whole number", value)
	}
	return value
}

// readLimits reads an object with the limits of each sector or group.
func (f *problemFile) readLimits(noun string, keys ...string) map[string]solver.Group {
	limits := map[string]solver.Group{}
	f.reader.Object(noun+"s", func(name string, at jsonfile.Offset) {
		limit, repeated := limits[cell.Name(name)]
		if repeated {
			f.reader.FailAt(at, "the %s %.50q appears twice", noun, name)
		}
		f.reader.Fields("a "+noun+"'s limit", keys, func(key string) {
			switch key {
			case "min":
				limit.Min = new(f.number(key))
			case "max":
				limit.Max = new(f.number(key))
			default:
				limit.Assets = assets.ReadCoefficients(f.reader, fmt.Sprintf("the assets of %.50q", name))
			}
		})
		limits[cell.Name(name)] = limit
	})
	return limits
}

func (f *problemFile) readSpread() *solver.SectorSpread {
	numbers := map[string]solver.Decimal{}
	f.reader.Fields("min_sectors", []string{"count", "weight"}, func(key string) { numbers[key] = f.number(key) })
	count, ok := numbers["count"]
	if !ok {
		f.reader.FailAt(f.offsets["min_sectors"], `min_sectors needs a "count"`)
	}
	return &solver.SectorSpread{Count: int(max(-math.MaxInt32, min(count.Float64(), math.MaxInt32))), Weight: numbers["weight"]}
}
