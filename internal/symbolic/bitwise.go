package symbolic

import (
	"math/big"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// bitwise applies BitAnd, BitOr or BitXor to integers.
func (x *step) bitwise(op core.Op, t *core.Type, a, b *smt.Term) *smt.Term {
	c := x.c
	if a.IsConst() {
		a, b = b, a
	}
	var both *smt.Term
	if b.IsConst() {
		both = x.masked(a, b.Int())
	} else {
		both = x.sharedBits(t, a, b)
	}
	switch op {
	case core.BitOr:
		return c.Sub(c.Add(a, b), both)
	case core.BitXor:
		return c.Sub(c.Add(a, b), c.Add(both, both))
	}
	return both
}

// field returns width bits of an integer's two's complement, from bit low up.
func (e *Encoder) field(a *smt.Term, low, width int) *smt.Term {
	c := e.Terms
	return c.Mod(c.Div(a, c.Int(smt.Pow2(low))), c.Int(smt.Pow2(width)))
}

// masked returns a & mask, as a sum over the mask's runs of ones.
func (e *Encoder) masked(a *smt.Term, mask *big.Int) *smt.Term {
	c := e.Terms
	if mask.Sign() < 0 {
		return c.Sub(a, e.masked(a, new(big.Int).Not(mask)))
	}
	sum := c.Int64(0)
	for low := 0; low < mask.BitLen(); low++ {
		width := 0
		for mask.Bit(low+width) == 1 {
			width++
		}
		if width > 0 {
			sum = c.Add(sum, c.Mul(c.Int(smt.Pow2(low)), e.field(a, low, width)))
			low += width
		}
	}
	return sum
}

// sharedBits returns a & b, bit by bit over as many bits as their bounds need.
func (x *step) sharedBits(t *core.Type, a, b *smt.Term) *smt.Term {
	c, zero := x.c, x.c.Int64(0)
	if t == core.Integer {
		t = core.Int64
		x.refuse(
			c.Not(c.And(x.within(a, rangeOf(t)), x.within(b, rangeOf(t)))),
			"a bitwise operation on more than 64 bits",
		)
	}
	i, j := boundsAt(t, a), boundsAt(t, b)
	all := i.Join(j)
	width := max(all.Hi.BitLen(), new(big.Int).Not(all.Lo).BitLen())
	negative := c.And(c.Lt(a, zero), c.Lt(b, zero))
	for _, bounds := range []smt.Interval{i, j} {
		if bounds.Natural() {
			width, negative = min(width, bounds.Hi.BitLen()), c.False
		}
	}
	parts := make([]*smt.Term, width)
	for bit := range parts {
		unset := c.Or(c.Eq(x.field(a, bit, 1), zero), c.Eq(x.field(b, bit, 1), zero))
		parts[bit] = c.Ite(unset, zero, c.Int(smt.Pow2(bit)))
	}
	return c.Add(c.Ite(negative, c.Neg(c.Int(smt.Pow2(width))), zero), parts...)
}

func isShift(op core.Op) bool { return op == core.Shl || op == core.ShlSign || op == core.Shr }

// longestShift is the greatest count by which an unbounded integer is shifted, if the count is a constant.
const longestShift = 1 << 12

func (x *step) shift(expr *flow.Binary, a, b *smt.Term) *smt.Term {
	c, t := x.c, expr.Type
	if a.Sort != smt.Int {
		op := smt.OpBVShl
		if expr.Op == core.Shr && t.Signed {
			op = smt.OpBVAShr
		} else if expr.Op == core.Shr {
			op = smt.OpBVLShr
		}
		return c.Bits(op, a, x.bitCount(expr, b))
	}
	return x.byCount(expr, b, func(power *big.Int) *smt.Term {
		if expr.Op == core.Shr {
			return c.Div(a, c.Int(power))
		}
		if expr.Fits && expr.Op == core.Shl && t.Signed {
			return c.Mul(a, c.Int(power))
		}
		return x.wrap(t, c.Mul(a, c.Int(power)), boundsAt(t, a).Scaled(power))
	})
}

// bitCount returns a shift's count, modulo the width, as a bit-vector.
func (e *Encoder) bitCount(expr *flow.Binary, count *smt.Term) *smt.Term {
	t := expr.Type
	return e.Terms.Bits(
		smt.OpBVAnd,
		e.convert(count, flow.TypeOf(expr.Y), t),
		e.Constant(t, core.Int(int64(t.Bits()-1))),
	)
}

// byCount splits the shift of an integer into cases, and gives f two to the power of each count.
func (x *step) byCount(expr *flow.Binary, count *smt.Term, f func(power *big.Int) *smt.Term) *smt.Term {
	c, zero, last := x.c, x.c.Int64(0), int64(64)
	count = x.convert(count, flow.TypeOf(expr.Y), core.Integer)
	if t := expr.Type; t.Kind == core.KindInt {
		last = int64(t.Bits() - 1)
		count = c.Mod(count, c.Int64(last+1))
	} else {
		if count = c.Ite(c.Le(zero, count), count, zero); count.IsConst() {
			last = longestShift
		}
		x.refuse(c.Lt(c.Int64(last), count), "so long a shift")
	}
	if count.IsConst() && count.Int().Cmp(big.NewInt(last)) <= 0 {
		return f(smt.Pow2(int(count.Int().Int64())))
	}
	result := f(smt.Pow2(0))
	for k := int64(1); k <= last && !count.IsConst(); k++ {
		result = c.Ite(c.Eq(count, c.Int64(k)), f(smt.Pow2(int(k))), result)
	}
	return result
}

// badShift tells whether a shift is an overflow fault.
func (x *step) badShift(expr *flow.Binary, a, b *smt.Term) *smt.Term {
	c, t, countType := x.c, expr.Type, flow.TypeOf(expr.Y)
	bad := x.compare(core.Lt, countType, b, c.Zero(b.Sort))
	if t.Kind != core.KindInt {
		return bad
	}
	bad = c.Or(bad, x.compare(core.Ge, countType, b, x.Constant(countType, core.Int(int64(t.Bits())))))
	if expr.Op == core.Shr || !t.Signed {
		return bad
	}
	most := rangeOf(t).Hi
	if expr.Op == core.ShlSign {
		most = rangeOf(unsigned(t)).Hi
	}
	var fits *smt.Term
	if a.Sort == smt.Int {
		fits = x.byCount(expr, b, func(power *big.Int) *smt.Term { return c.Le(c.Mul(a, c.Int(power)), c.Int(most)) })
	} else {
		fits = c.Bits(smt.OpBVULe, a, c.Bits(smt.OpBVLShr, c.Number(most, a.Sort), x.bitCount(expr, b)))
	}
	return c.Or(bad, c.Lt(a, c.Zero(a.Sort)), c.Not(fits))
}
