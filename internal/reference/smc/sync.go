package smc

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/reference/rc11"
)

// Under RC11 a configuration has one more component, the execution graph. An atomic operation reads
// whichever store the driver advises, and puts its own directly after that one. The rules forbid nothing:
// a run counts only if its graph satisfies the axioms in the end. Between operations the store holds
// the last value in modification order, which is what any other access sees unless it races.

// execution is that component. Its methods do nothing on nil, which stands for sequential consistency.
type execution struct {
	rc11.Graph
	details    []detail       // by event
	locations  map[extent]int // numbered in order of first use
	histories  map[*object]map[extent]int
	keys       map[extent]map[int]int // for each, every thread's last give
	footprints map[*object]map[footprintKey]footprint
	pending    map[*thread]*pending
	race       *[2]footprint
	unadvised  int // operations in a row
}

// maxUnadvised keeps a wrong script from sending a thread round an endless loop.
const maxUnadvised = 1 << 16

// extent is some bytes of an object.
type extent struct {
	object       *object
	offset, size int64
}

// detail is what a report needs to know of an event.
type detail struct {
	site
	kind   string
	access access  // of an operation
	value  excerpt // that it has written
	missed []int
}

// site is a thread at a point of the user's source.
type site struct {
	thread *thread
	at     core.Pos
	in     *core.Func
}

func siteOf(t *thread) site { return site{t, t.at, t.in} }

// pending is what a thread has begun.
type pending struct {
	operation *operation
	gives     []extent  // these take effect at the end of its outermost section
	children  []*thread // and so does the start of these
}

// operation is an atomic operation that has been announced.
type operation struct {
	access
	kind           core.SyncKind
	order, failure core.MemoryOrder
	skips          int64 // how many of the last stores it is advised to miss
	depth          int   // of the sections around it
	open           bool
	from           int // the store that it has picked
}

func (a access) extent() extent { return extent{a.object, a.offset, a.size} }

func newExecution() *execution {
	return &execution{
		locations: map[extent]int{}, histories: map[*object]map[extent]int{}, keys: map[extent]map[int]int{},
		footprints: map[*object]map[footprintKey]footprint{}, pending: map[*thread]*pending{},
	}
}

func (x *execution) pendingOf(t *thread) *pending {
	if x.pending[t] == nil {
		x.pending[t] = &pending{}
	}
	return x.pending[t]
}

func (x *execution) add(e rc11.Event, d detail) int {
	x.details = append(x.details, d)
	return x.Add(e)
}

func (x *execution) addOther(t *thread, kind string, after ...int) int {
	return x.add(rc11.Event{Kind: rc11.Other, Thread: t.id, After: after}, detail{site: siteOf(t), kind: kind})
}

func orderFrom(v value) core.MemoryOrder {
	if n := bounded(v.number); 0 <= n && n < int64(core.SeqCst) {
		return core.MemoryOrder(n)
	}
	return core.SeqCst
}

// sync is the rule of a Sync whose operands have been evaluated.
func (m mover) sync(c *core.Sync) rule {
	op := &operation{kind: c.Kind, skips: bounded(m.choice()), depth: m.t.sections}
	if c.Failure != nil {
		op.failure = orderFrom(m.pop())
	}
	if c.Order != nil {
		op.order = orderFrom(m.pop())
	}
	if c.Place != nil {
		t := core.TypeOf(c.Place)
		op.access = m.accessAt(m.pop(), t, t.Size, false)
	}
	switch x, key := m.execution, (extent{op.object, op.offset, 0}); {
	case x == nil:
	case c.Kind.Announces():
		if x.unadvised++; m.advice != nil {
			x.unadvised = 0
		} else if x.unadvised == maxUnadvised {
			m.stop(m.t, unmodelled, "the run has left its script")
		}
		x.pendingOf(m.t).operation = op
	case c.Kind == core.SyncGive:
		x.give(m.t, key)
	case c.Kind == core.SyncTake:
		x.take(m.t, key)
	case op.order != core.Relaxed:
		x.add(rc11.Event{Kind: rc11.Fence, Thread: m.t.id, Order: op.order}, detail{site: siteOf(m.t), kind: "fence"})
	}
	return "sync"
}

