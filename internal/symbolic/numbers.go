package symbolic

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

var minusOne = big.NewInt(-1)

// rangeOf returns the values of a machine integer type, and all integers for any other.
func rangeOf(t *core.Type) smt.Interval {
	if t.Kind != core.KindInt {
		return smt.Interval{}
	}
	lo, hi := arith.Range(t)
	return smt.Interval{Lo: lo.BigInt(), Hi: hi.BigInt()}
}

// boundsAt returns what is known of an integer term that is a value of type t.
func boundsAt(t *core.Type, a *smt.Term) smt.Interval { return a.Bounds().Meet(rangeOf(t)) }

func unsigned(t *core.Type) *core.Type {
	return [...]*core.Type{1: core.Uint8, 2: core.Uint16, 4: core.Uint32, 8: core.Uint64}[t.Size]
}

// within tells whether an integer, or a bit-vector read as signed, lies in an interval.
func (e *Encoder) within(a *smt.Term, i smt.Interval) *smt.Term {
	c := e.Terms
	if !i.Bounded() {
		return c.True
	}
	return c.And(c.Le(c.Number(i.Lo, a.Sort), a), c.Le(a, c.Number(i.Hi, a.Sort)))
}

// wrap brings an exact integer, known to lie in bounds, into a type. Where it can
// be off by one turn at most, a case split does that, which solvers like better than mod.
func (e *Encoder) wrap(t *core.Type, exact *smt.Term, bounds smt.Interval) *smt.Term {
	c, target := e.Terms, rangeOf(t)
	if bounds.Within(target) {
		return exact
	}
	modulus := smt.Pow2(t.Bits())
	turn, lo, hi := c.Int(modulus), c.Int(target.Lo), c.Int(target.Hi)
	near := target.Plus(smt.Interval{Lo: new(big.Int).Neg(modulus), Hi: modulus})
	if !bounds.Within(near) || hasRemainder(exact, turn) {
		exact = c.Residue(exact, modulus)
		if bounds = exact.Bounds(); !bounds.Within(near) {
			return c.Add(c.Mod(c.Sub(exact, lo), turn), lo)
		}
	}
	wrapped := exact
	if bounds.Hi.Cmp(target.Hi) > 0 {
		wrapped = c.Ite(c.Le(exact, hi), wrapped, c.Sub(exact, turn))
	}
	if bounds.Lo.Cmp(target.Lo) < 0 {
		wrapped = c.Ite(c.Le(lo, exact), wrapped, c.Add(exact, turn))
	}
	return wrapped
}

// hasRemainder reports whether a summand is already taken modulo m. One remainder of the whole then replaces it.
func hasRemainder(sum, m *smt.Term) bool {
	parts, _ := smt.Linear(sum)
	isRemainder := func(part smt.Monomial) bool { return part.Term.Op == smt.OpMod && part.Term.Args[1] == m }
	return slices.ContainsFunc(parts, isRemainder)
}

// convert converts between Bool and the integral and rational types.
func (e *Encoder) convert(a *smt.Term, from, to *core.Type) *smt.Term {
	c, sort := e.Terms, e.Sort(to)
	switch {
	case from == to:
		return a
	case to == core.Bool:
		return c.Not(c.Eq(a, c.Zero(a.Sort)))
	case from == core.Bool:
		return c.Ite(a, e.Constant(to, core.Int(1)), c.Zero(sort))
	case from == core.Rational:
		truncated := c.Ite(c.Le(c.Zero(smt.Real), a), c.Floor(a), c.Neg(c.Floor(c.Neg(a))))
		return e.convert(truncated, core.Integer, to)
	case to == core.Rational:
		return c.ToReal(e.convert(a, from, core.Integer))
	case a.Sort == smt.Int && sort == smt.Int:
		return e.wrap(to, a, boundsAt(from, a))
	case a.Sort == smt.Int:
		return c.ToBits(a, sort.Width)
	case sort != smt.Int:
		return c.Resize(a, sort.Width, from.Signed)
	}
	return e.wrap(from, c.ToNat(a), rangeOf(unsigned(from)))
}

var bitOps = map[core.Op]smt.Op{core.BitAnd: smt.OpBVAnd, core.BitOr: smt.OpBVOr, core.BitXor: smt.OpBVXor}

