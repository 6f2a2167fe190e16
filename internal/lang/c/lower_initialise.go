package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Copy-initialisation and list-initialisation. An initialiser is given the place to fill, so nothing is made
// elsewhere and then copied.

// initialise copy-initialises the object at to from o.
func (l objectLowerer) initialise(t *types.Type, to target, o operand) core.Expr {
	at := o.pos
	switch {
	case !t.IsObject():
		return &core.Assign{Pos: at, Place: to(), Value: l.convert.implicitly(o, t)}
	case o.build != nil && types.Alike(o.t, t):
		return o.build(to)
	case o.isList:
		return l.fromList(t, to, o)
	case t.Kind == types.Array:
		return l.fromArray(t, to, o)
	case o.t.Atomic && o.hasAddress() && types.Alike(o.t, t):
		return l.initialise(t, to, l.snapshot(o))
	case !l.cxx && types.Alike(o.t, t):
		return l.ops.copyBytes(t, l.addressOf(to()), l.addressOf(l.placeOf(o)), at)
	case !l.overload.cost(o, t, true).viable():
		l.convert.inconvertible(o, t)
	}
	if f, _ := l.overload.conversionTo(o, t, false); f != nil && l.Distance(o.t, t) < 0 {
		return l.initialise(t, to, l.calls.invoke(f, &o, nil, core.LeftToRight, at))
	}
	if l.Distance(o.t, t) < 0 {
		if f := l.overload.convertingConstructor(t, o); f != nil {
			return l.runConstructor(f, to, []operand{o}, core.LeftToRight, at)
		}
	}
	return l.construct(t, to, []operand{o}, at)
}

func (l objectLowerer) zero(t *types.Type, to target, at core.Pos) core.Expr {
	if t.Kind == types.Class && t.Record.IsEmpty() {
		return nil
	}
	if v := core.RootOf(to()); v != nil && v == l.zeroed {
		// Static storage starts so, and a list's outermost Fill is enough.
		return nil
	}
	return effect(&core.Fill{Pos: at, To: l.addressOf(to()), Byte: constant(core.Uint8, 0, at), Size: l.bytesOf(t, at)})
}

// fromArray initialises an array from a string, or from another that a class or a lambda copies.
func (l objectLowerer) fromArray(t *types.Type, to target, o operand) core.Expr {
	at := o.pos
	switch {
	case isStringLiteral(o) && t.Elem.Kind == types.Int && t.Elem.Core.Size == o.t.Elem.Core.Size:
		if o.t.Length-1 > t.Length {
			l.Fail(at, "the string is too long for '%s'", t)
		}
		filled := types.ArrayOf(t.Elem, min(t.Length, o.t.Length))
		copied := l.ops.copyBytes(filled, l.addressOf(to()), l.addressOf(o.place), at)
		if t.Length > o.t.Length {
			return then(l.zero(t, to, at), copied)
		}
		return copied
	case o.t.Kind != types.Array || !types.Alike(t, o.t) || !l.cxx:
		l.Fail(at, "an array of type '%s' needs a braced list", t)
	}
	found, from := l.pin(o)
	return then(found, l.eachElement(t, at, false, func(i func() core.Expr) core.Expr {
		source := operand{t: o.t.Elem, pos: at, place: element(from, i, at)(), expiring: o.expiring}
		return l.initialise(t.Elem, element(to, i, at), source)
	}))
}

// eachElement returns a loop over the indices of an array.
func (l objectLowerer) eachElement(
	t *types.Type, at core.Pos, backward bool, body func(i func() core.Expr) core.Expr,
) core.Expr {
	return l.repeat(0, func() core.Expr { return l.countOf(t, at) }, at, backward, body)
}

func (l objectLowerer) repeat(
	from int64, count func() core.Expr, at core.Pos, backward bool, body func(i func() core.Expr) core.Expr,
) core.Expr {
	counter, t := l.hidden(l.Ptrdiff, at), l.Ptrdiff.Core
	index := func() core.Expr { return load(counter, at) }
	if backward {
		index = func() core.Expr {
			last := &core.Binary{Pos: at, Op: core.Sub, X: count(), Y: constant(t, 1, at)}
			return &core.Binary{Pos: at, Op: core.Sub, X: last, Y: load(counter, at)}
		}
	}
	loop := &core.Loop{
		Pos: at, Cond: compare(core.Lt, load(counter, at), count(), core.LeftToRight, at),
		Body: l.fullEffect(func() core.Expr { return body(index) }),
		Step: &core.Update{Pos: at, Place: variable(counter, at)(), Op: core.Add, Value: constant(t, 1, at), As: t},
	}
	return &core.Do{
		Pos: at, Vars: []*core.Var{counter}, Body: seq(at, assign(counter, constant(t, from, at), at), loop),
	}
}

