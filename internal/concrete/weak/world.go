package weak

import (
	"math/rand/v2"
	"slices"

	"github.com/tenet/tenet/core"
)

// world answers the requests of one thread at a time, and changes a state to match. It belongs to one worker.
type world struct {
	*search
	cutter *cutter
	random *rand.Rand // if not nil, it makes the choices that the route does not
	tape   *tape      // may be nil
	views  views
	room   arena[message]
	tidier tidier

	state
	route   route
	unsure  []*span // of the unread locations to which a search for a hang has stored
	answers []int   // in the step so far
	progress
}

// progress is what a move has done so far. A move is one or more steps of one thread.
type progress struct {
	me      int
	single  bool // the thread is alone
	resumes bool // it has been stored midway
	ending  ending
	final   *op // that ended the move, if one did

	reading reading
	steps   int // how many it has taken, less all but one of those that it took alone
	ways    int // how many moves the choices so far have made of this one

	latest    bool // it is to read only the latest stores, and to put its own after them
	stale     int  // how often it has not
	stored    bool // it has made an atomic store or update
	changed   bool // its last step has left more behind than a later view
	altered   bool // it has changed shared data, or started or ended a thread
	asks      bool // it has asked after a thread that is running
	listened  bool // it has read what another thread might write
	contested bool // another thread could change what it does, by going first
	reordered *op  // at which it has done what no interleaving does
	spurious  bool
	doubt     string
}

// ending says how a move ends.
type ending uint8

const (
	moves        ending = iota // to another state, or the same
	idles                      // it has come round a loop and changed nothing
	blocks                     // at an Await
	inconsistent               // its choices break an axiom
	pointless                  // it has come round a loop on old values
	postponed                  // see twins.go
	exits                      // the program ends
	faults                     // with a fault that is selected
	races                      //
	reorders                   // see robust.go
	leaks                      //
	stops                      // at an assumption, a limit, or a fault that is not selected
	outdated                   // what has been learnt makes it void
)

// route is the choices of a move.
type route struct {
	choices []choice
	made    int
}

type choice struct{ taken, of int }

func (r *route) clone() route { return route{choices: slices.Clone(r.choices[:r.made])} }

// next turns r into the route that comes after it, and reports whether there is one.
func (r *route) next() bool {
	r.choices = r.choices[:r.made]
	for i := len(r.choices) - 1; i >= 0; i-- {
		if c := &r.choices[i]; c.taken+1 < c.of {
			c.taken++
			r.choices = r.choices[:i+1]
			return true
		}
	}
	r.choices = r.choices[:0]
	return false
}

// choose picks one of n ways, as the route says or else the first.
func (w *world) choose(n int) int {
	if n == 1 {
		return 0
	}
	r := &w.route
	if r.made == len(r.choices) {
		r.choices = append(r.choices, choice{of: n})
		if w.random != nil {
			r.choices[r.made].taken = w.random.IntN(n)
		}
	}
	r.made++
	w.ways *= n
	return min(r.choices[r.made-1].taken, n-1) // what has been learnt meanwhile may have taken ways away
}

func (w *world) self() *thread { return &w.threads[w.me] }

// step takes the thread from one rest to the next.
func (w *world) step() {
	from := w.self().at
	w.answers = w.answers[:0]
	for o := from.first.Load(); o != nil && w.tape == nil; o = o.after(w.answers[len(w.answers)-1]) {
		answer, goesOn := w.perform(o)
		if !goesOn {
			return
		}
		w.answers = append(w.answers, answer)
	}
	w.run(from, w)
}

// perform does what a thread requests, and reports whether its step goes on.
func (w *world) perform(o *op) (answer int, goesOn bool) {
	switch o.kind {
	case opAlive:
		answer = w.alive(o.object)
	case opMake:
		answer = w.make(o.family)
	case opFree:
		w.object(o.object).dead = true
		w.wrote(o.object, true)
	case opExpose:
		w.publish(o.object)
	case opRead:
		answer = w.read(o.footprint).id
	case opWrite:
		w.write(o.footprint, o.value, o.locks)
	case opFetch:
		answer = w.fetch(o.location, o.sync).id
	case opSettle:
		w.settle(o)
	case opFence:
		w.fence(o.order)
	case opGive:
		w.give(o.location)
	case opTake:
		w.take(o.location)
	case opChoose:
		answer = w.choose(o.n)
	case opSpurious:
		w.spurious = true
	case opCount:
		answer = len(w.threads)
	case opSpawn:
		w.spawn(o.next, o.anonymous)
	case opFinished:
		answer = w.askFinished(o.n)
	case opPosition:
		w.shows()
		answer = w.input
	case opAdvance:
		w.input, w.changed, w.altered = o.n, true, true
	case opPrint:
		w.output, w.changed = w.text(*w.texts.at(w.output)+o.text), true
	case opStatus:
		w.status = o.n
	case opDoubt:
		w.doubt = o.text
	default:
		w.conclude(o)
		return 0, false
	}
	if w.ending != moves {
		w.final = o
	}
	if w.ending == stops {
		w.doubt = o.edge.Pos.Where() + ": " + w.doubt
	}
	return answer, w.ending == moves
}

