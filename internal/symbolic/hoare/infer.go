package hoare

import (
	"slices"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/horn"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const inferenceTime = 10 * time.Second // for one function

// inference states a function as Horn clauses, with a predicate at each loop head.
type inference struct {
	*activation
	system *clause.System
	loops  []*loop                 // by predicate
	ghosts map[*smt.Term]*smt.Term // for each slot that may change, the variable for its value on entry
	moves  []move
	facts  map[*flow.Node]*smt.Term // the solution, over slots and ghosts
}

// move is the runs from a loop's head, or from the entry, to a head or else to a failure.
type move struct {
	from, to *loop
	guard    *smt.Term
	state    *symbolic.State
}

// infer settles what it can of found with inferred invariants. It trusts
// none: a walk checks them as it would the user's.
func (p *prover) infer(f *flow.Func, base *walk, found *findings) {
	in := newInference(base, found)
	budget := p.task.Budget.Part(p.patience(inferenceTime, 2))
	defer budget.Stop()
	solution, _ := horn.Solve(in.system, p.task.Solver, budget)
	if solution == nil {
		return
	}
	for i, l := range in.loops {
		facts := slices.Clone(solution[i])
		for j, fact := range facts {
			if in.system.Quantified(fact) {
				facts[j] = p.c.Forall([]*smt.Term{in.system.Cell, in.system.OtherCell}, fact)
			}
		}
		in.facts[l.head] = p.c.And(facts...)
	}
	w := p.walk(f, tactic{inferred: in})
	if slices.ContainsFunc(w.conjectures, func(bad *smt.Term) bool { return p.satisfy(bad) != smt.Unsat }) {
		return
	}
	if found.improve(p.decideAll(found.undecided(w.completing(base)))); !found.open() {
		in.report()
	}
}

// inferredAt returns what the invariant inferred for l says of s.
func (a *activation) inferredAt(s *symbolic.State, l *loop) *smt.Term {
	if a.inferred == nil || a.inferred.facts[l.head] == nil {
		return a.c.True
	}
	withGhosts := s.Clone()
	for slot, ghost := range a.inferred.ghosts {
		withGhosts.Set(ghost, a.entry.Get(slot))
	}
	return withGhosts.Apply(a.inferred.facts[l.head])
}

func (a *activation) conjecture(s *symbolic.State, l *loop) {
	a.conjectures = append(a.conjectures, a.c.And(s.Guard(), a.c.Not(a.inferredAt(s, l))))
}

func newInference(base *walk, found *findings) *inference {
	p, root := base.prover, base.root
	a := &activation{
		walk:     &walk{prover: p},
		fn:       root.fn,
		entry:    root.entry,
		returned: func(*symbolic.State, *flow.Edge, []symbolic.Value) {},
	}
	in := &inference{
		activation: a,
		system:     clause.New(p.c),
		ghosts:     map[*smt.Term]*smt.Term{},
		facts:      map[*flow.Node]*smt.Term{},
	}
	if a.root = a; hasContract(a.fn) {
		a.returned = a.ensure
	}
	for _, n := range a.fn.Nodes {
		if n.LoopHead {
			in.loops = append(in.loops, p.nest(a.fn).loops[n])
		}
	}
	anywhere := in.anyState()
	in.follow(nil, root.entry.Clone(), found)
	a.entry = anywhere.Clone()
	for slot, ghost := range in.ghosts {
		a.entry.Set(slot, ghost)
	}
	if hasContract(a.fn) {
		for _, required := range a.fn.Contract.Requires {
			anywhere.Assume(a.meaning(anywhere, flow.Clause{Pos: required.Pos, X: &flow.Old{X: required.X}}, a.scope()))
		}
	}
	a.precondition = anywhere.Guard()
	for _, l := range in.loops {
		s := anywhere.Clone()
		a.assumeInvariants(s, l)
		in.follow(l, s, found)
	}
	in.declare(root.entry)
	return in
}

// anyState returns the state in which each slot is itself, and makes the ghosts.
func (in *inference) anyState() *symbolic.State {
	changing := in.written(in.effectsOf(in.fn))
	for e := range in.fn.Edges() {
		changing = append(changing, in.enc.Writes(e.Op)...)
	}
	for _, slot := range slices.Concat(in.slots(in.fn.Params), in.enc.Shared()) {
		if slices.Contains(changing, slot) && in.blank.Get(slot) == slot {
			in.ghosts[slot] = in.c.Like(slot)
		}
	}
	s := in.blank.Clone()
	in.setConstants(s)
	return s
}

// follow records the moves from a loop's head, or from the entry if that is nil.
func (in *inference) follow(from *loop, s *symbolic.State, found *findings) {
	in.goals, in.frame = nil, nil
	if hasContract(in.fn) &&
		!slices.ContainsFunc(slices.Collect(in.fn.Edges()), func(e *flow.Edge) bool { return is[*flow.Alloc](e.Op) }) {
		in.frame = in.newFrame(in.entry.Clone())
	}
	in.arrive = func(to *loop, s *symbolic.State) {
		in.assertInvariants(s, to.head, to.Loop, nil)
		in.moves = append(in.moves, move{from, to, s.Guard(), s})
	}
	if from == nil {
		in.region(in.fn.Nodes[0], s, nil)
	} else if again, _ := in.region(from.head, s, from); again != nil {
		in.arrive(from, again)
	}
	for _, g := range in.goals {
		if i, listed := found.index[g.subject]; !listed || found.obligations[i].Verdict != result.Violated {
			in.moves = append(in.moves, move{from: from, guard: g.bad})
		}
	}
}

// declare makes the predicates and the clauses.
func (in *inference) declare(entry *symbolic.State) {
	in.moves = slices.DeleteFunc(in.moves, func(m move) bool { return m.to != nil && !slices.Contains(in.loops, m.to) })
	preds := map[*loop]*clause.Pred{}
	for _, l := range in.loops {
		params := map[*smt.Term]bool{}
		for _, v := range slices.Concat(in.enc.Live(l.head), in.slots(in.fn.Params)) {
			if params[v] = true; in.ghosts[v] != nil {
				params[in.ghosts[v]] = true
			}
		}
		preds[l] = in.system.Declare(
			clause.Pred{Kind: clause.Loop, Params: smt.Sorted(params), Func: in.fn, Node: l.head, Pos: l.pos},
		)
	}
	for _, m := range in.moves {
		cl := clause.Clause{Guard: m.guard}
		if m.from != nil {
			cl.Body = []clause.App{preds[m.from].Self()}
		} else if m.to != nil {
			for slot, ghost := range in.ghosts {
				m.state.Set(ghost, entry.Get(slot))
			}
		}
		if m.to != nil {
			cl.Head = new(preds[m.to].Self())
			for i, param := range cl.Head.Args {
				cl.Head.Args[i] = m.state.Get(param)
			}
		}
		in.system.Add(cl)
	}
	in.system.Slice(func(*smt.Term) bool { return false })
}

func (in *inference) report() {
	names := map[*smt.Term]string{}
	for slot, ghost := range in.ghosts {
		names[ghost] = `\old(` + in.enc.Format(slot) + ")"
	}
	for _, l := range in.loops {
		if fact := in.simplify(in.facts[l.head], in.precondition); !fact.IsTrue() {
			in.invariants = append(in.invariants, result.Invariant{
				Location: location(
					l.pos,
				),
				Kind:     "loop",
				Function: in.functionAt(l.head.Out[0]),
				Formula:  in.enc.FormatWith(fact, names),
			})
		}
	}
}

func location(pos core.Pos) result.Location {
	return result.Location{File: pos.File, Line: pos.Line, Column: pos.Column}
}
