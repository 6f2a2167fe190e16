// Package spec is the logic in which a front end says what a core program should do: contracts,
// loop annotations and assertions, over terms that may use defined and axiomatised functions.
//
// A Spec stands beside its program and points into it, so engines that only run the program never see it.
// Terms are total and have no effects. Their integers are unbounded; a machine type only gives a range.
package spec

import "github.com/tenet/tenet/core"

// Spec is all the annotations of a program.
type Spec struct {
	Funcs     []*Func  // in the order of their declarations; each uses only itself and earlier ones
	Lemmas    []*Lemma // likewise, with the axioms
	Contracts map[*core.Func]*Contract
	Loops     map[*core.Loop]*Loop
	Claims    map[*core.Claim]*Clause
	Extern    map[*core.Var]bool // globals that are defined elsewhere, so their first value is not known
	Constant  map[*core.Var]bool // globals that are declared constant, arrays and structs too
	Ghosts    []Extent           // code that only a proof runs
	Puns      [][2]*core.Type    // types as which an annotation takes one pointer; Void may be any
	Notes     []core.Note        // on what was read and has no part in a proof
}

// New returns a Spec that says nothing.
func New() *Spec {
	return &Spec{
		Contracts: map[*core.Func]*Contract{}, Loops: map[*core.Loop]*Loop{},
		Claims: map[*core.Claim]*Clause{}, Extern: map[*core.Var]bool{}, Constant: map[*core.Var]bool{},
	}
}

// Empty reports whether the program has no annotation.
func (s *Spec) Empty() bool {
	return len(s.Funcs)+len(s.Lemmas)+len(s.Contracts)+len(s.Loops)+len(s.Claims)+len(s.Ghosts)+len(s.Extern) == 0
}

// Extent is the text of one file between two positions.
type Extent struct{ From, To core.Pos }

// Holds reports whether pos lies in e.
func (e Extent) Holds(pos core.Pos) bool {
	notAfter := func(a, b core.Pos) bool { return a.Line < b.Line || a.Line == b.Line && a.Column <= b.Column }
	return pos.File == e.From.File && notAfter(e.From, pos) && notAfter(pos, e.To)
}

// IsGhost reports whether pos lies in ghost code.
func (s *Spec) IsGhost(pos core.Pos) bool {
	for _, e := range s.Ghosts {
		if e.Holds(pos) {
			return true
		}
	}
	return false
}

// Mode says what a proof does with a clause.
type Mode uint8

// The modes.
const (
	Assert Mode = iota // it is proved, and then assumed
	Check              // it is only proved
	Admit              // it is only assumed
)

// Clause is a formula or a number, as the user wrote it.
type Clause struct {
	core.Pos
	X    *Term
	Text string
	Mode Mode
	When *Term // if not nil, the clause applies only if this held on entry to the function
}

// Contract specifies a function. In its terms a parameter stands for its value on entry.
type Contract struct {
	core.Pos
	Behaviors  []*Behavior // the first has no name and assumes nothing
	Terminates *Clause     // on entry: when it must end
	Decreases  *Clause
	Covers     []Clause // on entry, given the precondition: that behaviors are complete or disjoint
	Copies     []Copy
	// These have no term. They say that it leaves nothing allocated, and that it frees nothing of its caller's.
	AllocatesNothing, FreesNothing *Clause
}

// Copy is a parameter that points to an object of the call's own: a struct passed by value, or the result.
type Copy struct {
	Param  *core.Var
	Type   *core.Type
	Result bool
}

// Behavior is a case of a contract.
type Behavior struct {
	Name              string
	Assumes           *Term // on entry
	Requires, Ensures []Clause
	Exits             []Clause // hold if the function ends the program
	Frames            []*Frame // each holds; their locations are as found on entry
}

// Frame is the locations that some code may write.
type Frame struct {
	core.Pos
	Text      string
	Locations []*Locations
}

// Loop annotates a loop.
type Loop struct {
	Invariants []Clause
	Variant    *Clause // a number, or a formula that relates the end of a round to LoopCurrent
	Frame      *Frame  // its locations are as found at the start of each round
}

// Locations is a scalar variable, or the places of one type at Address for all values of the Ranges' variables.
type Locations struct {
	Var     *core.Var
	Address *Term
	Type    *core.Type
	Ranges  []Range
}

// Range lets Var run from Low to High. A nil end is open.
type Range struct {
	Var       *core.Var
	Low, High *Term
}

// Func is a function of the logic; a predicate is one whose Result is Bool.
// It has a Body, or Cases, or else only axioms say what it is.
type Func struct {
	core.Pos
	Name   string
	Labels []Label // the states that it may read
	Params []*core.Var
	Result *core.Type
	Body   *Term
	Cases  []*Lemma // it is the least predicate that makes these true
	// Reads are terms that read what a function with no definition depends on. If ReadsAll, that is everything.
	Reads    []*Term
	ReadsAll bool
}

// Lemma is a formula that holds for all states that its Labels may stand for.
type Lemma struct {
	Clause
	Name   string
	Labels []Label
	Axiom  bool
}
