package imp

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/infix"
)

// textbook parses the dialect of lecture notes.
type textbook struct {
	*parser
	closedLoops, closedIfs bool         // every loop ends in "done", every if in "fi"
	hasElse                map[int]bool // by the index of an "if"
}

// program = contract ["{" expr "}"] sequence ["{" expr "}"] | expr
func loadTextbook(tokens *infix.Parser, options Options) *Unit {
	p := &textbook{parser: newParser(tokens, "skip", "if", "then", "else", "while", "do")}
	p.implicit = true
	p.closedLoops, p.closedIfs = p.reserve("done", "od"), p.reserve("fi")
	p.matchElses()
	if p.isExpression() {
		body := infix.PrintLine(p.Peek().Pos, p.expr(nil))
		p.ExpectEnd()
		return p.unit(body, "=", options)
	}
	p.contract()
	if p.pre == nil && p.atAssertion() {
		p.pre = p.braced()
	}
	body := p.sequence()
	if p.post == nil && p.atAssertion() {
		p.post = p.braced()
	}
	if p.Peek().Kind != infix.End {
		p.Expected("';' or the end of the program")
	}
	return p.unit(body, "=", options)
}

// reserve makes keywords of words if the file uses them and assigns to none of them.
func (p *textbook) reserve(words ...string) (used bool) {
	for _, word := range words {
		closes, assigned := false, false
		for i, t := range p.Tokens {
			if t.Is(word) {
				assigned = assigned || p.Tokens[i+1].Is(":=")
				closes = closes || i > 0 && endsCommand(p.Tokens[i-1])
			}
		}
		if closes && !assigned {
			p.Reserved[word], used = true, true
		}
	}
	return used
}

func endsCommand(t infix.Token) bool {
	return t.Kind == infix.Numeral || t.Is(")", "}", ";") ||
		t.Kind == infix.Word && !t.Is("if", "while", "print", "assert", "assume", "not", "and", "or", "implies", "mod")
}

// matchElses gives each "else" to the nearest open "if". The first branch of such an if may be a sequence.
func (p *textbook) matchElses() {
	p.hasElse = map[int]bool{}
	open := [][]int{nil} // for each enclosing bracket
	for i, t := range p.Tokens {
		top := len(open) - 1
		switch {
		case t.Is("(", "{"), t.Is("do") && p.closedLoops:
			open = append(open, nil)
		case top > 0 && (t.Is(")", "}") || t.Is("done", "od") && p.Reserved[t.Text]):
			open = open[:top]
		case t.Is("if"):
			open[top] = append(open[top], i)
		case t.Is("else") && len(open[top]) > 0:
			last := len(open[top]) - 1
			p.hasElse[open[top][last]], open[top] = true, open[top][:last]
		}
	}
}

func marksCommand(t infix.Token) bool {
	return t.Is(":=", ";", "{", "skip", "if", "while", "print", "assert", "assume")
}

// isExpression reports whether the whole file is one expression. A lone "x = 1" is one.
func (p *textbook) isExpression() bool {
	return p.Peek().Kind != infix.End && !p.Ahead(1).Is(":") && !slices.ContainsFunc(p.Tokens, marksCommand)
}

// atAssertion reports whether braces come next that hold an assertion and not a command.
func (p *textbook) atAssertion() bool {
	if !p.Peek().Is("{") {
		return false
	}
	n := 1
	for ; !p.Ahead(n).Is("}") && p.Ahead(n).Kind != infix.End; n++ {
		if marksCommand(p.Ahead(n)) {
			return false
		}
	}
	return n > 1
}

// atPost reports whether only the postcondition is left.
func (p *textbook) atPost() bool {
	if p.post != nil || !p.atAssertion() {
		return false
	}
	return p.Next+slices.IndexFunc(p.Tokens[p.Next:], func(t infix.Token) bool { return t.Is("}") }) == len(p.Tokens)-2
}

func (p *textbook) braced() *annotation {
	p.Expect("{")
	p.label("invariant")
	a := p.annotation(core.Bool)
	p.Expect("}")
	return a
}

func (p *textbook) atSequenceEnd() bool {
	t := p.Peek()
	return t.Kind == infix.End || t.Is(")", "}", "else") || t.Is("done", "od", "fi") && p.Reserved[t.Text] || p.atPost()
}

