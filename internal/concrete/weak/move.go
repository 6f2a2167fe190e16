package weak

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// Threads need to be interleaved far less here than under sequential consistency, since the order in which
// they are run decides nothing: a store can be put anywhere in its history, and a load can read any part of it.
//
//   - A store, a fence or a plain access can be made as early as we like. So can a read
//     of a location to which no other thread will store. A thread that is about to make one goes first, alone.
//   - Any other load can be made as late as we like, since what it could read stays readable.
//     So a thread makes its loads only together with the store that follows them.
//   - A round of a loop that changes nothing only narrows what the thread can read next, so it is left out.

const (
	maxSteps    = 64 // in one move
	fewWays     = 8  // in which loads can go, after which the move is stored midway, so that its ways can merge
	maxWays     = 64 // in which any move can go, after which it ends
	longHistory = 32 // a thread that stores to a location with as many messages may never stop
)

// stop is a local that a move has passed.
type stop struct {
	at    *local
	stale int
}

// begin makes w a copy of a state in which a thread is about to move.
func (w *world) begin(from *state, me int) {
	if from != nil {
		w.views.reset()
		w.room.reset()
		w.copyFrom(from, &w.room)
	}
	resumes := w.midway == me+1
	w.midway, w.route.made, w.progress = 0, 0, progress{
		me:      me,
		single:  w.alone(me),
		steps:   1,
		ways:    1,
		resumes: resumes,
	}
}

// move takes steps of the thread for as long as nothing is lost by not stopping.
func (w *world) move() {
	start := w.self().at
	delays := w.resumes || start.isRead() && !w.commutes(&w.state, w.me)
	var room [8]stop
	trail, atStart := append(room[:0], stop{at: start}), true
	for range maxSteps {
		if w.step(); w.ending != moves || w.self().at == nil {
			return
		}
		at := w.self().at
		if !w.single {
			w.steps++
		}
		if w.changed {
			trail, atStart, w.changed = trail[:0], false, false
		}
		if i := slices.IndexFunc(trail, func(s stop) bool { return s.at == at }); i >= 0 {
			// A thread that spins on the latest values may be stuck there, so that state is wanted, once.
			if w.stale > trail[i].stale {
				w.ending = pointless
			} else if atStart && i == 0 {
				w.ending = idles
			}
			return
		}
		trail = append(trail, stop{at, w.stale})
		goesOn := w.single || w.commutes(&w.state, w.me) || delays && !w.stored && at.isRead()
		switch {
		case !goesOn || w.everyOrder:
			return
		case delays && !w.stored && at.isRead() && w.ways > fewWays:
			w.midway = w.me + 1
			return
		case w.ways > maxWays && w.stored:
			return
		case w.stored && !w.single && w.folds.Load():
			return // or a loop would hide how soon its states recur
		}
	}
}

// moveOn makes a move, and tidies the state that it leads to.
func (w *world) moveOn() {
	w.move()
	switch {
	case w.reordered != nil && (w.ending == moves || w.ending == exits || w.ending == stops):
		w.ending, w.final = reorders, w.reordered
	case w.ending == moves && w.stored && !w.keepsTurn():
		w.ending = postponed
	case w.ending == moves:
		w.tidy()
	case w.ending == exits && w.program.Faults[core.FaultLeak]:
		w.locations = w.locations[:0] // no old store will be read now
		w.tidy()
	}
}

func (l *local) isRead() bool {
	return l.before == aLoad || l.before == aCompare || l.before == anUpdate
}

// commutes reports whether a thread's next step can go before all that others do, whatever that is.
func (s *search) commutes(in *state, id int) bool {
	switch at := in.threads[id].at; at.before {
	case anything, aFence:
		return true
	case aStore:
		i, found := in.findLocation(at.location)
		return !found || len(in.locations[i].messages) < longHistory
	case aLoad, aCompare, anUpdate:
		return !in.mayChange(at.location, id)
	}
	return false
}

// expansion is what the moves from one state have shown.
type expansion struct {
	from    *node
	moved   party // the threads whose moves have been made; of a crowd, none is ever noted
	enabled bool  // some thread can move, other than by a spurious wake-up
	escapes bool  // and can do so, reading only the latest stores, in a way that no hang allows
}

