package machine

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// carried returns a register that holds x, with any address that it carries.
func (c *compiler) carried(x flow.Expr) int32 {
	switch x := x.(type) {
	case *flow.Var:
		if r, ok := c.register(x); ok {
			return r
		}
	case *flow.Const:
		return c.constant(ValueOf(x.Type, x.Value))
	case *flow.FuncAddr:
		return c.constant(Value{Ref: c.statics.function(x.Func)})
	case *flow.Addr:
		if x.Object.Var.Storage == core.Global {
			return c.constant(Value{Ref: c.statics.Globals[x.Object.ID]})
		}
	case *flow.Convert:
		if c.carries(x) {
			return c.carried(x.X)
		} else if keepsWord(flow.TypeOf(x.X), x.Type) {
			return c.operand(x.X)
		}
	}
	r := c.temp()
	c.compute(r, x)
	return r
}

// into puts x in dst, which it writes only when it has read all else.
func (c *compiler) into(dst int32, x flow.Expr) {
	switch x.(type) {
	case *flow.Var, *flow.Const, *flow.FuncAddr, *flow.Addr:
		c.emit(instr{op: opMove, a: dst, b: c.carried(x)})
	default:
		c.compute(dst, x)
	}
}

func (c *compiler) compute(dst int32, x flow.Expr) {
	switch x := x.(type) {
	case *flow.Var:
		c.emit(instr{op: opGetGlobal, a: dst, k: int64(x.ID)})
	case *flow.Addr:
		c.emit(instr{op: opOwn, a: dst, k: int64(x.Object.ID)})
	case *flow.Self:
		c.emit(instr{op: opSelf, a: dst})
	case *flow.Unary:
		c.unary(dst, x)
	case *flow.Binary:
		c.binary(dst, x)
	case *flow.Convert:
		c.convert(dst, x)
	case *flow.Select:
		c.either(dst, x.If, x.Then, x.Else)
	case *flow.Offset:
		spare := uint8(64 - flow.TypeOf(x).Bits())
		c.emit(instr{op: opOffset, size: spare, a: dst, b: c.operand(x.Pointer), c: c.operand(x.Index), k: x.Stride})
	case *flow.Intrinsic:
		c.expressions = append(c.expressions, expression{x, c.operands(x.Args)})
		c.emit(instr{op: opCompute, a: dst, k: int64(len(c.expressions) - 1)})
	case *flow.Overflows:
		c.general(opCompute, dst, x, x.X)
	default:
		c.general(opCompute, dst, x, x)
	}
}

// general emits op, which may fall back on applying x to the parts of whole.
func (c *compiler) general(op opcode, dst int32, x, whole flow.Expr) {
	var parts []int32
	flow.Parts(whole, func(part flow.Expr) { parts = append(parts, c.operand(part)) })
	c.expressions = append(c.expressions, expression{x: x})
	c.emit(instr{op: op, a: dst, b: parts[0], c: parts[len(parts)-1], k: int64(len(c.expressions) - 1)})
}

func (c *compiler) either(dst int32, cond, then, otherwise flow.Expr) {
	no, end := c.newLabel(), c.newLabel()
	c.branch(cond, false, no)
	c.into(dst, then)
	c.jump(instr{op: opJump}, end)
	c.place(no)
	c.into(dst, otherwise)
	c.place(end)
}

func (c *compiler) truth(dst int32, cond flow.Expr) {
	c.either(dst, cond, &flow.Const{Type: core.Bool, Value: core.Int(1)}, &flow.Const{Type: core.Bool})
}

func (c *compiler) unary(dst int32, x *flow.Unary) {
	switch t := flow.TypeOf(x.X); {
	case x.Op == core.Not:
		c.emit(instr{op: opXor, a: dst, b: c.operand(x.X), c: c.constant(Value{N: 1})})
	case t.Kind != core.KindInt:
		c.general(opCompute, dst, x, x)
	case x.Op == core.Minus:
		c.emit(instr{op: opSub, a: dst, b: c.constant(Value{}), c: c.operand(x.X)})
		c.wrap(dst, dst, t)
	default:
		c.emit(instr{op: opXor, a: dst, b: c.operand(x.X), c: c.constant(Value{N: -1})})
		c.wrap(dst, dst, t)
	}
}

