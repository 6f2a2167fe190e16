package symbolic

import (
	"errors"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	invalidAccess = "an access outside any live object"
	punning       = "reading memory at another type than it was written"
)

// row returns the part of a layer that belongs to an object.
func (e *Encoder) row(s *State, l *layer, object *smt.Term) *smt.Term {
	if l.region.flat() {
		return s.Get(l.slot)
	}
	return e.Terms.Select(s.Get(l.slot), object)
}

func (e *Encoder) setRow(s *State, l *layer, object, row *smt.Term) {
	if !l.region.flat() {
		row = e.Terms.Store(s.Get(l.slot), object, row)
	}
	s.Set(l.slot, row)
}

// index returns where in a row the entry lies that is some bytes past a location.
func (x *step) index(l *layer, at location, past int64) *smt.Term {
	return x.over(x.c.Add(at.Term, x.number(past)), l.unit)
}

func (x *step) get(l *layer, at location, past int64) *smt.Term {
	return x.c.Select(x.row(x.state, l, at.Object), x.index(l, at, past))
}

// put writes an entry, unless there is no such layer.
func (x *step) put(l *layer, at location, past int64, value *smt.Term) {
	if l != nil {
		x.setRow(x.state, l, at.Object, x.c.Store(x.row(x.state, l, at.Object), x.index(l, at, past), value))
	}
}

// allBytes tells whether, for each of the bytes of a scalar, a layer holds what want gives.
func (x *step) allBytes(l *layer, at location, t *core.Type, want func(i int64, entry *smt.Term) *smt.Term) *smt.Term {
	each := make([]*smt.Term, t.Size)
	for i := range t.Size {
		each[i] = want(i, x.get(l, at, i))
	}
	return x.c.And(each...)
}

// holdsCell tells whether the bytes at a location are those of one cell of a class.
func (x *step) holdsCell(at location, held *cells) *smt.Term {
	inCell := func(i int64, tag *smt.Term) *smt.Term { return x.c.Eq(tag, x.number(held.tag+i)) }
	return x.allBytes(at.region.tags, at, held.typ, inCell)
}

func (x *step) load(op *flow.Load) *smt.Term {
	at, t := x.locate(op.Addr), op.Dst.Type
	if x.require(x.inside(at, x.number(t.Size)), core.FaultMemory, invalidAccess); x.state.Dead() {
		return nil
	}
	if op.Lenient {
		x.refuse(x.c.Not(x.initialised(at, t)), "a write to a bit-field beside indeterminate ones")
	} else if x.Program.Faults[core.FaultUninit] {
		x.require(x.initialised(at, t), core.FaultUninit, "a read of an indeterminate value")
	}
	if at.region.tags != nil {
		x.refuse(x.c.Not(x.readable(at, t)), punning)
	}
	value := x.peek(at, t, x.assume)
	x.Assign(x.state, op.Dst, value)
	if value.Object != nil {
		return nil
	}
	return value.Term
}

func (x *step) initialised(at location, t *core.Type) *smt.Term {
	if r := at.region; r.tags != nil {
		isSet := func(_ int64, tag *smt.Term) *smt.Term { return x.c.Not(x.c.Eq(tag, x.number(indeterminateByte))) }
		return x.allBytes(r.tags, at, t, isSet)
	} else if defined := r.classes[classOf(t)].defined; defined != nil {
		return x.get(defined, at, 0)
	}
	return x.c.True
}

// readable tells whether the bytes at a location in a bytewise region make a scalar of a type.
func (x *step) readable(at location, t *core.Type) *smt.Term {
	c, r := x.c, at.region
	if classOf(t).plain() {
		return x.allBytes(
			r.tags,
			at,
			t,
			func(_ int64, tag *smt.Term) *smt.Term { return c.Lt(tag, x.number(firstCellTag)) },
		)
	}
	isUnset := func(_ int64, tag *smt.Term) *smt.Term { return c.Eq(tag, x.number(indeterminateByte)) }
	indeterminate := x.allBytes(r.tags, at, t, isUnset)
	return c.Or(x.holdsCell(at, r.classes[classOf(t)]), x.zeroBytes(at, t), indeterminate)
}

