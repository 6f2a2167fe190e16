package vm

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

// stop is why the machine came back to its driver.
type stop uint8

const (
	proceed    stop = iota // it did not
	stopRare               // only from sprint to exec
	stopFuel               // it has looped or called as often as it may
	stopEffect             // the edge's operation is the driver's
	stopWatch              // the watcher refused an access
	stopUnset              // a Load met indeterminate bytes, and the driver must pick their value
	stopFault              // see machine.fault
	stopLimit              // see machine.reason
	stopReturn             // the outermost function returns, which only a probe does
)

// Fault is a fault and where it happens.
type Fault struct {
	Kind    core.Fault
	Message string
	Pos     core.Pos
}

// Note says that a fault of a kind that is not selected ended a run.
func (f Fault) Note() string {
	return fmt.Sprintf("%s: a run ends here with a fault of kind %s, which is not selected: %s", f.Pos.Where(), f.Kind, f.Message)
}

// watcher is told of every access to an object that is watched.
type watcher interface {
	// access comes before the access, and may refuse it. It may find that the object is dead.
	access(o *object, at, size int64, write bool) bool
	// escape follows the storing of a pointer to o in a watched object.
	escape(o *object)
	// expose comes before the address of o becomes an integer.
	expose(o *object)
	// compares comes before a test of two Thread values for equality, if the code tags them.
	compares(x, y value)
}

// machine is what both drivers share: the code, the globals and the state of the instruction in hand.
type machine struct {
	*code
	*statics
	program *flow.Program
	budget  *limit.Budget
	watcher watcher
	main    *thread // its stack starts with the global Vars

	watchNew   bool // every object that is made is watched
	fuel       int64
	journal    journal
	heapSize   int // objects that were allocated, less those freed
	exposed    []*object
	live       map[*flow.Func][][]*flow.Var
	domains    map[*flow.Edge]*domain
	enumerated int // the most values that one of them has

	fault   Fault
	reason  string
	inexact string // the first thing that made the run inexact
	events  []script.Event
}

func newMachine(p *flow.Program, budget *limit.Budget, v variant) *machine {
	if budget == nil {
		budget = limit.None()
	}
	s := newStatics(p)
	return &machine{
		code: compile(p, s, v), statics: s, program: p, budget: budget,
		live: map[*flow.Func][][]*flow.Var{}, domains: map[*flow.Edge]*domain{}, enumerated: fewValues,
	}
}

// thread is a stack of frames, which lie end to end.
type thread struct {
	id         int
	fn         *function
	pc         int32
	node       *flow.Node // where it rests, when it is between edges
	base       int
	stack      []value
	callers    []caller
	locals     []*object // those of its variables that are objects
	own        []*object // its copies of the per-thread globals that it has used
	depth      int       // of atomic sections
	approached bool      // the script has the way up to the Label that it departs from
	habits
}

type caller struct {
	pc        int32 // of the call
	frameSize int32
}

// furnish puts a function's constants in its frame.
func furnish(frame []value, constants []resident) {
	for _, c := range constants {
		frame[c.register] = c.value
	}
}

// enter makes t a thread at the start of f, keeping only its storage.
func (t *thread) enter(id int, f *function) {
	*t = thread{id: id, stack: t.stack, callers: t.callers[:0], locals: t.locals[:0], own: t.own[:0]}
	t.open(f, f.Nodes[0])
}

// open makes the frame at t.base one of f.
func (t *thread) open(f *function, at *flow.Node) {
	t.reserve(t.base + f.frameSize)
	t.fn, t.pc, t.node = f, f.starts[at.ID], at
	furnish(t.stack[t.base:], f.constants)
}

func (t *thread) reserve(registers int) {
	if registers > len(t.stack) {
		t.stack = append(t.stack, make([]value, max(registers-len(t.stack), len(t.stack)/2))...)
	}
}

// startMain puts t at the start of the program.
func (m *machine) startMain(t *thread) {
	t.enter(0, m.funcs[m.program.Main.ID])
	for i, v := range m.program.Globals {
		t.stack[i] = valueOf(v.Type, v.Initial)
	}
	m.main = t
}

// spawn returns the thread that the Spawn in hand starts.
func (m *machine) spawn(t *thread, op *flow.Spawn, id int) *thread {
	child := &thread{}
	child.enter(id, m.funcs[op.Func.ID])
	for i := range op.Args {
		child.stack[i] = m.operand(t, i)
	}
	return child
}

// liveAt returns the locals of f that matter at n.
func (m *machine) liveAt(f *flow.Func, n *flow.Node) []*flow.Var {
	live := m.live[f]
	if live == nil {
		live = flow.Live(f)
		m.live[f] = live
	}
	return live[n.ID]
}

