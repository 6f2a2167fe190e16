package c

import (
	"cmp"

	"github.com/tenet/tenet/core"
)

var operators = map[string]core.Op{
	"+": core.Add, "-": core.Sub, "*": core.Mul, "/": core.Div, "%": core.Rem, "&": core.BitAnd, "|": core.BitOr, "^": core.BitXor,
	"<<": core.Shl, ">>": core.Shr, "==": core.Eq, "!=": core.Ne, "<": core.Lt, "<=": core.Le, ">": core.Gt, ">=": core.Ge,
}

// binary applies an operator to x and to what right reads.
func (p *parser) binary(op string, x operand, right func() operand, at core.Pos) operand {
	if (op == "," || op == "&&" || op == "||") && p.overloads(op, at) {
		var y operand
		p.perhaps(func() { y = right() })
		if o, ok := p.overloaded("operator"+op, core.LeftToRight, at, x, y); ok {
			return o
		}
		right = func() operand { return y }
	}
	switch op {
	case ",":
		return p.comma(x, right(), at)
	case "&&", "||", "==>":
		first := p.condition(x)
		var second core.Expr
		p.perhaps(func() { second = p.condition(right()) })
		return p.truth(shortCircuit(op, first, second, at), at)
	case "<==>", "^^":
		return p.truth(p.compare(map[string]core.Op{"<==>": core.Eq, "^^": core.Ne}[op], p.condition(x), p.condition(right()), core.LeftToRight, at), at)
	case "->*", ".*":
		if op == "->*" {
			x = p.arrow(x, at)
		}
		return p.applyMember(x, p.scalar(right()), at)
	}
	y, order := right(), core.Indeterminate
	if op == "<<" || op == ">>" {
		order = core.LeftToRight
	}
	if o, ok := p.overloaded("operator"+op, order, at, x, y); ok {
		return o
	}
	for _, o := range []operand{x, y} {
		if o.t.kind == kindRecord && p.soleConversion(o) == nil {
			p.mismatch(op, x, y, at)
		}
	}
	return p.arithmetic(op, p.scalar(x), p.scalar(y), at)
}

// overloads reports whether an operator that has a meaning for every class may have another here.
func (p *parser) overloads(op string, at core.Pos) bool {
	return p.defines["operator"+op] && !isBuiltin(at)
}

func (p *parser) mismatch(op string, x, y operand, at core.Pos) {
	p.fail(at, "'%s' does not apply to '%s' and '%s'", op, x.t, y.t)
}

func shortCircuit(op string, x, y core.Expr, at core.Pos) core.Expr {
	switch op {
	case "&&":
		return &core.Cond{Pos: at, If: x, Then: y, Else: constant(core.Bool, 0, at)}
	case "||":
		return &core.Cond{Pos: at, If: x, Then: constant(core.Bool, 1, at), Else: y}
	}
	return &core.Cond{Pos: at, If: x, Then: y, Else: constant(core.Bool, 1, at)}
}

// truth gives a Boolean the type that a comparison has: bool, or in C int.
func (p *parser) truth(x core.Expr, at core.Pos) operand {
	if p.cxx || p.clause != nil {
		return prvalue(p.boolean, x, at)
	}
	return prvalue(p.integer, converted(x, p.integer.core), at)
}

func (p *parser) compare(op core.Op, x, y core.Expr, order core.Order, at core.Pos) core.Expr {
	return &core.Binary{Pos: at, Op: op, X: x, Y: y, Order: order}
}

func (p *parser) comma(x, y operand, at core.Pos) operand {
	first := p.discard(x)
	if !p.cxx || y.bits != nil || y.overloads != nil {
		y = p.rvalue(y)
	}
	result := operand{t: y.t, pos: at, expiring: y.expiring}
	switch {
	case y.hasAddress() && y.value == nil:
		result.place = p.deref(then(first, p.addressOf(y.place)), y.t, at).place
	case y.build != nil:
		result.build = func(to target) core.Expr { return then(first, y.build(to)) }
	default:
		result.value = then(first, y.value)
	}
	return result
}

// operation returns the type in which an operator works on scalars of two types.
func (p *parser) operation(op core.Op, x, y *ctype) *ctype {
	t := p.common(x, y)
	if op == core.Shl || op == core.Shr {
		t = p.promoted(x)
	}
	if p.clause != nil && p.clause.exact && t.kind != kindFloat && (op < core.BitAnd || op.Compares()) {
		return p.exact
	}
	return t
}

// operands checks a built-in operator, and returns it and its right operand as the core wants them.
func (p *parser) operands(text string, x, y operand, at core.Pos) (op core.Op, t *ctype, right core.Expr) {
	op = operators[text]
	integral := op >= core.Rem && op <= core.Shr
	if !x.t.isArithmetic() || !y.t.isArithmetic() || integral && (x.t.kind == kindFloat || y.t.kind == kindFloat) {
		p.mismatch(text, x, y, at)
	}
	t = p.operation(op, x.t, y.t)
	if op != core.Shl && op != core.Shr {
		return op, t, p.cast(y, t)
	}
	if op == core.Shl && p.cxx {
		op = core.ShlSign
	}
	return op, t, p.integerValue(y)
}

