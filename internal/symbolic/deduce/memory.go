package deduce

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// A pointer is an object and an offset. Object 0 is null's, the globals count up from 1, and any other that a
// function is given is positive too. Those that it makes count down from -1, so most comparisons fold at once.

// memories are the slots that hold what pointers reach.
type memories struct {
	byType  map[*core.Type]*slot
	ordered []*slot
	extents *slot // the size of each object, or -1 if it is not alive
	// taken says which bytes a proof takes to be initialised: all that it is given, and all that a loop or
	// a call may have written. known says which are known to be, and is there only if an annotation asks.
	taken, known *slot

	writable  *fol.Term // by object; it never changes
	allocator *fol.Term // by object: 0, or one more than the core.Allocator that made it
	everySet  *fol.Term // the value of taken before anything is made
	globals   map[any]int64
}

func (p *prover) declareMemories() {
	m, c := &p.memories, p.c
	m.byType, m.globals = map[*core.Type]*slot{}, map[any]int64{}
	for _, t := range p.stored {
		name := "memory_" + t.String()
		sort := &fol.Sort{Name: "Memory_" + t.String(), Index: fol.Pointer, Elem: sortOf(t), Range: rangeOf(t)}
		m.byType[t] = p.newSlot(name, sort, holdsMemory)
		m.byType[t].t, m.ordered = t, append(m.ordered, m.byType[t])
	}
	largest := new(big.Int).Sub(fol.Pow2(p.program.Pointer.Bits()-1), big.NewInt(1))
	sizes := &fol.Sort{Name: "Extents", Index: fol.Int, Elem: fol.Int}
	sizes.Range = fol.Interval{Lo: big.NewInt(-1), Hi: largest}
	bytes := &fol.Sort{Name: "Bytes", Index: fol.Pointer, Elem: fol.Bool}
	m.extents, m.taken = p.newSlot("extent", sizes, holdsOther), p.newSlot("set", bytes, holdsOther)
	if p.initialised {
		m.known = p.newSlot("initialized", bytes, holdsOther)
	}
	m.everySet = c.Memory("set", bytes, func(*fol.Term) *fol.Term { return c.True })
	m.allocator = c.Fresh("allocator", &fol.Sort{Name: "Allocators", Index: fol.Int, Elem: fol.Int})
	for _, v := range p.program.Globals {
		if p.inMemory(v) {
			p.globalObject(v)
		}
	}
	objects := &fol.Sort{Name: "Objects", Index: fol.Int, Elem: fol.Bool}
	others := c.Fresh("writable", objects)
	m.writable = c.Memory("writable", objects, func(object *fol.Term) *fol.Term {
		if len(m.globals) == 0 {
			return c.Read(others, object)
		}
		return c.Ite(p.isGlobal(object, anyVariable), c.Not(p.isGlobal(object, p.isConstant)), c.Read(others, object))
	})
}

func (p *prover) isConstant(v *core.Var) bool { return v.Constant || v.ReadOnly || p.spec.Constant[v] }

func anyVariable(*core.Var) bool { return true }

// globalObject returns the address of a global or of a function.
func (p *prover) globalObject(of any) *fol.Term {
	if p.globals[of] == 0 {
		p.globals[of] = int64(len(p.globals) + 1)
	}
	return p.c.Pointer(p.c.Int(p.globals[of]), p.c.Int(0))
}

// isGlobal states that an object is a global of which test holds.
func (p *prover) isGlobal(object *fol.Term, test func(*core.Var) bool) *fol.Term {
	var options []*fol.Term
	for _, v := range p.program.Globals {
		if p.inMemory(v) && test(v) {
			options = append(options, p.c.Eq(object, p.c.Int(p.globals[v])))
		}
	}
	return p.c.Or(options...)
}

func (p *prover) null() *fol.Term { return p.c.Pointer(p.c.Int(0), p.c.Int(0)) }

func (p *prover) zero(t *core.Type) *fol.Term {
	return map[*fol.Sort]*fol.Term{fol.Bool: p.c.False, fol.Int: p.c.Int(0), fol.Pointer: p.null()}[sortOf(t)]
}

// addressOf returns that of a variable in memory, or nil if it is not alive in s.
func (p *prover) addressOf(s *state, v *core.Var) *fol.Term {
	if v.Storage != core.Local {
		return p.globalObject(v)
	}
	return s.values[p.slotOf(v, holdsAddress)]
}

