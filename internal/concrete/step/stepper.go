package step

import (
	"math/bits"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/conflict"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/flow"
)

// maxOutcomes bounds the ways in which one step can go. Only an atomic section can have more.
const maxOutcomes = 1 << 17

// Options say where a Stepper's steps end.
type Options struct {
	Input *string // nil if it is arbitrary
	// Outcomes keeps the output in the state, and gives a state after every ending.
	Outcomes bool
	// Temporal ends a step at Started, and from then on at each write to a global
	// that a probe names, or to what one reaches through a pointer, and on both sides of a Label.
	Temporal bool
	// ObserveAll counts every global of the user's as one that a probe reads.
	ObserveAll bool
	// Hangs makes each Outcome say whether it Changes anything.
	Hangs  bool
	Budget *limit.Budget
}

// Ending says how an Outcome ends.
type Ending uint8

// The endings.
const (
	Moves   Ending = iota // to another state, or the same
	Blocks                // at an Await
	Exits                 // the program ends
	Faults                // with a fault that is selected
	Stops                 // at an Assume, or with a fault that is not selected
	Unknown               // at a limit, or at something that is not modelled
)

// Outcome is one way in which a step can go.
type Outcome struct {
	Ending   Ending
	Writes   []Write       // after Moves; under Options.Outcomes or Temporal, after Exits; under Outcomes, after Faults
	Fault    machine.Fault // after Faults, and after Stops unless it is at an Assume
	Doubt    string        // why no proof can rest on this step
	Spurious bool          // it passes an Await that does not hold
	Observed bool          // under Options.Temporal, it makes a position of the run
	Changes  bool          // under Options.Hangs, it changes shared data, or starts or ends a thread
	Presumes bool          // it joins one of a reduce.Group while another, who might be that one, is alive
	At       core.Pos      // of its visible operation
	Route    Route
}

// Route is what a Stepper needs to take one outcome of a step again.
type Route struct {
	choices []choice
	cutAt   int // the atomic section before which the step ends, from 1
}

type choice struct{ taken, of int }

// Step is all that a thread can do next.
type Step struct {
	Outcomes []Outcome // none if the thread is not alive
	Accesses []Access  // to memory that other threads can reach, in order of slots
	Lock     Lock      // that it acquires before its guarded accesses
	Label    string    // at which the thread stands
	Starting bool      // under Options.Temporal, the globals are not initialised yet
}

// Lock identifies a lock. The zero Lock is none.
type Lock int64

func (s *Stepper) lockHeld() Lock {
	if s.held.name == nil {
		return 0
	}
	return Lock(s.held.slot())<<footprintShift + Lock(bits.TrailingZeros64(s.held.bytes))
}

// Stepper takes steps from stored states. It is not safe for concurrent use.
//
// A step is one visible operation with the invisible work on either side of
// it. It is a function of the slots that it reads, and it reads a thread's own
// slot first, so a caller can remember steps.
type Stepper struct {
	*machine.Machine
	options     Options
	plan        *reduce.Plan
	groups      map[*reduce.Group]groupSlots
	indirect    bool // some probe follows a pointer
	threadBound int

	names       []*name
	slotNames   []*name // by slot
	threads     []threadSlots
	families    map[family]*familyNames
	sharedCount int

	// Room that each step uses again.
	step        Step
	writes      []Write
	refs        []*Shared
	refsAt      []int
	accessAt    []int // by slot: its place in step.Accesses
	overwritten []byte
	pacer       pacer

	given  arith.Text
	state  State
	self   thread
	run    uint64
	rounds int64 // of all runs
	progress
}

// progress is what one run of one step has done so far.
type progress struct {
	running  *thread // self, or a thread that it has spawned
	children []*thread
	route    Route
	escapes  int
	chosen   int  // how many choices it has made
	sections int  // how many outermost atomic sections it has begun
	branched bool // it has made a choice outside them
	fuelled  int64
	origin   *flow.Node // where it started

	hasVisible bool // it has had its visible operation
	visibleAt  moment
	at         core.Pos
	spurious   bool
	observed   bool
	finished   bool
	presumes   bool
	probing    bool
	changes    bool // it has changed shared data
	writing    bool // it has begun a write that may do so
	section    section
	hoped      []hope
	hasEarly   bool   // it has made an atomic access early
	held       lock   // that it has acquired, and gone on
	retry      *Route // how to stop short of the section in which it has got stuck

	facts     []Write // new contents of slots other than chunks and threads
	factAt    map[Slot]int
	output    []byte
	fetched   []chunkRef
	unwatched []*machine.Object
	handed    []*machine.Object // to new threads

	accesses []tracedAccess
}

