package fol

import (
	"fmt"
	"math/big"
)

// Bitwise operators act on integers in two's complement, with the sign repeated for ever.
// All are written with BitAnd, which is plain arithmetic where one operand is a constant.

// BitOr returns a | b.
func (c *Context) BitOr(a, b *Term) *Term { return c.Sub(c.Add(a, b), c.BitAnd(a, b)) }

// BitXor returns a ^ b.
func (c *Context) BitXor(a, b *Term) *Term {
	return c.Sub(c.Add(a, b), c.Mul(c.Int(2), c.BitAnd(a, b)))
}

// BitNot returns ~a.
func (c *Context) BitNot(a *Term) *Term { return c.Sub(c.Int(-1), a) }

// BitAnd returns a & b.
func (c *Context) BitAnd(a, b *Term) *Term {
	switch {
	case a == b:
		return a
	case a.IsConst():
		return c.masked(b, a.Value)
	case b.IsConst():
		return c.masked(a, b.Value)
	case below(a, b) || below(b, a):
		return c.Int(0)
	}
	return c.Apply(c.function("and", 2, c.describeAnd), a, b)
}

// below reports whether all the bits of a lie below all those of b.
func below(a, b *Term) bool {
	if !a.Bounds.natural() || a.Bounds.Hi == nil {
		return false
	}
	var s sum
	s.add(b, one)
	for _, k := range append(s.factors, &s.constant) {
		if k.Sign() != 0 && int(k.TrailingZeroBits()) < a.Bounds.Hi.BitLen() {
			return false
		}
	}
	return true
}

// masked adds up the runs of ones that a constant selects.
func (c *Context) masked(t *Term, mask *big.Int) *Term {
	if mask.Sign() < 0 {
		return c.Sub(t, c.masked(t, new(big.Int).Not(mask)))
	}
	total := c.Int(0)
	for low := 0; low < mask.BitLen(); low++ {
		high := low
		for mask.Bit(high) == 1 {
			high++
		}
		if high > low {
			unit := c.Big(Pow2(low))
			total, low = c.Add(total, c.Mul(unit, c.Mod(c.Div(t, unit), c.Big(Pow2(high-low))))), high
		}
	}
	return total
}

// describeAnd says what most proofs need of &. Its whole meaning is given only in a plain style (see exactAnd).
func (c *Context) describeAnd(f *Symbol) {
	x, y, zero := f.Params[0], f.Params[1], c.Int(0)
	result, sum := c.Apply(f, x, y), c.Add(x, y)
	f.Inexact = true
	f.Facts = []*Term{
		c.Implies(c.Le(zero, x), c.And(c.Le(zero, result), c.Le(result, x))),
		c.Implies(c.Le(zero, y), c.And(c.Le(zero, result), c.Le(result, y))),
		c.Implies(c.And(c.Lt(x, zero), c.Lt(y, zero)), c.And(c.Lt(sum, result), c.Le(result, x), c.Le(result, y))),
		c.Implies(c.Eq(x, y), c.Eq(result, x)),
		c.Eq(result, c.Apply(f, y, x)),
	}
	for _, bits := range []int{8, 16, 32, 64} {
		for _, low := range []*big.Int{new(big.Int), new(big.Int).Neg(Pow2(bits - 1))} {
			machine := Interval{low, new(big.Int).Add(low, new(big.Int).Sub(Pow2(bits), one))}
			closed := c.And(c.In(result, machine), c.In(c.BitOr(x, y), machine), c.In(c.BitXor(x, y), machine))
			f.Facts = append(f.Facts, c.Implies(c.And(c.In(x, machine), c.In(y, machine)), closed))
		}
	}
}

// widestAnd is the most bits for which a solver is given the whole meaning of &.
const widestAnd = 65

// exactAnd returns a & b by way of bit-vectors, or nil if the operands may be too large.
func (c *Context) exactAnd(a, b *Term) *Term {
	both := a.Bounds.join(b.Bounds)
	if !both.Bounded() {
		return nil
	}
	width := max(both.Lo.BitLen(), both.Hi.BitLen(), 1)
	if !both.natural() {
		width++
	}
	if width > widestAnd+1 {
		return nil
	}
	f := c.function(fmt.Sprint("and", width), 2, func(f *Symbol) { f.Bits, f.Width = "bvand", width })
	unsigned := c.Apply(f, a, b)
	if both.natural() {
		return unsigned
	}
	return c.Ite(c.Lt(unsigned, c.Big(Pow2(width-1))), unsigned, c.Sub(unsigned, c.Big(Pow2(width))))
}

// longestShift is the greatest count for which a shift by a variable is specified.
const longestShift = 64

// ShiftLeft returns a times 2 to the power n.
func (c *Context) ShiftLeft(a, n *Term) *Term { return c.byPower("shl", c.Mul, a, n) }

// ShiftRight returns a divided by 2 to the power n, rounded down.
func (c *Context) ShiftRight(a, n *Term) *Term { return c.byPower("shr", c.Div, a, n) }

// byPower goes through the counts one by one, which keeps the arithmetic linear.
func (c *Context) byPower(name string, op func(a, b *Term) *Term, a, n *Term) *Term {
	if n.IsConst() && n.Value.Sign() >= 0 && n.Value.BitLen() <= 12 {
		return op(a, c.Big(Pow2(int(n.Value.Int64()))))
	}
	f := c.function(name, 2, func(f *Symbol) {
		f.Body = c.Apply(c.function(name+"_beyond", 2, func(*Symbol) {}), f.Params...)
		for count := longestShift; count >= 0; count-- {
			f.Body = c.Ite(c.Eq(f.Params[1], c.Int(int64(count))), op(f.Params[0], c.Big(Pow2(count))), f.Body)
		}
	})
	return c.Apply(f, a, n)
}
