package flow

import (
	"slices"

	"github.com/tenet/tenet/internal/contract/script"
)

// renumber makes f.Nodes the nodes that the entry reaches, in reverse postorder, and sets In and LoopHead.
func renumber(f *Func) {
	type frame struct {
		node *Node
		left int
	}
	visit := new(int)
	var order []*Node
	var stack []frame
	push := func(n *Node) {
		n.visit, n.ID, n.In, n.LoopHead = visit, -1, n.In[:0], false // an ID of -1 means on the stack
		stack = append(stack, frame{n, len(n.Out)})
	}
	for push(f.Nodes[0]); len(stack) > 0; {
		top := &stack[len(stack)-1]
		if top.left == 0 {
			top.node.ID = 0
			order, stack = append(order, top.node), stack[:len(stack)-1]
			continue
		}
		top.left--
		if to := top.node.Out[top.left].To; to.visit != visit {
			push(to)
		} else if to.ID < 0 {
			to.LoopHead = true
		}
	}
	slices.Reverse(order)
	for i, n := range order {
		n.ID = i
		for _, e := range n.Out {
			e.From, e.To.In = n, append(e.To.In, e)
		}
	}
	f.Nodes = order
}

// erase makes e do nothing. A run still passes its mark.
func erase(e *Edge) {
	e.Op = &Nop{}
	if e.Mark.Action != 0 {
		e.Before, e.Mark = append(e.Before, e.Mark), script.Mark{}
	}
}

// idle returns the one edge out of n if that does nothing, or nil.
func idle(n *Node) *Edge {
	if len(n.Out) == 1 {
		if _, ok := n.Out[0].Op.(*Nop); ok {
			return n.Out[0]
		}
	}
	return nil
}

// tidy removes unreachable nodes and the edges that do nothing. Their marks
// move to the next edge; one that has marks and ends at a join stays.
func tidy(f *Func) {
	renumber(f)
	for _, n := range f.Nodes {
		if len(n.Out) == 2 && n.Out[0].To == n.Out[1].To {
			if _, ok := n.Out[0].Op.(*Branch); ok {
				n.Out = n.Out[:1]
				erase(n.Out[0])
			}
		}
		absorb(n)
	}
	for _, n := range slices.Backward(f.Nodes) {
		for _, e := range n.Out {
			// Later nodes are done, so each hop is the last but for back edges; the count stops a cycle of them.
			for hops := 0; hops < 3; hops++ {
				if next := idle(e.To); next != nil && len(next.Before) == 0 {
					e.To = next.To
				}
			}
		}
	}
	renumber(f)
}

// absorb merges into n the chain of nodes that only its idle edge leads to.
func absorb(n *Node) {
	for e := idle(n); e != nil; e = idle(n) {
		erase(e)
		next := e.To
		if len(next.In) != 1 || next == n || len(next.Out) == 0 {
			return
		}
		n.Out, next.Out = next.Out, nil
		for i, out := range n.Out {
			marks := e.Before
			if i < len(n.Out)-1 {
				marks = slices.Clone(marks)
			}
			out.Before = append(marks, out.Before...)
		}
	}
}

// compactVars drops the locals that no edge mentions.
func compactVars(f *Func) {
	used := make([]bool, len(f.Vars))
	use := func(v *Var) {
		if !v.Global {
			used[v.ID] = true
		}
	}
	for _, p := range f.Params {
		use(p)
	}
	for e := range f.Edges() {
		Uses(e.Op, use)
		Defs(e.Op, use)
	}
	f.Vars = slices.DeleteFunc(f.Vars, func(v *Var) bool { return !used[v.ID] })
	for i, v := range f.Vars {
		v.ID = i
	}
}
