package imp

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/infix"
)

// kStyle parses the dialect of the K framework's tutorial.
type kStyle struct{ *parser }

// program = declaration {declaration} contract {statement | declaration}
func loadK(tokens *infix.Parser, options Options) *Unit {
	p := kStyle{newParser(tokens, "int", "if", "else", "while")}
	p.SingleEquals = false
	for p.Peek().Is("int") {
		p.declaration()
	}
	p.introduce = p.logicalVariables
	p.contract()
	p.introduce = nil
	pos := p.Peek().Pos
	var cmds []core.Cmd
	for p.Peek().Kind != infix.End {
		if p.Peek().Is("int") {
			p.declaration()
		} else {
			cmds = append(cmds, p.statement())
		}
	}
	return p.unit(infix.Sequence(pos, cmds...), "==", options)
}

// logicalVariables declares the new names in a contract. Each stands for any value, as S does in
// "pre: x == S post: x == S + 2". A new name may also be a misspelt one, so it must start with
// a capital, as K's variables do, or else stand in the precondition and somewhere else too.
func (p kStyle) logicalVariables(assertion *infix.Expr, inPre bool) {
	if !inPre && p.pre == nil {
		return // the variables start at zero, so none could stand for any value
	}
	assertion.FreeNames(func(use *infix.Expr) {
		if use.Kind != infix.Name || p.Declares(use.Name) {
			return
		}
		initial, _ := utf8.DecodeRuneInString(use.Name)
		elsewhere := func(t infix.Token) bool { return t.Is(use.Name) && t.Pos != use.Pos }
		if unicode.IsUpper(initial) || inPre && slices.ContainsFunc(p.Tokens, elsewhere) {
			p.logical[p.declare(use.Pos, use.Name, core.Integer)] = true
		}
	})
}

// declaration = "int" [variable {"," variable}] ";"
// variable    = name ["[" numeral "]"]
func (p kStyle) declaration() {
	p.Expect("int")
	for more := !p.Peek().Is(";"); more; more = p.Accept(",") {
		name, t := p.Name(), core.Integer
		if p.Accept("[") {
			pos, most := p.Peek().Pos, limit.ObjectSize/t.Size
			n, fits := p.Numeral().Int64()
			if !fits || n < 1 || n > most {
				infix.Fail(pos, "an array has from 1 to %d elements", most)
			}
			t = core.ArrayOf(t, n)
			p.Expect("]")
		}
		if p.Peek().Is("=") {
			infix.Fail(p.Peek().Pos, "a declaration gives no value; assign to '%s' afterwards", name.Text)
		}
		p.declare(name.Pos, name.Text, t)
	}
	p.Expect(";")
}

// statement = "{" {statement} "}" | if | while | builtin ";" | assignment | ";"
// if        = "if" "(" expr ")" statement ["else" statement]
// while     = "while" "(" expr ")" loopAnnotations statement
func (p kStyle) statement() core.Cmd {
	defer p.Nest()()
	t := p.Peek()
	switch {
	case p.Accept(";"):
		return &core.Nop{Pos: t.Pos}
	case p.Accept("{"):
		var cmds []core.Cmd
		for !p.Accept("}") {
			if p.Peek().Kind == infix.End {
				infix.Fail(t.Pos, "this '{' is never closed")
			}
			cmds = append(cmds, p.statement())
		}
		return infix.Sequence(t.Pos, cmds...)
	case p.Accept("if"):
		c := &core.If{Pos: t.Pos, Cond: p.test(), Then: p.statement()}
		if p.Accept("else") {
			c.Else = p.statement()
		}
		return c
	case p.Accept("while"):
		loop := &core.Loop{Pos: t.Pos, Cond: p.test()}
		p.loopAnnotations(loop)
		loop.Body = p.statement()
		return loop
	}
	c := p.builtin()
	if c == nil {
		c = p.assignment()
	}
	p.Expect(";")
	return c
}

func (p kStyle) test() core.Expr {
	p.Expect("(")
	e := p.Expr()
	if p.Peek().Is("=") {
		infix.Fail(p.Peek().Pos, "'=' assigns; the comparison is '=='")
	}
	p.Expect(")")
	return p.code().Lower(e, core.Bool)
}

// assignment = name ["[" expr "]"] "=" expr ";"
func (p kStyle) assignment() core.Cmd {
	t := p.Peek()
	switch {
	case t.Is("int"):
		infix.Fail(t.Pos, "variables are global; declare them outside any block")
	case t.Is("pre", "post") && p.Ahead(1).Is(":"):
		infix.Fail(t.Pos, "'pre:' and then 'post:' stand once each, right after the declarations")
	case !p.IsName(t):
		p.Expected("a statement")
	}
	target := &infix.Expr{Pos: t.Pos, Kind: infix.Name, Name: p.Take().Text}
	if p.Accept("[") {
		target.Kind, target.X = infix.Element, p.Expr()
		p.Expect("]")
	}
	p.requireReal(target)
	place := p.place(target, p.code())
	p.Expect("=")
	return &core.Assign{Pos: t.Pos, Place: place, Value: p.expr(core.Integer)}
}
