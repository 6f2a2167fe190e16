package step

import (
	"slices"

	"github.com/tenet/tenet/internal/concrete/machine"
)

// thread is a thread of the machine, with what serves to cut its run into steps.
type thread struct {
	machine.Thread
	alone   bool // it is the main thread and knows that no other is alive
	started bool // it is past Started
	arrived bool // it stands at the Label that comes next
	stretch int  // how many steps in a row have run out of fuel since it made a choice
	period  int  // if not 0, it is in a loop that comes back here after so much fuel
}

// encode writes t, apart from its private objects.
func (t *thread) encode(e *machine.Encoder) {
	e.Flag(t.alone)
	e.Flag(t.started)
	e.Flag(t.arrived)
	e.Uint(t.stretch)
	e.Uint(t.period)
	e.Thread(&t.Thread)
}

// decodeThread makes the content of a thread's slot the running thread.
func (s *Stepper) decodeThread(content string) {
	t, d := &s.self, s.NewDecoder(content)
	t.alone, t.started, t.arrived = d.Flag(), d.Flag(), d.Flag()
	t.stretch, t.period = d.Uint(), d.Uint()
	d.Thread(&t.Thread)
}

// enter makes the running thread a new one, which is alone.
func (s *Stepper) enter() *thread {
	s.self = thread{Thread: s.self.Thread, alone: true}
	return &s.self
}

// encode writes nothing for a chunk of a dead object, or one of a global that is as it started.
func (c chunkRef) encode(e *machine.Encoder) {
	o := c.object
	if from, to := c.bounds(c.i); !o.Dead && (c.shared != nil || !o.Untouched(from, to)) {
		e.Bytes(o, from, to)
	}
}

// write returns what e holds as the content of a slot.
func (s *Stepper) write(e *machine.Encoder, slot Slot) Write {
	first := len(s.refs)
	for _, ref := range e.References {
		if shared := s.names[ref.Name].shared; shared != nil {
			s.refs, s.refsAt = append(s.refs, shared), append(s.refsAt, ref.At)
		}
	}
	w := Write{Slot: slot, Content: string(e.Out), Mentions: e.Mentions}
	if len(s.refs) > first {
		w.Refs, w.refsAt = slices.Clip(s.refs[first:]), slices.Clip(s.refsAt[first:])
	}
	return w
}
