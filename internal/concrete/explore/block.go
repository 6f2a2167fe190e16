package explore

import "github.com/tenet/tenet/internal/base/limit"

// Block is zeroed words. A large one lies outside the Go heap where the system
// allows, so that it is given back at once and does not slacken the collector's pace.
type Block struct {
	Words  []uint64
	mapped []byte
}

// Allocate returns a block of at least n words, unless the budget has no room for it.
func Allocate(n int, budget *limit.Budget) (Block, bool) {
	const small = 1 << 13
	if n <= small {
		return Block{Words: make([]uint64, n)}, true
	}
	if !budget.Reserve(int64(8 * n)) {
		return Block{}, false
	}
	budget.Release(int64(8 * n))
	b := mapWords(n)
	if b.mapped == nil {
		return Block{Words: make([]uint64, n)}, true
	}
	if !budget.Reserve(int64(8 * len(b.Words))) {
		unmap(b.mapped)
		return Block{}, false
	}
	return b, true
}

// Release gives the block back.
func (b *Block) Release(budget *limit.Budget) {
	if b.mapped != nil {
		budget.Release(int64(8 * len(b.Words)))
		unmap(b.mapped)
	}
	*b = Block{}
}
