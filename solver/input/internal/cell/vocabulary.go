package cell

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A Vocabulary is the headings that mean one thing, the likeliest first. Letter case, accents,
// spaces, punctuation, a number in front and a unit behind make no difference.
type Vocabulary struct {
	ranks func() map[string]int
}

// NewVocabulary takes the headings with commas between them.
func NewVocabulary(headings string) Vocabulary {
	return Vocabulary{sync.OnceValue(func() map[string]int {
		ranks := map[string]int{}
		for heading := range strings.SplitSeq(headings, ",") {
			if key := term(Words(heading)); ranks[key] == 0 {
				ranks[key] = len(ranks) + 1
			}
		}
		return ranks
	})}
}

// Rank returns the place of a heading, counting from 1, or 0 if it has none.
func (v Vocabulary) Rank(h Heading) int {
	if rank := v.ranks()[h.whole]; rank > 0 {
		return rank
	}
	return v.ranks()[h.stem]
}

// Has reports whether a heading is in the vocabulary.
func (v Vocabulary) Has(h Heading) bool { return v.Rank(h) > 0 }

// Names reports whether text is a heading of the vocabulary.
func (v Vocabulary) Names(text string) bool { return v.Has(NewHeading(text)) }

// Within reports whether some word of text, or two in a row, is in the vocabulary.
func (v Vocabulary) Within(text string) bool {
	words := Words(text)
	for i := range words {
		if v.ranks()[term(words[i:i+1])] > 0 || v.ranks()[term(words[i:min(i+2, len(words))])] > 0 {
			return true
		}
	}
	return false
}

// A Heading is text that is ready to be looked up in any Vocabulary.
type Heading struct {
	Text string
	// The stem is the whole without its unit.
	whole, stem string
}

// NewHeading prepares a heading.
func NewHeading(text string) Heading {
	const longest = 120
	if text == "" || len(text) > longest {
		return Heading{Text: text}
	}
	words, stem := Words(text), strings.Split(Key(text), "_")
	if last := len(stem) - 1; last > 0 && len(stem) < len(words) && slices.Contains([]string{"in", "en", "em", "w", "v", "i"}, stem[last]) {
		stem = stem[:last] // "Value in EUR"
	}
	if len(stem) > 1 && len(stem[0]) == 1 && allDigits(stem[0]) && strings.HasPrefix(text[1:], ". ") {
		stem = stem[1:] // "4. close"
	}
	return Heading{text, term(words), term(stem)}
}

// Is reports whether two headings are the same but for their units.
func (h Heading) Is(other Heading) bool { return h.stem == other.stem }

// term joins words in lower case, and takes the accents off them.
func term(words []string) string {
	joined := strings.Join(words, "")
	if isASCII(joined) {
		return joined
	}
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == 'ł':
			return 'l'
		case r == 'ı':
			return 'i'
		}
		return r
	}, norm.NFD.String(strings.ReplaceAll(joined, "ß", "ss")))
}
