package interleave

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// mayGoFirst reports whether no other thread can notice a thread's next step, or be hidden by its ending the run.
func (v *interleaving) mayGoFirst(at control, s *symbolic.State, i int) bool {
	n := at.threads[i].node
	if v.independent(at, i) {
		v.switchTo(at, s, i)
		return !v.step(n).mayFail || v.enc.SurelyAccesses(s, n.Out[0].Op)
	}
	switch edge := n.Out[0]; edge.Op.(type) {
	case *flow.Check, *flow.Assume:
		return len(v.touches(edge)) == 0 && v.surelyPasses(at, s, i)
	}
	return v.surelyJoins(at, i)
}

// surelyPasses reports whether every run of s plainly gets through a thread's next edge.
func (v *interleaving) surelyPasses(at control, s *symbolic.State, i int) bool {
	v.switchTo(at, s, i)
	trial := s.Unguarded()
	v.enc.Step(trial, at.threads[i].node.Out[0])
	return trial.Guard().IsTrue()
}

// surelyJoins reports whether a thread stands before a section that only waits for another which has ended.
// Nothing can undo that or notice it.
func (v *interleaving) surelyJoins(at control, i int) bool {
	depth := 0
	for n := at.threads[i].node; len(n.Out) == 1; n = n.Out[0].To {
		switch edge := n.Out[0]; edge.Op.(type) {
		case *flow.Begin, *flow.End:
			if depth = symbolic.Nesting(edge.Op, depth); depth == 0 {
				return true
			}
		case *flow.Finished:
			for j, other := range at.threads {
				if other.ended() && joins(edge, j) {
					n = edge.To
				}
			}
			if n != edge.To || depth == 0 {
				return false
			}
		default:
			return false
		}
	}
	return false
}

// unblocked leaves out the threads that plainly cannot move, and says when none can.
func (v *interleaving) unblocked(at control, s *symbolic.State, threads []int) (_ []int, stuck *smt.Term) {
	stuck = v.c.Bool(len(threads) > 0)
	return slices.DeleteFunc(threads, func(i int) bool {
		n, waits := at.threads[i].node, v.c.False
		if _, begins := n.Out[0].Op.(*flow.Begin); begins {
			v.switchTo(at, s, i)
			waits = v.enc.Waits(s.Unguarded(), n, 0, func(*flow.Node) bool { return true }, at.ended(v.enc))
		}
		stuck = v.c.And(stuck, waits)
		return waits.IsTrue() && v.surelyBlocks(at, s, i)
	}), stuck
}

// surelyBlocks reports whether a thread's section has one way only, which comes to an Await that is false and
// not spurious, with no fault or race on the way.
func (v *interleaving) surelyBlocks(at control, s *symbolic.State, i int) bool {
	s, at.depth, at.elders = s.Unguarded(), 1, len(at.threads)
	for n := at.threads[i].node; len(n.Out) > 0 && !n.LoopHead; {
		edge := n.Out[0]
		if op, asks := edge.Op.(*flow.Finished); asks {
			v.enc.Assign(s, op.Dst, symbolic.Value{Term: at.ended(v.enc)(s, v.enc.Value(s, op.Thread).Term)})
		} else if symbolic.Interacts(n) || len(v.races(at, s, i, edge)) > 0 {
			return false
		}
		next := v.enc.Successors(s, n)
		if len(next.Stops) > 0 || len(next.Exits) != 1 {
			return len(next.Stops) == 0 && len(next.Exits) == 0
		}
		n, s = next.Exits[0].Node, next.Exits[0].State
	}
	return false
}

// races returns the runs in which thread i's edge conflicts with an access before which another thread stands.
func (v *interleaving) races(at control, s *symbolic.State, i int, edge *flow.Edge) (stops []symbolic.Stop) {
	if !v.program.Faults[core.FaultRace] {
		return nil
	}
	for _, mine := range v.touches(edge) {
		for j, other := range at.threads {
			// Two plain accesses are tried one way round.
			// A thread that this very section started has not come to its access.
			if other.ended() || j == i || at.depth == 0 && j > i || at.depth > 0 && j >= at.elders {
				continue
			}
			for _, theirs := range v.touches(other.node.Out[0]) {
				if !mine.MayConflict(theirs) {
					continue
				}
				racing := s.Clone()
				if racing.Assume(v.enc.Conflict(s, mine, theirs, at.frame(j))); !racing.Dead() {
					rival := symbolic.Taken{Edge: other.node.Out[0], Thread: j}
					stops = append(stops, symbolic.Stop{State: racing, Edge: edge, Fault: core.FaultRace, Rival: rival})
				}
			}
		}
	}
	return stops
}
