package weak

import (
	"sync"
	"sync/atomic"
)

// Most of what a state could record matters to no thread: an access that nobody can race with, an old
// store that nobody can read. No static analysis knows that well, so the search assumes that a
// thread does only what it has been seen to do, and starts again when that proves wrong. It is sound:
// a run that breaks an assumption keeps them all up to the access that breaks it, so the
// search has an equivalent run up to there, and makes that access.

// class says how memory is accessed.
type class uint8

const (
	noClass class = iota
	plainRead
	plainWrite
	guardedRead // in an atomic section that is a library's bookkeeping
	guardedWrite
	atomicRead
	atomicWrite
	classes
)

func (c class) writes() bool    { return c%2 == 0 }
func (c class) isPlain() bool   { return c <= plainWrite }
func (c class) isGuarded() bool { return c == guardedRead || c == guardedWrite }
func (c class) isAtomic() bool  { return c >= atomicRead }

// clashes reports whether two accesses to overlapping bytes must be ordered by happens-before.
// If neither is plain it is no race, but the memory model does not say what happens.
func clashes(a, b class, sameBytes bool) bool {
	switch {
	case !a.writes() && !b.writes():
		return false
	case a.isPlain() || b.isPlain():
		return true
	case a.isAtomic() && b.isAtomic():
		return !sameBytes
	}
	return a.isAtomic() || b.isAtomic()
}

// party is a set of threads. The last bit stands for all that have none of their own.
type party uint64

const crowd = 63

func only(thread int) party { return 1 << min(thread, crowd) }

// others is the threads that may not be this one.
func others(thread int) party { return ^only(thread) | 1<<crowd }

// members is a party that only grows.
type members struct{ bits atomic.Uint64 }

func (m *members) party() party        { return party(m.bits.Load()) }
func (m *members) has(thread int) bool { return m.party()&only(thread) != 0 }

func (m *members) add(p party) (grew bool) { return party(m.bits.Or(uint64(p)))&p != p }

// region is one page of all the objects of a kind.
type region struct {
	kind
	page int64
}

// span is some bytes of a region. An access is exposed if another thread is alive and may have the object's address.
type span struct {
	region region
	mask   uint64

	any, exposed [classes]members // who has made an access of each class to just these bytes

	// These cover every span that overlaps.
	rivals  [classes]members // whose exposed accesses clash with one of that class
	users   members          // who has made an exposed access
	writers members          // or an exposed write
	readers members          // who has read, exposed or not

	seqCst  atomic.Bool  // some access to it is
	polled  atomic.Bool  // whether a store here changes it may decide a hang
	racy    atomic.Bool  // races are no fault, and there is one here
	endless atomic.Bool  // see fold.go
	longest atomic.Int64 // of the histories so far
}

// usage is what threads have been seen to do.
type usage struct {
	mu       sync.Mutex
	regions  map[region][]*span
	revision atomic.Int64 // changes when states were made on an assumption that is now known to be wrong

	fencers    members // those with a fence that acquires
	scAccesses members
	scFences   members
	heirs      members // those that need the view of a thread they have joined
	strangers  members // not empty once twins have been told apart

	twins        atomic.Bool // some threads have been taken for that
	unjoinedEnds atomic.Bool // outcomes are wanted, and a run ends before its threads are joined
}

// learn notes that a thread belongs to one of the parties of usage.
func (u *usage) learn(m *members, thread int) {
	if !m.has(thread) && m.add(only(thread)) {
		u.revision.Add(1)
	}
}

func (u *usage) span(r region, mask uint64) *span {
	u.mu.Lock()
	defer u.mu.Unlock()
	for _, s := range u.regions[r] {
		if s.mask == mask {
			return s
		}
	}
	s := &span{region: r, mask: mask}
	for _, other := range u.regions[r] {
		s.heed(other)
	}
	u.regions[r] = append(u.regions[r], s)
	return s
}

// heed takes in what has been done to another span, or to s itself, and reports whether any of it is news.
func (s *span) heed(other *span) (news bool) {
	if s.mask&other.mask == 0 {
		return false
	}
	if other.racy.Load() {
		s.racy.Store(true)
	}
	for c := plainRead; c < classes; c++ {
		exposed := other.exposed[c].party()
		news = s.users.add(exposed) && s.isLocation() || news
		if c.writes() {
			news = s.writers.add(exposed) && s.isUsedBeyond(exposed) || news
		} else {
			news = s.readers.add(other.any[c].party()) && s.isLocation() || news
		}
		for mine := plainRead; mine < classes; mine++ {
			if clashes(mine, c, s == other) && s.rivals[mine].add(exposed) {
				news = news || s.isUsedBeyond(exposed)
			}
		}
	}
	return news
}

// isLocation reports whether the span has been accessed other than plainly.
func (s *span) isLocation() bool {
	for c := guardedRead; c < classes; c++ {
		if s.any[c].party() != 0 {
			return true
		}
	}
	return false
}

// isUsedBeyond reports whether the span has been accessed by some thread to which one of p is a stranger.
func (s *span) isUsedBeyond(p party) bool {
	var all party
	for c := plainRead; c < classes; c++ {
		all |= s.any[c].party()
	}
	together := all | p
	return all != 0 && (together&(together-1) != 0 || together&only(crowd) != 0)
}

// note records an access.
func (u *usage) note(s *span, c class, thread int, exposed bool) {
	if s.exposed[c].has(thread) || !exposed && s.any[c].has(thread) {
		return
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	s.any[c].add(only(thread))
	if exposed {
		s.exposed[c].add(only(thread))
	}
	news := false
	for _, other := range u.regions[s.region] {
		news = other.heed(s) || news
	}
	if news {
		u.revision.Add(1)
	}
}

// markRacy makes every access to the bytes of a span a point at which threads are scheduled.
func (u *usage) markRacy(s *span) {
	u.mu.Lock()
	defer u.mu.Unlock()
	for _, other := range u.regions[s.region] {
		if other.mask&s.mask != 0 {
			other.racy.Store(true)
		}
	}
	u.revision.Add(1)
}
