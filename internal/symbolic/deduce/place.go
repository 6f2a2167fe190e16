package deduce

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// place is a variable in a slot, or an address.
type place struct {
	source  core.Place
	v       *core.Var // in a slot
	address *fol.Term
	root    *core.Var // if not nil, the address is known to lie in this variable
}

// place finds one. With past set it may lie just after the end of its array.
func (a *activation) place(s *state, source core.Place, past bool) place {
	c := a.c
	switch source := source.(type) {
	case *core.Idn:
		if !a.inMemory(source.Var) {
			return place{source: source, v: source.Var}
		}
		if address := a.addressOf(s, source.Var); address != nil {
			return place{source: source, address: address, root: source.Var}
		}
		return place{source: source, address: a.null()} // no run is here
	case *core.Field:
		whole := a.place(s, source.Struct, false)
		return place{source: source, address: c.Shift(whole.address, c.Int(source.Member.Offset), 1), root: whole.root}
	case *core.Index:
		var array place
		var index *fol.Term
		a.operands(s, source, source.Order,
			func() { array = a.place(s, source.Array, false) }, func() { index = a.eval(s, source.Index) })
		t := core.TypeOf(source.Array)
		last := t.Len - 1
		if past {
			last++
		}
		if t.Len == 0 {
			array.root = nil
		} else {
			a.require(s, core.FaultMemory, source, a.between(c.Int(0), index, c.Int(last)),
				"the index of %s is in bounds", "the index of %s can be out of bounds")
		}
		return place{source: source, address: c.Shift(array.address, index, t.Elem.Size), root: array.root}
	}
	return place{source: source, address: a.eval(s, source.(*core.Deref).Pointer)}
}

func (a *activation) areaOf(at place) *area {
	if at.v != nil {
		return &area{slot: a.slotOf(at.v, holdsValue), t: at.v.Type}
	}
	return a.cell(at.address, core.TypeOf(at.source))
}

// reach demands that an area can be read, or written.
func (a *activation) reach(s *state, n core.Node, what string, target *area, writing bool) {
	// Init gives the constants their values.
	cond := a.valid(s.values[a.extents], target, writing && !a.initialising())
	claim, failure := what+" is valid to read", "the read of "+what+" can be null, dangling or out of bounds"
	if writing {
		claim = what + " is valid to write"
		failure = "the write to " + what + " can be null, dangling, out of bounds or read-only"
	}
	a.require(s, core.FaultMemory, n, cond, claim, failure)
}

func (a *activation) initialising() bool {
	return a.fn == a.program.Init || a.caller != nil && a.caller.initialising()
}

func (a *activation) read(s *state, from place, n core.Node, lenient bool) *fol.Term {
	t, target := core.TypeOf(from.source), a.areaOf(from)
	if s.dead() {
		return a.zero(t)
	}
	a.log = append(a.log, &access{area: target, guard: s.guard, node: n})
	var value, set *fol.Term
	if from.v != nil {
		value, set = s.values[target.slot], s.values[a.slotOf(from.v, holdsIsSet)]
	} else {
		if from.root == nil {
			a.reach(s, from.source, show(from.source), target, false)
		}
		value, set = a.load(s.values[a.byType[t]], from.address, t), a.isSet(s.values[a.taken], from.address, t)
	}
	if set != nil && !set.IsTrue() && !lenient && a.task.Faults[core.FaultUninit] {
		a.requireSet(s, from.source, set)
	}
	return value
}

func (a *activation) requireSet(s *state, n core.Node, set *fol.Term) {
	doubt := s.values[a.doubt]
	if set.Contains(func(t *fol.Term) bool { return a.unsure[t] }) {
		a.suspect(s, "only a loop sets "+show(n)+", and no invariant can say that it has; give it a first value")
	}
	a.require(s, core.FaultUninit, n, set,
		"%s has a value", "%s can be read before it has a value")
	s.values[a.doubt] = doubt
}

