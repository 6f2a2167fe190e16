package symbolic

import (
	"encoding/binary"
	"math"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// location is an address with what the analysis knows of it.
type location struct {
	Value
	region *region
	sites  []*site // those of the region that it may point into
}

func (x *step) locate(addr flow.Expr) location {
	at := location{Value: x.value(addr), region: x.regionOf(addr)}
	if at.region.open {
		at.sites = at.region.sites
		return at
	}
	at.sites = slices.DeleteFunc(x.pointers.of(addr).sites(), func(s *site) bool { return s.region != at.region })
	return at
}

// property returns what f says of the object at a location, or otherwise if it
// is in none. f sees one of the sites that are not single for them all.
func (e *Encoder) property(at location, otherwise *smt.Term, f func(*site) *smt.Term) *smt.Term {
	c := e.Terms
	if i := slices.IndexFunc(at.sites, func(s *site) bool { return !s.single }); i >= 0 {
		otherwise = c.Ite(c.Lt(e.number(e.pointers.objects), at.Object), f(at.sites[i]), otherwise)
	}
	for _, s := range at.sites {
		if s.single {
			otherwise = c.Ite(c.Eq(at.Object, e.number(s.id)), f(s), otherwise)
		}
	}
	return otherwise
}

func (x *step) isLive(at location, s *site) *smt.Term {
	switch c := x.c; {
	case s.liveSlot != nil:
		return x.state.Get(s.liveSlot)
	case !s.single && at.region.status != nil:
		return c.Not(c.Eq(c.Select(x.state.Get(at.region.status), at.Object), x.number(0)))
	}
	return x.c.True
}

func (x *step) sizeOf(at location, s *site) *smt.Term {
	switch {
	case s.sizeSlot != nil:
		return x.state.Get(s.sizeSlot)
	case !s.single && at.region.sizes != nil:
		return x.c.Select(x.state.Get(at.region.sizes), at.Object)
	}
	return x.number(s.size)
}

// inside tells whether size bytes, which is not negative, lie in one live object from a location on.
func (x *step) inside(at location, size *smt.Term) *smt.Term {
	c := x.c
	return c.And(c.Le(x.number(0), at.Term), x.property(at, c.False, func(s *site) *smt.Term {
		return c.And(x.isLive(at, s), c.Le(at.Term, c.Sub(x.sizeOf(at, s), size)))
	}))
}

// writable is inside for a write.
func (x *step) writable(at location, size *smt.Term) *smt.Term {
	allowed := x.inside(at, size)
	for _, s := range at.sites {
		if s.global != nil && s.global.ReadOnly {
			allowed = x.c.And(allowed, x.c.Not(x.c.Eq(at.Object, x.number(s.id))))
		}
	}
	return allowed
}

// liveStatus is the status of a live object. That of a dead one is 0.
func (e *Encoder) liveStatus(a core.Allocator) *smt.Term { return e.number(int64(a) + 1) }

// replayableSize is a size that the reference machine allocates with ease.
const replayableSize = 1 << 20

func (x *step) alloc(op *flow.Alloc) {
	c, s, made := x.c, x.state, x.pointers.made[op]
	r, object := made.region, x.number(made.id)
	if x.options.BitVectors {
		most := new(big.Int).Div(rangeOf(x.word).Hi, big.NewInt(max(op.Elem.Size, 1)))
		count := x.convert(x.term(op.Count), flow.TypeOf(op.Count), core.Uint64)
		x.refuse(c.Not(c.Bits(smt.OpBVULe, count, c.Number(most, count.Sort))), "so large an object")
	}
	size := c.Mul(x.number(op.Elem.Size), x.count(op.Count))
	if !size.IsConst() {
		x.modest = append(x.modest, c.Implies(s.Guard(), c.Le(size, x.number(replayableSize))))
	}
	if !made.single {
		object = s.Get(x.next)
		s.Set(x.next, c.Add(object, x.number(1)))
		x.setEntry(r.status, object, x.liveStatus(op.Allocator))
		x.setEntry(r.sizes, object, size)
	}
	if made.liveSlot != nil {
		s.Set(made.liveSlot, c.True)
	}
	if made.sizeSlot != nil {
		s.Set(made.sizeSlot, size)
	}
	for _, l := range r.layers {
		switch {
		case op.Zeroed:
			x.setRow(s, l, object, c.Filled(l.row, x.zeroEntry(l)))
		case l.role == holdsDefined:
			x.setRow(s, l, object, c.Zero(l.row))
		case l.role == holdsTags:
			x.setRow(s, l, object, c.Filled(l.row, x.number(indeterminateByte)))
		} // No number is used twice, so the other layers are still arbitrary there.
	}
	x.mayWatch(object, op.Allocator)
	x.Assign(s, op.Dst, Value{x.number(0), object})
}

// count returns a size as a word. Unlike an index, it does not wrap to a negative number if that can be helped.
func (x *step) count(expr flow.Expr) *smt.Term {
	if x.options.BitVectors {
		return x.amount(expr)
	}
	return x.term(expr)
}

// setEntry stores in the array of a slot, unless there is no such slot.
func (x *step) setEntry(slot, index, value *smt.Term) {
	if slot != nil {
		x.state.Set(slot, x.c.Store(x.state.Get(slot), index, value))
	}
}

// zeroEntry is what a layer holds where the bytes are zero.
func (e *Encoder) zeroEntry(l *layer) *smt.Term {
	if l.role == holdsDefined {
		return e.Terms.True
	}
	return e.Terms.Zero(l.row.Elem)
}

func (x *step) free(op *flow.Free) {
	c, at := x.c, x.locate(op.Addr)
	allocated := x.property(at, c.False, func(s *site) *smt.Term {
		if !s.single {
			return c.Eq(c.Select(x.state.Get(at.region.status), at.Object), x.liveStatus(op.Allocator))
		}
		return c.And(c.Bool(s.alloc != nil && s.alloc.Allocator == op.Allocator), x.isLive(at, s))
	})
	x.require(c.Or(x.isNull(at.Value), c.And(allocated, c.Eq(at.Term, x.number(0)))), core.FaultMemory, "a bad free")
	for _, s := range at.sites {
		if s.liveSlot != nil {
			x.state.Set(s.liveSlot, c.And(x.state.Get(s.liveSlot), c.Not(c.Eq(at.Object, x.number(s.id)))))
		}
	}
	x.setEntry(at.region.status, at.Object, x.number(0))
	x.unwatch(at.Object, op.Allocator)
}

func (x *step) extent(op *flow.Extent) {
	at := x.locate(op.Addr)
	x.require(
		x.property(at, x.c.False, func(s *site) *smt.Term { return x.isLive(at, s) }),
		core.FaultMemory,
		invalidAccess,
	)
	size := x.property(at, x.number(0), func(s *site) *smt.Term { return x.sizeOf(at, s) })
	if !x.options.BitVectors {
		x.assume(x.within(size, rangeOf(unsigned(x.word))))
		x.Assign(x.state, op.Dst, Value{Term: x.convert(size, unsigned(x.word), op.Dst.Type)})
		return
	}
	x.Assign(x.state, op.Dst, Value{Term: x.fromAmount(size, op.Dst.Type)})
}

// initialiseMemory makes s hold the globals' first bytes and no other object.
func (e *Encoder) initialiseMemory(s *State) {
	c := e.Terms
	if e.next != nil {
		s.Set(e.next, e.number(e.pointers.objects+1))
	}
	for _, r := range e.regions {
		for _, slot := range r.bookkeeping() {
			s.Set(slot, c.Zero(slot.Sort))
		}
		for _, l := range r.layers {
			s.Set(l.slot, c.Like(l.slot))
		}
		for _, site := range r.sites {
			if site.global != nil {
				e.initialiseGlobal(s, site)
			}
		}
	}
}

func (e *Encoder) initialiseGlobal(s *State, global *site) {
	c, r, object := e.Terms, global.region, e.number(global.id)
	for _, l := range r.layers {
		e.setRow(s, l, object, c.Filled(l.row, e.zeroEntry(l)))
	}
	fill := func(l *layer, t *core.Type) {
		row := e.row(s, l, object)
		for offset := int64(0); offset < int64(len(global.global.Data)); offset += t.Size {
			var bytes [8]byte
			copy(bytes[:t.Size], global.global.Data[offset:])
			value := scalarOf(t, binary.LittleEndian.Uint64(bytes[:]))
			row = c.Store(row, e.number(offset/l.unit), e.Constant(t, value))
		}
		e.setRow(s, l, object, row)
	}
	if r.bytewise {
		fill(r.bytes, core.Uint8)
		return
	}
	for _, k := range r.sortedClasses() {
		if held := r.classes[k]; k.plain() || k.kind == core.KindFloat {
			fill(held.values, held.typ)
		}
	}
}

// scalarOf returns the integer or the float that has some bits.
func scalarOf(t *core.Type, bits uint64) core.Number {
	switch t {
	case core.Float32:
		return core.Float(float64(math.Float32frombits(uint32(bits))))
	case core.Float64:
		return core.Float(math.Float64frombits(bits))
	}
	return arith.Wrap(t, bits)
}

// Entry returns the State in which a function starts under Options.Modular: its
// parameters, the globals and memory are arbitrary, and initialised.
func (e *Encoder) Entry(f *flow.Func) *State {
	c, s := e.Terms, e.Any()
	for _, r := range e.regions {
		for _, l := range r.layers {
			if l.role != holdsValues {
				s.Set(l.slot, e.everywhere(l.slot.Sort, e.zeroEntry(l)))
			}
		}
	}
	for _, v := range slices.Concat(f.Params, e.Program.Globals) {
		object := e.read(s, v).Object
		if object == nil {
			continue
		}
		if e.next != nil {
			s.Assume(c.Lt(object, e.next))
		}
		for edge := range f.Edges() {
			if op, ok := edge.Op.(*flow.Alloc); ok && e.pointers.made[op].single {
				s.Assume(c.Not(c.Eq(object, e.number(e.pointers.made[op].id))))
			}
		}
	}
	return s
}

func (e *Encoder) everywhere(sort *smt.Sort, entry *smt.Term) *smt.Term {
	if sort == entry.Sort {
		return entry
	}
	return e.Terms.Filled(sort, e.everywhere(sort.Elem, entry))
}
