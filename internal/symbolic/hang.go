package symbolic

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// In a hang nothing shared changes any more, so each thread acts as if it were alone: it is blocked, or it goes round
// one loop for ever with no effect. This file bounds that from above. A thread idles in a loop if, alone, it can take
// a few more rounds of it that change nothing shared and step no counter. A proof shows that whenever a thread idles
// in a loop that waits, some other is neither idle nor blocked.

// idleRounds is enough for a retry loop to end: one round learns the present value, and the next one succeeds.
const idleRounds = 2

// MayHang is the reason of the Stop of a run in which a hang is not ruled out.
const MayHang = "a thread may spin here for ever, and only the explicit engine can confirm a hang"

// Spins returns the runs of s in which the thread at a node may be idle in a loop that waits for shared data.
func (e *Encoder) Spins(s *State, at *flow.Node, ended Ended) *smt.Term {
	return e.idles(s, at, ended, func(l *loop) bool { return l.waits })
}

// SpinsFrom is Spins for the loop whose head is at.
func (e *Encoder) SpinsFrom(s *State, at *flow.Node, ended Ended) *smt.Term {
	return e.idles(s, at, ended, func(l *loop) bool { return l.waits && l.head == at })
}

// Idles returns the runs of s in which the thread at a node may be idle in any loop of its present call.
func (e *Encoder) Idles(s *State, at *flow.Node, ended Ended) *smt.Term {
	return e.idles(s, at, ended, func(l *loop) bool { return l.endless })
}

func (e *Encoder) idles(s *State, at *flow.Node, ended Ended, wanted func(*loop) bool) *smt.Term {
	loops := e.loopsOf(e.funcs[at])
	var cases []*smt.Term
	for _, l := range loops {
		if !l.body[at] || !wanted(l) {
			continue
		}
		nested := slices.DeleteFunc(slices.Clone(loops), func(inner *loop) bool { return !l.body[inner.head] })
		if slices.ContainsFunc(nested, (*loop).hasSideEntry) {
			return s.Guard()
		}
		// A hang has no way out, so a thread in one is idle whatever it chooses. Two ways of choosing are tried.
		low := &idler{Encoder: e, loop: l, nested: nested, ended: ended, choice: 0}
		idle := low.run(s.Clone(), at)
		if low.chose {
			high := &idler{Encoder: e, loop: l, nested: nested, ended: ended, choice: 1}
			idle = e.Terms.And(idle, high.run(s.Clone(), at))
		}
		cases = append(cases, idle)
	}
	return e.Terms.Or(cases...)
}

// idler follows one thread through rounds of a loop that have no effect.
type idler struct {
	*Encoder
	loop   *loop
	nested []*loop // loop itself, then those inside it
	ended  Ended
	choice int64 // the option, or the arbitrary value, that the thread always takes
	chose  bool
	opaque []*smt.Term // the guards of the runs that make a call, which may be idle
}

func (w *idler) run(s *State, at *flow.Node) *smt.Term {
	// First finish the present round of each loop around the node, from the inside out.
	back := map[*flow.Node][]*State{}
	if at == w.loop.head {
		back[at] = []*State{s}
	} else {
		w.forward(s, at, back)
	}
	for _, l := range slices.Backward(w.nested[1:]) {
		if l.body[at] {
			w.forward(w.Merge(back[l.head]...), l.head, back)
		}
	}
	for range idleRounds {
		s = w.Merge(back[w.loop.head]...)
		clear(back)
		w.forward(s, w.loop.head, back)
	}
	for _, s := range back[w.loop.head] {
		w.opaque = append(w.opaque, s.Guard())
	}
	return w.Terms.Or(w.opaque...)
}

