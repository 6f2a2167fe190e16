package liveness

import (
	"math/bits"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/explore"
)

// index numbers nodes from 1, in the order in which they are added. An entry
// of its open-addressed table is two words: the state's hash, and q with the number.
type index struct {
	table  explore.Block
	count  uint32
	budget *limit.Budget
}

func newIndex(budget *limit.Budget) *index {
	table, _ := explore.Allocate(256, budget) // so small a block is not refused
	return &index{table: table, budget: budget}
}

func (x *index) release() { x.table.Release(x.budget) }

func home(table []uint64, hash uint64, q uint32) int {
	i, _ := bits.Mul64(hash+uint64(q)*0x9e3779b97f4a7c15, uint64(len(table)/2))
	return 2 * int(i)
}

// entry returns where a node is or belongs.
func entry(table []uint64, hash uint64, q uint32) []uint64 {
	for i := home(table, hash, q); ; i += 2 {
		if i == len(table) {
			i = 0
		}
		if table[i] == 0 || table[i] == hash && uint32(table[i+1]>>32) == q {
			return table[i : i+2]
		}
	}
}

// number returns that of a node, or 0.
func (x *index) number(n node) uint32 {
	return uint32(entry(x.table.Words, n.state.Hash(), uint32(n.q))[1])
}

// warm loads the entries of the edges' targets, so that their cache misses overlap. Its result means nothing.
func (x *index) warm(edges []edge) (sum uint64) {
	for _, e := range edges {
		sum += x.table.Words[home(x.table.Words, e.state.Hash(), uint32(e.q))]
	}
	return sum
}

// add numbers a new node. If the table cannot grow, the budget is spent.
func (x *index) add(n node) uint32 {
	x.count++
	hash := n.state.Hash()
	e := entry(x.table.Words, hash, uint32(n.q))
	e[0], e[1] = hash, uint64(uint32(n.q))<<32|uint64(x.count)
	if int(x.count)*3 > len(x.table.Words) {
		x.grow()
	}
	return x.count
}

func (x *index) grow() {
	old := x.table.Words
	larger, ok := explore.Allocate(2*len(old), x.budget)
	if !ok {
		return
	}
	for i := 0; i < len(old); i += 2 {
		if old[i] != 0 {
			copy(entry(larger.Words, old[i], uint32(old[i+1]>>32)), old[i:i+2])
		}
	}
	x.release()
	x.table = larger
}

// stack grows in pages, so that a deep one is never copied.
type stack[T any] struct {
	pages [][]T
	size  int
}

const pageBits = 10

func (s *stack[T]) at(i int) *T { return &s.pages[i>>pageBits][i&(1<<pageBits-1)] }

func (s *stack[T]) top() *T { return s.at(s.size - 1) }

func (s *stack[T]) push(x T) {
	if s.size>>pageBits == len(s.pages) {
		s.pages = append(s.pages, make([]T, 1<<pageBits))
	}
	s.size++
	*s.top() = x
}

func (s *stack[T]) pop() T {
	s.size--
	return *s.at(s.size)
}
