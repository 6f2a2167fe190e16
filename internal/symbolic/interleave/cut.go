package interleave

import (
	"errors"
	"maps"
	"slices"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	mostPlaces  = 400
	mostThreads = 5
)

// Place is a junction at which blocks meet, with the block that leaves it.
type Place struct {
	Nodes  []*flow.Node  // by thread; nil for one that has ended
	Locals [][]*smt.Term // by thread, the slots that are live and vary
	Shared []*smt.Term   // those that vary
	Stops  []symbolic.Stop
	Exits  []Exit

	at      control
	fixed   map[*smt.Term]*smt.Term // the slots that have one value whenever a run is here
	pending bool
}

// Exit is the runs of a block that come to a Place.
type Exit struct {
	To    *Place
	State *symbolic.State
}

// cutter finds the places, and propagates constants among them. Knowing who holds
// each mutex keeps out the combinations that cannot arise.
type cutter struct {
	*courses
	places []*Place
	byKey  map[string]*Place
}

// Cut returns the places of a program. The first is the start, whose block begins with the Initial state.
func Cut(enc *symbolic.Encoder, budget *limit.Budget) ([]*Place, error) {
	if slices.ContainsFunc(enc.Program.Funcs, func(f *flow.Func) bool { return f.Recursive }) {
		return nil, errors.New(
			"this engine does not follow recursive calls in a program with threads; try --engine bmc",
		)
	}
	k := &cutter{courses: newCourses(enc), byKey: map[string]*Place{}}
	k.places = []*Place{{at: k.first(), pending: true}}
	for i := 0; i >= 0; i = slices.IndexFunc(k.places, func(p *Place) bool { return p.pending }) {
		if len(k.places) > mostPlaces || len(k.places[i].at.threads) > mostThreads {
			return nil, ErrTooLarge
		}
		if err := k.leave(k.places[i], budget); err != nil {
			return nil, err
		}
	}
	for _, p := range k.places[1:] {
		varying := func(slots []*smt.Term) []*smt.Term {
			return slices.DeleteFunc(slices.Clone(slots), func(slot *smt.Term) bool { return p.fixed[slot] != nil })
		}
		for i, t := range p.at.threads {
			p.Nodes, p.Locals = append(p.Nodes, t.node), append(p.Locals, varying(k.locals(p.at, i)))
		}
		p.Shared = varying(enc.Shared())
	}
	return k.places, nil
}

// leave works out the block of a place afresh.
func (k *cutter) leave(p *Place, budget *limit.Budget) error {
	s := k.encoder.Any()
	if p == k.places[0] {
		s = k.encoder.Initial()
	}
	for slot, value := range p.fixed {
		s.Set(slot, value)
	}
	v := newInterleaving(k.courses, 1) // a block ends with its first round, so it never passes that bound
	v.cut = func(at control, s *symbolic.State) { p.Exits = append(p.Exits, Exit{k.arrive(at, s), s}) }
	p.pending, p.Exits = false, nil
	if err := v.walk(p.at, s, budget); err != nil {
		return err
	} else if len(v.Beyond) > 0 {
		return ErrTooLarge
	}
	p.Stops = v.Stops
	return nil
}

// arrive returns the place of a junction, after forgetting the constants that a state does not have.
func (k *cutter) arrive(at control, s *symbolic.State) *Place {
	at = at.clone()
	for i := range at.threads {
		t := &at.threads[i]
		t.turns, t.spent, t.hurried = 0, 0, true
	}
	key := k.key(at, s)
	p := k.byKey[key]
	if p == nil {
		p = &Place{at: at, fixed: map[*smt.Term]*smt.Term{}, pending: true}
		k.byKey[key], k.places = p, append(k.places, p)
		slots := k.encoder.Shared()
		for i := range at.threads {
			slots = append(slots, k.locals(at, i)...)
		}
		for _, slot := range slots {
			if value := s.Get(slot); len(smt.Vars(value)) == 0 {
				p.fixed[slot] = value
			}
		}
	}
	before := len(p.fixed)
	maps.DeleteFunc(p.fixed, func(slot, value *smt.Term) bool { return s.Get(slot) != value })
	p.pending = p.pending || len(p.fixed) < before
	return p
}

// locals returns the live slots of all the calls of a thread.
func (k *cutter) locals(at control, i int) (slots []*smt.Term) {
	at = at.clone()
	for t := &at.threads[i]; !t.ended(); {
		slots = append(slots, k.encoder.Locals(t.node, at.frame(i))...)
		if t.caller == nil {
			break
		}
		t.node = t.leave().To
	}
	return slots
}
