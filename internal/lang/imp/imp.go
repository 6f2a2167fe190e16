// Package imp is the front end for IMP's three dialects, which it tells apart by their first words.
//
// The textbook and the K dialect share their variables, which are all global
// integers, and are lowered as they are parsed. Their annotations become the
// contract of Main and the invariants of loops; for the commands that run a
// program they are also compiled to code. A module is parsed to BPLC terms, whose
// meaning it has, and lowered by package bplc.
package imp

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/bplc"
	"github.com/tenet/tenet/internal/lang/infix"
)

// Options adjust a program.
type Options struct {
	Entry string   // a call, as in "p(1)", that replaces a module's exec and mc lines
	Set   []string // first values of globals, each as in "x=6"
}

// Unit is a loaded file. All its programs have the same Globals.
type Unit struct {
	// Program is for a single run, which passes annotations by, and for proofs.
	Program *core.Program
	// Checked is for the commands that cover every run. It starts from any state
	// that satisfies the precondition, and asserts the postcondition.
	Checked *core.Program
	// NoEntry says why a module's Program has no Main.
	NoEntry  error
	Formulas []Formula

	scope scope
}

// Formula is an mc line.
type Formula = bplc.Formula

// scope gives meaning to a text that comes from outside the file.
type scope interface {
	Declares(name string) bool
	Atom(text string, at core.Pos) (core.Expr, error)
}

// Load parses, checks and lowers main. The error is a *source.Error.
func Load(files *source.Files, main *source.File, options Options) (*Unit, error) {
	var unit *Unit
	err := infix.Catch(func() {
		p := infix.NewParser(main.Text, core.Pos{File: main.Name, Line: 1, Column: 1})
		switch {
		case len(p.Tokens) == 1:
			infix.Fail(p.Peek().Pos, "the file holds no program")
		case isModule(p.Tokens):
			unit = loadModule(p, options)
		case options.Entry != "":
			infix.Fail(core.Pos{File: main.Name}, "--entry calls a procedure, and only modules have procedures")
		case p.Peek().Is("int") && (p.IsName(p.Ahead(1)) || p.Ahead(1).Is(";")):
			unit = loadK(p, options)
		default:
			unit = loadTextbook(p, options)
		}
	})
	return unit, files.Explain(err)
}

// isModule looks for "module M", which no other dialect can hold.
func isModule(tokens []infix.Token) bool {
	i := slices.IndexFunc(tokens, func(t infix.Token) bool { return t.Is("module") })
	opens := i == 0 || i > 0 && tokens[i-1].Is("(")
	return opens && tokens[i+1].Kind == infix.Word && !tokens[i+1].Is("mod", "and", "or")
}

// Declares reports whether name is a global variable or constant.
func (u *Unit) Declares(name string) bool { return u.scope.Declares(name) }

// Atom returns a condition over the globals that can be evaluated. x(v) stands for x == v.
func (u *Unit) Atom(text string, at core.Pos) (core.Expr, error) { return u.scope.Atom(text, at) }

// Assertion returns a condition over the globals for a core.Clause, so it may have quantifiers.
// In the textbook dialect a new name, as a logical variable is, joins the Globals.
func (u *Unit) Assertion(text string, at core.Pos) (core.Expr, error) {
	s, ok := u.scope.(*store)
	if !ok {
		return u.Atom(text, at)
	}
	s.sealed = false
	x, err := s.condition(text, at, s.assertion)
	s.sealed, u.Program.Globals, u.Checked.Globals = true, s.globals, s.globals
	return x, err
}
