package deduce

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// roots returns the functions that are proved on their own. Any other is proved where it is called.
func (p *prover) roots() (roots []*core.Func) {
	main := p.program.Main
	for _, f := range p.program.Funcs {
		alone := !p.called[f] && (main == nil || p.annotated[f])
		switch {
		case f == main || f == p.program.Init || f.Library:
		case p.spec.Contracts[f] != nil || p.recursive(f) || alone:
			roots = append(roots, f)
		}
	}
	if main != nil {
		roots = append(roots, main)
	}
	if init := p.program.Init; init != nil && (main == nil || !p.startsProgram(main)) {
		roots = append(roots, init)
	}
	return roots
}

// walkRoots walks the roots, and then each annotated function that none of them has reached.
func (p *prover) walkRoots() (walks []*walk) {
	visit := func(f *core.Func) {
		p.entered[f], walks = true, append(walks, p.walk(f, tactic{}))
		walks[len(walks)-1].noteUnreachedGlobals()
		walks[len(walks)-1].listUnreached()
	}
	for _, f := range p.roots() {
		visit(f)
	}
	for _, f := range slices.Backward(p.program.Funcs) { // callers first, as a rule
		if p.annotated[f] && !p.entered[f] {
			visit(f)
		}
	}
	return walks
}

// listUnreached adds a goal for each clause of the root that no run comes to, so that the report still has it.
func (w *walk) listUnreached() {
	f := w.root.fn
	list := func(kind core.Fault, clause spec.Clause) {
		met := slices.ContainsFunc(w.goals, func(g *goal) bool { return g.pos == clause.Pos })
		if !met && clause.Mode != spec.Admit && !w.cutShort {
			what := subject{kind, clause.Pos, f.Name, clause.Text + " (no run comes here)"}
			w.goals = append(w.goals, &goal{subject: what, cond: w.c.True})
		}
	}
	refused := slices.ContainsFunc(w.goals, func(g *goal) bool { return g.kind == "" && g.cond.IsFalse() })
	if refused { // the runs that were refused may well come there
		return
	}
	core.Walk(f.Body, func(n core.Node) bool {
		if claim, ok := n.(*core.Claim); ok && w.spec.Claims[claim] != nil {
			list(core.FaultAssert, *w.spec.Claims[claim])
		}
		if loop, ok := n.(*core.Loop); ok && w.spec.Loops[loop] != nil {
			for _, clause := range w.spec.Loops[loop].Invariants {
				list(core.FaultInvariantEntry, clause)
			}
		}
		return true
	})
	for _, b := range cmp.Or(w.spec.Contracts[f], &spec.Contract{}).Behaviors {
		for _, clause := range b.Ensures {
			list(core.FaultPostcondition, clause)
		}
	}
}

// noteUnreachedGlobals says so where it matters that the file is taken to be the whole program.
func (w *walk) noteUnreachedGlobals() {
	var globals []*core.Var
	var given []*access
	for _, x := range w.log {
		switch {
		case x.area == nil:
		case x.slot != nil && !x.slot.isLocal() && !slices.Contains(globals, x.slot.v):
			globals = append(globals, x.slot.v)
		case x.address != nil && !w.c.Object(x.address).IsConst():
			given = append(given, x)
		}
	}
	for _, v := range globals {
		mayReach := slices.ContainsFunc(given, func(x *access) bool { return w.related(v.Type, x.t) })
		if mayReach && w.program.Main == nil && !w.isConstant(v) && !v.Hidden && !w.spec.IsGhost(v.Pos) {
			w.assuming("no pointer is taken to reach a global whose address the file never takes", v.Pos,
				"no pointer is taken to reach %s, as this file never takes its address", v.Name)
		}
	}
}

// startsProgram reports whether f is proved from the program's first state, not from any.
func (p *prover) startsProgram(f *core.Func) bool {
	contract := cmp.Or(p.spec.Contracts[f], &spec.Contract{})
	for _, b := range contract.Behaviors {
		if len(b.Requires) > 0 {
			return false
		}
	}
	return f == p.program.Main && !p.called[f] && !p.recursive(f) || f == p.program.Init
}

// walk executes a root between its precondition and its postcondition.
func (p *prover) walk(f *core.Func, how tactic) *walk {
	w := &walk{prover: p, tactic: how, mustEnd: p.c.False, objectNames: map[int64]string{}}
	s := w.start(f)
	a := &activation{walk: w, fn: f}
	args := make([]*fol.Term, len(f.Params))
	for i, param := range f.Params {
		if args[i] = w.arbitrary(param.Name, param.Type); param.Type.Kind == core.KindPointer {
			symbol := w.c.Declare(param.Name, fol.Pointer)
			symbol.Range.Lo = new(big.Int)
			args[i] = w.c.Apply(symbol)
		}
	}
	contract := p.spec.Contracts[f]
	if contract == nil && p.recursive(f) {
		p.suspect(s, noContract(f))
	}
	if a.args, w.root = bind(f, args), a; contract != nil {
		a.open(s, contract)
	}
	for i, param := range f.Params {
		args[i] = a.args[param]
	}
	w.entry, w.log = s.clone(), nil
	for _, end := range a.run(s, args) {
		if contract != nil {
			a.ensure(end, contract)
		}
	}
	return w
}

