// Package pp turns C and C++ text into tokens, and preprocesses them.
//
// Tokens stream from a stack of files through a stack of macro expansions. A
// macro is disabled while its expansion is on that stack, and its name, if met
// then, is painted so that it never expands. Built-in headers see only their own
// macros, so nothing that a user defines can change the library.
//
// Positions are always those in the file that was read. Line markers change
// __LINE__ and __FILE__ only, since the file that they name is seldom at hand.
package pp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
)

// Dialect is a language of the C family.
type Dialect uint8

// The dialects.
const (
	C Dialect = iota
	CPlusPlus
	CinK
)

// Options configure a run of the preprocessor.
type Options struct {
	Dialect      Dialect
	ILP32        bool
	Defines      []string // as after -D: "N", "N=3" or "F(x)=x"
	IncludeDirs  []string
	Annotations  bool            // keep ACSL comments, between AnnotationBegin and AnnotationEnd
	WholeLibrary bool            // include <bits/stdc++.h> first
	Budget       *limit.Budget   // may be nil
	Needed       map[string]bool // the features of the library for which __tenet_needed holds
}

// Unit is a preprocessed file.
type Unit struct {
	Tokens []Token // the library's models, the prelude, the file, then one EOF

	p *preprocessor
}

type preprocessor struct {
	Options
	files *source.Files

	inputs     []*input
	expansions []expansion
	unread     []Token // read from a file, and put back

	macros  map[string]*macro      // as the user's text sees them
	library map[string]*definition // as the built-in headers see them
	pushed  map[string][]*macro
	once    map[string]bool // files not to be read again

	version int      // counts the changes to library
	unseen  versions // those between the place of a group and its opening
	outline outline
	groups  []group
	linker  linker

	spent   int // tokens made by expansion or by including a file again
	depth   int // of arguments within arguments
	counter int // __COUNTER__
	steps   int
}

// failure carries an error up to the package's entry points.
type failure struct{ err error }

func fail(at core.Pos, format string, args ...any) {
	panic(failure{source.Errorf(at, format, args...)})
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

// Preprocess reads main and what it includes, all of which files then holds.
// The error is a *source.Error, or the Budget's.
func Preprocess(files *source.Files, main *source.File, options Options) (_ *Unit, err error) {
	defer catch(&err)
	p := &preprocessor{
		Options: options, files: files,
		macros: map[string]*macro{}, library: map[string]*definition{}, pushed: map[string][]*macro{},
		once: map[string]bool{},
	}
	p.predefine()
	if options.WholeLibrary { // the later of two open files is read first
		p.includeBuiltin("bits/stdc++.h")
	}
	p.includeBuiltin("tenet/prelude.h")
	var program tokenList
	p.drainInto(&program)
	p.defineFromFlags()
	p.open(main)
	end := p.drainInto(&program)
	models := p.link(program)
	return &Unit{Tokens: join(slices.Concat(models, program, tokenList{{end}})), p: p}, nil
}

// Expand returns the tokens of a further text, such as an atom of a formula,
// under the macros in force at the end of the unit. They end with an EOF.
func (u *Unit) Expand(text string, at core.Pos) (_ []Token, err error) {
	defer catch(&err)
	p := u.p
	p.restart(newLexer(text, at, &p.Options))
	var tokens tokenList
	end := p.drainInto(&tokens)
	return join(append(tokens, []Token{end})), nil
}

// restart makes a text the only input.
func (p *preprocessor) restart(text *lexer) {
	for len(p.expansions) > 0 { // left by an earlier error
		p.popExpansion()
	}
	p.inputs, p.unread, p.depth, p.outline = []*input{{lexer: text}}, nil, 0, outline{}
}

// Scan returns the tokens of text, which starts at the given place, without preprocessing. They end with an EOF.
func Scan(text string, at core.Pos, options Options) ([]Token, error) {
	var tokens []Token
	for l := newLexer(text, at, &options); ; {
		t := l.next()
		if t.Kind == stray {
			return nil, strayError(&t)
		}
		if tokens = append(tokens, t); t.Kind == EOF {
			return tokens, nil
		}
	}
}

// drainInto adds what is left of the open files to a list, and returns the EOF that follows.
func (p *preprocessor) drainInto(list *tokenList) Token {
	for {
		switch t := p.expanded(); t.Kind {
		case stray:
			panic(failure{strayError(&t)})
		case EOF:
			return t
		default:
			list.add(t)
			if t.Builtin && t.Kind != String && p.outline.opensBody(&t) {
				if body, ok := p.passOver(); ok {
					list.add(body)
				}
			}
		}
	}
}

// predefine makes the macros that depend on the options. The prelude makes the others.
func (p *preprocessor) predefine() {
	for name, compute := range computedMacros() {
		m := &macro{compute: compute}
		p.setMacro(&Token{Text: name, Builtin: true}, m)
	}
	defines := []string{"__LP64__ 1"}
	if p.ILP32 {
		defines[0] = "__ILP32__ 1"
	}
	if p.Dialect != C {
		defines = append(defines, "__cplusplus 201703L")
	}
	if p.Dialect == CinK {
		defines = append(defines, "__CINK__ 1")
	}
	for _, text := range defines {
		p.defineText(text, "<built-in>", true)
	}
}

func (p *preprocessor) defineFromFlags() {
	for _, flag := range p.Defines {
		name, value, found := strings.Cut(flag, "=")
		if !found {
			value = "1"
		}
		p.defineText(name+" "+value, fmt.Sprintf("-D%s", flag), false)
	}
}

func (p *preprocessor) defineText(text, origin string, builtin bool) {
	at := core.Pos{File: origin, Line: 1, Column: 1}
	l := newLexer(text, at, &p.Options)
	l.builtin, l.inDirective = builtin, true
	p.define(at, l.restOfLine())
}

// spend accounts for tokens that are not simply read once from a file.
func (p *preprocessor) spend(at core.Pos, tokens int) {
	if p.spent += tokens; p.spent > limit.MacroTokens {
		fail(at, "preprocessing makes more than the limit of %d tokens", limit.MacroTokens)
	}
}

func (p *preprocessor) checkBudget() {
	if p.steps++; p.steps%1024 != 0 {
		return
	}
	if p.Budget != nil && p.Budget.Spent() {
		panic(failure{p.Budget.Err()})
	}
	if err := p.files.Cancelled(); err != nil {
		panic(failure{err})
	}
}