var (
	wordOps = [...]opcode{
		core.Add: opAdd, core.Sub: opSub, core.Mul: opMul, core.Div: opDiv, core.Rem: opRem,
		core.BitAnd: opAnd, core.BitOr: opOr, core.BitXor: opXor, core.Shl: opShl, core.ShlSign: opShl, core.Shr: opShr,
		core.And: opAnd, core.Or: opOr,
	}
	exactOps = [...]opcode{
		core.Add: opAddExact, core.Sub: opSubExact, core.Mul: opMulExact, core.Div: opDivExact, core.Rem: opRemExact,
	}
)

func (c *compiler) binary(dst int32, x *flow.Binary) {
	t := flow.TypeOf(x.X)
	switch {
	case !c.comparesWords(t):
	case x.Op.Compares():
		c.truth(dst, x)
		return
	case c.takesAddress(x):
		c.addressOperation(dst, x)
		return
	case t == core.Integer && x.Op <= core.Rem, t == core.Rational && x.Op <= core.Mul:
		c.exactOperation(dst, x)
		return
	case t == core.Uint64 && (x.Op == core.Div || x.Op == core.Rem):
	case t == core.Bool, t.Kind == core.KindInt && flow.TypeOf(x.Y).Kind == core.KindInt:
		c.wordOperation(dst, x, t)
		return
	}
	c.general(opCompute, dst, x, x)
}

// small returns x if it is a constant that an instruction can hold, with room to spare.
func small(x flow.Expr) (int32, bool) {
	if c, ok := x.(*flow.Const); ok {
		n, ok := c.Value.Int64()
		return int32(n), ok && -1<<30 < n && n < 1<<30
	}
	return 0, false
}

func (c *compiler) exactOperation(dst int32, x *flow.Binary) {
	switch n, ok := small(x.Y); {
	case ok && x.Op == core.Add:
		c.emit(instr{op: opAddSmall, a: dst, b: c.operand(x.X), c: n})
	case ok && x.Op == core.Sub:
		c.emit(instr{op: opAddSmall, a: dst, b: c.operand(x.X), c: -n})
	default:
		c.general(exactOps[x.Op], dst, x, x)
	}
}

// comparesWords reports whether a jump can compare two values of type t.
func (c *compiler) comparesWords(t *core.Type) bool {
	return t.Kind != core.KindFloat && (t != core.Thread || !c.TagsThreads)
}

func (c *compiler) wordOperation(dst int32, x *flow.Binary, t *core.Type) {
	op := wordOps[x.Op]
	if op == opShr && !t.Signed {
		op = opShrLogical
	}
	c.emit(instr{op: op, a: dst, b: c.operand(x.X), c: c.operand(x.Y), k: int64(t.Bits() - 1)})
	if op == opShl || !x.Fits && x.Op <= core.Div {
		c.wrap(dst, dst, t)
	}
}

// wrap sets dst to src as a machine integer of type t.
func (c *compiler) wrap(dst, src int32, t *core.Type) {
	if t.Size == 8 && dst == src {
		return
	}
	op := opZeroExtend
	if t.Signed {
		op = opSignExtend
	}
	c.emit(instr{op: op, a: dst, b: src, k: int64(64 - t.Bits())})
}

// keepsWord reports whether a conversion leaves every register as it is.
func keepsWord(from, to *core.Type) bool {
	switch {
	case from == to, from == core.Integer && to == core.Rational:
		return true
	case from.Kind != core.KindInt && from != core.Bool:
		return false
	case to == core.Integer || to == core.Rational:
		return from != core.Uint64
	}
	widens := to.Size > from.Size && (to.Signed || !from.Signed)
	return to.Kind == core.KindInt && (to.Size == 8 || from == core.Bool || widens)
}

func (c *compiler) convert(dst int32, x *flow.Convert) {
	switch from := flow.TypeOf(x.X); {
	case c.carries(x), keepsWord(from, x.Type) && !c.carries(x.X):
		c.into(dst, x.X)
	case x.Type == core.Pointer64:
		number := c.carried(x.X)
		c.expressions = append(c.expressions, expression{x: x})
		c.emit(instr{op: opCompute, a: dst, b: number, k: int64(len(c.expressions) - 1)})
	case x.Type == core.Bool && from.Kind != core.KindFloat:
		c.truth(dst, x)
	case from.Kind == core.KindInt && x.Type.Kind == core.KindInt:
		c.wrap(dst, c.operand(x.X), x.Type)
	default:
		c.general(opCompute, dst, x, x)
	}
}