func (p *parser) arithmetic(text string, x, y operand, at core.Pos) operand {
	op, order := operators[text], core.Unsequenced
	switch {
	case op.Compares() && (x.t.isAddress() || y.t.isAddress()):
		return p.comparePointers(text, x, y, at)
	case op.Compares() && x.t.scoped && alike(x.t, y.t):
		return p.truth(p.compare(op, x.value, y.value, order, at), at)
	case (op == core.Eq || op == core.Ne) && (x.t.kind == kindThread && (y.t.kind == kindThread || p.isNull(y))):
		return p.truth(p.compare(op, x.value, p.cast(y, x.t), order, at), at)
	case x.t.kind == kindPointer || y.t.kind == kindPointer:
		return p.pointerArithmetic(text, x, y, at)
	case op == core.Shl || op == core.Shr:
		order = p.sequenced(core.LeftToRight)
	}
	if op == core.Rem {
		x = p.narrowedDraw(x, y)
	}
	op, t, right := p.operands(text, x, y, at)
	result := &core.Binary{Pos: at, Op: op, X: p.cast(x, t), Y: right, Order: order}
	if op.Compares() {
		return p.truth(result, x.pos)
	}
	o := prvalue(t, result, x.pos)
	if op == core.Mul {
		o.measured = cmp.Or(y.measured, x.measured)
	}
	return o
}

func (p *parser) isNull(o operand) bool {
	if o.t.kind == kindNull {
		return true
	}
	literal, ok := o.value.(*core.Const)
	return ok && literal.Value.IsZero() && (o.t.kind == kindInt || !p.cxx && o.t.kind == kindPointer && o.t.elem.kind == kindVoid)
}

func (p *parser) comparePointers(text string, x, y operand, at core.Pos) operand {
	if x.t.kind == kindFloat || y.t.kind == kindFloat || p.cxx && !x.t.isAddress() && !p.isNull(x) || p.cxx && !y.t.isAddress() && !p.isNull(y) {
		p.mismatch(text, x, y, at)
	}
	if x.t.kind == kindPointer && y.t.kind == kindPointer {
		x.value, y.value = p.rebased(x, y.t.elem, false), p.rebased(y, x.t.elem, false)
	}
	return p.truth(p.compare(operators[text], p.cast(x, p.address), p.cast(y, p.address), core.Unsequenced, at), x.pos)
}

func (p *parser) pointerArithmetic(text string, x, y operand, at core.Pos) operand {
	if text == "+" && y.t.kind == kindPointer {
		x, y = y, x
	}
	switch {
	case text == "-" && y.t.kind == kindPointer && x.t.kind == kindPointer && !x.t.elem.isVariableLength():
		stride := max(p.sizeOf(x.t.elem, at), 1)
		return prvalue(p.ptrdiff, &core.Distance{Pos: at, X: x.value, Y: y.value, Stride: stride, Type: p.ptrdiff.core, Order: core.Unsequenced}, at)
	case text == "-" && y.t.kind == kindPointer && x.t.kind == kindPointer:
		bytes := &core.Distance{Pos: at, X: x.value, Y: y.value, Stride: 1, Type: p.ptrdiff.core, Order: core.Unsequenced}
		return prvalue(p.ptrdiff, &core.Binary{Pos: at, Op: core.Div, X: bytes, Y: p.bytesOf(x.t.elem, at)}, at)
	case text != "+" && text != "-" || !y.t.isInteger():
		p.mismatch(text, x, y, at)
	}
	moved := p.offset(x, p.integerValue(y), map[string]int64{"+": 1, "-": -1}[text], core.Unsequenced, at)
	return operand{t: x.t, pos: x.pos, value: moved, span: y.span}
}

// offset moves a pointer by some elements, in the direction of sign.
func (p *parser) offset(pointer operand, index core.Expr, sign int64, order core.Order, at core.Pos) core.Expr {
	elem := pointer.t.elem
	if elem.isVariableLength() {
		index, elem = &core.Binary{Pos: at, Op: core.Mul, X: converted(index, p.ptrdiff.core), Y: p.bytesOf(elem, at)}, p.char
	}
	return &core.Offset{Pos: at, Pointer: pointer.value, Index: index, Stride: sign * p.sizeOf(elem, at), Order: order}
}

