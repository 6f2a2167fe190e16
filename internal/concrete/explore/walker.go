package explore

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/script"
)

// walker stands at one state and finds its successors. Each goroutine has its
// own, with its own copy of the layout and of the steps that it has needed.
type walker struct {
	space *space
	folder
	state State
	words []uint64
	next  []uint64 // a successor's
	steps []*reply // by thread, while it expands the state

	version    int64
	masks      []mask // by slot
	granted    int
	threads    []step.Slot
	roots      []step.Slot
	objects    []*step.Shared
	mentioners []step.Slot
	memo       memo

	described []description // by slot
	pointing  []bool        // by slot: it is one of the space's pointers
	pointers  int
	seats     []seat // by thread
	collector
	lull        lull
	sawDeadlock bool
}

// catchUp copies what is new in the space, whose lock must be held.
func (w *walker) catchUp() {
	s := w.space
	if w.version == s.version.Load() {
		return
	}
	w.version, w.threads, w.roots, w.objects = s.version.Load(), s.threads, s.roots, s.objects
	w.mentioners = s.mentioners
	w.masks = append(w.masks, make([]mask, len(s.fields)-len(w.masks))...)
	w.words = append(w.words, make([]uint64, len(s.free)-len(w.words))...)
	w.next = append(w.next, make([]uint64, len(s.free)-len(w.next))...)
	for _, g := range s.grants[w.granted:] {
		w.masks[g.slot].add(g.place)
	}
	w.granted = len(s.grants)
	w.described = append(w.described, make([]description, len(w.masks)-len(w.described))...)
	w.pointing = append(w.pointing, make([]bool, len(w.masks)-len(w.pointing))...)
	for _, slot := range s.pointers[w.pointers:] {
		w.pointing[slot] = true
	}
	w.pointers = len(s.pointers)
	w.seatThreads()
	w.trackObjects()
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
func (w *walker) learn(q question, slot step.Slot, words *[]uint64, compute func() *reply) *reply {
	s := w.space
	s.mu.Lock()
	defer s.mu.Unlock()
	w.catchUp()
	var answer *reply
	if s.manyWalkers {
		answer = s.memo.find(q, slot, w.masks, *words).leaf
	}
	if answer == nil {
		answer = compute()
		s.announce()
		if w.catchUp(); !s.recurs {
			return answer
		}
		if s.manyWalkers {
			s.memo.add(q, answer, w.masks, *words)
		}
	}
	w.memo.add(q, answer, w.masks, *words)
	return answer
}

// step returns what a thread can do.
func (w *walker) step(thread int) *reply {
	if st := w.memo.find(askThread(thread), w.threads[thread], w.masks, w.words).leaf; st != nil {
		return st
	}
	return w.learnStep(thread)
}

func (w *walker) learnStep(thread int) *reply {
	compute := func() *reply { return w.space.threadStep(w.words, thread) }
	return w.learn(askThread(thread), w.threads[thread], &w.words, compute)
}

func (w *walker) holds(probe int) bool {
	answer := w.memo.find(askProbe(probe), probeSlot, w.masks, w.words).leaf
	if answer == nil {
		compute := func() *reply { return w.space.probeValue(w.words, probe) }
		answer = w.learn(askProbe(probe), probeSlot, &w.words, compute)
	}
	return answer.holds
}

// description is the last content of a slot that a walker has asked about. The next is mostly the same.
type description struct {
	code uint64
	*reply
}

// describe returns what a slot of w.next holds.
func (w *walker) describe(slot step.Slot) *reply {
	code := w.masks[slot].code(w.next)
	if last := &w.described[slot]; last.code == code && last.reply != nil {
		return last.reply
	}
	answer := w.memo.at(askRefs(slot), code).leaf
	if answer == nil {
		answer = w.learn(askRefs(slot), slot, &w.next, func() *reply {
			c, answer := w.space.content(slot, w.next), w.space.newReply()
			answer.alive, answer.reads = c.Content != "", []step.Slot{slot}
			answer.extras = &extras{refs: without(slices.Clone(c.Refs), nil), mentions: c.Mentions}
			return answer
		})
	}
	w.described[slot] = description{code, answer}
	return answer
}

// follow returns the state after a move, and whether an object leaks on the way.
func (w *walker) follow(m *move) (next State, leaks bool) {
	leaks = w.take(m)
	return w.fold(w.next), leaks
}

// take leaves the state after a move in w.next.
func (w *walker) take(m *move) (leaks bool) {
	leaks = w.takeUnsorted(m)
	if w.space.groups != nil {
		w.sortGroups(nil)
	}
	return leaks
}

// takeUnsorted is take, but leaves each thread in its place.
func (w *walker) takeUnsorted(m *move) (leaks bool) {
	copy(w.next, w.words)
	m.flips.flip(w.next)
	return len(m.loose) > 0 && w.collect(m.loose) && w.space.program.Faults[core.FaultLeak]
}

// finding is something at a state that ends a run or is wrong.
type finding struct {
	state  State
	ending script.Ending
	thread int
	move   *move // that faults, leaks or exits; nil if every thread has ended already
	other  int   // the second thread of a race
}

// expand appends the successors of a state, other than itself, and reports what it finds there.
func (w *walker) expand(s State, successors []State, report func(finding)) []State {
	successors = w.sketch(s, successors, report)
	w.settle(successors)
	return successors
}

// sketch is expand, but leaves some successors to be settled.
func (w *walker) sketch(s State, successors []State, report func(finding)) []State {
	w.goTo(s)
	var all traits
	narrow := s&foldedBit == 0
	w.steps = w.steps[:0]
	for thread, slot := range w.threads {
		var b *branch
		if narrow {
			b = w.memo.findNarrow(askThread(thread), slot, w.masks, uint64(s))
		} else {
			b = w.memo.find(askThread(thread), slot, w.masks, w.words)
		}
		st, its, flips := b.leaf, traits(-b.to), State(b.data)
		if st == nil {
			learned := leafBranch(w.learnStep(thread))
			st, its, flips = learned.leaf, traits(-learned.to), State(learned.data)
		}
		w.steps, all = append(w.steps, st), all|its
		switch quick := its.has(simple) && narrow; {
		case its.has(simple) && flips == 0:
		case quick && w.seats == nil:
			successors = append(successors, s^flips)
		case quick && len(w.mentioners) == 0:
			successors = w.appendSorted(successors, s, flips, thread)
		case w.seats == nil || !w.followsTwin(thread):
			successors = w.branch(thread, st, successors, report)
		}
	}
	if all.has(risky | hopeful) {
		w.compareSteps(all, report)
	}
	if !all.has(enabled) {
		w.standstill(report)
	} else if !all.has(advances) {
		w.findHang(report)
	}
	return successors
}

// branch follows the moves of a step in full generality.
func (w *walker) branch(thread int, st *reply, successors []State, report func(finding)) []State {
	for i := range st.moves {
		m := &st.moves[i]
		switch leaks := w.take(m); {
		case leaks, m.Ending == step.Faults:
			report(finding{state: w.state, ending: script.Faults, thread: thread, move: m})
		case m.Ending == step.Exits:
			report(finding{state: w.state, ending: script.Exits, thread: thread, move: m})
		case m.Ending == step.Moves && !slices.Equal(w.next, w.words):
			successors = w.postpone(w.next, successors)
		}
	}
	return successors
}

func (w *walker) standstill(report func(finding)) {
	switch s := w.space; {
	case !slices.ContainsFunc(w.steps, func(st *reply) bool { return st.alive }):
		report(finding{state: w.state, ending: script.Exits})
	case w.steps[0].presumes:
		// The main thread would be stuck if it had the other's handle,
		// and only a search that tells them apart can show that run.
		if s.program.Faults[core.FaultDeadlock] {
			s.tell((*reduce.Plan).ToldApart)
		}
	case s.program.Faults[core.FaultDeadlock]:
		report(finding{state: w.state, ending: script.Deadlocks})
	case !w.sawDeadlock:
		w.sawDeadlock = true
		s.mu.Lock()
		defer s.mu.Unlock()
		s.note(engine.Deadlocked)
	}
}
