// Package clause states the safety of a program as constrained Horn clauses.
//
// Each unknown predicate stands for the states that reach a cut point: a loop
// head, a call of a recursive function, its return, or a place where threads
// interleave. Each clause is a loop-free block between cut points, as package
// symbolic gives it. Formulas for the predicates that make every clause valid are
// a proof, however they were found.
package clause

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// System is a set of clauses.
type System struct {
	Context *smt.Context
	Preds   []*Pred // Preds[i].ID is i
	Clauses []*Clause
	// Cell is an integer variable for facts about arrays. A fact that mentions it holds for all its values.
	// OtherCell is a second such variable, for facts about any two elements.
	Cell, OtherCell *smt.Term
	// Exact is set if a derivation of a goal is a run of the program, and not just of an abstraction.
	Exact bool
	// Counts are the parameters that count the threads at one place.
	Counts map[*smt.Term]bool
}

// Kind says what a predicate stands for.
type Kind uint8

// The kinds of predicate.
const (
	Loop     Kind = iota // the states at a loop head
	Point                // the states at another node
	Entry                // the arguments and globals with which a function is called
	Summary              // those, with its results and the globals on return
	Shared               // what all threads share, at any time
	Station              // the locals of a thread that stands at a node, with what it shares
	Junction             // the states in which each thread stands at a given node
	Pair                 // some locals of two threads, each at a given node
)

// Pred is an unknown relation.
type Pred struct {
	ID     int
	Kind   Kind
	Params []*smt.Term // distinct variables; predicates use the same one for the same part of the state
	Func   *flow.Func  // may be nil
	Node   *flow.Node  // of a Loop or a Point
	Pos    core.Pos
	// Hints are integer terms over Params that may be worth bounding or testing for zero.
	Hints   []*smt.Term
	Guesses []*smt.Term // formulas over Params that may hold
	Call    *Call       // of a Summary; may be nil
}

// Call says how a summary's parameters make a function.
type Call struct {
	Entry     *Pred
	Arguments []*smt.Term // for each parameter of Entry, that of the summary which keeps its value
	Outputs   []*smt.Term // the results, and what the function may change
}

// App applies a predicate.
type App struct {
	Pred *Pred
	Args []*smt.Term
}

// Clause says that Body and Guard imply Head, for all values of its variables.
type Clause struct {
	Body  []App
	Guard *smt.Term
	Head  *App // nil in a goal, which says that Body and Guard cannot hold
	// Doubt, in a goal, names the construct that is not modelled; it is empty if the goal is a fault.
	Doubt string
	// Aside is set if the head is about a thread that stands by while another moves.
	Aside bool
}

// Solution gives each predicate, by ID, a conjunction of facts over its Params and the two cells.
type Solution [][]*smt.Term

// New returns a System with no clauses.
func New(c *smt.Context) *System {
	return &System{Context: c, Cell: c.Fresh("k", smt.Int), OtherCell: c.Fresh("j", smt.Int), Counts: map[*smt.Term]bool{}}
}

// Declare adds a predicate.
func (s *System) Declare(p Pred) *Pred {
	p.ID = len(s.Preds)
	s.Preds = append(s.Preds, &p)
	return &p
}

// Add adds a clause, unless it is plainly valid.
func (s *System) Add(cl Clause) {
	if !cl.Guard.IsFalse() {
		s.Clauses = append(s.Clauses, &cl)
	}
}

// Shared returns the predicate of what all threads share, or nil.
func (s *System) Shared() *Pred {
	if i := slices.IndexFunc(s.Preds, func(p *Pred) bool { return p.Kind == Shared }); i >= 0 {
		return s.Preds[i]
	}
	return nil
}

// Ubiquitous returns variables that nearly every clause mentions.
func (s *System) Ubiquitous() []*smt.Term {
	if shared := s.Shared(); shared != nil {
		return shared.Params
	}
	return nil
}

// Self applies p to its own parameters.
func (p *Pred) Self() App { return App{p, slices.Clone(p.Params)} }

// Terms returns the guard of cl and all its arguments.
func (cl *Clause) Terms() []*smt.Term {
	terms := []*smt.Term{cl.Guard}
	for _, app := range cl.Body {
		terms = append(terms, app.Args...)
	}
	if cl.Head != nil {
		terms = append(terms, cl.Head.Args...)
	}
	return terms
}

// Binder returns the function that states a fact of app's predicate for app's arguments.
func (s *System) Binder(app App) func(fact *smt.Term) *smt.Term {
	if slices.Equal(app.Args, app.Pred.Params) {
		return func(fact *smt.Term) *smt.Term { return fact }
	}
	with := make(map[*smt.Term]*smt.Term, len(app.Args))
	for i, param := range app.Pred.Params {
		with[param] = app.Args[i]
	}
	return s.Context.Rewriter(func(t *smt.Term) *smt.Term { return with[t] })
}

// Quantified reports whether a fact mentions the Cell.
func (s *System) Quantified(fact *smt.Term) bool { return slices.Contains(smt.Vars(fact), s.Cell) }

// Instances returns a function that weakens a fact to a formula with no implicit
// quantifier: it takes each cell to be itself, and each index that terms read at.
func (s *System) Instances(terms ...*smt.Term) func(fact *smt.Term) *smt.Term {
	const maxInstances = 16
	var indices []*smt.Term
	smt.Walk(func(t *smt.Term) bool {
		readsEntry := t.Op == smt.OpSelect && t.Sort.Kind != smt.KindArray && t.Args[1].Sort == smt.Int
		if readsEntry && !slices.Contains(indices, t.Args[1]) {
			indices = append(indices, t.Args[1])
		}
		return !t.IsQuantifier() && len(indices) < maxInstances
	}, terms...)
	return func(fact *smt.Term) *smt.Term {
		if len(indices) == 0 || !s.Quantified(fact) {
			return fact
		}
		others := []*smt.Term{s.OtherCell}
		if slices.Contains(smt.Vars(fact), s.OtherCell) {
			others = indices
		}
		all := []*smt.Term{fact}
		for _, index := range indices {
			for _, other := range others {
				all = append(all, s.Context.Substitute(fact, map[*smt.Term]*smt.Term{s.Cell: index, s.OtherCell: other}))
			}
		}
		return s.Context.And(all...)
	}
}

// Premises returns what a solution lets one assume of cl's body in order to show goal.
func (s *System) Premises(cl *Clause, solution Solution, goal *smt.Term) *smt.Term {
	instances := s.Instances(append(cl.Terms(), goal)...)
	var premises []*smt.Term
	for _, app := range cl.Body {
		bind := s.Binder(app)
		for _, fact := range solution[app.Pred.ID] {
			premises = append(premises, instances(bind(fact)))
		}
	}
	return s.Context.And(premises...)
}
