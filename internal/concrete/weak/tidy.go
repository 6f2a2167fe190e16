package weak

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// tidier is the room that tidy works in. A mark counts if it equals the pass.
type tidier struct {
	pass    uint32
	kept    []keptPlace // by place
	reached []uint32    // by name
	ahead   []view      // by thread: its view from the location in hand on
	work    []*name
	moved   bool // some time is no longer what views say
	died    bool // some object has gone
}

// keptPlace says that views keep the times of a place that are above a floor.
type keptPlace struct {
	pass  uint32
	floor int32
}

func (t *tidier) keep(p *place, floor int) {
	if p.id >= len(t.kept) {
		t.kept = append(t.kept, make([]keptPlace, 2*p.id+1-len(t.kept))...)
	}
	t.kept[p.id], t.moved = keptPlace{t.pass, int32(floor)}, t.moved || floor > 0
}

// tidy drops from the state what can no longer matter, and counts times from what is left.
// That is what makes the ends of different runs equal.
func (w *world) tidy() {
	t := &w.tidier
	t.pass, t.moved, t.died = t.pass+1, false, false
	running := w.running()
	t.ahead = t.ahead[:0]
	for id := range w.threads {
		t.ahead = append(t.ahead, w.threads[id].current)
	}
	kept := w.locations[:0]
	for i := range w.locations {
		if l := &w.locations[i]; w.trim(l, running) {
			kept = append(kept, *l)
		} else {
			t.moved = true
		}
	}
	w.locations = kept
	if len(w.objects) > 0 {
		w.collect()
	}
	w.prints = slices.DeleteFunc(w.prints, func(f footprint) bool {
		gone := f.superseded || w.isDead(f.object) || w.isKnown(f, running)
		if t.moved = t.moved || gone; !gone {
			t.keep(f.place, f.time-1)
		}
		return gone
	})
	if t.moved || t.died {
		w.eachView(w.retime)
		for i := range w.prints {
			w.prints[i].time = 1
		}
	}
	for i := range w.locations {
		w.dropStutters(&w.locations[i])
		w.fold(&w.locations[i])
	}
	for i := range w.locations {
		w.locations[i].sortPast()
	}
	w.locations = slices.DeleteFunc(w.locations, w.isBare)
	w.tidyTwins()
	for id := range w.threads {
		w.tidyThread(&w.threads[id])
	}
}

func (w *world) tidyThread(t *thread) {
	if len(t.pending) > 0 {
		t.pending = w.views.without(t.pending, func(e entry) bool { return t.current.at(e.key()) >= e.time() })
	}
	if t.last != 0 && len(t.own) == 0 && len(t.current.part(afar)) == 0 {
		t.last = 0
	}
}

// concerned returns the live threads that are in a party, or may start one that is.
func (w *world) concerned(p, running party) party {
	if p &= running; p>>min(len(w.threads), crowd) != 0 {
		return running
	}
	return p
}

// trim drops the messages that no thread can read, and reports whether any is left.
func (w *world) trim(l *location, running party) bool {
	if w.isDead(l.object) {
		return false
	}
	users := w.concerned(l.span.users.party(), running)
	if w.isUnread(l.place, running) && (users == 0 || !w.hasOrder()) {
		w.setPage(l.place, w.cutter.splice(w.page(l.place), l.place, w.cutter.slice(l.blank, l.place)))
		return false
	}
	floor := len(l.messages) - 1
	for id := range w.threads {
		t := &w.threads[id]
		if t.at == nil || users&only(id) == 0 {
			continue
		}
		earliest := max(l.floor, w.tidier.ahead[id].advance(l.key()))
		if w.usage.scFences.party() != 0 {
			earliest = t.earliest(l)
		}
		if t.at.before == anUpdate && t.at.location == l.place && (earliest > 0 || l.past == nil) {
			for l.isTaken(earliest) {
				earliest++
			}
		}
		if floor = min(floor, earliest); floor == 0 {
			break
		}
	}
	if floor > 0 || users == 0 {
		l.past = nil
	}
	l.messages, l.floor = l.messages[floor:], 0
	l.messages[0].glued = false
	w.tidier.keep(l.place, floor)
	return true
}

