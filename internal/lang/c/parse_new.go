package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// new and delete.

// new = "new" ("(" place ")")? type ("[" length "]")* direct-initialiser?
func (p exprParser) newExpression() operand {
	at := p.Next().Pos
	var storage, first core.Expr
	if p.Is("(") && !p.opensType() {
		if args := p.arguments(); len(args) == 1 && p.Decayed(args[0].t).Kind == types.Pointer {
			storage = p.cast(args[0], p.Address)
		} else if len(args) != 1 || args[0].t.Kind != types.Class || args[0].t.Record.Name != "nothrow_t" {
			// Allocation always succeeds.
			p.Refuse(at, "this form of placement new is")
		} else {
			first = p.effectsOfAll(args)
		}
	}
	var t *types.Type
	var length core.Expr
	if p.Is("(") {
		p.Enclosed("(", ")", func() { t = p.typ.typeName() })
	} else if t = p.typ.pointers(p.typ.specifiers(false).t); p.Is("[") {
		p.Enclosed("[", "]", func() { length = converted(p.integerValue(p.expression()), p.Ptrdiff.Core) })
		t = p.innerLengths(t)
	}
	var args []operand
	initialised := p.Is("(") || p.Is("{")
	if initialised {
		args = p.directInitialiser()
	}
	if t.Kind == types.Auto {
		t = p.overload.deduced(t, args, at)
	}
	p.RequireComplete(t, at)
	switch {
	case length != nil && storage != nil:
		p.Refuse(at, "placement new of an array is")
	case length != nil:
		return prvalue(p.PointerTo(t), then(first, p.objects.newArray(t, length, args, initialised, at)), at)
	case storage != nil:
		storage = p.alignedFor(t, storage, at)
		return prvalue(p.PointerTo(t), p.objects.constructAt(storage, t, args, initialised, at), at)
	}
	return prvalue(p.PointerTo(t), then(first, p.objects.newObject(t, args, initialised, at)), at)
}

// innerLengths reads the constant lengths that follow the first in a new.
func (p exprParser) innerLengths(t *types.Type) *types.Type {
	if !p.Is("[") {
		return t
	}
	p.Descend()
	defer p.Ascend()
	at, array := p.Pos(), types.ArrayOf(t, -1)
	p.Enclosed("[", "]", func() { array.Length = p.typ.lengthOf(p.assignment()) })
	array.Elem = p.innerLengths(t)
	p.CheckSize(array.Length, p.SizeOf(array.Elem, at), at)
	return array
}

// delete = "delete" ("[" "]")? cast
func (p exprParser) deleteExpression() operand {
	at, allocator := p.Next().Pos, core.New
	if p.Is("[") && p.Ahead(1).Is("]") {
		p.At, allocator = p.At+2, core.NewArray
	}
	o := p.scalar(p.castExpression())
	if o.t.Kind != types.Pointer {
		p.Fail(o.pos, "delete needs a pointer, but this is of type '%s'", o.t)
	}
	t := o.t.Elem
	if !p.NeedsDestroying(t) {
		return p.statementOf(&core.Free{Pos: at, Pointer: o.value, Allocator: allocator})
	}
	pointer := p.temporary(p.Address, at)
	var destroyed core.Expr
	if allocator == core.New {
		destroyed = p.objects.destroy(t, p.pointee(pointer, t, at), at)
	} else {
		all := &types.Type{
			Kind: types.Array, Elem: t, Length: -1, VarLength: &types.VarLength{Count: p.temporary(p.Ptrdiff, at)},
		}
		count := &core.Binary{
			Pos: at,
			Op:  core.Div,
			X:   &core.Extent{Pos: at, Pointer: load(pointer, at), Type: p.Ptrdiff.Core},
			Y:   p.bytesOf(t, at),
		}
		elements := p.pointee(pointer, types.ArrayOf(t, -1), at)
		destroyed = then(assign(all.VarLength.Count, count, at), p.objects.destroy(all, elements, at))
	}
	freed := seq(at, command(destroyed, at), &core.Free{Pos: at, Pointer: load(pointer, at), Allocator: allocator})
	return p.statementOf(&core.If{Pos: at, Cond: converted(assign(pointer, o.value, at), core.Bool), Then: freed})
}
