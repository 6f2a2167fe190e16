package deduce

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// discard evaluates an expression whose value nothing uses, so that a call need not give one.
func (a *activation) discard(s *state, x core.Expr) {
	switch x := x.(type) {
	case *core.Call:
		a.call(s, x, false)
	case *core.Comma:
		a.discard(s, x.First)
		a.discard(s, x.Then)
	case *core.Cond:
		a.choose(s, x, func(s *state, x core.Expr) *fol.Term {
			a.discard(s, x)
			return a.c.True
		})
	default:
		a.eval(s, x)
	}
}

// eval returns the value of an expression, and takes s through its effects. One of type Void is true.
func (a *activation) eval(s *state, x core.Expr) *fol.Term {
	c := a.c
	if s.dead() {
		return a.nothing(core.TypeOf(x))
	}
	switch x := x.(type) {
	case *core.Const:
		return a.constant(x.Type, x.Value)
	case *core.Load:
		return a.read(s, a.place(s, x.Place, false), x, x.Lenient)
	case *core.AddrOf:
		return a.place(s, x.Place, true).address
	case *core.FuncAddr:
		return a.globalObject(x.Func)
	case *core.Unary:
		return a.unary(s, x, a.eval(s, x.X))
	case *core.Binary:
		left, right := a.pair(s, x, x.Order, x.X, x.Y)
		return a.binary(s, x, x.Op, core.TypeOf(x.X), left, right)
	case *core.Offset:
		pointer, index := a.pair(s, x, x.Order, x.Pointer, x.Index)
		return c.Shift(pointer, index, x.Stride)
	case *core.Distance:
		left, right := a.pair(s, x, x.Order, x.X, x.Y)
		a.requireOneObject(s, core.FaultMemory, x, left, right)
		return a.wrap(a.distance(left, right, x.Stride), x.Type)
	case *core.Convert:
		return a.convert(s, x, a.eval(s, x.X), core.TypeOf(x.X), x.Type)
	case *core.Cond:
		return a.choose(s, x, a.eval)
	case *core.Comma:
		mark := len(a.log)
		a.discard(s, x.First)
		a.settle(mark)
		return a.eval(s, x.Then)
	case *core.Do:
		return a.do(s, x)
	case *core.Assign:
		return a.assign(s, x)
	case *core.Update:
		return a.modify(s, x)
	case *core.Call:
		return a.call(s, x, true)
	case *core.Alloc:
		return a.allocate(s, x)
	case *core.Extent:
		return a.wrap(c.Lookup(s.values[a.extents], c.Object(a.eval(s, x.Pointer))), x.Type)
	case *core.Arbitrary:
		return a.chosen(s, x, x.Type)
	case *core.Input:
		return a.input(s, x)
	case *core.Intrinsic:
		for _, arg := range x.Args {
			a.eval(s, arg)
		}
		return a.guess(s, x, x.Type, "floating point")
	case *core.Aligned:
		a.eval(s, x.Pointer)
		return a.guess(s, x, core.Bool, "addresses as numbers")
	case *core.Self:
		return c.Int(1)
	}
	a.refuse(s, x, sequentialOnly)
	return a.nothing(core.TypeOf(x))
}

// nothing returns a value for runs that have ended.
func (a *activation) nothing(t *core.Type) *fol.Term {
	if t == core.Void {
		return a.c.True
	}
	return a.zero(t)
}

// guess returns any value in place of one that a proof cannot follow.
func (a *activation) guess(s *state, n core.Node, t *core.Type, what string) *fol.Term {
	a.suspect(s, fmt.Sprintf("prove knows nothing of %s, as at line %d; try check", what, a.position(n).Line))
	return a.arbitrary("unknown", t)
}

// chosen returns a value that the environment chooses.
func (a *activation) chosen(s *state, n core.Node, t *core.Type) *fol.Term {
	value := a.arbitrary("input", t)
	a.log = append(a.log, &access{guard: s.guard, chosen: value, node: n})
	return value
}

func (a *activation) input(s *state, x *core.Input) *fol.Term {
	switch {
	case a.task.Input != nil:
		return a.guess(s, x, x.Type, "a given input")
	case x.Mode == core.InputReady:
		return a.c.True
	}
	value := a.chosen(s, x, x.Type)
	if x.Mode == core.InputByte || x.Mode == core.InputPeek {
		a.assume(s, a.between(a.c.Int(-1), value, a.c.Int(0xff)), nil)
	}
	return value
}

