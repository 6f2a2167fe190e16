package horn

import (
	"errors"
	"fmt"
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

// Check states a program as clauses and solves them.
func Check(task engine.Task) engine.Answer {
	if _, err := smt.Find(task.Solver); err != nil {
		return engine.Unknown(err.Error())
	}
	answer, problem := attempt(task, encode.Options{Product: true})
	if answer.Verdict == result.Unknown && !task.Budget.Spent() && (problem == nil || problem.Threaded) {
		answer, problem = attempt(task, encode.Options{Fuse: true, Racy: seeminglyRacy(task)})
	}
	if answer.Verdict == result.Unknown && !task.Budget.Spent() && problem != nil && problem.Fused {
		answer, _ = attempt(task, encode.Options{})
	}
	return answer
}

// seeminglyRacy returns the variables that linear invariants do not show to be in no race.
// To fuse one would mostly waste a whole attempt.
func seeminglyRacy(task engine.Task) (names []string) {
	problem, err := encode.Build(task, encode.Options{Fuse: true})
	if err != nil || len(problem.Guarded) == 0 {
		return nil
	}
	budget := task.Budget.Part(stageTime)
	defer budget.Stop()
	in := invariant.New(problem.System, task.Solver)
	if _, err := in.Strengthen(invariant.Linear, budget); err != nil || budget.Spent() {
		return nil
	}
	solver, err := smt.Start(problem.Context, task.Solver, budget)
	if err != nil {
		return nil
	}
	defer solver.Close()
	solver.Assert(
		in.Known[slices.IndexFunc(problem.Preds, func(p *clause.Pred) bool { return p.Kind == clause.Shared })]...)
	for name, race := range problem.Guarded {
		if solver.CheckOnly(race) == smt.Sat {
			names = append(names, name)
		}
	}
	return names
}

// leastTime is what an attempt gets that another could follow, if there is that much.
const leastTime = 6 * time.Second

func attempt(task engine.Task, options encode.Options) (engine.Answer, *encode.Problem) {
	problem, err := encode.Build(task, options)
	if err != nil {
		return engine.Unknown(err.Error()), nil
	}
	budget := task.Budget
	if problem.Fused || problem.Threaded && options.Product {
		left, _ := budget.Remaining()
		budget = budget.Part(max(leastTime, left/2))
		defer budget.Stop()
	}
	solution, err := Solve(problem.System, task.Solver, budget)
	return Conclude(task, problem, solution, err), problem
}

// Conclude makes an answer of an attempt to solve a problem. A solution counts once
// the separate checker has confirmed it. After ErrRefuted, bounded model checking finds the run.
func Conclude(task engine.Task, problem *encode.Problem, solution clause.Solution, err error) engine.Answer {
	switch {
	case errors.Is(err, ErrRefuted) && !problem.Exact:
		return engine.Unknown(
			"the abstraction of the threads allows a fault that may not be real; try --engine explicit",
		)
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
