package hoare

import (
	"slices"

	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// forget gives arbitrary values to what a loop may write, and to as little else as it can tell apart.
func (a *activation) forget(s *symbolic.State, l *loop) {
	var writes []flow.Op  // of memory, by the loop itself
	var effects []flow.Op // all others
	changed, allocates := map[*smt.Term]bool{}, false
	for e := range a.fn.Edges() {
		if !l.body[e.From] {
			continue
		}
		flow.Defs(e.Op, func(v *flow.Var) {
			for _, slot := range a.enc.Slots(v) {
				changed[slot] = true
			}
		})
		allocates = allocates || is[*flow.Alloc](e.Op)
		if call, ok := e.Op.(*flow.Call); ok {
			effects = append(effects, a.effectsOf(call.Func)...)
		} else if _, ok := target(e.Op, e.Pos); ok {
			writes = append(writes, e.Op)
		} else if lasting(e.Op) {
			effects = append(effects, e.Op)
		}
	}
	var memory []*smt.Term
	for _, slot := range a.written(effects) {
		if a.enc.Owner(slot) != nil {
			changed[slot] = true
		} else {
			memory = append(memory, slot)
		}
	}
	firstFresh := a.c.Fresh("mark", smt.Bool).ID
	a.enc.Havoc(s, smt.Sorted(changed)...)
	plain := !allocates &&
		!slices.ContainsFunc(
			effects,
			func(op flow.Op) bool { return !withinFrame(op) && len(a.written([]flow.Op{op})) > 0 },
		)
	a.forgetMemory(s, l, memory, writes, firstFresh, plain)
	a.suspectAllocation(s, effects, l.pos)
}

// forgetMemory havocs the slots whole, and what writes may reach. The variables from
// firstFresh on stand for what the loop changes. plain says that the loop makes no object.
func (a *activation) forgetMemory(
	s *symbolic.State,
	l *loop,
	whole []*smt.Term,
	writes []flow.Op,
	firstFresh int,
	plain bool,
) {
	fixed := func(t *smt.Term) bool {
		return !slices.ContainsFunc(smt.Vars(t), func(v *smt.Term) bool { return v.ID > firstFresh && !a.isSlot(v) })
	}
	var cells []flow.Region
	objects := map[*smt.Term][]*smt.Term{} // by slot; an entry of nil stands for all
	for _, slot := range whole {
		objects[slot] = []*smt.Term{nil}
	}
	for _, op := range writes {
		r, _ := target(op, l.pos)
		address := a.enc.Value(s.Clone(), r.Addr)
		if is[*flow.Store](op) && fixed(address.Object) && fixed(address.Term) {
			cells = append(cells, r)
			continue
		}
		for _, slot := range a.enc.Writes(op) {
			if slot.Sort.Elem.Kind == smt.KindArray && fixed(address.Object) {
				objects[slot] = append(objects[slot], address.Object)
			} else {
				objects[slot] = append(objects[slot], nil)
			}
		}
	}
	slots := smt.Sorted(objects)
	arbitrary := a.scramble(s, slots, plain)
	for _, slot := range slots {
		value := s.Get(slot)
		for _, object := range objects[slot] {
			if object == nil {
				value = arbitrary.Get(slot)
				break
			}
			value = a.c.Store(value, object, a.c.Select(arbitrary.Get(slot), object))
		}
		s.Set(slot, value)
	}
	a.havocRegions(s, cells, s.Clone())
	a.assumeInitialised(s, append(slots, a.written(writes)...), l.pos)
}

func (p *prover) isSlot(v *smt.Term) bool { return p.enc.Owner(v) != nil }

// scramble returns a state in which slots hold what the function could have
// written. s learns what is known of those values.
func (a *activation) scramble(s *symbolic.State, slots []*smt.Term, plain bool) *symbolic.State {
	before := s.Clone()
	if len(slots) == 0 || !plain || a.frame == nil || len(a.frame.own) > 0 {
		a.forgetValues(before, slots)
		return before
	}
	inMemory := slices.DeleteFunc(
		slices.Clone(a.root.fn.Contract.Assigns),
		func(r flow.Region) bool { return r.Var != nil },
	)
	a.havocRegions(s, inMemory, a.root.entry)
	scrambled := s.Clone()
	copySlots(s, before, a.enc.Shared())
	return scrambled
}
