package llvm

import (
	"math/big"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

func isMachine(t *ir.Type) bool { return isNative(t) && t.Bits != 1 }

// unsigned returns the number that an integer's bits stand for without a sign.
func (e *emitter) unsigned(o operand, t *ir.Type) operand {
	if isMachine(t) {
		return e.convert(o, integerType(t.Size, false))
	}
	return e.convert(o, core.Integer)
}

// signed returns the number that an integer's bits stand for in two's complement.
func (e *emitter) signed(o operand, t *ir.Type) operand {
	switch {
	case isMachine(t):
		return e.convert(o, integerType(t.Size, true))
	case t.Bits <= 1:
		return e.choose(e.convert(o, core.Bool), e.number(core.Int32, -1), e.number(core.Int32, 0))
	}
	o = e.hold(o)
	negative := e.binary(core.Ge, o, e.constant(core.Integer, power(t.Bits-1)))
	return e.choose(negative, e.binary(core.Sub, o, e.constant(core.Integer, power(t.Bits))), o)
}

// wrapped returns the low bits of any number, as an integer of type t.
func (e *emitter) wrapped(o operand, t *ir.Type) operand {
	switch {
	case o.typ == core.Bool && t.Bits <= 8, carries(o.typ, t):
		return o
	case t.Bits == 1:
		return e.with(core.Ne, e.with(core.BitAnd, e.convert(o, core.Uint8), 1), 0)
	case isMachine(t):
		return e.convert(o, integerType(t.Size, o.typ.Signed || o.typ.Size < t.Size))
	}
	return e.binary(core.BitAnd, e.convert(o, core.Integer), e.constant(core.Integer, mask(t.Bits)))
}

var operators = map[string]core.Op{
	"add": core.Add, "sub": core.Sub, "mul": core.Mul,
	"udiv": core.Div, "sdiv": core.Div, "urem": core.Rem, "srem": core.Rem,
	"shl": core.Shl, "lshr": core.Shr, "ashr": core.Shr, "and": core.BitAnd, "or": core.BitOr, "xor": core.BitXor,
	"fadd": core.Add, "fsub": core.Sub, "fmul": core.Mul, "fdiv": core.Div,
}

var logicalOperators = map[string]core.Op{"and": core.And, "or": core.Or, "xor": core.Ne}

// integerOperation applies one of LLVM's operators. Signed overflow is a fault if checked is set.
func (e *emitter) integerOperation(name string, x, y operand, t *ir.Type, checked bool) operand {
	op := operators[name]
	if logical, ok := logicalOperators[name]; ok {
		switch {
		case t.Bits == 1 && name == "xor" && y.is(1):
			return e.unary(core.Not, x)
		case t.Bits == 1:
			return e.binary(logical, x, y)
		case x.typ.Kind == core.KindInt && x.known == nil:
			return e.binary(op, x, y)
		}
	}
	view := e.unsigned
	if checked && op <= core.Mul || name == "sdiv" || name == "srem" || name == "ashr" {
		view = e.signed
	}
	x = view(x, t)
	if op == core.Shl || op == core.Shr {
		y = e.shiftCount(y, t)
	} else {
		y = view(y, t)
	}
	result := e.binary(op, x, y)
	if op > core.Mul && (op < core.BitAnd || op > core.BitXor) || checked {
		result = e.now(result)
	}
	if checked && op <= core.Mul && !isMachine(t) {
		e.overflowsUnless(e.fits(result, t, true), core.Add)
	}
	return e.wrapped(result, t)
}

func (e *emitter) shiftCount(count operand, t *ir.Type) operand {
	if count = e.unsigned(count, t); isMachine(t) {
		return count
	}
	count = e.hold(count)
	e.overflowsUnless(e.with(core.Lt, count, int64(t.Bits)), core.Shl)
	return e.with(core.Rem, count, int64(t.Bits))
}

// fits tests that an exact number is in the range of t.
func (e *emitter) fits(n operand, t *ir.Type, signed bool) operand {
	low, high := new(big.Int), power(t.Bits)
	if signed {
		high = power(t.Bits - 1)
		low.Neg(high)
	}
	atLeast := e.binary(core.Ge, n, e.constant(core.Integer, low))
	return e.binary(core.And, atLeast, e.binary(core.Lt, n, e.constant(core.Integer, high)))
}

// overflowsUnless is an overflow of an addition or a shift unless ok holds.
// An Assert would not do, since the run must go on where overflow is not looked for.
func (e *emitter) overflowsUnless(ok operand, op core.Op) {
	e.when(e.unary(core.Not, ok), func() {
		most := e.number(core.Int32, 1<<31-1)
		e.emit(&core.Eval{Pos: e.at, X: &core.Binary{Pos: e.at, Op: op, X: most.build(), Y: most.build()}})
	}, nil)
}

func (e *emitter) floatOperation(name string, x, y operand, t *ir.Type) operand {
	if !isNative(t) {
		e.unmodelled("arithmetic on a long double or another unusual float")
	}
	if name == "frem" {
		return e.math("fmod", x, y)
	}
	return e.binary(operators[name], x, y)
}

// math applies a function of <math.h> at the type of its first argument.
func (e *emitter) math(name string, args ...operand) operand {
	x := &core.Intrinsic{Pos: e.at, Name: name, Type: core.Float64}
	for _, arg := range args {
		x.Args = append(x.Args, e.convert(arg, core.Float64).build())
	}
	return e.convert(e.compute(x), args[0].typ)
}

var relations = map[string]core.Op{
	"eq": core.Eq, "ne": core.Ne, "lt": core.Lt, "le": core.Le, "gt": core.Gt, "ge": core.Ge,
}

// compare lowers an icmp.
func (e *emitter) compare(predicate string, x, y operand, t *ir.Type) operand {
	op, isEquality := relations[predicate]
	if !isEquality {
		op = relations[predicate[min(len(predicate), 1):]]
	}
	bothPointers := x.typ == e.pointer && (y.typ == e.pointer || y.is(0))
	switch {
	case !op.Compares():
		e.unmodelled("the comparison " + predicate)
		return e.truth(false)
	case isEquality && y.is(0) && (x.root != nil && x.offset == 0 || x.symbol != nil):
		return e.truth(op == core.Ne)
	case t.Kind == ir.Pointer || bothPointers && predicate[0] != 's':
		return e.binary(op, e.convert(x, e.pointer), y)
	case isEquality && (x.typ == y.typ || y.known != nil && x.typ.Kind == core.KindInt):
		return e.binary(op, x, y)
	case predicate[0] == 's':
		return e.binary(op, e.signed(x, t), e.signed(y, t))
	}
	return e.binary(op, e.unsigned(x, t), e.unsigned(y, t))
}

// compareFloats lowers an fcmp. A predicate that starts with u holds also if an operand is not a number.
func (e *emitter) compareFloats(predicate string, x, y operand) operand {
	x, y = e.hold(x), e.hold(y)
	opposite := map[string]string{
		"ueq": "one", "une": "oeq", "ult": "oge", "ule": "ogt", "ugt": "ole", "uge": "olt", "uno": "ord",
	}
	switch op := relations[strings.TrimPrefix(predicate, "o")]; {
	case opposite[predicate] != "":
		return e.unary(core.Not, e.compareFloats(opposite[predicate], x, y))
	case predicate == "ord":
		return e.binary(core.And, e.binary(core.Eq, x, x), e.binary(core.Eq, y, y))
	case predicate == "one":
		return e.binary(core.Or, e.binary(core.Lt, x, y), e.binary(core.Gt, x, y))
	case op.Compares():
		return e.binary(op, x, y)
	}
	return e.truth(predicate == "true")
}

// cast lowers a conversion between scalars, other than a bitcast.
func (e *emitter) cast(name string, o operand, from, to *ir.Type) operand {
	if name == "inttoptr" {
		return e.asPointer(o, from)
	}
	o = e.scalar(o, from)
	unusual := func(t *ir.Type) bool { return t.Kind == ir.Float && !isNative(t) && !isExtended(t) }
	if unusual(from) || unusual(to) {
		e.unmodelled("a float of 16 or 128 bits")
	}
	switch name {
	case "zext", "ptrtoint":
		if o.typ == core.Bool || from.Size == to.Size && isMachine(from) {
			return e.wrapped(o, to)
		}
		return e.wrapped(e.unsigned(o, from), to)
	case "sext":
		return e.wrapped(e.signed(o, from), to)
	case "sitofp":
		return e.toFloat(e.signed(o, from), to)
	case "uitofp":
		return e.toFloat(e.unsigned(o, from), to)
	case "fptosi", "fptoui":
		if isMachine(to) {
			return e.now(e.convert(o, integerType(to.Size, name == "fptosi")))
		}
		exact := e.now(e.convert(o, core.Integer))
		e.overflowsUnless(e.fits(exact, to, name == "fptosi"), core.Add)
		return e.wrapped(exact, to)
	case "trunc":
		return e.wrapped(o, to)
	}
	return e.convert(o, e.carrier(to))
}

func (e *emitter) toFloat(n operand, to *ir.Type) operand {
	if isExtended(to) && (n.typ.Size > 4 || n.typ == core.Integer) {
		n = e.hold(e.convert(n, core.Integer))
		const significand = 53
		e.when(e.fits(n, &ir.Type{Bits: significand}, true), func() {}, func() {
			e.unmodelled("a long double that has more digits than a double")
		})
	}
	return e.convert(n, e.carrier(to))
}

// reinterpret lowers a bitcast, through memory.
func (e *emitter) reinterpret(o operand, from, to *ir.Type) operand {
	if isExtended(from) || isExtended(to) || from.Width() != to.Width() || isMask(from) || isMask(to) {
		e.unmodelled("the bits of a value of type " + from.String())
		return operand{}
	}
	return operand{stored: new(e.inMemory(o, from))}
}

// isMask reports whether t is a vector whose elements are not whole bytes.
func isMask(t *ir.Type) bool {
	return t.Kind == ir.Vector && t.Elem.Kind == ir.Int && t.Elem.Bits%8 != 0
}

// operate lowers what may be an instruction or a constant expression, and returns false for anything else.
func (e *emitter) operate(v *ir.Value, args []operand) (operand, bool) {
	switch v.Op {
	case "getelementptr":
		return e.elementPointer(v, args), true
	case "bitcast", "addrspacecast":
		if v.Type.Kind == ir.Pointer {
			return args[0], true
		}
		return e.reinterpret(args[0], v.Args[0].Type, v.Type), true
	case "freeze":
		return args[0], true
	case "extractvalue":
		o, t := args[0], v.Args[0].Type
		for _, i := range v.Indices {
			o = e.part(o, t, int64(i))
			t, _ = t.Part(int64(i))
		}
		return o, true
	case "insertvalue":
		return e.replaced(args[0], v.Type, v.Indices, e.lasting(args[1])), true
	case "extractelement", "insertelement", "shufflevector":
		return e.rearrange(v, args), true
	}
	if !ir.IsOperator(v.Op) {
		return operand{}, false
	}
	types := make([]*ir.Type, len(args))
	for i, arg := range v.Args {
		types[i] = arg.Type
	}
	if v.Type.Kind == ir.Vector {
		return e.elementwise(v, args, types), true
	}
	return e.operateOnScalars(v, v.Type, args, types), true
}

// lasting returns o in a form that may be kept as a part of another value.
func (e *emitter) lasting(o operand) operand {
	if o.scoped {
		return e.now(o)
	}
	return e.hold(o)
}

func (e *emitter) operateOnScalars(v *ir.Value, result *ir.Type, args []operand, types []*ir.Type) operand {
	t := types[0]
	switch {
	case v.Op == "select":
		return e.selection(e.convert(e.scalar(args[0], t), core.Bool), args[1], args[2], result)
	case v.Op == "fneg":
		return e.unary(core.Minus, e.scalar(args[0], t))
	case len(args) == 1:
		return e.cast(v.Op, args[0], t, result)
	}
	x, y := e.scalar(args[0], t), e.scalar(args[1], t)
	switch {
	case !t.IsScalar() || (v.Op[0] == 'f') != (t.Kind == ir.Float):
		e.unmodelled(v.Op + " on a value of type " + t.String())
		return operand{}
	case v.Op == "icmp":
		return e.compare(v.Text, x, y, t)
	case v.Op == "fcmp":
		return e.compareFloats(v.Text, x, y)
	case t.Kind == ir.Float:
		return e.floatOperation(v.Op, x, y, t)
	case v.Op == "sub" && strings.HasPrefix(v.Name, "sub.ptr.sub") && x.typ == e.pointer && y.typ == e.pointer:
		return e.compute(&core.Distance{Pos: e.at, X: x.build(), Y: y.build(), Stride: 1, Type: e.word})
	}
	return e.integerOperation(v.Op, x, y, t, v.Has(ir.NoSignedWrap))
}

func (e *emitter) selection(cond, x, y operand, t *ir.Type) operand {
	if x.typ != nil && y.typ != nil {
		if x.typ != y.typ && (x.known != nil || x.typ == core.Bool) {
			x = e.convert(x, e.carrier(t))
		}
		return e.choose(cond, x, y)
	}
	held := e.buffer(e.plainShape(t))
	e.when(cond, func() { e.store(held, t, x) }, func() { e.store(held, t, y) })
	return operand{stored: &held}
}

// elementwise applies an operator to each element of vectors.
func (e *emitter) elementwise(v *ir.Value, args []operand, types []*ir.Type) operand {
	parts := make([]operand, min(v.Type.Len, maxParts))
	for i := range parts {
		elems, elemTypes := make([]operand, len(args)), make([]*ir.Type, len(args))
		for j, t := range types {
			if elems[j], elemTypes[j] = args[j], t; t.Kind == ir.Vector {
				elems[j], elemTypes[j] = e.part(args[j], t, int64(i)), t.Elem
			}
		}
		parts[i] = e.lasting(e.operateOnScalars(v, v.Type.Elem, elems, elemTypes))
	}
	return operand{parts: parts}
}

// rearrange lowers the instructions that pick and place the elements of vectors.
func (e *emitter) rearrange(v *ir.Value, args []operand) operand {
	t, last := v.Args[0].Type, len(args)-1
	if v.Op == "shufflevector" {
		parts := make([]operand, min(v.Type.Len, maxParts))
		for i := range parts {
			choice := e.part(args[last], v.Args[last].Type, int64(i))
			if v.Args[last].Op == ir.OpZero {
				choice = e.number(core.Int32, 0)
			}
			if choice.known != nil && choice.known.Cmp(big.NewInt(2*t.Len)) < 0 {
				parts[i] = e.part(args[choice.known.Int64()/t.Len], t, choice.known.Int64()%t.Len)
			}
		}
		return operand{parts: parts}
	}
	index := e.hold(e.unsigned(e.scalar(args[last], v.Args[last].Type), v.Args[last].Type))
	e.require(e.with(core.Lt, index, t.Len), core.FaultMemory, "index outside a vector")
	held := e.buffer(e.plainShape(t))
	e.store(held, t, args[0])
	element := e.indexed(held, index, t.Elem.Size)
	if v.Op == "extractelement" {
		return e.snapshot(element, t.Elem.Width())
	}
	e.store(element, t.Elem, args[1])
	return operand{stored: &held}
}
