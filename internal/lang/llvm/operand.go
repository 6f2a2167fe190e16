package llvm

import (
	"math/big"
	"strconv"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// operand is what an IR value has become. It has one of four forms.
//
// A scalar has a type and a way to build its expression, afresh for each use. The expression has no effects
// and reads only variables that are assigned once, so it may be built anywhere that the value is used. The type is
// whichever came to hand: an i64 may be signed, unsigned or a pointer, and is converted where it is used.
//
// A stored value lies in memory that nothing else writes. It moves by core.Copy, so bytes
// that nobody set, such as padding, are a fault only when they are read as a scalar.
//
// An aggregate may be a list of parts. The zero operand is undefined.
type operand struct {
	typ   *core.Type
	build func() core.Expr
	known *big.Int // the bits of a constant integer or pointer
	cheap bool     // it may be built many times

	// A pointer is offset bytes past root if there is one, and otherwise past what base builds.
	root   *core.Var
	base   func() core.Expr
	offset int64
	view   view
	scoped bool // it names a variable that may go out of scope
	symbol *ir.Symbol

	stored  *operand
	lenient bool

	parts []operand
}

func (o operand) isUndefined() bool { return o.typ == nil && o.stored == nil && o.parts == nil }

func (o operand) is(n int64) bool { return o.known != nil && o.known.IsInt64() && o.known.Int64() == n }

func integerType(size int64, signed bool) *core.Type {
	if signed {
		return map[int64]*core.Type{1: core.Int8, 2: core.Int16, 4: core.Int32, 8: core.Int64}[size]
	}
	return map[int64]*core.Type{1: core.Uint8, 2: core.Uint16, 4: core.Uint32, 8: core.Uint64}[size]
}

// isNative reports whether the core has a scalar with just the bytes of t.
func isNative(t *ir.Type) bool {
	switch t.Kind {
	case ir.Int:
		return t.Bits == 1 || t.Bits == 8 || t.Bits == 16 || t.Bits == 32 || t.Bits == 64
	case ir.Float:
		return t.Bits == 32 || t.Bits == 64
	}
	return t.Kind == ir.Pointer
}

// carrier returns the type that holds a scalar of type t where the source names none.
// An integer of an odd width is unbounded, and kept between zero and its largest unsigned value.
func (l *lowerer) carrier(t *ir.Type) *core.Type {
	switch {
	case t.Kind == ir.Pointer:
		return l.pointer
	case t.Kind == ir.Float && t.Bits == 32:
		return core.Float32
	case t.Kind == ir.Float:
		return core.Float64
	case t.Kind != ir.Int:
		return core.Void
	case t.Bits == 1:
		return core.Bool
	case isNative(t):
		return integerType(t.Size, true)
	}
	return core.Integer
}

// carries reports whether a scalar of the core can stand for every value of t.
func carries(scalar *core.Type, t *ir.Type) bool {
	switch {
	case !isNative(t) || scalar.Size != t.Size:
		return false
	case t.Kind == ir.Int && t.Bits == 1:
		return scalar == core.Bool
	case t.Kind == ir.Int:
		return scalar.Kind == core.KindInt || scalar.Kind == core.KindPointer
	case t.Kind == ir.Float:
		return scalar.Kind == core.KindFloat
	}
	return scalar.Kind == core.KindPointer
}

// emitter writes commands at a position.
type emitter struct {
	*lowerer
	at    core.Pos
	cmds  *[]core.Cmd
	temps []*core.Var
}

func (l *lowerer) newEmitter(at core.Pos) *emitter {
	return &emitter{lowerer: l, at: at, cmds: new([]core.Cmd)}
}

func (e *emitter) emit(c core.Cmd) { *e.cmds = append(*e.cmds, c) }

// gather returns what body emits.
func (e *emitter) gather(body func()) core.Cmd {
	outer, cmds := e.cmds, []core.Cmd(nil)
	e.cmds = &cmds
	defer func() { e.cmds = outer }()
	if body(); len(cmds) == 1 {
		return cmds[0]
	}
	return &core.Seq{Pos: e.at, Cmds: cmds}
}

// finish returns the body of a function.
func (e *emitter) finish(at core.Pos) core.Cmd {
	return &core.Block{Pos: at, Vars: e.temps, Body: &core.Seq{Pos: at, Cmds: *e.cmds}}
}

// when emits a test. Otherwise may be nil.
func (e *emitter) when(cond operand, then, otherwise func()) {
	switch {
	case cond.is(1):
		then()
	case cond.is(0) && otherwise != nil:
		otherwise()
	case !cond.is(0):
		c := &core.If{Pos: e.at, Cond: cond.build()}
		if c.Then = e.gather(then); otherwise != nil {
			c.Else = e.gather(otherwise)
		}
		e.emit(c)
	}
}

func (e *emitter) require(cond operand, kind core.Fault, message string) {
	if !cond.is(1) {
		e.emit(&core.Assert{Pos: e.at, Cond: cond.build(), Fault: kind, Message: message})
	}
}

func (e *emitter) fault(kind core.Fault, message string) { e.require(e.truth(false), kind, message) }

func (e *emitter) unmodelled(reason string) { e.emit(&core.Unmodelled{Pos: e.at, Reason: reason}) }

func (e *emitter) hidden(t *core.Type) *core.Var {
	return &core.Var{Pos: e.at, Name: "value", Type: t, Hidden: true}
}

func (e *emitter) temp(t *core.Type) *core.Var {
	v := e.hidden(t)
	v.Name += strconv.Itoa(len(e.temps))
	e.temps = append(e.temps, v)
	return v
}

func (e *emitter) set(v *core.Var, o operand) {
	e.emit(&core.Assign{Pos: e.at, Place: &core.Idn{Pos: e.at, Var: v}, Value: e.convert(o, v.Type).build()})
}

// valueOf is the operand that reads a scalar variable.
func (e *emitter) valueOf(v *core.Var) operand {
	return operand{typ: v.Type, cheap: true, build: func() core.Expr {
		return &core.Load{Pos: e.at, Place: &core.Idn{Pos: e.at, Var: v}}
	}}
}

// compute evaluates x here and now.
func (e *emitter) compute(x core.Expr) operand {
	v := e.temp(core.TypeOf(x))
	e.emit(&core.Assign{Pos: e.at, Place: &core.Idn{Pos: e.at, Var: v}, Value: x})
	return e.valueOf(v)
}

// now evaluates a scalar here, as one must that can fault.
func (e *emitter) now(o operand) operand {
	if o.typ == nil || o.known != nil {
		return o
	}
	held := e.compute(o.build())
	held.view = o.view
	return held
}

// hold makes o cheap to use many times.
func (e *emitter) hold(o operand) operand {
	if o.cheap {
		return o
	}
	return e.now(o)
}

func lowBits(n *big.Int, bits int) *big.Int { return new(big.Int).And(n, mask(bits)) }

func mask(bits int) *big.Int { return new(big.Int).Sub(power(bits), big.NewInt(1)) }

func power(bits int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(bits)) }

