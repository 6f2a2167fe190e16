package weak

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/engine"
)

// A program is robust if each of its executions is one that sequential consistency allows too: if program
// order, reads-from, modification order and from-reads have no cycle together (Lahav and Margalit, PLDI 2019).
// What holds of its interleavings then holds under RC11. The search follows that relation just as it does psc,
// in channels of its own, but a cycle is not ruled out: it is the answer. Rounds of a loop that change nothing are
// left out as ever, so a spin on old values does not count.

// Robust returns nil if every execution of a program is sequentially consistent.
// Otherwise it says why not, or why that is not known.
func Robust(task engine.Task) error {
	task = withRaces(task, true)
	task.Watch = nil
	delete(task.Faults, core.FaultDeadlock)
	delete(task.Faults, core.FaultHang)
	p, err := compile(task, false)
	if p == nil || err != nil {
		return err
	}
	s := p.newSearch(task, Options{})
	s.robustness, s.blanks = true, false
	switch complete := s.settle(); {
	case s.findings != nil && s.findings[0].ending == races:
		return fmt.Errorf("%s: under RC11 this access races", s.findings[0].at.Where())
	case s.findings != nil && s.findings[0].ending != reorders:
		return fmt.Errorf("%s: under RC11 there is a fault here", s.findings[0].at.Where())
	case s.findings != nil:
		const reordered = "%s: under RC11 this operation may miss a store in a way that no interleaving does"
		return fmt.Errorf(reordered, s.findings[0].at.Where())
	case !complete:
		return fmt.Errorf("%s", s.shortfall())
	case s.doubts() != "":
		return fmt.Errorf("%s", s.doubts())
	case s.folds.Load():
		return fmt.Errorf("%s: under RC11 the stores that a thread may read have no bound", p.Weakest.Where())
	}
	return nil
}

// interleave adds an access to the relation, and reports whether that still has no cycle.
func (w *world) interleave(l *location, a access) bool {
	t := w.self()
	into := w.gather(t.current.part(interleaved))
	if a.writes {
		earlier := l.messages[max(a.time-1, 0)].order
		into = w.views.raise(w.gather(into, earlier.part(anyAccess)), l.key(), a.time)
		m := &l.messages[a.time]
		m.order = w.views.pour(m.order, anyAccess, earlier.part(anyAccess))
	} else {
		into = w.gather(into, l.messages[a.time].order.part(anyStore))
	}
	t.current = w.views.pour(t.current, interleaved, into)
	for time := a.time; time < len(l.messages); time++ {
		m := &l.messages[time]
		if m.order = w.views.pour(m.order, anyAccess, into); a.writes || time > a.time {
			m.order = w.views.pour(m.order, anyStore, into)
		}
	}
	if into.at(l.key()) > a.time {
		return false
	}
	w.spread(l.key(), a.time, into, func(c channel) bool { return c == interleaved || c == anyAccess || c == anyStore })
	return true
}

// interleaveSection puts a section of a library after all earlier ones, since it sees what they have done.
func (w *world) interleaveSection() {
	t, key := w.self(), w.key(w.sections)
	t.current = w.views.join(t.current, key.view.part(interleaved))
	key.view = w.views.join(key.view, t.current.part(interleaved))
}
