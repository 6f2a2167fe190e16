package smc

import (
	"math"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// bounded returns n, or a number too large for any object.
func bounded(n core.Number) int64 {
	if word, small := n.Int64(); small && -math.MaxInt32 < word && word < math.MaxInt32 {
		return word
	}
	return math.MaxInt32
}

func (m mover) accessAt(p value, t *core.Type, size int64, write bool) access {
	return access{
		object: p.object,
		offset: bounded(p.number),
		size:   size,
		typ:    t,
		write:  write,
		atomic: m.t.sections > 0,
	}
}

// live reports whether p points into a live object, and faults if not.
func (m mover) live(p value, doing string) bool {
	switch {
	case p.object == nil && p.fn == nil && bounded(p.number) < 1<<16:
		m.fault(m.t, core.FaultMemory, "%s a null pointer's target", doing)
	case p.object == nil:
		m.fault(m.t, core.FaultMemory, "%s an address that is no object's", doing)
	case m.store[p.object] != nil:
		return true
	case p.object.variable != nil:
		m.fault(m.t, core.FaultMemory, "%s %s after the end of its life", doing, p.object.name())
	default:
		m.fault(m.t, core.FaultMemory, "%s %s after it was freed", doing, p.object.description())
	}
	return false
}

// touch checks and notes an access.
func (m mover) touch(p value, t *core.Type, size int64, write bool) (access, bool) {
	a, doing := m.accessAt(p, t, size, write), "read of"
	if write {
		doing = "write to"
	}
	switch {
	case !m.live(p, doing):
	case size < 0 || a.offset < 0 || a.offset+size > p.object.size:
		m.fault(
			m.t,
			core.FaultMemory,
			"%s %d bytes at offset %s of %s, which has %d",
			doing,
			size,
			p.number,
			p.object.description(),
			p.object.size,
		)
	case write && p.object.variable != nil && p.object.variable.ReadOnly:
		m.fault(m.t, core.FaultMemory, "write to a constant object")
	default:
		m.accesses = append(m.accesses, a)
		if t != nil {
			m.log = append(m.log, a)
		}
	}
	return a, m.end == nil
}

func (m mover) load(p value, t *core.Type, lenient bool) value {
	a, ok := m.touch(p, t, t.Size, false)
	if !ok {
		return scalar(t, core.Number{})
	}
	held := m.store[p.object]
	v, amiss := held.get(a.offset, t)
	switch {
	case amiss == torn:
		m.stop(m.t, unmodelled, "part of a pointer or of an unbounded number is read")
	case amiss == 0 || lenient:
	case m.Faults[core.FaultUninit]:
		m.fault(m.t, core.FaultUninit, "%s is read before it is set", a.name())
	default:
		v = m.determine(a, held)
	}
	if v = m.convert(v, t); t.Kind == core.KindPointer && !v.isAddress() {
		v = m.pointerAt(v.number) // it may have been stored as an integer
	}
	m.journal.read(m.t, a, v)
	return v
}

// determine gives the indeterminate bytes of an access the values that the driver chose.
func (m mover) determine(a access, held *contents) value {
	if held.latent != nil {
		m.advice = held.latent
	}
	before := slices.Clone(held.bytes[a.offset : a.offset+a.size])
	held = m.writable(a.object)
	held.put(a.offset, m.arbitrary(a.typ))
	for i, b := range before {
		if b != indeterminate {
			held.bytes[a.offset+int64(i)] = b
		}
	}
	v, _ := held.get(a.offset, a.typ)
	m.journal.determined(m.t, a, v)
	return v
}

func (m mover) write(p, v value) {
	if a, ok := m.touch(p, v.typ, v.typ.Size, true); ok {
		m.writable(p.object).put(a.offset, v)
		m.journal.wrote(m.t, a, v)
	}
}

func (m mover) copy(to, from value, size core.Number) {
	if size.IsZero() {
		return
	}
	source, _ := m.touch(from, nil, bounded(size), false)
	target, ok := m.touch(to, nil, bounded(size), true)
	if !ok {
		return
	}
	held, cells := m.store[from.object], map[int64]value{}
	bytes := slices.Clone(held.bytes[source.offset : source.offset+source.size])
	for i := int64(0); i < source.size; i++ {
		if cell, whole := held.cellAt(source.offset + i); whole && i+cell.typ.Size <= source.size {
			cells[i] = cell
			i += cell.typ.Size - 1
		} else {
			bytes[i] = min(bytes[i], torn)
		}
	}
	held = m.writable(to.object)
	copy(held.bytes[target.offset:], bytes)
	for i, cell := range cells {
		held.keep(target.offset+i, cell)
	}
	m.journal.wroteRange(m.t, target)
}

func (m mover) fill(to value, filler byte, size core.Number) {
	if size.IsZero() {
		return
	}
	if a, ok := m.touch(to, nil, bounded(size), true); ok {
		m.writable(to.object).setAll(a.offset, a.size, octet(filler))
		m.journal.wroteRange(m.t, a)
	}
}

func (m mover) alloc(x *core.Alloc, count core.Number) value {
	if count.Cmp(core.Int(0)) < 0 {
		m.fault(m.t, core.FaultMemory, "allocation of %s elements", count)
		return nothing
	}
	n := bounded(count)
	m.heaps++
	o := &object{
		given:     x.Name,
		typ:       x.Elem,
		size:      n * min(x.Elem.Size, limit.ObjectSize+1),
		number:    m.heaps,
		allocator: x.Allocator,
		madeAt:    m.t.at,
		thread:    m.t.id,
	}
	if n != 1 || x.Allocator == core.Stack {
		o.typ = core.ArrayOf(x.Elem, n)
	}
	return value{object: m.allocate(o, x.Zeroed), typ: x.Type}
}

var releasers = map[core.Allocator]string{
	core.Malloc:   "free",
	core.New:      "delete",
	core.NewArray: "delete[]",
	core.Stack:    "the end of a scope",
}

func (m mover) free(p value, allocator core.Allocator) {
	switch o := p.object; {
	case !p.isAddress() && p.number.IsZero():
	case o == nil || o.variable != nil || !p.number.IsZero():
		m.fault(
			m.t,
			core.FaultMemory,
			"%s of %s, which is not the start of an allocation",
			releasers[allocator],
			p.text(),
		)
	case m.store[o] == nil:
		m.fault(m.t, core.FaultMemory, "%s is freed twice", o.description())
	case o.allocator != allocator:
		m.fault(
			m.t,
			core.FaultMemory,
			"%s is released by %s, but needs %s",
			o.description(),
			releasers[allocator],
			releasers[o.allocator],
		)
	default:
		if m.destroy(o); allocator != core.Stack {
			m.journal.freed(m.t, o)
		}
	}
}

func (m mover) destroy(o *object) {
	m.accesses = append(m.accesses, m.accessAt(value{object: o}, nil, o.size, true))
	delete(m.store, o)
	m.journal.altered(m.t)
}
