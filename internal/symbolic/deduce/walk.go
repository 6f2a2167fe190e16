package deduce

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// tactic says what a walk does at loops and calls. The zero tactic takes each at its annotations.
type tactic struct {
	unroll int // rounds that a loop with no invariant takes first
	// real follows only what runs can do: it unrolls every loop,
	// enters every callee, and drops the runs that go on longer.
	real     bool
	inferred *inference
}

// walk is one symbolic execution of a root.
type walk struct {
	*prover
	tactic
	root  *activation
	entry *state // of the root
	steps int
	muted int // goals are not kept while this is positive

	goals        []*goal
	log          []*access
	precondition *state
	cutShort     bool // by the budget, so some paths are missing
	guessed      bool // some loop was cut with no invariant
	limits       []limit
	guesses      int       // loops that have been given an inferred invariant
	mustEnd      *fol.Term // on entry: that the root has promised to end

	made        int64 // objects
	objectNames map[int64]string
}

// activation is a function being walked: the root, or a callee that is entered.
type activation struct {
	*walk
	fn     *core.Func
	caller *activation
	site   core.Pos // of the user's call, if fn belongs to the library
	pre    *state
	args   map[*core.Var]*fol.Term
	jumps  []jump
	loops  []*round
}

// jump is runs on their way to a label, to the end of a loop or of its body, or out of the function.
type jump struct {
	s     *state
	to    any // a label's name, breaks, continues or returns
	value *fol.Term
}

type target uint8

const (
	breaks target = iota
	continues
	returns
)

// position returns where a node stands in the user's code.
func (a *activation) position(n core.Node) core.Pos {
	if a.fn.Library && a.site.File != "" {
		return a.site
	}
	return n.At()
}

// user returns the nearest activation of a function of the user's.
func (a *activation) user() *activation {
	for a.fn.Library && a.caller != nil {
		a = a.caller
	}
	return a
}

func (a *activation) subject(kind core.Fault, n core.Node, text string) subject {
	return subject{kind, a.position(n), a.user().fn.Name, text}
}

// demand adds the goal that cond holds in s, and returns it.
func (a *activation) demand(s *state, what subject, cond *fol.Term, failure string) *goal {
	g := &goal{subject: what, cond: cond, failure: failure, in: a, lemmas: a.lemmas, logged: len(a.log)}
	if a.muted == 0 && !s.dead() {
		g.state, a.goals = s.clone(), append(a.goals, g)
	}
	return g
}

// require demands that a fault does not happen, and goes on with the runs in which it does not.
// In the texts, %s stands for the node.
func (a *activation) require(s *state, kind core.Fault, n core.Node, cond *fol.Term, claim, failure string) {
	if cond.IsTrue() || s.dead() {
		return
	}
	if !a.task.Faults[kind] && kind != "" {
		a.assume(s, cond, nil)
		return
	}
	claim, failure = strings.ReplaceAll(claim, "%s", show(n)), strings.ReplaceAll(failure, "%s", show(n))
	g := a.demand(s, a.subject(kind, n, claim), cond, failure)
	g.node = n
	a.assume(s, cond, &g.subject)
}

// refuse adds a goal that holds only if no run is in s, and ends those runs.
func (a *activation) refuse(s *state, n core.Node, reason string) {
	a.demand(s, a.subject("", n, "no run comes here"), a.c.False, reason)
	s.guard = a.c.False
}

// exec takes s through a command. It changes s in place, and leaves in jumps the runs that do not come to the end.
func (a *activation) exec(s *state, cmd core.Cmd) {
	if cmd == nil || s.dead() && !a.awaits(cmd) {
		return
	}
	if a.steps++; a.outOfBudget() != "" {
		a.refuse(s, cmd, a.outOfBudget())
		a.cutShort = true
		return
	}
	switch cmd := cmd.(type) {
	case *core.Nop, *core.AtomicMark, *core.Sync:
	case *core.Seq:
		for _, each := range cmd.Cmds {
			a.exec(s, each)
		}
	case *core.Block:
		a.block(s, cmd.Vars, cmd.Body, func() { a.exec(s, cmd.Body) })
	case *core.Atomic:
		a.exec(s, cmd.Body)
	case *core.If:
		cond := a.eval(s, cmd.Cond)
		then, otherwise := a.branch(s, cond), a.branch(s, a.c.Not(cond))
		a.exec(then, cmd.Then)
		a.exec(otherwise, cmd.Else)
		*s = *a.merge(then, otherwise)
	case *core.Choice:
		var ends []*state
		choice := a.c.Fresh("choice", fol.Int)
		for i, option := range cmd.Options {
			ends = append(ends, a.branch(s, a.c.Eq(choice, a.c.Int(int64(i)))))
			a.exec(ends[i], option)
		}
		*s = *a.merge(ends...)
	case *core.Loop:
		a.loop(s, cmd)
	case *core.Label:
		a.arrive(s, cmd.Name, 0)
		s.mark(spec.Label(cmd.Name))
	case *core.Goto:
		a.leave(s, cmd.Label, nil)
	case *core.Break:
		a.leave(s, breaks, nil)
	case *core.Continue:
		a.leave(s, continues, nil)
	case *core.Return:
		var value *fol.Term
		if cmd.Value != nil {
			value = a.eval(s, cmd.Value)
		}
		a.leave(s, returns, value)
	default:
		a.act(s, cmd)
	}
}