func (x *execution) give(t *thread, key extent) {
	p := x.pendingOf(t)
	p.gives = append(p.gives, key)
}

func (x *execution) take(t *thread, key extent) {
	x.addOther(t, "take", slices.Sorted(maps.Values(x.keys[key]))...)
}

// follow takes a step of the machine, and adds to the graph what that has done.
func (x *execution) follow(m mover, step func() rule) rule {
	if x == nil {
		return step()
	}
	accesses, threads, sections := len(m.accesses), len(m.threads), m.t.sections
	node, joined := m.mark().Node, int64(0)
	if _, asks := node.(*core.Finished); asks {
		joined = bounded(m.values[len(m.values)-1].number) - 1
	}
	name, p := step(), x.pendingOf(m.t)
	if m.end != nil {
		return name
	}
	switch n := node.(type) {
	case *core.Finished:
		if m.values[len(m.values)-1].isTrue() {
			x.addOther(m.t, "join", x.Last(int(joined)))
		}
	case *core.Alloc:
		if made := m.values[len(m.values)-1].object; n.Zeroed {
			x.tread(m.machine, m.t, access{object: made, size: made.size, write: true}, nil)
		}
	case *core.AtomicMark:
		if n.Begin {
			x.take(m.t, extent{})
			x.give(m.t, extent{})
		}
	}
	for _, a := range m.accesses[accesses:] {
		x.accessed(m.machine, m.t, p.operation, a)
	}
	if op := p.operation; op != nil && !op.open && m.t.sections > sections {
		x.begin(m.machine, p)
	} else if op != nil && op.open && m.t.sections <= op.depth {
		x.complete(m.machine, m.t, op)
		p.operation = nil
	}
	if p.children = append(p.children, m.threads[threads:]...); m.t.sections == 0 {
		x.release(m.t, p)
	}
	if m.t.finished() {
		x.addOther(m.t, "end")
	}
	return name
}

// release does what has waited for the end of a section.
func (x *execution) release(t *thread, p *pending) {
	for _, key := range p.gives {
		if x.keys[key] == nil {
			x.keys[key] = map[int]int{}
		}
		x.keys[key][t.id] = x.addOther(t, "give")
	}
	for _, child := range p.children {
		x.addOther(child, "start", x.addOther(t, "spawn"))
	}
	p.gives, p.children = nil, nil
}

// accessed deals with a read or a write of the store.
func (x *execution) accessed(m *machine, t *thread, op *operation, a access) {
	if op != nil && op.open {
		if a.object == op.object && op.offset <= a.offset && a.offset+a.size <= op.offset+op.size {
			op.write = op.write || a.write
			return
		}
		a.atomic = op.depth > 0
	}
	if x.tread(m, t, a, nil); a.write {
		x.overwrite(a, extent{})
	}
}

// overwrite ends the histories of the locations that a write overlaps, but for one.
func (x *execution) overwrite(a access, except extent) {
	maps.DeleteFunc(x.histories[a.object], func(e extent, _ int) bool {
		return e != except && a.overlaps(access{object: e.object, offset: e.offset, size: e.size})
	})
}

// begin picks the store of an operation whose section has opened, and lets the section see its value.
func (x *execution) begin(m *machine, p *pending) {
	op := p.operation
	held, e := m.store[op.object], op.extent()
	if held == nil || op.offset < 0 || op.offset+op.size > op.object.size {
		p.operation = nil // its first access is a fault
		return
	}
	if x.locations[e] == 0 {
		x.locations[e] = len(x.locations) + 1
	}
	if x.histories[op.object] == nil {
		x.histories[op.object] = map[extent]int{}
	}
	initial, known := x.histories[op.object][e]
	if !known {
		d := detail{kind: "initial", access: op.access, value: held.excerpt(e)}
		initial = x.add(rc11.Event{Kind: rc11.Initial, Location: x.locations[e]}, d)
		x.histories[op.object][e] = initial
	}
	history := x.History(initial)
	op.open, op.from = true, history[max(0, int64(len(history))-1-max(op.skips, 0))]
	x.details[op.from].value.restore(m.writable(op.object), e)
}

