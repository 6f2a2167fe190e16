package reduce

import (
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

// Peeked reports that an atomic access other than a gate has found some bytes of a chunk empty.
func (p *Plan) Peeked(u *Usage, bytes uint64) {
	if bytes&u.locked != 0 {
		u.locked = 0
		p.reviseChunk(u)
	}
	u.peeked |= bytes
}

// Acquired reports that a section has done nothing but take the lock in some bytes,
// and returns whether the step goes on.
func (p *Plan) Acquired(u *Usage, bytes uint64) bool {
	if u.racy || bytes&u.peeked != 0 {
		return false
	}
	u.locked |= bytes
	return true
}

// isGate reports whether an edge loads a lock, and goes straight on to wait until that is empty.
func isGate(e *flow.Edge) bool {
	load, ok := e.Op.(*flow.Load)
	if !ok || load.Dst.Type != core.Thread {
		return false
	}
	await, ok := e.To.Out[0].Op.(*flow.Await)
	return ok && !await.Spurious && testsZero(await.Cond, load.Dst, true)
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
