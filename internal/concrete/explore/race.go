package explore

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/script"
)

// mayRace compares the sketches of the threads' next steps, in one pass.
func mayRace(steps []*reply) bool {
	const mixed = -1
	var (
		earlier step.Access
		lock    step.Lock // that all the earlier steps acquire, of those that acquire any
	)
	for _, st := range steps {
		if len(st.accesses) == 0 {
			continue
		}
		if st.lock != 0 && lock != st.lock {
			if lock == 0 {
				lock = st.lock
			} else {
				lock = mixed
			}
		}
		if earlier.Races(st.sketch, lock != mixed) {
			return true
		}
		earlier.Free, earlier.Guarded = earlier.Free.Union(st.sketch.Free), earlier.Guarded.Union(st.sketch.Guarded)
	}
	return false
}

// findRaces compares the threads' next steps byte by byte. A race that is not to be reported ends the fusing of its accesses.
func (w *walker) findRaces(report func(finding)) {
	for second, b := range w.steps {
		for first, a := range w.steps[:second] {
			if !a.sketch.Races(b.sketch, a.lock == b.lock) {
				continue
			}
			slots := conflicts(a, b)
			if s := w.space; len(slots) > 0 && s.program.Faults[core.FaultRace] && report != nil {
				report(finding{state: w.state, ending: script.Races, thread: first, other: second})
				return
			}
			for _, slot := range slots {
				w.space.tell(func(plan *reduce.Plan) { plan.Raced(w.space.stepper.Usage(slot)) })
			}
		}
	}
}

// conflicts returns the slots on which two steps are in a race.
func conflicts(first, second *reply) (slots []step.Slot) {
	for a, b := first.accesses, second.accesses; len(a) > 0 && len(b) > 0; a = a[1:] {
		if a[0].Slot > b[0].Slot {
			a, b = b, a
		}
		if a[0].Slot == b[0].Slot && a[0].Races(b[0], first.lock == second.lock) {
			slots = append(slots, a[0].Slot)
		}
	}
	return slots
}
