package explore

import (
	"math"
	"math/bits"
	"sync"

	"github.com/tenet/tenet/internal/base/limit"
)

// The factors of mix, and their inverses modulo 2^64.
const (
	factor1, inverse1 = 0xff51afd7ed558ccd, 0x4f74430c22a54005
	factor2, inverse2 = 0xc4ceb9fe1a85ec53, 0x9cb4b2f8129337db
)

// mix scatters words. It loses nothing, and maps only 0 to 0.
func mix(x uint64) uint64 {
	x *= factor1
	return (x ^ x>>32) * factor2
}

func unmix(x uint64) uint64 {
	x *= inverse2
	return (x ^ x>>32) * inverse1
}

// hashOf returns the form in which a state is stored, which is never 0.
func hashOf(s State) uint64 { return mix(^uint64(s)) }

func stateOf(hash uint64) State { return State(^unmix(hash)) }

// store is a set of states: open-addressed tables of their hashes, one for each
// value of a hash's top bits. A worker gathers a batch for one shard and inserts
// it under the shard's lock. So a probe needs no atomic operation, the cache
// misses of a batch overlap, and growing takes room for one more shard only.
type store struct {
	shards    []shard
	shardBits uint
	budget    *limit.Budget
}

type shard struct {
	sync.Mutex
	table  Block
	count  int
	warmed uint64   // keeps the loads that warm the cache alive
	_      [64]byte // keeps neighbours off each other's cache lines
}

func newStore(workers int, budget *limit.Budget) *store {
	shardBits := uint(bits.Len(uint(max(8*workers, 16) - 1)))
	return &store{make([]shard, 1<<shardBits), shardBits, budget}
}

func (s *store) shardOf(hash uint64) int { return int(hash >> ((64 - s.shardBits) & 63)) }

// home returns where in a table the search for a hash starts. It rises with the hash, so growing writes in order.
func (s *store) home(hash uint64, size int) uint64 {
	i, _ := bits.Mul64(hash<<(s.shardBits&63), uint64(size))
	return i
}

// insert adds hashes to a shard, whose lock must be held, and returns those that were new in the same slice.
func (s *store) insert(sh *shard, hashes []uint64) []uint64 {
	if !s.makeRoom(sh, sh.count+len(hashes)) {
		return nil
	}
	// No jump of this pass depends on the table, so its cache misses overlap.
	table, last := sh.table.Words, uint64(len(sh.table.Words)-1)
	var warmed uint64
	for _, hash := range hashes {
		home := s.home(hash, len(table))
		warmed += table[home] + table[min(home+3, last)] // a probe often runs into the next cache line
	}
	sh.warmed = warmed
	fresh := 0
	for _, hash := range hashes {
		entry := s.probe(table, hash)
		hashes[fresh] = hash
		if *entry == 0 {
			fresh++
		}
		*entry = hash
	}
	sh.count += fresh
	return hashes[:fresh]
}

// add inserts one hash while no other goroutine uses the store, and reports whether it is new.
func (s *store) add(hash uint64) bool {
	sh := &s.shards[s.shardOf(hash)]
	if !s.makeRoom(sh, sh.count+1) {
		return false
	}
	entry := s.probe(sh.table.Words, hash)
	if *entry != 0 {
		return false
	}
	*entry = hash
	sh.count++
	return true
}

// probe returns the entry that holds hash, or the free one where it belongs.
func (s *store) probe(table []uint64, hash uint64) *uint64 {
	for i := s.home(hash, len(table)); ; i++ {
		if i == uint64(len(table)) {
			i = 0
		}
		if held := table[i]; min(held, held^hash) == 0 {
			return &table[i]
		}
	}
}

// growth says, for tables of up to so many entries in all, how full they get and what they then grow to,
// both in percent.
// Small ones are sparse and grow fast, for speed. Large ones stay dense, for memory.
var growth = [...]struct{ below, full, to int }{
	{1 << 21, 56, 400}, {1 << 23, 56, 200}, {1 << 25, 81, 140}, {math.MaxInt, 84, 122},
}

// makeRoom grows a shard for count entries, if need be and the budget allows.
func (s *store) makeRoom(sh *shard, count int) bool {
	size, rule := len(sh.table.Words), 0
	for size<<s.shardBits >= growth[rule].below {
		rule++
	}
	if count*100 <= size*growth[rule].full {
		return true
	}
	grown := max(size*growth[rule].to/100, count*100/growth[rule].full, 64)
	larger, ok := Allocate(grown, s.budget)
	if !ok {
		return false
	}
	for _, hash := range sh.table.Words {
		if hash != 0 {
			*s.probe(larger.Words, hash) = hash
		}
	}
	sh.table.Release(s.budget)
	sh.table = larger
	return true
}

func (s *store) release() {
	for i := range s.shards {
		s.shards[i].table.Release(s.budget)
	}
}

// Set is a store for one goroutine.
type Set struct {
	store  store
	hashes []uint64
}

// NewSet returns an empty Set, which must be released.
func NewSet(budget *limit.Budget) *Set {
	return &Set{store: store{shards: make([]shard, 1), budget: budget}}
}

// Add inserts a batch of states, and appends those that were new to fresh, in order.
// If the Set cannot grow, the budget is spent.
func (s *Set) Add(fresh, batch []State) []State {
	s.hashes = s.hashes[:0]
	for _, state := range batch {
		s.hashes = append(s.hashes, hashOf(state))
	}
	for _, hash := range s.store.insert(&s.store.shards[0], s.hashes) {
		fresh = append(fresh, stateOf(hash))
	}
	return fresh
}

// Release gives the Set's memory back.
func (s *Set) Release() { s.store.release() }
