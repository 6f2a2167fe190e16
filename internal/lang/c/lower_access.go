package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// The lvalues that names, members and subscripts stand for.

func (l operatorLowerer) arrow(o operand, at core.Pos) operand {
	for o.t.Kind == types.Class && l.cxx {
		if len(l.MemberFunctions(o.t, "operator->")) == 0 {
			break
		}
		l.Descend()
		o = l.calls.callMember(o, "operator->", nil, at)
	}
	if t := l.Decayed(o.t); t.Kind != types.Pointer {
		l.Fail(at, "'->' needs a pointer, but this is of type '%s'", o.t)
	}
	return l.prefix("*", o, at)
}

// selectField returns a member of o, which may lie in a base class or an anonymous member.
func (l operatorLowerer) selectField(o operand, f *types.Field, at core.Pos) operand {
	path := o.t.Record.PathTo(f.Owner)
	if path == nil && o.t.Record != f.Owner {
		l.Fail(at, "'%s' is not a member of '%s'", f.Name, o.t)
	}
	place, t := l.placeOf(o), f.Type
	for _, step := range append(path, f) {
		place = &core.Field{Pos: at, Struct: place, Member: step.Member}
	}
	if t.IsReference() {
		referred := l.deref(&core.Load{Pos: at, Place: place}, t.Elem, at)
		referred.declared = t
		return referred
	}
	if o.t.Const && !f.Mutable {
		t = t.WithConst(true)
	}
	selected := operand{t: t, pos: at, place: place, expiring: !o.isLvalue(), declared: f.Type}
	if f.Width > 0 {
		selected.bits = f
	}
	return selected
}

// subscript keeps an array's declared bound, so that an index past it is a fault even inside a larger object.
func (l operatorLowerer) subscript(o, index operand, at core.Pos) operand {
	if o.t.Kind == types.Class && l.cxx {
		return l.invokeOperator("operator[]", core.LeftToRight, at, o, index)
	}
	if o.t.IsInteger() {
		o, index = index, o
	}
	order := l.sequenced(core.LeftToRight)
	var element operand
	switch {
	case o.t.Kind == types.Array && !o.t.IsVariableLength():
		element = lvalue(o.t.Elem, &core.Index{
			Pos: at, Array: l.placeOf(o), Index: l.integerValue(index), Order: order,
		}, o.pos)
	case l.Decayed(o.t).Kind != types.Pointer:
		l.Fail(at, "a value of type '%s' cannot be indexed", o.t)
	case o.t.Kind == types.Array && o.declared == nil && !l.inAtom && l.IsComplete(o.t):
		// A whole array's bound is that of its object.
		checked, bound := l.withinRow(l.integerValue(index), o.t, at)
		element = l.deref(l.offset(l.rvalue(o), checked, 1, order, at), o.t.Elem, o.pos)
		element.bound = bound
	default:
		o = l.rvalue(o)
		element = l.deref(l.offset(o, l.integerValue(index), 1, order, at), o.t.Elem, o.pos)
	}
	return element
}

// withinRow checks an index against the length of a variable-length array. It also returns the test of the upper bound.
func (l operatorLowerer) withinRow(index core.Expr, row *types.Type, at core.Pos) (core.Expr, *core.Binary) {
	held := l.temporary(l.Ptrdiff, at)
	below := &core.Binary{Pos: at, Op: core.Lt, X: load(held, at), Y: l.countOf(row, at)}
	notNegative := compare(core.Ge, load(held, at), constant(l.Ptrdiff.Core, 0, at), core.LeftToRight, at)
	inside := shortCircuit("&&", notNegative, below, at)
	check := &core.Assert{
		Pos: at, Cond: inside, Fault: core.FaultMemory, Message: "the index is outside its row of the array",
	}
	return then(assign(held, converted(index, l.Ptrdiff.Core), at), effect(check), load(held, at)), below
}

// applyMember returns object.*pointer.
func (l operatorLowerer) applyMember(object, pointer operand, at core.Pos) operand {
	t := pointer.t
	if t.Kind != types.MemberPointer || l.Distance(object.t, t.Record.Type) < 0 {
		l.mismatch(".*", object, pointer, at)
	}
	if t.Elem.Kind == types.Func {
		return operand{t: t, pos: at, value: pointer.value, overloads: &overloads{object: &object}}
	}
	start := l.addressOf(asBase(l.placeOf(object), object.t, t.Record.Type))
	offset := &core.Binary{Pos: at, Op: core.Sub, X: l.cast(pointer, l.Ptrdiff), Y: constant(l.Ptrdiff.Core, 1, at)}
	address := &core.Offset{Pos: at, Pointer: start, Index: offset, Stride: 1}
	return l.deref(address, t.Elem.WithConst(t.Elem.IsConst() || object.t.Const), at)
}

