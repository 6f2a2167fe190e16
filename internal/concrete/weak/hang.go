package weak

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenet/tenet/internal/base/scc"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/flow"
)

// A thread that spins sees the latest value in the end. So a state is a hang if, with every
// thread reading only the latest stores, no run from it changes shared data or ends, and there is a set
// of states that such runs never leave in which some thread goes round a loop that waits for that data.

// maxLull is how many states such runs may pass before they are taken to go on changing.
const maxLull = 1 << 14

// lullState is a state that is reached with no change of shared data.
type lullState struct {
	text  text
	moves []lullMove
}

type lullMove struct {
	thread int
	route  route
	to     *lullState
}

func (w *worker) isHang(from *state) bool {
	first := &lullState{text: from.encode(nil)}
	if w.unsure = w.unsure[:0]; !w.gatherLull(first) {
		return false
	}
	if len(w.unsure) > 0 {
		for _, s := range w.unsure {
			s.polled.Store(true)
		}
		w.usage.revision.Add(1)
		return false
	}
	following := func(s *lullState) (next []*lullState) {
		for _, m := range s.moves {
			next = append(next, m.to)
		}
		return next
	}
	found := false
	scc.Each([]*lullState{first}, following, func(members []*lullState, cyclic bool) {
		leaves := func(s *lullState) bool {
			return slices.ContainsFunc(s.moves, func(m lullMove) bool { return !slices.Contains(members, m.to) })
		}
		found = found || cyclic && !slices.ContainsFunc(members, leaves) && w.waitsIn(members)
	})
	return found
}

// gatherLull finds the states that one leads to, and reports whether there is no way out of them.
func (w *worker) gatherLull(first *lullState) bool {
	defer func() { w.route.choices = w.route.choices[:0] }()
	w.lullDecoder.decode(&w.lull, first.text, w.automaton)
	known := map[string]*lullState{string(w.lull.outline()): first}
	for work := []*lullState{first}; len(work) > 0; work = work[1:] {
		w.lullDecoder.decode(&w.lull, work[0].text, w.automaton)
		for id, t := range w.lull.threads {
			for more := t.at != nil; more; more = w.route.next() {
				w.begin(&w.lull, id)
				w.latest = true
				if w.move(); w.spurious || w.ending == blocks {
					continue
				}
				if w.altered || w.ending > idles || len(known) > maxLull || w.isOver() {
					return false
				}
				w.tidy()
				outline := string(w.outline())
				if known[outline] == nil {
					known[outline] = &lullState{text: w.encode(nil)}
					work = append(work, known[outline])
				}
				work[0].moves = append(work[0].moves, lullMove{id, w.route.clone(), known[outline]})
			}
		}
	}
	return true
}

// outline encodes the threads and the latest memory, which is all that matters where only that is read.
func (s *state) outline() []byte {
	plain := state{objects: s.objects, pages: s.pages}
	for _, t := range s.threads {
		plain.threads = append(plain.threads, thread{at: t.at})
	}
	return plain.encode(nil).bytes
}

// waitsIn reports whether some thread reads shared data in a set of states, and
// the outermost loop that it goes round there has a way out.
func (w *worker) waitsIn(members []*lullState) bool {
	rounds, listens := map[int]map[machine.Round]bool{}, map[int]bool{}
	for _, s := range members {
		w.lullDecoder.decode(&w.lull, s.text, w.automaton)
		for _, m := range s.moves {
			if rounds[m.thread] == nil {
				rounds[m.thread] = map[machine.Round]bool{}
			}
			w.route = m.route
			w.begin(&w.lull, m.thread)
			w.latest, w.tape = true, &tape{rounds: rounds[m.thread]}
			w.move()
			listens[m.thread], w.tape = listens[m.thread] || w.listened, nil
		}
	}
	w.route = route{}
	for id, all := range rounds {
		if len(all) == 0 || !listens[id] {
			continue
		}
		outermost := slices.MinFunc(slices.Collect(maps.Keys(all)), func(a, b machine.Round) int {
			return cmp.Or(a.Calls-b.Calls, a.Head.ID-b.Head.ID, a.Func.ID-b.Func.ID)
		})
		if flow.HasWayOut(outermost.Head) {
			return true
		}
	}
	return false
}
