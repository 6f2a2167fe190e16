package vm

import "github.com/tenet/tenet/internal/flow"

// This file is the Stepper as a watcher. Chunks are loaded from the state when a
// run first touches them, so a step costs only as much as it accesses.

// maxEscapes is how many objects a step shares before it ends at the next round of a loop. Only then can their names be used again.
const maxEscapes = 4

// chunkRef is chunk i of a name.
type chunkRef struct {
	*name
	i int
}

func (c chunkRef) slot() Slot { return c.first + Slot(c.i) }

// moment tells apart the instructions that one run executes.
type moment struct {
	pc    int32
	depth int
	fuel  int64
}

func (s *Stepper) now() moment {
	return moment{s.running.pc, len(s.running.callers), s.fuel - s.fuelled}
}

// overdue reports whether the step has had its visible operation, before the instruction in hand and its atomic section.
func (s *Stepper) overdue() bool {
	return s.section.tentative || s.synced && s.running.depth == 0 && s.syncedAt != s.now()
}

// sync makes the instruction in hand the step's visible operation, unless it has had one.
func (s *Stepper) sync() bool {
	if s.overdue() {
		return false
	}
	if !s.synced {
		s.at = s.edge(s.running).Pos
	}
	s.synced, s.syncedAt, s.section.busy = true, s.now(), true
	return true
}

func (s *Stepper) access(o *object, at, size int64, write bool) bool {
	n, t := o.name, s.running
	first := min(int(at>>n.shift), len(n.chunks)-1)
	last := max(first, int((at+size-1)>>n.shift))
	seen := (n.observed || s.indirect && s.follows(n.usages[first:last+1])) && write && t.started
	unshared := t.alone || n.constant && !write || s.quiet(n.usages[first:last+1], write, seen || write && s.options.Outcomes)
	if (seen || !unshared) && s.overdue() {
		return false
	}
	if seen && s.observed {
		s.blur(t, "an atomic section makes more than one write that the formula names, and only the last is looked at")
	}
	if n.run != s.run {
		n.run, n.touches, o.dead = s.run, 0, false
	}
	visible, busy := seen || !unshared && (!s.options.Fuse || t.depth > 0 || size == 0), s.section.busy
	for i := first; i <= last; i++ {
		c := s.fetch(n, i)
		if c.dirty = c.dirty || write; !unshared {
			// No other thread can reach an object that this step has shared, though its step may take the same name.
			isGate := n.christened != s.run && s.tread(chunkRef{n, i}, at, size, write)
			visible, busy = visible || n.usages[i].racy, busy || !isGate || seen
		}
	}
	if n.touches++; t.alone && !n.observed && !s.indirect && n.touches > len(n.chunks) && !o.dead {
		s.unwatch(n)
	}
	if visible {
		s.sync()
		s.section.busy, s.observed = busy, s.observed || seen
	}
	return true
}

// follows reports whether a probe has read one of some chunks. A probe's first reading of one revises the steps.
func (s *Stepper) follows(usages []usage) (followed bool) {
	for i := range usages {
		if u := &usages[i]; s.probing && !u.followed {
			u.followed = true
			s.revision++
		}
		followed = followed || usages[i].followed
	}
	return followed
}

// fetch makes sure that a chunk holds what the state says.
func (s *Stepper) fetch(n *name, i int) *chunk {
	c := &n.chunks[i]
	if c.run == s.run {
		return c
	}
	s.claim(n, i)
	from, to := n.bounds(i)
	switch content := s.state.Content(n.first + Slot(i)); {
	case content != "":
		d := decoder{Stepper: s, text: content}
		d.bytes(n.object, from, to)
	case n.shared == nil:
		n.object.restart(from, to)
	default:
		n.object.dead = true
	}
	return c
}

func (s *Stepper) claim(n *name, i int) {
	n.chunks[i] = chunk{run: s.run}
	s.fetched = append(s.fetched, chunkRef{n, i})
}

// tread adds an access to the step's footprint, and reports whether it is to the lock that its section waits for.
func (s *Stepper) tread(c chunkRef, at, size int64, write bool) bool {
	from, to := c.bounds(c.i)
	low, high := max(at, from)-from, min(at+size, to)-from
	bytes, plain := uint64(1)<<high-uint64(1)<<low, s.running.depth == 0
	var this Access
	if s.held.name == nil {
		this.Free.add(bytes, write, plain)
	} else {
		this.Guarded.add(bytes, write, plain)
	}
	sum := &c.chunks[c.i]
	sum.free, sum.guarded = sum.free.Union(this.Free), sum.guarded.Union(this.Guarded)
	if s.traced {
		this.Slot = c.slot()
		access := tracedAccess{this, !plain, s.edge(s.running), len(s.events)}
		if !plain {
			access.events = s.section.events
		}
		s.accesses = append(s.accesses, access)
	}
	return !plain && s.atLock(c, bytes)
}

// tracedAccess is one access of a run that is being recorded.
type tracedAccess struct {
	Access
	atomic bool
	edge   *flow.Edge
	events int // how many come before it, or before its atomic section
}

// unwatch puts an object that the only thread uses heavily on the fast path, until the run ends or a thread starts.
func (s *Stepper) unwatch(n *name) {
	for i := range n.chunks {
		s.fetch(n, i).dirty = true
	}
	n.object.mark(false, false)
	s.unwatched = append(s.unwatched, n.object)
}

func (s *Stepper) rewatch() {
	for _, o := range s.unwatched {
		o.mark(o.dead, true)
	}
	s.unwatched = s.unwatched[:0]
}

// escape shares o at once if other threads or a probe can see it. The only thread puts that off, which often saves the work.
func (s *Stepper) escape(o *object) {
	if s.running.alone && !s.indirect || o.name != nil {
		return
	}
	s.publish(o)
	if s.escapes++; s.escapes == maxEscapes {
		s.fuel, s.fuelled = 1, s.fuelled-s.fuel+1
	}
}

func (s *Stepper) expose(o *object) { s.publish(o) }

// publish gives names to o and to all that it leads to.
func (s *Stepper) publish(o *object) {
	for work := []*object{o}; len(work) > 0; {
		o, work = work[len(work)-1], work[:len(work)-1]
		if o.name != nil {
			continue
		}
		s.christen(o)
		if !o.dead {
			o.eachCell(0, o.size(), func(_ int64, v value) {
				if v.isAddress() {
					work = append(work, v.ref)
				}
			})
		}
	}
}

func (s *Stepper) christen(o *object) {
	if o.site.onHeap() && !o.dead {
		s.heapSize--
	}
	n := s.freeName(o)
	if o.address = n.object.address; o.address != 0 {
		s.exposed[o.address-1] = o
	}
	n.object, n.run, n.christened, n.touches, o.name = o, s.run, s.run, 0, n
	o.mark(o.dead, true)
	for i := range n.chunks {
		s.claim(n, i)
		n.chunks[i].dirty = true
	}
	s.set(n.shared.InUse, yes)
}

// publishStored shares the objects that the only thread has linked to shared memory.
func (s *Stepper) publishStored() {
	for _, c := range s.fetched {
		if !c.chunks[c.i].dirty || c.object.dead {
			continue
		}
		from, to := c.bounds(c.i)
		c.object.eachCell(from, to, func(_ int64, v value) {
			if v.isAddress() {
				s.publish(v.ref)
			}
		})
	}
}
