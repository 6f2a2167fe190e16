package smc

import (
	"maps"
	"math"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
)

// object is the identity of some storage. It never changes, and outlasts its contents.
type object struct {
	variable  *core.Var // nil on the heap
	given     string    // the name of one on the heap, if it has any
	typ       *core.Type
	size      int64
	hidden    bool
	thread    int // that made it
	number    int // on the heap
	allocator core.Allocator
	madeAt    core.Pos
	known     *acquaintance // for reports only, and the one field that changes
}

// contents are the bytes of a live object.
type contents struct {
	bytes  []octet
	cells  map[int64]value // by offset, the values that have no bytes: addresses, big numbers and fractions
	latent *core.Number    // what a scalar turns out to hold if it is read while indeterminate
	shared bool            // with a clone of the machine
}

// octet is one byte of an object: a number up to 255, or one of these.
type octet uint16

const (
	indeterminate octet = 256 + iota
	torn                // part of a cell that was copied without the rest
	inCell              // plus the byte's place in its cell
)

// access is a read or a write of some bytes.
type access struct {
	object       *object
	offset, size int64
	typ          *core.Type // nil for a range of bytes
	write        bool
	atomic       bool
	settled      bool // a sequence point has passed since
}

func (a access) overlaps(b access) bool {
	return a.object == b.object && a.offset < b.offset+b.size && b.offset < a.offset+a.size
}

func (a access) races(b access) bool {
	return a.overlaps(b) && (a.write || b.write) && (!a.atomic || !b.atomic)
}

func (m *machine) allocate(o *object, zeroed bool) *object {
	if o.size > limit.ObjectSize {
		m.stop(nil, unmodelled, "an object is larger than the limit of %d bytes", limit.ObjectSize)
		return o
	}
	const bulk = 1 << 20
	if o.size >= bulk && m.Budget != nil && !m.Budget.Admits(2*o.size) {
		m.stop(nil, unmodelled, "%v", m.Budget.Err())
		return o
	}
	held := &contents{bytes: make([]octet, o.size)}
	if !zeroed {
		held.setAll(0, o.size, indeterminate)
	} else if o.variable != nil {
		for i, b := range o.variable.Data {
			held.bytes[i] = octet(b)
		}
	}
	m.store[o] = held
	return o
}

func (c *contents) setAll(offset, size int64, b octet) {
	for i := range size {
		c.bytes[offset+i] = b
	}
}

func (m *machine) writable(o *object) *contents {
	if held := m.store[o]; held.shared {
		m.store[o] = &contents{bytes: slices.Clone(held.bytes), cells: maps.Clone(held.cells), latent: held.latent}
	}
	return m.store[o]
}

func (c *contents) put(offset int64, v value) {
	bits, plain := bitsOf(v)
	for i := range v.typ.Size {
		if c.bytes[offset+i] = octet(byte(bits >> (8 * i))); !plain {
			c.bytes[offset+i] = inCell + octet(i)
		}
	}
	if !plain {
		c.keep(offset, v)
	}
}

func (c *contents) keep(offset int64, v value) {
	if c.cells == nil {
		c.cells = map[int64]value{}
	}
	c.cells[offset] = v
}

// bitsOf returns the bytes of v, and false if it has none.
func bitsOf(v value) (uint64, bool) {
	n, small := v.number.Int64()
	switch v.typ {
	case core.Float32:
		return uint64(math.Float32bits(float32(v.number.Float64()))), true
	case core.Integer, core.Rational:
		return uint64(n), small && int64(int32(n)) == n
	}
	return arith.LowBits(v.number), !v.isAddress()
}

// cellAt returns the cell that starts at an offset, if it is whole.
func (c *contents) cellAt(offset int64) (value, bool) {
	v, whole := c.cells[offset]
	for i := int64(0); whole && i < v.typ.Size; i++ {
		whole = offset+i < int64(len(c.bytes)) && c.bytes[offset+i] == inCell+octet(i)
	}
	return v, whole
}

// get returns the value at an offset, with indeterminate bytes as zero. What is
// amiss is 0, indeterminate or torn. A cell comes back at its own type.
func (c *contents) get(offset int64, t *core.Type) (v value, amiss octet) {
	if cell, whole := c.cellAt(offset); whole && cell.typ.Size == t.Size {
		return cell, 0
	}
	var bits uint64
	for i, b := range c.bytes[offset : offset+t.Size] {
		if b < indeterminate {
			bits |= uint64(b) << (8 * i)
		} else {
			amiss = max(amiss, min(b, torn))
		}
	}
	switch t {
	case core.Bool:
		return scalar(t, core.Truth(bits != 0)), amiss
	case core.Float32:
		return scalar(t, core.Float(float64(math.Float32frombits(uint32(bits))))), amiss
	}
	return scalar(t, arith.Wrap(t, bits)), amiss
}

// pointee is an object or a function.
type pointee struct {
	object *object
	fn     *core.Func
}

// addressBits is how many low bits of a made-up address hold the offset.
func (m *machine) addressBits() int {
	if m.Program.Pointer == core.Pointer32 {
		return 20
	}
	return 32
}

// address returns v's number, which for a pointer to an object is made up.
func (m *machine) address(v value) core.Number {
	if !v.isAddress() {
		return v.number
	}
	i := slices.Index(m.exposed, pointee{v.object, v.fn})
	if i < 0 {
		i, m.exposed = len(m.exposed), append(m.exposed, pointee{v.object, v.fn})
	}
	return core.Uint(uint64(i+1)<<m.addressBits() + arith.LowBits(v.number))
}

func (m *machine) pointerAt(address core.Number) value {
	p, bits := scalar(m.Program.Pointer, address), arith.LowBits(address)
	if i := bits >> m.addressBits(); 0 < i && i <= uint64(len(m.exposed)) {
		p.object, p.fn = m.exposed[i-1].object, m.exposed[i-1].fn
		p.number = core.Uint(bits - i<<m.addressBits())
	}
	return p
}

// leaked returns a heap object that nothing can reach, or nil.
func (m *machine) leaked() *object {
	reached := m.encode(nil)
	var first *object
	for o := range m.store {
		if _, seen := reached[o]; !seen && o.variable == nil && o.allocator != core.Stack &&
			(first == nil || o.number < first.number) {
			first = o
		}
	}
	return first
}
