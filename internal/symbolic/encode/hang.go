package encode

import (
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// forbidHangs adds the goals that while a thread spins at a place, some other can get on.
// The locals of that thread are as its place allows, and those of the others are arbitrary.
func (t *interleaver) forbidHangs() {
	c := t.Context
	var allStall *smt.Term
	for _, at := range t.places {
		spins := t.enc.Spins(t.stateAt(at, false), at.node, t.finished)
		if spins.IsFalse() {
			continue
		}
		if allStall == nil {
			allStall = t.allStall()
		}
		if at.exposed() {
			spins = c.And(spins, t.occupied(at, 1), allStall)
		}
		doubt := symbolic.Stop{Edge: at.node.Out[0], Reason: symbolic.MayHang}.Unmodelled()
		t.Add(clause.Clause{Body: t.known(at), Guard: spins, Doubt: doubt})
	}
}

// allStall tells whether every thread may be blocked or idle.
func (t *interleaver) allStall() *smt.Term {
	c := t.Context
	var each []*smt.Term
	for _, at := range t.places {
		if at.count != nil {
			idles := t.enc.Idles(t.stateAt(at, true), at.node, t.finished)
			each = append(each, c.Implies(t.occupied(at, 1), c.Or(idles, t.waits(at, true))))
		}
	}
	return c.And(each...)
}
