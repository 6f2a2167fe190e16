package portfolio

import (
	"math"
	"sync/atomic"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
)

// firstMoment is how long a search of a small program mostly takes, if it ends at all.
func (r *race) firstMoment() time.Duration { return min(700*time.Millisecond, r.time/4) }

// headStart is how long the explicit engine has the machine to itself, unless it finds that it can prove nothing.
// Each of the others would first compile the program again, and for a long one that would only hold up the search.
func (r *race) headStart() time.Duration { return r.firstMoment() + r.reading }

// readingTime is a generous guess at how long it takes to compile a program and run through it once.
func readingTime(program *core.Program) (total time.Duration) {
	const perNode = 25 * time.Microsecond
	for _, f := range program.Funcs {
		core.Walk(f.Body, func(core.Node) bool {
			total += perNode
			return true
		})
	}
	return total
}

// favoursSearch reports whether the explicit engine is so much the likeliest to decide that it
// keeps the cores while it can still prove something.
func (r *race) favoursSearch() bool {
	faults := r.task.Faults
	return r.threaded && (faults[core.FaultRace] || faults[core.FaultDeadlock] || faults[core.FaultHang])
}

// search runs the explicit engine.
// Once that can only hunt for faults, it soon leaves the cores to the others, if there are any.
func (r *race) search(helped bool) {
	budget, options := r.task.Budget.Part(0), r.options.Explore
	hunt := r.time / 8
	if r.threaded { // it is the best at finding faults in threads
		hunt = r.time / 4
	}
	var why atomic.Pointer[string] // nil while it can still prove something
	stop := time.AfterFunc(math.MaxInt64, budget.Stop)
	defer stop.Stop()
	options.Inconclusive = func(reason string) {
		if r.doubted.Store(true); why.CompareAndSwap(nil, &reason) && helped {
			time.AfterFunc(r.firstMoment()/8, r.open)
			stop.Reset(hunt)
		}
	}
	options.Renewed = func() {
		stop.Stop()
		if why.Store(nil); helped { // an invariant is often found sooner than every value is tried
			r.pause(min(2*time.Second, r.time/5), r.proved)
		}
	}
	// With every core in a loop of its own, an engine that talks to a solver would wait its turn for each reply.
	options.Crowded = func() bool { return r.solving.Load() > 0 }
	r.enter("explicit", budget, func(task engine.Task) engine.Answer {
		answer := explore.Check(task, options)
		if reason := why.Load(); answer.Verdict == result.Unknown && budget.Spent() && !r.task.Budget.Spent() &&
			reason != nil {
			answer.Reason = *reason
		}
		return answer
	})
}

// hunt takes random runs for a moment and, with threads, for another once the search has left the cores.
// They reach faults that lie too deep for the other engines.
func (r *race) hunt() {
	moment := min(r.time/12, time.Second)
	if !r.pause(r.headStart(), r.join) && r.favoursSearch() {
		moment /= 4
	}
	r.takeRuns(0, moment)
	if r.threaded && !r.pause(r.time/2, r.proved) && r.doubted.Load() {
		r.takeRuns(1, moment)
	}
}

func (r *race) takeRuns(seed uint64, moment time.Duration) {
	if !r.task.Budget.Spent() {
		// A long run gets time to end, and to be recorded.
		budget := r.task.Budget.Part(max(4*moment, time.Millisecond))
		r.enter("random", budget, func(task engine.Task) engine.Answer { return explore.Hunt(task, seed, moment) })
	}
}

// prove looks for invariants.
// Beside a favoured search, which may have no end, it gets ever longer and ever rarer turns.
func (r *race) prove() {
	defer close(r.proved)
	for wait := min(2*time.Second, r.time/5) + r.reading; !r.pause(wait, r.join); wait *= 4 {
		turn, started := max(wait/4, time.Second), time.Now()
		if r.enter("horn", r.provers.Part(turn), symbolic["horn"]); time.Since(started) < turn {
			return
		}
	}
	r.later("horn", r.provers)
}

// unroll runs bounded model checking. Where a loop starts threads, that mostly finds a fault soon or outgrows the
// machine, so after a short turn it makes way for the invariants.
func (r *race) unroll() {
	defer close(r.unrolled)
	r.pause(math.MaxInt64, r.join)
	if r.threaded && !r.bounded.Spent() && flow.StartsThreadsInLoop(r.task.Program) {
		turn := r.bounded.Part(r.time / 8)
		defer turn.Stop()
		if r.later("bmc", turn); !turn.Spent() {
			return
		}
		r.pause(r.time/2, r.proved)
	}
	r.later("bmc", r.bounded)
}

// refine runs BLAST, which seldom proves what horn cannot. So it waits for a core, or until most of the time is gone.
func (r *race) refine() {
	const busyLanes = 3 // guessing, Spacer and bmc
	if r.task.Workers <= busyLanes {
		select {
		case <-r.proved:
		case <-r.unrolled:
		case <-time.After(r.time * 4 / 5):
		}
	}
	r.later("blast", r.provers)
}

// pause waits for some time, and reports whether an event or the end of the race cut that short.
func (r *race) pause(most time.Duration, event <-chan struct{}) bool {
	select {
	case <-time.After(most):
		return false
	case <-event:
	case <-r.task.Budget.Context().Done():
	}
	return true
}

// later runs a symbolic engine once those may start.
func (r *race) later(name string, budget *limit.Budget) {
	select {
	case <-r.join:
	case <-budget.Context().Done():
	}
	if !budget.Spent() {
		r.enter(name, budget.Part(0), symbolic[name])
	}
}