// act takes s through a command that holds no other.
func (a *activation) act(s *state, cmd core.Cmd) {
	switch cmd := cmd.(type) {
	case *core.Eval:
		a.discard(s, cmd.X)
	case core.Expr:
		a.discard(s, cmd)
	case *core.Declare:
		value := a.eval(s, cmd.Value)
		a.write(s, a.place(s, &core.Idn{Pos: cmd.Pos, Var: cmd.Var}, false), value, cmd)
	case *core.Claim:
		if clause := a.spec.Claims[cmd]; clause != nil {
			a.assert(s, core.FaultAssert, clause, a.bodyScope(s), "the assertion can fail").node = cmd
		}
	case *core.Assert:
		a.require(s, cmd.Fault, cmd, a.eval(s, cmd.Cond), claimOf(cmd), cmd.Message)
	case *core.Assume:
		a.assume(s, a.eval(s, cmd.Cond), nil)
	case *core.Print:
		for _, item := range cmd.Items {
			if item.Value != nil {
				a.eval(s, item.Value)
			}
		}
	case *core.Exit:
		a.exit(s, a.eval(s, cmd.Status))
		s.guard = a.c.False
	case *core.Free:
		a.free(s, cmd)
	case *core.Copy:
		a.copy(s, cmd)
	case *core.Fill:
		a.fill(s, cmd)
	case *core.Await:
		a.require(s, "", cmd, a.eval(s, cmd.Cond),
			"the function does not block", "the function may block here; use check for locks and threads")
	case *core.Unmodelled:
		a.refuse(s, cmd, cmd.Reason+" is not modelled")
	default:
		a.refuse(s, cmd, sequentialOnly)
	}
}

const sequentialOnly = "prove covers sequential programs only; use check for threads"

func (a *activation) leave(s *state, to any, value *fol.Term) {
	if !s.dead() {
		a.jumps = append(a.jumps, jump{s.clone(), to, value})
	}
	s.guard = a.c.False
}

// take removes the jumps to a target, of those from an index on, and returns them.
func (a *activation) take(to any, from int) (taken []jump) {
	kept := a.jumps[:from]
	for _, j := range a.jumps[from:] {
		if j.to == to {
			taken = append(taken, j)
		} else {
			kept = append(kept, j)
		}
	}
	a.jumps = kept
	return taken
}

// arrive adds to s the runs that jump to a target.
func (a *activation) arrive(s *state, to any, from int) {
	var states []*state
	for _, j := range a.take(to, from) {
		states = append(states, j.s)
	}
	*s = *a.merge(append(states, s)...)
}

// entering returns the waiting jumps whose label lies in a command.
func (a *activation) entering(cmd core.Cmd) (states []*state) {
	if !slices.ContainsFunc(a.jumps, func(j jump) bool { _, isGoto := j.to.(string); return isGoto }) {
		return nil
	}
	core.Walk(cmd, func(n core.Node) bool {
		if label, ok := n.(*core.Label); ok {
			for _, j := range a.jumps {
				if j.to == label.Name {
					states = append(states, j.s)
				}
			}
		}
		return true
	})
	return states
}

func (a *activation) awaits(cmd core.Cmd) bool { return len(a.entering(cmd)) > 0 }

// block runs body with vars alive, for the runs that come in at the top and for those that jump in.
func (a *activation) block(s *state, vars []*core.Var, cmd core.Cmd, body func()) {
	if len(vars) == 0 {
		body()
		return
	}
	first, outside := a.made, map[*state]bool{}
	for _, j := range a.jumps {
		outside[j.s] = true
	}
	for _, comer := range append(a.entering(cmd), s) {
		a.made = first // each gets the same objects
		delete(outside, comer)
		a.create(comer, vars)
	}
	body()
	a.destroy(s, vars)
	for _, j := range a.jumps {
		if !outside[j.s] {
			a.destroy(j.s, vars)
		}
	}
}

