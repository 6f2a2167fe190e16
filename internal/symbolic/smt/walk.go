package smt

import (
	"maps"
	"slices"
)

// Walk calls visit once on each distinct term under roots, and enters it if visit returns true.
func Walk(visit func(*Term) bool, roots ...*Term) {
	seen := map[*Term]bool{}
	for stack := slices.Clone(roots); len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !seen[t] {
			seen[t] = true
			if visit(t) {
				stack = append(stack, t.Args...)
			}
		}
	}
}

// Vars returns the free variables of ts, in the order of their IDs.
func Vars(ts ...*Term) []*Term {
	var free []*Term
	Walk(func(t *Term) bool {
		switch {
		case t.Op == OpVar:
			free = append(free, t)
		case t.IsQuantifier():
			bound, body := t.Binding()
			free = append(
				free,
				slices.DeleteFunc(Vars(body), func(v *Term) bool { return slices.Contains(bound, v) })...)
			return false
		}
		return true
	}, ts...)
	slices.SortFunc(free, byID)
	return slices.Compact(free)
}

// Size returns the number of distinct terms under ts.
func Size(ts ...*Term) (n int) {
	Walk(func(*Term) bool { n++; return true }, ts...)
	return n
}

// Conjuncts returns formulas, none of them a conjunction or true, whose conjunction is t.
func Conjuncts(t *Term) (parts []*Term) {
	Walk(func(t *Term) bool {
		if t.Op != OpAnd && !t.IsTrue() {
			parts = append(parts, t)
		}
		return t.Op == OpAnd
	}, t)
	slices.SortFunc(parts, byID)
	return parts
}

// Atoms returns the formulas that the Boolean connectives of ts combine.
func Atoms(ts ...*Term) (atoms []*Term) {
	Walk(func(t *Term) bool {
		connective := t.Op == OpNot || t.Op == OpAnd || t.Op == OpOr || t.Op == OpIte ||
			t.Op == OpEq && t.Args[0].Sort == Bool
		if !connective && !t.IsConst() {
			atoms = append(atoms, t)
		}
		return connective
	}, ts...)
	slices.SortFunc(atoms, byID)
	return atoms
}

// Substitute returns t, simplified, with each key of with replaced by its value.
// A value must lie in the range of the variable that it replaces, and must not
// mention a variable that t binds. With constants for all variables, it evaluates t.
func (c *Context) Substitute(t *Term, with map[*Term]*Term) *Term {
	return c.Rewriter(func(t *Term) *Term { return with[t] })(t)
}

// Rewriter returns a function that substitutes: it replaces each outermost term
// for which replace is not nil. It remembers its work from call to call.
func (c *Context) Rewriter(replace func(*Term) *Term) func(*Term) *Term {
	done := map[*Term]*Term{}
	var rewrite func(*Term) *Term
	rewrite = func(t *Term) *Term {
		if known := done[t]; known != nil {
			return known
		}
		result := replace(t)
		switch {
		case result != nil:
		case t.IsQuantifier():
			bound, body := t.Binding()
			result = c.quantify(t.Op, bound, c.Rewriter(func(part *Term) *Term {
				if slices.Contains(bound, part) {
					return part
				}
				return replace(part)
			})(body))
		default:
			result = c.mapArgs(t, rewrite)
		}
		done[t] = result
		return result
	}
	return rewrite
}

// mapArgs applies f to those arguments of t that matter, and simplifies.
func (c *Context) mapArgs(t *Term, f func(*Term) *Term) *Term {
	if t.Op == OpIte {
		switch f(t.Args[0]) {
		case c.True:
			return f(t.Args[1])
		case c.False:
			return f(t.Args[2])
		}
	}
	args := make([]*Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = f(arg)
	}
	return c.Rebuild(t, args)
}

// Rebuild returns t's operator applied to other arguments of the same sorts.
func (c *Context) Rebuild(t *Term, args []*Term) *Term {
	if slices.Equal(args, t.Args) {
		return t
	}
	switch t.Op {
	case OpApply:
		return c.Apply(t.Name, t.Sort, args...)
	case OpFilled:
		return c.Filled(t.Sort, args[0])
	case OpForall, OpExists:
		return c.quantify(t.Op, args[:len(args)-1], args[len(args)-1])
	case OpExtract:
		return c.Extract(args[0], t.Low, t.Sort.Width)
	case OpZeroExtend, OpSignExtend:
		return c.Resize(args[0], t.Sort.Width, t.Op == OpSignExtend)
	case OpFloat:
		return c.float(FloatOp(t.Name), t.Sort, args...)
	case OpToBits:
		return c.ToBits(args[0], t.Sort.Width)
	}
	return c.build(t.Op, args)
}

// build applies an operator that needs nothing but its arguments.
func (c *Context) build(op Op, args []*Term) *Term {
	switch op {
	case OpNot:
		return c.Not(args[0])
	case OpAnd:
		return c.And(args...)
	case OpOr:
		return c.Or(args...)
	case OpIte:
		return c.Ite(args[0], args[1], args[2])
	case OpEq:
		return c.Eq(args[0], args[1])
	case OpLe:
		return c.Le(args[0], args[1])
	case OpAdd:
		return c.Add(args[0], args[1:]...)
	case OpMul:
		return c.Mul(args[0], args[1])
	case OpDiv, OpQuotient:
		return c.Div(args[0], args[1])
	case OpMod:
		return c.Mod(args[0], args[1])
	case OpToReal:
		return c.ToReal(args[0])
	case OpFloor:
		return c.Floor(args[0])
	case OpSelect:
		return c.Select(args[0], args[1])
	case OpStore:
		return c.Store(args[0], args[1], args[2])
	case OpConcat:
		return c.Concat(args[0], args[1])
	case OpToNat:
		return c.ToNat(args[0])
	}
	return c.Bits(op, args[0], args[1])
}

// Sorted returns the keys of a map in the order of their IDs, so that results do not vary from run to run.
func Sorted[V any](m map[*Term]V) []*Term { return slices.SortedFunc(maps.Keys(m), byID) }
