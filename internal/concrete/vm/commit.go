package vm

import "slices"

// settleFuel is how long a new thread may run on its own within the step that starts it.
const settleFuel = 64

// commit returns the writes of a step after which the program goes on, and whether a private object has leaked.
func (s *Stepper) commit() (writes []Write, leaked bool) {
	t := &s.self
	for _, child := range s.children {
		s.settle(child)
	}
	s.rewatch()
	if t.alone {
		s.publishStored()
	}
	reached := 0
	for _, u := range append(s.children, t) {
		w := Write{Slot: s.ThreadSlot(u.id)}
		if u != t || !s.finished {
			e := s.encodeThread(u)
			w = e.write(w.Slot)
			reached += e.heapObjects()
		} else if u.id == 0 {
			w.Content = gone
		}
		writes = append(writes, w)
	}
	return s.sharedWrites(writes), reached < s.heapSize
}

// settle runs a new thread up to the first thing that matters to others, which saves its first state.
func (s *Stepper) settle(child *thread) {
	s.running, s.synced, s.syncedAt, s.fuel = child, true, moment{pc: -1}, settleFuel
	s.section = section{}
	if s.exec(child) != stopFuel {
		child.node = s.edge(child).From
	}
	s.running = &s.self
}

// encodeThread returns an encoder that holds t. The large objects of a program's
// only thread get names, so that a step stores only the chunks that it changes.
func (s *Stepper) encodeThread(t *thread) *encoder {
	for {
		e := s.encoder()
		e.thread(t)
		e.privateObjects()
		large := func(o *object) bool { return o.size() > smallObject && !o.dead }
		if s.program.Threaded || !slices.ContainsFunc(e.private, large) {
			return e
		}
		for _, o := range e.private {
			if large(o) {
				s.publish(o)
			}
		}
	}
}

// heapObjects counts the live private objects on the heap that e has met.
func (e *encoder) heapObjects() (n int) {
	for _, o := range e.private {
		if o.site.onHeap() && !o.dead {
			n++
		}
	}
	return n
}

// commitEnd returns the writes of a step that ends the program, after which no thread is alive.
func (s *Stepper) commitEnd() (writes []Write, leaked bool) {
	t := &s.self
	s.rewatch()
	s.publishStored()
	e := s.encoder()
	e.flag(true)
	for i, v := range s.program.Globals {
		if v.Source == nil || !v.Source.Hidden {
			e.value(t.stack[i])
		}
	}
	shown := len(e.out)
	for _, o := range slices.Concat(t.locals, t.own) {
		e.value(value{ref: o})
	}
	e.privateObjects()
	leaked = e.heapObjects() < s.heapSize
	ended := Write{Slot: slotEnded, Content: string(e.out[:shown])}
	writes = []Write{e.write(slotHeld), {Slot: s.ThreadSlot(0), Content: gone}, ended}
	if s.options.Outcomes || s.options.Temporal {
		for id := range s.counter(slotSpawned) {
			writes = append(writes, Write{Slot: s.ThreadSlot(id + 1)})
		}
	} else if t.id > 0 {
		writes[1] = Write{Slot: s.ThreadSlot(t.id)} // other threads still hold what they point to
	}
	return s.sharedWrites(writes), leaked
}

// sharedWrites adds the writes to slots that belong to no thread.
func (s *Stepper) sharedWrites(writes []Write) []Write {
	for _, c := range s.fetched {
		if c.chunks[c.i].dirty {
			e := s.encoder()
			e.chunk(c)
			writes = append(writes, e.write(c.slot()))
		}
	}
	if len(s.output) > 0 {
		s.set(slotOutput, s.content(slotOutput)+string(s.output))
	}
	return append(writes, s.facts...)
}
