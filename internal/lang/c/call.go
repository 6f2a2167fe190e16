package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// A call passes, in this order: the object of a member function; the
// arguments, with a pointer for each reference and for the copy of each class;
// a pointer to the variable arguments; and a pointer to where a class result goes.

func (p *parser) call(callee operand, args []operand) operand {
	at, order := callee.pos, p.sequenced(core.Indeterminate)
	switch set := callee.overloads; {
	case set != nil && callee.t.kind == kindMember:
		object := p.addressOf(asBase(p.placeOf(*set.object), set.object.t, callee.t.rec.t))
		return p.emitCall(&core.Call{Pos: at, Pointer: callee.value, Args: []core.Expr{object}, Order: order}, callee.t.elem, args)
	case set != nil:
		return p.callByName(set, args, at)
	case callee.t.kind == kindRecord && len(p.memberFunctions(callee.t, "operator()")) > 0:
		return p.callMember(callee, "operator()", args, at)
	}
	if callee = p.scalar(callee); callee.t.kind != kindPointer || callee.t.elem.kind != kindFunc {
		p.fail(at, "a value of type '%s' cannot be called", callee.t)
	}
	if !p.cxx || len(args) == 0 {
		return p.emitCall(&core.Call{Pos: at, Pointer: callee.value, Order: order}, callee.t.elem, args)
	}
	held := p.temporary(p.address, at) // C++ evaluates the callee first
	return p.preceded(assign(held, callee.value, at), p.emitCall(&core.Call{Pos: at, Pointer: load(held, at), Order: order}, callee.t.elem, args))
}

func (p *parser) preceded(first core.Expr, o operand) operand {
	if first == nil {
		return o
	}
	return p.comma(prvalue(p.void, first, o.pos), o, o.pos)
}

func (p *parser) callByName(set *overloads, args []operand, at core.Pos) operand {
	funcs := set.funcs
	if set.bare && (len(funcs) == 0 || funcs[0].owner == nil) {
		funcs = p.nearby(set.name, funcs, args)
	}
	if set.object == nil && (len(funcs) == 0 || funcs[0].scope.enclosingNamespace() == p.global && funcs[0].owner == nil) {
		if o, ok := p.builtinCall(set.name, funcs, args, at); ok {
			return o
		}
	}
	if len(funcs) == 0 {
		funcs = []*function{p.implicitFunction(set.name, at)}
	}
	object := set.object
	if i := slices.IndexFunc(funcs, func(f *function) bool { return f.owner != nil }); i >= 0 && object == nil && (p.fn.this != nil || p.unevaluated) {
		if p.fn.this == nil || !p.fn.fn.owner.closure || p.fn.fn.owner.scope.names["this"] != nil {
			object = new(p.objectFor(funcs[i].owner, at))
		}
	}
	f := funcs[0]
	if p.cxx {
		f = p.pick(set.name, funcs, set.args, object, args, at)
	}
	if model := p.model(f); model != f {
		return p.callModel(f, model, args, at)
	}
	if f.t.unprototyped && f.body == 0 {
		return p.callUnprototyped(f, args, at)
	}
	return p.invoke(f, object, args, p.sequenced(core.Indeterminate), at)
}

