package step

import (
	"slices"

	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/flow"
)

// Fuel counts the rounds of loops, and calls.
const (
	firstFuel    = 128
	firstStretch = 1 << 10
	maxRounds    = 1 << 22 // in one step, after which the state is stored and other threads may run
	// maxSection is as many in an atomic section, which cannot be cut.
	maxSection = 1 << 27
	// maxEarlyRounds is as many once a step has made an atomic access early. Such a loop is slow, and often contends.
	maxEarlyRounds = 1 << 10
	// One round in watchShare is watched for a state that recurs.
	watchShare = 32
)

// pacer hands out the fuel of one step, and ends a step that would go on for ever.
//
// It lets the thread run freely for ever longer stretches. After each it looks,
// for a while, at the state after every round. If one recurs, the step ends there,
// and the thread's next step is one trip round the cycle.
type pacer struct {
	*Stepper
	period  int   // as the thread had it
	stretch int   // likewise
	rounds  int64 // so far
	watched int64 // rounds that are still to be looked at
	spent   int64 // bytes of fingerprints

	anchor      *flow.Node // a point of the run, with its registers
	anchorDepth int
	live        []int32
	registers   []machine.Value
	fingerprint string // of the whole state when those first recurred
	printedAt   int64
}

func (s *Stepper) startPacing() *pacer {
	p := &s.pacer
	*p = pacer{Stepper: s, period: s.self.period, stretch: s.self.stretch}
	s.self.period, s.self.stretch, s.origin, s.Fuel = 0, 0, s.self.Node, 0
	s.at = s.origin.Out[0].Pos
	if p.period > 0 {
		p.give(int64(p.period))
	} else {
		p.give(firstFuel)
	}
	return p
}

func (p *pacer) give(fuel int64) status {
	p.Fuel, p.fuelled, p.rounds = fuel, p.fuelled+fuel, p.rounds+fuel
	return running
}

// allowance returns the fuel of the whole step. After a choice it starts small, so
// that one value which sends a program on a long loop does not hold up the search of the others.
func (p *pacer) allowance() int64 {
	if !p.branched && p.stretch == 0 {
		return maxRounds
	}
	return min(maxRounds, int64(firstStretch)<<p.stretch)
}

// refuel decides what happens when the fuel has run out.
func (p *pacer) refuel() status {
	t := &p.self
	switch {
	case p.Budget.Spent():
		return p.outOfBudget()
	case t.Depth > 0 && p.rounds > maxSection:
		p.Exceed(&t.Thread, "an atomic section does not end")
		return cannotGoOn
	case t.Depth > 0:
		return p.give(max(1, p.rounds/firstFuel/watchShare))
	case p.escapes >= maxEscapes && !t.alone:
		return paused
	case p.period > 0:
		t.period = p.period
		return paused
	case p.hasEarly && p.rounds >= maxEarlyRounds:
		return paused
	case p.rounds >= p.allowance():
		if p.allowance() < maxRounds {
			t.stretch = p.stretch + 1
		}
		return paused
	case p.anchor == nil:
		p.anchor, p.anchorDepth, p.live = t.Node, t.Calls(), p.LiveRegisters(&t.Thread)
		p.registers = p.liveRegisters(p.registers[:0])
		p.watched, p.fingerprint = p.rounds/watchShare+8, ""
	case p.recurs():
		t.period = int(p.rounds - p.printedAt)
		return paused
	}
	if p.watched--; p.watched > 0 {
		return p.give(1)
	}
	p.anchor = nil
	return p.give(min(p.rounds, p.allowance()-p.rounds))
}

func (p *pacer) liveRegisters(values []machine.Value) []machine.Value {
	t := &p.self
	for _, register := range p.live {
		values = append(values, t.Frame()[register])
	}
	return values
}

// recurs reports whether the thread is in the state of the fingerprint. The
// registers tell most states apart, and the rest is compared only as often as keeps it cheap.
func (p *pacer) recurs() bool {
	t := &p.self
	if t.Node != p.anchor || t.Calls() != p.anchorDepth || p.spent > 2*p.rounds+1<<12 {
		return false
	}
	var room [32]machine.Value
	sameWord := func(a, b machine.Value) bool { return a.N == b.N }
	if !slices.EqualFunc(p.liveRegisters(room[:0]), p.registers, sameWord) {
		return false
	}
	e := p.NewEncoder()
	t.encode(e)
	for _, c := range p.fetched {
		c.encode(e)
	}
	for _, fact := range p.facts {
		e.Out = append(e.Out, fact.Content...)
	}
	e.Uint(len(p.output))
	e.PrivateObjects()
	p.spent += int64(len(e.Out) + len(p.fetched))
	if p.fingerprint == "" {
		p.fingerprint, p.printedAt = string(e.Out), p.rounds
		return false
	}
	return p.fingerprint == string(e.Out)
}

func (s *Stepper) outOfBudget() status {
	s.Reason = s.Budget.Err().Error()
	return cannotGoOn
}
