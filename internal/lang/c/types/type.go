// Package types holds the types of C and C++, their layout, and what names mean: symbols,
// scopes, functions and templates.
//
// It reads no tokens. Where a declaration keeps some for later (a body, a default argument,
// a template) they are an index, and an instance of a class template is completed through
// a function that the parser leaves in Record.Pending.
package types

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// Kind classifies types.
type Kind uint8

// The kinds of type. Those from Bool to MemberPointer are scalar.
const (
	Void Kind = iota
	Bool
	Int
	Enum
	Thread
	Float
	Null
	Pointer
	MemberPointer // a pointer to a member
	Ref
	MoveRef
	Array
	Func
	Class
	Auto
	Untyped   // of a braced list or a set of overloads
	Param     // a template parameter, in a pattern
	Dependent // what depends on one; deducible if it has a template
)

// Type is a type of C or C++. It never changes once it is in use.
type Type struct {
	Kind          Kind
	Const, Atomic bool

	Name   string     // of a basic type or an enumeration
	Core   *core.Type // of a scalar; of an array once it is needed
	Rank   int        // of an integer or a float
	Bits   int        // of an integer, even an unbounded one
	Elem   *Type      // what is pointed to, held or returned; an enumeration's integer type
	Record *Record    // of a record or a pointer to a member
	Scope  *Scope     // an enumeration's, which is also its identity

	Scoped    bool  // enum class
	Unaligned bool  // a typedef has lowered its alignment
	Align     int64 // that a typedef has raised it to, or 0

	Length    int64      // of an array, or -1
	VarLength *VarLength // of a variable-length array

	Params                            []Parameter
	Packs                             []string // the names of the parameter packs
	Variadic, Unprototyped, ConstThis bool
	Noexcept                          bool // a condition other than "false" is taken to hold
	RefThis                           Kind // Ref or MoveRef, where a member function takes only such objects

	Index    int  // of a Param
	Pack     bool // a pattern followed by "..."
	Template *Template
	Args     []Argument
}

// VarLength is the length of a variable-length array.
type VarLength struct {
	Count *core.Var
	At    int // in a parameter, the tokens that give count when the body starts
}

// Parameter is one of a function.
type Parameter struct {
	Name    string
	Pos     core.Pos
	Type    *Type
	Default int    // the tokens of the default argument, or 0
	Scope   *Scope // in which to read them
	InPack  bool
	Length  int // of one that is declared as an array, the tokens of a length that is no constant
}

// ArrayOf returns the type of an array. A length of -1 is one that is not known.
func ArrayOf(t *Type, length int64) *Type { return &Type{Kind: Array, Elem: t, Length: length} }

// IsScalar reports whether t is a number, a thread or an address.
func (t *Type) IsScalar() bool { return Bool <= t.Kind && t.Kind <= MemberPointer }

// IsInteger reports whether t converts to an integer implicitly, as an enum class does not.
func (t *Type) IsInteger() bool { return Bool <= t.Kind && t.Kind <= Thread && !t.Scoped }

// IsArithmetic reports whether t is an integer or a float.
func (t *Type) IsArithmetic() bool { return t.IsInteger() || t.Kind == Float }

// IsAddress reports whether t is a pointer, a pointer to a member or nullptr_t.
func (t *Type) IsAddress() bool { return Null <= t.Kind && t.Kind <= MemberPointer }

// IsReference reports whether t is & or &&.
func (t *Type) IsReference() bool { return t.Kind == Ref || t.Kind == MoveRef }

// IsObject reports whether t is an array or a class, whose values live in memory only.
func (t *Type) IsObject() bool { return t.Kind == Array || t.Kind == Class }

// PointsToFunction reports whether t is a pointer to a function or to a member function.
func (t *Type) PointsToFunction() bool {
	return t.IsAddress() && t.Elem != nil && t.Elem.Kind == Func
}

