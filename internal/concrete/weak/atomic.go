package weak

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// This file has the atomic operations. A thread may read any message that its view has not passed, and
// may put a store directly after any such message, unless an update is there. That is coherence and
// atomicity. Views go from a release to an acquire that reads it, or reads an update of it.

// reading is the message that an atomic operation has picked: the one that it reads, or that its store will follow.
type reading struct {
	time   int
	past   int // if not 0, it is location.past[past-1]
	missed int // how many stores come after it
	reads  bool
}

// location returns the history of a place, which starts with the latest content if it had none.
func (w *world) location(p *place) *location {
	i, found := w.findLocation(p)
	if !found {
		first := message{value: w.cutter.slice(w.page(p), p), stores: 1}
		w.locations = slices.Insert(w.locations, i, location{place: p, messages: append(w.room.room(2), first)})
	}
	return &w.locations[i]
}

// earliest returns the first time that a thread has not passed.
func (t *thread) earliest(l *location) int {
	return max(l.floor, t.current.at(l.key()), t.current.at(behindFence.key()|l.key()|sideBit))
}

// isTaken reports whether an update has read the message at a time.
func (l *location) isTaken(time int) bool {
	return time+1 < len(l.messages) && l.messages[time+1].glued
}

// fetch picks a message, and returns its value.
func (w *world) fetch(p *place, kind core.SyncKind) *content {
	w.reading = reading{reads: kind != core.SyncStore}
	if w.reading.reads {
		w.note(p, atomicRead)
		w.listened = true
	}
	if w.single && w.reading.reads {
		return w.cutter.slice(w.page(p), p)
	} else if w.single {
		return w.cutter.slice(p.blank, p)
	}
	w.shows()
	w.needsView()
	l, writes := w.location(p), kind == core.SyncStore || kind == core.SyncUpdate
	last := len(l.messages) - 1
	w.contested = w.contested || w.reading.reads && w.mayChange(p, w.me)
	var room [16]reading
	options := append(room[:0], reading{time: last})
	if !w.latest && w.isPublished(p.object) {
		options = l.olderOptions(options, w.self().earliest(l), writes)
	}
	picked := options[w.choose(len(options))]
	if picked.reads = w.reading.reads; picked.time != last || picked.past > 0 {
		w.stale++
	}
	if picked.past > 0 && w.tape != nil {
		w.tape.blurred = true
	}
	for _, later := range l.messages[picked.time+1:] {
		picked.missed += later.stores
	}
	if w.reading = picked; !picked.reads {
		return w.cutter.slice(p.blank, p) // one answer for all, since the thread cannot tell them apart
	}
	return l.picked(picked).value
}

func (l *location) olderOptions(options []reading, earliest int, writes bool) []reading {
	for time := len(l.messages) - 2; time >= earliest; time-- {
		if !writes || !l.isTaken(time) {
			options = append(options, reading{time: time})
		}
	}
	for i := 0; earliest == 0 && i < len(l.past); i++ {
		if !writes || !l.past[i].taken {
			options = append(options, reading{past: i + 1})
		}
	}
	return options
}

func (l *location) picked(r reading) *message {
	if r.past > 0 {
		return &l.past[r.past-1]
	}
	return &l.messages[r.time]
}

// settle completes the operation that fetch began.
func (w *world) settle(o *op) {
	p, r := o.location, w.reading
	if w.single {
		if w.tread(o.footprint); o.value != nil {
			w.wrote(p.object, w.store(p, o.value))
		}
		return
	}
	l, t := w.location(p), w.self()
	from := *l.picked(r)
	// What the thread tries counts as learnt, since what is in its way may be there only for want of that.
	if w.note(p, o.footprint.class); o.order >= core.SeqCst {
		w.usage.learn(&w.usage.scAccesses, w.me)
		if !p.span.seqCst.Load() && !p.span.seqCst.Swap(true) {
			w.usage.revision.Add(1)
		}
	}
	if o.value != nil && (from.taken || r.past == 0 && l.isTaken(r.time)) {
		w.ending = inconsistent
		return
	}
	w.pass(p)
	before := t.current
	switch {
	case !r.reads:
	case o.order.Acquires():
		t.current = w.views.join(t.current, from.view)
	case w.usage.fencers.has(w.me):
		t.pending = w.views.join(t.pending, from.view)
	}
	if w.tread(o.footprint); w.ending != moves {
		return
	}
	time, stored := r.time, (*message)(nil)
	if o.value != nil {
		time, stored = w.insert(l, o.value, from)
	}
	t.current = w.views.raise(t.current, p.key(), time)
	if stored != nil && r.past == 0 {
		before = w.views.shift(before, p, time, 1)
	}
	made := access{time, r, stored != nil, o.order >= core.SeqCst, before}
	edges := w.orderAccess(l, made)
	if stored != nil {
		carried := t.released
		if o.order.Releases() {
			carried = t.current
		}
		own := func(e entry) bool { return e.key() == p.key() }
		stored.view = w.views.join(stored.view, w.views.without(carried, own))
	}
	if !w.closeOrder(l, time, edges) {
		w.ending = inconsistent
	} else if w.robustness && !w.interleave(l, made) {
		w.reordered = o
	}
}

// insert puts a store after the message that was picked, and returns its time.
func (w *world) insert(l *location, value *content, from message) (int, *message) {
	r, m := w.reading, message{value: value, stores: 1}
	// An update that stores what it read gives no other thread a new thing to do.
	if w.stored = true; !r.reads || value != from.value {
		// Where the value may have been blanked, it is not known whether this one differs.
		blank := w.isUnread(l.place, w.running())
		w.wrote(l.object, value != from.value && !blank)
		if w.changed = true; blank && w.latest {
			w.unsure = append(w.unsure, l.span)
		}
	}
	w.leak(l.place, value)
	if r.past > 0 {
		if r.reads {
			m.view = from.view
		}
		l.past = append(l.past, m)
		return 0, &l.past[len(l.past)-1]
	}
	time := r.time + 1
	if m.glued = r.reads; time == len(l.messages) {
		w.store(l.place, value)
		w.overwrite(l.place, l.place)
	} else {
		w.eachView(func(v *view) { *v = w.views.shift(*v, l.place, time, 1) })
	}
	if r.reads {
		m.view = l.messages[r.time].view // the release sequence goes on
	}
	l.messages = slices.Insert(l.messages, time, m)
	return time, &l.messages[time]
}
