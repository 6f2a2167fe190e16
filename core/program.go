package core

import "fmt"

// Pos is a place in a source file. Lines and columns count from 1, columns in
// characters. Every node embeds its Pos.
type Pos struct {
	File   string
	Line   int
	Column int
}

// At returns p, which gives every node its position as a method.
func (p Pos) At() Pos { return p }

// Where returns "file:line:column".
func (p Pos) Where() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

// Node is a command, an expression, a place or a variable.
type Node interface{ At() Pos }

// Program is a whole program. Its globals start as zero bytes, or as their
// Data. The main thread then runs Init and Main. Main's result, if it has one,
// is the exit status, and is 0 where Main ends without a value.
type Program struct {
	Globals []*Var
	Funcs   []*Func // every function, Init and Main included
	Init    *Func   // may be nil
	Main    *Func   // takes no parameters; nil in a file that only holds functions to prove
	Pointer *Type   // Pointer32 or Pointer64

	// ThreadsOutliveMain makes the end of Main end its own thread only.
	ThreadsOutliveMain bool

	WeakOrders []Note   // where the source names a memory order weaker than sequential consistency
	Notes      []Note   // what the front end assumed, for the user to read
	Caveats    []Note   // what a proof rests on, each a short clause that is shown with the verdict
	Notation   Notation // how to write a formula in the source's syntax
}

// Note is a remark about a place in the source.
type Note struct {
	Pos
	Text string
}

// Notation spells the connectives of a source language. The zero Notation is C's, with ACSL's quantifiers.
type Notation struct {
	And, Or, Not, Implies, Equal string
	// Forall and Exists are formats that take the variables and the body, such as "forall %s (%s)".
	Forall, Exists string
}

// Storage says how long a variable lives.
type Storage uint8

// The kinds of storage.
const (
	Local     Storage = iota // a parameter, a variable of a Block or a Do, or a bound variable
	Global                   // listed in Program.Globals
	PerThread                // listed in Program.Globals; every thread has its own, which starts as zero
)

// Var is a variable.
type Var struct {
	Pos
	Name     string // as in the source
	Type     *Type
	Storage  Storage
	Hidden   bool   // made by the front end or a built-in header, so reports leave it out
	Constant bool   // declared constant; the front end has checked that nothing assigns to it
	Data     []byte // a global's first bytes
	ReadOnly bool   // a write to this global is a memory fault, as to a string literal
	Align    int64  // its address is a multiple of this power of two; 0 is what its Type's largest scalar needs
	Points
}

// Func is a function. Its parameters are scalars, passed by value. Printed: prc(f, for(par(x), …), body).
type Func struct {
	Pos
	Name     string
	Params   []*Var
	Result   *Type // a scalar or Void
	Body     Cmd
	Library  bool // reports show the position of the user's call in place of any inside it
	Bodiless bool // the source only declares it, so Body is a guess on which a verdict rests
	Contract *Contract
}
