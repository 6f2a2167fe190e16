// Package c is the front end for C11, everyday C++17 and CinK.
//
// It parses, checks and lowers in one pass, with no syntax tree: an expression
// becomes an operand that holds core nodes. What cannot be lowered where it stands
// (a template, a member's body, a default argument, a function of the library) is
// kept as an index into the tokens, and read when it is needed. So a program pays
// only for the part of the built-in headers that it uses.
package c

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/source"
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
	sources         map[*core.Func]*function
	queue           []*function // used, and perhaps not compiled yet
	deferred        []*function // members whose class is not complete yet
	defines         map[string]bool
	literals        map[string]*core.Var
	constexprs      map[*core.Var]core.Cmd // the initialiser of each
	weakLines       map[core.Pos]bool      // on which a weak memory order has been noted
	templateNames   map[string]bool
	statics         []*symbol
	lasting         []*symbol       // statics with destructors, in order of construction
	constants       []core.Cmd      // initialisers that come before all others
	finaliser       *function       // destroys the statics
	threadFinaliser *function       // destroys the running thread's own
	spelt           map[string]bool // which of the telling words the user's text has
	serial          int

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
func Load(files *source.Files, main *source.File, options Options) (_ *Unit, err error) {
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

// link compiles all that is used, and makes the program's globals and its entry points.
func (p *parser) link() {
	var main *function
	if sym := p.global.names["main"]; sym != nil && sym.kind == symFunctions && sym.funcs[0].body != 0 {
		main = sym.funcs[0]
		p.use(main)
	}
	p.compileQueue(p.finaliser, p.threadFinaliser)
	if main != nil {
		p.program.Main = p.entryPoint(main)
	}
	p.compileQueue()
	for _, sym := range p.statics {
		p.placeStatic(sym)
	}
	if first := slices.Concat(p.constants, p.start.block.cmds); len(first) > 0 {
		p.program.Init = &core.Func{Pos: first[0].At(), Name: "init", Result: core.Void, Body: seq(first[0].At(), first...)}
		p.program.Funcs = append(p.program.Funcs, p.program.Init)
	}
	p.dropUnused()
}

func (p *parser) compileQueue(except ...*function) {
	for i := 0; i < len(p.queue); i++ {
		if !slices.Contains(except, p.queue[i]) {
			p.compile(p.queue[i])
		}
	}
}

func (p *parser) placeStatic(sym *symbol) {
	switch t := sym.t; {
	case !sym.defined && !sym.used:
		return
	case !sym.defined && !isBuiltin(sym.pos) && !slices.Contains([]string{"stdin", "stdout", "stderr"}, sym.name):
		p.fail(sym.pos, "'%s' is declared and used, but never defined", sym.name)
	case t.kind == kindArray && t.length < 0:
		sym.t = arrayOf(t.elem, 1)
	}
	p.requireComplete(sym.t, sym.pos)
	if !sym.initialised || sym.t.kind != kindRecord { // an initialiser may have made a struct longer
		sym.v.Type = p.coreType(sym.t)
	}
	p.program.Globals = append(p.program.Globals, sym.v)
	if stream := slices.Index([]string{"stdin", "stdout", "stderr"}, sym.name); stream >= 0 && !sym.defined { // a preprocessed file's
		sym.v.Hidden = true
		p.constants = append(p.constants, assign(sym.v, constant(sym.v.Type, int64(stream+1), sym.pos), sym.pos))
	}
}

// entryPoint returns main, or a function that gives it its arguments and destroys the statics after it.
func (p *parser) entryPoint(main *function) *core.Func {
	if len(main.t.params) == 0 && (len(p.lasting) == 0 && !p.mentioned("atexit") || p.Dialect == pp.CinK) {
		return main.core
	}
	at := main.pos
	entry := &function{name: "start", pos: at, t: &ctype{kind: kindFunc, elem: p.integer}, scope: p.global, library: true}
	entry.synthesise = func([]operand) {
		p.atScopeEnd(func() core.Expr { return &core.Call{Pos: at, Func: p.use(p.finaliser), Type: core.Void} })
		if readsArguments(main.core) { // where the input is arbitrary, so would the arguments be
			given := &core.Input{Pos: at, Mode: core.InputFails, Type: core.Bool}
			p.emit(&core.If{Pos: at, Cond: given, Then: &core.Unmodelled{Pos: at, Reason: "a run with command-line arguments (--input covers only the run with none)"}})
		}
		p.returnValue(at, func() operand {
			t := arrayOf(p.pointerTo(p.char), 2)
			argv := variable(p.blockVariable(t, at), at)
			name := p.explicitly(p.narrowString("program", at), t.elem, at)
			p.emit(command(p.initialise(t, argv, operand{t: p.untyped, pos: at, isList: true, list: []operand{name}}), at))
			args := []operand{p.number(p.integer, 1, at), lvalue(t, argv(), at), p.number(p.null, 0, at)}
			for i, param := range main.t.params[:min(len(main.t.params), len(args))] {
				args[i] = p.explicitly(args[i], param.t, at)
			}
			status := p.invoke(main, nil, args[:min(len(main.t.params), len(args))], core.LeftToRight, at)
			status.value.(*core.Call).Lenient = true
			return p.asDeclared(entry, status)
		})
	}
	return p.use(entry)
}

// readsArguments reports whether main uses its parameters for more than the program's name.
func readsArguments(main *core.Func) (reads bool) {
	core.Walk(main.Body, func(n core.Node) bool {
		switch n := n.(type) {
		case *core.Offset:
			index, fixed := n.Index.(*core.Const)
			if pointer, loaded := n.Pointer.(*core.Load); fixed && loaded && index.Value.IsZero() && core.RootOf(pointer.Place) != nil {
				return false
			}
		case *core.Idn:
			reads = reads || slices.Contains(main.Params, n.Var)
		}
		return !reads
	})
	return reads
}

// dropUnused removes the library's functions and the hidden globals that nothing refers to in the end.
func (p *parser) dropUnused() {
	var kept []*core.Func
	used := map[any]bool{}
	keep := func(f *core.Func) {
		if f != nil && !used[f] {
			used[f], kept = true, append(kept, f)
		}
	}
	for _, f := range p.program.Funcs {
		if !f.Library && p.sources[f] != p.finaliser || f == p.program.Main || f.Contract != nil {
			keep(f)
		}
	}
	for i := 0; i < len(kept); i++ {
		core.Walk(kept[i].Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.Call:
				keep(n.Func)
			case *core.Spawn:
				keep(n.Func)
			case *core.FuncAddr:
				keep(n.Func)
			case *core.Idn:
				used[n.Var] = true
			case *core.Declare:
				used[n.Var] = true
			}
			return true
		})
	}
	p.program.Funcs = kept
	p.program.Globals = slices.DeleteFunc(p.program.Globals, func(v *core.Var) bool { return v.Hidden && !used[v] })
}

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
