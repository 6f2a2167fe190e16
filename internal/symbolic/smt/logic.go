package smt

import "slices"

// flatLimit is the most arguments that a term may have and still be spliced
// into its parent. Without it a chain of n steps would take n² space.
const flatLimit = 24

// Not returns the negation of t.
func (c *Context) Not(t *Term) *Term {
	switch t.Op {
	case OpConst:
		return c.Bool(t.IsFalse())
	case OpNot:
		return t.Args[0]
	}
	return c.make(OpNot, Bool, t)
}

// And returns the conjunction of ts.
func (c *Context) And(ts ...*Term) *Term { return c.junction(OpAnd, c.True, c.False, ts) }

// Or returns the disjunction of ts.
func (c *Context) Or(ts ...*Term) *Term { return c.junction(OpOr, c.False, c.True, ts) }

// Implies returns "not a, or b".
func (c *Context) Implies(a, b *Term) *Term { return c.Or(c.Not(a), b) }

func (c *Context) junction(op Op, neutral, decisive *Term, ts []*Term) *Term {
	var args []*Term
	for _, t := range ts {
		switch {
		case t == decisive:
			return decisive
		case t.Op == op && len(t.Args) <= flatLimit:
			args = append(args, t.Args...)
		case t != neutral:
			args = append(args, t)
		}
	}
	slices.SortFunc(args, byID)
	args = slices.Compact(args)
	has := func(t *Term) bool {
		_, found := slices.BinarySearchFunc(args, t, byID)
		return found
	}
	for _, t := range args {
		if t.Op != OpNot {
			continue
		}
		if inner := t.Args[0]; has(inner) || inner.Op == op && all(inner.Args, has) {
			return decisive
		}
	}
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return c.make(op, Bool, args...)
}

func byID(a, b *Term) int { return a.ID - b.ID }

func all(ts []*Term, holds func(*Term) bool) bool {
	return !slices.ContainsFunc(ts, func(t *Term) bool { return !holds(t) })
}

// Ite returns a if cond holds, and otherwise b.
func (c *Context) Ite(cond, a, b *Term) *Term {
	switch {
	case cond == c.True || a == b:
		return a
	case cond == c.False:
		return b
	case cond.Op == OpNot:
		return c.Ite(cond.Args[0], b, a)
	case a.Op == OpIte && a.Args[0] == cond:
		return c.Ite(cond, a.Args[1], b)
	case b.Op == OpIte && b.Args[0] == cond:
		return c.Ite(cond, a, b.Args[2])
	case a == c.True || a == cond:
		return c.Or(cond, b)
	case a == c.False:
		return c.And(c.Not(cond), b)
	case b == c.True:
		return c.Or(c.Not(cond), a)
	case b == c.False || b == cond:
		return c.And(cond, a)
	}
	return c.make(OpIte, a.Sort, cond, a, b)
}

// Eq returns the equality of two terms of one sort.
func (c *Context) Eq(a, b *Term) *Term {
	if a.IsConst() || !b.IsConst() && a.ID > b.ID {
		a, b = b, a
	}
	switch {
	case a == b:
		return c.True
	case a.IsConst():
		return c.False
	case b == c.True:
		return a
	case b == c.False:
		return c.Not(a)
	case a.Sort == Int:
		return c.equalsZero(linearOf(a).plus(linearOf(b), minusOne))
	case b.IsConst() && picksConstant(a):
		return c.overBranches(a, func(branch *Term) *Term { return c.Eq(branch, b) })
	}
	return c.make(OpEq, Bool, a, b)
}

// picksConstant reports whether t is a small tree of choices among constants, as C's truth values are.
func picksConstant(t *Term) bool {
	budget := 16
	var leaves func(*Term) bool
	leaves = func(t *Term) bool {
		budget--
		return t.IsConst() || t.Op == OpIte && budget > 0 && leaves(t.Args[1]) && leaves(t.Args[2])
	}
	return t.Op == OpIte && leaves(t)
}

// overBranches applies f to each constant that t picks from.
func (c *Context) overBranches(t *Term, f func(*Term) *Term) *Term {
	if t.Op != OpIte {
		return f(t)
	}
	return c.Ite(t.Args[0], c.overBranches(t.Args[1], f), c.overBranches(t.Args[2], f))
}

// Forall states body for all values of vars, each within its range.
func (c *Context) Forall(vars []*Term, body *Term) *Term { return c.quantify(OpForall, vars, body) }

// Exists states body for some values of vars, each within its range.
func (c *Context) Exists(vars []*Term, body *Term) *Term { return c.quantify(OpExists, vars, body) }

func (c *Context) quantify(op Op, vars []*Term, body *Term) *Term {
	free := Vars(body)
	var args []*Term
	for _, v := range vars {
		if _, used := slices.BinarySearchFunc(free, v, byID); used && !slices.Contains(args, v) {
			args = append(args, v)
		}
	}
	if len(args) == 0 {
		return body
	}
	return c.make(op, Bool, append(args, body)...)
}

// IsQuantifier reports whether t is an OpForall or an OpExists.
func (t *Term) IsQuantifier() bool { return t.Op == OpForall || t.Op == OpExists }

// Binding returns the variables and the body of a quantifier.
func (t *Term) Binding() (vars []*Term, body *Term) {
	last := len(t.Args) - 1
	return t.Args[:last:last], t.Args[last]
}

// Filled returns the array of a sort that holds value everywhere.
func (c *Context) Filled(sort *Sort, value *Term) *Term { return c.make(OpFilled, sort, value) }

// Select returns array[index].
func (c *Context) Select(array, index *Term) *Term {
	for array.Op == OpStore {
		if array.Args[1] == index {
			return array.Args[2]
		}
		if !c.differ(array.Args[1], index) {
			break
		}
		array = array.Args[0]
	}
	if array.Op == OpFilled {
		return array.Args[0]
	}
	// What both arrays of a choice hold at a fixed place is then plain, as the owner of a mutex mostly is.
	if key := [2]*Term{array, index}; array.Op == OpIte && index.IsConst() {
		if c.selected[key] == nil {
			c.selected[key] = c.Ite(array.Args[0], c.Select(array.Args[1], index), c.Select(array.Args[2], index))
		}
		return c.selected[key]
	}
	return c.make(OpSelect, array.Sort.Elem, array, index)
}

// differ reports whether two distinct terms plainly never have one value.
func (c *Context) differ(a, b *Term) bool {
	return a.IsConst() && b.IsConst() || c.Eq(a, b) == c.False
}

// Store returns array with value at index.
func (c *Context) Store(array, index, value *Term) *Term {
	if array.Op == OpStore && array.Args[1] == index {
		array = array.Args[0]
	}
	isFill := array.Op == OpFilled && array.Args[0] == value
	isOwnEntry := value.Op == OpSelect && value.Args[0] == array && value.Args[1] == index
	if isFill || isOwnEntry {
		return array
	}
	return c.make(OpStore, array.Sort, array, index, value)
}
