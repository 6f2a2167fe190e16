package machine

import (
	"slices"

	"github.com/tenet/tenet/internal/flow"
)

// Thread is a stack of frames, which lie end to end.
type Thread struct {
	ID         int
	fn         *function
	PC         int32
	Node       *flow.Node // where it rests, when it is between edges
	base       int
	stack      []Value
	callers    []caller
	locals     []*Object // those of its variables that are objects
	own        []*Object // its copies of the per-thread globals that it has used
	Depth      int       // of atomic sections
	Approached bool      // the script has the way up to the Label that it departs from
}

type caller struct {
	pc        int32 // of the call
	frameSize int32
}

// furnish puts a function's constants in its frame.
func furnish(frame []Value, constants []resident) {
	for _, c := range constants {
		frame[c.register] = c.value
	}
}

// enter makes t a thread at the start of f, keeping only its storage.
func (t *Thread) enter(id int, f *function) {
	*t = Thread{ID: id, stack: t.stack, callers: t.callers[:0], locals: t.locals[:0], own: t.own[:0]}
	t.open(f, f.Nodes[0])
}

// open makes the frame at t.base one of f.
func (t *Thread) open(f *function, at *flow.Node) {
	t.reserve(t.base + f.frameSize)
	t.fn, t.PC, t.Node = f, f.starts[at.ID], at
	furnish(t.stack[t.base:], f.constants)
}

func (t *Thread) reserve(registers int) {
	if registers > len(t.stack) {
		t.stack = append(t.stack, make([]Value, max(registers-len(t.stack), len(t.stack)/2))...)
	}
}

// CopyFrom makes t a copy of u that shares no storage with it.
func (t *Thread) CopyFrom(u *Thread) {
	stack, callers := append(t.stack[:0], u.stack[:u.base+u.fn.frameSize]...), append(t.callers[:0], u.callers...)
	locals, own := append(t.locals[:0], u.locals...), append(t.own[:0], u.own...)
	*t = *u
	t.stack, t.callers, t.locals, t.own = stack[:cap(stack)], callers, locals, own
}

// Start makes t a thread at the start of f.
func (m *Machine) Start(t *Thread, id int, f *flow.Func) { t.enter(id, m.funcs[f.ID]) }

// Frame returns the registers of the running function, and whatever lies beyond.
func (t *Thread) Frame() []Value { return t.stack[t.base:] }

// Calls returns how many calls t is in.
func (t *Thread) Calls() int { return len(t.callers) }

// GlobalVars returns the values of the program's global Vars, which may be changed.
func (m *Machine) GlobalVars() []Value { return m.Main.stack[:len(m.Program.Globals)] }

// LiveRegisters returns those of t's Frame that matter where it rests.
func (m *Machine) LiveRegisters(t *Thread) []int32 { return m.kept(t.fn, t.Node, false) }

// Objects returns those that end with the thread: its variables in memory, and its copies of per-thread globals.
func (t *Thread) Objects() []*Object { return slices.Concat(t.locals, t.own) }

// StartMain puts t at the start of the program.
func (m *Machine) StartMain(t *Thread) {
	t.enter(0, m.funcs[m.Program.Main.ID])
	for i, v := range m.Program.Globals {
		t.stack[i] = ValueOf(v.Type, v.Initial)
	}
	m.Main = t
}

// Spawn returns the thread that the Spawn in hand starts.
func (m *Machine) Spawn(t *Thread, op *flow.Spawn, id int) *Thread {
	m.epoch++
	child := &Thread{}
	child.enter(id, m.funcs[op.Func.ID])
	for i := range op.Args {
		child.stack[i] = m.Operand(t, i)
	}
	return child
}

// Rewind puts t back at a node that it has just passed, provided that nothing it has done since can be seen from there.
func (m *Machine) Rewind(t *Thread, to *flow.Node) bool {
	way := [2]*flow.Node{to, m.Edge(t).From}
	traceless, known := m.rewinds[way]
	if !known {
		traceless = m.leavesNoTrace(t.fn.Func, way[0], way[1])
		m.rewinds[way] = traceless
	}
	if traceless {
		t.Node = to
	}
	return traceless
}

// leavesNoTrace reports whether there is only one way to a node of f,
// which comes from another and sets nothing that is live there.
func (m *Machine) leavesNoTrace(f *flow.Func, from, to *flow.Node) bool {
	if from.ID >= len(f.Nodes) || f.Nodes[from.ID] != from {
		return false
	}
	for n := to; n != from; n = n.In[0].From {
		if len(n.In) != 1 || n.ID == 0 {
			return false
		}
		switch op := n.In[0].Op.(type) {
		case *flow.Nop, *flow.Begin, *flow.Branch, *flow.Check:
		case *flow.Set:
			if op.Dst.Global || slices.Contains(m.liveAt(f, from), op.Dst) {
				return false
			}
		default:
			return false
		}
	}
	return !f.Recursive
}
