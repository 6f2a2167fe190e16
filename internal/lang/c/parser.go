package c

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// parser holds the translation of one unit.
type parser struct {
	Options
	basics
	context
	cxx       bool
	exhausted bool // a limit stopped the last constant expression

	tokens  []pp.Token
	partner []int // for an opening bracket, the index of its closer
	depth   int   // of nested constructs
	steps   int   // constructs lowered so far
	detours int   // of instantiations and compilations within one another

	program *core.Program
	global  *scope
	start   *frame // of Program.Init
	linkage
	names map[nameKey]nameResult
}

// context is where the parser is. To read tokens again is to set it and put it back.
type context struct {
	at    int
	scope *scope
	fn    *frame

	origin      core.Pos // the user's code on whose behalf the library is being read
	unevaluated bool     // in sizeof or decltype
	pattern     bool     // template parameters stand for themselves
	asserting   bool     // in a static_assert
	inAngles    bool     // a ">" ends the expression
	clause      *clauseContext
}

// failure carries an error up to the package's entry points.
type failure struct {
	err   error
	fatal bool // a limit, which no other reading of the tokens can avoid
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}

// fail reports an error. One inside the library is shown at the user's code that led there.
func (p *parser) fail(at core.Pos, format string, args ...any) {
	panic(failure{err: p.errorAt(at, fmt.Sprintf(format, args...))})
}

func (p *parser) errorAt(at core.Pos, message string) error {
	if isBuiltin(at) && p.origin.File != "" {
		return source.Errorf(p.origin, "%s (in the library, at %s)", message, at.Where())
	}
	return source.Errorf(at, "%s", message)
}

func (p *parser) refuse(at core.Pos, construct string) {
	panic(failure{err: p.errorAt(at, construct+" not supported"), fatal: true})
}

func isBuiltin(at core.Pos) bool {
	return len(at.File) > 2 && at.File[0] == '<' && at.File != "<stdin>" && at.File[len(at.File)-1] == '>'
}

// attempt runs read, and reports whether it did so without an error.
func (p *parser) attempt(read func()) (ok bool) {
	saved, depth, detours := p.context, p.depth, p.detours
	defer func() {
		if r := recover(); r != nil {
			if f, is := r.(failure); !is || f.fatal {
				panic(r)
			}
			p.context, p.depth, p.detours = saved, depth, detours
		}
	}()
	read()
	return true
}

// detour reads the tokens from "at" in scope s, and comes back.
func (p *parser) detour(at int, s *scope, read func()) {
	saved := p.context
	if p.detours++; p.detours > 4*limit.TemplateDepth {
		p.exceed("templates, lambdas or local classes nest deeper", limit.TemplateDepth)
	}
	p.origin = p.userPos()
	p.at, p.scope, p.inAngles = at, s, false
	read()
	p.detours--
	p.context = saved
}

// userPos is the nearest place in the user's code.
func (p *parser) userPos() core.Pos {
	if t := &p.tokens[max(p.at-1, 0)]; !t.Builtin {
		return t.Pos
	}
	return p.origin
}

// addTokens appends tokens, which end with an EOF, and moves to the first. In
// C++ a ">>" becomes two tokens, since it may close two templates.
func (p *parser) addTokens(tokens []pp.Token) {
	p.at = len(p.tokens)
	p.tokens = slices.Grow(p.tokens, len(tokens)+len(tokens)/64)
	for _, t := range tokens {
		if p.cxx && t.Is(">>") {
			t.Text = ">"
			p.tokens = append(p.tokens, t)
			t.Space = false
		}
		p.tokens = append(p.tokens, t)
	}
	p.partner = append(p.partner, make([]int, len(p.tokens)-p.at)...)
	p.pairBrackets()
}

