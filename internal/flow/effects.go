package flow

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/scc"
)

// effects bounds what evaluating something may do, to tell where order matters.
type effects struct {
	reads, writes footprint
	does          deeds
}

// footprint is a set of locations. Variables are hashed to bits, which can only make more things conflict.
type footprint struct {
	globals, locals [2]uint64
	exposedGlobal   bool // includes a global whose address is taken
	exposedLocal    bool
	indirect        bool // through a pointer
}

type deeds uint16

const (
	prints       deeds = 1 << iota // or does something else that a formula observes
	inputs                         // takes input
	exits                          // ends the program or the thread, or jumps out of the expression
	stalls                         // may end the run quietly, block, or loop for ever
	fails                          // may be a selected fault
	synchronises                   // atomic, or starts or asks after a thread
	shares                         // touches what another thread may
	publishes                      // writes what another thread may touch
	assigns                        // writes outside any call or Do
)

func (a footprint) union(b footprint) footprint {
	for i := range a.globals {
		a.globals[i] |= b.globals[i]
		a.locals[i] |= b.locals[i]
	}
	a.exposedGlobal = a.exposedGlobal || b.exposedGlobal
	a.exposedLocal = a.exposedLocal || b.exposedLocal
	a.indirect = a.indirect || b.indirect
	return a
}

func (a footprint) overlaps(b footprint) bool {
	reachable := func(f footprint) bool { return f.indirect || f.exposedGlobal || f.exposedLocal }
	return a.globals[0]&b.globals[0]|a.globals[1]&b.globals[1]|a.locals[0]&b.locals[0]|a.locals[1]&b.locals[1] != 0 ||
		a.indirect && reachable(b) || b.indirect && reachable(a)
}

func (a effects) union(b effects) effects {
	return effects{a.reads.union(b.reads), a.writes.union(b.writes), a.does | b.does}
}

// clashes reports whether one may write what the other touches.
func (a effects) clashes(b effects) bool {
	return a.writes.overlaps(b.reads.union(b.writes)) || b.writes.overlaps(a.reads)
}

// analysis computes and remembers effects.
type analysis struct {
	survey
	options   *Options
	numbers   map[*core.Var]int
	counts    [2]int // of globals and of locals numbered
	summaries map[*core.Func]effects
	nodes     map[core.Node]effects
}

func analyse(p *core.Program, options *Options) *analysis {
	return &analysis{
		survey: surveyProgram(p, options.Probes), options: options, numbers: map[*core.Var]int{},
		summaries: map[*core.Func]effects{}, nodes: map[core.Node]effects{},
	}
}

// conflict reports whether the order of a and b can change what a run shows.
// Two selected faults do not conflict, since either order is a violation.
func (an *analysis) conflict(a, b effects) bool {
	return a.clashes(b) || an.disturbs(a, b) || an.disturbs(b, a)
}

func (an *analysis) disturbs(a, b effects) bool {
	when := func(first, second deeds) bool { return a.does&first != 0 && b.does&second != 0 }
	// While races are faults, plain accesses are ordered by synchronisation alone.
	interleaves := when(synchronises, shares|synchronises) || !an.options.Faults[core.FaultRace] && when(shares, shares)
	return interleaves || when(prints, prints|stalls|fails|exits) || when(inputs, inputs) ||
		when(stalls, fails|publishes|synchronises) || when(exits, stalls|fails|exits|shares|synchronises) ||
		a.does&exits != 0 && b.writes != footprint{}
}

// access returns the effects of reading or writing a part of root, or what a pointer points to if root is nil.
func (an *analysis) access(root *core.Var, write bool) effects {
	var e effects
	place := an.footprintOf(root)
	shared := an.threaded &&
		(root == nil || !root.ReadOnly && (an.exposed[root] || root.Storage == core.Global && an.changes[root]))
	if root == nil {
		e.does = an.fault(core.FaultMemory)
	}
	if shared {
		e.does |= shares
		if an.options.Faults[core.FaultRace] {
			e.does |= fails
		}
	}
	if !write {
		e.reads = place
		if (root == nil || root.Storage == core.Local) && an.options.Faults[core.FaultUninit] {
			e.does |= fails
		}
		return e
	}
	e.writes = place
	if shared {
		e.does |= publishes
	}
	if an.observed[root] || root == nil && len(an.observed) > 0 {
		e.does |= prints
	}
	return e
}

func (an *analysis) footprintOf(v *core.Var) footprint {
	if v == nil {
		return footprint{indirect: true}
	}
	var f footprint
	bits, exposed, count := &f.globals, &f.exposedGlobal, &an.counts[0]
	if v.Storage == core.Local {
		bits, exposed, count = &f.locals, &f.exposedLocal, &an.counts[1]
	}
	n, numbered := an.numbers[v]
	if !numbered {
		n = *count % 128
		an.numbers[v] = n
		*count++
	}
	bits[n/64], *exposed = 1<<(n%64), an.exposed[v]
	return f
}

