package symbolic

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// trail is how the runs of a State came there: the last edge taken or, if edge
// is nil, a meeting at which they came from other if value holds.
type trail struct {
	before, other *trail
	edge          *flow.Edge
	value         *smt.Term // what the edge yielded; may be nil
	thread        *smt.Term
	leap          *leap // if not nil, this is neither, but some rounds of a loop at once
}

// Taken is one step of a run.
type Taken struct {
	Edge   *flow.Edge
	Thread int
	Term   *smt.Term // what a Havoc, Input or Load yielded; otherwise nil
	Value  core.Number

	skipped []script.Event // the counters after a leap of Value rounds, if Edge begins its first
}

func (e *Encoder) mainThread() *smt.Term { return e.Constant(core.Thread, core.Int(1)) }

func (e *Encoder) thread(s *State) *smt.Term {
	if e.Self == nil {
		return e.mainThread()
	}
	return s.Get(e.Self)
}

func (e *Encoder) record(s *State, edge *flow.Edge, value *smt.Term) {
	s.trail = &trail{before: s.trail, edge: edge, value: value}
	if e.Self != nil {
		s.trail.thread = s.Get(e.Self)
	}
}

// Run returns the edges by which a model of s's guard comes to s. Of a leap it has the first round and the last.
func (e *Encoder) Run(s *State, m *smt.Model) []Taken {
	m.Fetch(s.Guard())
	run := e.retrace(s.trail, m.Eval)
	slices.Reverse(run)
	return run
}

// retrace returns the steps of a trail, the last first. eval gives terms their values.
func (e *Encoder) retrace(t *trail, eval func(*smt.Term) *smt.Term) (run []Taken) {
	for t != nil {
		switch {
		case t.edge != nil:
			taken := Taken{Edge: t.edge, Term: t.value}
			if t.thread != nil {
				taken.Thread = threadIndex(eval(t.thread))
			}
			if t.value != nil {
				flow.Defs(t.edge.Op, func(v *flow.Var) { taken.Value = Number(v.Type, eval(t.value)) })
			}
			run, t = append(run, taken), t.before
		case t.leap != nil:
			run, t = append(run, e.retraceLeap(t.leap, eval)...), t.before
		case eval(t.value).IsTrue():
			t = t.other
		default:
			t = t.before
		}
	}
	return run
}

func threadIndex(thread *smt.Term) int { return int(thread.Int().Int64()) - 1 }

// Script returns the run that a model of a Stop's guard describes. The Stop's State must come from Initial.
func (e *Encoder) Script(stop Stop, m *smt.Model) *script.Script {
	thread := threadIndex(m.Eval(e.thread(stop.State)))
	run := e.Run(stop.State, m)
	settled := outsideSections(run)
	switch rival := stop.Rival; stop.Fault {
	case core.FaultDeadlock:
		return &script.Script{Events: Events(settled), Ending: script.Deadlocks}
	case core.FaultRace:
		events := append(rival.Edge.Approach(Events(settled), rival.Thread), Events(run[len(settled):])...)
		last := [2]script.Event{rival.Edge.Last(rival.Thread), stop.Edge.Last(thread)}
		return &script.Script{Events: stop.Edge.Approach(events, thread), Ending: script.Races, Last: last}
	}
	last := [2]script.Event{stop.Edge.Last(thread)}
	return &script.Script{Events: stop.Edge.Approach(Events(run), thread), Ending: script.Faults, Last: last}
}

// Events returns the events of a run.
func Events(run []Taken) (events []script.Event) {
	counted := map[*core.Loop]bool{} // the machine must be told of every round of a loop in which it skips some
	for _, t := range run {
		if t.skipped != nil {
			counted[t.Edge.Op.(*flow.Loop).Core] = true
		}
	}
	for _, t := range run {
		events = t.Edge.Events(events, t.Thread, t.Value)
		if head, ok := t.Edge.Op.(*flow.Loop); ok && counted[head.Core] {
			round := script.Event{Mark: script.Mark{Action: script.Round, Node: head.Core}, Value: t.Value}
			events = append(append(events, round), t.skipped...)
		}
	}
	return events
}

// outsideSections cuts a run before the atomic section that it ends in, which a blocked thread never enters.
func outsideSections(run []Taken) []Taken {
	depth, end := 0, 0
	for i, t := range run {
		if _, exits := t.Edge.Op.(*flow.Exit); exits {
			depth = 0
		}
		if depth = Nesting(t.Edge.Op, depth); depth == 0 {
			end = i + 1
		}
	}
	return run[:end]
}
