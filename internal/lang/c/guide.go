package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// A class template's arguments may be left out, for an initialiser to tell. A deduction
// guide is kept as a function whose result is the class, so that overloading picks one.

func (p *parser) startsGuide() bool {
	return p.cxx && p.scope.namespace && p.templateNames[p.tok().Text] && p.ahead(1).Is("(") && p.token(p.after(p.at+1)).Is("->")
}

// guide = name "(" parameters ")" "->" type-name ";"
func (p *parser) deductionGuide(g *template) {
	id := p.next()
	sym := p.lookup(id.Text)
	if sym == nil || sym.kind != symTemplate {
		p.fail(id.Pos, "'%s' is not a class template", id.Text)
	}
	f := &function{name: guideName, pos: id.Pos, scope: p.scope, template: g}
	g.form, g.at, sym.template.guides = functionTemplate, p.at, append(sym.template.guides, f)
	p.asPattern(g, func() { f.t = p.functionSuffix(p.auto) })
	p.expect(";")
}

// deduceClass finds the arguments of a class template from an initialiser.
func (p *parser) deduceClass(placeholder *ctype, args []operand, at core.Pos) *ctype {
	g, items := placeholder.template, args
	if g == nil {
		p.refuse(at, "auto as a conversion is")
	}
	braced := len(args) == 1 && args[0].isList
	if braced {
		items = args[0].list
	}
	if len(items) == 1 && items[0].t.kind == kindRecord && items[0].t.rec.template == g {
		return items[0].t.withConst(placeholder.constant)
	}
	guides := slices.Concat(g.guides, p.impliedGuides(g))
	var f *function
	if braced {
		f, _ = p.resolve(slices.DeleteFunc(slices.Clone(guides), func(f *function) bool { return !takesList(f) }), nil, nil, args, true)
	}
	if f == nil {
		f, _ = p.resolve(guides, nil, nil, items, true)
	}
	switch {
	case f != nil && f.t.elem.kind == kindRecord:
		return f.t.elem.withConst(placeholder.constant)
	case len(items) > 0:
		p.refuse(at, "leaving out the arguments of '"+g.name+"' here is")
	}
	return p.specialise(g, nil, at).t.withConst(placeholder.constant)
}

func takesList(f *function) bool {
	if len(f.t.params) == 0 {
		return false
	}
	g := f.t.params[0].t.referent().template
	return g != nil && g.name == "initializer_list"
}

// impliedGuides makes one of each constructor that is no template, and names neither the class nor a member among its parameters.
func (p *parser) impliedGuides(class *template) (guides []*function) {
	body := class.at
	for body != 0 && !p.tokens[body].Is("{") {
		body = p.after(body)
	}
	for i, generic := body+1, false; body != 0 && i < p.partner[body]; i = p.after(i) {
		t, before := &p.tokens[i], &p.tokens[i-1]
		generic = generic && !before.Is(";") && !before.Is("}") || t.Is("template")
		starts := isCloser(before) || before.Is("{") || before.Is(":") || before.Is("explicit") || before.Is("constexpr") || before.Is("inline")
		names := func(t pp.Token) bool { return t.Is(class.name) }
		if !generic && starts && names(*t) && p.tokens[i+1].Is("(") && !slices.ContainsFunc(p.tokens[i+1:p.partner[i+1]], names) {
			p.attempt(func() { guides = append(guides, p.impliedGuide(class, i+1)) })
		}
	}
	return guides
}

func (p *parser) impliedGuide(class *template, parameters int) *function {
	f := &function{name: guideName, pos: p.tokens[parameters].Pos, scope: class.scope, template: class, library: true}
	p.afresh(parameters, class.scope, func() { p.asPattern(class, func() { f.t = p.functionSuffix(p.auto) }) })
	f.instances = func(found []*argument) (made *function) {
		p.attempt(func() {
			// The class's own T && takes no lvalue.
			if s, args := p.bindEach(class, found); s != nil && !slices.ContainsFunc(args, func(a argument) bool { return a.t.isReference() }) {
				p.afresh(parameters, s, func() {
					made = &function{name: guideName, t: p.functionSuffix(p.specialise(class, args, f.pos).t), from: f, library: true}
				})
			}
		})
		return made
	}
	return f
}