// arithmetic applies one of Add to BitXor.
func (x *step) arithmetic(op core.Op, t *core.Type, a, b *smt.Term, fits bool) *smt.Term {
	switch {
	case op == core.Rem:
		return x.remainder(t, a, b)
	case bitOps[op] != 0 && a.Sort == smt.Int:
		return x.bitwise(op, t, a, b)
	case bitOps[op] != 0:
		return x.c.Bits(bitOps[op], a, b)
	case fits || a.Sort != smt.Int:
		return x.exact(op, t, a, b)
	}
	return x.wrap(t, x.exact(op, t, a, b), exactBounds(op, t, a, b))
}

// exact applies Add, Sub, Mul or Div in the operands' sort.
func (e *Encoder) exact(op core.Op, t *core.Type, a, b *smt.Term) *smt.Term {
	switch op {
	case core.Add:
		return e.Terms.Add(a, b)
	case core.Sub:
		return e.Terms.Sub(a, b)
	case core.Mul:
		return e.Terms.Mul(a, b)
	}
	return e.quotient(t, a, b)
}

func exactBounds(op core.Op, t *core.Type, a, b *smt.Term) smt.Interval {
	i, j := boundsAt(t, a), boundsAt(t, b)
	switch {
	case op == core.Add:
		return i.Plus(j)
	case op == core.Sub:
		return i.Plus(j.Scaled(minusOne))
	case op == core.Mul:
		return i.Times(j)
	case j.Has(minusOne):
		return i.Join(i.Scaled(minusOne))
	}
	return rangeOf(t)
}

func (e *Encoder) quotient(t *core.Type, a, b *smt.Term) *smt.Term {
	if a.Sort == smt.Real {
		return e.Terms.Div(a, b)
	}
	return e.truncating(t, a, b, e.Terms.Div, smt.OpBVSDiv, smt.OpBVUDiv)
}

func (e *Encoder) remainder(t *core.Type, a, b *smt.Term) *smt.Term {
	return e.truncating(t, a, b, e.Terms.Mod, smt.OpBVSRem, smt.OpBVURem)
}

// truncating makes C's division or remainder of SMT-LIB's, which agree unless the dividend is negative.
func (e *Encoder) truncating(
	t *core.Type, a, b *smt.Term, euclidean func(a, b *smt.Term) *smt.Term, signed, plain smt.Op,
) *smt.Term {
	switch c := e.Terms; {
	case a.Sort == smt.Int && t.Signed:
		return c.Ite(c.Le(c.Int64(0), a), euclidean(a, b), c.Neg(euclidean(c.Neg(a), b)))
	case a.Sort == smt.Int:
		return euclidean(a, b)
	case t.Signed:
		return c.Bits(signed, a, b)
	}
	return e.Terms.Bits(plain, a, b)
}

// overflows tells whether the top operation of an expression is an overflow fault.
func (x *step) overflows(expr flow.Expr) *smt.Term {
	switch expr := expr.(type) {
	case *flow.Convert:
		if a := x.term(expr.X); a.Sort.Kind == smt.KindFloat && expr.Type.IsIntegral() {
			return x.c.Not(x.floatFits(a, expr.Type))
		}
	case *flow.Unary:
		if a := x.term(expr.X); expr.Op == core.Minus {
			return x.outOfRange(core.Sub, flow.TypeOf(expr), x.c.Zero(a.Sort), a)
		}
	case *flow.Binary:
		a, b := x.term(expr.X), x.term(expr.Y)
		if isShift(expr.Op) {
			return x.badShift(expr, a, b)
		}
		if expr.Op <= core.Rem {
			return x.outOfRange(expr.Op, expr.Type, a, b)
		}
	}
	return x.c.False
}

func (e *Encoder) outOfRange(op core.Op, t *core.Type, a, b *smt.Term) *smt.Term {
	c := e.Terms
	switch {
	case t.Kind != core.KindInt || !t.Signed:
		return c.False
	case op == core.Div || op == core.Rem:
		return c.And(c.Eq(a, c.Number(rangeOf(t).Lo, a.Sort)), c.Eq(b, c.Number(minusOne, b.Sort)))
	case a.Sort == smt.Int:
		exact, bounds, limits := e.exact(op, t, a, b), exactBounds(op, t, a, b), rangeOf(t)
		return c.Not(c.And(
			c.Or(c.Bool(bounds.Lo.Cmp(limits.Lo) >= 0), c.Le(c.Int(limits.Lo), exact)),
			c.Or(c.Bool(bounds.Hi.Cmp(limits.Hi) <= 0), c.Le(exact, c.Int(limits.Hi)))))
	}
	width := t.Bits() + 1
	if op == core.Mul {
		width = 2 * t.Bits()
	}
	return c.Not(e.within(e.exact(op, t, c.Resize(a, width, true), c.Resize(b, width, true)), rangeOf(t)))
}
