package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// A pointer to a member function is the function's address. A pointer to a data
// member is one more than the member's offset, so that it is never null.

func (p *parser) memberOf(class, t *ctype) *ctype {
	return &ctype{kind: kindMember, elem: t, rec: class.rec, args: []argument{{t: class}}, core: p.program.Pointer}
}

// startsWith reports whether base is r, or a base class at its address. Only then does a pointer to a member of it serve r.
func (p *parser) startsWith(r, base *record) bool {
	return p.distance(r.t, base.t) >= 0 && !slices.ContainsFunc(r.pathTo(base), func(f *field) bool { return f.member.Offset != 0 })
}

// dataMemberAddress reads what follows the "&" of &C::member, if that is what is here.
func (p *parser) dataMemberAddress() (operand, bool) {
	if !p.cxx || !p.startsName() {
		return operand{}, false
	}
	sym, end := p.peekName()
	if after := p.token(end); sym == nil || sym.kind != symField || !p.tokens[end-2].Is("::") || after.Is("[") || after.Is(".") || after.Is("->") {
		return operand{}, false
	}
	at, f := p.pos(), sym.field
	if p.at = end; f.isBits || f.t.isReference() || !f.owner.complete {
		p.fail(at, "there can be no pointer to the member '%s' here", f.name)
	}
	return p.number(p.memberOf(f.owner.t, f.t), f.member.Offset+1, at), true
}

// applyMember returns object.*pointer.
func (p *parser) applyMember(object, pointer operand, at core.Pos) operand {
	t := pointer.t
	if t.kind != kindMember || p.distance(object.t, t.rec.t) < 0 {
		p.mismatch(".*", object, pointer, at)
	}
	if t.elem.kind == kindFunc {
		return operand{t: t, pos: at, value: pointer.value, overloads: &overloads{object: &object}}
	}
	start := p.addressOf(asBase(p.placeOf(object), object.t, t.rec.t))
	offset := &core.Binary{Pos: at, Op: core.Sub, X: p.cast(pointer, p.ptrdiff), Y: constant(p.ptrdiff.core, 1, at)}
	return p.deref(&core.Offset{Pos: at, Pointer: start, Index: offset, Stride: 1}, t.elem.withConst(t.elem.isConst() || object.t.constant), at)
}

// inheritConstructors gives r those of the bases that it has named in a using-declaration.
func (p *parser) inheritConstructors(r *record) {
	for _, base := range r.bases() {
		if !slices.Contains(r.inherits, base.t.rec) {
			continue
		}
		for _, f := range p.memberFunctions(base.t, constructorName) {
			if f.t.variadic {
				p.refuse(r.pos, "inheriting a constructor that has variable arguments is")
			}
			copies := len(f.t.params) == 1 && alike(f.t.params[0].t.referent(), base.t)
			hidden := slices.ContainsFunc(p.memberFunctions(r.t, constructorName), func(own *function) bool { return sameParameters(own.t, f.t) })
			if !copies && !hidden {
				p.addFunction(r.scope, p.inherited(r, base, f))
			}
		}
		r.aggregate = false
	}
}

// inherited returns a constructor of r that hands its arguments to one of a base.
func (p *parser) inherited(r *record, base *field, f *function) *function {
	made := &function{name: constructorName, pos: r.pos, t: f.t, scope: r.scope, owner: r, explicit: f.explicit, deleted: f.deleted, library: true}
	if f.template != nil {
		instances := map[*function]*function{}
		made.template, made.instances = f.template, func(found []*argument) *function {
			instance := p.instantiate(f, found)
			if instance != nil && instances[instance] == nil {
				instances[instance] = p.inherited(r, base, instance)
			}
			return instances[instance]
		}
		return made
	}
	made.from = f.from
	made.synthesise = func(params []operand) {
		for i, param := range f.t.params {
			if param.t.kind != kindRef {
				params[i] = params[i].moved()
			}
		}
		for _, part := range r.fields {
			p.emit(p.fullEffect(func() core.Expr {
				if part != base {
					return p.defaultMember(part, p.ownTarget(), r.pos)
				}
				return p.runConstructor(f, member(p.ownTarget(), base, r.pos), params, core.LeftToRight, r.pos)
			}))
		}
	}
	return made
}
