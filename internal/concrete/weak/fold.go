package weak

import (
	"cmp"
	"slices"
)

// A thread that stores in an endless loop, while another lags behind, makes a history grow without
// bound, and whether such a program is safe is undecidable (Abdulla et al., PLDI 2019). So once the search
// sees a run come back to the same threads and memory with a longer history, it keeps only the last few
// messages of that location in order. The rest become its past: a set, all at time zero, which a thread at
// that time may read in any order, as often as it likes. That has all the real behaviours and is finite.
// If it yields a run that the axioms reject, the search starts again and keeps more.

const (
	firstHorizon = 3 // how many messages are kept in order, at first
	// With other orders than the source has, no run can be replayed.
	// A fault that is still there with so many is taken as real.
	trustedHorizon = 12
	pumpFrom       = 5 // a shorter history is not suspected of growing for ever
)

func (w *world) fold(l *location) {
	if l.span.endless.Load() {
		for len(l.messages) > w.horizon {
			oldest := l.messages[0]
			l.past = append(l.past, message{value: oldest.value, taken: l.isTaken(0), view: oldest.view})
			l.messages = l.messages[1:]
			l.messages[0].glued = false
			w.eachView(func(v *view) { *v = w.views.shift(*v, l.place, 1, -1) })
		}
	}
}

// sortPast puts the past in one order, and drops each message that allows nothing that another does not.
func (l *location) sortPast() {
	if len(l.past) < 2 {
		return
	}
	weight := func(m message) (sum int) {
		for _, e := range m.view {
			sum += e.time()
		}
		return sum
	}
	slices.SortFunc(l.past, func(a, b message) int {
		byValue := flagged(a.value.id, a.taken) - flagged(b.value.id, b.taken)
		return cmp.Or(byValue, weight(a)-weight(b), slices.Compare(a.view, b.view))
	})
	kept := l.past[:0]
	for _, m := range l.past {
		serves := func(k message) bool { return k.value == m.value && (!k.taken || m.taken) && m.view.covers(k.view) }
		if !slices.ContainsFunc(kept, serves) {
			kept = append(kept, m)
		}
	}
	l.past = kept
}

// watchGrowth looks for a pump whenever a history is the longest yet. from is the node before the present state.
func (w *worker) watchGrowth(from *node) {
	for i := range w.locations {
		l := &w.locations[i]
		length := int64(len(l.messages))
		if length < pumpFrom || length <= l.span.longest.Load() || l.span.endless.Load() {
			continue
		}
		if l.span.longest.Store(length); w.isPumped(l, from) {
			l.span.endless.Store(true)
			w.folds.Store(true)
			w.usage.revision.Add(1)
		}
	}
}

// isPumped reports whether the run has been in the present state before, but for a shorter history.
func (w *worker) isPumped(l *location, from *node) bool {
	var (
		d       decoder
		earlier state
	)
	samePlace := func(a, b thread) bool { return a.at == b.at }
	for ; from != nil; from = from.parent {
		d.decode(&earlier, from.text(), w.automaton)
		if slices.EqualFunc(earlier.threads, w.threads, samePlace) && slices.Equal(earlier.pages, w.pages) {
			if i, found := earlier.findLocation(
				l.place,
			); !found ||
				len(earlier.locations[i].messages) < len(l.messages) {
				return true
			}
		}
	}
	return false
}
