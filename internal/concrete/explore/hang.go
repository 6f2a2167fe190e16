package explore

import (
	"slices"

	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/script"
)

// A hang is a set of states that all lead to one another and to no others, with no change of shared data,
// and in which some thread goes round a loop that waits for such data. Spurious wake-ups do not count as moves.
//
// It is enough to notice one state of each. The contents of a thread's slot are numbered, so every cycle of a
// thread has a step that does not raise the number. Run each thread up to such a step, or until it blocks:
// that gives a state of the set in which no thread advances. Contents are numbered as they turn up, so elsewhere
// such states are rare. Only from those does the search look for the set, and mostly it meets a change at once.

// counts reports whether a move is one that a thread can count on.
func (m *move) counts() bool { return !m.Spurious && !m.Presumes }

// lull is a walker's room for the states that one leads to with no change of shared data.
type lull struct {
	states  []State
	indices map[State]int32 // once there are too many to scan
	edges   [][2]int32      // from and to, as indices
	// cleared has the states of large lulls that are known to be part of no hang.
	cleared map[State]bool
}

// fewStates is how many states of a lull are scanned rather than indexed.
const fewStates = 32

// index returns that of a state, which it adds if it is new.
func (l *lull) index(s State) int32 {
	if l.indices == nil {
		if i := slices.Index(l.states, s); i >= 0 {
			return int32(i)
		}
	} else if i, ok := l.indices[s]; ok {
		return i
	}
	l.states = append(l.states, s)
	if len(l.states) == fewStates {
		l.indices = map[State]int32{}
	}
	for i := len(l.indices); l.indices != nil && i < len(l.states); i++ {
		l.indices[l.states[i]] = int32(i)
	}
	return int32(len(l.states) - 1)
}

// leadingTo returns which of the states lead to the one with an index.
func (l *lull) leadingTo(target int32) []bool {
	sources := make([][]int32, len(l.states))
	for _, e := range l.edges {
		sources[e[1]] = append(sources[e[1]], e[0])
	}
	leads := make([]bool, len(l.states))
	leads[target] = true
	for work := []int32{target}; len(work) > 0; work = work[1:] {
		for _, from := range sources[work[0]] {
			if !leads[from] {
				leads[from], work = true, append(work, from)
			}
		}
	}
	return leads
}

// clear notes that the states that lead to one are part of no hang, as that one is not.
func (l *lull) clear(target int32) {
	if l.cleared == nil || len(l.cleared) > maxMemoEntries {
		l.cleared = map[State]bool{}
	}
	for i, leads := range l.leadingTo(target) {
		if leads {
			l.cleared[l.states[i]] = true
		}
	}
}

// findHang reports the present state if it is part of a hang. It leaves the walker at another.
func (w *walker) findHang(report func(finding)) {
	l, origin := &w.lull, w.state
	if exit, found := w.gatherLull(); found {
		if len(l.states) >= fewStates {
			l.clear(exit)
		}
		return
	}
	waits, presumes := false, false
	if !slices.Contains(l.leadingTo(0), false) {
		waits, presumes = w.surveyLull(report)
	}
	switch {
	case !waits:
		l.clear(0)
	case presumes: // as in standstill
		w.space.tell((*reduce.Plan).ToldApart)
	default:
		report(finding{state: origin, ending: script.Hangs})
	}
}

// gatherLull collects the states that the present one leads to, until it finds one that is part of no hang.
func (w *walker) gatherLull() (exit int32, found bool) {
	l := &w.lull
	l.states, l.edges, l.indices = append(l.states[:0], w.state), l.edges[:0], nil
	for i := int32(0); int(i) < len(l.states); i++ {
		if l.cleared[l.states[i]] || w.space.stale.Load() || w.space.budget.Spent() {
			return i, true
		}
		w.goTo(l.states[i])
		w.steps = w.steps[:0]
		for thread := range len(w.threads) {
			st := w.step(thread)
			if st.escapes {
				return i, true
			}
			w.steps = append(w.steps, st)
		}
		for _, st := range w.steps {
			for j := range st.moves {
				if m := &st.moves[j]; m.counts() {
					next, _ := w.follow(m)
					l.edges = append(l.edges, [2]int32{i, l.index(next)})
				}
			}
		}
	}
	return 0, false
}

// surveyLull reports whether some thread waits for shared data in the lull,
// and whether the main thread presumes a join there.
// The steps there may rest on an assumption that only another state of the lull breaks, so it compares them too.
func (w *walker) surveyLull(report func(finding)) (waits, presumes bool) {
	for thread := range len(w.threads) {
		waits = waits || w.spinOf(thread).Waits()
	}
	for _, state := range w.lull.states {
		w.goTo(state)
		w.steps = w.steps[:0]
		for thread := range len(w.threads) {
			w.steps = append(w.steps, w.step(thread))
		}
		w.compareSteps(risky|hopeful, report)
		presumes = presumes || w.steps[0].presumes
	}
	return waits, presumes
}

// spinOf follows a thread all through the lull, from its place in the first state.
// It may trade places with others of its group.
func (w *walker) spinOf(thread int) *step.Spin {
	type position struct {
		state State
		place int
	}
	s, spin, first := w.space, &step.Spin{}, position{w.lull.states[0], thread}
	seen, surveyed := map[position]bool{first: true}, map[*move]bool{}
	for work := []position{first}; len(work) > 0 && !s.budget.Spent(); work = work[1:] {
		at := work[0]
		w.goTo(at.state)
		for mover := range len(w.threads) {
			moves := w.step(mover).moves
			for i := range moves {
				m := &moves[i]
				if !m.counts() {
					continue
				}
				if mover == at.place && !surveyed[m] {
					surveyed[m] = true
					s.mu.Lock()
					s.stepper.Survey(spin, s.reader.start(w.words), mover, m.Route)
					s.mu.Unlock()
				}
				origins := w.newCast().actors
				w.takeUnsorted(m)
				w.sortGroups(origins)
				if next := (position{w.fold(w.next), slices.Index(origins, at.place)}); !seen[next] {
					seen[next], work = true, append(work, next)
				}
			}
		}
	}
	return spin
}
