package portfolio

import (
	"cmp"
	"fmt"
	"sync"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/engine"
	"github.com/tenet/tenet/internal/explore"
	"github.com/tenet/tenet/internal/limit"
	"github.com/tenet/tenet/internal/result"
	"github.com/tenet/tenet/internal/smt"
	"github.com/tenet/tenet/internal/vm"
)

const (
	// headStart is how long the explicit engine has the machine to itself, unless it finds that it can prove nothing.
	headStart = 700 * time.Millisecond
	// grace is how long an engine has to say why it stopped.
	grace = 200 * time.Millisecond
	// unlimited stands for the time when it is shared out and there is no limit.
	unlimited = 30 * time.Second
)

// race is the engine auto. Four lanes run side by side, and the first verdict wins:
// the explicit search, random runs, the search for invariants, and bounded model checking in turn with BLAST.
type race struct {
	task     engine.Task
	options  Options
	time     time.Duration
	threaded bool
	entries  chan entry
	join     chan struct{} // closed when the symbolic lanes may start
	open     func()
}

// entry is what one engine answered.
type entry struct {
	engine.Answer
	name string
}

func newRace(task engine.Task, options Options) *race {
	r := &race{task: task, options: options, time: unlimited, threaded: vm.HasThreads(task.Program), entries: make(chan entry), join: make(chan struct{})}
	if left, ok := task.Budget.Remaining(); ok {
		r.time = left
	}
	r.task.Budget = task.Budget.Part(0)
	r.open = sync.OnceFunc(func() { close(r.join) })
	return r
}

func (r *race) run() (engine.Answer, string) {
	defer r.task.Budget.Stop()
	var lanes sync.WaitGroup
	_, noSolver := smt.Find(r.task.Solver)
	helped := noSolver == nil && (!r.threaded || !r.task.Faults[core.FaultRace] && !r.task.Faults[core.FaultDeadlock])
	lanes.Go(func() { r.search(helped) })
	if helped {
		lanes.Go(func() { r.later("horn", 0) })
		lanes.Go(r.unroll)
	}
	lanes.Go(func() { r.hunt(helped) })
	defer time.AfterFunc(min(headStart, r.time/4), r.open).Stop()
	go func() {
		lanes.Wait()
		close(r.entries)
	}()
	undecided := map[string]engine.Answer{}
	defer func() { go r.drain() }()
	for e, ok := r.next(undecided); ok; e, ok = r.next(undecided) {
		if e.Verdict == result.Verified || e.Verdict == result.Violated && r.options.Confirm(e.Script) == nil {
			return e.Answer, e.name
		}
		undecided[e.name] = e.Answer
	}
	return r.giveUp(undecided, noSolver)
}

// next waits for an answer. Once the budget is spent, it waits long only for the explicit engine, which says what was covered.
func (r *race) next(answered map[string]engine.Answer) (e entry, ok bool) {
	var spent <-chan struct{}
	if _, searched := answered["explicit"]; searched {
		spent = r.task.Budget.Context().Done()
	}
	select {
	case e, ok = <-r.entries:
		return e, ok
	case <-spent:
	}
	select {
	case e, ok = <-r.entries:
	case <-time.After(grace):
	}
	return e, ok
}

func (r *race) drain() {
	for range r.entries {
	}
}

// giveUp reports a violation that did not replay, if there was one, and otherwise why no engine decided.
func (r *race) giveUp(undecided map[string]engine.Answer, noSolver error) (engine.Answer, string) {
	for _, name := range Engines {
		if undecided[name].Verdict == result.Violated {
			return undecided[name], name
		}
	}
	answer := undecided["explicit"]
	switch proof := undecided["horn"].Reason; {
	case answer.Reason == "":
		return engine.Unknown(cmp.Or(proof, "no engine reached a verdict")), "horn"
	case proof != "" && proof != answer.Reason:
		answer.Reason += ". No proof by invariants either: " + proof
	case noSolver != nil && !r.threaded:
		answer.Reason += ". The symbolic engines did not run: " + noSolver.Error()
	}
	return answer, "explicit"
}

// enter runs one engine. A defect in it must not take the others down.
func (r *race) enter(name string, budget *limit.Budget, check func(engine.Task) engine.Answer) {
	defer budget.Stop()
	e, task := entry{name: name}, r.task
	defer func() {
		if failure := recover(); failure != nil {
			e.Answer = engine.Unknown(fmt.Sprintf("internal error in the %s engine: %v", name, failure))
		}
		r.entries <- e
	}()
	task.Budget = budget
	e.Answer = check(task)
}

// search runs the explicit engine. Once that can only hunt for faults, it soon leaves the cores to the others.
func (r *race) search(helped bool) {
	defer r.open()
	budget, options := r.task.Budget.Part(0), r.options.Explore
	hunt := r.time / 8
	if r.threaded { // no other engine finds faults in threads
		hunt = r.time / 2
	}
	var doubt sync.Once
	why := make(chan string, 1)
	if helped {
		options.Inconclusive = func(reason string) {
			doubt.Do(func() {
				why <- reason
				time.AfterFunc(min(headStart, r.time/4)/8, r.open)
				time.AfterFunc(hunt, budget.Stop)
			})
		}
	}
	r.enter("explicit", budget, func(task engine.Task) engine.Answer {
		answer := explore.Check(task, options)
		if answer.Verdict == result.Unknown && budget.Spent() && !r.task.Budget.Spent() && len(why) > 0 {
			answer.Reason = <-why
		}
		return answer
	})
}

// hunt takes random runs for a moment. They reach faults that lie too deep for the other engines.
func (r *race) hunt(helped bool) {
	moment := min(r.time/12, time.Second)
	if !helped {
		moment /= 4 // the explicit search needs the cores more
	}
	if r.wait() {
		r.enter("random", r.task.Budget.Part(max(moment, time.Millisecond)), explore.Hunt)
	}
}

// wait returns once the lanes beside the explicit search may start, and reports whether the race is still on.
func (r *race) wait() bool {
	select {
	case <-r.join:
	case <-r.task.Budget.Context().Done():
	}
	return !r.task.Budget.Spent()
}

// later runs a symbolic engine once those may start, for at most timeout if that is not zero.
func (r *race) later(name string, timeout time.Duration) {
	if r.wait() {
		r.enter(name, r.task.Budget.Part(timeout), symbolic[name])
	}
}

func (r *race) unroll() {
	if r.threaded {
		return
	}
	r.later("bmc", r.time*2/5)
	r.later("blast", r.time/2)
	r.later("bmc", 0)
}
