// Package arith is the one concrete meaning of the core's scalars, on core.Number.
//
// An operator returns its result and a fault, which is empty if there is none.
// After an overflow the result is the wrapped one.
package arith

import (
	"cmp"
	"math"
	"math/big"

	"github.com/tenet/tenet/core"
)

// Range returns the least and the greatest value of Bool or a machine integer type.
func Range(t *core.Type) (lo, hi core.Number) {
	switch {
	case t == core.Bool:
		return core.Int(0), core.Int(1)
	case t.Signed:
		return core.Int(-1 << (t.Bits() - 1)), core.Int(1<<(t.Bits()-1) - 1)
	}
	return core.Int(0), core.Uint(math.MaxUint64 >> (64 - t.Bits()))
}

// LowBits returns the low 64 bits of an integer's two's complement.
func LowBits(x core.Number) uint64 {
	if n, ok := x.Int64(); ok {
		return uint64(n)
	}
	return new(big.Int).And(x.BigInt(), new(big.Int).SetUint64(math.MaxUint64)).Uint64()
}

// Wrap returns the value of machine integer type t that has the given low bits.
func Wrap(t *core.Type, bits uint64) core.Number {
	spare := 64 - t.Bits()
	if t.Signed {
		return core.Int(int64(bits<<spare) >> spare)
	}
	return core.Uint(bits << spare >> spare)
}

// fit brings an exact result into t.
func fit(t *core.Type, exact core.Number) (core.Number, core.Fault) {
	if t.Kind != core.KindInt {
		return exact, ""
	}
	wrapped := Wrap(t, LowBits(exact))
	if t.Signed && wrapped != exact {
		return wrapped, core.FaultOverflow
	}
	return wrapped, ""
}

// Unary applies Not, Minus or BitNot to x of type t.
func Unary(op core.Op, t *core.Type, x core.Number) (core.Number, core.Fault) {
	switch {
	case op == core.Not:
		return core.Truth(x.IsZero()), ""
	case op == core.BitNot:
		return Binary(core.BitXor, t, x, core.Int(-1))
	case t.Kind == core.KindFloat:
		return core.Float(-x.Float64()), ""
	}
	return Binary(core.Sub, t, core.Int(0), x)
}

// Binary applies op to x of type t and y. The caller bounds the count of a left shift of an unbounded integer.
func Binary(op core.Op, t *core.Type, x, y core.Number) (core.Number, core.Fault) {
	switch {
	case t.Kind == core.KindFloat:
		return floating(op, t, x.Float64(), y.Float64()), ""
	case op.Compares():
		return core.Truth(holds(op, x.Cmp(y))), ""
	case op == core.Shl || op == core.ShlSign || op == core.Shr:
		return shift(op, t, x, y)
	case (op == core.Div || op == core.Rem) && y.IsZero():
		return core.Number{}, core.FaultDivZero
	case op == core.Rem && y == core.Int(-1):
		_, fault := Binary(core.Div, t, x, y)
		return core.Number{}, fault
	}
	if n, ok := onWords(op, x, y); ok && (op != core.Div || t != core.Rational) {
		return fit(t, core.Int(n))
	}
	if t == core.Rational {
		return core.BigRat(rationalOps[op](new(big.Rat), x.BigRat(), y.BigRat())), ""
	}
	return fit(t, core.BigInt(integerOps[op](new(big.Int), x.BigInt(), y.BigInt())))
}

var (
	rationalOps = [...]func(z, x, y *big.Rat) *big.Rat{
		core.Add: (*big.Rat).Add, core.Sub: (*big.Rat).Sub, core.Mul: (*big.Rat).Mul, core.Div: (*big.Rat).Quo,
	}
	integerOps = [...]func(z, x, y *big.Int) *big.Int{
		core.Add: (*big.Int).Add, core.Sub: (*big.Int).Sub, core.Mul: (*big.Int).Mul, core.Div: (*big.Int).Quo,
		core.Rem: (*big.Int).Rem, core.BitAnd: (*big.Int).And, core.BitOr: (*big.Int).Or, core.BitXor: (*big.Int).Xor,
	}
)

