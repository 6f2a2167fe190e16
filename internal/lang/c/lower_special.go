package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// The members that C++ writes for a class: its default constructor, its copies and moves, its destructor, the
// constructors that it inherits and a lambda's conversion to a pointer.

// closureToPointer returns the conversion of a lambda that captures nothing to a pointer to a function, or nil.
func (l classLowerer) closureToPointer(r *types.Record) *types.Function {
	call := r.Scope.Find("operator()").Funcs[0]
	if r.ToPointer != nil || len(r.Fields) > 0 || call.Template != nil {
		return r.ToPointer
	}
	at, t := r.Pos, new(*l.funcs.signature(call))
	t.ConstThis = false
	plain := &types.Function{Name: "lambda", Pos: at, Type: t, Scope: r.Scope, Library: true}
	plain.Synthesise = func() {
		params := l.fn.params
		l.funcs.returnValue(at, func() operand {
			closure := lvalue(r.Type, variable(l.temporary(r.Type, at), at)(), at)
			return l.calls.invoke(call, &closure, params, core.LeftToRight, at)
		})
	}
	r.ToPointer = &types.Function{
		Name:    types.ConversionName,
		Pos:     at,
		Type:    &types.Type{Kind: types.Func, Elem: l.PointerTo(t), ConstThis: true},
		Scope:   r.Scope,
		Owner:   r,
		Library: true,
	}
	r.ToPointer.Synthesise = func() {
		l.emit(&core.Return{Pos: at, Value: &core.FuncAddr{Pos: at, Func: l.funcs.use(plain), Type: l.program.Pointer}})
	}
	return r.ToPointer
}

// specialMembers are those that a class declares itself. Each is nil if it does not.
type specialMembers struct {
	defaultConstructor, destructor   *types.Function
	copyConstructor, moveConstructor *types.Function
	copyAssignment, moveAssignment   *types.Function
}

func specialMembersOf(r *types.Record) specialMembers {
	find := func(name string, fits func(params []types.Parameter) bool) *types.Function {
		for _, f := range r.Declared(name) {
			if f.Template == nil && fits(f.Type.Params) {
				return f
			}
		}
		return nil
	}
	takesNothing := func(params []types.Parameter) bool { return len(params) == 0 || params[0].Default != 0 }
	takesOwn := func(params []types.Parameter) bool {
		return len(params) == 1 && types.Alike(params[0].Type.Referent(), r.Type)
	}
	copies := func(params []types.Parameter) bool { return takesOwn(params) && params[0].Type.Kind != types.MoveRef }
	moves := func(params []types.Parameter) bool { return takesOwn(params) && params[0].Type.Kind == types.MoveRef }
	return specialMembers{
		defaultConstructor: find(types.ConstructorName, takesNothing),
		destructor:         find(types.DestructorName, takesNothing),
		copyConstructor:    find(types.ConstructorName, copies),
		moveConstructor:    find(types.ConstructorName, moves),
		copyAssignment:     find("operator=", copies),
		moveAssignment:     find("operator=", moves),
	}
}

// isUserProvided reports whether f, which may be nil, is declared and not defaulted.
func isUserProvided(f *types.Function) bool { return f != nil && !f.Defaulted }

// classify works out whether a class is an aggregate, and whether making, copying and destroying one run code.
// They do if the class provides the member for it, or if they do for one of its parts.
func (l classLowerer) classify(r *types.Record, own specialMembers) {
	constructors := r.Declared(types.ConstructorName)
	hasCode := func(f *types.Function) bool { return !f.Defaulted && !f.Deleted }
	r.Aggregate = !r.Closure && !r.HidesFields && !slices.ContainsFunc(constructors, hasCode)

	lacksDefault := own.defaultConstructor == nil && len(constructors) > 0
	r.RunsConstructor = isUserProvided(own.defaultConstructor) || lacksDefault
	transfers := []*types.Function{own.copyConstructor, own.moveConstructor, own.copyAssignment, own.moveAssignment}
	r.RunsCopy = slices.ContainsFunc(transfers, isUserProvided)
	r.RunsDestructor = isUserProvided(own.destructor)

	for _, f := range r.Fields {
		r.RunsConstructor = r.RunsConstructor || f.Default != 0
		if part := f.Type.Innermost(); part.Kind == types.Class && !r.Union {
			r.RunsConstructor = r.RunsConstructor || part.Record.RunsConstructor
			r.RunsCopy = r.RunsCopy || part.Record.RunsCopy
			r.RunsDestructor = r.RunsDestructor || part.Record.RunsDestructor
		}
	}
}

