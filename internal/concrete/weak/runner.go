package weak

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/flow"
)

const (
	stepFuel     = 1 << 16 // rounds of loops and calls, after which a thread rests
	stepRequests = 1 << 8  // likewise
	// An atomic section cannot rest, so it is given up after these.
	sectionFuel     = 1 << 26
	sectionRequests = 1 << 16
)

// runner takes one step on the machine, and turns what the thread does into requests.
type runner struct {
	*automaton
	*machine.Machine
	thread machine.Thread
	run
}

type run struct {
	from  *local
	world *world
	asked int // requests so far
	last  *op // the latest of them
	over  bool

	licence nextUp // what the thread may still do without a rest before it
	spentAt moment // where it did that
	cutFor  nextUp // why an access was refused
	chosen  bool   // it has made a choice outside any section

	alive     map[*machine.Object]bool // the named objects that it has asked about
	operation *operation               // that has been announced
	deferred  []request                // requests for the end of the outermost section
	spawned   int                      // threads among those
	recorded  int                      // events that come before the request that ended the step
}

// moment tells apart the instructions that a step executes.
type moment struct {
	pc    int32
	calls int
	fuel  int64
}

// run goes on with a step where its tree ends, having gone over the requests that w has answered.
func (a *automaton) run(from *local, w *world) {
	a.running.Lock()
	defer a.running.Unlock()
	if a.outdated.Load() {
		w.ending = outdated
		return
	}
	r := &a.runner
	r.automaton, r.Machine = a, a.machine
	r.run = run{from: from, world: w, licence: from.before, spentAt: moment{pc: -1}, alive: map[*machine.Object]bool{}}
	if r.Trace(w.tape != nil); r.Traced {
		r.Events, r.Rounds = w.tape.events, w.tape.rounds
		defer func() { w.tape.events, r.Events, r.Rounds = r.Events[:r.recorded], nil, nil }()
	}
	r.Inexact, r.Fuel, r.Main = "", stepFuel, &r.thread
	if r.thread.ID = from.thread; from.text == "" {
		r.StartMain(&r.thread)
	} else {
		d := r.NewDecoder(from.text)
		d.Thread(&r.thread)
	}
	r.advance()
}

// request asks the world, unless the step is over.
func (r *runner) request(q request) (answer int) {
	if r.over {
		return 0
	}
	w, o := r.world, r.from.first.Load()
	if r.last != nil {
		o = r.last.after(w.answers[r.asked-1])
	}
	if o == nil {
		o = &op{request: q, edge: r.Edge(&r.thread)}
		if r.last == nil {
			r.from.first.Store(o)
		} else {
			r.last.branches.Store(&branch{w.answers[r.asked-1], o, r.last.branches.Load()})
		}
	}
	if r.last, r.asked = o, r.asked+1; r.asked > len(w.answers) {
		answer, goesOn := w.perform(o)
		if w.answers = append(w.answers, answer); !goesOn {
			r.stop()
		}
	}
	if r.asked >= stepRequests && r.thread.Depth == 0 {
		r.Fuel = 1
	}
	return w.answers[r.asked-1]
}

func (r *runner) stop() { r.over, r.recorded, r.Fuel = true, len(r.Events), 1 }

func (r *runner) advance() {
	t := &r.thread
	for rounds := 0; !r.over; {
		why := r.Exec(t)
		switch {
		case r.over:
		case r.asked > sectionRequests && t.Depth > 0 || rounds > sectionFuel:
			r.abandon("an atomic section does not end")
		case why == machine.StopFuel && t.Depth > 0:
			r.Fuel, rounds = stepRequests, rounds+stepRequests
		case why == machine.StopFuel:
			r.restAt(t.Node, pause{})
		case why == machine.StopEffect:
			r.effect()
		case why == machine.StopRefused:
			r.rest(pause{before: r.cutFor})
		case why == machine.StopUnset:
			r.define()
		case why == machine.StopFault:
			if r.Program.Faults[r.Fault.Kind] && !r.outcomes || r.mayDo(anEnd) {
				r.end(request{kind: opFault, fault: new(r.Fault)})
			}
		case r.mayDo(anEnd):
			r.end(request{kind: opAbandon, text: r.Reason})
		}
	}
}

// isLicensed reports whether the thread may go on with the instruction in hand, which is of some kind.
// It may if it has rested before it, or cannot rest.
func (r *runner) isLicensed(next nextUp) bool {
	now := moment{r.thread.PC, r.thread.Calls(), r.Fuel}
	if r.licence == next {
		r.licence, r.spentAt = anything, now
	}
	return r.thread.Depth > 0 || r.spentAt == now
}

// mayDo is isLicensed, but makes the thread rest if not.
func (r *runner) mayDo(next nextUp) bool {
	if r.isLicensed(next) {
		return true
	}
	r.rest(pause{before: next})
	return false
}

// rest ends the step before the edge in hand.
func (r *runner) rest(p pause) { r.restAt(r.Edge(&r.thread).From, p) }

func (r *runner) restAt(at *flow.Node, p pause) {
	r.thread.Node = at
	r.end(request{kind: opRest, next: r.capture(&r.thread, p)})
}

// capture returns the local of a thread, having named the objects that it has made and not used.
func (r *runner) capture(t *machine.Thread, p pause) *local {
	for !r.over {
		e := r.NewEncoder()
		e.Thread(t)
		e.PrivateObjects()
		var unnamed []*machine.Object
		for _, o := range e.Private {
			if r.isShared(o.Site) {
				unnamed = append(unnamed, o)
			}
		}
		if unnamed == nil {
			return r.local(localKey{t.ID, string(e.Out), p}, e.References)
		}
		for _, o := range unnamed {
			r.christen(o)
		}
	}
	return nil
}

