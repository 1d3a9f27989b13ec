package history

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
)

// padding matches, at either end of a file's name, one piece of what downloads add to the ticker.
var padding = sync.OnceValue(func() *regexp.Regexp {
	const phrases = `quote-equity|(?:stock|fund)_[a-z]{2}_[a-z]{4}|historical ?data|historical ?prices?|historical|history|(?:stock|share)[ _-]price|prices?|quotes?|data|download|export|` +
		`daily|weekly|monthly|adjusted|eod|ohlcv?|historische[ _](?:daten|kurse|data)|datos[ _]hist[oó]ricos|dados[ _]hist[oó]ricos|` +
		`donn[eé]es[ _]historiques|dati[ _]storici|dane[ _]historyczne|\d{4}-\d\d-\d\d|\d\d-\d\d-\d{4}(?:-to)?|(?:19|20)\d\d[01]\d[0-3]\d`
	return regexp.MustCompile(`^(?i:` + phrases + `)(?:[ _,-]+|$)|[ _,-]+(?i:` + phrases + `)$| ?\(\d+\)$|_[dwm]$|-EQ$|, 1[DWM]$|历史数据$|^(?:Book|Sheet)\d*$`)
})

// fileAsset returns the name of the one asset in a file, and what else it may be called. The titles
// above the table name it only if the name of the file says nothing, as "prices.csv" does not.
func fileAsset(path string, titles []string) (name string, aliases []string) {
	base := filepath.Base(path)
	stem := cell.Name(strings.TrimSuffix(base, filepath.Ext(base)))
	name = trimPadding(stem)
	aliases = []string{stem}
	for _, title := range titles {
		aliases = append(aliases, trimPadding(cell.Label(title)))
	}
	if name != "" {
		return name, aliases
	}
	if at := slices.IndexFunc(aliases[1:], func(title string) bool { return cell.MayBeTicker(cell.BareTicker(title)) && !heading.IsDate(title) }); at >= 0 {
		return aliases[1+at], aliases
	}
	return stem, aliases
}

// trimPadding returns "" if nothing but a serial number is left.
func trimPadding(name string) string {
	const shortestCode, longestCode = 4, 6
	trimmed := name
	for at := padding().FindStringIndex(trimmed); at != nil; at = padding().FindStringIndex(trimmed) {
		trimmed = strings.Trim(trimmed[:at[0]]+trimmed[at[1]:], " _-")
	}
	if trimmed != name && strings.Trim(trimmed, "0123456789") == "" && (len(trimmed) < shortestCode || len(trimmed) > longestCode) {
		return ""
	}
	return trimmed
}
