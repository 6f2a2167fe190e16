// Package c is the front end for C11, everyday C++17 and CinK.
//
// It parses, checks and lowers in one pass, with no syntax tree: an expression
// becomes an operand that holds core nodes. What cannot be lowered where it stands
// (a template, a member's body, a default argument, a function of the library) is
// kept as an index into the tokens, and read when it is needed. So a program pays
// only for the part of the built-in headers that it uses.
//
// There are three layers, and each sees only those before it:
//
//   - unit: the cursor (package syntax), the types and scopes (package types), and the program so far
//   - lowerer: checks operands and makes core nodes of them (lower_*.go, overload*.go, builtin*.go, link*.go)
//   - parser: the grammar (parse_*.go)
//
// docs/c-front-end.md follows a program through them.
package c

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Options say how to read a program.
type Options struct {
	pp.Options
	Entry     string // a function to compile even if nothing uses it
	Unbounded bool   // signed int, long and long long cannot overflow
	// Watched are functions whose calls must stay calls, even where they could be lowered in place.
	Watched map[string]bool
	// TestAssertions, with Annotations, turns ACSL's assertions into code and passes over the rest.
	TestAssertions bool
}

// Unit is a loaded program.
type Unit struct {
	Program *core.Program
	p       *parser
	macros  *pp.Unit
}

// Load preprocesses, checks and lowers main. The error is a *source.Error.
//
// It starts with as little of the library as it can, and reads the program again when it needs more:
//
//   - Some models come in a cheap and a full form, such as a stream with and without a format. If code that
//     needs the full form is compiled, that feature is turned on.
//   - A compiler's headers include one another, and programs come to rely on that. So one that misses
//     a name gets all the headers.
func Load(files *source.Files, main *source.File, options Options) (*Unit, error) {
	options.Needed = map[string]bool{}
	for {
		macros, err := pp.Preprocess(files, main, options.Options)
		if err != nil {
			return nil, err
		}
		loaded := &Unit{macros: macros}
		err = loaded.read(files, options)
		missing, misses := errors.AsType[missingName](err)
		switch {
		case loaded.p != nil && len(loaded.p.unmet) > 0:
			maps.Copy(options.Needed, loaded.p.unmet)
		case misses && !options.WholeLibrary:
			options.WholeLibrary = true
		case misses:
			return nil, missing.error
		case err != nil:
			return nil, err
		default:
			return loaded, nil
		}
	}
}

// missingName is an error that a further header might mend.
type missingName struct{ error }

func (m missingName) Unwrap() error { return m.error }

func (u *Unit) read(files *source.Files, options Options) (err error) {
	defer syntax.Catch(&err)
	host, tokens, err := prepareAnnotations(u.macros.Tokens, options)
	if err != nil {
		return err
	}
	p := newParser(newLowerer(newUnit(files, tokens, options)), u.macros)
	u.p, u.Program, p.acsl, host.p = p, p.program, host, p
	host.files = files
	p.survey()
	for p.Tok().Kind != pp.EOF {
		p.decl.outermost()
	}
	p.stmt.compileLate()
	p.useSpecified()
	p.link.finish()
	return p.finishAnnotations()
}

// tellingWords change how the whole of a C++ program is lowered.
var tellingWords = []string{"thread_local", "try", "async", "packaged_task"}

// survey finds what must be known before it is reached: which functions the user defines, and which weak memory
// orders they name.
func (p *parser) survey() {
	for i := 0; p.Tokens[i].Kind != pp.EOF; i = p.After(i) {
		if t := &p.Tokens[i]; t.Kind == pp.Ident && !t.Builtin && p.Tokens[i+1].Is("(") {
			next := p.Token(p.After(i + 1))
			declaresParameter := p.Keyword(next)&syntax.TypeWord != 0 && !strings.HasPrefix(next.Text, "__")
			oldStyle := !p.cxx && p.IsName(p.Token(i+2)) && declaresParameter
			p.defines[t.Text] = p.defines[t.Text] || next.Is("{") || oldStyle
		}
	}
	for i := range p.Tokens {
		t := &p.Tokens[i]
		if !t.Builtin && t.Is("operator") {
			p.defines[t.Text+p.Token(i+1).Text] = true
		}
		if p.cxx && !t.Builtin && t.Kind == pp.Ident && slices.Contains(tellingWords, t.Text) {
			p.spelt[t.Text] = true
		}
		order, named := strings.CutPrefix(t.Text, "memory_order_")
		if !named {
			order, named = strings.CutPrefix(t.Text, "__ATOMIC_")
		}
		if named && !t.Builtin && t.Kind == pp.Ident && !strings.EqualFold(order, "seq_cst") && !p.Token(i+1).Is("=") {
			// A preprocessed file defines them all.
			p.noteWeakOrder(t.Pos, t.Text)
		}
	}
}

// Declares reports whether name is a global variable or constant.
func (u *Unit) Declares(name string) bool {
	sym := u.p.global.Find(name)
	return sym != nil && (sym.Kind == types.SymVariable || sym.Kind == types.SymConstant)
}