func (p *parser) pairBrackets() {
	var open []int
	for i := p.at; i < len(p.tokens); i++ {
		switch t := &p.tokens[i]; {
		case t.Kind == pp.Pragma:
			p.refuse(t.Pos, "#pragma "+t.Text+" is")
		case closerOf(t) != "":
			open = append(open, i)
		case t.Is(")") || t.Is("]") || t.Is("}") || t.Kind == pp.AnnotationEnd:
			if len(open) == 0 {
				p.fail(t.Pos, "this '%s' closes nothing", t.Text)
			}
			last := open[len(open)-1]
			if want := closerOf(&p.tokens[last]); want != t.Text {
				p.unbalanced(last, i)
			}
			p.partner[last], open = i, open[:len(open)-1]
			if p.cxx && p.tokens[i+1].Is("::") && p.tokens[last-1].Is("decltype") {
				p.tokens[last-1].Text = typeQualifier
			}
		case t.Kind == pp.EOF && len(open) > 0:
			p.unbalanced(open[len(open)-1], i)
		}
	}
}

// unbalanced reports a bracket that is not closed, at the first semicolon in it if that cannot belong there.
func (p *parser) unbalanced(open, found int) {
	opener := &p.tokens[open]
	if !opener.Is("{") && (open == 0 || !p.tokens[open-1].Is("for")) {
		if i := slices.IndexFunc(p.tokens[open:found], func(t pp.Token) bool { return t.Is(";") || t.Is("{") }); i >= 0 {
			found = open + i
		}
	}
	if p.tokens[found].Kind == pp.EOF {
		p.fail(opener.Pos, "this '%s' is never closed", opener.Text)
	}
	p.fail(p.tokens[found].Pos, "expected '%s' to close the '%s' of line %d, found '%s'", closerOf(opener), opener.Text, opener.Line, p.tokens[found].Text)
}

func closerOf(t *pp.Token) string {
	switch {
	case t.Kind == pp.AnnotationBegin:
		return "*/"
	case t.Kind != pp.Punct:
		return ""
	case t.Text == "(":
		return ")"
	case t.Text == "[":
		return "]"
	case t.Text == "{":
		return "}"
	}
	return ""
}

func (p *parser) tok() *pp.Token        { return &p.tokens[p.at] }
func (p *parser) ahead(n int) *pp.Token { return p.token(p.at + n) }
func (p *parser) token(i int) *pp.Token { return &p.tokens[min(i, len(p.tokens)-1)] }
func (p *parser) pos() core.Pos         { return p.tok().Pos }
func (p *parser) is(text string) bool   { return p.tok().Is(text) }

func (p *parser) next() *pp.Token {
	t := p.tok()
	if t.Kind != pp.EOF {
		p.at++
	}
	return t
}

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.at++
	}
	return found
}

func (p *parser) expect(text string) {
	if p.accept(text) {
		return
	}
	if last := &p.tokens[max(p.at-1, 0)]; text == ";" && (last.Line < p.pos().Line || last.File != p.pos().File) {
		after := last.Pos
		after.Column += len(last.Text)
		p.fail(after, "expected ';' after '%s'", last.Text)
	}
	p.expected("'" + text + "'")
}

func (p *parser) expected(what string) {
	if p.tok().Kind == pp.EOF {
		p.fail(p.pos(), "expected %s, found the end of the text", what)
	}
	p.fail(p.pos(), "expected %s, found '%s'", what, p.tok().Text)
}

// after returns the index that follows the token at i, or the group that it opens.
func (p *parser) after(i int) int {
	if p.tokens[i].Kind == pp.EOF {
		p.fail(p.tokens[i].Pos, "the text ends in the middle of a declaration")
	}
	return max(i, p.partner[i]) + 1
}

func (p *parser) skip() { p.at = p.after(p.at) }

func (p *parser) identifier() *pp.Token {
	if !p.isName(p.tok()) {
		p.expected("a name")
	}
	return p.next()
}

// list reads items that commas part, up to and including the closer. An item
// that ends in "..." is read once for each element of the packs that it names.
func (p *parser) list(closer string, item func()) {
	outer := p.inAngles
	p.inAngles = closer == ">"
	for !p.accept(closer) {
		if !p.expandPacks(item) {
			item()
		}
		if !p.is(closer) {
			if !p.accept(",") {
				p.expected("',' or '" + closer + "'")
			}
			if p.is(closer) && closer != "}" {
				p.expected("more after ','")
			}
		}
	}
	p.inAngles = outer
}

// enclosed runs read inside brackets, where ">" is an operator again.
func (p *parser) enclosed(opener, closer string, read func()) {
	p.expect(opener)
	outer := p.inAngles
	p.inAngles = false
	read()
	p.inAngles = outer
	p.expect(closer)
}
