package step

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/conflict"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/concrete/reduce"
)

// Slot names one part of a state: a thread's private state, a chunk of shared
// memory, or a fact such as the position in the input. Its content is a string,
// and is empty at the start of the program.
type Slot int32

// The slots that every program has.
const (
	slotSpawned Slot = iota // how many threads were spawned
	slotInput               // how many bytes were read
	slotOutput              // what was printed, under Options.Outcomes
	slotStatus              // the exit status, likewise
	slotEnded               // the global Vars, once the program has ended
	slotHeld                // the objects that its last thread held
	fixedSlots
)

// State gives the content of each slot.
type State interface{ Content(Slot) string }

// Write gives a slot a new content.
type Write struct {
	Slot     Slot
	Content  string
	Refs     []*Shared // the objects that it points to
	refsAt   []int     // where in Content each of those is named
	Mentions uint64    // the threads, of the first 64, whose own names it holds
}

// Kept returns a copy of w that outlasts the next step.
func (w Write) Kept() Write {
	w.Refs, w.refsAt = slices.Clone(w.Refs), slices.Clone(w.refsAt)
	return w
}

// Renamed returns w with its pointers to one object pointing to another.
func (w Write) Renamed(from, to *Shared) Write {
	text := []byte(w.Content)
	w.Refs = slices.Clone(w.Refs)
	for i, o := range w.Refs {
		if o == from {
			w.Refs[i] = to
			binary.LittleEndian.PutUint32(text[w.refsAt[i]:], uint32(to.name))
		}
	}
	w.Content = string(text)
	return w
}

// Shared is a name for an allocated object that more than one thread can reach,
// or that is too large to be part of a thread's state. An object takes the first
// free name of its family, which is those of its site and size, and for a local its thread.
// A search may move it to another of them.
type Shared struct {
	ID     int     // these count up from 0
	InUse  Slot    // not empty while the name is taken; the search empties it and the chunks once nothing points here
	Chunks Slot    // the first; all are empty if the object is dead
	Count  int     // of chunks
	Leaks  bool    // it is a leak if it is alive when nothing points here
	First  *Shared // of its family
	Rank   int     // in that

	name int32
}

// name is how states refer to an object that is not private to a thread.
type name struct {
	id       int32
	object   *machine.Object
	shared   *Shared // nil for a global or a function
	first    Slot
	shift    int // a chunk has 1<<shift bytes
	chunks   []chunk
	usages   []reduce.Usage // by chunk; one for a whole family
	constant bool           // no thread writes it while another runs
	observed bool

	run     uint64 // the last that touched it
	touches int
	givenIn uint64 // the last run that gave it to an object
}

// chunk is what the present run has done to part of a shared object.
type chunk struct {
	run   uint64
	dirty bool
	Access
	early conflict.Footprint // the atomic accesses among Free that it has made early
}

// Access is a step's footprint on one slot.
type Access struct {
	Slot                      Slot
	Free                      conflict.Footprint
	Guarded                   conflict.Footprint // what it does once it has acquired Step.Lock
	FreeClaims, GuardedClaims reduce.Claims
}

// Races reports whether two threads with these accesses to one slot are in a race,
// given whether they acquire the same lock.
func (a *Access) Races(b *Access, sameLock bool) bool {
	if sameLock {
		return a.Free.Races(b.Free.Union(b.Guarded)) || a.Guarded.Races(b.Free)
	}
	return a.Free.Union(a.Guarded).Races(b.Free.Union(b.Guarded))
}

// Contends is like Races, for the atomic accesses that a step makes early.
func (a *Access) Contends(b *Access, sameLock bool) bool {
	if sameLock {
		return a.FreeClaims.Contend(b.FreeClaims|b.GuardedClaims) || a.GuardedClaims.Contend(b.FreeClaims)
	}
	return (a.FreeClaims | a.GuardedClaims).Contend(b.FreeClaims | b.GuardedClaims)
}

const (
	smallObject    = 1024 // up to this size, each scalar of a shared object has a chunk
	smallNode      = 32   // but one on the heap of up to this size has only one
	footprintShift = 6    // a Footprint covers so large a chunk
	largeChunks    = 256  // about how many a large object has, where there can be no race
)