// complete adds the event of an operation whose section has closed.
func (x *execution) complete(m *machine, t *thread, op *operation) {
	e, d := rc11.Event{Thread: t.id, Order: op.order, From: op.from}, detail{site: siteOf(t), access: op.access}
	switch e.Location = x.locations[op.extent()]; {
	case op.kind == core.SyncStore:
		e.Kind, d.kind = rc11.Store, "store"
	case op.write:
		e.Kind, d.kind = rc11.Update, "update"
	default:
		if e.Kind, d.kind = rc11.Load, "load"; op.kind == core.SyncCompare {
			e.Order = op.failure
		}
	}
	history := x.History(op.from)
	for i := len(history) - 1; history[i] != op.from; i-- {
		d.missed = append(d.missed, history[i])
	}
	slices.Reverse(d.missed)
	held := m.writable(op.object)
	if op.write {
		d.value = held.excerpt(op.extent())
		x.overwrite(op.access, op.extent())
	}
	id := x.add(e, d)
	history = x.History(op.from)
	x.details[history[len(history)-1]].value.restore(held, op.extent())
	if len(d.missed) > 0 {
		m.journal.note(t, x.describeMiss(id))
	}
	op.atomic = true
	x.tread(m, t, op.access, &id)
}

// verify returns an error unless the run so far is one that the memory model allows.
func (x *execution) verify() error {
	if x == nil {
		return nil
	}
	if err := x.Check(); err != nil {
		return fmt.Errorf("RC11 does not allow the run: %w", err)
	}
	return nil
}

// excerpt is a copy of some bytes of an object.
type excerpt struct{ *contents }

func (c *contents) excerpt(e extent) excerpt {
	part := &contents{bytes: slices.Clone(c.bytes[e.offset : e.offset+e.size])}
	for i := range e.size {
		if cell, whole := c.cellAt(e.offset + i); whole {
			part.keep(i, cell)
		}
	}
	return excerpt{part}
}

func (part excerpt) restore(to *contents, e extent) {
	copy(to.bytes[e.offset:], part.bytes)
	for i, cell := range part.cells {
		to.keep(e.offset+i, cell)
	}
}

// footprint is a thread's last access of some kind to some bytes.
type footprint struct {
	access
	site
	point rc11.Point // just before it
	event int        // that it is, or else that it follows; -1 if there is none
	plain bool       // it is no event
}

type footprintKey struct {
	thread        int
	offset, size  int64
	write, atomic bool
}

// tread looks for a race between an access and the earlier ones. event is nil unless it is an atomic operation.
func (x *execution) tread(m *machine, t *thread, a access, event *int) {
	o := a.object
	private := o.variable != nil && o.variable.Storage == core.Local && !m.addressed[o.variable]
	if private || len(m.threads) == 1 || !m.Faults[core.FaultRace] || m.end != nil {
		return
	}
	now := footprint{a, siteOf(t), x.Now(t.id), x.Last(t.id), event == nil}
	if event != nil {
		now.point = x.Before(*event)
	}
	var rival *footprint
	for _, earlier := range x.footprints[o] {
		unordered := earlier.point.Thread != t.id && !x.Precedes(earlier.point, now.event)
		if unordered && earlier.races(a) && (rival == nil || earlier.isAfter(*rival)) {
			rival = &earlier
		}
	}
	if rival != nil {
		x.race = &[2]footprint{*rival, now}
		m.fault(t, core.FaultRace, "data race on %s", a.name())
	}
	if x.footprints[o] == nil {
		x.footprints[o] = map[footprintKey]footprint{}
	}
	x.footprints[o][footprintKey{t.id, a.offset, a.size, a.write, a.atomic}] = now
	if m.store[o] == nil {
		delete(x.footprints, o)
	}
}

// isAfter is a total order that prefers a write, so that a report does not depend on the order of a map.
func (f footprint) isAfter(g footprint) bool {
	rank := func(f footprint) []int64 {
		return []int64{bounded(core.Truth(f.write)), int64(f.event), -f.offset, f.size, bounded(core.Truth(f.atomic))}
	}
	return slices.Compare(rank(f), rank(g)) > 0
}
