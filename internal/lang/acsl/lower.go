package acsl

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
)

// lowerer turns terms into core expressions: code that a run evaluates or, if clause is set, a core.Clause.
// All its integers are unbounded.
type lowerer struct {
	*Reader
	clause bool
	here   map[spec.Label]spec.Label // in a definition: the state that each of its labels stands for
	values map[*core.Var]func() core.Expr
	vars   map[*core.Var]*core.Var // of the code, for those of the logic
}

// beyond carries what cannot be lowered up to the lowerer's caller.
type beyond struct {
	at   core.Pos
	what string
}

func catchBeyond(err *error, format string) {
	switch r := recover().(type) {
	case nil:
	case beyond:
		*err = source.Errorf(r.at, format, r.what)
	default:
		panic(r)
	}
}

// Test returns code that tests an assertion in a run, or an error that says why none can.
func (r *Reader) Test(clause *spec.Clause) (_ core.Cmd, err error) {
	defer catchBeyond(&err, "a run cannot evaluate %s")
	l := &lowerer{Reader: r, vars: map[*core.Var]*core.Var{}}
	message := "the assertion fails: " + clause.Text
	return &core.Assert{Pos: clause.Pos, Cond: l.expr(clause.X), Fault: core.FaultAssert, Message: message}, nil
}

func widened(x core.Expr) core.Expr {
	if core.TypeOf(x).Kind != core.KindInt {
		return x
	}
	return &core.Convert{Pos: x.At(), Type: core.Integer, X: x}
}

func wide(t *core.Type) *core.Type {
	if t.IsIntegral() {
		return core.Integer
	}
	return t
}

func truth(b bool, at core.Pos) core.Expr {
	return &core.Const{Pos: at, Type: core.Bool, Value: core.Truth(b)}
}

func load(v *core.Var, at core.Pos) core.Expr {
	return &core.Load{Pos: at, Place: &core.Idn{Pos: at, Var: v}}
}

var coreOps = map[spec.Op]core.Op{
	spec.Add: core.Add, spec.Sub: core.Sub, spec.Mul: core.Mul, spec.Div: core.Div, spec.Rem: core.Rem,
	spec.Shl: core.Shl, spec.Shr: core.Shr, spec.BitAnd: core.BitAnd, spec.BitOr: core.BitOr, spec.BitXor: core.BitXor,
	spec.Eq: core.Eq, spec.Lt: core.Lt, spec.Le: core.Le,
}

func (l *lowerer) expr(x *spec.Term) core.Expr {
	at := x.Pos
	arg := func(i int) core.Expr { return l.expr(x.Args[i]) }
	if op, ok := coreOps[x.Op]; ok {
		return &core.Binary{Pos: at, Op: op, X: arg(0), Y: arg(1)}
	}
	switch x.Op {
	case spec.Const:
		return &core.Const{Pos: at, Type: wide(x.Type), Value: core.BigInt(x.Value)}
	case spec.Bound:
		if value := l.values[x.Var]; value != nil {
			return value()
		}
		return widened(load(l.variable(x.Var), at))
	case spec.Variable:
		return l.inState(x, load(x.Var, at))
	case spec.Load:
		return l.inState(x, &core.Load{Pos: at, Place: &core.Deref{Pos: at, Pointer: arg(0), Type: x.Type}})
	case spec.Address:
		return &core.AddrOf{Pos: at, Place: &core.Idn{Pos: at, Var: x.Var}, Type: l.pointer}
	case spec.Result:
		return widened(&core.Result{Pos: at, Type: x.Type})
	case spec.Shift:
		return &core.Offset{Pos: at, Pointer: arg(0), Index: arg(1), Stride: x.Size}
	case spec.Distance:
		return &core.Distance{Pos: at, X: arg(0), Y: arg(1), Stride: x.Size, Type: core.Integer}
	case spec.Convert:
		return widened(&core.Convert{Pos: at, Type: x.Type, X: arg(0)})
	case spec.Not:
		return &core.Unary{Pos: at, Op: core.Not, X: arg(0)}
	case spec.And, spec.Or:
		return l.connect(x.Op == spec.And, x.Args, at)
	case spec.Implies:
		return &core.Cond{Pos: at, If: arg(0), Then: arg(1), Else: truth(true, at)}
	case spec.Cond:
		return &core.Cond{Pos: at, If: arg(0), Then: arg(1), Else: arg(2)}
	case spec.Forall, spec.Exists:
		return l.quantifier(x)
	case spec.Apply:
		return l.apply(x)
	case spec.Valid, spec.Readable:
		if l.clause && len(x.Sets) == 1 {
			pointer, count := l.span(x.Sets[0], at)
			size := &core.Const{Pos: at, Type: core.Integer, Value: core.Int(x.Sets[0].Type.Size)}
			bytes := &core.Binary{Pos: at, Op: core.Mul, X: count, Y: size}
			return l.inState(x, &core.Valid{Pos: at, Pointer: pointer, Size: bytes})
		}
	}
	panic(beyond{at, `what it says of memory (\valid, \separated and the like)`})
}

