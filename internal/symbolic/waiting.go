package symbolic

import (
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Ended tells whether the thread that a term names has ended in a state.
type Ended func(s *State, thread *smt.Term) *smt.Term

// Nesting returns the depth of atomic sections after an operation.
func Nesting(op flow.Op, depth int) int {
	switch op.(type) {
	case *flow.Begin:
		return depth + 1
	case *flow.End:
		return max(depth-1, 0)
	}
	return depth
}

// Waits returns the runs of s in which a thread that goes on from a node, with some
// sections open, comes to an Await that does not hold. It looks as far as a node outside
// all sections for which cut is true. That is exact if no choice, loop or call comes
// before the Await, and otherwise may include runs in which the thread could pass.
func (e *Encoder) Waits(s *State, from *flow.Node, open int, cut func(*flow.Node) bool, ended Ended) *smt.Term {
	var stuck []*smt.Term
	var agenda Agenda
	depths := map[*flow.Node]int{from: open}
	for n, s := from, s.Clone(); n != nil; n, s = agenda.Next(e) {
		if len(n.Out) == 0 {
			continue
		}
		op, depth := n.Out[0].Op, depths[n]
		_, asks := op.(*flow.Finished)
		if opaque := n != from && n.LoopHead || Interacts(n) && !asks; opaque {
			if depth > 0 && mayAwait(n, depth) {
				stuck = append(stuck, s.Guard())
			}
			continue
		}
		switch op := op.(type) {
		case *flow.Await:
			cond := e.Value(s, op.Cond).Term
			stuck = append(stuck, e.Terms.And(s.Guard(), e.Terms.Not(cond)))
			s.Assume(cond)
		case *flow.Finished:
			e.Assign(s, op.Dst, Value{Term: ended(s, e.Value(s, op.Thread).Term)})
		}
		after := Nesting(op, depth)
		for _, exit := range e.Successors(s, n).Exits {
			if to := exit.Node; to == from && after > 0 && mayAwait(to, after) {
				stuck = append(stuck, exit.State.Guard())
			} else if to != from && (after > 0 || !cut(to)) {
				depths[to] = max(depths[to], after)
				agenda.Add(to, exit.State)
			}
		}
	}
	return e.Terms.Or(stuck...)
}

// mayAwait reports whether a thread at a node may come to an Await before its sections close.
func mayAwait(from *flow.Node, depth int) (found bool) {
	depths := map[*flow.Node]int{from: depth}
	flow.Follow(from, func(edge *flow.Edge) bool {
		switch edge.Op.(type) {
		case *flow.Await, *flow.Call, *flow.Return:
			found = true
		}
		after := Nesting(edge.Op, depths[edge.From])
		if known, seen := depths[edge.To]; seen && known != after {
			found = true // the depth depends on the path
		}
		depths[edge.To] = after
		return after > 0
	})
	return found
}
