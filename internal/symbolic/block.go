package symbolic

import (
	"slices"

	"github.com/tenet/tenet/internal/flow"
)

// Block is all that can happen from one node up to the next cut points.
type Block struct {
	Exits []Exit // in the order of their nodes; their guards exclude one another and those of Stops
	Stops []Stop
}

// Exit is the runs that have come to a node.
type Exit struct {
	Node  *flow.Node
	State *State
}

// Interacts reports whether the edge out of n is one that Step leaves to the engine.
func Interacts(n *flow.Node) bool {
	if len(n.Out) == 0 {
		return false
	}
	switch n.Out[0].Op.(type) {
	case *flow.Call, *flow.Return, *flow.Spawn, *flow.Finished:
		return true
	}
	return false
}

// Successors takes every edge out of a node, which uses s up.
func (e *Encoder) Successors(s *State, from *flow.Node) (b Block) {
	var copies []*State
	switch {
	case len(from.Out) == 0:
		return b
	case len(from.Out) == 1:
		copies = []*State{s}
	case isChoice(from):
		copies = e.Split(s, len(from.Out))
	default:
		return e.branch(s, from)
	}
	for i, edge := range from.Out {
		b.Stops = append(b.Stops, e.Step(copies[i], edge)...)
		if !copies[i].Dead() {
			b.Exits = append(b.Exits, Exit{edge.To, copies[i]})
		}
	}
	return b
}

func isChoice(n *flow.Node) bool {
	_, ok := n.Out[0].Op.(*flow.Choose)
	return ok
}

// branch evaluates the condition once, and copies s only if both ways are open.
func (e *Encoder) branch(s *State, from *flow.Node) (b Block) {
	x := e.begin(s, from.Out[0])
	cond := x.term(x.edge.Op.(*flow.Branch).Cond)
	b.Stops = x.stops
	for i, edge := range from.Out {
		taken, next := e.Terms.Eq(cond, e.Terms.Bool(edge.Op.(*flow.Branch).Is)), s
		if taken.IsFalse() {
			continue
		}
		if i == 0 && !taken.IsTrue() {
			next = s.Clone()
		}
		if next.Assume(taken); !next.Dead() {
			e.record(next, edge, nil)
			b.Exits = append(b.Exits, Exit{edge.To, next})
		}
	}
	return b
}

// Block runs s, which it uses up, from a node until it comes to a loop head, to a
// node that Interacts, or to one for which cut, if not nil, is true. States merge
// where paths meet, so the terms are linear in the size of the block. If from
// itself Interacts, it is the only exit.
func (e *Encoder) Block(s *State, from *flow.Node, cut func(*flow.Node) bool) (b Block) {
	if Interacts(from) {
		return Block{Exits: []Exit{{from, s}}}
	}
	if from.LoopHead {
		b.Stops, _ = e.Leaks(s, from)
		for _, leak := range b.Stops {
			s.Assume(e.Terms.Not(leak.State.Guard()))
		}
	}
	var inside, ends Agenda
	for n := from; n != nil; n, s = inside.Next(e) {
		next := e.Successors(s, n)
		b.Stops = append(b.Stops, next.Stops...)
		for _, exit := range next.Exits {
			if to := exit.Node; to.LoopHead || Interacts(to) || cut != nil && cut(to) {
				ends.Add(to, exit.State)
			} else {
				inside.Add(to, exit.State)
			}
		}
	}
	for n, s := ends.Next(e); n != nil; n, s = ends.Next(e) {
		b.Exits = append(b.Exits, Exit{n, s})
	}
	return b
}

// Agenda holds states that wait at the nodes of one function. The zero Agenda is empty.
type Agenda struct{ waiting []waiting }

// waiting is the states at one node. An Agenda keeps the first node last.
type waiting struct {
	node   *flow.Node
	states []*State
}

// Add puts a state at a node.
func (a *Agenda) Add(n *flow.Node, s *State) {
	i, found := slices.BinarySearchFunc(a.waiting, n, func(w waiting, n *flow.Node) int { return n.ID - w.node.ID })
	if !found {
		a.waiting = slices.Insert(a.waiting, i, waiting{node: n})
	}
	a.waiting[i].states = append(a.waiting[i].states, s)
}

// Next removes the first node, in reverse postorder, and returns it with its states merged.
func (a *Agenda) Next(e *Encoder) (*flow.Node, *State) {
	if len(a.waiting) == 0 {
		return nil, nil
	}
	w := a.waiting[len(a.waiting)-1]
	a.waiting = a.waiting[:len(a.waiting)-1]
	if len(w.states) > 1 && !e.options.Modular {
		for _, s := range w.states {
			e.Prune(s, w.node)
		}
	}
	return w.node, e.Merge(w.states...)
}
