package c

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

type symbolKind uint8

const (
	symVariable symbolKind = iota
	symConstant            // an enumerator or a template's value parameter
	symField
	symFunctions
	symType
	symTemplate // of a class, an alias or a variable
	symNamespace
	symPack
	symDependent // a value that depends on a template parameter, in a pattern
)

// symbol is what a name means.
type symbol struct {
	kind symbolKind
	name string
	pos  core.Pos
	t    *ctype

	v                      *core.Var
	indirect               bool         // v holds the variable's address
	owner                  *frame       // of an automatic variable
	value                  *core.Number // of a constant
	initialised, constexpr bool
	onceMade               *core.Block // runs after the initialiser of a static that has a destructor
	guard                  *core.Var   // says whether a static local has been initialised
	defined, used          bool
	prepare                *core.Func // initialises a thread-local variable, on its first use

	field    *field
	funcs    []*function
	template *template
	scope    *scope // of a namespace
	elements []*symbol
}

type scope struct {
	parent *scope
	names  map[string]*symbol
	tags   map[string]*symbol
	using  []*scope

	rec       *record // whose members these are
	namespace bool
	prototype bool // it holds the parameters of a declarator
	hasPacks  bool // here or further out
}

func newScope(parent *scope) *scope {
	return &scope{parent: parent, hasPacks: parent != nil && parent.hasPacks}
}

func (p *parser) enterScope() { p.scope = newScope(p.scope) }
func (p *parser) leaveScope() { p.scope = p.scope.parent }

func (s *scope) isVacant() bool {
	return s.names == nil && s.tags == nil && s.using == nil && s.rec == nil && !s.namespace
}

func (s *scope) add(sym *symbol) *symbol {
	if s.names == nil {
		s.names = map[string]*symbol{}
	}
	s.names[sym.name] = sym
	s.hasPacks = s.hasPacks || sym.kind == symPack
	return sym
}

func (s *scope) addTag(name string, t *ctype) {
	if s.tags == nil {
		s.tags = map[string]*symbol{}
	}
	s.tags[name] = &symbol{kind: symType, name: name, t: t}
}

func (s *scope) enclosingNamespace() *scope {
	for !s.namespace {
		s = s.parent
	}
	return s
}

// own returns what a name means in s itself or its base classes.
func (p *parser) own(s *scope, name string) *symbol {
	if sym := s.names[name]; sym != nil || !p.cxx {
		return sym
	}
	if sym := s.tags[name]; sym != nil || s.rec == nil {
		return sym
	}
	for _, base := range s.rec.bases() {
		if sym := p.own(base.t.rec.scope, name); sym != nil {
			return sym
		}
	}
	return nil
}

// member also follows using-directives. Functions from several namespaces
// overload; for anything else the nearest wins, which is the user's before the library's.
func (p *parser) member(s *scope, name string) *symbol {
	sym := p.own(s, name)
	for _, used := range s.using {
		if sym != nil && sym.kind != symFunctions {
			break
		}
		sym = mergeFunctions(sym, p.own(used, name))
	}
	return sym
}

func mergeFunctions(a, b *symbol) *symbol {
	switch {
	case a == nil:
		return b
	case b == nil || a.kind != symFunctions || b.kind != symFunctions:
		return a
	}
	merged := *a
	merged.funcs = slices.Clone(a.funcs)
	for _, f := range b.funcs {
		if !slices.Contains(a.funcs, f) {
			merged.funcs = append(merged.funcs, f)
		}
	}
	return &merged
}

// use obeys a using-directive, which brings along those of the namespace that it names.
func (s *scope) use(namespace *scope) {
	for _, used := range append([]*scope{namespace}, namespace.using...) {
		if used != s && !slices.Contains(s.using, used) {
			s.using = append(s.using, used)
		}
	}
}

func (p *parser) lookup(name string) *symbol {
	var found *symbol     // functions that a block's using-directive brought in, which hide nothing
	var inherited *symbol // from a base that depends on a template's parameter, which hides nothing either
	for s := p.scope; s != nil; s = s.parent {
		sym := p.member(s, name)
		switch {
		case sym == nil:
		case s.rec != nil && inherited == nil && p.comesFromDependentBase(s.rec, sym):
			inherited = sym
		case sym.kind == symFunctions && !s.namespace && p.own(s, name) == nil:
			found = mergeFunctions(found, sym)
		default:
			return mergeFunctions(sym, found)
		}
	}
	return cmp.Or(found, inherited)
}

func (p *parser) comesFromDependentBase(r *record, sym *symbol) bool {
	return r.template != nil && r.scope.names[sym.name] == nil &&
		slices.ContainsFunc(r.bases(), func(base *field) bool { return base.dependent && p.own(base.t.rec.scope, sym.name) == sym })
}

func (p *parser) lookupTag(name string) *symbol {
	for s := p.scope; s != nil; s = s.parent {
		if sym := s.tags[name]; sym != nil {
			return sym
		}
	}
	return nil
}

// suggest returns a hint for a name that is not declared in s, or where s is nil, anywhere in sight.
func (p *parser) suggest(name string, s *scope) string {
	var known []string
	if s != nil {
		return source.Suggest(name, slices.Collect(maps.Keys(s.names)))
	}
	if std := p.global.names["std"]; std != nil && std.kind == symNamespace && p.own(std.scope, name) != nil {
		return "; did you mean 'std::" + name + "'?"
	}
	for s = p.scope; s != nil; s = s.parent {
		known = slices.AppendSeq(known, maps.Keys(s.names))
	}
	return source.Suggest(name, known)
}
