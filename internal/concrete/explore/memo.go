package explore

import (
	"math/bits"

	"github.com/tenet/tenet/internal/concrete/step"
)

const (
	maxMemoReads   = 256     // a step that reads more slots is not worth remembering
	maxMemoEntries = 1 << 21 // then a memo starts afresh
)

// reply is the answer to a question: a step.Step, a probe's value or a slot's content, in terms of the layout. It is immutable.
type reply struct {
	// plain is set if the step has no ending but to flip these bits, all in the first words.
	plain    bool
	enabled  bool // it has an outcome that neither blocks nor is spurious
	alive    bool // the thread is, or the content is not empty
	presumes bool // see step.Outcome
	escapes  bool // it has a move that is a way out of a hang
	advances bool // it escapes, or can move but only to later contents of its thread's slot
	holds    bool // of a probe
	flips    [minWords]uint64
	risky    bool // it makes a plain access
	lock     step.Lock
	sketch   step.Access // of accesses, with one bit for many slots

	moves    []move
	accesses []step.Access
	label    string
	starting bool
	refs     []*step.Shared // of a content
	mentions uint64         // likewise
	reads    []step.Slot    // what it is a function of, in the order of reading
}

// move is one outcome of a step, other than blocking.
type move struct {
	flips mask
	loose []*step.Shared // objects that it may make unreachable
	step.Outcome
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

type branch struct {
	code     uint64
	from, to question  // from is 0 in a free entry
	slot     step.Slot // that the next node reads
	leaf     *reply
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

// find returns the answer to a question whose first read is of slot, or nil.
func (m *memo) find(node question, slot step.Slot, masks []mask, words []uint64) *reply {
	for {
		b := m.at(node, masks[slot].code(words))
		if b.to == 0 {
			return b.leaf
		}
		node, slot = b.to, b.slot
	}
}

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
			if *b = (branch{code: code, from: node, leaf: answer}); i+1 < len(answer.reads) {
				m.nodes++
				b.to, b.slot, b.leaf = m.nodes, answer.reads[i+1], nil
			}
		}
		node = b.to
	}
}

// makeRoom keeps the table sparse while it is small, since a collision costs a mispredicted jump.
func (m *memo) makeRoom() {
	if size := len(m.branches); m.count < size/8 || size >= 1<<12 && m.count < size/3 {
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
