package machine

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

// Stop is why the machine came back to its driver.
type Stop uint8

const (
	Proceed     Stop = iota // it did not
	stopRare                // only from sprint to exec
	StopFuel                // it has looped or called as often as it may
	StopEffect              // the edge's operation is the driver's
	StopRefused             // the Memory refused an access
	StopUnset               // a Load met indeterminate bytes, and the driver must pick their value
	StopFault               // see Machine.Fault
	StopLimit               // see Machine.Reason
	StopReturn              // the outermost function returns, which only a probe does
)

// Fault is a fault and where it happens.
type Fault struct {
	Kind    core.Fault
	Message string
	Pos     core.Pos
}

// Note says that a fault of a kind that is not selected ended a run.
func (f Fault) Note() string { return engine.CutShort(f.Pos, f.Kind, f.Message) }

// Memory is how the machine reaches the objects that its driver watches, which are those that threads may share.
// All other memory is the machine's own affair.
type Memory interface {
	// Access comes before an access. It may bring the bytes up to date, find that the object is dead, or refuse:
	// the machine then stops with StopRefused, and the instruction has had no effect.
	Access(o *Object, at, size int64, write bool) bool
	// Wrote follows a write.
	Wrote(o *Object, at, size int64)
	// Expose comes before the address of any object becomes an integer.
	Expose(o *Object)
	// Compares comes before a test of two Thread values for equality, under Variant.TagsThreads.
	Compares(x, y Value)
}

// Machine is what the drivers share: the code, the globals and the state of the instruction in hand.
type Machine struct {
	*code
	*statics
	other   *code // the same with Traced the other way, once that is needed
	Program *flow.Program
	Budget  *limit.Budget
	Memory  Memory
	Main    *Thread // its stack starts with the global Vars

	WatchNew bool // every object that is made is watched
	// Alone says that no other thread is alive. A driver need not set it.
	Alone      bool
	epoch      uint64 // changes whenever an object may come to be on the heap
	Fuel       int64
	Journal    journal
	HeapSize   int // objects that were allocated, less those freed
	exposed    []*Object
	named      []*Object // by Object.Name
	live       map[*flow.Func][][]*flow.Var
	domains    map[*flow.Edge]*Domain
	enumerated int // the most values that one of them has

	encoder Encoder
	decoded []*Object // room for a Decoder
	spares  spares
	rewinds map[[2]*flow.Node]bool

	Fault   Fault
	Reason  string
	Inexact string // the first thing that made the run inexact
	Events  []script.Event
	Rounds  map[Round]bool // if not nil, traced code fills it
}

func New(p *flow.Program, budget *limit.Budget, v Variant) *Machine {
	if budget == nil {
		budget = limit.None()
	}
	s := newStatics(p)
	return &Machine{
		code: compile(p, s, v), statics: s, Program: p, Budget: budget,
		live: map[*flow.Func][][]*flow.Var{}, domains: map[*flow.Edge]*Domain{}, enumerated: fewValues,
		rewinds: map[[2]*flow.Node]bool{},
	}
}

// liveAt returns the locals of f that matter at n.
func (m *Machine) liveAt(f *flow.Func, n *flow.Node) []*flow.Var {
	live := m.live[f]
	if live == nil {
		live = flow.Live(f)
		m.live[f] = live
	}
	return live[n.ID]
}

// Edge returns the edge that t is taking.
func (m *Machine) Edge(t *Thread) *flow.Edge { return m.edges[t.PC] }

// Operand returns an operand of the opEffect or opMemory in hand.
func (m *Machine) Operand(t *Thread, i int) Value {
	return t.stack[t.base+int(m.lists[m.instrs[t.PC].k][i])]
}

// Yield completes the instruction in hand with a result.
func (m *Machine) Yield(t *Thread, v Value) {
	t.stack[t.base+int(m.instrs[t.PC].a)] = v
	t.PC++
}

