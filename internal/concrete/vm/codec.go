package vm

import (
	"bytes"
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// This file turns threads and chunks into the contents of slots, and back. Equal
// states get equal contents: only live variables are written, and a thread's
// private objects are numbered in the order in which it reaches them.

// What a value refers to.
const (
	refNone = iota
	refBig
	refNew     // a private object, met for the first time
	refNamed   // followed by the name's id in four bytes, so that Renamed can replace it
	refPrivate // plus its number
)

// visit is an encoder's mark on a private object.
type visit struct {
	pass   uint64
	number int
}

type encoder struct {
	*Stepper
	out      []byte
	private  []*object
	refs     []*Shared
	refsAt   []int
	mentions uint64
}

func (s *Stepper) encoder() *encoder {
	s.pass++
	e := &s.scratch
	*e = encoder{Stepper: s, out: e.out[:0], private: e.private[:0]}
	return e
}

// write returns what e holds as the content of a slot.
func (e *encoder) write(slot Slot) Write {
	return Write{slot, string(e.out), e.refs, e.refsAt, e.mentions}
}

func (e *encoder) uint(n int) { e.out = binary.AppendUvarint(e.out, uint64(n)) }

func (e *encoder) flag(b bool) { e.uint(int(truth(b).n)) }

func (e *encoder) value(v value) {
	switch o := v.ref; {
	case o == nil:
		e.uint(refNone)
		e.mentions |= mention(v)
	case o.number != nil:
		digits, _ := o.number.BigRat().GobEncode() // which cannot fail
		e.uint(refBig)
		e.uint(len(digits))
		e.out = append(e.out, digits...)
	case o.name != nil:
		if e.uint(refNamed); o.name.shared != nil {
			e.refs, e.refsAt = append(e.refs, o.name.shared), append(e.refsAt, len(e.out))
		}
		e.out = binary.LittleEndian.AppendUint32(e.out, uint32(o.name.id))
	case o.visit.pass == e.pass:
		e.uint(refPrivate + o.visit.number)
	default:
		o.visit, e.private = visit{e.pass, len(e.private)}, append(e.private, o)
		e.uint(refNew)
		e.uint(o.site.id)
		e.uint(len(o.data))
		e.flag(o.dead)
	}
	e.out = binary.AppendVarint(e.out, v.n)
}

func (e *encoder) bytes(o *object, from, to int64) {
	tags := o.tags[from:to]
	tagged := bytes.Count(tags, []byte{tagPlain}) < len(tags)
	e.flag(tagged)
	e.out = append(e.out, o.data[from:to]...)
	if tagged {
		e.out = append(e.out, tags...)
		o.eachCell(from, to, func(_ int64, v value) { e.value(v) })
	}
}

// chunk writes nothing for a chunk of a dead object, or one of a global that is as it started.
func (e *encoder) chunk(c chunkRef) {
	o := c.object
	if from, to := c.bounds(c.i); !o.dead && (c.shared != nil || !o.untouched(from, to)) {
		e.bytes(o, from, to)
	}
}

func (o *object) untouched(from, to int64) bool {
	first := o.site.variable.Data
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

// privateObjects writes the contents of those met so far, and of those that they lead to.
func (e *encoder) privateObjects() {
	for i := 0; i < len(e.private); i++ {
		if o := e.private[i]; !o.dead {
			e.bytes(o, 0, o.size())
		}
	}
}

// thread writes t, which rests at t.node, apart from its private objects.
func (e *encoder) thread(t *thread) {
	e.flag(t.alone)
	e.flag(t.started)
	e.flag(t.arrived)
	e.uint(t.stretch)
	e.uint(t.period)
	e.uint(len(t.callers))
	base := 0
	for _, c := range t.callers {
		e.frame(e.owners[c.pc], e.edges[c.pc].From, true, t.stack[base:])
		base += int(c.frameSize)
	}
	e.frame(t.fn, t.node, false, t.stack[base:])
	for _, objects := range [][]*object{t.locals, t.own} {
		e.uint(len(objects))
		for _, o := range objects {
			e.value(value{ref: o})
		}
	}
}

func (e *encoder) frame(f *function, at *flow.Node, calling bool, r []value) {
	e.uint(f.ID)
	e.uint(at.ID)
	for _, register := range e.kept(f, at, calling) {
		e.value(r[register])
	}
}

type restingPlace struct {
	at      *flow.Node
	calling bool
}

// kept returns the registers that matter in a frame which rests at a node, or is in the call that leaves it.
func (s *Stepper) kept(f *function, at *flow.Node, calling bool) []int32 {
	key := restingPlace{at, calling}
	if registers, ok := s.keeps[key]; ok {
		return registers
	}
	var registers []int32
	for global := range f.firstVar {
		registers = append(registers, global)
	}
	var results []*flow.Var
	if calling {
		results, at = at.Out[0].Op.(*flow.Call).Dsts, at.Out[0].To
	}
	for _, v := range s.liveAt(f.Func, at) {
		if !slices.Contains(results, v) {
			registers = append(registers, f.firstVar+int32(v.ID))
		}
	}
	s.keeps[key] = registers
	return registers
}

type decoder struct {
	*Stepper
	text    string
	private []*object
}

func (d *decoder) uint64() (n uint64) {
	for shift := 0; ; shift += 7 {
		b := d.text[0]
		d.text, n = d.text[1:], n|uint64(b&0x7f)<<shift
		if b < 0x80 {
			return n
		}
	}
}

func (d *decoder) uint() int { return int(d.uint64()) }

func (d *decoder) flag() bool { return d.uint() != 0 }

func (d *decoder) take(n int) string {
	taken := d.text[:n]
	d.text = d.text[n:]
	return taken
}

func (d *decoder) value() value {
	var o *object
	switch form := d.uint(); form {
	case refNone:
	case refBig:
		digits := new(big.Rat)
		_ = digits.GobDecode([]byte(d.take(d.uint()))) // the encoder wrote them
		o = valueOf(core.Rational, core.BigRat(digits)).ref
	case refNew:
		o = newObject(d.sites[d.uint()], int64(d.uint()))
		o.mark(d.flag(), false)
		d.private = append(d.private, o)
	case refNamed:
		o = d.names[binary.LittleEndian.Uint32([]byte(d.take(4)))].object
	default:
		o = d.private[form-refPrivate]
	}
	zigzag := d.uint64()
	return value{int64(zigzag>>1) ^ -int64(zigzag&1), o}
}

func (d *decoder) bytes(o *object, from, to int64) {
	tagged, size := d.flag(), int(to-from)
	copy(o.data[from:], d.take(size))
	if !tagged {
		clear(o.tags[from:to])
		return
	}
	copy(o.tags[from:], d.take(size))
	for at := from; at < to; at++ {
		if startsCell(o.tags[at]) {
			o.setCell(at, d.value())
		}
	}
}

// thread reads a thread and its private objects into t.
func (d *decoder) thread(t *thread) {
	t.habits = habits{alone: d.flag(), started: d.flag(), arrived: d.flag(), stretch: d.uint(), period: d.uint()}
	t.base, t.depth, t.callers = 0, 0, t.callers[:0]
	for range d.uint() {
		d.frame(t, true)
		for d.instrs[t.pc].op != opCall {
			t.pc++
		}
		t.callers, t.base = append(t.callers, caller{t.pc, int32(t.fn.frameSize)}), t.base+t.fn.frameSize
	}
	d.frame(t, false)
	t.locals, t.own = d.objects(t.locals[:0]), d.objects(t.own[:0])
	for i := 0; i < len(d.private); i++ {
		o := d.private[i]
		if o.dead {
			continue
		}
		if d.bytes(o, 0, o.size()); o.site.onHeap() {
			d.heapSize++
		}
	}
}

func (d *decoder) frame(t *thread, calling bool) {
	f := d.funcs[d.uint()]
	t.open(f, f.Nodes[d.uint()])
	for _, register := range d.kept(f, t.node, calling) {
		t.stack[t.base+int(register)] = d.value()
	}
}

func (d *decoder) objects(list []*object) []*object {
	for range d.uint() {
		list = append(list, d.value().ref)
	}
	return list
}
