package c

import (
	"strings"

	"github.com/tenet/tenet/core"
)

func (p *parser) requireModifiable(o operand, at core.Pos) {
	switch {
	case !o.isLvalue():
		p.fail(at, "only an lvalue can be changed")
	case o.t.isConst():
		p.fail(at, "a value of type '%s' cannot be changed", o.t)
	case o.t.kind == kindArray:
		p.fail(at, "an array cannot be assigned to")
	}
}

func (p *parser) assignTo(op string, to, from operand, at core.Pos) operand {
	if to.t.kind == kindRecord && p.cxx {
		return p.invokeOperator("operator"+op, core.RightToLeft, at, to, from)
	}
	p.requireModifiable(to, at)
	if to.t.kind == kindRecord {
		if op != "=" || !alike(to.t, from.t) {
			p.mismatch(op, to, from, at)
		}
		if to.t.atomic {
			return p.publish(to, from, at)
		}
		return p.copyAssign(to, p.snapshot(from), at)
	}
	if op != "=" {
		if o, ok := p.overloaded("operator"+op, core.RightToLeft, at, to, from); ok {
			return o
		}
		return p.update(strings.TrimSuffix(op, "="), to, p.scalar(from), false, at)
	}
	t := to.t.plain()
	value := p.implicitly(from, t)
	if to.bits != nil || to.t.atomic {
		return p.modify(to, prvalue(t, value, at), false, func(_, fresh operand) operand { return fresh })
	}
	store := &core.Assign{Pos: at, Place: p.placeOf(to), Value: value, Order: p.sequenced(core.RightToLeft)}
	return p.stored(t, store, &store.Place, to.pos)
}

// copyAssign copies a class that needs no more than that.
func (p *parser) copyAssign(to, from operand, at core.Pos) operand {
	source, pointer := p.temporary(p.address, at), p.temporary(p.address, at)
	found := p.compare(core.Eq, assign(pointer, p.addressOf(p.placeOf(to)), at), assign(source, p.addressOf(p.placeOf(from)), at), p.sequenced(core.RightToLeft), at)
	return p.deref(then(found, p.copyBytes(to.t, load(pointer, at), load(source, at), at), load(pointer, at)), to.t, at)
}

func (p *parser) copyBytes(t *ctype, to, from core.Expr, at core.Pos) core.Expr {
	if t.kind == kindRecord && p.isComplete(t) && t.rec.isEmpty() {
		return then(to, from)
	}
	return effect(&core.Copy{Pos: at, To: to, From: from, Size: p.bytesOf(t, at)})
}

// stored returns the value of a store. In C++ it is an lvalue too, which costs a temporary only if it is used as one.
func (p *parser) stored(t *ctype, store core.Expr, place *core.Place, at core.Pos) operand {
	o := prvalue(t, store, at)
	if p.cxx {
		o.relocate = func() core.Place {
			pointer := p.temporary(p.address, at)
			*place = &core.Deref{Pos: at, Pointer: assign(pointer, p.addressOf(*place), at), Type: t.core}
			return &core.Deref{Pos: at, Pointer: then(store, load(pointer, at)), Type: t.core}
		}
	}
	return o
}

func (p *parser) increment(op string, o operand, postfix bool, at core.Pos) operand {
	args := []operand{o}
	if postfix {
		args = append(args, p.number(p.integer, 0, at))
	}
	if result, ok := p.overloaded("operator"+op, core.LeftToRight, at, args...); ok {
		return result
	}
	p.requireModifiable(o, at)
	return p.update(op[:1], o, p.number(p.integer, 1, at), postfix, at)
}

// update applies an operator to an lvalue in place.
func (p *parser) update(text string, to, y operand, old bool, at core.Pos) operand {
	t := to.t.plain()
	if to.bits != nil || to.t.atomic || t.kind == kindPointer && t.elem.isVariableLength() {
		return p.modify(to, y, old, func(current, y operand) operand {
			if to.t.atomic && (text == "+" || text == "-") {
				return p.wrapping(text, current, y, at)
			}
			return p.arithmetic(text, current, y, at)
		})
	}
	change := &core.Update{Pos: at, Old: old, Order: p.sequenced(core.RightToLeft)}
	if t.kind == kindPointer && (text == "+" || text == "-") {
		change.Op, change.Value, change.Stride = operators[text], p.integerValue(y), p.sizeOf(t.elem, at)
	} else {
		var as *ctype
		change.Op, as, change.Value = p.operands(text, to, y, at)
		change.As = as.core
	}
	if change.Place = p.placeOf(to); old {
		return prvalue(t, change, to.pos)
	}
	return p.stored(t, change, &change.Place, to.pos)
}

// modify stores what compute makes of an atomic or a bit-field and of y. It yields the new value or the old.
func (p *parser) modify(to, y operand, old bool, compute func(current, y operand) operand) operand {
	at, t := to.pos, to.t.plain()
	operandHeld, before, after := p.temporary(y.t, at), p.temporary(t, at), p.temporary(t, at)
	found, place := p.pin(to)
	current := p.rvalue(operand{t: t, pos: at, place: place(), bits: to.bits})
	if old {
		current.value = converted(assign(before, p.cast(current, t), at), current.t.core)
	}
	steps := []core.Expr{assign(after, p.cast(compute(current, prvalue(y.t, load(operandHeld, at), at)), t), at)}
	result := prvalue(t, load(after, at), at)
	if to.bits != nil {
		steps = append(steps, p.insertBits(place, load(after, at), to.bits, at))
		result = p.rvalue(operand{t: t, pos: at, place: place(), bits: to.bits})
	} else {
		steps = append(steps, &core.Assign{Pos: at, Place: place(), Value: load(after, at)})
	}
	body := command(then(steps...), at)
	if to.t.atomic {
		body = &core.Atomic{Pos: at, Body: body}
	}
	if old {
		result.value = converted(load(before, at), result.t.core)
	}
	prepared := core.Expr(assign(operandHeld, y.value, at))
	if found != nil { // only the order of the two matters
		prepared = p.compare(core.And, then(found, constant(core.Bool, 1, at)), then(prepared, constant(core.Bool, 1, at)), p.sequenced(core.RightToLeft), at)
	}
	return prvalue(result.t, then(prepared, effect(body), result.value), at)
}