func (an *analysis) fault(kind core.Fault) deeds {
	switch {
	case an.options.Faults[kind]:
		return fails
	case kind == core.FaultOverflow || kind == core.FaultUninit:
		return 0
	}
	return stalls
}

// of returns the effects of an operand and all under it.
func (an *analysis) of(n core.Node) effects {
	e, known := an.nodes[n]
	if known {
		return e
	}
	e = an.own(n)
	core.EachChild(n, func(child core.Node) { e = e.union(an.of(child)) })
	switch n := n.(type) {
	case *core.Call:
		e = e.union(an.ofCall(n))
	case *core.Return, *core.Break, *core.Continue, *core.Goto:
		e.does |= exits
	case *core.Do:
		e.does &^= assigns
	}
	an.nodes[n] = e
	return e
}

// ofCall returns the effects of the functions that a call may enter.
func (an *analysis) ofCall(call *core.Call) effects {
	var e effects
	for _, f := range an.callees(call) {
		if _, known := an.summaries[f]; !known {
			an.summarise(f)
		}
		e = e.union(an.summaries[f])
	}
	return e.union(an.own(call))
}

// summarise finds the effects of root and its callees, as their callers see them.
func (an *analysis) summarise(root *core.Func) {
	direct, calls := map[*core.Func]effects{}, map[*core.Func][]*core.Func{}
	scan := func(f *core.Func) []*core.Func {
		if e, known := an.summaries[f]; known {
			direct[f] = e
			return nil
		}
		var e effects
		core.Walk(f.Body, func(n core.Node) bool {
			e = e.union(an.own(n))
			if call, ok := n.(*core.Call); ok {
				calls[f] = append(calls[f], an.callees(call)...)
			}
			return true
		})
		direct[f] = e
		return calls[f]
	}
	scc.Each([]*core.Func{root}, scan, func(members []*core.Func, _ bool) {
		var e effects
		for _, f := range members {
			e = e.union(direct[f])
			for _, callee := range calls[f] {
				e = e.union(an.summaries[callee])
			}
		}
		e.does &^= assigns
		for _, place := range []*footprint{&e.reads, &e.writes} {
			place.locals, place.exposedLocal = [2]uint64{}, false
		}
		for _, f := range members {
			an.summaries[f] = e
		}
	})
}

// own returns the effects of n apart from those of its operands and callees.
func (an *analysis) own(n core.Node) effects {
	assignment := effects{does: assigns}
	switch n := n.(type) {
	case *core.Load:
		return an.access(core.RootOf(n.Place), false)
	case *core.Assign:
		return an.access(core.RootOf(n.Place), true).union(assignment)
	case *core.Declare:
		return an.access(n.Var, true)
	case *core.Update:
		assignment.does |= an.arithmetic(n.Op)
		return an.access(core.RootOf(n.Place), false).union(an.access(core.RootOf(n.Place), true)).union(assignment)
	case *core.Free, *core.Fill:
		return an.access(nil, true)
	case *core.Copy:
		return an.access(nil, true).union(an.access(nil, false))
	case *core.Extent:
		return an.access(nil, false)
	}
	return effects{does: an.deedsOf(n)}
}

func (an *analysis) arithmetic(op core.Op) deeds {
	switch op {
	case core.Div, core.Rem:
		return an.fault(core.FaultDivZero) | an.fault(core.FaultOverflow)
	case core.Add, core.Sub, core.Mul, core.Minus, core.Shl, core.ShlSign, core.Shr:
		return an.fault(core.FaultOverflow)
	}
	return 0
}

func (an *analysis) deedsOf(n core.Node) deeds {
	switch n := n.(type) {
	case *core.Unary:
		return an.arithmetic(n.Op)
	case *core.Binary:
		return an.arithmetic(n.Op)
	case *core.Convert:
		if n.Type.IsIntegral() && core.TypeOf(n.X).Kind == core.KindFloat {
			return an.fault(core.FaultOverflow)
		}
	case *core.Index, *core.Distance, *core.Alloc:
		return an.fault(core.FaultMemory)
	case *core.Call:
		if n.Func == nil {
			return an.fault(core.FaultMemory) | an.fault(core.FaultUninit)
		}
		return an.fault(core.FaultUninit)
	case *core.Assert:
		return an.fault(n.Fault)
	case *core.Input:
		return inputs
	case *core.Print:
		return prints
	case *core.Label:
		if an.options.Labels[n.Name] {
			return prints
		}
	case *core.Exit, *core.ExitThread:
		return exits
	case *core.Unmodelled:
		return stalls | fails
	case *core.Assume, *core.Loop, *core.Goto:
		return stalls
	case *core.Await:
		return stalls | synchronises | an.fault(core.FaultDeadlock)
	case *core.Atomic, *core.AtomicMark, *core.Sync, *core.Spawn, *core.Finished:
		if an.threaded {
			return synchronises
		}
	}
	return 0
}
