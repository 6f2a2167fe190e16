package machine

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// This file turns threads and memory into bytes, and back. Equal
// states get equal bytes: only live variables are written, and a thread's
// private objects are numbered in the order in which it reaches them.

// What a value refers to.
const (
	refNone = iota
	refBig
	refNew     // a private object, met for the first time
	refNamed   // followed by the name's id in four bytes, so that a driver can replace it
	refPrivate // plus its number
)

// visit is an encoder's mark on a private object.
type visit struct {
	pass   uint64
	number int
}

// Encoder writes threads and memory in their canonical form.
type Encoder struct {
	m          *Machine
	pass       uint64
	Out        []byte
	Private    []*Object // those that it has met, in order
	References []Reference
	Mentions   uint64 // the threads, of the first 64, whose own names it has written
}

// Reference is the name of an object, and where an Encoder has written it, in four bytes.
type Reference struct {
	Name int32
	At   int
}

// NewEncoder returns an empty Encoder, in place of the last.
func (m *Machine) NewEncoder() *Encoder {
	e := &m.encoder
	*e = Encoder{m: m, pass: e.pass + 1, Out: e.Out[:0], Private: e.Private[:0], References: e.References[:0]}
	return e
}

// Uint writes a number that is not negative.
func (e *Encoder) Uint(n int) { e.Out = binary.AppendUvarint(e.Out, uint64(n)) }

// Flag writes a truth value.
func (e *Encoder) Flag(b bool) { e.Out = append(e.Out, byte(Truth(b).N)) }

// Value writes the content of a register or a cell, but not that of an object to which it points.
func (e *Encoder) Value(v Value) {
	switch o := v.Ref; {
	case o == nil:
		e.Uint(refNone)
		e.Mentions |= mention(v)
	case o.number != nil:
		digits, _ := o.number.BigRat().GobEncode() // which cannot fail
		e.Uint(refBig)
		e.Uint(len(digits))
		e.Out = append(e.Out, digits...)
	case o.Name != 0:
		e.Uint(refNamed)
		e.References = append(e.References, Reference{o.Name, len(e.Out)})
		e.Out = binary.LittleEndian.AppendUint32(e.Out, uint32(o.Name))
	case o.visit.pass == e.pass:
		e.Uint(refPrivate + o.visit.number)
	default:
		o.visit, e.Private = visit{e.pass, len(e.Private)}, append(e.Private, o)
		e.Uint(refNew)
		e.Uint(o.Site.id)
		e.Uint(len(o.data))
		e.Flag(o.Dead)
	}
	e.Out = binary.AppendVarint(e.Out, v.N)
}

// Bytes writes a range of an object.
func (e *Encoder) Bytes(o *Object, from, to int64) {
	tags := o.tags[from:to]
	tagged := !allPlain(tags)
	e.Flag(tagged)
	e.Out = append(e.Out, o.data[from:to]...)
	if tagged {
		e.Out = append(e.Out, tags...)
		o.EachCell(from, to, func(_ int64, v Value) { e.Value(v) })
	}
}

func allPlain(tags []byte) bool {
	for ; len(tags) >= 8; tags = tags[8:] {
		if binary.LittleEndian.Uint64(tags) != 0 {
			return false
		}
	}
	for _, tag := range tags {
		if tag != tagPlain {
			return false
		}
	}
	return true
}

// PrivateObjects writes the contents of those met so far, and of those that they lead to.
func (e *Encoder) PrivateObjects() {
	for i := 0; i < len(e.Private); i++ {
		if o := e.Private[i]; !o.Dead {
			e.Bytes(o, 0, o.Size())
		}
	}
}

// Thread writes t, which rests at t.node, apart from its private objects.
func (e *Encoder) Thread(t *Thread) {
	e.Uint(len(t.callers))
	base := 0
	for _, c := range t.callers {
		e.frame(e.m.owners[c.pc], e.m.edges[c.pc].From, true, t.stack[base:])
		base += int(c.frameSize)
	}
	e.frame(t.fn, t.Node, false, t.stack[base:])
	for _, objects := range [][]*Object{t.locals, t.own} {
		e.Uint(len(objects))
		for _, o := range objects {
			e.Value(Value{Ref: o})
		}
	}
}

func (e *Encoder) frame(f *function, at *flow.Node, calling bool, r []Value) {
	e.Uint(f.ID)
	e.Uint(at.ID)
	for _, register := range e.m.kept(f, at, calling) {
		e.Value(r[register])
	}
}

