package explore

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tenet/tenet/core"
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
	drawn   bool         // moves keep their positions
	recurs  bool         // a question may be asked twice
	version atomic.Int64 // counts changes of what walkers copy

	stale  atomic.Bool // the reductions have been revised, or the layout is cramped, so the space is of no more use
	groups []*reduce.Group

	mu       sync.Mutex // guards all that follows
	stepper  *step.Stepper
	plan     *reduce.Plan
	revision int
	layout
	translator
	// lead is the first walker. Until there is a second, it alone remembers replies.
	lead        *walker
	manyWalkers bool
	memo        memo
	threads     []step.Slot    // their slots
	roots       []step.Slot    // those that have pointed to a shared object, and are not part of one
	objects     []*step.Shared // that some state has had
	pointers    []step.Slot    // the roots, and the chunks that have pointed to one
	listed      []bool         // by slot: it is among the pointers, or is the InUse of one of the objects
	mentioners  []step.Slot    // those that have held the name of a thread
	reader      reader

	// A first step that goes only one way is taken before the search, and what
	// it writes becomes content 0, which costs no bits.
	prologue       *step.Route
	prologueWrites []step.Write
	first          *reply // otherwise it is kept here, since it may have been long

	searched int64   // states, once a search is over
	outposts []State // some of the deepest of those, from which to scout once the space is mended
	cramped  bool    // its states fold badly, and would do better in a strict layout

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
	r.words, r.reads = words, r.reads[:0]
	r.asked++
	return r
}

func (r *reader) Content(slot step.Slot) string {
	r.note(slot)
	return r.layout.content(slot, r.words).Content
}

func (r *reader) note(slot step.Slot) {
	for int(slot) >= len(r.readIn) {
		r.readIn = append(r.readIn, 0)
	}
	if r.readIn[slot] != r.asked {
		r.readIn[slot], r.reads = r.asked, append(r.reads, slot)
	}
}

// blank is the state before the first step.
type blank struct{}

func (blank) Content(step.Slot) string { return "" }

func newSpace(plan *reduce.Plan, stepper *step.Stepper, steps step.Options, strict bool, onDoubt func(string)) *space {
	p := stepper.Program
	s := &space{
		program: p,
		pairs:   newPairs(),
		races:   plan.Fuse || p.Faults[core.FaultRace],
		recurs:  p.Threaded || steps.Temporal,
		budget:  stepper.Budget,
		hangs:   steps.Hangs,
		drawn:   steps.ObserveAll,
		plan:    plan,
		stepper: stepper,
		layout:  newLayout(),
		onDoubt: onDoubt,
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
		s.prologue = new(only.Route)
		for _, w := range only.Writes {
			s.prologueWrites = append(s.prologueWrites, w.Kept())
		}
		m := s.translate(first, 0).moves[0]
		words = make([]uint64, len(s.free))
		m.flips.flip(words)
		s.initial = (&folder{pairs: s.pairs}).fold(words)
	}
	s.announce()
	s.lead = &walker{space: s, folder: folder{pairs: s.pairs}, memo: newMemo()}
	return s
}

// newWalker returns one more. The lead must be idle at the first call.
func (s *space) newWalker() *walker {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.manyWalkers {
		s.manyWalkers, s.memo = true, s.lead.memo
		s.memo.branches = slices.Clone(s.memo.branches)
	}
	return &walker{space: s, folder: folder{pairs: s.pairs}, memo: newMemo()}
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
			s.fields[w.Slot] = &field{contents: []step.Write{w.Kept()}}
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
	// Each of these only grows, so their sum changes whenever one does.
	slots := len(s.threads) + len(s.fields) + len(s.pointers) + len(s.mentioners)
	s.version.Store(int64(slots + len(s.grants) + len(s.objects)))
	if s.revision != s.plan.Revision() {
		s.stale.Store(true)
	}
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

// write adds the effect of a write on a state to flips, and notes what walkers must know of its slot.
// It returns the numbers of the slot's contents.
func (s *space) write(flips *mask, w step.Write, thread int, words []uint64) (before, after uint32) {
	before, after = s.change(flips, w, s.sideFor(thread, w.Slot), words)
	if w.Mentions != 0 && s.groups != nil && !slices.Contains(s.mentioners, w.Slot) {
		s.mentioners = append(s.mentioners, s.sharers(w.Slot)...)
	}
	if len(w.Refs) > 0 {
		s.addPointer(w.Slot)
	}
	return before, after
}

// sideFor puts a slot with the thread that owns it or first writes it, and neighbouring threads together,
// since they share the most.
func (s *space) sideFor(thread int, slot step.Slot) int {
	if owner := slices.Index(s.threads, slot); owner >= 0 {
		thread = owner
	}
	if threads := len(s.threads); threads > 1 {
		return min(1, thread/((threads+1)/2))
	}
	return int(slot) / 8 % 2
}

// addPointer notes that a slot points to a shared object.
func (s *space) addPointer(slot step.Slot) {
	if !s.list(slot) {
		return
	}
	for _, sharer := range s.sharers(slot) {
		s.list(sharer)
		s.pointers = append(s.pointers, sharer)
		if s.stepper.Owner(sharer) == nil {
			s.roots = append(s.roots, sharer)
		}
	}
}

// list reports whether a slot is listed for the first time.
func (s *space) list(slot step.Slot) bool {
	for int(slot) >= len(s.listed) {
		s.listed = append(s.listed, false)
	}
	first := !s.listed[slot]
	s.listed[slot] = true
	return first
}

func (s *space) addObject(o *step.Shared) {
	if s.list(o.InUse) {
		s.objects = append(s.objects, o)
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
		s.note(
			trouble.Fault.Pos.Where() + ": a condition counts as false where it has a fault: " + trouble.Fault.Message,
		)
	default:
		s.distrust(trouble.Doubt)
	}
	answer := s.newReply()
	answer.holds, answer.reads = holds, s.slots.clone(s.reader.reads)
	return answer
}

// probeSlot is where the decision tree of a probe starts. Any slot would do, and this one seldom changes.
const probeSlot step.Slot = 1
