package encode

import (
	"errors"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/smt"
	"github.com/tenet/tenet/internal/symbolic"
)

// outline says, by node ID, where the steps of a thread's function begin.
type outline struct {
	alone  []bool // no other thread has been started yet
	depth  []int  // of atomic sections
	starts []bool
}

// outlineOf cuts a function before each operation that another thread can affect or see.
func outlineOf(enc *symbolic.Encoder, f *flow.Func, changing map[*smt.Term]bool) (*outline, error) {
	o := &outline{alone: beforeThreads(enc.Program, f), depth: make([]int, len(f.Nodes)), starts: make([]bool, len(f.Nodes))}
	seen, wrote := make([]bool, len(f.Nodes)), make([]bool, len(f.Nodes))
	for _, n := range f.Nodes {
		if len(n.Out) == 0 {
			o.starts[n.ID] = true
			continue
		}
		op := n.Out[0].Op
		// A write must be seen even if its thread then ends the run.
		exposed := !o.alone[n.ID] && o.depth[n.ID] == 0 && (observes(enc, op, changing) || wrote[n.ID] && mayEndRun(enc.Program, op))
		o.starts[n.ID] = o.starts[n.ID] || n.LoopHead || exposed
		for _, edge := range n.Out {
			to, depth := edge.To.ID, o.depth[n.ID]
			switch op.(type) {
			case *flow.Begin:
				depth++
			case *flow.End:
				depth = max(depth-1, 0)
			case *flow.Spawn:
				o.starts[to] = true
			case *flow.Call:
				return nil, errors.New("this engine does not follow recursive calls in a program with threads; try --engine explicit")
			}
			if seen[to] && o.depth[to] != depth && len(edge.To.Out) > 0 {
				return nil, errors.New(edge.Pos.Where() + ": this engine needs atomic sections that begin and end on every path; try --engine explicit")
			}
			seen[to], o.depth[to] = true, depth
			wrote[to] = wrote[to] || wrote[n.ID] && !o.starts[n.ID] || slices.ContainsFunc(enc.Writes(op), func(slot *smt.Term) bool { return changing[slot] })
		}
	}
	return o, nil
}

// beforeThreads tells which nodes no run comes to after a Spawn.
func beforeThreads(p *flow.Program, f *flow.Func) []bool {
	alone := slices.Repeat([]bool{f == p.Main}, len(f.Nodes))
	var later []*flow.Node
	for edge := range f.Edges() {
		if _, ok := edge.Op.(*flow.Spawn); ok {
			later = append(later, edge.To)
		}
	}
	for ; len(later) > 0; later = later[1:] {
		if n := later[0]; alone[n.ID] {
			alone[n.ID] = false
			for _, edge := range n.Out {
				later = append(later, edge.To)
			}
		}
	}
	return alone
}

// changingSlots returns the shared slots that may be written once there are several threads.
func changingSlots(enc *symbolic.Encoder) map[*smt.Term]bool {
	changing := map[*smt.Term]bool{}
	for _, f := range enc.Program.Funcs {
		alone := beforeThreads(enc.Program, f)
		for edge := range f.Edges() {
			for _, slot := range enc.Writes(edge.Op) {
				if !alone[edge.From.ID] && slices.Contains(enc.Shared(), slot) {
					changing[slot] = true
				}
			}
		}
	}
	return changing
}

// observes reports whether the order of an operation among those of other threads may matter.
func observes(enc *symbolic.Encoder, op flow.Op, changing map[*smt.Term]bool) bool {
	switch op.(type) {
	case *flow.Load, *flow.Store, *flow.Copy, *flow.Fill, *flow.Free, *flow.Extent, *flow.Begin, *flow.Finished:
		return true
	}
	touched := enc.Writes(op)
	flow.Uses(op, func(v *flow.Var) { touched = append(touched, enc.Slots(v)...) })
	return slices.ContainsFunc(touched, func(slot *smt.Term) bool { return changing[slot] })
}

func mayEndRun(p *flow.Program, op flow.Op) bool {
	switch op := op.(type) {
	case *flow.Assume:
		return true
	case *flow.Check:
		return !p.Faults[op.Fault]
	}
	return false
}

// beyondThreadProofs returns why the clauses would not cover a threaded program's faults, or nil.
func beyondThreadProofs(p *flow.Program) error {
	if p.Faults[core.FaultRace] || p.Faults[core.FaultDeadlock] {
		return errors.New("the symbolic engines do not look for races and deadlocks; try --engine explicit, or --property assert")
	}
	for _, f := range p.Funcs {
		hasLocals, exits := false, false
		for edge := range f.Edges() {
			switch op := edge.Op.(type) {
			case *flow.Alloc:
				hasLocals = hasLocals || op.Allocator == core.Stack
			case *flow.Exit:
				exits = exits || op.Thread
			}
		}
		if hasLocals && exits && p.Faults[core.FaultMemory] {
			return errors.New("the symbolic engines do not follow the end of a thread's local objects; try --engine explicit, or --property assert")
		}
	}
	return nil
}
