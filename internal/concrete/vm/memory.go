package vm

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
func (m *machine) reach(t *thread, p value, size int64, write bool) stop {
	o := p.ref
	switch {
	case o == nil:
		return m.fail(t, core.FaultMemory, "access through a null pointer")
	case p.n < 0 || size < 0 || p.n > o.size()-size:
		return m.fail(t, core.FaultMemory, fmt.Sprintf("access outside %s: %d bytes at offset %d of %d", o.site.describe(), size, p.n, o.size()))
	case o.watched && !m.watcher.access(o, p.n, size, write):
		return stopWatch
	case o.dead:
		return m.fail(t, core.FaultMemory, "access to "+o.site.describe()+" whose life has ended")
	case size >= bulk && m.budget.Spent():
		return m.exceed(t, "%v", m.budget.Err())
	case !write:
	case o.readOnly:
		return m.fail(t, core.FaultMemory, "write to a constant")
	case m.journal.open:
		m.journal.save(o, p.n, size)
	}
	return proceed
}

func (m *machine) load(t *thread, p value, dst *value) stop {
	op := m.edge(t).Op.(*flow.Load)
	typ := op.Dst.Type
	if why := m.reach(t, p, typ.Size, false); why != proceed {
		return why
	}
	v, exact := p.ref.get(p.n, typ)
	switch {
	case exact:
	case p.ref.unset(p.n, typ.Size) == 0:
		m.blur(t, "memory is read as another type than it was written")
		v = m.reinterpret(t, p, typ, v)
	case op.Lenient:
		m.blur(t, "a bit-field is written beside indeterminate ones")
	case m.program.Faults[core.FaultUninit]:
		return m.fail(t, core.FaultUninit, "use of an indeterminate value in "+p.ref.site.describe())
	default:
		return stopUnset
	}
	*dst = v
	return proceed
}

// reinterpret makes the best of a read between a pointer and an integer, of which bytes is the plain reading.
func (m *machine) reinterpret(t *thread, p value, typ *core.Type, bytes value) value {
	stored, isPointer := value{}, false
	if pointer := m.program.Core.Pointer; pointer != nil && typ.Size == pointer.Size {
		stored, isPointer = p.ref.get(p.n, pointer)
	}
	switch {
	case typ.Kind == core.KindPointer:
		return m.pointerAt(t, bytes.n)
	case typ.Kind == core.KindInt && isPointer:
		return value{n: m.integerOf(stored)}
	}
	return bytes
}

// define completes the Load that stopped with stopUnset: its indeterminate bytes become those of v.
func (m *machine) define(t *thread, v value) {
	in, typ := &m.instrs[t.pc], m.edge(t).Op.(*flow.Load).Dst.Type
	p := t.stack[t.base+int(in.b)].plus(in.k)
	o := p.ref
	if m.journal.open {
		m.journal.save(o, p.n, typ.Size)
	}
	if o.unset(p.n, typ.Size) == typ.Size {
		o.put(p.n, typ, v)
	} else {
		m.blur(t, "a value is partly indeterminate")
		for at := p.n; at < p.n+typ.Size; at++ {
			if o.tags[at] == tagUnset {
				o.data[at], o.tags[at] = byte(v.n>>(8*(at-p.n))), tagPlain
			}
		}
	}
	v, _ = o.get(p.n, typ)
	m.yield(t, v)
}

func (m *machine) store(t *thread, p value, typ *core.Type, v value) stop {
	if why := m.reach(t, p, typ.Size, true); why != proceed {
		return why
	}
	p.ref.put(p.n, typ, v)
	if p.ref.watched && v.isAddress() {
		m.watcher.escape(v.ref)
	}
	return proceed
}

// memory does the operations of opMemory.
func (m *machine) memory(t *thread, in *instr) stop {
	first := m.operand(t, 0)
	switch op := m.edge(t).Op.(type) {
	case *flow.Copy:
		return m.copy(t, first, m.operand(t, 1), m.operand(t, 2).count(flow.TypeOf(op.Size)))
	case *flow.Fill:
		return m.fill(t, first, byte(m.operand(t, 1).n), m.operand(t, 2).count(flow.TypeOf(op.Size)))
	case *flow.Alloc:
		return m.alloc(t, op, first.count(flow.TypeOf(op.Count)), &t.stack[t.base+int(in.a)])
	case *flow.Free:
		return m.free(t, first, op.Allocator)
	}
	if why := m.reach(t, value{ref: first.ref}, 0, false); why != proceed {
		return why
	}
	t.stack[t.base+int(in.a)] = value{n: first.ref.size()}
	return proceed
}

