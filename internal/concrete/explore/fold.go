package explore

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

// State identifies a state of the program. It is never all ones.
//
// If only the state's first word is non-zero, it is that word. Otherwise it
// holds the height of two binary trees of pairs and their roots: one tree over
// the low halves of the words and one over the high halves. States share most of
// their pairs, so a wide state costs little more than a narrow one.
type State uint64

const (
	foldedBit = 1 << 63
	rootBits  = 29
	manyPairs = 1 << 15
	maxPairs  = 1 << rootBits
)

// pairs numbers pairs of 32-bit values, with 0 for two zeros. Looking up takes no lock.
type pairs struct {
	table    atomic.Pointer[pairTable]
	overflow atomic.Bool

	mu      sync.Mutex
	count   uint32
	crowded func() // if not nil, it is called when there are manyPairs
}

type pairTable struct {
	index []atomic.Uint32 // open addressing, at most half full
	pairs []uint64        // by number
}

func newPairs() *pairs {
	p := &pairs{count: 1}
	p.table.Store(newPairTable(64))
	return p
}

func newPairTable(capacity int) *pairTable {
	return &pairTable{scattered[atomic.Uint32](2 * capacity), scattered[uint64](capacity)}
}

func (t *pairTable) home(pair uint64) uint64 { return mix(pair) >> 32 }

func (t *pairTable) entry(i uint64) *atomic.Uint32 { return &t.index[i&uint64(len(t.index)-1)] }

// find returns a pair's number, or 0 and where it belongs.
func (t *pairTable) find(pair uint64) (uint32, *atomic.Uint32) {
	for i := t.home(pair); ; i++ {
		entry := t.entry(i)
		if n := entry.Load(); n == 0 || t.pairs[n] == pair {
			return n, entry
		}
	}
}

func (p *pairs) number(pair uint64) uint32 {
	if n, _ := p.table.Load().find(pair); n != 0 || pair == 0 {
		return n
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	t := p.table.Load()
	if p.count == maxPairs {
		p.overflow.Store(true)
		return 0
	}
	if int(p.count) == len(t.pairs) {
		if p.count == manyPairs && p.crowded != nil {
			p.crowded()
		}
		t = t.doubled()
		p.table.Store(t)
	}
	n, entry := t.find(pair)
	if n == 0 {
		n, t.pairs[p.count] = p.count, pair
		p.count++
		entry.Store(n)
	}
	return n
}

func (t *pairTable) doubled() *pairTable {
	larger := newPairTable(2 * len(t.pairs))
	copy(larger.pairs, t.pairs)
	for n := 1; n < len(t.pairs); n++ {
		_, entry := larger.find(t.pairs[n])
		entry.Store(uint32(n))
	}
	return larger
}

// folder converts between words and States. It keeps the trees of the last
// State that it unfolded, and looks up only the pairs in which a successor differs.
type folder struct {
	pairs *pairs
	// known holds both trees as one heap with the root at 1; each node has the
	// low tree's value in its low half. The leaves are thus the words.
	known   []uint64
	scratch []uint64
	backlog backlog
}

func (f *folder) unfold(s State, words []uint64) {
	clear(words)
	if s&foldedBit == 0 {
		words[0] = uint64(s)
		return
	}
	leaves := 1 << (s >> (2 * rootBits) & 31)
	f.known = sized(f.known, 2*leaves)
	f.known[1] = uint64(s)&(maxPairs-1) | uint64(s)>>rootBits&(maxPairs-1)<<32
	table := f.pairs.table.Load().pairs
	for i := 1; i < leaves; i++ {
		low, high := table[uint32(f.known[i])], table[f.known[i]>>32]
		f.known[2*i], f.known[2*i+1] = transpose(low, high)
	}
	copy(words, f.known[leaves:])
}

// transpose returns the low halves of a and b, and their high halves. It is its own inverse.
func transpose(a, b uint64) (uint64, uint64) {
	return a&sideMasks[0] | b<<32, a>>32 | b&sideMasks[1]
}

// heightOf returns that of the trees over some words, leaving out the zeros at their end.
func heightOf(words []uint64) int {
	last := len(words) - 1
	for last > 0 && words[last] == 0 {
		last--
	}
	return bits.Len(uint(last))
}

func folded(height int, root uint64) State {
	return State(foldedBit | uint64(height)<<(2*rootBits) | root>>32<<rootBits | root&sideMasks[0])
}

func (f *folder) fold(words []uint64) State {
	height := heightOf(words)
	if height == 0 {
		return State(words[0])
	}
	leaves := 1 << height
	f.scratch = sized(f.scratch, 2*leaves)
	tree := f.scratch
	clear(tree[leaves+copy(tree[leaves:], words):])
	for i := leaves - 1; i >= 1; i-- {
		tree[i] = f.join(i, tree[2*i], tree[2*i+1])
	}
	return folded(height, tree[1])
}

// join returns node i, given its children.
func (f *folder) join(i int, left, right uint64) uint64 {
	node, changed := uint64(0), ^uint64(0)
	if 2*i < len(f.known) {
		node, changed = f.known[i], (left^f.known[2*i])|(right^f.known[2*i+1])
	}
	low, high := transpose(left, right)
	if changed&sideMasks[0] != 0 {
		node = node&sideMasks[1] | uint64(f.pairs.number(low))
	}
	if changed&sideMasks[1] != 0 {
		node = node&sideMasks[0] | uint64(f.pairs.number(high))<<32
	}
	return node
}

// sized returns a slice of n words, which is s if that has room.
func sized(s []uint64, n int) []uint64 {
	if cap(s) < n {
		return make([]uint64, n)
	}
	return s[:n]
}
