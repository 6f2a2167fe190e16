package rc11

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/tenet/tenet/core"
)

// The axioms that an execution may break.
var (
	ErrAtomicity = errors.New("a store comes between an update and the store that it reads")
	ErrCoherence = errors.New("an access goes against the modification order of a store that happens before it")
	ErrSeqCst    = errors.New("the seq_cst accesses and fences fit no one order")
)

// ErrTooLong says that the axioms were not checked.
var ErrTooLong = errors.New("the execution has too many events after its first weak one")

// maxEvents is how many events the relations may cover.
const maxEvents = 1 << 13

// Check returns nil if the execution is consistent.
func (g *Graph) Check() error {
	// eco = (rf ∪ mo ∪ fr)⁺ orders the accesses of one history by rank.
	rank := make([]int, len(g.Events))
	for _, history := range g.histories {
		for i, write := range history {
			if e := &g.Events[write]; e.Kind == Update && e.From != history[i-1] {
				return ErrAtomicity
			}
			rank[write] = 2 * i
		}
	}
	for id := range g.Events {
		if e := &g.Events[id]; e.Kind == Load {
			rank[id] = rank[e.From] + 1
		}
	}
	c := checker{Graph: g, rank: rank, first: g.firstMissed(rank)}
	switch c.size = len(g.Events) - c.first; {
	case c.size > maxEvents:
		return ErrTooLong
	case c.size == 0:
		return nil
	}
	return c.check()
}

// firstMissed returns the first event that eco puts after one that was added later, or else the number of events.
// Every other edge leads forward, so no earlier event is on a cycle.
func (g *Graph) firstMissed(rank []int) int {
	first, lowest := len(g.Events), slices.Repeat([]int{2 * len(g.Events)}, len(g.histories))
	for id, e := range slices.Backward(g.Events) {
		if e.accesses() {
			if lowest[e.history] < rank[id] {
				first = id
			}
			lowest[e.history] = min(lowest[e.history], rank[id])
		}
	}
	return first
}

// checker has relations on the events from first on.
type checker struct {
	*Graph
	rank        []int
	first, size int
}

func (c checker) check() error {
	events := c.Events
	sameHistory := func(a, b int) bool {
		return events[a].accesses() && events[b].accesses() && events[a].history == events[b].history
	}
	sameLocation := func(a, b int) bool {
		return events[a].accesses() && events[b].accesses() && events[a].Location == events[b].Location
	}
	inOrder := func(a, b int) bool { return events[a].Thread == events[b].Thread && c.happensBefore(a, b) }
	coherent := func(a, b int) bool { return sameHistory(a, b) && c.rank[a] < c.rank[b] }

	// COHERENCE: hb; eco? is irreflexive.
	for a := c.first; a < len(events); a++ {
		for b := a + 1; b < len(events); b++ {
			if coherent(b, a) && c.happensBefore(a, b) {
				return ErrCoherence
			}
		}
	}

	// SC: psc is acyclic.
	isSeqCst := func(e Event) bool { return e.Kind != Other && e.Kind != Initial && e.Order >= core.SeqCst }
	if !slices.ContainsFunc(events[c.first:], isSeqCst) {
		return nil
	}
	var (
		seqCst = c.relation(func(a, b int) bool { return a == b && isSeqCst(events[a]) })
		fences = c.relation(func(a, b int) bool { return a == b && isSeqCst(events[a]) && events[a].Kind == Fence })
		hb     = c.relation(c.happensBefore)
		eco    = c.relation(coherent)
		apart  = c.relation(func(a, b int) bool { return inOrder(a, b) && !sameLocation(a, b) })

		// scb = po ∪ po≠loc; hb; po≠loc ∪ hb|loc ∪ mo ∪ fr
		scb = apart.then(hb).then(apart).or(c.relation(func(a, b int) bool {
			return inOrder(a, b) || sameLocation(a, b) && c.happensBefore(a, b) || coherent(a, b) && events[b].writes()
		}))
		// psc_base = ([SC] ∪ [F_SC]; hb); scb; ([SC] ∪ hb; [F_SC])
		base = seqCst.or(fences.then(hb)).then(scb).then(seqCst.or(hb.then(fences)))
		// psc_F = [F_SC]; (hb ∪ hb; eco; hb); [F_SC]
		fenced = fences.then(hb).or(fences.then(hb).then(eco).then(hb)).then(fences)
	)
	if base.or(fenced).hasCycle() {
		return ErrSeqCst
	}
	return nil
}

// relation has a row of bits for each event.
type relation [][]uint64

func newRelation(size int) relation {
	r := make(relation, size)
	for i := range r {
		r[i] = make([]uint64, (size+63)/64)
	}
	return r
}

func (c checker) relation(holds func(a, b int) bool) relation {
	r := newRelation(c.size)
	for a := range c.size {
		for b := range c.size {
			if holds(c.first+a, c.first+b) {
				r[a][b/64] |= 1 << (b % 64)
			}
		}
	}
	return r
}

// each calls f on the events to which one is related.
func (r relation) each(a int, f func(b int)) {
	for i, word := range r[a] {
		for ; word != 0; word &= word - 1 {
			f(64*i + bits.TrailingZeros64(word))
		}
	}
}

func include(row, more []uint64) {
	for i := range row {
		row[i] |= more[i]
	}
}

func (r relation) or(s relation) relation {
	union := newRelation(len(r))
	for a := range r {
		include(union[a], r[a])
		include(union[a], s[a])
	}
	return union
}

func (r relation) then(s relation) relation {
	composed := newRelation(len(r))
	for a := range r {
		r.each(a, func(b int) { include(composed[a], s[b]) })
	}
	return composed
}

// hasCycle takes away the events that nothing leads to, until there is none.
func (r relation) hasCycle() bool {
	incoming := make([]int, len(r))
	for a := range r {
		r.each(a, func(b int) { incoming[b]++ })
	}
	var free []int
	for a, count := range incoming {
		if count == 0 {
			free = append(free, a)
		}
	}
	for i := 0; i < len(free); i++ {
		r.each(free[i], func(b int) {
			if incoming[b]--; incoming[b] == 0 {
				free = append(free, b)
			}
		})
	}
	return len(free) < len(r)
}
