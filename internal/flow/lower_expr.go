package flow

import "github.com/tenet/tenet/core"

// expr lowers x and returns its value, or nil if it has none. The value reads
// only temporaries that nothing later in the expression sets.
func (l *lowerer) expr(x core.Expr) Expr {
	switch x := x.(type) {
	case *core.Const:
		return &Const{Type: x.Type, Value: x.Value}
	case *core.Load:
		return l.read(x, l.place(x.Place, false), x.Lenient)
	case *core.AddrOf:
		return l.place(x.Place, true).address
	case *core.FuncAddr:
		return &FuncAddr{Func: x.Func, Type: x.Type}
	case *core.Self:
		return &Self{}
	case *core.Unary:
		return l.checked(x, &Unary{Op: x.Op, X: l.expr(x.X)})
	case *core.Convert:
		return l.checked(x, &Convert{Type: x.Type, X: l.expr(x.X)})
	case *core.Binary:
		if isConjunction(x) {
			return l.conjunction(x)
		}
		parts := l.operands(x, x.Order, x.X, x.Y)
		return l.binary(x, x.Op, parts[0].value, parts[1].value)
	case *core.Offset:
		parts := l.operands(x, x.Order, x.Pointer, x.Index)
		return offset(parts[0].value, parts[1].value, x.Stride)
	case *core.Distance:
		parts := l.operands(x, x.Order, x.X, x.Y)
		a, b := l.hold(x, parts[0].value), l.hold(x, parts[1].value)
		l.check(
			x,
			simplify(&SameObject{X: a, Y: b}),
			core.FaultMemory,
			"subtraction of pointers into different objects",
		)
		return simplify(&Distance{X: a, Y: b, Stride: x.Stride, Type: x.Type})
	case *core.Aligned:
		return aligned(l.expr(x.Pointer), x.To)
	case *core.Intrinsic:
		return &Intrinsic{Name: x.Name, Args: l.exprs(x.Args), Type: x.Type}
	case *core.Cond:
		return l.conditional(x)
	case *core.Comma:
		l.sequencePoint(func() { l.discard(x.First) })
		return l.expr(x.Then)
	case *core.Do:
		return l.do(x)
	case *core.Assign:
		return l.assign(x)
	case *core.Update:
		return l.update(x)
	case *core.Call:
		return l.call(x, true)
	case nil:
		return nil
	}
	return l.query(x)
}

// query lowers an expression whose value one edge yields.
func (l *lowerer) query(x core.Expr) Expr {
	value := l.temp(core.TypeOf(x))
	switch x := x.(type) {
	case *core.Spawn:
		l.perform(x, &Spawn{Dst: value, Func: l.function(x.Func), Args: l.exprs(x.Args)})
	case *core.Finished:
		l.perform(x, &Finished{Dst: value, Thread: l.expr(x.Thread)})
	case *core.Alloc:
		count := l.hold(x, l.expr(x.Count))
		l.check(x, nonNegative(count), core.FaultMemory, "allocation of a negative size")
		l.perform(
			x,
			&Alloc{
				Dst:       value,
				Elem:      x.Elem,
				Count:     count,
				Zeroed:    x.Zeroed,
				Allocator: x.Allocator,
				Name:      x.Name,
				Align:     x.Align,
			},
		)
	case *core.Extent:
		l.perform(x, &Extent{Dst: value, Addr: l.expr(x.Pointer)})
	case *core.Arbitrary:
		if x.Seat && !l.options.FewStates {
			return &Const{Type: x.Type}
		}
		l.perform(x, &Havoc{Dst: value, Seat: x.Seat})
	case *core.Input:
		l.perform(x, &Input{Dst: value, Mode: x.Mode})
	}
	return value
}

func (l *lowerer) exprs(xs []core.Expr) []Expr {
	values := make([]Expr, len(xs))
	for i, x := range xs {
		values[i] = l.expr(x)
	}
	return values
}

func (l *lowerer) discard(x core.Expr) {
	switch x := x.(type) {
	case *core.Call:
		l.call(x, false)
	case *core.Comma:
		l.sequencePoint(func() { l.discard(x.First) })
		l.discard(x.Then)
	case *core.Cond:
		l.either(x, l.decision(x), func() { l.discard(x.Then) }, func() { l.discard(x.Else) })
	default:
		l.expr(x)
	}
}

