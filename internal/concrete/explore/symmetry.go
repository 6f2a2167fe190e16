package explore

import (
	"slices"

	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/script"
)

// The slots of the threads of a group share their numbering and widen together,
// each one bit to the left of the one before. A shift thus moves a thread to
// another's place, and putting a state in canonical form is sorting a few words.

// sortGroups puts each group of w.next in order, apart from those that a slot mentions.
// If places is not nil, it is permuted as the threads are.
func (w *walker) sortGroups(places []int) {
	pinned := w.mentioned()
	for _, group := range w.space.groups {
		first := &w.masks[w.threads[group.Threads[0]]]
		var (
			codes [reduce.MaxGroup]uint64
			free  [reduce.MaxGroup]uint8
			n     int
			moved bool
		)
		for i, thread := range group.Threads {
			if pinned>>thread&1 != 0 {
				continue
			}
			code, j := w.masks[w.threads[thread]].code(w.next)>>i, n
			for free[n] = uint8(i); j > 0 && codes[j-1] < code; j-- {
				codes[j], moved = codes[j-1], true
				if places != nil {
					a, b := group.Threads[free[j-1]], group.Threads[free[j]]
					places[a], places[b] = places[b], places[a]
				}
			}
			codes[j] = code
			n++
		}
		for j := 0; moved && j < n; j++ {
			first.put(w.next, codes[j], free[j])
		}
	}
}

// mentioned returns a bit for each thread whose name some slot of w.next holds.
func (w *walker) mentioned() (threads uint64) {
	for _, slot := range w.mentioners {
		threads |= w.describe(slot).mentions
	}
	return threads
}

// followsTwin reports whether a thread is just like the one before it, whose moves then stand for its own.
func (w *walker) followsTwin(thread int) bool {
	seat := w.seats[thread]
	if seat.rank == 0 {
		return false
	}
	own, other := w.masks[w.threads[thread]].code(w.words), w.masks[w.threads[seat.before]].code(w.words)
	if own != other<<1 {
		return false
	}
	copy(w.next, w.words)
	return w.mentioned()&(1<<thread|1<<seat.before) == 0
}

// put stores a code of the slot in the one that lies some bits to the left.
func (m *mask) put(words []uint64, code uint64, shift uint8) {
	for i, bits := range m.low {
		words[i] = words[i]&^(bits<<shift) | code&bits<<shift
	}
	for _, h := range m.high {
		words[h.word] = words[h.word]&^(h.bits<<shift) | code&h.bits<<shift
	}
}

// cast follows who is who along a path of canonical states, so that a script can name the threads as a real run does.
type cast struct {
	groups   []*reduce.Group
	actors   []int // by place: the thread that started in that place is there now
	finished []int // actors, in order
}

func (w *walker) newCast() *cast {
	c := &cast{groups: w.space.groups}
	for thread := range w.threads {
		c.actors = append(c.actors, thread)
	}
	return c
}

// play records a move as its actor's, and then follows the actors to their new places.
func (c *cast) play(w *walker, out *script.Script, thread int, m *move) {
	from := len(out.Events)
	w.record(out, thread, m)
	if c.groups == nil {
		return
	}
	c.rename(out.Events[from:], c.actors)
	if m.Ending != step.Moves {
		return
	}
	w.takeUnsorted(m)
	if !w.describe(w.threads[thread]).alive && thread < len(c.actors) {
		c.finished = append(c.finished, c.actors[thread])
	}
	w.sortGroups(c.actors)
}

func (c *cast) rename(events []script.Event, names []int) {
	for i, e := range events {
		if e.Thread < len(names) {
			events[i].Thread = names[e.Thread]
		}
	}
}

// finish numbers the actors of each group in the order in which they finish,
// which is the order in which they are joined.
func (c *cast) finish(out *script.Script) {
	if c.groups == nil {
		return
	}
	names := make([]int, len(c.actors))
	for actor := range names {
		names[actor] = actor
	}
	turn := func(actor int) int {
		if i := slices.Index(c.finished, actor); i >= 0 {
			return i
		}
		return len(c.finished)
	}
	for _, group := range c.groups {
		order := slices.SortedStableFunc(slices.Values(group.Threads), func(a, b int) int { return turn(a) - turn(b) })
		for rank, actor := range order {
			names[actor] = group.Threads[rank]
		}
	}
	c.rename(out.Last[:], c.actors)
	c.rename(out.Last[:], names)
	c.rename(out.Events, names)
}

// seat is a thread's place in its group.
type seat struct {
	rank, size uint8
	before     uint8     // the thread of the rank before
	first      step.Slot // of the group's first thread
}

// seatThreads gives each thread a seat, if there are groups.
func (w *walker) seatThreads() {
	if w.space.groups == nil || len(w.seats) == len(w.threads) {
		return
	}
	w.seats = make([]seat, len(w.threads))
	for _, group := range w.space.groups {
		for rank, thread := range group.Threads {
			w.seats[thread] = seat{
				rank: uint8(rank), size: uint8(len(group.Threads)),
				before: uint8(group.Threads[max(rank-1, 0)]), first: w.threads[group.Threads[0]],
			}
		}
	}
}

// appendSorted appends the successor of a narrow state in which no thread is mentioned.
// The others of the thread's group are in order already, so it only has to find its own place.
func (w *walker) appendSorted(successors []State, s, flips State, thread int) []State {
	seat, next := w.seats[thread], s^flips
	if seat.size == 0 {
		return append(successors, next)
	}
	field, i := State(w.masks[seat.first].low[0]), seat.rank
	code := func(s State, rank uint8) State { return s >> (rank & 63) & field }
	if i > 0 && code(s, i-1) == code(s, i) {
		return successors // its twin has made the same move
	}
	own := code(next, i)
	for ; i > 0 && code(next, i-1) < own; i-- {
		differ := code(next, i-1) ^ own
		next ^= differ<<((i-1)&63) | differ<<(i&63)
	}
	for ; i+1 < seat.size && code(next, i+1) > own; i++ {
		differ := code(next, i+1) ^ own
		next ^= differ<<(i&63) | differ<<((i+1)&63)
	}
	return append(successors, next)
}
