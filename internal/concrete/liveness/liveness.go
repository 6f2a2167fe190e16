// Package liveness checks a temporal formula over every run of a program.
//
// It searches the product of an explore.Model with an automaton for the
// formula's negation (product.go). If a finite prefix always decides, the search
// is breadth first (route.go). Otherwise it looks, depth first and on the fly,
// for a strongly connected component that the automaton accepts and in which no
// thread starves (cycle.go). Weak fairness is thus one more acceptance condition
// for each thread, and costs no states. The nodes that come before the automaton's
// accepting components are left to a cheaper search, on another core (leadin.go).
package liveness

import (
	"errors"
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/concrete/ltl"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

// Check decides whether every run, or every weakly fair one, satisfies the property. The script of one that
// does not ends in script.Loops, with Loop -1 if it is a prefix that no run can make good.
//
// It reports a selected fault that it meets on the way. But it sees no races, deadlocks or hangs, and may leave
// a run once that satisfies the formula, so it also says whether its proof covers all the selected faults.
func Check(
	task engine.Task,
	property *ltl.Property,
	fair bool,
	reductions reduce.Set,
) (answer engine.Answer, coversFaults bool) {
	automaton, err := ltl.Negation(property.Formula, task.Budget)
	if err == nil {
		err = explore.WithModel(task, observing(property.Atoms, reductions), func(model *explore.Model) {
			answer = newProduct(task, property, automaton, fair, model).search()
			if answer.Verdict == result.Verified && !model.Stale() {
				answer.Notes = append(answer.Notes, vacuities(task, property, fair, model)...)
			}
		})
	}
	if err != nil {
		return engine.Unknown(err.Error()), false
	}
	onlyFormula := len(task.Faults) == 1
	unseen := task.Faults[core.FaultRace] || task.Faults[core.FaultDeadlock] || task.Faults[core.FaultHang]
	return answer, onlyFormula || automaton.Total() && !unseen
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
		answer.Reason = fmt.Sprintf("%s; the formula holds on the %d states that were searched",
			p.doubt(), p.stats.States)
	default:
		answer.Verdict = result.Verified
	}
	return answer
}