// variable returns the value of a local of t's running function, or of a global Var.
func (m *Machine) variable(t *Thread, v *flow.Var) Value {
	if v.Global {
		return m.Main.stack[v.ID]
	}
	return t.stack[t.base+int(t.fn.firstVar)+v.ID]
}

func (m *Machine) fail(t *Thread, kind core.Fault, message string) Stop {
	m.Fault = Fault{kind, message, m.Edge(t).Pos}
	return StopFault
}

func (m *Machine) Exceed(t *Thread, format string, args ...any) Stop {
	m.Reason = m.Edge(t).Pos.Where() + ": " + fmt.Sprintf(format, args...)
	return StopLimit
}

func (m *Machine) Approximate(t *Thread, what string) {
	if m.Inexact == "" {
		m.Inexact = m.Edge(t).Pos.Where() + ": " + what
	}
}

// rare does the instruction in hand in full generality, and moves on unless it stops.
func (m *Machine) rare(t *Thread, in *instr) Stop {
	r, why := t.stack[t.base:], Proceed
	switch in.op {
	case opCompute, opAddExact, opSubExact, opMulExact, opDivExact, opRemExact:
		why = m.compute(t, in, r)
	case opAddSmall:
		sum, _ := arith.Binary(core.Add, core.Rational, r[in.b].number(core.Rational), core.Int(int64(in.c)))
		r[in.a] = ValueOf(core.Rational, sum)
	case opJumpLtSmall, opJumpGeSmall:
		if m.compare(t, opJumpLt, r[in.b], Value{N: int64(in.c)}) == (in.op == opJumpLtSmall) {
			t.PC = int32(in.k)
			return Proceed
		}
	case opOffset:
		r[in.a] = Value{farAway, r[in.b].Ref}
	case opNumber:
		r[in.a] = m.plain(t, r[in.b])
	case opJumpEq, opJumpNe, opJumpLt, opJumpLe:
		testsEquality := in.op == opJumpEq || in.op == opJumpNe
		if x, y := r[in.b], r[in.c]; testsEquality && !x.isBig() && !y.isBig() {
			if why = m.differ(t, x, y); why != Proceed {
				return why
			}
		}
		if m.compare(t, in.op, r[in.b], r[in.c]) {
			t.PC = int32(in.k)
			return Proceed
		}
	case opCall:
		return m.makeRoom(t, m.calls[in.k].callee)
	case opReturn:
		return StopReturn
	case opLoad32, opLoadWord, opLoadCell, opLoad:
		why = m.load(t, r[in.b].plus(in.k), &r[in.a])
	case opStore32, opStoreWord, opStoreCell, opStore:
		why = m.store(t, r[in.b].plus(in.k), m.types[in.a], r[in.c])
	case opMemory:
		why = m.memory(t, in)
	case opSelf:
		r[in.a] = m.ThreadValue(t.ID, NameTag)
	case opOwn:
		r[in.a] = Value{Ref: m.ownCopy(t, m.Globals[in.k].Site)}
	case opFail:
		check := m.Edge(t).Op.(*flow.Check)
		return m.fail(t, check.Fault, check.Message)
	case opEffect:
		return StopEffect
	case opReach:
		if flag := m.arrivals[in.k]; !flag.Load() {
			flag.Store(true)
		}
	case opTrace:
		m.Note(t, m.Edge(t))
	}
	if why == Proceed {
		t.PC++
	}
	return why
}

// makeRoom lets a call succeed when it is tried again.
func (m *Machine) makeRoom(t *Thread, callee *function) Stop {
	depth := len(t.callers)
	if depth >= limit.CallDepth {
		return m.Exceed(t, "calls nest more than %d deep", limit.CallDepth)
	}
	t.callers = slices.Grow(t.callers, 1)
	t.callers = t.callers[:depth:min(cap(t.callers), limit.CallDepth)]
	t.reserve(t.base + t.fn.frameSize + callee.frameSize)
	return Proceed
}
