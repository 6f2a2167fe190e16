// Package fol is first-order logic over integers, pointers and memories, and the search for its proofs.
//
// Package smt serves formulas that a solver can decide. Here they have quantifiers and defined functions, so
// whether a solver finds a proof depends on how it is asked. A term therefore keeps what it means (a symbol
// knows its definition) and leaves open how it is written. A Style makes that choice (style.go): definitions
// become axioms that triggers instantiate, which suits proofs, or are expanded away, which suits counterexamples.
// A Prover tries styles, solvers, splits of the goal and induction, cheap ones first (prover.go).
package fol

import (
	"math/big"
	"slices"
	"strconv"
)

// Sort is the type of a term. Sorts compare with ==.
type Sort struct {
	Name string
	// A memory maps each Index to an Elem, which lies in Range if it is an integer.
	Index, Elem *Sort
	Range       Interval
}

// The sorts that are not memories. A pointer is an object and an offset in bytes, both integers.
var (
	Bool    = &Sort{Name: "Bool"}
	Int     = &Sort{Name: "Int"}
	Pointer = &Sort{Name: "Ptr"}
)

// Op is the operator at the root of a term.
type Op uint8

// The operators.
const (
	OpConst Op = iota // Value; a Boolean is 0 or 1
	OpVar             // a bound variable
	OpApply           // Symbol, which may take no arguments
	OpNot
	OpAnd
	OpOr
	OpIte
	OpEq
	OpLe
	OpAdd
	OpMul // a constant factor comes first
	OpDiv // Euclidean, as is OpMod
	OpMod
	OpPointer // of an object and an offset
	OpObject
	OpOffset
	OpShift // a pointer moved by an index times Value bytes
	OpRead  // of a memory at an index
	OpForall
)

// Term is an immutable formula or value. Equal terms of one Context are one pointer.
type Term struct {
	Op     Op
	Sort   *Sort
	Args   []*Term // of a quantifier: its variables, then its body
	Value  *big.Int
	Symbol *Symbol
	Bounds Interval // holds an integer term

	id         int
	free       []*Term // the bound variables that it leaves open
	quantified bool
}

// Symbol is a constant or a function.
type Symbol struct {
	Name   string
	Params []*Term // variables
	Sort   *Sort
	Range  Interval // holds an integer result
	Serial int      // counts up in the order of making

	// Body, if not nil, is the result. For a memory it is what the memory holds at Cell.
	Body *Term
	Cell *Term
	// Recursive says that Body mentions the symbol. It is then a definition only where Domain holds.
	Recursive bool
	Domain    *Term
	// Facts are formulas over Params that are true of every application.
	Facts []*Term
	// Cases are closed formulas that define a predicate inductively, and Inversion says that one of them applies.
	Cases     []*Term
	Inversion *Term
	// Bits, if not empty, says that the function is this operator of SMT-LIB on unsigned vectors of Width bits.
	Bits  string
	Width int
	// Inexact says that what is known of the symbol leaves out part of its meaning, so a model proves nothing.
	Inexact bool
	// Logic marks the user's own functions, by which lemmas are found to be relevant.
	Logic bool
}

// Context makes terms. It belongs to one goroutine at a time.
type Context struct {
	True, False *Term

	terms   map[string]*Term
	serial  int
	builtin map[string]*Symbol
	// These remember Object and Lookup, which would otherwise follow each of the paths through merged states.
	objects map[*Term]*Term
	lookups map[[2]*Term]*Term
}

// NewContext returns an empty Context.
func NewContext() *Context {
	c := &Context{terms: map[string]*Term{}, builtin: map[string]*Symbol{}}
	c.objects, c.lookups = map[*Term]*Term{}, map[[2]*Term]*Term{}
	c.True = c.intern(Term{Op: OpConst, Sort: Bool, Value: big.NewInt(1)})
	c.False = c.intern(Term{Op: OpConst, Sort: Bool, Value: big.NewInt(0)})
	return c
}

// Mark returns a number that is below the Serial of every symbol made from now on, and of no other.
func (c *Context) Mark() int { return c.serial }

// Size is the number of terms made so far.
func (c *Context) Size() int { return len(c.terms) }