// declareSpecialMembers gives a complete class the members that C++ provides ([class.copy.ctor]).
// To declare a move takes away the implicit copies, and to declare any of the five takes away the implicit moves.
func (l classLowerer) declareSpecialMembers(r *types.Record) {
	own := specialMembersOf(r)
	l.classify(r, own)
	getsDefault := len(r.Declared(types.ConstructorName)) == 0
	getsCopies := own.moveConstructor == nil && own.moveAssignment == nil
	getsMoves := getsCopies && own.copyConstructor == nil && own.copyAssignment == nil && own.destructor == nil

	copied, moved := l.ReferenceTo(r.Type.WithConst(true), types.Ref), l.ReferenceTo(r.Type, types.MoveRef)
	l.provide(r, own.defaultConstructor, getsDefault, types.ConstructorName, nil, !r.RunsConstructor, l.makeMembers)
	l.provide(r, own.destructor, true, types.DestructorName, nil, !r.RunsDestructor, l.destroyMembersAtEnd)
	l.provide(r, own.copyConstructor, getsCopies, types.ConstructorName, copied, !r.RunsCopy, l.copyMembers)
	l.provide(r, own.moveConstructor, getsMoves, types.ConstructorName, moved, !r.RunsCopy, l.copyMembers)
	l.provide(r, own.copyAssignment, getsCopies, "operator=", copied, !r.RunsCopy, l.copyMembers)
	l.provide(r, own.moveAssignment, getsMoves, "operator=", moved, !r.RunsCopy, l.copyMembers)
}

// provide gives a body to a special member that is defaulted, or that is implicit and not declared.
func (l classLowerer) provide(
	r *types.Record, f *types.Function, implicit bool, name string, param *types.Type, trivial bool, body func(),
) {
	if f == nil && implicit {
		f = &types.Function{
			Name:      name,
			Pos:       r.Pos,
			Type:      &types.Type{Kind: types.Func, Elem: l.Void},
			Scope:     r.Scope,
			Owner:     r,
			Defaulted: true,
		}
		if param != nil {
			f.Type.Params = []types.Parameter{{Type: param, Pos: r.Pos}}
		}
		if name == "operator=" {
			f.Type.Elem = l.ReferenceTo(r.Type, types.Ref)
		}
		l.addFunction(r.Scope, f)
	}
	if f != nil && f.Defaulted {
		f.Trivial, f.Synthesise, f.Library = trivial, body, true
	}
}

func (l classLowerer) ownTarget() target {
	return l.pointee(l.fn.this, l.fn.fn.Owner.Type, l.fn.fn.Pos)
}

func (l classLowerer) makeMembers() { l.initialiseMembers(nil) }

// initialiseMembers emits the start of a constructor.
// given holds the token after each name in its list of initialisers.
func (l classLowerer) initialiseMembers(given map[*types.Field]int) {
	r, at := l.fn.fn.Owner, l.fn.fn.Pos
	for _, f := range r.Fields {
		l.emit(l.fullEffect(func() (made core.Expr) {
			if start, ok := given[f]; ok {
				l.readAt(start, l.scope, func() {
					args := l.reread.directInitialiser()
					made = l.objects.initialiseMember(f, l.ownTarget(), args, l.Tokens[start].Pos)
				})
			} else if !r.Union || f.Default != 0 && len(given) == 0 {
				made = l.objects.defaultMember(f, l.ownTarget(), at)
			}
			return made
		}))
	}
}

func (l classLowerer) destroyMembersAtEnd() {
	r, own := l.fn.fn.Owner, l.ownTarget()
	for _, f := range r.Fields {
		if !r.Union && l.NeedsDestroying(f.Type) {
			l.atScopeEnd(func() core.Expr { return l.objects.destroy(f.Type, member(own, f, r.Pos), r.Pos) })
		}
	}
}

