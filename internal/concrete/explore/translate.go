package explore

import (
	"slices"

	"github.com/tenet/tenet/internal/concrete/step"
)

// translator is a space's room for turning what the Stepper says into replies.
type translator struct {
	replies     slab[reply]
	moves       slab[move]
	footprints  slab[footprint]
	accesses    slab[step.Access]
	slots       slab[step.Slot]
	loose, held []*step.Shared
}

func (s *space) newReply() *reply {
	r := &s.replies.take(1)[0]
	r.footprint, r.extras = noFootprint, noExtras
	return r
}

// translate turns what the Stepper has just said of the reader's state into bits.
func (s *space) translate(from *step.Step, thread int) *reply {
	s.announce()
	st := s.newReply()
	st.alive, st.starting = len(from.Outcomes) > 0, from.Starting
	if from.Label != "" {
		st.extras = &extras{label: from.Label}
	}
	st.moves = s.moves.take(len(from.Outcomes))[:0]
	recedes := false
	for i := range from.Outcomes {
		o := &from.Outcomes[i]
		s.distrust(o.Doubt)
		if o.Ending == step.Blocks {
			continue
		}
		if o.Ending == step.Stops && o.Fault.Kind != "" {
			s.note(o.Fault.Note())
		}
		m, back := s.newMove(o, thread)
		st.moves, st.presumes = append(st.moves, m), st.presumes || o.Presumes
		if m.counts() {
			st.traits |= enabled
			st.escapes = st.escapes || o.Changes || o.Ending != step.Moves
			recedes = recedes || back
		}
	}
	if !s.hangs || st.escapes || st.has(enabled) && !recedes {
		st.traits |= advances
	}
	if len(st.moves) == 0 || len(st.moves) == 1 && st.moves[0].isSimple() {
		st.traits |= simple
	}
	s.addFootprint(st, from)
	st.reads = s.slots.clone(s.reader.reads)
	return st
}

func (m *move) isSimple() bool {
	return m.Ending == step.Moves && len(m.loose) == 0 && m.flips.low[1] == 0 && m.flips.high == nil
}

// newMove also reports whether the number of the thread's own content may fail to rise, as findHang needs to know.
func (s *space) newMove(o *step.Outcome, thread int) (m move, recedes bool) {
	m = move{
		Route: o.Route, Ending: o.Ending, whereabouts: nowhere,
		Spurious: o.Spurious, Observed: o.Observed, Presumes: o.Presumes,
	}
	if o.Ending != step.Moves || s.drawn {
		m.whereabouts = &whereabouts{o.Fault, o.At}
	}
	loose, held := s.loose[:0], s.held[:0]
	for _, w := range o.Writes {
		s.reader.note(w.Slot) // the flips depend on it
		before, after := s.write(&m.flips, w, thread, s.reader.words)
		old := s.fields[w.Slot].contents[before].Refs
		switch owner := s.stepper.Owner(w.Slot); {
		case owner == nil:
			loose, held = append(loose, old...), append(held, w.Refs...)
			recedes = recedes || w.Slot == s.threads[thread] && after <= before
		case w.Slot == owner.InUse:
			loose = append(loose, owner)
			recedes = true // the object may be renamed, and the thread's content with it
			s.addObject(owner)
		case before != after:
			loose = append(loose, old...)
		}
	}
	s.loose, s.held = loose, held
	m.loose = without(loose, held)
	return m, recedes
}

// without returns a copy of some objects that lacks others. It reorders both.
func without(some, others []*step.Shared) []*step.Shared {
	if slices.Equal(some, others) {
		return nil
	}
	byID := func(a, b *step.Shared) int { return a.ID - b.ID }
	slices.SortFunc(some, byID)
	slices.SortFunc(others, byID)
	var left []*step.Shared
	for _, o := range slices.Compact(some) {
		if _, found := slices.BinarySearchFunc(others, o, byID); !found {
			left = append(left, o)
		}
	}
	return left
}
