package deduce

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// limit is an assigns clause as it stands at the start of a call or of a round.
// Every write is checked against it, so that callers and later rounds may rely on it.
type limit struct {
	subject
	applies *fol.Term
	areas   []*area
}

// limitsOf returns those of a contract.
func (a *activation) limitsOf(s *state, f *core.Func, sc scope) (limits []limit) {
	for _, b := range a.spec.Contracts[f].Behaviors {
		for _, frame := range b.Frames {
			what := subject{core.FaultPostcondition, frame.Pos, f.Name, inBehavior(b, "assigns "+frame.Text)}
			limits = append(limits, limit{what, a.meaning(s, b.Assumes, sc), a.areasOf(s, frame, sc)})
		}
	}
	return limits
}

func (a *activation) areasOf(s *state, frame *spec.Frame, sc scope) (areas []*area) {
	if reason := try(func() { areas = sc.areas(frame.Locations) }); reason != "" {
		a.refuse(s, frame, reason)
	}
	return areas
}

func hasSlot(areas []*area, part *slot) bool {
	return slices.ContainsFunc(areas, func(x *area) bool { return x.slot == part })
}

// record logs an access, and checks it against what the root's contract allows.
func (a *activation) record(s *state, x *access) {
	a.log = append(a.log, x)
	if a.muted > 0 || a.root == nil {
		return
	}
	if contract := a.spec.Contracts[a.root.fn]; contract != nil && x.area == nil {
		a.checkKeeps(s, contract, x)
	}
	if !x.writes || x.slot != nil && x.slot.isLocal() {
		return
	}
	for _, l := range a.limits {
		failure := "this can write " + x.what + ", which the assigns clause leaves out"
		what := a.subject(l.kind, x.node, x.what+" is within "+l.text)
		if g := a.confine(s, x, l, 0, what, failure); g != nil {
			g.part = &l.subject
		}
	}
}

// confine demands that a write is within a limit, or to an object that is newer than the made-th.
func (a *activation) confine(s *state, x *access, l limit, made int64, what subject, failure string) *goal {
	c, allowed := a.c, a.c.Bool(hasSlot(l.areas, x.slot))
	if x.slot == nil {
		q, size, member := a.samplePart(x.area)
		if x.only != nil {
			member = c.And(member, x.only(q, size))
		}
		allowed = c.Implies(member, c.Or(c.Lt(c.Object(q), c.Int(-made)), a.covered(l.areas, q, size, x.t)))
	}
	cond := c.Implies(c.And(l.applies, x.guard), allowed)
	if cond.IsTrue() {
		return nil
	}
	if x.vague != "" {
		s = s.clone()
		a.suspect(s, x.vague)
	}
	return a.demand(s, what, cond, failure)
}

// checkKeeps checks "allocates \nothing" and "frees \nothing". The function may free what it has made.
func (a *activation) checkKeeps(s *state, contract *spec.Contract, x *access) {
	if clause := contract.AllocatesNothing; clause != nil && x.allocates {
		unsure := s.clone()
		line := a.position(x.node).Line
		a.suspect(unsure, fmt.Sprintf("prove does not follow whether what line %d allocates is freed again", line))
		a.demand(unsure, a.root.promise(clause), a.c.False, "")
	}
	if clause := contract.FreesNothing; clause != nil && x.frees != nil {
		a.demand(s, a.root.promise(clause), a.c.Le(x.frees, a.c.Int(0)), "the function can free its caller's memory")
	}
}

// promise returns the subject of a clause of the function's own contract.
func (a *activation) promise(clause *spec.Clause) subject {
	return subject{core.FaultPostcondition, clause.Pos, a.fn.Name, clause.Text}
}

// change is how a loop or a call may have changed memory.
type change struct {
	what string // the loop or the call, for a note
	at   core.Node
	// cells states that the cell at q of the memory for a type may have been written.
	cells func(t *core.Type, q *fol.Term) *fol.Term
	// bytes states the same of a byte, whatever its type.
	bytes            func(q *fol.Term) *fol.Term
	allocates, frees bool
}

