package qp

// What is taken for rounding.
const (
	// feasibility is the violation that is overlooked, for a row whose largest coefficient is 1.
	// It is well below one unit of money in ten billion, and well above rounding.
	feasibility = 5e-13
	// Relent multiplies that, and dependence, by 2^relentBits, up to mostRelented times.
	relentBits   = 7
	mostRelented = 2
	// optimality is the wrong-signed multiplier that is overlooked, relative to the gradient.
	optimality = 1e-11
	// The basis is built again from the data after staleAfter updates for each free column.
	staleAfter = 24
	// A free column's multiplier should be zero. If it is drift times the others, the basis is built again before
	// the next solve. If it is ruin times them, the solution is given up.
	drift = 1e-10
	ruin  = 1e-5
	// noGradient, relative to f, is a gradient that is only rounding.
	noGradient = 1e-18
	// dependence is the part of a constraint's normal, outside the span of the working set,
	// that is taken for rounding noise. A ridge of 1e-8 magnifies noise to about 1e-11.
	dependence = 1e-12
	// A vector that keeps less than the fraction cancellation of its squared length is orthogonalised again.
	cancellation = 1e-3
	// slight is the change in a row's offset that is put down to rounding.
	slight = 1e-15
	// nearlyMet is how near a start must be to a row's bound, if its largest coefficient is 1.
	nearlyMet = 1e-9
)

// The dual steps.
const (
	// overshoot is how far past the limit, relative to H, a dual step aims in order to
	// prove a set empty. It must exceed the margin that such a proof leaves for rounding.
	overshoot = 1e-9
	// farAway, relative to H, stands in for the limit while the multipliers are shifted.
	// Only a set with no point at all takes the dual objective there.
	farAway = 1e9
	// leastMass keeps a row's tolerance, which shrinks with the box, above the noise from other rows.
	leastMass = 1e-3
)

// The primal steps.
const (
	// leastRoom, relative to f and H, is the room that a maximisation assumes under the limit
	// when rounding leaves none, so that the limit's multiplier stays finite.
	leastRoom = 1e-22
	// A step drops one more constraint for each dropsPerStep free columns, since with
	// hundreds of them finding the multipliers costs more than a few wrong guesses.
	dropsPerStep = 48
)
