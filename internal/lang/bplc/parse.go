package bplc

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/infix"
)

var operators = map[string]core.Op{
	"add": core.Add, "sub": core.Sub, "mul": core.Mul, "div": core.Div,
	"gt": core.Gt, "ge": core.Ge, "lt": core.Lt, "le": core.Le, "eq": core.Eq, "and": core.And, "or": core.Or,
}

var commands = map[string]CmdKind{
	"nop": Nop, "assign": Assign, "seq": Seq, "choice": Choice, "if": If,
	"loop": Loop, "blk": Blk, "cal": Cal, "print": Print, "exit": Exit,
}

var declarations = map[string]DecKind{"ref": Ref, "cns": Cns, "prc": Prc}

type parser struct{ *infix.Parser }

// list reads items joined by an associative constructor, nested in any way. It
// does not recurse, because a long program is one deep seq.
func (p parser) list(constructor string, item func()) {
	var commas []int // how many each open constructor has had
	for {
		for p.Accept(constructor) {
			p.Expect("(")
			commas = append(commas, 0)
		}
		item()
		for len(commas) > 0 && commas[len(commas)-1] > 0 && p.Accept(")") {
			commas = commas[:len(commas)-1]
		}
		if len(commas) == 0 {
			return
		}
		if commas[len(commas)-1] > 0 && !p.Peek().Is(",") {
			p.Expected("',' or ')'")
		}
		p.Expect(",")
		commas[len(commas)-1]++
	}
}

func (p parser) unknown(what string, known []string) {
	if t := p.Peek(); t.Kind == infix.Word {
		infix.Fail(t.Pos, "expected %s, found '%s'%s", what, t.Text, source.Suggest(t.Text, known))
	}
	p.Expected(what)
}

// cmd = "nop" | "seq" "(" cmd "," cmd ")" | "assign" "(" idn "," exp ")" | …
func (p parser) cmd() *Cmd {
	defer p.Nest()()
	t := p.Peek()
	kind, ok := commands[t.Text]
	if !ok || t.Kind != infix.Word {
		p.unknown("a command", slices.Collect(maps.Keys(commands)))
	}
	c := &Cmd{Pos: t.Pos, Kind: kind}
	switch kind {
	case Nop:
		p.Take()
	case Seq, Choice:
		p.list(t.Text, func() { c.Cmds = append(c.Cmds, p.cmd()) })
	default:
		p.Take()
		p.Expect("(")
		p.operands(c)
		p.Expect(")")
	}
	return c
}

func (p parser) operands(c *Cmd) {
	exp := func() { c.Args = append(c.Args, p.exp()) }
	cmd := func() { c.Cmds = append(c.Cmds, p.cmd()) }
	inTurn := func(parts ...func()) {
		for _, part := range parts {
			p.Expect(",")
			part()
		}
	}
	switch c.Kind {
	case Assign:
		c.Name = p.idn().Name
		inTurn(exp)
	case If:
		exp()
		inTurn(cmd, cmd)
	case Loop:
		exp()
		inTurn(cmd)
	case Blk:
		if p.Peek().Is("dec", "ref", "cns", "prc") {
			c.Decs = p.decs()
			p.Expect(",")
		}
		cmd()
	case Cal:
		if c.Name = p.idn().Name; p.Accept(",") && !p.Accept("vod") {
			p.list("act", exp)
		}
	default:
		exp()
	}
}

// decs = "dec" "(" decs "," decs ")" | ("ref" | "cns") "(" idn "," exp ")" | "prc" "(" idn "," [formals ","] cmd ")"
func (p parser) decs() (decs []*Dec) {
	p.list("dec", func() {
		kind, ok := declarations[p.Peek().Text]
		if !ok || p.Peek().Kind != infix.Word {
			p.unknown("a declaration", []string{"dec", "ref", "cns", "prc"})
		}
		d := &Dec{Pos: p.Take().Pos, Kind: kind}
		p.Expect("(")
		d.Name = p.idn().Name
		p.Expect(",")
		if kind == Prc {
			d.Params = p.formals()
			d.Body = p.cmd()
		} else {
			d.Value = p.exp()
		}
		p.Expect(")")
		decs = append(decs, d)
	})
	return decs
}

// formals = "vod" | "par" "(" idn ")" | "for" "(" formals "," formals ")"
func (p parser) formals() (params []*Dec) {
	if !p.Peek().Is("vod", "par", "for") {
		return nil
	}
	p.list("for", func() {
		if !p.Accept("vod") {
			pos := p.Expect("par").Pos
			p.Expect("(")
			params = append(params, &Dec{Pos: pos, Name: p.idn().Name})
			p.Expect(")")
		}
	})
	p.Expect(",")
	return params
}

// idn = "idn" "(" quoted ")"
func (p parser) idn() *infix.Expr {
	if t := p.Peek(); !t.Is("idn") && (t.Kind == infix.Quoted || t.Kind == infix.Word) {
		infix.Fail(t.Pos, "expected an identifier, as in idn('%s)", t.Text)
	}
	pos := p.Expect("idn").Pos
	p.Expect("(")
	if kind := p.Peek().Kind; kind != infix.Quoted && kind != infix.Word {
		p.Expected("a name such as 'x")
	}
	name := p.Take().Text
	p.Expect(")")
	return &infix.Expr{Pos: pos, Kind: infix.Name, Name: name}
}

// exp = idn | "rat" "(" rational ")" | "boo" "(" truth ")" | "neg" "(" exp ")" | operator "(" exp "," exp ")"
func (p parser) exp() (e *infix.Expr) {
	defer p.Nest()()
	t := p.Peek()
	op, binary := operators[t.Text]
	switch {
	case t.Is("idn") || t.Kind == infix.Quoted:
		return p.idn()
	case t.Kind == infix.Numeral:
		infix.Fail(t.Pos, "expected an expression, as in rat(%.20s)", t.Text)
	case !binary && !t.Is("rat", "boo", "neg"):
		p.unknown("an expression", slices.AppendSeq([]string{"idn", "rat", "boo", "neg"}, maps.Keys(operators)))
	}
	p.Take()
	p.Expect("(")
	switch t.Text {
	case "rat":
		e = &infix.Expr{Pos: t.Pos, Kind: infix.Number, Value: p.Rational()}
	case "boo":
		if !p.Peek().Is("true", "false") {
			p.Expected("'true' or 'false'")
		}
		e = &infix.Expr{Pos: t.Pos, Kind: infix.Truth, Value: core.Truth(p.Take().Text == "true")}
	case "neg":
		e = infix.Apply(t.Pos, core.Not, p.exp(), nil)
	default:
		x := p.exp()
		p.Expect(",")
		e = infix.Apply(t.Pos, op, x, p.exp())
	}
	p.Expect(")")
	return e
}
