package c

import "github.com/tenet/tenet/core"

// new = "new" ("(" place ")")? type ("[" length "]")* direct-initialiser?
func (p *parser) newExpression() operand {
	at := p.next().Pos
	var storage core.Expr
	if p.is("(") && !p.opensType() {
		if args := p.arguments(); len(args) == 1 && p.decayed(args[0].t).kind == kindPointer {
			storage = p.cast(args[0], p.address)
		} else if len(args) != 1 || args[0].t.kind != kindRecord || args[0].t.rec.name != "nothrow_t" { // allocation always succeeds
			p.refuse(at, "this form of placement new is")
		}
	}
	var t *ctype
	var length core.Expr
	if p.is("(") {
		p.enclosed("(", ")", func() { t = p.typeName() })
	} else if t = p.pointers(p.specifiers(false).t); p.is("[") {
		p.enclosed("[", "]", func() { length = converted(p.integerValue(p.expression()), p.ptrdiff.core) })
		t = p.innerLengths(t)
	}
	var args []operand
	initialised := p.is("(") || p.is("{")
	if initialised {
		args = p.directInitialiser()
	}
	if t.kind == kindAuto {
		t = p.deduced(t, args, at)
	}
	p.requireComplete(t, at)
	switch {
	case length != nil && storage != nil:
		p.refuse(at, "placement new of an array is")
	case length != nil:
		return prvalue(p.pointerTo(t), p.newArray(t, length, args, initialised, at), at)
	case storage != nil:
		return prvalue(p.pointerTo(t), p.constructAt(storage, t, args, initialised, at), at)
	}
	return prvalue(p.pointerTo(t), p.newObject(t, args, initialised, at), at)
}

// innerLengths reads the constant lengths that follow the first in a new.
func (p *parser) innerLengths(t *ctype) *ctype {
	if !p.is("[") {
		return t
	}
	p.descend()
	defer p.ascend()
	at, array := p.pos(), arrayOf(t, -1)
	p.enclosed("[", "]", func() { array.length = p.lengthOf(p.assignment()) })
	array.elem = p.innerLengths(t)
	p.checkSize(array.length, p.sizeOf(array.elem, at), at)
	return array
}

func (p *parser) newObject(t *ctype, args []operand, initialised bool, at core.Pos) core.Expr {
	alloc := &core.Alloc{Pos: at, Elem: p.coreType(t), Count: constant(core.Int32, 1, at), Allocator: core.New, Type: p.program.Pointer}
	return p.constructAt(alloc, t, args, initialised, at)
}

func (p *parser) constructAt(storage core.Expr, t *ctype, args []operand, initialised bool, at core.Pos) core.Expr {
	if !initialised && p.isTriviallyMade(t) {
		return storage
	}
	pointer := p.temporary(p.address, at)
	if !initialised {
		return then(assign(pointer, storage, at), p.byDefault(t, p.pointee(pointer, t, at), at), load(pointer, at))
	}
	return then(assign(pointer, storage, at), p.construct(t, p.pointee(pointer, t, at), args, at), load(pointer, at))
}

func (p *parser) newArray(t *ctype, length core.Expr, args []operand, initialised bool, at core.Pos) core.Expr {
	count, pointer := p.temporary(p.ptrdiff, at), p.temporary(p.address, at)
	alloc := &core.Alloc{Pos: at, Elem: p.coreType(t), Count: assign(count, length, at), Zeroed: initialised, Allocator: core.NewArray, Type: p.program.Pointer}
	steps, given := []core.Expr{assign(pointer, alloc, at)}, int64(0)
	if len(args) > 0 {
		listed := p.completed(arrayOf(t, -1), args[0])
		steps, given = append(steps, p.initialise(listed, p.pointee(pointer, listed, at), args[0])), listed.length
	}
	if all := p.pointee(pointer, arrayOf(t, -1), at); !p.isTriviallyMade(t) {
		steps = append(steps, p.repeat(given, func() core.Expr { return load(count, at) }, at, false, func(i func() core.Expr) core.Expr {
			return p.byDefault(t, element(all, i, at), at)
		}))
	}
	return then(append(steps, load(pointer, at))...)
}

// delete = "delete" ("[" "]")? cast
func (p *parser) deleteExpression() operand {
	at, allocator := p.next().Pos, core.New
	if p.is("[") && p.ahead(1).Is("]") {
		p.at, allocator = p.at+2, core.NewArray
	}
	o := p.scalar(p.castExpression())
	if o.t.kind != kindPointer {
		p.fail(o.pos, "delete needs a pointer, but this is of type '%s'", o.t)
	}
	t := o.t.elem
	if !p.needsDestroying(t) {
		return p.statementOf(&core.Free{Pos: at, Pointer: o.value, Allocator: allocator})
	}
	pointer := p.temporary(p.address, at)
	var destroyed core.Expr
	if allocator == core.New {
		destroyed = p.destroy(t, p.pointee(pointer, t, at), at)
	} else {
		all := &ctype{kind: kindArray, elem: t, length: -1, extent: &varLength{count: p.temporary(p.ptrdiff, at)}}
		count := &core.Binary{Pos: at, Op: core.Div, X: &core.Extent{Pos: at, Pointer: load(pointer, at), Type: p.ptrdiff.core}, Y: p.bytesOf(t, at)}
		destroyed = then(assign(all.extent.count, count, at), p.destroy(all, p.pointee(pointer, arrayOf(t, -1), at), at))
	}
	freed := seq(at, command(destroyed, at), &core.Free{Pos: at, Pointer: load(pointer, at), Allocator: allocator})
	return p.statementOf(&core.If{Pos: at, Cond: converted(assign(pointer, o.value, at), core.Bool), Then: freed})
}
