package assets

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
)

// AddWeight adds an entry that has only a name and a target, which a function reads from some text unless that is empty.
func (l *List) AddWeight(name, text string, place func(key string) string, parse func(string) (solver.Decimal, bool, error)) error {
	e := &Entry{Name: name, Place: place}
	l.Entries = append(l.Entries, e)
	switch weight, percent, err := parse(text); {
	case len(l.Entries) > RowLimit:
		return TooMany(place("name"))
	case text == "":
	case err != nil:
		return fmt.Errorf("%s: %s: %w", place(TargetKey), e.Describe(TargetKey), err)
	default:
		return e.Set(TargetKey, weight, percent)
	}
	return nil
}

// ReadWeights reads a JSON object with a weight for each name.
func ReadWeights(r *jsonfile.Reader) (*List, error) {
	list := &List{}
	return list, r.Object("the target weights", func(name string, at jsonfile.Offset) error {
		e := &Entry{Name: cell.Name(name), Place: func(string) string { return r.Place(at) }}
		list.Entries = append(list.Entries, e)
		switch {
		case len(list.Entries) > RowLimit:
			return TooMany(r.Place(at))
		case r.Peek() == jsonfile.Null:
			return r.Skip()
		}
		return e.readValue(r, TargetKey)
	})
}

var (
	pythonStart = regexp.MustCompile(`^\s*(?:OrderedDict\([\[{]\(?|\{)\s*['"]`)
	// pythonItem matches "'A': 0.6", "('A', 0.6)" and "'A': np.float64(0.6)", with the comma that follows.
	pythonItem = regexp.MustCompile(`^\s*\(?(?:'([^'\\]*)'|"([^"\\]*)")\s*[:,]\s*(?:np\.float\d+\()?([^\s,(){}\[\]]+)\)*\s*,?`)
	pythonEnd  = regexp.MustCompile(`^\s*[\]}]\)?\s*$`)
)

// IsPython reports whether a file starts as Python prints a dictionary, and not as JSON.
func IsPython(start string) bool {
	opening := pythonStart.FindString(start)
	return strings.HasSuffix(opening, "'") || strings.Contains(opening, "OrderedDict")
}

// ReadDictionary reads weights as Python prints them, which is how PyPortfolioOpt saves a .txt file.
func ReadDictionary(text, path string) (*List, error) {
	list := &List{}
	for text = text[strings.IndexAny(text, "[{")+1:]; !pythonEnd.MatchString(text); {
		item, place := pythonItem.FindStringSubmatch(text), fmt.Sprintf("%s, item %d", path, len(list.Entries)+1)
		if item == nil {
			return nil, fmt.Errorf("%s: expected a name in quotes and its weight, or the end of the dictionary, at %.30q", place, text)
		}
		if err := list.AddWeight(cell.Name(item[1]+item[2]), item[3], func(string) string { return place }, cell.Typed); err != nil {
			return nil, err
		}
		text = text[len(item[0]):]
	}
	return list, nil
}