func (x *step) zeroBytes(at location, t *core.Type) *smt.Term {
	isZero := func(_ int64, entry *smt.Term) *smt.Term { return x.c.Eq(entry, x.c.Zero(entry.Sort)) }
	return x.c.And(x.allBytes(at.region.tags, at, t, isZero), x.allBytes(at.region.bytes, at, t, isZero))
}

// peek returns the scalar at a location. An array of integers does not know their range, so it tells learn.
func (x *step) peek(at location, t *core.Type, learn func(*smt.Term)) Value {
	c, r := x.c, at.region
	entry := func(l *layer, past int64, t *core.Type) *smt.Term {
		value := x.get(l, at, past)
		if value.Sort == smt.Int && t.Kind != core.KindPointer {
			learn(x.within(value, rangeOf(x.carrier(t))))
		}
		return value
	}
	held, zero := r.classes[classOf(t)], x.typed(t, c.Zero(x.Sort(t)))
	switch {
	case held == nil:
		return x.typed(t, x.fresh("nothing", t))
	case r.bytewise && classOf(t).plain():
		return Value{Term: x.assemble(t, func(i int64) *smt.Term { return entry(r.bytes, i, core.Uint8) })}
	}
	value := zero
	if held.values != nil {
		value.Term = x.convert(entry(held.values, 0, held.typ), x.carrier(held.typ), x.carrier(t))
	}
	if held.objects != nil {
		value = Value{c.Mul(x.number(r.grain), value.Term), x.get(held.objects, at, 0)}
	}
	if r.bytewise {
		return x.ite(x.zeroBytes(at, t), zero, value)
	}
	return value
}

// assemble makes an integer or a Boolean of its bytes, the least significant first.
func (e *Encoder) assemble(t *core.Type, byteAt func(int64) *smt.Term) *smt.Term {
	c, value := e.Terms, byteAt(0)
	for i := int64(1); i < t.Size; i++ {
		if e.options.BitVectors {
			value = c.Concat(byteAt(i), value)
		} else {
			value = c.Add(value, c.Mul(c.Int(smt.Pow2(8*int(i))), byteAt(i)))
		}
	}
	return e.convert(value, unsigned(t), t)
}

func (e *Encoder) byteOf(t *core.Type, value *smt.Term, i int64) *smt.Term {
	switch {
	case t == core.Bool:
		return e.convert(value, t, core.Uint8)
	case e.options.BitVectors:
		return e.Terms.Extract(value, 8*int(i), 8)
	}
	return e.field(value, 8*int(i), 8)
}

func (x *step) store(op *flow.Store) {
	at, value, t := x.locate(op.Addr), x.value(op.X), flow.TypeOf(op.X)
	if x.require(x.writable(at, x.number(t.Size)), core.FaultMemory, invalidAccess); x.state.Dead() {
		return
	}
	r, held := at.region, at.region.classes[classOf(t)]
	if r.bytewise && classOf(t).plain() {
		for i := range t.Size {
			x.put(r.bytes, at, i, x.byteOf(t, value.Term, i))
			x.put(r.tags, at, i, x.number(plainByte))
		}
		return
	}
	for i := range t.Size {
		x.put(r.tags, at, i, x.number(held.tag+i))
	}
	if held.objects == nil {
		x.put(held.values, at, 0, x.convert(value.Term, x.carrier(t), x.carrier(held.typ)))
	} else if held.values != nil {
		x.put(held.values, at, 0, x.over(value.Term, r.grain))
	}
	x.put(held.objects, at, 0, value.Object)
	x.put(held.defined, at, 0, x.c.True)
}

