package core

// Expr is an expression. It has a scalar type, or Void.
type Expr interface {
	Node
	expr()
}

// Place designates part of an object. Finding a place reads nothing from it.
type Place interface {
	Node
	place()
}

// Order says how the operands of one construct are sequenced.
type Order uint8

// The orders. A call, an Update's read and write, and a Do are each one
// indivisible action among those of the operands around them.
const (
	LeftToRight Order = iota
	RightToLeft
	// Indeterminate operands run whole, one after another, in any order.
	Indeterminate
	// Unsequenced operands interleave. It is an unsequenced fault if, outside
	// any call or Do, one writes a location that another reads or writes.
	Unsequenced
)

// Op is an operator.
type Op uint8

// The operators. Signed machine arithmetic that does not fit is an overflow
// fault; unsigned arithmetic wraps. A zero divisor is a div-zero fault, except
// for floats. A shift count below zero, or not below a machine integer's width,
// is an overflow fault, and where overflow wraps it is taken modulo the width
// (as 0 for an unbounded integer).
const (
	Add Op = iota
	Sub
	Mul
	Div // truncates toward zero on integers
	Rem // has the dividend's sign; overflows where Div does
	BitAnd
	BitOr
	BitXor
	Shl     // on a signed machine integer, overflows if it is negative or the result does not fit
	ShlSign // as Shl, but may shift a bit into the sign, as C++ allows
	Shr     // rounds down
	Eq
	Ne
	Lt // ordering pointers into different objects is inexact
	Le
	Gt
	Ge
	And // on Booleans, and evaluates both; Cond short-circuits
	Or
	Not    // unary, on a Boolean; printed as BPLC's neg
	Minus  // unary
	BitNot // unary
)

// Compares reports whether op is one of Eq to Ge.
func (op Op) Compares() bool { return Eq <= op && op <= Ge }

// Idn is the place of a variable. Printed: x.
type Idn struct {
	Pos
	Var *Var
}

// Deref is the place of type Type that a pointer points to. An access outside a
// live object is a memory fault. Printed: deref(T, p).
type Deref struct {
	Pos
	Pointer Expr
	Type    *Type
}

// Index is an element of an array. An index outside a declared bound is a memory
// fault, but the operand of AddrOf may be one past the end. Printed: index(a, i).
type Index struct {
	Pos
	Array Place
	Index Expr // integral
	Order Order
}

// Field is a member of a struct. Printed: field(s, name).
type Field struct {
	Pos
	Struct Place
	Member Member
}

// Const is a constant. At a pointer type it is an offset from null. Printed: rat(7), boo(true), int32(7).
type Const struct {
	Pos
	Type  *Type
	Value Number
}

// Load reads a scalar place. An indeterminate value is an uninit fault. Printed: the place.
type Load struct {
	Pos
	Place Place
	// Lenient reads indeterminate bytes as zero, which makes the run inexact
	// if there are any. It serves the write to one bit-field of a unit.
	Lenient bool
}

// AddrOf is a pointer to a place. Printed: addr(p).
type AddrOf struct {
	Pos
	Place Place
	Type  *Type // the program's pointer type
}

// FuncAddr is a pointer to a function. Printed: addr(f).
type FuncAddr struct {
	Pos
	Func *Func
	Type *Type // the program's pointer type
}

// Unary applies Not, Minus or BitNot. Printed: neg(x), minus(x), bitnot(x).
type Unary struct {
	Pos
	Op Op
	X  Expr
}

// Binary applies an operator to operands of one type; a shift count may be of
// any integral type. Pointers and threads only compare. Printed: add(x, y).
type Binary struct {
	Pos
	Op    Op
	X, Y  Expr
	Order Order
}

// Offset moves a pointer by Index times Stride bytes. It never faults. Printed: offset(p, i, 4).
type Offset struct {
	Pos
	Pointer Expr
	Index   Expr // integral
	Stride  int64
	Order   Order
}

// Distance is X minus Y in units of Stride bytes. Pointers into different
// objects are a memory fault. Printed: distance(p, q, 4).
type Distance struct {
	Pos
	X, Y   Expr
	Stride int64
	Type   *Type // integral
	Order  Order
}

// Aligned tells whether a pointer's offset in its object, or from null, is a multiple of To. Printed: aligned(p, 4).
type Aligned struct {
	Pos
	Pointer Expr
	To      int64 // a power of two
}

// Convert changes a scalar's type. To Bool it tests for non-zero, to a machine
// integer it wraps, and from a rational or a float it truncates; a float that
// does not fit is an overflow fault, and 0 where overflow wraps. An integer
// converts to an offset from null and back. The integer of a pointer to an
// object converts back too, and what is computed from it is inexact if it could
// differ with the place of the object. Printed: convert(T, x).
type Convert struct {
	Pos
	Type *Type
	X    Expr
}

// Cond evaluates If and then one branch. Both branches have one type, which may be Void. Printed: cond(c, x, y).
type Cond struct {
	Pos
	If, Then, Else Expr
}

// Comma evaluates First, drops its value, and evaluates Then. Printed: comma(x, y).
type Comma struct {
	Pos
	First, Then Expr
}

// Do runs Body and evaluates Result, with Vars alive as in a Block. Body may be
// left by a jump. Without a Result it is Void. Printed: do(ref(x), body, result).
type Do struct {
	Pos
	Vars   []*Var
	Body   Cmd
	Result Expr
}

