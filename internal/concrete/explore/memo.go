package explore

import (
	"math/bits"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/concrete/step"
)

const (
	maxMemoReads   = 256     // a step that reads more slots is not worth remembering
	maxMemoEntries = 1 << 21 // then a memo starts afresh
)

// reply is the answer to a question: a step.Step, a probe's value or a slot's content, in terms of the layout.
// It is immutable.
type reply struct {
	traits
	alive    bool // the thread is, or the content is not empty
	escapes  bool // it has a move that is a way out of a hang
	presumes bool // see step.Outcome
	starting bool
	holds    bool // of a probe

	moves []move
	*footprint
	reads []step.Slot // what it is a function of, in the order of reading
	*extras
}

// traits are what the inner loop of a search must know of a step.
type traits uint8

const (
	enabled  traits = 1 << iota // it has an outcome that neither blocks nor is spurious
	advances                    // it escapes, or can move but only to later contents of its thread's slot
	risky                       // it makes a plain access
	hopeful                     // it makes an atomic access early
	simple                      // all that it does is to flip some bits of the first word, or none
)

func (t traits) has(some traits) bool { return t&some != 0 }

// extras are the parts of a reply that most steps lack.
type extras struct {
	label    string
	refs     []*step.Shared // of a content
	mentions uint64         // likewise
}

var noExtras = &extras{}

// move is one outcome of a step, other than blocking.
type move struct {
	flips mask
	loose []*step.Shared // objects that it may make unreachable
	Route step.Route

	Ending                       step.Ending
	Spurious, Observed, Presumes bool
	*whereabouts
}

// whereabouts are kept only for a move that does not go on, or that is to be drawn.
type whereabouts struct {
	Fault machine.Fault
	At    core.Pos
}

var nowhere = &whereabouts{}

// slab hands out small slices from larger ones, since replies are many and mostly live as long as one another.
type slab[T any] struct {
	free []T
	size int
}

func (s *slab[T]) take(n int) []T {
	if n > len(s.free) {
		s.size = min(2*s.size+8, 512)
		s.free = make([]T, max(n, s.size))
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

func (s *slab[T]) clone(some []T) []T {
	taken := s.take(len(some))
	copy(taken, some)
	return taken
}

// question is the root of a decision tree: what does a thread do, does a probe hold, what does a slot point to?
type question int32

func askThread(thread int) question   { return question(-1 - 3*thread) }
func askProbe(probe int) question     { return question(-2 - 3*probe) }
func askRefs(slot step.Slot) question { return question(-3 - 3*slot) }

// memo holds decision trees whose nodes each read a slot and branch on its
// code. All their branches are in one table, keyed by node and code.
type memo struct {
	branches []branch
	shift    uint
	count    int
	nodes    question // inner nodes count up from 1
}

// branch leads to an inner node or to a leaf. It repeats enough of a leaf that a simple step needs no further load.
type branch struct {
	code uint64
	from question // 0 in a free entry
	to   question // of a leaf: minus its traits
	data uint64   // the slot that the next node reads, or the flips of a simple step
	leaf *reply
}

func leafBranch(answer *reply) branch {
	b := branch{to: -question(answer.traits), leaf: answer}
	if answer.has(simple) && len(answer.moves) > 0 {
		b.data = answer.moves[0].flips.low[0]
	}
	return b
}

func newMemo() memo {
	const size = 64
	return memo{branches: make([]branch, size), shift: uint(64 - bits.Len(size-1))}
}

// at returns the branch out of a node for a code, or the free entry where it belongs.
func (m *memo) at(from question, code uint64) *branch {
	i := (code ^ code>>29 + uint64(from)*0x2545f4914f6cdd1d) * 0x9e3779b97f4a7c15 >> (m.shift & 63)
	for {
		if b := &m.branches[i]; b.from == from && b.code == code || b.from == 0 {
			return b
		}
		i = (i + 1) & uint64(len(m.branches)-1)
	}
}

// find returns the last branch for a question whose first read is of slot. Its leaf is the answer, or nil.
func (m *memo) find(node question, slot step.Slot, masks []mask, words []uint64) *branch {
	for {
		b := m.at(node, masks[slot].code(words))
		if b.to <= 0 {
			return b
		}
		node, slot = b.to, step.Slot(b.data)
	}
}

// findNarrow is find for a state that has only one word.
func (m *memo) findNarrow(node question, slot step.Slot, masks []mask, word uint64) *branch {
	for {
		b := m.at(node, masks[slot].low[0]&word)
		if b.to <= 0 {
			return b
		}
		node, slot = b.to, step.Slot(b.data)
	}
}

// add puts in an answer, in the place of any branch that disagrees with it.
func (m *memo) add(node question, answer *reply, masks []mask, words []uint64) {
	if len(answer.reads) > maxMemoReads {
		return
	}
	if m.count > maxMemoEntries {
		*m = newMemo()
	}
	for i, slot := range answer.reads {
		m.makeRoom()
		code := masks[slot].code(words)
		b := m.at(node, code)
		if b.from == 0 {
			m.count++
		}
		if i+1 == len(answer.reads) {
			*b = leafBranch(answer)
		} else if next := uint64(answer.reads[i+1]); b.to <= 0 || b.data != next {
			m.nodes++
			*b = branch{to: m.nodes, data: next}
		}
		b.code, b.from, node = code, node, b.to
	}
}

// forget cuts off the answers that read some slots, other than first.
func (m *memo) forget(outdated func(step.Slot) bool) {
	for i := range m.branches {
		if b := &m.branches[i]; b.to > 0 && outdated(step.Slot(b.data)) {
			*b = branch{code: b.code, from: b.from}
		}
	}
}

// makeRoom keeps the table sparse while it is small, since a collision costs a mispredicted jump.
func (m *memo) makeRoom() {
	size := len(m.branches)
	most := size / 8
	if size >= 1<<16 {
		most = size / 2
	} else if size >= 1<<12 {
		most = size / 3
	}
	if m.count < most {
		return
	}
	old := m.branches
	m.branches, m.shift = scattered[branch](2*len(old)), m.shift-1
	for _, b := range old {
		if b.from != 0 {
			*m.at(b.from, b.code) = b
		}
	}
}