// isUnread reports whether the value of a location matters to no thread.
func (w *world) isUnread(p *place, running party) bool {
	return p.size > 0 && w.blanks && p.span.readers.party()&running == 0 && !p.span.polled.Load()
}

// isBare reports whether a location says no more than its page does.
// One that main does not read is kept in sight, for trim to blank.
func (w *world) isBare(l location) bool {
	m := &l.messages[0]
	if len(l.messages) > 1 || l.past != nil || len(m.view)+len(m.order) > 0 {
		return false
	}
	return !w.blanks || l.span.readers.has(0) || m.value == w.cutter.slice(l.blank, l.place)
}

// isKnown reports whether an access happens before all that could clash with it.
func (w *world) isKnown(f footprint, running party) bool {
	rivals := w.concerned(f.span.rivals[f.class].party(), running)
	for id := range w.threads {
		if t := &w.threads[id]; t.at != nil && rivals&only(id) != 0 && t.current.at(f.key()) < f.time {
			return false
		}
	}
	return true
}

func (w *world) retime(v *view) {
	t, fresh := &w.tidier, w.views.room(len(*v))
	for _, e := range *v {
		id := e.place()
		if id >= len(t.kept) || t.kept[id].pass != t.pass || e.time() <= int(t.kept[id].floor) {
			continue
		}
		if c := e.channel(); t.died && c > firstSame && w.isDead(w.places.at(int(c-firstSame)).object) {
			continue
		}
		fresh = append(fresh, e-entry(t.kept[id].floor))
	}
	*v = fresh
}

// collect drops the objects that nothing points to, and the contents of those that are dead.
func (w *world) collect() {
	t := &w.tidier
	w.markReachable()
	w.objects = slices.DeleteFunc(w.objects, func(o object) bool {
		lost := o.id >= len(t.reached) || t.reached[o.id] != t.pass
		if lost && !o.dead && o.family.leaks && w.program.Faults[core.FaultLeak] {
			w.ending = leaks
		}
		t.died = t.died || lost || o.dead
		return lost
	})
	if !t.died {
		return
	}
	w.pages = slices.DeleteFunc(w.pages, func(p page) bool { return w.isDead(w.names.at(p.key.object())) })
	w.locations = slices.DeleteFunc(w.locations, func(l location) bool {
		gone := w.isDead(l.object)
		if gone {
			t.kept[l.id].pass = 0
		}
		return gone
	})
}

func (w *world) markReachable() {
	t := &w.tidier
	reach := func(n *name) {
		if n.id >= len(t.reached) {
			t.reached = append(t.reached, make([]uint32, 2*n.id+1-len(t.reached))...)
		}
		if t.reached[n.id] != t.pass {
			t.reached[n.id], t.work = t.pass, append(t.work, n)
		}
	}
	for i := range w.threads {
		if at := w.threads[i].at; at != nil {
			for _, n := range at.refs {
				reach(n)
			}
		}
	}
	for _, p := range w.pages {
		if len(p.refs) > 0 && !w.names.at(p.key.object()).family.allocated {
			for _, n := range p.refs {
				reach(n)
			}
		}
	}
	for i := range w.locations {
		if l := &w.locations[i]; !l.object.family.allocated {
			l.eachRef(reach)
		}
	}
	for len(t.work) > 0 {
		n := t.work[len(t.work)-1]
		if t.work = t.work[:len(t.work)-1]; !w.isDead(n) {
			w.eachRef(n.id, reach)
		}
	}
}

// dropStutters makes one message of two if the second is an update of the first that differs in nothing.
func (w *world) dropStutters(l *location) {
	for time := len(l.messages) - 1; time > 0; time-- {
		first, second := &l.messages[time-1], &l.messages[time]
		if !second.glued || first.value != second.value {
			continue
		}
		merged := func(v view) view { return w.views.shift(v, l.place, time, -1) }
		if slices.Equal(merged(first.view), merged(second.view)) &&
			slices.Equal(merged(first.order), merged(second.order)) {
			first.stores += second.stores
			l.messages = slices.Delete(l.messages, time, time+1)
			w.eachView(func(v *view) { *v = merged(*v) })
		}
	}
}
