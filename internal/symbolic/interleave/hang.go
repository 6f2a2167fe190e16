package interleave

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// doubtHang stops the runs in which thread i, at the head of a loop, may spin while every other is blocked or idle.
// A thread that spins comes to that head again and again, so it is enough to ask there.
func (v *interleaving) doubtHang(at control, s *symbolic.State, i int, repeats *smt.Term) {
	if !v.program.Faults[core.FaultHang] || repeats.IsFalse() {
		return
	}
	head, ended := at.threads[i].node, at.ended(v.enc)
	hangs := v.c.And(repeats, v.enc.SpinsFrom(s.Unguarded(), head, ended))
	for j, other := range at.threads {
		// An open section keeps the others still. Inside a call, a thread may be in a loop of its caller's.
		mayStall := at.depth > 0 || other.caller != nil
		if hangs.IsFalse() || j == i || other.ended() || mayStall {
			continue
		}
		theirs := s.Unguarded()
		v.switchTo(at, theirs, j)
		waits := v.enc.Waits(theirs, other.node, 0, func(*flow.Node) bool { return true }, ended)
		hangs = v.c.And(hangs, v.c.Or(waits, v.enc.Idles(theirs, other.node, ended)))
	}
	hung := s.Clone()
	if hung.Assume(hangs); !hung.Dead() {
		v.Stops = append(v.Stops, symbolic.Stop{State: hung, Edge: head.Out[0], Reason: symbolic.MayHang})
	}
}