// start returns the state in which f starts. Only the constants have their first values, unless f starts the program.
func (w *walk) start(f *core.Func) *state {
	if w.startsProgram(f) {
		s := w.firstState(anyVariable)
		if f != w.program.Init {
			w.initialise(s)
		}
		return s
	}
	s, constants := w.anyState(), false
	for _, v := range w.program.Globals {
		constants = constants || w.isConstant(v)
	}
	if init := w.program.Init; !constants || init != nil && w.effectsOf(init).allocates {
		return s
	}
	first := w.firstState(anyVariable)
	w.muted++ // Init is proved elsewhere
	w.initialise(first)
	w.muted--
	if first.dead() || !first.guard.IsTrue() {
		return s
	}
	c := w.c
	for _, memory := range w.ordered {
		w.update(s, memory, func(q, old *fol.Term) *fol.Term {
			return c.Ite(w.isGlobal(c.Object(q), w.isConstant), c.Read(first.values[memory], q), old)
		})
	}
	for _, part := range w.shared() {
		if part.v != nil && w.isConstant(part.v) {
			s.values[part] = first.values[part]
		}
	}
	return s
}

func (w *walk) initialise(s *state) {
	if init := w.program.Init; init != nil {
		outer := &activation{walk: w, fn: init}
		outer.enter(s, &core.Call{Pos: init.Pos, Func: init, Type: core.Void}, nil, false)
	}
}

// open assumes the precondition, and adds the goals that are about the contract alone.
func (a *activation) open(s *state, contract *spec.Contract) {
	c := a.c
	for _, own := range contract.Copies {
		name := own.Param.Name
		if own.Result {
			name = ""
		}
		a.args[own.Param] = a.makeObject(s, name, c.Int(own.Type.Size))
		a.setBytes(s, a.cell(a.args[own.Param], own.Type))
	}
	if len(contract.Copies) > 0 {
		s.values[a.taken] = a.everySet
	}
	sc := a.contractScope(a.args, s, s)
	for _, b := range contract.Behaviors {
		for _, clause := range b.Requires {
			if clause.Mode == spec.Admit {
				a.admit(&clause)
			}
			if clause.Mode != spec.Check {
				a.assume(s, c.Implies(a.meaning(s, b.Assumes, sc), a.meaning(s, clause.X, sc)), nil)
				a.precondition = s.clone()
			}
		}
	}
	a.entry = s.clone()
	for _, clause := range contract.Covers {
		clause.Mode = spec.Check
		a.assert(s, core.FaultPostcondition, &clause, sc, "there are arguments for which this is not so")
	}
	a.limits = a.limitsOf(s, a.fn, sc)
	listed := func(what subject) { a.demand(s, what, c.True, "") }
	for _, l := range a.limits {
		listed(l.subject)
	}
	for _, clause := range []*spec.Clause{contract.AllocatesNothing, contract.FreesNothing} {
		if clause != nil {
			listed(a.promise(clause))
		}
	}
	for _, b := range contract.Behaviors {
		for _, clause := range b.Exits {
			listed(subject{core.FaultPostcondition, clause.Pos, a.fn.Name, inBehavior(b, "exits "+clause.Text)})
		}
	}
	if clause := contract.Terminates; clause != nil {
		if a.mustEnd = a.meaning(s, clause.X, sc); !a.mustEnd.IsTrue() {
			a.partial = cmp.Or(a.partial, clause.Where()+": "+a.fn.Name+" does not promise to end")
		}
	}
}

// ensure adds the goals at a return.
func (a *activation) ensure(end jump, contract *spec.Contract) {
	s := end.s
	sc := a.contractScope(maps.Clone(a.args), a.entry, s)
	if sc.result = end.value; end.value == nil && a.fn.Result != core.Void {
		sc.result = a.zero(a.fn.Result)
		if a.fn.Name != "main" {
			what := subject{core.FaultPostcondition, a.fn.Pos, a.fn.Name, "a value is returned"}
			a.demand(s, what, a.c.False, a.fn.Name+" can end without a value")
			a.assume(s, a.c.False, &what)
		}
	}
	a.demandOutcome(s, contract, sc, byReturn)
}

// exit adds the goals where the program ends inside the root.
func (a *activation) exit(s *state, status *fol.Term) {
	if a.root == nil || a.spec.Contracts[a.root.fn] == nil {
		return
	}
	sc := a.contractScope(a.root.args, a.entry, s)
	sc.status = a.asInteger(status)
	a.root.demandOutcome(s, a.spec.Contracts[a.root.fn], sc, byExit)
}

func (a *activation) demandOutcome(s *state, contract *spec.Contract, sc scope, how ending) {
	before := a.contractScope(a.args, a.entry, a.entry)
	for _, b := range contract.Behaviors {
		for _, clause := range how.clauses(b) {
			what := subject{core.FaultPostcondition, clause.Pos, a.fn.Name, inBehavior(b, string(how)+clause.Text)}
			cond := a.c.Implies(a.meaning(s, b.Assumes, before), a.meaning(s, clause.X, sc))
			g := a.establish(s, what, &clause, cond, sc, "the postcondition can fail: "+what.text)
			g.result, g.returns = sc.result, how == byReturn
		}
	}
}