func (c *Context) intern(t Term) *Term {
	key := append(make([]byte, 0, 64), byte(t.Op), t.Sort.Name[0])
	if t.Value != nil {
		key = t.Value.Append(key, 32)
	}
	if t.Symbol != nil {
		key = strconv.AppendInt(key, int64(t.Symbol.Serial), 32)
	}
	for _, arg := range t.Args {
		key = strconv.AppendInt(append(key, ' '), int64(arg.id), 32)
	}
	if known := c.terms[string(key)]; known != nil {
		return known
	}
	t.id, t.quantified = len(c.terms), t.Op == OpForall
	for _, arg := range t.Args {
		t.quantified = t.quantified || arg.quantified
		for _, v := range arg.free {
			bound := t.Op == OpForall && slices.Contains(t.Args[:len(t.Args)-1], v)
			if !bound && !slices.Contains(t.free, v) {
				t.free = append(t.free, v)
			}
		}
	}
	if t.Op == OpVar {
		t.free = []*Term{&t}
	}
	c.terms[string(key)] = &t
	return &t
}

// Declare returns a new symbol, of which nothing is known yet.
func (c *Context) Declare(name string, sort *Sort, params ...*Term) *Symbol {
	c.serial++
	return &Symbol{Name: name, Sort: sort, Params: params, Serial: c.serial}
}

// Fresh returns a new constant.
func (c *Context) Fresh(name string, sort *Sort) *Term { return c.Apply(c.Declare(name, sort)) }

// Ranged returns a new integer constant that lies in an interval.
func (c *Context) Ranged(name string, within Interval) *Term {
	symbol := c.Declare(name, Int)
	symbol.Range = within
	return c.Apply(symbol)
}

// Var returns a new variable for a quantifier or a definition.
func (c *Context) Var(name string, sort *Sort) *Term {
	return c.intern(Term{Op: OpVar, Sort: sort, Symbol: c.Declare(name, sort)})
}

// Apply returns a function's result.
func (c *Context) Apply(f *Symbol, args ...*Term) *Term {
	return c.intern(Term{Op: OpApply, Sort: f.Sort, Symbol: f, Args: args, Bounds: f.Range})
}

// IsConst reports whether t is a number or a truth value.
func (t *Term) IsConst() bool { return t.Op == OpConst }

// IsTrue reports whether t is the constant true.
func (t *Term) IsTrue() bool { return t.Op == OpConst && t.Sort == Bool && t.Value.Sign() != 0 }

// IsFalse reports whether t is the constant false.
func (t *Term) IsFalse() bool { return t.Op == OpConst && t.Sort == Bool && t.Value.Sign() == 0 }

// Quantified reports whether t has a quantifier, outside any definition.
func (t *Term) Quantified() bool { return t.quantified }

// Closed reports whether t leaves no variable open.
func (t *Term) Closed() bool { return len(t.free) == 0 }

// Uses reports whether t leaves the variable v open.
func (t *Term) Uses(v *Term) bool { return slices.Contains(t.free, v) }

func (t *Term) binding() (vars []*Term, body *Term) {
	return t.Args[:len(t.Args)-1], t.Args[len(t.Args)-1]
}

// Walk calls visit once on each distinct term under roots, and enters it if visit returns true.
func Walk(visit func(*Term) bool, roots ...*Term) {
	seen := map[*Term]bool{}
	var enter func(*Term)
	enter = func(t *Term) {
		if seen[t] {
			return
		}
		if seen[t] = true; visit(t) {
			for _, arg := range t.Args {
				enter(arg)
			}
		}
	}
	for _, root := range roots {
		enter(root)
	}
}

// Contains reports whether test holds of t or of a term under it.
func (t *Term) Contains(test func(*Term) bool) (found bool) {
	Walk(func(u *Term) bool {
		found = found || test(u)
		return !found
	}, t)
	return found
}

// Symbols returns the symbols of roots and of all that is known of those symbols, in the order of first use.
func Symbols(roots ...*Term) (found []*Symbol) {
	listed, seen := map[*Symbol]bool{}, map[*Term]bool{}
	var enter func(*Term)
	enter = func(t *Term) {
		if t == nil || seen[t] {
			return
		}
		seen[t] = true
		for _, arg := range t.Args {
			enter(arg)
		}
		if f := t.Symbol; t.Op == OpApply && !listed[f] {
			listed[f], found = true, append(found, f)
			for _, known := range slices.Concat([]*Term{f.Body, f.Domain, f.Inversion}, f.Facts, f.Cases) {
				enter(known)
			}
		}
	}
	for _, root := range roots {
		enter(root)
	}
	return found
}
