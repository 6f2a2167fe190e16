// Package liveness checks a temporal formula over every run of a program.
//
// It searches the product of an explore.Model with an automaton for the
// formula's negation (product.go). If a finite prefix always decides, the search
// is breadth first (route.go). Otherwise it looks, depth first and on the fly,
// for a strongly connected component that the automaton accepts and in which no
// thread starves (cycle.go). Weak fairness is thus one more acceptance condition
// for each thread, and costs no states.
package liveness

import (
	"errors"
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/engine"
	"github.com/tenet/tenet/internal/explore"
	"github.com/tenet/tenet/internal/limit"
	"github.com/tenet/tenet/internal/ltl"
	"github.com/tenet/tenet/internal/result"
	"github.com/tenet/tenet/internal/script"
)

// Check decides whether every run, or every weakly fair one, satisfies the
// property and is free of the selected faults. The script of a run that fails
// the property ends in script.Loops, with Loop -1 if it is a prefix that no run can make good.
func Check(task engine.Task, property *ltl.Property, fair bool, options explore.Options) engine.Answer {
	if options.Bitstate || options.Jobs > 0 {
		return engine.Unknown("--bitstate and --swarm hunt for faults, and do not check formulas")
	}
	safety := engine.Answer{Verdict: result.Verified}
	if task.Faults[core.FaultRace] || task.Faults[core.FaultDeadlock] {
		if safety = explore.Check(task, options); safety.Verdict == result.Violated || task.Budget.Spent() {
			return safety
		}
	}
	automaton, err := ltl.Negation(property.Formula, task.Budget)
	if err != nil {
		return engine.Unknown(err.Error())
	}
	var answer engine.Answer
	err = explore.WithModel(task, observing(property.Atoms, options.Reductions), func(model *explore.Model) {
		answer = newProduct(task, property, automaton, fair, model).search()
	})
	if err != nil {
		return engine.Unknown(err.Error())
	}
	if answer.Verdict == result.Verified && safety.Verdict != result.Verified {
		return safety
	}
	return answer
}

func (p *product) search() engine.Answer {
	var run *script.Script
	if p.automaton.Finite() && !p.counts { // with X, a run that stays at one position may fail the formula too
		run = p.findPrefix()
	} else {
		run = p.findCycle()
	}
	answer := engine.Answer{Verdict: result.Unknown, Stats: p.stats, Notes: p.model.Notes()}
	switch err := p.budget.Err(); {
	case errors.Is(err, limit.ErrTime):
		answer.Reason = fmt.Sprintf("%v after %d states; raise --timeout", err, p.stats.States)
	case errors.Is(err, limit.ErrMemory):
		answer.Reason = fmt.Sprintf("%v after %d states; raise --max-memory", err, p.stats.States)
	case err != nil:
		answer.Reason = fmt.Sprintf("%v after %d states", err, p.stats.States)
	case run != nil:
		answer.Verdict, answer.Script = result.Violated, run
	case p.doubt() != "":
		answer.Reason = fmt.Sprintf("%s; the formula holds on the %d states that were searched", p.doubt(), p.stats.States)
	default:
		answer.Verdict = result.Verified
	}
	return answer
}
