// Package rc11 holds an execution against the axioms of the memory model: RC11 (Lahav, Vafeiadis, Kang, Hur
// and Dreyer, "Repairing Sequential Consistency in C/C++11", PLDI 2017), with the release sequences of C++20.
//
// It follows the paper's definitions, and shares nothing with the engine that finds executions. The events of a
// Graph are atomic operations, fences and the points at which threads and libraries synchronise. A plain access
// lies between two events of its thread, and is ordered as they are.
package rc11

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// Kind says what an Event is.
type Kind uint8

// The kinds of event.
const (
	Initial Kind = iota // the value that a location has before its first atomic operation; it is of no thread
	Load
	Store
	Update
	Fence
	Other // the start or the end of a thread, a spawn, a join, or a library's synchronisation
)

// Event is a node of a Graph. Events refer to one another by index.
type Event struct {
	Kind     Kind
	Thread   int
	Order    core.MemoryOrder
	Location int   // of an access; events with the same number have the same address
	From     int   // the write that a Load or an Update reads, or that a Store directly follows when it is added
	After    []int // of an Other: those that synchronise with it

	history  int   // of an access: an index of Graph.histories
	previous int   // in program order, or -1
	clock    []int // for each thread, how many of its events happen before this one or are this one
}

func (e *Event) reads() bool    { return e.Kind == Load || e.Kind == Update }
func (e *Event) writes() bool   { return e.Kind == Initial || e.Kind == Store || e.Kind == Update }
func (e *Event) accesses() bool { return e.Kind <= Update }

// Graph is an execution. An event is added after those that it depends on,
// so program order and reads-from have no cycle, which is the axiom NO-THIN-AIR.
type Graph struct {
	Events    []Event
	histories [][]int // the writes that follow each Initial, and it, in modification order
	last      []int   // by thread: its latest event, or -1
}

// Clone returns a copy that can be added to.
func (g *Graph) Clone() *Graph {
	c := &Graph{Events: slices.Clone(g.Events), last: slices.Clone(g.last)}
	for _, history := range g.histories {
		c.histories = append(c.histories, slices.Clone(history))
	}
	return c
}

// History returns the writes that are in modification order with one, in that order.
func (g *Graph) History(write int) []int { return g.histories[g.Events[write].history] }

// Last returns a thread's latest event, or -1.
func (g *Graph) Last(thread int) int {
	if thread >= len(g.last) {
		return -1
	}
	return g.last[thread]
}

// Previous returns the event before one in program order, or -1.
func (g *Graph) Previous(event int) int { return g.Events[event].previous }

// Add appends an event, and returns its index.
func (g *Graph) Add(e Event) int {
	id := len(g.Events)
	if e.Kind == Initial {
		e.history, e.previous = len(g.histories), -1
		g.Events, g.histories = append(g.Events, e), append(g.histories, []int{id})
		return id
	}
	if e.accesses() {
		e.history = g.Events[e.From].history
	}
	if e.writes() {
		history := g.histories[e.history]
		at := len(history)
		for history[at-1] != e.From {
			at--
		}
		g.histories[e.history] = slices.Insert(history, at, id)
	}
	for len(g.last) <= e.Thread {
		g.last = append(g.last, -1)
	}
	e.previous, g.last[e.Thread] = g.last[e.Thread], id
	e.clock = make([]int, len(g.last))
	g.Events = append(g.Events, e)

	// hb = (po ∪ sw)⁺
	for _, source := range append(g.synchronisers(id), e.previous) {
		if source >= 0 {
			for thread, count := range g.Events[source].clock {
				e.clock[thread] = max(e.clock[thread], count)
			}
		}
	}
	e.clock[e.Thread]++
	return id
}

// synchronisers returns events that synchronise with one, enough to stand for all that do.
//
//	sw = [rel]; ([F]; po)?; [W]; (rf; rmw)*; rf; [R]; (po; [F])?; [acq]
func (g *Graph) synchronisers(id int) []int {
	e := &g.Events[id]
	switch {
	case e.Kind == Other:
		return slices.Clone(e.After)
	case !e.Order.Acquires():
	case e.reads():
		return g.releasesBefore(e.From)
	case e.Kind == Fence:
		var all []int
		for read := e.previous; read >= 0 && !g.isFence(read, core.MemoryOrder.Acquires); read = g.Previous(read) {
			if g.Events[read].reads() {
				all = append(all, g.releasesBefore(g.Events[read].From)...)
			}
		}
		return all
	}
	return nil
}

func (g *Graph) isFence(id int, is func(core.MemoryOrder) bool) bool {
	return g.Events[id].Kind == Fence && is(g.Events[id].Order)
}

// Heads returns the writes whose release sequences hold one: it, and those from which updates lead to it.
func (g *Graph) Heads(write int) []int {
	heads := []int{write}
	for g.Events[write].Kind == Update {
		write = g.Events[write].From
		heads = append(heads, write)
	}
	return heads
}

// Release returns the latest event that a write publishes: itself, a fence before it, or -1.
func (g *Graph) Release(write int) int {
	if e := &g.Events[write]; e.Kind != Initial && e.Order.Releases() {
		return write
	}
	fence := g.Previous(write)
	for fence >= 0 && !g.isFence(fence, core.MemoryOrder.Releases) {
		fence = g.Previous(fence)
	}
	return fence
}

func (g *Graph) releasesBefore(write int) (releases []int) {
	for _, head := range g.Heads(write) {
		releases = append(releases, g.Release(head))
		if e := &g.Events[head]; e.Order.Releases() && e.Order.Acquires() && e.Kind == Update {
			break // all the earlier ones happen before it
		}
	}
	return releases
}

// Point is a place in a thread's program order: just after Count of its events.
type Point struct{ Thread, Count int }

// Now returns the point after a thread's latest event.
func (g *Graph) Now(thread int) Point {
	if last := g.Last(thread); last >= 0 {
		return Point{thread, g.Events[last].clock[thread]}
	}
	return Point{Thread: thread}
}

// Before returns the point just before an event.
func (g *Graph) Before(event int) Point {
	e := &g.Events[event]
	return Point{e.Thread, e.clock[e.Thread] - 1}
}

// Precedes reports whether what a thread did at a point happens before an event, which may be -1 for none.
func (g *Graph) Precedes(p Point, event int) bool {
	if event < 0 {
		return false
	}
	clock := g.Events[event].clock
	return p.Thread < len(clock) && clock[p.Thread] > p.Count
}

func (g *Graph) happensBefore(a, b int) bool {
	return a != b && g.Events[a].Kind != Initial && g.Precedes(g.Before(a), b)
}
