// Package horn proves programs by solving Horn clauses.
//
// It guesses and checks invariants in stages (package invariant), while Z3's
// Spacer works in the background on what those leave open. The first of the two to
// exclude every goal gives the proof, which package certify then confirms.
package horn

import (
	"errors"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/invariant"
)

const (
	stageTime  = 6 * time.Second // for one stage of guessing, unless the budget is longer
	spacerTime = 4 * time.Second // for Spacer's first way of generalising
)

// Solve looks for a solution of system. If it finds none it says why, and returns
// facts that are inductive but leave some goal open. The caller must check either.
func Solve(system *clause.System, solver string, budget *limit.Budget) (clause.Solution, error) {
	in := invariant.New(system, solver)
	find := search
	if solver == "cvc5" { // Spacer is part of Z3
		find = guess
	}
	solution, err := find(system, in, budget)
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

// errNoGuess says that the stages are over, where there is nothing else to try.
var errNoGuess = errors.New("no guessed invariant excludes every fault; try --solver z3, which has a Horn solver")

// guess is the search with no Spacer.
func guess(_ *clause.System, in *invariant.Inference, budget *limit.Budget) (clause.Solution, error) {
	if safe, err := strengthen(in, stages, budget); safe || err != nil {
		return in.Known, err
	}
	return nil, errNoGuess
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
