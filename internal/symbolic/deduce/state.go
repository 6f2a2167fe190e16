package deduce

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// slot is a part of the state that has one term for its value: a scalar variable that
// no pointer can reach, the address of a variable that one can, or a whole memory.
type slot struct {
	id   int
	name string
	sort *fol.Sort
	t    *core.Type // of a variable, or of the values in a memory
	v    *core.Var
	role role
}

type role uint8

const (
	holdsValue   role = iota
	holdsAddress      // of v, which lives in memory
	holdsIsSet        // whether v has been given a value
	holdsMemory
	holdsOther
)

func (s *slot) isLocal() bool { return s.v != nil && s.v.Storage == core.Local }

// state stands for the runs that take some set of paths to one point.
//
// Its guard holds only the branches taken, so the guards of two states at one point exclude each
// other and can choose between their values. All else that is known, quantifiers too, is in facts.
type state struct {
	guard  *fol.Term
	values map[*slot]*fol.Term
	facts  []*fact
	labels map[spec.Label]*state // those that every path has passed
}

// fact holds on the paths of its guard.
type fact struct {
	guard, cond *fol.Term
	source      *subject // the obligation that justifies it, if one does
	cut         *cut     // if not nil, the fact only marks that the paths went through a cut
}

// cut is a loop or a call, of which a proof knows only what the annotations say.
type cut struct {
	what        string
	first, last int // the symbols that stand for what it may change
}

func (s *state) dead() bool { return s.guard.IsFalse() }

func (s *state) clone() *state {
	return &state{guard: s.guard, values: maps.Clone(s.values), facts: slices.Clip(s.facts), labels: s.labels}
}

// slots returns those that have a value, in a fixed order.
func (s *state) slots() []*slot {
	return slices.SortedFunc(maps.Keys(s.values), func(a, b *slot) int { return a.id - b.id })
}

func (s *state) mark(label spec.Label) {
	labels := map[spec.Label]*state{}
	maps.Copy(labels, s.labels)
	labels[label], s.labels = s.clone(), labels
}

func (p *prover) assume(s *state, cond *fol.Term, source *subject) {
	switch {
	case cond.IsFalse() && source == nil:
		s.guard = cond
	case !cond.IsTrue() && !s.dead():
		s.facts = append(s.facts, &fact{guard: s.guard, cond: cond, source: source})
	}
}

// branch returns the runs of s in which cond holds.
func (p *prover) branch(s *state, cond *fol.Term) *state {
	next := s.clone()
	next.guard = p.c.And(s.guard, cond)
	return next
}

// merge returns the runs of all states, of which there is at least one. It may return one of them.
func (p *prover) merge(states ...*state) *state {
	merged := states[len(states)-1]
	for _, s := range slices.Backward(states[:len(states)-1]) {
		merged, _ = p.join(s, merged)
	}
	return merged
}

// join returns the runs of a and b, and a formula that tells those of a from the rest.
func (p *prover) join(a, b *state) (*state, *fol.Term) {
	if a.dead() {
		return b, p.c.False
	}
	if b.dead() {
		return a, p.c.True
	}
	c := p.c
	common := slices.DeleteFunc(slices.Clone(a.guard.Conjuncts()), func(t *fol.Term) bool {
		return !slices.Contains(b.guard.Conjuncts(), t)
	})
	inA, inB := p.without(a.guard, common), p.without(b.guard, common)
	merged := &state{values: map[*slot]*fol.Term{}, labels: map[spec.Label]*state{}}
	merged.guard = c.And(append(common, c.Or(inA, inB))...)
	for _, part := range a.slots() {
		if other := b.values[part]; other != nil {
			merged.values[part] = c.Ite(inA, a.values[part], other)
		}
	}
	for label, earlier := range a.labels {
		if b.labels[label] == earlier {
			merged.labels[label] = earlier
		}
	}
	known := make(map[*fact]bool, len(a.facts))
	for _, f := range a.facts {
		known[f] = true
	}
	merged.facts = slices.Clip(a.facts)
	for _, f := range b.facts {
		if !known[f] {
			merged.facts = append(merged.facts, f)
		}
	}
	return merged, inA
}

// without returns a conjunction less some of its parts.
func (p *prover) without(t *fol.Term, parts []*fol.Term) *fol.Term {
	among := func(u *fol.Term) bool { return slices.Contains(parts, u) }
	return p.c.And(slices.DeleteFunc(slices.Clone(t.Conjuncts()), among)...)
}

// suspect marks the runs of s as perhaps not real, for a reason that tells the user what to do.
func (p *prover) suspect(s *state, reason string) {
	if !slices.Contains(p.doubts, reason) {
		p.doubts = append(p.doubts, reason)
	}
	s.values[p.doubt] = p.c.Int(int64(slices.Index(p.doubts, reason) + 1))
}

type slotKey struct {
	v    *core.Var
	role role
}

func (p *prover) newSlot(name string, sort *fol.Sort, as role) *slot {
	p.slotCount++
	return &slot{id: p.slotCount, name: name, sort: sort, role: as}
}

// slotOf returns a slot that belongs to a variable.
func (p *prover) slotOf(v *core.Var, as role) *slot {
	key := slotKey{v, as}
	if p.slots[key] == nil {
		sort := map[role]*fol.Sort{holdsValue: sortOf(v.Type), holdsAddress: fol.Pointer, holdsIsSet: fol.Bool}[as]
		made := p.newSlot(v.Name, sort, as)
		if made.v, p.slots[key] = v, made; as == holdsValue {
			made.t = v.Type
		}
	}
	return p.slots[key]
}

// arbitrary returns a new constant that may be any value of a type.
func (p *prover) arbitrary(name string, t *core.Type) *fol.Term {
	if t.Kind == core.KindInt {
		return p.c.Ranged(name, rangeOf(t))
	}
	return p.c.Fresh(name, sortOf(t))
}

// anyValue returns a new constant that may be any value of a slot.
func (p *prover) anyValue(part *slot) *fol.Term {
	if part.role == holdsValue {
		return p.arbitrary(part.name, part.t)
	}
	return p.c.Fresh(part.name, part.sort)
}
