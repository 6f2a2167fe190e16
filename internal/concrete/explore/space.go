package explore

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/conflict"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/flow"
)

const maxNotes = 8

// space is the state space of a program, as far as it is known. Walkers share
// it, and come to it only with questions that they cannot answer themselves.
type space struct {
	program *flow.Program
	budget  *limit.Budget
	initial State
	pairs   *pairs
	races   bool         // conflicts between steps matter
	hangs   bool         // they are to be found
	recurs  bool         // a question may be asked twice
	version atomic.Int64 // counts changes of what walkers copy

	stale  atomic.Bool // the reductions have been revised, or the layout is cramped, so the space is of no more use
	groups []*reduce.Group

	mu       sync.Mutex // guards all that follows
	stepper  *step.Stepper
	plan     *reduce.Plan
	revision int
	layout
	memo       memo
	threads    []step.Slot        // their slots
	roots      []step.Slot        // those that have pointed to a shared object, and are not part of one
	objects    []*step.Shared     // that some state has had
	rooted     map[step.Slot]bool // has the roots, and the InUse of the objects
	mentioners []step.Slot        // those that have held the name of a thread
	reader     reader

	// A first step that goes only one way is taken before the search, and what
	// it writes becomes content 0, which costs no bits.
	prologue *step.Route
	first    *reply // otherwise it is kept here, since it may have been long

	cramped bool // its states fold badly, and would do better in a strict layout

	doubt   string // why the search can prove nothing
	onDoubt func(reason string)
	notes   []string
}

// reader is a state as the Stepper sees it. It notes which slots are read.
type reader struct {
	layout *layout
	words  []uint64
	reads  []step.Slot
	readIn []uint64 // by slot: the last question that read it
	asked  uint64
}

func (r *reader) start(words []uint64) *reader {
	r.words, r.reads = words, nil
	r.asked++
	return r
}

func (r *reader) Content(slot step.Slot) string {
	for int(slot) >= len(r.readIn) {
		r.readIn = append(r.readIn, 0)
	}
	if r.readIn[slot] != r.asked {
		r.readIn[slot], r.reads = r.asked, append(r.reads, slot)
	}
	return r.layout.content(slot, r.words).Content
}

// blank is the state before the first step.
type blank struct{}

func (blank) Content(step.Slot) string { return "" }

func newSpace(p *flow.Program, plan *reduce.Plan, stepper *step.Stepper, steps step.Options, strict bool, onDoubt func(string)) *space {
	s := &space{
		program: p, pairs: newPairs(), races: plan.Fuse || p.Faults[core.FaultRace], recurs: p.Threaded || steps.Temporal,
		budget: stepper.Budget, hangs: steps.Hangs, plan: plan, stepper: stepper, layout: newLayout(), memo: newMemo(), rooted: map[step.Slot]bool{}, onDoubt: onDoubt,
	}
	s.reader.layout, s.strict = &s.layout, strict
	s.pairs.crowded = func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.borrowed && p.Threaded {
			s.cramped = true
			s.stale.Store(true)
		}
	}
	s.distrust(p.Incomplete)
	s.revision = plan.Revision()
	stepper.FormGroups(nil)
	words := make([]uint64, minWords)
	first := stepper.Step(s.reader.start(words), 0)
	if only := first.Outcomes[0]; len(first.Outcomes) > 1 || only.Ending != step.Moves || !s.rebase(only.Writes) {
		s.first = s.translate(first, 0)
	} else {
		s.prologue = &only.Route
		m := s.translate(first, 0).moves[0]
		words = make([]uint64, len(s.free))
		m.flips.flip(words)
		s.initial = (&folder{pairs: s.pairs}).fold(words)
	}
	s.announce()
	return s
}

// rebase makes a step's writes the contents that their slots start with. It
// declines if the step may leave an object for a walker to collect.
func (s *space) rebase(writes []step.Write) bool {
	if s.program.Faults[core.FaultLeak] {
		return false
	}
	for _, w := range writes {
		if s.stepper.Owner(w.Slot) == nil {
			s.cover(w.Slot)
			s.fields[w.Slot] = &field{contents: []step.Write{w}}
		}
	}
	s.groups = s.stepper.FormGroups(writes)
	for _, group := range s.groups {
		shared := s.fields[s.stepper.ThreadSlot(group.Threads[0])]
		for _, thread := range group.Threads {
			slot := s.stepper.ThreadSlot(thread)
			s.fields[slot], shared.slots = shared, append(shared.slots, slot)
		}
	}
	return true
}

// announce lets walkers know of new threads, slots and bits.
func (s *space) announce() {
	for t := len(s.threads); t < s.stepper.Threads(); t++ {
		s.threads = append(s.threads, s.stepper.ThreadSlot(t))
		s.cover(s.threads[t])
	}
	s.version.Store(int64(len(s.threads) + len(s.fields) + len(s.grants) + len(s.rooted) + len(s.mentioners)))
	if s.revision != s.plan.Revision() {
		s.stale.Store(true)
	}
}

// tell reports a broken assumption to the reductions, which may leave the space stale.
func (s *space) tell(report func(*reduce.Plan)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	report(s.plan)
	s.announce()
}

// distrust records the first reason why the search can prove nothing.
func (s *space) distrust(reason string) {
	if s.doubt != "" || reason == "" {
		return
	}
	if s.doubt = reason; s.onDoubt != nil {
		s.onDoubt(reason)
	}
}

func (s *space) note(text string) {
	if len(s.notes) < maxNotes && !slices.Contains(s.notes, text) {
		s.notes = append(s.notes, text)
	}
}

