package explore

import "slices"

// backlog folds many states at once, a row of their trees at a time. Once the
// pairs outgrow the cache, that lets the misses of their look-ups overlap.
type backlog struct {
	trees   []uint64   // laid out as folder.known is, end to end
	rows    [][]lookup // by height above the leaves
	roots   []root
	changed []uint64 // the sides in which each node of a tree differs from the known one
	warmed  uint64   // keeps the loads that warm the cache alive
}

// lookup is one side of a node whose number is not known yet.
type lookup struct {
	node, children int32 // in trees
	shift          uint8
	pair           uint64
}

// root says which of the states a tree is.
type root struct{ state, node, height int32 }

// postpone appends the State of words to states, or room for it until settle is called.
func (f *folder) postpone(words []uint64, states []State) []State {
	height := heightOf(words)
	if height == 0 || len(f.pairs.table.Load().pairs) <= manyPairs {
		return append(states, f.fold(words))
	}
	b, leaves := &f.backlog, 1<<height
	base := len(b.trees)
	b.trees, b.changed = slices.Grow(b.trees, 2*leaves)[:base+2*leaves], sized(b.changed, 2*leaves)
	tree := b.trees[base:]
	clear(tree[leaves+copy(tree[leaves:], words):])
	for len(b.rows) < height {
		b.rows = append(b.rows, nil)
	}
	alike := len(f.known) == len(tree)
	for i := leaves; i < 2*leaves; i++ {
		if b.changed[i] = ^uint64(0); alike {
			b.changed[i] = tree[i] ^ f.known[i]
		}
	}
	for row, first := 0, leaves/2; first > 0; row, first = row+1, first/2 {
		for i := first; i < 2*first; i++ {
			tree[i], b.changed[i] = 0, b.changed[2*i]|b.changed[2*i+1]
			for side, half := range sideMasks {
				if b.changed[i]&half == 0 {
					tree[i] |= f.known[i] & half
				} else {
					l := lookup{node: int32(base + i), children: int32(base + 2*i), shift: uint8(32 * side)}
					b.rows[row] = append(b.rows[row], l)
				}
			}
		}
	}
	b.roots = append(b.roots, root{int32(len(states)), int32(base + 1), int32(height)})
	return append(states, 0)
}

// settle fills in the states that were postponed.
func (f *folder) settle(states []State) {
	const atOnce = 128
	b := &f.backlog
	for i, row := range b.rows {
		for some := range slices.Chunk(row, atOnce) {
			b.resolve(some, f.pairs)
		}
		b.rows[i] = row[:0]
	}
	for _, r := range b.roots {
		states[r.state] = folded(int(r.height), b.trees[r.node])
	}
	b.trees, b.roots = b.trees[:0], b.roots[:0]
}

func (b *backlog) resolve(lookups []lookup, p *pairs) {
	t, warmed := p.table.Load(), uint64(0)
	for i := range lookups {
		l := &lookups[i]
		l.pair = b.trees[l.children]>>l.shift&sideMasks[0] | b.trees[l.children+1]>>l.shift<<32
		warmed += uint64(t.entry(t.home(l.pair)).Load())
	}
	for _, l := range lookups {
		if n := t.entry(t.home(l.pair)).Load(); n != 0 {
			warmed += t.pairs[n]
		}
	}
	for _, l := range lookups {
		b.trees[l.node] |= uint64(p.number(l.pair)) << l.shift
	}
	b.warmed = warmed
}