// load returns the scalar at an address in a memory. *p is written as p[0], so that facts about p[i] apply to it.
func (p *prover) load(memory, address *fol.Term, t *core.Type) *fol.Term {
	if address.Op != fol.OpShift {
		address = p.c.Shift(address, p.c.Int(0), t.Size)
	}
	if p.c.Object(address).IsConst() {
		return p.c.Lookup(memory, address)
	}
	return p.c.Read(memory, address)
}

// update gives a memory slot new content, which may use what it held.
func (p *prover) update(s *state, memory *slot, content func(q, old *fol.Term) *fol.Term) {
	before := s.values[memory]
	s.values[memory] = p.c.Memory(memory.name, memory.sort, func(q *fol.Term) *fol.Term {
		return content(q, p.c.Read(before, q))
	})
}

func (p *prover) put(s *state, memory *slot, address, value *fol.Term) {
	p.update(s, memory, func(q, old *fol.Term) *fol.Term { return p.c.Ite(p.sameAddress(address, q), value, old) })
}

// forget gives arbitrary values to the cells of a memory of which changed holds.
func (p *prover) forget(s *state, memory *slot, changed func(q *fol.Term) *fol.Term) {
	fresh := p.anyValue(memory)
	p.update(s, memory, func(q, old *fol.Term) *fol.Term { return p.c.Ite(changed(q), p.c.Read(fresh, q), old) })
}

// storeScalar writes a value, and changes the cells of other types that share its bytes.
func (p *prover) storeScalar(s *state, address *fol.Term, t *core.Type, value *fol.Term) {
	target := p.cell(address, t)
	for _, memory := range p.ordered {
		u, how := memory.t, p.sharing(memory.t, t)
		integers := t.Kind == core.KindInt && u.Kind == core.KindInt
		switch {
		case how == aligned:
			// Wrapping keeps the memory within its type on the paths that do not come here, too.
			p.put(s, memory, address, p.wrap(value, u))
		case how == partial && integers:
			p.update(s, memory, func(q, old *fol.Term) *fol.Term { return p.overwritten(old, u, q, address, t, value) })
		case how == partial:
			p.forget(s, memory, func(q *fol.Term) *fol.Term { return p.changes(target, u, q) })
			if u == t {
				p.put(s, memory, address, value)
			}
		}
	}
	p.setBytes(s, target)
}

func (p *prover) wrap(value *fol.Term, t *core.Type) *fol.Term {
	if t.Kind != core.KindInt {
		return value
	}
	return p.c.Wrap(value, rangeOf(t))
}

// overwritten returns the integer old, of type u at q, once a value of type t has been written at an address.
func (p *prover) overwritten(old *fol.Term, u *core.Type, q, address *fol.Term, t *core.Type,
	value *fol.Term) *fol.Term {
	c := p.c
	bytes := func(x *fol.Term, from, to int64) *fol.Term {
		return c.Mod(c.Div(x, c.Big(fol.Pow2(int(8*from)))), c.Big(fol.Pow2(int(8*(to-from)))))
	}
	made := old
	for gap := 1 - u.Size; gap < t.Size; gap++ { // q lies gap bytes after the address
		from, to := max(-gap, 0), min(t.Size-gap, u.Size) // the bytes of old that change
		mixed := bytes(value, from+gap, to+gap)
		if to-from < u.Size {
			mixed = c.Add(old, c.Mul(c.Big(fol.Pow2(int(8*from))), c.Sub(mixed, bytes(old, from, to))))
		}
		made = c.Ite(p.sameAddress(c.Shift(address, c.Int(gap), 1), q), p.wrap(mixed, u), made)
	}
	return made
}

// byteMaps returns the slots that say which bytes are initialised.
func (p *prover) byteMaps() []*slot {
	if p.known == nil {
		return []*slot{p.taken}
	}
	return []*slot{p.taken, p.known}
}

// setBytes records that an area has been written.
func (p *prover) setBytes(s *state, a *area) {
	for _, bytes := range p.byteMaps() {
		if s.values[bytes] != p.everySet {
			p.update(s, bytes, func(q, old *fol.Term) *fol.Term { return p.c.Or(p.inside(a, q, 1), old) })
		}
	}
}

