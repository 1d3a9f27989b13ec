package diagonal

// Which assets take part, and what each is worth.
const (
	// The core is the assets whose entries are tuned: those that the solution uses, and spareCore others.
	spareCore = 60
	// An unused asset's entry can fall some way before the bound would suffer, and it falls by fallShare of that.
	// A fall of less than leastFall times its variance puts it in the core, and none counts for more than mostFall.
	fallShare = 0.4
	leastFall = 0.01
	mostFall  = 100
	// The slope of the bound in an entry swings from round to round, so it is averaged. The earlier rounds
	// have the weight memory.
	memory = 0.5
	// An entry also matters if the search may later move its asset. That is given the chance likelihood if
	// the move is free, and half of it if the move uses up the fraction nearness of the slack.
	likelihood = 0.05
	nearness   = 0.1
	// A factor model with at most assetsPerFactor open assets for each factor is tuned like a covariance.
	assetsPerFactor = 3
	// An asset is interpolated if rounding all assets like it would use up the fraction roundingShare of the room,
	// which is the distance from the bound on the risk to the cutoff.
	roundingShare = 0.05
)

// Newton's method.
const (
	// newtonSteps are taken in each round, if there are at most mostTunable entries to tune.
	newtonSteps = 4
	mostTunable = 500
	// The barrier keeps Q − D clear of singular, and may cost the bound the fraction barrierShare of the room.
	// For that purpose the room is at least the fraction leastRoom of all that D gains.
	barrierShare = 0.04
	leastRoom    = 0.02
	// Each step divides the barrier's weight by descent at most.
	descent = 3
	// Every entry is given a gain of leastWorth times the barrier's weight, so that none sinks to its floor.
	leastWorth = 0.5
	// A D that may not quite fit is multiplied by retreat. The eigenvalue that says how much fits is found
	// to well within that by powerSteps of the power method.
	retreat    = 0.9
	powerSteps = 24
)