func (r *runner) end(last request) {
	if r.Inexact != "" {
		r.request(request{kind: opDoubt, text: r.Inexact})
	}
	r.request(last)
}

func (r *runner) abandon(why string) {
	r.end(request{kind: opAbandon, text: r.Edge(&r.thread).Pos.Where() + ": " + why})
}

// choose picks one of n ways, unless the thread must rest first.
func (r *runner) choose(n int) (int, bool) {
	switch {
	case n == 1:
		return 0, true
	case r.thread.Depth > 0:
	case r.chosen:
		r.rest(pause{})
	default:
		r.chosen = true
	}
	return r.request(request{kind: opChoose, n: n}), !r.over
}

// arbitrary picks a value for the edge in hand.
func (r *runner) arbitrary() (machine.Value, bool) {
	d := r.DomainAt(&r.thread, r.outcomes)
	i, ok := r.choose(len(d.Values))
	if ok && !d.Exact {
		r.Approximate(&r.thread, "an arbitrary value has too many possibilities to try them all")
	}
	return d.Values[i], ok
}

func (r *runner) yieldArbitrary() {
	if v, ok := r.arbitrary(); ok {
		r.Yield(&r.thread, v)
	}
}

// define completes a Load of indeterminate bytes. If others can read those, they get a value of their own.
func (r *runner) define() {
	t := &r.thread
	if v, ok := r.arbitrary(); ok {
		if r.Place(t).Ref.Name != 0 {
			r.Approximate(t, "an indeterminate value is read from memory that threads may share")
		}
		r.Define(t, v)
	}
}

func (r *runner) effect() {
	t := &r.thread
	switch op := r.Edge(t).Op.(type) {
	case *flow.Choose:
		if option, ok := r.choose(len(r.Edge(t).From.Out)); ok {
			t.PC += 1 + int32(option)
		}
	case *flow.Havoc:
		if op.Seat {
			r.Yield(t, machine.Value{N: int64(uint8(t.ID))})
		} else {
			r.yieldArbitrary()
		}
	case *flow.Input:
		r.takeInput(op)
	case *flow.Print:
		r.print(op)
	case *flow.Sync:
		r.sync(op)
	case *flow.Begin:
		r.begin()
	case *flow.End:
		r.endSection()
	case *flow.Await:
		r.await(op)
	case *flow.Spawn:
		r.spawn(op)
	case *flow.Finished:
		if r.mayDo(aSection) {
			finished := r.request(request{kind: opFinished, n: machine.ThreadOf(r.Operand(t, 0))})
			r.Yield(t, machine.Truth(finished != 0))
		}
	case *flow.Exit:
		r.exit(op)
	case *flow.Assume:
		if r.mayDo(anEnd) {
			r.end(request{kind: opAbandon})
		}
	case *flow.Unmodelled:
		if r.mayDo(anEnd) {
			r.abandon(op.Reason)
		}
	default:
		t.PC++
	}
}

func (r *runner) takeInput(op *flow.Input) {
	switch t := &r.thread; {
	case r.input == nil && op.Mode == core.InputReady:
		r.Yield(t, machine.Truth(true))
	case r.input == nil:
		r.yieldArbitrary()
	case r.mayDo(aSideShow):
		given := arith.Text{Bytes: []byte(*r.input), At: r.request(request{kind: opPosition})}
		v := machine.Read(&given, op)
		r.request(request{kind: opAdvance, n: given.At})
		r.Yield(t, v)
	}
}

func (r *runner) print(op *flow.Print) {
	if t := &r.thread; r.mayDo(aSideShow) {
		r.request(request{kind: opPrint, text: string(r.AppendText(nil, t, op))})
		t.PC++
	}
}

// await handles an Await that does not hold.
func (r *runner) await(op *flow.Await) {
	if !op.Spurious || r.request(request{kind: opChoose, n: 2}) == 0 {
		r.end(request{kind: opBlock})
		return
	}
	r.request(request{kind: opSpurious})
	r.thread.PC++
}

// spawn starts a thread. Inside a section, that takes effect at its end.
func (r *runner) spawn(op *flow.Spawn) {
	t := &r.thread
	if !r.mayDo(aSection) {
		return
	}
	id := r.request(request{kind: opCount}) + r.spawned
	if id >= limit.Threads {
		r.abandon("a run starts too many threads")
		return
	}
	for i := range op.Args {
		r.escape(r.Operand(t, i))
	}
	child := r.capture(r.Spawn(t, op, id), pause{})
	r.deferred = append(r.deferred, request{kind: opSpawn, next: child, anonymous: r.isAnonymous(op.Func)})
	r.spawned++
	if t.Depth == 0 {
		r.flush()
	}
	r.Yield(t, r.ThreadValue(id, machine.HandleTag))
}

// flush makes the requests that have waited for the end of a section.
func (r *runner) flush() {
	for _, q := range r.deferred {
		r.request(q)
	}
	r.deferred, r.spawned = nil, 0
}

func (r *runner) exit(op *flow.Exit) {
	t, last := &r.thread, request{kind: opExit}
	if op.Thread {
		last.kind = opFinish
	}
	if !op.Thread && !r.mayDo(anEnd) || op.Thread && r.fine && !r.mayDo(aSideShow) {
		return
	}
	if op.Thread && r.Release(t) != machine.Proceed {
		r.rest(pause{before: r.cutFor})
		return
	}
	if op.Status != nil && r.outcomes {
		r.request(request{kind: opStatus, n: r.Status(t, op)})
	}
	if r.flush(); r.Traced && !r.over {
		r.Note(t, r.Edge(t))
	}
	r.end(last)
}
