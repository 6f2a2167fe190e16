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
	firstLook  = time.Second     // for Spacer with no facts to start from, which is soon done or lost
	spacerTime = 4 * time.Second // for Spacer's first way of generalising
)

// Solve looks for a solution of system. If it finds none it says why, and returns
// facts that are inductive but leave some goal open. The caller must check either.
func Solve(system *clause.System, solver string, budget *limit.Budget) (clause.Solution, error) {
	return solve(system, solver, budget, func(clause.Solution) error { return nil })
}

// solve is Solve, but asks review what the first stages have found, and stops if that gives an error.
func solve(
	system *clause.System, solver string, budget *limit.Budget, review func(clause.Solution) error,
) (clause.Solution, error) {
	in := invariant.New(system, solver)
	rounds, advice := withSpacer, ""
	switch {
	case hasFloats(system): // Spacer has no such sort
		rounds, advice = guessesAlone, "try --engine blast"
	case solver == "cvc5": // and it is part of Z3
		rounds, advice = guessesAlone, "try --solver z3, which has a Horn solver"
	}
	var err error
	for i, r := range rounds {
		var solution clause.Solution
		if advice == "" {
			solution, err = race(system, in, r, budget)
		} else {
			solution, err = guess(in, r.stages, budget, advice)
		}
		if err == nil {
			return in.Trim(solution, budget), nil
		}
		if errors.Is(err, ErrRefuted) || budget.Spent() {
			break
		}
		if i == 0 {
			if err := review(in.Known); err != nil {
				return in.Known, err
			}
		}
	}
	return in.Known, err
}

// The stages of guessing, the cheapest first.
var (
	firstStages = []invariant.Stage{invariant.Linear, invariant.Tables}
	laterStages = []invariant.Stage{
		invariant.Contents, invariant.Modes, invariant.Arrays, invariant.Orders,
		invariant.Powers, invariant.Conditional, invariant.Limits, invariant.Algebraic,
	}
)

// round is some stages of guessing, and a way of generalising that Spacer tries meanwhile.
type round struct {
	stages  []invariant.Stage
	options string
	linger  time.Duration // how long Spacer may go on after the stages; 0 is to the end
	humble  bool          // Spacer gives way to the stages, which more often give the proof
	most    time.Duration // if not 0, how long it may go on in all
}

var (
	guessesAlone = []round{{stages: firstStages}, {stages: laterStages}}
	withSpacer   = []round{
		{stages: firstStages, linger: time.Nanosecond, most: firstLook},
		{stages: laterStages, linger: spacerTime, humble: true},
		{options: otherLemmas, linger: spacerTime},
		{options: quantifiedLemmas, linger: spacerTime},
		{},
	}
)

func hasFloats(system *clause.System) bool {
	return slices.ContainsFunc(system.Clauses, func(cl *clause.Clause) bool { return smt.HasFloats(cl.Terms()...) })
}

// guess runs stages with no Spacer.
func guess(
	in *invariant.Inference, stages []invariant.Stage, budget *limit.Budget, advice string,
) (clause.Solution, error) {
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

// race runs the stages of a round against Spacer.
func race(system *clause.System, in *invariant.Inference, r round, budget *limit.Budget) (clause.Solution, error) {
	guessing := budget.Part(0)
	defer guessing.Stop()
	s := startSpacer(system, in.Known, r, budget.Part(r.most), guessing.Stop)
	defer s.stop()
	if safe, err := strengthen(in, r.stages, guessing); safe || err != nil {
		return in.Known, err
	}
	waiting := budget.Part(r.linger)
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
