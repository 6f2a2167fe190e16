package smt

import "math/big"

// Monomial is a term times a coefficient that is not zero.
type Monomial struct {
	Coefficient *big.Int
	Term        *Term
}

// linear is a sum of monomials, in the order of their terms' IDs, and a constant.
type linear struct {
	parts    []Monomial
	constant *big.Int
}

// Linear returns an integer term as a sum of monomials and a constant.
func Linear(t *Term) ([]Monomial, *big.Int) {
	l := linearOf(t)
	return l.parts, l.constant
}

func linearOf(t *Term) linear {
	l := linear{constant: zero}
	summands := []*Term{t}
	if t.Op == OpAdd && len(t.Args) <= flatLimit {
		summands = t.Args
	}
	for _, s := range summands {
		switch {
		case s.IsConst():
			l.constant = s.whole
		case s.Op == OpMul && s.Args[0].IsConst():
			l.parts = append(l.parts, Monomial{s.Args[0].whole, s.Args[1]})
		default:
			l.parts = append(l.parts, Monomial{one, s})
		}
	}
	return l
}

// plus returns l + k*m.
func (l linear) plus(m linear, k *big.Int) linear {
	scaled := func(base, n *big.Int) *big.Int {
		product := new(big.Int).Mul(n, k)
		return product.Add(product, base)
	}
	sum := linear{constant: scaled(l.constant, m.constant)}
	rest := l.parts
	for _, part := range m.parts {
		for len(rest) > 0 && rest[0].Term.ID < part.Term.ID {
			sum.parts, rest = append(sum.parts, rest[0]), rest[1:]
		}
		base := zero
		if len(rest) > 0 && rest[0].Term == part.Term {
			base, rest = rest[0].Coefficient, rest[1:]
		}
		if coefficient := scaled(base, part.Coefficient); coefficient.Sign() != 0 {
			sum.parts = append(sum.parts, Monomial{coefficient, part.Term})
		}
	}
	sum.parts = append(sum.parts, rest...)
	return sum
}

func (l linear) times(k *big.Int) linear { return linear{constant: zero}.plus(l, k) }

// content is the greatest common divisor of the coefficients.
func (l linear) content() *big.Int {
	gcd := new(big.Int)
	for _, part := range l.parts {
		gcd.GCD(nil, nil, gcd, part.Coefficient)
	}
	return gcd
}

// over returns l's monomials divided by k, which divides every coefficient.
func (l linear) over(k *big.Int) linear {
	quotient := linear{constant: zero}
	for _, part := range l.parts {
		quotient.parts = append(quotient.parts, Monomial{new(big.Int).Quo(part.Coefficient, k), part.Term})
	}
	return quotient
}

func (c *Context) sum(l linear) *Term {
	args := make([]*Term, 0, len(l.parts)+1)
	for _, part := range l.parts {
		if part.Coefficient.Cmp(one) == 0 {
			args = append(args, part.Term)
		} else {
			args = append(args, c.make(OpMul, Int, c.Int(part.Coefficient), part.Term))
		}
	}
	if l.constant.Sign() != 0 || len(args) == 0 {
		args = append(args, c.Int(l.constant))
	}
	if len(args) == 1 {
		return args[0]
	}
	return c.make(OpAdd, Int, args...)
}

// Add returns the sum of integers, reals or bit-vectors.
func (c *Context) Add(first *Term, more ...*Term) *Term {
	if first.Sort == Int {
		l := linearOf(first)
		for _, t := range more {
			l = l.plus(linearOf(t), one)
		}
		return c.sum(l)
	}
	for _, t := range more {
		if first.Sort == Real {
			first = c.realOp(OpAdd, first, t, (*big.Rat).Add, zero)
		} else {
			first = c.Bits(OpBVAdd, first, t)
		}
	}
	return first
}

// Sub returns a - b.
func (c *Context) Sub(a, b *Term) *Term {
	switch a.Sort.Kind {
	case KindInt:
		return c.sum(linearOf(a).plus(linearOf(b), minusOne))
	case KindBits:
		return c.Bits(OpBVSub, a, b)
	}
	return c.Add(a, c.Neg(b))
}

