package interleave

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// thread is where one thread stands. The zero thread has ended.
type thread struct {
	f      *flow.Func
	node   *flow.Node
	caller *caller
	// stage is the first node of the outermost loop or call that the thread is in, and turns counts its
	// rounds, calls and returns there. With the node they grow at every edge, yet runs merge after a loop.
	stage, turns int
	spent        int  // of the bound, in this stage
	hurried      bool // it has taken an independent step since the others last had their turn
}

// caller is a call that has not returned.
type caller struct {
	f      *flow.Func
	edge   *flow.Edge
	caller *caller
	depth  int
}

func (t *thread) ended() bool { return t.f == nil }

func (t *thread) depth() int {
	if t.caller == nil {
		return 0
	}
	return t.caller.depth
}

func (t *thread) call(f *flow.Func) {
	t.caller = &caller{t.f, t.node.Out[0], t.caller, t.depth() + 1}
	t.f, t.node = f, f.Nodes[0]
	t.turns++
}

// leave goes back to the edge of the innermost call, and returns it.
func (t *thread) leave() *flow.Edge {
	edge := t.caller.edge
	t.f, t.node, t.caller = t.caller.f, edge.From, t.caller.caller
	t.turns++
	return edge
}

// control is where all the threads stand.
type control struct {
	threads       []thread // in order of starting
	inside, depth int      // the thread that has open sections, and how many
	elders        int      // how many threads there were when it opened the first
	contended     bool     // several threads could move at the last choice
}

func (c control) clone() control {
	c.threads = slices.Clone(c.threads)
	return c
}

// frame numbers the locals of a thread's innermost call.
func (c control) frame(i int) int { return i + c.threads[i].depth()*(limit.Threads+1) }

func (c control) ended(enc *symbolic.Encoder) symbolic.Ended {
	return func(_ *symbolic.State, handle *smt.Term) *smt.Term {
		var among []*smt.Term
		for i, t := range c.threads {
			if t.ended() {
				among = append(among, enc.Terms.Eq(handle, identity(enc, i)))
			}
		}
		return enc.Terms.Or(among...)
	}
}

func (c control) key() string {
	var key []byte
	add := func(numbers ...int) {
		for _, n := range numbers {
			key = binary.AppendUvarint(key, uint64(n))
		}
	}
	if add(c.depth); c.depth > 0 {
		add(c.inside, c.elders)
	}
	for _, t := range c.threads {
		if t.ended() {
			add(0)
			continue
		}
		add(t.f.ID+1, t.node.ID, t.turns, t.depth())
		for call := t.caller; call != nil; call = call.caller {
			add(call.f.ID, call.edge.From.ID)
		}
	}
	return string(key)
}

// progress grows, in lexical order, with every edge that any thread takes.
type progress [5]int

func (c control) progress() (p progress) {
	for _, t := range c.threads {
		if t.ended() {
			p[1]++
		} else {
			p[2], p[3], p[4] = p[2]+t.stage, p[3]+t.turns, p[4]+t.node.ID
		}
	}
	p[0] = len(c.threads)
	return p
}

// junction is the states that wait at one control.
type junction struct {
	control
	key      string
	progress progress
	states   []*symbolic.State
}

// agenda is a heap that yields a junction only after all that lead to it.
type agenda []*junction

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a *agenda) Push(j any)   { *a = append(*a, j.(*junction)) }

func (a agenda) Less(i, j int) bool {
	return cmp.Or(slices.Compare(a[i].progress[:], a[j].progress[:]), cmp.Compare(a[i].key, a[j].key)) < 0
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
