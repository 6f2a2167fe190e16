package explore

import "github.com/tenet/tenet/internal/limit"

// block is zeroed words. A large one lies outside the Go heap where the system
// allows, so that it is given back at once and does not slacken the collector's pace.
type block struct {
	words  []uint64
	mapped []byte
}

// allocate returns a block of at least n words, unless the budget has no room for it.
func allocate(n int, budget *limit.Budget) (block, bool) {
	const small = 1 << 13
	if n <= small {
		return block{words: make([]uint64, n)}, true
	}
	if !budget.Reserve(int64(8 * n)) {
		return block{}, false
	}
	budget.Release(int64(8 * n))
	b := mapWords(n)
	if b.mapped == nil {
		return block{words: make([]uint64, n)}, true
	}
	if !budget.Reserve(int64(8 * len(b.words))) {
		unmap(b.mapped)
		return block{}, false
	}
	return b, true
}

func (b *block) release(budget *limit.Budget) {
	if b.mapped != nil {
		budget.Release(int64(8 * len(b.words)))
		unmap(b.mapped)
	}
	*b = block{}
}
