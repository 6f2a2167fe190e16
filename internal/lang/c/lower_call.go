package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A call passes, in this order: the object of a member function; the
// arguments, with a pointer for each reference and for the copy of each class;
// a pointer to the variable arguments; and a pointer to where a class result goes.

func (l callLowerer) call(callee operand, args []operand) operand {
	at, order := callee.pos, l.sequenced(core.Indeterminate)
	switch set := callee.overloads; {
	case set != nil && callee.t.Kind == types.MemberPointer:
		object := l.addressOf(asBase(l.placeOf(*set.object), set.object.t, callee.t.Record.Type))
		return l.emitCall(&core.Call{
			Pos: at, Pointer: callee.value, Args: []core.Expr{object}, Order: order,
		}, callee.t.Elem, args)
	case set != nil:
		return l.callByName(set, args, at)
	case callee.t.Kind == types.Class && len(l.MemberFunctions(callee.t, "operator()")) > 0:
		return l.callMember(callee, "operator()", args, at)
	}
	if callee = l.scalar(callee); callee.t.Kind != types.Pointer || callee.t.Elem.Kind != types.Func {
		l.Fail(at, "a value of type '%s' cannot be called", callee.t)
	}
	if !l.cxx || len(args) == 0 {
		return l.emitCall(&core.Call{Pos: at, Pointer: callee.value, Order: order}, callee.t.Elem, args)
	}
	held := l.temporary(l.Address, at) // C++ evaluates the callee first
	call := &core.Call{Pos: at, Pointer: load(held, at), Order: order}
	return l.preceded(assign(held, callee.value, at), l.emitCall(call, callee.t.Elem, args))
}

func (l callLowerer) callByName(set *overloads, args []operand, at core.Pos) operand {
	funcs := set.funcs
	if set.bare && (len(funcs) == 0 || funcs[0].Owner == nil) {
		funcs = l.overload.argumentDependent(set.name, funcs, args)
	}
	mayBeBuiltIn := len(funcs) == 0 || funcs[0].Scope.EnclosingNamespace() == l.global && funcs[0].Owner == nil
	if set.object == nil && mayBeBuiltIn {
		if o, ok := l.builtins.builtinCall(set.name, funcs, args, at); ok {
			return o
		}
	}
	if len(funcs) == 0 {
		funcs = []*types.Function{l.funcs.implicitFunction(set.name, at)}
	}
	object := set.object
	if i := slices.IndexFunc(funcs, func(f *types.Function) bool {
		return f.Owner != nil
	}); i >= 0 && object == nil && (l.fn.this != nil || l.unevaluated) {
		if l.fn.this == nil || !l.fn.fn.Owner.Closure || l.fn.fn.Owner.Scope.Find("this") != nil {
			object = new(l.ops.objectFor(funcs[i].Owner, at))
		}
	}
	f := funcs[0]
	if l.cxx {
		f = l.overload.mustResolve(set.name, funcs, set.args, object, args, at)
	}
	if model := l.funcs.model(f); model != f {
		return l.callModel(f, model, args, at)
	}
	if f.Type.Unprototyped && f.Body == 0 {
		return l.callUnprototyped(f, args, at)
	}
	return l.invoke(f, object, args, l.sequenced(core.Indeterminate), at)
}

// invoke calls a function that has been chosen.
func (l callLowerer) invoke(f *types.Function, object *operand, args []operand, order core.Order, at core.Pos) operand {
	switch {
	case f.Deleted:
		l.Fail(at, "%s is deleted", f.Describe())
	case f.Owner != nil && object == nil:
		l.Fail(at, "%s needs an object", f.Describe())
	case f.Trivial && f.Name == "operator=":
		l.ops.requireModifiable(lvalue(object.t, &core.Deref{}, at), at)
		from := l.deref(l.convert.implicitly(args[0], f.Type.Params[0].Type), f.Owner.Type, at)
		return l.ops.copyAssign(lvalue(f.Owner.Type, asBase(l.placeOf(*object), object.t, f.Owner.Type), at), from, at)
	}
	t := l.funcs.signature(f)
	call := &core.Call{Pos: at, Func: l.funcs.use(f), Order: order}
	if f.Owner == nil {
		if object != nil && object.hasAddress() && !isPlain(object.place) {
			return l.preceded(l.discard(*object), l.emitCall(call, t, args))
		}
		return l.emitCall(call, t, args)
	}
	place := asBase(l.placeOf(*object), object.t, f.Owner.Type)
	var first core.Expr
	if order == core.Indeterminate && len(t.Params) <= 1 { // the object comes before the arguments
		call.Order = core.LeftToRight
	} else if order == core.Indeterminate && !isPlain(place) {
		var pinned target
		first, pinned = l.pin(lvalue(f.Owner.Type, place, at))
		place = pinned()
	}
	call.Args = []core.Expr{l.addressOf(place)}
	return l.preceded(first, l.emitCall(call, t, args))
}

