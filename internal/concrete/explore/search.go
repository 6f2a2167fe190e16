package explore

import (
	"context"
	"fmt"
	"maps"
	"math"
	"sync"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

const (
	maxOutcomes = 10000
	// grace is how long a search that has used up its budget may take to find the runs to the outcomes that it has.
	grace = 500 * time.Millisecond
)

// Outcomes are the ways in which a program can end.
type Outcomes struct {
	// Scripts has a shortest run to each outcome, the shortest first. Two may
	// look the same to a user, if they differ only in where a global points.
	Scripts  []*script.Script
	Complete bool
	Reason   string // why not
	Notes    []string
	Stats    result.Stats
}

// outcome is what tells the ends of runs apart.
type outcome struct {
	summary string
	fault   core.Fault
	at      core.Pos
}

// census gathers one finding for each outcome.
type census struct {
	mu    sync.Mutex
	seen  map[outcome]bool
	found []located
}

// Search finds every distinct outcome: output, exit status, globals and fault. A race is no fault here.
func Search(task engine.Task, options Options) Outcomes {
	task.Faults = maps.Clone(task.Faults)
	delete(task.Faults, core.FaultRace)
	p, err := compileFast(task, false)
	if err != nil {
		return Outcomes{Reason: err.Error()}
	}
	budget := task.Budget
	if left, limited := budget.Remaining(); limited {
		budget = budget.Part(max(left/3*2, 1)) // the rest is for finding the runs
		defer budget.Stop()
	}
	var (
		c        *census
		s        *sweep
		complete bool
	)
	steps := step.Options{Input: task.Input, Budget: budget, Outcomes: true}
	options.Reductions = reduce.Set{Eager: options.Reductions.Eager, Quiet: options.Reductions.Quiet}
	settle(p, steps, options, func(space *space) bool {
		c = &census{seen: map[outcome]bool{}}
		s = &sweep{space: space, budget: budget, found: c.count, keep: math.MaxInt64}
		complete = s.run(task.Workers)
		return false
	})
	out := Outcomes{Reason: s.space.distrusted(), Notes: s.space.notes, Stats: s.stats()}
	if s.stopped.Load() {
		out.Reason = fmt.Sprintf("there are more than %d outcomes", maxOutcomes)
	} else if !complete {
		out.Reason = fmt.Sprintf("%v after %d states, which cover every run of up to %d steps",
			budget.Err(), out.Stats.States, max(s.depth-1, 0))
	}
	if budget = task.Budget; budget.Spent() {
		budget = limit.New(context.Background(), grace, 0, nil)
		defer budget.Stop()
	}
	s.space.stepper.SetBudget(budget)
	if out.Scripts = c.scripts(s, budget); len(out.Scripts) < len(c.found) && out.Reason == "" {
		out.Reason = fmt.Sprintf("%v before the runs to all %d outcomes were found", budget.Err(), len(c.found))
	}
	out.Complete = out.Reason == ""
	return out
}

func (c *census) count(w *walker, f finding, depth int) bool {
	key, words := outcome{fault: f.kind()}, w.words
	if f.move != nil {
		w.follow(f.move)
		key.at, words = f.move.Fault.Pos, w.next
	}
	w.space.mu.Lock()
	key.summary = w.space.stepper.Summary(w.space.reader.start(words))
	w.space.mu.Unlock()

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.seen[key] {
		return false
	}
	if len(c.found) == maxOutcomes {
		return true
	}
	c.seen[key], c.found = true, append(c.found, located{f, depth})
	return false
}

func (c *census) scripts(s *sweep, budget *limit.Budget) (all []*script.Script) {
	w := s.space.lead
	parents := w.trace(s.levels, c.found, budget)
	if parents == nil {
		return nil
	}
	for _, f := range c.found {
		run := w.script(parents.pathTo(f), f.finding)
		if budget.Spent() {
			break
		}
		all = append(all, run)
	}
	return all
}
