package portfolio

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	// grace is how long an engine has to say why it stopped.
	grace = 200 * time.Millisecond
	// unlimited stands for the time when it is shared out and there is no limit.
	unlimited = 30 * time.Second
	// longRun is the number of events past which the replay of a run needs the cores.
	longRun = 50_000
)

// race is the engine auto. Five lanes run side by side, and the first verdict wins:
// the explicit search, random runs, the search for invariants, bounded model checking and BLAST.
type race struct {
	task      engine.Task
	whole     *limit.Budget // of the race; that of task ends sooner if a long run is found
	bounded   *limit.Budget // of bounded model checking
	options   Options
	time      time.Duration
	reading   time.Duration // about what it takes an engine to compile the program
	threaded  bool
	doubted   atomic.Bool  // the explicit search can prove nothing
	solving   atomic.Int32 // how many symbolic engines are running
	replaying atomic.Int32 // how many runs are being replayed
	entries   chan entry
	join      chan struct{} // closed when the symbolic lanes may start
	open      func()
	provers   *limit.Budget // of the engines that look for invariants
	proved    chan struct{} // closed when the search for invariants is over
	unrolled  chan struct{} // likewise for bounded model checking
}

// entry is what one engine answered.
type entry struct {
	engine.Answer
	name string
	wins bool // it is a proof, or a run that has been replayed
}

func newRace(task engine.Task, options Options) *race {
	r := &race{
		task: task, whole: task.Budget.Part(0), options: options, time: unlimited, threaded: flow.HasThreads(task.Program),
		entries: make(chan entry), join: make(chan struct{}),
		proved: make(chan struct{}), unrolled: make(chan struct{}),
	}
	if left, ok := task.Budget.Remaining(); ok {
		r.time = left
	}
	r.reading = min(readingTime(task.Program), r.time/3)
	r.task.Budget, r.bounded = r.whole.Part(0), r.whole.Part(0)
	r.provers = r.task.Budget.Part(0)
	r.open = sync.OnceFunc(func() { close(r.join) })
	return r
}

func (r *race) run() (engine.Answer, string) {
	defer r.whole.Stop()
	if len(r.task.Predicates) > 0 { // they are of use to refinement alone
		return punctual("slam", symbolic["slam"], r.task), "slam"
	}
	var lanes sync.WaitGroup
	_, noSolver := smt.Find(r.task.Solver)
	lanes.Go(func() { r.search(noSolver == nil) })
	lanes.Go(r.hunt)
	if noSolver == nil {
		lanes.Go(r.prove)
		lanes.Go(r.unroll)
		if !r.threaded {
			lanes.Go(r.refine)
		}
	}
	if !r.favoursSearch() {
		defer time.AfterFunc(r.headStart(), r.open).Stop()
	}
	go func() {
		lanes.Wait()
		close(r.entries)
	}()
	undecided := map[string]engine.Answer{}
	defer func() { go r.drain() }()
	for e, ok := r.next(undecided); ok; e, ok = r.next(undecided) {
		if e.wins {
			return e.Answer, e.name
		}
		if undecided[e.name] = e.Answer; e.Unprovable {
			r.provers.Stop()
		}
		if e.name == "explicit" {
			r.open()
		}
	}
	return r.giveUp(undecided, noSolver)
}

// next waits for an answer.
// Once the budget is spent, it waits long only for the explicit engine, which says what was covered, and for a replay.
func (r *race) next(answered map[string]engine.Answer) (e entry, ok bool) {
	var spent <-chan struct{}
	if _, searched := answered["explicit"]; searched && r.replaying.Load() == 0 {
		spent = r.whole.Context().Done()
	}
	select {
	case e, ok = <-r.entries:
		return e, ok
	case <-spent:
	}
	if r.replaying.Load() > 0 {
		e, ok = <-r.entries
		return e, ok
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
	for _, name := range slices.Sorted(maps.Keys(undecided)) {
		if undecided[name].Verdict == result.Violated {
			return undecided[name], name
		}
	}
	answer := undecided["explicit"]
	answer.Verdict, answer.Reason = result.Unknown, r.reason(undecided, noSolver)
	return answer, "explicit"
}

// enter runs one engine, and replays the run that it finds. The others go on meanwhile, and may find a shorter one.
func (r *race) enter(name string, budget *limit.Budget, check func(engine.Task) engine.Answer) {
	e := entry{Answer: r.ask(name, budget, check), name: name}
	if e.wins = e.Verdict == result.Verified; e.Verdict == result.Violated {
		r.replaying.Add(1)
		if len(e.Script.Events) > longRun {
			r.makeWay()
		}
		e.wins = r.options.Confirm(e.Script) == nil
		r.replaying.Add(-1)
	}
	r.entries <- e
}

func (r *race) ask(name string, budget *limit.Budget, check func(engine.Task) engine.Answer) engine.Answer {
	defer budget.Stop()
	if symbolic[name] != nil {
		r.solving.Add(1)
		defer r.solving.Add(-1)
	}
	task := r.task
	task.Budget, task.BesideBMC = budget, true
	return guarded(name, check, task)
}

// makeWay stops the engines for the replay of a long run. Only bmc gets its first second, as it may skip rounds.
func (r *race) makeWay() {
	r.task.Budget.Stop()
	r.open()
	time.AfterFunc(r.headStart()+min(time.Second, r.time/8)-r.whole.Elapsed(), r.bounded.Stop)
}
