package c

import (
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A structured binding is a hidden variable for the whole, and a reference for each part.

// structuredBinding = ("&" | "&&")? "[" name ("," name)* "]" initialiser
func (p variableParser) structuredBinding(base *types.Type, read func() operand) {
	t, at := p.typ.pointers(base), p.Pos()
	var names []*pp.Token
	p.Expect("[")
	p.list("]", func() { names = append(names, p.Identifier()) })
	if t.Kind == types.Auto {
		t = &types.Type{Kind: types.Auto, Name: wholeAuto, Const: t.Const}
	}
	whole := p.hiddenLocal(t, at, read)
	parts := p.partsOf(func() operand { return p.ops.variableOperand(whole, at) })
	if len(parts) != len(names) {
		p.Fail(at, "'%s' has %d parts, not %d", whole.Type.Referent(), len(parts), len(names))
	}
	for i, id := range names {
		d := declarator{name: name{text: id.Text, pos: id.Pos}, t: p.ReferenceTo(p.Auto, types.MoveRef)}
		p.localVariable(d, func() ([]operand, bool) { return []operand{parts[i]()}, false }).Var.Hidden = true
	}
}

func (p variableParser) bindingInitialiser() operand {
	if p.Accept("=") {
		return p.expr.assignment()
	}
	var o operand
	p.Enclosed(p.Tok().Text, syntax.CloserOf(p.Tok()), func() { o = p.expr.assignment() })
	return o
}

// partsOf returns the elements of an array, a std::array or a std::tuple, or else the members of a class.
func (p variableParser) partsOf(whole func() operand) (parts []func() operand) {
	t, at := whole().t, whole().pos
	if t.Kind == types.Array {
		for i := range t.Length {
			p.Step()
			parts = append(parts, func() operand { return p.ops.subscript(whole(), p.number(p.Int, i, at), at) })
		}
		return parts
	}
	if t.Kind != types.Class {
		p.Fail(at, "a value of type '%s' has no parts to bind", t)
	}
	for i, f := range t.Record.Fields {
		part := func() operand { return p.ops.selectField(whole(), f, at) }
		if t.Record.Core.Library && (t.Record.Name == "array" || t.Record.Name == "tuple" && i == 1) {
			return append(parts, p.partsOf(part)...)
		}
		parts = append(parts, part)
	}
	return parts
}