func (m *machine) copy(t *thread, to, from value, size int64) stop {
	if size == 0 {
		return proceed
	}
	if why := m.reach(t, from, size, false); why != proceed {
		return why
	}
	if why := m.reach(t, to, size, true); why != proceed {
		return why
	}
	o := to.ref
	o.copyFrom(to.n, from.ref, from.n, size)
	o.tear(to.n, to.n+size, m.program.Core.Pointer.Size)
	if o.watched {
		o.eachCell(to.n, to.n+size, func(_ int64, v value) {
			if v.isAddress() {
				m.watcher.escape(v.ref)
			}
		})
	}
	return proceed
}

func (m *machine) fill(t *thread, to value, with byte, size int64) stop {
	if size == 0 {
		return proceed
	}
	if why := m.reach(t, to, size, true); why != proceed {
		return why
	}
	fill(to.ref.data[to.n:to.n+size], with)
	clear(to.ref.tags[to.n : to.n+size])
	return proceed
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

func (m *machine) alloc(t *thread, op *flow.Alloc, count int64, dst *value) stop {
	if count > limit.ObjectSize/max(op.Elem.Size, 1) {
		return m.exceed(t, "an object has more than %d bytes", limit.ObjectSize)
	}
	size := count * op.Elem.Size
	if size >= bulk && !m.budget.Admits(2*size) {
		return m.exceed(t, "%v", m.budget.Err())
	}
	o := newObject(m.siteOf(op), size)
	if !op.Zeroed {
		fill(o.tags, tagUnset)
	}
	o.mark(false, m.watchNew)
	if o.site.onHeap() {
		m.heapSize++
	} else {
		t.locals = append(t.locals, o)
	}
	*dst = value{ref: o}
	return proceed
}

func (m *machine) free(t *thread, p value, allocator core.Allocator) stop {
	o := p.ref
	switch {
	case p == value{}:
		return proceed
	case o == nil || p.n != 0 || !o.site.allocated || o.site.onHeap() != (allocator != core.Stack):
		return m.fail(t, core.FaultMemory, "freeing what is not the start of an allocated object")
	case o.site.allocator != allocator:
		return m.fail(t, core.FaultMemory, "an object is freed in another way than it was allocated")
	case o.watched && !m.watcher.access(o, 0, o.size(), true):
		return stopWatch
	case o.dead:
		return m.fail(t, core.FaultMemory, "an object is freed twice")
	}
	m.kill(o)
	for i := len(t.locals) - 1; i >= 0 && !o.site.onHeap(); i-- {
		if t.locals[i] == o {
			t.locals = slices.Delete(t.locals, i, i+1)
			break
		}
	}
	return proceed
}

func (m *machine) kill(o *object) {
	if m.journal.open {
		m.journal.killed = append(m.journal.killed, o)
	}
	if o.site.onHeap() && o.name == nil {
		m.heapSize--
	}
	o.mark(true, o.watched)
}

// release ends the lives of the variables of a thread that exits.
func (m *machine) release(t *thread) stop {
	objects := slices.Concat(t.locals, t.own)
	for _, o := range objects {
		if o.watched && !m.watcher.access(o, 0, o.size(), true) {
			return stopWatch
		}
	}
	for _, o := range objects {
		m.kill(o)
	}
	t.locals, t.own = t.locals[:0], t.own[:0]
	return proceed
}

// ownCopy returns t's copy of a per-thread global, which it makes on first use.
func (m *machine) ownCopy(t *thread, global *site) *object {
	i, found := slices.BinarySearchFunc(t.own, global.id, func(o *object, id int) int { return o.site.id - id })
	if !found {
		o := newObject(global, global.elem.Size)
		copy(o.data, global.variable.Data)
		o.mark(false, m.watchNew)
		t.own = slices.Insert(t.own, i, o)
	}
	return t.own[i]
}

// journal lets the runner take back an atomic section that blocks.
type journal struct {
	open   bool
	writes []overwritten
	killed []*object
}

type overwritten struct {
	o, old *object
	at     int64
}

func (j *journal) save(o *object, at, size int64) {
	old := newObject(nil, size)
	old.copyFrom(0, o, at, size)
	j.writes = append(j.writes, overwritten{o, old, at})
}

func (j *journal) undo() {
	for _, w := range slices.Backward(j.writes) {
		w.o.copyFrom(w.at, w.old, 0, w.old.size())
	}
	for _, o := range j.killed {
		o.mark(false, o.watched)
	}
	j.close()
}

func (j *journal) close() { j.open, j.writes, j.killed = false, j.writes[:0], j.killed[:0] }
