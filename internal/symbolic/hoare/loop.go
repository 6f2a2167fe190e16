package hoare

import (
	"cmp"
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
)

const (
	fewRounds      = 8      // of a loop with no invariant, tried before one is inferred
	manyRounds     = 64     // and after
	unrollingSteps = 20_000 // after which a walk unrolls no more
)

// loop is a natural loop of a flow graph.
type loop struct {
	*flow.Loop // has no annotations if the loop is made of gotos
	pos        core.Pos
	head       *flow.Node
	body       map[*flow.Node]bool
}

// nest is the loops of a function.
type nest struct {
	loops   map[*flow.Node]*loop // by head
	tangled *flow.Edge           // if not nil, some loop has a second way in
}

func (p *prover) nest(f *flow.Func) nest {
	if known, ok := p.nests[f]; ok {
		return known
	}
	found := nest{loops: map[*flow.Node]*loop{}}
	for _, head := range f.Nodes {
		if !head.LoopHead {
			continue
		}
		l := &loop{Loop: &flow.Loop{}, pos: head.Out[0].Pos, head: head, body: map[*flow.Node]bool{head: true}}
		if marker, ok := head.Out[0].Op.(*flow.Loop); ok {
			l.Loop = marker
		}
		found.loops[head] = l
		for work := append([]*flow.Edge(nil), head.In...); len(work) > 0; work = work[1:] {
			switch e := work[0]; {
			case e.From.ID < head.ID && e.To != head:
				found.tangled = e
			case e.From.ID >= head.ID && !l.body[e.From]:
				l.body[e.From], work = true, append(work, e.From.In...)
			}
		}
	}
	p.nests[f] = found
	return found
}

// loop returns the runs that leave l, given those that come to it.
func (a *activation) loop(l *loop, s *symbolic.State) (left []symbolic.Exit) {
	if a.arrive != nil {
		a.arrive(l, s)
		return nil
	}
	if l.Variant == nil {
		a.partial = cmp.Or(a.partial, l.pos.Where()+": this loop has no variant")
	}
	if len(l.Invariants) == 0 && a.unroll > 0 {
		if s, left = a.unrollLoop(l, s); s == nil {
			return left
		}
	}
	a.assertInvariants(s, l.head, l.Loop, nil)
	a.conjecture(s, l)
	a.forget(s, l)
	a.assumeInvariants(s, l)
	if len(l.Invariants) == 0 {
		a.suspect(
			s,
			fmt.Sprintf(
				"the loop on line %d has no invariant, and none that suffices could be inferred; write one",
				l.pos.Line,
			),
		)
		a.guessed = append(a.guessed, l)
	}
	again, last := a.round(l, s)
	if again != nil {
		a.conjecture(again, l)
	}
	return append(left, last...)
}

func (a *activation) assumeInvariants(s *symbolic.State, l *loop) {
	for _, clause := range l.Invariants {
		if location(clause.Pos) != a.distrusted {
			s.Assume(a.meaning(s, clause, a.scope()))
		}
	}
	s.Assume(a.inferredAt(s, l))
}

// unrollLoop takes the first rounds of l, and returns the runs that go on, if any, and those that leave.
// A round that no run can leave at is not counted, so a loop with a constant bound is unrolled whole.
func (a *activation) unrollLoop(l *loop, s *symbolic.State) (_ *symbolic.State, left []symbolic.Exit) {
	for rounds := 0; s != nil && rounds < a.unroll && a.steps < unrollingSteps; {
		var exits []symbolic.Exit
		if s, exits = a.round(l, s); len(exits) > 0 {
			rounds++
		}
		left = append(left, exits...)
	}
	return s, left
}

// round walks l's body once, and adds the goals at its end. again is nil if no run gets there.
func (a *activation) round(l *loop, s *symbolic.State) (again *symbolic.State, left []symbolic.Exit) {
	start := s.Clone()
	if again, left = a.region(l.head, s, l); again == nil || again.Dead() {
		return nil, left
	}
	a.assertInvariants(again, l.head, l.Loop, start)
	if v := l.Variant; v != nil {
		earlier := start.Clone()
		before := a.meaning(earlier, *v, a.scope())
		for _, fact := range earlier.Conditions()[len(start.Conditions()):] {
			again.Assume(fact)
		}
		after := a.meaning(again, *v, a.scope())
		decreases := a.c.And(a.c.Le(a.c.Int64(0), before), a.c.Lt(after, before))
		what := subject{core.FaultVariant, v.Pos, a.functionAt(l.head.Out[0]), v.Text}
		a.demand(again, l.head, what, decreases, "a round can start with the variant negative, or not decrease it: "+v.Text).round = start
	}
	return again, left
}

// assertInvariants adds the goals on entry to a loop or, if round is not
// nil, at the end of the round that started there.
func (a *activation) assertInvariants(s *symbolic.State, head *flow.Node, l *flow.Loop, round *symbolic.State) {
	kind, failure := core.FaultInvariantEntry, "the invariant can be false on entry to the loop"
	if round != nil {
		kind, failure = core.FaultInvariantStep, "a round of the loop can break the invariant"
	}
	for _, clause := range l.Invariants {
		g, _ := a.assert(s, head, kind, clause, a.scope(), failure)
		g.round = round
	}
}