// span checks the size of a Copy or a Fill, and that allowed holds of it unless it is zero.
func (x *step) span(expr flow.Expr, allowed func(size *smt.Term) *smt.Term) *smt.Term {
	c, size, zero := x.c, x.count(expr), x.number(0)
	x.require(c.Or(c.Eq(size, zero), c.And(c.Lt(zero, size), allowed(size))), core.FaultMemory, invalidAccess)
	return size
}

func (x *step) copy(op *flow.Copy) {
	to, from := x.locate(op.To), x.locate(op.From)
	size := x.span(
		op.Size,
		func(size *smt.Term) *smt.Term { return x.c.And(x.writable(to, size), x.inside(from, size)) },
	)
	if x.state.Dead() {
		return
	}
	for _, l := range to.region.layers {
		source, shift := x.row(x.state, l, from.Object), x.c.Sub(x.index(l, from, 0), x.index(l, to, 0))
		x.overwrite(l, to, size, func(index *smt.Term) *smt.Term { return x.c.Select(source, x.c.Add(index, shift)) })
	}
}

func (x *step) fill(op *flow.Fill) {
	to, value := x.locate(op.To), x.term(op.Byte)
	size := x.span(op.Size, func(size *smt.Term) *smt.Term { return x.writable(to, size) })
	if x.state.Dead() {
		return
	}
	for _, l := range to.region.layers {
		entry := x.zeroEntry(l)
		if l == to.region.bytes {
			entry = value
		}
		whole := x.property(to, x.c.False, func(s *site) *smt.Term { return x.c.Eq(x.sizeOf(to, s), size) })
		if whole.IsTrue() && entry.IsConst() && to.Term == x.number(0) {
			x.setRow(x.state, l, to.Object, x.c.Filled(l.row, entry))
		} else {
			x.overwrite(l, to, size, func(*smt.Term) *smt.Term { return entry })
		}
	}
}

// overwrite replaces a layer's entries for size bytes from a location on. A
// short range is written entry by entry, and any other is described by a quantifier.
func (x *step) overwrite(l *layer, at location, size *smt.Term, entry func(index *smt.Term) *smt.Term) {
	const mostStores = 256
	c, row := x.c, x.row(x.state, l, at.Object)
	if size.IsConst() && size.Int().IsInt64() && size.Int().Int64() <= mostStores*l.step {
		for past := int64(0); past < size.Int().Int64(); past += l.step {
			index := x.index(l, at, past)
			row = c.Store(row, index, entry(index))
		}
		x.setRow(x.state, l, at.Object, row)
		return
	}
	changed, i, first := c.Fresh(l.slot.Hint(), l.row), c.Fresh("k", l.row.Index), x.index(l, at, 0)
	covered := c.And(c.Le(first, i), c.Lt(i, c.Add(first, x.over(size, l.unit))))
	x.assume(c.Forall([]*smt.Term{i}, c.Eq(c.Select(changed, i), c.Ite(covered, entry(i), c.Select(row, i)))))
	x.setRow(x.state, l, at.Object, changed)
}

// HavocRegion gives arbitrary values, in s, to the places that a contract's region names in the State entry.
func (e *Encoder) HavocRegion(s *State, place flow.Region, entry *State) error {
	if place.Var != nil {
		e.Assign(s, place.Var, e.Arbitrary(place.Var))
		return nil
	}
	x := e.begin(entry.Clone(), nil)
	at, size := x.locate(place.Addr), x.c.Mul(e.number(place.Type.Size), x.count(place.Count))
	if len(x.stops) > 0 {
		return errors.New(x.stops[0].Reason)
	}
	x.state = s
	layers := at.region.layers
	if place.Type.IsScalar() {
		layers = at.region.layersFor(place.Type)
	}
	for _, l := range layers {
		if l.role == holdsValues {
			arbitrary := x.c.Fresh(l.slot.Hint(), l.row)
			x.overwrite(l, at, size, func(index *smt.Term) *smt.Term { return x.c.Select(arbitrary, index) })
		}
	}
	return nil
}
