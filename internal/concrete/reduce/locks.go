package reduce

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// Fused locks: a step that takes a mutex goes on, as if nothing were visible yet.
//
// A lock is a cell in which a thread puts its own name, once it has waited for the cell to be empty.
// While it is taken, other threads that come to it can only wait, so taking it commutes with all that they
// do meanwhile, and may as well happen just before the thread's next visible operation.
// The assumption is that nobody finds the cell empty without being ready to wait for it, as try_lock does.
//
// Such a step must not go on to wait for anything: no state would show the lock taken, and a deadlock
// would be missed. And the accesses that follow the lock race with none that follow the same lock.

// IsGate reports whether an edge loads a lock in order to wait until it is empty.
func (p *Plan) IsGate(e *flow.Edge) bool { return p.gates[e] }

// Peeked reports that an atomic access other than a gate has found some bytes of a chunk empty.
func (p *Plan) Peeked(u *Usage, bytes uint64) {
	if bytes&u.locked != 0 {
		u.locked = 0
		p.Revise()
	}
	u.peeked |= bytes
}

// Acquired reports that a section has done nothing but take the lock in some bytes, and returns whether the step goes on.
func (p *Plan) Acquired(u *Usage, bytes uint64) bool {
	if u.racy || bytes&u.peeked != 0 {
		return false
	}
	u.locked |= bytes
	return true
}

// gatesOf returns the Loads of a thread cell that go straight on to wait until it is empty.
func gatesOf(p *flow.Program) map[*flow.Edge]bool {
	gates := map[*flow.Edge]bool{}
	flow.EachEdge(p.Funcs, func(e *flow.Edge) {
		load, ok := e.Op.(*flow.Load)
		if !ok || load.Dst.Type != core.Thread {
			return
		}
		if await, ok := e.To.Out[0].Op.(*flow.Await); ok && !await.Spurious && testsZero(await.Cond, load.Dst, true) {
			gates[e] = true
		}
	})
	return gates
}

// testsZero reports whether cond is as given exactly when v is zero.
func testsZero(cond flow.Expr, v *flow.Var, is bool) bool {
	switch x := cond.(type) {
	case *flow.Unary:
		return testsZero(x.X, v, !is)
	case *flow.Convert:
		return !is && x.X == flow.Expr(v)
	case *flow.Binary:
		zero, ok := x.Y.(*flow.Const)
		return ok && zero.Value.IsZero() && x.X == flow.Expr(v) && (x.Op == core.Eq && is || x.Op == core.Ne && !is)
	}
	return false
}

// MayBlock reports whether the atomic section that an edge begins may reach an Await.
func (plan *Plan) MayBlock(begin *flow.Edge) bool {
	const deepest = 16
	type point struct {
		at    *flow.Node
		depth int
	}
	if blocks, known := plan.blocking[begin]; known {
		return blocks
	}
	blocks, seen := false, map[point]bool{}
	for work := []point{{begin.To, 1}}; len(work) > 0 && !blocks; {
		p := work[len(work)-1]
		if work = slices.Delete(work, len(work)-1, len(work)); p.depth == 0 || seen[p] {
			continue
		}
		seen[p] = true
		for _, e := range p.at.Out {
			next := point{e.To, p.depth}
			switch e.Op.(type) {
			case *flow.Begin:
				next.depth++
			case *flow.End:
				next.depth--
			case *flow.Await, *flow.Call, *flow.Return:
				blocks = true
			}
			blocks, work = blocks || next.depth > deepest, append(work, next)
		}
	}
	plan.blocking[begin] = blocks
	return blocks
}
