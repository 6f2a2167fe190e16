package python

import (
	"slices"
	"strconv"

	"github.com/tenet/tenet/core"
)

var operators = map[core.Op]struct {
	sign  string
	binds int
}{
	core.Add: {"+", ofSum}, core.Sub: {"-", ofSum}, core.Mul: {"*", ofProduct},
	core.BitAnd: {"&", ofBitAnd}, core.BitOr: {"|", ofBitOr}, core.BitXor: {"^", ofBitXor},
	core.Shl: {"<<", ofShift}, core.ShlSign: {"<<", ofShift}, core.Shr: {">>", ofShift},
	core.Eq: {"==", ofComparison}, core.Ne: {"!=", ofComparison},
	core.Lt: {"<", ofComparison}, core.Le: {"<=", ofComparison},
	core.Gt: {">", ofComparison}, core.Ge: {">=", ofComparison},
	core.And: {"and", ofAnd}, core.Or: {"or", ofOr},
}

// expr returns the value of x, after emitting the statements that must come first.
func (f *function) expr(x core.Expr) code {
	c := f.value(x)
	if c.depth > maxDepth {
		return f.spill(c)
	}
	return c
}

func (f *function) value(x core.Expr) code {
	switch x := x.(type) {
	case *core.Const:
		return f.constant(x)
	case *core.Arbitrary:
		return literal(f.zero(x, x.Type))
	case *core.Load:
		p := f.place(x.Place)
		parts := f.operands(false, p.parts...)
		c := compound(p.spell(parts), ofAtom, parts...)
		c.risky = len(parts) > 0
		return c
	case *core.Unary:
		return f.unary(x)
	case *core.Binary:
		both := f.operands(x.Order == core.RightToLeft, x.X, x.Y)
		return f.binary(x, x.Op, core.TypeOf(x.Y), both[0], both[1])
	case *core.Convert:
		return f.convert(x, core.TypeOf(x.X), x.Type, f.expr(x.X))
	case *core.Cond:
		return f.cond(x)
	case *core.Comma:
		f.effect(x.First)
		return f.expr(x.Then)
	case *core.Do:
		f.locals(x.Vars) // their names stay taken, as the result may mention them
		f.cmd(x.Body)
		if x.Result == nil {
			return literal("None")
		}
		return f.expr(x.Result)
	case *core.Assign:
		return f.assign(x, true)
	case *core.Update:
		return f.update(x, true)
	case *core.Call:
		return f.call(x)
	case *core.Input:
		return f.input(x)
	}
	return f.pointer(x)
}

func (f *function) pointer(x core.Expr) code {
	switch x := x.(type) {
	case *core.AddrOf:
		return f.address(x.Place)
	case *core.FuncAddr:
		return literal(f.funcNames[x.Func])
	case *core.Offset:
		both := f.operands(x.Order == core.RightToLeft, x.Pointer, x.Index)
		return infix(both[0], map[bool]string{false: "+", true: "-"}[x.Stride < 0], ofSum, both[1])
	case *core.Distance:
		both := f.operands(x.Order == core.RightToLeft, x.X, x.Y)
		return infix(index(both[0]), "-", ofSum, index(both[1]))
	case *core.Alloc:
		if x.Allocator == core.New && x.Elem.Kind == core.KindStruct {
			return code{text: f.zero(x, x.Elem), binds: ofAtom}
		}
		if x.Allocator == core.Malloc || !x.Elem.IsScalar() {
			refuse(x, "'malloc', or 'new' of an array of arrays or structs,")
		}
		count := f.expr(x.Count)
		return applied(f.runtime.use("Pointer"), compound(f.array(x, x.Elem, count.within(ofPrefix)), ofAtom, count))
	case *core.Intrinsic:
		refuse(x, "a function on floating-point numbers or formats")
	case *core.Extent:
		refuse(x, "the size of an allocation")
	}
	refuse(x, "an operation on threads")
	return code{}
}

func index(pointer code) code { return compound(pointer.within(ofAtom)+".index", ofAtom, pointer) }

// effect evaluates x and drops its value.
func (f *function) effect(x core.Expr) {
	switch x := x.(type) {
	case *core.Assign:
		f.assign(x, false)
	case *core.Update:
		f.update(x, false)
	case *core.Comma:
		f.effect(x.First)
		f.effect(x.Then)
	case *core.Cond:
		f.conditional(&core.If{Pos: x.Pos, Cond: x.If, Then: &core.Eval{X: x.Then}, Else: &core.Eval{X: x.Else}})
	default:
		if c := f.expr(x); c.calls || c.risky {
			f.emit("%s", c.text)
		}
	}
}

func (f *function) unary(x *core.Unary) code {
	operand := f.expr(x.X)
	if x.Op == core.Not {
		return negated(operand)
	}
	requireExact(x, core.TypeOf(x))
	return compound(
		map[core.Op]string{core.Minus: "-", core.BitNot: "~"}[x.Op]+operand.within(ofAtom),
		ofPrefix,
		operand,
	)
}

func requireExact(n core.Node, t *core.Type) {
	if t != core.Integer && t != core.Rational && t != core.Bool {
		refuse(n, describe(t))
	}
}