// worker expands states.
type worker struct {
	world
	decoder decoder
	parent  state
	text    text
	nodes   nodeMaker
	next    []*node
	moves   int64

	lull        state // see hang.go
	lullDecoder decoder
}

// expand visits enough of the states that follow one.
func (w *worker) expand(n *node) {
	if n.covered.Load() {
		return
	}
	w.decoder.decode(&w.parent, n.text(), w.automaton)
	x := expansion{from: n}
	if id := w.parent.midway - 1; id >= 0 {
		// The others had their turn before the move began. What is left is whether the thread has got stuck.
		if t := w.moveAll(&x, id); t.idles || !t.advances {
			w.lookForHang(&x)
		}
		return
	}
	for id := range min(len(w.parent.threads), crowd) {
		if w.mayGoFirst(id) {
			if x.moved |= only(id); w.moveAll(&x, id).suffices() {
				return
			}
		}
	}
	live := false
	for id, t := range w.parent.threads {
		live = live || t.at != nil
		if t.at != nil && !w.isWaiting(id) && (id >= crowd || x.moved&only(id) == 0) {
			w.moveAll(&x, id)
		}
	}
	switch {
	case w.isOver():
	case !x.enabled && live && w.program.Faults[core.FaultDeadlock]:
		w.report(finding{kind: script.Deadlocks, from: n}, outcome{}, &w.parent)
	case x.enabled:
		w.lookForHang(&x)
	}
}

func (w *worker) lookForHang(x *expansion) {
	if !x.escapes && w.hangs && w.isHang(&w.parent) {
		w.report(finding{kind: script.Hangs, from: x.from}, outcome{}, &w.parent)
	}
}

// isWaiting reports whether a thread is known to be blocked in a join.
func (w *worker) isWaiting(id int) bool {
	threads := w.parent.threads
	other := threads[id].at.awaited()
	return other >= 0 && other < len(threads) && threads[other].at != nil
}

// mayGoFirst reports whether a thread's moves are likely to be all that need be made.
func (w *worker) mayGoFirst(id int) bool {
	switch at := w.parent.threads[id].at; {
	case at == nil || w.everyOrder:
		return false
	case at.before == aSection:
		return !at.contested.Load() && !w.isWaiting(id)
	}
	return w.commutes(&w.parent, id)
}

// turn is what the moves of one thread from one state have shown.
type turn struct {
	depends  bool // on when the thread moves
	advances bool // to a state that is yet to be expanded
	idles    bool
}

// suffices reports whether no other thread need be tried. Without an advance, they might be put off for ever.
func (t turn) suffices() bool { return t.advances && !t.depends }

// moveAll visits the states to which a thread can move.
func (w *worker) moveAll(x *expansion, id int) (t turn) {
	at := w.parent.threads[id].at
	for more := true; more && !w.isOver(); more = w.route.next() {
		w.begin(&w.parent, id)
		w.moveOn()
		if w.moves++; w.doubt != "" {
			w.distrust(w.doubt)
		}
		if w.contested && at.before == aSection && !w.asks && !at.contested.Load() {
			at.contested.Store(true)
		}
		counts := w.ending != blocks && w.ending != inconsistent && w.ending != pointless && !w.spurious
		x.enabled = x.enabled || counts
		x.escapes = x.escapes || counts && w.stale == 0 && (w.altered || w.ending > idles)
		t.depends = t.depends || w.contested || w.ending != moves && w.ending != inconsistent && w.ending != pointless
		t.idles = t.idles || w.ending == idles
		switch w.ending {
		case moves:
			t.advances = w.visit(x.from) || t.advances
		case exits, faults, races, reorders, leaks, stops:
			w.reportEnd(x.from)
		}
	}
	w.route.choices = w.route.choices[:0]
	return t
}

// visit stores the present state, and reports whether it is yet to be expanded.
func (w *worker) visit(from *node) bool {
	w.text = w.encode(w.text.bytes[:0])
	n, fresh := w.seen.add(w.text, func() *node { return w.nodes.make(w.text, from, w.me, &w.route) })
	if fresh {
		w.next = append(w.next, n)
		w.watchGrowth(from)
	}
	return n.depth > from.depth
}
