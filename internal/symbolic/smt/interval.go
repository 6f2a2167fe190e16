package smt

import "math/big"

// Interval is the integers from Lo to Hi. A nil end is unbounded.
type Interval struct{ Lo, Hi *big.Int }

// Bounded reports whether i has both ends.
func (i Interval) Bounded() bool { return i.Lo != nil && i.Hi != nil }

// Natural reports whether i holds no negative number.
func (i Interval) Natural() bool { return i.Lo != nil && i.Lo.Sign() >= 0 }

// Within reports whether j holds all of i.
func (i Interval) Within(j Interval) bool {
	return (j.Lo == nil || i.Lo != nil && i.Lo.Cmp(j.Lo) >= 0) && (j.Hi == nil || i.Hi != nil && i.Hi.Cmp(j.Hi) <= 0)
}

// Has reports whether i holds n.
func (i Interval) Has(n *big.Int) bool { return Interval{n, n}.Within(i) }

// Meet returns what i and j share. If that is nothing, Lo is above Hi.
func (i Interval) Meet(j Interval) Interval {
	if i.Lo == nil || j.Lo != nil && j.Lo.Cmp(i.Lo) > 0 {
		i.Lo = j.Lo
	}
	if i.Hi == nil || j.Hi != nil && j.Hi.Cmp(i.Hi) < 0 {
		i.Hi = j.Hi
	}
	return i
}

// Join returns the least interval that holds i and j.
func (i Interval) Join(j Interval) Interval {
	if i.Lo != nil && (j.Lo == nil || j.Lo.Cmp(i.Lo) < 0) {
		i.Lo = j.Lo
	}
	if i.Hi != nil && (j.Hi == nil || j.Hi.Cmp(i.Hi) > 0) {
		i.Hi = j.Hi
	}
	return i
}

// Plus returns the sums of members of i and j.
func (i Interval) Plus(j Interval) Interval {
	add := func(a, b *big.Int) *big.Int {
		if a == nil || b == nil {
			return nil
		}
		return new(big.Int).Add(a, b)
	}
	return Interval{add(i.Lo, j.Lo), add(i.Hi, j.Hi)}
}

// Scaled returns an interval that holds k times each member of i.
func (i Interval) Scaled(k *big.Int) Interval {
	return i.monotone(k.Sign() < 0, func(end *big.Int) *big.Int { return new(big.Int).Mul(end, k) })
}

// Times returns an interval that holds the products of members of i and j.
func (i Interval) Times(j Interval) Interval {
	const longest = 512 // repeated squaring would otherwise make bounds of any length
	if !i.Bounded() {
		i, j = j, i
	}
	if !i.Bounded() {
		return Interval{}
	}
	product := j.Scaled(i.Lo).Join(j.Scaled(i.Hi))
	if product.Lo != nil && product.Lo.BitLen() > longest || product.Hi != nil && product.Hi.BitLen() > longest {
		return Interval{}
	}
	return product
}

func (i Interval) monotone(falling bool, f func(*big.Int) *big.Int) Interval {
	if i.Lo != nil {
		i.Lo = f(i.Lo)
	}
	if i.Hi != nil {
		i.Hi = f(i.Hi)
	}
	if falling {
		return Interval{i.Hi, i.Lo}
	}
	return i
}

func boundsOf(t *Term) Interval {
	switch t.Op {
	case OpConst:
		return Interval{t.whole, t.whole}
	case OpIte:
		return t.Args[1].bounds.Join(t.Args[2].bounds)
	case OpAdd:
		sum := t.Args[0].bounds
		for _, arg := range t.Args[1:] {
			sum = sum.Plus(arg.bounds)
		}
		return sum
	case OpMul:
		return t.Args[0].bounds.Times(t.Args[1].bounds)
	case OpDiv:
		if k := t.Args[1].whole; k != nil && k.Sign() != 0 {
			return t.Args[0].bounds.monotone(
				k.Sign() < 0,
				func(end *big.Int) *big.Int { return new(big.Int).Div(end, k) },
			)
		}
	case OpMod:
		if k := t.Args[1].whole; k != nil && k.Sign() != 0 {
			return Interval{zero, new(big.Int).Sub(new(big.Int).Abs(k), one)}
		}
	case OpToNat:
		return Interval{zero, new(big.Int).Sub(Pow2(t.Args[0].Sort.Width), one)}
	}
	return Interval{}
}