// copyMembers is the body of a copy or move, by construction or by assignment.
func (l classLowerer) copyMembers() {
	fn, at := l.fn.fn, l.fn.fn.Pos
	found, source := l.pin(l.fn.params[0])
	l.emit(command(found, at))
	for _, f := range fn.Owner.Fields {
		l.emit(l.fullEffect(func() core.Expr {
			return l.transfer(f.Type, member(l.ownTarget(), f, at), member(source, f, at), fn)
		}))
	}
	if fn.Name == "operator=" {
		l.emit(&core.Return{Pos: at, Value: load(l.fn.this, at)})
	}
}

func (l classLowerer) transfer(t *types.Type, to, from target, fn *types.Function) core.Expr {
	at := fn.Pos
	source := operand{
		t:        t.WithConst(t.IsConst() || fn.Type.Params[0].Type.Referent().Const),
		pos:      at,
		place:    from(),
		expiring: fn.Type.Params[0].Type.Kind == types.MoveRef,
	}
	switch {
	case l.IsTriviallyCopied(t): // by bytes, since it may be unset
		return effect(&core.Copy{
			Pos:  at,
			To:   l.addressOf(to()),
			From: l.addressOf(from()),
			Size: constant(core.Int64, core.TypeOf(to()).Size, at),
		})
	case t.Kind == types.Array:
		return l.objects.eachElement(t, at, false, func(i func() core.Expr) core.Expr {
			return l.transfer(t.Elem, element(to, i, at), element(from, i, at), fn)
		})
	case fn.Name == "operator=":
		return l.discard(l.ops.assignTo("=", lvalue(t, to(), at), source, at))
	}
	return l.objects.construct(t, to, []operand{source}, at)
}

// inheritConstructors gives r those of the bases that it has named in a using-declaration.
func (l classLowerer) inheritConstructors(r *types.Record) {
	for _, base := range r.Bases() {
		if !slices.Contains(r.Inherits, base.Type.Record) {
			continue
		}
		for _, f := range l.MemberFunctions(base.Type, types.ConstructorName) {
			if f.Type.Variadic {
				l.Refuse(r.Pos, "inheriting a constructor that has variable arguments is")
			}
			copies := len(f.Type.Params) == 1 && types.Alike(f.Type.Params[0].Type.Referent(), base.Type)
			declared := l.MemberFunctions(r.Type, types.ConstructorName)
			hidden := slices.ContainsFunc(declared, func(own *types.Function) bool {
				return types.SameParameters(own.Type, f.Type)
			})
			if !copies && !hidden {
				l.addFunction(r.Scope, l.inherited(r, base, f))
			}
		}
		r.Aggregate = false
	}
}

// inherited returns a constructor of r that hands its arguments to one of a base.
func (l classLowerer) inherited(r *types.Record, base *types.Field, f *types.Function) *types.Function {
	made := &types.Function{
		Name:     types.ConstructorName,
		Pos:      r.Pos,
		Type:     f.Type,
		Scope:    r.Scope,
		Owner:    r,
		Explicit: f.Explicit,
		Deleted:  f.Deleted,
		Library:  true,
	}
	if f.Template != nil {
		instances := map[*types.Function]*types.Function{}
		made.Template, made.Instances = f.Template, func(found []*types.Argument) *types.Function {
			instance := l.reread.instantiate(f, found)
			if instance != nil && instances[instance] == nil {
				instances[instance] = l.inherited(r, base, instance)
			}
			return instances[instance]
		}
		return made
	}
	made.From = f.From
	made.Synthesise = func() {
		params := l.fn.params
		for i, param := range f.Type.Params {
			if param.Type.Kind != types.Ref {
				params[i] = params[i].moved()
			}
		}
		for _, part := range r.Fields {
			l.emit(l.fullEffect(func() core.Expr {
				if part != base {
					return l.objects.defaultMember(part, l.ownTarget(), r.Pos)
				}
				return l.objects.runConstructor(f, member(l.ownTarget(), base, r.Pos), params, core.LeftToRight, r.Pos)
			}))
		}
	}
	return made
}
