// Package acsl reads the ANSI/ISO C Specification Language into a spec.Spec.
//
// Annotations come as tokens, with their macros expanded, from a reader of C or C++: the Host. Prepare first
// makes ghost code part of the program (ghost.go). Then the host calls a Reader at each annotation, with its scopes
// as they are there. The Reader has its own grammar and types (term.go), and asks the host only what a
// name or a type of the program means. It parses, checks and builds in one pass.
//
// Every clause becomes part of the Spec or is refused by name. None is skipped.
package acsl

import (
	"fmt"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// Host is the reader of the annotated program. Its methods take the index
// of a token, and those that read return the index of the next.
type Host interface {
	Token(at int) *pp.Token
	// Line returns the text of the line that a position is on.
	Line(at core.Pos) string
	// StartsType reports whether a type of the program starts at a token.
	StartsType(at int) bool
	// Specifiers reads a type without its declarator, such as "const unsigned long".
	Specifiers(at int) (*Type, int)
	// Declares reports whether a name means anything in the program.
	Declares(name string) bool
	// Primary reads a name, "this", a character or a string.
	Primary(at int) (Value, int)
	// Fail ends the reading with an error. It does not return.
	Fail(at core.Pos, message string)
}

// Value is what a name of the program means: a place or an expression, with no effects.
type Value struct {
	Type  *Type
	Place core.Place
	X     core.Expr
}

// Reader gathers the annotations of one program.
type Reader struct {
	Spec *spec.Spec

	host    Host
	pointer *core.Type
	funcs   map[string][]*function
	types   map[string]*Type
	lemmas  map[string]core.Pos

	ghostPointers map[core.Pos]bool     // where a variable is declared to point to ghost memory
	lowered       map[string]*core.Func // the definitions that a run evaluates
}

// NewReader returns a Reader for a program whose pointers have the given type.
func NewReader(host Host, pointer *core.Type) *Reader {
	return &Reader{
		Spec: spec.New(), host: host, pointer: pointer, funcs: map[string][]*function{}, lemmas: map[string]core.Pos{},
		ghostPointers: map[core.Pos]bool{}, lowered: map[string]*core.Func{},
		types: map[string]*Type{"integer": integer, "boolean": boolean, "ℤ": integer, "𝔹": boolean},
	}
}

// parser reads one annotation.
type parser struct {
	*Reader
	at    int
	depth int

	bound    []binding
	labels   map[string]spec.Label // the states that may be named
	anyLabel bool                  // so may the labels of the function
	state    spec.Label            // the one that a read is of; empty if there is no default
	reads    bool                  // some state has been read

	function *Function // whose contract this is
	ends     string    // "ensures" or "exits", in such a clause
}

type binding struct {
	name string
	operand
}

// open returns a parser after the token that opens an annotation.
func (r *Reader) open(annotation int) *parser {
	return &parser{Reader: r, at: annotation + 1, state: spec.Here}
}

func (p *parser) tok() *pp.Token        { return p.host.Token(p.at) }
func (p *parser) ahead(n int) *pp.Token { return p.host.Token(p.at + n) }
func (p *parser) pos() core.Pos         { return p.tok().Pos }
func (p *parser) is(text string) bool   { return p.tok().Is(text) }
func (p *parser) atEnd() bool           { return p.tok().Kind == pp.AnnotationEnd || p.tok().Kind == pp.EOF }

func (p *parser) next() *pp.Token {
	t := p.tok()
	if !p.atEnd() {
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
	if !p.accept(text) {
		p.expected("'" + text + "'")
	}
}

// endClause lets the last clause of an annotation go without its semicolon.
func (p *parser) endClause() {
	if !p.atEnd() {
		p.expect(";")
	}
}

func (p *parser) expected(what string) {
	if p.atEnd() {
		p.fail(p.pos(), "expected %s, found the end of the annotation", what)
	}
	p.fail(p.pos(), "expected %s, found '%s'", what, p.tok().Text)
}

func (p *parser) fail(at core.Pos, format string, args ...any) {
	p.host.Fail(at, fmt.Sprintf(format, args...))
}

func (p *parser) refuse(at core.Pos, construct string) { p.fail(at, "%s not supported", construct) }

func isName(t *pp.Token) bool { return t.Kind == pp.Ident && t.Text[0] != '\\' }

func (p *parser) identifier() *pp.Token {
	if !isName(p.tok()) {
		p.expected("a name")
	}
	return p.next()
}

// list reads items that commas part.
func (p *parser) list(item func()) {
	for more := true; more; more = p.accept(",") {
		item()
	}
}

// descend guards the stack. The caller defers what it returns.
func (p *parser) descend() (ascend func()) {
	if p.depth++; p.depth > limit.Nesting {
		p.fail(p.pos(), "the annotation nests deeper than %d levels", limit.Nesting)
	}
	return func() { p.depth-- }
}

// spell returns the text from a token up to the present one, with its macros as the user wrote them.
func (p *parser) spell(from int) string {
	start, end := p.host.Token(from).Pos, p.pos()
	var words []string
	for at := start; at.File == end.File && at.Line <= end.Line && start != end; at.Line, at.Column = at.Line+1, 1 {
		line := []rune(p.host.Line(at))
		if at.Line == end.Line {
			line = line[:min(max(end.Column-1, 0), len(line))]
		}
		text, _, _ := strings.Cut(string(line[min(max(at.Column-1, 0), len(line)):]), "//")
		words = append(words, strings.Fields(strings.TrimLeft(text, " \t@"))...)
	}
	if len(words) > 0 {
		return strings.Join(words, " ")
	}
	// All of it comes from one macro.
	var tokens []pp.Token
	for i := from; i < p.at; i++ {
		tokens = append(tokens, *p.host.Token(i))
	}
	return pp.Spell(tokens)
}

// closer returns the index of the bracket that closes the one at a token.
func (p *parser) closer(open int) int {
	for i, depth := open, 0; ; i++ {
		t := p.host.Token(i)
		if depth += nesting(t); depth == 0 || t.Kind == pp.EOF {
			return i
		}
	}
}

// nesting is 1 for a token that opens a bracket, -1 for one that closes it, and otherwise 0.
func nesting(t *pp.Token) int {
	switch {
	case t.Is("(") || t.Is("[") || t.Is("{") || t.Kind == pp.AnnotationBegin:
		return 1
	case t.Is(")") || t.Is("]") || t.Is("}") || t.Kind == pp.AnnotationEnd:
		return -1
	}
	return 0
}
