package weak

// RC11 asks that one relation on seq_cst accesses and fences, psc, has no cycle. This file keeps
// enough of that relation in a state to tell exactly when an event would close one.
//
// An event gets edges from earlier ones. It has edges to earlier ones only if it misses a store: it reads
// a message that is not the last, or puts its own before another. Those go to the events of a target:
//
//   - from a seq_cst access, to side A of the next message: the seq_cst stores from that one on, and
//     the fences that any store from that one on happens before;
//   - from the seq_cst fences that happen before the access, to side B: all of A, and the fences
//     that happen after a read of any of those stores.
//
// So the events themselves need not be kept, only which targets reach them. Since an earlier
// message's target includes a later one's, that is one time for each location and side: a view.
// A state has such a view, in a channel, for each set of events from which a future event may get edges.
// A new edge closes a cycle if its target reaches its source. If not, whatever the
// target reaches is now reached by all that reaches the source.

// The channels of robust.go. The first travels along happens-before, and the others are in message.order.
const (
	interleaved channel = iota + 1 // all that comes before this point
	anyStore                       // the message's store, and all that comes before that
	anyAccess                      // likewise, and its reads
)

// The channels of the views that travel along happens-before.
const (
	// behindFence has the seq_cst fences that happen before this point.
	behindFence = anyAccess + 1 + iota
	// beforeFence has what a seq_cst fence here would get edges from.
	beforeFence
	// afar has the seq_cst accesses with an event after them, at another location, that happens before.
	afar
	// firstSame, plus a location's number, has the seq_cst accesses to it
	// that happen before, and the fences that happen before any access to it that does.
	firstSame
)

// The channels of thread.own.
const (
	sequenced = behindFence + iota // the thread's seq_cst accesses
	afarThen                       // afar, as of its last event that was not at thread.last
)

// The channels of message.order. Each covers the earlier messages too.
const (
	accessed    = behindFence + iota // the seq_cst stores and reads of it
	fenced                           // the fences that happen before any store or read of it
	fencedStore                      // likewise, but not for the reads of this one
)

// access is an atomic operation, as psc sees it.
type access struct {
	time int // of the message that it stores, or else reads
	reading
	writes bool
	seqCst bool
	before view // the thread's view just before
}

// backEdges are what reaches the sources of an access's edges to side A and to side B.
type backEdges [2]view

func (w *world) hasOrder() bool { return w.usage.scAccesses.party()|w.usage.scFences.party() != 0 }

// pass comes before each event of the thread. p is its location, or nil if it has none.
func (w *world) pass(p *place) {
	if w.usage.scAccesses.party() == 0 {
		return
	}
	t := w.self()
	earlier := t.own.part(sequenced)
	if w.usage.scFences.party() != 0 {
		t.current = w.views.pour(t.current, beforeFence, earlier)
	}
	if p != nil && t.last == p.id {
		return
	}
	t.own, t.last = earlier, 0
	if p != nil {
		t.own, t.last = w.views.pour(earlier, afarThen, t.current.part(afar)), p.id
	}
	t.current = w.views.pour(t.current, afar, earlier)
}

func (w *world) orderFence() {
	t := w.self()
	t.current = w.views.pour(t.current, behindFence, t.current.part(beforeFence))
}

// gather returns the union of some parts of views, in channel 0.
func (w *world) gather(parts ...view) (all view) {
	for _, part := range parts {
		all = w.views.pour(all, coherence, part)
	}
	return all
}

// orderAccess adds the edges into an access, and those that future events will get through it.
func (w *world) orderAccess(l *location, a access) (edges backEdges) {
	if !w.hasOrder() {
		return edges
	}
	t, same := w.self(), firstSame+channel(l.id)
	hasAccesses, hasFences := l.span.seqCst.Load(), w.usage.scFences.party() != 0
	fences := t.current.part(behindFence)

	// What comes before it in coherence, and the targets that it belongs to.
	var coherent view
	switch {
	case a.past > 0:
	case a.writes:
		earlier := l.messages[a.time-1].order
		coherent = w.gather(earlier.part(accessed), earlier.part(fenced))
		if hasAccesses {
			coherent = w.views.raise(coherent, l.key(), a.time)
		}
		l.messages[a.time].order = w.views.pour(earlier, fencedStore, earlier.part(fenced))
	default:
		coherent = w.gather(l.messages[a.time].order.part(fencedStore))
	}
	if hasFences {
		coherent = w.views.raise(coherent, l.key()|sideBit, a.time)
		t.current = w.views.pour(t.current, beforeFence, w.gather(coherent, t.current.part(same)))
	}

	var into view
	if a.seqCst {
		into = w.gather(t.own.part(sequenced), t.own.part(afarThen), a.before.part(behindFence), t.current.part(same))
		if a.writes {
			into = w.gather(into, coherent, fences)
		}
		t.own = w.views.pour(t.own, sequenced, into)
	}
	if hasAccesses {
		t.current = w.views.pour(t.current, same, w.gather(into, fences))
	}
	for time := a.time; time < len(l.messages); time++ {
		m := &l.messages[time]
		m.order = w.views.pour(w.views.pour(m.order, accessed, into), fenced, fences)
		if time > a.time || a.writes && a.past == 0 {
			m.order = w.views.pour(m.order, fencedStore, fences)
		}
	}
	return backEdges{into, w.gather(fences)}
}

// closeOrder adds the edges from an access to the stores that it has missed, unless they would close a cycle.
func (w *world) closeOrder(l *location, time int, edges backEdges) bool {
	if time == len(l.messages)-1 {
		return true
	}
	for side, source := range edges {
		target := l.key() | entry(side)*sideBit
		if source.at(target) > time {
			return false
		}
		w.spread(target, time, source, func(c channel) bool { return c >= behindFence })
	}
	return true
}

// spread adds a source to each channel of some kind that the target after a time reaches.
func (w *world) spread(target entry, time int, source view, among func(channel) bool) {
	if len(source) == 0 {
		return
	}
	w.eachView(func(v *view) {
		for _, e := range *v {
			if c := e.channel(); e.key() == c.key()|target && e.time() > time && among(c) {
				*v = w.views.pour(*v, c, source)
			}
		}
	})
}
