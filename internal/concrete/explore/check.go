package explore

import (
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/run"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

const engineName = "explicit"

// keptStates is how many states a check holds on to for finding a path.
// One that has seen more when it finds a fault searches again.
var keptStates int64 = 1 << 21

// AllReductions is what a check uses unless told otherwise.
var AllReductions = reduce.All

// Options say how to search.
type Options struct {
	Reductions reduce.Set
	// Bitstate searches depth first and keeps two bits for each state. It may skip states, so it proves nothing.
	Bitstate bool
	// Job, from 1 to Jobs, gives a Bitstate search an order of its own. Jobs above 0 implies Bitstate.
	Job, Jobs int
	// Inconclusive, if not nil, is called as soon as it is clear that the search can find faults but prove nothing.
	// It may be called from any goroutine, more than once, and must not block.
	Inconclusive func(reason string)
	// Renewed, if not nil, is called when such a search is over and one begins that may prove the program after all.
	Renewed func()
	// Crowded, if not nil, reports whether to leave a core to other work for now. It is called from any goroutine.
	Crowded func() bool
}

// attempt is one search for a violation.
type attempt struct {
	engine.Task
	space *space

	mu    sync.Mutex
	found *located
}

// Check decides whether a run of the program can show a selected fault.
func Check(task engine.Task, options Options) engine.Answer {
	p, err := compileFast(task, true)
	if err != nil {
		return engine.Unknown(err.Error())
	}
	options.Reductions.Fuse = options.Reductions.Fuse && !task.Faults[core.FaultLeak]
	steps := step.Options{Input: task.Input, Budget: task.Budget, Hangs: p.Threaded && task.Faults[core.FaultHang]}
	var answer engine.Answer
	settle(p, steps, options, func(s *space) bool {
		a := &attempt{Task: task, space: s}
		if options.Bitstate || options.Jobs > 0 {
			answer = a.sample(options)
		} else {
			answer = a.exhaust(options.Crowded)
		}
		answer.Notes, answer.Reached = s.notes, p.Reached()
		return answer.Verdict == result.Unknown && !task.Budget.Spent()
	})
	return answer
}

// judge takes note of a finding, and reports whether the search must stop.
func (a *attempt) judge(_ *walker, f finding, depth int) bool {
	if f.ending == script.Exits {
		return false
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.found == nil {
		a.found = &located{f, depth}
	}
	return true
}

// exhaust searches every state.
func (a *attempt) exhaust(crowded func() bool) engine.Answer {
	s := &sweep{space: a.space, budget: a.Budget, found: a.judge, keep: keptStates, crowded: crowded}
	complete := s.run(a.Workers)
	a.space.searched, a.space.outposts = s.states.Load(), s.outposts()
	answer := engine.Answer{Verdict: result.Unknown, Stats: s.stats()}
	switch {
	case a.space.stale.Load():
	case a.found != nil:
		if answer.Script = a.counterexample(s.levels); answer.Script != nil {
			answer.Verdict = result.Violated
		} else {
			answer.Reason = fmt.Sprintf("a fault of kind %s lies %d steps deep, "+
				"but %v before the run to it was found; raise the limit", a.found.kind(), a.found.depth, a.Budget.Err())
		}
	case !complete:
		answer.Reason = s.shortfall()
	case a.space.distrusted() != "":
		answer.Reason = fmt.Sprintf("%s; no fault in the %d states that were searched",
			a.space.distrusted(), answer.Stats.States)
	default:
		answer.Verdict = result.Verified
	}
	return answer
}

// distrusted returns why a search that has run to its end proves nothing, if so.
func (s *space) distrusted() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.pairs.overflow.Load() {
		s.distrust("the states have more distinct parts than can be stored")
	}
	return s.doubt
}

// shortfall says what a sweep covered before its budget ended.
func (s *sweep) shortfall() string {
	advice := map[error]string{
		limit.ErrTime:   "; raise --timeout, or hunt for deeper faults with --bitstate",
		limit.ErrMemory: "; raise --max-memory, or hunt for deeper faults with --bitstate",
	}
	return fmt.Sprintf("%v after %d states, which cover every run of up to %d steps%s",
		s.budget.Err(), s.states.Load(), max(s.depth-1, 0), advice[s.budget.Err()])
}

// counterexample returns a shortest run to what was found, or nil if the budget runs out.
func (a *attempt) counterexample(levels []level) *script.Script {
	if levels == nil {
		target := a.found.state
		again := &sweep{space: a.space, budget: a.Budget, keep: math.MaxInt64}
		again.found = func(_ *walker, f finding, _ int) bool { return f.state == target }
		if again.run(a.Workers); !again.stopped.Load() {
			return nil
		}
		levels = again.levels
	}
	w := a.space.lead
	parents := w.trace(levels, []located{*a.found}, a.Budget)
	if parents == nil {
		return nil
	}
	if run := w.script(parents.pathTo(*a.found), a.found.finding); !a.Budget.Spent() {
		return run
	}
	return nil
}

// Hunt starts random runs for some time, until one shows a selected fault other than a race or a leak.
// It proves nothing.
func Hunt(task engine.Task, seed uint64, during time.Duration) engine.Answer {
	p, err := compileFast(task, true)
	if err != nil {
		return engine.Unknown(err.Error())
	}
	options := run.HuntOptions{Input: task.Input, Seed: seed, Until: time.Now().Add(during), Budget: task.Budget}
	if found := run.Hunt(p, options); found != nil {
		return engine.Answer{Verdict: result.Violated, Script: found}
	}
	return engine.Unknown("random runs showed no fault")
}