// signedBits returns the number that some bits stand for in two's complement.
func signedBits(n *big.Int, bits int) *big.Int {
	if n.Bit(bits-1) == 0 {
		return n
	}
	return new(big.Int).Sub(n, power(bits))
}

// constant returns n at an integral, Boolean or pointer type, into which it wraps.
func (e *emitter) constant(t *core.Type, n *big.Int) operand {
	value := n
	switch {
	case t == core.Bool:
		n = big.NewInt(int64(n.Sign() & 1))
		value = n
	case t != core.Integer:
		n = lowBits(n, t.Bits())
		if value = n; t.Signed {
			value = signedBits(n, t.Bits())
		}
	}
	return operand{typ: t, known: n, cheap: true, build: func() core.Expr {
		return &core.Const{Pos: e.at, Type: t, Value: core.BigInt(value)}
	}}
}

func (e *emitter) number(t *core.Type, n int64) operand {
	if t.Kind == core.KindFloat {
		return e.float(t, float64(n))
	}
	return e.constant(t, big.NewInt(n))
}

func (e *emitter) float(t *core.Type, x float64) operand {
	return operand{typ: t, cheap: true, build: func() core.Expr {
		return &core.Const{Pos: e.at, Type: t, Value: core.Float(x)}
	}}
}

func (e *emitter) truth(b bool) operand {
	if b {
		return e.number(core.Bool, 1)
	}
	return e.number(core.Bool, 0)
}

// value is the number that a constant stands for at its type.
func (o operand) value() *big.Int {
	if o.typ.Kind == core.KindInt && o.typ.Signed {
		return signedBits(o.known, o.typ.Bits())
	}
	return o.known
}

