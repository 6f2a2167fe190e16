package types

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// Unification finds a template's arguments by laying a pattern over a type. Throughout, found holds one
// entry for each parameter of the template, which is nil until something determines it.

// Unify extends found so that a pattern becomes t, as far as their shapes say.
// Converting the arguments checks the rest.
func (m *Model) Unify(pattern, t *Type, found []*Argument) bool {
	switch {
	case pattern.Kind == Param:
		return bindOnce(found, pattern.Index, Argument{Type: t.WithConst(t.IsConst() && !pattern.Const)})
	case pattern.Kind == Dependent && pattern.Template == nil:
		return true
	case pattern.Kind == Dependent:
		if t.Kind == Class && t.Record.Template == pattern.Template {
			return m.UnifyAll(pattern.Args, t.Record.Args, found)
		}
		return t.Kind == Class && m.IsComplete(t) && slices.ContainsFunc(t.Record.Bases(), func(base *Field) bool {
			return m.Unify(pattern, base.Type, found)
		})
	case pattern.Kind != t.Kind:
		return false
	case pattern.Kind == Array && pattern.Args != nil:
		length := core.Int(t.Length)
		lengthFits := t.Length >= 0 && m.UnifyAll(pattern.Args, []Argument{{Type: m.Size, Value: &length}}, found)
		return lengthFits && m.Unify(pattern.Elem, t.Elem, found)
	case pattern.Kind == MemberPointer && !m.Unify(pattern.Args[0].Type, t.Record.Type, found):
		return false
	case pattern.Kind == Func && !m.UnifyAll(parameterTypes(pattern), parameterTypes(t), found):
		return false
	case pattern.Elem != nil && pattern.Kind != Enum:
		return m.Unify(pattern.Elem, t.Elem, found)
	}
	return Alike(pattern, t)
}

func parameterTypes(f *Type) []Argument {
	args := make([]Argument, len(f.Params))
	for i, param := range f.Params {
		args[i] = Argument{Type: param.Type.Plain(), Expands: param.InPack && param.Type.IsPattern()}
	}
	return args
}

func bindOnce(found []*Argument, index int, arg Argument) bool {
	if found[index] == nil {
		found[index] = &arg
	}
	return KeyOf([]Argument{*found[index]}) == KeyOf([]Argument{arg})
}

// UnifyAll is Unify for lists. A pattern that is expanded takes all the arguments that are left.
func (m *Model) UnifyAll(patterns, args []Argument, found []*Argument) bool {
	one := func(pattern, arg Argument, found []*Argument) bool {
		switch {
		case pattern.Dependent:
			return arg.Value != nil && (pattern.Type.Kind != Param || bindOnce(found, pattern.Type.Index, arg))
		case pattern.Value != nil || arg.Value != nil:
			return pattern.Value != nil && arg.Value != nil && *pattern.Value == *arg.Value
		}
		return m.Unify(pattern.Type, arg.Type, found)
	}
	for i, pattern := range patterns {
		if pattern.Expands {
			rest := args[min(i, len(args)):]
			return DeducePack(pattern.Type, len(rest), found, func(j int, each []*Argument) bool {
				return one(pattern, rest[j], each)
			})
		}
		if i >= len(args) || !one(pattern, args[i], found) {
			return false
		}
	}
	return true
}

// packOf returns the index of the pack that a pattern expands, or -1.
func packOf(t *Type) int {
	if t == nil {
		return -1
	}
	if t.Kind == Param && t.Pack {
		return t.Index
	}
	index := packOf(t.Elem)
	for _, arg := range t.Args {
		index = max(index, packOf(arg.Type))
	}
	return index
}

// DeducePack deduces one element of a pack from each of count things.
func DeducePack(pattern *Type, count int, found []*Argument, deduce func(int, []*Argument) bool) bool {
	index := packOf(pattern)
	if index < 0 || found[index] != nil {
		return true
	}
	var pack Argument
	for j := range count {
		if found[index] = nil; !deduce(j, found) || found[index] == nil {
			return false
		}
		pack.Pack = append(pack.Pack, *found[index])
	}
	found[index] = &pack
	return true
}

// IsOpen reports whether a pattern has a parameter that was not given.
func IsOpen(t *Type, given []*Argument) bool {
	return t != nil && (t.Kind == Param && given[t.Index] == nil || IsOpen(t.Elem, given) ||
		slices.ContainsFunc(t.Args, func(a Argument) bool { return IsOpen(a.Type, given) }) ||
		slices.ContainsFunc(t.Params, func(x Parameter) bool { return IsOpen(x.Type, given) }))
}
