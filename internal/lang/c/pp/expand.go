package pp

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// expansion is a list of tokens that is read before the rest of the file.
type expansion struct {
	tokens []Token
	macro  *macro // may be nil
	closed bool   // nothing can be read past its end
}

func (p *preprocessor) popExpansion() {
	last := len(p.expansions) - 1
	if m := p.expansions[last].macro; m != nil {
		m.active = false
	}
	p.expansions = p.expansions[:last]
}

// raw returns the next token, unexpanded, and the macro that it may call.
func (p *preprocessor) raw() (Token, *macro) {
	p.checkBudget()
	t := p.pending()
	if t.Kind != Ident || t.painted {
		return t, nil
	}
	m := p.lookup(&t)
	if m != nil && m.active {
		t.painted = true
		return t, nil
	}
	return t, m
}

func (p *preprocessor) pending() Token {
	for len(p.expansions) > 0 {
		e := &p.expansions[len(p.expansions)-1]
		switch {
		case len(e.tokens) > 0:
			t := e.tokens[0]
			e.tokens = e.tokens[1:]
			return t
		case e.closed:
			return Token{}
		}
		p.popExpansion()
	}
	return p.fromFile()
}

// takeParen reads a "(" if one comes next.
func (p *preprocessor) takeParen() bool {
	t := p.pending()
	switch {
	case t.Is("("):
		return true
	case len(p.expansions) == 0:
		p.unread = append(p.unread, t)
	case t.Kind != EOF:
		p.expansions = append(p.expansions, expansion{tokens: []Token{t}})
	}
	return false
}

// expanded returns the next token that is no macro.
func (p *preprocessor) expanded() Token {
	for space := false; ; {
		t, m := p.raw()
		t.Space = t.Space || space
		if m == nil || m.function && !p.takeParen() {
			return t
		}
		space = t.Space
		if m.compute != nil {
			tokens := m.compute(p, t)
			p.expansions = append(p.expansions, expansion{tokens: tokens})
			continue
		}
		c := call{p: p, macro: m, use: t}
		if m.function {
			c.readArgs()
		}
		tokens := c.substitute(m.body)
		if len(tokens) > 0 {
			tokens[0].Space = false
		}
		m.active = true
		p.expansions = append(p.expansions, expansion{tokens: tokens, macro: m})
	}
}

func (p *preprocessor) descend(at core.Pos) {
	if p.depth++; p.depth > limit.Nesting {
		fail(at, "macro calls nest deeper than the limit of %d", limit.Nesting)
	}
}

// within runs read on tokens alone, as if they were the whole file.
func (p *preprocessor) within(at core.Pos, tokens []Token, read func()) {
	p.descend(at)
	p.expansions = append(p.expansions, expansion{tokens: tokens, closed: true})
	read()
	p.popExpansion()
	p.depth--
}

func (p *preprocessor) expandAll(at core.Pos, tokens []Token) (out []Token) {
	p.within(at, tokens, func() {
		for t := p.expanded(); t.Kind != EOF; t = p.expanded() {
			out = append(out, t)
		}
	})
	return out
}

// call is one use of a macro.
type call struct {
	p *preprocessor
	*macro
	use          Token
	args         [][]Token
	expandedArgs [][]Token // nil until needed
}

func (c *call) readArgs() {
	var arg []Token
	for depth := 1; depth > 0; {
		t, _ := c.p.raw()
		switch {
		case t.Kind == EOF:
			fail(c.use.Pos, "missing ')' after the arguments of the macro '%s'", c.use.Text)
		case t.Is("("):
			depth++
		case t.Is(")"):
			depth--
		}
		if depth == 0 || depth == 1 && t.Is(",") && (!c.variadic || len(c.args) < len(c.params)-1) {
			c.p.spend(c.use.Pos, len(arg))
			c.args, arg = append(c.args, arg), nil
		} else {
			arg = append(arg, t)
		}
	}
	switch {
	case len(c.params) == 0 && len(c.args) == 1 && len(c.args[0]) == 0:
	case c.variadic && len(c.args) == len(c.params)-1:
		c.args = append(c.args, nil)
	case len(c.args) != len(c.params):
		fail(c.use.Pos, "the macro '%s' takes %d argument(s), not %d", c.use.Text, len(c.params), len(c.args))
	}
	c.expandedArgs = make([][]Token, len(c.args))
}

