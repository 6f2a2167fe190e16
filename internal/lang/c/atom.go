package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Atom returns a condition over the globals that has no effects.
func (u *Unit) Atom(text string, at core.Pos) (_ core.Expr, err error) {
	defer syntax.Catch(&err)
	if err := u.readFrom(text, at); err != nil {
		return nil, err
	}
	p := u.p
	outer := p.beginFull()
	p.inAtom = true
	x := p.condition(p.expr.expression())
	p.inAtom, p.fn.full = false, outer
	core.Walk(x, func(n core.Node) bool {
		switch n.(type) {
		case *core.Call, *core.Assign, *core.Update, *core.Do, *core.Input, *core.Alloc:
			p.Fail(n.At(), "a condition here can have no call and no side effect")
		}
		return true
	})
	if p.Tok().Kind != pp.EOF {
		p.Expected("an operator")
	}
	return x, nil
}

// readFrom sets the parser at the start of a text, among the globals and macros of the unit.
func (u *Unit) readFrom(text string, at core.Pos) error {
	tokens, err := u.macros.Expand(text, at)
	if err != nil {
		return err
	}
	p := u.p
	p.Place, p.context, p.Depth = syntax.Place{}, context{scope: p.global, fn: p.start}, 0
	p.AddTokens(tokens)
	return nil
}

// insideAtomic reads a std::atomic, or its load(), as the plain value that it holds.
func (p *parser) insideAtomic(o operand) operand {
	if o.t.Kind != types.Class || !o.t.Record.Core.Library || o.t.Record.Name != "atomic" {
		return o
	}
	if p.Is(".") && p.Ahead(1).Is("load") && p.Ahead(2).Is("(") {
		p.At = p.After(p.At + 2)
	}
	return p.ops.selectField(o, o.t.Record.Fields[0], o.pos)
}
