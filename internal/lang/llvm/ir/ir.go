// Package ir reads LLVM's textual IR, as Clang 14 to 19 write it, and links modules.
//
// Most of a module is never needed: a C++ file brings thousands of functions and
// far more debug information than any run touches. So [Parse] reads only the
// types, the variables and the headings of functions. A body or a metadata node
// is read when it is first asked for. A fault in the text then unwinds as a
// panic, which [Catch] turns back into an error.
//
// Pointers have one type, whether the text gives them a pointee or not.
package ir

import (
	"math/big"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// Module is one file of IR.
type Module struct {
	File    *source.File
	Origin  string // the source file that it was compiled from
	Triple  string
	Symbols []*Symbol
	// TopAsm tells that it has assembly outside any function.
	TopAsm bool

	layout     layout
	types      map[string]*Type
	byName     map[string]*Symbol
	metadata   map[string]*Meta
	attributes map[string]int // where the text of each group starts
	lineStarts []int
}

// PointerSize is in bytes.
func (m *Module) PointerSize() int64 { return m.layout.pointer.Size }

// Linkage says how a definition stands to others of its name.
type Linkage uint8

// The linkages, from the one that gives way first.
const (
	Declared  Linkage = iota
	Available         // a copy of what a library defines
	Weak              // any one of several will do
	Strong
	Internal
	Appending
)

// Symbol is a function, a variable or an alias.
type Symbol struct {
	Module  *Module
	Name    string
	Linkage Linkage
	Type    *Type // of the variable, or the function's own
	Debug   *Meta
	Offset  int // in the text

	Init        *Value // of a variable, or what an alias stands for
	Align       int64
	Alias       bool
	Constant    bool
	ThreadLocal bool
	Optional    bool    // its address is null unless something defines it
	Classes     []*Meta // of a virtual table: pairs of an offset and the class whose pointer may lead there

	Params []*Value
	groups []string
	body   int // where it starts in the text, or 0
	blocks []*Block

	chosen *Symbol // by the linker
}

// IsFunc reports whether s is a function.
func (s *Symbol) IsFunc() bool { return s.Type.Kind == Func && !s.Alias }

// Pos returns the place of s in the IR's own text.
func (s *Symbol) Pos() core.Pos { return s.Module.Pos(s.Offset) }

// Block is a basic block.
type Block struct {
	Name   string
	Index  int
	Instrs []*Value
	offset int
}

// Last returns the instruction that ends b.
func (b *Block) Last() *Value { return b.Instrs[len(b.Instrs)-1] }

// What a Value may be, besides an instruction or a constant expression, whose Op is LLVM's own word.
const (
	OpInt       = "#int"
	OpFloat     = "#float"
	OpZero      = "#zero" // null, too
	OpUndef     = "#undef"
	OpBytes     = "#bytes"
	OpAggregate = "#aggregate"
	OpSymbol    = "#symbol"
	OpParam     = "#param"
	OpMeta      = "#meta"
	OpAsm       = "#asm"
	OpLabel     = "#label"   // the address of a block
	OpOpaque    = "#opaque"  // a constant that is not understood; Text names it
	OpDeclare   = "#declare" // debug information: Args[0] holds the variable Meta
	OpMark      = "#mark"    // debug information: the source's label Meta stands here
)

// Value is a constant, a parameter or an instruction.
//
// The Args of a call are its arguments and then the callee. Those of a switch are
// the selector and then the cases, which go with Targets after the default. Those
// of a phi go with its Targets, and those of a landingpad are the types that it catches.
type Value struct {
	Op      string
	Type    *Type
	Name    string
	Args    []*Value
	Targets []*Block
	Users   []*Value // of a parameter or an instruction
	Block   *Block   // of an instruction
	Offset  int      // in the text

	Int    *big.Int // never negative
	Float  float64
	Text   string // bytes, assembly, a predicate, or the operator of an atomicrmw
	Symbol *Symbol
	Meta   *Meta // an operand; or the type that a call allocates
	Debug  *Meta // the place in the source

	Elem    *Type // what is allocated or indexed, a call's function type, or what a byval parameter points to
	Indices []int
	Align   int64
	Orders  []string // of an atomic instruction
	Flags   Flags
	Passing []Passing // of a call, for each argument
	Clobber string    // the constraints of assembly
}

// Passing is what a call says of one argument.
type Passing struct {
	Flags Flags
	ByVal *Type
}

// Flags are the words that qualify an instruction or a parameter.
type Flags uint16

// The flags.
const (
	NoSignedWrap Flags = 1 << iota
	NoUndef
	Spurious     // a cmpxchg may fail for no reason
	SingleThread // an atomic instruction orders only signal handlers
	Cleanup      // a landingpad is entered whatever is thrown
	Filter       // a landingpad enforces an exception specification
	Checking     // the instruction belongs to a check that Clang added
	SignExtend
	Inexact // a float constant has more digits than a double
	StructReturn
)

// Has reports whether v has a flag.
func (v *Value) Has(flag Flags) bool { return v.Flags&flag != 0 }

// IsCall reports whether v is a call or an invoke.
func (v *Value) IsCall() bool { return v.Op == "call" || v.Op == "invoke" }

// Callee returns what a call calls.
func (v *Value) Callee() *Value { return v.Args[len(v.Args)-1].Bare() }

// Arguments returns those of a call.
func (v *Value) Arguments() []*Value { return v.Args[:len(v.Args)-1] }

// Bare returns v without the casts from one pointer type to another.
func (v *Value) Bare() *Value {
	for (v.Op == "bitcast" || v.Op == "addrspacecast") && v.Type.Kind == Pointer {
		v = v.Args[0]
	}
	return v
}

// Named returns the definition that v is the address of, or nil.
func (v *Value) Named() *Symbol {
	if v = v.Bare(); v.Op == OpSymbol {
		return v.Symbol.Resolved()
	}
	return nil
}

// Signed returns an integer constant as a signed number, and false if v is none or does not fit.
func (v *Value) Signed() (int64, bool) {
	switch {
	case v.Op == OpZero && v.Type.Kind == Int:
		return 0, true
	case v.Op != OpInt || v.Type.Bits > 64:
		return 0, false
	}
	unused := 64 - v.Type.Bits
	return int64(v.Int.Uint64()<<unused) >> unused, true
}

// failure unwinds the parser.
type failure struct{ *source.Error }

// Fail gives up reading, in a function that is called under Catch.
func Fail(at core.Pos, format string, args ...any) {
	panic(failure{source.Errorf(at, format, args...)})
}

// Catch is deferred by whoever reads a module, and sets *err if the text is at fault.
func Catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case failure:
		*err = caught.Error
	default:
		panic(caught)
	}
}
