package types

import (
	"iter"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
)

// SymbolKind says what a name stands for.
type SymbolKind uint8

const (
	SymVariable SymbolKind = iota
	SymConstant            // an enumerator or a template's value parameter
	SymField
	SymFunctions
	SymType
	SymTemplate // of a class, an alias or a variable
	SymNamespace
	SymPack
	SymDependent // a value that depends on a template parameter, in a pattern
)

// Symbol is what a name means.
type Symbol struct {
	Kind SymbolKind
	Name string
	Pos  core.Pos
	Type *Type

	Var                    *core.Var
	Indirect               bool         // Var holds the variable's address
	Owner                  *Function    // of an automatic variable
	Value                  *core.Number // of a constant
	Initialised, Constexpr bool
	OnceMade               *core.Block // runs after the initialiser of a static that has a destructor
	Guard                  *core.Var   // says whether a static local has been initialised
	Defined, Used          bool
	Prepare                *core.Func // initialises a thread-local variable, on its first use

	Field    *Field
	Funcs    []*Function
	Template *Template
	Scope    *Scope // of a namespace
	Elements []*Symbol
}

// Scope is a block, a class, a namespace, or the parameters of a function or a template.
type Scope struct {
	Parent *Scope
	Names  map[string]*Symbol
	Tags   map[string]*Symbol
	Using  []*Scope
	unread map[string][]func() // what reads the declarations of each name that have been put off

	Record    *Record // whose members these are
	Namespace bool
	Prototype bool // it holds the parameters of a declarator
	HasPacks  bool // here or further out
}

// NewScope returns an empty scope inside another, which may be nil.
func NewScope(parent *Scope) *Scope {
	return &Scope{Parent: parent, HasPacks: parent != nil && parent.HasPacks}
}

// IsVacant reports whether a look-up can pass s by.
func (s *Scope) IsVacant() bool {
	return s.Names == nil && s.Tags == nil && s.Using == nil && s.Record == nil && !s.Namespace
}

// Add declares a name, in place of any meaning that it had in s.
func (s *Scope) Add(sym *Symbol) *Symbol {
	if s.Names == nil {
		s.Names = map[string]*Symbol{}
	}
	s.Names[sym.Name] = sym
	s.HasPacks = s.HasPacks || sym.Kind == SymPack
	return sym
}

// AddTag declares the name of a class or an enumeration, which a variable or a function may hide.
func (s *Scope) AddTag(name string, t *Type) {
	if s.Tags == nil {
		s.Tags = map[string]*Symbol{}
	}
	s.Tags[name] = &Symbol{Kind: SymType, Name: name, Type: t}
}

// EnclosingNamespace returns s or the nearest namespace around it.
func (s *Scope) EnclosingNamespace() *Scope {
	for !s.Namespace {
		s = s.Parent
	}
	return s
}

// Own returns what a name means in s itself or its base classes.
func (m *Model) Own(s *Scope, name string) *Symbol {
	if sym := s.Find(name); sym != nil || !m.cxx {
		return sym
	}
	if sym := s.FindTag(name); sym != nil || s.Record == nil {
		return sym
	}
	for _, base := range s.Record.Bases() {
		if sym := m.Own(base.Type.Record.Scope, name); sym != nil {
			return sym
		}
	}
	return nil
}

// Member also follows using-directives. Functions from several namespaces
// overload; for anything else the nearest wins, which is the user's before the library's.
func (m *Model) Member(s *Scope, name string) *Symbol {
	sym := m.Own(s, name)
	for _, used := range s.Using {
		if sym != nil && sym.Kind != SymFunctions {
			break
		}
		sym = MergeFunctions(sym, m.Own(used, name))
	}
	return sym
}

// MergeFunctions returns the overloads of both a and b, either of which may be nil. Anything but functions hides b.
func MergeFunctions(a, b *Symbol) *Symbol {
	switch {
	case a == nil:
		return b
	case b == nil || a.Kind != SymFunctions || b.Kind != SymFunctions:
		return a
	}
	merged := *a
	merged.Funcs = slices.Clone(a.Funcs)
	for _, f := range b.Funcs {
		if !slices.Contains(a.Funcs, f) {
			merged.Funcs = append(merged.Funcs, f)
		}
	}
	return &merged
}

// Use obeys a using-directive, which brings along those of the namespace that it names.
func (s *Scope) Use(namespace *Scope) {
	for _, used := range append([]*Scope{namespace}, namespace.Using...) {
		if used != s && !slices.Contains(s.Using, used) {
			s.Using = append(s.Using, used)
		}
	}
}

// TemplateOf also sees through the name that an instance of a class template has inside itself.
func TemplateOf(sym *Symbol) *Template {
	if sym.Kind == SymType && sym.Type.Kind == Class && sym.Type.Record.Name == sym.Name {
		return sym.Type.Record.Template
	}
	return sym.Template
}

// IsFunctionTemplate reports whether one of the overloads is a template.
func (sym *Symbol) IsFunctionTemplate() bool {
	for _, f := range sym.Funcs {
		if f.Template != nil {
			return true
		}
	}
	return false
}

// NamesType reports whether sym, which may be nil, can start a type.
func (sym *Symbol) NamesType() bool {
	return sym != nil && (sym.Kind == SymType || sym.Kind == SymTemplate && sym.Template.Form == ClassTemplate ||
		sym.Kind == SymPack && sym.Type != nil)
}

// Is reports whether sym, which may be nil, is of one of the kinds.
func (sym *Symbol) Is(kinds ...SymbolKind) bool {
	return sym != nil && slices.Contains(kinds, sym.Kind)
}

// IsInstance reports whether s holds the members of an instance of a class template.
func (s *Scope) IsInstance() bool { return s.Record != nil && s.Record.Template != nil }

// PutOff has read called, to declare a name in s, when that name is first looked for.
func (s *Scope) PutOff(name string, read func()) {
	if s.unread == nil {
		s.unread = map[string][]func(){}
	}
	s.unread[name] = append(s.unread[name], read)
}

// Unread returns the names whose declarations are still put off.
func (s *Scope) Unread() iter.Seq[string] { return maps.Keys(s.unread) }

func (s *Scope) catchUp(name string) {
	if all := s.unread[name]; all != nil {
		delete(s.unread, name)
		for _, read := range all {
			read()
		}
	}
}

// Find returns what s itself declares a name to be, or nil.
func (s *Scope) Find(name string) *Symbol {
	s.catchUp(name)
	return s.Names[name]
}

// FindTag returns the class or the enumeration that s itself has under a tag, or nil.
func (s *Scope) FindTag(name string) *Symbol {
	s.catchUp(name)
	return s.Tags[name]
}
