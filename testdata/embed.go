// Package testdata carries the paper's cases into the binary, so that "intfolio bench"
// works wherever it is installed. It is no part of the module's API.
package testdata

import "embed"

// Paper holds the problems of the paper's result tables, and their optima.
//
//go:embed eurostoxx-*.json futures-*.json eurostoxx44/assets.csv eurostoxx44/covariance.csv expected.csv
var Paper embed.FS
