package run

import (
	"math/rand/v2"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/flow"
)

// quantum is the fuel of one turn of a thread.
const quantum = 1 << 12

// status is what the runner makes of a stop of the machine.
type status uint8

const (
	running    status = iota
	paused            // the turn is over
	waiting           // at an Await; of a whole run, in a deadlock
	ended             // the program has exited
	failed            // see Machine.Fault
	abandoned         // at an Assume
	cannotGoOn        // see Machine.Reason
)

// world is what a run meets outside the program.
type world interface {
	// choose picks one of n options at e.
	choose(e *flow.Edge, n int) int
	// arbitrary picks the value of the Havoc or indeterminate Load in hand.
	arbitrary(t *machine.Thread) machine.Value
	input(t *machine.Thread, op *flow.Input) machine.Value
	// wakes decides whether a thread passes a spurious Await that does not hold.
	wakes() bool
	print(text []byte)
	// tick comes between turns, and returns false if the run must stop.
	tick() bool
}

// runner takes one run. Threads take turns, each until it blocks, ends or has
// used its quantum. If random is set, it picks the next thread and cuts turns short.
type runner struct {
	*machine.Machine
	world  world
	random *rand.Rand
	manner manner
	quiet  bool // there is no need for the output

	threads    []*thread // by ID
	alive      []*thread
	current    *thread
	accessed   bool // the current thread has made an access in this turn
	epoch      int  // counts the turns that got somewhere
	rounds     int64
	exitStatus int
	output     []byte // of the present atomic section
	rollback   rollback
}

type thread struct {
	machine.Thread
	finished  bool
	blocked   bool
	blockedIn int // the epoch
	sleep     sleep
}

// rollback is the state at the start of the outermost atomic section, apart from memory.
type rollback struct {
	thread          machine.Thread
	globals         []machine.Value
	threads, events int
}

// reset puts the runner at the start of the program.
func (r *runner) reset() {
	r.Memory, r.WatchNew = r, r.random != nil && r.Program.Threaded
	for _, o := range r.Globals {
		if r.threads != nil {
			o.Restart(0, o.Size())
		}
		o.Mark(false, r.WatchNew)
	}
	r.ForgetAddresses()
	main := &thread{}
	if r.threads != nil {
		main.Thread = r.threads[0].Thread
	}
	r.StartMain(&main.Thread)
	r.threads, r.alive = append(r.threads[:0], main), append(r.alive[:0], main)
	r.Events, r.output, r.Inexact, r.rounds, r.exitStatus = nil, nil, "", 0, 0
	r.Journal.Close()
}

// run takes the run until it ends, or for about the given fuel if that is not 0.
// It returns paused if the fuel ran out, and waiting for a deadlock.
func (r *runner) run(fuel int64) status {
	r.reset()
	for next := 0; len(r.alive) > 0; {
		t := r.pick(next)
		if t == nil {
			return waiting
		}
		v := r.turn(t)
		switch {
		case v != paused && v != waiting:
			return v
		case r.Budget.Spent():
			return r.outOfBudget()
		case !r.world.tick():
			return cannotGoOn
		case fuel > 0 && r.rounds > fuel:
			return paused
		}
		r.mayNap(t)
		if next = slices.Index(r.alive, t); t.finished {
			r.alive = slices.Delete(r.alive, next, next+1)
		} else {
			next++
		}
	}
	return ended
}

// turn runs a thread for a while. It returns paused or waiting if the program goes on.
func (r *runner) turn(rt *thread) status {
	t, retrying := &rt.Thread, rt.blocked
	r.current, r.Fuel, r.accessed, rt.blocked = rt, quantum, false, false
	v, sections := running, 0
	for v == running {
		switch r.Exec(t) {
		case machine.StopFuel:
			v = r.refuel(t)
		case machine.StopRefused:
			v = paused
		case machine.StopEffect:
			v = r.effect(t, &sections)
		case machine.StopUnset:
			r.Define(t, r.world.arbitrary(t))
		case machine.StopFault:
			v = failed
		default:
			v = cannotGoOn
		}
	}
	if v != waiting || !retrying || sections > 1 {
		r.epoch++
	}
	rt.blocked, rt.blockedIn, r.rounds = v == waiting, r.epoch, r.rounds+1+quantum-r.Fuel
	return v
}

func (r *runner) refuel(t *machine.Thread) status {
	switch {
	case t.Depth == 0:
		return paused
	case r.Budget.Spent():
		return r.outOfBudget()
	}
	r.rounds, r.Fuel = r.rounds+quantum, quantum
	return running
}