func (a *activation) create(s *state, vars []*core.Var) {
	for _, v := range vars {
		if !a.inMemory(v) {
			s.values[a.slotOf(v, holdsValue)] = a.arbitrary(v.Name, v.Type)
			s.values[a.slotOf(v, holdsIsSet)] = a.c.False
			continue
		}
		name := v.Name
		if v.Hidden {
			name = ""
		}
		address := a.makeObject(s, name, a.c.Int(v.Type.Size))
		if s.values[a.slotOf(v, holdsAddress)] = address; a.frees {
			a.assume(s, a.c.Eq(a.c.Read(a.allocator, a.c.Object(address)), a.c.Int(0)), nil)
		}
	}
}

func (a *activation) destroy(s *state, vars []*core.Var) {
	for _, v := range vars {
		if address := s.values[a.slotOf(v, holdsAddress)]; address != nil {
			a.resize(s, a.c.Object(address), a.c.Int(-1))
		}
		for _, as := range []role{holdsValue, holdsAddress, holdsIsSet} {
			delete(s.values, a.slotOf(v, as))
		}
	}
}

// run walks the body of the function from s, and returns the runs that return.
func (a *activation) run(s *state, args []*fol.Term) []jump {
	s.labels = nil
	a.block(s, a.fn.Params, a.fn.Body, func() {
		a.muted++
		for i, param := range a.fn.Params {
			a.write(s, a.place(s, &core.Idn{Pos: param.Pos, Var: param}, false), args[i], param)
		}
		a.muted--
		a.pre = s.clone()
		a.exec(s, a.fn.Body)
		a.leave(s, returns, nil)
	})
	ends := a.take(returns, 0)
	for _, j := range a.jumps {
		const reason = "a loop that is made of gotos is beyond prove; write it with while, or try check"
		a.refuse(j.s, a.labelNamed(j.to), reason)
	}
	return ends
}

func (a *activation) labelNamed(name any) (found core.Node) {
	core.Walk(a.fn.Body, func(n core.Node) bool {
		if label, ok := n.(*core.Label); ok && label.Name == name {
			found = label
		}
		return found == nil
	})
	return cmp.Or[core.Node](found, a.fn)
}

// bodyScope is that of an annotation among the statements.
func (a *activation) bodyScope(here *state) scope {
	return scope{prover: a.prover, states: func(label spec.Label) *state {
		switch inLoop := len(a.loops) > 0; {
		case label == spec.Here:
			return here
		case label == spec.Pre:
			return a.pre
		case label == spec.LoopEntry && inLoop:
			return a.loops[len(a.loops)-1].entry
		case label == spec.LoopCurrent && inLoop:
			return a.loops[len(a.loops)-1].start
		}
		return here.labels[label]
	}}
}

// meaning returns the value of a term of an annotation. One that has none ends the runs, which rules out a proof.
func (a *activation) meaning(s *state, x *spec.Term, sc scope) (value *fol.Term) {
	if reason := try(func() { value = sc.term(x) }); reason != "" {
		a.refuse(s, x, reason)
		return a.arbitrary("unknown", x.Type)
	}
	return value
}

// formula returns what a clause says.
func (a *activation) formula(s *state, clause *spec.Clause, sc scope) *fol.Term {
	cond := a.meaning(s, clause.X, sc)
	if clause.When != nil {
		return a.c.Implies(a.meaning(s, clause.When, a.contractScope(a.args, a.pre, a.pre)), cond)
	}
	return cond
}

// assert demands a clause and then assumes it, as far as its mode says to.
func (a *activation) assert(s *state, kind core.Fault, clause *spec.Clause, sc scope, failure string) *goal {
	what := subject{kind, clause.Pos, a.fn.Name, clause.Text}
	return a.establish(s, what, clause, a.formula(s, clause, sc), sc, fmt.Sprint(failure, ": ", clause.Text))
}

// establish is assert for a formula that has been worked out.
func (a *activation) establish(s *state, what subject, clause *spec.Clause, cond *fol.Term, sc scope,
	failure string) *goal {
	if clause.Mode == spec.Admit {
		a.admit(clause)
		a.assume(s, cond, nil)
		return &goal{}
	}
	g := a.demand(s, what, cond, failure)
	if g.state != nil {
		g.reads = a.readsOf(clause.X, sc)
	}
	if clause.Mode != spec.Check {
		a.assume(s, cond, &g.subject)
	}
	return g
}

func (p *prover) admit(clause *spec.Clause) {
	p.assuming("some clauses are admitted", clause.Pos, "this is admitted, not proved: %s", clause.Text)
}
