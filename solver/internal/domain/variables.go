package domain

import (
	"math/big"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// Unbounded stands for infinity among bounds.
const Unbounded = 1 << 61

// Variables are whole-number functions of a portfolio. First come the lots of the assets that a box
// leaves open. Then come that box's other entries: a flag for each sector of the spread and, for a
// curved trade-off, the return in steps. Last come any general disjunctions. Copies of a Domain share them.
type Variables struct {
	Model *model.Model
	// Assets has the model's index of each asset that is a variable, and Lots its lot.
	Assets   []int
	Lots     []*model.Lot
	Generals []GeneralDisjunction

	// outer is the box that the variables were chosen for.
	outer        model.Box
	firstGeneral int
	combined     []bool
}

// A GeneralDisjunction is the variable Σ coefficient·(lots − origin) over some asset variables. Any whole
// coefficients are valid, since every portfolio then gives it a whole value.
type GeneralDisjunction struct {
	Variables            []int
	Coefficients, Origin []int64
}

// Flag returns the variable that is 1 if an entry of the model's Spread counts.
func (vars *Variables) Flag(i int) int { return len(vars.Assets) + i }

// Return returns the variable that bounds the return. Only a model whose trade-off is Curved has one.
func (vars *Variables) Return() int { return vars.firstGeneral - 1 }

// General returns the variable of an entry of Generals.
func (vars *Variables) General(i int) int { return vars.firstGeneral + i }

// Combined reports whether an asset variable is a part of some general disjunction.
func (vars *Variables) Combined(v int) bool { return vars.combined != nil && vars.combined[v] }

// AppendLots appends the lots of all the model's assets. Those that are variables are at their first lower bounds.
func (vars *Variables) AppendLots(lots []int64) []int64 {
	return append(lots, vars.outer.Lower[:len(vars.Model.Lots)]...)
}

// A Meaning says what a variable stands for, in the model's terms.
type Meaning struct {
	// Asset is the model's index of the asset whose lots the variable is, or −1.
	Asset int
	// Flag is the sector for which the variable is 1 if it counts, or nil.
	Flag *model.Flag
	// Step, if not nil, makes the variable ⌊model.ReturnRow / Step⌋, in money, or 0 if that is negative.
	Step *big.Rat
	// Otherwise it is the entry of Generals with the number General.
	General int
	GeneralDisjunction
}

// Meaning describes a variable.
func (vars *Variables) Meaning(v int) Meaning {
	switch flag := v - len(vars.Assets); {
	case flag < 0:
		return Meaning{Asset: vars.Assets[v]}
	case flag < len(vars.Model.Spread):
		return Meaning{Asset: -1, Flag: &vars.Model.Spread[flag]}
	case v < vars.firstGeneral:
		return Meaning{Asset: -1, Step: new(big.Rat).Mul(new(big.Rat).SetFloat64(vars.Model.ReturnStep), vars.Model.Budget)}
	}
	return Meaning{Asset: -1, General: v - vars.firstGeneral, GeneralDisjunction: vars.Generals[v-vars.firstGeneral]}
}
