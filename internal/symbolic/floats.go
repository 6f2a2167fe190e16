package symbolic

import (
	"math"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

var floatArithmetic = map[core.Op]smt.FloatOp{
	core.Add: smt.FloatAdd, core.Sub: smt.FloatSub, core.Mul: smt.FloatMul, core.Div: smt.FloatDiv,
}

// exactIntrinsics are the functions of <math.h> whose results IEEE 754 fixes.
var exactIntrinsics = map[string]smt.FloatOp{
	"sqrt": smt.FloatSqrt, "fabs": smt.FloatAbs, "floor": smt.FloatFloor, "ceil": smt.FloatCeil,
	"trunc": smt.FloatTrunc, "round": smt.FloatRound, "rint": smt.FloatRint, "nearbyint": smt.FloatRint,
}

func (e *Encoder) floatBinary(op core.Op, a, b *smt.Term) *smt.Term {
	switch c := e.Terms; op {
	case core.Eq:
		return c.Float(smt.FloatEq, a, b)
	case core.Ne:
		return c.Not(c.Float(smt.FloatEq, a, b))
	case core.Lt:
		return c.Float(smt.FloatLt, a, b)
	case core.Le:
		return c.Float(smt.FloatLe, a, b)
	case core.Gt:
		return c.Float(smt.FloatLt, b, a)
	case core.Ge:
		return c.Float(smt.FloatLe, b, a)
	}
	return e.Terms.Float(floatArithmetic[op], a, b)
}

// intrinsic computes a library function if its arguments are constants, or if the solver has it.
func (x *step) intrinsic(call *flow.Intrinsic) Value {
	var terms []*smt.Term
	var constants []core.Number
	for _, arg := range call.Args {
		t := x.term(arg)
		if terms = append(terms, t); t.IsConst() {
			constants = append(constants, Number(flow.TypeOf(arg), t))
		}
	}
	if len(terms) > 0 && len(constants) == len(terms) {
		if result, known := arith.Intrinsic(call.Name, flow.TypeOf(call.Args[0]), constants); known {
			return Value{Term: x.Constant(call.Type, result)}
		}
	}
	if op, exact := exactIntrinsics[call.Name]; exact && len(terms) == 1 && terms[0].Sort == x.Sort(call.Type) {
		return Value{Term: x.c.Float(op, terms[0])}
	}
	return x.beyond(call.Type, "the library function "+call.Name)
}

// floatConversion converts to or from a float. An unbounded integer passes through 64 bits, and is refused beyond them.
func (x *step) floatConversion(a *smt.Term, from, to *core.Type) Value {
	c := x.c
	switch {
	case from.Kind == to.Kind:
		return Value{Term: c.ToFloat(a, x.Sort(to), true)}
	case to == core.Bool:
		return Value{Term: c.Not(c.Float(smt.FloatEq, a, c.Zero(a.Sort)))}
	case from == core.Bool:
		return Value{Term: c.Ite(a, x.Constant(to, core.Float(1)), x.Constant(to, core.Float(0)))}
	case !from.IsIntegral() && !to.IsIntegral():
		return x.beyond(to, "a conversion between a float and "+from.String())
	case from == core.Integer:
		x.refuse(c.Not(x.within(a, rangeOf(core.Int64))), "so large a number as a float")
		return Value{Term: c.ToFloat(c.ToBits(a, core.Int64.Bits()), x.Sort(to), true)}
	case from.IsIntegral():
		if a.Sort == smt.Int {
			a = c.ToBits(a, from.Bits())
		}
		return Value{Term: c.ToFloat(a, x.Sort(to), from.Signed)}
	}
	machine := to
	if to == core.Integer {
		machine = core.Int64
		x.refuse(c.And(x.floatFits(a, to), c.Not(x.floatFits(a, machine))), "so large a float as an integer")
	}
	whole := c.FloatToBits(a, machine.Bits(), machine.Signed)
	if x.Sort(to) == smt.Int {
		whole = x.wrap(machine, c.ToNat(whole), rangeOf(unsigned(machine)))
	}
	return Value{Term: c.Ite(x.floatFits(a, to), whole, c.Zero(whole.Sort))}
}

// floatFits tells whether a float, once truncated, is a value of an integral type.
func (e *Encoder) floatFits(a *smt.Term, t *core.Type) *smt.Term {
	c := e.Terms
	below := func(low, high *smt.Term) *smt.Term { return c.Float(smt.FloatLt, low, high) }
	constant := func(f float64) *smt.Term { return c.FloatConst(f, a.Sort) }
	switch {
	case t == core.Integer:
		return below(c.Float(smt.FloatAbs, a), constant(math.Inf(1)))
	case !t.Signed:
		return c.And(below(constant(-1), a), below(a, constant(math.Ldexp(1, t.Bits()))))
	}
	// Where the number just below the range is no float, it rounds to the least one in it.
	least := -math.Ldexp(1, t.Bits()-1)
	highEnough := c.Or(below(constant(least-1), a), c.Float(smt.FloatLe, constant(least), a))
	return c.And(highEnough, below(a, constant(-least)))
}
