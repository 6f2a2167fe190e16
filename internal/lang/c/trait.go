package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// trait = name ("," type-name)+. It answers what <type_traits> cannot work out for itself.
func (p *parser) trait(at core.Pos) operand {
	question := p.next().Text
	var types []*ctype
	for p.accept(",") {
		if read := func() { types = append(types, p.typeName()) }; !p.expandPacks(read) {
			read()
		}
	}
	if len(types) == 0 {
		p.expected("a type")
	}
	t, last, holds := types[0], types[len(types)-1], false
	switch question {
	case "enum":
		holds = t.kind == kindEnum
	case "class":
		holds = t.kind == kindRecord && p.isComplete(t) && !t.rec.union
	case "trivially_copyable":
		holds = !t.isReference() && p.isTriviallyCopied(t)
	case "trivially_destructible":
		holds = !p.needsDestroying(t)
	case "base_of":
		holds = t.kind == kindRecord && p.distance(last, t) >= 0
	case "convertible":
		holds = t.kind == kindVoid && last.kind == kindVoid || last.kind != kindVoid && p.cost(p.standIn(t, at), last, true).viable()
	case "trivial":
		holds = !t.isReference() && p.isTriviallyCopied(t) && p.isTriviallyMade(t)
	case "empty":
		holds = t.kind == kindRecord && p.isComplete(t) && t.rec.isEmpty()
	case "library":
		holds = t.kind == kindRecord && p.isLibrary(t)
	case "function":
		holds = t.kind == kindFunc
	case "constructible":
		holds = p.isConstructible(t, types[1:], at)
	case "assignable":
		holds = p.isAssignable(t, last, at)
	case "presumed": // what is not tracked, such as noexcept, holds of a scalar, and a compiler has checked an assertion of it
		if holds = t.referent().isScalar() || p.asserting; !holds {
			p.refuse(at, "this trait of a class, outside a static_assert, is")
		}
	default:
		p.fail(at, "there is no trait '%s'", question)
	}
	return prvalue(p.boolean, &core.Const{Pos: at, Type: core.Bool, Value: core.Truth(holds)}, at)
}

func (p *parser) isConstructible(t *ctype, from []*ctype, at core.Pos) bool {
	args := make([]operand, len(from))
	for i := range from {
		args[i] = p.standIn(from[i], at)
	}
	switch t = t.innermost(); {
	case t.kind == kindRecord:
		f, _ := p.resolve(p.memberFunctions(t, constructorName), nil, nil, args, true)
		return p.isUsable(f, func(member *ctype, from ...*ctype) bool { return p.isConstructible(member, from, at) })
	case len(args) == 1:
		_, price := p.conversionTo(args[0], t, true)
		return price.viable() || p.cost(args[0], t, true).viable()
	}
	return len(args) == 0 && t.isScalar()
}

func (p *parser) isAssignable(to, from *ctype, at core.Pos) bool {
	t, value := to.referent(), p.standIn(from, at)
	if t.kind != kindRecord {
		return to.kind == kindRef && t.isScalar() && !t.constant && p.cost(value, t, true).viable()
	}
	f, _ := p.resolve(p.memberFunctions(t, "operator="), nil, new(p.standIn(to, at)), []operand{value}, true)
	return p.isUsable(f, func(member *ctype, from ...*ctype) bool {
		return !member.isReference() && p.isAssignable(p.referenceTo(member, kindRef), from[0], at)
	})
}

// isUsable reports whether f exists and is not deleted. One that is defaulted is so if its work can be done for each member.
func (p *parser) isUsable(f *function, can func(member *ctype, from ...*ctype) bool) bool {
	if f == nil || f.deleted || !f.defaulted {
		return f != nil && !f.deleted
	}
	return !slices.ContainsFunc(f.owner.fields, func(part *field) bool {
		t := part.t.innermost()
		if len(f.t.params) == 0 {
			return part.fallback == 0 && !can(t)
		}
		source := f.t.params[0].t
		return !can(t, p.referenceTo(t.withConst(source.referent().constant), source.kind))
	})
}

// isLibrary reports whether a class is built in, and made of none that is not.
func (p *parser) isLibrary(t *ctype) bool {
	return t.kind != kindRecord || p.isComplete(t) && t.rec.core.Library && !slices.ContainsFunc(t.rec.args, func(a argument) bool { return !p.isLibrary(a.t) })
}
