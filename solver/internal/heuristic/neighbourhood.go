package heuristic

import (
	"context"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A neighbourhoodSearch is large-neighbourhood search: a short branch and bound on a small part of the box.
// Nothing else improves a portfolio of hundreds of assets in which each has many lots.
type neighbourhoodSearch struct {
	// solved is a copy of the host's root, with the outcome of its continuous optimum.
	root, solved *relax.Relaxation
	optimum      relax.Outcome
	runs         int64
}

func (*neighbourhoodSearch) applies(h *host) bool { return !h.Tuning }

func (*neighbourhoodSearch) wait(h *host) float64 {
	if h.Root.HasCardinality() {
		return idleWait
	}
	return neighbourhoodWait
}

func (*neighbourhoodSearch) firstEffort(*host) int64 { return 0 }

func (n *neighbourhoodSearch) run(ctx context.Context, h *host) report {
	n.runs++
	switch m := h.record.Model; {
	case n.root == nil || n.root.Perspective != h.Root.Perspective:
		return report{effort: searchBox(ctx, h, n.afterDive(ctx, h), neighbourhoodNodes, false)}
	case h.record.Incumbent == nil:
		return report{effort: searchBox(ctx, h, m.Box(), n.runs*neighbourhoodNodes, true)}
	}
	return report{effort: searchBox(ctx, h, n.aroundIncumbent(h), neighbourhoodNodes, false)}
}

// afterDive returns what is left once a dive has rounded the riskiest lots.
func (n *neighbourhoodSearch) afterDive(ctx context.Context, h *host) model.Box {
	m := h.record.Model
	n.root, n.solved = h.Root, h.Root.Clone()
	n.optimum = n.solved.ContinuousOptimum(ctx)
	if n.solved.Perspective && m.Disjunctive && n.optimum.Solved {
		DiscreteApproximation(ctx, n.solved, n.optimum, h.record)
		return promising(n.solved, n.optimum, 0)
	}
	return dive(ctx, relax.New(ctx, m, promising(n.solved, n.optimum, promisingIdle), m.Limits()), freedHeld+promisingIdle, h.record)
}

// aroundIncumbent returns the incumbent with a random few of its assets set free.
func (n *neighbourhoodSearch) aroundIncumbent(h *host) model.Box {
	m, lots := h.record.Model, h.record.Incumbent.Lots
	box, held, idle, open := m.Box(), freedHeld, freedIdle, promising(n.solved, n.optimum, promisingIdle*int(1+n.runs/widenAfter))
	swap := m.Disjunctive && h.random.IntN(3) > 0
	if swap {
		held, idle = swapped+h.random.IntN(2), len(lots)
	}
	for _, asset := range h.random.Perm(len(lots)) {
		switch moved := lots[asset] != m.Lots[asset].Rest[model.Trade] || lots[asset] != 0 && m.Caps[model.Trade] >= len(lots); {
		case moved && held > 0:
			held--
		case !moved && open.Lower[asset] < open.Upper[asset] && idle > 0:
			idle--
		case swap && moved:
			piece := m.Lots[asset].PieceAt(lots[asset])
			box.Lower[asset], box.Upper[asset] = piece.From, piece.To
		default:
			box.Lower[asset], box.Upper[asset] = lots[asset], lots[asset]
		}
	}
	return box
}

// samePieces returns the box of portfolios that have each asset on the same piece as p, and that count the same sectors.
func samePieces(m *model.Model, p *model.Portfolio) model.Box {
	box := m.Box()
	for asset, count := range p.Lots {
		piece := m.Lots[asset].PieceAt(count)
		box.Lower[asset], box.Upper[asset] = piece.From, piece.To
	}
	for i, flag := range m.Spread {
		if valueOf(m, &m.Rows[flag.Row], model.Floats(p.Lots)) > (flag.Counted+flag.Uncounted)/2 {
			box.Lower[len(m.Lots)+i] = 1
		}
	}
	return box
}

// searchBox looks in a box for a better incumbent, as a SubSearch does, and returns the effort that it took.
func searchBox(ctx context.Context, h *host, box model.Box, nodes int64, first bool) int64 {
	record := *h.record // Its bound will hold of the box only.
	root := h.Root.Within(ctx, box, h.Root.Plan())
	boundAndRound(ctx, root, &record)
	effort := h.search(ctx, root, &record, nodes, first)
	h.record.Adopt(record.Incumbent)
	return setUpEffort + int64(len(box.Lower)/assetsPerEffort) + effort
}
