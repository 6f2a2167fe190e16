package interleave

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
)

// footprint is what some edges may do that other threads could notice.
type footprint struct {
	touches map[symbolic.Touch]bool
	spawns  bool
	mayFail bool // it is one access to memory, at which a fault that is not selected would end the run
}

func (c *courses) include(f *footprint, edge *flow.Edge) {
	for _, t := range c.touches(edge) {
		f.touches[t.Coarse()] = true
	}
	_, spawns := edge.Op.(*flow.Spawn)
	f.spawns = f.spawns || spawns
}

func (f *footprint) commutes(g *footprint) bool {
	for a := range f.touches {
		for b := range g.touches {
			if a.MayConflict(b) {
				return false
			}
		}
	}
	return !f.spawns || !g.spawns
}

// independent reports whether a thread's next step commutes with all that the others
// can do before it. No schedule is lost then if it goes first: a partial-order reduction.
func (c *courses) independent(at control, i int) bool {
	step := c.step(at.threads[i].node)
	for j, other := range at.threads {
		if step == nil {
			return false
		}
		if j == i || other.ended() {
			continue
		}
		if !step.commutes(c.future(other.node, i)) {
			return false
		}
		for call := other.caller; call != nil; call = call.caller {
			if !step.commutes(c.future(call.edge.To, i)) {
				return false
			}
		}
	}
	return step != nil
}

// step returns the footprint of the edge or the section at a node, or nil if that may
// block, end the run or depend on more.
func (c *courses) step(from *flow.Node) *footprint {
	if known, ok := c.steps[from]; ok {
		return known
	}
	f, depths, plain := &footprint{touches: map[symbolic.Touch]bool{}}, map[*flow.Node]int{}, true
	flow.Follow(from, func(edge *flow.Edge) bool {
		c.include(f, edge)
		switch edge.Op.(type) {
		case *flow.Await, *flow.Finished, *flow.Call, *flow.Return, *flow.Input, *flow.Extent:
			plain = false
		case *flow.Load, *flow.Store, *flow.Copy, *flow.Fill, *flow.Free:
			f.mayFail = !c.encoder.Program.Faults[core.FaultMemory]
			plain = plain && (!f.mayFail || edge.From == from)
		}
		depth := symbolic.Nesting(edge.Op, depths[edge.From])
		known, seen := depths[edge.To]
		uneven, loopsInSection := seen && known != depth, depth > 0 && edge.To.LoopHead
		if uneven || loopsInSection || c.encoder.MayEndRun(edge.Op) {
			plain = false
		}
		depths[edge.To] = depth
		return depth > 0
	})
	if !plain {
		f = nil
	}
	c.steps[from] = f
	return f
}

// outlook is a node, and a thread that stands still.
type outlook struct {
	from  *flow.Node
	still int
}

// future returns the footprint of all that may follow a node, in calls and new threads too, while
// a thread stands still and so cannot be joined.
func (c *courses) future(from *flow.Node, still int) *footprint {
	key := outlook{from, still}
	if c.futures[key] == nil {
		f, entered := &footprint{touches: map[symbolic.Touch]bool{}}, map[*flow.Func]bool{}
		for todo := []*flow.Node{from}; len(todo) > 0; todo = todo[1:] {
			flow.Follow(todo[0], func(edge *flow.Edge) bool {
				c.include(f, edge)
				if next := entersFunc(edge.Op); next != nil && !entered[next] {
					entered[next], todo = true, append(todo, next.Nodes[0])
				}
				return !joins(edge, still)
			})
		}
		c.futures[key] = f
	}
	return c.futures[key]
}

func entersFunc(op flow.Op) *flow.Func {
	switch op := op.(type) {
	case *flow.Call:
		return op.Func
	case *flow.Spawn:
		return op.Func
	}
	return nil
}

// joined returns the thread for whose end an edge and the next one wait, or nil.
func joined(edge *flow.Edge) flow.Expr {
	asks, ok := edge.Op.(*flow.Finished)
	if !ok || len(edge.To.Out) != 1 {
		return nil
	}
	if await, waits := edge.To.Out[0].Op.(*flow.Await); waits && !await.Spurious && await.Cond == flow.Expr(asks.Dst) {
		return asks.Thread
	}
	return nil
}

// joins reports whether an edge waits for the end of the thread that was started i-th.
func joins(edge *flow.Edge, i int) bool {
	handle, known := joined(edge).(*flow.Const)
	return known && handle.Value == core.Int(int64(i)+1)
}

func onlyJoins(p *flow.Program) bool {
	for _, f := range p.Funcs {
		for edge := range f.Edges() {
			if _, asks := edge.Op.(*flow.Finished); asks && joined(edge) == nil {
				return false
			}
		}
	}
	return true
}
