package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// bitUnit returns the storage that a bit-field of type t is read and written through.
func (p *parser) bitUnit(t *ctype) *core.Type {
	if t.kind == kindEnum {
		t = t.elem
	}
	return map[int]*core.Type{1: core.Uint8, 8: core.Uint8, 16: core.Uint16, 32: core.Uint32, 64: core.Uint64}[t.bits]
}

// placeBits puts a bit-field at the first free bit from which it fits one unit, and returns the next.
func (p *parser) placeBits(f *field, bits int64, packed bool) int64 {
	unit := p.bitUnit(f.t)
	room := 8 * unit.Size
	start := bits / room * room
	switch {
	case f.width == 0:
		return roundUp(bits, room)
	case packed:
		start = bits / 8 * 8
		for _, unit = range []*core.Type{core.Uint8, core.Uint16, core.Uint32, core.Uint64} {
			if bits+int64(f.width) <= start+8*unit.Size {
				break
			}
		}
		if roundUp(bits+int64(f.width), 8) != start+8*unit.Size {
			p.refuse(f.pos, "a packed bit-field that spans three, five, six or seven bytes is")
		}
	case bits+int64(f.width) > start+room:
		start += room
		bits = start
	}
	f.shift, f.member = int(bits-start), core.Member{Name: f.name, Type: unit, Offset: start / 8}
	return bits + int64(f.width)
}

// unitBits is the width of the widest unit, and so bounds how many members can share one.
const unitBits = 64

// narrow gives a bit-field a smaller unit if its own overlaps an ordinary member, with which it would seem to race.
func (f *field) narrow(neighbours []*field) {
	end := f.member.Offset + f.member.Type.Size
	overlaps := func(other *field) bool {
		return !other.isBits && other.member.Offset < end && f.member.Offset < other.member.Offset+other.member.Type.Size
	}
	if !slices.ContainsFunc(neighbours, overlaps) {
		return
	}
	start, shift := f.member.Offset+int64(f.shift/8), f.shift%8
	for _, unit := range []*core.Type{core.Uint8, core.Uint16, core.Uint32} {
		if shift+f.width <= unit.Bits() && start+unit.Size <= end {
			f.shift, f.member.Offset, f.member.Type = shift, start, unit
			return
		}
	}
}

func bitOperation(op core.Op, x core.Expr, n uint64) core.Expr {
	return &core.Binary{Pos: x.At(), Op: op, X: x, Y: &core.Const{Pos: x.At(), Type: core.Uint64, Value: core.Uint(n)}}
}

// extractBits returns a bit-field's value, given its unit's. One narrower than an int is promoted to int.
func (p *parser) extractBits(unit core.Expr, f *field, at core.Pos) operand {
	x, t := bitOperation(core.Shl, converted(unit, core.Uint64), uint64(64-f.shift-f.width)), f.t.plain()
	if t.core.Signed {
		x = converted(x, core.Int64)
	}
	if f.width < 32 && t.kind == kindInt {
		t = p.integer
	}
	return prvalue(t, converted(bitOperation(core.Shr, x, uint64(64-f.width)), t.core), at)
}

func (p *parser) insertBits(unit target, value core.Expr, f *field, at core.Pos) core.Expr {
	mask := ^uint64(0) >> (64 - f.width) << f.shift
	others := bitOperation(core.BitAnd, converted(&core.Load{Pos: at, Place: unit(), Lenient: true}, core.Uint64), ^mask)
	own := bitOperation(core.BitAnd, bitOperation(core.Shl, converted(value, core.Uint64), uint64(f.shift)), mask)
	return &core.Assign{Pos: at, Place: unit(), Value: converted(&core.Binary{Pos: at, Op: core.BitOr, X: others, Y: own}, f.member.Type)}
}
