package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A class template's arguments may be left out, for an initialiser to tell. A deduction
// guide is kept as a function whose result is the class, so that overloading picks one.

func (p templateParser) startsGuide() bool {
	namesTemplate := p.cxx && p.scope.Namespace && p.templateNames[p.Tok().Text]
	return namesTemplate && p.Ahead(1).Is("(") && p.Token(p.After(p.At+1)).Is("->")
}

// guide = name "(" parameters ")" "->" type-name ";"
func (p templateParser) deductionGuide(g *types.Template) {
	id := p.Next()
	sym := p.lookup(id.Text)
	if sym == nil || sym.Kind != types.SymTemplate {
		p.Fail(id.Pos, "'%s' is not a class template", id.Text)
	}
	f := &types.Function{Name: types.GuideName, Pos: id.Pos, Scope: p.scope, Template: g}
	g.Form, g.At, sym.Template.Guides = types.FunctionTemplate, p.At, append(sym.Template.Guides, f)
	p.asPattern(g, func() { f.Type = p.typ.functionSuffix(p.Auto) })
	p.Expect(";")
}

// deduceClass finds the arguments of a class template from an initialiser.
func (p templateParser) deduceClass(placeholder *types.Type, args []operand, at core.Pos) *types.Type {
	g, items := placeholder.Template, args
	if g == nil {
		p.Refuse(at, "auto as a conversion is")
	}
	braced := len(args) == 1 && args[0].isList
	if braced {
		items = args[0].list
	}
	if len(items) == 1 && items[0].t.Kind == types.Class && items[0].t.Record.Template == g {
		return items[0].t.WithConst(placeholder.Const)
	}
	guides := slices.Concat(g.Guides, p.impliedGuides(g))
	var f *types.Function
	if braced {
		f, _ = p.overload.resolve(slices.DeleteFunc(slices.Clone(guides), func(f *types.Function) bool {
			return !takesList(f)
		}), nil, nil, args, true)
	}
	if f == nil {
		f, _ = p.overload.resolve(guides, nil, nil, items, true)
	}
	switch {
	case f != nil && f.Type.Elem.Kind == types.Class:
		return f.Type.Elem.WithConst(placeholder.Const)
	case len(items) > 0:
		p.Refuse(at, "leaving out the arguments of '"+g.Name+"' here is")
	}
	return p.specialise(g, nil, at).Type.WithConst(placeholder.Const)
}

func takesList(f *types.Function) bool {
	if len(f.Type.Params) == 0 {
		return false
	}
	g := f.Type.Params[0].Type.Referent().Template
	return g != nil && g.Name == "initializer_list"
}

// impliedGuides makes one of each constructor that is no template, and names neither the class nor a member
// among its parameters.
func (p templateParser) impliedGuides(class *types.Template) (guides []*types.Function) {
	body := class.At
	for body != 0 && !p.Tokens[body].Is("{") {
		body = p.After(body)
	}
	body = p.opened(body)
	for i, generic := body+1, false; body != 0 && i < p.Partner[body]; i = p.After(i) {
		t, before := &p.Tokens[i], &p.Tokens[i-1]
		generic = generic && !before.Is(";") && !before.Is("}") || t.Is("template")
		starts := syntax.IsCloser(before) || before.IsOneOf("{", ":", "explicit", "constexpr", "inline")
		names := func(t pp.Token) bool { return t.Is(class.Name) }
		isConstructor := starts && names(*t) && p.Tokens[i+1].Is("(")
		if isConstructor && !generic && !slices.ContainsFunc(p.Tokens[i+1:p.Partner[i+1]], names) {
			p.attempt(func() { guides = append(guides, p.impliedGuide(class, i+1)) })
		}
	}
	return guides
}

func (p templateParser) impliedGuide(class *types.Template, parameters int) *types.Function {
	f := &types.Function{
		Name: types.GuideName, Pos: p.Tokens[parameters].Pos, Scope: class.Scope, Template: class, Library: true,
	}
	p.readAfresh(parameters, class.Scope, func() {
		p.asPattern(class, func() { f.Type = p.typ.functionSuffix(p.Auto) })
	})
	f.Instances = func(found []*types.Argument) (made *types.Function) {
		p.attempt(func() {
			// The class's own T && takes no lvalue.
			if s, args := p.bindEach(class, found); s != nil && !slices.ContainsFunc(args, func(a types.Argument) bool {
				return a.Type.IsReference()
			}) {
				p.readAfresh(parameters, s, func() {
					made = &types.Function{
						Name:    types.GuideName,
						Type:    p.typ.functionSuffix(p.specialise(class, args, f.Pos).Type),
						From:    f,
						Library: true,
					}
				})
			}
		})
		return made
	}
	return f
}
