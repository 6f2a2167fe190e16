package weak

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

// This file is the runner as the machine's Memory, and what it does for atomic operations.

// operation is an atomic operation that has been announced.
type operation struct {
	kind     core.SyncKind
	orders   Orders
	object   *machine.Object
	location *place // nil if no other thread can see it, or if it is about to fault
	depth    int    // of the sections around it
	wrote    bool
	mark     script.Mark // of its Sync
}

func (op *operation) covers(o *machine.Object, at, size int64) bool {
	return op != nil && op.location != nil && op.object == o &&
		op.location.offset <= at && at+size <= op.location.offset+op.location.size
}

// christen names an object that has not been used yet. Making it zero was a write.
func (r *runner) christen(o *machine.Object) {
	f := r.family(o, r.thread.ID)
	id := r.request(request{kind: opMake, family: f})
	if r.over {
		return
	}
	r.bind(o, r.names.at(id))
	if r.alive[o] = true; f.leaks && f.filler == (octet{}) {
		r.eachPart(o, 0, o.Size(), plainWrite, func(p *place) { r.request(request{kind: opWrite, footprint: p}) })
	}
}

// reach reports whether an object is shared and alive.
func (r *runner) reach(o *machine.Object) bool {
	switch {
	case o.Name == 0 && !r.isShared(o.Site):
		o.Mark(o.Dead, false)
		return false
	case o.Name == 0:
		r.christen(o)
	case !r.names.at(int(o.Name)).family.allocated:
		return true
	}
	if _, known := r.alive[o]; !known && !r.over {
		r.alive[o] = r.request(request{kind: opAlive, object: r.names.at(int(o.Name))}) != 0
	}
	o.Mark(!r.alive[o], true)
	return r.alive[o] && !r.over
}

// escape comes before a value goes where another thread may find it.
func (r *runner) escape(v machine.Value) {
	switch o := v.Ref; {
	case !v.IsAddress() || o.Name != 0 || r.over:
	case r.isShared(o.Site):
		r.christen(o)
	default:
		r.share(o)
		r.outdate()
		r.world.ending = outdated
		r.stop()
	}
}

// share makes the site of a private object a shared one, and so those of the objects that it leads to.
func (r *runner) share(o *machine.Object) {
	if o.Name != 0 || r.isShared(o.Site) {
		return
	}
	r.shared[o.Site] = true
	o.EachCell(0, o.Size(), func(_ int64, v machine.Value) {
		if v.IsAddress() {
			r.share(v.Ref)
		}
	})
}

// placeOf returns nil, and ends the step, if there are too many places.
func (r *runner) placeOf(key placeKey) *place {
	if key.class == plainWrite || key.class == noClass {
		key.thread = 0 // one such write happens after another, or races with it
	}
	p := r.place(key)
	if p == nil {
		r.abandon("the threads share too much memory")
	}
	return p
}

// eachPart calls f on the footprints of an access, one for each page.
func (r *runner) eachPart(o *machine.Object, at, size int64, c class, f func(*place)) {
	for end := at + size; at < end && !r.over; {
		part := min(end-at, pageSize-at%pageSize)
		if p := r.placeOf(placeKey{r.names.at(int(o.Name)), at, part, c, r.thread.ID}); p != nil {
			f(p)
		}
		at += part
	}
}

func (r *runner) classOf(write bool) class {
	c := plainRead
	if r.thread.Depth > 0 && (r.operation == nil || r.operation.depth > 0) {
		c = guardedRead
	}
	if write {
		c++
	}
	return c
}

// Access fetches the bytes that the thread is about to read.
func (r *runner) Access(o *machine.Object, at, size int64, write bool) bool {
	if r.over || r.operation.covers(o, at, size) || !r.reach(o) {
		return !r.over
	}
	c, racy := r.classOf(write), r.fine
	r.eachPart(o, at, size, c, func(p *place) { racy = racy || p.span.racy.Load() })
	if racy && !r.isLicensed(aSideShow) {
		r.cutFor = aSideShow
		return false
	}
	switch r.Edge(&r.thread).Op.(type) {
	case *flow.Free, *flow.Exit:
		r.eachPart(o, at, size, c, func(p *place) { r.request(request{kind: opWrite, footprint: p}) })
		r.request(request{kind: opFree, object: r.names.at(int(o.Name))})
		r.alive[o] = false
	default:
		if !write {
			r.eachPart(o, at, size, c, func(p *place) { r.fetch(o, p, request{kind: opRead, footprint: p}) })
		}
	}
	return !r.over
}

// fetch puts the answer to a request at a place.
func (r *runner) fetch(o *machine.Object, p *place, q request) {
	if id := r.request(q); !r.over {
		r.fill(o, p.offset, r.contents.at(id))
	}
}

// Wrote passes on the bytes that the thread has written.
func (r *runner) Wrote(o *machine.Object, at, size int64) {
	if r.operation.covers(o, at, size) {
		r.operation.wrote = true
		return
	}
	store, isStore := r.Edge(&r.thread).Op.(*flow.Store)
	locks := isStore && r.thread.Depth > 0 && flow.TypeOf(store.X) == core.Thread
	r.eachPart(o, at, size, r.classOf(true), func(p *place) {
		r.request(request{kind: opWrite, footprint: p, value: r.contentAt(o, p), locks: locks})
	})
}

