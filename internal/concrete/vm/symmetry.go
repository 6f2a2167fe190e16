package vm

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// Threads that start at once in the same state are kin: they can trade places,
// so a search need only visit one order of them. Two things tell them apart.
//
// A thread may store its own name, as in a lock. It then cannot move from its
// place for as long as some slot mentions it.
//
// The main thread has a handle on each, to join it. Kin are taken to finish in
// the order of their handles, whichever places they are in. That is so in some
// run with the same effect, provided that the main thread joins them in that
// order and nobody compares a handle with a name. Both are checked.

const (
	// MaxKin is how many threads a Kin can have.
	MaxKin = 16
	// While kin are possible, a Thread value carries one of these in its top bits.
	tagShift  = 48
	nameTag   = 0x7e1f
	handleTag = 0x7e2f
)

// Kin is a set of interchangeable threads.
type Kin struct {
	Threads []int // in order

	finished, joined Slot // counts
}

// threadValue returns the value of Self or Spawn for a thread.
func (m *machine) threadValue(id int, tag int64) value {
	if !m.tagsThreads {
		tag = 0
	}
	return value{n: tag<<tagShift + int64(id) + 1}
}

// threadOf returns the thread that a Thread value stands for, or -1.
func threadOf(v value) int { return int(v.n&(1<<tagShift-1)) - 1 }

// mention returns a bit for the thread whose own name v may be.
func mention(v value) uint64 {
	if id := threadOf(v); v.n>>tagShift == nameTag && id >= 0 {
		return 1 << id
	}
	return 0
}

// anonymous reports whether a program can do no more with a Thread than to store it, join it, test it for equality and take its number.
func anonymous(p *flow.Program) bool {
	ok := onlyMainSpawns(p) && onlyJoinsAsk(p)
	isThread := func(x flow.Expr) bool { return flow.TypeOf(x) == core.Thread }
	eachOp(p.Funcs, func(e *flow.Edge) {
		eachExpr(e, func(x flow.Expr) {
			switch x := x.(type) {
			case *flow.Const:
				ok = ok && (!isThread(x) || x.Value.IsZero())
			case *flow.Convert:
				ok = ok && !isThread(x)
			case *flow.Binary:
				ok = ok && (x.Op == core.Eq || x.Op == core.Ne || !isThread(x.X))
			case *flow.Intrinsic:
				ok = ok && !slices.ContainsFunc(x.Args, isThread)
			}
		})
	})
	return ok
}

// FindKin returns the kin among the threads that the program's first step starts, given its writes.
// Later steps count on the caller to treat them so.
func (s *Stepper) FindKin(writes []Write) []*Kin {
	if s.kin = nil; !s.tagsThreads || s.asymmetric {
		return nil
	}
	var all []*Kin
	byContent := map[string]*Kin{}
	for id := 1; id < min(s.Threads(), 64); id++ {
		i := slices.IndexFunc(writes, func(w Write) bool { return w.Slot == s.ThreadSlot(id) })
		if i < 0 {
			break
		}
		kin := byContent[writes[i].Content]
		if kin == nil || len(kin.Threads) == MaxKin {
			kin = &Kin{}
			byContent[writes[i].Content], all = kin, append(all, kin)
		}
		kin.Threads = append(kin.Threads, id)
	}
	all = slices.DeleteFunc(all, func(kin *Kin) bool { return len(kin.Threads) == 1 })
	if len(all) == 0 {
		return nil
	}
	s.kin = map[int]*Kin{}
	for _, kin := range all {
		kin.finished, kin.joined = s.newSlots(1, nil), s.newSlots(1, nil)
		for _, id := range kin.Threads {
			s.kin[id] = kin
		}
	}
	return all
}

func (s *Stepper) kinOf(thread int) *Kin { return s.kin[thread] }

// seat returns a thread's number for a core.Arbitrary. Kin must not be told apart, so they
// share one, and as many after it as there are more of them are left free.
func (s *Stepper) seat(thread int) (seat int) {
	eldest := func(id int) int {
		if kin := s.kinOf(id); kin != nil {
			return kin.Threads[0]
		}
		return id
	}
	for id := range s.Threads() {
		if eldest(id) < eldest(thread) {
			seat++
		}
	}
	return seat
}

// DropSymmetry makes every thread one of a kind from now on.
func (s *Stepper) DropSymmetry() {
	s.asymmetric = true
	s.revision++
}

func (s *Stepper) compares(x, y value) {
	if kin := s.kinOf(threadOf(x)); kin != nil && kin == s.kinOf(threadOf(y)) && x.n>>tagShift != y.n>>tagShift {
		s.DropSymmetry()
	}
}

// hasFinished answers a Finished about a handle.
func (s *Stepper) hasFinished(id int) bool {
	kin := s.kinOf(id)
	if kin == nil {
		return s.content(s.slotsOf(id).finished) != ""
	}
	return s.counter(kin.finished) > slices.Index(kin.Threads, id)
}

// join notes that the running thread waits for one of some kin, which has finished or not.
func (s *Stepper) join(kin *Kin, handle value, finished bool) {
	rank, joined := slices.Index(kin.Threads, threadOf(handle)), s.counter(kin.joined)
	switch {
	case s.running.id != 0 || handle.n>>tagShift != handleTag || rank > joined:
		s.DropSymmetry()
	case finished && rank == joined:
		s.setCounter(kin.joined, joined+1)
		s.presumes = s.presumes || s.counter(kin.finished) < len(kin.Threads)
	}
}

func (s *Stepper) markFinished(id int) {
	if kin := s.kinOf(id); kin != nil {
		s.setCounter(kin.finished, s.counter(kin.finished)+1)
	} else {
		s.set(s.slotsOf(id).finished, yes)
	}
}
