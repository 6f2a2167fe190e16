package step

import (
	"slices"

	"github.com/tenet/tenet/internal/concrete/machine"
)

// A library passes a new thread its function and arguments in an object that the starter then forgets.
// If that object were shared, threads that start alike would differ by its name, and have no symmetry.
// So what a Spawn passes is only watched at first. It is shared as soon as the starter touches it,
// passes it again or still points to it when the step ends. Otherwise it is private to the new thread.

// handOver watches an argument of a Spawn, and all that it leads to.
func (s *Stepper) handOver(argument *machine.Object) {
	first := len(s.handed)
	add := func(o *machine.Object) {
		switch {
		case o.Name != 0 || slices.Contains(s.handed[first:], o):
		case slices.Contains(s.handed[:first], o) || len(s.handed)-first == maxHanded || o.Dead:
			s.publish(o)
		default:
			o.Mark(false, true)
			s.handed = append(s.handed, o)
		}
	}
	add(argument)
	for i := first; i < len(s.handed); i++ {
		o := s.handed[i]
		o.EachCell(0, o.Size(), func(_ int64, v machine.Value) {
			if v.IsAddress() {
				add(v.Ref)
			}
		})
	}
}

// maxHanded bounds the objects that stay private in one argument. A thread's state is copied in every step.
const maxHanded = 4

// finishHandovers shares the objects that the starter has kept in reach, and leaves the rest to the new threads.
func (s *Stepper) finishHandovers() {
	if len(s.handed) == 0 {
		return
	}
	e := s.NewEncoder()
	if !s.finished {
		s.self.encode(e)
		e.PrivateObjects()
	}
	for _, o := range s.handed {
		if o.Size() > smallObject || slices.Contains(e.Private, o) {
			s.publish(o)
		}
	}
	for _, o := range s.handed {
		if o.Name == 0 {
			o.Mark(o.Dead, false)
		}
	}
}
