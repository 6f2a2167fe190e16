package smt

import "math/big"

// Bits applies one of OpBVAdd to OpBVSLe to bit-vectors of one width.
func (c *Context) Bits(op Op, a, b *Term) *Term {
	if commutes(op) && (a.IsConst() || !b.IsConst() && a.ID > b.ID) {
		a, b = b, a
	}
	sort := a.Sort
	if op == OpBVULe || op == OpBVSLe {
		sort = Bool
	}
	switch {
	case a.IsConst() && b.IsConst():
		return c.Number(foldBits(op, a, b), sort)
	case a == b && sort == Bool:
		return c.True
	case a == b && (op == OpBVSub || op == OpBVXor):
		return c.Zero(sort)
	case a == b && (op == OpBVAnd || op == OpBVOr):
		return a
	case b.IsConst():
		if simpler := c.bitsWithConstant(op, a, b); simpler != nil {
			return simpler
		}
	}
	return c.make(op, sort, a, b)
}

func commutes(op Op) bool {
	return op == OpBVAdd || op == OpBVMul || op == OpBVAnd || op == OpBVOr || op == OpBVXor
}

func (c *Context) bitsWithConstant(op Op, a, k *Term) *Term {
	isZero, isOne := k.whole.Sign() == 0, k.whole.Cmp(one) == 0
	switch {
	case op == OpBVSub:
		return c.Bits(OpBVAdd, a, c.Neg(k))
	case isZero && (op == OpBVMul || op == OpBVAnd):
		return k
	case isZero && (commutes(op) || OpBVShl <= op && op <= OpBVAShr), isOne && (op == OpBVMul || op == OpBVUDiv):
		return a
	case commutes(op) && a.Op == op && a.Args[1].IsConst():
		return c.Bits(op, a.Args[0], c.Bits(op, a.Args[1], k))
	case picksConstant(a):
		return c.overBranches(a, func(branch *Term) *Term { return c.Bits(op, branch, k) })
	}
	return nil
}

func foldBits(op Op, a, b *Term) *big.Int {
	x, y, z := a.whole, b.whole, new(big.Int)
	if op == OpBVSDiv || op == OpBVSRem || op == OpBVSLe {
		x, y = a.Signed(), b.Signed()
	}
	count := uint(a.Sort.Width)
	if y.IsUint64() && y.Uint64() < uint64(count) {
		count = uint(y.Uint64())
	}
	switch op {
	case OpBVAdd:
		return z.Add(x, y)
	case OpBVSub:
		return z.Sub(x, y)
	case OpBVMul:
		return z.Mul(x, y)
	case OpBVUDiv, OpBVSDiv:
		if y.Sign() == 0 {
			return z.SetInt64(int64(-(x.Sign() | 1)))
		}
		return z.Quo(x, y)
	case OpBVURem, OpBVSRem:
		if y.Sign() == 0 {
			return x
		}
		return z.Rem(x, y)
	case OpBVAnd:
		return z.And(x, y)
	case OpBVOr:
		return z.Or(x, y)
	case OpBVXor:
		return z.Xor(x, y)
	case OpBVShl:
		return z.Lsh(x, count)
	case OpBVLShr:
		return z.Rsh(x, count)
	case OpBVAShr:
		return z.Rsh(a.Signed(), count)
	}
	if x.Cmp(y) <= 0 {
		return one
	}
	return zero
}

// Concat returns the bits of high followed by those of low.
func (c *Context) Concat(high, low *Term) *Term {
	sort := c.BitsSort(high.Sort.Width + low.Sort.Width)
	switch {
	case high.IsConst() && low.IsConst():
		n := new(big.Int).Lsh(high.whole, uint(low.Sort.Width))
		return c.Number(n.Or(n, low.whole), sort)
	case high.Op == OpExtract && low.Op == OpExtract && high.Args[0] == low.Args[0] && high.Low == low.Low+low.Sort.Width:
		return c.Extract(low.Args[0], low.Low, sort.Width)
	}
	return c.make(OpConcat, sort, high, low)
}

// Extract returns width bits of t, from bit low up.
func (c *Context) Extract(t *Term, low, width int) *Term {
	sort := c.BitsSort(width)
	switch {
	case sort == t.Sort:
		return t
	case t.IsConst():
		return c.Number(new(big.Int).Rsh(t.whole, uint(low)), sort)
	case (t.Op == OpZeroExtend || t.Op == OpSignExtend) && low+width <= t.Args[0].Sort.Width:
		return c.Extract(t.Args[0], low, width)
	case picksConstant(t):
		return c.overBranches(t, func(k *Term) *Term { return c.Extract(k, low, width) })
	}
	return c.node(Term{Op: OpExtract, Sort: sort, Low: low, Args: []*Term{t}})
}

// Resize cuts t to a width, or extends it with zeros or, if signed, with its sign.
func (c *Context) Resize(t *Term, width int, signed bool) *Term {
	sort := c.BitsSort(width)
	switch {
	case width <= t.Sort.Width:
		return c.Extract(t, 0, width)
	case t.IsConst() && signed:
		return c.Number(t.Signed(), sort)
	case t.IsConst():
		return c.Number(t.whole, sort)
	case picksConstant(t):
		return c.overBranches(t, func(k *Term) *Term { return c.Resize(k, width, signed) })
	case signed:
		return c.make(OpSignExtend, sort, t)
	}
	return c.make(OpZeroExtend, sort, t)
}

// ToNat returns the unsigned value of a bit-vector as an integer.
func (c *Context) ToNat(t *Term) *Term {
	if t.IsConst() {
		return c.Int(t.whole)
	}
	return c.make(OpToNat, Int, t)
}

// ToBits returns the low bits of an integer.
func (c *Context) ToBits(t *Term, width int) *Term {
	if t.IsConst() {
		return c.Number(t.whole, c.BitsSort(width))
	}
	return c.make(OpToBits, c.BitsSort(width), t)
}
