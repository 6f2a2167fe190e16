package core

import (
	"math"
	"math/big"
	"strconv"
)

// Number is an immutable exact number: a machine word until it outgrows one.
// The zero Number is 0. A Boolean is 0 or 1, an unsigned integer is never
// negative, and a float of either width is the bits of its float64.
type Number struct {
	word  int64
	exact *big.Rat // nil whenever the value fits word
}

// Int returns n as a Number.
func Int(n int64) Number { return Number{word: n} }

// Uint returns n as a Number.
func Uint(n uint64) Number {
	if n <= math.MaxInt64 {
		return Number{word: int64(n)}
	}
	return Number{exact: new(big.Rat).SetUint64(n)}
}

// Truth returns 1 for true and 0 for false.
func Truth(b bool) Number {
	if b {
		return Number{word: 1}
	}
	return Number{}
}

// Float returns the Number that stands for f at a float type.
func Float(f float64) Number { return Number{word: int64(math.Float64bits(f))} }

// BigInt returns n as a Number.
func BigInt(n *big.Int) Number {
	if n.IsInt64() {
		return Number{word: n.Int64()}
	}
	return Number{exact: new(big.Rat).SetInt(n)}
}

// BigRat returns r as a Number. The caller must not change r afterwards.
func BigRat(r *big.Rat) Number {
	if r.IsInt() && r.Num().IsInt64() {
		return Number{word: r.Num().Int64()}
	}
	return Number{exact: r}
}

// Int64 returns n, and whether it is an integer that fits.
func (n Number) Int64() (int64, bool) { return n.word, n.exact == nil }

// Float64 returns the float that n stands for at a float type.
func (n Number) Float64() float64 { return math.Float64frombits(uint64(n.word)) }

// BigInt returns n's numerator, which the caller must not change.
func (n Number) BigInt() *big.Int {
	if n.exact == nil {
		return big.NewInt(n.word)
	}
	return n.exact.Num()
}

// BigRat returns n as a fraction, which the caller must not change.
func (n Number) BigRat() *big.Rat {
	if n.exact == nil {
		return new(big.Rat).SetInt64(n.word)
	}
	return n.exact
}

// IsZero reports whether n is 0.
func (n Number) IsZero() bool { return n.exact == nil && n.word == 0 }

// Cmp returns -1, 0 or 1 as n is below, equal to or above m.
func (n Number) Cmp(m Number) int {
	switch {
	case n.exact != nil || m.exact != nil:
		return n.BigRat().Cmp(m.BigRat())
	case n.word < m.word:
		return -1
	case n.word > m.word:
		return 1
	}
	return 0
}

// String returns n as "7" or "1/2".
func (n Number) String() string {
	if n.exact == nil {
		return strconv.FormatInt(n.word, 10)
	}
	return n.exact.RatString()
}

// Text returns n as a value of type t is shown: "7", "1/2", "true" or "0.5".
func (n Number) Text(t *Type) string {
	switch t.Kind {
	case KindBool:
		return strconv.FormatBool(!n.IsZero())
	case KindFloat:
		return strconv.FormatFloat(n.Float64(), 'g', -1, t.Bits())
	}
	return n.String()
}
