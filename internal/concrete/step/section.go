package step

import (
	"github.com/tenet/tenet/core"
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
	events    int  // how many came before it
}

// openSection reports whether the step goes on into an outermost atomic section.
// It does not wait for anything with a lock that no state shows, or a deadlock would be missed.
func (s *Stepper) openSection(t *thread) bool {
	s.sections++
	mustNotWait := s.hasVisible || s.held.name != nil
	switch {
	case s.sections == s.route.cutAt:
		return false
	case s.hasVisible && !s.plan.Quiet: // so the section cannot be invisible
		return false
	case mustNotWait && s.plan.MayBlock(s.Edge(&t.Thread)):
		return false
	}
	s.section = section{tentative: s.hasVisible, events: len(s.Events)}
	return true
}

// atLock notes an atomic access to some bytes of a chunk, and reports whether they are the lock that the section waits for.
func (s *Stepper) atLock(c chunkRef, bytes uint64) bool {
	if !s.plan.Locks {
		return false
	}
	this := lock{c, bytes}
	switch isGate := s.plan.IsGate(s.Edge(&s.running.Thread)); {
	case isGate && s.section.gate.name == nil:
		s.section.gate = this
	case !isGate && s.section.gate != this:
		s.plan.Peeked(c.usage(), bytes&c.emptyBytes())
	}
	return s.section.gate == this
}

// emptyBytes returns those of the chunk that are not part of a cell.
func (c chunkRef) emptyBytes() uint64 { return c.object.PlainBytes(c.bounds(c.i)) }

// closeSection lets the step go on, as if nothing were visible yet, if the section has only acquired a lock.
func (s *Stepper) closeSection() {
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
