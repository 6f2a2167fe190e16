package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// pinned leaves in r.value the evaluation of o's address, and returns its place for afterwards.
func (p *parser) pinned(r *operand, o operand) core.Place {
	found, place := p.pin(o)
	r.value = found
	return place()
}

// atomically evaluates x in an atomic section, after an effect that may be nil.
func (p *parser) atomically(t *ctype, x, before core.Expr) core.Expr {
	at := x.At()
	held := &core.Var{Pos: at, Name: "value", Type: t.core, Hidden: true}
	return then(before, &core.Do{Pos: at, Vars: []*core.Var{held}, Body: &core.Atomic{Pos: at, Body: assign(held, x, at)}, Result: load(held, at)})
}

// wrapping adds or subtracts as an atomic does, with no overflow.
func (p *parser) wrapping(text string, x, y operand, at core.Pos) operand {
	if x.t.kind != kindInt || x.t.core == core.Integer {
		return p.arithmetic(text, x, y, at)
	}
	unsigned := p.uint
	if x.t.bits > 32 {
		unsigned = p.ullong
	}
	sum := &core.Binary{Pos: at, Op: operators[text], X: p.cast(x, unsigned), Y: p.cast(y, unsigned)}
	return prvalue(x.t, converted(sum, x.t.core), at)
}

// memoryOrder notes a weak order that is given by its number, as in a preprocessed file.
func (p *parser) memoryOrder(args []operand, at core.Pos) core.Cmd {
	const sequentiallyConsistent = 5
	n, known := p.constantOf(args[0])
	if known && n.Cmp(core.Int(sequentiallyConsistent)) != 0 && !p.weakLines[lineOf(args[0].pos)] {
		p.noteWeakOrder(args[0].pos, "memory order "+n.String())
	}
	if !known && len(p.program.WeakOrders) == 0 {
		weak := p.compare(core.Ne, p.cast(args[0], p.integer), constant(p.integer.core, sequentiallyConsistent, at), core.LeftToRight, at)
		return &core.If{Pos: at, Cond: weak, Then: &core.Unmodelled{Pos: at, Reason: "a weak memory order that is computed from a number"}}
	}
	return command(p.discard(args[0]), at)
}

func (p *parser) noteWeakOrder(at core.Pos, name string) {
	p.program.WeakOrders, p.weakLines[lineOf(at)] = append(p.program.WeakOrders, core.Note{Pos: at, Text: name}), true
}

func lineOf(at core.Pos) core.Pos { return core.Pos{File: at.File, Line: at.Line} }

// identical compares two objects as compare-and-exchange does, member by member.
func (p *parser) identical(t *ctype, left, right target, at core.Pos) core.Expr {
	if t.isScalar() {
		return p.compare(core.Eq, &core.Load{Pos: at, Place: left()}, &core.Load{Pos: at, Place: right()}, core.LeftToRight, at)
	}
	all := constant(core.Bool, 1, at)
	if t.kind == kindArray && t.length <= limit.Nesting {
		for i := range t.length {
			p.step()
			index := func() core.Expr { return constant(core.Int64, i, at) }
			all = p.compare(core.And, all, p.identical(t.elem, element(left, index, at), element(right, index, at), at), core.LeftToRight, at)
		}
		return all
	}
	if t.kind != kindRecord || t.rec.union {
		p.refuse(at, "compare-and-exchange of a union or a long array is")
	}
	for _, f := range t.rec.fields {
		all = p.compare(core.And, all, p.identical(f.t, member(left, f, at), member(right, f, at), at), core.LeftToRight, at)
	}
	return all
}

// snapshot reads an atomic struct into a temporary. It leaves any other struct as it is.
func (p *parser) snapshot(o operand) operand {
	if !o.t.atomic || !o.hasAddress() {
		return o
	}
	at, t := o.pos, o.t.plain()
	found, place := p.pin(o)
	held := variable(p.temporary(t, at), at)
	return p.deref(then(found, p.copyAtomically(t, held, place, at), p.addressOf(held())), t, at)
}

// publish assigns to an atomic struct. The value goes through a temporary, since reading it is no atomic access.
func (p *parser) publish(to, from operand, at core.Pos) operand {
	t := to.t.plain()
	held := variable(p.temporary(t, at), at)
	steps := []core.Expr{p.initialise(t, held, from)}
	found, place := p.pin(to)
	if found != nil {
		steps = append(steps, found)
	}
	return p.deref(then(inAnyOrder(steps, false), p.copyAtomically(t, place, held, at), p.addressOf(held())), t, at)
}

func (p *parser) copyAtomically(t *ctype, to, from target, at core.Pos) core.Expr {
	return effect(&core.Atomic{Pos: at, Body: command(p.copyBytes(t, p.addressOf(to()), p.addressOf(from()), at), at)})
}
