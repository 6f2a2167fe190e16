package hoare

import (
	"cmp"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// subject identifies an obligation. Several goals may have one, as when a function has several returns.
type subject struct {
	kind     core.Fault // empty where the code has no exact meaning
	pos      core.Pos
	function string
	text     string
}

// goal is the runs that break an obligation at one point.
type goal struct {
	subject
	bad     *smt.Term
	doubt   *smt.Term
	failure string // what to say if there is such a run

	// For showing values.
	in     *activation
	node   *flow.Node
	state  *symbolic.State
	round  *symbolic.State // at the start of the loop's round, if the goal ends one
	clause flow.Expr
	scope  symbolic.Scope
}

// walk is one symbolic execution of a root.
type walk struct {
	*prover
	tactic
	root  *activation
	steps int

	precondition *smt.Term
	goals        []*goal
	guessed      []*loop     // those that were cut with no invariant
	conjectures  []*smt.Term // the runs that break an inferred invariant
	frame        *frame      // nil unless the function has an assigns clause
}

// tactic says what a walk does at loops. The zero tactic cuts each at its own invariant.
type tactic struct {
	unroll     int                          // rounds that a loop with no invariant takes first
	distrusted result.Location              // of an invariant or an assertion that is not to be assumed
	inferred   *inference                   // gives further invariants
	arrive     func(*loop, *symbolic.State) // if not nil, the walk ends at every loop head
}

// activation is a function being walked: the root, or a callee that has no contract.
type activation struct {
	*walk
	fn       *flow.Func
	entry    *symbolic.State
	returned func(s *symbolic.State, e *flow.Edge, values []symbolic.Value)
}

func (p *prover) walk(f *flow.Func, how tactic) *walk {
	w := &walk{prover: p, tactic: how, precondition: p.c.True}
	s := p.enc.Initial()
	if f != p.program.Main {
		s = p.enc.Entry(f)
		p.setConstants(s)
	}
	if s.Set(p.doubt, p.c.Int64(0)); f.Recursive && !hasContract(f) {
		p.suspect(s, noContract(f))
	}
	w.verify(f, s)
	return w
}

// setConstants gives the globals that are declared constant their values, where those are plain.
func (p *prover) setConstants(s *symbolic.State) {
	start := p.enc.Initial()
	if setup := p.program.Core.Init; setup != nil {
		i := slices.IndexFunc(p.program.Funcs, func(f *flow.Func) bool { return f.Core == setup })
		if i < 0 {
			return
		}
		exits := p.enc.Block(start, p.program.Funcs[i].Nodes[0], nil).Exits
		if len(exits) != 1 || !is[*flow.Return](exits[0].Node.Out[0].Op) {
			return
		}
		start = exits[0].State
	}
	for _, v := range p.program.Globals {
		for _, slot := range p.enc.Slots(v) {
			if v.Source != nil && v.Source.Constant && start.Get(slot).IsConst() {
				s.Set(slot, start.Get(slot))
			}
		}
	}
}

func is[T flow.Op](op flow.Op) bool {
	_, ok := op.(T)
	return ok
}

// suspect marks the runs of s as perhaps not real, for a reason that tells the user what to do.
func (p *prover) suspect(s *symbolic.State, reason string) {
	if !slices.Contains(p.doubts, reason) {
		p.doubts = append(p.doubts, reason)
	}
	s.Set(p.doubt, p.c.Int64(int64(slices.Index(p.doubts, reason)+1)))
}

// verify walks f from s, between its precondition and its postcondition.
func (w *walk) verify(f *flow.Func, s *symbolic.State) {
	a := &activation{walk: w, fn: f, entry: s, returned: func(*symbolic.State, *flow.Edge, []symbolic.Value) {}}
	if w.root = a; hasContract(f) {
		for _, clause := range f.Contract.Requires {
			s.Assume(a.meaning(s, clause, a.scope()))
			w.precondition = s.Guard()
		}
		w.frame, a.returned = a.newFrame(s), a.ensure
	}
	a.run(s)
}

func (a *activation) scope() symbolic.Scope { return symbolic.Scope{Old: a.entry} }

// ensure adds the goals at a return.
func (a *activation) ensure(s *symbolic.State, e *flow.Edge, values []symbolic.Value) {
	scope := a.scope()
	if len(values) > 0 {
		scope.Result = values[0]
	}
	if len(values) > 1 && a.fn.Core != a.program.Core.Main {
		a.demand(
			s,
			e.From,
			subject{core.FaultPostcondition, a.fn.Core.Pos, a.fn.Name, "a value is returned"},
			values[1].Term,
			a.fn.Name+" can end without a value",
		)
	}
	copySlots(s, a.entry, a.slots(a.fn.Params))
	for _, clause := range a.fn.Contract.Ensures {
		a.assert(s, e.From, core.FaultPostcondition, clause, scope, "the postcondition can fail")
	}
}

func (p *prover) slots(vars []*flow.Var) (slots []*smt.Term) {
	for _, v := range vars {
		slots = append(slots, p.enc.Slots(v)...)
	}
	return slots
}

func copySlots(to, from *symbolic.State, slots []*smt.Term) {
	for _, slot := range slots {
		to.Set(slot, from.Get(slot))
	}
}

// meaning returns the value of an annotation. One that has no exact meaning rules out a proof.
func (a *activation) meaning(s *symbolic.State, clause flow.Clause, scope symbolic.Scope) *smt.Term {
	return a.value(s, clause, scope).Term
}

func (a *activation) value(s *symbolic.State, clause flow.Clause, scope symbolic.Scope) symbolic.Value {
	value, err := a.enc.Clause(s, clause.X, scope)
	if err != nil {
		a.refuse(s, clause.Pos, err.Error())
	}
	return value
}

// refuse adds a goal that holds only if no run is in s.
func (a *activation) refuse(s *symbolic.State, pos core.Pos, reason string) {
	a.demand(s, nil, subject{"", pos, a.fn.Name, reason}, a.c.False, reason)
}

// demand adds the goal that cond holds in s, and returns it.
func (a *activation) demand(s *symbolic.State, at *flow.Node, what subject, cond *smt.Term, failure string) *goal {
	g := &goal{
		subject: what, bad: a.c.And(s.Guard(), a.c.Not(cond)), doubt: s.Get(a.doubt), failure: failure,
		in: a, node: at, state: s.Clone(),
	}
	a.goals = append(a.goals, g)
	return g
}

// assert is demand for an annotation. It returns the annotation's value too.
func (a *activation) assert(
	s *symbolic.State,
	at *flow.Node,
	kind core.Fault,
	clause flow.Clause,
	scope symbolic.Scope,
	failure string,
) (*goal, *smt.Term) {
	cond := a.meaning(s, clause, scope)
	g := a.demand(
		s,
		at,
		subject{kind, clause.Pos, a.functionAt(at.Out[0]), clause.Text},
		cond,
		failure+": "+clause.Text,
	)
	g.clause, g.scope = clause.X, scope
	return g, cond
}

// functionAt returns the user's function that holds an edge, which may have been inlined.
func (a *activation) functionAt(e *flow.Edge) string {
	return cmp.Or(e.In, a.fn.Core, a.program.Core.Main).Name
}

func (a *activation) run(s *symbolic.State) {
	a.entry = s.Clone()
	if tangled := a.nest(a.fn).tangled; tangled != nil {
		a.refuse(s, tangled.Pos, "a jump into the middle of a loop is beyond prove; try check")
		return
	}
	a.region(a.fn.Nodes[0], s, nil)
}

// region walks from a node through one round of l, or through the whole function
// if l is nil. It returns the runs that come back to l's head, and those that leave l.
func (a *activation) region(from *flow.Node, s *symbolic.State, l *loop) (again *symbolic.State, left []symbolic.Exit) {
	var agenda symbolic.Agenda
	var back []*symbolic.State
	var skip *flow.Node
	if l != nil {
		skip = l.head
	}
	for n := from; n != nil; n, s = agenda.Next(a.enc) {
		var exits []symbolic.Exit
		switch a.steps++; {
		case s.Dead() || len(n.Out) == 0:
		case a.task.Budget.Spent():
			a.refuse(s, n.Out[0].Pos, a.task.Budget.Err().Error())
		case n.LoopHead && n != skip:
			exits = a.loop(a.nest(a.fn).loops[n], s)
		default:
			exits = a.step(n, s)
		}
		for _, exit := range exits {
			switch {
			case l == nil || exit.Node != l.head && (l.body[exit.Node] || a.arrive != nil):
				agenda.Add(exit.Node, exit.State)
			case exit.Node == l.head:
				back = append(back, exit.State)
			default:
				left = append(left, exit)
			}
		}
	}
	return a.enc.Merge(back...), left
}

// step takes the edges out of a node.
func (a *activation) step(n *flow.Node, s *symbolic.State) []symbolic.Exit {
	e := n.Out[0]
	a.before(s, e)
	next := a.enc.Successors(s, n)
	for _, stop := range next.Stops {
		what := subject{stop.Fault, stop.Edge.Pos, a.functionAt(stop.Edge), stop.Reason}
		a.demand(stop.State, n, what, a.c.False, stop.Reason)
	}
	if len(n.Out) > 1 || len(next.Exits) == 0 {
		return next.Exits
	}
	switch s = next.Exits[0].State; op := e.Op.(type) {
	case *flow.Call:
		if next.Exits[0].State = a.call(s, e, op); next.Exits[0].State == nil {
			return nil
		}
	case *flow.Return:
		a.returned(s, e, a.enc.Values(s, op.Values))
	case *flow.Spawn, *flow.Finished:
		a.refuse(s, e.Pos, "prove covers sequential programs only; use check for threads")
		return nil
	default:
		a.checkFrame(s, e)
	}
	return next.Exits
}

// before adds the goals of the edges that do nothing in a run.
func (a *activation) before(s *symbolic.State, e *flow.Edge) {
	switch op := e.Op.(type) {
	case *flow.Claim:
		g, cond := a.assert(s, e.From, core.FaultAssert, op.Clause, a.scope(), "the assertion can fail")
		if a.claims[g.subject] = true; location(op.Clause.Pos) != a.distrusted {
			s.Assume(cond)
		}
	case *flow.Loop:
		if !e.From.LoopHead { // the loop never takes a second round
			a.assertInvariants(s, e.From, op, nil)
		}
	case *flow.Await:
		blocked := s.Clone()
		if blocked.Assume(a.c.Not(a.enc.Value(blocked, op.Cond).Term)); !blocked.Dead() {
			a.refuse(blocked, e.Pos, "the function may block here; use check for locks and threads")
		}
	}
}
