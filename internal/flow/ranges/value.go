package ranges

import (
	"math/big"

	"github.com/tenet/tenet/core"
)

// Range is the integers from Low to High that leave Remainder when divided by
// Modulus. A nil bound is infinite, and a zero Modulus leaves Remainder alone.
type Range struct {
	Low, High          *big.Int
	Modulus, Remainder *big.Int
}

// maxBits bounds the size of the numbers that the analysis tracks.
const maxBits = 256

var (
	zero = big.NewInt(0)
	one  = big.NewInt(1)
)

func exactly(n *big.Int) Range { return Range{n, n, zero, n} }

func between(low, high *big.Int) Range { return Range{low, high, one, zero} }

// Of returns all the values of an integral type or of Bool, and every integer for any other type.
func Of(t *core.Type) Range {
	switch {
	case t.Kind == core.KindBool:
		return between(zero, one)
	case t.Kind != core.KindInt:
		return between(nil, nil)
	case t.Signed:
		half := new(big.Int).Lsh(one, uint(t.Bits()-1))
		return between(negative(half), minus(half, one))
	}
	return between(zero, minus(new(big.Int).Lsh(one, uint(t.Bits())), one))
}

func (r Range) empty() bool { return r.Low != nil && r.High != nil && r.Low.Cmp(r.High) > 0 }

func (r Range) constant() bool { return r.Modulus.Sign() == 0 }

func (r Range) natural() bool { return r.Low != nil && r.Low.Sign() >= 0 }

// inside reports whether r's bounds lie within s's.
func (r Range) inside(s Range) bool {
	return (s.Low == nil || r.Low != nil && r.Low.Cmp(s.Low) >= 0) &&
		(s.High == nil || r.High != nil && r.High.Cmp(s.High) <= 0)
}

func (r Range) equal(s Range) bool {
	return r.inside(s) && s.inside(r) && r.Modulus.Cmp(s.Modulus) == 0
}

// reduce lets the bounds and the congruence tighten each other.
func (r Range) reduce() Range {
	if r.Modulus.BitLen() > maxBits || r.Remainder.BitLen() > maxBits || huge(r.Low) || huge(r.High) {
		return between(nil, nil)
	}
	if r.constant() {
		return r.clamp(r.Remainder, r.Remainder)
	}
	r.Remainder = modulo(r.Remainder, r.Modulus)
	if r.Low != nil {
		r.Low = plus(r.Low, modulo(minus(r.Remainder, r.Low), r.Modulus))
	}
	if r.High != nil {
		r.High = minus(r.High, modulo(minus(r.High, r.Remainder), r.Modulus))
	}
	if r.Low != nil && r.High != nil && r.Low.Cmp(r.High) == 0 {
		return exactly(r.Low)
	}
	return r
}

func (r Range) clamp(low, high *big.Int) Range {
	if low != nil && (r.Low == nil || low.Cmp(r.Low) > 0) {
		r.Low = low
	}
	if high != nil && (r.High == nil || high.Cmp(r.High) < 0) {
		r.High = high
	}
	return r
}

func (r Range) join(s Range) Range {
	if s.Low == nil || r.Low != nil && s.Low.Cmp(r.Low) < 0 {
		r.Low = s.Low
	}
	if s.High == nil || r.High != nil && s.High.Cmp(r.High) > 0 {
		r.High = s.High
	}
	r.Modulus = gcd(gcd(r.Modulus, s.Modulus), minus(r.Remainder, s.Remainder))
	return r.reduce()
}

// widen joins, and moves each bound that grew to that of limit.
func (r Range) widen(s, limit Range) Range {
	joined := r.join(s)
	if !joined.inside(between(r.Low, nil)) {
		joined.Low = limit.Low
	}
	if !joined.inside(between(nil, r.High)) {
		joined.High = limit.High
	}
	return joined.reduce()
}

func (r Range) add(s Range) Range {
	return Range{
		plus(r.Low, s.Low),
		plus(r.High, s.High),
		gcd(r.Modulus, s.Modulus),
		plus(r.Remainder, s.Remainder),
	}.reduce()
}

func (r Range) negate() Range {
	return Range{negative(r.High), negative(r.Low), r.Modulus, negative(r.Remainder)}.reduce()
}

func (r Range) multiply(s Range) Range {
	product := between(nil, nil)
	switch {
	case r.Low != nil && r.High != nil && s.Low != nil && s.High != nil:
		product = exactly(times(r.Low, s.Low))
		for _, corner := range []*big.Int{times(r.Low, s.High), times(r.High, s.Low), times(r.High, s.High)} {
			product = product.join(exactly(corner))
		}
	case r.natural() && s.natural():
		product.Low = times(r.Low, s.Low)
	}
	product.Modulus = gcd(
		times(r.Modulus, s.Modulus),
		gcd(times(r.Modulus, s.Remainder), times(s.Modulus, r.Remainder)),
	)
	product.Remainder = times(r.Remainder, s.Remainder)
	return product.reduce()
}

// wrap returns the values of type t that r's become.
func (r Range) wrap(t *core.Type) Range {
	all := Of(t)
	if r.inside(all) {
		return r
	}
	all.Modulus, all.Remainder = gcd(r.Modulus, plus(minus(all.High, all.Low), one)), r.Remainder
	return all.reduce()
}

func huge(n *big.Int) bool { return n != nil && n.BitLen() > maxBits }

// plus and negative keep an infinite bound infinite.
func plus(a, b *big.Int) *big.Int {
	if a == nil || b == nil {
		return nil
	}
	return new(big.Int).Add(a, b)
}

func negative(a *big.Int) *big.Int {
	if a == nil {
		return nil
	}
	return new(big.Int).Neg(a)
}

func minus(a, b *big.Int) *big.Int  { return plus(a, negative(b)) }
func times(a, b *big.Int) *big.Int  { return new(big.Int).Mul(a, b) }
func modulo(a, b *big.Int) *big.Int { return new(big.Int).Mod(a, b) }
func gcd(a, b *big.Int) *big.Int    { return new(big.Int).GCD(nil, nil, a, b) }