func (a *activation) choose(s *state, x *core.Cond, eval func(*state, core.Expr) *fol.Term) *fol.Term {
	mark := len(a.log)
	cond := a.eval(s, x.If)
	a.settle(mark)
	then, otherwise := a.branch(s, cond), a.branch(s, a.c.Not(cond))
	first, second := eval(then, x.Then), eval(otherwise, x.Else)
	merged, isFirst := a.join(then, otherwise)
	*s = *merged
	return a.c.Ite(isFirst, first, second)
}

func (a *activation) do(s *state, x *core.Do) *fol.Term {
	value, mark := a.c.True, len(a.log)
	a.block(s, x.Vars, x.Body, func() {
		if a.exec(s, x.Body); x.Result != nil {
			value = a.eval(s, x.Result)
		}
	})
	a.seal(mark)
	return value
}

func (a *activation) assign(s *state, x *core.Assign) *fol.Term {
	var to place
	var value *fol.Term
	mark := len(a.log)
	a.operands(s, x, x.Order, func() { to = a.place(s, x.Place, false) }, func() { value = a.eval(s, x.Value) })
	a.writeLast(s, to, value, x, x.Order, mark)
	return value
}

func (a *activation) modify(s *state, x *core.Update) *fol.Term {
	var to place
	var operand, value *fol.Term
	mark, t := len(a.log), core.TypeOf(x.Place)
	a.operands(s, x, x.Order, func() { to = a.place(s, x.Place, false) }, func() { operand = a.eval(s, x.Value) })
	old := a.read(s, to, x, false)
	switch {
	case t.Kind != core.KindPointer:
		value = a.convert(s, x, a.binary(s, x, x.Op, x.As, a.convert(s, x, old, t, x.As), operand), x.As, t)
	case x.Op == core.Sub:
		value = a.c.Shift(old, a.c.Neg(operand), x.Stride)
	default:
		value = a.c.Shift(old, operand, x.Stride)
	}
	if a.writeLast(s, to, value, x, x.Order, mark); x.Old {
		return old
	}
	return value
}

func (a *activation) unary(s *state, x *core.Unary, operand *fol.Term) *fol.Term {
	switch t := core.TypeOf(x); {
	case x.Op == core.Not:
		return a.c.Not(operand)
	case isOpaque(t):
		return a.guess(s, x, t, "floating point")
	case x.Op == core.BitNot:
		return a.wrap(a.c.BitNot(operand), t)
	default:
		return a.fit(s, x, a.c.Neg(operand), t)
	}
}

// fit returns the result of arithmetic in a type: unsigned wraps, and signed must fit.
func (a *activation) fit(s *state, n core.Node, exact *fol.Term, t *core.Type) *fol.Term {
	if t.Kind != core.KindInt || !t.Signed || !a.task.Faults[core.FaultOverflow] {
		return a.wrap(exact, t)
	}
	a.require(s, core.FaultOverflow, n, a.c.In(exact, rangeOf(t)),
		"%s fits in "+typeName(t), "%s can overflow")
	return exact
}

func (a *activation) binary(s *state, n core.Node, op core.Op, t *core.Type, x, y *fol.Term) *fol.Term {
	c := a.c
	switch {
	case isOpaque(t) && op.Compares():
		return a.guess(s, n, core.Bool, "floating point")
	case isOpaque(t):
		return a.guess(s, n, t, "floating point")
	case op.Compares():
		return a.compare(s, n, op, x, y)
	}
	switch op {
	case core.And:
		return c.And(x, y)
	case core.Or:
		return c.Or(x, y)
	case core.Add:
		return a.fit(s, n, c.Add(x, y), t)
	case core.Sub:
		return a.fit(s, n, c.Sub(x, y), t)
	case core.Mul:
		return a.fit(s, n, c.Mul(x, y), t)
	case core.Div, core.Rem:
		return a.divide(s, n, op, t, x, y)
	case core.BitAnd:
		return c.BitAnd(x, y)
	case core.BitOr:
		return c.BitOr(x, y)
	case core.BitXor:
		return c.BitXor(x, y)
	}
	return a.shift(s, n, op, t, x, y)
}