// onWords computes op if the operands and the exact result all fit a word.
func onWords(op core.Op, x, y core.Number) (int64, bool) {
	a, small := x.Int64()
	b, alsoSmall := y.Int64()
	if !small || !alsoSmall {
		return 0, false
	}
	switch op {
	case core.Add:
		return a + b, (a+b > a) == (b > 0)
	case core.Sub:
		return a - b, (a-b < a) == (b > 0)
	case core.Mul:
		return a * b, a == 0 || a*b/a == b && (a != -1 || b != math.MinInt64)
	case core.Div:
		return a / b, a != math.MinInt64
	case core.Rem:
		return a % b, true
	case core.BitAnd, core.And:
		return a & b, true
	case core.BitOr, core.Or:
		return a | b, true
	}
	return a ^ b, true
}

func holds(op core.Op, order int) bool {
	switch op {
	case core.Eq:
		return order == 0
	case core.Ne:
		return order != 0
	case core.Lt:
		return order < 0
	case core.Le:
		return order <= 0
	case core.Gt:
		return order > 0
	}
	return order >= 0
}

func shift(op core.Op, t *core.Type, x, y core.Number) (core.Number, core.Fault) {
	var fault core.Fault
	count, small := y.Int64()
	switch {
	case t.Kind == core.KindInt && (!small || count < 0 || count >= int64(t.Bits())):
		count, fault = int64(LowBits(y)%uint64(t.Bits())), core.FaultOverflow
	case y.Cmp(core.Int(0)) < 0:
		count, fault = 0, core.FaultOverflow
	case !small:
		count = math.MaxInt32
	}
	if op == core.Shr {
		return core.BigInt(new(big.Int).Rsh(x.BigInt(), uint(count))), fault
	}
	exact := new(big.Int).Lsh(x.BigInt(), uint(count))
	result, overflow := fit(t, core.BigInt(exact))
	if op == core.ShlSign && exact.BitLen() <= t.Bits() {
		overflow = ""
	}
	if t.Kind == core.KindInt && exact.Sign() < 0 {
		overflow = core.FaultOverflow
	}
	return result, cmp.Or(fault, overflow)
}

func floating(op core.Op, t *core.Type, a, b float64) core.Number {
	switch op {
	case core.Add:
		return rounded(t, a+b)
	case core.Sub:
		return rounded(t, a-b)
	case core.Mul:
		return rounded(t, a*b)
	case core.Div:
		return rounded(t, a/b)
	}
	if math.IsNaN(a) || math.IsNaN(b) {
		return core.Truth(op == core.Ne)
	}
	return core.Truth(holds(op, cmp.Compare(a, b)))
}

func rounded(t *core.Type, f float64) core.Number {
	if t == core.Float32 {
		f = float64(float32(f))
	}
	return core.Float(f)
}

// Convert converts x between scalar types. A pointer is its offset from null.
func Convert(from, to *core.Type, x core.Number) (core.Number, core.Fault) {
	switch {
	case from.Kind == core.KindFloat:
		return fromFloat(to, x.Float64())
	case to == core.Bool:
		return core.Truth(!x.IsZero()), ""
	case to == core.Rational:
		return x, ""
	case to == core.Float32:
		f, _ := x.BigRat().Float32()
		return core.Float(float64(f)), ""
	case to == core.Float64:
		f, _ := x.BigRat().Float64()
		return core.Float(f), ""
	case from == core.Rational:
		x = truncated(x.BigRat())
	}
	if to == core.Integer {
		return x, ""
	}
	return Wrap(to, LowBits(x)), ""
}

func truncated(r *big.Rat) core.Number { return core.BigInt(new(big.Int).Quo(r.Num(), r.Denom())) }

func fromFloat(to *core.Type, f float64) (core.Number, core.Fault) {
	switch {
	case to == core.Bool:
		return core.Truth(f != 0), ""
	case to.Kind == core.KindFloat:
		return rounded(to, f), ""
	}
	exact := new(big.Rat).SetFloat64(f)
	switch {
	case exact == nil:
		return core.Number{}, core.FaultOverflow
	case to == core.Rational:
		return core.BigRat(exact), ""
	}
	whole := truncated(exact)
	if to != core.Integer && Wrap(to, LowBits(whole)).Cmp(whole) != 0 {
		return core.Number{}, core.FaultOverflow
	}
	return whole, ""
}
