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
	call := r.Scope.Names["operator()"].Funcs[0]
	if r.ToPointer != nil || len(r.Fields) > 0 || call.Template != nil {
		return r.ToPointer
	}
	at, t := r.Pos, new(*l.funcs.signature(call))
	t.ConstThis = false
	plain := &types.Function{Name: "lambda", Pos: at, Type: t, Scope: r.Scope, Library: true}
	plain.Synthesise = func() {
		params := l.fn.params
		l.funcs.returnValue(at, func() operand {
			return l.calls.invoke(call, new(lvalue(r.Type, variable(l.temporary(r.Type, at), at)(), at)), params, core.LeftToRight, at)
		})
	}
	r.ToPointer = &types.Function{Name: types.ConversionName, Pos: at, Type: &types.Type{Kind: types.Func, Elem: l.PointerTo(t), ConstThis: true}, Scope: r.Scope, Owner: r, Library: true}
	r.ToPointer.Synthesise = func() {
		l.emit(&core.Return{Pos: at, Value: &core.FuncAddr{Pos: at, Func: l.funcs.use(plain), Type: l.program.Pointer}})
	}
	return r.ToPointer
}

// declareSpecialMembers works out what a complete class's construction, copying
// and destruction take, and gives it the members that C++ provides.
func (l classLowerer) declareSpecialMembers(r *types.Record) {
	declared := func(name string, takes types.Kind) *types.Function {
		if sym := r.Scope.Names[name]; sym != nil {
			for _, f := range sym.Funcs {
				if params := f.Type.Params; f.Template == nil && (takes == types.Void && (len(params) == 0 || params[0].Default != 0) ||
					len(params) == 1 && params[0].Type.Referent().Record == r && params[0].Type.Referent().Kind == types.Class && (params[0].Type.Kind == types.MoveRef) == (takes == types.MoveRef) && takes != types.Void) {
					return f
				}
			}
		}
		return nil
	}
	provided := func(f *types.Function) bool { return f != nil && !f.Defaulted }
	copier, mover, destructor := declared(types.ConstructorName, types.Ref), declared(types.ConstructorName, types.MoveRef), declared(types.DestructorName, types.Void)
	assigner, moveAssigner, maker := declared("operator=", types.Ref), declared("operator=", types.MoveRef), declared(types.ConstructorName, types.Void)
	constructors := r.Scope.Names[types.ConstructorName]
	r.Aggregate = !r.Closure && !r.HidesFields && (constructors == nil || !slices.ContainsFunc(constructors.Funcs, func(f *types.Function) bool { return !f.Defaulted && !f.Deleted }))
	r.RunsConstructor = provided(maker) || maker == nil && constructors != nil
	r.RunsCopy, r.RunsDestructor = provided(copier) || provided(mover) || provided(assigner) || provided(moveAssigner), provided(destructor)
	for _, f := range r.Fields {
		r.RunsConstructor = r.RunsConstructor || f.Default != 0 || !r.Union && !l.IsTriviallyMade(f.Type)
		r.RunsCopy = r.RunsCopy || !r.Union && l.IsClassWith(f.Type, func(r *types.Record) bool { return r.RunsCopy })
		r.RunsDestructor = r.RunsDestructor || !r.Union && l.NeedsDestroying(f.Type)
	}
	moves, declaresMove := copier == nil && assigner == nil && destructor == nil, mover != nil || moveAssigner != nil
	copied, moved := l.ReferenceTo(r.Type.WithConst(true), types.Ref), l.ReferenceTo(r.Type, types.MoveRef)
	l.provide(r, maker, constructors == nil, types.ConstructorName, nil, !r.RunsConstructor, l.makeMembers)
	l.provide(r, destructor, true, types.DestructorName, nil, !r.RunsDestructor, l.destroyMembersAtEnd)
	l.provide(r, copier, !declaresMove, types.ConstructorName, copied, !r.RunsCopy, l.copyMembers)
	l.provide(r, mover, moves && !declaresMove, types.ConstructorName, moved, !r.RunsCopy, l.copyMembers)
	l.provide(r, assigner, !declaresMove, "operator=", copied, !r.RunsCopy, l.copyMembers)
	l.provide(r, moveAssigner, moves && !declaresMove, "operator=", moved, !r.RunsCopy, l.copyMembers)
}

// provide gives a body to a special member that is defaulted, or that is implicit and not declared.
func (l classLowerer) provide(r *types.Record, f *types.Function, implicit bool, name string, param *types.Type, trivial bool, body func()) {
	if f == nil && implicit {
		f = &types.Function{Name: name, Pos: r.Pos, Type: &types.Type{Kind: types.Func, Elem: l.Void}, Scope: r.Scope, Owner: r, Defaulted: true}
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

// initialiseMembers emits the start of a constructor. given holds the token after each name in its list of initialisers.
func (l classLowerer) initialiseMembers(given map[*types.Field]int) {
	r, at := l.fn.fn.Owner, l.fn.fn.Pos
	for _, f := range r.Fields {
		l.emit(l.fullEffect(func() (made core.Expr) {
			if start, ok := given[f]; ok {
				l.readAt(start, l.scope, func() {
					made = l.objects.initialiseMember(f, l.ownTarget(), l.reread.directInitialiser(), l.Tokens[start].Pos)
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
	source := operand{t: t.WithConst(t.IsConst() || fn.Type.Params[0].Type.Referent().Const), pos: at, place: from(), expiring: fn.Type.Params[0].Type.Kind == types.MoveRef}
	switch {
	case l.IsTriviallyCopied(t): // by bytes, since it may be unset
		return effect(&core.Copy{Pos: at, To: l.addressOf(to()), From: l.addressOf(from()), Size: constant(core.Int64, core.TypeOf(to()).Size, at)})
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
			hidden := slices.ContainsFunc(l.MemberFunctions(r.Type, types.ConstructorName), func(own *types.Function) bool { return types.SameParameters(own.Type, f.Type) })
			if !copies && !hidden {
				l.addFunction(r.Scope, l.inherited(r, base, f))
			}
		}
		r.Aggregate = false
	}
}

// inherited returns a constructor of r that hands its arguments to one of a base.
func (l classLowerer) inherited(r *types.Record, base *types.Field, f *types.Function) *types.Function {
	made := &types.Function{Name: types.ConstructorName, Pos: r.Pos, Type: f.Type, Scope: r.Scope, Owner: r, Explicit: f.Explicit, Deleted: f.Deleted, Library: true}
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
