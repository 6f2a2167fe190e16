package c

import "github.com/tenet/tenet/internal/lang/c/pp"

// structuredBinding = ("&" | "&&")? "[" name ("," name)* "]" initialiser
func (p *parser) structuredBinding(base *ctype, read func() operand) {
	t, at := p.pointers(base), p.pos()
	var names []*pp.Token
	p.expect("[")
	p.list("]", func() { names = append(names, p.identifier()) })
	if t.kind == kindAuto {
		t = &ctype{kind: kindAuto, name: wholeAuto, constant: t.constant}
	}
	whole := p.hiddenLocal(t, at, read)
	parts := p.partsOf(func() operand { return p.variableOperand(whole, at) })
	if len(parts) != len(names) {
		p.fail(at, "'%s' has %d parts, not %d", whole.t.referent(), len(parts), len(names))
	}
	for i, id := range names {
		d := declarator{name: name{text: id.Text, pos: id.Pos}, t: p.referenceTo(p.auto, kindMoveRef)}
		p.localVariable(d, func() ([]operand, bool) { return []operand{parts[i]()}, false }).v.Hidden = true
	}
}

func (p *parser) bindingInitialiser() operand {
	if p.accept("=") {
		return p.assignment()
	}
	var o operand
	p.enclosed(p.tok().Text, closerOf(p.tok()), func() { o = p.assignment() })
	return o
}

// partsOf returns the elements of an array, a std::array or a std::tuple, or else the members of a class.
func (p *parser) partsOf(whole func() operand) (parts []func() operand) {
	t, at := whole().t, whole().pos
	if t.kind == kindArray {
		for i := range t.length {
			p.step()
			parts = append(parts, func() operand { return p.subscript(whole(), p.number(p.integer, i, at), at) })
		}
		return parts
	}
	if t.kind != kindRecord {
		p.fail(at, "a value of type '%s' has no parts to bind", t)
	}
	for i, f := range t.rec.fields {
		part := func() operand { return p.selectField(whole(), f, at) }
		if t.rec.core.Library && (t.rec.name == "array" || t.rec.name == "tuple" && i == 1) {
			return append(parts, p.partsOf(part)...)
		}
		parts = append(parts, part)
	}
	return parts
}
