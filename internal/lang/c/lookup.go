package c

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Names are looked up from the present scope outward, as they are read.

// declare adds a name to a scope, unless the scope has it with another meaning.
func (u *unit) declare(s *types.Scope, sym *types.Symbol) *types.Symbol {
	old := s.Find(sym.Name)
	switch {
	case old == nil || syntax.InLibrary(old.Pos) && !syntax.InLibrary(sym.Pos):
	case old.Kind == types.SymType && sym.Kind == types.SymType && types.Alike(old.Type, sym.Type):
	case u.Dialect == pp.CinK && !s.Namespace && sym.Kind == types.SymVariable && sym.Type.IsClassNamed("thread"):
	default:
		u.Fail(sym.Pos, "'%s' is already declared, at line %d", sym.Name, old.Pos.Line)
	}
	return s.Add(sym)
}

// tagScope is where a tag or an enumerator goes. C's structs are no scopes.
func (u *unit) tagScope() *types.Scope {
	s := u.scope
	for !u.cxx && s.Record != nil {
		s = s.Parent
	}
	return s
}

func (u *unit) addFunction(s *types.Scope, f *types.Function) {
	sym := s.Find(f.Name)
	if sym == nil || sym.Kind != types.SymFunctions {
		sym = u.declare(s, &types.Symbol{Kind: types.SymFunctions, Name: f.Name, Pos: f.Pos})
	}
	sym.Funcs = append(slices.Clip(sym.Funcs), f)
}

// name is a possibly qualified name, and what it means.
type name struct {
	text      string
	pos       core.Pos
	sym       *types.Symbol // nil if it is not declared
	qualifier *types.Scope
	args      []types.Argument // of a function template
	hasArgs   bool
	converts  *types.Type // operator T
}

func (u *unit) undeclared(n name) {
	u.refuseForeign(n.text, n.pos)
	std, hint := u.global.Find("std"), u.suggest(n.text, n.qualifier)
	switch {
	case n.qualifier != nil && n.qualifier.Record != nil:
		u.Fail(n.pos, "'%s' has no member '%s'%s", n.qualifier.Record, n.text, hint)
	case std == nil || std.Kind != types.SymNamespace:
		u.Fail(n.pos, "'%s' is not declared%s", n.text, hint)
	case n.qualifier == std.Scope:
		syntax.Abort(missingName{u.ErrorAt(n.pos, "'std::"+n.text+"' is not supported"+hint)})
	}
	syntax.Abort(missingName{u.ErrorAt(n.pos, "'"+n.text+"' is not declared"+hint)})
}

func (u *unit) enterScope() { u.scope = types.NewScope(u.scope) }

func (u *unit) leaveScope() { u.scope = u.scope.Parent }

func (u *unit) lookup(name string) *types.Symbol {
	var found *types.Symbol     // functions that a block's using-directive brought in, which hide nothing
	var inherited *types.Symbol // from a base that depends on a template's parameter, which hides nothing either
	for s := u.scope; s != nil; s = s.Parent {
		sym := u.Member(s, name)
		switch {
		case sym == nil:
		case s.Record != nil && inherited == nil && u.comesFromDependentBase(s.Record, sym):
			inherited = sym
		case u.hidesLibrary(s, name):
			return types.MergeFunctions(u.Own(s, name), found)
		case sym.Kind == types.SymFunctions && !s.Namespace && u.Own(s, name) == nil:
			found = types.MergeFunctions(found, sym)
		default:
			return types.MergeFunctions(sym, found)
		}
	}
	return cmp.Or(found, inherited)
}

// hidesLibrary holds for a global function of a CinK program, which sees all of std without having asked for it.
func (u *unit) hidesLibrary(s *types.Scope, name string) bool {
	if u.Dialect != pp.CinK || s != u.global || strings.HasPrefix(name, "operator") {
		return false
	}
	own := u.Own(s, name)
	return own != nil && own.Kind == types.SymFunctions && !syntax.InLibrary(own.Pos)
}

func (u *unit) comesFromDependentBase(r *types.Record, sym *types.Symbol) bool {
	return r.Template != nil && r.Scope.Find(sym.Name) == nil &&
		slices.ContainsFunc(r.Bases(), func(base *types.Field) bool {
			return base.Dependent && u.Own(base.Type.Record.Scope, sym.Name) == sym
		})
}

func (u *unit) lookupTag(name string) *types.Symbol {
	for s := u.scope; s != nil; s = s.Parent {
		if sym := s.FindTag(name); sym != nil {
			return sym
		}
	}
	return nil
}

// suggest returns a hint for a name that is not declared in s, or where s is nil, anywhere in sight.
func (u *unit) suggest(name string, s *types.Scope) string {
	if s != nil {
		return source.Suggest(name, slices.AppendSeq(slices.Collect(s.Unread()), maps.Keys(s.Names)))
	}
	if std := u.global.Find("std"); std != nil && std.Kind == types.SymNamespace && u.Own(std.Scope, name) != nil {
		return "; did you mean 'std::" + name + "'?"
	}
	var own, library []string
	for s = u.scope; s != nil; s = s.Parent {
		for known, sym := range s.Names {
			if syntax.InLibrary(sym.Pos) {
				library = append(library, known)
			} else {
				own = append(own, known)
			}
		}
	}
	return cmp.Or(source.Suggest(name, own), source.Suggest(name, library))
}
