package step

import (
	"slices"
	"strconv"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

const (
	maxChoices = 64 // in one atomic section
	// A step that starts maxChildren threads is taken for an endless loop of them.
	// Runs then stop at firstBound threads, until Widen.
	maxChildren = 100
	firstBound  = 3
	yes         = "y"
	gone        = "-" // the main thread's slot, once it has ended
)

// status is what a driver makes of a stop: to go on, or to end the step in some way.
type status uint8

const (
	running    status = iota
	cutHere           // before the edge in hand
	paused            // at the node where the thread is
	blocked           //
	exited            //
	faulted           //
	abandoned         //
	cannotGoOn        // see Machine.Reason
)

// advance runs the loaded thread to the end of its step.
func (s *Stepper) advance() Outcome {
	t := &s.self
	pace := s.startPacing()
	v := running
	for v == running {
		switch s.Exec(&t.Thread) {
		case machine.StopFuel:
			if v = cutHere; !s.section.tentative {
				v = pace.refuel()
			}
		case machine.StopEffect:
			v = s.effect(t)
		case machine.StopRefused:
			v = cutHere
		case machine.StopUnset:
			v = s.arbitrary(t, s.Define)
		case machine.StopFault:
			v = s.ending(faulted)
		default:
			v = s.ending(cannotGoOn)
		}
	}
	s.rounds += s.fuelled - s.Fuel
	s.claimEarly() // if the run ends inside a section
	switch {
	case v != cutHere:
	case !s.section.tentative:
		t.Node = s.Edge(&t.Thread).From
	case !s.leaveTentative(t):
		return Outcome{Route: s.route}
	}
	return s.conclude(v)
}

// ending returns v, unless other threads must first have the chance to see what this step has done.
func (s *Stepper) ending(v status) status {
	if violation := v == faulted && s.Program.Faults[s.Fault.Kind] && !s.options.Outcomes; !violation && s.isFull() {
		return cutHere
	}
	return v
}

func (s *Stepper) conclude(v status) Outcome {
	o := Outcome{Route: s.route, Spurious: s.spurious, Observed: s.observed, Presumes: s.presumes, At: s.at}
	o.Changes = s.options.Hangs && s.hasChanged()
	switch v {
	case cutHere, paused:
		var leaked bool
		if o.Writes, leaked = s.commit(); leaked && s.Program.Faults[core.FaultLeak] {
			o.Ending, o.Fault = Faults, machine.Fault{Kind: core.FaultLeak}
		}
	case blocked:
		o.Ending = Blocks
	case exited:
		o.Ending = Exits
		if leaks := s.Program.Faults[core.FaultLeak]; leaks || s.options.Outcomes || s.options.Temporal {
			var leaked bool
			if o.Writes, leaked = s.commitEnd(); leaked && leaks {
				o.Ending, o.Fault = Faults, machine.Fault{Kind: core.FaultLeak}
			}
		}
	case faulted:
		if o.Ending, o.Fault = Stops, s.Fault; s.Program.Faults[s.Fault.Kind] {
			o.Ending = Faults
		}
		if o.Ending == Faults && s.options.Outcomes {
			o.Writes, _ = s.commitEnd()
		}
	case abandoned:
		o.Ending = Stops
	case cannotGoOn:
		o.Ending, s.Inexact = Unknown, s.Reason
	}
	o.Doubt = s.Inexact
	return o
}

// choose picks one of n ways, as the route says or else the first.
func (s *Stepper) choose(t *thread, n int) (int, status) {
	switch {
	case n == 1:
		return 0, running
	case t.Depth == 0 && s.branched || s.isFull():
		return 0, cutHere
	case s.chosen == maxChoices:
		s.Exceed(&t.Thread, "an atomic section makes more than %d choices", maxChoices)
		return 0, cannotGoOn
	case s.chosen == len(s.route.choices):
		s.route.choices = append(slices.Clip(s.route.choices), choice{0, n})
	}
	if t.Depth == 0 {
		s.branched = true
	} else {
		s.makeVisible() // or a loop of invisible sections would multiply its choices in one step
	}
	s.chosen++
	return min(s.route.choices[s.chosen-1].taken, n-1), running // a revision may have changed the step
}

// arbitrary picks a value for the edge in hand, and completes the edge with it.
func (s *Stepper) arbitrary(t *thread, complete func(*machine.Thread, machine.Value)) status {
	d := s.DomainAt(&t.Thread, s.options.Outcomes)
	i, v := s.choose(t, len(d.Values))
	if v != running {
		return v
	}
	if !d.Exact {
		s.Approximate(&t.Thread, "an arbitrary value has too many possibilities to try them all")
	}
	if load, ok := s.Edge(&t.Thread).Op.(*flow.Load); ok && !s.defining(t, load) {
		return cutHere
	}
	complete(&t.Thread, d.Values[i])
	return running
}

// defining prepares for a Load that gives indeterminate bytes a value. That changes the state, but is no write.
func (s *Stepper) defining(t *thread, load *flow.Load) bool {
	p := s.Place(&t.Thread)
	n := s.names[p.Ref.Name]
	if n == nil {
		return true
	}
	for i := p.N >> n.shift; i <= (p.N+load.Dst.Type.Size-1)>>n.shift; i++ {
		n.chunks[i].dirty = true
	}
	return s.visible(t)
}

// visible makes the edge in hand the step's visible operation if other threads may run, and reports whether it can be.
func (s *Stepper) visible(t *thread) bool { return t.alone || s.makeVisible() }

func (s *Stepper) effect(t *thread) status {
	switch op := s.Edge(&t.Thread).Op.(type) {
	case *flow.Choose:
		option, v := s.choose(t, len(s.Edge(&t.Thread).From.Out))
		if v == running {
			t.PC += 1 + int32(option)
		}
		return v
	case *flow.Havoc:
		if !op.Seat {
			return s.arbitrary(t, s.Yield)
		}
		s.Yield(&t.Thread, machine.Value{N: int64(uint8(s.plan.Seat(t.ID, s.Threads())))})
		return running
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
		return s.ending(abandoned)
	case *flow.Unmodelled:
		s.Exceed(&t.Thread, "%s", op.Reason)
		return s.ending(cannotGoOn)
	case *flow.Begin:
		if t.Depth == 0 && !s.openSection(t) {
			return cutHere
		}
		t.Depth++
	case *flow.End:
		if t.Depth == 1 {
			s.closeSection()
		}
		t.Depth = max(t.Depth-1, 0)
	case *flow.Started:
		t.started = true
		s.hasVisible = s.hasVisible || s.options.Temporal
	case *flow.Print:
		if s.options.Outcomes {
			if !s.visible(t) {
				return cutHere
			}
			s.output = s.AppendText(s.output, &t.Thread, op)
		}
	}
	t.PC++
	return running
}

func (s *Stepper) passLabel(t *thread) status {
	if t.Depth == 0 && t.started {
		if !s.makeVisible() {
			return cutHere
		}
		if s.observed, t.arrived = true, !t.arrived; t.arrived {
			if s.Traced {
				e := s.Edge(&t.Thread)
				arrival := script.Event{Thread: t.ID, Mark: script.Mark{Action: script.Arrive, Node: e.Mark.Node}}
				s.Events = append(e.Approach(s.Events, t.ID), arrival)
			}
			return cutHere
		}
		t.Approached = s.Traced
	}
	t.PC++
	return running
}

func (s *Stepper) input(t *thread, op *flow.Input) status {
	if s.options.Input == nil {
		if op.Mode == core.InputReady {
			s.Yield(&t.Thread, machine.Truth(true))
			return running
		}
		return s.arbitrary(t, s.Yield)
	}
	if !s.visible(t) {
		return cutHere
	}
	s.given.At = s.counter(slotInput)
	s.Yield(&t.Thread, machine.Read(&s.given, op))
	s.changes = s.changes || s.given.At != s.counter(slotInput)
	s.setCounter(slotInput, s.given.At)
	return running
}

func (s *Stepper) startThread(t *thread, op *flow.Spawn) status {
	if !s.plan.EagerSpawn && !s.makeVisible() {
		return cutHere
	}
	id := s.counter(slotSpawned) + 1
	if len(s.children) == maxChildren && s.threadBound == limit.Threads {
		s.threadBound = firstBound
		s.plan.Revise()
	}
	if id >= s.threadBound {
		s.Exceed(&t.Thread, "a run starts more than %d threads", s.threadBound)
		return s.ending(cannotGoOn)
	}
	if t.alone {
		s.rewatch()
		s.publishStored()
	}
	s.hasVisible, s.section.busy, t.alone = true, true, false
	s.Alone = false
	s.setCounter(slotSpawned, id)
	child := &thread{Thread: *s.Spawn(&t.Thread, op, id), started: true}
	for _, arg := range child.Frame()[:len(op.Args)] {
		if arg.IsAddress() {
			s.handOver(arg.Ref)
		}
	}
	s.children = append(s.children, child)
	s.Yield(&t.Thread, s.ThreadValue(id, machine.HandleTag))
	return running
}

// Widen lets runs have more threads, if they are held to a few, and reports whether it did.
func (s *Stepper) Widen() bool {
	if s.threadBound >= maxChildren {
		return false
	}
	s.threadBound += 1 + s.threadBound/4
	if s.threadBound >= maxChildren {
		s.threadBound = limit.Threads - 1
	}
	return true
}

func (s *Stepper) exit(t *thread, op *flow.Exit) status {
	if (!op.Thread || !s.plan.EagerExit) && !s.makeVisible() || op.Thread && s.Release(&t.Thread) != machine.Proceed {
		return cutHere
	}
	if op.Status != nil && s.options.Outcomes {
		s.setCounter(slotStatus, s.Status(&t.Thread, op))
	}
	if s.Traced {
		s.Note(&t.Thread, s.Edge(&t.Thread))
	}
	if !op.Thread || t.alone {
		return exited
	}
	s.markFinished(t.ID)
	s.finished = true
	return paused
}

// content returns that of a slot which is not a chunk, as this run has left it.
func (s *Stepper) content(slot Slot) string {
	if len(s.facts) > 0 {
		if i, ok := s.factAt[slot]; ok {
			return s.facts[i].Content
		}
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
