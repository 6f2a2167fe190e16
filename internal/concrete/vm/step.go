package vm

import (
	"slices"
	"strconv"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

const (
	maxChoices = 64 // in one atomic section
	// A step that starts maxBrood threads is taken for an endless loop of them. Runs then stop at firstBound threads, until Widen.
	maxBrood   = 100
	firstBound = 3
	yes        = "y"
	gone       = "-" // the main thread's slot, once it has ended
)

// verdict is what a driver makes of a stop: to go on, or to end the step in some way.
type verdict uint8

const (
	goOn     verdict = iota
	cutHere          // before the edge in hand
	rest             // at the node where the thread is
	blocked          //
	exited           //
	faulted          //
	assumed          //
	confused         // see machine.reason
)

// advance runs the loaded thread to the end of its step.
func (s *Stepper) advance() Outcome {
	t := &s.self
	pace := s.newPacer()
	v := goOn
	for v == goOn {
		switch s.exec(t) {
		case stopFuel:
			if v = cutHere; !s.section.tentative {
				v = pace.refuel()
			}
		case stopEffect:
			v = s.effect(t)
		case stopWatch:
			v = cutHere
		case stopUnset:
			v = s.arbitrary(t, s.define)
		case stopFault:
			v = s.ending(faulted)
		default:
			v = s.ending(confused)
		}
	}
	if v == cutHere && s.section.tentative {
		s.retry = &Route{choices: s.route.choices, cutAt: s.sections}
		return Outcome{Route: s.route}
	}
	if v == cutHere {
		t.node = s.edge(t).From
	}
	return s.conclude(v)
}

// ending returns v, unless other threads must first have the chance to see what this step has done.
func (s *Stepper) ending(v verdict) verdict {
	if violation := v == faulted && s.program.Faults[s.fault.Kind] && !s.options.Outcomes; !violation && s.overdue() {
		return cutHere
	}
	return v
}

func (s *Stepper) conclude(v verdict) Outcome {
	o := Outcome{Route: s.route, Spurious: s.spurious, Observed: s.observed, Presumes: s.presumes, At: s.at}
	switch v {
	case cutHere, rest:
		var leaked bool
		if o.Writes, leaked = s.commit(); leaked && s.program.Faults[core.FaultLeak] {
			o.Ending, o.Fault = Faults, Fault{Kind: core.FaultLeak}
		}
	case blocked:
		o.Ending = Blocks
	case exited:
		o.Ending = Exits
		if leaks := s.program.Faults[core.FaultLeak]; leaks || s.options.Outcomes || s.options.Temporal {
			var leaked bool
			if o.Writes, leaked = s.commitEnd(); leaked && leaks {
				o.Ending, o.Fault = Faults, Fault{Kind: core.FaultLeak}
			}
		}
	case faulted:
		if o.Ending, o.Fault = Stops, s.fault; s.program.Faults[s.fault.Kind] {
			o.Ending = Faults
		}
		if o.Ending == Faults && s.options.Outcomes {
			o.Writes, _ = s.commitEnd()
		}
	case assumed:
		o.Ending = Stops
	case confused:
		o.Ending, s.inexact = Unknown, s.reason
	}
	o.Doubt = s.inexact
	return o
}

// choose picks one of n ways, as the route says or else the first.
func (s *Stepper) choose(t *thread, n int) (int, verdict) {
	switch {
	case n == 1:
		return 0, goOn
	case t.depth == 0 && s.branched || s.overdue():
		return 0, cutHere
	case s.chosen == maxChoices:
		s.exceed(t, "an atomic section makes more than %d choices", maxChoices)
		return 0, confused
	case s.chosen == len(s.route.choices):
		s.route.choices = append(slices.Clip(s.route.choices), choice{0, n})
	}
	if t.depth == 0 {
		s.branched = true
	} else {
		s.sync() // or a loop of invisible sections would multiply its choices in one step
	}
	s.chosen++
	return min(s.route.choices[s.chosen-1].taken, n-1), goOn // a revision may have changed the step
}

// arbitrary picks a value for the edge in hand, and completes the edge with it.
func (s *Stepper) arbitrary(t *thread, complete func(*thread, value)) verdict {
	d := s.domainAt(t, s.options.Outcomes)
	i, v := s.choose(t, len(d.values))
	if v != goOn {
		return v
	}
	if !d.exact {
		s.blur(t, "an arbitrary value has too many possibilities to try them all")
	}
	if load, ok := s.edge(t).Op.(*flow.Load); ok && !s.defining(t, load) {
		return cutHere
	}
	complete(t, d.values[i])
	return goOn
}

// defining prepares for a Load that gives indeterminate bytes a value. That changes the state, but is no write.
func (s *Stepper) defining(t *thread, load *flow.Load) bool {
	in := &s.instrs[t.pc]
	p := t.stack[t.base+int(in.b)].plus(in.k)
	n := p.ref.name
	if n == nil {
		return true
	}
	for i := p.n >> n.shift; i <= (p.n+load.Dst.Type.Size-1)>>n.shift; i++ {
		n.chunks[i].dirty = true
	}
	return s.visible(t)
}

// visible makes the edge in hand the step's visible operation if other threads may run, and reports whether it can be.
func (s *Stepper) visible(t *thread) bool { return t.alone || s.sync() }

func (s *Stepper) effect(t *thread) verdict {
	switch op := s.edge(t).Op.(type) {
	case *flow.Choose:
		option, v := s.choose(t, len(s.edge(t).From.Out))
		if v == goOn {
			t.pc += 1 + int32(option)
		}
		return v
	case *flow.Havoc:
		if !op.Seat {
			return s.arbitrary(t, s.yield)
		}
		s.yield(t, value{n: int64(uint8(s.seat(t.id)))})
		return goOn
	case *flow.Input:
		return s.input(t, op)
	case *flow.Await:
		return s.await(t, op)
	case *flow.Spawn:
		return s.startThread(t, op)
	case *flow.Finished:
		return s.askFinished(t)
	case *flow.Exit:
		return s.exit(t, op)
	case *flow.Label:
		return s.passLabel(t)
	case *flow.Assume:
		return s.ending(assumed)
	case *flow.Unmodelled:
		s.exceed(t, "%s", op.Reason)
		return s.ending(confused)
	case *flow.Begin:
		if t.depth == 0 && !s.openSection(t) {
			return cutHere
		}
		t.depth++
	case *flow.End:
		if t.depth == 1 {
			s.closeSection()
		}
		t.depth = max(t.depth-1, 0)
	case *flow.Started:
		t.started = true
		s.synced = s.synced || s.options.Temporal
	case *flow.Print:
		if s.options.Outcomes {
			if !s.visible(t) {
				return cutHere
			}
			s.output = s.appendText(s.output, t, op)
		}
	}
	t.pc++
	return goOn
}

// openSection reports whether the step goes on into an outermost atomic section.
// It does not wait for anything with a lock that no state shows, or a deadlock would be missed.
func (s *Stepper) openSection(t *thread) bool {
	s.sections++
	if s.sections == s.route.cutAt || s.synced && !s.options.Quiet || (s.synced || s.held.name != nil) && s.mayBlock(s.edge(t)) {
		return false
	}
	s.section = section{tentative: s.synced, events: len(s.events)}
	return true
}

// await handles an Await that does not hold.
func (s *Stepper) await(t *thread, op *flow.Await) verdict {
	if op.Spurious {
		passes, v := s.choose(t, 2)
		if v != goOn {
			return v
		}
		if passes == 1 {
			s.spurious = true
			t.pc++
			return goOn
		}
	}
	// What comes before the section is a move of its own if it can matter: to a choice, an outcome, fairness or a leak.
	if s.branched || (t.alone || s.options.Temporal || s.program.Faults[core.FaultLeak]) && !s.beginsWithSection() {
		s.retry = &Route{choices: s.route.choices, cutAt: s.sections}
	}
	return blocked
}

// beginsWithSection reports whether the step started at the section that it is in.
func (s *Stepper) beginsWithSection() bool {
	_, begins := s.origin.Out[0].Op.(*flow.Begin)
	return begins && s.sections == 1
}

func (s *Stepper) passLabel(t *thread) verdict {
	if t.depth == 0 && t.started {
		if !s.sync() {
			return cutHere
		}
		if s.observed, t.arrived = true, !t.arrived; t.arrived {
			if s.traced {
				e := s.edge(t)
				s.events = append(e.Approach(s.events, t.id), script.Event{Thread: t.id, Mark: script.Mark{Action: script.Arrive, Node: e.Mark.Node}})
			}
			return cutHere
		}
		t.approached = s.traced
	}
	t.pc++
	return goOn
}

func (s *Stepper) input(t *thread, op *flow.Input) verdict {
	if s.options.Input == nil {
		if op.Mode == core.InputReady {
			s.yield(t, truth(true))
			return goOn
		}
		return s.arbitrary(t, s.yield)
	}
	if !s.visible(t) {
		return cutHere
	}
	s.given.At = s.counter(slotInput)
	s.yield(t, read(&s.given, op))
	s.setCounter(slotInput, s.given.At)
	return goOn
}

func (s *Stepper) startThread(t *thread, op *flow.Spawn) verdict {
	if !s.eagerSpawn && !s.sync() {
		return cutHere
	}
	id := s.counter(slotSpawned) + 1
	if len(s.children) == maxBrood && s.threadBound == limit.Threads {
		s.threadBound = firstBound
		s.revision++
	}
	if id >= s.threadBound {
		s.exceed(t, "a run starts more than %d threads", s.threadBound)
		return s.ending(confused)
	}
	if t.alone {
		s.rewatch()
		s.publishStored()
	}
	s.synced, s.section.busy, t.alone = true, true, false
	s.setCounter(slotSpawned, id)
	child := s.spawn(t, op, id)
	child.started = true
	for _, arg := range child.stack[:len(op.Args)] {
		if arg.isAddress() {
			s.publish(arg.ref)
		}
	}
	s.children = append(s.children, child)
	s.yield(t, s.threadValue(id, handleTag))
	return goOn
}

// Widen lets runs have more threads, if they are held to a few, and reports whether it did.
func (s *Stepper) Widen() bool {
	if s.threadBound >= maxBrood {
		return false
	}
	s.threadBound += 1 + s.threadBound/4
	if s.threadBound >= maxBrood {
		s.threadBound = limit.Threads - 1
	}
	return true
}

func (s *Stepper) askFinished(t *thread) verdict {
	if !s.visible(t) {
		return cutHere
	}
	handle := s.operand(t, 0)
	id := threadOf(handle)
	finished := id >= 0 && id < limit.Threads && s.hasFinished(id)
	if kin := s.kinOf(id); kin != nil {
		s.join(kin, handle, finished)
	}
	if finished && t.id == 0 && s.options.Eager && s.othersFinished() {
		t.alone = true
	}
	s.yield(t, truth(finished))
	return goOn
}

func (s *Stepper) othersFinished() bool {
	for id := s.counter(slotSpawned); id > 0; id-- {
		if !s.hasFinished(id) {
			return false
		}
	}
	return true
}

func (s *Stepper) exit(t *thread, op *flow.Exit) verdict {
	if (!op.Thread || !s.eagerExit) && !s.sync() || op.Thread && s.release(t) != proceed {
		return cutHere
	}
	if op.Status != nil && s.options.Outcomes {
		s.setCounter(slotStatus, s.status(t, op))
	}
	if s.traced {
		s.note(t, s.edge(t))
	}
	if !op.Thread || t.alone {
		return exited
	}
	s.markFinished(t.id)
	s.finished = true
	return rest
}

// content returns that of a slot which is not a chunk, as this run has left it.
func (s *Stepper) content(slot Slot) string {
	if i, ok := s.factAt[slot]; ok {
		return s.facts[i].Content
	}
	return s.state.Content(slot)
}

func (s *Stepper) set(slot Slot, content string) {
	if i, ok := s.factAt[slot]; ok {
		s.facts[i].Content = content
		return
	}
	s.factAt[slot], s.facts = len(s.facts), append(s.facts, Write{Slot: slot, Content: content})
}

func (s *Stepper) counter(slot Slot) int {
	n, _ := strconv.Atoi(s.content(slot)) // empty is zero
	return n
}

func (s *Stepper) setCounter(slot Slot, n int) {
	if n == 0 {
		s.set(slot, "")
	} else {
		s.set(slot, strconv.Itoa(n))
	}
}
