package smc

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

// race brings two threads up to their accesses, and checks that those conflict.
func (r replayer) race(s *script.Script) (*result.Violation, error) {
	// The first thread must be poised before the second enters an atomic section that it will not leave.
	tail := len(s.Events)
	for tail > 0 && s.Events[tail-1].Thread == s.Last[1].Thread {
		tail--
	}
	if err := r.follow(s.Events[:tail]); err != nil {
		return nil, err
	}
	for ; s.Last[0].Thread >= len(r.threads) && tail < len(s.Events); tail++ {
		if err := r.perform(s.Events[tail]); err != nil {
			return nil, err
		}
	}
	first, _, err := r.approach(s.Last[0])
	if err == nil {
		err = r.follow(s.Events[tail:])
	}
	if err != nil {
		return nil, err
	}
	second, _, err := r.approach(s.Last[1])
	if err != nil {
		return nil, err
	}
	trials := [2]*machine{r.tryStep(s.Last[0]), r.tryStep(s.Last[1])}
	for _, a := range trials[0].accesses {
		for _, b := range trials[1].accesses {
			if first != second && a.races(b) {
				return r.raceBetween(
					[2]*thread{trials[0].threads[first.id], trials[1].threads[second.id]},
					[2]access{a, b},
				), nil
			}
		}
	}
	return nil, errors.New("the two accesses do not conflict")
}

// tryStep returns a copy of the machine in which a thread has performed the event at which it stands.
func (r replayer) tryStep(event script.Event) *machine {
	trial := r.clone()
	t := trial.threads[event.Thread]
	trial.step(t, trial.toward(t.top(), event.Node))
	return trial
}

func (m *machine) raceBetween(threads [2]*thread, sides [2]access) *result.Violation {
	named := sides[0]
	if named.typ == nil {
		named = sides[1]
	}
	v := &result.Violation{Kind: string(core.FaultRace), Location: location(threads[1].at), Thread: threads[1].id}
	var verbs [2]string
	for i, t := range threads {
		v.Accesses = append(
			v.Accesses,
			result.Access{
				Actor:    m.actor(t, t.at, t.in),
				Variable: named.name(),
				Write:    sides[i].write,
				Atomic:   sides[i].atomic,
			},
		)
		if verbs[i] = "reads"; sides[i].write {
			verbs[i] = "writes"
		}
	}
	v.Message = fmt.Sprintf(
		"data race on %s: thread %d %s it while thread %d %s it",
		named.name(),
		threads[0].id,
		verbs[0],
		threads[1].id,
		verbs[1],
	)
	return v
}

// opensSection reports whether the next step of s begins an atomic section.
func (s *strand) opensSection() bool {
	if s.children != nil {
		return false
	}
	switch it := s.peek(); node := it.node.(type) {
	case *core.Atomic, *core.Await:
		return it.op == opRun
	case *core.AtomicMark:
		return it.op == opApply && node.Begin
	}
	return false
}

// obstacle returns what keeps t from moving, or nil if nothing does.
func (m *machine) obstacle(t *thread) *result.Wait {
	if t.sections > 0 || !m.toward(t.top(), nil).opensSection() {
		return nil
	}
	var blocked *machine
	passes := false
	m.section(t.id, false, func(after *machine) {
		if after.isBlocked() {
			blocked = after
		} else {
			passes = true
		}
	})
	if passes || blocked == nil {
		return nil
	}
	trial := m.clone()
	trial.journal = &journal{m: trial}
	t = trial.threads[t.id]
	for trial.end == nil {
		trial.step(t, trial.toward(t.top(), nil))
	}
	return trial.journal.wait.explain(m.actor(t, t.at, t.in))
}

func (m *machine) isBlocked() bool { return m.end != nil && m.end.how == blocked }

func (w wait) explain(who result.Actor) *result.Wait {
	slices.Sort(w.threads)
	explained := &result.Wait{Actor: who, What: "go on", For: slices.Compact(w.threads)}
	if w.node != nil && w.node.What != "" {
		explained.What = w.node.What
	}
	switch {
	case w.joins:
		explained.What += fmt.Sprint(" thread ", w.threads[0])
	case w.subject != nil && explained.What == "lock":
		explained.What += " " + w.subject.name()
	case w.subject != nil:
		explained.What += " (" + w.subject.name() + ")"
	}
	return explained
}

// quiesce runs every thread until it ends or blocks, and returns those that are blocked.
func (r replayer) quiesce() ([]result.Wait, error) {
	if err := r.closeSection(nil); err != nil {
		return nil, err
	}
	var waits []result.Wait
	for moved, steps := true, 0; moved; {
		moved, waits = false, nil
		for _, t := range slices.Backward(r.threads) { // the main thread goes last, since its end may be everyone's
			for ; !t.finished(); steps++ {
				if err := r.halted(t); err != nil {
					return nil, err
				}
				if steps == patience>>6 {
					return nil, fmt.Errorf("thread %d goes on running", t.id)
				}
				if w := r.obstacle(t); w != nil {
					waits = slices.Insert(waits, 0, *w)
					break
				}
				r.step(t, r.toward(t.top(), nil))
				moved = true
			}
		}
	}
	if r.end != nil {
		return nil, errEnded
	}
	return waits, nil
}

func (r replayer) deadlock() (*result.Violation, error) {
	waits, err := r.quiesce()
	if err != nil {
		return nil, err
	}
	last := waits[len(waits)-1]
	message := fmt.Sprintf("deadlock: %d threads wait, and none can move", len(waits))
	if len(waits) == 1 {
		message = fmt.Sprintf("deadlock: thread %d waits for ever to %s", last.Thread, last.What)
	}
	return &result.Violation{
		Kind:     string(core.FaultDeadlock),
		Location: last.Location,
		Thread:   last.Thread,
		Message:  message,
		Waits:    waits,
	}, nil
}
