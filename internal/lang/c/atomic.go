package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// pinned leaves in r.value the evaluation of o's address, and returns its place for afterwards.
func (l *lowerer) pinned(r *operand, o operand) core.Place {
	found, place := l.pin(o)
	r.value = found
	return place()
}

// atomically evaluates x in an atomic section, after an effect that may be nil.
func (l *lowerer) atomically(t *types.Type, x, before core.Expr) core.Expr {
	at := x.At()
	held := &core.Var{Pos: at, Name: "value", Type: t.Core, Hidden: true}
	return then(before, &core.Do{Pos: at, Vars: []*core.Var{held}, Body: &core.Atomic{Pos: at, Body: assign(held, x, at)}, Result: load(held, at)})
}

// wrapping adds or subtracts as an atomic does, with no overflow.
func (l *lowerer) wrapping(text string, x, y operand, at core.Pos) operand {
	if x.t.Kind != types.Int || x.t.Core == core.Integer {
		return l.ops.arithmetic(text, x, y, at)
	}
	unsigned := l.UInt
	if x.t.Bits > 32 {
		unsigned = l.ULongLong
	}
	sum := &core.Binary{Pos: at, Op: operators[text], X: l.cast(x, unsigned), Y: l.cast(y, unsigned)}
	return prvalue(x.t, converted(sum, x.t.Core), at)
}

// memoryOrder notes a weak order that is given by its number, as in a preprocessed file.
func (l *lowerer) memoryOrder(args []operand, at core.Pos) core.Cmd {
	const sequentiallyConsistent = 5
	n, known := l.constantOf(args[0])
	if known && n.Cmp(core.Int(sequentiallyConsistent)) != 0 && !l.weakLines[lineOf(args[0].pos)] {
		l.noteWeakOrder(args[0].pos, "memory order "+n.String())
	}
	if !known && len(l.program.WeakOrders) == 0 {
		weak := compare(core.Ne, l.cast(args[0], l.Int), constant(l.Int.Core, sequentiallyConsistent, at), core.LeftToRight, at)
		return &core.If{Pos: at, Cond: weak, Then: &core.Unmodelled{Pos: at, Reason: "a weak memory order that is computed from a number"}}
	}
	return command(l.discard(args[0]), at)
}

func (l *lowerer) noteWeakOrder(at core.Pos, name string) {
	l.program.WeakOrders, l.weakLines[lineOf(at)] = append(l.program.WeakOrders, core.Note{Pos: at, Text: name}), true
}

func lineOf(at core.Pos) core.Pos { return core.Pos{File: at.File, Line: at.Line} }

// identical compares two objects as compare-and-exchange does, member by member.
func (l *lowerer) identical(t *types.Type, left, right target, at core.Pos) core.Expr {
	if t.IsScalar() {
		return compare(core.Eq, &core.Load{Pos: at, Place: left()}, &core.Load{Pos: at, Place: right()}, core.LeftToRight, at)
	}
	all := constant(core.Bool, 1, at)
	if t.Kind == types.Array && t.Length <= limit.Nesting {
		for i := range t.Length {
			l.Step()
			index := func() core.Expr { return constant(core.Int64, i, at) }
			all = compare(core.And, all, l.identical(t.Elem, element(left, index, at), element(right, index, at), at), core.LeftToRight, at)
		}
		return all
	}
	if t.Kind != types.Class || t.Record.Union {
		l.Refuse(at, "compare-and-exchange of a union or a long array is")
	}
	for _, f := range t.Record.Fields {
		all = compare(core.And, all, l.identical(f.Type, member(left, f, at), member(right, f, at), at), core.LeftToRight, at)
	}
	return all
}

// snapshot reads an atomic struct into a temporary. It leaves any other struct as it is.
func (l *lowerer) snapshot(o operand) operand {
	if !o.t.Atomic || !o.hasAddress() {
		return o
	}
	at, t := o.pos, o.t.Plain()
	found, place := l.pin(o)
	held := variable(l.temporary(t, at), at)
	return l.deref(then(found, l.copyAtomically(t, held, place, at), l.addressOf(held())), t, at)
}

// publish assigns to an atomic struct. The value goes through a temporary, since reading it is no atomic access.
func (l *lowerer) publish(to, from operand, at core.Pos) operand {
	t := to.t.Plain()
	held := variable(l.temporary(t, at), at)
	steps := []core.Expr{l.objects.initialise(t, held, from)}
	found, place := l.pin(to)
	if found != nil {
		steps = append(steps, found)
	}
	return l.deref(then(inAnyOrder(steps, false), l.copyAtomically(t, place, held, at), l.addressOf(held())), t, at)
}

func (l *lowerer) copyAtomically(t *types.Type, to, from target, at core.Pos) core.Expr {
	return effect(&core.Atomic{Pos: at, Body: command(l.ops.copyBytes(t, l.addressOf(to()), l.addressOf(from()), at), at)})
}
