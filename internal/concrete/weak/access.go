package weak

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// This file has the accesses that are not atomic operations, and the test for races.
// Unless it races, such an access comes after every store to its bytes, so it needs only the latest.

func (w *world) read(p *place) *content {
	w.tread(p)
	w.listened = w.listened || w.isPublished(p.object)
	return w.cutter.slice(w.page(p), p)
}

// write stores a value, or only makes the access if that is nil.
func (w *world) write(p *place, value *content, locks bool) {
	w.tread(p)
	if value == nil {
		return
	}
	differs := w.store(p, value)
	w.wrote(p.object, differs && !locks)
	w.changed = w.changed || differs
	w.overwrite(p, nil)
}

// store makes a value the latest, and reports whether it differs.
func (w *world) store(p *place, value *content) bool {
	before := w.page(p)
	after := w.cutter.splice(before, p, value)
	w.setPage(p, after)
	w.leak(p, value)
	return after != before
}

// leak publishes what a value points to, if it is stored where other threads may look.
func (w *world) leak(p *place, value *content) {
	if len(value.refs) > 0 && w.isPublished(p.object) {
		for _, to := range value.refs {
			w.publish(to)
		}
	}
}

// wrote notes a write to an object.
func (w *world) wrote(n *name, differs bool) {
	published := w.isPublished(n)
	w.changed, w.altered = w.changed || differs || published, w.altered || differs && published
}

// overwrite ends the histories of the locations that overlap a place, but for one.
func (w *world) overwrite(p, except *place) {
	for i := range w.locations {
		if l := &w.locations[i]; l.overlaps(p) && l.place != except {
			l.messages = append(l.messages, message{value: w.cutter.slice(w.page(p), l.place), stores: 1})
			l.floor, l.past = len(l.messages)-1, nil
			w.changed = true
		}
	}
}

// note tells usage of an access, and reports whether it is exposed.
func (w *world) note(p *place, c class) bool {
	exposed := !w.single && w.isPublished(p.object)
	w.usage.note(p.span, c, w.me, exposed)
	return exposed
}

// tread checks an access against the footprints of earlier ones, and leaves its own.
func (w *world) tread(p *place) {
	exposed := w.note(p, p.class)
	if w.single {
		return
	}
	strangers := w.running() & others(w.me)
	partners := p.span.writers.party()
	if p.class.writes() {
		partners = p.span.users.party()
	}
	if partners&others(w.me) != 0 {
		w.shows()
	}
	if w.robustness && p.class.isGuarded() {
		w.interleaveSection()
	}
	w.contested = w.contested || exposed && p.class.isGuarded() && partners&strangers != 0
	t := w.self()
	for i := range w.prints {
		f := &w.prints[i]
		if !f.overlaps(p) || f.superseded {
			continue
		}
		switch known := t.current.at(f.key()) >= f.time; {
		case known:
			f.superseded = supersedes(p, f.place)
		case exposed && clashes(p.class, f.class, p.mask == f.mask):
			w.clash(p, f.place)
			return
		}
	}
	if p.span.rivals[p.class].party()&strangers == 0 {
		return
	}
	i, found := slices.BinarySearchFunc(w.prints, p.id, func(f footprint, id int) int { return f.id - id })
	if !found {
		w.prints = slices.Insert(w.prints, i, footprint{place: p})
	}
	f := &w.prints[i]
	f.time, f.superseded = f.time+1, false
	t.current = w.views.raise(t.current, p.key(), f.time)
}

// supersedes reports whether every access that clashes with the earlier of two clashes with the later.
func supersedes(later, earlier *place) bool {
	switch {
	case earlier.mask&^later.mask != 0:
		return false
	case later.class == plainWrite:
		return true
	case later.class.isAtomic() && later.mask != earlier.mask:
		return false
	}
	return later.class == earlier.class || later.class.writes() && later.class == earlier.class+1
}

// clash deals with two accesses that happens-before does not order.
func (w *world) clash(p, earlier *place) {
	switch w.needsView(); {
	case w.ending == outdated:
	case !p.class.isPlain() && !earlier.class.isPlain():
		w.ending = stops
		w.doubt = "an atomic operation is concurrent with an access of another size, or with an atomic section, " +
			"on the same bytes; RC11 gives that no meaning"
	case w.program.Faults[core.FaultRace]:
		w.ending = races
	case !p.span.racy.Load() || !earlier.span.racy.Load():
		w.usage.markRacy(p.span)
		w.usage.markRacy(earlier.span)
		w.outdate()
		w.ending = outdated
	}
}
