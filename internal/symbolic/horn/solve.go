// Package horn proves programs by solving Horn clauses.
//
// It guesses and checks invariants in stages (package invariant), while Z3's
// Spacer works in the background on what those leave open. The first of the two to
// exclude every goal gives the proof, which package certify then confirms.
package horn

import (
	"errors"
	"slices"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/invariant"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	stageTime  = 6 * time.Second // for one stage of guessing, unless the budget is longer
	spacerTime = 4 * time.Second // for Spacer's first way of generalising
)

// Solve looks for a solution of system. If it finds none it says why, and returns
// facts that are inductive but leave some goal open. The caller must check either.
func Solve(system *clause.System, solver string, budget *limit.Budget) (clause.Solution, error) {
	in := invariant.New(system, solver)
	var solution clause.Solution
	var err error
	switch {
	case hasFloats(system): // Spacer has no such sort
		solution, err = guess(in, budget, "try --engine blast")
	case solver == "cvc5": // and it is part of Z3
		solution, err = guess(in, budget, "try --solver z3, which has a Horn solver")
	default:
		solution, err = search(system, in, budget)
	}
	if err != nil {
		return in.Known, err
	}
	return in.Trim(solution, budget), nil
}

// stages are those of guessing, the cheapest first.
var stages = []invariant.Stage{
	invariant.Linear, invariant.Tables, invariant.Contents, invariant.Modes,
	invariant.Arrays, invariant.Conditional, invariant.Algebraic,
}

func hasFloats(system *clause.System) bool {
	return slices.ContainsFunc(system.Clauses, func(cl *clause.Clause) bool { return smt.HasFloats(cl.Terms()...) })
}

// guess is the search with no Spacer.
func guess(in *invariant.Inference, budget *limit.Budget, advice string) (clause.Solution, error) {
	if safe, err := strengthen(in, stages, budget); safe || err != nil {
		return in.Known, err
	}
	return nil, errors.New("no guessed invariant excludes every fault; " + advice)
}

// strengthen runs stages until one excludes every goal.
func strengthen(in *invariant.Inference, stages []invariant.Stage, budget *limit.Budget) (safe bool, err error) {
	for _, stage := range stages {
		left, _ := budget.Remaining()
		part := budget.Part(max(stageTime, left/4))
		safe, err = in.Strengthen(stage, part)
		if part.Stop(); safe || err != nil {
			break
		}
	}
	return safe, err
}

// search guesses while Spacer tries its ways of generalising in turn.
func search(system *clause.System, in *invariant.Inference, budget *limit.Budget) (clause.Solution, error) {
	first, rest := stages[:2], stages[2:]
	rounds := []struct {
		options string
		stages  []invariant.Stage
		linger  time.Duration // how long Spacer may go on after the stages; 0 is to the end
	}{
		{"", first, time.Nanosecond},
		{"", rest, spacerTime},
		{otherLemmas, nil, spacerTime},
		{quantifiedLemmas, nil, spacerTime},
		{"", nil, 0},
	}
	var err error
	for _, round := range rounds {
		var solution clause.Solution
		solution, err = race(system, in, round.options, round.stages, round.linger, budget)
		if err == nil || errors.Is(err, ErrRefuted) || budget.Spent() {
			return solution, err
		}
	}
	return nil, err
}

// race runs stages of guessing against Spacer.
func race(
	system *clause.System, in *invariant.Inference, options string, stages []invariant.Stage,
	linger time.Duration, budget *limit.Budget,
) (clause.Solution, error) {
	guessing := budget.Part(0)
	defer guessing.Stop()
	s := startSpacer(system, in.Known, options, budget, guessing.Stop)
	defer s.stop()
	if safe, err := strengthen(in, stages, guessing); safe || err != nil {
		return in.Known, err
	}
	waiting := budget.Part(linger)
	defer waiting.Stop()
	select {
	case <-s.done:
		return s.proof(system, budget)
	case <-waiting.Context().Done():
	}
	if s.stop(); s.err == nil || errors.Is(s.err, ErrRefuted) {
		return s.proof(system, budget)
	}
	return nil, errNoAnswer
}
