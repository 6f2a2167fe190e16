// Package invariant finds inductive invariants of a clause system by guessing and checking.
//
// Guesses come from the program's conditions and from states that random runs
// reach: affine and polynomial equalities, bounds on variables and on sums,
// remainders, all of these under conditions, and facts about ranges of arrays. The
// solver then looks for a step that breaks a guess. The state that it finds
// weakens the guesses, and so on until they are inductive, as in Houdini.
//
// The work comes in stages, the cheapest first, and each builds on what those
// before it proved.
package invariant

import (
	"slices"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Stage is a family of guesses.
type Stage uint8

// The stages.
const (
	Linear      Stage = iota // equalities, bounds, remainders and the program's own conditions
	Modes                    // the combinations of values of the variables that select among cases
	Arrays                   // facts about every element of a range
	Conditional              // the linear facts that hold under one of the program's conditions
	Algebraic                // polynomial equalities, and equalities up to wrapping
	Tables                   // the results of recursive functions for small arguments
	Contents                 // bounds on all the elements of an array
	Orders                   // facts about any two elements of an array
	Powers                   // a short try of Algebraic, which leaves nothing behind unless it is a proof
	Limits                   // bounds on sums at the ends of types, which show that nothing wraps
)

const (
	// One guess that the solver cannot decide must not cost the whole stage.
	queryTimeout = time.Second
	patientQuery = 4 * queryTimeout
	// A counterexample is followed for followSteps steps, or for about followWork terms, which costs about one query.
	followSteps = 12
	followWork  = 6000
	// maxCases bounds the conditions of one predicate, and allCases those of all together.
	// Each repeats the linear facts.
	maxCases = 16
	allCases = 160
	// stationCases bounds those of what one thread knows, since each fact must survive every write of another.
	stationCases = 3
)

// Z3 has two solvers for linear arithmetic. Each is lost on some remainders that the other decides at once.
const (
	olderArithmetic = "(set-option :smt.arith.solver 2)"
	newerArithmetic = "(set-option :smt.arith.solver 6)"
)

// Inference is a search for invariants.
type Inference struct {
	// Known is inductive at all times. It may be given facts that are inductive together with it.
	Known clause.Solution

	system     *clause.System
	c          *smt.Context
	solverName string
	solver     *smt.Solver
	budget     *limit.Budget
	text       *text
	simulator  *simulator
	runs       [][]state // by predicate
	blockSize  int       // the mean size of the clauses that leave a predicate
	quantified bool      // some fact may mention the Cell
	// Seeds are further guesses, by predicate, for the Linear stage.
	Seeds clause.Solution
}

// New prepares a search that knows nothing yet.
func New(system *clause.System, solverName string) *Inference {
	n := len(system.Preds)
	in := &Inference{
		Known: make(clause.Solution, n), Seeds: make(clause.Solution, n),
		system: system, c: system.Context, solverName: solverName, text: readText(system),
	}
	in.simulator = newSimulator(system, in.text.constants)
	for _, cl := range system.Clauses {
		in.blockSize += smt.Size(cl.Terms()...)
	}
	in.blockSize = in.blockSize/max(n, 1) + 1
	return in
}

// within runs work with a solver that ends with budget.
func (in *Inference) within(budget *limit.Budget, work func()) error {
	solver, err := smt.Start(in.c, in.solverName, budget)
	if err != nil {
		return err
	}
	defer solver.Close()
	solver.Timeout = queryTimeout
	solver.Declare(in.system.Ubiquitous()...)
	in.solver, in.budget = solver, budget
	work()
	return nil
}

// Strengthen adds to Known what a stage can prove within budget, and reports whether Known then excludes every goal.
func (in *Inference) Strengthen(stage Stage, budget *limit.Budget) (safe bool, err error) {
	if stage == Powers {
		return in.tryPowers(budget)
	}
	err = in.within(budget, func() {
		if in.solver.IsZ3() && stage != Algebraic && !in.text.nonlinear {
			in.solver.Prelude, in.solver.Alternative = olderArithmetic, newerArithmetic
			in.solver.Timeout /= 2
		}
		switch stage {
		case Modes:
			safe = in.findModes() && in.safe()
			return
		case Tables:
			safe = in.tryAlone(in.tableGuesses(), false)
			return
		case Orders:
			safe = in.tryAlone(in.orderGuesses(), true)
			return
		case Contents:
			safe = in.tryAlone(in.contentGuesses(), true)
			return
		}
		if in.runs == nil {
			in.runs = in.reachable(false)
		}
		if regions := in.regions(stage); regions != nil {
			in.newHoudini(regions).run()
			safe = in.safe()
		}
	})
	return safe, err
}

// tryPowers spares a proof by polynomials the wait for Conditional, and that stage the cost of nonlinear facts.
func (in *Inference) tryPowers(budget *limit.Budget) (safe bool, err error) {
	const patience = 3 * time.Second
	budget = budget.Part(patience)
	defer budget.Stop()
	before := slices.Clone(in.Known)
	if safe, err = in.Strengthen(Algebraic, budget); !safe {
		in.Known = before
	}
	return safe, err
}

// tryAlone keeps what holds of some guesses only if that is a proof, since it would slow every later query.
func (in *Inference) tryAlone(guesses clause.Solution, quantified bool) bool {
	if len(slices.Concat(guesses...)) == 0 {
		return false
	}
	// The guesses are few and mostly right, so one query may have to prove them all.
	in.solver.Timeout = patientQuery
	before, wasQuantified := slices.Clone(in.Known), in.quantified
	if in.quantified = wasQuantified || quantified; in.runs == nil {
		in.runs = in.reachable(false)
	}
	hoped := slices.Clone(in.Known)
	for id, facts := range guesses {
		hoped[id] = slices.Concat(hoped[id], facts)
	}
	safe := in.excludesGoals(hoped)
	if safe {
		in.newHoudini(func(p *clause.Pred) []*region {
			r := newRegion(&shape{guesses: guesses[p.ID]}, in.c.True)
			r.reached, r.flat = true, true
			return []*region{r}
		}).run()
		safe = in.safe()
	}
	if !safe {
		in.Known, in.quantified = before, wasQuantified
	}
	return safe
}

// regions returns how a stage starts each predicate's candidate, or nil if it has nothing to try.
func (in *Inference) regions(stage Stage) func(*clause.Pred) []*region {
	var guesses clause.Solution
	switch stage {
	case Linear, Conditional:
		return func(p *clause.Pred) []*region { return in.linearRegions(p, stage == Conditional) }
	case Arrays:
		guesses = in.arrayGuesses()
	case Limits:
		guesses = in.limitGuesses()
	case Algebraic:
		guesses = in.algebraicGuesses()
	}
	if len(slices.Concat(guesses...)) == 0 {
		return nil
	}
	in.quantified = in.quantified || stage == Arrays
	return func(p *clause.Pred) []*region {
		s := in.text.shapeOf(p)
		s.guesses = append(s.guesses, guesses[p.ID]...)
		return []*region{newRegion(s, in.c.True)}
	}
}

func (in *Inference) linearRegions(p *clause.Pred, conditional bool) []*region {
	s := in.text.shapeOf(p)
	s.guesses = append(s.guesses, in.Seeds[p.ID]...)
	regions := []*region{newRegion(s, in.c.True)}
	if conditional {
		limit := min(max(allCases/len(in.system.Preds), 2), maxCases)
		switch p.Kind {
		case clause.Shared:
			limit = maxCases
		case clause.Station:
			limit = min(limit, stationCases)
		}
		for _, when := range in.text.cases(p, limit) {
			regions = append(regions, newRegion(s, when))
		}
	}
	return regions
}

func (in *Inference) safe() bool { return in.excludesGoals(in.Known) }

func (in *Inference) excludesGoals(facts clause.Solution) bool {
	return !slices.ContainsFunc(in.system.Clauses, func(cl *clause.Clause) bool {
		return cl.Head == nil &&
			in.solver.CheckOnly(in.system.Premises(cl, facts, in.c.False), cl.Guard) != smt.Unsat
	})
}
