package smc

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

// patience is how many steps may pass with no event, so that a wrong script cannot hang a replay.
const patience = 1 << 30

// faultStatus is the exit status of a run that ends in a fault.
const faultStatus = 134

// Replayed is a run that the reference machine has taken. Its Violation is of a selected kind, or nil.
type Replayed struct {
	result.Outcome
	Lasso   *Lasso       // if the script's ending is Loops
	Guessed []*core.Func // the functions with no body that it calls
}

// errEnded says that the run ended before the script did.
var errEnded = errors.New("the run ends early")

type replayer struct{ *machine }

// Replay takes the run that a script describes. It fails if the run does not end as the script says.
func Replay(config Config, s *script.Script) (*Replayed, error) {
	r := replayer{newMachine(&config)}
	r.journal = &journal{m: r.machine}
	r.journal.watcher = newWatcher(r.machine)
	if s.Weak {
		r.execution = newExecution()
	}
	replayed := &Replayed{}
	var err error
	switch s.Ending {
	case script.Races:
		replayed.Violation, err = r.race(s)
	case script.Loops:
		replayed.Lasso, err = r.lasso(s)
	default:
		if err = r.follow(s.Events); err == nil {
			replayed.Violation, err = r.conclude(s)
		}
	}
	if errors.Is(err, errEnded) {
		replayed.Violation, err = r.ended(s.Ending == script.Exits)
	}
	if err == nil {
		err = r.execution.verify()
	}
	if err != nil {
		return nil, err
	}
	r.execution.explain(r.machine, replayed.Violation)
	if v := replayed.Violation; v != nil && !config.Faults[core.Fault(v.Kind)] && s.Ending != script.Exits {
		return nil, fmt.Errorf("the run stops at a fault that is not selected: %s", v.Message)
	}
	replayed.Outcome = r.outcome(replayed.Violation)
	replayed.Trace, replayed.Guessed = r.journal.steps(), r.guessed
	return replayed, nil
}

func (m *machine) outcome(v *result.Violation) result.Outcome {
	o := result.Outcome{Stdout: string(m.output), Exit: m.status, Globals: m.showGlobals(), Violation: v}
	if v != nil {
		o.Exit = faultStatus
	}
	return o
}

// ended returns the fault at which the run stopped. Any other end is an error, unless an exit was meant.
func (r replayer) ended(exitMeant bool) (*result.Violation, error) {
	switch {
	case r.end.how == faulted:
		r.journal.entry(r.end.thread)
		return r.end.violation(), nil
	case r.end.how != exited:
		return nil, fmt.Errorf("%s: %s", r.end.at.Where(), r.end.message)
	case r.Faults[core.FaultLeak] && r.leaked() != nil:
		return r.leak(r.end.thread), nil
	case !exitMeant:
		return nil, errors.New("the program exits without a fault")
	}
	return nil, nil
}

func (e *ending) violation() *result.Violation {
	v := &result.Violation{Kind: string(e.fault), Location: location(e.at), Message: e.message, Thread: e.thread.id}
	if v.Message == "" {
		v.Message = "the assertion fails"
	}
	return v
}

func (r replayer) leak(t *thread) *result.Violation {
	message := r.leaked().description() + " can no longer be reached"
	return &result.Violation{Kind: string(core.FaultLeak), Location: location(t.at), Message: message, Thread: t.id}
}

func (r replayer) conclude(s *script.Script) (*result.Violation, error) {
	switch s.Ending {
	case script.Faults:
		leaks := func(*strand) bool { return r.Faults[core.FaultLeak] && r.leaked() != nil }
		if _, _, err := r.advance(
			s.Last[0],
			leaks,
		); err != nil &&
			(r.end != nil || s.Last[0].Thread >= len(r.threads) || !leaks(nil)) {
			return nil, err
		}
		return r.leak(r.threads[s.Last[0].Thread]), nil
	case script.Hangs:
		return r.hang()
	case script.Deadlocks:
		return r.deadlock()
	}
	if _, err := r.quiesce(); err != nil {
		return nil, err
	}
	return nil, errors.New("the program does not exit")
}