// forward takes s, which may be nil, as far as the edges that go back to a head. It adds to back what takes those.
// An inner loop is passed once, from a state that stands for all of its rounds.
func (w *idler) forward(s *State, from *flow.Node, back map[*flow.Node][]*State) {
	var agenda Agenda
	for n := from; s != nil; n, s = agenda.Next(w.Encoder) {
		if i := slices.IndexFunc(w.nested, func(l *loop) bool { return l.head == n }); i > 0 {
			w.forget(s, w.nested[i])
		}
		for _, exit := range w.take(s, n) {
			switch to := exit.Node; {
			case !w.loop.body[to]:
			case to.ID <= n.ID:
				back[to] = append(back[to], exit.State)
			default:
				agenda.Add(to, exit.State)
			}
		}
	}
}

// forget makes arbitrary what idle rounds of a loop may change.
func (w *idler) forget(s *State, l *loop) {
	for _, edge := range l.edges() {
		if w.isQuiet(edge) {
			flow.Defs(edge.Op, func(v *flow.Var) { w.Havoc(s, w.slotsIn(v, s.Frame)...) })
			w.Havoc(
				s,
				slices.DeleteFunc(w.Writes(edge.Op), func(slot *smt.Term) bool { return w.Owner(slot) != nil })...)
		}
	}
}

// take returns the runs that leave a node and have no effect.
func (w *idler) take(s *State, n *flow.Node) []Exit {
	edge := n.Out[0]
	if w.loop.counts[edge] {
		return nil
	}
	switch op := edge.Op.(type) {
	case *flow.Spawn:
		return nil
	case *flow.Choose:
		w.chose = true
		return []Exit{{n.Out[w.choice].To, s}}
	case *flow.Havoc:
		if !op.Indeterminate && !op.Seat {
			return w.draw(s, edge, op.Dst)
		}
	case *flow.Input:
		if w.options.Input == nil && op.Mode != core.InputReady {
			return w.draw(s, edge, op.Dst)
		}
	case *flow.Call:
		w.opaque = append(w.opaque, s.Guard())
		return nil
	case *flow.Finished:
		w.Assign(s, op.Dst, Value{Term: w.ended(s, w.Value(s, op.Thread).Term)})
	case *flow.Await: // a spurious wake-up is no move
		s.Assume(w.Value(s, op.Cond).Term)
	case *flow.Set:
		if !w.isQuiet(edge) {
			s.Assume(w.same(w.read(s, op.Dst), w.Value(s, op.X)))
		}
	case *flow.Store:
		if x := w.begin(s, edge); !w.isQuiet(edge) {
			s.Assume(w.same(x.peek(x.locate(op.Addr), flow.TypeOf(op.X), x.assume), x.value(op.X)))
		}
	}
	return w.Successors(s, n).Exits
}

// draw takes an edge that gives a variable an arbitrary value.
func (w *idler) draw(s *State, edge *flow.Edge, v *flow.Var) []Exit {
	if v.Type != core.Bool && !v.Type.IsIntegral() {
		return w.Successors(s, edge.From).Exits
	}
	w.chose = true
	w.Assign(s, v, Value{Term: w.Constant(v.Type, core.Int(w.choice))})
	return []Exit{{edge.To, s}}
}

func (e *Encoder) same(a, b Value) *smt.Term {
	if a.Object == nil {
		return e.Terms.Eq(a.Term, b.Term)
	}
	return e.Terms.And(e.Terms.Eq(a.Term, b.Term), e.Terms.Eq(a.Object, b.Object))
}

// isQuiet reports whether an edge may change the state in an idle round. To take a mutex and give it back gets
// nobody further, and neither does a write to an object that the thread made, which may be its own.
func (w *idler) isQuiet(edge *flow.Edge) bool {
	switch op := edge.Op.(type) {
	case *flow.Set:
		return !op.Dst.Global || op.Dst.Type == core.Thread
	case *flow.Store:
		return flow.TypeOf(op.X) == core.Thread || w.mayBeOwn(op.Addr, w.funcs[edge.From])
	}
	return true
}

func (w *idler) mayBeOwn(addr flow.Expr, f *flow.Func) bool {
	targets := w.pointers.of(addr)
	for edge := range f.Edges() {
		if op, ok := edge.Op.(*flow.Alloc); ok {
			if _, points := targets[w.pointers.made[op]]; points {
				return true
			}
		}
	}
	return f.Core != nil // its caller may have made the object
}
