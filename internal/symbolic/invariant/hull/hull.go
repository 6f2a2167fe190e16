// Package hull finds the affine equalities that hold of a set of integer points.
//
// It eliminates modulo a prime and recovers small fractions afterwards, so the
// numbers never grow. An equality that it returns is a guess for a solver to
// confirm, and one with very large coefficients is missed.
package hull

import (
	"math/big"
	"math/bits"
)

const (
	prime = 1<<61 - 1
	// maxPart bounds a recovered numerator or denominator; it is far enough below
	// the square root of the prime that a random residue rarely passes for a fraction.
	maxPart = 1 << 24
)

// Hull is the affine hull of the points added so far. The zero Hull is empty.
type Hull struct {
	origin []*big.Int
	rows   [][]uint64 // in reduced echelon form; rows[c] has its pivot in column c, or is nil
	rank   int
}

// Equality says that the sum of Coefficients[i] times coordinate i is Constant.
// Its last coefficient is positive, and belongs to a coordinate that no other Equality of the hull uses.
type Equality struct {
	Coefficients []int64
	Constant     *big.Int
}

// Add includes a point and reports whether the hull grew.
func (h *Hull) Add(point []*big.Int) bool {
	if h.rows == nil {
		h.origin, h.rows = point, make([][]uint64, len(point))
		return true
	}
	if h.rank == len(point) {
		return false
	}
	row := make([]uint64, len(point))
	for c := range point {
		row[c] = sub(residue(point[c]), residue(h.origin[c]))
	}
	for c, pivot := range h.rows {
		if pivot != nil {
			eliminate(row, pivot, c)
		}
	}
	for c, lead := range row {
		if lead != 0 {
			h.insert(row, c)
			return true
		}
	}
	return false
}

func (h *Hull) insert(row []uint64, column int) {
	scale := inverse(row[column])
	for c := range row {
		row[c] = mul(row[c], scale)
	}
	for _, other := range h.rows {
		if other != nil {
			eliminate(other, row, column)
		}
	}
	h.rows[column] = row
	h.rank++
}

// Free reports whether a coordinate is not determined by those before it.
func (h *Hull) Free(column int) bool { return h.rows != nil && h.rows[column] != nil }

// Equalities expresses each coordinate that depends on earlier ones through them.
func (h *Hull) Equalities() []Equality {
	var all []Equality
	for column, row := range h.rows {
		if row != nil {
			continue
		}
		if coefficients, ok := h.dependence(column); ok {
			constant := new(big.Int)
			for c, k := range coefficients {
				constant.Add(constant, new(big.Int).Mul(big.NewInt(k), h.origin[c]))
			}
			all = append(all, Equality{coefficients, constant})
		}
	}
	return all
}

func (h *Hull) dependence(column int) ([]int64, bool) {
	coefficients := make([]int64, column+1)
	coefficients[column] = 1
	for c, row := range h.rows[:column] {
		if row == nil {
			continue
		}
		num, den, ok := fraction(mul(row[column], uint64(coefficients[column])))
		if !ok || coefficients[column]*den > maxPart {
			return nil, false
		}
		for i := range coefficients {
			coefficients[i] *= den
		}
		coefficients[c] = -num
	}
	return coefficients, true
}

// fraction finds a small num/den that is congruent to x, by Euclid's algorithm.
func fraction(x uint64) (num, den int64, ok bool) {
	r0, r1, t0, t1 := int64(prime), int64(x), int64(0), int64(1)
	for r1 > maxPart {
		q := r0 / r1
		r0, r1, t0, t1 = r1, r0-q*r1, t1, t0-q*t1
	}
	if t1 < 0 {
		r1, t1 = -r1, -t1
	}
	return r1, t1, t1 <= maxPart
}

func eliminate(row, pivot []uint64, column int) {
	if factor := row[column]; factor != 0 {
		for c := column; c < len(row); c++ {
			row[c] = sub(row[c], mul(factor, pivot[c]))
		}
	}
}

func residue(n *big.Int) uint64 {
	if n.IsInt64() {
		return uint64((n.Int64()%prime + prime) % prime)
	}
	return new(big.Int).Mod(n, big.NewInt(prime)).Uint64()
}

func sub(a, b uint64) uint64 { return (a + prime - b) % prime }

func mul(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return bits.Rem64(hi, lo, prime)
}

// inverse uses Fermat's little theorem.
func inverse(a uint64) uint64 {
	result := uint64(1)
	for e := uint64(prime - 2); e > 0; e >>= 1 {
		if e&1 == 1 {
			result = mul(result, a)
		}
		a = mul(a, a)
	}
	return result
}
