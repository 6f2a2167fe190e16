package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// syncBuiltins are how the headers write a core.Sync. Each takes a pointer,
// unless it is the fence, and then its orders.
var syncBuiltins = map[string]struct {
	kind  core.SyncKind
	arity int
}{
	"__tenet_sync_load":    {core.SyncLoad, 2},
	"__tenet_sync_store":   {core.SyncStore, 2},
	"__tenet_sync_update":  {core.SyncUpdate, 2},
	"__tenet_sync_compare": {core.SyncCompare, 3},
	"__tenet_fence":        {core.SyncFence, 1},
	"__tenet_give":         {core.SyncGive, 1},
	"__tenet_take":         {core.SyncTake, 1},
}

func syncBuiltin(name string) (builtin, bool) {
	form, ok := syncBuiltins[name]
	if !ok {
		return builtin{}, false
	}
	return commandBuiltin(form.arity, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
		sync, orders := &core.Sync{Pos: at, Kind: form.kind}, args[:form.arity]
		if form.kind != core.SyncFence {
			sync.Place, orders = l.subject(form.kind, args[0], at), orders[1:]
		}
		if len(orders) > 0 {
			sync.Order = l.integerValue(orders[0])
		}
		if len(orders) > 1 {
			sync.Failure = l.integerValue(orders[1])
		}
		return sync
	})
}

// subject returns the place that a Sync's pointer points to. Of a key, only the address matters.
func (l builtinLowerer) subject(kind core.SyncKind, pointer operand, at core.Pos) core.Place {
	place, t := &core.Deref{Pos: at, Pointer: l.cast(pointer, l.Address), Type: core.Uint8}, l.scalar(pointer).t
	if kind.Announces() && t.Kind == types.Pointer {
		place.Type = l.Layout(t.Elem)
	}
	return place
}

// seqCst makes body an atomic operation on a place, of the order that an operator has.
func seqCst(kind core.SyncKind, place core.Place, body core.Cmd, at core.Pos) core.Cmd {
	sync := &core.Sync{Pos: at, Kind: kind, Place: place, Order: constant(core.Int32, int64(core.SeqCst), at)}
	return seq(at, sync, &core.Atomic{Pos: at, Body: body})
}

// loadAtomically returns the value of an atomic scalar.
func (l *lowerer) loadAtomically(o operand) core.Expr {
	at := o.pos
	found, place := l.pin(o)
	held := &core.Var{Pos: at, Name: "value", Type: o.t.Core, Hidden: true}
	read := seqCst(core.SyncLoad, place(), assign(held, &core.Load{Pos: at, Place: place()}, at), at)
	return then(found, &core.Do{Pos: at, Vars: []*core.Var{held}, Body: read, Result: load(held, at)})
}

// underOneLock makes body an atomic section that is ordered with every other such, and with those of core.AtomicMark.
func (l *lowerer) underOneLock(body core.Cmd, at core.Pos) core.Cmd {
	sync := func(kind core.SyncKind) core.Cmd {
		null := &core.Deref{Pos: at, Pointer: constant(l.Address.Core, 0, at), Type: core.Uint8}
		return &core.Sync{Pos: at, Kind: kind, Place: null}
	}
	return &core.Atomic{Pos: at, Body: seq(at, sync(core.SyncTake), sync(core.SyncGive), body)}
}

// syncOn returns a SyncGive or a SyncTake whose key is a variable.
func syncOn(kind core.SyncKind, key *core.Var, at core.Pos) core.Cmd {
	return &core.Sync{Pos: at, Kind: kind, Place: variable(key, at)()}
}

// atomically evaluates x in an atomic section, after an effect that may be nil.
func (l *lowerer) atomically(t *types.Type, x, before core.Expr) core.Expr {
	at := x.At()
	held := &core.Var{Pos: at, Name: "value", Type: t.Core, Hidden: true}
	return then(
		before,
		&core.Do{
			Pos:    at,
			Vars:   []*core.Var{held},
			Body:   &core.Atomic{Pos: at, Body: assign(held, x, at)},
			Result: load(held, at),
		},
	)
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

func (l *lowerer) noteWeakOrder(at core.Pos, name string) {
	l.program.WeakOrders, l.weakLines[lineOf(at)] = append(l.program.WeakOrders, core.Note{Pos: at, Text: name}), true
}

func lineOf(at core.Pos) core.Pos { return core.Pos{File: at.File, Line: at.Line} }

// identical compares two objects as compare-and-exchange does, member by member.
func (l *lowerer) identical(t *types.Type, left, right target, at core.Pos) core.Expr {
	if t.IsScalar() {
		return compare(
			core.Eq,
			&core.Load{Pos: at, Place: left()},
			&core.Load{Pos: at, Place: right()},
			core.LeftToRight,
			at,
		)
	}
	all := constant(core.Bool, 1, at)
	if t.Kind == types.Array && t.Length <= limit.Nesting {
		for i := range t.Length {
			l.Step()
			index := func() core.Expr { return constant(core.Int64, i, at) }
			all = compare(
				core.And,
				all,
				l.identical(t.Elem, element(left, index, at), element(right, index, at), at),
				core.LeftToRight,
				at,
			)
		}
		return all
	}
	if t.Kind != types.Class || t.Record.Union {
		l.Refuse(at, "compare-and-exchange of a union or a long array is")
	}
	for _, f := range t.Record.Fields {
		all = compare(
			core.And,
			all,
			l.identical(f.Type, member(left, f, at), member(right, f, at), at),
			core.LeftToRight,
			at,
		)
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
	return l.deref(then(found, l.copyAtomically(core.SyncLoad, t, held, place, at), l.addressOf(held())), t, at)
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
	stored := l.copyAtomically(core.SyncStore, t, place, held, at)
	return l.deref(then(inAnyOrder(steps, false), stored, l.addressOf(held())), t, at)
}

// copyAtomically loads or stores an atomic struct.
func (l *lowerer) copyAtomically(kind core.SyncKind, t *types.Type, to, from target, at core.Pos) core.Expr {
	shared := from
	if kind == core.SyncStore {
		shared = to
	}
	return effect(
		seqCst(kind, shared(), command(l.ops.copyBytes(t, l.addressOf(to()), l.addressOf(from()), at), at), at),
	)
}
