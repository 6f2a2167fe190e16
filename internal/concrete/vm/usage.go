package vm

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// The reductions here rest on how chunks are used, which no static analysis
// knows well. So the Stepper assumes the best of every chunk until a step shows
// otherwise, and then its revision changes and the search starts again. That is
// sound: a run that breaks an assumption keeps them all up to the access that
// breaks it, so the reduced search has an equivalent run up to there, and makes that access.

// party is no thread, one, or several.
type party int16

const (
	nobody  party = 0
	several party = -1
)

func (p party) atMost(one party) bool { return p == nobody || p == one && one != several }

func (p *party) join(one party) {
	if p.atMost(one) {
		*p = one
	} else {
		*p = several
	}
}

// usage is what all steps so far have done to a chunk while other threads were alive.
type usage struct {
	followed                   bool // a probe has come to it through a pointer
	readers, writers           party
	quietReaders, quietWriters party // those whose accesses were taken to be invisible

	racy   bool   // every access is a scheduling point
	locked uint64 // bytes that a step has acquired as a lock, and gone on
	peeked uint64 // bytes that a section has found free, where it would not have waited for them
}

// Revision changes whenever a step shows that earlier ones were cut wrongly. They must then be forgotten.
func (s *Stepper) Revision() int { return s.revision }

// Unfuse makes every access to a chunk a scheduling point from now on.
func (s *Stepper) Unfuse(slot Slot) {
	n := s.slotNames[slot]
	n.usages[slot-n.first].racy = true
	s.revision++
}

// Unfused reports whether Unfuse was called on a chunk.
func (s *Stepper) Unfused(slot Slot) bool {
	n := s.slotNames[slot]
	return n.usages[slot-n.first].racy
}

// quiet notes an access to some chunks, and reports whether it commutes with
// everything that other threads do: it reads what no other writes, or writes what no other touches.
// A write that is shown to the user is never quiet.
func (s *Stepper) quiet(chunks []usage, write, shown bool) bool {
	if !s.options.Quiet {
		return false
	}
	me, quiet := party(s.running.id+1), !shown
	if s.kinOf(s.running.id) != nil {
		me = several // it trades places with its kin
	}
	for i := range chunks {
		u := &chunks[i]
		if !u.quietWriters.atMost(me) || write && !u.quietReaders.atMost(me) {
			u.quietReaders, u.quietWriters = nobody, nobody
			s.revision++
		}
		if write {
			u.writers.join(me)
		} else {
			u.readers.join(me)
		}
		quiet = quiet && u.writers.atMost(me) && (!write || u.readers.atMost(me))
	}
	for i := 0; quiet && i < len(chunks); i++ {
		if write {
			chunks[i].quietWriters.join(me)
		} else {
			chunks[i].quietReaders.join(me)
		}
	}
	return quiet
}

// lock is a cell in which a thread puts its own name, once it has waited for the cell to be empty.
type lock struct {
	chunkRef
	bytes uint64
}

// section is what the present outermost atomic section has done.
type section struct {
	gate      lock // that it has waited for
	busy      bool // it has done something else that is visible
	tentative bool // it follows the step's visible operation, so the step ends before it unless it is invisible
	events    int  // how many came before it
}

// atLock notes an atomic access to some bytes of a chunk, and reports whether they are the lock that the section waits for.
func (s *Stepper) atLock(c chunkRef, bytes uint64) bool {
	if !s.options.Locks {
		return false
	}
	if s.gates[s.edge(s.running)] {
		if s.section.gate.name == nil {
			s.section.gate = lock{c, bytes}
		}
	} else if s.section.gate != (lock{c, bytes}) {
		u, free := &c.usages[c.i], bytes&c.emptyBytes()
		if free&u.locked != 0 {
			u.locked = 0
			s.revision++
		}
		u.peeked |= free
	}
	return s.section.gate == lock{c, bytes}
}

// emptyBytes returns those of the chunk that are not part of a cell.
func (c chunkRef) emptyBytes() (bytes uint64) {
	from, to := c.bounds(c.i)
	for i, tag := range c.object.tags[from:to] {
		if tag == tagPlain {
			bytes |= 1 << i
		}
	}
	return bytes
}

// closeSection lets the step go on, as if nothing were visible yet, if the
// section has only acquired a lock. Nothing that other threads can do meanwhile
// depends on that, so it may as well happen just before the next visible operation.
func (s *Stepper) closeSection() {
	gate := s.section.gate
	if gate.name != nil && !s.section.busy && s.held.name == nil && s.chosen == 0 {
		if u := &gate.usages[gate.i]; !u.racy && gate.bytes&(u.peeked|gate.emptyBytes()) == 0 {
			u.locked |= gate.bytes
			s.held, s.synced = gate, false
		}
	}
	s.section = section{}
}

// gatesOf returns the Loads of a thread cell that go straight on to wait until it is empty.
func gatesOf(p *flow.Program) map[*flow.Edge]bool {
	gates := map[*flow.Edge]bool{}
	eachOp(p.Funcs, func(e *flow.Edge) {
		load, ok := e.Op.(*flow.Load)
		if !ok || load.Dst.Type != core.Thread {
			return
		}
		if await, ok := e.To.Out[0].Op.(*flow.Await); ok && !await.Spurious && testsZero(await.Cond, load.Dst, true) {
			gates[e] = true
		}
	})
	return gates
}

// testsZero reports whether cond is as given exactly when v is zero.
func testsZero(cond flow.Expr, v *flow.Var, is bool) bool {
	switch x := cond.(type) {
	case *flow.Unary:
		return testsZero(x.X, v, !is)
	case *flow.Convert:
		return !is && x.X == flow.Expr(v)
	case *flow.Binary:
		zero, ok := x.Y.(*flow.Const)
		return ok && zero.Value.IsZero() && x.X == flow.Expr(v) && (x.Op == core.Eq && is || x.Op == core.Ne && !is)
	}
	return false
}

// mayBlock reports whether the atomic section that an edge begins may reach an Await.
func (s *Stepper) mayBlock(begin *flow.Edge) bool {
	const deepest = 16
	type point struct {
		at    *flow.Node
		depth int
	}
	if blocks, known := s.blocking[begin]; known {
		return blocks
	}
	blocks, seen := false, map[point]bool{}
	for work := []point{{begin.To, 1}}; len(work) > 0 && !blocks; {
		p := work[len(work)-1]
		if work = slices.Delete(work, len(work)-1, len(work)); p.depth == 0 || seen[p] {
			continue
		}
		seen[p] = true
		for _, e := range p.at.Out {
			next := point{e.To, p.depth}
			switch e.Op.(type) {
			case *flow.Begin:
				next.depth++
			case *flow.End:
				next.depth--
			case *flow.Await, *flow.Call, *flow.Return:
				blocks = true
			}
			blocks, work = blocks || next.depth > deepest, append(work, next)
		}
	}
	s.blocking[begin] = blocks
	return blocks
}
