package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// construct directly initialises an object from args. With none, it is value-initialised.
func (p *parser) construct(t *ctype, to target, args []operand, at core.Pos) core.Expr {
	switch {
	case t.isReference() && len(args) != 1:
		p.fail(at, "a reference takes one initialiser")
	case !t.isObject():
		return &core.Assign{Pos: at, Place: to(), Value: p.scalarFrom(t, args, at)}
	case len(args) == 1 && args[0].isList && args[0].isArgument && t.kind == kindRecord && p.isComplete(t) && !t.rec.aggregate:
	case len(args) == 1 && (args[0].isList || t.kind == kindArray || args[0].build != nil && alike(args[0].t, t)):
		return p.initialise(t, to, args[0])
	case t.kind == kindArray && len(args) == 0:
		return then(p.zero(t, to, at), p.byDefault(t, to, at))
	case t.kind == kindArray:
		p.fail(at, "an array of type '%s' needs a braced list", t)
	}
	return p.constructFrom(t, to, args, core.Indeterminate, at)
}

func (p *parser) constructor(t *ctype, args []operand, at core.Pos) *function {
	p.requireComplete(t, at)
	return p.pick(t.plain().String(), p.memberFunctions(t, constructorName), nil, nil, args, at)
}

func (p *parser) constructFrom(t *ctype, to target, args []operand, order core.Order, at core.Pos) core.Expr {
	f := p.constructor(t, args, at)
	if len(args) == 0 && f.defaulted {
		return then(p.zero(t, to, at), p.runConstructor(f, to, args, order, at))
	}
	return p.runConstructor(f, to, args, order, at)
}

func (p *parser) runConstructor(f *function, to target, args []operand, order core.Order, at core.Pos) core.Expr {
	switch t := f.owner.t; {
	case !f.trivial || f.deleted:
		return p.invoke(f, new(lvalue(t, to(), at)), args, order, at).value
	case len(args) > 0:
		return p.copyBytes(t, p.addressOf(to()), p.implicitly(args[0], f.t.params[0].t), at)
	}
	return nil
}

// byDefault initialises an object that has no initialiser. It returns nil if that does nothing.
func (p *parser) byDefault(t *ctype, to target, at core.Pos) core.Expr {
	switch {
	case p.isTriviallyMade(t):
		return nil
	case t.kind == kindArray:
		return p.eachElement(t, at, false, func(i func() core.Expr) core.Expr { return p.byDefault(t.elem, element(to, i, at), at) })
	}
	return p.runConstructor(p.constructor(t, nil, at), to, nil, core.LeftToRight, at)
}

// defaultMember initialises a member for which a constructor or a list gives nothing.
func (p *parser) defaultMember(f *field, object target, at core.Pos) (made core.Expr) {
	if f.fallback == 0 {
		return p.byDefault(f.t, member(object, f, at), at)
	}
	outer := p.making
	p.making = func() operand { return lvalue(f.owner.t, object(), at) }
	p.detour(f.fallback, f.owner.scope, func() { made = p.initialiseMember(f, object, []operand{p.initialiser()}, at) })
	p.making = outer
	return made
}

func (p *parser) initialiseMember(f *field, object target, args []operand, at core.Pos) core.Expr {
	if f.width > 0 {
		return p.insertBits(member(object, f, at), p.scalarFrom(f.t.plain(), args, at), f, at)
	}
	return p.construct(f.t, member(object, f, at), args, at)
}

// special reports whether t is, or is an array of, a C++ class for which has holds.
func (p *parser) special(t *ctype, has func(*record) bool) bool {
	t = t.innermost()
	return p.cxx && t.kind == kindRecord && p.isComplete(t) && has(t.rec)
}

func (p *parser) isTriviallyMade(t *ctype) bool {
	return !p.special(t, func(r *record) bool { return r.makes })
}
func (p *parser) isTriviallyCopied(t *ctype) bool {
	return !p.special(t, func(r *record) bool { return r.copies || r.destroys })
}
func (p *parser) needsDestroying(t *ctype) bool {
	return p.special(t, func(r *record) bool { return r.destroys })
}

// destroy runs an object's destructor. It returns nil if there is nothing to run.
func (p *parser) destroy(t *ctype, place target, at core.Pos) core.Expr {
	switch {
	case !p.needsDestroying(t):
		return nil
	case t.kind == kindArray:
		return p.eachElement(t, at, true, func(i func() core.Expr) core.Expr { return p.destroy(t.elem, element(place, i, at), at) })
	}
	p.step()
	return p.invoke(p.memberFunctions(t, destructorName)[0], new(lvalue(t.plain(), place(), at)), nil, core.LeftToRight, at).value
}

