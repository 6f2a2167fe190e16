package c

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Assignment, compound assignment, increment and decrement.

func (l operatorLowerer) requireModifiable(o operand, at core.Pos) {
	switch {
	case !o.isLvalue():
		l.Fail(at, "only an lvalue can be changed")
	case o.t.IsConst():
		l.Fail(at, "a value of type '%s' cannot be changed", o.t)
	case o.t.Kind == types.Array:
		l.Fail(at, "an array cannot be assigned to")
	}
}

func (l operatorLowerer) assignTo(op string, to, from operand, at core.Pos) operand {
	if to.t.Kind == types.Class && l.cxx {
		return l.invokeOperator("operator"+op, core.RightToLeft, at, to, from)
	}
	l.requireModifiable(to, at)
	if to.t.Kind == types.Class {
		if op != "=" || !types.Alike(to.t, from.t) {
			l.mismatch(op, to, from, at)
		}
		if to.t.Atomic {
			return l.publish(to, from, at)
		}
		return l.copyAssign(to, l.snapshot(from), at)
	}
	if op != "=" {
		if o, ok := l.overloaded("operator"+op, core.RightToLeft, at, to, from); ok {
			return o
		}
		return l.update(strings.TrimSuffix(op, "="), to, l.scalar(from), false, at)
	}
	t := to.t.Plain()
	value := l.convert.implicitly(from, t)
	if to.bits != nil || to.t.Atomic {
		return l.modify(to, prvalue(t, value, at), false, nil)
	}
	store := &core.Assign{Pos: at, Place: l.placeOf(to), Value: value, Order: l.sequenced(core.RightToLeft)}
	return l.stored(t, store, &store.Place, to.pos)
}

// copyAssign copies a class that needs no more than that.
func (l operatorLowerer) copyAssign(to, from operand, at core.Pos) operand {
	source, pointer := l.temporary(l.Address, at), l.temporary(l.Address, at)
	findTarget := assign(pointer, l.addressOf(l.placeOf(to)), at)
	findSource := assign(source, l.addressOf(l.placeOf(from)), at)
	found := compare(core.Eq, findTarget, findSource, l.sequenced(core.RightToLeft), at) // only their order matters
	return l.deref(then(found, l.copyBytes(to.t, load(pointer, at), load(source, at), at), load(pointer, at)), to.t, at)
}

func (l operatorLowerer) copyBytes(t *types.Type, to, from core.Expr, at core.Pos) core.Expr {
	if t.Kind == types.Class && l.IsComplete(t) && t.Record.IsEmpty() {
		return then(to, from)
	}
	return effect(&core.Copy{Pos: at, To: to, From: from, Size: l.bytesOf(t, at)})
}

// stored returns the value of a store. In C++ it is an lvalue too, which costs a temporary only if it is used as one.
func (l operatorLowerer) stored(t *types.Type, store core.Expr, place *core.Place, at core.Pos) operand {
	o := prvalue(t, store, at)
	if l.cxx {
		o.relocate = func() core.Place {
			pointer := l.temporary(l.Address, at)
			*place = &core.Deref{Pos: at, Pointer: assign(pointer, l.addressOf(*place), at), Type: t.Core}
			return &core.Deref{Pos: at, Pointer: then(store, load(pointer, at)), Type: t.Core}
		}
	}
	return o
}

func (l operatorLowerer) increment(op string, o operand, postfix bool, at core.Pos) operand {
	args := []operand{o}
	if postfix {
		args = append(args, l.number(l.Int, 0, at))
	}
	if result, ok := l.overloaded("operator"+op, core.LeftToRight, at, args...); ok {
		return result
	}
	l.requireModifiable(o, at)
	return l.update(op[:1], o, l.number(l.Int, 1, at), postfix, at)
}

// update applies an operator to an lvalue in place.
func (l operatorLowerer) update(text string, to, y operand, old bool, at core.Pos) operand {
	t := to.t.Plain()
	if to.bits != nil || to.t.Atomic || t.Kind == types.Pointer && t.Elem.IsVariableLength() {
		return l.modify(to, y, old, func(current, y operand) operand {
			if to.t.Atomic && (text == "+" || text == "-") {
				return l.wrapping(text, current, y, at)
			}
			return l.arithmetic(text, current, y, at)
		})
	}
	change := &core.Update{Pos: at, Old: old, Order: l.sequenced(core.RightToLeft)}
	if t.Kind == types.Pointer && (text == "+" || text == "-") {
		change.Op, change.Value, change.Stride = operators[text], l.integerValue(y), l.SizeOf(t.Elem, at)
	} else {
		var as *types.Type
		change.Op, as, change.Value = l.operands(text, to, y, at)
		change.As = as.Core
	}
	if change.Place = l.placeOf(to); old {
		return prvalue(t, change, to.pos)
	}
	return l.stored(t, change, &change.Place, to.pos)
}

// modify stores what compute makes of an atomic or a bit-field and of y, or y itself if compute is nil.
// It yields the new value or the old.
func (l operatorLowerer) modify(to, y operand, old bool, compute func(current, y operand) operand) operand {
	at, t := to.pos, to.t.Plain()
	operandHeld, before, after := l.temporary(y.t, at), l.temporary(t, at), l.temporary(t, at)
	found, place := l.pin(to)
	current := l.rvalue(operand{t: t, pos: at, place: place(), bits: to.bits})
	if old {
		current.value = converted(assign(before, l.cast(current, t), at), current.t.Core)
	}
	fresh, kind := prvalue(y.t, load(operandHeld, at), at), core.SyncStore
	if compute != nil {
		fresh, kind = compute(current, fresh), core.SyncUpdate
	}
	steps := []core.Expr{assign(after, l.cast(fresh, t), at)}
	result := prvalue(t, load(after, at), at)
	if to.bits != nil {
		steps = append(steps, l.insertBits(place, load(after, at), to.bits, at))
		result = l.rvalue(operand{t: t, pos: at, place: place(), bits: to.bits})
	} else {
		steps = append(steps, &core.Assign{Pos: at, Place: place(), Value: load(after, at)})
	}
	body := command(then(steps...), at)
	if to.t.Atomic {
		body = seqCst(kind, place(), body, at)
	}
	if old {
		result.value = converted(load(before, at), result.t.Core)
	}
	prepared := core.Expr(assign(operandHeld, y.value, at))
	if found != nil { // only the order of the two matters
		done := func(x core.Expr) core.Expr { return then(x, constant(core.Bool, 1, at)) }
		prepared = compare(core.And, done(found), done(prepared), l.sequenced(core.RightToLeft), at)
	}
	return prvalue(result.t, then(prepared, effect(body), result.value), at)
}