func (r *runner) Access(*machine.Object, int64, int64, bool) bool { return !r.preempts() }
func (r *runner) Wrote(*machine.Object, int64, int64)             {}
func (r *runner) Compares(_, _ machine.Value)                     {}
func (r *runner) Expose(*machine.Object)                          {}

func (r *runner) effect(t *machine.Thread, sections *int) status {
	e := r.Edge(t)
	switch op := e.Op.(type) {
	case *flow.Choose:
		t.PC += int32(r.world.choose(e, len(e.From.Out)))
	case *flow.Havoc:
		var v machine.Value
		if !op.Seat {
			v = r.world.arbitrary(t)
		}
		r.Yield(t, v)
		return running
	case *flow.Input:
		v := r.world.input(t, op)
		if r.Budget.Context().Err() != nil {
			return r.outOfBudget()
		}
		r.Yield(t, v)
		return running
	case *flow.Finished:
		id := r.Operand(t, 0).N - 1
		r.Yield(t, machine.Truth(id >= 0 && id < int64(len(r.threads)) && r.threads[id].finished))
		return running
	case *flow.Spawn:
		return r.startThread(t, op)
	case *flow.Exit:
		return r.exit(t, op)
	case *flow.Print:
		return r.print(t, op)
	case *flow.Assume:
		return abandoned
	case *flow.Unmodelled:
		r.Exceed(t, "%s", op.Reason)
		return cannotGoOn
	case *flow.Begin:
		if r.preempts() {
			return paused
		}
		if t.Depth == 0 {
			*sections++
			r.checkpoint(t)
		}
		t.Depth++
	case *flow.End:
		if t.Depth = max(t.Depth-1, 0); t.Depth == 0 {
			r.leaveSection()
		}
	case *flow.Await:
		if !op.Spurious || !r.world.wakes() {
			r.takeBack(t)
			return waiting
		}
	}
	t.PC++
	return running
}

func (r *runner) print(t *machine.Thread, op *flow.Print) status {
	if r.preempts() {
		return paused
	}
	if !r.quiet {
		r.output = r.AppendText(r.output, t, op)
	}
	if t.PC++; t.Depth == 0 {
		r.leaveSection()
	}
	return running
}

// leaveSection makes what was done final.
func (r *runner) leaveSection() {
	r.Journal.Close()
	r.world.print(r.output)
	r.output = r.output[:0]
}

func (r *runner) checkpoint(t *machine.Thread) {
	b := &r.rollback
	b.thread.CopyFrom(t)
	b.globals = append(b.globals[:0], r.GlobalVars()...)
	b.threads, b.events, r.Journal.Open = len(r.threads), len(r.Events), true
}

func (r *runner) takeBack(t *machine.Thread) {
	b := &r.rollback
	t.CopyFrom(&b.thread)
	copy(r.GlobalVars(), b.globals)
	r.Journal.Undo()
	r.alive = r.alive[:len(r.alive)-(len(r.threads)-b.threads)]
	r.threads, r.Events, r.output = r.threads[:b.threads], r.Events[:b.events], r.output[:0]
}

func (r *runner) startThread(t *machine.Thread, op *flow.Spawn) status {
	id := len(r.threads)
	if id >= limit.Threads {
		r.Exceed(t, "a run starts more than %d threads", limit.Threads)
		return cannotGoOn
	}
	child := &thread{Thread: *r.Spawn(t, op, id)}
	if r.mayNap(child); id == r.manner.straggler {
		child.sleep = straggling
	}
	r.threads, r.alive = append(r.threads, child), append(r.alive, child)
	r.Yield(t, machine.Value{N: int64(id) + 1})
	return running
}

func (r *runner) exit(t *machine.Thread, op *flow.Exit) status {
	if !op.Thread && r.lingers() || r.preempts() || op.Thread && r.Release(t) != machine.Proceed {
		return paused
	}
	if op.Status != nil {
		r.exitStatus = r.Status(t, op)
	}
	if r.Traced {
		r.Note(t, r.Edge(t))
	}
	if r.leaveSection(); !op.Thread {
		return ended
	}
	r.current.finished = true
	return paused
}

// deadlock describes the state in which no thread can move.
func (r *runner) deadlock() machine.Fault {
	r.current = r.alive[len(r.alive)-1]
	return machine.Fault{Kind: core.FaultDeadlock, Message: "no thread can move", Pos: r.Edge(&r.current.Thread).Pos}
}

func (r *runner) outOfBudget() status {
	r.Reason = r.Budget.Err().Error()
	return cannotGoOn
}