// Neg returns -t.
func (c *Context) Neg(t *Term) *Term {
	if t.Sort.Kind == KindBits {
		return c.Bits(OpBVSub, c.Zero(t.Sort), t)
	}
	return c.Mul(c.Number(minusOne, t.Sort), t)
}

// Mul returns a * b.
func (c *Context) Mul(a, b *Term) *Term {
	if b.IsConst() || !a.IsConst() && b.ID < a.ID {
		a, b = b, a
	}
	switch {
	case a.Sort == Real:
		return c.realOp(OpMul, a, b, (*big.Rat).Mul, one)
	case a.Sort != Int:
		return c.Bits(OpBVMul, a, b)
	case a.IsConst():
		return c.sum(linearOf(b).times(a.whole))
	}
	return c.make(OpMul, Int, a, b)
}

func (c *Context) realOp(op Op, a, b *Term, fold func(z, x, y *big.Rat) *big.Rat, neutral *big.Int) *Term {
	switch unit := c.Number(neutral, Real); {
	case a.IsConst() && b.IsConst():
		return c.Real(fold(new(big.Rat), a.fraction, b.fraction))
	case a == unit:
		return b
	case b == unit:
		return a
	}
	return c.make(op, Real, a, b)
}

// Div returns the Euclidean quotient of integers, or the exact one of reals. It is unspecified where b is 0.
func (c *Context) Div(a, b *Term) *Term {
	known := b.IsConst() && b != c.Zero(b.Sort)
	switch {
	case a.Sort == Real && known:
		return c.Mul(c.Real(new(big.Rat).Inv(b.fraction)), a)
	case a.Sort == Real:
		return c.make(OpQuotient, Real, a, b)
	case !known:
		return c.make(OpDiv, Int, a, b)
	}
	if l := linearOf(a); divides(b.whole, l.content()) {
		quotient := l.over(b.whole)
		quotient.constant = new(big.Int).Div(l.constant, b.whole)
		return c.sum(quotient)
	}
	quotient := c.make(OpDiv, Int, a, b)
	if r := quotient.bounds; r.Bounded() && r.Lo.Cmp(r.Hi) == 0 {
		return c.Int(r.Lo)
	}
	return quotient
}

func divides(k, n *big.Int) bool { return new(big.Int).Rem(n, k).Sign() == 0 }

// Mod returns the Euclidean remainder of integers, which is never negative. It is unspecified where b is 0.
func (c *Context) Mod(a, b *Term) *Term {
	if !b.IsConst() || b.whole.Sign() == 0 {
		return c.make(OpMod, Int, a, b)
	}
	k := new(big.Int).Abs(b.whole)
	a = c.Residue(a, k)
	if quotient := c.Div(a, c.Int(k)); quotient.IsConst() {
		return c.Sub(a, c.Mul(quotient, c.Int(k)))
	}
	return c.make(OpMod, Int, a, c.Int(k))
}

// Residue returns a simpler integer term that is congruent to t modulo k, which is positive.
func (c *Context) Residue(t *Term, k *big.Int) *Term {
	l := linearOf(t)
	plain := linear{constant: l.constant}
	for _, part := range l.parts {
		plain = plain.plus(linearOf(unwrapped(part.Term, k)), part.Coefficient)
	}
	rest := linear{constant: new(big.Int).Rem(plain.constant, k)}
	for _, part := range plain.parts {
		if !divides(k, part.Coefficient) {
			rest.parts = append(rest.parts, Monomial{new(big.Int).Rem(part.Coefficient, k), part.Term})
		}
	}
	return c.sum(rest)
}

// unwrapped strips from t a remainder, or a choice, that only moves it by a multiple of k.
func unwrapped(t *Term, k *big.Int) *Term {
	switch {
	case t.Op == OpMod && t.Args[1].IsConst() && t.Args[1].whole.Sign() != 0 && divides(k, t.Args[1].whole):
		return t.Args[0]
	case t.Op == OpIte:
		kept := unwrapped(t.Args[1], k)
		if gap := linearOf(kept).plus(linearOf(t.Args[2]), minusOne); len(gap.parts) == 0 && divides(k, gap.constant) {
			return kept
		}
	}
	return t
}

// ToReal returns an integer as a real.
func (c *Context) ToReal(t *Term) *Term {
	if t.IsConst() {
		return c.Number(t.whole, Real)
	}
	return c.make(OpToReal, Real, t)
}

