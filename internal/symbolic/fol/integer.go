package fol

import (
	"math/big"
	"slices"
)

// Interval is the integers from Lo to Hi. A nil end is unbounded.
type Interval struct{ Lo, Hi *big.Int }

// Has reports whether i holds n.
func (i Interval) Has(n *big.Int) bool {
	return (i.Lo == nil || i.Lo.Cmp(n) <= 0) && (i.Hi == nil || n.Cmp(i.Hi) <= 0)
}

// Within reports whether j holds all of i.
func (i Interval) Within(j Interval) bool {
	return (j.Lo == nil || i.Lo != nil && j.Lo.Cmp(i.Lo) <= 0) && (j.Hi == nil || i.Hi != nil && i.Hi.Cmp(j.Hi) <= 0)
}

// Bounded reports whether i has both ends.
func (i Interval) Bounded() bool { return i.Lo != nil && i.Hi != nil }

func (i Interval) natural() bool { return i.Lo != nil && i.Lo.Sign() >= 0 }

func (i Interval) join(j Interval) (k Interval) {
	if i.Lo != nil && j.Lo != nil {
		k.Lo = slices.MinFunc([]*big.Int{i.Lo, j.Lo}, (*big.Int).Cmp)
	}
	if i.Hi != nil && j.Hi != nil {
		k.Hi = slices.MaxFunc([]*big.Int{i.Hi, j.Hi}, (*big.Int).Cmp)
	}
	return k
}

// end applies op to two ends of intervals.
func end(op func(z, x, y *big.Int) *big.Int, x, y *big.Int) *big.Int {
	if x == nil || y == nil {
		return nil
	}
	return op(new(big.Int), x, y)
}

func (i Interval) plus(j Interval) Interval {
	return Interval{end((*big.Int).Add, i.Lo, j.Lo), end((*big.Int).Add, i.Hi, j.Hi)}
}

func (i Interval) scaled(k *big.Int) Interval {
	if k.Sign() < 0 {
		i.Lo, i.Hi = i.Hi, i.Lo
	}
	return Interval{end((*big.Int).Mul, i.Lo, k), end((*big.Int).Mul, i.Hi, k)}
}

func (i Interval) times(j Interval) Interval {
	if !i.Bounded() || !j.Bounded() {
		return Interval{}
	}
	return i.scaled(j.Lo).join(i.scaled(j.Hi))
}

// Pow2 returns 2 to the power n.
func Pow2(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }

// Big returns an integer constant. The caller must not change n afterwards.
func (c *Context) Big(n *big.Int) *Term {
	return c.intern(Term{Op: OpConst, Sort: Int, Value: n, Bounds: Interval{n, n}})
}

// Int returns an integer constant.
func (c *Context) Int(n int64) *Term { return c.Big(big.NewInt(n)) }

// sum is a linear combination of terms, in the order in which they were met.
type sum struct {
	terms    []*Term
	factors  []*big.Int
	constant big.Int
}

func (s *sum) add(t *Term, k *big.Int) {
	switch {
	case t.IsConst():
		s.constant.Add(&s.constant, new(big.Int).Mul(k, t.Value))
	case t.Op == OpAdd:
		for _, arg := range t.Args {
			s.add(arg, k)
		}
	case t.Op == OpMul && t.Args[0].IsConst():
		s.add(t.Args[1], new(big.Int).Mul(k, t.Args[0].Value))
	default:
		if i := slices.Index(s.terms, t); i >= 0 {
			s.factors[i] = new(big.Int).Add(s.factors[i], k)
		} else {
			s.terms, s.factors = append(s.terms, t), append(s.factors, k)
		}
	}
}

var one = big.NewInt(1)

