package vm

import (
	"math/rand/v2"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
)

// quantum is the fuel of one turn of a thread.
const quantum = 1 << 12

// world is what a run meets outside the program.
type world interface {
	// choose picks one of n options at e.
	choose(e *flow.Edge, n int) int
	// arbitrary picks the value of the Havoc or indeterminate Load in hand.
	arbitrary(t *thread) value
	input(t *thread, op *flow.Input) value
	// wakes decides whether a thread passes a spurious Await that does not hold.
	wakes() bool
	print(text []byte)
	// tick comes between turns, and returns false if the run must stop.
	tick() bool
}

// runner takes one run. Threads take turns, each until it blocks, ends or has
// used its quantum. If random is set, it picks the next thread and cuts turns short.
type runner struct {
	*machine
	world  world
	random *rand.Rand
	temper temper
	quiet  bool // there is no need for the output

	threads  []*runThread // by ID
	alive    []*runThread
	current  *runThread
	accessed bool // the current thread has made an access in this turn
	epoch    int  // counts the turns that got somewhere
	rounds   int64
	status   int
	output   []byte // of the present atomic section
	rollback rollback
}

type runThread struct {
	thread
	finished  bool
	blocked   bool
	blockedIn int // the epoch
	sleep     sleep
}

// rollback is the state at the start of the outermost atomic section, apart from memory.
type rollback struct {
	thread          thread
	globals         []value
	threads, events int
}

// start puts the runner at the start of the program.
func (r *runner) start() {
	r.watcher, r.watchNew = r, r.random != nil && r.program.Threaded
	for _, o := range r.globals {
		if r.threads != nil {
			o.restart(0, o.size())
		}
		o.mark(false, r.watchNew)
	}
	for _, o := range r.exposed {
		o.address = 0
	}
	main := &runThread{}
	if r.threads != nil {
		main.thread = r.threads[0].thread
	}
	r.startMain(&main.thread)
	r.threads, r.alive = append(r.threads[:0], main), append(r.alive[:0], main)
	r.exposed, r.events, r.output, r.inexact, r.rounds, r.status = nil, nil, nil, "", 0, 0
	r.journal.close()
}

// run takes the run until it ends, or for about the given fuel if that is not 0.
// It returns rest if the fuel ran out, and blocked for a deadlock.
func (r *runner) run(fuel int64) verdict {
	r.start()
	for next := 0; len(r.alive) > 0; {
		t := r.pick(next)
		if t == nil {
			return blocked
		}
		v := r.turn(t)
		switch {
		case v != rest && v != blocked:
			return v
		case r.budget.Spent():
			return r.outOfBudget()
		case !r.world.tick():
			return confused
		case fuel > 0 && r.rounds > fuel:
			return rest
		}
		r.mayNap(t)
		if next = slices.Index(r.alive, t); t.finished {
			r.alive = slices.Delete(r.alive, next, next+1)
		} else {
			next++
		}
	}
	return exited
}

// turn runs a thread for a while. It returns rest or blocked if the program goes on.
func (r *runner) turn(rt *runThread) verdict {
	t, retrying := &rt.thread, rt.blocked
	r.current, r.fuel, r.accessed, rt.blocked = rt, quantum, false, false
	v, sections := goOn, 0
	for v == goOn {
		switch r.exec(t) {
		case stopFuel:
			v = r.refuel(t)
		case stopWatch:
			v = rest
		case stopEffect:
			v = r.effect(t, &sections)
		case stopUnset:
			r.define(t, r.world.arbitrary(t))
		case stopFault:
			v = faulted
		default:
			v = confused
		}
	}
	if v != blocked || !retrying || sections > 1 {
		r.epoch++
	}
	rt.blocked, rt.blockedIn, r.rounds = v == blocked, r.epoch, r.rounds+1+quantum-r.fuel
	return v
}

func (r *runner) refuel(t *thread) verdict {
	switch {
	case t.depth == 0:
		return rest
	case r.budget.Spent():
		return r.outOfBudget()
	}
	r.rounds, r.fuel = r.rounds+quantum, quantum
	return goOn
}

func (r *runner) access(*object, int64, int64, bool) bool { return !r.preempts() }
func (r *runner) escape(*object)                          {}
func (r *runner) compares(_, _ value)                     {}
func (r *runner) expose(*object)                          {}

