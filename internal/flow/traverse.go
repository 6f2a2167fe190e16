package flow

import "iter"

// Cyclic tells, by node ID, which nodes of a function may lie on a cycle.
func Cyclic(f *Func) []bool {
	cyclic, reach := make([]bool, len(f.Nodes)), -1
	for _, n := range f.Nodes {
		for _, edge := range n.In {
			if edge.From.ID >= n.ID {
				reach = max(reach, edge.From.ID)
			}
		}
		cyclic[n.ID] = n.ID <= reach
	}
	return cyclic
}

// Edges yields the edges of f in the order of their nodes.
func (f *Func) Edges() iter.Seq[*Edge] {
	return func(yield func(*Edge) bool) {
		for _, n := range f.Nodes {
			for _, e := range n.Out {
				if !yield(e) {
					return
				}
			}
		}
	}
}

// Follow calls visit on the edges from a node on, each once, and goes past those for which it returns true.
func Follow(from *Node, visit func(*Edge) bool) {
	seen := map[*Node]bool{from: true}
	for todo := []*Node{from}; len(todo) > 0; todo = todo[1:] {
		for _, edge := range todo[0].Out {
			if visit(edge) && !seen[edge.To] {
				seen[edge.To], todo = true, append(todo, edge.To)
			}
		}
	}
}

// CyclesAvoiding reports whether a run can come back to a node with no operation for which stops is true.
func CyclesAvoiding(n *Node, stops func(Op) bool) (found bool) {
	Follow(n, func(e *Edge) bool {
		passes := !stops(e.Op)
		found = found || passes && e.To == n
		return passes
	})
	return found
}
