package step

import (
	"github.com/tenet/tenet/internal/base/conflict"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/flow"
)

// This file is the Stepper as the machine's Memory. Chunks are loaded from the state when a
// run first touches them, so a step costs only as much as it accesses.

// maxEscapes is how many objects a step shares before it ends at the next round of a loop.
// Only then can their names be used again.
const maxEscapes = 4

// chunkRef is chunk i of a name.
type chunkRef struct {
	*name
	i int
}

func (c chunkRef) slot() Slot { return c.first + Slot(c.i) }

func (c chunkRef) usage() *reduce.Usage { return &c.usages[c.i] }

// moment tells apart the instructions that one run executes.
type moment struct {
	pc    int32
	depth int
	fuel  int64
}

func (s *Stepper) now() moment {
	return moment{s.running.PC, s.running.Calls(), s.Fuel - s.fuelled}
}

// isFull reports whether the step has had its visible operation, before the instruction in hand and its atomic section.
func (s *Stepper) isFull() bool {
	return s.section.tentative || s.hasVisible && s.running.Depth == 0 && s.visibleAt != s.now()
}

// makeVisible makes the instruction in hand the step's visible operation, unless it has had one.
func (s *Stepper) makeVisible() bool {
	if s.isFull() {
		return false
	}
	if !s.hasVisible {
		s.at = s.Edge(&s.running.Thread).Pos
	}
	s.hasVisible, s.visibleAt, s.section.busy = true, s.now(), true
	return true
}

// Access is part of machine.Memory. It refuses an access that belongs to the next step.
func (s *Stepper) Access(o *machine.Object, at, size int64, write bool) bool {
	if o.Name == 0 {
		s.publish(o) // it was being handed over
	}
	n, t := s.names[o.Name], s.running
	first := min(int(at>>n.shift), len(n.chunks)-1)
	last := max(first, int((at+size-1)>>n.shift))
	usages := n.usages[first : last+1]

	probed := n.observed || s.indirect && s.plan.Followed(usages, s.probing)
	observed := probed && write && t.started // it makes a position of the run
	shown := observed || write && s.options.Outcomes
	private := t.alone || n.constant && !write || s.plan.NoteAccess(usages, t.ID, write, shown)
	if (observed || !private) && s.isFull() {
		return false
	}
	if observed && s.observed {
		s.Approximate(&t.Thread, "an atomic section makes more than one write that the formula names, "+
			"and only the last is looked at")
	}

	if n.run != s.run {
		n.run, n.touches, o.Dead = s.run, 0, false
	}
	fused := s.plan.Fuse && t.Depth == 0 && size > 0
	early := s.section.movable && size > 0
	visible := observed
	onlyGate := !observed
	for i := first; i <= last; i++ {
		c := s.fetch(n, i)
		c.dirty = c.dirty || write
		if private {
			continue
		}
		// No other thread can reach an object that this step has shared, though its step may take the same name.
		isGate, hopes := false, true
		if n.givenIn != s.run {
			isGate, hopes = s.addToFootprint(chunkRef{n, i}, at, size, write)
		}
		onlyGate = onlyGate && isGate
		joinsNext := fused || early && hopes
		visible = visible || n.usages[i].Racy() || !joinsNext
	}
	if write && s.options.Hangs {
		s.beforeWrite(o, at, size)
	}
	s.countTouch(n)
	if visible {
		busy := s.section.busy || !private && !onlyGate
		s.makeVisible()
		s.section.busy, s.observed = busy, s.observed || observed
	}
	return true
}

// countTouch takes an object off the watch once the only thread has accessed it more often than it has chunks.
func (s *Stepper) countTouch(n *name) {
	n.touches++
	nobodyLooks := s.running.alone && !n.observed && !s.indirect && (s.changes || !s.options.Hangs)
	if nobodyLooks && n.touches > len(n.chunks) && !n.object.Dead {
		s.unwatch(n)
	}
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
		d := s.NewDecoder(content)
		d.Bytes(n.object, from, to)
	case n.shared == nil:
		n.object.Restart(from, to)
	default:
		n.object.Dead = true
	}
	return c
}

func (s *Stepper) claim(n *name, i int) {
	n.chunks[i] = chunk{run: s.run}
	s.fetched = append(s.fetched, chunkRef{n, i})
}

