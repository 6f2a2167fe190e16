package encode

import (
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// forbidDeadlocks adds the goals that some thread can always move. There is one for each
// place of the main thread, whose locals say which thread it joins. Those of the others are arbitrary.
func (t *interleaver) forbidDeadlocks() {
	c, main := t.Context, t.roles[0]
	var othersWait, occupied []*smt.Term
	for _, at := range t.places {
		if at.role != main {
			occupied = append(occupied, t.occupied(at, 1))
			othersWait = append(othersWait, c.Implies(t.occupied(at, 1), t.waits(at, true)))
		}
	}
	mainEnded := []*smt.Term{c.Bool(outlivesMain(t.enc.Program)), c.Or(occupied...)}
	for _, at := range t.places {
		if at.role != main {
			continue
		}
		here := c.True
		if at.count != nil {
			here = t.occupied(at, 1)
			mainEnded = append(mainEnded, c.Not(here))
		}
		t.Add(
			clause.Clause{
				Body:  t.known(at),
				Guard: c.And(here, t.waits(at, false), c.And(othersWait...)),
			},
		)
	}
	t.Add(clause.Clause{Body: []clause.App{t.always.Self()}, Guard: c.And(append(mainEnded, othersWait...)...)})
}

// waits tells whether a thread at a place may be unable to finish its step.
func (t *interleaver) waits(at *place, arbitraryLocals bool) *smt.Term {
	endsStep := func(n *flow.Node) bool { return at.role.starts[n.ID] }
	return t.enc.Waits(t.stateAt(at, arbitraryLocals), at.node, at.role.depth[at.node.ID], endsStep, t.finished)
}

// stateAt returns the state of some thread at a place.
func (t *interleaver) stateAt(at *place, arbitraryLocals bool) *symbolic.State {
	s := t.enc.Any()
	if arbitraryLocals {
		t.enc.Havoc(s, at.locals...)
	}
	s.Set(t.enc.Self, t.identity(at.role))
	return s
}

// outlivesMain reports whether the main thread may end without ending the program.
func outlivesMain(p *flow.Program) bool {
	for edge := range p.Main.Edges() {
		if op, ok := edge.Op.(*flow.Exit); ok && op.Thread {
			return true
		}
	}
	return false
}