func (f *function) binary(n core.Node, op core.Op, t *core.Type, x, y code) code {
	if !op.Compares() {
		requireExact(n, t)
	}
	switch {
	case op == core.Div && t == core.Rational:
		return applied(f.runtime.use("Fraction"), x, y).mayFault()
	case op == core.Div:
		return applied(f.runtime.use("quot"), x, y).mayFault()
	case op == core.Rem:
		return applied(f.runtime.use("rem"), x, y).mayFault()
	case t.Kind == core.KindPointer && op != core.Eq && op != core.Ne:
		x, y = index(x), index(y)
	case (op == core.And || op == core.Or) && (y.calls || y.risky): // both sides are evaluated, and it shows
		op = map[core.Op]core.Op{core.And: core.BitAnd, core.Or: core.BitOr}[op]
	}
	return infix(x, operators[op].sign, operators[op].binds, y)
}

func (f *function) convert(n core.Node, from, to *core.Type, x code) code {
	switch {
	case from == to:
		return x
	case to == core.Bool && from.Kind == core.KindPointer:
		return infix(x, "is not", ofComparison, literal("None"))
	case to == core.Bool:
		return infix(x, "!=", ofComparison, literal("0"))
	case from.Kind > core.KindRational:
		refuse(n, describe(from))
	case to.Kind > core.KindRational:
		refuse(n, describe(to))
	case from == core.Bool:
		return applied("int", x)
	case from == core.Rational:
		x = applied("int", x)
	}
	if to.Kind != core.KindInt || from.Kind == core.KindInt && from.Size < to.Size && (to.Signed || !from.Signed) {
		return x
	}
	signed := f.constant(&core.Const{Type: core.Bool, Value: core.Truth(to.Signed)})
	return applied(f.runtime.use("wrap"), x, literal(strconv.Itoa(to.Bits())), signed)
}

func (f *function) cond(x *core.Cond) code {
	test := f.expr(x.If)
	var yes, no code
	beforeYes := f.capture(func() { yes = f.expr(x.Then) })
	beforeNo := f.capture(func() { no = f.expr(x.Else) })
	switch {
	case len(beforeYes)+len(beforeNo) > 0:
		name := f.fresh("t", f.taken)
		f.suite(x, "if "+test.text, func() { f.lines = append(beforeYes, name+" = "+yes.text) })
		f.suite(x, "else", func() { f.lines = append(beforeNo, name+" = "+no.text) })
		return literal(name)
	case no.text == "False":
		return infix(test, "and", ofAnd, yes)
	case yes.text == "True":
		return infix(test, "or", ofOr, no)
	}
	return compound(yes.within(ofOr)+" if "+test.within(ofOr)+" else "+no.text, ofConditional, test, yes, no)
}

// target evaluates the operands of an assignment. Where they have effects, the order is fixed
// by temporaries, because Python takes the value first and an update reads its place before that.
func (f *function) target(p core.Place, value core.Expr, order core.Order, reused bool) (string, code) {
	spelt := f.place(p)
	if spelt.global != "" {
		f.written[spelt.global] = true
	}
	codes := f.operands(order == core.RightToLeft, append(spelt.parts, value)...)
	n := len(codes) - 1
	hasEffects := slices.ContainsFunc(codes, func(c code) bool { return c.calls })
	for i := range n {
		if hasEffects || reused {
			codes[i] = f.spill(codes[i])
		}
	}
	return spelt.spell(codes[:n]), codes[n]
}

func (f *function) assign(x *core.Assign, used bool) code {
	target, value := f.target(x.Place, x.Value, x.Order, used)
	f.emit("%s = %s", target, value.text)
	return code{text: target, binds: ofAtom}
}

func (f *function) update(x *core.Update, used bool) code {
	target, value := f.target(x.Place, x.Value, x.Order, used)
	if value.calls {
		value = f.spill(value)
	}
	current := code{text: target, binds: ofAtom}
	result, t := current, core.TypeOf(x.Place)
	if used && x.Old {
		result = f.spill(current)
	}
	if op, plain := operators[x.Op]; plain && (t.Kind == core.KindPointer || t == core.Integer && x.As == t) {
		f.emit("%s %s= %s", target, op.sign, value.text)
	} else {
		combined := f.binary(x, x.Op, x.As, f.convert(x, t, x.As, current), value)
		f.emit("%s = %s", target, f.convert(x, x.As, t, combined).text)
	}
	return result
}

func (f *function) call(x *core.Call) (c code) {
	backwards := x.Order == core.RightToLeft
	if x.Func != nil {
		c = applied(f.funcNames[x.Func], f.operands(backwards, x.Args...)...)
	} else {
		codes := f.operands(backwards, append([]core.Expr{x.Pointer}, x.Args...)...)
		c = applied(codes[0].within(ofAtom), codes[1:]...)
	}
	if c.calls = true; x.Lenient && x.Type != core.Void {
		return infix(c, "or", ofOr, literal(f.zero(x, x.Type)))
	}
	return c
}

func (f *function) input(x *core.Input) code {
	c := code{binds: ofAtom, calls: true}
	switch {
	case x.Mode == core.InputFails:
		return literal("False")
	case x.Mode == core.InputReady:
		c.text = "bool(" + f.runtime.use("Input") + ".ready())"
	case x.Mode == core.InputNumber && x.Type == core.Integer:
		c.text = f.runtime.use("Input") + ".number()"
	case x.Mode == core.InputPeek:
		c.text = f.runtime.use("Input") + ".peek()"
	case x.Mode == core.InputByte:
		c.text = f.runtime.use("Input") + ".byte()"
	default:
		refuse(x, "input other than unbounded integers")
	}
	return c
}
