package types

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// maxTypeText bounds the bytes of a class's name in a message.
const maxTypeText = 300

// Distance returns how many steps of inheritance lead from one class to another, or -1.
func (m *Model) Distance(from, to *Type) int {
	switch {
	case Alike(from, to):
		return 0
	case from.Kind != Class || to.Kind != Class || !m.IsComplete(from):
		return -1
	}
	path := from.Record.PathTo(to.Record)
	if path == nil || !path[len(path)-1].Base {
		return -1
	}
	return len(path)
}

// ListElement returns T if t is std::initializer_list<T>, or nil.
func ListElement(t *Type) *Type {
	if t.Kind == Class && t.Record.Name == "initializer_list" && len(t.Record.Args) == 1 {
		return t.Record.Args[0].Type
	}
	return nil
}

// IsClassWith reports whether t is, or is an array of, a C++ class for which has holds.
func (m *Model) IsClassWith(t *Type, has func(*Record) bool) bool {
	t = t.Innermost()
	return m.cxx && t.Kind == Class && m.IsComplete(t) && has(t.Record)
}

// IsTriviallyMade reports whether default construction runs no code.
func (m *Model) IsTriviallyMade(t *Type) bool {
	return !m.IsClassWith(t, func(r *Record) bool { return r.RunsConstructor })
}

// IsTriviallyCopied reports whether to copy the bytes is to copy the object.
func (m *Model) IsTriviallyCopied(t *Type) bool {
	return !m.IsClassWith(t, func(r *Record) bool { return r.RunsCopy || r.RunsDestructor })
}

// NeedsDestroying reports whether destruction runs code.
func (m *Model) NeedsDestroying(t *Type) bool {
	return m.IsClassWith(t, func(r *Record) bool { return r.RunsDestructor })
}

// StartsWith reports whether base is r, or a base class at its address.
// Only then does a pointer to a member of it serve r.
func (m *Model) StartsWith(r, base *Record) bool {
	return m.Distance(r.Type, base.Type) >= 0 && !slices.ContainsFunc(r.PathTo(base), func(f *Field) bool {
		return f.Member.Offset != 0
	})
}

// The names of the members that have none in the source.
const (
	ConstructorName = "(constructor)"
	DestructorName  = "(destructor)"
	ConversionName  = "(conversion)"
	GuideName       = "(deduction guide)"
)

// MemberFunctions returns the functions of a name that a class has or inherits. It instantiates the class.
func (m *Model) MemberFunctions(t *Type, name string) []*Function {
	if t.Kind != Class || !m.cxx {
		return nil
	}
	m.IsComplete(t)
	sym := t.Record.Scope.Find(name)
	if name != ConstructorName && name != DestructorName {
		sym = m.Own(t.Record.Scope, name)
	}
	if sym == nil {
		return nil
	}
	return sym.Funcs
}

// Record is a struct, a union, a class or a lambda's closure.
type Record struct {
	Name      string
	Pos       core.Pos
	Type      *Type
	Scope     *Scope
	Fields    []*Field // bases first
	Core      *core.Type
	Align     int64
	Ancestors int       // its bases, and theirs
	Text      string    // its name with its arguments, once that is needed
	Inherits  []*Record // the bases whose constructors it has too

	Union, Closure, Complete                  bool
	Unsupported, HidesFields                  bool
	Aggregate                                 bool
	RunsConstructor, RunsCopy, RunsDestructor bool // whether default construction, copying and destruction run code

	Template *Template
	Args     []Argument
	Pending  func() // instantiates it
	Bound    *Scope // holds its template's arguments

	Anonymous *Symbol   // the variable of an anonymous union in a block
	ToPointer *Function // a closure's conversion
}

// Field is a data member or a base class.
type Field struct {
	Name   string
	Pos    core.Pos
	Type   *Type
	Owner  *Record
	Align  int64 // that an attribute asks for, or 0
	Packed bool

	Base, Mutable bool
	Dependent     bool // a base of the user's that names a parameter of the template
	IsBits        bool
	Width, Shift  int // of a bit-field, in its unit
	Default       int // the tokens of its default initialiser
	Member        core.Member
	Run           struct{ Offset, Size int64 } // of a bit-field, the bytes that it shares with those beside it
}

func (r *Record) String() string {
	switch {
	case r.Closure:
		return "lambda"
	case r.Name == "":
		return "struct"
	case r.Template == nil:
		return r.Name
	case r.Text != "":
		return r.Text
	}
	texts := make([]string, len(r.Args))
	for i, arg := range r.Args {
		texts[i] = arg.String()
	}
	if r.Text = r.Name + "<" + strings.Join(texts, ", ") + ">"; len(r.Text) > maxTypeText {
		r.Text = r.Name + "<...>"
	}
	return r.Text
}

// Bases returns the direct base classes.
func (r *Record) Bases() []*Field {
	count := 0
	for count < len(r.Fields) && r.Fields[count].Base {
		count++
	}
	return r.Fields[:count]
}

// IsEmpty reports whether neither r nor a base has a data member.
func (r *Record) IsEmpty() bool {
	return !slices.ContainsFunc(r.Fields, func(f *Field) bool { return !f.Base || !f.Type.Record.IsEmpty() })
}

// PathTo returns the bases and anonymous members that lead from r to another record, or nil.
func (r *Record) PathTo(inner *Record) []*Field {
	for _, f := range r.Fields {
		if f.Name != "" || f.Type.Kind != Class {
			continue
		}
		if rest := f.Type.Record.PathTo(inner); rest != nil || f.Type.Record == inner {
			return append([]*Field{f}, rest...)
		}
	}
	return nil
}

// IsLibrary reports whether a class is built in, and made of none that is not.
func (m *Model) IsLibrary(t *Type) bool {
	if t.Kind != Class {
		return true
	}
	isUsers := func(a Argument) bool { return !m.IsLibrary(a.Type) }
	return m.IsComplete(t) && t.Record.Core.Library && !slices.ContainsFunc(t.Record.Args, isUsers)
}

// Declared returns the member functions of a name that r has itself, and not from a base.
func (r *Record) Declared(name string) []*Function {
	if sym := r.Scope.Find(name); sym != nil {
		return sym.Funcs
	}
	return nil
}
