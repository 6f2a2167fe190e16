package symbolic

import (
	"errors"
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Scope is what an annotation may speak of beside the present state.
type Scope struct {
	Old    *State // on entry to the function
	Result Value
}

// Clause returns the value of an annotation's expression in s, or an error if it
// may have no exact meaning. s learns that what it reads from memory is in range.
func (e *Encoder) Clause(s *State, expr flow.Expr, scope Scope) (Value, error) {
	x := e.begin(s, nil)
	x.scope = scope
	before := s.guard
	value := x.value(expr)
	if s.guard = before; len(x.stops) > 0 {
		return value, errors.New(x.stops[0].Reason)
	}
	s.Assume(x.c.And(x.facts...))
	return value, nil
}

func (x *step) term(expr flow.Expr) *smt.Term { return x.value(expr).Term }

func (x *step) value(expr flow.Expr) Value {
	c := x.c
	switch expr := expr.(type) {
	case *flow.Var:
		if value, ok := x.bound[expr]; ok {
			return value
		}
		return x.read(x.state, expr)
	case *flow.Const:
		return x.typed(expr.Type, x.Constant(expr.Type, expr.Value))
	case *flow.Addr:
		if expr.Object.Var.Storage == core.PerThread && x.Program.Threaded {
			x.refuse(c.True, "a thread-local variable")
		}
		return Value{x.number(0), x.number(x.pointers.globals[expr.Object.ID].id)}
	case *flow.FuncAddr:
		return Value{x.number(0), x.number(x.pointers.function(expr.Func).id)}
	case *flow.Self:
		return Value{Term: x.thread(x.state)}
	case *flow.Unary:
		return Value{Term: x.unary(expr)}
	case *flow.Binary:
		return Value{Term: x.binary(expr)}
	case *flow.Convert:
		return x.conversion(expr)
	case *flow.Overflows:
		return Value{Term: x.overflows(expr.X)}
	case *flow.Select:
		return x.choice(expr)
	case *flow.Offset:
		p := x.value(expr.Pointer)
		return Value{c.Add(p.Term, c.Mul(x.number(expr.Stride), x.amount(expr.Index))), p.Object}
	case *flow.Distance:
		bytes := c.Sub(x.term(expr.X), x.term(expr.Y))
		return Value{Term: x.fromAmount(x.quotient(x.word, bytes, x.number(max(expr.Stride, 1))), expr.Type)}
	case *flow.SameObject:
		return Value{Term: c.Eq(x.value(expr.X).Object, x.value(expr.Y).Object)}
	case *flow.Intrinsic:
		return x.intrinsic(expr)
	}
	return x.annotation(expr)
}

func (x *step) annotation(expr flow.Expr) Value {
	switch expr := expr.(type) {
	case *flow.Peek:
		return x.peek(x.locate(expr.Addr), expr.Type, func(fact *smt.Term) { x.facts = append(x.facts, fact) })
	case *flow.Valid:
		size := x.amount(expr.Size)
		return Value{Term: x.c.Or(x.c.Le(size, x.number(0)), x.inside(x.locate(expr.Addr), size))}
	case *flow.Result:
		if x.scope.Result.Term == nil {
			return x.beyond(expr.Type, "a result that the function does not give")
		}
		return x.scope.Result
	case *flow.Old:
		if x.scope.Old != nil {
			defer func(now *State) { x.state = now }(x.state)
			x.state = x.scope.Old.Clone()
		}
		return x.value(expr.X)
	case *flow.Quantifier:
		return Value{Term: x.quantifier(expr)}
	}
	panic(fmt.Sprintf("symbolic: %T has no meaning", expr))
}

func (x *step) quantifier(q *flow.Quantifier) *smt.Term {
	if x.bound == nil {
		x.bound = map[*flow.Var]Value{}
	}
	var vars []*smt.Term
	for _, v := range q.Vars {
		if v.Type.Kind == core.KindPointer {
			x.refuse(x.c.True, "a quantifier over pointers")
		}
		vars = append(vars, x.fresh(v.Name, v.Type))
		x.bound[v] = x.typed(v.Type, vars[len(vars)-1])
	}
	known := len(x.facts)
	body := x.term(q.Body)
	for i := known; i < len(x.facts); i++ {
		x.facts[i] = x.c.Forall(vars, x.facts[i])
	}
	if q.Exists {
		return x.c.Exists(vars, body)
	}
	return x.c.Forall(vars, body)
}

// typed makes a Value of a number, which at a pointer type is an offset from null.
func (e *Encoder) typed(t *core.Type, number *smt.Term) Value {
	if t.Kind == core.KindPointer {
		return Value{number, e.number(0)}
	}
	return Value{Term: number}
}

// beyond refuses an expression, and returns a value that no run gets to see.
func (x *step) beyond(t *core.Type, what string) Value {
	x.refuse(x.c.True, what)
	return x.typed(t, x.c.Zero(x.Sort(t)))
}

func (x *step) choice(expr *flow.Select) Value {
	cond, outer := x.term(expr.If), x.when
	x.when = x.c.And(outer, cond)
	a := x.value(expr.Then)
	x.when = x.c.And(outer, x.c.Not(cond))
	b := x.value(expr.Else)
	x.when = outer
	return x.ite(cond, a, b)
}

func (e *Encoder) ite(cond *smt.Term, a, b Value) Value {
	if a.Object != nil {
		a.Object = e.Terms.Ite(cond, a.Object, b.Object)
	}
	return Value{e.Terms.Ite(cond, a.Term, b.Term), a.Object}
}

// amount returns an integral expression as a word. As an integer it is exact, and as a bit-vector it wraps.
func (x *step) amount(expr flow.Expr) *smt.Term {
	t := x.term(expr)
	if x.options.BitVectors || t.IsConst() {
		return x.convert(t, flow.TypeOf(expr), x.word)
	}
	return t
}

func (e *Encoder) fromAmount(amount *smt.Term, to *core.Type) *smt.Term {
	if to.Size >= e.word.Size && to.Signed && !e.options.BitVectors {
		return amount
	}
	return e.convert(amount, e.word, to)
}

func (x *step) conversion(expr *flow.Convert) Value {
	from, to, c := flow.TypeOf(expr.X), expr.Type, x.c
	value := x.value(expr.X)
	switch {
	case from.Kind == core.KindFloat || to.Kind == core.KindFloat:
		return x.floatConversion(value.Term, from, to)
	case from.Kind != core.KindPointer:
		return x.typed(to, x.convert(value.Term, x.carrier(from), x.carrier(to)))
	case to.Kind == core.KindPointer:
		return value
	case to == core.Bool:
		return Value{Term: c.Not(x.isNull(value))}
	}
	x.refuse(c.Not(c.Eq(value.Object, x.number(0))), "the address of an object as a number")
	if x.options.BitVectors {
		return Value{Term: x.convert(value.Term, unsigned(x.word), x.carrier(to))}
	}
	return Value{
		Term: x.convert(x.wrap(unsigned(x.word), value.Term, value.Term.Bounds()), unsigned(x.word), x.carrier(to)),
	}
}

func (e *Encoder) isNull(p Value) *smt.Term {
	return e.Terms.And(e.Terms.Eq(p.Object, e.number(0)), e.Terms.Eq(p.Term, e.number(0)))
}

func (x *step) unary(expr *flow.Unary) *smt.Term {
	t, a := flow.TypeOf(expr.X), x.term(expr.X)
	switch {
	case expr.Op == core.Not:
		return x.c.Not(a)
	case t.Kind == core.KindFloat:
		return x.c.Float(smt.FloatNeg, a)
	case expr.Op == core.Minus:
		return x.arithmetic(core.Sub, t, x.c.Zero(a.Sort), a, false)
	case t.Signed:
		return x.c.Sub(x.Constant(t, core.Int(-1)), a)
	}
	return x.c.Sub(x.c.Number(rangeOf(t).Hi, a.Sort), a)
}

func (x *step) binary(expr *flow.Binary) *smt.Term {
	t, op := flow.TypeOf(expr.X), expr.Op
	a, b := x.value(expr.X), x.value(expr.Y)
	switch {
	case t.Kind == core.KindFloat:
		return x.floatBinary(op, a.Term, b.Term)
	case t.Kind == core.KindPointer:
		if (op == core.Eq || op == core.Ne) && x.edge != nil && !x.options.Modular {
			x.refuse(x.mayCoincide(a, b, expr.X, expr.Y), "a comparison that depends on where objects lie")
		}
		return x.comparePointers(op, a, b)
	case op.Compares():
		return x.compare(op, x.carrier(t), a.Term, b.Term)
	case op == core.And, op == core.BitAnd && t == core.Bool:
		return x.c.And(a.Term, b.Term)
	case op == core.Or, op == core.BitOr && t == core.Bool:
		return x.c.Or(a.Term, b.Term)
	case t == core.Bool:
		return x.c.Not(x.c.Eq(a.Term, b.Term))
	case isShift(op):
		return x.shift(expr, a.Term, b.Term)
	}
	return x.arithmetic(op, t, a.Term, b.Term, expr.Fits)
}

func (x *step) comparePointers(op core.Op, a, b Value) *smt.Term {
	c := x.c
	same := c.Eq(a.Object, b.Object)
	if op == core.Eq || op == core.Ne {
		return c.Eq(c.And(same, c.Eq(a.Term, b.Term)), c.Bool(op == core.Eq))
	}
	if x.edge != nil {
		x.refuse(c.Not(same), "the order of pointers into different objects")
	}
	return c.And(same, x.compare(op, x.word, a.Term, b.Term))
}

func (e *Encoder) compare(op core.Op, t *core.Type, a, b *smt.Term) *smt.Term {
	c := e.Terms
	switch op {
	case core.Eq:
		return c.Eq(a, b)
	case core.Ne:
		return c.Not(c.Eq(a, b))
	case core.Lt:
		return c.Not(e.compare(core.Le, t, b, a))
	case core.Gt:
		return c.Not(e.compare(core.Le, t, a, b))
	case core.Ge:
		return e.compare(core.Le, t, b, a)
	}
	switch {
	case t == core.Bool:
		return c.Implies(a, b)
	case a.Sort.Kind == smt.KindBits && !t.Signed:
		return c.Bits(smt.OpBVULe, a, b)
	}
	return c.Le(a, b)
}
