package smc

import (
	"slices"
	"strconv"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
)

// watcher records the positions of a run. Its methods do nothing on nil.
type watcher struct {
	m        *machine
	named    map[*core.Var]bool
	word     [][]bool
	indirect bool // some atom follows a pointer
}

func newWatcher(m *machine) *watcher {
	w := &watcher{m: m, named: map[*core.Var]bool{}}
	for _, atom := range m.Atoms {
		if atom.X != nil {
			core.Walk(atom.X, func(n core.Node) bool {
				if idn, ok := n.(*core.Idn); ok {
					w.named[idn.Var] = true
				}
				_, follows := n.(*core.Deref)
				w.indirect = w.indirect || follows
				return true
			})
		}
	}
	return w
}

func (w *watcher) names(v *core.Var) bool { return w != nil && w.named[v] }

func (w *watcher) labels(name string) bool {
	return w != nil && slices.ContainsFunc(w.m.Atoms, func(a Atom) bool { return a.Label == name })
}

// position adds a position, which ends the step e.
func (w *watcher) position(e *entry) {
	if w == nil {
		return
	}
	letter := w.letter()
	if w.word = append(w.word, letter); e != nil {
		e.atoms, e.closed = letter, true
	}
}

// outdated reports whether a condition has changed since the last position, as it can through a pointer.
func (w *watcher) outdated() bool {
	return w != nil && w.indirect && len(w.word) > 0 && !slices.Equal(w.letter(), w.word[len(w.word)-1])
}

func (w *watcher) letter() []bool {
	letter := make([]bool, len(w.m.Atoms))
	for i, atom := range w.m.Atoms {
		if atom.X != nil {
			letter[i] = w.m.holds(atom.X)
		} else {
			letter[i] = slices.ContainsFunc(w.m.threads, func(t *thread) bool { return t.label == atom.Label })
		}
	}
	return letter
}

// holds evaluates a condition on a thread of its own. One that faults is false.
func (m *machine) holds(x core.Expr) bool {
	aside := *m
	aside.journal, aside.accesses, aside.advice, aside.end = nil, nil, nil, nil
	root := &strand{control: []item{eval(x)}}
	t := &thread{
		frames: []*frame{{root: root, fn: &core.Func{Library: true}, env: map[*core.Var]*object{}}},
		own:    m.threads[0].own,
	}
	for aside.end == nil && !root.done() {
		aside.step(t, aside.toward(t.top(), nil))
	}
	return aside.end == nil && root.pop().isTrue()
}

func (w *watcher) values(letter []bool) (values []result.Change) {
	for i, holds := range letter {
		values = append(values, result.Change{Name: w.m.Atoms[i].Text, Value: strconv.FormatBool(holds)})
	}
	return values
}
