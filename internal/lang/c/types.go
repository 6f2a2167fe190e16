package c

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

type kind uint8

// The kinds of type. Those from kindBool to kindMember are scalar.
const (
	kindVoid kind = iota
	kindBool
	kindInt
	kindEnum
	kindThread
	kindFloat
	kindNull
	kindPointer
	kindMember // a pointer to a member
	kindRef
	kindMoveRef
	kindArray
	kindFunc
	kindRecord
	kindAuto
	kindUntyped   // of a braced list or a set of overloads
	kindParam     // a template parameter, in a pattern
	kindDependent // what depends on one; deducible if it has a template
)

// ctype is a type of C or C++. It never changes once it is in use.
type ctype struct {
	kind             kind
	constant, atomic bool

	name  string     // of a basic type or an enumeration
	core  *core.Type // of a scalar; of an array once it is needed
	rank  int        // of an integer or a float
	bits  int        // of an integer, even an unbounded one
	elem  *ctype     // what is pointed to, held or returned; an enumeration's integer type
	rec   *record    // of a record or a pointer to a member
	scope *scope     // an enumeration's, which is also its identity

	scoped bool // enum class

	length int64      // of an array, or -1
	extent *varLength // of a variable-length array

	params                            []parameter
	packs                             []string // the names of the parameter packs
	variadic, unprototyped, constThis bool
	noexcept                          bool // a condition other than "false" is taken to hold
	refThis                           kind // kindRef or kindMoveRef, where a member function takes only such objects

	index    int  // of a kindParam
	pack     bool // a pattern followed by "..."
	template *template
	args     []argument
}

// varLength is the length of a variable-length array.
type varLength struct {
	count *core.Var
	at    int // in a parameter, the tokens that give count when the body starts
}

type parameter struct {
	name     string
	pos      core.Pos
	t        *ctype
	fallback int    // the tokens of the default argument, or 0
	scope    *scope // in which to read them
	inPack   bool
}

// basics are the types that depend on the data model.
type basics struct {
	void, boolean, null, thread, auto, untyped, dependent *ctype

	char, schar, uchar, short, ushort, integer, uint, long, ulong, llong, ullong *ctype
	float, double, ldouble                                                       *ctype
	size, ptrdiff, address, vaList                                               *ctype

	exact *ctype // the integers of an annotation
}

func newBasics(options *Options, pointer *core.Type) basics {
	integer := func(name string, rank int, t *core.Type) *ctype {
		made := &ctype{kind: kindInt, name: name, rank: rank, bits: t.Bits(), core: t}
		if options.Unbounded && t.Signed && rank >= intRank {
			made.core = core.Integer
		}
		return made
	}
	long, ulong := core.Int64, core.Uint64
	if options.ILP32 {
		long, ulong = core.Int32, core.Uint32
	}
	b := basics{
		void:    &ctype{kind: kindVoid, name: "void", core: core.Void},
		boolean: &ctype{kind: kindBool, name: "bool", bits: 1, core: core.Bool},
		null:    &ctype{kind: kindNull, name: "nullptr_t", core: pointer},
		thread:  &ctype{kind: kindThread, name: "pthread_t", core: core.Thread},
		auto:    &ctype{kind: kindAuto, name: "auto"}, untyped: &ctype{kind: kindUntyped, name: "{...}"},
		dependent: &ctype{kind: kindDependent, name: "..."},

		char: integer("char", 1, core.Int8), schar: integer("signed char", 1, core.Int8), uchar: integer("unsigned char", 1, core.Uint8),
		short: integer("short", 2, core.Int16), ushort: integer("unsigned short", 2, core.Uint16),
		integer: integer("int", intRank, core.Int32), uint: integer("unsigned", intRank, core.Uint32),
		long: integer("long", 4, long), ulong: integer("unsigned long", 4, ulong),
		llong: integer("long long", 5, core.Int64), ullong: integer("unsigned long long", 5, core.Uint64),
		exact: &ctype{kind: kindInt, name: "integer", rank: 6, bits: 128, core: core.Integer},

		float:   &ctype{kind: kindFloat, name: "float", rank: 1, core: core.Float32},
		double:  &ctype{kind: kindFloat, name: "double", rank: 2, core: core.Float64},
		ldouble: &ctype{kind: kindFloat, name: "long double", rank: 3, core: core.Float64},
	}
	b.size, b.ptrdiff = b.ulong, b.long
	if options.ILP32 {
		b.size, b.ptrdiff = b.uint, b.integer
	}
	b.address = &ctype{kind: kindPointer, elem: b.void, core: pointer}
	b.vaList = &ctype{kind: kindPointer, elem: b.char, core: pointer}
	return b
}