// Assign stores a scalar and yields it. Its operands are the place, then the
// value. When they are Unsequenced, it is also an unsequenced fault if either
// wrote the same location with no sequence point since: the end of a Comma's
// First, of a Cond's If, or of a Call's operands. Printed: assign(p, x).
type Assign struct {
	Pos
	Place Place
	Value Expr
	Order Order
}

// Update reads a place, converts the value to As, applies Op with Value,
// converts back and stores. On a pointer it is an Offset by Value times Stride.
// It is sequenced as Assign is, and yields the new value or the Old one.
// Printed: update(add, p, x).
type Update struct {
	Pos
	Place  Place
	Op     Op
	Value  Expr
	As     *Type
	Stride int64
	Old    bool
	Order  Order
}

// Call calls Func, or else the function that Pointer points to, which is
// evaluated as an operand before Args. Through a pointer, surplus arguments are
// dropped, other mismatches of arguments are a memory fault as is a pointer to
// no function, and a result of another type counts as none.
//
// Using the result of a function that gave none is an uninit fault. A result is
// unused when the Call stands as a command, as Eval's operand or a Comma's First,
// or gives the value of a Cond or a Comma that is unused. Printed: cal(f, act(x, …)).
type Call struct {
	Pos
	Func    *Func
	Pointer Expr
	Args    []Expr
	Type    *Type // of the result
	Order   Order
	Lenient bool // a missing result is zero
}

// Spawn starts a thread that calls Func, and yields the Thread. Args are
// evaluated left to right. Printed: spawn(f, act(x, …)).
type Spawn struct {
	Pos
	Func *Func
	Args []Expr
	Name string // for reports; if empty they use the first function of the user's that it enters
}

// Self is the running Thread. Printed: self.
type Self struct{ Pos }

// Finished tells whether a Thread has ended. Printed: finished(t).
type Finished struct {
	Pos
	Thread Expr
}

// Allocator says how an object was made, which is how it must be freed.
type Allocator uint8

// The allocators.
const (
	Malloc Allocator = iota
	New
	NewArray
	Stack // a variable-length array; it never leaks
)

// Alloc makes an object of Count times Elem's size and yields a pointer to it.
// A negative Count is a memory fault. Printed: alloc(T, n).
type Alloc struct {
	Pos
	Elem      *Type // Uint8 where the source does not say
	Count     Expr  // integral
	Zeroed    bool  // otherwise its bytes are indeterminate
	Allocator Allocator
	Type      *Type  // the program's pointer type
	Name      string // for reports, if the object is a variable in the source
	Align     int64  // the address is a multiple of this power of two; 0 is twice a pointer's size, as with malloc
}

// Extent is the size in bytes of the live object that Pointer points into. Printed: extent(p).
type Extent struct {
	Pos
	Pointer Expr
	Type    *Type // integral
}

// Arbitrary is any value of a scalar type; a pointer is null, and inexact. A plain run takes zero. Printed: any(T).
type Arbitrary struct {
	Pos
	Type *Type
	// Seat promises that all values do equally well, so that an engine need try only one. A search gives each
	// thread a small number of its own, with which a waiter can always take
	// the same place. Type is Uint8. Printed: seat().
	Seat bool
}

// InputMode says what an Input asks for.
type InputMode uint8

// The modes. Each comment gives the meaning when the input is given, then when it is arbitrary.
const (
	InputNumber InputMode = iota // skips white space and takes a number of Type, or yields 0; any value
	InputReady                   // a Bool: whether a number follows the white space, which it skips; true
	InputByte                    // takes a byte, or yields -1 at the end; any of -1 to 255
	InputPeek                    // as InputByte, but leaves the byte; any of -1 to 255
	InputFails                   // a Bool: false; any value, so that a loop on a read's success can end
)

// Input reads the program's input. Printed: input(number, T).
type Input struct {
	Pos
	Mode InputMode
	Type *Type
}

// Intrinsic is a pure function that only concrete engines compute: one of C's
// <math.h> on Float64 by its name ("sqrt", "pow"), or, where Name is a printf
// conversion ("%5.2f"), byte Args[1] of the text that it makes of Args[0], and 0
// past the end. Args are evaluated left to right. Printed: intrinsic(name, x, …).
type Intrinsic struct {
	Pos
	Name string
	Args []Expr
	Type *Type
}

func (*Idn) place()   {}
func (*Deref) place() {}
func (*Index) place() {}
func (*Field) place() {}

func (*Const) expr()     {}
func (*Load) expr()      {}
func (*AddrOf) expr()    {}
func (*FuncAddr) expr()  {}
func (*Unary) expr()     {}
func (*Binary) expr()    {}
func (*Offset) expr()    {}
func (*Distance) expr()  {}
func (*Aligned) expr()   {}
func (*Convert) expr()   {}
func (*Cond) expr()      {}
func (*Comma) expr()     {}
func (*Do) expr()        {}
func (*Assign) expr()    {}
func (*Update) expr()    {}
func (*Call) expr()      {}
func (*Spawn) expr()     {}
func (*Self) expr()      {}
func (*Finished) expr()  {}
func (*Alloc) expr()     {}
func (*Extent) expr()    {}
func (*Arbitrary) expr() {}
func (*Input) expr()     {}
func (*Intrinsic) expr() {}
