package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Conversions, implicit and explicit. Which of them are allowed is decided by their cost.

func (l converter) inconvertible(o operand, t *types.Type) {
	l.Fail(o.pos, "a value of type '%s' cannot be converted to '%s'", o.t, t)
}

// implicitly converts o to a scalar type, or binds a reference to it.
func (l converter) implicitly(o operand, t *types.Type) core.Expr {
	switch {
	case t.IsReference():
		return l.bind(o, t, l.placeOf)
	case o.isList:
		return l.scalarFrom(t, o.list, o.pos)
	case !l.overload.cost(o, t, true).viable():
		l.inconvertible(o, t)
	}
	return l.explicitly(o, t, o.pos).value
}

// scalarFrom initialises a scalar directly from no value, which is zero, or from one.
func (l converter) scalarFrom(t *types.Type, args []operand, at core.Pos) core.Expr {
	switch {
	case len(args) > 1:
		l.Fail(args[1].pos, "a value of type '%s' takes one initialiser", t)
	case len(args) == 0:
		return constant(l.CoreType(t), 0, at)
	case t.Kind == types.Bool && args[0].t.Kind == types.Class:
		return l.condition(args[0])
	case t.Kind == types.Enum && args[0].t.IsInteger():
		return l.cast(args[0], t)
	}
	return l.implicitly(args[0], t)
}

// bind returns the pointer that stands for a reference of type t to o. hold gives a prvalue its place.
func (l converter) bind(o operand, t *types.Type, hold func(operand) core.Place) core.Expr {
	to := t.Elem
	switch {
	case o.isList && len(o.list) == 1 && l.Distance(o.list[0].t, to) >= 0:
		return l.bind(o.list[0], t, hold)
	case !l.overload.bindingCost(o, t, true).viable():
		l.Fail(o.pos, "a reference of type '%s' cannot be bound to this value of type '%s'", t, o.t)
	case to.Kind == types.Func:
		return l.implicitly(o, l.PointerTo(to))
	case o.overloads == nil && !o.isList && o.bits == nil && l.Distance(o.t, to) >= 0:
		return l.addressOf(asBase(hold(o), o.t, to))
	}
	if f, _ := l.overload.conversionTo(o, t, false); f != nil && f.Type.Elem.IsReference() {
		return l.bind(l.calls.invoke(f, &o, nil, core.LeftToRight, o.pos), t, hold)
	}
	if to = to.Plain(); to.IsScalar() {
		return l.addressOf(hold(prvalue(to, l.implicitly(o, to), o.pos)))
	}
	return l.addressOf(hold(operand{t: to, pos: o.pos, build: func(place target) core.Expr {
		return l.objects.initialise(to, place, o)
	}}))
}

// asBase returns the part of an object of one class that is another, or the place itself.
func asBase(place core.Place, from, to *types.Type) core.Place {
	if from.Kind == types.Class && to.Kind == types.Class {
		for _, base := range from.Record.PathTo(to.Record) {
			place = &core.Field{Pos: place.At(), Struct: place, Member: base.Member}
		}
	}
	return place
}

// rebased moves a pointer to a class to its base, or, if down is set, also from a base to the class. Null stays null.
func (l converter) rebased(o operand, to *types.Type, down bool) core.Expr {
	from, sign := o.t.Elem, int64(1)
	if !l.cxx || from.Kind != types.Class || to.Kind != types.Class {
		return o.value
	}
	if down && l.Distance(to, from) > 0 {
		from, to, sign = to, from, -1
	}
	var bytes int64
	if l.Distance(from, to) > 0 {
		for _, base := range from.Record.PathTo(to.Record) {
			bytes += base.Member.Offset
		}
	}
	if bytes == 0 {
		return o.value
	}
	at, held := o.pos, l.temporary(l.Address, o.pos)
	moved := &core.Offset{Pos: at, Pointer: load(held, at), Index: constant(core.Int64, sign*bytes, at), Stride: 1}
	return &core.Cond{Pos: at, If: converted(assign(held, o.value, at), core.Bool), Then: moved, Else: load(held, at)}
}

// explicitly casts o to t.
func (l converter) explicitly(o operand, t *types.Type, at core.Pos) operand {
	switch {
	case t.Kind == types.Void:
		return prvalue(t, void(l.discard(o), at), at)
	case t.IsReference():
		return l.castToReference(o, t, at)
	case t.Kind == types.Class && !l.cxx && types.Alike(o.t, t):
		return o
	case t.Kind == types.Class && l.cxx:
		return l.directValue(t, []operand{o}, at)
	case !t.IsScalar():
		l.inconvertible(o, t)
	case o.overloads != nil:
		o = l.calls.functionAddress(o, t)
	case o.t.Kind == types.Class:
		f, _ := l.overload.conversionTo(o, t, true)
		if f == nil {
			l.inconvertible(o, t)
		}
		o = l.calls.invoke(f, &o, nil, core.LeftToRight, at)
	}
	if o = l.scalar(o); o.t.Kind == types.Pointer && t.Kind == types.Pointer {
		o.value = l.rebased(o, t.Elem, true)
	} else if o.t.Kind == types.Float && t.IsAddress() || o.t.IsAddress() && t.Kind == types.Float {
		l.inconvertible(o, t)
	}
	if t.Kind == types.Pointer {
		l.noteConversion(o, t, at)
	}
	if t.Bits < l.Size.Bits {
		o.measured = nil
	}
	if t.Name == "memory_order" && o.t.Scope != t.Scope && l.cxx {
		l.noteWeakOrder(at, "a memory order that is made of a number")
	}
	return operand{t: t.Plain(), pos: at, value: l.cast(o, t), measured: o.measured, thread: threadOf(o)}
}

func (l converter) castToReference(o operand, t *types.Type, at core.Pos) operand {
	var pointer core.Expr
	inMemory := o.hasAddress() && o.bits == nil
	if inMemory && (l.Distance(o.t, t.Elem) >= 0 || !l.overload.bindingCost(o, t, true).viable()) {
		address := prvalue(l.PointerTo(o.t), l.addressOf(l.placeOf(o)), at)
		l.noteConversion(address, l.PointerTo(t.Elem), at)
		pointer = l.rebased(address, t.Elem, true)
	} else {
		pointer = l.bind(o, t, l.placeOf)
	}
	result := l.deref(pointer, t.Elem, at)
	result.expiring = t.Kind == types.MoveRef && t.Elem.Kind != types.Func
	return result
}

// directValue returns a prvalue that is directly initialised from args.
func (l converter) directValue(t *types.Type, args []operand, at core.Pos) operand {
	switch {
	case t.Kind == types.Void:
		return prvalue(t, void(nil, at), at)
	case t.IsObject():
		return operand{t: t, pos: at, build: func(to target) core.Expr { return l.objects.construct(t, to, args, at) }}
	}
	return prvalue(t.Plain(), l.scalarFrom(t, args, at), at)
}

// withoutClass hides the class that o is or points to, so that a cast to type t keeps its address.
func (l converter) withoutClass(o operand, t *types.Type, at core.Pos) operand {
	switch {
	case o.t.PointsTo(types.Class) && t.PointsTo(types.Class):
		return prvalue(l.Address, l.rvalue(o).value, o.pos)
	case o.t.Kind == types.Class && t.IsReference() && t.Elem.Kind == types.Class && o.hasAddress():
		return l.deref(l.addressOf(l.placeOf(o)), t.Elem, at)
	}
	return o
}
