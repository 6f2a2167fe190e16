package bmc

import (
	"slices"

	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	leapAfter     = 4    // the bound that is covered before runs may skip rounds
	longestLeaps  = 4    // the bound on the rounds that such a run takes one by one
	innerBound    = 1    // pays for the short loops inside a round
	mostWays      = 8    // through one loop that are looked at
	largestRound  = 2000 // terms; a longer round is hardly a count
	mostShortcuts = 4    // through one loop; each makes every round harder for the solver
)

// leap looks for a fault on runs that skip rounds of counting loops. Those are real runs, but it proves nothing.
func (k *checker) leap() *engine.Answer {
	if k.leapt = true; k.program.Threaded || k.task.Input != nil {
		return nil
	}
	integers := *k
	integers.encodings = []bool{false}
	s := &session{&integers, symbolic.New(k.c, k.program, symbolic.Options{})}
	shortcuts := map[*flow.Node][]symbolic.Shortcut{}
	for _, f := range k.program.Funcs {
		s.findShortcuts(f, order(f.Nodes, nil), shortcuts)
	}
	for bound := 1; bound <= longestLeaps && len(shortcuts) > 0; bound *= 2 {
		u := s.newUnrolling(bound)
		u.shortcuts = shortcuts
		if u.call(k.program.Main, s.enc.Initial(), 0); u.err != nil {
			return nil
		}
		if answer, err := s.findFault(u.stops); answer != nil || err != nil {
			return answer
		}
	}
	return nil
}

// findShortcuts adds those of the loops among some parts, the inner ones first, since an outer round may need them.
func (s *session) findShortcuts(f *flow.Func, parts []part, found map[*flow.Node][]symbolic.Shortcut) {
	for _, l := range parts {
		if l.node != nil || s.task.Budget.Spent() {
			continue
		}
		s.findShortcuts(f, l.parts, found)
		head := l.nodes[0]
		if !symbolic.CanSkip(head) || slices.ContainsFunc(l.nodes, symbolic.Interacts) {
			continue
		}
		cuts := s.shortcutsOf(head, s.round(f, l, innerBound, nil))
		if len(cuts) == 0 && slices.ContainsFunc(l.nodes, func(n *flow.Node) bool { return found[n] != nil }) {
			cuts = s.shortcutsOf(head, s.round(f, l, 2, found)) // one round to leap, and one to leave
		}
		if len(cuts) > 0 {
			found[head] = cuts
		}
	}
}

// round returns the runs that go once round a loop, from any state at its head, or nil.
func (s *session) round(f *flow.Func, l part, bound int, inner map[*flow.Node][]symbolic.Shortcut) *symbolic.State {
	u := s.newUnrolling(bound)
	u.shortcuts = inner
	a := u.activate(f, s.enc.Any(), 0)
	a.put(l.nodes[0], s.enc.Any())
	if a.run(l.parts); a.err != nil {
		return nil
	}
	return s.enc.Merge(a.waiting[l.nodes[0].ID]...)
}

func (s *session) shortcutsOf(head *flow.Node, round *symbolic.State) (cuts []symbolic.Shortcut) {
	if round == nil || smt.Size(round.Guard()) > largestRound {
		return nil
	}
	others := round.Guard()
	for range mostWays {
		if len(cuts) == mostShortcuts || s.satisfy(others, s.patience) != smt.Sat {
			break
		}
		model := s.solver.Model()
		cut, way, ok := s.enc.ShortcutOf(head, round, model)
		if model.Err() != nil {
			break
		}
		if others = s.c.And(others, s.c.Not(way)); ok && s.goesFar(head, cut) {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// goesFar reports whether some state can take a Shortcut for enough rounds, which a step that wraps cannot.
func (s *session) goesFar(head *flow.Node, cut symbolic.Shortcut) bool {
	state := s.enc.Any()
	s.enc.Leap(state, head, cut)
	moved := smt.Sorted(cut.Steps)[0]
	return s.satisfy(s.c.And(state.Guard(), s.c.Not(s.c.Eq(state.Get(moved), moved))), s.patience) == smt.Sat
}

// leap lets the runs at the head of a loop take its shortcuts, and returns the guards of those that are in the loop.
func (a *activation) leap(l part) []*smt.Term {
	head := l.nodes[0]
	if len(a.shortcuts[head]) > 0 {
		if s := a.take(head); s != nil {
			for _, cut := range a.shortcuts[head] {
				a.enc.Leap(s, head, cut)
			}
			a.put(head, s)
		}
	}
	return a.inside(l)
}
