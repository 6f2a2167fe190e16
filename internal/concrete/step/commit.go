package step

import (
	"slices"

	"github.com/tenet/tenet/internal/concrete/machine"
)

// runAheadFuel is how long a new thread may run on its own within the step that starts it.
const runAheadFuel = 64

// commit returns the writes of a step after which the program goes on, and whether a private object has leaked.
func (s *Stepper) commit() (writes []Write, leaked bool) {
	t := &s.self
	s.finishHandovers()
	for _, child := range s.children {
		s.runAhead(child)
	}
	s.rewatch()
	if t.alone {
		s.publishStored()
	}
	reached, first := 0, len(s.writes)
	for i := range len(s.children) + 1 {
		u := t
		if i < len(s.children) {
			u = s.children[i]
		}
		w := Write{Slot: s.ThreadSlot(u.ID)}
		if u != t || !s.finished {
			e := s.encodeThread(u)
			w = s.write(e, w.Slot)
			reached += e.HeapObjects()
		} else if u.ID == 0 {
			w.Content = gone
		}
		s.writes = append(s.writes, w)
	}
	s.writes = s.sharedWrites(s.writes)
	return slices.Clip(s.writes[first:]), reached < s.HeapSize
}

// runAhead runs a new thread up to the first thing that matters to others, which saves its first state.
func (s *Stepper) runAhead(child *thread) {
	s.running, s.hasVisible, s.visibleAt, s.Fuel = child, true, moment{pc: -1}, runAheadFuel
	s.section = section{}
	if s.Exec(&child.Thread) != machine.StopFuel {
		child.Node = s.Edge(&child.Thread).From
	}
	s.running = &s.self
}

// encodeThread returns an encoder that holds t. The large objects of a program's
// only thread get names, so that a step stores only the chunks that it changes.
func (s *Stepper) encodeThread(t *thread) *machine.Encoder {
	for {
		e := s.NewEncoder()
		t.encode(e)
		e.PrivateObjects()
		large := func(o *machine.Object) bool { return o.Size() > smallObject && !o.Dead }
		if s.Program.Threaded || !slices.ContainsFunc(e.Private, large) {
			return e
		}
		for _, o := range e.Private {
			if large(o) {
				s.publish(o)
			}
		}
	}
}

// commitEnd returns the writes of a step that ends the program, after which no thread is alive.
func (s *Stepper) commitEnd() (writes []Write, leaked bool) {
	t := &s.self
	s.rewatch()
	s.publishStored()
	for _, o := range s.handed {
		s.publish(o)
	}
	e := s.NewEncoder()
	e.Flag(true)
	for i, v := range s.Program.Globals {
		if v.Source == nil || !v.Source.Hidden {
			e.Value(s.GlobalVars()[i])
		}
	}
	shown := len(e.Out)
	for _, o := range t.Objects() {
		e.Value(machine.Value{Ref: o})
	}
	e.PrivateObjects()
	leaked = e.HeapObjects() < s.HeapSize
	ended := Write{Slot: slotEnded, Content: string(e.Out[:shown])}
	writes = []Write{s.write(e, slotHeld), {Slot: s.ThreadSlot(0), Content: gone}, ended}
	if s.options.Outcomes || s.options.Temporal {
		for id := range s.counter(slotSpawned) {
			writes = append(writes, Write{Slot: s.ThreadSlot(id + 1)})
		}
	} else if t.ID > 0 {
		writes[1] = Write{Slot: s.ThreadSlot(t.ID)} // other threads still hold what they point to
	}
	return s.sharedWrites(writes), leaked
}

// sharedWrites adds the writes to slots that belong to no thread.
func (s *Stepper) sharedWrites(writes []Write) []Write {
	for _, c := range s.fetched {
		if c.chunks[c.i].dirty {
			e := s.NewEncoder()
			c.encode(e)
			writes = append(writes, s.write(e, c.slot()))
		}
	}
	if len(s.output) > 0 {
		s.set(slotOutput, s.content(slotOutput)+string(s.output))
	}
	return append(writes, s.facts...)
}