// isPlain reports whether no other operand can affect, or notice, the finding of a place.
func isPlain(place core.Place) bool {
	switch place := place.(type) {
	case *core.Idn:
		return true
	case *core.Field:
		return isPlain(place.Struct)
	case *core.Deref:
		pointer, ok := place.Pointer.(*core.Load)
		if !ok {
			return false
		}
		idn, ok := pointer.Place.(*core.Idn)
		return ok && idn.Var.Hidden
	}
	return false
}

// emitCall adds the arguments to a call of a function of type t, and returns its result.
func (l callLowerer) emitCall(call *core.Call, t *types.Type, args []operand) operand {
	at := call.Pos
	if len(args) > len(t.Params) && !t.Variadic && !t.Unprototyped {
		l.Fail(args[len(t.Params)].pos, "too many arguments: the function takes %d", len(t.Params))
	}
	for i, param := range t.Params {
		switch {
		case i < len(args):
			call.Args = append(call.Args, l.pass(args[i], param.Type))
		case param.Default != 0:
			l.readAt(param.Default, param.Scope, func() {
				call.Args = append(call.Args, l.pass(l.reread.initialiser(), param.Type))
			})
		default:
			l.Fail(at, "too few arguments: the function takes %d", len(t.Params))
		}
	}
	switch rest := args[min(len(args), len(t.Params)):]; {
	case t.Variadic:
		call.Args = append(call.Args, l.packRest(rest, at))
	case call.Func == nil:
		for _, arg := range rest {
			call.Args = append(call.Args, l.pass(arg, l.promotedArgument(arg)))
		}
	default:
		for _, arg := range rest {
			l.Fail(arg.pos, "too many arguments: the function takes %d", len(t.Params))
		}
	}
	return l.resultOf(call, t.Elem)
}

func (l callLowerer) resultOf(call *core.Call, t *types.Type) operand {
	at := call.Pos
	if t.Kind == types.Class {
		l.RequireComplete(t, at)
		call.Type = core.Void
		return operand{t: t, pos: at, build: func(to target) core.Expr {
			call.Args = append(call.Args, l.addressOf(to()))
			return call
		}}
	}
	if call.Type = l.CoreType(t); !t.IsReference() {
		return prvalue(t.Plain(), call, at)
	}
	result := l.deref(call, t.Elem, at)
	result.expiring = t.Kind == types.MoveRef && t.Elem.Kind != types.Func
	return result
}

// pass converts an argument to what a parameter of type t receives.
func (l callLowerer) pass(arg operand, t *types.Type) core.Expr {
	if t.Kind != types.Class {
		return l.convert.implicitly(arg, t)
	}
	t = t.Plain()
	l.RequireComplete(t, arg.pos)
	return l.addressOf(l.placeOf(operand{t: t, pos: arg.pos, build: func(to target) core.Expr {
		return l.objects.initialise(t, to, arg)
	}}))
}

// promotedArgument returns the type at which an argument with no parameter is passed.
func (l callLowerer) promotedArgument(arg operand) *types.Type {
	switch t := l.Decayed(arg.t); {
	case types.Alike(t, l.Float):
		return l.Double
	case t.Kind == types.Enum || t.IsInteger() && t.Kind != types.Thread:
		return l.Promoted(t)
	default:
		return t
	}
}

// slot is how many bytes of the variable arguments one of type t takes.
func (l callLowerer) slot(t *types.Type, at core.Pos) int64 { return (l.SizeOf(t, at) + 7) / 8 * 8 }

// packRest puts the variable arguments in a temporary, in any order, and points to it.
func (l callLowerer) packRest(rest []operand, at core.Pos) core.Expr {
	var size int64
	for _, arg := range rest {
		size += l.slot(l.promotedArgument(arg), at)
	}
	buffer := l.temporary(types.ArrayOf(l.Char, max(size, 1)), at)
	var stores []core.Expr
	size = 0
	for _, arg := range rest {
		t, start := l.promotedArgument(arg), size
		if size += l.slot(t, at); t.Kind == types.Int && t.Core != core.Integer && t.Bits < 64 {
			// So that reading it as a long is defined.
			arg = l.convert.explicitly(arg, t, at)
			t = map[bool]*types.Type{true: l.LongLong, false: l.ULongLong}[t.Core.Signed]
		}
		stored := l.objects.initialise(t, func() core.Place {
			pointer := &core.Offset{
				Pos:     at,
				Pointer: l.addressOf(variable(buffer, at)()),
				Index:   constant(core.Int64, start, at),
				Stride:  1,
			}
			return &core.Deref{Pos: at, Pointer: pointer, Type: l.CoreType(t)}
		}, arg)
		stores = append(stores, stored)
	}
	return then(inAnyOrder(stores, l.cxx), l.addressOf(variable(buffer, at)()))
}