// Floor returns the greatest integer that is not above a real.
func (c *Context) Floor(t *Term) *Term {
	switch t.Op {
	case OpConst:
		return c.Int(new(big.Int).Div(t.fraction.Num(), t.fraction.Denom()))
	case OpToReal:
		return t.Args[0]
	}
	return c.make(OpFloor, Int, t)
}

// Lt returns a < b, ordered as by Le.
func (c *Context) Lt(a, b *Term) *Term { return c.Not(c.Le(b, a)) }

// Le returns a <= b for integers, reals, or bit-vectors read as signed.
func (c *Context) Le(a, b *Term) *Term {
	switch {
	case a == b:
		return c.True
	case a.Sort.Kind == KindBits:
		return c.Bits(OpBVSLe, a, b)
	case a.Sort == Int && a.IsConst() && b.IsConst():
		return c.Bool(a.whole.Cmp(b.whole) <= 0)
	case a.Sort == Int:
		return c.atMostZero(linearOf(a).plus(linearOf(b), minusOne))
	case a.IsConst() && b.IsConst():
		return c.Bool(a.fraction.Cmp(b.fraction) <= 0)
	}
	return c.make(OpLe, Bool, a, b)
}

// atMostZero returns l <= 0, written with coprime coefficients of which the first is positive.
func (c *Context) atMostZero(l linear) *Term {
	if len(l.parts) == 0 {
		return c.Bool(l.constant.Sign() <= 0)
	}
	if l.parts[0].Coefficient.Sign() < 0 {
		return c.Not(c.atMostZero(linear{constant: one}.plus(l, minusOne)))
	}
	content := l.content()
	left, limit := c.sum(l.over(content)), new(big.Int).Div(new(big.Int).Neg(l.constant), content)
	switch {
	case left.bounds.Hi != nil && left.bounds.Hi.Cmp(limit) <= 0:
		return c.True
	case left.bounds.Lo != nil && left.bounds.Lo.Cmp(limit) > 0:
		return c.False
	case picksConstant(left):
		return c.overBranches(left, func(k *Term) *Term { return c.Bool(k.whole.Cmp(limit) <= 0) })
	}
	return c.make(OpLe, Bool, left, c.Int(limit))
}

// equalsZero returns l = 0, in the form that atMostZero has.
func (c *Context) equalsZero(l linear) *Term {
	if len(l.parts) == 0 {
		return c.Bool(l.constant.Sign() == 0)
	}
	content := l.content()
	if l.parts[0].Coefficient.Sign() < 0 {
		content.Neg(content)
	}
	if !divides(content, l.constant) {
		return c.False
	}
	left, right := c.sum(l.over(content)), c.Int(new(big.Int).Quo(new(big.Int).Neg(l.constant), content))
	switch {
	case !left.bounds.Has(right.whole):
		return c.False
	case picksConstant(left):
		return c.overBranches(left, func(k *Term) *Term { return c.Bool(k == right) })
	case c.failsBothWays(l):
		return c.False
	}
	return c.make(OpEq, Bool, left, right)
}

// failsBothWays reports whether l relates x to a choice of constants by x = k, as in x == !x, and is 0 in neither case.
func (c *Context) failsBothWays(l linear) bool {
	if len(l.parts) != 2 {
		return false
	}
	x, choice := l.parts[0], l.parts[1] // a term is made after its arguments
	if choice.Term.Op != OpIte || !all(choice.Term.Args[1:], (*Term).IsConst) {
		return false
	}
	test := choice.Term.Args[0]
	if test.Op != OpEq || test.Args[0] != x.Term || !test.Args[1].IsConst() {
		return false
	}
	atTest := func(branch *Term) *Term { // l where x is the tested constant
		return c.Add(
			c.Mul(c.Int(x.Coefficient), test.Args[1]),
			c.Mul(c.Int(choice.Coefficient), branch),
			c.Int(l.constant),
		)
	}
	// In the other case, the only x that makes l zero must be the one that the test excludes.
	return atTest(choice.Term.Args[1]) != c.Int64(0) && atTest(choice.Term.Args[2]) == c.Int64(0)
}
