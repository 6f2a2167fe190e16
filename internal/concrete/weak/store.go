package weak

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"sync"
	"sync/atomic"
)

// node is a stored state, with the move by which it was first reached.
type node struct {
	parent      *node
	depth       int32
	frame, size int32       // of the state's frame and of all of it, in bytes
	covered     atomic.Bool // by another that was found later
	kin         *node       // the next with the same frame
	bytes       []byte      // the state, the thread that moved and its choices
}

func (n *node) text() text { return text{n.bytes[:n.size], int(n.frame)} }

// arrival returns the move that leads to n from its parent.
func (n *node) arrival() (thread int, r route) {
	d := scanner(n.bytes[n.size:])
	for thread = d.int(); len(d) > 0; {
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

func (m *nodeMaker) make(t text, parent *node, thread int, r *route) *node {
	const largestBatch = 1 << 12
	if len(m.nodes) == 0 {
		m.batch = min(2*m.batch+16, largestBatch)
		m.nodes = make([]node, m.batch)
	}
	if most := len(t.bytes) + binary.MaxVarintLen32*(r.made+1); cap(m.bytes) < most {
		m.bytes = make([]byte, 0, max(most, 64*m.batch))
	}
	all := put(append(m.bytes, t.bytes...), thread)
	for _, c := range r.choices[:r.made] {
		all = put(all, c.taken)
	}
	n := &m.nodes[0]
	m.nodes, m.bytes = m.nodes[1:], all[len(all):]
	n.parent, n.frame, n.size, n.bytes = parent, int32(t.frame), int32(len(t.bytes)), all[:len(all):len(all)]
	if parent != nil {
		n.depth = parent.depth + 1
	}
	return n
}

// nodeSet holds states in full. It is safe for concurrent use.
//
// One state covers another if they have the same frame and each of its views knows no more. It can then do all that
// the other can, since views only rule things out: old stores, cycles of psc, and races. So the other need not be kept.
type nodeSet struct {
	shards [64]shard
	exact  bool // a state covers only itself
}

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

// add returns a node that covers a state, and whether it had to be made.
func (set *nodeSet) add(t text, create func() *node) (n *node, fresh bool) {
	key := t.bytes[:t.frame]
	if set.exact {
		key = t.bytes
	}
	hash := maphash.Bytes(seed, key)
	s := &set.shards[hash>>58]
	s.mu.Lock()
	defer s.mu.Unlock()
	at := s.find(hash, t, len(key))
	for link := &at.node; *link != nil; {
		known := *link
		switch less, more := compareViews(known.text().views(), t.views()); {
		case !more:
			return known, false
		case !less:
			known.covered.Store(true)
			*link = known.kin
		default:
			link = &known.kin
		}
	}
	n = create()
	n.kin, at.node = at.node, n
	return n, true
}

// find returns the slot of the nodes that start as a text does, which the caller must leave with one.
func (s *shard) find(hash uint64, t text, size int) *slot {
	if 3*s.count >= 2*len(s.slots) {
		s.grow()
	}
	for i := hash; ; i++ {
		switch at := &s.slots[i&uint64(len(s.slots)-1)]; {
		case at.node == nil:
			at.hash = hash
			s.count++
			return at
		case at.hash == hash && int(at.node.frame) == t.frame && bytes.HasPrefix(at.node.text().bytes, t.bytes[:size]):
			return at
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
