// Package flow turns a core program into control-flow graphs, which is what the
// fast and the symbolic engines work on.
//
// Build settles all that they would otherwise each have to know. Evaluation
// orders that matter become Choose edges. Arithmetic faults, array bounds,
// unsequenced effects and indeterminate variables become Check edges, so that
// expressions are pure and total. Scopes become Alloc and Free. Calls are direct,
// and inlined unless they recurse or are very large. An object whose address goes
// nowhere becomes variables. Only the faults of memory accesses, and races,
// deadlocks and leaks, are left for an engine to find.
package flow

import (
	"sync/atomic"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/script"
)

// Options say what the graphs are for.
type Options struct {
	Faults core.Faults
	// LeftToRight keeps only the evaluation order of a plain run.
	LeftToRight bool
	// GlobalVars turns the scalars of globals whose address goes nowhere into Vars.
	// Otherwise every global is an Object and every Var is local.
	GlobalVars bool
	// Modular keeps annotations, keeps every function of the user's, and inlines none that has a contract.
	Modular bool
	// KeepCalls inlines only functions of built-in headers.
	KeepCalls bool
	// Silent drops the output, so that a value which is only printed is dead.
	Silent bool
	// FewStates serves an engine that stores every state. A core.Arbitrary that is a Seat is then a Havoc and not
	// zero. If Silent is set too, a global whose contents matter to nothing may not hold what the source says.
	FewStates bool
	// Orders keeps each core.Sync, for an engine that knows a weak memory model.
	Orders bool
	// Needless, if not nil, returns Check edges of a finished function that no run fails.
	Needless func(*Program, *Func) []*Edge
	// Watch are the assertions whose being reached an engine should note; see Program.Arrivals.
	Watch []*core.Assert
	// Labels are those to keep as Label edges.
	Labels map[string]bool
	// Probes are further functions to compile, such as a formula's atoms. Writes to the
	// globals that they read count as output when ordering operands.
	Probes []*core.Func
	Budget *limit.Budget // may be nil
}

// Program is a compiled program.
type Program struct {
	Core     *core.Program
	Faults   core.Faults
	Objects  []*Object
	Globals  []*Var  // under Options.GlobalVars; each starts as its Initial
	Funcs    []*Func // all that can run; Funcs[i].ID is i
	Main     *Func   // what the main thread runs: Init, Started, Main and an Exit; nil if the program has no Main
	Probes   []*Func // in the order of Options.Probes
	Threaded bool    // some function has a Spawn
	// Incomplete, if not empty, says why the graphs leave out some runs. They can then show a fault but prove nothing.
	Incomplete string

	reached map[*core.Assert]*atomic.Bool
}

// Object is a global in memory. Its size, first bytes and storage are those of Var.
type Object struct {
	ID      int // its index in Program.Objects
	Var     *core.Var
	Escapes bool // its address is used other than to access it directly
	Written bool // something may write it after Started
}

// Func is a control-flow graph. The function of a thread ends in Exit, never in Return.
type Func struct {
	ID        int
	Name      string
	Core      *core.Func // nil for the function of a thread
	Params    []*Var
	Results   []*core.Type // the value, if any; then a Bool that says whether there was one, if it may be missing
	Vars      []*Var       // every local, Params first; Vars[i].ID is i
	Nodes     []*Node      // in reverse postorder, so Nodes[0] is the entry; Nodes[i].ID is i
	Recursive bool
	Contract  *Contract // under Options.Modular
}

// Var is a scalar variable that has no address. A local is never read before it is set.
type Var struct {
	ID      int // its index in Func.Vars or Program.Globals
	Name    string
	Type    *core.Type
	Source  *core.Var // the user's variable of which it is all or part; nil for a temporary
	Offset  int64     // of that part
	Tracks  string    // the variable of which it says whether it has been set, if it is such a flag
	Global  bool
	Initial core.Number // of a global

	storage   bool // holds the address of a local in memory, for as long as that lives
	parameter bool // of an inlined call
}

// Node is a point of control. Its edges out are exactly one of: none, after an
// edge that does not come back; one edge; two Branch edges, the first for true
// and the second for its negation; or two or more Choose edges.
type Node struct {
	ID      int
	In, Out []*Edge
	// LoopHead is set on the targets of back edges, so every cycle has such a node.
	LoopHead bool

	visit *int // identifies the last traversal that reached it
}

// Edge is one operation. In a threaded program, an edge outside atomic sections
// makes at most one access to a global Var, and then it is a Set.
type Edge struct {
	From, To *Node
	Op       Op
	Pos      core.Pos      // in the user's source; inside a built-in header, that of the user's call
	In       *core.Func    // the user's function that holds Pos; nil outside any
	Before   []script.Mark // what a run passes, with no effect here, before Op
	Mark     script.Mark   // Op's own, if it has one
}

// Events appends the events of a thread that takes e. value is what a Havoc,
// Input or Load yielded, and is ignored on other edges.
func (e *Edge) Events(events []script.Event, thread int, value core.Number) []script.Event {
	events = e.Approach(events, thread)
	if e.Mark.Action == 0 {
		return events
	}
	if choose, ok := e.Op.(*Choose); ok {
		value = core.Int(int64(choose.Option))
	}
	return append(events, script.Event{Thread: thread, Mark: e.Mark, Value: value})
}

// Approach appends the events of a thread that comes up to e's operation and stops before it.
func (e *Edge) Approach(events []script.Event, thread int) []script.Event {
	for _, mark := range e.Before {
		if !isWatch(mark) {
			events = append(events, script.Event{Thread: thread, Mark: mark})
		}
	}
	return events
}

// Last returns the entry of script.Script.Last for a thread that faults or races at e, having approached it.
func (e *Edge) Last(thread int) script.Event {
	if check, ok := e.Op.(*Check); ok {
		return script.Event{Thread: thread, Mark: script.Mark{Action: script.Perform, Node: check.Node}}
	}
	return script.Event{Thread: thread, Mark: e.Mark}
}

// Contract is a core.Contract over a function's Params and the globals.
type Contract struct {
	Requires, Ensures []Clause
	Assigns           []Region
	Framed            bool
	Variant           *Clause
}

// Clause is an annotation.
type Clause struct {
	Pos  core.Pos
	X    Expr
	Text string
}

// Region is a global Var, or else Count places of Type from Addr on.
type Region struct {
	Pos   core.Pos
	Var   *Var
	Addr  Expr
	Type  *core.Type
	Count Expr
}
