package pp

import (
	"path/filepath"
	"slices"
	"strconv"

	"github.com/tenet/tenet/core"
)

type macro struct {
	function, variadic bool
	params             map[string]int // name to index
	body               []Token
	compute            computation // in place of a body

	active bool // its expansion is being read
}

// definition is what a name has meant to the built-in headers since some version. The macro may be nil.
type definition struct {
	macro   *macro
	version int
	earlier *definition
}

// versions is a half-open range of them.
type versions struct{ from, to int }

// computation gives the tokens of a macro such as __LINE__.
type computation func(p *preprocessor, use Token) []Token

func macroName(at core.Pos, line []Token) *Token {
	if len(line) == 0 {
		fail(at, "expected the name of a macro")
	}
	if line[0].Kind != Ident {
		fail(line[0].Pos, "expected the name of a macro, found '%s'", line[0].Text)
	}
	return &line[0]
}

func (p *preprocessor) lookup(name *Token) *macro {
	if !name.Builtin {
		return p.macros[name.Text]
	}
	for d := p.library[name.Text]; d != nil; d = d.earlier {
		if d.version < p.unseen.from || d.version >= p.unseen.to {
			return d.macro
		}
	}
	return nil
}

// defined lets a built-in header test a user's macro, such as NDEBUG.
func (p *preprocessor) defined(name *Token) bool {
	return p.lookup(name) != nil || p.macros[name.Text] != nil || isQuery(name.Text)
}

// setMacro defines a macro, or removes it if m is nil.
func (p *preprocessor) setMacro(name *Token, m *macro) {
	p.macros[name.Text] = m
	if name.Builtin {
		p.version++
		p.library[name.Text] = &definition{m, p.version, p.library[name.Text]}
	}
}

// define obeys #define. As in gcc, a later definition replaces an earlier one.
func (p *preprocessor) define(at core.Pos, line []Token) {
	name := macroName(at, line)
	if name.Is("defined") {
		fail(name.Pos, "'defined' cannot be the name of a macro")
	}
	m := &macro{body: line[1:]}
	if len(m.body) > 0 && m.body[0].Is("(") && !m.body[0].Space {
		m.readParams()
	}
	for i, t := range m.body {
		last := i == len(m.body)-1
		switch {
		case t.Is("##") && (i == 0 || last):
			fail(t.Pos, "'##' cannot stand at either end of a macro")
		case t.Is("#") && m.function && (last || m.param(&m.body[i+1]) < 0 && !m.body[i+1].Is("__VA_OPT__")):
			fail(t.Pos, "'#' is not followed by a parameter of the macro")
		}
	}
	p.setMacro(name, m)
}

// readParams takes the parameter list off the front of the body.
func (m *macro) readParams() {
	end := slices.IndexFunc(m.body, func(t Token) bool { return t.Is(")") })
	if end < 0 {
		fail(m.body[0].Pos, "missing ')' after the macro's parameters")
	}
	m.function, m.params = true, map[string]int{}
	for i := 1; end > 1 && i <= end; i += 2 {
		t := m.body[i]
		switch _, repeated := m.params[t.Text]; {
		case t.Is("..."):
			m.variadic, t.Text = true, "__VA_ARGS__"
		case t.Kind != Ident:
			fail(t.Pos, "expected the name of a parameter, found '%s'", t.Text)
		case repeated:
			fail(t.Pos, "the parameter '%s' is repeated", t.Text)
		case m.body[i+1].Is("..."):
			m.variadic = true
			i++
		}
		m.params[t.Text] = len(m.params)
		if after := m.body[i+1]; i+1 != end && (m.variadic || !after.Is(",")) {
			fail(after.Pos, "expected ')' after the macro's parameters, found '%s'", after.Text)
		}
	}
	m.body = m.body[end+1:]
}

// param returns the index of the parameter that t names, or -1.
func (m *macro) param(t *Token) int {
	if i, ok := m.params[t.Text]; ok && t.Kind == Ident {
		return i
	}
	return -1
}

func computedMacros() map[string]computation {
	number := func(value func(p *preprocessor, use Token) int) computation {
		return func(p *preprocessor, use Token) []Token {
			use.Kind, use.Text = Number, strconv.Itoa(value(p, use))
			return []Token{use}
		}
	}
	text := func(value func(p *preprocessor) string) computation {
		return func(p *preprocessor, use Token) []Token {
			use.Kind, use.Text = String, quote(value(p))
			return []Token{use}
		}
	}
	return map[string]computation{
		"__LINE__":      number(func(p *preprocessor, use Token) int { return use.Line + p.presumed().lineShift }),
		"__COUNTER__":   number(func(p *preprocessor, _ Token) int { p.counter++; return p.counter - 1 }),
		"__FILE__":      text(func(p *preprocessor) string { return p.presumed().presumedName }),
		"__FILE_NAME__": text(func(p *preprocessor) string { return filepath.Base(p.presumed().presumedName) }),
		"_Pragma":       (*preprocessor).pragmaOperator,
	}
}

func (p *preprocessor) presumed() *input {
	if len(p.inputs) == 0 {
		return &input{}
	}
	return p.top()
}

func (p *preprocessor) pragmaOperator(use Token) []Token {
	p.descend(use.Pos)
	open, text, closer := p.expanded(), p.expanded(), p.expanded()
	p.depth--
	if !open.Is("(") || text.Kind != String || !closer.Is(")") {
		fail(use.Pos, "_Pragma takes one string in parentheses")
	}
	if t := p.pragma(use, newLexer(unquote(text.Text), use.Pos, &p.Options).restOfLine()); t != nil {
		return []Token{*t}
	}
	return nil
}
