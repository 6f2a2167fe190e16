// Package c is the front end for C11, everyday C++17 and CinK.
//
// It parses, checks and lowers in one pass, with no syntax tree: an expression
// becomes an operand that holds core nodes. What cannot be lowered where it stands
// (a template, a member's body, a default argument, a function of the library) is
// kept as an index into the tokens, and read when it is needed. So a program pays
// only for the part of the built-in headers that it uses.
package c

import (
	"errors"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// Options say how to read a program.
type Options struct {
	pp.Options
	Unbounded bool // signed int, long and long long cannot overflow
	// Watched are functions whose calls must stay calls, even where they could be lowered in place.
	Watched map[string]bool
}

// linkage is what the parser gathers on the way to a whole program.
type linkage struct {
	sources           map[*core.Func]*function
	queue             []*function // used, and perhaps not compiled yet
	deferred          []*function // members whose class is not complete yet
	defines           map[string]bool
	literals          map[string]*core.Var
	constexprs        map[*core.Var]core.Cmd // the initialiser of each
	weakLines         map[core.Pos]bool      // on which a weak memory order has been noted
	templateNames     map[string]bool
	functionArguments []*core.Func // of templates
	statics           []*symbol
	lasting           []*symbol       // statics with destructors, in order of construction
	constants         []core.Cmd      // initialisers that come before all others
	finaliser         *function       // destroys the statics
	threadFinaliser   *function       // destroys the running thread's own
	spelt             map[string]bool // which of the telling words the user's text has
	serial            int

	classDepth, instantiating int
	contract                  int   // an annotation that waits for its function
	loopAnnotations           []int // that wait for their loop
	statementStart            int
	alone                     bool           // the present statement has no braces around it
	zeroed                    *core.Var      // the static variable that is being initialised
	making                    func() operand // the object whose member gets its default
}

// Unit is a loaded program.
type Unit struct {
	Program *core.Program
	p       *parser
	macros  *pp.Unit
}

// Load preprocesses, checks and lowers main. The error is a *source.Error, unless the budget ran out.
//
// A compiler's headers include one another, and programs come to rely on that. So one that
// misses a name of the library is read again with all of it, which would slow every other down.
func Load(files *source.Files, main *source.File, options Options) (*Unit, error) {
	unit, err := loadOnce(files, main, options)
	if _, missing := errors.AsType[missingName](err); missing {
		options.WholeLibrary = true
		unit, err = loadOnce(files, main, options)
	}
	if missing, ok := errors.AsType[missingName](err); ok {
		err = missing.error
	}
	return unit, err
}

// missingName is an error that a further header might mend.
type missingName struct{ error }

func (m missingName) Unwrap() error { return m.error }

func loadOnce(files *source.Files, main *source.File, options Options) (_ *Unit, err error) {
	defer catch(&err)
	macros, err := pp.Preprocess(files, main, options.Options)
	if err != nil {
		return nil, err
	}
	p := newParser(options)
	p.addTokens(slices.Insert(macros.Tokens, 0, pp.Token{Kind: pp.Punct, Text: ";", Builtin: true})) // so that index 0 can mean "none"
	p.survey()
	for p.tok().Kind != pp.EOF {
		p.declaration()
	}
	p.link()
	return &Unit{Program: p.program, p: p, macros: macros}, nil
}

func newParser(options Options) *parser {
	p := &parser{Options: options, cxx: options.Dialect != pp.C, global: &scope{namespace: true}, names: map[nameKey]nameResult{}}
	p.program = &core.Program{Pointer: core.Pointer64, ThreadsOutliveMain: options.Dialect == pp.CinK}
	if options.ILP32 {
		p.program.Pointer = core.Pointer32
	}
	p.basics = newBasics(&options, p.program.Pointer)
	p.linkage = linkage{
		sources: map[*core.Func]*function{}, defines: map[string]bool{}, literals: map[string]*core.Var{},
		weakLines: map[core.Pos]bool{}, spelt: map[string]bool{}, constexprs: map[*core.Var]core.Cmd{},
		templateNames: map[string]bool{"static_cast": true, "const_cast": true, "reinterpret_cast": true, "template": true},
	}
	p.start = &frame{block: &block{}, labels: map[string]*label{}}
	p.scope, p.fn = p.global, p.start
	p.finaliser = &function{name: "finalise", t: &ctype{kind: kindFunc, elem: p.void}, scope: p.global, library: true}
	p.threadFinaliser = &function{name: "finalise_thread", t: p.finaliser.t, scope: p.global, library: true}
	p.finaliser.synthesise = func([]operand) { p.finalise() }
	p.threadFinaliser.synthesise = func([]operand) { p.destroyStatics(core.PerThread) }
	return p
}

// tellingWords change how the whole of a C++ program is lowered.
var tellingWords = []string{"thread_local", "try", "async", "packaged_task"}

// survey finds what must be known before it is reached: which functions the user defines, and which weak memory orders they name.
func (p *parser) survey() {
	for i := 0; p.tokens[i].Kind != pp.EOF; i = p.after(i) {
		if t := &p.tokens[i]; t.Kind == pp.Ident && !t.Builtin && p.tokens[i+1].Is("(") {
			next := p.token(p.after(i + 1))
			p.defines[t.Text] = p.defines[t.Text] || next.Is("{") || !p.cxx && p.isName(p.token(i+2)) && p.keyword(next)&typeWord != 0 && !strings.HasPrefix(next.Text, "__")
		}
	}
	for i := range p.tokens {
		t := &p.tokens[i]
		if !t.Builtin && t.Is("operator") {
			p.defines[t.Text+p.token(i+1).Text] = true
		}
		if p.cxx && !t.Builtin && t.Kind == pp.Ident && slices.Contains(tellingWords, t.Text) {
			p.spelt[t.Text] = true
		}
		order, named := strings.CutPrefix(t.Text, "memory_order_")
		if !named {
			order, named = strings.CutPrefix(t.Text, "__ATOMIC_")
		}
		if named && !t.Builtin && t.Kind == pp.Ident && !strings.EqualFold(order, "seq_cst") && !p.token(i+1).Is("=") { // a preprocessed file defines them all
			p.noteWeakOrder(t.Pos, t.Text)
		}
	}
}

func (p *parser) mentioned(word string) bool { return p.global.names["__lib_"+word] != nil }

// Declares reports whether name is a global variable or constant.
func (u *Unit) Declares(name string) bool {
	sym := u.p.global.names[name]
	return sym != nil && (sym.kind == symVariable || sym.kind == symConstant)
}

// Atom returns a condition over the globals that has no effects.
func (u *Unit) Atom(text string, at core.Pos) (core.Expr, error) {
	return u.condition(text, at, clauseContext{})
}

// Assertion returns a condition over the globals in ACSL, for a core.Clause. The unit must have been loaded with Annotations.
func (u *Unit) Assertion(text string, at core.Pos) (core.Expr, error) {
	at.Column -= len("/*@ ")
	return u.condition("/*@ "+text+"*/", at, clauseContext{exact: true})
}

func (u *Unit) condition(text string, at core.Pos, clause clauseContext) (_ core.Expr, err error) {
	defer catch(&err)
	tokens, err := u.macros.Expand(text, at)
	if err != nil {
		return nil, err
	}
	p := u.p
	p.context, p.depth = context{scope: p.global, fn: p.start}, 0
	p.addTokens(tokens)
	if p.tok().Kind == pp.AnnotationBegin {
		p.next()
	}
	condition := p.readClause(clause, p.condition)
	if k := p.tok().Kind; k != pp.EOF && k != pp.AnnotationEnd {
		p.expected("an operator")
	}
	return condition.X, nil
}
