package vm

import (
	"encoding/binary"
	"math"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// The tag of a byte says what it holds. The bytes of a cell have its kind's tag
// plus their position in it. A zero cell is stored as plain bytes, so that equal
// memory has equal bytes, and for the same reason the data of a tagged byte is zero.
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

// object is a piece of memory. A function is an object with no bytes, and so is a big number.
type object struct {
	data, tags []byte
	cells      []value // by offset over cellGrain, valid where a cell starts; nil until one does
	limit      int64   // the size, or 0 if the object is dead or watched, so that one test guards the fast path

	dead, watched, readOnly bool
	address                 int32 // its place in machine.exposed, from 1
	site                    *site
	name                    *name // if a Stepper shares it
	number                  *core.Number
	visit                   visit
}

// site is where objects come from: a global, a function or an Alloc.
type site struct {
	id        int
	variable  *core.Var // nil on the heap
	elem      *core.Type
	allocator core.Allocator
	allocated bool
}

func (s *site) onHeap() bool { return s.allocated && s.allocator != core.Stack }

// describe names an object of the site in a message.
func (s *site) describe() string {
	if s.variable == nil || s.variable.Hidden {
		return "an object"
	}
	return s.variable.Name
}

// statics are the objects and sites that exist before the program runs.
type statics struct {
	globals   []*object // by flow.Object.ID; that of a per-thread global only gives its site
	functions map[*core.Func]*object
	sites     []*site
	allocs    map[*flow.Alloc]*site
}

func newStatics(p *flow.Program) *statics {
	s := &statics{functions: map[*core.Func]*object{}, allocs: map[*flow.Alloc]*site{}}
	for _, global := range p.Objects {
		v := global.Var
		o := newObject(s.addSite(&site{variable: v, elem: v.Type}), v.Type.Size)
		o.readOnly = v.ReadOnly
		copy(o.data, v.Data)
		s.globals = append(s.globals, o)
	}
	return s
}

func (s *statics) addSite(at *site) *site {
	at.id, s.sites = len(s.sites), append(s.sites, at)
	return at
}

func (s *statics) function(f *core.Func) *object {
	if s.functions[f] == nil {
		s.functions[f] = &object{site: s.addSite(&site{variable: &core.Var{Name: f.Name}})}
	}
	return s.functions[f]
}

func (s *statics) siteOf(op *flow.Alloc) *site {
	at := s.allocs[op]
	if at == nil {
		at = s.addSite(&site{variable: op.Var, elem: op.Elem, allocator: op.Allocator, allocated: true})
		s.allocs[op] = at
	}
	return at
}

func newObject(at *site, size int64) *object {
	both := make([]byte, 2*size)
	return &object{data: both[:size:size], tags: both[size:], limit: size, site: at}
}

func (o *object) size() int64 { return int64(len(o.data)) }

// mark sets the flags that take accesses off the fast path.
func (o *object) mark(dead, watched bool) {
	o.dead, o.watched, o.limit = dead, watched, o.size()
	if dead || watched {
		o.limit = 0
	}
}

// restart gives part of a global its first bytes again.
func (o *object) restart(from, to int64) {
	clear(o.data[from:to])
	clear(o.tags[from:to])
	if first := o.site.variable.Data; from < int64(len(first)) {
		copy(o.data[from:to], first[from:])
	}
}

// readable reports whether the fast path may access these bytes.
func (o *object) readable(at, size int64) bool { return o != nil && at >= 0 && at <= o.limit-size }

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

func startsCell(tag byte) bool { return tag >= tagPointer && tag&tagPosition == 0 }

func continuesCell(tag byte) bool { return tag >= tagPointer && tag&tagPosition != 0 }

func (o *object) setCell(at int64, v value) {
	if o.cells == nil {
		o.cells = make([]value, (o.size()+cellGrain-1)/cellGrain)
	}
	o.cells[at/cellGrain] = v
}

// eachCell calls f on the cells that start in a range.
func (o *object) eachCell(from, to int64, f func(at int64, v value)) {
	if o.cells == nil {
		return
	}
	for at := from; at < to; at++ {
		if startsCell(o.tags[at]) {
			f(at, o.cells[at/cellGrain])
		}
	}
}

// put stores a scalar.
func (o *object) put(at int64, t *core.Type, v value) {
	size, data, tags := uint8(t.Size), uint64(v.n), uint64(0)
	if tag := cellTag(t); tag != tagPlain && v != (value{}) {
		data, tags = 0, cellPattern(tag, size)
		o.setCell(at, v)
	} else if t == core.Float32 {
		data = uint64(math.Float32bits(float32(math.Float64frombits(data))))
	}
	putWord(o.data[at:], size, data)
	putWord(o.tags[at:], size, tags)
}

// get reads a scalar. It is not exact if the bytes are no value of type t, and then those that are not plain count as zero.
func (o *object) get(at int64, t *core.Type) (v value, exact bool) {
	size := uint8(t.Size)
	data, tags := word(o.data[at:], size), word(o.tags[at:], size)
	if tag := cellTag(t); tag != tagPlain && tags == cellPattern(tag, size) {
		return o.cells[at/cellGrain], true
	}
	exact = tags == 0
	switch spare := 64 - t.Bits(); {
	case cellTag(t) != tagPlain:
		exact = exact && data == 0
	case t == core.Bool:
		data = min(data, 1)
	case t == core.Float32:
		data = math.Float64bits(float64(math.Float32frombits(uint32(data))))
	case t.Signed:
		data = uint64(int64(data) << spare >> spare)
	}
	return value{n: int64(data)}, exact
}

// unset counts the indeterminate bytes in a range.
func (o *object) unset(at, size int64) (n int64) {
	for _, tag := range o.tags[at : at+size] {
		if tag == tagUnset {
			n++
		}
	}
	return n
}

// copyFrom moves bytes and whole cells. The ranges may overlap.
func (o *object) copyFrom(to int64, src *object, from, size int64) {
	type placed struct {
		at int64
		v  value
	}
	var few [4]placed
	cells := few[:0]
	src.eachCell(from, from+size, func(at int64, v value) { cells = append(cells, placed{at - from + to, v}) })
	copy(o.data[to:to+size], src.data[from:])
	copy(o.tags[to:to+size], src.tags[from:])
	for _, c := range cells {
		o.setCell(c.at, c.v)
	}
}

// tear marks the parts of cells at the ends of a range that has just been copied.
func (o *object) tear(from, to int64, pointerSize int64) {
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
