package symbolic

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// State is a set of runs: under its guard, each slot has the value of a term.
type State struct {
	// Frame says which copy of the locals is in use. An engine that unfolds calls
	// or threads numbers the copies; the slots of frame 0 are those of Encoder.Slots.
	Frame int

	terms  *smt.Context
	guard  *condition
	values map[*smt.Term]*smt.Term // a slot that is missing is its own value
	closed bool                    // it comes from Initial, so a slot that is missing is dead
	trail  *trail
}

// condition is a conjunction as a linked list, so that states that part and meet again share a prefix.
type condition struct {
	before *condition
	last   *smt.Term
	length int
	whole  *smt.Term // made on demand
}

// Any returns the State in which every slot is its own value.
func (e *Encoder) Any() *State {
	c := e.Terms
	return &State{terms: c, guard: &condition{last: c.True, whole: c.True}, values: map[*smt.Term]*smt.Term{}}
}

// Initial returns the State in which the program starts.
func (e *Encoder) Initial() *State {
	s := e.Any()
	s.closed = true
	for _, v := range e.Program.Globals {
		e.Assign(s, v, Value{e.Constant(v.Type, v.Initial), e.number(0)})
	}
	e.initialiseMemory(s)
	if e.Self != nil {
		s.Set(e.Self, e.mainThread())
	}
	if e.watched != nil {
		s.Set(e.watched, e.number(0))
	}
	if e.position != nil {
		s.Set(e.position, e.Terms.Int64(0))
	}
	return s
}

// Clone returns a State that changes apart from s.
func (s *State) Clone() *State {
	twin := *s
	twin.values = maps.Clone(s.values)
	return &twin
}

// Unguarded returns a copy of s with no guard, for asking what its values alone imply.
func (s *State) Unguarded() *State {
	twin := s.Clone()
	twin.guard = &condition{last: s.terms.True, whole: s.terms.True}
	return twin
}

// Get returns the value of a slot.
func (s *State) Get(slot *smt.Term) *smt.Term {
	if value := s.values[slot]; value != nil {
		return value
	}
	return slot
}

// Set gives a slot a value. An engine may use variables of its own as slots.
func (s *State) Set(slot, value *smt.Term) { s.values[slot] = value }

// Apply returns what a formula over slots says of s.
func (s *State) Apply(t *smt.Term) *smt.Term { return s.terms.Substitute(t, s.values) }

// Guard returns the condition under which a run is in s.
func (s *State) Guard() *smt.Term { return s.guard.term(s.terms) }

func (g *condition) term(c *smt.Context) *smt.Term {
	if g.whole == nil {
		g.whole = c.And(g.before.term(c), g.last)
	}
	return g.whole
}

// Conditions returns the conjuncts of the guard in the order of their assumption.
func (s *State) Conditions() []*smt.Term { return s.guard.since(nil) }

// since returns the conjuncts that g has beyond its prefix.
func (g *condition) since(prefix *condition) (conjuncts []*smt.Term) {
	for ; g != prefix && g.before != nil; g = g.before {
		conjuncts = append(conjuncts, g.last)
	}
	slices.Reverse(conjuncts)
	return conjuncts
}

// Dead reports whether the guard is plainly false.
func (s *State) Dead() bool { return s.guard.last.IsFalse() }

// Assume keeps the runs in which cond holds.
func (s *State) Assume(cond *smt.Term) { s.guard = s.guard.and(s.terms, cond) }

func (g *condition) and(c *smt.Context, cond *smt.Term) *condition {
	const lookBack = 32 // conjuncts searched for cond or its negation
	if cond.IsTrue() || g.last.IsFalse() {
		return g
	}
	negation := c.Not(cond)
	for known := g; known.before != nil && g.length-known.length < lookBack; known = known.before {
		switch known.last {
		case cond:
			return g
		case negation:
			cond = c.False
		}
	}
	return &condition{before: g, last: cond, length: g.length + 1}
}

// Havoc gives slots arbitrary values. Under Options.Modular, what is known to be initialised stays so.
func (e *Encoder) Havoc(s *State, slots ...*smt.Term) {
	for _, slot := range slots {
		if l := e.layers[slot]; l == nil || l.role != holdsDefined || !e.options.Modular {
			s.Set(slot, e.Terms.Like(slot))
		}
	}
}