// fromList initialises an array or a class from a braced list.
func (l objectLowerer) fromList(t *types.Type, to target, list operand) core.Expr {
	at, items := list.pos, list.list
	l.RequireComplete(t, at)
	single := len(items) == 1 && items[0].designators == nil && !items[0].isList
	switch {
	case single && t.Kind == types.Array && t.Elem.Kind == types.Int && isStringLiteral(items[0]):
		return l.fromArray(t, to, items[0])
	case single && t.Kind == types.Class && l.Distance(items[0].t, t) >= 0 &&
		l.overload.listConstructor(t, list) == nil:
		return l.initialise(t, to, items[0])
	case types.ListElement(t) != nil:
		return l.makeList(t, to, list)
	case t.Kind == types.Class && !t.Record.Aggregate:
		if f := l.overload.listConstructor(t, list); f != nil && len(items) > 0 {
			return l.runConstructor(f, to, []operand{list}, core.LeftToRight, at)
		}
		return l.constructFrom(t, to, items, core.LeftToRight, at)
	}
	f := &filler{objectLowerer: l, items: items}
	var first core.Expr
	if !l.cxx {
		first = l.evaluateItems(items)
	}
	f.effects = append(f.effects, first, l.zero(t, to, at))
	f.aggregate(t, to, true, at)
	return then(f.effects...)
}

// evaluateItems puts the values of a list in temporaries where their order, which C leaves open, may matter.
func (l objectLowerer) evaluateItems(items []operand) core.Expr {
	var varying []*operand
	var gather func(items []operand)
	writes := false
	gather = func(items []operand) {
		for i := range items {
			item := &items[i]
			if gather(item.list); !item.t.IsScalar() {
				continue
			}
			if item.place != nil {
				varying, writes = append(varying, item), writes || mayWrite(item.place)
			} else if !isConstantInitialiser(item.value) || mayWrite(item.value) {
				varying, writes = append(varying, item), writes || mayWrite(item.value)
			}
		}
	}
	if gather(items); !writes || len(varying) < 2 {
		return nil
	}
	var stores []core.Expr
	for _, item := range varying {
		o := l.rvalue(*item)
		held := l.temporary(o.t, o.pos)
		stores = append(stores, assign(held, o.value, o.pos))
		*item = operand{t: o.t, pos: o.pos, value: load(held, o.pos), designators: item.designators}
	}
	return inAnyOrder(stores, true)
}

// listOf returns std::initializer_list<elem>.
func (l objectLowerer) listOf(elem *types.Type, at core.Pos) *types.Type {
	std := l.global.Find("std")
	if std == nil || std.Kind != types.SymNamespace || std.Scope.Find("initializer_list") == nil {
		l.Fail(at, "a braced list has no type unless <initializer_list> is included")
	}
	return l.reread.specialise(std.Scope.Find("initializer_list").Template, []types.Argument{{Type: elem}}, at).Type
}

// makeList makes a std::initializer_list, over an array that lives as long as it does.
func (l objectLowerer) makeList(t *types.Type, to target, list operand) core.Expr {
	at, array := list.pos, types.ArrayOf(types.ListElement(t), int64(len(list.list)))
	var items target
	var made core.Expr
	if l.fn.full.outlasts(to()) {
		items = variable(l.fn.full.lasting(array), at)
		made = l.fromList(array, items, list)
	} else {
		items = variable(l.temporary(array, at), at)
		made = then(l.fromList(array, items, list), l.destroyLater(array, items, at))
	}
	return then(made,
		&core.Assign{Pos: at, Place: member(to, t.Record.Fields[0], at)(), Value: l.addressOf(items())},
		&core.Assign{
			Pos: at, Place: member(to, t.Record.Fields[1], at)(), Value: constant(l.Size.Core, array.Length, at),
		})
}
