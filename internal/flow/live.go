package flow

import "slices"

// Live returns, by node ID, the locals whose values may still be read, in the order of their IDs.
//
// It walks back from the reads of each variable in turn. The walk is over
// plain numbers, and the lists share one array, since this runs after every pass.
func Live(f *Func) [][]*Var {
	readAt := make([][]int32, len(f.Vars))
	for e := range f.Edges() {
		Uses(e.Op, func(v *Var) {
			if !v.Global {
				readAt[v.ID] = append(readAt[v.ID], int32(e.From.ID))
			}
		})
	}
	arrivals, first := arrivalsOf(f)
	var found, stack []int32 // found has the nodes where each variable is live, and then -1
	count, latest := make([]int32, len(f.Nodes)), make([]int32, len(f.Nodes))
	for _, v := range f.Vars {
		id := int32(v.ID)
		for stack = append(stack, readAt[id]...); len(stack) > 0; {
			n := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; latest[n] == id+1 {
				continue
			}
			latest[n], count[n], found = id+1, count[n]+1, append(found, n)
			for _, a := range arrivals[first[n]:first[n+1]] {
				if a.sets != id && (a.call == nil || !slices.Contains(a.call.Dsts, v)) {
					stack = append(stack, a.from)
				}
			}
		}
		found = append(found, -1)
	}
	live, room := make([][]*Var, len(f.Nodes)), make([]*Var, len(found))
	for n, size := range count {
		live[n], room = room[:0:size], room[size:]
	}
	vars := f.Vars
	for _, n := range found {
		if n < 0 {
			vars = vars[1:]
		} else {
			live[n] = append(live[n], vars[0])
		}
	}
	return live
}

// arrival is an edge into a node, and what it sets: the local with some ID, or none if that is -1, or a call's results.
type arrival struct {
	from, sets int32
	call       *Call
}

// arrivalsOf lists the edges by where they end. Those into node n start at first[n].
func arrivalsOf(f *Func) (arrivals []arrival, first []int32) {
	first = make([]int32, len(f.Nodes)+1)
	for i, n := range f.Nodes {
		for _, e := range n.In {
			a := arrival{from: int32(e.From.ID), sets: -1}
			a.call, _ = e.Op.(*Call)
			Defs(e.Op, func(v *Var) {
				if !v.Global {
					a.sets = int32(v.ID)
				}
			})
			arrivals = append(arrivals, a)
		}
		first[i+1] = int32(len(arrivals))
	}
	return arrivals, first
}

func defines(op Op, v *Var) (found bool) {
	Defs(op, func(dst *Var) { found = found || dst == v })
	return found
}

func mentions(x Expr, wanted func(*Var) bool) (found bool) {
	VarsOf(x, func(v *Var) { found = found || wanted(v) })
	return found
}

func among(vars []*Var, v *Var) bool {
	_, found := slices.BinarySearchFunc(vars, v.ID, func(v *Var, id int) int { return v.ID - id })
	return found
}
