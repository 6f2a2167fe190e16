package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// CinK is C++ without some of its rules. Its program is a list of statements, of which declarations are
// one kind, and a name is looked up when the run comes to it.

// outermost reads a declaration among the globals, or in CinK a statement.
func (p declParser) outermost() {
	if p.Dialect == pp.CinK && !p.Tok().Builtin && p.startsTopStatement() {
		p.stmt.topStatement()
	} else {
		p.declaration()
	}
}

func (p declParser) startsTopStatement() bool {
	t := p.Tok()
	if t.Is(";") || t.Is("[") || t.Kind == pp.AnnotationBegin || p.startsDeclaration() {
		return false
	}
	if p.IsName(t) && p.IsName(p.Ahead(1)) { // a declaration, with a type that is not declared
		return false
	}
	if p.startsName() && !p.stmt.startsStatement() {
		sym, _ := p.peekName()
		definesMember := sym.Is(types.SymFunctions) && sym.Funcs[0].Owner != nil
		return !definesMember && !sym.NamesType()
	}
	return true
}

// topStatement makes a function of a statement, which is called in its turn among the initialisers of the globals.
func (p stmtParser) topStatement() {
	start, at := p.At, p.Pos()
	p.skipStatement()
	f := &types.Function{Name: "statement", Pos: at, Type: &types.Type{Kind: types.Func, Elem: p.Void}, Scope: p.global}
	f.Synthesise = func() { p.readAt(start, p.scope, p.blockItem) }
	p.late = append(p.late, f)
	p.emit(&core.Call{Pos: at, Func: p.funcs.use(f), Type: core.Void})
	p.hasStatements = true
}

// compileLate compiles CinK's functions once all have been declared, so that each may call a later one.
// A program with statements of its own needs no main.
func (p stmtParser) compileLate() {
	for _, f := range p.late {
		p.compile(f)
	}
	if p.hasStatements && p.global.Find("main") == nil {
		procedure := &types.Type{Kind: types.Func, Elem: p.Void}
		main := &types.Function{Name: "main", Pos: p.Pos(), Type: procedure, Scope: p.global, Synthesise: func() {}}
		p.program.Main = p.funcs.use(main)
	}
}

// threadArguments passes by reference what the function of a thread takes so, where C++ would need std::ref.
func (l callLowerer) threadArguments(args []operand) []operand {
	if len(args) == 0 || args[0].t.Kind != types.Func {
		return args
	}
	args = slices.Clone(args)
	for i, param := range args[0].t.Params[:min(len(args[0].t.Params), len(args)-1)] {
		arg := &args[i+1]
		if param.Type.Kind != types.Ref || !arg.isLvalue() || arg.t.IsClassNamed("reference_wrapper") {
			continue
		}
		std := l.global.Find("std").Scope
		ref := name{text: "ref", pos: arg.pos, qualifier: std, sym: l.Member(std, "ref")}
		*arg = l.call(l.ops.named(ref), []operand{*arg})
	}
	return args
}