// branch jumps to a label if cond is as given, and otherwise goes on.
func (c *compiler) branch(cond flow.Expr, is bool, to label) {
	switch x := cond.(type) {
	case *flow.Unary:
		c.branch(x.X, !is, to)
		return
	case *flow.Binary:
		if x.Op == core.And || x.Op == core.Or {
			c.connective(x, is, to)
			return
		}
		if x.Op.Compares() && c.comparesWords(flow.TypeOf(x.X)) {
			c.comparison(x, is, to)
			return
		}
	case *flow.Convert:
		if flow.TypeOf(x.X).Kind != core.KindFloat {
			cond = x.X
		}
	case *flow.Overflows:
		if is && c.overflow(x, to) {
			return
		}
	}
	op := opJumpEq
	if is {
		op = opJumpNe
	}
	c.jump(instr{op: op, b: c.carried(cond), c: c.constant(Value{})}, to)
}

func (c *compiler) connective(x *flow.Binary, is bool, to label) {
	if is == (x.Op == core.Or) {
		c.branch(x.X, is, to)
		c.branch(x.Y, is, to)
		return
	}
	skip := c.newLabel()
	c.branch(x.X, !is, skip)
	c.branch(x.Y, is, to)
	c.place(skip)
}

var smallJumps = [...]opcode{core.Lt: opJumpLtSmall, core.Ge: opJumpGeSmall}

var negations = [...]core.Op{
	core.Eq: core.Ne, core.Ne: core.Eq, core.Lt: core.Ge, core.Le: core.Gt, core.Gt: core.Le, core.Ge: core.Lt,
}

func (c *compiler) comparison(x *flow.Binary, is bool, to label) {
	op := x.Op
	if !is {
		op = negations[op]
	}
	if c.takesAddress(x) {
		c.addressOrdering(op, x.X, x.Y, to)
		return
	}
	if n, ok := small(x.Y); ok && (op == core.Lt || op == core.Ge) && flow.TypeOf(x.X).Signed {
		c.jump(instr{op: smallJumps[op], b: c.operand(x.X), c: n}, to)
		return
	}
	c.compareRegisters(op, flow.TypeOf(x.X), c.carried(x.X), c.carried(x.Y), to)
}

// compareRegisters jumps to a label if x op y, which are of type t.
func (c *compiler) compareRegisters(op core.Op, t *core.Type, x, y int32, to label) {
	in := instr{b: x, c: y}
	if op == core.Gt || op == core.Ge {
		in.b, in.c = in.c, in.b
	}
	unsigned, strict := t == core.Uint64, op == core.Lt || op == core.Gt
	switch {
	case op == core.Eq:
		in.op = opJumpEq
	case op == core.Ne:
		in.op = opJumpNe
	case unsigned && strict:
		in.op = opJumpBelow
	case unsigned:
		in.op = opJumpNotAbove
	case strict:
		in.op = opJumpLt
	default:
		in.op = opJumpLe
	}
	c.jump(in, to)
}

// overflow jumps to a label if x holds, provided that it is one of the common kinds.
func (c *compiler) overflow(x *flow.Overflows, to label) bool {
	b, ok := x.X.(*flow.Binary)
	if !ok || b.Type.Kind != core.KindInt || !b.Type.Signed {
		return false
	}
	switch {
	case b.Type.Size < 8 && b.Op <= core.Div:
		exact := c.temp()
		c.emit(instr{op: wordOps[b.Op], a: exact, b: c.operand(b.X), c: c.operand(b.Y)})
		c.jump(instr{op: opJumpWide, size: uint8(64 - b.Type.Bits()), b: exact}, to)
	case b.Op == core.Add:
		c.jump(instr{op: opJumpAddsOver, b: c.carried(b.X), c: c.carried(b.Y)}, to)
	case b.Op == core.Sub:
		c.jump(instr{op: opJumpSubsOver, b: c.carried(b.X), c: c.carried(b.Y)}, to)
	default:
		return false
	}
	return true
}