func (a *activation) write(s *state, to place, value *fol.Term, n core.Node) {
	if s.dead() {
		return
	}
	target := a.areaOf(to)
	if to.v == nil && (to.root == nil || to.root.Storage != core.Local && a.isConstant(to.root)) {
		a.reach(s, to.source, show(to.source), target, true)
	}
	a.record(s, &access{area: target, guard: s.guard, writes: true, node: n, what: show(to.source)})
	switch {
	case to.v == nil && a.byType[target.t] == nil: // nothing reads it as this type
		a.overwrite(s, target, func(memory *slot, _, q *fol.Term) *fol.Term { return a.c.Read(a.anyValue(memory), q) })
		a.setBytes(s, target)
	case to.v == nil:
		a.storeScalar(s, to.address, target.t, value)
	case to.v.Storage == core.Local:
		s.values[a.slotOf(to.v, holdsIsSet)] = a.c.True
		fallthrough
	default:
		s.values[target.slot] = value
	}
}

// bytesAt returns the area that a Copy or a Fill writes or reads.
func (a *activation) bytesAt(s *state, n core.Node, pointer, size core.Expr, address, count *fol.Term,
	writing bool) *area {
	t := a.typeAt(pointer, size)
	a.require(s, core.FaultMemory, n, a.c.Le(a.c.Int(0), count),
		"the size is not negative", "the size can be negative")
	target, what := a.prover.run(address, t, a.c.Div(count, a.c.Int(t.Size))), show(&core.Deref{Pointer: pointer})
	a.reach(s, n, what, target, writing)
	a.record(s, &access{area: target, guard: s.guard, writes: writing, node: n, what: what})
	return target
}

func (a *activation) copy(s *state, cmd *core.Copy) {
	to, from, size := a.eval(s, cmd.To), a.eval(s, cmd.From), a.eval(s, cmd.Size)
	a.bytesAt(s, cmd, cmd.From, cmd.Size, from, size, false)
	a.copyBytes(s, a.bytesAt(s, cmd, cmd.To, cmd.Size, to, size, true), to, from)
}

func (a *activation) fill(s *state, cmd *core.Fill) {
	to, value, size := a.eval(s, cmd.To), a.eval(s, cmd.Byte), a.eval(s, cmd.Size)
	a.fillBytes(s, a.bytesAt(s, cmd, cmd.To, cmd.Size, to, size, true), value)
}

func (a *activation) allocate(s *state, x *core.Alloc) *fol.Term {
	c := a.c
	size := c.Mul(c.Int(x.Elem.Size), a.eval(s, x.Count))
	a.require(s, core.FaultMemory, x, c.Le(c.Int(0), size),
		"the size to allocate is not negative", "the size to allocate can be negative")
	a.assume(s, c.In(size, a.extents.sort.Range), nil) // allocation succeeds
	name := x.Name
	if name == "" {
		name = fmt.Sprint("the allocation of line ", a.position(x).Line)
	}
	address := a.makeObject(s, name, size)
	a.assume(s, c.Eq(c.Read(a.allocator, c.Object(address)), c.Int(int64(x.Allocator)+1)), nil)
	if x.Zeroed {
		a.fillBytes(s, a.prover.run(address, core.Uint8, size), c.Int(0))
	}
	if x.Allocator != core.Stack {
		a.record(s, &access{guard: s.guard, allocates: true, node: x})
	}
	return address
}

func (a *activation) free(s *state, cmd *core.Free) {
	c, pointer := a.c, a.eval(s, cmd.Pointer)
	fine := c.Or(c.Eq(pointer, a.null()), a.freeable(s.values[a.extents], pointer, cmd.Allocator))
	a.require(s, core.FaultMemory, cmd, fine,
		"what is freed is null or a live allocation",
		"what is freed can be dead, or not the start of an allocation")
	if cmd.Allocator != core.Stack {
		a.record(s, &access{guard: s.guard, frees: c.Object(pointer), node: cmd})
	}
	a.resize(s, c.Object(pointer), c.Int(-1))
}
