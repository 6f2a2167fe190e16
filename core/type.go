package core

// Kind classifies types.
type Kind uint8

// The kinds of type. Those from KindBool to KindThread are scalar.
const (
	KindVoid     Kind = iota
	KindBool          // false or true, stored as 0 or 1
	KindInt           // two's complement, Size bytes wide
	KindInteger       // unbounded
	KindRational      // exact
	KindFloat         // IEEE 754 binary32 or binary64
	KindPointer       // an object and an offset, or a function
	KindThread        // 0 is no thread, 1 the main one; others count up in order of spawning
	KindArray
	KindStruct
)

// Type describes a value or the layout of an object. Scalar types are the
// variables below, so they compare with ==.
//
// Booleans, machine integers and floats are stored as little-endian bytes and
// may be read back in pieces or as another type. Any other scalar fills Size
// bytes as one cell; reading part of it, or reading it as another type, is
// inexact. Bytes that are all zero read as zero, or null, at every type.
type Type struct {
	Kind   Kind
	Size   int64 // in bytes
	Signed bool

	Elem *Type // of an array
	Len  int64 // of an array; 0 if it has no declared bound

	Name    string   // of a struct, in the source
	Members []Member // of a struct; those of a union overlap
	Library bool     // the struct belongs to a built-in header, so reports hide its members' names
}

// Member is a named part of a struct.
type Member struct {
	Name   string
	Type   *Type
	Offset int64
	Points
}

// Points tells reports what a pointer, or each pointer of an array, is in the source. It has no meaning in a run.
type Points struct {
	Pointee   *Type // nil if the front end does not say; it may lead back to the type that holds the pointer
	Reference bool  // the source uses the pointer's name for its target
}

// The scalar types, and Void for an expression that has no value.
var (
	Void      = &Type{Kind: KindVoid}
	Bool      = &Type{Kind: KindBool, Size: 1}
	Int8      = &Type{Kind: KindInt, Size: 1, Signed: true}
	Int16     = &Type{Kind: KindInt, Size: 2, Signed: true}
	Int32     = &Type{Kind: KindInt, Size: 4, Signed: true}
	Int64     = &Type{Kind: KindInt, Size: 8, Signed: true}
	Uint8     = &Type{Kind: KindInt, Size: 1}
	Uint16    = &Type{Kind: KindInt, Size: 2}
	Uint32    = &Type{Kind: KindInt, Size: 4}
	Uint64    = &Type{Kind: KindInt, Size: 8}
	Integer   = &Type{Kind: KindInteger, Size: 4, Signed: true}
	Rational  = &Type{Kind: KindRational, Size: 4, Signed: true}
	Float32   = &Type{Kind: KindFloat, Size: 4, Signed: true}
	Float64   = &Type{Kind: KindFloat, Size: 8, Signed: true}
	Pointer32 = &Type{Kind: KindPointer, Size: 4}
	Pointer64 = &Type{Kind: KindPointer, Size: 8}
	Thread    = &Type{Kind: KindThread, Size: 4}
)

// ArrayOf returns the type of n elements.
func ArrayOf(elem *Type, n int64) *Type {
	return &Type{Kind: KindArray, Size: elem.Size * n, Elem: elem, Len: n}
}

// IsScalar reports whether t has values.
func (t *Type) IsScalar() bool { return KindBool <= t.Kind && t.Kind <= KindThread }

// IsIntegral reports whether t is a machine integer or the unbounded one.
func (t *Type) IsIntegral() bool { return t.Kind == KindInt || t.Kind == KindInteger }

// Bits is the width of a machine integer or a float.
func (t *Type) Bits() int { return int(t.Size) * 8 }
