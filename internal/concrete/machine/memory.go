package machine

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
)

// bulk is the size from which an operation on memory is worth a look at the budget.
const bulk = 1 << 12

// reach makes sure that size bytes at p may be accessed now.
func (m *Machine) reach(t *Thread, p Value, size int64, write bool) Stop {
	o := p.Ref
	switch {
	case o == nil:
		return m.fail(t, core.FaultMemory, "access through a null pointer")
	case p.N < 0 || size < 0 || p.N > o.Size()-size:
		message := fmt.Sprintf("access outside %s: %d bytes at offset %d of %d", o.Site.describe(), size, p.N, o.Size())
		return m.fail(t, core.FaultMemory, message)
	case o.watched && !m.Memory.Access(o, p.N, size, write):
		return StopRefused
	case o.Dead:
		return m.fail(t, core.FaultMemory, "access to "+o.Site.describe()+" whose life has ended")
	case size >= bulk && m.Budget.Spent():
		return m.Exceed(t, "%v", m.Budget.Err())
	case !write:
	case o.readOnly:
		return m.fail(t, core.FaultMemory, "write to a constant")
	case m.Journal.Open:
		m.Journal.save(o, p.N, size)
	}
	return Proceed
}

func (m *Machine) load(t *Thread, p Value, dst *Value) Stop {
	op := m.Edge(t).Op.(*flow.Load)
	typ := op.Dst.Type
	if why := m.reach(t, p, typ.Size, false); why != Proceed {
		return why
	}
	v, exact := p.Ref.Get(p.N, typ)
	switch {
	case exact && typ.Kind == core.KindPointer && v.Ref == nil:
		v = m.pointerAt(t, v.N)
	case exact:
	case p.Ref.unset(p.N, typ.Size) == 0:
		m.Approximate(t, "memory is read as another type than it was written")
		v = m.reinterpret(t, p, typ, v)
	case op.Lenient:
		m.Approximate(t, "a bit-field is written beside indeterminate ones")
	case m.Program.Faults[core.FaultUninit]:
		return m.fail(t, core.FaultUninit, "use of an indeterminate value in "+p.Ref.Site.describe())
	default:
		return StopUnset
	}
	*dst = v
	return Proceed
}

// reinterpret makes the best of a read between a pointer and an integer, of which plain is the reading as bytes.
func (m *Machine) reinterpret(t *Thread, p Value, typ *core.Type, plain Value) Value {
	stored, isPointer := Value{}, false
	if pointer := m.Program.Core.Pointer; pointer != nil && typ.Size == pointer.Size {
		stored, isPointer = p.Ref.Get(p.N, pointer)
	}
	switch {
	case typ.Kind == core.KindPointer:
		return m.pointerAt(t, plain.N)
	case typ.Kind == core.KindInt && isPointer:
		return Value{N: m.integerOf(stored)}
	}
	return plain
}

// Define completes the Load that stopped with StopUnset: its indeterminate bytes become those of v.
func (m *Machine) Define(t *Thread, v Value) {
	p, typ := m.Place(t), m.Edge(t).Op.(*flow.Load).Dst.Type
	o := p.Ref
	if m.Journal.Open {
		m.Journal.save(o, p.N, typ.Size)
	}
	if o.unset(p.N, typ.Size) == typ.Size {
		o.Put(p.N, typ, v)
	} else {
		m.Approximate(t, "a value is partly indeterminate")
		for at := p.N; at < p.N+typ.Size; at++ {
			if o.tags[at] == tagUnset {
				o.data[at], o.tags[at] = byte(v.N>>(8*(at-p.N))), tagPlain
			}
		}
	}
	v, _ = o.Get(p.N, typ)
	m.Yield(t, v)
}

func (m *Machine) store(t *Thread, p Value, typ *core.Type, v Value) Stop {
	if why := m.reach(t, p, typ.Size, true); why != Proceed {
		return why
	}
	p.Ref.Put(p.N, typ, v)
	m.wrote(p, typ.Size)
	return Proceed
}

func (m *Machine) wrote(p Value, size int64) {
	if p.Ref.watched {
		m.Memory.Wrote(p.Ref, p.N, size)
	}
}

// Place returns the address of the Load or Store in hand.
func (m *Machine) Place(t *Thread) Value {
	in := &m.instrs[t.PC]
	return t.stack[t.base+int(in.b)].plus(in.k)
}

// Stored returns the value of the Store in hand.
func (m *Machine) Stored(t *Thread) Value { return t.stack[t.base+int(m.instrs[t.PC].c)] }

// memory does the operations of opMemory.
func (m *Machine) memory(t *Thread, in *instr) Stop {
	first := m.Operand(t, 0)
	switch op := m.Edge(t).Op.(type) {
	case *flow.Copy:
		return m.copy(t, first, m.Operand(t, 1), m.Operand(t, 2).count(flow.TypeOf(op.Size)))
	case *flow.Fill:
		return m.fill(t, first, byte(m.Operand(t, 1).N), m.Operand(t, 2).count(flow.TypeOf(op.Size)))
	case *flow.Alloc:
		return m.alloc(t, op, first.count(flow.TypeOf(op.Count)), &t.stack[t.base+int(in.a)])
	case *flow.Free:
		return m.free(t, first, op.Allocator)
	}
	if why := m.reach(t, Value{Ref: first.Ref}, 0, false); why != Proceed {
		return why
	}
	t.stack[t.base+int(in.a)] = Value{N: first.Ref.Size()}
	return Proceed
}

