package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// What <type_traits> asks about construction and assignment is answered by resolving the call that it describes.

// ability asks what can be done with a type, and if nothrow is set, done without an exception.
type ability struct {
	resolver
	at      core.Pos
	nothrow bool
}

func (a ability) constructs(t *types.Type, from ...*types.Type) bool {
	args := make([]operand, len(from))
	for i := range from {
		args[i] = a.placeholder(from[i], a.at)
	}
	switch t = t.Innermost(); {
	case t.Kind == types.Class:
		f, _ := a.resolve(a.MemberFunctions(t, types.ConstructorName), nil, nil, args, true)
		return a.calls(f, ability.constructs)
	case len(args) == 1:
		_, price := a.conversionTo(args[0], t, true)
		return price.viable() || a.cost(args[0], t, true).viable()
	}
	return len(args) == 0 && t.IsScalar()
}

func (a ability) assigns(to, from *types.Type) bool {
	t, value := to.Referent(), a.placeholder(from, a.at)
	if t.Kind != types.Class {
		return to.Kind == types.Ref && t.IsScalar() && !t.Const && a.cost(value, t, true).viable()
	}
	f, _ := a.resolve(a.MemberFunctions(t, "operator="), nil, new(a.placeholder(to, a.at)), []operand{value}, true)
	return a.calls(f, func(a ability, member *types.Type, from ...*types.Type) bool {
		return !member.IsReference() && a.assigns(a.ReferenceTo(member, types.Ref), from[0])
	})
}

// calls reports whether f, which may be nil, can be called.
// One that is defaulted can if its work can be done for each member.
// The library says no noexcept: of its functions, those that take a const reference may throw.
func (a ability) calls(f *types.Function, can func(a ability, member *types.Type, from ...*types.Type) bool) bool {
	switch {
	case f == nil || f.Deleted:
		return false
	case !f.Defaulted:
		copies := len(f.Type.Params) > 0 && f.Type.Params[0].Type.Referent().Const
		return !a.nothrow || f.Type.Noexcept || f.Library && !copies
	}
	a.nothrow = a.nothrow && !f.Type.Noexcept
	return !slices.ContainsFunc(f.Owner.Fields, func(part *types.Field) bool {
		t := part.Type.Innermost()
		if len(f.Type.Params) == 0 {
			return part.Default == 0 && !can(a, t)
		}
		source := f.Type.Params[0].Type
		return !can(a, t, a.ReferenceTo(t.WithConst(t.Const || source.Referent().Const), source.Kind))
	})
}
