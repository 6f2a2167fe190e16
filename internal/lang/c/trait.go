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
	case "constructible", "nothrow_constructible":
		holds = ability{p, at, question != "constructible"}.constructs(t, types[1:]...)
	case "assignable", "nothrow_assignable":
		holds = ability{p, at, question != "assignable"}.assigns(t, last)
	case "presumed": // what is not tracked, such as a standard layout, holds of a scalar, and a compiler has checked an assertion of it
		if holds = t.referent().isScalar() || p.asserting; !holds {
			p.refuse(at, "this trait of a class, outside a static_assert, is")
		}
	default:
		p.fail(at, "there is no trait '%s'", question)
	}
	return prvalue(p.boolean, &core.Const{Pos: at, Type: core.Bool, Value: core.Truth(holds)}, at)
}

// ability asks what can be done with a type, and if nothrow is set, done without an exception.
type ability struct {
	*parser
	at      core.Pos
	nothrow bool
}

func (a ability) constructs(t *ctype, from ...*ctype) bool {
	args := make([]operand, len(from))
	for i := range from {
		args[i] = a.standIn(from[i], a.at)
	}
	switch t = t.innermost(); {
	case t.kind == kindRecord:
		f, _ := a.resolve(a.memberFunctions(t, constructorName), nil, nil, args, true)
		return a.calls(f, ability.constructs)
	case len(args) == 1:
		_, price := a.conversionTo(args[0], t, true)
		return price.viable() || a.cost(args[0], t, true).viable()
	}
	return len(args) == 0 && t.isScalar()
}

func (a ability) assigns(to, from *ctype) bool {
	t, value := to.referent(), a.standIn(from, a.at)
	if t.kind != kindRecord {
		return to.kind == kindRef && t.isScalar() && !t.constant && a.cost(value, t, true).viable()
	}
	f, _ := a.resolve(a.memberFunctions(t, "operator="), nil, new(a.standIn(to, a.at)), []operand{value}, true)
	return a.calls(f, func(a ability, member *ctype, from ...*ctype) bool {
		return !member.isReference() && a.assigns(a.referenceTo(member, kindRef), from[0])
	})
}

// calls reports whether f, which may be nil, can be called. One that is defaulted can if its work can be done for each member.
// The library says no noexcept: of its functions, those that take a const reference may throw.
func (a ability) calls(f *function, can func(a ability, member *ctype, from ...*ctype) bool) bool {
	switch {
	case f == nil || f.deleted:
		return false
	case !f.defaulted:
		return !a.nothrow || f.t.noexcept || f.library && (len(f.t.params) == 0 || !f.t.params[0].t.referent().constant)
	}
	a.nothrow = a.nothrow && !f.t.noexcept
	return !slices.ContainsFunc(f.owner.fields, func(part *field) bool {
		t := part.t.innermost()
		if len(f.t.params) == 0 {
			return part.fallback == 0 && !can(a, t)
		}
		source := f.t.params[0].t
		return !can(a, t, a.referenceTo(t.withConst(t.constant || source.referent().constant), source.kind))
	})
}

// isLibrary reports whether a class is built in, and made of none that is not.
func (p *parser) isLibrary(t *ctype) bool {
	return t.kind != kindRecord || p.isComplete(t) && t.rec.core.Library && !slices.ContainsFunc(t.rec.args, func(a argument) bool { return !p.isLibrary(a.t) })
}
