package fol

import (
	"math/big"
	"slices"
)

// Bool returns a truth value.
func (c *Context) Bool(b bool) *Term {
	if b {
		return c.True
	}
	return c.False
}

// Not returns the negation of t.
func (c *Context) Not(t *Term) *Term {
	switch t.Op {
	case OpConst:
		return c.Bool(t.IsFalse())
	case OpNot:
		return t.Args[0]
	}
	return c.intern(Term{Op: OpNot, Sort: Bool, Args: []*Term{t}})
}

// And returns the conjunction of ts.
func (c *Context) And(ts ...*Term) *Term { return c.connect(OpAnd, c.True, ts) }

// Or returns the disjunction of ts.
func (c *Context) Or(ts ...*Term) *Term { return c.connect(OpOr, c.False, ts) }

// Implies returns "not a, or b".
func (c *Context) Implies(a, b *Term) *Term { return c.Or(c.Not(a), b) }

func (c *Context) connect(op Op, unit *Term, ts []*Term) *Term {
	var parts []*Term
	seen := map[*Term]bool{unit: true}
	for _, t := range ts {
		for _, part := range t.parts(op) {
			switch {
			case seen[part]:
			case part.IsConst() || seen[c.Not(part)]:
				return c.Not(unit)
			default:
				seen[part], parts = true, append(parts, part)
			}
		}
	}
	switch len(parts) {
	case 0:
		return unit
	case 1:
		return parts[0]
	}
	return c.intern(Term{Op: op, Sort: Bool, Args: parts})
}

// parts returns the operands of t if its operator is op, and otherwise t alone.
func (t *Term) parts(op Op) []*Term {
	if t.Op == op {
		return t.Args
	}
	return []*Term{t}
}

// Conjuncts returns formulas whose conjunction is t.
func (t *Term) Conjuncts() []*Term {
	if t.IsTrue() {
		return nil
	}
	return t.parts(OpAnd)
}

// Ite returns a if cond holds, and otherwise b.
func (c *Context) Ite(cond, a, b *Term) *Term {
	switch {
	case cond.IsTrue() || a == b:
		return a
	case cond.IsFalse():
		return b
	case cond.Op == OpNot:
		return c.Ite(cond.Args[0], b, a)
	case a.IsTrue():
		return c.Or(cond, b)
	case a.IsFalse():
		return c.And(c.Not(cond), b)
	case b.IsTrue():
		return c.Implies(cond, a)
	case b.IsFalse():
		return c.And(cond, a)
	}
	return c.intern(Term{Op: OpIte, Sort: a.Sort, Args: []*Term{cond, a, b}, Bounds: a.Bounds.join(b.Bounds)})
}

// Eq returns the equality of two terms of one sort.
func (c *Context) Eq(a, b *Term) *Term {
	if a.IsConst() {
		a, b = b, a
	}
	switch {
	case a == b:
		return c.True
	case b.IsTrue():
		return a
	case b.IsFalse():
		return c.Not(a)
	case a.Sort == Pointer:
		if same := c.Eq(c.Object(a), c.Object(b)); same.IsConst() {
			return c.And(same, c.Eq(c.Offset(a), c.Offset(b)))
		}
	case a.Sort == Int && b.IsConst() && a.Op == OpIte && a.Args[1].IsConst() && a.Args[2].IsConst():
		return c.Ite(a.Args[0], c.Eq(a.Args[1], b), c.Eq(a.Args[2], b))
	case a.Sort == Int:
		if gap := c.Sub(a, b); gap.IsConst() || !gap.Bounds.Has(new(big.Int)) {
			return c.Bool(gap.IsConst() && gap.Value.Sign() == 0)
		}
	}
	return c.intern(Term{Op: OpEq, Sort: Bool, Args: []*Term{a, b}})
}

// Forall states body for all values of vars.
func (c *Context) Forall(vars []*Term, body *Term) *Term {
	vars = slices.DeleteFunc(slices.Clone(vars), func(v *Term) bool { return !body.Uses(v) })
	if len(vars) == 0 {
		return body
	}
	// One quantifier has better triggers than two, as it can use the terms of the innermost body.
	parts := body.parts(OpOr)
	if last := parts[len(parts)-1]; last.Op == OpForall {
		inner, rest := c.renamed(last)
		return c.Forall(append(vars, inner...), c.Or(append(slices.Clone(parts[:len(parts)-1]), rest)...))
	}
	return c.intern(Term{Op: OpForall, Sort: Bool, Args: append(vars, body)})
}

// Exists states body for some values of vars.
func (c *Context) Exists(vars []*Term, body *Term) *Term { return c.Not(c.Forall(vars, c.Not(body))) }

// renamed returns the body of a quantifier over new variables.
func (c *Context) renamed(t *Term) (vars []*Term, body *Term) {
	old, body := t.binding()
	for _, v := range old {
		vars = append(vars, c.Var(v.Symbol.Name, v.Sort))
	}
	return vars, c.Instance(body, old, vars)
}

// Instance returns t with values for the variables vars.
func (c *Context) Instance(t *Term, vars, values []*Term) *Term {
	return c.Rewriter(func(u *Term) *Term {
		if i := slices.Index(vars, u); i >= 0 {
			return values[i]
		}
		if !slices.ContainsFunc(vars, u.Uses) {
			return u
		}
		if u.Op == OpForall && captures(u, vars, values) {
			inner, body := c.renamed(u)
			return c.Forall(inner, c.Instance(body, vars, values))
		}
		return nil
	})(t)
}

// captures reports whether a quantifier binds a variable that a substitution replaces or brings in.
func captures(quantifier *Term, vars, values []*Term) bool {
	bound, _ := quantifier.binding()
	return slices.ContainsFunc(bound, func(v *Term) bool {
		return slices.Contains(vars, v) || slices.ContainsFunc(values, func(value *Term) bool { return value.Uses(v) })
	})
}

// Unfold returns the definition of the function that t applies, for t's arguments.
func (c *Context) Unfold(t *Term) *Term { return c.Instance(t.Symbol.Body, t.Symbol.Params, t.Args) }

// Rewriter returns a function that replaces each outermost term for which replace is not nil, and simplifies.
func (c *Context) Rewriter(replace func(*Term) *Term) func(*Term) *Term {
	done := map[*Term]*Term{}
	var rewrite func(*Term) *Term
	rewrite = func(t *Term) *Term {
		if done[t] == nil {
			made := replace(t)
			if made == nil {
				made = c.mapArgs(t, rewrite)
			}
			done[t] = made
		}
		return done[t]
	}
	return rewrite
}

// mapArgs returns t with f applied to each argument.
func (c *Context) mapArgs(t *Term, f func(*Term) *Term) *Term {
	args := make([]*Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = f(arg)
	}
	if slices.Equal(args, t.Args) {
		return t
	}
	switch t.Op {
	case OpApply:
		return c.Apply(t.Symbol, args...)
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
		return c.Add(args...)
	case OpMul:
		return c.Mul(args[0], args[1])
	case OpDiv:
		return c.Div(args[0], args[1])
	case OpMod:
		return c.Mod(args[0], args[1])
	case OpPointer:
		return c.Pointer(args[0], args[1])
	case OpObject:
		return c.Object(args[0])
	case OpOffset:
		return c.Offset(args[0])
	case OpShift:
		return c.Shift(args[0], args[1], t.Value.Int64())
	case OpRead:
		return c.Read(args[0], args[1])
	}
	return c.Forall(args[:len(args)-1], args[len(args)-1])
}
