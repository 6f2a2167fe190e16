package c

import "github.com/tenet/tenet/core"

// enumSpecifier = "enum" "class"? name? (":" type)? ("{" (name ("=" constant)? ",")* "}")?
func (p *parser) enumSpecifier() *ctype {
	p.next()
	scoped := p.acceptWord("class") || p.accept("struct")
	var a attributes
	p.attributes(&a)
	t := &ctype{kind: kindEnum, name: "enum", scope: newScope(nil), scoped: scoped, elem: p.integer}
	tag := ""
	if p.isName(p.tok()) {
		tag = p.next().Text
		t.name = tag
	}
	fixed := scoped
	if p.cxx && p.accept(":") {
		if t.elem, fixed = p.specifiers(false).t.plain(), true; t.elem.kind != kindInt && t.elem.kind != kindBool {
			p.fail(p.pos(), "an enumeration must be based on an integer type")
		}
	}
	if known := p.lookupTag(tag); known != nil && !p.is("{") {
		return known.t
	}
	if known := p.tagScope().tags[tag]; known != nil && known.t.kind == kindEnum && known.t.scope.names == nil { // it was only declared
		*known.t, t = ctype{kind: kindEnum, name: tag, scope: known.t.scope, scoped: scoped, elem: t.elem}, known.t
	}
	t.core = t.elem.core
	if tag != "" {
		p.tagScope().addTag(tag, t)
	}
	if p.accept("{") {
		p.enumerators(t, fixed)
	}
	return t
}

// tagScope is where a tag or an enumerator goes. C's structs are no scopes.
func (p *parser) tagScope() *scope {
	s := p.scope
	for !p.cxx && s.rec != nil {
		s = s.parent
	}
	return s
}

func (p *parser) enumerators(t *ctype, fixed bool) {
	home := p.tagScope()
	p.enterScope()
	var value, least, most int64
	var all []*symbol
	p.list("}", func() {
		id := p.identifier()
		p.attributes(&attributes{})
		if p.accept("=") {
			value = p.constantInt()
		}
		number := core.Int(value)
		sym := &symbol{kind: symConstant, name: id.Text, pos: id.Pos, t: p.integer, value: &number}
		if int64(int32(value)) != value {
			sym.t = p.llong
		}
		all = append(all, p.scope.add(t.scope.add(sym)))
		least, most, value = min(least, value), max(most, value), value+1
	})
	p.leaveScope()
	switch {
	case fixed:
	case least >= 0 && most < 1<<32 && (!p.cxx && !p.Unbounded || most >= 1<<31):
		t.elem = p.uint
	case least < -1<<31 || most >= 1<<31:
		t.elem = p.llong
	}
	t.core = t.elem.core
	for _, sym := range all {
		if p.cxx {
			sym.t = t
		}
		if !t.scoped {
			p.declare(home, sym)
		}
	}
}
