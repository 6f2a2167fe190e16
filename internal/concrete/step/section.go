package step

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/conflict"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/flow"
)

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
	begin     *flow.Edge
	movable   bool // its accesses may be made early
	events    int  // how many came before it
}

// openSection reports whether the step goes on into an outermost atomic section.
// It does not wait for anything with a lock that no state shows, or a deadlock would be missed.
func (s *Stepper) openSection(t *thread) bool {
	s.sections++
	if s.sections == s.route.cutAt || s.hasVisible && !s.plan.Quiet { // only Quiet can make it invisible
		return false
	}
	begin := s.Edge(&t.Thread)
	text := s.plan.Section(begin)
	if text.MayBlock && (s.hasVisible || s.held.name != nil) {
		return false
	}
	s.section = section{tentative: s.hasVisible, begin: begin, movable: text.Movable, events: len(s.Events)}
	return true
}

// leaveTentative ends the step before the section that it is in, which has turned out to be visible.
// Mostly the section has done nothing yet. Otherwise the step must be taken again, and it reports false.
func (s *Stepper) leaveTentative(t *thread) bool {
	s.route.cutAt = s.sections
	if !s.Rewind(&t.Thread, s.section.begin.From) {
		s.retry = new(s.route)
		return false
	}
	t.Depth, s.section = 0, section{}
	return true
}

// hope is an access of the present section, which is an early one unless the section turns out to be visible.
type hope struct {
	chunkRef
	bytes uint64
	kind  conflict.Access
	claim reduce.Claims
}

func (s *Stepper) claimEarly() {
	for _, h := range s.hoped {
		c := &h.chunks[h.i]
		_, claims := s.side(&c.Access)
		*claims |= h.claim.Early()
		c.early.Add(h.bytes, h.kind)
		s.hasEarly = true
	}
}

// atLock notes an atomic access to some bytes of a chunk,
// and reports whether they are the lock that the section waits for.
func (s *Stepper) atLock(c chunkRef, site *reduce.Site, bytes uint64) bool {
	if !s.plan.Locks {
		return false
	}
	this := lock{c, bytes}
	switch {
	case site.Gate && s.section.gate.name == nil:
		s.section.gate = this
	case !site.Gate && s.section.gate != this:
		s.plan.Peeked(c.usage(), bytes&c.emptyBytes())
	}
	return s.section.gate == this
}

// emptyBytes returns those of the chunk that are not part of a cell.
func (c chunkRef) emptyBytes() uint64 { return c.object.PlainBytes(c.bounds(c.i)) }

// closeSection lets the step go on, as if nothing were visible yet, if the section has only acquired a lock.
func (s *Stepper) closeSection() {
	if !s.hasVisible {
		s.claimEarly()
	}
	s.hoped = s.hoped[:0]
	gate := s.section.gate
	onlyWaited := gate.name != nil && !s.section.busy && s.chosen == 0
	acquired := onlyWaited && s.held.name == nil && gate.bytes&gate.emptyBytes() == 0
	if acquired && s.plan.Acquired(gate.usage(), gate.bytes) {
		s.held, s.hasVisible = gate, false
	}
	s.section = section{}
}

// await handles an Await that does not hold.
func (s *Stepper) await(t *thread, op *flow.Await) status {
	if op.Spurious {
		passes, v := s.choose(t, 2)
		if v != running {
			return v
		}
		if passes == 1 {
			s.spurious = true
			t.PC++
			return running
		}
	}
	// What comes before the section is a move of its own if it can matter: to a choice, an outcome, fairness or a leak.
	matters := t.alone || s.options.Temporal || s.Program.Faults[core.FaultLeak]
	if s.branched || matters && !s.beginsWithSection() {
		s.retry = &Route{choices: s.route.choices, cutAt: s.sections}
	}
	return blocked
}

// beginsWithSection reports whether the step started at the section that it is in.
func (s *Stepper) beginsWithSection() bool {
	_, begins := s.origin.Out[0].Op.(*flow.Begin)
	return begins && s.sections == 1
}