const intRank = 3

func (p *parser) pointerTo(t *ctype) *ctype {
	return &ctype{kind: kindPointer, elem: t, core: p.program.Pointer}
}

// referenceTo collapses a reference to a reference.
func (p *parser) referenceTo(t *ctype, k kind) *ctype {
	if t.isReference() {
		k, t = min(k, t.kind), t.elem
	}
	return &ctype{kind: k, elem: t, core: p.program.Pointer}
}

func arrayOf(t *ctype, length int64) *ctype { return &ctype{kind: kindArray, elem: t, length: length} }

func (t *ctype) isScalar() bool     { return kindBool <= t.kind && t.kind <= kindMember }
func (t *ctype) isInteger() bool    { return kindBool <= t.kind && t.kind <= kindThread && !t.scoped }
func (t *ctype) isArithmetic() bool { return t.isInteger() || t.kind == kindFloat }
func (t *ctype) isAddress() bool    { return kindNull <= t.kind && t.kind <= kindMember }
func (t *ctype) isReference() bool  { return t.kind == kindRef || t.kind == kindMoveRef }
func (t *ctype) isObject() bool     { return t.kind == kindArray || t.kind == kindRecord }

func (t *ctype) pointsToFunction() bool {
	return t.isAddress() && t.elem != nil && t.elem.kind == kindFunc
}

func (t *ctype) isVariableLength() bool {
	return t.kind == kindArray && (t.extent != nil || t.elem.isVariableLength())
}

// referent returns the type that t refers to, or t.
func (t *ctype) referent() *ctype {
	if t.isReference() {
		return t.elem
	}
	return t
}

// innermost returns the type of the elements of an array of any rank, or t.
func (t *ctype) innermost() *ctype {
	for t.kind == kindArray {
		t = t.elem
	}
	return t
}

func (t *ctype) isConst() bool { return t.innermost().constant }

func (t *ctype) withConst(constant bool) *ctype {
	if t.isConst() == constant || t.isReference() || t.kind == kindFunc {
		return t
	}
	u := *t
	if t.kind == kindArray {
		u.elem = t.elem.withConst(constant)
	} else {
		u.constant = constant
	}
	return &u
}

// plain returns t without its qualifiers.
func (t *ctype) plain() *ctype {
	if !t.constant && !t.atomic {
		return t
	}
	u := *t
	u.constant, u.atomic = false, false
	return &u
}

// decayed returns the type that a value of type t has.
func (p *parser) decayed(t *ctype) *ctype {
	switch t.kind {
	case kindArray:
		return p.pointerTo(t.elem)
	case kindFunc:
		return p.pointerTo(t)
	}
	return t.plain()
}

func same(a, b *ctype) bool { return a.isConst() == b.isConst() && alike(a, b) }

// alike reports whether two types differ in no more than their own qualifiers.
func alike(a, b *ctype) bool {
	switch {
	case a == b:
		return true
	case a.kind != b.kind || a.name != b.name || a.rec != b.rec || a.scope != b.scope || a.index != b.index || a.template != b.template:
		return false
	case a.kind == kindArray:
		return (a.length == b.length || a.length < 0 || b.length < 0) && alike(a.elem, b.elem)
	case a.kind == kindFunc && !a.unprototyped && !b.unprototyped && !sameParameters(a, b):
		return false
	}
	return a.elem == nil || same(a.elem, b.elem)
}

func sameParameters(a, b *ctype) bool {
	return a.variadic == b.variadic && a.constThis == b.constThis && a.refThis == b.refThis &&
		slices.EqualFunc(a.params, b.params, func(x, y parameter) bool { return alike(x.t, y.t) })
}

