package imp

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/infix"
)

// parser is what the textbook and the K dialect have in common.
type parser struct {
	*infix.Parser
	*store
	pre, post *annotation
	// introduce, if it is set, may declare the new names of an annotation.
	introduce func(assertion *infix.Expr, inPre bool)
	inPre     bool
}

type annotation struct {
	core.Pos
	x    *infix.Expr
	text string
}

func newParser(p *infix.Parser, reserved ...string) *parser {
	p.Reserved = map[string]bool{}
	for _, word := range reserved {
		p.Reserved[word] = true
	}
	return &parser{Parser: p, store: &store{byName: map[string]*core.Var{}, logical: map[*core.Var]bool{}}}
}

func (p *parser) expr(want *core.Type) core.Expr { return p.code().Lower(p.Expr(), want) }

// annotation reads an assertion. It lowers it at once, for its errors and so that its names are declared in order.
func (p *parser) annotation(want *core.Type) *annotation {
	first := p.Next
	a := &annotation{Pos: p.Peek().Pos, x: p.Expr()}
	a.text = p.Compact(first)
	if p.introduce != nil {
		p.introduce(a.x, p.inPre)
	}
	p.assertion().Lower(a.x, want)
	return a
}

func (p *parser) clause(a *annotation) core.Clause {
	return core.Clause{Pos: a.Pos, X: p.assertion().Lower(a.x, nil), Text: a.text}
}

// label reads word and a colon, if they come next.
func (p *parser) label(word string) bool {
	return p.Peek().Is(word) && p.Ahead(1).Is(":") && p.Accept(word) && p.Accept(":")
}

// contract = ["pre" ":" expr [";"]] ["post" ":" expr [";"]]
func (p *parser) contract() {
	if p.label("pre") {
		p.inPre = true
		p.pre = p.annotation(core.Bool)
		p.inPre = false
		p.Accept(";")
	}
	if p.label("post") {
		p.post = p.annotation(core.Bool)
		p.Accept(";")
	}
}

// loopAnnotations = {("invariant" | "variant") [":"] expr}
func (p *parser) loopAnnotations(loop *core.Loop) {
	for p.Peek().Is("invariant", "variant", "decreases") && !p.Ahead(1).Is(":=", "=", "[") {
		word := p.Take()
		p.Accept(":")
		switch {
		case word.Text == "invariant":
			loop.Invariants = append(loop.Invariants, p.clause(p.annotation(core.Bool)))
		case loop.Variant != nil:
			infix.Fail(word.Pos, "a loop has one variant at most")
		default:
			loop.Variant = new(p.clause(p.annotation(core.Integer)))
		}
	}
}

// builtin = ("print" | "assert" | "assume") expr
//
// It returns nil at anything else. These words are not reserved, so an assignment to one stays an assignment.
func (p *parser) builtin() core.Cmd {
	t := p.Peek()
	if !t.Is("print", "assert", "assume") || p.Ahead(1).Is(":=", "=", "[") {
		return nil
	}
	p.Take()
	first := p.Next
	switch t.Text {
	case "print":
		return infix.PrintLine(t.Pos, p.expr(nil))
	case "assume":
		return &core.Assume{Pos: t.Pos, Cond: p.expr(core.Bool)}
	}
	cond := p.expr(core.Bool)
	return &core.Assert{
		Pos:     t.Pos,
		Cond:    cond,
		Fault:   core.FaultAssert,
		Message: "assertion failed: " + p.Compact(first),
	}
}

