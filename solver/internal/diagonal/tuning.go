package diagonal

// Which assets take part, and what each is worth.
const (
	// Beyond the assets that the solution uses, spareCore others are tuned.
	spareCore = 60
	// An asset lends fallShare of what it could. It is in use if that is less than leastFall times its
	// variance, and at mostFall times it counts for nothing in the tuning.
	fallShare = 0.4
	leastFall = 0.01
	mostFall  = 100
	// memory is the weight of the earlier rounds in an entry's slope, which would swing without it.
	memory = 0.5
	// An asset is taken to move with this likelihood if that costs nothing, and with half of it if it
	// costs the part nearness of the slack.
	likelihood = 0.15
	nearness   = 0.1
	// A factor model is tuned like a covariance up to so many open assets for each factor.
	assetsPerFactor = 3
	// Interpolation pays where rounding may cost this part of the room.
	roundingShare = 0.05
)

// Newton's method.
const (
	// newtonSteps are taken in each round, if there are at most mostTunable entries to tune.
	newtonSteps = 4
	mostTunable = 500
	// barrierShare is about the part of the room that is given up to keep Q − D clear of singular. The room
	// counts as at least leastRoom of the whole gain, and the barrier falls by descent in one step.
	barrierShare = 0.04
	leastRoom    = 0.02
	descent      = 3
	// leastWorth, beside the barrier's weight, keeps every entry off its floor.
	leastWorth = 0.5
	// retreat is how much is taken of a D that may not quite fit.
	retreat = 0.9
	// powerSteps find an eigenvalue to well within that.
	powerSteps = 24
)