func (p *parser) prefix(op string, o operand, at core.Pos) operand {
	switch op {
	case "++", "--":
		return p.increment(op, o, false, at)
	case "&":
		if !p.overloads(op, at) {
			return p.takeAddress(o, at)
		}
	}
	if result, ok := p.overloaded("operator"+op, core.LeftToRight, at, o); ok {
		return result
	}
	switch {
	case op == "&":
		return p.takeAddress(o, at)
	case op == "!":
		return p.truth(folded(&core.Unary{Pos: at, Op: core.Not, X: p.condition(o)}), at)
	case o.t.kind == kindRecord && o.t.rec.closure && p.closureToPointer(o.t.rec) != nil:
		o = p.invoke(o.t.rec.toPointer, &o, nil, core.LeftToRight, at)
	}
	switch o = p.scalar(o); {
	case op == "*" && o.t.kind == kindPointer:
		pointed := p.deref(o.value, o.t.elem, at)
		pointed.span = o.span
		return pointed
	case op == "+" && o.t.kind == kindPointer:
		return o
	case op == "*" || !o.t.isArithmetic() || op == "~" && o.t.kind == kindFloat:
		p.fail(at, "'%s' does not apply to '%s'", op, o.t)
	}
	t := p.operation(map[string]core.Op{"~": core.BitXor}[op], o.t, o.t)
	if op == "+" {
		return prvalue(t, p.cast(o, t), at)
	}
	return prvalue(t, folded(&core.Unary{Pos: at, Op: map[string]core.Op{"-": core.Minus, "~": core.BitNot}[op], X: p.cast(o, t)}), at)
}

func (p *parser) takeAddress(o operand, at core.Pos) operand {
	switch {
	case o.overloads != nil:
		if o.t.kind == kindFunc {
			o.t = p.pointerTo(o.t)
		}
		return o
	case o.t.kind == kindFunc:
		return p.rvalue(o)
	case o.bits != nil:
		p.fail(at, "a bit-field has no address")
	case !o.hasAddress():
		p.fail(at, "'&' needs an lvalue")
	case o.bound != nil: // an address may be one past the end
		o.bound.Op = core.Le
	}
	return operand{t: p.pointerTo(o.t), pos: at, value: p.addressOf(p.placeOf(o)), span: o.span}
}

// choose makes the value of test ? x : y.
func (p *parser) choose(test core.Expr, x, y operand, at core.Pos) operand {
	either := func(a, b core.Expr) core.Expr { return &core.Cond{Pos: at, If: test, Then: a, Else: b} }
	switch {
	case x.throws && !y.throws:
		return p.preceded(either(x.value, void(nil, at)), y)
	case y.throws && !x.throws:
		return p.preceded(either(void(nil, at), y.value), x)
	}
	if p.cxx && x.isLvalue() && y.isLvalue() && alike(x.t, y.t) && x.t.kind != kindArray && x.bits == nil && y.bits == nil && (x.known == nil || y.known == nil) {
		t := x.t.withConst(x.t.isConst() || y.t.isConst())
		locate := func() core.Place {
			return p.deref(either(p.addressOf(p.placeOf(x)), p.addressOf(p.placeOf(y))), t, at).place
		}
		if !t.isScalar() || x.relocate != nil || y.relocate != nil {
			return lvalue(t, locate(), at)
		}
		return operand{t: t, pos: at, value: either(p.rvalue(x).value, p.rvalue(y).value), relocate: locate}
	}
	x, y = p.rvalue(x), p.rvalue(y)
	t := p.unite(x, y, at)
	switch t.kind {
	case kindVoid:
		return prvalue(t, either(void(p.discard(x), at), void(p.discard(y), at)), at)
	case kindRecord:
		return operand{t: t, pos: at, build: func(to target) (made core.Expr) {
			p.perhaps(func() { made = either(void(p.initialise(t, to, x), at), void(p.initialise(t, to, y), at)) })
			return made
		}}
	}
	return prvalue(t, either(p.explicitly(x, t, at).value, p.explicitly(y, t, at).value), at)
}

// unite returns the type of a conditional expression.
func (p *parser) unite(x, y operand, at core.Pos) *ctype {
	switch {
	case x.t.kind == kindVoid || y.t.kind == kindVoid:
		return p.void
	case alike(x.t, y.t) && (p.cxx || !x.t.isArithmetic()):
		return x.t.plain()
	case x.t.isArithmetic() && y.t.isArithmetic():
		return p.operation(core.Add, x.t, y.t)
	case x.t.isAddress() && (p.isNull(y) || !p.cxx && y.t.isInteger()):
		return x.t
	case y.t.isAddress() && (p.isNull(x) || !p.cxx && x.t.isInteger()):
		return y.t
	case y.t.kind == kindPointer && y.t.elem.kind == kindVoid && x.t.kind == kindPointer:
		return y.t
	case p.cost(y, x.t, true).viable():
		return x.t.plain()
	case !p.cost(x, y.t, true).viable():
		p.mismatch("?:", x, y, at)
	}
	return y.t.plain()
}
