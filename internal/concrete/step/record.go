package step

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// retrace takes one outcome of a step again on the code that records it.
func (s *Stepper) retrace(state State, thread int, route Route) Outcome {
	s.Trace(true)
	defer s.Trace(false)
	s.writes, s.refs, s.refsAt = nil, nil, nil // those of the last Step stay as they are
	s.resume(state, thread, route)
	outcome := s.advance()
	if outcome.Ending == Faults && outcome.Fault.Kind != core.FaultLeak {
		e := s.Edge(&s.self.Thread)
		s.Events = append(e.Approach(s.Events, thread), e.Last(thread))
	}
	return outcome
}

// Record adds one outcome of a step to a script. If that is a fault, the script ends with it.
func (s *Stepper) Record(to *script.Script, state State, thread int, route Route) {
	outcome, events := s.retrace(state, thread, route), s.Events
	if outcome.Ending == Faults {
		to.Ending, to.Last[0] = script.Faults, script.Event{Thread: thread}
		if last := len(events) - 1; outcome.Fault.Kind != core.FaultLeak {
			to.Last[0], events = events[last], events[:last]
		}
	}
	if s.ReserveEvents(&to.Events, len(events)) {
		to.Events = append(to.Events, events...)
	}
}

// RecordRace ends a script with the race between the next steps of two threads.
func (s *Stepper) RecordRace(to *script.Script, state State, threads [2]int) {
	sides := [2][]recording{s.recordings(state, threads[0]), s.recordings(state, threads[1])}
	for _, a := range sides[0] {
		for _, b := range sides[1] {
			if a.races(b, to) {
				return
			}
		}
	}
}

// recording is one outcome of a step, in full.
type recording struct {
	thread   int
	lock     Lock
	events   []script.Event
	accesses []tracedAccess
}

func (s *Stepper) recordings(state State, thread int) []recording {
	var all []recording
	for _, outcome := range s.Step(state, thread).Outcomes {
		s.retrace(state, thread, outcome.Route)
		if outcome.Ending == Blocks {
			neverMade := func(a tracedAccess) bool { return a.atomic && a.section == s.sections }
			s.accesses = slices.DeleteFunc(s.accesses, neverMade)
		}
		all = append(all, recording{thread, s.lockHeld(), s.Events, s.accesses})
	}
	return all
}

// races finds the first access of r that is in a race with other, and ends the script there.
func (r recording) races(other recording, to *script.Script) bool {
	bySlot := map[Slot][]tracedAccess{}
	for _, b := range other.accesses {
		bySlot[b.Slot] = append(bySlot[b.Slot], b)
	}
	for _, a := range r.accesses {
		for _, b := range bySlot[a.Slot] {
			if !a.Races(&b.Access, r.lock == other.lock) {
				continue
			}
			if a.atomic {
				r, other, a, b = other, r, b, a
			}
			to.Ending, to.Last = script.Races, [2]script.Event{r.approach(a, to), other.approach(b, to)}
			return true
		}
	}
	return false
}

func (r recording) approach(a tracedAccess, to *script.Script) script.Event {
	to.Events = append(to.Events, r.events[:a.events]...)
	if !a.atomic {
		to.Events = a.edge.Approach(to.Events, r.thread)
	}
	return a.edge.Last(r.thread)
}
