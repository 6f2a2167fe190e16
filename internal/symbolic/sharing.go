package symbolic

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/conflict"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Touch is an access to a global Var, or else to memory.
type Touch struct {
	Var   *flow.Var
	Write bool

	region     *region
	addr, size flow.Expr // with no size, it is all of the object
}

// Touches returns what an operation reads and writes that another thread could access too.
func (e *Encoder) Touches(op flow.Op) (all []Touch) {
	variable := func(write bool) func(*flow.Var) {
		return func(v *flow.Var) {
			if v.Global {
				all = append(all, Touch{Var: v, Write: write})
			}
		}
	}
	memory := func(addr, size flow.Expr, write bool) {
		all = append(all, Touch{Write: write, region: e.regionOf(addr), addr: addr, size: size})
	}
	sizeOf := func(t *core.Type) flow.Expr { return &flow.Const{Type: e.word, Value: core.Int(t.Size)} }
	flow.Uses(op, variable(false))
	flow.Defs(op, variable(true))
	switch op := op.(type) {
	case *flow.Load:
		memory(op.Addr, sizeOf(op.Dst.Type), false)
	case *flow.Store:
		memory(op.Addr, sizeOf(flow.TypeOf(op.X)), true)
	case *flow.Copy:
		memory(op.From, op.Size, false)
		memory(op.To, op.Size, true)
	case *flow.Fill:
		memory(op.To, op.Size, true)
	case *flow.Free:
		memory(op.Addr, nil, true)
	}
	return all
}

// Coarse returns an access with only what MayConflict looks at, so that those it cannot tell apart are equal.
func (a Touch) Coarse() Touch { return Touch{Var: a.Var, Write: a.Write, region: a.region} }

// MayConflict reports whether one of two accesses writes what the other may touch.
func (a Touch) MayConflict(b Touch) bool {
	return a.Access(false).Conflicts(b.Access(false)) && a.MayOverlap(b)
}

// Access returns the kind of an access that is or is not in an atomic section.
func (a Touch) Access(atomic bool) conflict.Access {
	return conflict.Access{Write: a.Write, Atomic: atomic}
}

// MayOverlap reports whether two accesses may touch the same byte.
func (a Touch) MayOverlap(b Touch) bool {
	return a.Var == b.Var && a.region == b.region
}

// Conflict tells whether two accesses that MayConflict do overlap in s.
// The first is of its Frame, and the second of another.
func (e *Encoder) Conflict(s *State, a, b Touch, frame int) *smt.Term {
	c := e.Terms
	if a.Var != nil {
		return c.True
	}
	x := e.begin(s.Clone(), nil)
	p, pEnd := x.bytesOf(a)
	x.state.Frame = frame
	q, qEnd := x.bytesOf(b)
	conds := []*smt.Term{c.Eq(p.Object, q.Object), c.Lt(e.number(0), p.Object)}
	for _, end := range []*smt.Term{pEnd, qEnd} {
		if end != nil {
			conds = append(conds, c.Lt(p.Term, end), c.Lt(q.Term, end))
		}
	}
	return c.And(conds...)
}

// bytesOf returns where an access to memory starts, and the offset past its last byte or nil.
func (x *step) bytesOf(t Touch) (start Value, end *smt.Term) {
	if start = x.value(t.addr); t.size != nil {
		end = x.c.Add(start.Term, x.count(t.size))
	}
	return start, end
}

// Synchronises reports whether other threads can see or affect an operation, whatever Vars it uses.
func (e *Encoder) Synchronises(op flow.Op) bool {
	switch op.(type) {
	case *flow.Load,
		*flow.Store,
		*flow.Copy,
		*flow.Fill,
		*flow.Free,
		*flow.Extent,
		*flow.Begin,
		*flow.Finished,
		*flow.Spawn:
		return true
	case *flow.Input:
		return e.position != nil
	}
	return false
}

// MayEndRun reports whether an operation that does not Synchronise can end the run with no
// fault, and so hide what other threads would do.
func (e *Encoder) MayEndRun(op flow.Op) bool {
	switch op := op.(type) {
	case *flow.Assume, *flow.Exit:
		return true
	case *flow.Check:
		return !e.Program.Faults[op.Fault]
	}
	return false
}

// SurelyAccesses reports whether an operation is a Load or a Store that plainly lies inside a live object in s.
func (e *Encoder) SurelyAccesses(s *State, op flow.Op) bool {
	x := e.begin(s.Unguarded(), nil)
	switch op := op.(type) {
	case *flow.Load:
		return x.inside(x.locate(op.Addr), x.number(op.Dst.Type.Size)).IsTrue()
	case *flow.Store:
		return x.writable(x.locate(op.Addr), x.number(flow.TypeOf(op.X).Size)).IsTrue()
	}
	return false
}

// BeforeThreads tells, by ID, which nodes of a function no run comes to once it may have started a thread.
func (e *Encoder) BeforeThreads(f *flow.Func) []bool {
	alone := make([]bool, len(f.Nodes))
	if f != e.Program.Main {
		return alone
	}
	for i := range alone {
		alone[i] = true
	}
	for edge := range f.Edges() {
		switch edge.Op.(type) {
		case *flow.Spawn, *flow.Call:
			if alone[edge.To.ID] {
				alone[edge.To.ID] = false
				flow.Follow(edge.To, func(later *flow.Edge) bool { alone[later.To.ID] = false; return true })
			}
		}
	}
	return alone
}

// Changing returns the global Vars that may be written once there are several threads.
func (e *Encoder) Changing() map[*flow.Var]bool {
	changing := map[*flow.Var]bool{}
	for _, f := range e.Program.Funcs {
		alone := e.BeforeThreads(f)
		for edge := range f.Edges() {
			flow.Defs(edge.Op, func(v *flow.Var) {
				if v.Global && !alone[edge.From.ID] {
					changing[v] = true
				}
			})
		}
	}
	return changing
}

// abandonsLocals reports whether a thread may end while it has local objects, whose end has no edge of its own.
func abandonsLocals(p *flow.Program) bool {
	hasLocals, exitsInCall := false, false
	for _, f := range p.Funcs {
		open := make([]int, len(f.Nodes))
		for edge := range f.Edges() {
			count := open[edge.From.ID]
			switch op := edge.Op.(type) {
			case *flow.Alloc:
				if op.Allocator == core.Stack {
					count, hasLocals = count+1, true
				}
			case *flow.Free:
				if op.Allocator == core.Stack {
					count = max(count-1, 0)
				}
			case *flow.Exit:
				if op.Thread && count > 0 {
					return true
				}
				exitsInCall = exitsInCall || op.Thread && f.Core != nil
			}
			if edge.To.ID <= edge.From.ID && count > open[edge.To.ID] {
				exitsInCall = true // the count grows with each round, so nothing is known
			}
			open[edge.To.ID] = max(open[edge.To.ID], count)
		}
	}
	return hasLocals && exitsInCall
}
