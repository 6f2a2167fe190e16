package types

import "github.com/tenet/tenet/core"

// Model makes and measures types for one dialect and one data model.
type Model struct {
	Basics
	cxx     bool
	pointer *core.Type
	errors  Reporter
}

// Reporter ends the reading of a unit with an error.
type Reporter interface {
	Pos() core.Pos // how far the reading has got
	Fail(at core.Pos, format string, args ...any)
	Refuse(at core.Pos, construct string)
}

// Options choose a Model.
type Options struct {
	CPlusPlus bool
	ILP32     bool
	Unbounded bool // signed int, long and long long cannot overflow
}

// NewModel returns a model that reports its errors to errors.
func NewModel(options Options, errors Reporter) *Model {
	pointer := core.Pointer64
	if options.ILP32 {
		pointer = core.Pointer32
	}
	return &Model{Basics: newBasics(options, pointer), cxx: options.CPlusPlus, pointer: pointer, errors: errors}
}

// Resized applies a mode attribute.
func (m *Model) Resized(t *Type, width int) *Type {
	signed := []*Type{m.SChar, m.Short, m.Int, m.Long, m.LongLong}
	for _, candidate := range append(signed, m.UChar, m.UShort, m.UInt, m.ULong, m.ULongLong) {
		if t.Kind == Int && candidate.Bits == width && candidate.Core.Signed == t.Core.Signed {
			return candidate
		}
	}
	return t
}

// A pointer to a member function is the function's address. A pointer to a data
// member is one more than the member's offset, so that it is never null.

// MemberOf returns the type of a pointer to a member of a class, whose own type is t.
func (m *Model) MemberOf(class, t *Type) *Type {
	return &Type{Kind: MemberPointer, Elem: t, Record: class.Record, Args: []Argument{{Type: class}}, Core: m.pointer}
}

// Basics are the types that depend on the data model.
type Basics struct {
	Void, Bool, Null, Thread, Auto, Untyped, Dependent *Type

	Char, SChar, UChar, Short, UShort, Int, UInt, Long, ULong, LongLong, ULongLong *Type
	Float, Double, LongDouble                                                      *Type
	Size, Ptrdiff, Address, VaList                                                 *Type

	Integer *Type // unbounded, for exact results
}

func newBasics(options Options, pointer *core.Type) Basics {
	integer := func(name string, rank int, t *core.Type) *Type {
		made := &Type{Kind: Int, Name: name, Rank: rank, Bits: t.Bits(), Core: t}
		if options.Unbounded && t.Signed && rank >= intRank {
			made.Core = core.Integer
		}
		return made
	}
	long, ulong := core.Int64, core.Uint64
	if options.ILP32 {
		long, ulong = core.Int32, core.Uint32
	}
	b := Basics{
		Void:   &Type{Kind: Void, Name: "void", Core: core.Void},
		Bool:   &Type{Kind: Bool, Name: "bool", Bits: 1, Core: core.Bool},
		Null:   &Type{Kind: Null, Name: "nullptr_t", Core: pointer},
		Thread: &Type{Kind: Thread, Name: "pthread_t", Core: core.Thread},
		Auto:   &Type{Kind: Auto, Name: "auto"}, Untyped: &Type{Kind: Untyped, Name: "{...}"},
		Dependent: &Type{Kind: Dependent, Name: "..."},

		Char: integer("char", 1, core.Int8), SChar: integer("signed char", 1, core.Int8),
		UChar: integer("unsigned char", 1, core.Uint8),
		Short: integer("short", 2, core.Int16), UShort: integer("unsigned short", 2, core.Uint16),
		Int: integer("int", intRank, core.Int32), UInt: integer("unsigned", intRank, core.Uint32),
		Long: integer("long", 4, long), ULong: integer("unsigned long", 4, ulong),
		LongLong: integer("long long", 5, core.Int64), ULongLong: integer("unsigned long long", 5, core.Uint64),
		Integer: &Type{Kind: Int, Name: "integer", Rank: 6, Bits: 128, Core: core.Integer},

		Float:      &Type{Kind: Float, Name: "float", Rank: 1, Core: core.Float32},
		Double:     &Type{Kind: Float, Name: "double", Rank: 2, Core: core.Float64},
		LongDouble: &Type{Kind: Float, Name: "long double", Rank: 3, Core: core.Float64},
	}
	b.Size, b.Ptrdiff = b.ULong, b.Long
	if options.ILP32 {
		b.Size, b.Ptrdiff = b.UInt, b.Int
	}
	b.Address = &Type{Kind: Pointer, Elem: b.Void, Core: pointer}
	b.VaList = &Type{Kind: Pointer, Elem: b.Char, Core: pointer}
	return b
}

const intRank = 3

// PointerTo returns a fresh type, on which the caller may still set qualifiers.
func (m *Model) PointerTo(t *Type) *Type {
	return &Type{Kind: Pointer, Elem: t, Core: m.pointer}
}

// ReferenceTo collapses a reference to a reference.
func (m *Model) ReferenceTo(t *Type, k Kind) *Type {
	if t.IsReference() {
		k, t = min(k, t.Kind), t.Elem
	}
	return &Type{Kind: k, Elem: t, Core: m.pointer}
}

// Decayed returns the type that a value of type t has.
func (m *Model) Decayed(t *Type) *Type {
	switch t.Kind {
	case Array:
		return m.PointerTo(t.Elem)
	case Func:
		return m.PointerTo(t)
	}
	return t.Plain()
}

// Promoted applies the integer promotions.
func (m *Model) Promoted(t *Type) *Type {
	switch {
	case t.Kind == Enum:
		return m.Promoted(t.Elem)
	case t.Kind == Thread:
		return m.ULong
	case t.Kind == Bool || t.Kind == Int && t.Rank < intRank:
		return m.Int
	}
	return t.Plain()
}

// Common applies the usual arithmetic conversions.
func (m *Model) Common(a, b *Type) *Type {
	a, b = m.Promoted(a), m.Promoted(b)
	if a.Kind < b.Kind || a.Kind == b.Kind && a.Rank < b.Rank {
		a, b = b, a
	}
	switch {
	case a.Kind == Float || !a.Core.Signed || b.Core.Signed || a.Bits > b.Bits:
		return a
	case a.Rank == m.LongLong.Rank:
		return m.ULongLong
	case a.Rank == m.Long.Rank:
		return m.ULong
	}
	return m.UInt
}
