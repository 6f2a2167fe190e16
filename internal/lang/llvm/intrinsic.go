package llvm

import (
	"math"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// idleIntrinsics start the names of those that do nothing in a run.
var idleIntrinsics = []string{
	"invariant.", "prefetch", "x86.sse2.pause", "va_end", "donothing", "sideeffect", "var.annotation",
	"experimental.noalias.scope.decl", "instrprof.", "stacksave",
}

// transparentIntrinsics start the names of those that yield their first argument.
var transparentIntrinsics = []string{
	"expect.", "threadlocal.address", "launder.invariant.group", "strip.invariant.group",
	"ptr.annotation", "annotation.", "ssa.copy", "canonicalize.",
}

// intrinsicArity gives the fewest arguments of those that take more than one.
var intrinsicArity = map[string]int{
	"memcpy": 3, "memmove": 3, "memset": 3, "va_copy": 2, "objectsize": 2, "ptrmask": 2,
	"fshl": 3, "fshr": 3, "fmuladd": 3, "is": 1,
	"smax": 2, "smin": 2, "umax": 2, "umin": 2, "sadd": 2, "ssub": 2, "smul": 2, "uadd": 2, "usub": 2, "umul": 2,
	"trap": 0, "debugtrap": 0, "x86": 0, "readcyclecounter": 0,
}

func startsWithAny(name string, prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// intrinsic lowers a call of one, by its name after "llvm.".
func (f *body) intrinsic(name string, v *ir.Value) operand {
	stem, rest, _ := strings.Cut(name, ".")
	arity, listed := intrinsicArity[stem]
	switch {
	case startsWithAny(name, idleIntrinsics):
		return f.anything(v.Type)
	case len(v.Arguments()) < arity || !listed && len(v.Arguments()) == 0:
	case startsWithAny(name, transparentIntrinsics):
		return f.operand(v.Args[0])
	case isTypeTest(v):
		return f.truth(true)
	case f.controlIntrinsic(stem, rest, v) || f.memoryIntrinsic(stem, v):
		return operand{}
	case v.Type.Kind != ir.Vector && v.Args[0].Type.Kind != ir.Vector:
		if o, ok := f.valueIntrinsic(stem, rest, v); ok {
			return o
		}
	}
	f.unmodelled("a call of llvm." + name)
	return f.anything(v.Type)
}

func (f *body) controlIntrinsic(stem, rest string, v *ir.Value) bool {
	switch stem {
	case "lifetime":
		if slot, starts := lifetimeOf(v); starts && f.scopes.marked[slot] {
			f.operand(slot)
			f.moveTo(f.scopes.of[slot])
		} else if f.scopes.marked[slot] {
			f.moveTo(f.scope.parent)
		}
	case "assume":
		f.require(f.scalarOf(v.Args[0]), core.FaultAssert, "an assumption that was given to the compiler is false")
	case "trap", "debugtrap":
		f.fault(core.FaultAssert, "the program traps")
	case "ubsantrap":
		if trapOf(v.Block) == checkReturn {
			f.fault(core.FaultUninit, f.Name+" ended without a value")
		} else {
			f.fault(core.FaultAssert, "a check for undefined behaviour fails")
		}
	case "x86":
		_, instruction, _ := strings.Cut(rest, ".")
		order, ok := fences[instruction]
		if ok {
			f.fence(order)
		}
		return ok
	default:
		return false
	}
	return true
}

func (f *body) memoryIntrinsic(stem string, v *ir.Value) bool {
	size := func() operand { return f.unsigned(f.scalarOf(v.Args[2]), v.Args[2].Type) }
	switch stem {
	case "memcpy", "memmove":
		f.copyBytes(f.pointerOf(v.Args[0]), f.pointerOf(v.Args[1]), size())
	case "memset":
		f.fill(f.pointerOf(v.Args[0]), f.scalarOf(v.Args[1]), size())
	case "va_start":
		f.startList(f.hold(f.pointerOf(v.Args[0])))
	case "va_copy":
		bytes := map[*core.Type]int64{core.Pointer32: 4, core.Pointer64: listSize}[f.pointer]
		f.copyBytes(f.pointerOf(v.Args[0]), f.pointerOf(v.Args[1]), f.number(core.Int64, bytes))
	case "stackrestore":
		f.shrink(savedAt(v.Args[0]))
	default:
		return false
	}
	return true
}

// savedAt returns where in the text a stack pointer was saved.
func savedAt(v *ir.Value) int {
	if v.Op == "load" {
		for _, user := range v.Args[0].Users {
			if user.Op == "store" {
				return user.Offset
			}
		}
	}
	return v.Offset
}

func (f *body) valueIntrinsic(stem, rest string, v *ir.Value) (operand, bool) {
	switch {
	case stem == "eh" && strings.HasPrefix(rest, "typeid.for"):
		return f.typeNumber(v.Args[0]), true
	case stem == "is" && strings.HasPrefix(rest, "constant"):
		return f.truth(false), true
	case stem == "objectsize" && isNotZero(v.Args[1]): // the least that it can be
		return f.zero(v.Type), true
	case stem == "objectsize":
		return f.constant(f.carrier(v.Type), mask(v.Type.Bits)), true
	}
	var args []operand
	for _, arg := range v.Arguments() {
		args = append(args, f.hold(f.scalarOf(arg)))
	}
	switch t := v.Args[0].Type; {
	case stem == "ptrmask":
		return f.convert(f.binary(core.BitAnd, f.convert(args[0], f.word), args[1]), f.pointer), true
	case t.Kind == ir.Float && stem == "is" && len(args) == 2 && args[1].known != nil:
		return f.isOfClass(args[0], args[1].known.Int64()), true
	case t.Kind == ir.Float && isNative(t):
		return f.floatIntrinsic(stem, args, v.Type)
	case t.Kind != ir.Int:
		return operand{}, false
	case strings.HasPrefix(rest, "with.overflow") && v.Has(ir.Checking) && stem[0] == 's':
		// The core's own arithmetic is such a check.
		return operand{parts: []operand{f.integerOperation(stem[1:], args[0], args[1], t, true), f.truth(false)}}, true
	case strings.HasPrefix(rest, "with.overflow"):
		return f.withOverflow(stem, args[0], args[1], t), true
	case strings.HasPrefix(rest, "sat") && operators[stem[1:]] <= core.Sub && intrinsicArity[stem] == 2:
		return f.saturated(stem, args[0], args[1], t), true
	default:
		return f.bitIntrinsic(stem, args, t)
	}
}

// exactly returns the unbounded result of sadd, usub and their kin.
func (e *emitter) exactly(name string, x, y operand, t *ir.Type) operand {
	view := e.unsigned
	if name[0] == 's' {
		view = e.signed
	}
	return e.now(e.binary(operators[name[1:]], e.convert(view(x, t), core.Integer), view(y, t)))
}

func (e *emitter) withOverflow(name string, x, y operand, t *ir.Type) operand {
	if name == "umul" && isMachine(t) && y.known != nil && y.known.Sign() > 0 { // as in new T[n]
		x, y = e.unsigned(x, t), e.unsigned(y, t)
		most := mask(t.Bits)
		over := e.binary(core.Gt, x, e.constant(x.typ, most.Div(most, y.known)))
		return operand{parts: []operand{e.binary(core.Mul, x, y), over}}
	}
	exact := e.exactly(name, x, y, t)
	return operand{parts: []operand{e.wrapped(exact, t), e.unary(core.Not, e.fits(exact, t, name[0] == 's'))}}
}

func (e *emitter) saturated(name string, x, y operand, t *ir.Type) operand {
	exact, low, high := e.exactly(name, x, y, t), e.number(core.Integer, 0), e.constant(core.Integer, mask(t.Bits))
	if name[0] == 's' {
		high = e.constant(core.Integer, mask(t.Bits-1))
		low = e.binary(core.Sub, e.number(core.Integer, -1), high)
	}
	capped := e.choose(e.binary(core.Gt, exact, high), high, exact)
	return e.wrapped(e.choose(e.binary(core.Lt, exact, low), low, capped), t)
}

func (e *emitter) bitIntrinsic(name string, args []operand, t *ir.Type) (operand, bool) {
	x, bits := e.hold(e.unsigned(args[0], t)), int64(t.Bits)
	switch name {
	case "smax", "smin", "umax", "umin":
		return e.extreme(name, args[0], args[1], t), true
	case "abs":
		checked := len(args) > 1 && args[1].is(1)
		result := e.temp(e.carrier(t))
		e.when(e.with(core.Lt, e.signed(x, t), 0), func() {
			e.set(result, e.integerOperation("sub", e.zero(t), x, t, checked))
		}, func() { e.set(result, x) })
		return e.valueOf(result), true
	case "ctpop":
		return e.countOnes(x, bits), true
	case "ctlz", "cttz":
		if len(args) > 1 && args[1].is(1) {
			e.overflowsUnless(e.with(core.Ne, x, 0), core.Shl)
		}
		if name == "cttz" {
			trailing := e.binary(core.BitAnd, e.unary(core.BitNot, x), e.with(core.Sub, x, 1))
			return e.countOnes(e.wrappedAs(trailing, t), bits), true
		}
		for shift := int64(1); shift < bits; shift *= 2 {
			x = e.now(e.binary(core.BitOr, x, e.with(core.Shr, x, shift)))
		}
		return e.binary(core.Sub, e.number(x.typ, bits), e.countOnes(x, bits)), true
	case "bswap":
		return e.reversed(x, bits, 8), true
	case "bitreverse":
		return e.reversed(x, bits, 1), true
	case "fshl", "fshr":
		return e.funnel(name == "fshl", x, e.unsigned(args[1], t), e.unsigned(args[2], t), t), true
	}
	return operand{}, false
}

func (e *emitter) wrappedAs(o operand, t *ir.Type) operand { return e.unsigned(e.wrapped(o, t), t) }

// countOnes adds neighbouring fields of bits, which double in width each round.
func (e *emitter) countOnes(x operand, bits int64) operand {
	for width := 1; int64(width) < bits; width *= 2 {
		pattern := mask(width)
		for filled := 2 * width; int64(filled) < bits; filled *= 2 {
			pattern.Or(pattern, mask(0).Lsh(pattern, uint(filled)))
		}
		x = e.hold(x)
		fields := e.constant(x.typ, pattern)
		upper := e.binary(core.BitAnd, e.with(core.Shr, x, int64(width)), fields)
		x = e.binary(core.Add, e.binary(core.BitAnd, x, fields), upper)
	}
	return e.now(x)
}

// reversed turns round the order of the fields of some width.
func (e *emitter) reversed(x operand, bits, width int64) operand {
	result := e.number(x.typ, 0)
	for at := int64(0); at+width <= bits; at += width {
		field := e.binary(core.BitAnd, e.with(core.Shr, x, at), e.constant(x.typ, mask(int(width))))
		result = e.binary(core.BitOr, e.with(core.Shl, field, bits-width-at), result)
	}
	return e.now(result)
}

// funnel shifts the two as one number, and returns its high half after a shift to the left, or else its low one.
func (e *emitter) funnel(left bool, high, low, count operand, t *ir.Type) operand {
	count = e.now(e.with(core.Rem, count, int64(t.Bits)))
	rest := e.binary(core.Sub, e.number(count.typ, int64(t.Bits)-1), count)
	if left {
		high, low = e.binary(core.Shl, high, count), e.binary(core.Shr, e.with(core.Shr, low, 1), rest)
	} else {
		high, low = e.binary(core.Shl, e.with(core.Shl, high, 1), rest), e.binary(core.Shr, low, count)
	}
	return e.now(e.wrapped(e.binary(core.BitOr, high, low), t))
}

func (e *emitter) floatIntrinsic(name string, args []operand, result *ir.Type) (operand, bool) {
	switch name {
	case "fmuladd": // which may round once or twice, and on x86-64 rounds twice
		return e.binary(core.Add, e.binary(core.Mul, args[0], args[1]), args[2]), true
	case "sqrt", "fabs", "floor", "ceil", "trunc", "round", "rint", "nearbyint", "exp", "exp2", "log", "log2", "log10",
		"sin", "cos", "tan", "pow", "copysign":
		return e.math(name, args...), true
	case "powi":
		return e.math("pow", args...), true
	case "roundeven":
		return e.math("rint", args...), true
	case "lround", "llround", "lrint", "llrint":
		rounded := e.math(strings.TrimLeft(name, "l"), args...)
		return e.cast("fptosi", rounded, &ir.Type{Kind: ir.Float, Bits: 64}, result), true
	case "minnum", "maxnum":
		x, y := args[0], args[len(args)-1]
		either := e.math("f"+name[:3], x, y)
		return e.choose(e.binary(core.Ne, x, x), y, e.choose(e.binary(core.Ne, y, y), x, either)), true
	}
	return operand{}, false
}

// isOfClass lowers llvm.is.fpclass. Its bits stand for two kinds of NaN and then for the
// infinite, normal, subnormal and zero numbers, first the negative ones and then the positive in reverse.
func (e *emitter) isOfClass(x operand, classes int64) operand {
	least := 0x1p-1022
	if x.typ == core.Float32 {
		least = 0x1p-126
	}
	size := e.math("fabs", x)
	negative := e.now(e.with(core.Lt, e.math("copysign", e.float(x.typ, 1), x), 0))
	above := func(op core.Op, bound float64) operand { return e.binary(op, size, e.float(x.typ, bound)) }
	kinds := []operand{
		above(core.Eq, math.Inf(1)), e.binary(core.And, above(core.Ge, least), above(core.Lt, math.Inf(1))),
		e.binary(core.And, above(core.Gt, 0), above(core.Lt, least)), above(core.Eq, 0),
	}
	is := e.binary(core.And, e.truth(classes&3 != 0), e.binary(core.Ne, x, x))
	for i, kind := range kinds {
		signed := e.choose(negative, e.truth(classes>>(2+i)&1 != 0), e.truth(classes>>(9-i)&1 != 0))
		is = e.binary(core.Or, is, e.binary(core.And, kind, signed))
	}
	return is
}