func (w *world) conclude(o *op) {
	w.final = o
	switch o.kind {
	case opRest:
		w.self().at = o.next
	case opFinish:
		w.finish()
	case opBlock:
		w.ending = blocks
	case opExit:
		if w.ending = exits; !w.single {
			w.tellsApart()
		}
	case opFault:
		if w.ending = stops; w.program.Faults[o.fault.Kind] {
			w.ending = faults
		}
	default:
		if w.ending = stops; o.text != "" {
			w.doubt = o.text
		}
	}
}

func (w *world) alive(n *name) int {
	return flagged(0, !w.isDead(n))
}

// make gives a new object the first name of its family that is free.
func (w *world) make(f *family) int {
	for rank := 0; ; rank++ {
		n := w.nameOf(f, rank)
		if i, taken := w.findObject(n.id); !taken {
			w.objects, w.changed = slices.Insert(w.objects, i, object{name: n}), true
			return n.id
		}
	}
}

// publish notes that other threads may come by the address of an object, and so of all that it points to.
func (w *world) publish(n *name) {
	o := w.object(n)
	if o == nil || o.published {
		return
	}
	o.published = true
	w.eachRef(n.id, w.publish)
}

// eachRef calls f on what an object points to, or did in a store that can still be read.
func (s *state) eachRef(object int, f func(*name)) {
	first, _ := s.findPage(pageKey(object) << 32)
	for _, p := range s.pages[first:] {
		if p.key.object() != object {
			break
		}
		for _, to := range p.refs {
			f(to)
		}
	}
	for i := range s.locations {
		if l := &s.locations[i]; l.object.id == object {
			l.eachRef(f)
		}
	}
}

func (l *location) eachRef(f func(*name)) {
	for _, messages := range [...][]message{l.messages, l.past} {
		for i := range messages {
			if value := messages[i].value; value != nil {
				for _, to := range value.refs {
					f(to)
				}
			}
		}
	}
}

func (w *world) spawn(child *local, anonymous bool) {
	for _, n := range child.refs {
		w.publish(n)
	}
	if w.single {
		w.forget()
	}
	w.needsView()
	w.pass(nil)
	started := thread{at: child, current: w.self().current}
	w.adopt(&started, anonymous)
	w.threads = append(w.threads, started)
	w.single, w.changed, w.altered = false, true, true
}

func (w *world) finish() {
	if w.single {
		w.ending, w.self().at = exits, nil
		return
	}
	w.synchronises()
	t := w.self()
	*t = thread{current: t.current, hasElder: t.hasElder, hasStored: t.hasStored}
	if w.usage.heirs.party() == 0 {
		t.current = nil
	}
	w.changed, w.altered = true, true
	if !slices.ContainsFunc(w.threads, func(t thread) bool { return t.at != nil }) {
		w.ending = exits
	}
}

// askFinished also joins the thread, if it has. Most threads that join another do so only to be alone
// again, and need no view for that.
func (w *world) askFinished(id int) int {
	w.self().youngest = nil
	if id < 0 || id >= len(w.threads) || w.threads[id].at != nil {
		w.contested, w.listened, w.asks = true, true, true
		return 0
	}
	t, ended := w.self(), &w.threads[id]
	if w.usage.heirs.has(w.me) {
		w.tellsApart()
		t.current = w.views.join(t.current, ended.current)
		w.pass(nil)
	} else {
		t.blind = true
	}
	w.changed = w.changed || !ended.joined
	ended.joined = true
	if w.single = w.alone(w.me); w.single {
		w.forget()
	}
	return 1
}

// forget drops the past, all of which happens before what the only thread does next.
func (w *world) forget() {
	for id := range w.threads {
		t := &w.threads[id]
		*t = thread{at: t.at, joined: t.joined}
	}
	w.locations, w.prints = w.locations[:0], w.prints[:0]
}

// needsView comes before whatever depends on all that the thread knows.
func (w *world) needsView() {
	if w.self().blind {
		w.usage.learn(&w.usage.heirs, w.me)
		w.ending = outdated
	}
}

// synchronises comes before an event that is no access, and that may pass on what the thread knows.
func (w *world) synchronises() {
	w.shows()
	w.needsView()
	w.pass(nil)
}

func (w *world) fence(order core.MemoryOrder) {
	if w.single || order == core.Relaxed {
		return
	}
	t := w.self()
	if order.Acquires() {
		w.usage.learn(&w.usage.fencers, w.me)
		t.current, t.pending = w.views.join(t.current, t.pending), nil
	}
	w.synchronises()
	if order >= core.SeqCst {
		w.usage.learn(&w.usage.scFences, w.me)
		w.orderFence()
	}
	if order.Releases() {
		t.released = t.current
	}
}

// key returns the one message of a key, whose view is all that has been given there.
func (w *world) key(p *place) *message { return &w.location(p).messages[0] }

func (w *world) give(key *place) {
	if w.single {
		return
	}
	w.synchronises()
	m := w.key(key)
	m.view, w.changed = w.views.join(m.view, w.self().current), true
	w.contested = true
}

func (w *world) take(key *place) {
	if w.single {
		return
	}
	w.shows()
	t := w.self()
	t.current, w.contested = w.views.join(t.current, w.key(key).view), true
	w.pass(nil)
}