func (m *Machine) copy(t *Thread, to, from Value, size int64) Stop {
	if size == 0 {
		return Proceed
	}
	if why := m.reach(t, from, size, false); why != Proceed {
		return why
	}
	if why := m.reach(t, to, size, true); why != Proceed {
		return why
	}
	o := to.Ref
	o.CopyFrom(to.N, from.Ref, from.N, size)
	o.tear(to.N, to.N+size, m.Program.Core.Pointer.Size)
	m.wrote(to, size)
	return Proceed
}

func (m *Machine) fill(t *Thread, to Value, with byte, size int64) Stop {
	if size == 0 {
		return Proceed
	}
	if why := m.reach(t, to, size, true); why != Proceed {
		return why
	}
	fill(to.Ref.data[to.N:to.N+size], with)
	clear(to.Ref.tags[to.N : to.N+size])
	m.wrote(to, size)
	return Proceed
}

// Fits returns an error unless there is room for a program's globals. budget may be nil.
func Fits(p *flow.Program, budget *limit.Budget) error {
	var total int64
	for _, o := range p.Objects {
		if total += o.Var.Type.Size; o.Var.Type.Size > limit.ObjectSize {
			return fmt.Errorf("%s: an object has more than %d bytes", o.Var.Where(), limit.ObjectSize)
		}
	}
	if budget != nil && !budget.Admits(2*total) {
		return budget.Err()
	}
	return nil
}

func (m *Machine) alloc(t *Thread, op *flow.Alloc, count int64, dst *Value) Stop {
	if count > limit.ObjectSize/max(op.Elem.Size, 1) {
		return m.Exceed(t, "an object has more than %d bytes", limit.ObjectSize)
	}
	size := count * op.Elem.Size
	if size >= bulk && !m.Budget.Admits(2*size) {
		return m.Exceed(t, "%v", m.Budget.Err())
	}
	o := m.makeObject(m.siteOf(op), size)
	if !op.Zeroed {
		fill(o.tags, tagUnset)
	}
	o.Mark(false, m.WatchNew)
	if o.Site.OnHeap() {
		m.HeapSize++
		m.epoch++
	} else {
		t.locals = append(t.locals, o)
	}
	*dst = Value{Ref: o}
	return Proceed
}

func (m *Machine) free(t *Thread, p Value, allocator core.Allocator) Stop {
	o := p.Ref
	switch {
	case p == Value{}:
		return Proceed
	case o == nil || p.N != 0 || !o.Site.allocated || o.Site.OnHeap() != (allocator != core.Stack):
		return m.fail(t, core.FaultMemory, "freeing what is not the start of an allocated object")
	case o.Site.allocator != allocator:
		return m.fail(t, core.FaultMemory, "an object is freed in another way than it was allocated")
	case o.watched && !m.Memory.Access(o, 0, o.Size(), true):
		return StopRefused
	case o.Dead:
		return m.fail(t, core.FaultMemory, "an object is freed twice")
	}
	m.kill(o)
	for i := len(t.locals) - 1; i >= 0 && !o.Site.OnHeap(); i-- {
		if t.locals[i] == o {
			t.locals = slices.Delete(t.locals, i, i+1)
			break
		}
	}
	return Proceed
}

func (m *Machine) kill(o *Object) {
	if m.Journal.Open {
		m.Journal.killed = append(m.Journal.killed, o)
	}
	if o.Site.OnHeap() && o.Name == 0 {
		m.HeapSize--
	}
	if m.Alone && o.Site.OnHeap() {
		o.diedIn = m.epoch
	}
	o.Mark(true, o.watched)
}

// Release ends the lives of the variables of a thread that exits.
func (m *Machine) Release(t *Thread) Stop {
	objects := t.Objects()
	for _, o := range objects {
		if o.watched && !m.Memory.Access(o, 0, o.Size(), true) {
			return StopRefused
		}
	}
	for _, o := range objects {
		m.kill(o)
	}
	t.locals, t.own = t.locals[:0], t.own[:0]
	return Proceed
}

// ownCopy returns t's copy of a per-thread global, which it makes on first use.
func (m *Machine) ownCopy(t *Thread, global *Site) *Object {
	i, found := slices.BinarySearchFunc(t.own, global.id, func(o *Object, id int) int { return o.Site.id - id })
	if !found {
		o := m.makeObject(global, global.Elem.Size)
		copy(o.data, global.Variable.Data)
		o.Mark(false, m.WatchNew)
		t.own = slices.Insert(t.own, i, o)
	}
	return t.own[i]
}

// journal lets the runner take back an atomic section that blocks.
type journal struct {
	Open   bool
	writes []overwritten
	killed []*Object
}

type overwritten struct {
	o, old *Object
	at     int64
}

func (j *journal) save(o *Object, at, size int64) {
	old := newObject(nil, size)
	old.CopyFrom(0, o, at, size)
	j.writes = append(j.writes, overwritten{o, old, at})
}

func (j *journal) Undo() {
	for _, w := range slices.Backward(j.writes) {
		w.o.CopyFrom(w.at, w.old, 0, w.old.Size())
	}
	for _, o := range j.killed {
		o.Mark(false, o.watched)
	}
	j.Close()
}

func (j *journal) Close() { j.Open, j.writes, j.killed = false, j.writes[:0], j.killed[:0] }