// contentAt returns nil if the step ends first.
func (r *runner) contentAt(o *machine.Object, p *place) *content {
	var octets []octet
	for at := p.offset; at < p.offset+p.size; at++ {
		b := o.Octet(at)
		if r.escape(b.Cell); r.over {
			return nil
		}
		octets = append(octets, r.octet(b))
	}
	return r.content(octets)
}

// Expose publishes an object whose address becomes a number.
func (r *runner) Expose(o *machine.Object) {
	if r.escape(machine.Value{Ref: o}); !r.over {
		r.request(request{kind: opExpose, object: r.names.at(int(o.Name))})
	}
}

// Compares does nothing, since the code does not tag threads.
func (r *runner) Compares(_, _ machine.Value) {}

func orderNumbered(n int64) core.MemoryOrder {
	if 0 <= n && n < int64(core.SeqCst) {
		return core.MemoryOrder(n)
	}
	return core.SeqCst
}

// orders returns those of the Sync in hand, the first of which is some operand.
func (r *runner) orders(op *flow.Sync, operand int) (orders Orders) {
	if orders[0] = orderNumbered(r.Operand(&r.thread, operand).N); op.Failure != nil {
		orders[1] = orderNumbered(r.Operand(&r.thread, operand+1).N)
	}
	if r.reorder != nil {
		return r.reorder(op, orders)
	}
	return orders
}

func (r *runner) sync(op *flow.Sync) {
	t := &r.thread
	switch {
	case op.Kind.Announces():
		r.announce(op)
	case op.Kind == core.SyncFence:
		if r.mayDo(aFence) {
			r.request(request{kind: opFence, order: r.orders(op, 0)[0]})
		}
	case r.mayDo(aSection):
		r.lock(op.Kind, r.Operand(t, 0))
	}
	if !r.over {
		t.PC++
	}
}

// lock takes from a key, or gives to it at the end of the section.
func (r *runner) lock(kind core.SyncKind, key machine.Value) {
	object := r.names.at(0)
	if key.IsAddress() {
		if !r.reach(key.Ref) {
			return
		}
		object = r.names.at(int(key.Ref.Name))
	}
	at := r.placeOf(placeKey{object: object, offset: max(key.N, 0)})
	if kind == core.SyncTake {
		r.request(request{kind: opTake, location: at})
	} else if r.deferred = append(r.deferred, request{kind: opGive, location: at}); r.thread.Depth == 0 {
		r.flush()
	}
}

var upcoming = [...]nextUp{
	core.SyncLoad: aLoad, core.SyncStore: aStore, core.SyncUpdate: anUpdate, core.SyncCompare: aCompare,
}

// announce begins an atomic operation: it puts the value that the operation reads in the machine's object.
func (r *runner) announce(op *flow.Sync) {
	t := &r.thread
	p := r.Operand(t, 0)
	begun := &operation{kind: op.Kind, orders: r.orders(op, 1), object: p.Ref, depth: t.Depth}
	within := p.IsAddress() && op.Size > 0 && p.N >= 0 && p.N <= p.Ref.Size()-op.Size
	if !within || p.Ref.Site.Variable != nil && p.Ref.Site.Variable.ReadOnly || !r.reach(p.Ref) {
		r.operation = begun
		if within && p.Ref.Dead && !r.Program.Faults[core.FaultMemory] {
			r.mayDo(anEnd)
		}
		return
	}
	if p.N%pageSize+op.Size > pageSize {
		r.abandon("an atomic object is too large, or not aligned")
		return
	}
	if begun.location = r.placeOf(placeKey{object: r.names.at(int(p.Ref.Name)), offset: p.N, size: op.Size}); r.over {
		return
	}
	next := pause{upcoming[op.Kind], begun.location}
	if r.fine || begun.location.span.racy.Load() {
		next = pause{before: aSideShow}
	}
	if !r.isLicensed(next.before) {
		r.rest(next)
		return
	}
	r.operation, begun.mark = begun, r.Edge(t).Mark
	r.fetch(p.Ref, begun.location, request{kind: opFetch, location: begun.location, sync: op.Kind})
}

func (r *runner) begin() {
	t := &r.thread
	if r.operation == nil && !r.mayDo(aSection) {
		return
	}
	t.Depth++
	if _, marked := r.Edge(t).Mark.Node.(*core.AtomicMark); marked {
		r.lock(core.SyncTake, machine.Value{})
		r.lock(core.SyncGive, machine.Value{})
	}
	t.PC++
}

func (r *runner) endSection() {
	t := &r.thread
	if op := r.operation; op != nil && t.Depth == op.depth+1 {
		if r.operation = nil; op.location != nil {
			r.settle(op)
		}
	}
	if t.Depth == 1 {
		r.flush()
	}
	t.Depth = max(t.Depth-1, 0)
	t.PC++
}

func (r *runner) settle(op *operation) {
	q, footprint := request{kind: opSettle, location: op.location, order: op.orders[0]}, op.location.placeKey
	if footprint.class, footprint.thread = atomicRead, r.thread.ID; op.wrote {
		footprint.class, q.value = atomicWrite, r.contentAt(op.object, op.location)
	} else if op.kind == core.SyncCompare {
		q.order = op.orders[1]
	}
	for i, event := range slices.Backward(r.Events) {
		if event.Mark == op.mark {
			r.Events[i].Value = core.Int(int64(r.world.reading.missed))
			break
		}
	}
	q.footprint = r.placeOf(footprint)
	r.request(q)
}