// isSet states that a scalar is initialised. A scalar that shares with no other is written whole or not at all.
func (p *prover) isSet(bytes, address *fol.Term, t *core.Type) *fol.Term {
	count := int64(1)
	if slices.ContainsFunc(p.stored, func(u *core.Type) bool { return p.sharing(t, u) == partial }) {
		count = t.Size
	}
	set := []*fol.Term{p.c.Lookup(bytes, address)}
	for i := int64(1); i < count; i++ {
		set = append(set, p.c.Lookup(bytes, p.c.Shift(address, p.c.Int(i), 1)))
	}
	return p.c.And(set...)
}

// valid states that an area lies in live objects, and in writable ones if it is to be written.
func (p *prover) valid(extents *fol.Term, a *area, writing bool) *fol.Term {
	c, r := p.c, a.row
	switch {
	case r == nil:
		return c.Forall(a.vars, c.Implies(a.within, p.valid(extents, p.cell(a.address, a.t), writing)))
	case r.first == nil || r.last == nil:
		return c.False
	}
	inBounds := c.And(c.Le(c.Int(0), r.first), c.Le(c.Add(r.last, c.Int(a.t.Size)), c.Lookup(extents, r.object)))
	holds := c.And(c.Not(c.Eq(r.object, c.Int(0))), inBounds)
	if writing {
		holds = c.And(holds, c.Or(c.Lt(r.object, c.Int(0)), c.Lookup(p.writable, r.object)))
	}
	return c.Implies(c.Le(r.first, r.last), holds)
}

func (p *prover) freeable(extents, pointer *fol.Term, by core.Allocator) *fol.Term {
	c, object := p.c, p.c.Object(pointer)
	alive := c.And(c.Not(c.Eq(object, c.Int(0))), c.Le(c.Int(0), c.Lookup(extents, object)))
	return c.And(alive, c.Eq(c.Offset(pointer), c.Int(0)),
		c.Eq(c.Read(p.allocator, object), c.Int(int64(by)+1)))
}

// makeObject returns the address of a new object, whose bytes are not initialised.
func (w *walk) makeObject(s *state, name string, size *fol.Term) *fol.Term {
	c := w.c
	w.made++
	object := c.Int(-w.made)
	w.objectNames[-w.made] = name
	w.assume(s, c.Eq(c.Lookup(s.values[w.extents], object), c.Int(-1)), nil)
	w.resize(s, object, c.Ite(c.In(size, w.extents.sort.Range), size, c.Int(0)))
	for _, bytes := range w.byteMaps() {
		w.update(s, bytes, func(q, old *fol.Term) *fol.Term { return c.And(c.Not(c.Eq(c.Object(q), object)), old) })
	}
	return c.Pointer(object, c.Int(0))
}

func (p *prover) resize(s *state, object, size *fol.Term) {
	p.update(s, p.extents, func(q, old *fol.Term) *fol.Term { return p.c.Ite(p.c.Eq(q, object), size, old) })
}

// copyBytes moves an area's worth of bytes to it.
func (p *prover) copyBytes(s *state, to *area, start, from *fol.Term) {
	c := p.c
	source := func(q *fol.Term) *fol.Term { return c.Shift(from, c.Sub(c.Offset(q), c.Offset(start)), 1) }
	p.overwrite(s, to, func(memory *slot, before, q *fol.Term) *fol.Term { return c.Read(before, source(q)) })
	for _, bytes := range p.byteMaps() {
		if before := s.values[bytes]; before != p.everySet {
			p.update(s, bytes, func(q, old *fol.Term) *fol.Term {
				return c.Ite(p.inside(to, q, 1), c.Read(before, source(q)), old)
			})
		}
	}
}

// fillBytes sets each byte of an area to one value.
func (p *prover) fillBytes(s *state, to *area, value *fol.Term) {
	c := p.c
	p.overwrite(s, to, func(memory *slot, _, q *fol.Term) *fol.Term {
		t := memory.t
		if t.Kind != core.KindInt {
			return c.Ite(c.Eq(value, c.Int(0)), p.zero(t), c.Read(p.anyValue(memory), q))
		}
		ones := new(big.Int).Div(fol.Pow2(t.Bits()), big.NewInt(0xff))
		return p.wrap(c.Mul(c.Big(ones), value), t)
	})
	p.setBytes(s, to)
}

