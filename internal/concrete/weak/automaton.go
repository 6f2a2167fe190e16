package weak

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/flow"
)

// automaton is the threads of a program, as locals and the trees of their steps. It runs the
// program where a tree ends. It is safe for concurrent use.
//
// An object is either private, and then part of a local, or has a name from its first use on.
// That goes by its site. A site is taken to be private until the address of one of its objects
// gets out, and then all locals are thrown away.
type automaton struct {
	*tables
	locals   *register[local]
	outdated atomic.Bool // the locals were made on an assumption that is now known to be wrong

	running sync.Mutex // guards the rest
	machine *machine.Machine
	manner
	localOf   map[localKey]*local
	shared    map[*machine.Site]bool
	families  map[familyKey]*family
	objects   []*machine.Object // by name: what stands for it in the machine
	cells     []cell
	cellOf    map[cell]uint32
	numbers   map[string]*machine.Object // the big ones, by their encoding
	anonymous map[*flow.Func]bool
	runner    runner
}

// manner is how the steps of a program are cut.
type manner struct {
	input    *string // nil if it is arbitrary
	outcomes bool    // output and exit status matter
	// fine makes all that another thread could see a point at which threads are scheduled.
	// It serves where a run may be looked at before its threads are joined.
	fine bool
	// reorder, if not nil, gives the orders that an operation is to have in place of its own.
	reorder func(*flow.Sync, Orders) Orders
}

type localKey struct {
	thread int
	text   string
	pause
}

type familyKey struct {
	kind
	thread int
}

// cell is a machine.Value that outlasts a run.
type cell struct {
	word   machine.Value // with no reference, unless that is to a big number
	target *name
}

func newAutomaton(m *machine.Machine, how manner) *automaton {
	a := &automaton{
		tables:    newTables(),
		machine:   m,
		manner:    how,
		shared:    map[*machine.Site]bool{},
		families:  map[familyKey]*family{},
		cells:     []cell{{}},
		cellOf:    map[cell]uint32{{}: 0},
		numbers:   map[string]*machine.Object{},
		anonymous: map[*flow.Func]bool{},
	}
	m.Memory, m.WatchNew = &a.runner, true
	for _, o := range m.Globals {
		if v := o.Site.Variable; v.Storage == core.Global {
			a.bind(o, a.nameOf(a.family(o, 0), 0))
			o.Mark(false, !v.ReadOnly)
		}
	}
	for _, o := range m.AddressedFunctions() {
		a.bind(o, a.nameOf(&family{}, 0))
	}
	a.renew()
	return a
}

// renew forgets all locals.
func (a *automaton) renew() {
	a.locals, a.localOf = &register[local]{}, map[localKey]*local{}
	a.fine = a.fine || a.usage.unjoinedEnds.Load()
	a.outdated.Store(false)
}

func (a *automaton) outdate() {
	a.outdated.Store(true)
	a.usage.revision.Add(1)
}

// start returns the main thread's first local.
func (a *automaton) start() *local { return a.local(localKey{}, nil) }

func (a *automaton) local(key localKey, refs []machine.Reference) *local {
	if l := a.localOf[key]; l != nil {
		return l
	}
	l := &local{thread: key.thread, text: key.text, pause: key.pause}
	for _, ref := range refs {
		if n := a.names.at(int(ref.Name)); n.family.allocated && !slices.Contains(l.refs, n) {
			l.refs = append(l.refs, n)
		}
	}
	l.id, a.localOf[key] = a.locals.add(l), l
	return l
}

// number returns 0 for nil.
func (l *local) number() int {
	if l == nil {
		return 0
	}
	return l.id + 1
}

func (a *automaton) numbered(number int) *local {
	if number == 0 {
		return nil
	}
	return a.locals.at(number - 1)
}

func (a *automaton) bind(o *machine.Object, n *name) {
	for n.id >= len(a.objects) {
		a.objects = append(a.objects, nil)
	}
	a.objects[n.id] = o
	a.machine.Bind(o, int32(n.id))
}

func (a *automaton) isShared(site *machine.Site) bool { return site.OnHeap() || a.shared[site] }

// family returns that of an object which has not been written yet.
func (a *automaton) family(o *machine.Object, thread int) *family {
	key := familyKey{kind{o.Site, o.Size()}, thread}
	if f := a.families[key]; f != nil {
		return f
	}
	f := &family{kind: key.kind, size: o.Size(), allocated: true, leaks: o.Site.OnHeap()}
	if v := o.Site.Variable; v != nil && v.Storage != core.Local {
		f.allocated, f.shown, f.data = v.Storage == core.PerThread, v.Storage == core.Global && !v.Hidden, v.Data
	} else if o.Size() > 0 {
		f.filler = octet{tag: o.Octet(0).Tag}
	}
	a.families[key] = f
	return f
}

// octet returns a byte that points to nothing private.
func (a *automaton) octet(b machine.Octet) octet {
	c := cell{word: b.Cell}
	if b.Cell.IsAddress() {
		c.word.Ref, c.target = nil, a.names.at(int(b.Cell.Ref.Name))
	} else if b.Cell.Ref != nil {
		e := a.machine.NewEncoder()
		if e.Value(b.Cell); a.numbers[string(e.Out)] == nil {
			a.numbers[string(e.Out)] = b.Cell.Ref
		}
		c.word.Ref = a.numbers[string(e.Out)]
	}
	id, known := a.cellOf[c]
	if !known {
		id = a.newCell(c.target)
		a.cellOf[c], a.cells = id, append(a.cells, c)
	}
	return octet{b.Data, b.Tag, id}
}

// fill puts a content in the machine's object.
func (a *automaton) fill(o *machine.Object, at int64, c *content) {
	for i, b := range c.octets {
		held := a.cells[b.cell]
		if held.target != nil {
			held.word.Ref = a.objects[held.target.id]
		}
		o.SetOctet(at+int64(i), machine.Octet{Data: b.data, Tag: b.tag, Cell: held.word})
	}
}

// polls reports whether a program asks if a thread has ended other than to wait for that.
func polls(p *flow.Program) bool {
	for _, f := range p.Funcs {
		for e := range f.Edges() {
			if ask, ok := e.Op.(*flow.Finished); ok {
				if await, waits := e.To.Out[0].Op.(*flow.Await); !waits || await.Cond != flow.Expr(ask.Dst) {
					return true
				}
			}
		}
	}
	return false
}
