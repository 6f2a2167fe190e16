package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// bindArgument gives a template's parameter its argument in s, and returns that as it is kept.
func (p *parser) bindArgument(s *scope, param templateParam, arg argument) argument {
	if param.pack {
		pack := &symbol{kind: symPack, name: param.name}
		if param.typeAt == 0 {
			pack.t = p.dependent
		}
		param.pack = false
		for _, each := range arg.pack {
			inner := newScope(s)
			p.bindArgument(inner, param, each)
			pack.elements = append(pack.elements, inner.names[param.name])
		}
		s.add(pack)
		return arg
	}
	if (param.typeAt == 0) != (arg.value == nil) || param.generic != (arg.t.kind == kindAuto && arg.t.template != nil) {
		p.fail(p.userPos(), "'%s' does not suit the template's parameter '%s'", arg, param.name)
	}
	sym := &symbol{kind: symType, name: param.name, t: arg.t}
	if param.generic {
		sym = &symbol{kind: symTemplate, name: param.name, template: arg.t.template}
	} else if param.typeAt != 0 {
		sym.kind, sym.value = symConstant, arg.value
		p.detour(param.typeAt, s, func() {
			if t := p.pointers(p.specifiers(false).t); t.kind != kindAuto && !arg.t.pointsToFunction() {
				sym.t = t.plain()
			}
		})
	}
	s.add(sym)
	return arg
}

// bindEach binds what was deduced or given, and defaults for the rest. It returns nil if one is missing.
func (p *parser) bindEach(g *template, found []*argument) (*scope, []argument) {
	s, flat := newScope(g.scope), []argument{}
	for i, param := range g.params {
		arg := found[i]
		switch {
		case arg != nil:
		case param.pack:
			arg = &argument{}
		case param.fallback == 0:
			return nil, nil
		default:
			p.afresh(param.fallback, s, func() {
				p.inAngles = true
				arg = new(p.templateArgument())
			})
		}
		if p.bindArgument(s, param, *arg); param.pack {
			flat = append(flat, arg.pack...)
		} else {
			flat = append(flat, *arg)
		}
	}
	return s, flat
}

// spread hands a list of arguments to a template's parameters, and returns false if they are too many.
func spread(g *template, args []argument) ([]*argument, bool) {
	found := make([]*argument, len(g.params))
	for i, param := range g.params {
		if len(args) > 0 && param.pack {
			found[i], args = &argument{pack: args}, nil
		} else if len(args) > 0 {
			found[i], args = &args[0], args[1:]
		}
	}
	return found, len(args) == 0
}

func (p *parser) bindAll(g *template, args []argument) *scope {
	found, _ := spread(g, args)
	s, _ := p.bindEach(g, found)
	return s
}

// specialise returns the meaning of a class, alias or variable template for some arguments.
func (p *parser) specialise(g *template, args []argument, at core.Pos) *symbol {
	if g.form == parameterTemplate || slices.ContainsFunc(args, argument.isPattern) {
		switch g.form {
		case classTemplate:
			return &symbol{kind: symType, t: &ctype{kind: kindDependent, name: g.name, template: g, args: args}}
		case variableTemplate:
			return &symbol{kind: symDependent, t: p.dependent}
		}
		return &symbol{kind: symType, t: new(*p.dependent)}
	}
	found, fits := spread(g, args)
	s, flat := p.bindEach(g, found)
	if s == nil || !fits {
		p.fail(at, "the template '%s' takes %d arguments, not %d", g.name, len(g.params), len(args))
	}
	key := keyOf(flat)
	if known := g.instances[key]; known != nil {
		return known
	}
	sym := &symbol{kind: symType, name: g.name}
	switch g.form {
	case aliasTemplate:
		p.afresh(g.at, s, func() { sym.t = p.typeName() })
	case variableTemplate:
		p.afresh(g.at, s, p.simpleDeclaration)
		sym = s.names[g.name]
	default:
		sym.t = p.newRecord(g.name, s)
		r := sym.t.rec
		r.template, r.args, g.records = g, flat, append(g.records, r)
		r.pending = func() { p.instantiateClass(r, s, at) }
	}
	g.instances[key] = sym
	return sym
}

func (p *parser) instantiateClass(r *record, s *scope, at core.Pos) {
	chosen := r.template
	for _, partial := range r.template.partials {
		if bound := p.matchPartial(r.template, partial, r.args); bound != nil && (chosen == r.template || weightOf(partial.pattern) > weightOf(chosen.pattern)) {
			chosen, s = partial, bound
		}
	}
	if chosen.at == 0 { // it may be defined later
		r.pending = func() { p.instantiateClass(r, s, at) }
		return
	}
	if chosen == r.template {
		s = p.bindAll(chosen, r.args)
	}
	r.scope.parent, r.scope.hasPacks = s, s.hasPacks
	p.instantiating++
	defer func() { p.instantiating-- }()
	p.afresh(chosen.word, s, func() {
		var a attributes
		word := p.next().Text
		p.attributes(&a)
		p.at = chosen.at
		p.defineRecord(r, word, p.pos(), a)
	})
	if chosen == r.template {
		r.bound = s
		for _, member := range r.template.members {
			p.defineMember(r, member)
		}
	}
}

// matchPartial returns the bindings under which a specialisation is for args, or nil.
func (p *parser) matchPartial(primary, partial *template, args []argument) (s *scope) {
	found := make([]*argument, len(partial.params))
	matches := p.unifyAll(partial.pattern, args, found) && p.attempt(func() {
		if s, _ = p.bindEach(partial, found); s != nil {
			p.afresh(partial.argsAt, s, func() {
				given, _ := spread(primary, p.templateArguments())
				if _, again := p.bindEach(primary, given); keyOf(again) != keyOf(args) {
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