// overwrite gives new content to the cells that lie in an area, and forgets those that only reach into it.
func (p *prover) overwrite(s *state, to *area, content func(memory *slot, before, q *fol.Term) *fol.Term) {
	for _, memory := range p.ordered {
		how, before := p.sharingWith(memory.t, to.t), s.values[memory]
		if how == partial {
			p.forget(s, memory, func(q *fol.Term) *fol.Term { return p.changes(to, memory.t, q) })
		}
		if how != apart {
			p.update(s, memory, func(q, old *fol.Term) *fol.Term {
				return p.c.Ite(p.inside(to, q, memory.t.Size), content(memory, before, q), old)
			})
		}
	}
}

// anyState returns a state of which nothing is known but the sizes of the globals.
func (p *prover) anyState() *state {
	c := p.c
	s := &state{guard: c.True, values: map[*slot]*fol.Term{p.doubt: c.Int(0), p.taken: p.everySet}}
	for _, part := range p.shared() {
		s.values[part] = p.anyValue(part)
	}
	p.update(s, p.extents, func(object, size *fol.Term) *fol.Term {
		for _, v := range p.program.Globals {
			if unbounded := p.spec.Extern[v] && v.Type.Size == 0; p.inMemory(v) && !unbounded {
				size = c.Ite(c.Eq(object, c.Int(p.globals[v])), c.Int(v.Type.Size), size)
			}
		}
		return size
	})
	if p.known != nil {
		p.update(s, p.known, func(q, old *fol.Term) *fol.Term {
			return c.Or(p.isGlobal(c.Object(q), anyVariable), old)
		})
	}
	return s
}

// shared returns the slots that annotations can speak of and that belong to no function.
func (p *prover) shared() []*slot {
	all := append(slices.Clone(p.ordered), p.extents)
	if p.known != nil {
		all = append(all, p.known)
	}
	for _, v := range p.program.Globals {
		if !p.inMemory(v) {
			all = append(all, p.slotOf(v, holdsValue))
		}
	}
	return all
}

// mostData bounds the cells of one global whose first values a proof knows.
const mostData = 2048

// firstState returns the state before a program's Init, for the globals of which wanted holds.
func (p *prover) firstState(wanted func(*core.Var) bool) *state {
	c, s := p.c, p.anyState()
	defined := func(v *core.Var) bool { return wanted(v) && !p.spec.Extern[v] }
	for _, memory := range p.ordered {
		p.update(s, memory, func(q, old *fol.Term) *fol.Term {
			blank := func(v *core.Var) bool { return defined(v) && len(v.Data) == 0 }
			return c.Ite(p.isGlobal(c.Object(q), blank), p.zero(memory.t), old)
		})
	}
	for _, v := range p.program.Globals {
		switch {
		case !defined(v):
		case !p.inMemory(v):
			s.values[p.slotOf(v, holdsValue)] = p.decode(v.Data, 0, v.Type)
		case len(v.Data) > 0:
			p.loadData(s, v)
		}
	}
	return s
}

func (p *prover) loadData(s *state, v *core.Var) {
	c := p.c
	for _, memory := range p.ordered {
		size := memory.t.Size
		switch {
		case p.sharingWith(memory.t, v.Type) == apart || isCharacter(elementOf(v.Type)) && !isCharacter(memory.t):
		case int64(len(v.Data)) > mostData*size:
			p.suspect(s, fmt.Sprintf("%s is too large for a proof to know its first value; try check", v.Name))
		default:
			p.update(s, memory, func(q, old *fol.Term) *fol.Term {
				value := c.Ite(c.Le(c.Int(int64(len(v.Data))), c.Offset(q)), p.zero(memory.t), old)
				for offset := int64(0); offset < int64(len(v.Data)); offset += size {
					value = c.Ite(c.Eq(c.Offset(q), c.Int(offset)), p.decode(v.Data, offset, memory.t), value)
				}
				return c.Ite(c.Eq(c.Object(q), c.Int(p.globals[v])), value, old)
			})
		}
	}
}

// decode returns the scalar whose bytes start at an offset. Those past the end are zero.
func (p *prover) decode(data []byte, offset int64, t *core.Type) *fol.Term {
	bytes := slices.Clone(data[min(offset, int64(len(data))):min(offset+t.Size, int64(len(data)))])
	slices.Reverse(bytes)
	switch n := new(big.Int).SetBytes(bytes); {
	case n.Sign() == 0:
		return p.zero(t)
	case t.Kind == core.KindInt:
		return p.wrap(p.c.Big(n), t)
	case t.Kind == core.KindBool:
		return p.c.True
	}
	return p.arbitrary("data", t)
}