// New returns a Stepper for a program that has a Main, and has no global Vars if it has threads or probes.
func New(p *flow.Program, plan *reduce.Plan, options Options) *Stepper {
	s := &Stepper{
		Machine: machine.New(p, options.Budget, machine.Variant{TagsThreads: plan.Symmetry}),
		options: options, plan: plan,
		families: map[family]*familyNames{}, names: []*name{nil},
	}
	s.Memory, s.Main, s.factAt = s, &s.self.Thread, map[Slot]int{}
	s.newSlots(int(fixedSlots), nil)
	s.slotsOf(0)
	s.threadBound, s.indirect = limit.Threads, !reduce.ProbesAreDirect(p)
	if options.Input != nil {
		s.given.Bytes = []byte(*options.Input)
	}
	observed := reduce.Probed(p)
	for i, o := range s.Globals {
		v := p.Objects[i].Var
		changes := !v.ReadOnly && v.Storage == core.Global
		n := s.newName(o, changes)
		n.constant, n.observed = !p.Objects[i].Written, observed[p.Objects[i]] || options.ObserveAll && !v.Hidden
		o.Mark(false, changes)
	}
	for _, o := range s.AddressedFunctions() {
		s.newName(o, false)
	}
	return s
}

// Effort measures the work of all steps so far, in rounds of loops. Unlike the time, it is the same in every check.
func (s *Stepper) Effort() int64 {
	const perRun = 32
	return s.rounds + perRun*int64(s.run)
}

// SetBudget replaces Options.Budget.
func (s *Stepper) SetBudget(b *limit.Budget) { s.Budget = b }

// Step returns what a thread can do in a state. Unless outcomes are wanted, it stops at the first fault.
// The result is good until the next call.
func (s *Stepper) Step(state State, thread int) *Step {
	step, route := &s.step, Route{}
	*step = Step{Outcomes: step.Outcomes[:0], Accesses: step.Accesses[:0]}
	s.writes, s.refs, s.refsAt = s.writes[:0], s.refs[:0], s.refsAt[:0]
	for s.resume(state, thread, route) {
		step.Label, step.Starting = s.label(), s.options.Temporal && !s.self.started
		outcome := s.advance()
		route = outcome.Route
		if retry := s.retry; retry != nil {
			s.resume(state, thread, *retry)
			outcome = s.advance()
		}
		step.Outcomes, step.Lock = append(step.Outcomes, outcome), max(step.Lock, s.lockHeld())
		s.addFootprints(step, outcome.Ending == Blocks)
		if route = route.next(); route.choices == nil || outcome.Ending == Faults && !s.options.Outcomes {
			break
		}
		if len(step.Outcomes) == maxOutcomes || s.Budget.Spent() {
			doubt := s.Edge(&s.self.Thread).Pos.Where() + ": an atomic section can go in too many ways"
			step.Outcomes = append(step.Outcomes, Outcome{Ending: Unknown, Doubt: doubt})
			break
		}
	}
	if len(step.Accesses) > 1 {
		slices.SortFunc(step.Accesses, func(a, b Access) int { return int(a.Slot - b.Slot) })
	}
	return step
}

// next returns the route that comes after r, and one with no choices after the last.
func (r Route) next() Route {
	for i, c := range slices.Backward(r.choices) {
		if c.taken+1 < c.of {
			return Route{choices: append(r.choices[:i:i], choice{c.taken + 1, c.of})}
		}
	}
	return Route{}
}

