package interleave

import (
	"slices"

	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
)

// courses is what the graphs alone say of how threads move.
type courses struct {
	encoder   *symbolic.Encoder
	changing  map[*flow.Var]bool
	onlyJoins bool // no thread asks whether another has ended, except to wait for that
	masks     map[*flow.Var]bool
	stages    map[*flow.Func][]int // by node ID
	seen      map[*flow.Node]bool  // remembers visible
	touched   map[*flow.Edge][]symbolic.Touch
	steps     map[*flow.Node]*footprint
	futures   map[outlook]*footprint
}

func newCourses(enc *symbolic.Encoder) *courses {
	return &courses{
		encoder: enc, changing: enc.Changing(), onlyJoins: onlyJoins(enc.Program), masks: masksOf(enc.Program),
		stages: map[*flow.Func][]int{}, seen: map[*flow.Node]bool{}, touched: map[*flow.Edge][]symbolic.Touch{},
		steps: map[*flow.Node]*footprint{}, futures: map[outlook]*footprint{},
	}
}

func (c *courses) first() control { return control{threads: []thread{c.start(c.encoder.Program.Main)}} }

func (c *courses) start(f *flow.Func) thread {
	if c.stages[f] == nil {
		stages, reach := make([]int, len(f.Nodes)), -1
		for _, n := range f.Nodes {
			if stages[n.ID] = n.ID; n.ID <= reach {
				stages[n.ID] = stages[n.ID-1]
			}
			for _, edge := range n.In {
				if edge.From.ID >= n.ID {
					reach = max(reach, edge.From.ID)
				}
			}
		}
		c.stages[f] = stages
	}
	return thread{f: f, node: f.Nodes[0]}
}

// advance moves a thread along an edge, and charges it if that begins another round of a loop.
func (c *courses) advance(t *thread, to *flow.Node, cost int) {
	if to.ID <= t.node.ID {
		t.turns, t.spent = t.turns+1, t.spent+cost
	}
	if t.node = to; t.caller == nil && c.stages[t.f][to.ID] != t.stage {
		t.stage, t.turns, t.spent = c.stages[t.f][to.ID], 0, 0
	}
}

func (c *courses) touches(edge *flow.Edge) []symbolic.Touch {
	all, known := c.touched[edge]
	if !known {
		all = c.encoder.Touches(edge.Op)
		c.touched[edge] = all
	}
	return all
}

// visible reports whether other threads must get their turn before one leaves a node. They
// must at the head of a loop that has no other such node, or it would keep them out for ever.
func (c *courses) visible(n *flow.Node) bool {
	visible, known := c.seen[n]
	if !known {
		visible = c.shows(n.Out[0].Op) || n.LoopHead && flow.CyclesAvoiding(n, c.shows)
		c.seen[n] = visible
	}
	return visible
}

func (c *courses) shows(op flow.Op) bool {
	if exit, ok := op.(*flow.Exit); ok && exit.Thread && c.onlyJoins { // it can only let a join go on
		return false
	}
	return c.encoder.Synchronises(op) || c.encoder.MayEndRun(op) ||
		slices.ContainsFunc(c.encoder.Touches(op), func(t symbolic.Touch) bool { return c.changing[t.Var] })
}
