package interleave

import (
	"slices"

	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// spinWatch drops the rounds of a loop that change nothing, neither a shared slot at any step nor
// the thread's own variables in the end. A run without such a round is as good, so a loop that
// only waits needs no bound.
type spinWatch struct {
	enc    *symbolic.Encoder
	shared map[*smt.Term]bool
	heads  map[head]int64
	// idle is, by thread, the slot with the last head that it passed, or 0 if it has changed something since.
	idle  map[int]*smt.Term
	saved map[*smt.Term]*smt.Term // by a local's slot: the one that keeps its value at that head
}

// head is the head of a loop, with the number of sections that are open there.
type head struct {
	node  *flow.Node
	depth int
}

func newSpinWatch(enc *symbolic.Encoder) *spinWatch {
	w := &spinWatch{
		enc: enc, shared: map[*smt.Term]bool{}, heads: map[head]int64{},
		idle: map[int]*smt.Term{}, saved: map[*smt.Term]*smt.Term{},
	}
	for _, slot := range enc.Shared() {
		w.shared[slot] = true
	}
	return w
}

// repeats tells whether a thread has done nothing since it was last at a loop's head, and notes that it is there now.
func (w *spinWatch) repeats(s *symbolic.State, thread int, at head) *smt.Term {
	c := w.enc.Terms
	if w.heads[at] == 0 {
		w.heads[at] = int64(len(w.heads)) + 1
	}
	here := c.Int64(w.heads[at])
	same := []*smt.Term{c.Eq(w.idleSince(s, thread), here)}
	for _, slot := range w.enc.Locals(at.node, s.Frame) {
		if w.saved[slot] == nil {
			w.saved[slot] = c.Like(slot)
		}
		same = append(same, c.Eq(s.Get(w.saved[slot]), s.Get(slot)))
		s.Set(w.saved[slot], s.Get(slot))
	}
	s.Set(w.idle[thread], here)
	return c.And(same...)
}

// idleSince reads a thread's slot, and sets it the first time, since a slot that is
// missing counts as dead when states merge.
func (w *spinWatch) idleSince(s *symbolic.State, thread int) *smt.Term {
	if w.idle[thread] == nil {
		w.idle[thread] = w.enc.Terms.Fresh("idle", smt.Int)
	}
	if slot := w.idle[thread]; s.Get(slot) == slot {
		s.Set(slot, w.enc.Terms.Int64(0))
	}
	return s.Get(w.idle[thread])
}

// watch returns a function that notes, in the state after an operation, whether it changed anything shared.
// It does nothing if w is nil.
func (w *spinWatch) watch(s *symbolic.State, thread int, op flow.Op) func(*symbolic.State) {
	if w == nil {
		return func(*symbolic.State) {}
	}
	c, since := w.enc.Terms, w.idleSince(s, thread)
	switch op.(type) {
	case *flow.Spawn, *flow.Call, *flow.Return, *flow.Exit, *flow.Alloc, *flow.Free:
		return func(after *symbolic.State) { after.Set(w.idle[thread], c.Int64(0)) }
	}
	slots := slices.DeleteFunc(w.enc.Writes(op), func(slot *smt.Term) bool { return !w.shared[slot] })
	before := make([]*smt.Term, len(slots))
	for i, slot := range slots {
		before[i] = s.Get(slot)
	}
	return func(after *symbolic.State) {
		for i, slot := range slots {
			since = c.Ite(unchanged(c, before[i], after.Get(slot)), since, c.Int64(0))
		}
		after.Set(w.idle[thread], since)
	}
}

// overwrites reports whether a store has taken the place of an earlier one at the same index.
func overwrites(after, before *smt.Term) bool {
	return before.Op == smt.OpStore && before.Args[0] == after.Args[0] && before.Args[1] == after.Args[1]
}

// unchanged returns a condition under which two values are equal. For arrays it sees only a single store.
func unchanged(c *smt.Context, before, after *smt.Term) *smt.Term {
	switch {
	case before == after || before.Sort.Kind != smt.KindArray:
		return c.Eq(before, after)
	case after.Op == smt.OpStore && (after.Args[0] == before || overwrites(after, before)):
		return unchanged(c, c.Select(before, after.Args[1]), after.Args[2])
	}
	return c.False
}
