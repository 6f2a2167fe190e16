package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Instances of templates. Each is made once, by reading the template's tokens with its parameters bound.

// bindArgument gives a template's parameter its argument in s, and returns that as it is kept.
func (p templateParser) bindArgument(s *types.Scope, param types.TemplateParam, arg types.Argument) types.Argument {
	if param.Pack {
		pack := &types.Symbol{Kind: types.SymPack, Name: param.Name}
		if param.TypeAt == 0 {
			pack.Type = p.Dependent
		}
		param.Pack = false
		for _, each := range arg.Pack {
			inner := types.NewScope(s)
			p.bindArgument(inner, param, each)
			pack.Elements = append(pack.Elements, inner.Find(param.Name))
		}
		s.Add(pack)
		return arg
	}
	isTemplate := arg.Type.Kind == types.Auto && arg.Type.Template != nil
	if (param.TypeAt == 0) != (arg.Value == nil) || param.Generic != isTemplate {
		p.Fail(p.UserPos(), "'%s' does not suit the template's parameter '%s'", arg, param.Name)
	}
	sym := &types.Symbol{Kind: types.SymType, Name: param.Name, Type: arg.Type}
	if param.Generic {
		sym = &types.Symbol{Kind: types.SymTemplate, Name: param.Name, Template: arg.Type.Template}
	} else if param.TypeAt != 0 {
		sym.Kind, sym.Value = types.SymConstant, arg.Value
		p.readAt(param.TypeAt, s, func() {
			if t := p.typ.pointers(p.typ.specifiers(false).t); t.Kind != types.Auto && !arg.Type.PointsToFunction() {
				sym.Type = t.Plain()
			}
		})
	}
	s.Add(sym)
	return arg
}

// bindEach binds what was deduced or given, and defaults for the rest. It returns nil if one is missing.
func (p templateParser) bindEach(g *types.Template, found []*types.Argument) (*types.Scope, []types.Argument) {
	s, flat := types.NewScope(g.Scope), []types.Argument{}
	for i, param := range g.Params {
		arg := found[i]
		switch {
		case arg != nil:
		case param.Pack:
			arg = &types.Argument{}
		case param.Default == 0:
			return nil, nil
		default:
			p.readAfresh(param.Default, s, func() {
				p.InAngles = true
				arg = new(p.templateArgument())
			})
		}
		if p.bindArgument(s, param, *arg); param.Pack {
			flat = append(flat, arg.Pack...)
		} else {
			flat = append(flat, *arg)
		}
	}
	return s, flat
}

func (p templateParser) bindAll(g *types.Template, args []types.Argument) *types.Scope {
	found, _ := types.AssignArguments(g, args)
	s, _ := p.bindEach(g, found)
	return s
}

// specialise returns the meaning of a class, alias or variable template for some arguments.
func (p templateParser) specialise(g *types.Template, args []types.Argument, at core.Pos) *types.Symbol {
	if g.Form == types.ParameterTemplate || slices.ContainsFunc(args, types.Argument.IsPattern) {
		switch g.Form {
		case types.ClassTemplate:
			return &types.Symbol{Kind: types.SymType, Type: &types.Type{
				Kind: types.Dependent, Name: g.Name, Template: g, Args: args,
			}}
		case types.VariableTemplate:
			return &types.Symbol{Kind: types.SymDependent, Type: p.Dependent}
		}
		return &types.Symbol{Kind: types.SymType, Type: new(*p.Dependent)}
	}
	found, fits := types.AssignArguments(g, args)
	s, flat := p.bindEach(g, found)
	if s == nil || !fits {
		p.Fail(at, "the template '%s' takes %d arguments, not %d", g.Name, len(g.Params), len(args))
	}
	key := types.KeyOf(flat)
	if known := g.Instances[key]; known != nil {
		return known
	}
	sym := &types.Symbol{Kind: types.SymType, Name: g.Name}
	switch g.Form {
	case types.AliasTemplate:
		p.readAfresh(g.At, s, func() { sym.Type = p.typ.typeName() })
	case types.VariableTemplate:
		p.readAfresh(g.At, s, p.decl.simpleDeclaration)
		sym = s.Find(g.Name)
	default:
		sym.Type = p.class.newRecord(g.Name, s)
		r := sym.Type.Record
		r.Template, r.Args, g.Records = g, flat, append(g.Records, r)
		r.Pending = func() { p.instantiateClass(r, s, at) }
	}
	g.Instances[key] = sym
	return sym
}

func (p templateParser) instantiateClass(r *types.Record, s *types.Scope, at core.Pos) {
	chosen := r.Template
	for _, partial := range r.Template.Partials {
		bound := p.matchPartial(r.Template, partial, r.Args)
		if bound != nil && (chosen == r.Template || types.WeightOf(partial.Pattern) > types.WeightOf(chosen.Pattern)) {
			chosen, s = partial, bound
		}
	}
	if chosen.At == 0 { // it may be defined later
		r.Pending = func() { p.instantiateClass(r, s, at) }
		return
	}
	if chosen == r.Template {
		s = p.bindAll(chosen, r.Args)
	}
	r.Scope.Parent, r.Scope.HasPacks = s, s.HasPacks
	p.instantiating++
	defer func() { p.instantiating-- }()
	p.readAfresh(chosen.Word, s, func() {
		var a attributes
		word := p.Next().Text
		p.typ.attributes(&a)
		p.At = chosen.At
		p.class.defineRecord(r, word, p.Pos(), a)
	})
	if chosen == r.Template {
		r.Bound = s
		for _, member := range r.Template.Members {
			p.defineMember(r, member)
		}
	}
}

// matchPartial returns the bindings under which a specialisation is for args, or nil.
func (p templateParser) matchPartial(primary, partial *types.Template, args []types.Argument) (s *types.Scope) {
	found := make([]*types.Argument, len(partial.Params))
	matches := p.UnifyAll(partial.Pattern, args, found) && p.attempt(func() {
		if s, _ = p.bindEach(partial, found); s != nil {
			p.readAfresh(partial.ArgsAt, s, func() {
				given, _ := types.AssignArguments(primary, p.templateArguments())
				if _, again := p.bindEach(primary, given); types.KeyOf(again) != types.KeyOf(args) {
					s = nil
				}
			})
		}
	})
	if !matches {
		return nil
	}
	return s
}

// instantiate reads a function template's declaration for some arguments. An error in that only rules it out.
func (p templateParser) instantiate(f *types.Function, found []*types.Argument) (made *types.Function) {
	if f.Instances != nil {
		return f.Instances(found)
	}
	g := f.Template
	p.attempt(func() {
		s, _ := p.bindEach(g, found)
		if s == nil {
			return
		}
		var args []types.Argument
		for _, arg := range found {
			if arg != nil {
				args = append(args, *arg)
			}
		}
		if made = g.Functions[types.KeyOf(args)]; made != nil {
			return
		}
		p.readAfresh(g.At, s, func() {
			made = new(*f)
			if made.Scope = s; f.Owner != nil && f.Owner.Closure {
				made.Type = p.lambdas.lambdaSignature()
			} else if f.Name == types.GuideName {
				made.Type = p.typ.functionSuffix(p.Auto)
			} else {
				specs := p.typ.specifiers(true)
				d := p.decl.declared(specs)
				if made.Type = d.t; d.qualifier != nil {
					made.Scope = inside(d.qualifier, s)
				}
			}
			made.Template, made.From, g.Functions[types.KeyOf(args)] = nil, f, made
		})
	})
	if made != nil && made.Template != nil {
		return nil
	}
	return made
}