func (r *runner) effect(t *thread, sections *int) verdict {
	e := r.edge(t)
	switch op := e.Op.(type) {
	case *flow.Choose:
		t.pc += int32(r.world.choose(e, len(e.From.Out)))
	case *flow.Havoc:
		var v value
		if !op.Seat {
			v = r.world.arbitrary(t)
		}
		r.yield(t, v)
		return goOn
	case *flow.Input:
		v := r.world.input(t, op)
		if r.budget.Context().Err() != nil {
			return r.outOfBudget()
		}
		r.yield(t, v)
		return goOn
	case *flow.Finished:
		id := r.operand(t, 0).n - 1
		r.yield(t, truth(id >= 0 && id < int64(len(r.threads)) && r.threads[id].finished))
		return goOn
	case *flow.Spawn:
		return r.startThread(t, op)
	case *flow.Exit:
		return r.exit(t, op)
	case *flow.Print:
		return r.print(t, op)
	case *flow.Assume:
		return assumed
	case *flow.Unmodelled:
		r.exceed(t, "%s", op.Reason)
		return confused
	case *flow.Begin:
		if r.preempts() {
			return rest
		}
		if t.depth == 0 {
			*sections++
			r.checkpoint(t)
		}
		t.depth++
	case *flow.End:
		if t.depth = max(t.depth-1, 0); t.depth == 0 {
			r.leaveSection()
		}
	case *flow.Await:
		if !op.Spurious || !r.world.wakes() {
			r.takeBack(t)
			return blocked
		}
	}
	t.pc++
	return goOn
}

func (r *runner) print(t *thread, op *flow.Print) verdict {
	if r.preempts() {
		return rest
	}
	if !r.quiet {
		r.output = r.appendText(r.output, t, op)
	}
	if t.pc++; t.depth == 0 {
		r.leaveSection()
	}
	return goOn
}

// leaveSection makes what was done final.
func (r *runner) leaveSection() {
	r.journal.close()
	r.world.print(r.output)
	r.output = r.output[:0]
}

func (r *runner) checkpoint(t *thread) {
	b := &r.rollback
	b.thread.copyFrom(t)
	b.globals = append(b.globals[:0], r.main.stack[:len(r.program.Globals)]...)
	b.threads, b.events, r.journal.open = len(r.threads), len(r.events), true
}

func (r *runner) takeBack(t *thread) {
	b := &r.rollback
	t.copyFrom(&b.thread)
	t.stack = t.stack[:cap(t.stack)]
	copy(r.main.stack, b.globals)
	r.journal.undo()
	r.alive = r.alive[:len(r.alive)-(len(r.threads)-b.threads)]
	r.threads, r.events, r.output = r.threads[:b.threads], r.events[:b.events], r.output[:0]
}

// copyFrom makes t a copy of u that shares no storage with it.
func (t *thread) copyFrom(u *thread) {
	stack, callers := append(t.stack[:0], u.stack[:u.base+u.fn.frameSize]...), append(t.callers[:0], u.callers...)
	locals, own := append(t.locals[:0], u.locals...), append(t.own[:0], u.own...)
	*t = *u
	t.stack, t.callers, t.locals, t.own = stack, callers, locals, own
}

func (r *runner) startThread(t *thread, op *flow.Spawn) verdict {
	id := len(r.threads)
	if id >= limit.Threads {
		r.exceed(t, "a run starts more than %d threads", limit.Threads)
		return confused
	}
	child := &runThread{thread: *r.spawn(t, op, id)}
	r.mayNap(child)
	r.threads, r.alive = append(r.threads, child), append(r.alive, child)
	r.yield(t, value{n: int64(id) + 1})
	return goOn
}

func (r *runner) exit(t *thread, op *flow.Exit) verdict {
	if !op.Thread && r.lingers() || r.preempts() || op.Thread && r.release(t) != proceed {
		return rest
	}
	if op.Status != nil {
		r.status = r.machine.status(t, op)
	}
	if r.traced {
		r.note(t, r.edge(t))
	}
	if r.leaveSection(); !op.Thread {
		return exited
	}
	r.current.finished = true
	return rest
}

// deadlock describes the state in which no thread can move.
func (r *runner) deadlock() Fault {
	r.current = r.alive[len(r.alive)-1]
	return Fault{core.FaultDeadlock, "no thread can move", r.edge(&r.current.thread).Pos}
}