func (c *call) expandedArg(i int) []Token {
	if c.expandedArgs[i] == nil {
		c.expandedArgs[i] = append([]Token{}, c.p.expandAll(c.use.Pos, c.args[i])...)
	}
	return c.expandedArgs[i]
}

// substitute returns body with the arguments in it, and # and ## applied.
func (c *call) substitute(body []Token) []Token {
	out := make([]Token, 0, len(body))
	for leftEmpty := true; len(body) > 0; {
		pasting := body[0].Is("##") && len(body) > 1
		if pasting {
			body = body[1:]
		}
		lead := &body[0]
		var operand []Token
		operand, body = c.operand(body, pasting)
		c.p.spend(c.use.Pos, 1+len(operand))
		start := len(out)
		switch {
		case pasting && !leftEmpty && out[start-1].Is(",") && c.variadic && c.param(lead) == len(c.params)-1:
			if len(operand) == 0 { // GNU's ", ## __VA_ARGS__"
				out, leftEmpty = out[:start-1], true
			}
			out = append(out, operand...)
		case len(operand) == 0:
			leftEmpty = leftEmpty || !pasting
		case pasting && !leftEmpty:
			out[start-1] = c.paste(out[start-1], operand[0])
			out = append(out, operand[1:]...)
		default:
			out, leftEmpty = append(out, operand...), false
			out[start].Space = lead.Space
		}
	}
	return out
}

// operand returns what the front of body stands for, and the rest of body.
func (c *call) operand(body []Token, pasting bool) (tokens, rest []Token) {
	t, rest := &body[0], body[1:]
	switch i := c.param(t); {
	case c.function && t.Is("#") && len(rest) > 0:
		tokens, rest = c.operand(rest, true)
		return []Token{c.made(String, stringize(tokens))}, rest
	case c.variadic && t.Is("__VA_OPT__"):
		return c.optional(t, rest)
	case i < 0:
		return []Token{c.made(t.Kind, t.Text)}, rest
	case pasting || len(rest) > 0 && rest[0].Is("##"):
		return c.args[i], rest
	default:
		return c.expandedArg(i), rest
	}
}

// optional substitutes the group that follows __VA_OPT__.
func (c *call) optional(keyword *Token, body []Token) (tokens, rest []Token) {
	depth := 0
	for i := range body {
		switch {
		case body[i].Is("__VA_OPT__"):
			fail(body[i].Pos, "__VA_OPT__ cannot nest")
		case body[i].Is("("):
			depth++
		case body[i].Is(")"):
			depth--
		}
		if depth > 0 {
			continue
		}
		if i == 0 {
			break
		}
		if len(c.expandedArg(len(c.args)-1)) > 0 {
			tokens = c.substitute(body[1:i])
		}
		return tokens, body[i+1:]
	}
	fail(keyword.Pos, "__VA_OPT__ takes a group in parentheses")
	return nil, nil
}

// made returns a token that stands where the macro was used.
func (c *call) made(kind Kind, text string) Token {
	const bytesPerToken = 32
	c.p.spend(c.use.Pos, len(text)/bytesPerToken)
	return Token{Kind: kind, Text: text, Pos: c.use.Pos, Builtin: c.use.Builtin}
}

func (c *call) paste(left, right Token) Token {
	l := newLexer(left.Text+right.Text, c.use.Pos, &Options{Dialect: c.p.Dialect})
	t := l.next()
	if t.Kind == EOF || t.Kind == stray || l.rest() != "" {
		fail(c.use.Pos, "pasting '%s' and '%s' does not give one token", left.Text, right.Text)
	}
	t = c.made(t.Kind, t.Text)
	t.Space = left.Space
	return t
}

func stringize(tokens []Token) string {
	var b strings.Builder
	b.WriteByte('"')
	for i, t := range tokens {
		if i > 0 && t.Space {
			b.WriteByte(' ')
		}
		if t.Kind == String || t.Kind == Char || t.Kind == stray && i == len(tokens)-1 {
			t.Text = strings.ReplaceAll(escapeQuotes(t.Text), "\n", `\n`)
		}
		b.WriteString(t.Text)
	}
	b.WriteByte('"')
	return b.String()
}
