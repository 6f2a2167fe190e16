package weak

import (
	"cmp"
	"slices"
)

// state is a point of an execution, with only as much of the past as can still matter.
type state struct {
	threads   []thread
	objects   []object   // the allocated ones, by number
	pages     []page     // those that differ from how they started, by key
	locations []location // those with a history, by number
	prints    []footprint
	input     int // bytes read
	output    int // a text
	status    int
	midway    int // if not 0, the thread before this number is in the middle of a move
}

type thread struct {
	at     *local // nil once it has ended
	joined bool   // another thread has seen that
	blind  bool   // it has joined a thread without taking in its view

	current  view
	pending  view // what its relaxed reads have seen, for a fence to acquire
	released view // as of its last fence that releases

	own  view // see psc.go
	last int  // likewise

	// See twins.go.
	youngest  *local // the start of the thread that it has just spawned
	hasElder  bool   // it is the twin of the thread before it, and has not stored yet
	hasStored bool
}

type object struct {
	*name
	dead      bool
	published bool // another thread may have its address
}

type page struct {
	key pageKey
	*content
}

// location is the history of an atomic object: its stores in modification order. A time is an index of those.
type location struct {
	*place
	messages []message
	past     []message // see fold.go
	floor    int       // earlier messages have been overwritten by an access that is not atomic
}

// message is a store.
type message struct {
	value  *content
	glued  bool // it is an update of the one before, so nothing may come between
	taken  bool // in location.past: an update has read it
	stores int  // how many it stands for; known only in a run that is never stored
	view   view // what a read of it acquires, but for its own location
	order  view // see psc.go
}

// footprint is the last access of some class that a thread has made to some bytes.
// A view with its time happens after it.
type footprint struct {
	*place
	time       int
	superseded bool // whatever clashes with it clashes with a later one too
}

// eachView calls f on every view in s, which it may replace.
func (s *state) eachView(f func(*view)) {
	for i := range s.threads {
		t := &s.threads[i]
		for _, v := range [...]*view{&t.current, &t.pending, &t.released, &t.own} {
			if len(*v) > 0 {
				f(v)
			}
		}
	}
	for i := range s.locations {
		for _, messages := range [...][]message{s.locations[i].messages, s.locations[i].past} {
			for j := range messages {
				m := &messages[j]
				if len(m.view) > 0 {
					f(&m.view)
				}
				if len(m.order) > 0 {
					f(&m.order)
				}
			}
		}
	}
}

func (s *state) findObject(id int) (int, bool) {
	return slices.BinarySearchFunc(s.objects, id, func(o object, id int) int { return o.id - id })
}

// object returns nil for a global.
func (s *state) object(n *name) *object {
	if !n.family.allocated {
		return nil
	}
	if i, found := s.findObject(n.id); found {
		return &s.objects[i]
	}
	return nil
}

func (s *state) isDead(n *name) bool {
	o := s.object(n)
	return n.family.allocated && (o == nil || o.dead)
}

func (s *state) findLocation(p *place) (int, bool) {
	for i := range s.locations {
		if id := s.locations[i].id; id >= p.id {
			return i, id == p.id
		}
	}
	return len(s.locations), false
}

// mayChange reports whether a thread other than one may yet store to a location.
func (s *state) mayChange(p *place, me int) bool {
	return p.span.writers.party()&s.running()&others(me) != 0 && s.isPublished(p.object)
}

func (s *state) isPublished(n *name) bool {
	o := s.object(n)
	return o == nil || o.published
}

func (s *state) findPage(key pageKey) (int, bool) {
	return slices.BinarySearchFunc(s.pages, key, func(p page, key pageKey) int { return cmp.Compare(p.key, key) })
}

// page returns the latest content of the page of a place.
func (s *state) page(p *place) *content {
	if i, found := s.findPage(p.page); found {
		return s.pages[i].content
	}
	return p.blank
}

func (s *state) setPage(p *place, c *content) {
	switch i, found := s.findPage(p.page); {
	case found && c == p.blank:
		s.pages = slices.Delete(s.pages, i, i+1)
	case found:
		s.pages[i].content = c
	case c != p.blank:
		s.pages = slices.Insert(s.pages, i, page{p.page, c})
	}
}

// running returns the threads that are alive or yet to start.
func (s *state) running() party {
	all := ^party(0)
	for id := range min(len(s.threads), crowd) {
		if s.threads[id].at == nil {
			all &^= only(id)
		}
	}
	return all
}

// alone reports whether all that other threads have done happens before what this one does next.
func (s *state) alone(me int) bool {
	for id := range s.threads {
		if id != me && !s.threads[id].joined {
			return false
		}
	}
	return true
}

// copyFrom makes s a copy of from, with its messages in room.
func (s *state) copyFrom(from *state, room *arena[message]) {
	s.threads, s.objects = append(s.threads[:0], from.threads...), append(s.objects[:0], from.objects...)
	s.pages, s.prints = append(s.pages[:0], from.pages...), append(s.prints[:0], from.prints...)
	s.locations = append(s.locations[:0], from.locations...)
	s.input, s.output, s.status, s.midway = from.input, from.output, from.status, from.midway
	for i := range s.locations {
		l := &s.locations[i]
		l.messages = append(room.room(len(l.messages)+1), l.messages...)
		if l.past != nil {
			l.past = append(room.room(len(l.past)+1), l.past...)
		}
	}
}