func (r replayer) follow(events []script.Event) (err error) {
	for len(events) > 0 {
		r.journal.pace(len(events))
		if events, err = r.performNext(events); err != nil {
			return err
		}
	}
	if r.end != nil {
		return errEnded
	}
	return nil
}

func (r replayer) perform(event script.Event) error {
	t, s, err := r.approach(event)
	if err != nil {
		return err
	}
	r.noteOrder(t, t.top().root, s)
	r.advice = &event.Value
	r.step(t, s)
	return nil
}

// approach runs a thread up to an event, and returns the strand whose next step it is.
func (r replayer) approach(event script.Event) (*thread, *strand, error) {
	return r.advance(event, func(s *strand) bool { return s.mark() == event.Mark })
}

// advance runs an event's thread toward its node until arrived holds of the strand that would move.
func (r replayer) advance(event script.Event, arrived func(*strand) bool) (*thread, *strand, error) {
	if event.Thread < 0 || event.Thread >= len(r.threads) {
		return nil, nil, fmt.Errorf("there is no thread %d", event.Thread)
	}
	t := r.threads[event.Thread]
	if err := r.closeSection(t); err != nil {
		return nil, nil, err
	}
	for range patience {
		if err := r.halted(t); err != nil {
			return nil, nil, err
		}
		s := r.toward(t.top(), event.Node)
		if arrived(s) {
			return t, s, nil
		}
		r.accesses = r.accesses[:0]
		r.step(t, s)
	}
	return nil, nil, errors.New("the run never comes to the next event")
}

func (r replayer) halted(t *thread) error {
	switch {
	case r.end != nil:
		return errEnded
	case t.finished():
		return fmt.Errorf("thread %d ends before its next event", t.id)
	}
	return r.spent()
}

// closeSection lets a thread other than next finish its atomic section.
func (r replayer) closeSection(next *thread) error {
	t := r.owner()
	if t == nil || t == next {
		return nil
	}
	for t.sections > 0 {
		if err := r.halted(t); err != nil {
			return err
		}
		r.step(t, r.toward(t.top(), nil))
	}
	return nil
}

// toward returns the movable strand that holds node, or else the leftmost.
func (m *machine) toward(f *frame, node core.Node) *strand {
	s := f.root
	if s.children == nil {
		return s
	}
	if held := s.held(); held != nil {
		return held
	}
	target := m.spans[node]
	for open := s.open(make([]*strand, 0, 4)); len(open) > 0; open = s.open(open[:0]) {
		s = open[0]
		for _, child := range open[1:] {
			if m.spans[child.operand].holds(target) {
				s = child
			}
		}
	}
	return s
}

// noteOrder remarks on an action of leaf that comes after one of an operand further right.
func (r replayer) noteOrder(t *thread, s, leaf *strand) bool {
	for i, child := range s.children {
		if !r.noteOrder(t, child, leaf) {
			continue
		}
		for _, later := range s.children[i+1:] {
			if later.guided && !t.top().fn.Library {
				mover{r.machine, t, s}.locate(child.operand)
				r.journal.note(
					t,
					fmt.Sprintf(
						"order: %s is evaluated before %s",
						operandName(later.operand),
						operandName(child.operand),
					),
				)
			}
		}
		child.guided = true
		return true
	}
	return s == leaf
}

// operandName names an operand by its first call of the user's or, failing that, its first variable.
func operandName(operand core.Node) string {
	var call, variable string
	core.Walk(operand, func(n core.Node) bool {
		if x, ok := n.(*core.Call); ok && call == "" && x.Func != nil && !x.Func.Library {
			call = x.Func.Name + "()"
		} else if x, ok := n.(*core.Idn); ok && variable == "" && !x.Var.Hidden {
			variable = x.Var.Name
		}
		return true
	})
	if call == "" {
		call = variable
	}
	return strings.TrimSpace(fmt.Sprintf("%s (column %d)", call, operand.At().Column))
}