// callModel calls the library's model of f, converting between the types that the user and the model declare.
func (l callLowerer) callModel(f, model *types.Function, args []operand, at core.Pos) operand {
	defer func(outer bool) { l.callsLibrary = outer }(l.callsLibrary)
	l.callsLibrary = true
	before, after := l.builtins.checkScanned(f.Name, args)
	var dropped core.Expr
	for i := range args {
		if i < len(f.Type.Params) {
			args[i] = l.convert.directValue(f.Type.Params[i].Type, args[i:i+1], args[i].pos)
		}
		if i < len(model.Type.Params) && model.Type.Params[i].Type.IsScalar() {
			args[i] = l.convert.explicitly(args[i], model.Type.Params[i].Type, args[i].pos)
		}
	}
	if !model.Type.Variadic && len(args) > len(model.Type.Params) && (f.Type.Unprototyped || f.Type.Variadic) {
		args, dropped = args[:len(model.Type.Params)], l.effectsOfAll(args[len(model.Type.Params):])
	}
	o := l.invoke(model, nil, args, l.sequenced(core.Indeterminate), at)
	if after != nil {
		result := l.temporary(o.t, at)
		o.value = then(before, assign(result, o.value, at), after(result), load(result, at))
	}
	return l.asDeclared(f, l.preceded(dropped, o))
}

// asDeclared gives the result of a built-in function the type that the user's declaration f, if there is one, promises.
func (l callLowerer) asDeclared(f *types.Function, o operand) operand {
	switch {
	case f == nil || f.Implicit || !f.Type.Elem.IsScalar():
		return o
	case o.t.Kind == types.Void:
		return l.ops.comma(o, l.number(f.Type.Elem, 0, o.pos), o.pos)
	}
	return l.convert.explicitly(o, f.Type.Elem, o.pos)
}

// callUnprototyped goes through a function that is written once f's definition, if any, has been seen.
func (l callLowerer) callUnprototyped(f *types.Function, args []operand, at core.Pos) operand {
	bridge := &types.Function{
		Name: f.Name, Pos: at, Type: &types.Type{Kind: types.Func, Elem: f.Type.Elem}, Scope: l.global, Library: true,
	}
	for _, arg := range args {
		param := types.Parameter{Type: l.promotedArgument(l.rvalue(arg)), Pos: arg.pos}
		bridge.Type.Params = append(bridge.Type.Params, param)
	}
	bridge.Synthesise = func() {
		params := l.fn.params
		if f.Body == 0 {
			l.funcs.undefinedBody(f, bridge.Type.Elem)
			return
		}
		bridge.Core.Name = "&" + f.Name
		for _, param := range f.Type.Params[min(len(params), len(f.Type.Params)):] {
			params = append(params, prvalue(param.Type, &core.Arbitrary{Pos: at, Type: l.CoreType(param.Type)}, at))
		}
		if !f.Type.Variadic {
			params = params[:len(f.Type.Params)]
		}
		l.funcs.returnValue(at, func() operand {
			return l.asDeclared(bridge, l.invoke(f, nil, params, core.LeftToRight, at))
		})
	}
	return l.invoke(bridge, nil, args, core.Unsequenced, at)
}

func (l callLowerer) callMember(object operand, name string, args []operand, at core.Pos) operand {
	funcs := l.MemberFunctions(object.t, name)
	if len(funcs) == 0 {
		l.Fail(at, "'%s' has no member '%s'", object.t, name)
	}
	return l.invoke(l.overload.mustResolve(name, funcs, nil, &object, args, at), &object, args, core.Indeterminate, at)
}

func (l callLowerer) functionAddress(o operand, t *types.Type) operand {
	f := l.overload.functionFor(o, t)
	if f == nil {
		if f = l.overload.functionFor(o, nil); f == nil {
			l.Fail(o.pos, "'%s' must be called here, or must name just one function", o.overloads.name)
		}
	}
	if f.Weak && f.Body == 0 && !l.defines[f.Name] && !l.unevaluated { // it is null unless another file defines f
		l.Refuse(o.pos, "the address of a weak function that is not defined is")
	}
	pointer := l.PointerTo(l.funcs.signature(f))
	if f.Owner != nil {
		pointer = l.MemberOf(f.Owner.Type, pointer.Elem)
	}
	return prvalue(pointer, &core.FuncAddr{
		Pos: o.pos, Func: l.funcs.use(l.funcs.model(f)), Type: l.program.Pointer,
	}, o.pos)
}