// addFootprints adds those of the last run to the step. A section that blocks was never entered, so it is in no race.
func (s *Stepper) addFootprints(step *Step, blocked bool) {
	for _, ref := range s.fetched {
		c, slot := &ref.chunks[ref.i], ref.slot()
		free := c.Free
		if blocked {
			free.Reads, free.Writes = free.PlainReads|c.early.Reads, free.PlainWrites|c.early.Writes
		}
		if free.Union(c.Guarded) == (conflict.Footprint{}) && c.FreeClaims == 0 {
			continue
		}
		for int(slot) >= len(s.accessAt) {
			s.accessAt = append(s.accessAt, 0)
		}
		// The index is left from an earlier step unless it leads back to the slot.
		i := &s.accessAt[slot]
		if *i >= len(step.Accesses) || step.Accesses[*i].Slot != slot {
			*i, step.Accesses = len(step.Accesses), append(step.Accesses, Access{Slot: slot})
		}
		a := &step.Accesses[*i]
		a.Free, a.Guarded = a.Free.Union(free), a.Guarded.Union(c.Guarded)
		a.FreeClaims, a.GuardedClaims = a.FreeClaims|c.FreeClaims, a.GuardedClaims|c.GuardedClaims
	}
}

// reset forgets the last run.
func (s *Stepper) reset(state State) {
	s.rewatch()
	s.Recycle()
	for _, fact := range s.facts {
		delete(s.factAt, fact.Slot)
	}
	s.run++
	s.state, s.HeapSize, s.Inexact, s.Events = state, 0, "", nil
	s.progress = progress{
		running: &s.self, factAt: s.factAt,
		facts: s.facts[:0], fetched: s.fetched[:0], hoped: s.hoped[:0],
	}
}

// resume loads a thread, and reports whether it is alive.
func (s *Stepper) resume(state State, thread int, route Route) bool {
	s.reset(state)
	s.route = route
	content := state.Content(s.ThreadSlot(thread))
	switch {
	case content == gone, content == "" && thread > 0:
		return false
	case content == "":
		s.StartMain(&s.enter().Thread)
	default:
		s.self.ID = thread
		s.decodeThread(content)
	}
	s.Alone = s.self.alone
	return true
}

func (s *Stepper) label() string {
	if s.self.arrived {
		return s.self.Node.Out[0].Op.(*flow.Label).Name
	}
	return ""
}

// Holds runs a probe, which returns a Bool. If it does not, the outcome says why.
func (s *Stepper) Holds(state State, probe int) (bool, *Outcome) {
	s.reset(state)
	t := s.enter()
	s.Start(&t.Thread, 0, s.Program.Probes[probe])
	s.probing, s.Fuel = true, maxRounds
	for {
		switch why := s.Exec(&t.Thread); {
		case why == machine.StopReturn && s.Inexact == "":
			return s.Operand(&t.Thread, 0).N != 0, nil
		case why == machine.StopFault:
			return false, &Outcome{Ending: Faults, Fault: s.Fault}
		case why == machine.StopEffect && passesInProbe(s.Edge(&t.Thread).Op):
			t.PC++
		default:
			where := s.Edge(&t.Thread).Pos.Where()
			return false, &Outcome{Ending: Unknown, Doubt: where + ": an atom has no definite value"}
		}
	}
}

// passesInProbe reports whether a probe goes straight on at an operation. It has no side effects
// and no other thread runs meanwhile, so its first order of evaluation stands for them all.
func passesInProbe(op flow.Op) bool {
	switch op := op.(type) {
	case *flow.Begin, *flow.End:
		return true
	case *flow.Choose:
		return op.Order
	}
	return false
}

// Summary returns a text that is equal for two last states only if a user sees the same output, status and globals.
func (s *Stepper) Summary(state State) string {
	s.reset(state)
	var parts []string
	for _, o := range s.Globals {
		for i := range s.names[o.Name].chunks {
			if !o.Site.Variable.Hidden {
				parts = append(parts, state.Content(s.names[o.Name].first+Slot(i)))
			}
		}
	}
	e := s.NewEncoder()
	for _, part := range append(parts, state.Content(slotOutput), state.Content(slotStatus), state.Content(slotEnded)) {
		e.Uint(len(part))
		e.Out = append(e.Out, part...)
	}
	return string(e.Out)
}

// GlobalsIn returns the user's globals in a state, as text. The program must have no global Vars.
func (s *Stepper) GlobalsIn(state State) map[string]string {
	s.reset(state)
	for _, o := range s.Globals {
		for i := range s.names[o.Name].chunks {
			s.fetch(s.names[o.Name], i)
		}
	}
	return s.ShowGlobals()
}