// edge returns the edge that t is taking.
func (m *machine) edge(t *thread) *flow.Edge { return m.edges[t.pc] }

// operand returns an operand of the opEffect or opMemory in hand.
func (m *machine) operand(t *thread, i int) value {
	return t.stack[t.base+int(m.lists[m.instrs[t.pc].k][i])]
}

// yield completes the instruction in hand with a result.
func (m *machine) yield(t *thread, v value) {
	t.stack[t.base+int(m.instrs[t.pc].a)] = v
	t.pc++
}

// variable returns the value of a local of t's running function, or of a global Var.
func (m *machine) variable(t *thread, v *flow.Var) value {
	if v.Global {
		return m.main.stack[v.ID]
	}
	return t.stack[t.base+int(t.fn.firstVar)+v.ID]
}

func (m *machine) fail(t *thread, kind core.Fault, message string) stop {
	m.fault = Fault{kind, message, m.edge(t).Pos}
	return stopFault
}

func (m *machine) exceed(t *thread, format string, args ...any) stop {
	m.reason = m.edge(t).Pos.Where() + ": " + fmt.Sprintf(format, args...)
	return stopLimit
}

func (m *machine) outOfBudget() verdict {
	m.reason = m.budget.Err().Error()
	return confused
}

func (m *machine) blur(t *thread, what string) {
	if m.inexact == "" {
		m.inexact = m.edge(t).Pos.Where() + ": " + what
	}
}

// rare does the instruction in hand in full generality, and moves on unless it stops.
func (m *machine) rare(t *thread, in *instr) stop {
	r, why := t.stack[t.base:], proceed
	switch in.op {
	case opCompute, opAddExact, opSubExact, opMulExact, opDivExact, opRemExact:
		why = m.compute(t, in, r)
	case opAddSmall:
		sum, _ := arith.Binary(core.Add, core.Rational, r[in.b].number(core.Rational), core.Int(int64(in.c)))
		r[in.a] = valueOf(core.Rational, sum)
	case opJumpLtSmall, opJumpGeSmall:
		if m.compare(t, opJumpLt, r[in.b], value{n: int64(in.c)}) == (in.op == opJumpLtSmall) {
			t.pc = int32(in.k)
			return proceed
		}
	case opOffset:
		r[in.a] = value{farAway, r[in.b].ref}
	case opJumpEq, opJumpNe, opJumpLt, opJumpLe:
		if m.compare(t, in.op, r[in.b], r[in.c]) {
			t.pc = int32(in.k)
			return proceed
		}
	case opCall:
		return m.makeRoom(t, m.calls[in.k].callee)
	case opReturn:
		return stopReturn
	case opLoad32, opLoadWord, opLoadCell, opLoad:
		why = m.load(t, r[in.b].plus(in.k), &r[in.a])
	case opStore32, opStoreWord, opStoreCell, opStore:
		why = m.store(t, r[in.b].plus(in.k), m.types[in.a], r[in.c])
	case opMemory:
		why = m.memory(t, in)
	case opSelf:
		r[in.a] = m.threadValue(t.id, nameTag)
	case opOwn:
		r[in.a] = value{ref: m.ownCopy(t, m.globals[in.k].site)}
	case opFail:
		check := m.edge(t).Op.(*flow.Check)
		return m.fail(t, check.Fault, check.Message)
	case opEffect:
		return stopEffect
	case opTrace:
		m.note(t, m.edge(t))
	}
	if why == proceed {
		t.pc++
	}
	return why
}

// makeRoom lets a call succeed when it is tried again.
func (m *machine) makeRoom(t *thread, callee *function) stop {
	depth := len(t.callers)
	if depth >= limit.CallDepth {
		return m.exceed(t, "calls nest more than %d deep", limit.CallDepth)
	}
	t.callers = slices.Grow(t.callers, 1)
	t.callers = t.callers[:depth:min(cap(t.callers), limit.CallDepth)]
	t.reserve(t.base + t.fn.frameSize + callee.frameSize)
	return proceed
}

// note records the events of an edge that t has taken.
func (m *machine) note(t *thread, e *flow.Edge) {
	if !m.reserveEvents(&m.events, len(e.Before)+1) {
		return
	}
	var yielded core.Number
	switch e.Op.(type) {
	case *flow.Label:
		if t.approached {
			t.approached, m.events = false, append(m.events, script.Event{Thread: t.id, Mark: e.Mark})
			return
		}
	case *flow.Havoc, *flow.Input, *flow.Load:
		flow.Defs(e.Op, func(dst *flow.Var) {
			if v := m.variable(t, dst); dst.Type.Kind != core.KindPointer {
				yielded = v.number(dst.Type)
			}
		})
	}
	m.events = e.Events(m.events, t.id, yielded)
}
