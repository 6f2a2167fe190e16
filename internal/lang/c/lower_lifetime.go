package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Construction and destruction of objects.

// construct directly initialises an object from args. With none, it is value-initialised.
func (l objectLowerer) construct(t *types.Type, to target, args []operand, at core.Pos) core.Expr {
	switch {
	case t.IsReference() && len(args) != 1:
		l.Fail(at, "a reference takes one initialiser")
	case !t.IsObject():
		return &core.Assign{Pos: at, Place: to(), Value: l.convert.scalarFrom(t, args, at)}
	case len(args) == 1 && l.passesListToConstructor(t, args[0]):
	case len(args) == 1 && (args[0].isList || t.Kind == types.Array || args[0].builds(t)):
		return l.initialise(t, to, args[0])
	case t.Kind == types.Array && len(args) == 0:
		return then(l.zero(t, to, at), l.byDefault(t, to, at))
	case t.Kind == types.Array:
		l.Fail(at, "an array of type '%s' needs a braced list", t)
	}
	return l.constructFrom(t, to, args, core.Indeterminate, at)
}

func (l objectLowerer) constructor(t *types.Type, args []operand, at core.Pos) *types.Function {
	l.RequireComplete(t, at)
	return l.overload.mustResolve(t.Plain().String(), l.MemberFunctions(t, types.ConstructorName), nil, nil, args, at)
}

func (l objectLowerer) constructFrom(
	t *types.Type, to target, args []operand, order core.Order, at core.Pos,
) core.Expr {
	if l.Dialect == pp.CinK && t.IsClassNamed("thread") {
		args = l.calls.threadArguments(args)
	}
	f := l.constructor(t, args, at)
	if len(args) == 0 && f.Defaulted {
		return then(l.zero(t, to, at), l.runConstructor(f, to, args, order, at))
	}
	return l.runConstructor(f, to, args, order, at)
}

func (l objectLowerer) runConstructor(
	f *types.Function, to target, args []operand, order core.Order, at core.Pos,
) core.Expr {
	switch t := f.Owner.Type; {
	case !f.Trivial || f.Deleted:
		return l.calls.invoke(f, new(lvalue(t, to(), at)), args, order, at).value
	case len(args) > 0:
		return l.ops.copyBytes(t, l.addressOf(to()), l.convert.implicitly(args[0], f.Type.Params[0].Type), at)
	}
	return nil
}

// byDefault initialises an object that has no initialiser. It returns nil if that does nothing.
func (l objectLowerer) byDefault(t *types.Type, to target, at core.Pos) core.Expr {
	switch {
	case l.IsTriviallyMade(t):
		return nil
	case t.Kind == types.Array:
		return l.eachElement(t, at, false, func(i func() core.Expr) core.Expr {
			return l.byDefault(t.Elem, element(to, i, at), at)
		})
	}
	return l.runConstructor(l.constructor(t, nil, at), to, nil, core.LeftToRight, at)
}

// defaultMember initialises a member for which a constructor or a list gives nothing.
func (l objectLowerer) defaultMember(f *types.Field, object target, at core.Pos) (made core.Expr) {
	if f.Default == 0 {
		return l.byDefault(f.Type, member(object, f, at), at)
	}
	outer := l.defaulting
	l.defaulting = func() operand { return lvalue(f.Owner.Type, object(), at) }
	l.readAt(f.Default, f.Owner.Scope, func() {
		made = l.initialiseMember(f, object, []operand{l.reread.initialiser()}, at)
	})
	l.defaulting = outer
	return made
}

func (l objectLowerer) initialiseMember(f *types.Field, object target, args []operand, at core.Pos) core.Expr {
	if f.Width > 0 {
		return l.insertBits(member(object, f, at), l.convert.scalarFrom(f.Type.Plain(), args, at), f, at)
	}
	return l.construct(f.Type, member(object, f, at), args, at)
}

// destroy runs an object's destructor. It returns nil if there is nothing to run.
func (l objectLowerer) destroy(t *types.Type, place target, at core.Pos) core.Expr {
	switch {
	case !l.NeedsDestroying(t):
		return nil
	case t.Kind == types.Array:
		return l.eachElement(t, at, true, func(i func() core.Expr) core.Expr {
			return l.destroy(t.Elem, element(place, i, at), at)
		})
	}
	l.Step()
	destructor := l.MemberFunctions(t, types.DestructorName)[0]
	return l.calls.invoke(destructor, new(lvalue(t.Plain(), place(), at)), nil, core.LeftToRight, at).value
}

func (l objectLowerer) newObject(t *types.Type, args []operand, initialised bool, at core.Pos) core.Expr {
	alloc := &core.Alloc{
		Pos:       at,
		Elem:      l.CoreType(t),
		Count:     constant(core.Int32, 1, at),
		Allocator: core.New,
		Type:      l.program.Pointer,
	}
	alloc.Align = l.heapAlignment(t)
	return l.constructAt(alloc, t, args, initialised, at)
}

func (l objectLowerer) constructAt(
	storage core.Expr, t *types.Type, args []operand, initialised bool, at core.Pos,
) core.Expr {
	if !initialised && l.IsTriviallyMade(t) {
		return storage
	}
	pointer := l.temporary(l.Address, at)
	if !initialised {
		return then(assign(pointer, storage, at), l.byDefault(t, l.pointee(pointer, t, at), at), load(pointer, at))
	}
	return then(assign(pointer, storage, at), l.construct(t, l.pointee(pointer, t, at), args, at), load(pointer, at))
}

func (l objectLowerer) newArray(
	t *types.Type, length core.Expr, args []operand, initialised bool, at core.Pos,
) core.Expr {
	count, pointer := l.temporary(l.Ptrdiff, at), l.temporary(l.Address, at)
	alloc := &core.Alloc{
		Pos:       at,
		Elem:      l.CoreType(t),
		Count:     assign(count, length, at),
		Zeroed:    initialised,
		Allocator: core.NewArray,
		Type:      l.program.Pointer,
	}
	alloc.Align = l.heapAlignment(t)
	steps, given := []core.Expr{assign(pointer, alloc, at)}, int64(0)
	if len(args) > 0 {
		listed := l.completedArray(types.ArrayOf(t, -1), args[0])
		steps, given = append(steps, l.initialise(listed, l.pointee(pointer, listed, at), args[0])), listed.Length
	}
	if all := l.pointee(pointer, types.ArrayOf(t, -1), at); !l.IsTriviallyMade(t) {
		steps = append(steps, l.repeat(given, func() core.Expr {
			return load(count, at)
		}, at, false, func(i func() core.Expr) core.Expr {
			return l.byDefault(t, element(all, i, at), at)
		}))
	}
	return then(append(steps, load(pointer, at))...)
}

// passesListToConstructor tells T({a, b}), whose list is one argument, from T{a, b}.
func (l objectLowerer) passesListToConstructor(t *types.Type, arg operand) bool {
	return arg.isList && arg.isArgument && t.Kind == types.Class && l.IsComplete(t) && !t.Record.Aggregate
}

// heapAlignment returns the alignment that new gives a type, or 0 if that of malloc is enough.
func (l objectLowerer) heapAlignment(t *types.Type) int64 {
	if align := l.AlignOf(t); align > 2*l.program.Pointer.Size {
		return align
	}
	return 0
}
