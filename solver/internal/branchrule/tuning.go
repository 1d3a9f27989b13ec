package branchrule

const (
	// slightWeight is the shortfall in a sector or a fixed cost that is taken for none.
	slightWeight = 1e-11
	// The return is branched on if fixing it would remove the fraction returnShare of the slack.
	returnShare = 0.25
	// Each side gets at least leastPart of its range, or a solution at one end would only shave a step off it.
	leastPart = 0.125
	// A variable that one path branches on mostCreeps times is taken to creep. Its leaps then double, up to
	// 2^mostLeapBits, which keeps a general disjunction far from the limits of float64.
	mostCreeps   = 24
	mostLeapBits = 40
)

// The lattice.
const (
	// latticeWidth is the room to move, in lots, that puts an asset in the lattice.
	latticeWidth = 0.5
	// mostLattice is its greatest dimension, at which a reduction takes a few milliseconds.
	mostLattice = 64
	// thinnest is the width that the range of a row is given when that is a single value.
	thinnest = 1e-9
	// The metric's diagonal is raised by the fraction longest, which limits how long and thin the ellipsoid can be.
	longest = 1e-13
	// lovasz is the δ of the Lenstra-Lenstra-Lovász reduction.
	lovasz = 0.99
	// mostCoefficient keeps a general disjunction's value far from the limits of float64 and int64.
	mostCoefficient = 1 << 20
	// mostSwaps, for each pair of vectors, ends a reduction that rounding keeps going.
	mostSwaps = 50
)