// invoke calls a function that has been chosen.
func (p *parser) invoke(f *function, object *operand, args []operand, order core.Order, at core.Pos) operand {
	switch {
	case f.deleted:
		p.fail(at, "%s is deleted", f.describe())
	case f.owner != nil && object == nil:
		p.fail(at, "%s needs an object", f.describe())
	case f.trivial && f.name == "operator=":
		p.requireModifiable(lvalue(object.t, &core.Deref{}, at), at)
		from := p.deref(p.implicitly(args[0], f.t.params[0].t), f.owner.t, at)
		return p.copyAssign(lvalue(f.owner.t, asBase(p.placeOf(*object), object.t, f.owner.t), at), from, at)
	}
	t := p.signature(f)
	call := &core.Call{Pos: at, Func: p.use(f), Order: order}
	if f.owner == nil {
		if object != nil && object.hasAddress() && !isPlain(object.place) {
			return p.preceded(p.discard(*object), p.emitCall(call, t, args))
		}
		return p.emitCall(call, t, args)
	}
	place := asBase(p.placeOf(*object), object.t, f.owner.t)
	var first core.Expr
	if order == core.Indeterminate && len(t.params) <= 1 { // the object comes before the arguments
		call.Order = core.LeftToRight
	} else if order == core.Indeterminate && !isPlain(place) {
		var pinned target
		first, pinned = p.pin(lvalue(f.owner.t, place, at))
		place = pinned()
	}
	call.Args = []core.Expr{p.addressOf(place)}
	return p.preceded(first, p.emitCall(call, t, args))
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
func (p *parser) emitCall(call *core.Call, t *ctype, args []operand) operand {
	at := call.Pos
	if len(args) > len(t.params) && !t.variadic && !t.unprototyped {
		p.fail(args[len(t.params)].pos, "too many arguments: the function takes %d", len(t.params))
	}
	for i, param := range t.params {
		switch {
		case i < len(args):
			call.Args = append(call.Args, p.pass(args[i], param.t))
		case param.fallback != 0:
			p.detour(param.fallback, param.scope, func() { call.Args = append(call.Args, p.pass(p.initialiser(), param.t)) })
		default:
			p.fail(at, "too few arguments: the function takes %d", len(t.params))
		}
	}
	switch rest := args[min(len(args), len(t.params)):]; {
	case t.variadic:
		call.Args = append(call.Args, p.packRest(rest, at))
	case call.Func == nil:
		for _, arg := range rest {
			call.Args = append(call.Args, p.pass(arg, p.promotedArgument(arg)))
		}
	default:
		for _, arg := range rest {
			p.fail(arg.pos, "too many arguments: the function takes %d", len(t.params))
		}
	}
	return p.resultOf(call, t.elem)
}

func (p *parser) resultOf(call *core.Call, t *ctype) operand {
	at := call.Pos
	if t.kind == kindRecord {
		p.requireComplete(t, at)
		call.Type = core.Void
		return operand{t: t, pos: at, build: func(to target) core.Expr {
			call.Args = append(call.Args, p.addressOf(to()))
			return call
		}}
	}
	if call.Type = p.coreType(t); !t.isReference() {
		return prvalue(t.plain(), call, at)
	}
	result := p.deref(call, t.elem, at)
	result.expiring = t.kind == kindMoveRef && t.elem.kind != kindFunc
	return result
}

// pass converts an argument to what a parameter of type t receives.
func (p *parser) pass(arg operand, t *ctype) core.Expr {
	if t.kind != kindRecord {
		return p.implicitly(arg, t)
	}
	t = t.plain()
	p.requireComplete(t, arg.pos)
	return p.addressOf(p.placeOf(operand{t: t, pos: arg.pos, build: func(to target) core.Expr { return p.initialise(t, to, arg) }}))
}

// promotedArgument returns the type at which an argument with no parameter is passed.
func (p *parser) promotedArgument(arg operand) *ctype {
	switch t := p.decayed(arg.t); {
	case t.kind == kindFloat:
		return p.double
	case t.kind == kindEnum || t.isInteger() && t.kind != kindThread:
		return p.promoted(t)
	default:
		return t
	}
}

// slot is how many bytes of the variable arguments one of type t takes.
func (p *parser) slot(t *ctype, at core.Pos) int64 { return (p.sizeOf(t, at) + 7) / 8 * 8 }

// packRest puts the variable arguments in a temporary, in any order, and points to it.
func (p *parser) packRest(rest []operand, at core.Pos) core.Expr {
	var size int64
	for _, arg := range rest {
		size += p.slot(p.promotedArgument(arg), at)
	}
	buffer := p.temporary(arrayOf(p.char, max(size, 1)), at)
	var stores []core.Expr
	size = 0
	for _, arg := range rest {
		t, start := p.promotedArgument(arg), size
		if size += p.slot(t, at); t.kind == kindInt && t.core != core.Integer && t.bits < 64 { // so that reading it as a long is defined
			arg, t = p.explicitly(arg, t, at), map[bool]*ctype{true: p.llong, false: p.ullong}[t.core.Signed]
		}
		stored := p.initialise(t, func() core.Place {
			pointer := &core.Offset{Pos: at, Pointer: p.addressOf(variable(buffer, at)()), Index: constant(core.Int64, start, at), Stride: 1}
			return &core.Deref{Pos: at, Pointer: pointer, Type: p.coreType(t)}
		}, arg)
		stores = append(stores, stored)
	}
	return then(inAnyOrder(stores, p.cxx), p.addressOf(variable(buffer, at)()))
}

// callModel calls the library's model of f, converting between the types that the user and the model declare.
func (p *parser) callModel(f, model *function, args []operand, at core.Pos) operand {
	for i := range args {
		if i < len(f.t.params) {
			args[i] = p.made(f.t.params[i].t, args[i:i+1], args[i].pos)
		}
		if i < len(model.t.params) && model.t.params[i].t.isScalar() {
			args[i] = p.explicitly(args[i], model.t.params[i].t, args[i].pos)
		}
	}
	if !model.t.variadic && len(args) > len(model.t.params) && (f.t.unprototyped || f.t.variadic) {
		args = args[:len(model.t.params)]
	}
	return p.asDeclared(f, p.invoke(model, nil, args, p.sequenced(core.Indeterminate), at))
}

// asDeclared gives the result of a built-in function the type that the user's declaration f, if there is one, promises.
func (p *parser) asDeclared(f *function, o operand) operand {
	switch {
	case f == nil || f.implicit || !f.t.elem.isScalar():
		return o
	case o.t.kind == kindVoid:
		return p.comma(o, p.number(f.t.elem, 0, o.pos), o.pos)
	}
	return p.explicitly(o, f.t.elem, o.pos)
}

// callUnprototyped goes through a function that is written once f's definition, if any, has been seen.
func (p *parser) callUnprototyped(f *function, args []operand, at core.Pos) operand {
	bridge := &function{name: f.name, pos: at, t: &ctype{kind: kindFunc, elem: f.t.elem}, scope: p.global, library: true}
	for _, arg := range args {
		bridge.t.params = append(bridge.t.params, parameter{t: p.promotedArgument(p.rvalue(arg)), pos: arg.pos})
	}
	bridge.synthesise = func(params []operand) {
		if f.body == 0 {
			p.undefinedBody(f, bridge.t.elem)
			return
		}
		bridge.core.Name = "&" + f.name
		for _, param := range f.t.params[min(len(params), len(f.t.params)):] {
			params = append(params, prvalue(param.t, &core.Arbitrary{Pos: at, Type: p.coreType(param.t)}, at))
		}
		if !f.t.variadic {
			params = params[:len(f.t.params)]
		}
		p.returnValue(at, func() operand { return p.asDeclared(bridge, p.invoke(f, nil, params, core.LeftToRight, at)) })
	}
	return p.invoke(bridge, nil, args, core.Unsequenced, at)
}