// addToFootprint notes an access that other threads may care about. Of an atomic one, it reports
// whether it is to the lock that its section waits for, and whether it may be made early.
func (s *Stepper) addToFootprint(c chunkRef, at, size int64, write bool) (isGate, hopes bool) {
	from, to := c.bounds(c.i)
	low, high := max(at, from)-from, min(at+size, to)-from
	bytes := uint64(1)<<high - uint64(1)<<low
	kind := conflict.Access{Write: write, Atomic: s.running.Depth > 0}
	footprint, claims := s.side(&c.chunks[c.i].Access)
	footprint.Add(bytes, kind)
	if s.Traced {
		s.traceAccess(c, bytes, kind)
	}
	if !kind.Atomic {
		return false, false
	}
	usage, site := c.usage(), s.plan.Site(s.Edge(&s.running.Thread))
	if s.plan.Atomics && !usage.Contended() {
		claim := usage.Claim(site, bytes, write)
		*claims |= claim
		if hopes = s.section.movable && usage.Hopes(site); hopes {
			s.hoped = append(s.hoped, hope{c, bytes, kind, claim})
		}
	}
	return s.atLock(c, site, bytes), hopes
}

// side returns the parts of an Access that are for now: before the step has acquired a lock, or after.
func (s *Stepper) side(a *Access) (*conflict.Footprint, *reduce.Claims) {
	if s.held.name == nil {
		return &a.Free, &a.FreeClaims
	}
	return &a.Guarded, &a.GuardedClaims
}

func (s *Stepper) traceAccess(c chunkRef, bytes uint64, kind conflict.Access) {
	a := tracedAccess{Access{Slot: c.slot()}, kind.Atomic, s.sections, s.Edge(&s.running.Thread), len(s.Events)}
	footprint, _ := s.side(&a.Access)
	footprint.Add(bytes, kind)
	if kind.Atomic {
		a.events = s.section.events
	}
	s.accesses = append(s.accesses, a)
}

// tracedAccess is one access of a run that is being recorded.
type tracedAccess struct {
	Access
	atomic  bool
	section int // how many the step had begun
	edge    *flow.Edge
	events  int // how many come before it, or before its atomic section
}

// unwatch puts an object that the only thread uses heavily on the fast path, until the run ends or a thread starts.
func (s *Stepper) unwatch(n *name) {
	for i := range n.chunks {
		s.fetch(n, i).dirty = true
	}
	n.object.Mark(false, false)
	s.unwatched = append(s.unwatched, n.object)
}

func (s *Stepper) rewatch() {
	for _, o := range s.unwatched {
		o.Mark(o.Dead, true)
	}
	s.unwatched = s.unwatched[:0]
}

// Wrote shares the objects whose addresses have been stored in a shared one.
func (s *Stepper) Wrote(o *machine.Object, at, size int64) {
	s.afterWrite(o, at, size)
	o.EachCell(at, at+size, func(_ int64, v machine.Value) {
		if v.IsAddress() {
			s.escape(v.Ref)
		}
	})
}

// escape shares o at once if other threads or a probe can see it.
// The only thread puts that off, which often saves the work.
func (s *Stepper) escape(o *machine.Object) {
	if s.running.alone && !s.indirect || o.Name != 0 {
		return
	}
	s.publish(o)
	if s.escapes++; s.escapes == maxEscapes {
		s.Fuel, s.fuelled = 1, s.fuelled-s.Fuel+1
	}
}

// Expose is part of machine.Memory.
func (s *Stepper) Expose(o *machine.Object) { s.publish(o) }

// publish gives names to o and to all that it leads to.
func (s *Stepper) publish(o *machine.Object) {
	for work := []*machine.Object{o}; len(work) > 0; {
		o, work = work[len(work)-1], work[:len(work)-1]
		if o.Name != 0 {
			continue
		}
		s.giveName(o)
		if !o.Dead {
			o.EachCell(0, o.Size(), func(_ int64, v machine.Value) {
				if v.IsAddress() {
					work = append(work, v.Ref)
				}
			})
		}
	}
}

func (s *Stepper) giveName(o *machine.Object) {
	if o.Site.OnHeap() && !o.Dead {
		s.HeapSize--
	}
	n := s.freeName(o)
	s.Bind(o, n.id)
	n.object, n.run, n.givenIn, n.touches = o, s.run, s.run, 0
	o.Mark(o.Dead, true)
	for i := range n.chunks {
		s.claim(n, i)
		n.chunks[i].dirty = true
	}
	s.set(n.shared.InUse, yes)
}

// publishStored shares the objects that the only thread has linked to shared memory.
func (s *Stepper) publishStored() {
	for _, c := range s.fetched {
		if !c.chunks[c.i].dirty || c.object.Dead {
			continue
		}
		from, to := c.bounds(c.i)
		c.object.EachCell(from, to, func(_ int64, v machine.Value) {
			if v.IsAddress() {
				s.publish(v.Ref)
			}
		})
	}
}
