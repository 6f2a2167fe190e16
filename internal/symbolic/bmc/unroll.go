package bmc

import (
	"errors"
	"slices"

	"github.com/tenet/tenet/internal/base/scc"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/interleave"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// What a round of a loop, or a recursive call, costs. A bound of 1 pays for one
// full round. Rounds that give the solver little to do are cheaper, so that a
// loop with a constant limit is soon unrolled whole.
const (
	decidedRound = 1  // it adds nothing to the guard
	closedRound  = 16 // no run leaves the loop
	fullRound    = 64
)

const (
	mostTerms  = 3_000_000
	mostFrames = 20_000
)

var errTooLarge = errors.New("the formula has grown too large")

// part is a node, or a loop whose parts start with its head. A function's parts
// are in a weak topological order, which even a jump into a loop has.
type part struct {
	node  *flow.Node
	parts []part
	nodes []*flow.Node // of a loop
}

func order(nodes []*flow.Node, head *flow.Node) (parts []part) {
	inside := map[*flow.Node]bool{}
	for _, n := range nodes {
		inside[n] = n != head
	}
	next := func(n *flow.Node) (successors []*flow.Node) {
		for _, e := range slices.Backward(n.Out) {
			if inside[e.To] {
				successors = append(successors, e.To)
			}
		}
		return successors
	}
	scc.Each(nodes, next, func(members []*flow.Node, cyclic bool) {
		if !cyclic {
			parts = append(parts, part{node: members[0]})
			return
		}
		members = slices.SortedFunc(slices.Values(members), func(a, b *flow.Node) int { return a.ID - b.ID })
		parts = append(parts, part{parts: order(members, members[0]), nodes: members})
	})
	slices.Reverse(parts)
	return parts
}

// unrolling is all the runs up to a bound.
type unrolling struct {
	*session
	allowance int
	orders    map[*flow.Func][]part
	shortcuts map[*flow.Node][]symbolic.Shortcut // by head; nil unless runs may skip rounds
	stops     []symbolic.Stop
	beyond    []*smt.Term // the guards of the runs that go past the bound
	err       error
}

func (s *session) unroll(bound int) (*unrolling, error) {
	if s.program.Threaded {
		runs, err := interleave.Unroll(s.enc, bound, s.task.Budget)
		return &unrolling{stops: runs.Stops, beyond: runs.Beyond}, err
	}
	u := s.newUnrolling(bound)
	u.call(s.program.Main, s.enc.Initial(), 0)
	return u, u.err
}

func (s *session) newUnrolling(bound int) *unrolling {
	return &unrolling{session: s, allowance: bound * fullRound, orders: map[*flow.Func][]part{}}
}

// activation is one call of a function.
type activation struct {
	*unrolling
	entry   *smt.Term           // the guard at its start
	spent   int                 // on the recursive calls that lead to it
	waiting [][]*symbolic.State // by node
	pending int                 // how many states wait
	returns []returned
}

type returned struct {
	state  *symbolic.State
	values []symbolic.Value
}

func (u *unrolling) call(f *flow.Func, s *symbolic.State, spent int) []returned {
	if u.orders[f] == nil {
		u.orders[f] = order(f.Nodes, nil)
	}
	a := u.activate(f, s, spent)
	a.put(f.Nodes[0], s)
	a.run(u.orders[f])
	return a.returns
}

func (u *unrolling) activate(f *flow.Func, s *symbolic.State, spent int) *activation {
	return &activation{unrolling: u, entry: s.Guard(), spent: spent, waiting: make([][]*symbolic.State, len(f.Nodes))}
}

func (a *activation) put(n *flow.Node, s *symbolic.State) {
	if s != nil && len(n.Out) > 0 {
		a.waiting[n.ID], a.pending = append(a.waiting[n.ID], s), a.pending+1
	}
}

// take returns the states that wait at n as one, or nil.
func (a *activation) take(n *flow.Node) *symbolic.State {
	states := a.waiting[n.ID]
	a.waiting[n.ID], a.pending = nil, a.pending-len(states)
	if len(states) > 1 {
		for _, s := range states {
			a.enc.Prune(s, n)
		}
	}
	return a.enc.Merge(states...)
}

func (a *activation) run(parts []part) {
	for _, p := range parts {
		if a.c.Size() > mostTerms {
			a.err = errTooLarge
		} else if a.task.Budget.Spent() {
			a.err = a.task.Budget.Err()
		}
		if a.err != nil {
			return
		}
		if p.node == nil {
			a.loop(p)
		} else if s := a.take(p.node); s != nil {
			a.step(p.node, s)
		}
	}
}

// inside returns the guards of the states that wait in a loop.
func (a *activation) inside(l part) (guards []*smt.Term) {
	for _, n := range l.nodes {
		for _, s := range a.waiting[n.ID] {
			guards = append(guards, s.Guard())
		}
	}
	return guards
}

func (a *activation) loop(l part) {
	guards := a.inside(l)
	for spent := 0; len(guards) > 0 && spent < a.allowance && a.err == nil; {
		if a.shortcuts != nil {
			guards = a.leap(l)
		}
		before, outside := guards, a.pending-len(guards)+len(a.returns)
		a.run(l.parts)
		switch guards = a.inside(l); {
		case a.pending-len(guards)+len(a.returns) > outside:
			spent += fullRound
		case slices.Equal(guards, before):
			spent += decidedRound
		default:
			spent += closedRound
		}
	}
	a.beyond = append(a.beyond, guards...)
	for _, n := range l.nodes {
		a.waiting[n.ID], a.pending = nil, a.pending-len(a.waiting[n.ID])
	}
}

func (a *activation) step(n *flow.Node, s *symbolic.State) {
	if n.LoopHead { // a proof by unrolling needs no look here, since every run ends
		if leaks, exact := a.enc.Leaks(s, n); exact {
			a.stops = append(a.stops, leaks...)
		}
	}
	next := a.enc.Successors(s, n)
	a.stops = append(a.stops, next.Stops...)
	for _, exit := range next.Exits {
		switch s := exit.State; op := n.Out[0].Op.(type) {
		case *flow.Call:
			a.put(exit.Node, a.enter(s, op))
		case *flow.Return:
			values := a.enc.Values(s, op.Values)
			a.enc.Prune(s, exit.Node)
			a.returns = append(a.returns, returned{s, values})
		default:
			a.put(exit.Node, s)
		}
	}
}

// enter returns the runs that come back from a call, or nil.
func (a *activation) enter(s *symbolic.State, call *flow.Call) *symbolic.State {
	spent := a.spent
	if call.Func.Recursive {
		if spent += fullRound; s.Guard() == a.entry {
			spent = a.spent + decidedRound
		}
	}
	if spent > a.allowance || s.Frame >= mostFrames {
		a.beyond = append(a.beyond, s.Guard())
		return nil
	}
	args := a.enc.Values(s, call.Args)
	s.Frame++
	a.enc.Pass(s, call.Func.Params, args)
	var back []*symbolic.State
	for _, r := range a.call(call.Func, s, spent) {
		r.state.Frame--
		a.enc.Pass(r.state, call.Dsts, r.values)
		back = append(back, r.state)
	}
	return a.enc.Merge(back...)
}