func (s *Stepper) chunkShift(o *machine.Object) int {
	switch size := o.Size(); {
	case size > smallObject && s.Program.Threaded:
		return footprintShift
	case size > smallObject:
		return max(footprintShift, bits.Len64(uint64(size/largeChunks)))
	case size <= smallNode && o.Site.OnHeap():
		return footprintShift
	case o.Site.Elem != nil && allWide(o.Site.Elem):
		return 3
	}
	return 2
}

// allWide reports whether every scalar in t has 8 bytes.
func allWide(t *core.Type) bool {
	if t.Kind == core.KindArray {
		return allWide(t.Elem)
	}
	for _, member := range t.Members {
		if !allWide(member.Type) {
			return false
		}
	}
	return t.Size%8 == 0
}

func (s *Stepper) newSlots(n int, owner *name) Slot {
	first := Slot(len(s.slotNames))
	for range n {
		s.slotNames = append(s.slotNames, owner)
	}
	return first
}

// newName gives o a name, with chunks if its content can change.
func (s *Stepper) newName(o *machine.Object, changes bool) *name {
	n := &name{id: int32(len(s.names)), object: o}
	s.names = append(s.names, n)
	s.Bind(o, n.id)
	if changes {
		n.shift = s.chunkShift(o)
		n.chunks = make([]chunk, max(1, (o.Size()+1<<n.shift-1)>>n.shift))
		n.usages = make([]reduce.Usage, len(n.chunks))
		n.first = s.newSlots(len(n.chunks), n)
	}
	return n
}

// bounds returns the bytes of chunk i.
func (n *name) bounds(i int) (from, to int64) {
	return int64(i) << n.shift, min(int64(i+1)<<n.shift, n.object.Size())
}

// Owner returns the allocated object of which slot is a chunk or InUse, or nil.
func (s *Stepper) Owner(slot Slot) *Shared {
	if n := s.slotNames[slot]; n != nil {
		return n.shared
	}
	return nil
}

// Usage returns what the reductions know of a chunk, and nil for any other slot.
func (s *Stepper) Usage(slot Slot) *reduce.Usage {
	n := s.slotNames[slot]
	if n == nil || int(slot-n.first) >= len(n.usages) {
		return nil
	}
	return &n.usages[slot-n.first]
}

type threadSlots struct{ private, finished Slot }

func (s *Stepper) slotsOf(thread int) threadSlots {
	for len(s.threads) <= thread {
		first := s.newSlots(2, nil)
		s.threads = append(s.threads, threadSlots{first, first + 1})
	}
	return s.threads[thread]
}

// Threads returns how many threads some step so far has seen, the main one included.
func (s *Stepper) Threads() int { return min(len(s.threads), s.threadBound) }

// ThreadSlot returns the slot of a thread's private state.
// It is empty unless the thread is alive, or is the main one at the start.
func (s *Stepper) ThreadSlot(thread int) Slot { return s.slotsOf(thread).private }

// family is the allocated objects that may have one another's names.
type family struct {
	thread int
	site   *machine.Site
	size   int64
}

type familyNames struct {
	names []*name
	run   uint64
	taken int // how many are known to be in use, in that run
}

// freeName returns the first name of o's family that is not in use.
func (s *Stepper) freeName(o *machine.Object) *name {
	key := family{s.self.ID, o.Site, o.Size()}
	if o.Site.OnHeap() {
		key.thread = 0
	}
	f := s.families[key]
	if f == nil {
		f = &familyNames{}
		s.families[key] = f
	}
	if f.run != s.run {
		f.run, f.taken = s.run, 0
	}
	for f.taken < len(f.names) && s.content(f.names[f.taken].shared.InUse) != "" {
		f.taken++
	}
	if f.taken == len(f.names) {
		n := s.newName(o, true)
		n.shared = &Shared{
			ID: s.sharedCount, InUse: s.newSlots(1, n), Chunks: n.first, Count: len(n.chunks),
			Leaks: o.Site.OnHeap(), Rank: f.taken, name: n.id,
		}
		f.names, s.sharedCount = append(f.names, n), s.sharedCount+1
		n.shared.First, n.usages = f.names[0].shared, f.names[0].usages
	}
	f.taken++
	return f.names[f.taken-1]
}