// convert is core.Convert.
func (e *emitter) convert(o operand, t *core.Type) operand {
	switch {
	case o.typ == t:
		return o
	case o.known != nil && t.Kind != core.KindFloat:
		return e.constant(t, o.value())
	}
	return operand{typ: t, cheap: o.cheap, scoped: o.scoped, view: o.view, build: func() core.Expr {
		x := o.build()
		if inner, ok := x.(*core.Convert); ok && isNeedless(inner, t) {
			if x = inner.X; core.TypeOf(x) == t {
				return x
			}
		}
		return &core.Convert{Pos: e.at, Type: t, X: x}
	}}
}

// isNeedless reports whether a conversion makes no difference if another to type t follows it.
func isNeedless(c *core.Convert, t *core.Type) bool {
	from := core.TypeOf(c.X)
	if c.Type.Kind != core.KindInt || t.Kind == core.KindFloat {
		return false
	}
	isWord := from.Kind == core.KindInt || from.Kind == core.KindPointer
	sameBits := isWord && t.Kind != core.KindBool && t != core.Integer
	return from == core.Bool || sameBits && t.Size <= c.Type.Size
}

// binary applies an operator to x and to y, which takes x's type unless it counts a shift.
func (e *emitter) binary(op core.Op, x, y operand) operand {
	t := x.typ
	if op != core.Shl && op != core.Shr {
		y = e.convert(y, t)
	}
	if folded, ok := e.fold(op, x, y); ok {
		return folded
	}
	if op.Compares() {
		t = core.Bool
	}
	return operand{typ: t, scoped: x.scoped || y.scoped, build: func() core.Expr {
		return &core.Binary{Pos: e.at, Op: op, X: x.build(), Y: y.build()}
	}}
}

// fold computes what needs no run and cannot fault.
func (e *emitter) fold(op core.Op, x, y operand) (operand, bool) {
	switch {
	case op == core.And && (x.is(1) || y.is(0)), op == core.Or && (x.is(0) || y.is(1)):
		return y, true
	case op == core.And && (y.is(1) || x.is(0)), op == core.Or && (y.is(0) || x.is(1)):
		return x, true
	case x.known == nil || y.known == nil:
		return operand{}, false
	}
	a, b, n := x.value(), y.value(), new(big.Int)
	switch order := a.Cmp(b); op {
	case core.Eq, core.Ne:
		return e.truth((order == 0) == (op == core.Eq)), true
	case core.Lt, core.Ge:
		return e.truth((order < 0) == (op == core.Lt)), true
	case core.Gt, core.Le:
		return e.truth((order > 0) == (op == core.Gt)), true
	case core.Add:
		n.Add(a, b)
	case core.Sub:
		n.Sub(a, b)
	case core.Mul:
		n.Mul(a, b)
	case core.BitAnd:
		n.And(a, b)
	case core.BitOr:
		n.Or(a, b)
	case core.BitXor:
		n.Xor(a, b)
	default:
		return operand{}, false
	}
	result := e.constant(x.typ, n)
	return result, !x.typ.Signed || result.value().Cmp(n) == 0
}

// with applies an operator to x and a small constant.
func (e *emitter) with(op core.Op, x operand, n int64) operand {
	if op == core.Shl || op == core.Shr {
		return e.binary(op, x, e.number(core.Int32, n))
	}
	return e.binary(op, x, e.number(x.typ, n))
}

func (e *emitter) unary(op core.Op, x operand) operand {
	if op == core.Not && x.known != nil {
		return e.truth(x.is(0))
	}
	return operand{typ: x.typ, scoped: x.scoped, build: func() core.Expr {
		return &core.Unary{Pos: e.at, Op: op, X: x.build()}
	}}
}

// choose is x if cond holds, and otherwise y at x's type.
func (e *emitter) choose(cond, x, y operand) operand {
	y = e.convert(y, x.typ)
	switch {
	case cond.is(1):
		return x
	case cond.is(0):
		return y
	}
	return operand{typ: x.typ, view: x.view, scoped: cond.scoped || x.scoped || y.scoped, build: func() core.Expr {
		return &core.Cond{Pos: e.at, If: cond.build(), Then: x.build(), Else: y.build()}
	}}
}
