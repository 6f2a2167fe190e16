package bmc

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/flow/ranges"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	deepestInduction = 32
	mostBlocks       = 600 // in one query
)

// induct tries k-induction over blocks, which lead from one loop head to the next.
// The step: from any state at any head, after k blocks with no stop, the next has none.
// The base: from the start, the first block and k more have none.
func (s *session) induct(k int) bool {
	main := s.program.Main
	heads := slices.DeleteFunc(slices.Clone(main.Nodes), func(n *flow.Node) bool { return !n.LoopHead })
	tooLarge := k > deepestInduction || k*len(heads) > mostBlocks
	oneFunction := !s.program.Threaded && !slices.ContainsFunc(main.Nodes, symbolic.Interacts)
	if tooLarge || !oneFunction || len(heads) == 0 {
		return false
	}
	facts := s.bounds(heads)
	var layer []symbolic.Exit
	for i, state := range s.enc.Split(s.enc.Any(), len(heads)) {
		layer = append(layer, symbolic.Exit{Node: heads[i], State: state})
	}
	var stops []symbolic.Stop
	for range k + 1 {
		for _, at := range layer {
			at.State.Assume(at.State.Apply(facts[at.Node]))
		}
		layer, stops = s.advance(layer)
	}
	if s.satisfy(s.anyOf(stops), s.patience/2) != smt.Unsat {
		return false
	}
	var base []symbolic.Stop
	layer = s.start()
	for range k + 1 {
		layer, stops = s.advance(layer)
		base = append(base, stops...)
	}
	return s.satisfy(s.anyOf(base), 2*s.patience) == smt.Unsat
}

func (s *session) start() []symbolic.Exit {
	return []symbolic.Exit{{Node: s.program.Main.Nodes[0], State: s.enc.Initial()}}
}

// advance takes one block from each state of a layer, which it uses up.
func (s *session) advance(layer []symbolic.Exit) (next []symbolic.Exit, stops []symbolic.Stop) {
	var agenda symbolic.Agenda
	for _, at := range layer {
		block := s.enc.Block(at.State, at.Node, nil)
		stops = append(stops, block.Stops...)
		for _, exit := range block.Exits {
			agenda.Add(exit.Node, exit.State)
		}
	}
	for n, state := agenda.Next(s.enc); n != nil; n, state = agenda.Next(s.enc) {
		next = append(next, symbolic.Exit{Node: n, State: state})
	}
	return next, stops
}

// bounds returns what interval analysis knows at each head, if the solver confirms that
// it is inductive, and otherwise true.
func (s *session) bounds(heads []*flow.Node) map[*flow.Node]*smt.Term {
	facts, nothing := map[*flow.Node]*smt.Term{}, map[*flow.Node]*smt.Term{}
	envs := ranges.Analyse(s.program, s.program.Main, s.task.Budget)
	sources := s.start()
	for _, head := range heads {
		if facts[head], nothing[head] = s.c.True, s.c.True; envs != nil {
			facts[head] = s.describe(head, envs[head.ID])
		}
		sources = append(sources, symbolic.Exit{Node: head, State: s.enc.Any()})
		sources[len(sources)-1].State.Assume(facts[head])
	}
	var broken []*smt.Term
	for _, from := range sources {
		for _, to := range s.enc.Block(from.State, from.Node, nil).Exits {
			broken = append(broken, s.c.And(to.State.Guard(), s.c.Not(to.State.Apply(facts[to.Node]))))
		}
	}
	if s.satisfy(s.c.Or(broken...), s.patience/2) != smt.Unsat {
		return nothing
	}
	return facts
}

// describe states the ranges of the variables that are live at a head. A nil env means that no run arrives.
func (s *session) describe(head *flow.Node, env ranges.Env) *smt.Term {
	facts := []*smt.Term{s.c.Bool(env != nil)}
	state := s.enc.Any()
	for _, slot := range s.enc.Live(head) {
		v := s.enc.Owner(slot)
		r, known := env[v]
		if !known || !v.Type.IsIntegral() {
			continue
		}
		atMost := func(x, y flow.Expr) {
			facts = append(facts, s.enc.Value(state, &flow.Binary{Op: core.Le, X: x, Y: y, Type: core.Bool}).Term)
		}
		if r.Low != nil {
			atMost(&flow.Const{Type: v.Type, Value: core.BigInt(r.Low)}, v)
		}
		if r.High != nil {
			atMost(v, &flow.Const{Type: v.Type, Value: core.BigInt(r.High)})
		}
		if slot.Sort == smt.Int && r.Modulus != nil && r.Modulus.BitLen() > 1 {
			facts = append(
				facts,
				s.c.Eq(s.c.Mod(s.c.Sub(slot, s.c.Int(r.Remainder)), s.c.Int(r.Modulus)), s.c.Int64(0)),
			)
		}
	}
	return s.c.And(facts...)
}
