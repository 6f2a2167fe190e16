// Package cegar proves programs by refining an abstraction from counterexamples.
//
// One loop serves two engines: search the abstraction for a path to a fault, test
// the path symbolically, and if no run follows it, learn predicates that rule it
// out. SLAM's abstraction is a Boolean program, searched with BDDs. BLAST's is a
// tree of abstract states, of which it rebuilds only the part that was too coarse.
//
// Both see the program as Horn clauses (package clause). A path through a
// recursive call is then a tree, and a procedure summary is one more place.
package cegar

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/encode"
	"github.com/tenet/tenet/internal/symbolic/horn"
	"github.com/tenet/tenet/internal/symbolic/invariant"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	// After seedRound rounds, or seedAfter, refinement is likely to be counting the
	// turns of a loop, so the loop spends up to seedTime on cheap invariants.
	seedRound = 8
	seedAfter = time.Second
	seedTime  = 3 * time.Second
)

var errStuck = errors.New("refinement found no predicate that rules out a spurious path; try --engine horn")

// derivation is a path that ends with a clause. It has one premise for each application in the clause's body.
type derivation struct {
	clause   *clause.Clause
	premises []*derivation
}

// abstraction is what the engines differ in.
type abstraction interface {
	// search returns an abstract path to a goal, or nil if there is none.
	search() (*derivation, error)
	// sharpen takes in new predicates, and reports whether they bear on the last path.
	sharpen() bool
	// reached returns the states that the last search reached at a place.
	reached(*clause.Pred) *smt.Term
}

// loop is the state of one refinement.
type loop struct {
	task    engine.Task
	name    string
	shown   bool // the abstraction will be read, so it must be the proof
	problem *encode.Problem
	system  *clause.System
	c       *smt.Context
	solver  *smt.Solver

	abstraction abstraction
	predicates  [][]*smt.Term   // by place
	known       clause.Solution // invariants that need no refinement
	seededAt    int             // the round in which those were guessed; 0 before that
	guessed     string          // the engines that gave the proof, if it uses those
	round       int
	rounds      []result.Round
	announced   map[string]bool // the predicates that rounds have shown
}

// solve returns invariants that exclude every goal, or horn.ErrRefuted if a run reaches a fault.
func (l *loop) solve(problem *encode.Problem, abstract func(*loop) abstraction) (clause.Solution, error) {
	system := problem.System
	solver, err := smt.Start(system.Context, l.task.Solver, l.task.Budget)
	if err != nil {
		return nil, err
	}
	defer solver.Close()
	l.problem, l.system, l.c, l.solver = problem, system, system.Context, solver
	l.predicates, l.known = make([][]*smt.Term, len(system.Preds)), make(clause.Solution, len(system.Preds))
	l.announced = map[string]bool{}
	l.start()
	l.announce(slices.Concat(l.predicates...))
	l.abstraction = abstract(l)
	solution, err := l.refineToEnd()
	if program, ok := l.abstraction.(*boolean); ok && l.shown {
		program.complete()
	}
	return solution, err
}

func (l *loop) refineToEnd() (clause.Solution, error) {
	started := time.Now()
	for l.round = 1; ; l.round++ {
		a := l.abstraction
		l.task.Budget.Report(limit.Progress{Engine: l.name, Detail: fmt.Sprintf("round %d", l.round)})
		path, err := a.search()
		if err != nil {
			return nil, err
		}
		if path == nil {
			return l.proof(a), nil
		}
		if err := l.refine(path); err != nil {
			return nil, err
		}
		stuck := !a.sharpen()
		// What is shown must not depend on how fast the machine is.
		slow := l.round >= seedRound || !l.shown && time.Since(started) > seedAfter
		switch {
		case l.seededAt > 0 && stuck:
			return nil, errStuck
		case l.seededAt > 0 || !stuck && !slow || !l.seed():
		case !l.shown:
			l.guessed = "horn"
			return l.trimmed(l.known), nil
		default:
			l.adoptKnown()
		}
	}
}

// proof returns what the last search reached, and notes whether that needs the guessed invariants.
func (l *loop) proof(a abstraction) clause.Solution {
	solution := l.trimmed(l.solution(a))
	for _, p := range l.system.Preds {
		if slices.ContainsFunc(
			solution[p.ID],
			func(fact *smt.Term) bool { return slices.Contains(l.known[p.ID], fact) },
		) {
			l.guessed = l.name + "+horn"
		}
	}
	return solution
}

