package machine

import (
	"cmp"
	"encoding/binary"
	"math"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// The tag of a byte says what it holds. The bytes of a cell have its kind's tag
// plus their position in it. A zero cell, or a pointer to no object, is stored as plain bytes,
// so that equal memory has equal bytes, and for the same reason the data of a tagged byte is zero.
// An integer that holds an address is stored as a pointer.
const (
	tagPlain    = 0
	tagUnset    = 1
	tagTorn     = 2 // part of a cell that was copied without the rest
	tagPointer  = 0x10
	tagInteger  = 0x20
	tagRational = 0x30
	tagThread   = 0x40

	tagPosition = 0x0f
	cellGrain   = 4 // no cell is smaller, so no two start within so many bytes
)

// Object is a piece of memory. A function is an object with no bytes, and so is a big number.
type Object struct {
	data, tags []byte
	cells      []Value // by offset over cellGrain, valid where a cell starts; nil until one does
	limit      int64   // the size, or 0 if the object is dead or watched, so that one test guards the fast path

	Dead, watched, readOnly bool
	address                 int32 // its place in machine.exposed, from 1
	Site                    *Site
	Name                    int32 // the driver's number for it, or 0 while it is private to a thread
	number                  *core.Number
	visit                   visit
	diedIn                  uint64 // the Machine's epoch, if it died on the heap with no other thread alive
}

// Site is where objects come from: a global, a function or an Alloc.
type Site struct {
	id        int
	Variable  *core.Var // nil on the heap
	Elem      *core.Type
	allocator core.Allocator
	allocated bool
	align     int64
	reuses    bool // one of its objects may get the address of another that has died
}

func (s *Site) isFunction() bool { return s.Elem == nil }

func (s *Site) OnHeap() bool { return s.allocated && s.allocator != core.Stack }

// describe names an object of the site in a message.
func (s *Site) describe() string {
	if s.Variable == nil || s.Variable.Hidden {
		return "an object"
	}
	return s.Variable.Name
}

// statics are the objects and sites that exist before the program runs.
type statics struct {
	Globals   []*Object // by flow.Object.ID; that of a per-thread global only gives its site
	functions map[*core.Func]*Object
	sites     []*Site
	allocs    map[*flow.Alloc]*Site
	reusing   map[*flow.Alloc]bool
	heapAlign int64
}

func newStatics(p *flow.Program) *statics {
	s := &statics{functions: map[*core.Func]*Object{}, allocs: map[*flow.Alloc]*Site{}, reusing: reusingAllocs(p)}
	if pointer := p.Core.Pointer; pointer != nil {
		s.heapAlign = 2 * pointer.Size
	}
	for _, global := range p.Objects {
		v := global.Var
		o := newObject(s.addSite(&Site{Variable: v, Elem: v.Type, align: alignmentOf(v)}), v.Type.Size)
		o.readOnly = v.ReadOnly
		copy(o.data, v.Data)
		s.Globals = append(s.Globals, o)
	}
	return s
}

func (s *statics) addSite(at *Site) *Site {
	at.id, s.sites = len(s.sites), append(s.sites, at)
	return at
}

func (s *statics) function(f *core.Func) *Object {
	if s.functions[f] == nil {
		s.functions[f] = &Object{Site: s.addSite(&Site{Variable: &core.Var{Name: f.Name}, align: 1})}
	}
	return s.functions[f]
}

func (s *statics) siteOf(op *flow.Alloc) *Site {
	at := s.allocs[op]
	if at == nil {
		at = s.addSite(&Site{Variable: op.Var, Elem: op.Elem, allocator: op.Allocator, allocated: true})
		at.align, at.reuses = cmp.Or(op.Align, s.heapAlign, 1), s.reusing[op]
		if op.Var != nil {
			at.align = alignmentOf(op.Var)
		}
		s.allocs[op] = at
	}
	return at
}

func newObject(at *Site, size int64) *Object {
	both := make([]byte, 2*size)
	return &Object{data: both[:size:size], tags: both[size:], limit: size, Site: at}
}

func (o *Object) Size() int64 { return int64(len(o.data)) }

// Mark sets the flags that take accesses off the fast path.
func (o *Object) Mark(dead, watched bool) {
	o.Dead, o.watched, o.limit = dead, watched, o.Size()
	if dead || watched {
		o.limit = 0
	}
}

// Restart gives part of a global its first bytes again.
func (o *Object) Restart(from, to int64) {
	clear(o.data[from:to])
	clear(o.tags[from:to])
	if first := o.Site.Variable.Data; from < int64(len(first)) {
		copy(o.data[from:to], first[from:])
	}
}

// readable reports whether the fast path may access these bytes.
func (o *Object) readable(at, size int64) bool { return o != nil && at >= 0 && at <= o.limit-size }

func word(b []byte, size uint8) uint64 {
	switch size {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(binary.LittleEndian.Uint16(b))
	case 4:
		return uint64(binary.LittleEndian.Uint32(b))
	}
	return binary.LittleEndian.Uint64(b)
}

func putWord(b []byte, size uint8, n uint64) {
	switch size {
	case 1:
		b[0] = byte(n)
	case 2:
		binary.LittleEndian.PutUint16(b, uint16(n))
	case 4:
		binary.LittleEndian.PutUint32(b, uint32(n))
	default:
		binary.LittleEndian.PutUint64(b, n)
	}
}

func cellTag(t *core.Type) byte {
	switch t.Kind {
	case core.KindPointer:
		return tagPointer
	case core.KindInteger:
		return tagInteger
	case core.KindRational:
		return tagRational
	case core.KindThread:
		return tagThread
	}
	return tagPlain
}

// cellPattern returns the tags of a whole cell, as a word.
func cellPattern(tag byte, size uint8) uint64 {
	return (uint64(tag)*0x0101010101010101 + 0x0706050403020100) & (math.MaxUint64 >> ((64 - 8*size) & 63))
}

// needsCell reports whether a value that has this tag cannot be stored as plain bytes.
func needsCell(tag byte, v Value) bool { return v.Ref != nil || v.N != 0 && tag != tagPointer }

func startsCell(tag byte) bool { return tag >= tagPointer && tag&tagPosition == 0 }

func continuesCell(tag byte) bool { return tag >= tagPointer && tag&tagPosition != 0 }

func (o *Object) setCell(at int64, v Value) {
	if o.cells == nil {
		o.cells = make([]Value, (o.Size()+cellGrain-1)/cellGrain)
	}
	o.cells[at/cellGrain] = v
}

// EachCell calls f on the cells that start in a range.
func (o *Object) EachCell(from, to int64, f func(at int64, v Value)) {
	if o.cells == nil {
		return
	}
	for at := from; at < to; at++ {
		if startsCell(o.tags[at]) {
			f(at, o.cells[at/cellGrain])
		}
	}
}

// Put stores a scalar.
func (o *Object) Put(at int64, t *core.Type, v Value) {
	size, data, tags := uint8(t.Size), uint64(v.N), uint64(0)
	tag := cellTag(t)
	if v.IsAddress() {
		tag = tagPointer
	}
	if tag != tagPlain && needsCell(tag, v) {
		data, tags = 0, cellPattern(tag, size)
		o.setCell(at, v)
	} else if t == core.Float32 {
		data = uint64(math.Float32bits(float32(math.Float64frombits(data))))
	}
	putWord(o.data[at:], size, data)
	putWord(o.tags[at:], size, tags)
}

// Get reads a scalar.
// It is not exact if the bytes are no value of type t, and then those that are not plain count as zero.
func (o *Object) Get(at int64, t *core.Type) (v Value, exact bool) {
	size := uint8(t.Size)
	data, tags := word(o.data[at:], size), word(o.tags[at:], size)
	if tag := cellTag(t); tag != tagPlain && tags == cellPattern(tag, size) {
		return o.cells[at/cellGrain], true
	}
	if isWide(t) && tags == cellPattern(tagPointer, size) {
		return o.cells[at/cellGrain], true
	}
	exact = tags == 0
	switch spare := 64 - t.Bits(); {
	case t.Kind == core.KindPointer:
		data = uint64(int64(data) << spare >> spare)
	case cellTag(t) != tagPlain:
		exact = exact && data == 0
	case t == core.Bool:
		data = min(data, 1)
	case t == core.Float32:
		data = math.Float64bits(float64(math.Float32frombits(uint32(data))))
	case t.Signed:
		data = uint64(int64(data) << spare >> spare)
	}
	return Value{N: int64(data)}, exact
}

// unset counts the indeterminate bytes in a range.
func (o *Object) unset(at, size int64) (n int64) {
	for _, tag := range o.tags[at : at+size] {
		if tag == tagUnset {
			n++
		}
	}
	return n
}

// CopyFrom moves bytes and whole cells. The ranges may overlap.
func (o *Object) CopyFrom(to int64, src *Object, from, size int64) {
	type placed struct {
		at int64
		v  Value
	}
	var few [4]placed
	cells := few[:0]
	src.EachCell(from, from+size, func(at int64, v Value) { cells = append(cells, placed{at - from + to, v}) })
	copy(o.data[to:to+size], src.data[from:])
	copy(o.tags[to:to+size], src.tags[from:])
	for _, c := range cells {
		o.setCell(c.at, c.v)
	}
}

// tear marks the parts of cells at the ends of a range that has just been copied.
func (o *Object) tear(from, to int64, pointerSize int64) {
	for at := from; at < to && continuesCell(o.tags[at]); at++ {
		o.tags[at] = tagTorn
	}
	last := o.tags[to-1]
	size := int64(cellGrain)
	if last&^tagPosition == tagPointer {
		size = pointerSize
	}
	if held := int64(last&tagPosition) + 1; last >= tagPointer && held < size {
		fill(o.tags[max(from, to-held):to], tagTorn)
	}
}

func fill(b []byte, with byte) {
	for i := range b {
		b[i] = with
	}
}

func (o *Object) Untouched(from, to int64) bool {
	first := o.Site.Variable.Data
	for at := from; at < to; at++ {
		var want byte
		if at < int64(len(first)) {
			want = first[at]
		}
		if o.tags[at] != tagPlain || o.data[at] != want {
			return false
		}
	}
	return true
}

// PlainBytes returns a bit for each byte of a range of up to 64 that is set, and no part of a cell.
func (o *Object) PlainBytes(from, to int64) (bytes uint64) {
	for i, tag := range o.tags[from:to] {
		if tag == tagPlain {
			bytes |= 1 << i
		}
	}
	return bytes
}

// AddressedFunctions returns the objects of the functions whose address the program takes.
func (m *Machine) AddressedFunctions() (all []*Object) {
	for _, f := range m.Program.Core.Funcs {
		if o := m.functions[f]; o != nil {
			all = append(all, o)
		}
	}
	return all
}
