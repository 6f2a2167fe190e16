package arith

import (
	"math"

	"github.com/tenet/tenet/core"
)

// This file computes with the 64-bit integer of a pointer, without knowing where its object lies.
//
// Such an integer is the object's base plus a known offset. The base is a multiple of the alignment, and
// the object lies in the lower 2^47 bytes but not in their first or last page, as on x86-64 Linux.
// So the integer has three fields: the low bits, below the alignment, and the top 17 bits
// are those of the offset, and only the middle bits depend on the base. An operation is exact
// if it keeps all of the middle bits or none, and then its result holds for every base.

const (
	addressBits = 47
	topBits     = math.MaxUint64 >> addressBits << addressBits
	page        = 4096
)

// Address is the integer of a pointer into an object, perhaps with tags.
type Address struct {
	Offset      uint64 // from the object's base, modulo 2^64
	Size, Align int64  // of the object
}

// Tag returns the top bits, and whether they are the same for every base.
func (a Address) Tag() (uint64, bool) {
	tag := (a.Offset + page) & topBits
	return tag, int64(a.Offset-tag) < a.Size+page
}

// Within returns the offset without its tag.
func (a Address) Within() int64 {
	tag, _ := a.Tag()
	return int64(a.Offset - tag)
}

func (a Address) lowMask() uint64 { return uint64(a.Align) - 1 }

func (a Address) middleMask() uint64 { return ^(topBits | a.lowMask()) }

// known returns the bits that do not depend on the base, with the others zero.
func (a Address) known() (uint64, bool) {
	tag, ok := a.Tag()
	return tag | a.Offset&a.lowMask(), ok
}

// withKnown returns the offset of a with other bits around its middle ones.
func (a Address) withKnown(bits uint64) uint64 {
	return uint64(a.Within())&^a.lowMask() + bits&^a.middleMask()
}

// Derived is what an operation on an Address gives.
type Derived struct {
	Bits      uint64
	IsAddress bool // Bits is an offset from the same base, and otherwise a plain number
}

// Apply computes a op n at the 64-bit type t. It returns false if the result depends on the base.
func (a Address) Apply(op core.Op, t *core.Type, n uint64) (Derived, bool) {
	known, ok := a.known()
	middle := n & a.middleMask()
	switch op {
	case core.Add:
		return moved(t, a.Offset+n)
	case core.Sub:
		return moved(t, a.Offset-n)
	case core.BitAnd:
		if middle == 0 {
			return Derived{Bits: known & n}, ok
		}
		return Derived{a.withKnown(known & n), true}, ok && middle == a.middleMask()
	case core.BitOr:
		return Derived{a.withKnown(known | n), true}, ok && middle == 0
	case core.BitXor:
		return Derived{a.withKnown(known ^ n), true}, ok && middle == 0
	case core.Rem:
		dividesAlignment := n != 0 && uint64(a.Align)%n == 0
		notNegative := !t.Signed || ok && int64(known) >= 0
		return Derived{Bits: a.Offset & (n - 1)}, dividesAlignment && notNegative
	case core.Shr:
		shifted, _ := Binary(core.Shr, t, Wrap(t, known), core.Uint(n))
		return Derived{Bits: LowBits(shifted)}, ok && addressBits <= n && n < 64
	}
	return Derived{}, false
}

// moved refuses an offset at which a signed sum overflows for some bases and not for others.
func moved(t *core.Type, offset uint64) (Derived, bool) {
	nearOverflow := t.Signed && int64(offset) > math.MaxInt64-1<<addressBits+page+math.MaxInt32
	return Derived{offset, true}, !nearOverflow
}

// Combine computes a op b, both of one object. It returns false if the result depends on the base.
func (a Address) Combine(op core.Op, b Address) (Derived, bool) {
	if op == core.Sub {
		return Derived{Bits: a.Offset - b.Offset}, true
	}
	x, aKnown := a.known()
	y, bKnown := b.known()
	sameMiddle := aKnown && bKnown && a.withKnown(0) == b.withKnown(0)
	switch op {
	case core.BitXor:
		return Derived{Bits: x ^ y}, sameMiddle
	case core.BitAnd:
		return Derived{a.withKnown(x & y), true}, sameMiddle
	case core.BitOr:
		return Derived{a.withKnown(x | y), true}, sameMiddle
	}
	return Derived{}, false
}

// Bounds returns numbers between which a lies for every base. Both have its tag.
func (a Address) Bounds() (least, most uint64, ok bool) {
	tag, ok := a.Tag()
	return tag + uint64(page+a.Within()), tag + 1<<addressBits - 1, ok
}

// MayEqual reports whether a is n for some base.
func (a Address) MayEqual(n uint64) bool {
	base := n - a.Offset
	return base&a.lowMask() == 0 && page <= base && base < 1<<addressBits
}
