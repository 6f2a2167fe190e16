// Package symbolic is the one symbolic meaning of a flow edge, which all the
// symbolic engines share.
//
// The state of a program is a set of slots, each an SMT variable: one for a
// number, up to two for a pointer, and a few arrays for each region of memory
// that a points-to analysis can tell apart. A State is a guard and a substitution
// for the slots. Stepping one from Any gives a transition formula, and from
// Initial a symbolic run.
//
// Machine integers are either integers that wrap explicitly or bit-vectors, and
// exact both ways. What has no exact meaning here, such as an address as a number, is a
// Stop that a proof must show to be unreachable, like a fault.
package symbolic

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Options choose the encoding.
type Options struct {
	BitVectors bool    // machine integers are bit-vectors, not integers
	Modular    bool    // any function may be entered, with pointers to anything
	Input      *string // the program's input; nil if it is arbitrary
}

// Encoder gives meaning to the edges of one program. It belongs to its Context's goroutine.
type Encoder struct {
	Terms   *smt.Context
	Program *flow.Program
	// Self is the slot of the running thread's core.Thread. It is nil unless the program is threaded.
	Self *smt.Term

	options  Options
	word     *core.Type // of offsets, sizes and the numbers of objects
	pointers *analysis
	regions  []*region
	next     *smt.Term // the slot that numbers new objects; nil if none is needed
	position *smt.Term // the slot that counts the bytes taken from a given input
	watched  *smt.Term // the slot of the object that may leak; nil if none can
	shared   []*smt.Term

	variables map[instance]*variable
	owners    map[*smt.Term]instance
	layers    map[*smt.Term]*layer
	funcs     map[*flow.Node]*flow.Func
	live      map[*flow.Func][][]*flow.Var
	loops     map[*flow.Func][]*loop
	waiting   map[core.Pos]bool // the loops of the source that may wait; made on demand
	modest    []*smt.Term
}

// instance is a variable in one frame.
type instance struct {
	v     *flow.Var
	frame int
}

// variable says how slots hold a flow.Var.
type variable struct {
	number *smt.Term // the value, or a pointer's offset over grain; nil if grain is 0
	object *smt.Term // of a pointer; a constant if the analysis knows it
	grain  int64
}

// Value is a scalar: a number or a Boolean, or else a pointer's offset in bytes with the number of its object.
type Value struct{ Term, Object *smt.Term }

// Compile returns the graphs on which the engines that check a task work.
func Compile(task engine.Task) (*flow.Program, error) {
	options := flow.Options{Faults: task.Faults, GlobalVars: true, Silent: true, Budget: task.Budget}
	return flow.Build(task.Program, options)
}

// New analyses a program's pointers and lays out its state.
func New(c *smt.Context, p *flow.Program, options Options) *Encoder {
	e := &Encoder{
		Terms: c, Program: p, options: options, word: core.Int64,
		variables: map[instance]*variable{}, owners: map[*smt.Term]instance{}, layers: map[*smt.Term]*layer{},
		funcs: map[*flow.Node]*flow.Func{}, live: map[*flow.Func][][]*flow.Var{}, loops: map[*flow.Func][]*loop{},
	}
	if p.Core.Pointer == core.Pointer32 {
		e.word = core.Int32
	}
	for _, f := range p.Funcs {
		for _, n := range f.Nodes {
			e.funcs[n] = f
		}
	}
	e.pointers = analyse(p, options.Modular)
	for _, v := range p.Globals {
		e.shared = append(e.shared, e.Slots(v)...)
	}
	e.layOutMemory()
	e.watchLeaks()
	if p.Threaded {
		e.Self = e.fresh("self", core.Thread)
	}
	if options.Input != nil {
		e.position = e.share(c.Fresh("position", smt.Int))
	}
	return e
}

func (e *Encoder) share(slot *smt.Term) *smt.Term {
	e.shared = append(e.shared, slot)
	return slot
}

// Shared returns the slots that belong to no function: those of global Vars and of memory.
func (e *Encoder) Shared() []*smt.Term { return slices.Clip(e.shared) }

// Slots returns the slots of a variable in frame 0. A pointer has none for a part that never varies.
func (e *Encoder) Slots(v *flow.Var) []*smt.Term { return e.slotsIn(v, 0) }

func (e *Encoder) slotsIn(v *flow.Var, frame int) (slots []*smt.Term) {
	held := e.variable(v, frame)
	for _, slot := range []*smt.Term{held.number, held.object} {
		if slot != nil && !slot.IsConst() {
			slots = append(slots, slot)
		}
	}
	return slots
}

// Owner returns the variable that a slot belongs to, or nil.
func (e *Encoder) Owner(slot *smt.Term) *flow.Var { return e.owners[slot].v }

// Func returns the function that holds a node.
func (e *Encoder) Func(n *flow.Node) *flow.Func { return e.funcs[n] }

// Live returns the slots that may still be read at a node: those of its live locals, then the shared ones.
func (e *Encoder) Live(n *flow.Node) []*smt.Term { return append(e.Locals(n, 0), e.shared...) }

// Locals returns the slots, in a frame, of the locals that are live at a node.
func (e *Encoder) Locals(n *flow.Node, frame int) (slots []*smt.Term) {
	for _, v := range e.liveVars(n) {
		slots = append(slots, e.slotsIn(v, frame)...)
	}
	return slots
}