func (a *activation) compare(s *state, n core.Node, op core.Op, x, y *fol.Term) *fol.Term {
	switch op {
	case core.Eq:
		return a.c.Eq(x, y)
	case core.Ne:
		return a.c.Not(a.c.Eq(x, y))
	case core.Gt, core.Ge:
		x, y = y, x
	}
	if x.Sort == fol.Pointer {
		a.requireOneObject(s, "", n, x, y)
		x, y = a.c.Offset(x), a.c.Offset(y)
	}
	return a.less(x, y, op == core.Le || op == core.Ge)
}

func (a *activation) requireOneObject(s *state, kind core.Fault, n core.Node, x, y *fol.Term) {
	a.require(s, kind, n, a.c.Eq(a.c.Object(x), a.c.Object(y)),
		"the pointers of %s lie in one object", "the pointers of %s can lie in different objects")
}

func (a *activation) divide(s *state, n core.Node, op core.Op, t *core.Type, x, y *fol.Term) *fol.Term {
	c := a.c
	a.require(s, core.FaultDivZero, n, c.Not(c.Eq(y, c.Int(0))),
		"the divisor of %s is not 0", "%s can divide by zero")
	quotient := c.Quotient(x, y)
	if t.Kind == core.KindInt && t.Signed {
		least := c.Big(rangeOf(t).Lo)
		overflows := c.And(c.Eq(x, least), c.Eq(y, c.Int(-1)))
		if !a.task.Faults[core.FaultOverflow] {
			quotient = c.Ite(overflows, least, quotient)
		} else {
			a.require(s, core.FaultOverflow, n, c.Not(overflows),
				"the quotient of %s fits in "+typeName(t), "%s can overflow")
		}
	}
	if op == core.Rem {
		return c.Remainder(x, y)
	}
	return quotient
}

func (a *activation) shift(s *state, n core.Node, op core.Op, t *core.Type, x, count *fol.Term) *fol.Term {
	c, machine, checked := a.c, t.Kind == core.KindInt, a.task.Faults[core.FaultOverflow]
	fine := c.Le(c.Int(0), count)
	if machine {
		fine = c.And(fine, c.Lt(count, c.Int(int64(t.Bits()))))
	}
	switch {
	case checked:
		a.require(s, core.FaultOverflow, n, fine,
			"the count of %s is in range", "the count of %s can be negative or too large")
	case machine:
		count = c.Mod(count, c.Int(int64(t.Bits())))
	default:
		count = c.Ite(fine, count, c.Int(0))
	}
	if op == core.Shr {
		return c.ShiftRight(x, count)
	}
	exact := c.ShiftLeft(x, count)
	if machine && t.Signed && checked {
		limit := fol.Pow2(t.Bits() - 1)
		if op == core.ShlSign {
			limit = fol.Pow2(t.Bits())
		}
		a.require(s, core.FaultOverflow, n, c.And(c.Le(c.Int(0), x), c.Lt(exact, c.Big(limit))),
			"%s fits in "+typeName(t), "%s can overflow, or shift a negative number")
	}
	return a.wrap(exact, t)
}

func (a *activation) convert(s *state, n core.Node, x *fol.Term, from, to *core.Type) *fol.Term {
	c := a.c
	switch {
	case from == to:
		return x
	case isOpaque(from) && to.Kind == core.KindInt:
		fits := a.guess(s, n, core.Bool, "floating point")
		a.require(s, core.FaultOverflow, n, c.Or(fits, c.Bool(!a.task.Faults[core.FaultOverflow])),
			"%s fits in "+typeName(to), "%s can overflow")
		return a.arbitrary("unknown", to)
	case isOpaque(from) || isOpaque(to):
		return a.guess(s, n, to, "floating point")
	case to.Kind == core.KindBool:
		return c.Not(c.Eq(x, a.zero(from)))
	case to.Kind == core.KindPointer && x.IsConst():
		return c.Pointer(c.Int(0), a.asInteger(x))
	case to.Kind == core.KindPointer || from.Kind == core.KindPointer:
		return a.guess(s, n, to, "addresses as numbers")
	case from.Kind == core.KindInt && rangeOf(from).Within(rangeOf(to)):
		return x
	}
	return a.wrap(a.asInteger(x), to)
}