// declareSpecialMembers works out what a complete class's construction, copying
// and destruction take, and gives it the members that C++ provides.
func (p *parser) declareSpecialMembers(r *record) {
	declared := func(name string, takes kind) *function {
		if sym := r.scope.names[name]; sym != nil {
			for _, f := range sym.funcs {
				if params := f.t.params; f.template == nil && (takes == kindVoid && (len(params) == 0 || params[0].fallback != 0) ||
					len(params) == 1 && params[0].t.referent().rec == r && params[0].t.referent().kind == kindRecord && (params[0].t.kind == kindMoveRef) == (takes == kindMoveRef) && takes != kindVoid) {
					return f
				}
			}
		}
		return nil
	}
	provided := func(f *function) bool { return f != nil && !f.defaulted }
	copier, mover, destructor := declared(constructorName, kindRef), declared(constructorName, kindMoveRef), declared(destructorName, kindVoid)
	assigner, moveAssigner, maker := declared("operator=", kindRef), declared("operator=", kindMoveRef), declared(constructorName, kindVoid)
	constructors := r.scope.names[constructorName]
	r.aggregate = !r.closure && !r.hidesFields && (constructors == nil || !slices.ContainsFunc(constructors.funcs, func(f *function) bool { return !f.defaulted && !f.deleted }))
	r.makes = provided(maker) || maker == nil && constructors != nil
	r.copies, r.destroys = provided(copier) || provided(mover) || provided(assigner) || provided(moveAssigner), provided(destructor)
	for _, f := range r.fields {
		r.makes = r.makes || f.fallback != 0 || !r.union && !p.isTriviallyMade(f.t)
		r.copies = r.copies || !r.union && p.special(f.t, func(r *record) bool { return r.copies })
		r.destroys = r.destroys || !r.union && p.needsDestroying(f.t)
	}
	moves, declaresMove := copier == nil && assigner == nil && destructor == nil, mover != nil || moveAssigner != nil
	copied, moved := p.referenceTo(r.t.withConst(true), kindRef), p.referenceTo(r.t, kindMoveRef)
	p.provide(r, maker, constructors == nil, constructorName, nil, !r.makes, p.makeMembers)
	p.provide(r, destructor, true, destructorName, nil, !r.destroys, func([]operand) { p.destroyMembersAtEnd() })
	p.provide(r, copier, !declaresMove, constructorName, copied, !r.copies, p.copyMembers)
	p.provide(r, mover, moves && !declaresMove, constructorName, moved, !r.copies, p.copyMembers)
	p.provide(r, assigner, !declaresMove, "operator=", copied, !r.copies, p.copyMembers)
	p.provide(r, moveAssigner, moves && !declaresMove, "operator=", moved, !r.copies, p.copyMembers)
}

// provide gives a body to a special member that is defaulted, or that is implicit and not declared.
func (p *parser) provide(r *record, f *function, implicit bool, name string, param *ctype, trivial bool, body func([]operand)) {
	if f == nil && implicit {
		f = &function{name: name, pos: r.pos, t: &ctype{kind: kindFunc, elem: p.void}, scope: r.scope, owner: r, defaulted: true}
		if param != nil {
			f.t.params = []parameter{{t: param, pos: r.pos}}
		}
		if name == "operator=" {
			f.t.elem = p.referenceTo(r.t, kindRef)
		}
		p.addFunction(r.scope, f)
	}
	if f != nil && f.defaulted {
		f.trivial, f.synthesise, f.library = trivial, body, true
	}
}

func (p *parser) ownTarget() target { return p.pointee(p.fn.this, p.fn.fn.owner.t, p.fn.fn.pos) }

func (p *parser) makeMembers([]operand) { p.initialiseMembers(nil) }

// initialiseMembers emits the start of a constructor. given holds the token after each name in its list of initialisers.
func (p *parser) initialiseMembers(given map[*field]int) {
	r, at := p.fn.fn.owner, p.fn.fn.pos
	for _, f := range r.fields {
		p.emit(p.fullEffect(func() (made core.Expr) {
			if start, ok := given[f]; ok {
				p.detour(start, p.scope, func() { made = p.initialiseMember(f, p.ownTarget(), p.directInitialiser(), p.tokens[start].Pos) })
			} else if !r.union || f.fallback != 0 && len(given) == 0 {
				made = p.defaultMember(f, p.ownTarget(), at)
			}
			return made
		}))
	}
}

// directInitialiser = "(" arguments ")" | braced-list
func (p *parser) directInitialiser() []operand {
	if p.is("{") {
		return []operand{p.bracedList()}
	}
	return p.arguments()
}

func (p *parser) destroyMembersAtEnd() {
	r, own := p.fn.fn.owner, p.ownTarget()
	for _, f := range r.fields {
		if !r.union && p.needsDestroying(f.t) {
			p.atScopeEnd(func() core.Expr { return p.destroy(f.t, member(own, f, r.pos), r.pos) })
		}
	}
}

// copyMembers is the body of a copy or move, by construction or by assignment.
func (p *parser) copyMembers(params []operand) {
	fn, at := p.fn.fn, p.fn.fn.pos
	found, source := p.pin(params[0])
	p.emit(command(found, at))
	for _, f := range fn.owner.fields {
		p.emit(p.fullEffect(func() core.Expr {
			return p.transfer(f.t, member(p.ownTarget(), f, at), member(source, f, at), fn)
		}))
	}
	if fn.name == "operator=" {
		p.emit(&core.Return{Pos: at, Value: load(p.fn.this, at)})
	}
}

func (p *parser) transfer(t *ctype, to, from target, fn *function) core.Expr {
	at := fn.pos
	source := operand{t: t.withConst(t.isConst() || fn.t.params[0].t.referent().constant), pos: at, place: from(), expiring: fn.t.params[0].t.kind == kindMoveRef}
	switch {
	case p.isTriviallyCopied(t): // by bytes, since it may be unset
		return effect(&core.Copy{Pos: at, To: p.addressOf(to()), From: p.addressOf(from()), Size: constant(core.Int64, core.TypeOf(to()).Size, at)})
	case t.kind == kindArray:
		return p.eachElement(t, at, false, func(i func() core.Expr) core.Expr {
			return p.transfer(t.elem, element(to, i, at), element(from, i, at), fn)
		})
	case fn.name == "operator=":
		return p.discard(p.assignTo("=", lvalue(t, to(), at), source, at))
	}
	return p.construct(t, to, []operand{source}, at)
}
