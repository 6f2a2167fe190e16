// Package bplc is the front end for terms of the BPLC library, and lowers IMP's modules too.
//
// BPLC is dynamically scoped and typed, and the core is neither. A procedure is
// therefore lowered once for each context that it is called in: the declarations
// that its free names then stand for, and the types of its arguments. Most have
// one. Top-level declarations become globals and others locals, but for two cases:
//
//   - A local that a callee sees lives in a hidden global, which its block saves
//     and restores. That is shallow binding: the latest value is the visible one.
//   - A variable that holds numbers and Booleans in turn has a hidden tag.
//
// Both are found while lowering, which starts again until it finds no more.
package bplc

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/infix"
)

// Options adjust a program.
type Options struct {
	Set []string // first values of globals, each as in "x=6"
}

// Unit is a loaded program.
type Unit struct {
	Program  *core.Program
	Formulas []Formula // the one that the file asks about, if it does
	*Scope
}

// Formula is a temporal formula that a file holds, and the program whose runs must satisfy it.
type Formula struct {
	Program *core.Program
	Text    string
	Pos     core.Pos // of Text
}

// Load parses, checks and lowers main. The error is a *source.Error.
func Load(files *source.Files, main *source.File, options Options) (*Unit, error) {
	var unit *Unit
	err := infix.Catch(func() {
		t := parser{infix.NewParser(main.Text, core.Pos{File: main.Name, Line: 1, Column: 1})}.file()
		programs, scope := Lower(t.top, [][]*Cmd{{t.main}}, options)
		unit = &Unit{Program: programs[0], Scope: scope}
		if t.formula.Text != "" {
			t.formula.Program = unit.Program
			unit.Formulas = []Formula{t.formula}
		}
	})
	return unit, files.Explain(err)
}

// Lower returns a program for each entry, all with the same globals. It fails by infix.Fail.
//
// An entry runs its commands in turn, each from freshly declared globals. One with
// no commands has no Main, and holds the procedures as if called with numbers.
func Lower(top []*Dec, entries [][]*Cmd, options Options) ([]*core.Program, *Scope) {
	top = applySettings(top, options.Set)
	known := &findings{
		free:     freeNames(top, slices.Concat(entries...)),
		captured: map[*Dec]bool{},
		mixed:    map[*Dec]bool{},
	}
	for {
		before := known.count()
		l := newLowerer(known)
		var programs []*core.Program
		err := infix.Catch(func() { programs = l.programs(top, entries) })
		if known.count() > before {
			continue // what looked like a type error may be a variable that is not yet known to be mixed
		}
		if err != nil {
			panic(err)
		}
		return programs, &Scope{top: l.top}
	}
}

// applySettings returns top with new values in the declarations that settings name.
func applySettings(top []*Dec, settings []string) []*Dec {
	top = slices.Clone(top)
	last := map[string]int{}
	for i, d := range top {
		if d.Kind != Prc {
			last[d.Name] = i
		}
	}
	for _, text := range settings {
		s := infix.ParseSetting(text)
		name := s.Target.Name
		i, ok := last[name]
		if !ok {
			infix.Fail(
				s.Target.Pos,
				"there is no global '%s'%s",
				name,
				source.Suggest(name, slices.Collect(maps.Keys(last))),
			)
		}
		if s.List || s.Target.Kind == infix.Element {
			infix.Fail(s.Target.Pos, "'%s' is not an array", name)
		}
		changed := *top[i]
		changed.Value = s.Values[0]
		changed.Value.Pos = changed.Pos
		top[i] = &changed
	}
	return top
}

// Scope is the top-level declarations of a program.
type Scope struct {
	top map[string]*binding
}

// Declares reports whether name is a global variable or constant.
func (s *Scope) Declares(name string) bool { return s.top[name] != nil && s.top[name].value != nil }

// Atom returns a condition over the globals. It is a term, or infix as in x == 1,
// for which x(1) and valueOf(idn('x), 1) also stand.
func (s *Scope) Atom(text string, at core.Pos) (x core.Expr, err error) {
	err = infix.Catch(func() {
		p := parser{infix.NewParser(text, at)}
		p.ValueAtoms = true
		var e *infix.Expr
		switch {
		case !s.Declares("valueOf") && p.Accept("valueOf"):
			e = p.valueTest()
			p.Expect(")")
		case !s.Declares("idn") && slices.ContainsFunc(p.Tokens, func(t infix.Token) bool { return t.Is("idn") }):
			e = p.exp()
		default:
			e = p.Expr()
		}
		p.ExpectEnd()
		l := newLowerer(nil)
		l.top, l.pure = s.top, true
		x = l.newFrame(nil).exprs.Lower(e, core.Bool)
	})
	return x, err
}