// sequence = {command [";"] | "{" expr "}" [";"]}
//
// A ";" must stand between two commands, unless the first ends in a bracket.
func (p *textbook) sequence() core.Cmd {
	pos := p.Peek().Pos
	var cmds []core.Cmd
	for !p.atSequenceEnd() {
		if p.atAssertion() {
			a := p.braced()
			cmds = append(cmds, &core.Claim{Pos: a.Pos, Clause: p.clause(a)})
			p.Accept(";")
			continue
		}
		cmds = append(cmds, p.command())
		last := p.Tokens[p.Next-1]
		closed := last.Is("}") || last.Is("done", "od", "fi") && p.Reserved[last.Text]
		if !p.Accept(";") && !closed && !p.atSequenceEnd() && !p.atAssertion() {
			p.Expect(";")
		}
	}
	return infix.Sequence(pos, cmds...)
}

// command = "skip" | name ":=" expr | if | while | builtin | "(" sequence ")" | "{" sequence "}"
func (p *textbook) command() core.Cmd {
	defer p.Nest()()
	t := p.Peek()
	switch {
	case p.atAssertion() && !p.atPost():
		a := p.braced()
		return infix.Sequence(a.Pos, &core.Claim{Pos: a.Pos, Clause: p.clause(a)}, p.command())
	case p.Accept("skip"):
		return &core.Nop{Pos: t.Pos}
	case t.Is("if"):
		return p.conditional()
	case t.Is("while"):
		return p.loop()
	case p.Accept("("):
		return p.sequenceUpTo(")")
	case p.Accept("{"):
		return p.sequenceUpTo("}")
	}
	if c := p.builtin(); c != nil {
		return c
	}
	return p.assignment()
}

func (p *textbook) sequenceUpTo(closers ...string) core.Cmd {
	c := p.sequence()
	if !p.Accept(closers...) {
		p.Expect(closers[0])
	}
	return c
}

func (p *textbook) assignment() core.Cmd {
	t := p.Peek()
	if !p.IsName(t) {
		p.Expected("a command")
	}
	p.Take()
	switch hint := source.Suggest(t.Text, []string{"skip", "while", "if", "print"}); {
	case p.Peek().Is("=", "["):
		const advice = "for C-like statements and arrays, declare the variables first"
		infix.Fail(p.Peek().Pos, "expected ':='; %s, as in 'int %s;'", advice, t.Text)
	case !p.Peek().Is(":=") && hint != "":
		infix.Fail(t.Pos, "expected a command, found '%s'%s", t.Text, hint)
	}
	p.Expect(":=")
	v := p.variable(&infix.Expr{Pos: t.Pos, Name: t.Text})
	return infix.Write(t.Pos, v, p.expr(core.Integer))
}

// if = "if" expr "then" (command | sequence "else" command | sequence ["else" sequence] "fi")
func (p *textbook) conditional() core.Cmd {
	hasElse := p.hasElse[p.Next]
	c := &core.If{Pos: p.Take().Pos, Cond: p.expr(core.Bool)}
	p.Expect("then")
	switch {
	case p.closedIfs:
		if c.Then = p.sequence(); p.Accept("else") {
			c.Else = p.sequence()
		}
		p.Expect("fi")
	case hasElse:
		c.Then = p.sequenceUpTo("else")
		c.Else = p.command()
	default:
		c.Then = p.command()
	}
	return c
}

// while     = "while" expr invariant "do" invariant (command | sequence "done")
// invariant = loopAnnotations ["{" expr "}"]
func (p *textbook) loop() core.Cmd {
	loop := &core.Loop{Pos: p.Take().Pos, Cond: p.expr(core.Bool)}
	invariant := func() {
		p.loopAnnotations(loop)
		if loop.Invariants == nil && p.atAssertion() && !p.atPost() {
			loop.Invariants = []core.Clause{p.clause(p.braced())}
		}
	}
	invariant()
	p.Expect("do")
	invariant()
	if p.closedLoops {
		loop.Body = p.sequenceUpTo("done", "od")
	} else {
		loop.Body = p.command()
	}
	return loop
}