func (l *lowerer) variable(v *core.Var) *core.Var {
	if l.vars[v] == nil {
		l.vars[v] = &core.Var{Pos: v.Pos, Name: v.Name, Type: wide(v.Type), Hidden: !l.clause}
	}
	return l.vars[v]
}

func (l *lowerer) state(label spec.Label) spec.Label {
	if l.here != nil {
		return l.here[label]
	}
	return label
}

// inState returns read, which is what x does, in the state that x names.
func (l *lowerer) inState(x *spec.Term, read core.Expr) core.Expr {
	state := l.state(x.Labels[0])
	mixed := false
	x.Walk(func(t *spec.Term) {
		mixed = mixed || slices.ContainsFunc(t.Labels, func(inner spec.Label) bool { return l.state(inner) != state })
	})
	switch {
	case state == spec.Here:
		return widened(read)
	case state == spec.Pre && l.clause && !mixed:
		return widened(&core.Old{Pos: x.Pos, X: read})
	}
	panic(beyond{x.Pos, "a value at the label " + string(state)})
}

func (l *lowerer) connect(and bool, xs []*spec.Term, at core.Pos) core.Expr {
	switch {
	case len(xs) == 0:
		return truth(and, at)
	case len(xs) == 1:
		return l.expr(xs[0])
	case and:
		return &core.Cond{Pos: at, If: l.expr(xs[0]), Then: l.connect(and, xs[1:], at), Else: truth(false, at)}
	}
	return &core.Cond{Pos: at, If: l.expr(xs[0]), Then: truth(true, at), Else: l.connect(and, xs[1:], at)}
}

// apply calls a function made of the definition. A clause can have no call, so there it writes the definition out.
func (l *lowerer) apply(x *spec.Term) core.Expr {
	f, recursive := x.Func, false
	f.Body.Walk(func(t *spec.Term) { recursive = recursive || t.Func == f })
	if f.Body == nil || recursive && l.clause {
		panic(beyond{x.Pos, "'" + f.Name + "', which has no plain definition"})
	}
	inner := &lowerer{Reader: l.Reader, clause: l.clause}
	inner.here, inner.vars = map[spec.Label]spec.Label{}, map[*core.Var]*core.Var{}
	for i, label := range f.Labels {
		inner.here[label] = l.state(x.Labels[i])
	}
	if l.clause {
		inner.values = map[*core.Var]func() core.Expr{}
		for i, param := range f.Params {
			inner.values[param] = func() core.Expr { return l.expr(x.Args[i]) }
		}
		return inner.expr(f.Body)
	}
	call := &core.Call{Pos: x.Pos, Func: inner.function(f), Type: wide(f.Result)}
	for _, arg := range x.Args {
		call.Args = append(call.Args, l.expr(arg))
	}
	return call
}

func (l *lowerer) function(f *spec.Func) *core.Func {
	key := fmt.Sprintf("%p %v", f, l.here)
	if made := l.lowered[key]; made != nil {
		return made
	}
	made := &core.Func{Pos: f.Pos, Name: f.Name, Result: wide(f.Result), Library: true}
	for _, param := range f.Params {
		made.Params = append(made.Params, l.variable(param))
	}
	l.lowered[key] = made
	defer func() {
		if made.Body == nil {
			delete(l.lowered, key)
		}
	}()
	made.Body = &core.Return{Pos: f.Pos, Value: l.expr(f.Body)}
	return made
}

