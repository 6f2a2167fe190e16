package pp

import (
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// conditional is an open #if.
type conditional struct {
	at             core.Pos
	taken, sawElse bool
}

// restOfLine ends a directive, and returns the tokens that were left of it.
func (l *lexer) restOfLine() []Token {
	var tokens []Token
	for t := l.next(); t.Kind != EOF; t = l.next() {
		if t.Kind == stray && strings.HasPrefix(t.Text, "/*") {
			panic(failure{strayError(&t)})
		}
		tokens = append(tokens, t)
	}
	l.inDirective = false
	return tokens
}

// directive obeys the line after a #. It returns a token if the parser must hear of it.
func (p *preprocessor) directive(in *input) *Token {
	p.checkBudget()
	in.inDirective = true
	name := in.next()
	if name.Is("include") || name.Is("include_next") {
		p.include(in, name.Pos, name.Is("include_next"))
		return nil
	}
	line := in.restOfLine()
	switch name.Text {
	case "", "warning", "ident", "sccs":
	case "define":
		p.define(name.Pos, line)
	case "undef":
		p.setMacro(macroName(name.Pos, line), nil)
	case "if", "ifdef", "ifndef", "elif", "elifdef", "elifndef", "else", "endif":
		if !p.branch(in, name, line) {
			p.skipGroups(in)
		}
	case "line":
		in.renumber(name.Pos, p.expandAll(name.Pos, line))
	case "error":
		fail(name.Pos, "#error %s", Spell(line))
	case "pragma":
		return p.pragma(name, line)
	default:
		if name.Kind != Number {
			known := []string{
				"include",
				"define",
				"undef",
				"if",
				"ifdef",
				"ifndef",
				"elif",
				"else",
				"endif",
				"line",
				"error",
				"pragma",
			}
			fail(name.Pos, "unknown directive #%s%s", name.Text, source.Suggest(name.Text, known))
		}
		in.renumber(name.Pos, append([]Token{name}, line...))
	}
	return nil
}

// branch obeys a conditional directive, and reports whether the text after it is to be read.
func (p *preprocessor) branch(in *input, name Token, line []Token) bool {
	if strings.HasPrefix(name.Text, "if") {
		in.conditionals = append(in.conditionals, conditional{at: name.Pos})
	}
	last := len(in.conditionals) - 1
	if last < 0 {
		fail(name.Pos, "#%s without #if", name.Text)
	}
	c := &in.conditionals[last]
	switch {
	case name.Is("endif"):
		in.conditionals = in.conditionals[:last]
		return true
	case c.sawElse:
		fail(name.Pos, "#%s after #else", name.Text)
	}
	c.sawElse = name.Is("else")
	if c.taken {
		return false
	}
	switch strings.TrimPrefix(name.Text, "el") {
	case "if":
		c.taken = p.condition(name.Pos, line)
	case "ifdef":
		c.taken = p.defined(macroName(name.Pos, line))
	case "ifndef":
		c.taken = !p.defined(macroName(name.Pos, line))
	default:
		c.taken = true
	}
	return c.taken
}

// skipGroups passes over text until the open conditional takes a branch or ends.
func (p *preprocessor) skipGroups(in *input) {
	annotations := in.annotations
	in.annotations = false
	defer func() { in.annotations = annotations }()
	for depth := 0; ; {
		p.checkBudget()
		t := in.next()
		if t.Kind == EOF {
			return
		}
		if !t.first || !t.Is("#") {
			continue
		}
		in.inDirective = true
		name := in.next()
		line := in.restOfLine()
		switch name.Text {
		case "if", "ifdef", "ifndef":
			depth++
		case "elif", "elifdef", "elifndef", "else", "endif":
			if depth == 0 && p.branch(in, name, line) {
				return
			}
			if name.Is("endif") {
				depth--
			}
		}
	}
}

func (in *input) renumber(at core.Pos, line []Token) {
	if len(line) == 0 {
		fail(at, "expected a line number")
	}
	number, err := strconv.ParseInt(line[0].Text, 10, 32)
	if err != nil {
		fail(at, "'%s' is not a line number", line[0].Text)
	}
	in.lineShift = int(number) - (in.position().Line + 1)
	if len(line) > 1 && line[1].Kind == String {
		in.presumedName = unquote(line[1].Text)
	}
}

func (p *preprocessor) pragma(at Token, line []Token) *Token {
	if len(line) == 0 {
		return nil
	}
	var subject Token
	if len(line) > 2 && line[2].Kind == String {
		subject.Text = unquote(line[2].Text)
	}
	saved := p.pushed[subject.Text]
	switch line[0].Text {
	case "once":
		p.once[p.identity(at.File)] = true
	case "push_macro":
		p.pushed[subject.Text] = append(saved, p.macros[subject.Text])
	case "pop_macro":
		if n := len(saved); n > 0 {
			p.setMacro(&subject, saved[n-1])
			p.pushed[subject.Text] = saved[:n-1]
		}
	case "pack", "omp", "acc", "weak", "redefine_extname", "scalar_storage_order", "ms_struct":
		return &Token{Kind: Pragma, Text: line[0].Text, Pos: at.Pos, Builtin: at.Builtin}
	}
	return nil
}

// unquote undoes quote.
func unquote(literal string) string {
	body := literal[strings.IndexByte(literal, '"')+1 : len(literal)-1]
	return strings.NewReplacer(`\\`, `\`, `\"`, `"`).Replace(body)
}

func quote(text string) string { return `"` + escapeQuotes(text) + `"` }

func escapeQuotes(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, `\`, `\\`), `"`, `\"`)
}