// seed finds cheap invariants, and reports whether they are a proof by themselves.
func (l *loop) seed() bool {
	most := seedTime
	if l.shown {
		most = 0
	}
	part := l.task.Budget.Part(most)
	defer part.Stop()
	inference := invariant.New(l.system, l.task.Solver)
	inference.Seeds = l.predicates
	safe, err := inference.Strengthen(invariant.Linear, part)
	l.known, l.seededAt = inference.Known, l.round
	return safe && err == nil
}

// adoptKnown starts afresh with the predicates of guessed invariants that are a proof, so
// that the Boolean program becomes one too.
func (l *loop) adoptKnown() {
	needed := l.trimmed(l.known)
	l.known, l.guessed = make(clause.Solution, len(needed)), l.name+"+horn"
	clear(l.predicates)
	l.start()
	for _, p := range l.system.Preds {
		l.learnAt(p, l.c.And(needed[p.ID]...))
	}
	l.abstraction = newBoolean(l)
}

func (l *loop) trimmed(solution clause.Solution) clause.Solution {
	return invariant.New(l.system, l.task.Solver).Trim(solution, l.task.Budget)
}

func (l *loop) solution(a abstraction) clause.Solution {
	solution := make(clause.Solution, len(l.system.Preds))
	for _, p := range l.system.Preds {
		solution[p.ID] = slices.Concat(l.known[p.ID], smt.Conjuncts(a.reached(p)))
	}
	return solution
}

// guard returns a clause's guard with what is already known of its body.
func (l *loop) guard(cl *clause.Clause) *smt.Term {
	return l.c.And(cl.Guard, l.system.Premises(cl, l.known, l.c.False))
}

// instances states the predicates of a place for the arguments of an application.
// For a clause's head, these are their weakest preconditions.
func (l *loop) instances(app clause.App) []*smt.Term {
	bind, instances := l.system.Binder(app), slices.Clone(l.predicates[app.Pred.ID])
	for i, p := range instances {
		instances[i] = bind(p)
	}
	return instances
}

// satisfiable decides the solver's assertions with some assumptions.
func (l *loop) satisfiable(assumptions ...*smt.Term) (bool, error) {
	answer := l.solver.Check(assumptions...)
	return answer == smt.Sat, l.solver.Err()
}

// refine tests a path. If it is spurious, the places along it get new predicates.
func (l *loop) refine(path *derivation) error {
	steps, err := l.unfold(path)
	if err != nil {
		return err
	}
	core, feasible, err := l.contradiction(steps)
	switch {
	case err != nil:
		return err
	case feasible && path.clause.Doubt != "":
		return errors.New(path.clause.Doubt)
	case feasible:
		return horn.ErrRefuted
	}
	learnt, complete := l.interpolate(steps, core)
	if !complete {
		learnt = append(learnt, l.pullBack(steps, core)...)
	}
	if l.task.Explain {
		l.rounds = append(l.rounds, l.explain(steps, core, learnt))
	}
	return nil
}

// learn makes the atoms of a formula predicates of a place, and returns those that are new. Where each statement
// has a place, they go to all that can state them, as in SLAM; one place at a time would take a round for each path.
func (l *loop) learn(place *clause.Pred, formula *smt.Term) (learnt []*smt.Term) {
	if !l.problem.ByStatement {
		return l.learnAt(place, formula)
	}
	for _, p := range l.system.Preds {
		learnt = append(learnt, l.learnAt(p, formula)...)
	}
	return learnt
}

func (l *loop) learnAt(place *clause.Pred, formula *smt.Term) (learnt []*smt.Term) {
	for _, atom := range smt.Atoms(formula) {
		if place.Covers(atom) && !slices.Contains(l.predicates[place.ID], atom) {
			l.predicates[place.ID] = append(l.predicates[place.ID], atom)
			learnt = append(learnt, atom)
		}
	}
	return learnt
}

// literal returns a formula or its negation.
func (l *loop) literal(t *smt.Term, holds bool) *smt.Term { return l.c.Eq(t, l.c.Bool(holds)) }
