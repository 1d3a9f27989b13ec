package report

import "github.com/intfolio/intfolio/solver"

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