// translate turns what the Stepper has just said of the reader's state into bits.
func (s *space) translate(from *step.Step, thread int) *reply {
	s.announce()
	st := &reply{alive: len(from.Outcomes) > 0, label: from.Label, starting: from.Starting, lock: from.Lock}
	for _, o := range from.Outcomes {
		s.distrust(o.Doubt)
		if o.Ending == step.Blocks {
			continue
		}
		if o.Ending == step.Stops && o.Fault.Kind != "" {
			s.note(o.Fault.Note())
		}
		st.enabled, st.presumes = st.enabled || !o.Spurious && !o.Presumes, st.presumes || o.Presumes
		st.moves = append(st.moves, s.newMove(o, thread))
	}
	s.noteProgress(st, from, thread)
	if st.plain = len(st.moves) == 0; len(st.moves) == 1 {
		m := &st.moves[0]
		st.plain, st.flips = m.Ending == step.Moves && len(m.loose) == 0 && m.flips.high == nil && s.groups == nil, m.flips.low
	}
	for _, a := range from.Accesses {
		if s.races && !s.stepper.Usage(a.Slot).Racy() {
			st.addAccess(a)
		}
	}
	st.reads = s.reader.reads
	return st
}

func (st *reply) addAccess(a step.Access) {
	bit := func(bytes uint64) uint64 { return min(bytes, 1) << (a.Slot % 64) }
	sketch := func(f conflict.Footprint) conflict.Footprint {
		st.risky = st.risky || f.PlainReads|f.PlainWrites != 0
		return conflict.Footprint{Reads: bit(f.Reads), Writes: bit(f.Writes), PlainReads: bit(f.PlainReads), PlainWrites: bit(f.PlainWrites)}
	}
	st.accesses = append(st.accesses, a)
	st.sketch.Free, st.sketch.Guarded = st.sketch.Free.Union(sketch(a.Free)), st.sketch.Guarded.Union(sketch(a.Guarded))
}

func (s *space) newMove(o step.Outcome, thread int) move {
	m := move{Outcome: o}
	m.Writes = nil
	var loose, held []*step.Shared
	for _, w := range o.Writes {
		s.reader.Content(w.Slot) // the flips depend on it
		owner, old := s.stepper.Owner(w.Slot), s.content(w.Slot, s.reader.words)
		s.write(&m.flips, w, thread, s.reader.words)
		loose = append(loose, old.Refs...)
		switch {
		case owner == nil:
			held = append(held, w.Refs...)
		case w.Slot == owner.InUse:
			loose = append(loose, owner)
			s.addObject(owner)
		case w.Content == old.Content:
			loose = loose[:len(loose)-len(old.Refs)]
		}
	}
	m.loose = without(loose, held)
	return m
}

// write adds the effect of a write on a state to flips, and notes what walkers must know of its slot.
func (s *space) write(flips *mask, w step.Write, thread int, words []uint64) {
	s.change(flips, w, s.sideFor(thread, w.Slot), words)
	if w.Mentions != 0 && s.groups != nil && !slices.Contains(s.mentioners, w.Slot) {
		s.mentioners = append(s.mentioners, s.sharers(w.Slot)...)
	}
	if s.stepper.Owner(w.Slot) == nil {
		s.addRoot(w)
	}
}

// sideFor puts a slot with the thread that owns it or first writes it, and neighbouring threads together, since they share the most.
func (s *space) sideFor(thread int, slot step.Slot) int {
	if owner := slices.Index(s.threads, slot); owner >= 0 {
		thread = owner
	}
	if threads := len(s.threads); threads > 1 {
		return min(1, thread/((threads+1)/2))
	}
	return int(slot) / 8 % 2
}

func without(some, all []*step.Shared) []*step.Shared {
	if len(some) == 0 {
		return nil
	}
	members := make(map[*step.Shared]bool, len(all))
	for _, o := range all {
		members[o] = true
	}
	return slices.DeleteFunc(some, func(o *step.Shared) bool { return members[o] })
}

func (s *space) addRoot(w step.Write) {
	if len(w.Refs) == 0 || s.rooted[w.Slot] {
		return
	}
	for _, slot := range s.sharers(w.Slot) {
		s.rooted[slot], s.roots = true, append(s.roots, slot)
	}
}

func (s *space) addObject(o *step.Shared) {
	if _, known := s.rooted[o.InUse]; !known {
		s.rooted[o.InUse], s.objects = false, append(s.objects, o)
	}
}

// threadStep computes what a thread does in a state.
func (s *space) threadStep(words []uint64, thread int) *reply {
	if first := s.first; first != nil && thread == 0 && s.content(s.threads[0], words).Content == "" {
		return first
	}
	return s.translate(s.stepper.Step(s.reader.start(words), thread), thread)
}

// probeValue computes whether a probe holds in a state.
func (s *space) probeValue(words []uint64, probe int) *reply {
	s.reader.start(words).Content(probeSlot)
	holds, trouble := s.stepper.Holds(&s.reader, probe)
	switch {
	case trouble == nil:
	case trouble.Ending == step.Faults:
		s.note(trouble.Fault.Pos.Where() + ": a condition counts as false where it has a fault: " + trouble.Fault.Message)
	default:
		s.distrust(trouble.Doubt)
	}
	return &reply{holds: holds, reads: s.reader.reads}
}

// probeSlot is where the decision tree of a probe starts. Any slot would do, and this one seldom changes.
const probeSlot step.Slot = 1