func (l *lowerer) binary(n core.Node, op core.Op, x, y Expr) Expr {
	t := TypeOf(x)
	if op.Compares() {
		return test(op, x, y)
	}
	if (op == core.Div || op == core.Rem) && t.Kind != core.KindFloat {
		y = l.hold(n, y)
		l.check(n, test(core.Ne, y, constant(t, 0)), core.FaultDivZero, "division by zero")
	}
	return l.checked(
		n,
		&Binary{
			Op:   op,
			X:    x,
			Y:    y,
			Type: t,
			Fits: signedMachine(t) && l.options.Faults[core.FaultOverflow] && op != core.ShlSign,
		},
	)
}

// checked returns the operation x, after a Check that it does not overflow.
func (l *lowerer) checked(n core.Node, x Expr) Expr {
	if l.options.Faults[core.FaultOverflow] && mayOverflow(x) {
		x = mapParts(x, func(part Expr) Expr { return l.hold(n, part) })
		unproved, what := x, "signed overflow"
		if b, ok := x.(*Binary); ok {
			unproved = &Binary{Op: b.Op, X: b.X, Y: b.Y, Type: b.Type}
			if b.Op > core.BitXor {
				what = "a bad shift"
			}
		}
		l.check(n, not(simplify(&Overflows{X: unproved})), core.FaultOverflow, what)
	}
	return simplify(x)
}

// branch lowers a condition as jumps, so that && and || need no variable.
func (l *lowerer) branch(x core.Expr, yes, no *Node) {
	if inner, negated := coreCondition(x); inner != nil {
		if negated {
			yes, no = no, yes
		}
		l.branch(inner, yes, no)
		return
	}
	cond, ok := x.(*core.Cond)
	if !ok {
		l.fork(x, convert(core.Bool, l.expr(x)), yes, no)
		return
	}
	then, otherwise := l.node(), l.node()
	l.decision(cond)(then, otherwise)
	l.at = then
	l.branch(cond.Then, yes, no)
	l.at = otherwise
	l.branch(cond.Else, yes, no)
}

// coreCondition returns an operand of x that is non-zero just when x is, or just when x is not; or nil.
func coreCondition(x core.Expr) (inner core.Expr, negated bool) {
	switch x := x.(type) {
	case *core.Unary:
		if x.Op == core.Not {
			return x.X, true
		}
	case *core.Convert:
		if x.Type == core.Bool || core.TypeOf(x.X) == core.Bool {
			return x.X, false
		}
	}
	return nil, false
}

func (l *lowerer) conditional(x *core.Cond) Expr {
	var result Expr
	arm := func(value core.Expr) func() {
		return func() {
			if v := l.expr(value); v != nil {
				if result == nil {
					result = l.temp(TypeOf(v))
				}
				l.set(x, result.(*Var), v)
			}
		}
	}
	l.either(x, l.decision(x), arm(x.Then), arm(x.Else))
	return result
}

func (l *lowerer) decision(x *core.Cond) func(yes, no *Node) {
	return func(yes, no *Node) { l.sequencePoint(func() { l.branch(x.If, yes, no) }) }
}

func (l *lowerer) do(x *core.Do) (result Expr) {
	outside := l.sequencing
	l.sequencing = sequencing{}
	l.indivisibly(x, func() effects { return l.of(x) }, func() {
		l.perform(x, &Nop{})
		l.within(x, func() {
			l.cmd(x.Body)
			if value := l.expr(x.Result); value != nil {
				held := l.temp(TypeOf(value))
				l.set(x, held, value)
				result = held
			}
		})
	})
	l.sequencing = outside
	return result
}

func (l *lowerer) assign(x *core.Assign) Expr {
	to, value := l.storeOperands(x, x.Order, x.Place, x.Value)
	l.write(x, to, value)
	return value
}

func (l *lowerer) update(x *core.Update) (result Expr) {
	to, operand := l.storeOperands(x, x.Order, x.Place, x.Value)
	l.indivisibly(x, func() effects { return l.own(x) }, func() {
		old := l.read(x, to, false)
		switch {
		case to.typ.Kind != core.KindPointer:
			result = l.checked(x, &Convert{Type: to.typ, X: l.binary(x, x.Op, convert(x.As, old), operand)})
		case x.Op == core.Sub:
			result = offset(old, operand, -x.Stride)
		default:
			result = offset(old, operand, x.Stride)
		}
		l.write(x, to, result)
		if x.Old {
			result = old
		}
	})
	return result
}