// apply forgets what a change may have changed.
func (a *activation) apply(s *state, ch change) {
	c := a.c
	for _, memory := range a.ordered {
		a.forget(s, memory, func(q *fol.Term) *fol.Term {
			return c.And(ch.cells(memory.t, q), a.mayChange(c.Object(q)))
		})
	}
	if a.known != nil {
		fresh := a.anyValue(a.known)
		a.update(s, a.known, func(q, old *fol.Term) *fol.Term {
			return c.Or(old, c.And(ch.bytes(q), c.Read(fresh, q)))
		})
	}
	if s.values[a.taken] != a.everySet {
		a.takeAsSet(s, ch.at, ch.bytes, ch.what+" may leave unset")
		a.update(s, a.taken, func(q, old *fol.Term) *fol.Term { return c.Or(ch.bytes(q), old) })
	}
	if ch.allocates || ch.frees {
		a.reshape(s, ch)
	}
}

// mayChange leaves out the constants, which every write is checked not to touch.
func (a *activation) mayChange(object *fol.Term) *fol.Term {
	if a.initialising() {
		return a.c.True
	}
	return a.c.Not(a.isGlobal(object, a.isConstant))
}

// takeAsSet notes, unless it is so, that the live bytes of which among holds are taken to be initialised.
func (a *activation) takeAsSet(s *state, at core.Node, among func(q *fol.Term) *fol.Term, what string) {
	if !a.task.Faults[core.FaultUninit] {
		return
	}
	c, q := a.c, a.c.Fresh("byte", fol.Pointer)
	live := a.valid(s.values[a.extents], a.cell(q, core.Uint8), false)
	cond := c.Implies(c.And(among(q), live), c.Read(s.values[a.taken], q))
	a.demand(s, a.subject(core.FaultUninit, at, what), cond, "").soft = true
}

// reshape forgets which allocations are alive.
func (a *activation) reshape(s *state, ch change) {
	c, fresh := a.c, a.anyValue(a.extents)
	a.update(s, a.extents, func(object, old *fol.Term) *fol.Term {
		allocated := c.Not(c.Eq(c.Read(a.allocator, object), c.Int(0)))
		changes := c.Or(c.And(c.Bool(ch.allocates), c.Lt(old, c.Int(0))), c.Bool(ch.frees))
		isStatic := a.isGlobal(object, anyVariable)
		return c.Ite(c.And(allocated, changes, c.Not(isStatic)), c.Read(fresh, object), old)
	})
	const format = "annotations cannot describe the memory that is allocated or freed at line %d; try check"
	a.suspect(s, fmt.Sprintf(format, a.position(ch.at).Line))
}

// trusting returns a formula that stands for a limit's being kept, so that a proof shows whether it relied on that.
func (a *activation) trusting(s *state, l limit) *fol.Term {
	kept := a.c.Fresh("framed", fol.Bool)
	a.assume(s, kept, &l.subject)
	return a.c.And(kept, l.applies)
}

// within returns the change that writes only what all of limits allow.
func (a *activation) within(limits []limit, ch change) change {
	c := a.c
	allowed := func(test func(*area) *fol.Term) *fol.Term {
		var all []*fol.Term
		for _, l := range limits {
			options := []*fol.Term{c.Not(l.applies)}
			for _, x := range l.areas {
				if x.slot == nil {
					options = append(options, test(x))
				}
			}
			all = append(all, c.Or(options...))
		}
		return c.And(all...)
	}
	narrowed := ch
	narrowed.cells = func(t *core.Type, q *fol.Term) *fol.Term {
		return c.And(ch.cells(t, q), allowed(func(x *area) *fol.Term { return a.changes(x, t, q) }))
	}
	narrowed.bytes = func(q *fol.Term) *fol.Term {
		return c.And(ch.bytes(q), allowed(func(x *area) *fol.Term { return a.inside(x, q, 1) }))
	}
	return narrowed
}

// writing returns the change that may write all of areas.
func (a *activation) writing(what string, at core.Node, areas []*area) change {
	anything := change{
		what: what, at: at,
		cells: func(*core.Type, *fol.Term) *fol.Term { return a.c.True },
		bytes: func(*fol.Term) *fol.Term { return a.c.True },
	}
	return a.within([]limit{{applies: a.c.True, areas: areas}}, anything)
}