func (c *Context) total(s *sum) *Term {
	var parts []*Term
	for i, t := range s.terms {
		switch k := s.factors[i]; {
		case k.Cmp(one) == 0:
			parts = append(parts, t)
		case k.Sign() != 0:
			scaled := Term{Op: OpMul, Sort: Int, Args: []*Term{c.Big(k), t}, Bounds: t.Bounds.scaled(k)}
			parts = append(parts, c.intern(scaled))
		}
	}
	if s.constant.Sign() != 0 || len(parts) == 0 {
		parts = append(parts, c.Big(&s.constant))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	bounds := parts[0].Bounds
	for _, part := range parts[1:] {
		bounds = bounds.plus(part.Bounds)
	}
	return c.intern(Term{Op: OpAdd, Sort: Int, Args: parts, Bounds: bounds})
}

// Add returns the sum of ts.
func (c *Context) Add(ts ...*Term) *Term {
	var s sum
	for _, t := range ts {
		s.add(t, one)
	}
	return c.total(&s)
}

// Linear returns k and rest such that t is k*v + rest, and whether rest is free of the variable v.
func (c *Context) Linear(t, v *Term) (k *big.Int, rest *Term, ok bool) {
	var s sum
	s.add(t, one)
	k = new(big.Int)
	if i := slices.Index(s.terms, v); i >= 0 {
		k, s.factors[i] = s.factors[i], k
	}
	rest = c.total(&s)
	return k, rest, !rest.Uses(v)
}

// Neg returns -t.
func (c *Context) Neg(t *Term) *Term { return c.Mul(c.Int(-1), t) }

// Sub returns a - b.
func (c *Context) Sub(a, b *Term) *Term { return c.Add(a, c.Neg(b)) }

// Mul returns a * b.
func (c *Context) Mul(a, b *Term) *Term {
	if b.IsConst() {
		a, b = b, a
	}
	if !a.IsConst() {
		return c.intern(Term{Op: OpMul, Sort: Int, Args: []*Term{a, b}, Bounds: a.Bounds.times(b.Bounds)})
	}
	var s sum
	s.add(b, a.Value)
	return c.total(&s)
}

// Div returns the Euclidean quotient, which is unspecified where b is 0.
func (c *Context) Div(a, b *Term) *Term {
	var bounds Interval
	switch {
	case b.IsConst() && b.Value.Cmp(one) == 0:
		return a
	case b.IsConst() && b.Value.Sign() > 0:
		bounds = Interval{end((*big.Int).Div, a.Bounds.Lo, b.Value), end((*big.Int).Div, a.Bounds.Hi, b.Value)}
		if bounds.Bounded() && bounds.Lo.Cmp(bounds.Hi) == 0 {
			return c.Big(bounds.Lo)
		}
	case a.IsConst() && b.IsConst() && b.Value.Sign() < 0:
		return c.Big(new(big.Int).Div(a.Value, b.Value))
	}
	return c.intern(Term{Op: OpDiv, Sort: Int, Args: []*Term{a, b}, Bounds: bounds})
}

// Mod returns the Euclidean remainder, which is unspecified where b is 0.
func (c *Context) Mod(a, b *Term) *Term {
	var bounds Interval
	if b.IsConst() && b.Value.Sign() != 0 {
		if quotient := c.Div(a, b); quotient.IsConst() || quotient == a {
			return c.Sub(a, c.Mul(quotient, b))
		}
		bounds = Interval{new(big.Int), new(big.Int).Sub(new(big.Int).Abs(b.Value), one)}
	}
	return c.intern(Term{Op: OpMod, Sort: Int, Args: []*Term{a, b}, Bounds: bounds})
}

// Quotient returns a / b as C has it, truncated.
func (c *Context) Quotient(a, b *Term) *Term { return c.truncating("quotient", c.Div, a, b) }

// Remainder returns a % b as C has it, with the sign of a.
func (c *Context) Remainder(a, b *Term) *Term { return c.truncating("remainder", c.Mod, a, b) }

// truncating hides a divisor that is not constant behind a function, which a trigger can match.
func (c *Context) truncating(name string, euclidean func(a, b *Term) *Term, a, b *Term) *Term {
	bySign := func(a, b *Term) *Term {
		return c.Ite(c.Le(c.Int(0), a), euclidean(a, b), c.Neg(euclidean(c.Neg(a), b)))
	}
	if b.IsConst() {
		return bySign(a, b)
	}
	f := c.function(name, 2, func(f *Symbol) { f.Body = bySign(f.Params[0], f.Params[1]) })
	return c.Apply(f, a, b)
}

// function returns the function on integers of a name, which define completes when it is first asked for.
func (c *Context) function(name string, arity int, define func(*Symbol)) *Symbol {
	if c.builtin[name] == nil {
		f := c.Declare(name, Int)
		for range arity {
			f.Params = append(f.Params, c.Var("x", Int))
		}
		c.builtin[name] = f
		define(f)
	}
	return c.builtin[name]
}

// Le returns a <= b.
func (c *Context) Le(a, b *Term) *Term {
	switch gap := c.Sub(b, a).Bounds; {
	case gap.natural():
		return c.True
	case gap.Hi != nil && gap.Hi.Sign() < 0:
		return c.False
	}
	return c.intern(Term{Op: OpLe, Sort: Bool, Args: []*Term{a, b}})
}

// Lt returns a < b.
func (c *Context) Lt(a, b *Term) *Term { return c.Not(c.Le(b, a)) }

// In states that t lies in an interval.
func (c *Context) In(t *Term, i Interval) *Term {
	holds := c.True
	if i.Lo != nil {
		holds = c.Le(c.Big(i.Lo), t)
	}
	if i.Hi != nil {
		holds = c.And(holds, c.Le(t, c.Big(i.Hi)))
	}
	return holds
}

// Wrap returns the member of a bounded interval that is congruent to t modulo the interval's length.
func (c *Context) Wrap(t *Term, into Interval) *Term {
	if t.Bounds.Within(into) {
		return t
	}
	length := new(big.Int).Sub(into.Hi, into.Lo)
	length.Add(length, one)
	low, size := c.Big(into.Lo), c.Big(length)
	if t.IsConst() {
		return c.Add(low, c.Mod(c.Sub(t, low), size))
	}
	// A sum or a difference wraps once at most, which needs no division.
	if t.Bounds.Within(into.plus(Interval{new(big.Int).Neg(length), length})) {
		above := c.Ite(c.Le(t, c.Big(into.Hi)), t, c.Sub(t, size))
		return narrowed(c.Ite(c.Le(low, t), above, c.Add(t, size)), into)
	}
	return narrowed(c.Ite(c.In(t, into), t, c.Add(low, c.Mod(c.Sub(t, low), size))), into)
}

// narrowed records that t lies in an interval whatever its symbols are, which is more than its operands show.
func narrowed(t *Term, into Interval) *Term {
	if t.Op == OpIte && !t.Bounds.Within(into) {
		t.Bounds = into
	}
	return t
}