// unit wraps the program's body. equal is the dialect's sign for equality.
func (p *parser) unit(body core.Cmd, equal string, options Options) *Unit {
	p.sealed = true
	given := p.settings(options.Set)
	caveats := p.zeroCaveat(body, given)
	program := func(first []core.Cmd, body core.Cmd) *core.Program {
		for _, g := range given {
			place, value := p.place(g.X, p.code()), p.code().Lower(g.Y, core.Integer)
			first = append(first, &core.Assign{Pos: g.Pos, Place: place, Value: value})
		}
		start := &core.Func{Pos: body.At(), Name: "init", Result: core.Void, Body: infix.Sequence(body.At(), first...)}
		main := &core.Func{Pos: body.At(), Name: "main", Result: core.Void, Body: body}
		return &core.Program{
			Globals: p.globals, Funcs: []*core.Func{start, main}, Init: start, Main: main, Pointer: core.Pointer64,
			Caveats: caveats,
			Notation: core.Notation{
				And: "and", Or: "or", Not: "not", Implies: "implies", Equal: equal,
				Forall: "forall %s (%s)", Exists: "exists %s (%s)",
			},
		}
	}
	u := &Unit{Program: program(nil, body), scope: p.store}
	u.Program.Init.Library = true // it only gives the values of --set, on no line of the user's
	u.Checked = u.Program
	if p.pre == nil && p.post == nil {
		return u
	}
	u.Program.Main.Contract = p.mainContract(given)
	var first []core.Cmd
	if p.pre != nil {
		first = p.anyState(given)
	}
	triple := slices.Concat(p.assumed(p.pre), []core.Cmd{body}, p.asserted(p.post))
	u.Checked = program(first, infix.Sequence(body.At(), triple...))
	return u
}

// settings returns the first values as equations, each between a place and a constant.
func (p *parser) settings(texts []string) (given []*infix.Expr) {
	for _, text := range texts {
		s := infix.ParseSetting(text)
		v := p.variable(s.Target)
		for i, value := range s.Values {
			target := *s.Target
			if s.List {
				target.Kind, target.X = infix.Element, &infix.Expr{Kind: infix.Number, Value: core.Int(int64(i))}
			}
			p.code().Lower(infix.Apply(target.Pos, core.Eq, &target, value), nil)
			if target.Kind == infix.Element && target.X.Value.Cmp(core.Int(v.Type.Len)) >= 0 {
				infix.Fail(target.Pos, "'%s' has only %d elements", v.Name, v.Type.Len)
			}
			target.Pos, value.Pos = v.Pos, v.Pos
			given = append(given, infix.Apply(v.Pos, core.Eq, &target, value))
		}
	}
	return given
}

// mainContract is the triple. Under a precondition a proof starts from an arbitrary state,
// so it is told of the first values too.
func (p *parser) mainContract(given []*infix.Expr) *core.Contract {
	c := &core.Contract{}
	if p.pre != nil {
		for _, g := range given {
			c.Requires = append(c.Requires, p.clause(&annotation{g.Pos, g, "the first value of " + g.X.Name}))
		}
		c.Requires = append(c.Requires, p.clause(p.pre))
	}
	if p.post != nil {
		c.Ensures = []core.Clause{p.clause(p.post)}
	}
	return c
}

// anyState makes every variable arbitrary, unless it is given.
func (p *parser) anyState(given []*infix.Expr) (cmds []core.Cmd) {
	for _, v := range p.globals {
		value := &core.Arbitrary{Pos: v.Pos, Type: core.Integer}
		if v.Type.Kind == core.KindArray {
			k := &core.Var{Pos: v.Pos, Name: "k", Type: core.Integer, Hidden: true}
			fill := &core.Assign{Pos: v.Pos, Place: element(v, infix.Read(v.Pos, k)), Value: value}
			loop := count(k, integer(v.Pos, 0), binary(core.Lt, infix.Read(v.Pos, k), integer(v.Pos, v.Type.Len)), fill)
			cmds = append(cmds, &core.Block{Pos: v.Pos, Vars: []*core.Var{k}, Body: loop})
		} else if !slices.ContainsFunc(given, func(g *infix.Expr) bool { return g.X.Name == v.Name }) {
			cmds = append(cmds, infix.Write(v.Pos, v, value))
		}
	}
	return cmds
}

func element(array *core.Var, index core.Expr) core.Place {
	return &core.Index{Pos: index.At(), Array: &core.Idn{Pos: index.At(), Var: array}, Index: index}
}

// count runs body with k counting up from first while more holds.
func count(k *core.Var, first, more core.Expr, body core.Cmd) core.Cmd {
	step := infix.Write(k.Pos, k, binary(core.Add, infix.Read(k.Pos, k), integer(k.Pos, 1)))
	start := &core.Declare{Pos: k.Pos, Var: k, Value: first}
	return infix.Sequence(k.Pos, start, &core.Loop{Pos: k.Pos, Cond: more, Body: body, Step: step})
}
