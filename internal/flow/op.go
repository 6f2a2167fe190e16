package flow

import "github.com/tenet/tenet/core"

// Op is what an edge does.
type Op interface{ op() }

// Nop does nothing.
type Nop struct{}

// Set is Dst = X.
type Set struct {
	Dst *Var
	X   Expr
}

// Havoc gives Dst any value; a plain run takes zero. A pointer is null, and
// inexact. It stands for core.Arbitrary or, if Indeterminate, for a variable that
// may be read before it is set while uninit is not selected.
type Havoc struct {
	Dst           *Var
	Indeterminate bool
	Seat          bool // see core.Arbitrary
}

// Input is core.Input.
type Input struct {
	Dst  *Var
	Mode core.InputMode
}

// Branch can be taken if Cond is Is.
type Branch struct {
	Cond Expr
	Is   bool
}

// Choose can always be taken; a plain run takes the first of a node's.
type Choose struct {
	Option int
	Order  bool // it picks an evaluation order, not the option of a core.Choice
}

// Assume ends the run quietly unless Cond holds.
type Assume struct{ Cond Expr }

// Check is a fault unless Cond holds. If the fault is not selected it ends the run, with a note.
type Check struct {
	Cond    Expr
	Fault   core.Fault
	Message string
	Node    core.Node
}

// Load reads Dst's type at Addr. It may be a memory fault. Indeterminate bytes
// are an uninit fault or, where that is not selected, get any value and keep it.
type Load struct {
	Dst     *Var
	Addr    Expr
	Lenient bool // as in core.Load
}

// Store writes X at Addr. It may be a memory fault.
type Store struct{ Addr, X Expr }

// Copy is core.Copy. A Size of zero accesses nothing and a negative one is a memory fault, as for Fill.
type Copy struct{ To, From, Size Expr }

// Fill is core.Fill.
type Fill struct{ To, Byte, Size Expr }

// Alloc makes an object of Count Elems: core.Alloc, or the storage of the local Var, whose Allocator is core.Stack.
type Alloc struct {
	Dst       *Var
	Elem      *core.Type
	Count     Expr // not negative
	Zeroed    bool
	Allocator core.Allocator
	Var       *core.Var
	Name      string // as in core.Alloc
	Align     int64  // likewise
}

// Free is core.Free, or the end of a local.
type Free struct {
	Addr      Expr
	Allocator core.Allocator
}

// Extent is core.Extent. It may be a memory fault.
type Extent struct {
	Dst  *Var
	Addr Expr
}

// Call calls Func. Dsts match Func.Results.
type Call struct {
	Dsts []*Var
	Func *Func
	Args []Expr
}

// Return ends a call. Values match Func.Results.
type Return struct{ Values []Expr }

// Spawn starts a thread in Func and gives Dst its core.Thread.
type Spawn struct {
	Dst  *Var
	Func *Func
	Args []Expr
	// Thread, under Options.GlobalVars, is that value if it is the same in every run, and otherwise 0.
	Thread int64
}

// Finished tells Dst whether Thread has ended.
type Finished struct {
	Dst    *Var
	Thread Expr
}

// Begin opens an atomic section. Sections nest.
type Begin struct{}

// End closes the innermost atomic section, if there is one.
type End struct{}

// Await stands inside an atomic section. Unless Cond holds, the thread could not have entered the outermost one.
type Await struct {
	Cond     Expr
	Spurious bool // as in core.Await
}

// Print is core.Print.
type Print struct{ Items []Item }

// Item is core.Item.
type Item struct {
	Text   string
	X      Expr
	Format string
}

// Exit ends the program with Status. If Thread is set it ends only this thread,
// frees the locals that it still has, and records Status, if there is one, for the program's end.
type Exit struct {
	Status Expr // integral, or nil
	Thread bool
}

// Started follows the initialisation of the globals.
type Started struct{}

// Label is the departure from a label. A thread stands at the label while this is its next edge.
type Label struct{ Name string }

// Unmodelled stops the run, and rules out a proof if it can be reached.
type Unmodelled struct{ Reason string }

// Loop does nothing. It leaves the head of a loop of the source, and under Options.Modular carries its annotations.
type Loop struct {
	Core       *core.Loop // nil for a loop that a Goto makes, which has this edge under Options.FewStates
	Invariants []Clause
	Variant    *Clause
}

// Claim is core.Claim, under Options.Modular.
type Claim struct{ Clause Clause }

func (*Nop) op()        {}
func (*Set) op()        {}
func (*Havoc) op()      {}
func (*Input) op()      {}
func (*Branch) op()     {}
func (*Choose) op()     {}
func (*Assume) op()     {}
func (*Check) op()      {}
func (*Load) op()       {}
func (*Store) op()      {}
func (*Copy) op()       {}
func (*Fill) op()       {}
func (*Alloc) op()      {}
func (*Free) op()       {}
func (*Extent) op()     {}
func (*Call) op()       {}
func (*Return) op()     {}
func (*Spawn) op()      {}
func (*Finished) op()   {}
func (*Begin) op()      {}
func (*End) op()        {}
func (*Await) op()      {}
func (*Print) op()      {}
func (*Exit) op()       {}
func (*Started) op()    {}
func (*Label) op()      {}
func (*Unmodelled) op() {}
func (*Loop) op()       {}
func (*Claim) op()      {}
