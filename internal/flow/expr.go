package flow

import "github.com/tenet/tenet/core"

// Expr is a pure, total, immutable expression over Vars; a *Var is one. Operators
// mean what they do in the core where overflow wraps. Code never divides by
// zero, since a Check comes first; in an annotation the result is unspecified.
type Expr interface{ expr() }

// Const is a constant. At a pointer type it is an offset from null.
type Const struct {
	Type  *core.Type
	Value core.Number
}

// Addr points to the start of a global; of a per-thread one, to the running thread's.
type Addr struct {
	Object *Object
	Type   *core.Type
}

// FuncAddr points to a function. It is only compared and stored, never called.
type FuncAddr struct {
	Func *core.Func
	Type *core.Type
}

// Self is the running thread.
type Self struct{}

// Unary is core.Unary.
type Unary struct {
	Op core.Op
	X  Expr
}

// Binary is core.Binary.
type Binary struct {
	Op   core.Op
	X, Y Expr
	Type *core.Type // of the result
	// Fits is set where a Check has shown that the exact result is in range.
	Fits bool
}

// Convert is core.Convert.
type Convert struct {
	Type *core.Type
	X    Expr
}

// Overflows tells whether the top operation of X, a Unary, Binary or Convert, is an overflow fault.
type Overflows struct{ X Expr }

// Select is Then if If holds, and Else otherwise.
type Select struct{ If, Then, Else Expr }

// Offset is Pointer moved by Index, of any integral type, times Stride bytes.
type Offset struct {
	Pointer, Index Expr
	Stride         int64
}

// Distance is core.Distance, for pointers into one object. If Y is null, it is the offset of X in its object.
type Distance struct {
	X, Y   Expr
	Stride int64
	Type   *core.Type
}

// SameObject tells whether two pointers point into one object, or both into none.
type SameObject struct{ X, Y Expr }

// Intrinsic is core.Intrinsic.
type Intrinsic struct {
	Name string
	Args []Expr
	Type *core.Type
}

// Peek is the value at Addr, and unspecified where there is none. It and the
// expressions below stand in annotations only.
type Peek struct {
	Addr Expr
	Type *core.Type
}

// Quantifier is core.Quantifier. Its Vars belong to no function.
type Quantifier struct {
	Exists bool
	Vars   []*Var
	Body   Expr
}

// Old is X on entry to the function.
type Old struct{ X Expr }

// Result is the function's first result.
type Result struct{ Type *core.Type }

// Valid is core.Valid.
type Valid struct{ Addr, Size Expr }

func (*Var) expr()        {}
func (*Const) expr()      {}
func (*Addr) expr()       {}
func (*FuncAddr) expr()   {}
func (*Self) expr()       {}
func (*Unary) expr()      {}
func (*Binary) expr()     {}
func (*Convert) expr()    {}
func (*Overflows) expr()  {}
func (*Select) expr()     {}
func (*Offset) expr()     {}
func (*Distance) expr()   {}
func (*SameObject) expr() {}
func (*Intrinsic) expr()  {}
func (*Peek) expr()       {}
func (*Quantifier) expr() {}
func (*Old) expr()        {}
func (*Result) expr()     {}
func (*Valid) expr()      {}

// TypeOf returns the type of x.
func TypeOf(x Expr) *core.Type {
	switch x := x.(type) {
	case *Var:
		return x.Type
	case *Const:
		return x.Type
	case *Addr:
		return x.Type
	case *FuncAddr:
		return x.Type
	case *Self:
		return core.Thread
	case *Unary:
		return TypeOf(x.X)
	case *Binary:
		return x.Type
	case *Convert:
		return x.Type
	case *Select:
		return TypeOf(x.Then)
	case *Offset:
		return TypeOf(x.Pointer)
	case *Distance:
		return x.Type
	case *Intrinsic:
		return x.Type
	case *Peek:
		return x.Type
	case *Old:
		return TypeOf(x.X)
	case *Result:
		return x.Type
	}
	return core.Bool
}