func (e *Encoder) liveVars(n *flow.Node) []*flow.Var {
	f := e.funcs[n]
	if e.live[f] == nil {
		e.live[f] = flow.Live(f)
	}
	return e.live[f][n.ID]
}

func (e *Encoder) variable(v *flow.Var, frame int) *variable {
	key := instance{v, frame}
	if v.Global {
		key.frame = 0
	}
	if known := e.variables[key]; known != nil {
		return known
	}
	held, name := &variable{grain: 1}, nameOf(v)
	if v.Type.Kind == core.KindPointer {
		targets := e.pointers.of(v)
		held.grain = e.grain(targets)
		if only := targets.only(); only != nil {
			held.object = e.number(only.id)
		} else {
			held.object = e.Terms.Fresh(name+".object", e.Sort(e.word))
			e.owners[held.object] = key
		}
	}
	if held.grain != 0 {
		held.number = e.fresh(name, v.Type)
		e.owners[held.number] = key
	}
	e.variables[key] = held
	return held
}

// grain returns the unit in which slots hold the offsets of pointers to targets.
func (e *Encoder) grain(targets pointees) int64 {
	if e.options.BitVectors { // a product that may wrap cannot be divided again
		return min(targets.grain(), 1)
	}
	return targets.grain()
}

// carrier returns the numeric type whose values stand for those of t.
func (e *Encoder) carrier(t *core.Type) *core.Type {
	switch t.Kind {
	case core.KindPointer:
		return e.word
	case core.KindThread:
		return core.Uint32
	}
	return t
}

// Sort returns the sort of the values of a scalar type.
func (e *Encoder) Sort(t *core.Type) *smt.Sort {
	switch t = e.carrier(t); {
	case t == core.Bool:
		return smt.Bool
	case t == core.Rational:
		return smt.Real
	case t == core.Float32:
		return smt.Float32
	case t == core.Float64:
		return smt.Float64
	case t.Kind == core.KindInt && e.options.BitVectors:
		return e.Terms.BitsSort(t.Bits())
	}
	return smt.Int
}

// fresh returns a variable that ranges over a type.
func (e *Encoder) fresh(hint string, t *core.Type) *smt.Term {
	if e.Sort(t) == smt.Int && t.Kind != core.KindPointer {
		return e.Terms.Ranged(hint, rangeOf(e.carrier(t)))
	}
	return e.Terms.Fresh(hint, e.Sort(t))
}

// Constant returns n as a term of a type's sort.
func (e *Encoder) Constant(t *core.Type, n core.Number) *smt.Term {
	if t == core.Rational {
		return e.Terms.Real(n.BigRat())
	}
	if t.Kind == core.KindFloat {
		return e.Terms.FloatConst(n.Float64(), e.Sort(t))
	}
	return e.Terms.Number(n.BigInt(), e.Sort(t))
}

// number returns n as a word.
func (e *Encoder) number(n int64) *smt.Term { return e.Terms.Number(big.NewInt(n), e.Sort(e.word)) }

// Number returns the value that a constant term stands for at a type.
func Number(t *core.Type, constant *smt.Term) core.Number {
	switch {
	case t.Kind == core.KindFloat:
		return core.Float(constant.Float64())
	case t == core.Rational:
		return core.BigRat(constant.Rat())
	case t.Signed:
		return core.BigInt(constant.Signed())
	}
	return core.BigInt(constant.Int())
}

// Made returns facts of every state at a node: no pointer there leads to an object that is yet to be made.
func (e *Encoder) Made(at *flow.Node) (facts []*smt.Term) {
	if e.next == nil || e.options.BitVectors {
		return nil
	}
	isMany := func(s *site) bool { return s.kind == storage && !s.single }
	for _, v := range slices.Concat(e.liveVars(at), e.Program.Globals) {
		if v.Type.Kind == core.KindPointer && slices.ContainsFunc(e.pointers.of(v).sites(), isMany) {
			facts = append(facts, e.Terms.Lt(e.variable(v, 0).object, e.next))
		}
	}
	return facts
}

// Unprovable returns why showing every Stop unreachable would still not verify the program, or "".
func (e *Encoder) Unprovable() string {
	allocates := func(s *site) bool { return s.alloc != nil && s.alloc.Allocator != core.Stack }
	mayLeak := e.Program.Faults[core.FaultLeak] && slices.ContainsFunc(e.pointers.sites, allocates)
	if mayLeak && e.options.Modular {
		return "a proof of one function at a time does not cover leaks; try check"
	}
	if mayLeak && e.Program.Threaded {
		return "the symbolic engines do not look for leaks among threads; try --engine explicit"
	}
	if e.Program.Threaded && e.Program.Faults[core.FaultMemory] && abandonsLocals(e.Program) {
		return "the symbolic engines do not follow the end of a thread that leaves local objects behind; " +
			"try --engine explicit, or --property assert"
	}
	return e.Program.Incomplete
}

// Modest returns a formula which says that every object made so far is small enough for a run to be replayed.
func (e *Encoder) Modest() *smt.Term { return e.Terms.And(e.modest...) }
