package agree

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// ambiguous marks a folded name that several names share.
const ambiguous = -1

// An Index finds names exactly or, where that leaves no doubt, in another letter case.
type Index struct {
	names         []string
	exact, folded map[string]int
}

// NewIndex returns an index of names.
func NewIndex(names []string) Index {
	index := Index{names, make(map[string]int, len(names)), make(map[string]int, len(names))}
	for i, name := range names {
		if _, repeated := index.exact[name]; !repeated && name != "" {
			index.exact[name] = i
			add(index.folded, cell.Fold(name), i)
		}
	}
	return index
}

// add notes the position of a spelling, which is ambiguous if another name has it too.
func add(to map[string]int, spelling string, i int) {
	if earlier, taken := to[spelling]; taken && earlier != i {
		i = ambiguous
	}
	to[spelling] = i
}

// Find returns the position of a name.
func (x Index) Find(name string) (int, bool) {
	if i, ok := x.exact[name]; ok {
		return i, true
	}
	i, ok := x.folded[cell.Fold(name)]
	return i, ok && i != ambiguous
}

// Has reports whether Find finds a name.
func (x Index) Has(name string) bool {
	_, ok := x.Find(name)
	return ok
}

// Hint returns the end of an error about a name that was not found: a near miss, or a few of the names.
func (x Index) Hint(name string) string {
	const typingErrors = 2
	if len(x.names) == 0 {
		return ""
	}
	if nearest, distance := cell.Nearest(name, x.names); distance <= min(typingErrors, len(name)/2) {
		return fmt.Sprintf("the nearest is %.50q", nearest)
	}
	return "it has " + cell.List(x.names)
}

// An Aliases finds an asset by its name or, where that leaves no doubt, by another spelling.
type Aliases struct {
	Index
	// others has the other spellings, and bare the names that have no market in them.
	others, bare map[string]int
}

// NewAliases indexes some names. The function, which may be nil, gives the aliases of the name at a position.
func NewAliases(names []string, aliases func(i int) []string) Aliases {
	a := Aliases{NewIndex(names), map[string]int{}, map[string]int{}}
	for i, name := range names {
		if cell.BareTicker(name) == name {
			add(a.bare, loose(name), i)
		}
		spellings := []string{name}
		if aliases != nil {
			spellings = append(spellings, slices.DeleteFunc(slices.Clone(aliases(i)), cell.IsMissing)...)
		}
		for _, alias := range spellings {
			add(a.others, loose(alias), i)
			add(a.others, loose(cell.BareTicker(alias)), i)
		}
	}
	return a
}

var separators = strings.NewReplacer("-", ".", "/", ".", "_", ".", " ", ".")

// loose makes BRK.B, BRK-B, BRK/B and "brk b" the same.
func loose(name string) string { return separators.Replace(cell.Fold(name)) }

// Find returns the position of a name. Names of different markets never match.
func (a Aliases) Find(name string) (int, bool) {
	if i, ok := a.Index.Find(name); ok || name == "" || len(a.others) == 0 {
		return i, ok
	}
	i, ok := a.others[loose(name)]
	if !ok {
		i, ok = a.bare[loose(cell.BareTicker(name))]
	}
	return i, ok && i != ambiguous
}

// Has reports whether Find finds a name.
func (a Aliases) Has(name string) bool {
	_, ok := a.Find(name)
	return ok
}

// Squash returns a ticker without its punctuation, so that BRK.B and BRKB are the same.
func Squash(name string) string { return strings.Join(cell.Words(name), "") }

// Stem returns what two spellings of one ticker or sector have in common, if they differ only in case or by a last point.
func Stem(name string) string { return strings.TrimRight(cell.Fold(name), ".") }

// MayBeOneName reports whether two names are spelled nearly alike, or are of kinds that cannot be
// compared, as a ticker and an ISIN are.
func MayBeOneName(a, b string) bool {
	const shortest = 4 // Shorter tickers that differ by a letter are everywhere.
	kind := func(name string) [2]bool {
		return [2]bool{cell.IsSecurityNumber(name), cell.MayBeTicker(cell.BareTicker(name))}
	}
	short, long := Squash(cell.BareTicker(a)), Squash(cell.BareTicker(b))
	if len(short) > len(long) {
		short, long = long, short
	}
	_, distance := cell.Nearest(short, []string{long})
	return kind(a) != kind(b) || Squash(a) == Squash(b) || short == long ||
		strings.HasPrefix(long, short) && len(short) > 1 || distance == 1 && len(long) >= shortest || distance == 2 && areAnagrams(short, long)
}

// IsMisspelling reports whether a word is within a slip or two of a key.
func IsMisspelling(word, key string) bool {
	const longKey = 7 // Two slips turn a shorter key into many an ordinary word.
	_, distance := cell.Nearest(word, []string{key})
	return distance <= 1 || distance == 2 && (len(key) >= longKey || areAnagrams(word, key))
}

func areAnagrams(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b))))
}