// IsVariableLength reports whether t is an array whose size only a run can tell.
func (t *Type) IsVariableLength() bool {
	return t.Kind == Array && (t.VarLength != nil || t.Elem.IsVariableLength())
}

// Referent returns the type that t refers to, or t.
func (t *Type) Referent() *Type {
	if t.IsReference() {
		return t.Elem
	}
	return t
}

// Innermost returns the type of the elements of an array of any rank, or t.
func (t *Type) Innermost() *Type {
	for t.Kind == Array {
		t = t.Elem
	}
	return t
}

// IsConst looks through arrays, whose elements carry the qualifier.
func (t *Type) IsConst() bool { return t.Innermost().Const }

// WithConst returns t with or without const. A reference and a function never have it.
func (t *Type) WithConst(constant bool) *Type {
	if t.IsConst() == constant || t.IsReference() || t.Kind == Func {
		return t
	}
	u := *t
	if t.Kind == Array {
		u.Elem = t.Elem.WithConst(constant)
	} else {
		u.Const = constant
	}
	return &u
}

// Plain returns t without its qualifiers.
func (t *Type) Plain() *Type {
	if !t.Const && !t.Atomic {
		return t
	}
	u := *t
	u.Const, u.Atomic = false, false
	return &u
}

// Same is Alike, and the types must agree on const too.
func Same(a, b *Type) bool { return a.IsConst() == b.IsConst() && Alike(a, b) }

// Alike reports whether two types differ in no more than their own qualifiers.
func Alike(a, b *Type) bool {
	switch {
	case a == b:
		return true
	case a.Kind != b.Kind || a.Name != b.Name || a.Record != b.Record || a.Scope != b.Scope:
		return false
	case a.Index != b.Index || a.Template != b.Template:
		return false
	case a.Kind == Array:
		return (a.Length == b.Length || a.Length < 0 || b.Length < 0) && Alike(a.Elem, b.Elem)
	case a.Kind == Func && !a.Unprototyped && !b.Unprototyped && !SameParameters(a, b):
		return false
	}
	return a.Elem == nil || Same(a.Elem, b.Elem)
}

// SameParameters reports whether two function types would clash as overloads.
func SameParameters(a, b *Type) bool {
	return a.Variadic == b.Variadic && a.ConstThis == b.ConstThis && a.RefThis == b.RefThis &&
		slices.EqualFunc(a.Params, b.Params, func(x, y Parameter) bool { return Alike(x.Type, y.Type) })
}

// Contains reports whether t is built from a type of kind k.
func (t *Type) Contains(k Kind) bool {
	return t.Kind == k || t.Elem != nil && t.Elem.Contains(k) ||
		slices.ContainsFunc(t.Params, func(x Parameter) bool { return x.Type.Contains(k) })
}

// IsPattern reports whether a parameter of a template stands for itself in it.
func (t *Type) IsPattern() bool { return t.Contains(Param) || t.Contains(Dependent) }

func (t *Type) String() string {
	text := t.Name
	switch t.Kind {
	case Pointer, MemberPointer:
		return t.Elem.String() + " *"
	case Ref:
		return t.Elem.String() + " &"
	case MoveRef:
		return t.Elem.String() + " &&"
	case Array:
		if t.Length < 0 {
			return t.Elem.String() + "[]"
		}
		return fmt.Sprintf("%s[%d]", t.Elem, t.Length)
	case Func:
		var params []string
		for _, param := range t.Params {
			params = append(params, param.Type.String())
		}
		return fmt.Sprintf("%s(%s)", t.Elem, strings.Join(params, ", "))
	case Class:
		text = t.Record.String()
	}
	if t.Const {
		return "const " + text
	}
	return text
}

// IsClassNamed reports whether t is a class, or an instance of a class template, of the given name.
func (t *Type) IsClassNamed(name string) bool { return t.Kind == Class && t.Record.Name == name }

// PointsTo reports whether t is a pointer to a type of kind k.
func (t *Type) PointsTo(k Kind) bool { return t.Kind == Pointer && t.Elem.Kind == k }
