package explore

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/conflict"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/script"
)

// footprint is what a step does to memory that other threads can reach.
type footprint struct {
	lock     step.Lock
	accesses []step.Access
	// The sketches have one bit for many slots. They rule out nearly every race and contention at once.
	free, guarded conflict.Footprint
	claims        reduce.ClaimSketch
}

var noFootprint = &footprint{}

// addFootprint gives a reply the accesses of its step that the search must compare.
func (s *space) addFootprint(st *reply, from *step.Step) {
	unfused := func(a step.Access) bool { return !s.races || s.stepper.Usage(a.Slot).Racy() }
	accesses := slices.DeleteFunc(from.Accesses, unfused)
	if len(accesses) == 0 {
		return
	}
	f := &s.footprints.take(1)[0]
	st.footprint, f.lock, f.accesses = f, from.Lock, s.accesses.clone(accesses)
	for i := range f.accesses {
		a := &f.accesses[i]
		f.free, f.guarded = f.free.Union(blurred(a.Free, a.Slot)), f.guarded.Union(blurred(a.Guarded, a.Slot))
		claims := a.FreeClaims | a.GuardedClaims
		if f.claims.Add(uint(a.Slot), claims); claims.HasEarly() {
			st.traits |= hopeful
		}
	}
	if all := f.free.Union(f.guarded); all.PlainReads|all.PlainWrites != 0 {
		st.traits |= risky
	}
}

// blurred turns a footprint on the bytes of a slot into one on slots.
func blurred(f conflict.Footprint, slot step.Slot) conflict.Footprint {
	bit := func(bytes uint64) uint64 { return min(bytes, 1) << (slot % 64) }
	return conflict.Footprint{
		Reads: bit(f.Reads), Writes: bit(f.Writes), PlainReads: bit(f.PlainReads), PlainWrites: bit(f.PlainWrites),
	}
}

// compareSteps looks for contention and races among the threads' next steps, which together have the given traits.
// A race that is not to be reported, as with no report, ends the fusing of its accesses.
func (w *walker) compareSteps(all traits, report func(finding)) {
	if all.has(hopeful) {
		w.findContention()
	}
	if all.has(risky) && mayRace(w.steps) {
		w.findRaces(report)
	}
}

func (w *walker) findContention() {
	for i, a := range w.steps {
		if !a.has(hopeful) {
			continue
		}
		for j, b := range w.steps {
			if i == j || !b.claims.Disturbs(&a.claims) {
				continue
			}
			for _, slot := range clashes(a, b, (*step.Access).Contends) {
				w.space.tell(func(plan *reduce.Plan) { plan.Contended(w.space.stepper.Usage(slot)) })
			}
		}
	}
}

// mayRace compares the sketches of some steps, in one pass.
func mayRace(steps []*reply) bool {
	const mixed = -1
	var (
		free, guarded conflict.Footprint // of the earlier steps
		lock          step.Lock          // that they all acquire, of those that acquire any
	)
	for _, st := range steps {
		f := st.footprint
		if f == noFootprint {
			continue
		}
		switch {
		case lock == 0:
			lock = f.lock
		case f.lock != 0 && f.lock != lock:
			lock = mixed
		}
		if free.Races(f.free.Union(f.guarded)) || guarded.Races(f.free) || lock == mixed && guarded.Races(f.guarded) {
			return true
		}
		free, guarded = free.Union(f.free), guarded.Union(f.guarded)
	}
	return false
}

// findRaces compares the threads' next steps byte by byte.
func (w *walker) findRaces(report func(finding)) {
	s := w.space
	for second, b := range w.steps {
		for first, a := range w.steps[:second] {
			if !mayRace([]*reply{a, b}) {
				continue
			}
			slots := clashes(a, b, (*step.Access).Races)
			if len(slots) > 0 && s.program.Faults[core.FaultRace] && report != nil {
				report(finding{state: w.state, ending: script.Races, thread: first, other: second})
				return
			}
			for _, slot := range slots {
				s.tell(func(plan *reduce.Plan) { plan.Raced(s.stepper.Usage(slot)) })
			}
		}
	}
}

// clashes returns the slots on which the accesses of two steps clash, in a way that is symmetric.
func clashes(first, second *reply, clash func(a, b *step.Access, sameLock bool) bool) (slots []step.Slot) {
	for a, b := first.accesses, second.accesses; len(a) > 0 && len(b) > 0; a = a[1:] {
		if a[0].Slot > b[0].Slot {
			a, b = b, a
		}
		if a[0].Slot == b[0].Slot && clash(&a[0], &b[0], first.lock == second.lock) {
			slots = append(slots, a[0].Slot)
		}
	}
	return slots
}
