package core

// Cmd is a command. Assign, Update, Call and Spawn are commands as well as
// expressions. A command evaluates its own operands left to right.
type Cmd interface {
	Node
	cmd()
}

// Nop does nothing. Printed: nop.
type Nop struct{ Pos }

// Eval evaluates an expression and drops its value. Printed: eval(x).
type Eval struct {
	Pos
	X Expr
}

// Seq runs commands in order. Printed: seq(c, …).
type Seq struct {
	Pos
	Cmds []Cmd
}

// Block runs Body with Vars alive. They are made, indeterminate, whenever
// control enters the block and freed whenever it leaves, by a jump too. Printed: blk(ref(x), body).
type Block struct {
	Pos
	Vars []*Var
	Body Cmd
}

// Declare gives a scalar variable of an enclosing Block, or a global, its first value. Printed: ref(x, e), cns(x, e).
type Declare struct {
	Pos
	Var   *Var
	Value Expr
}

// If runs one branch. Else may be nil. Printed: if(c, then, else).
type If struct {
	Pos
	Cond       Expr
	Then, Else Cmd
}

// Loop runs Body and then Step, which may be nil, while Cond holds. Its
// invariants hold before each test, or before each Body if BodyFirst. Printed: loop(c, body, step).
type Loop struct {
	Pos
	Cond       Expr
	Body, Step Cmd
	BodyFirst  bool // skip the first test, as do-while does
	Invariants []Clause
	Variant    *Clause
}

// Break leaves the innermost Loop. Printed: break.
type Break struct{ Pos }

// Continue goes to the innermost Loop's Step. Printed: continue.
type Continue struct{ Pos }

// Label marks a point; its name is unique in its function. Printed: label(L).
type Label struct {
	Pos
	Name   string
	Hidden bool // made by the front end
}

// Goto jumps to a Label of its function: into or out of a Block, If or Loop,
// and out of a Do or Atomic but not into one. Printed: goto(L).
type Goto struct {
	Pos
	Label string
}

// Return ends a call. Value is nil where there is none. Printed: return(x).
type Return struct {
	Pos
	Value Expr
}

// Choice runs any one of its options; a plain run takes the first. Printed: choice(c, …).
type Choice struct {
	Pos
	Options []Cmd
}

// Print evaluates its items and appends their text to the output in one step. Printed: print(item, …).
type Print struct {
	Pos
	Items []Item
}

// Item is Text if Value is nil. Otherwise it is Value under Format, which is one
// printf conversion with no length modifier and no %s ("%5d", "%c", "%.2f",
// "%p"), or empty for the form of [Number.Text].
type Item struct {
	Text   string
	Value  Expr
	Format string
}

// Exit ends the program, with Status as its exit status: any number, truncated. Printed: exit(x).
type Exit struct {
	Pos
	Status Expr
}

// ExitThread ends the running thread and frees its variables. The program ends,
// with status 0 unless Main gave one, when its last thread does. Printed: exit-thread.
type ExitThread struct{ Pos }

// Free ends the life of an allocated object. Null does nothing. Anything but the
// start of a live object of the same Allocator is a memory fault. For races it
// writes the whole object, as does the end of a variable's life. Printed: free(p).
type Free struct {
	Pos
	Pointer   Expr
	Allocator Allocator
}

// Copy moves Size bytes in one step, indeterminate ones and whole cells
// included. The ranges may overlap. Printed: copy(to, from, n).
type Copy struct {
	Pos
	To, From Expr // pointers
	Size     Expr // integral
}

// Fill sets Size bytes to one value in one step. Printed: fill(to, byte, n).
type Fill struct {
	Pos
	To   Expr // a pointer
	Byte Expr // Uint8
	Size Expr // integral
}

// Assert is a fault of the given kind unless Cond holds. Printed: assert(kind, c).
type Assert struct {
	Pos
	Cond    Expr
	Fault   Fault
	Message string
}

// Assume ends the run, with no fault and no outcome, unless Cond holds. Printed: assume(c).
type Assume struct {
	Pos
	Cond Expr
}

// Atomic runs Body with no other thread in between. Its accesses are atomic:
// they race only with accesses outside any atomic section. Sections nest, and
// a jump out of Body ends the section. Printed: atomic(body).
type Atomic struct {
	Pos
	Body Cmd
}

// AtomicMark begins or ends an atomic section that follows no block structure.
// An end outside any section does nothing. Printed: atomic-begin, atomic-end.
type AtomicMark struct {
	Pos
	Begin bool
}

// Await blocks until Cond, which writes nothing, holds. It is an atomic section
// of its own. Inside a larger one it guards the whole: a thread can move only
// if it can get through the section. Printed: await(c).
type Await struct {
	Pos
	Cond Expr
	// Spurious lets the thread pass although Cond is false. That does not count
	// as being able to move, for deadlock or for fairness.
	Spurious bool
	What     string // completes "waits to …" in a report, as in "lock" or "join"
}

// Unmodelled stands for something that has no meaning here. A run that reaches
// it stops, and no proof is possible. Printed: unmodelled(reason).
type Unmodelled struct {
	Pos
	Reason string
}

func (*Nop) cmd()        {}
func (*Eval) cmd()       {}
func (*Seq) cmd()        {}
func (*Block) cmd()      {}
func (*Declare) cmd()    {}
func (*If) cmd()         {}
func (*Loop) cmd()       {}
func (*Break) cmd()      {}
func (*Continue) cmd()   {}
func (*Label) cmd()      {}
func (*Goto) cmd()       {}
func (*Return) cmd()     {}
func (*Choice) cmd()     {}
func (*Print) cmd()      {}
func (*Exit) cmd()       {}
func (*ExitThread) cmd() {}
func (*Free) cmd()       {}
func (*Copy) cmd()       {}
func (*Fill) cmd()       {}
func (*Assert) cmd()     {}
func (*Assume) cmd()     {}
func (*Atomic) cmd()     {}
func (*AtomicMark) cmd() {}
func (*Await) cmd()      {}
func (*Unmodelled) cmd() {}
func (*Assign) cmd()     {}
func (*Update) cmd()     {}
func (*Call) cmd()       {}
func (*Spawn) cmd()      {}