// kept returns the registers that matter in a frame which rests at a node, or is in the call that leaves it.
func (m *Machine) kept(f *function, at *flow.Node, calling bool) []int32 {
	if f.kept == nil {
		f.kept = make([][]int32, 2*len(f.Nodes))
	}
	known := &f.kept[2*at.ID+int(Truth(calling).N)]
	if *known != nil {
		return *known
	}
	registers := []int32{}
	for global := range f.firstVar {
		registers = append(registers, global)
	}
	var results []*flow.Var
	if calling {
		results, at = at.Out[0].Op.(*flow.Call).Dsts, at.Out[0].To
	}
	for _, v := range m.liveAt(f.Func, at) {
		if !slices.Contains(results, v) {
			registers = append(registers, f.firstVar+int32(v.ID))
		}
	}
	*known = registers
	return registers
}

// Decoder reads what an Encoder has written.
type Decoder struct {
	m       *Machine
	text    string
	private []*Object
}

// NewDecoder returns a Decoder at the start of a text.
func (m *Machine) NewDecoder(text string) Decoder { return Decoder{m: m, text: text} }

func (d *Decoder) uint64() (n uint64) {
	for shift := 0; ; shift += 7 {
		b := d.text[0]
		d.text, n = d.text[1:], n|uint64(b&0x7f)<<shift
		if b < 0x80 {
			return n
		}
	}
}

// Uint reads what Encoder.Uint writes.
func (d *Decoder) Uint() int { return int(d.uint64()) }

// Flag reads what Encoder.Flag writes.
func (d *Decoder) Flag() bool { return d.Uint() != 0 }

func (d *Decoder) take(n int) string {
	taken := d.text[:n]
	d.text = d.text[n:]
	return taken
}

func (d *Decoder) value() Value {
	var o *Object
	switch form := d.Uint(); form {
	case refNone:
	case refBig:
		digits := new(big.Rat)
		_ = digits.GobDecode([]byte(d.take(d.Uint()))) // the encoder wrote them
		o = ValueOf(core.Rational, core.BigRat(digits)).Ref
	case refNew:
		o = d.m.makeObject(d.m.sites[d.Uint()], int64(d.Uint()))
		o.Mark(d.Flag(), false)
		d.private = append(d.private, o)
	case refNamed:
		o = d.m.named[binary.LittleEndian.Uint32([]byte(d.take(4)))]
	default:
		o = d.private[form-refPrivate]
	}
	zigzag := d.uint64()
	return Value{int64(zigzag>>1) ^ -int64(zigzag&1), o}
}

// Bytes reads a range of an object.
func (d *Decoder) Bytes(o *Object, from, to int64) {
	tagged, size := d.Flag(), int(to-from)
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

// Thread reads a thread and its private objects into t.
func (d *Decoder) Thread(t *Thread) {
	t.base, t.Depth, t.callers = 0, 0, t.callers[:0]
	d.private = d.m.decoded[:0]
	for range d.Uint() {
		d.frame(t, true)
		for d.m.instrs[t.PC].op != opCall {
			t.PC++
		}
		t.callers, t.base = append(t.callers, caller{t.PC, int32(t.fn.frameSize)}), t.base+t.fn.frameSize
	}
	d.frame(t, false)
	t.locals, t.own = d.objects(t.locals[:0]), d.objects(t.own[:0])
	for i := 0; i < len(d.private); i++ {
		o := d.private[i]
		if o.Dead {
			continue
		}
		if d.Bytes(o, 0, o.Size()); o.Site.OnHeap() {
			d.m.HeapSize++
		}
	}
	d.m.decoded = d.private
}

func (d *Decoder) frame(t *Thread, calling bool) {
	f := d.m.funcs[d.Uint()]
	t.open(f, f.Nodes[d.Uint()])
	for _, register := range d.m.kept(f, t.Node, calling) {
		t.stack[t.base+int(register)] = d.value()
	}
}

func (d *Decoder) objects(list []*Object) []*Object {
	for range d.Uint() {
		list = append(list, d.value().Ref)
	}
	return list
}

// HeapObjects counts the live private objects on the heap that e has met.
func (e *Encoder) HeapObjects() (n int) {
	for _, o := range e.Private {
		if o.Site.OnHeap() && !o.Dead {
			n++
		}
	}
	return n
}
