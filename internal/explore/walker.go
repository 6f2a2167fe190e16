package explore

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/script"
	"github.com/tenet/tenet/internal/vm"
)

// walker stands at one state and finds its successors. Each goroutine has its
// own, with its own copy of the layout and of the steps that it has needed.
type walker struct {
	space *space
	folder
	state State
	words []uint64
	next  []uint64 // a successor's

	version int64
	masks   []mask // by slot
	granted int
	threads []vm.Slot
	roots   []vm.Slot
	objects []*vm.Shared
	memo    memo

	collector
	sawDeadlock bool
}

func newWalker(s *space) *walker {
	return &walker{space: s, folder: folder{pairs: s.pairs}, memo: newMemo()}
}

// catchUp copies what is new in the space, whose lock must be held.
func (w *walker) catchUp() {
	s := w.space
	w.version, w.threads, w.roots, w.objects = s.version.Load(), s.threads, s.roots, s.objects
	w.masks = append(w.masks, make([]mask, len(s.fields)-len(w.masks))...)
	w.words = append(w.words, make([]uint64, len(s.free)-len(w.words))...)
	w.next = append(w.next, make([]uint64, len(s.free)-len(w.next))...)
	for _, g := range s.grants[w.granted:] {
		w.masks[g.slot].add(g.place)
	}
	w.granted = len(s.grants)
}

func (w *walker) goTo(s State) {
	if w.version != w.space.version.Load() {
		w.space.mu.Lock()
		w.catchUp()
		w.space.mu.Unlock()
	}
	if w.state = s; s&foldedBit == 0 && len(w.words) == minWords {
		w.words[1], w.words[0] = 0, uint64(s)
	} else {
		w.unfold(s, w.words)
	}
}

// learn answers a question about the state in words that the walker's own memo could not.
func (w *walker) learn(q question, slot vm.Slot, words *[]uint64, compute func() *step) *step {
	s := w.space
	s.mu.Lock()
	defer s.mu.Unlock()
	w.catchUp()
	answer := s.memo.find(q, slot, w.masks, *words)
	if answer == nil {
		answer = compute()
		s.announce()
		if w.catchUp(); !s.recurs {
			return answer
		}
		s.memo.add(q, answer, w.masks, *words)
	}
	w.memo.add(q, answer, w.masks, *words)
	return answer
}

// step returns what a thread can do.
func (w *walker) step(thread int) *step {
	if st := w.memo.find(askThread(thread), w.threads[thread], w.masks, w.words); st != nil {
		return st
	}
	return w.learnStep(thread)
}

func (w *walker) learnStep(thread int) *step {
	return w.learn(askThread(thread), w.threads[thread], &w.words, func() *step { return w.space.threadStep(w.words, thread) })
}

func (w *walker) holds(probe int) bool {
	answer := w.memo.find(askProbe(probe), probeSlot, w.masks, w.words)
	if answer == nil {
		answer = w.learn(askProbe(probe), probeSlot, &w.words, func() *step { return w.space.probeValue(w.words, probe) })
	}
	return answer.holds
}

// follow returns the state after a move, and whether an object leaks on the way.
func (w *walker) follow(m *move) (next State, leaks bool) {
	copy(w.next, w.words)
	m.flips.flip(w.next)
	if m.collect {
		leaks = w.collect() && w.space.program.Faults[core.FaultLeak]
	}
	return w.fold(w.next), leaks
}

// finding is something at a state that ends a run or is wrong.
type finding struct {
	state  State
	ending script.Ending
	thread int
	move   *move // that faults, leaks or exits; nil if every thread has ended already
	other  int   // the second thread of a race
	slot   vm.Slot
}

// expand appends the successors of a state, other than itself, and reports what it finds there.
func (w *walker) expand(s State, successors []State, report func(finding)) []State {
	w.goTo(s)
	var (
		alive, enabled, clash bool
		sketch                vm.Footprint
	)
	for thread := range len(w.threads) {
		st := w.memo.find(askThread(thread), w.threads[thread], w.masks, w.words)
		if st == nil {
			st = w.learnStep(thread)
		}
		alive, enabled = alive || st.alive, enabled || st.enabled
		if sketch.PlainReads|sketch.PlainWrites|st.sketch.PlainReads|st.sketch.PlainWrites != 0 {
			clash = clash || sketch.Races(st.sketch)
		}
		sketch = sketch.Union(st.sketch)
		switch {
		case !st.plain:
			successors = w.branch(thread, st, successors, report)
		case s&foldedBit == 0 && st.flips[1] == 0:
			if st.flips[0] != 0 {
				successors = append(successors, s^State(st.flips[0]))
			}
		case st.flips != [minWords]uint64{}:
			next, _ := w.follow(&st.moves[0])
			successors = append(successors, next)
		}
	}
	if clash {
		w.findRace(report)
	}
	if !enabled {
		w.standstill(alive, report)
	}
	return successors
}

// branch follows the moves of a step that is not plain.
func (w *walker) branch(thread int, st *step, successors []State, report func(finding)) []State {
	for i := range st.moves {
		m := &st.moves[i]
		next, leaks := w.follow(m)
		switch {
		case leaks, m.Ending == vm.Faults:
			report(finding{state: w.state, ending: script.Faults, thread: thread, move: m})
		case m.Ending == vm.Exits:
			report(finding{state: w.state, ending: script.Exits, thread: thread, move: m})
		case m.Ending == vm.Moves && next != w.state:
			successors = append(successors, next)
		}
	}
	return successors
}

func (w *walker) standstill(alive bool, report func(finding)) {
	switch s := w.space; {
	case !alive:
		report(finding{state: w.state, ending: script.Exits})
	case s.program.Faults[core.FaultDeadlock]:
		report(finding{state: w.state, ending: script.Deadlocks})
	case !w.sawDeadlock:
		w.sawDeadlock = true
		s.mu.Lock()
		defer s.mu.Unlock()
		s.note("a run ends in a deadlock, which is not selected")
	}
}

// findRace compares the threads' next steps byte by byte.
func (w *walker) findRace(report func(finding)) {
	for second := range w.threads {
		b := w.step(second)
		for first := range second {
			if a := w.step(first); a.sketch.Races(b.sketch) {
				for slot := range conflicts(a.accesses, b.accesses) {
					report(finding{state: w.state, ending: script.Races, thread: first, other: second, slot: slot})
				}
			}
		}
	}
}

// conflicts yields the slots on which two lists of accesses, each in order of slots, are in a race.
func conflicts(a, b []vm.Access) func(func(vm.Slot) bool) {
	return func(yield func(vm.Slot) bool) {
		for len(a) > 0 && len(b) > 0 {
			if a[0].Slot > b[0].Slot {
				a, b = b, a
			}
			if a[0].Slot == b[0].Slot && a[0].Races(b[0].Footprint) && !yield(a[0].Slot) {
				return
			}
			a = a[1:]
		}
	}
}
