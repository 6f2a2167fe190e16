package weak

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"sync"
)

// node is a stored state, with the move by which it was first reached.
type node struct {
	parent *node
	depth  int32
	size   int32  // of the state in bytes
	bytes  []byte // the state, the thread that moved and its choices
}

func (n *node) text() []byte { return n.bytes[:n.size] }

// arrival returns the move that leads to n from its parent.
func (n *node) arrival() (thread int, r route) {
	d := decoder{text: n.bytes[n.size:]}
	for thread = d.int(); len(d.text) > 0; {
		r.choices = append(r.choices, choice{taken: d.int()})
	}
	return thread, r
}

// nodeMaker allocates nodes in bulk.
type nodeMaker struct {
	nodes []node
	bytes []byte
	batch int
}

func (m *nodeMaker) make(text []byte, parent *node, thread int, r *route) *node {
	const largestBatch = 1 << 12
	if len(m.nodes) == 0 {
		m.batch = min(2*m.batch+16, largestBatch)
		m.nodes = make([]node, m.batch)
	}
	if most := len(text) + binary.MaxVarintLen32*(r.made+1); cap(m.bytes) < most {
		m.bytes = make([]byte, 0, max(most, 64*m.batch))
	}
	all := put(append(m.bytes, text...), thread)
	for _, c := range r.choices[:r.made] {
		all = put(all, c.taken)
	}
	n := &m.nodes[0]
	m.nodes, m.bytes = m.nodes[1:], all[len(all):]
	if *n = (node{parent: parent, size: int32(len(text)), bytes: all[:len(all):len(all)]}); parent != nil {
		n.depth = parent.depth + 1
	}
	return n
}

// nodeSet holds each state once, in full. It is safe for concurrent use.
type nodeSet [64]shard

// shard is a table with open addressing.
type shard struct {
	mu    sync.Mutex
	slots []slot
	count int
	_     [24]byte // fills the cache line
}

type slot struct {
	hash uint64
	node *node
}

var seed = maphash.MakeSeed()

// add returns the node of a state, and whether it had to be made.
func (set *nodeSet) add(text []byte, create func() *node) (n *node, fresh bool) {
	hash := maphash.Bytes(seed, text)
	s := &set[hash>>58]
	s.mu.Lock()
	defer s.mu.Unlock()
	if 3*s.count >= 2*len(s.slots) {
		s.grow()
	}
	for i := hash; ; i++ {
		switch at := &s.slots[i&uint64(len(s.slots)-1)]; {
		case at.node == nil:
			*at = slot{hash, create()}
			s.count++
			return at.node, true
		case at.hash == hash && bytes.Equal(at.node.text(), text):
			return at.node, false
		}
	}
}

func (s *shard) grow() {
	old := s.slots
	s.slots = make([]slot, max(16, 4*len(old)))
	mask := uint64(len(s.slots) - 1)
	for _, held := range old {
		if held.node == nil {
			continue
		}
		i := held.hash
		for s.slots[i&mask].node != nil {
			i++
		}
		s.slots[i&mask] = held
	}
}