// contains reports whether t is built from a type of kind k.
func (t *ctype) contains(k kind) bool {
	return t.kind == k || t.elem != nil && t.elem.contains(k) ||
		slices.ContainsFunc(t.params, func(x parameter) bool { return x.t.contains(k) })
}

func (t *ctype) isPattern() bool { return t.contains(kindParam) || t.contains(kindDependent) }

func (t *ctype) String() string {
	text := t.name
	switch t.kind {
	case kindPointer, kindMember:
		return t.elem.String() + " *"
	case kindRef:
		return t.elem.String() + " &"
	case kindMoveRef:
		return t.elem.String() + " &&"
	case kindArray:
		if t.length < 0 {
			return t.elem.String() + "[]"
		}
		return fmt.Sprintf("%s[%d]", t.elem, t.length)
	case kindFunc:
		var params []string
		for _, param := range t.params {
			params = append(params, param.t.String())
		}
		return fmt.Sprintf("%s(%s)", t.elem, strings.Join(params, ", "))
	case kindRecord:
		text = t.rec.String()
	}
	if t.constant {
		return "const " + text
	}
	return text
}

// isComplete instantiates t if that is what it takes.
func (p *parser) isComplete(t *ctype) bool {
	switch t.kind {
	case kindArray:
		return (t.length >= 0 || t.extent != nil) && p.isComplete(t.elem)
	case kindRecord:
		if instantiate := t.rec.pending; instantiate != nil {
			t.rec.pending = nil
			instantiate()
		}
		return t.rec.complete
	}
	return t.core != nil && t.kind != kindVoid
}

func (p *parser) requireComplete(t *ctype, at core.Pos) {
	if !p.isComplete(t) {
		if t.kind == kindRecord && t.rec.unsupported {
			p.refuse(at, "the type "+t.String()+" is")
		}
		p.fail(at, "the type '%s' is incomplete", t)
	}
}

// coreType returns the layout of t. That of a reference is the pointer that stands for it.
func (p *parser) coreType(t *ctype) *core.Type {
	switch {
	case t.kind == kindRecord:
		p.isComplete(t)
		return t.rec.core
	case t.kind == kindArray && t.core == nil:
		t.core = core.ArrayOf(p.coreType(t.elem), max(t.length, 0))
	case t.core == nil:
		p.fail(p.pos(), "there can be no object of type '%s'", t)
	}
	return t.core
}

// sizeOf gives void and functions the size 1, as gcc does.
func (p *parser) sizeOf(t *ctype, at core.Pos) int64 {
	if t.kind == kindVoid || t.kind == kindFunc {
		return 1
	}
	p.requireComplete(t, at)
	return p.coreType(t).Size
}

func (p *parser) checkSize(count, each int64, at core.Pos) {
	const most = 1 << 10 * limit.ObjectSize // beyond what a run can make, but not beyond a proof
	if each > 0 && count > most/each {
		p.fail(at, "the object is too large")
	}
}

func (p *parser) alignOf(t *ctype) int64 {
	t = t.innermost()
	switch {
	case t.kind == kindRecord:
		p.isComplete(t)
		return t.rec.align
	case t.core == nil || t.kind == kindVoid:
		return 1
	}
	return min(t.core.Size, p.program.Pointer.Size)
}

// promoted applies the integer promotions.
func (p *parser) promoted(t *ctype) *ctype {
	switch {
	case t.kind == kindEnum:
		return p.promoted(t.elem)
	case t.kind == kindThread:
		return p.ulong
	case t.kind == kindBool || t.kind == kindInt && t.rank < intRank:
		return p.integer
	}
	return t.plain()
}

// common applies the usual arithmetic conversions.
func (p *parser) common(a, b *ctype) *ctype {
	a, b = p.promoted(a), p.promoted(b)
	if a.kind < b.kind || a.kind == b.kind && a.rank < b.rank {
		a, b = b, a
	}
	switch {
	case a.kind == kindFloat || !a.core.Signed || b.core.Signed || a.bits > b.bits:
		return a
	case a.rank == p.llong.rank:
		return p.ullong
	case a.rank == p.long.rank:
		return p.ulong
	}
	return p.uint
}
