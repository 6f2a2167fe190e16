package encode

import (
	"errors"
	"slices"

	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
)

// outline says, by node ID, where the steps of a thread's function begin.
type outline struct {
	alone  []bool // no other thread has been started yet
	depth  []int  // of atomic sections
	starts []bool
}

// outlineOf cuts a function into steps. Each has at most one operation that another
// thread can affect or see, and before it any number of accesses to fused variables.
func outlineOf(enc *symbolic.Encoder, f *flow.Func, changing, fused map[*flow.Var]bool) (*outline, error) {
	o := &outline{alone: enc.BeforeThreads(f), depth: make([]int, len(f.Nodes)), starts: make([]bool, len(f.Nodes))}
	seen, shown := make([]bool, len(f.Nodes)), make([]bool, len(f.Nodes)) // shown: the step has had its one operation
	shared := func(op flow.Op) []symbolic.Touch {
		return slices.DeleteFunc(enc.Touches(op), func(t symbolic.Touch) bool { return !changing[t.Var] })
	}
	// What a thread has done must be seen even if it then ends the run.
	needsNewStep := func(op flow.Op) bool {
		return enc.Synchronises(op) || len(shared(op)) > 0 || enc.MayEndRun(op) && !exits(op)
	}
	for _, n := range f.Nodes {
		if len(n.Out) == 0 {
			o.starts[n.ID] = true
			continue
		}
		op := n.Out[0].Op
		if _, calls := op.(*flow.Call); calls {
			return nil, errors.New(
				"this engine does not follow recursive calls in a program with threads; try --engine bmc",
			)
		}
		// A step goes on through the head of a loop if it can, so that a thread's place
		// tells whether it has won a lock.
		if n.LoopHead {
			mayBeEndless := o.alone[n.ID] || o.depth[n.ID] > 0 || flow.CyclesAvoiding(n, needsNewStep)
			shown[n.ID], o.starts[n.ID] = true, o.starts[n.ID] || mayBeEndless
		}
		o.starts[n.ID] = o.starts[n.ID] || shown[n.ID] && o.depth[n.ID] == 0 && needsNewStep(op)
		visible := enc.Synchronises(op) ||
			slices.ContainsFunc(shared(op), func(t symbolic.Touch) bool { return !fused[t.Var] })
		depth := symbolic.Nesting(op, o.depth[n.ID])
		for _, edge := range n.Out {
			to := edge.To.ID
			if seen[to] && o.depth[to] != depth && len(edge.To.Out) > 0 {
				const uneven = ": this engine needs atomic sections that begin and end on every path"
				return nil, errors.New(edge.Pos.Where() + uneven + "; try --engine explicit")
			}
			_, spawns := op.(*flow.Spawn)
			seen[to], o.depth[to], o.starts[to] = true, depth, o.starts[to] || spawns
			shown[to] = shown[to] || !o.alone[n.ID] && (visible || o.depth[n.ID] > 0 || shown[n.ID] && !o.starts[n.ID])
		}
	}
	return o, nil
}

// exits reports whether an operation ends a thread or the program. The clauses let the other threads go on either way.
func exits(op flow.Op) bool {
	_, ok := op.(*flow.Exit)
	return ok
}
