package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Deduction of a template's arguments from the arguments of a call, and of auto from an initialiser.

// deduceArgument deduces from the argument of a call, or the initialiser of an auto variable.
func (l resolver) deduceArgument(pattern *types.Type, o operand, found []*types.Argument) bool {
	t := o.t
	if o.overloads != nil && o.value == nil {
		f := l.functionFor(o, nil)
		if f == nil {
			return true
		}
		if t = l.funcs.signature(f); f.Owner != nil {
			t = l.MemberOf(f.Owner.Type, t)
		} else if o.t.Kind == types.Pointer {
			t = l.PointerTo(t)
		}
	}
	switch referred := pattern.Referent(); {
	case o.isList:
		if referred.Template == nil || referred.Template.Name != "initializer_list" {
			return true
		}
		return !slices.ContainsFunc(o.list, func(item operand) bool {
			return !l.deduceArgument(referred.Args[0].Type, item, found)
		})
	case !pattern.IsReference():
		return l.Unify(pattern.Plain(), l.Decayed(t), found)
	case isForwarding(pattern) && (o.isLvalue() || t.Kind == types.Func):
		return l.Unify(referred, l.ReferenceTo(t, types.Ref), found)
	default:
		return l.Unify(referred, t, found)
	}
}

// deduceCall returns the instance of a function template for a call, or nil.
func (l resolver) deduceCall(f *types.Function, explicit []types.Argument, args []operand) *types.Function {
	given, fits := types.AssignArguments(f.Template, explicit)
	found := slices.Clone(given)
	for i, param := range f.Type.Params {
		rest := args[min(i, len(args)):]
		switch {
		case param.InPack:
			fits = fits && types.DeducePack(param.Type, len(rest), found, func(j int, each []*types.Argument) bool {
				return l.deduceArgument(param.Type, rest[j], each)
			})
		case len(rest) == 0:
			fits = fits && param.Default != 0
		case types.IsOpen(param.Type, given):
			fits = fits && l.deduceArgument(param.Type, rest[0], found)
		}
	}
	if !fits {
		return nil
	}
	return l.reread.instantiate(f, found)
}

// deduceAddress returns the instance whose address is taken, perhaps for a pointer of type t, or nil.
func (l resolver) deduceAddress(f *types.Function, explicit []types.Argument, t *types.Type) *types.Function {
	found, fits := types.AssignArguments(f.Template, explicit)
	if t != nil && t.Elem != nil && t.Elem.Kind == types.Func && types.IsOpen(f.Type, found) {
		fits = fits && l.Unify(f.Type, t.Elem, found)
	}
	if !fits {
		return nil
	}
	return l.reread.instantiate(f, found)
}

// deduceConversion returns the instance of a conversion function template that gives a t, or nil.
func (l resolver) deduceConversion(f *types.Function, t *types.Type) *types.Function {
	found := make([]*types.Argument, len(f.Template.Params))
	if !l.Unify(f.Type.Elem.Referent().Plain(), t.Referent().Plain(), found) {
		return nil
	}
	return l.reread.instantiate(f, found)
}

// deduced replaces the auto in t by what the initialiser says.
func (l resolver) deduced(t *types.Type, args []operand, at core.Pos) *types.Type {
	switch {
	case !t.Contains(types.Auto):
		return t
	case t.Template != nil:
		return l.reread.deduceClass(t, args, at)
	case len(args) == 1 && t.Name == exactAuto:
		return l.declaredType(args[0])
	case len(args) == 1 && t.Name == wholeAuto && args[0].t.Kind == types.Array:
		return args[0].t.WithConst(t.Const)
	case len(args) == 1 && args[0].isList && len(args[0].list) == 1:
		args = args[0].list
	}
	if len(args) != 1 || args[0].isList {
		l.Fail(at, "auto needs one value to take its type from")
	}
	var replace func(t, with *types.Type) *types.Type
	replace = func(t, with *types.Type) *types.Type {
		switch {
		case t.Kind == types.Auto:
			return with.WithConst(t.Const || with.IsConst())
		case t.IsReference():
			return l.ReferenceTo(replace(t.Elem, with), t.Kind)
		}
		u := *t
		u.Elem = replace(t.Elem, with)
		return &u
	}
	found := make([]*types.Argument, 1)
	if !l.deduceArgument(replace(t, &types.Type{Kind: types.Param}), args[0], found) || found[0] == nil {
		l.Fail(at, "'%s' does not fit a value of type '%s'", t, args[0].t)
	}
	return replace(t, found[0].Type)
}

// isForwarding reports whether a pattern is T &&, which also takes an lvalue.
func isForwarding(pattern *types.Type) bool {
	return pattern.Kind == types.MoveRef && pattern.Elem.Kind == types.Param && !pattern.Elem.Const
}
