package c

import (
	"cmp"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/consteval"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// The built-in operators. Each keeps the order of evaluation that the language gives it, or leaves it open.

var operators = map[string]core.Op{
	"+": core.Add, "-": core.Sub, "*": core.Mul, "/": core.Div, "%": core.Rem, "&": core.BitAnd,
	"|": core.BitOr, "^": core.BitXor,
	"<<": core.Shl, ">>": core.Shr, "==": core.Eq, "!=": core.Ne, "<": core.Lt, "<=": core.Le,
	">": core.Gt, ">=": core.Ge,
}

// binary applies an operator to x and to what right reads.
func (l operatorLowerer) binary(op string, x operand, right func() operand, at core.Pos) operand {
	if (op == "," || op == "&&" || op == "||") && l.overloads(op, at) {
		var y operand
		l.conditionally(func() { y = right() })
		if o, ok := l.overloaded("operator"+op, core.LeftToRight, at, x, y); ok {
			return o
		}
		right = func() operand { return y }
	}
	switch op {
	case ",":
		return l.comma(x, right(), at)
	case "&&", "||":
		first := l.condition(x)
		var second core.Expr
		l.conditionally(func() { second = l.condition(right()) })
		return l.truth(shortCircuit(op, first, second, at), at)
	case "->*", ".*":
		if op == "->*" {
			x = l.arrow(x, at)
		}
		return l.applyMember(x, l.scalar(right()), at)
	}
	y, order := right(), core.Indeterminate
	if op == "<<" || op == ">>" {
		order = core.LeftToRight
	}
	if o, ok := l.overloaded("operator"+op, order, at, x, y); ok {
		return o
	}
	for _, o := range []operand{x, y} {
		if o.t.Kind == types.Class && l.overload.soleConversion(o) == nil {
			l.mismatch(op, x, y, at)
		}
	}
	return l.arithmetic(op, l.scalar(x), l.scalar(y), at)
}

// overloads reports whether an operator that has a meaning for every class may have another here.
func (l operatorLowerer) overloads(op string, at core.Pos) bool {
	return l.defines["operator"+op] && !syntax.InLibrary(at)
}

func (l operatorLowerer) mismatch(op string, x, y operand, at core.Pos) {
	l.Fail(at, "'%s' does not apply to '%s' and '%s'", op, x.t, y.t)
}

// truth gives a Boolean the type that a comparison has: bool, or in C int.
func (l operatorLowerer) truth(x core.Expr, at core.Pos) operand {
	if l.cxx || l.inAtom {
		return prvalue(l.Bool, x, at)
	}
	return prvalue(l.Int, converted(x, l.Int.Core), at)
}

func (l operatorLowerer) comma(x, y operand, at core.Pos) operand {
	first := l.discard(x)
	if !l.cxx || y.bits != nil || y.overloads != nil {
		y = l.rvalue(y)
	}
	result := operand{t: y.t, pos: at, expiring: y.expiring}
	switch {
	case y.hasAddress() && y.value == nil:
		result.place = l.deref(then(first, l.addressOf(y.place)), y.t, at).place
	case y.build != nil:
		result.build = func(to target) core.Expr { return then(first, y.build(to)) }
	default:
		result.value = then(first, y.value)
	}
	return result
}

// operation returns the type in which an operator works on scalars of two types.
func (l operatorLowerer) operation(op core.Op, x, y *types.Type) *types.Type {
	t := l.Common(x, y)
	if op == core.Shl || op == core.Shr {
		t = l.Promoted(x)
	}
	return t
}

// operands checks a built-in operator, and returns it and its right operand as the core wants them.
func (l operatorLowerer) operands(text string, x, y operand, at core.Pos) (op core.Op, t *types.Type, right core.Expr) {
	op = operators[text]
	integral := op >= core.Rem && op <= core.Shr
	if !x.t.IsArithmetic() || !y.t.IsArithmetic() || integral && (x.t.Kind == types.Float || y.t.Kind == types.Float) {
		l.mismatch(text, x, y, at)
	}
	t = l.operation(op, x.t, y.t)
	if op != core.Shl && op != core.Shr {
		return op, t, l.cast(y, t)
	}
	if op == core.Shl && l.cxx {
		op = core.ShlSign
	}
	return op, t, l.integerValue(y)
}

func (l operatorLowerer) arithmetic(text string, x, y operand, at core.Pos) operand {
	op, order := operators[text], core.Unsequenced
	switch {
	case op.Compares() && (x.t.IsAddress() || y.t.IsAddress()):
		return l.comparePointers(text, x, y, at)
	case op.Compares() && x.t.Scoped && types.Alike(x.t, y.t):
		return l.truth(compare(op, x.value, y.value, order, at), at)
	case (op == core.Eq || op == core.Ne) && (x.t.Kind == types.Thread && (y.t.Kind == types.Thread || l.isNull(y))):
		return l.truth(compare(op, x.value, l.cast(y, x.t), order, at), at)
	case x.t.Kind == types.Pointer || y.t.Kind == types.Pointer:
		return l.pointerArithmetic(text, x, y, at)
	case op == core.Shl || op == core.Shr:
		order = l.sequenced(core.LeftToRight)
	}
	if op == core.Rem {
		x = l.builtins.narrowedRand(x, y)
	}
	op, t, right := l.operands(text, x, y, at)
	result := &core.Binary{Pos: at, Op: op, X: l.cast(x, t), Y: right, Order: order}
	if op.Compares() {
		return l.truth(result, x.pos)
	}
	o := prvalue(t, result, x.pos)
	if op == core.Mul {
		o.measured = cmp.Or(y.measured, x.measured)
	}
	return o
}

func (l operatorLowerer) isNull(o operand) bool {
	if o.t.Kind == types.Null {
		return true
	}
	literal, ok := o.value.(*core.Const)
	return ok && literal.Value.IsZero() && (o.t.Kind == types.Int || !l.cxx && o.t.PointsTo(types.Void))
}

func (l operatorLowerer) comparePointers(text string, x, y operand, at core.Pos) operand {
	unfit := func(o operand) bool { return o.t.Kind == types.Float || l.cxx && !o.t.IsAddress() && !l.isNull(o) }
	if unfit(x) || unfit(y) {
		l.mismatch(text, x, y, at)
	}
	if x.t.Kind == types.Pointer && y.t.Kind == types.Pointer {
		x.value, y.value = l.convert.rebased(x, y.t.Elem, false), l.convert.rebased(y, x.t.Elem, false)
	}
	return l.truth(compare(operators[text], l.cast(x, l.Address), l.cast(y, l.Address), core.Unsequenced, at), x.pos)
}

func (l operatorLowerer) pointerArithmetic(text string, x, y operand, at core.Pos) operand {
	if text == "+" && y.t.Kind == types.Pointer {
		x, y = y, x
	}
	switch {
	case text == "-" && y.t.Kind == types.Pointer && x.t.Kind == types.Pointer && !x.t.Elem.IsVariableLength():
		stride := max(l.SizeOf(x.t.Elem, at), 1)
		return prvalue(l.Ptrdiff, &core.Distance{
			Pos: at, X: x.value, Y: y.value, Stride: stride, Type: l.Ptrdiff.Core, Order: core.Unsequenced,
		}, at)
	case text == "-" && y.t.Kind == types.Pointer && x.t.Kind == types.Pointer:
		bytes := &core.Distance{
			Pos: at, X: x.value, Y: y.value, Stride: 1, Type: l.Ptrdiff.Core, Order: core.Unsequenced,
		}
		return prvalue(l.Ptrdiff, &core.Binary{Pos: at, Op: core.Div, X: bytes, Y: l.bytesOf(x.t.Elem, at)}, at)
	case text != "+" && text != "-" || !y.t.IsInteger():
		l.mismatch(text, x, y, at)
	}
	moved := l.offset(x, l.integerValue(y), map[string]int64{"+": 1, "-": -1}[text], core.Unsequenced, at)
	return operand{t: x.t, pos: x.pos, value: moved}
}

// offset moves a pointer by some elements, in the direction of sign.
func (l operatorLowerer) offset(pointer operand, index core.Expr, sign int64, order core.Order, at core.Pos) core.Expr {
	elem := pointer.t.Elem
	if elem.Kind == types.Void && !syntax.InLibrary(at) {
		l.hazards.losesAlignment = true
	}
	if elem.IsVariableLength() {
		index, elem = &core.Binary{
			Pos: at, Op: core.Mul, X: converted(index, l.Ptrdiff.Core), Y: l.bytesOf(elem, at),
		}, l.Char
	}
	return &core.Offset{Pos: at, Pointer: pointer.value, Index: index, Stride: sign * l.SizeOf(elem, at), Order: order}
}

func (l operatorLowerer) prefix(op string, o operand, at core.Pos) operand {
	switch op {
	case "++", "--":
		return l.increment(op, o, false, at)
	case "&":
		if !l.overloads(op, at) {
			return l.takeAddress(o, at)
		}
	}
	if result, ok := l.overloaded("operator"+op, core.LeftToRight, at, o); ok {
		return result
	}
	switch {
	case op == "&":
		return l.takeAddress(o, at)
	case op == "!":
		return l.truth(consteval.Fold(&core.Unary{Pos: at, Op: core.Not, X: l.condition(o)}), at)
	case o.t.Kind == types.Class && o.t.Record.Closure && l.special.closureToPointer(o.t.Record) != nil:
		o = l.calls.invoke(o.t.Record.ToPointer, &o, nil, core.LeftToRight, at)
	}
	switch o = l.scalar(o); {
	case op == "*" && o.t.Kind == types.Pointer:
		pointed := l.deref(o.value, o.t.Elem, at)
		return pointed
	case op == "+" && o.t.Kind == types.Pointer:
		return o
	case op == "*" || !o.t.IsArithmetic() || op == "~" && o.t.Kind == types.Float:
		l.Fail(at, "'%s' does not apply to '%s'", op, o.t)
	}
	t := l.operation(map[string]core.Op{"~": core.BitXor}[op], o.t, o.t)
	if op == "+" {
		return prvalue(t, l.cast(o, t), at)
	}
	return prvalue(t, consteval.Fold(&core.Unary{
		Pos: at, Op: map[string]core.Op{"-": core.Minus, "~": core.BitNot}[op], X: l.cast(o, t),
	}), at)
}

func (l operatorLowerer) takeAddress(o operand, at core.Pos) operand {
	switch {
	case o.overloads != nil:
		if o.t.Kind == types.Func {
			o.t = l.PointerTo(o.t)
		}
		return o
	case o.t.Kind == types.Func:
		return l.rvalue(o)
	case o.bits != nil:
		l.Fail(at, "a bit-field has no address")
	case !o.hasAddress():
		l.Fail(at, "'&' needs an lvalue")
	case o.bound != nil: // an address may be one past the end
		o.bound.Op = core.Le
	}
	address := l.addressOf(l.placeOf(o))
	l.noteAddress(address, o.t)
	return operand{t: l.PointerTo(o.t), pos: at, value: address}
}

// conditionalValue makes the value of test ? x : y.
func (l operatorLowerer) conditionalValue(test core.Expr, x, y operand, at core.Pos) operand {
	either := func(a, b core.Expr) core.Expr { return &core.Cond{Pos: at, If: test, Then: a, Else: b} }
	switch {
	case x.throws && !y.throws:
		return l.preceded(either(x.value, void(nil, at)), y)
	case y.throws && !x.throws:
		return l.preceded(either(void(nil, at), y.value), x)
	}
	addressable := func(o operand) bool { return o.isLvalue() && o.t.Kind != types.Array && o.bits == nil }
	bothKnown := x.known != nil && y.known != nil
	if l.cxx && addressable(x) && addressable(y) && types.Alike(x.t, y.t) && !bothKnown {
		t := x.t.WithConst(x.t.IsConst() || y.t.IsConst())
		locate := func() core.Place {
			return l.deref(either(l.addressOf(l.placeOf(x)), l.addressOf(l.placeOf(y))), t, at).place
		}
		if !t.IsScalar() || x.relocate != nil || y.relocate != nil {
			return lvalue(t, locate(), at)
		}
		return operand{t: t, pos: at, value: either(l.rvalue(x).value, l.rvalue(y).value), relocate: locate}
	}
	x, y = l.rvalue(x), l.rvalue(y)
	t := l.conditionalType(x, y, at)
	switch t.Kind {
	case types.Void:
		return prvalue(t, either(void(l.discard(x), at), void(l.discard(y), at)), at)
	case types.Class:
		return operand{t: t, pos: at, build: func(to target) (made core.Expr) {
			l.conditionally(func() {
				made = either(void(l.objects.initialise(t, to, x), at), void(l.objects.initialise(t, to, y), at))
			})
			return made
		}}
	}
	return prvalue(t, either(l.convert.explicitly(x, t, at).value, l.convert.explicitly(y, t, at).value), at)
}

// conditionalType returns the type of a conditional expression.
func (l operatorLowerer) conditionalType(x, y operand, at core.Pos) *types.Type {
	switch {
	case x.t.Kind == types.Void || y.t.Kind == types.Void:
		return l.Void
	case types.Alike(x.t, y.t) && (l.cxx || !x.t.IsArithmetic()):
		return x.t.Plain()
	case x.t.IsArithmetic() && y.t.IsArithmetic():
		return l.operation(core.Add, x.t, y.t)
	case x.t.IsAddress() && (l.isNull(y) || !l.cxx && y.t.IsInteger()):
		return x.t
	case y.t.IsAddress() && (l.isNull(x) || !l.cxx && x.t.IsInteger()):
		return y.t
	case y.t.Kind == types.Pointer && y.t.Elem.Kind == types.Void && x.t.Kind == types.Pointer:
		return y.t
	case l.overload.cost(y, x.t, true).viable():
		return x.t.Plain()
	case !l.overload.cost(x, y.t, true).viable():
		l.mismatch("?:", x, y, at)
	}
	return y.t.Plain()
}

// overloaded calls the function that an operator means for these operands, if there is one.
func (l operatorLowerer) overloaded(name string, order core.Order, at core.Pos, args ...operand) (operand, bool) {
	hasClass := slices.ContainsFunc(args, func(o operand) bool { return o.t.Kind == types.Class })
	if !l.cxx || !hasClass && !slices.ContainsFunc(args, func(o operand) bool { return o.t.Kind == types.Enum }) {
		return operand{}, false
	}
	var viable []candidate
	for _, f := range l.MemberFunctions(args[0].t, name) {
		if c, ok := l.overload.consider(f, nil, &args[0], args[1:], true); ok {
			viable = append(viable, c)
		}
	}
	var free []*types.Function
	for s := l.scope; s != nil; s = s.Parent {
		if sym := l.Member(s, name); sym != nil && s.Record == nil {
			free = types.MergeFunctions(&types.Symbol{Kind: types.SymFunctions, Funcs: free}, sym).Funcs
		}
	}
	for _, f := range l.overload.argumentDependent(name, free, args) {
		c, ok := l.overload.consider(f, nil, nil, args, hasClass)
		if ok && (hasClass || slices.Min(c.costs) < promotion) { // an enumeration must match exactly
			viable = append(viable, c)
		}
	}
	f, _ := bestOf(viable)
	switch {
	case f == nil:
		return operand{}, false
	case f.Owner == nil:
		return l.calls.invoke(f, nil, args, order, at), true
	}
	if o, ok := l.builtins.printDirectly(f, args, at); ok {
		return o, true
	}
	return l.calls.invoke(f, &args[0], args[1:], order, at), true
}

func (l operatorLowerer) invokeOperator(name string, order core.Order, at core.Pos, args ...operand) operand {
	o, ok := l.overloaded(name, order, at, args...)
	if !ok {
		l.Fail(at, "no '%s' takes (%s)", name, typesOf(args))
	}
	return o
}
