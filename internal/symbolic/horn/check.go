package horn

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/bmc"
	"github.com/tenet/tenet/internal/symbolic/certify"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/encode"
	"github.com/tenet/tenet/internal/symbolic/invariant"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Check states a program as clauses and solves them. Threads can be stated in several ways, which it tries in turn.
func Check(task engine.Task) engine.Answer {
	if _, err := smt.Find(task.Solver); err != nil {
		return engine.Unknown(err.Error())
	}
	a := &attempts{task: task}
	if a.try(encode.Options{Product: true}) || a.problem != nil && !a.problem.Threaded {
		return a.answer
	}
	for {
		racy := len(a.racy)
		if a.try(encode.Options{Local: true, Fuse: true, Racy: a.racy}) {
			return a.answer
		}
		if len(a.racy) == racy {
			break
		}
	}
	if !a.try(encode.Options{Fuse: true, Racy: a.racy}) && a.problem != nil && a.problem.Fused {
		a.try(encode.Options{})
	}
	return a.answer
}

// attempts is what the ways of stating a program have given so far.
type attempts struct {
	task    engine.Task
	answer  engine.Answer   // of the last
	problem *encode.Problem // likewise; nil if it could not be stated
	racy    []string        // the variables that it is no use to fuse
}

// leastTime is what an attempt gets that another could follow, if there is that much.
const leastTime = 6 * time.Second

var errRacy = errors.New("a variable that seemed to be under a lock may be in a race")

// try makes an attempt, and reports whether that ends the check.
func (a *attempts) try(options encode.Options) bool {
	task := a.task
	problem, err := encode.Build(task, options)
	if err != nil {
		a.answer, a.problem = engine.Unknown(err.Error()), nil
		return task.Budget.Spent()
	}
	budget := task.Budget
	if problem.Fused || problem.Threaded && (options.Product || options.Local) {
		left, _ := budget.Remaining()
		budget = budget.Part(max(leastTime, left/2))
		defer budget.Stop()
	}
	var solution clause.Solution
	if options.Local && a.noteRaces(problem, seenInRaces(problem, task.Solver, budget)) {
		err = errRacy
	} else {
		solution, err = solve(problem.System, task.Solver, budget, func(known clause.Solution) error {
			if options.Local && a.noteRaces(problem, mayRace(problem, known, task.Solver, budget)) {
				return errRacy
			}
			return nil
		})
	}
	a.answer, a.problem = Conclude(task, problem, solution, err), problem
	return a.answer.Verdict != result.Unknown || a.answer.Unprovable || task.Budget.Spent()
}

// noteRaces adds to the racy variables those whose race may happen, and reports whether there are any.
func (a *attempts) noteRaces(problem *encode.Problem, mayHappen func(race *smt.Term) bool) (found bool) {
	for _, name := range slices.Sorted(maps.Keys(problem.Guarded)) {
		if mayHappen(problem.Guarded[name]) {
			a.racy, found = append(a.racy, name), true
		}
	}
	return found
}

// seenInRaces tells a race that random runs show, which saves a search for invariants.
func seenInRaces(problem *encode.Problem, solver string, budget *limit.Budget) func(*smt.Term) bool {
	if len(problem.Guarded) == 0 {
		return nil
	}
	return invariant.New(problem.System, solver).Witnessed(problem.Shared(), budget)
}

// mayRace tells a race that some invariants do not exclude. To go on with it would mostly waste the whole attempt.
func mayRace(problem *encode.Problem, known clause.Solution, name string, budget *limit.Budget) func(*smt.Term) bool {
	return func(race *smt.Term) bool {
		solver, err := smt.Start(problem.Context, name, budget)
		if err != nil {
			return false
		}
		defer solver.Close()
		return solver.CheckOnly(problem.Context.And(known[problem.Shared().ID]...), race) == smt.Sat
	}
}

// Conclude makes an answer of an attempt to solve a problem. A solution counts once
// the separate checker has confirmed it. After ErrRefuted, bounded model checking finds the run.
func Conclude(task engine.Task, problem *encode.Problem, solution clause.Solution, err error) engine.Answer {
	switch {
	case errors.Is(err, ErrRefuted) && !problem.Exact:
		return engine.Unknown(
			"the abstraction of the threads allows a fault that may not be real; try --engine explicit",
		)
	case errors.Is(err, ErrRefuted) && task.BesideBMC:
		const reason = "no invariant can exclude every fault, but no run to one was found; try a longer --timeout"
		return engine.Answer{Verdict: result.Unknown, Reason: reason, Unprovable: true}
	case errors.Is(err, ErrRefuted):
		answer := bmc.Check(task)
		if answer.Verdict == result.Verified { // the clauses also stop where a run only may leak
			answer.Method = "bmc"
		}
		return answer
	case err == nil && problem.Unprovable != "":
		return engine.Unknown(problem.Unprovable)
	case err == nil:
		if err = certify.Check(problem.System, solution, task.Solver, task.Budget); err != nil {
			err = fmt.Errorf("the separate checker refused a proof: %w", err)
		}
	}
	if err == nil {
		return engine.Answer{Verdict: result.Verified, Invariants: problem.Invariants(solution)}
	}
	switch spent := task.Budget.Err(); {
	case errors.Is(spent, limit.ErrTime):
		return engine.Unknown(spent.Error() + " before invariants were found; try a longer --timeout")
	case spent != nil:
		return engine.Unknown(spent.Error() + " before invariants were found")
	}
	return engine.Unknown(err.Error())
}
