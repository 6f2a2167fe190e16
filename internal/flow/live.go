package flow

import "slices"

// Live returns, by node ID, the locals whose values may still be read, in the order of their IDs.
func Live(f *Func) [][]*Var {
	readAt := make([][]*Node, len(f.Vars))
	for e := range f.Edges() {
		Uses(e.Op, func(v *Var) {
			if !v.Global {
				readAt[v.ID] = append(readAt[v.ID], e.From)
			}
		})
	}
	live := make([][]*Var, len(f.Nodes))
	for _, v := range f.Vars {
		for stack := readAt[v.ID]; len(stack) > 0; {
			n := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if known := live[n.ID]; len(known) > 0 && known[len(known)-1] == v {
				continue
			}
			live[n.ID] = append(live[n.ID], v)
			for _, e := range n.In {
				if !defines(e.Op, v) {
					stack = append(stack, e.From)
				}
			}
		}
	}
	return live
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
