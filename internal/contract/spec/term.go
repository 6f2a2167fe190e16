package spec

import (
	"math/big"

	"github.com/tenet/tenet/core"
)

// Label names a state: one of those below, a label of the function, or a parameter of a Func or a Lemma.
type Label string

// The states that have names of their own.
const (
	Here        Label = "Here" // where the annotation stands; in a postcondition, on return
	Pre         Label = "Pre"  // on entry to the function
	LoopEntry   Label = "LoopEntry"
	LoopCurrent Label = "LoopCurrent" // at the start of the innermost loop's round
)

// Op says what a Term is.
type Op uint8

// The operators. Those that read a state read the one that the Term's only Label names.
const (
	Const    Op = iota // Value; at a pointer type, null
	Bound              // Var, of a quantifier, a Range or a Func
	Variable           // the scalar Var of the program, in a state
	Address            // of Var
	Load               // the scalar at Args[0], in a state
	Result
	ExitStatus
	Shift    // the pointer Args[0], moved by Args[1] times Size bytes
	Distance // between two pointers, in units of Size bytes
	Base     // the start of the object that Args[0] points into
	Offset   // of Args[0] in its object, in bytes
	Length   // of the object that Args[0] points into, in bytes and in a state
	Convert  // wraps an integer into the Term's type
	Add
	Sub
	Mul
	Div // truncates
	Rem
	Shl
	Shr
	BitAnd
	BitOr
	BitXor
	Eq
	Lt // of integers, or of pointers into one object
	Le
	Not
	And
	Or
	Implies
	Cond
	Forall // Vars, each within its type, in Args[0]
	Exists
	Apply // Func, with Labels for its own
	// The rest speak of Sets.
	Valid // in a state, they can be read and written
	Readable
	Initialized
	Separated // the two sets have no byte in common
	Freeable  // Args[0] is, in a state, the start of a live object from malloc
)

// Term is a value or a formula.
type Term struct {
	core.Pos
	Op     Op
	Type   *core.Type // Bool, Integer, a machine integer or a pointer
	Args   []*Term
	Value  *big.Int
	Size   int64
	Member string // that a Shift selects, for reports
	Var    *core.Var
	Vars   []*core.Var
	Func   *Func
	Labels []Label
	Sets   []*Locations
}

// Walk calls visit on t, which may be nil, and on all terms under it. It does not enter definitions.
func (t *Term) Walk(visit func(*Term)) {
	if t == nil {
		return
	}
	visit(t)
	for _, arg := range t.Args {
		arg.Walk(visit)
	}
	for _, set := range t.Sets {
		set.Walk(visit)
	}
}

// Walk calls visit on the terms of l.
func (l *Locations) Walk(visit func(*Term)) {
	l.Address.Walk(visit)
	for _, r := range l.Ranges {
		r.Low.Walk(visit)
		r.High.Walk(visit)
	}
}

// Walk calls visit on every term of s, and locations on every set of locations.
// Both are told the function whose contract holds it, if one does.
func (s *Spec) Walk(visit func(*core.Func, *Term), locations func(*core.Func, *Locations)) {
	w := &walker{visit: visit, locations: locations}
	for _, f := range s.Funcs {
		w.terms(f.Body)
		w.terms(f.Reads...)
		for _, c := range f.Cases {
			w.terms(c.X)
		}
	}
	for _, lemma := range s.Lemmas {
		w.terms(lemma.X)
	}
	for _, claim := range s.Claims {
		w.clauses(nil, claim)
	}
	for _, loop := range s.Loops {
		w.clauses(loop.Invariants, loop.Variant)
		w.frame(loop.Frame)
	}
	for f, c := range s.Contracts {
		w.in = f
		w.clauses(c.Covers, c.Terminates, c.Decreases)
		for _, b := range c.Behaviors {
			w.terms(b.Assumes)
			w.clauses(b.Requires)
			w.clauses(b.Ensures)
			w.clauses(b.Exits)
			for _, frame := range b.Frames {
				w.frame(frame)
			}
		}
	}
}

type walker struct {
	in        *core.Func
	visit     func(*core.Func, *Term)
	locations func(*core.Func, *Locations)
}

func (w *walker) term(t *Term) {
	w.visit(w.in, t)
	for _, set := range t.Sets {
		w.locations(w.in, set)
	}
}

func (w *walker) terms(ts ...*Term) {
	for _, t := range ts {
		t.Walk(w.term)
	}
}

func (w *walker) clauses(list []Clause, optional ...*Clause) {
	for _, c := range list {
		w.terms(c.X)
	}
	for _, c := range optional {
		if c != nil {
			w.terms(c.X)
		}
	}
}

func (w *walker) frame(f *Frame) {
	if f == nil {
		return
	}
	for _, set := range f.Locations {
		w.locations(w.in, set)
		set.Walk(w.term)
	}
}