// quantifier tries each value of its variables, between the bounds that its premises give.
func (l *lowerer) quantifier(x *spec.Term) core.Expr {
	at, exists := x.Pos, x.Op == spec.Exists
	for _, v := range x.Vars {
		delete(l.vars, v)
	}
	if l.clause {
		q := &core.Quantifier{Pos: at, Exists: exists}
		for _, v := range x.Vars {
			if !v.Type.IsIntegral() {
				panic(beyond{at, "a quantifier over anything but integers"})
			}
			l.variable(v).Type = v.Type
			q.Vars = append(q.Vars, l.variable(v))
		}
		q.Body = l.expr(x.Args[0])
		return q
	}
	answer := &core.Var{Pos: at, Name: "holds", Type: core.Bool, Hidden: true}
	undecided := func() core.Expr {
		return &core.Binary{Pos: at, Op: core.Ne, X: load(answer, at), Y: truth(exists, at)}
	}
	var body core.Cmd = &core.Assign{Pos: at, Place: &core.Idn{Pos: at, Var: answer}, Value: l.expr(x.Args[0])}
	do := &core.Do{Pos: at, Vars: []*core.Var{answer}, Result: load(answer, at)}
	for i, v := range slices.Backward(x.Vars) {
		low, high := boundsOf(x, v, x.Vars[i:])
		counter := l.variable(v)
		more := &core.Binary{Pos: at, Op: core.Le, X: load(counter, at), Y: l.expr(high)}
		one := &core.Const{Pos: at, Type: core.Integer, Value: core.Int(1)}
		loop := &core.Loop{
			Pos: at, Cond: &core.Cond{Pos: at, If: undecided(), Then: more, Else: truth(false, at)}, Body: body,
			Step: &core.Update{
				Pos: at, Place: &core.Idn{Pos: at, Var: counter}, Op: core.Add, Value: one, As: core.Integer,
			},
		}
		first := &core.Assign{Pos: at, Place: &core.Idn{Pos: at, Var: counter}, Value: l.expr(low)}
		body, do.Vars = &core.Seq{Pos: at, Cmds: []core.Cmd{first, loop}}, append(do.Vars, counter)
	}
	do.Body = &core.Seq{Pos: at, Cmds: []core.Cmd{&core.Declare{Pos: at, Var: answer, Value: truth(!exists, at)}, body}}
	return do
}

// boundsOf returns terms between which v lies wherever the body of a quantifier matters. They use none of inner.
func boundsOf(q *spec.Term, v *core.Var, inner []*core.Var) (low, high *spec.Term) {
	var premises []*spec.Term
	var gather func(x *spec.Term)
	gather = func(x *spec.Term) {
		if premises = append(premises, x); x.Op == spec.And {
			for _, arg := range x.Args {
				gather(arg)
			}
		}
	}
	if q.Op == spec.Exists {
		gather(q.Args[0])
	}
	for x := q.Args[0]; q.Op == spec.Forall && x.Op == spec.Implies; x = x.Args[1] {
		gather(x.Args[0])
	}
	low, high = boundOf(premises, v, inner, 0), boundOf(premises, v, inner, 1)
	if low == nil || high == nil || !v.Type.IsIntegral() {
		panic(beyond{q.Pos, "a quantifier with no bounds on '" + v.Name + "'"})
	}
	if v.Type != core.Integer { // it has only the values of its type
		least, most := typeBounds(v.Type, q.Pos)
		low, high = greater(low, least, true).x, greater(high, most, false).x
	}
	return low, high
}

// boundOf follows comparisons away from v: down if side is 0, and up if it is 1.
func boundOf(premises []*spec.Term, v *core.Var, inner []*core.Var, side int) *spec.Term {
	for i, x := range premises {
		if x.Op != spec.Le && x.Op != spec.Lt || x.Args[1-side].Op != spec.Bound || x.Args[1-side].Var != v {
			continue
		}
		other, usable := x.Args[side], true
		other.Walk(func(t *spec.Term) { usable = usable && !slices.Contains(inner, t.Var) })
		if usable {
			return other
		}
		if other.Op == spec.Bound {
			rest := slices.Delete(slices.Clone(premises), i, i+1)
			if further := boundOf(rest, other.Var, inner, side); further != nil {
				return further
			}
		}
	}
	return nil
}

func typeBounds(t *core.Type, at core.Pos) (least, most *spec.Term) {
	least, most = constant(core.Integer, 0, at), constant(core.Integer, 1, at)
	if most.Value.Lsh(most.Value, uint(t.Bits())); t.Signed {
		least.Value.Neg(most.Value.Rsh(most.Value, 1))
	}
	return least, folded(term(spec.Sub, core.Integer, at, most, constant(core.Integer, 1, at)))
}