// named returns what a name means in an expression.
func (l operatorLowerer) named(n name) operand {
	if n.sym == nil {
		return l.undeclaredName(n)
	}
	switch sym := n.sym; sym.Kind {
	case types.SymVariable:
		return l.variableOperand(sym, n.pos)
	case types.SymConstant:
		place, _ := sym.Value.Int64()
		if sym.Type.PointsToFunction() && place > 0 && int(place) <= len(l.functionArguments) {
			f := l.funcs.use(l.sources[l.functionArguments[place-1]])
			return prvalue(sym.Type, &core.FuncAddr{Pos: n.pos, Func: f, Type: l.program.Pointer}, n.pos)
		}
		return prvalue(sym.Type, &core.Const{Pos: n.pos, Type: sym.Type.Core, Value: *sym.Value}, n.pos)
	case types.SymField:
		return l.selectField(l.objectFor(sym.Field.Owner, n.pos), sym.Field, n.pos)
	case types.SymFunctions:
		set := operand{
			t:   l.Untyped,
			pos: n.pos,
			overloads: &overloads{
				name: n.text, funcs: l.declaredSoFar(sym.Funcs), args: n.args, bare: n.qualifier == nil,
			},
		}
		if f := sym.Funcs[0]; len(sym.Funcs) == 1 && f.Template == nil && f.Owner == nil {
			set.t = f.Type
		}
		return set
	case types.SymPack:
		l.Fail(n.pos, "the pack '%s' is not expanded", n.text)
	}
	l.Fail(n.pos, "expected an expression, found '%s', which is no value", n.text)
	return operand{}
}

// declaredSoFar leaves out the overloads that come after a template, whose body is read later than it stands.
func (l operatorLowerer) declaredSoFar(funcs []*types.Function) []*types.Function {
	later := func(f *types.Function) bool { return f.Declared > l.At && f.Scope.Record == nil }
	if len(funcs) < 2 || l.Tok().Builtin || later(funcs[0]) || !slices.ContainsFunc(funcs, later) {
		return funcs
	}
	return slices.DeleteFunc(slices.Clone(funcs), later)
}

// undeclaredName allows what needs no declaration: a built-in function, any function in C, and one that its
// arguments may find.
func (l operatorLowerer) undeclaredName(n name) operand {
	switch {
	case n.text == "__func__" || n.text == "__FUNCTION__" || n.text == "__PRETTY_FUNCTION__":
		text := ""
		if l.fn.fn != nil {
			text = l.fn.fn.Name
		}
		return l.narrowString(text, n.pos)
	case !l.Is("(") || n.qualifier != nil:
		l.undeclared(n)
	}
	return operand{t: l.Untyped, pos: n.pos, overloads: &overloads{name: n.text, bare: true}}
}

func (l operatorLowerer) variableOperand(sym *types.Symbol, at core.Pos) operand {
	if sym.Owner != nil && sym.Owner != l.fn.fn && !l.unevaluated {
		if sym.Value != nil {
			return prvalue(sym.Type.Plain(), &core.Const{Pos: at, Type: sym.Type.Core, Value: *sym.Value}, at)
		}
		l.Fail(at, "'%s' belongs to the enclosing function, and is not captured", sym.Name)
	}
	if sym.Var.Storage != core.Local && !sym.Defined && !l.unevaluated {
		sym.Used = true
	}
	t := sym.Type.Referent()
	o := lvalue(t, variable(sym.Var, at)(), at)
	if sym.Indirect {
		o = l.deref(load(sym.Var, at), t, at)
	}
	if sym.Prepare != nil {
		o = l.deref(then(&core.Call{Pos: at, Func: sym.Prepare, Type: core.Void}, l.addressOf(o.place)), t, at)
	}
	o.known, o.declared, o.local = sym.Value, sym.Type, sym.Owner != nil && !sym.Type.IsReference()
	return o
}

// ownObject returns the object of the member function, or the closure of the lambda, that is being compiled.
func (l operatorLowerer) ownObject(at core.Pos) operand {
	f := l.fn.fn
	if l.fn.this == nil {
		l.Fail(at, "there is no object here; a member that is not static needs one")
	}
	return l.deref(load(l.fn.this, at), f.Owner.Type.WithConst(f.Type.ConstThis), at)
}

// thisObject returns *this, which in a lambda is a capture.
func (l operatorLowerer) thisObject(at core.Pos) operand {
	own := l.ownObject(at)
	if !own.t.Record.Closure {
		return own
	}
	captured := own.t.Record.Scope.Find("this")
	if captured == nil {
		l.Fail(at, "the lambda does not capture 'this'")
	}
	return l.selectField(own, captured.Field, at)
}

// objectFor returns the object whose member, of the given class, a bare name means.
func (l operatorLowerer) objectFor(class *types.Record, at core.Pos) operand {
	switch {
	case l.defaulting != nil && l.Distance(l.defaulting().t, class.Type) >= 0:
		return l.defaulting()
	case class.Anonymous != nil:
		return l.variableOperand(class.Anonymous, at)
	case l.unevaluated && l.fn.this == nil:
		return l.deref(constant(l.program.Pointer, 0, at), class.Type, at)
	case class.Closure && l.fn.this != nil && l.fn.fn.Owner != class:
		l.Fail(at, "the variable belongs to an enclosing function, and is not captured")
	case class.Closure:
		return l.ownObject(at)
	}
	return l.thisObject(at)
}
