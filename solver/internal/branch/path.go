package branch

import (
	"slices"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A path leads from a root to one node of the tree, and has the relaxation there.
type path struct {
	// The first step has a root.
	steps []step
	node  relax.Relaxation
	// lost means that node is not yet that of the steps.
	lost bool
	// saved[depth % len(saved)] may have the node that the step at that depth branched on.
	saved []savedNode
}

// A step is one part of a branch or, if it has a root, a restart from there.
type step struct {
	root root
	domain.Branch
	// up is the part that the path takes, and open means that the other is still to be searched.
	up, open bool
	// born is the worker's clock when the step was made. RestartAge, unless it is zero, is the age
	// at which the node's subtree should be restarted.
	born, restartAge int64
	// mark is the journal's, from before the branch.
	mark int
}

type savedNode struct {
	depth int
	born  int64
	node  relax.Relaxation
}

func (p *path) busy() bool { return len(p.steps) > 0 }

func (p *path) last() *step { return &p.steps[len(p.steps)-1] }

// start ends the path in a root.
func (p *path) start(root root) {
	p.steps, p.lost = append(p.steps, step{root: root}), true
}

// cut keeps only the first so many steps.
func (p *path) cut(steps int) {
	clear(p.steps[steps:])
	p.steps = p.steps[:steps]
}

// firstOpen returns the depth of the shallowest open step, or -1.
func (p *path) firstOpen() int {
	return slices.IndexFunc(p.steps, func(s step) bool { return s.open })
}

// lastRoot returns the depth of the last root among the first so many steps.
func (p *path) lastRoot(steps int) int {
	depth := steps - 1
	for p.steps[depth].root.Relaxation == nil {
		depth--
	}
	return depth
}

// branchesOn returns the number of steps since the last root that branch on a variable.
func (p *path) branchesOn(variable int) (count int) {
	for i := p.lastRoot(len(p.steps)) + 1; i < len(p.steps); i++ {
		if p.steps[i].Variable == variable {
			count++
		}
	}
	return count
}

// takeFrom takes over the other part of a donor's step at some depth.
func (p *path) takeFrom(donor *path, depth int) {
	donor.steps[depth].open = false
	for i := range donor.steps[:depth+1] {
		donor.steps[i].restartAge = 0
	}
	p.steps, p.lost = append(p.steps, donor.steps[:depth+1]...), true
	p.steps[depth].up = !p.steps[depth].up
}

// resume finds the node, and makes room to save as many as fit in some memory.
func (p *path) resume(memory int) {
	if p.lost {
		p.replay(len(p.steps))
	}
	if count := max(2, min(mostSaved, memory/p.node.Bytes())); count != len(p.saved) {
		p.saved = make([]savedNode, count)
	}
}

// descend takes the more promising part of a step's branch.
func (p *path) descend(s step) {
	saved := &p.saved[len(p.steps)%len(p.saved)]
	saved.depth, saved.born = len(p.steps), s.born
	saved.node.CopyFrom(&p.node)
	s.up, s.open = s.Up, true
	p.steps = append(p.steps, s)
	p.node.Domain.Narrow(s.Part(s.up))
}

// backtrack moves to the other part of the deepest open step, or leaves the path empty.
func (p *path) backtrack() {
	depth := len(p.steps) - 1
	for depth >= 0 && !p.steps[depth].open {
		depth--
	}
	p.cut(depth + 1)
	if depth < 0 {
		return
	}
	p.restore(depth)
	s := p.last()
	s.up, s.open = !s.up, false
	p.node.Domain.Narrow(s.Part(s.up))
}

// restore goes back to the node that the step at some depth branched on.
func (p *path) restore(depth int) {
	if saved := &p.saved[depth%len(p.saved)]; saved.born == p.steps[depth].born {
		p.node.CopyFrom(&saved.node)
	} else {
		p.replay(depth)
	}
}

// replay rebuilds the node that the first so many steps lead to, from the last root among them.
func (p *path) replay(steps int) {
	first := p.lastRoot(steps)
	p.node.CopyFrom(p.steps[first].root.Relaxation)
	for _, s := range p.steps[first+1 : steps] {
		p.node.Domain.Narrow(s.Part(s.up))
	}
	p.lost = false
}

// release lets go of the nodes that are off the path, each of which keeps its root alive.
func (p *path) release() {
	for i := range p.saved {
		if saved := &p.saved[i]; saved.depth >= len(p.steps) || saved.born != p.steps[saved.depth].born {
			saved.born = -1
			saved.node.Release()
		}
	}
	if !p.busy() {
		p.node.Release()
	}
}