// Split returns n copies of s, the last of them s itself, with guards that exclude one another.
func (e *Encoder) Split(s *State, n int) []*State {
	var copies []*State
	for range n - 1 {
		choice, chosen := e.Terms.Fresh("choice", smt.Bool), s.Clone()
		chosen.Assume(choice)
		s.Assume(e.Terms.Not(choice))
		copies = append(copies, chosen)
	}
	return append(copies, s)
}

// Merge returns the union of states whose guards exclude one another, or nil if
// there are none. It uses them up.
func (e *Encoder) Merge(states ...*State) (merged *State) {
	for _, s := range slices.Backward(states) { // the latest have most in common
		switch {
		case merged == nil || merged.Dead():
			merged = s
		case !s.Dead():
			merged.absorb(s)
		}
	}
	return merged
}

func (s *State) absorb(other *State) {
	c, prefix := s.terms, commonPrefix(s.guard, other.guard)
	mine, theirs := c.And(s.guard.since(prefix)...), c.And(other.guard.since(prefix)...)
	isOther := theirs
	if s.guard.length < other.guard.length {
		isOther = c.Not(mine)
	}
	var differing []*smt.Term
	for slot, value := range other.values {
		if own := s.values[slot]; own == nil && s.closed {
			s.values[slot] = value
		} else if own != value {
			differing = append(differing, slot)
		}
	}
	for slot := range s.values {
		if !other.closed && other.values[slot] == nil {
			differing = append(differing, slot)
		}
	}
	slices.SortFunc(differing, func(a, b *smt.Term) int { return a.ID - b.ID })
	for _, slot := range differing {
		s.values[slot] = c.Ite(isOther, other.Get(slot), s.Get(slot))
	}
	s.guard = prefix.and(c, c.Or(mine, theirs))
	if s.trail != other.trail {
		s.trail = &trail{before: s.trail, other: other.trail, value: isOther}
	}
}

// commonPrefix returns the longest list that both extend, or an empty one.
func commonPrefix(a, b *condition) *condition {
	for a != b && a.length+b.length > 0 {
		if a.length < b.length {
			a, b = b, a
		}
		a = a.before
	}
	return a
}

// Prune forgets the locals of s's frame that are dead at a node, which keeps merging cheap.
func (e *Encoder) Prune(s *State, at *flow.Node) {
	live := e.liveVars(at)
	for slot := range s.values {
		owner := e.owners[slot]
		if v := owner.v; v != nil && !v.Global && owner.frame == s.Frame {
			i, found := slices.BinarySearchFunc(live, v, func(a, b *flow.Var) int { return a.ID - b.ID })
			if !found || live[i] != v {
				delete(s.values, slot)
			}
		}
	}
}

func (e *Encoder) read(s *State, v *flow.Var) Value {
	held := e.variable(v, s.Frame)
	if held.object == nil {
		return Value{Term: s.Get(held.number)}
	}
	offset := e.number(0)
	if held.number != nil {
		offset = e.Terms.Mul(e.number(held.grain), s.Get(held.number))
	}
	return Value{offset, s.Get(held.object)}
}

// Assign gives a variable a value that the program could give it.
func (e *Encoder) Assign(s *State, v *flow.Var, value Value) {
	held := e.variable(v, s.Frame)
	if held.number != nil {
		s.Set(held.number, e.over(value.Term, held.grain))
	}
	if held.object != nil && !held.object.IsConst() {
		s.Set(held.object, value.Object)
	}
}

// over divides a multiple of unit, which is 1 unless t is an integer.
func (e *Encoder) over(t *smt.Term, unit int64) *smt.Term {
	c := e.Terms
	switch {
	case unit == 1:
		return t
	case t.Op == smt.OpIte && t.Args[1].Op != smt.OpIte && t.Args[2].Op != smt.OpIte:
		return c.Ite(t.Args[0], e.over(t.Args[1], unit), e.over(t.Args[2], unit))
	}
	return c.Div(t, c.Int64(unit))
}
