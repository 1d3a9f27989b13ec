package cell

import "fmt"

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
		if _, repeated := index.exact[name]; repeated || name == "" {
			continue
		}
		index.exact[name] = i
		folded := Fold(name)
		if _, taken := index.folded[folded]; taken {
			i = ambiguous
		}
		index.folded[folded] = i
	}
	return index
}

// Find returns the position of a name.
func (x Index) Find(name string) (int, bool) {
	if i, ok := x.exact[name]; ok {
		return i, true
	}
	i, ok := x.folded[Fold(name)]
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
	if nearest, distance := Nearest(name, x.names); distance <= min(typingErrors, len(name)/2) {
		return fmt.Sprintf("the nearest is %.50q", nearest)
	}
	return "it has " + List(x.names)
}
