package smc

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

// ErrTooMany says that a search passed its limit of configurations.
var ErrTooMany = errors.New("too many configurations")

// Search tries every schedule, order and choice, and returns the distinct
// outcomes. It is the oracle for tests: its one economy is to run the steps that
// touch only a thread's own variables without a pause.
func Search(config Config, maxStates int) ([]result.Outcome, error) {
	start := newMachine(&config)
	seen, found, pending := map[string]bool{}, map[string]result.Outcome{}, []*machine{start}
	record := func(m *machine, v *result.Violation) {
		o := m.outcome(v)
		found[fmt.Sprint(o.Stdout, o.Exit, o.Globals, v)] = o
	}
	for len(pending) > 0 {
		m := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if len(seen) > maxStates {
			return nil, ErrTooMany
		} else if err := config.spent(); err != nil {
			return nil, err
		}
		moves, kind := m.moves()
		if config.Faults[kind] {
			record(m, &result.Violation{Kind: string(kind)})
		}
		for _, next := range moves {
			switch {
			case next.end != nil && next.end.how == unmodelled:
				return nil, errors.New(next.end.message)
			case config.Faults[core.FaultLeak] && next.leaked() != nil:
				record(next, &result.Violation{Kind: string(core.FaultLeak)})
			case next.end == nil:
				if key := next.key() + string(next.output); !seen[key] {
					seen[key], pending = true, append(pending, next)
				}
			case next.end.how == exited:
				record(next, nil)
			case next.end.how == faulted && config.Faults[next.end.fault]:
				record(next, next.end.violation())
			}
		}
	}
	var outcomes []result.Outcome
	for _, key := range slices.Sorted(maps.Keys(found)) {
		outcomes = append(outcomes, found[key])
	}
	return outcomes, nil
}

// moves returns the configurations one move away, and whether this one is a race or a deadlock.
func (m *machine) moves() (moves []*machine, kind core.Fault) {
	var earlier []access
	stuck := true
	for _, t := range m.threads {
		if t.finished() {
			continue
		}
		var own []access
		m.section(t.id, true, func(next *machine) {
			if !next.isBlocked() {
				moves, own = append(moves, next), append(own, next.accesses...)
			}
		})
		for _, a := range own {
			if slices.ContainsFunc(earlier, a.races) {
				kind = core.FaultRace
			}
		}
		earlier = append(earlier, own...)
		stuck = stuck && m.obstacle(t) != nil
	}
	if stuck {
		kind = core.FaultDeadlock
	}
	return moves, kind
}

// section yields each way in which a thread takes its next action, or gets to
// the end of the atomic section that this begins.
func (m *machine) section(id int, spurious bool, yield func(*machine)) {
	seen := map[string]bool{}
	var visit func(from *machine, before []access)
	visit = func(from *machine, before []access) {
		for i, s := range from.threads[id].top().movable() {
			for _, advice := range from.options(s, spurious) {
				next := from.act(id, i, advice)
				next.accesses = slices.Concat(before, next.accesses)
				if next.end != nil || next.threads[id].sections == 0 {
					yield(next)
				} else if key := next.key(); !seen[key] {
					seen[key] = true
					visit(next, next.accesses)
				}
			}
		}
	}
	visit(m, nil)
}

// options returns the advice that the next step of s could be given.
func (m *machine) options(s *strand, spurious bool) []*core.Number {
	lo, hi := int64(0), int64(0)
	if mark := s.mark(); mark.Action == script.Perform {
		switch n := mark.Node.(type) {
		case *core.Choice:
			hi = int64(len(n.Options) - 1)
		case *core.Await:
			if !spurious {
				return []*core.Number{nil}
			}
		case *core.Arbitrary, *core.Input:
			if x, ok := n.(*core.Arbitrary); ok && x.Seat {
				break
			}
			if t := core.TypeOf(n); t.Size == 1 {
				least, most := arith.Range(t)
				lo, hi = bounded(least), bounded(most)
			} else if _, given := n.(*core.Input); !given || m.input == nil {
				return []*core.Number{&tooWide}
			}
		}
	}
	var options []*core.Number
	for n := lo; n <= hi; n++ {
		options = append(options, new(core.Int(n)))
	}
	return options
}

// tooWide stands for the values of a type that has too many to try.
var tooWide core.Number

// act returns a copy in which a thread has moved its i'th movable strand, and has then done all that is private to it.
func (m *machine) act(id, i int, advice *core.Number) *machine {
	attempt := func(steps int) (*machine, int) {
		next := m.clone()
		t, taken := next.threads[id], 0
		if next.advice = advice; advice == &tooWide {
			next.stop(t, unmodelled, "an arbitrary value has too many possibilities")
		}
		for s := t.top().movable()[i]; s != nil && taken != steps; s = next.private(t) {
			next.step(t, s)
			taken++
		}
		return next, taken
	}
	next, taken := attempt(-1)
	if next.end != nil && taken > 1 && !next.isBlocked() {
		next, _ = attempt(taken - 1) // others may act before the step that ends the run
	}
	return next
}

// private returns a strand of t whose next step no other strand or thread can notice, or nil.
func (m *machine) private(t *thread) *strand {
	if m.end != nil || t.finished() {
		return nil
	}
	movable := t.top().movable()
	for _, s := range movable {
		if m.unnoticed(t, s, len(movable) == 1) {
			return s
		}
	}
	return nil
}

func (m *machine) unnoticed(t *thread, s *strand, alone bool) bool {
	if s.children != nil {
		return true
	}
	it, mark := s.peek(), s.mark()
	if !alone && !s.begun && t.top().root.commits(s) || s.opensSection() && t.sections == 0 || it.op == opTest ||
		it.op == opJump && isGoto(it.node) {
		return false
	}
	switch node := mark.Node.(type) {
	case *core.Var:
		return mark.Action == script.Create || !m.addressed[node]
	case *core.Call, *core.Do, *core.Atomic, *core.Label, *core.Alloc:
		return alone
	case *core.Load:
		return alone && m.isOwn(node.Place)
	case *core.Assign:
		return alone && m.isOwn(node.Place)
	case *core.Update:
		return alone && m.isOwn(node.Place)
	case *core.Declare:
		return node.Var.Storage == core.Local && !m.addressed[node.Var]
	}
	return mark.Action == 0
}

func isGoto(n core.Node) bool {
	_, ok := n.(*core.Goto)
	return ok
}

// commits reports whether a first step of leaf would begin an indeterminately sequenced operand.
func (s *strand) commits(leaf *strand) bool {
	return slices.ContainsFunc(s.children, func(child *strand) bool {
		return child == leaf && s.order == core.Indeterminate || child.commits(leaf)
	})
}

func (x *index) isOwn(p core.Place) bool {
	v := core.RootOf(p)
	return v != nil && v.Storage == core.Local && !x.addressed[v]
}
