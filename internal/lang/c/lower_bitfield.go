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
	merged := converted(&core.Binary{Pos: at, Op: core.BitOr, X: others, Y: own}, f.Member.Type)
	return then(&core.Assign{Pos: at, Place: unit(), Value: merged}, l.touchRun(unit, f, at))
}

// touchRun writes the bit-fields beside f with what they hold, since for races they are all one location.
// It returns nil if they lie in f's unit.
func (l *lowerer) touchRun(unit target, f *types.Field, at core.Pos) core.Expr {
	distance := f.Run.Offset - f.Member.Offset
	if f.Run.Size == 0 || distance >= 0 && distance+f.Run.Size <= f.Member.Type.Size {
		return nil
	}
	start := func() core.Expr {
		return &core.Offset{Pos: at, Pointer: l.addressOf(unit()), Index: constant(core.Int64, distance, at), Stride: 1}
	}
	size := constant(core.Int64, f.Run.Size, at)
	widening := &core.Block{Pos: at, Body: &core.Copy{Pos: at, To: start(), From: start(), Size: size}}
	l.hazards.widenings = append(l.hazards.widenings, widening)
	return effect(widening)
}
