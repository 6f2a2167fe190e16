package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A bit-field is read by shifting its unit, and written by replacing its bits in the unit.

func bitOperation(op core.Op, x core.Expr, n uint64) core.Expr {
	return &core.Binary{Pos: x.At(), Op: op, X: x, Y: &core.Const{Pos: x.At(), Type: core.Uint64, Value: core.Uint(n)}}
}

// extractBits returns a bit-field's value, given its unit's. One narrower than an int is promoted to int.
func (l *lowerer) extractBits(unit core.Expr, f *types.Field, at core.Pos) operand {
	x, t := bitOperation(core.Shl, converted(unit, core.Uint64), uint64(64-f.Shift-f.Width)), f.Type.Plain()
	if t.Core.Signed {
		x = converted(x, core.Int64)
	}
	if f.Width < 32 && t.Kind == types.Int {
		t = l.Int
	}
	return prvalue(t, converted(bitOperation(core.Shr, x, uint64(64-f.Width)), t.Core), at)
}

func (l *lowerer) insertBits(unit target, value core.Expr, f *types.Field, at core.Pos) core.Expr {
	mask := ^uint64(0) >> (64 - f.Width) << f.Shift
	before := &core.Load{Pos: at, Place: unit(), Lenient: true}
	others := bitOperation(core.BitAnd, converted(before, core.Uint64), ^mask)
	own := bitOperation(core.BitAnd, bitOperation(core.Shl, converted(value, core.Uint64), uint64(f.Shift)), mask)
	return &core.Assign{
		Pos:   at,
		Place: unit(),
		Value: converted(&core.Binary{Pos: at, Op: core.BitOr, X: others, Y: own}, f.Member.Type),
	}
}
