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

// outlineOf cuts a function into steps. Each has at most one operation that another
// thread can affect or see, and before it any number of accesses to fused slots.
func outlineOf(enc *symbolic.Encoder, f *flow.Func, changing, fused map[*smt.Term]bool) (*outline, error) {
	o := &outline{alone: beforeThreads(enc.Program, f), depth: make([]int, len(f.Nodes)), starts: make([]bool, len(f.Nodes))}
	seen, shown := make([]bool, len(f.Nodes)), make([]bool, len(f.Nodes)) // shown: the step has had its one operation
	for _, n := range f.Nodes {
		if len(n.Out) == 0 {
			o.starts[n.ID] = true
			continue
		}
		op := n.Out[0].Op
		reads, writes := accesses(enc, op)
		shared := slices.DeleteFunc(append(reads, writes...), func(slot *smt.Term) bool { return !changing[slot] })
		visible := synchronises(op) || slices.ContainsFunc(shared, func(slot *smt.Term) bool { return !fused[slot] })
		// What a thread has done must be seen even if it then ends the run.
		due := shown[n.ID] && o.depth[n.ID] == 0 && (visible || len(shared) > 0 || mayEndRun(enc.Program, op))
		o.starts[n.ID] = o.starts[n.ID] || n.LoopHead || due
		depth, err := depthAfter(op, o.depth[n.ID])
		if err != nil {
			return nil, err
		}
		for _, edge := range n.Out {
			to := edge.To.ID
			if seen[to] && o.depth[to] != depth && len(edge.To.Out) > 0 {
				return nil, errors.New(edge.Pos.Where() + ": this engine needs atomic sections that begin and end on every path; try --engine explicit")
			}
			_, spawns := op.(*flow.Spawn)
			seen[to], o.depth[to], o.starts[to] = true, depth, o.starts[to] || spawns
			shown[to] = shown[to] || !o.alone[n.ID] && (visible || o.depth[n.ID] > 0 || shown[n.ID] && !o.starts[n.ID])
		}
	}
	return o, nil
}

func depthAfter(op flow.Op, depth int) (int, error) {
	switch op.(type) {
	case *flow.Begin:
		return depth + 1, nil
	case *flow.End:
		return max(depth-1, 0), nil
	case *flow.Call:
		return 0, errors.New("this engine does not follow recursive calls in a program with threads; try --engine explicit")
	}
	return depth, nil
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

// synchronises reports whether an operation is visible to other threads whatever variables it uses.
func synchronises(op flow.Op) bool {
	switch op.(type) {
	case *flow.Load, *flow.Store, *flow.Copy, *flow.Fill, *flow.Free, *flow.Extent, *flow.Begin, *flow.Finished, *flow.Spawn:
		return true
	}
	return false
}

// accesses returns the slots of the variables that an operation reads, and the slots that it writes.
func accesses(enc *symbolic.Encoder, op flow.Op) (reads, writes []*smt.Term) {
	flow.Uses(op, func(v *flow.Var) { reads = append(reads, enc.Slots(v)...) })
	return reads, enc.Writes(op)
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
