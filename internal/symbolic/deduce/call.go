package deduce

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// deepestCall bounds the calls within one another that a search for a real run follows into a recursion.
const deepestCall = 4

// call takes s through a call, and returns its value.
func (a *activation) call(s *state, x *core.Call, used bool) *fol.Term {
	if x.Func == nil || len(x.Args) != len(x.Func.Params) {
		a.refuse(s, x, "a call through a pointer is beyond prove; try check")
	}
	if s.dead() {
		return a.nothing(x.Type)
	}
	args, each, mark := make([]*fol.Term, len(x.Args)), make([]func(), len(x.Args)), len(a.log)
	for i, arg := range x.Args {
		each[i] = func() { args[i] = a.eval(s, arg) }
	}
	a.operands(s, x, x.Order, each...)
	a.settle(mark)
	mark = len(a.log)
	defer a.seal(mark)
	if e := a.effectsOf(x.Func); a.spec.IsGhost(x.Pos) && (e.exits || e.stops) {
		a.refuse(s, x, "ghost code may not call "+x.Func.Name+", which can end the program")
	}
	switch f := x.Func; {
	case s.dead():
		return a.nothing(x.Type)
	case isUnknown(f):
		a.useUnknown(s, x, args)
	case a.real && !a.trusted(f) && a.depthIn(f) >= deepestCall:
		s.guard = a.c.False
		return a.nothing(x.Type)
	case a.real && !a.trusted(f):
		if a.spec.Contracts[f] != nil {
			a.requirePrecondition(s, x, bind(f, args))
		}
		return a.enter(s, x, args, used)
	case a.spec.Contracts[f] != nil:
		return a.useContract(s, x, bind(f, args))
	case a.recursive(f):
		a.useEffects(s, x, nil, nil)
		a.requireEndOf(s, x, nil)
		a.suspect(s, noContract(f))
		return a.resultOf(x)
	}
	return a.enter(s, x, args, used)
}

// useUnknown forgets the objects that are given to a function of which nothing is known.
func (a *activation) useUnknown(s *state, x *core.Call, args []*fol.Term) {
	c, what := a.c, "what "+x.Func.Name+" writes"
	advice := x.Func.Name + " has neither a body nor a contract, and may write through its pointers; give it a contract"
	var areas []*area
	for _, arg := range args {
		if arg.Sort == fol.Pointer {
			k := c.Var("k", fol.Int)
			written := a.ranging(c.Shift(c.Pointer(c.Object(arg), c.Int(0)), k, 1), core.Uint8, k, nil, nil)
			a.record(s, &access{area: written, guard: s.guard, writes: true, node: x, what: what, vague: advice})
			areas = append(areas, written)
		}
	}
	a.apply(s, a.writing(x.Func.Name, x, areas))
	a.suspect(s, advice)
}

func noContract(f *core.Func) string {
	return fmt.Sprintf("the recursive function %s has no contract; write one, or use check", f.Name)
}

func (a *activation) depthIn(f *core.Func) (depth int) {
	for ; a != nil; a = a.caller {
		if a.fn == f {
			depth++
		}
	}
	return depth
}

func bind(f *core.Func, args []*fol.Term) map[*core.Var]*fol.Term {
	bound := map[*core.Var]*fol.Term{}
	for i, param := range f.Params {
		bound[param] = args[i]
	}
	return bound
}

func (a *activation) resultOf(x *core.Call) *fol.Term {
	if x.Type == core.Void {
		return a.c.True
	}
	return a.arbitrary(x.Func.Name, x.Type)
}

// enter walks the body of a callee, as part of its caller.
func (a *activation) enter(s *state, x *core.Call, args []*fol.Term, used bool) *fol.Term {
	inner := &activation{walk: a.walk, fn: x.Func, caller: a, site: a.position(x), args: bind(x.Func, args)}
	if x.Func.Bodiless {
		brief := "'" + x.Func.Name + "' has no body, and is taken to return any value and change nothing"
		a.assuming(brief, x.Func.Pos, "%s has no contract", x.Func.Name)
	}
	a.entered[x.Func] = a.entered[x.Func] || a.muted == 0
	before, mark, made := s.clone(), len(a.log), a.made
	value := a.nothing(x.Type)
	for _, end := range inner.run(s, args) {
		if end.value == nil && used && x.Type != core.Void && !x.Lenient && a.task.Faults[core.FaultUninit] {
			a.require(end.s, core.FaultUninit, x, a.c.False,
				x.Func.Name+" returns a value", x.Func.Name+" can end without a value")
		}
		switch {
		case end.value == nil && x.Lenient || x.Type == core.Void:
			end.value = a.nothing(x.Type)
		case end.value == nil:
			end.value = a.resultOf(x)
		}
		for part, held := range before.values { // in a recursion they were the callee's too
			if part.isLocal() {
				end.s.values[part] = held
			}
		}
		merged, isThis := a.join(end.s, s.clone())
		*s, value = *merged, a.c.Ite(isThis, end.value, value)
	}
	s.labels = before.labels
	for _, x := range a.log[mark:] {
		if x.area != nil && !x.anywhere() {
			isLocal := x.slot != nil && x.slot.isLocal()
			x.private = isLocal || x.slot == nil && a.c.Lt(a.c.Object(x.address), a.c.Int(-made)).IsTrue()
		}
	}
	return value
}

// contractScope is that of a contract, between the states on entry and on return.
func (p *prover) contractScope(args map[*core.Var]*fol.Term, pre, here *state) scope {
	return scope{prover: p, bound: args, states: func(label spec.Label) *state {
		if label == spec.Pre {
			return pre
		}
		return here
	}}
}

// ending is a way for a function to end. Its value is the word that its clauses are listed with.
type ending string

const (
	byReturn ending = ""
	byExit   ending = "exits "
)

func (how ending) clauses(b *spec.Behavior) []spec.Clause {
	if how == byExit {
		return b.Exits
	}
	return b.Ensures
}

func inBehavior(b *spec.Behavior, text string) string {
	if b.Name == "" {
		return text
	}
	return "behavior " + b.Name + ": " + text
}

func (a *activation) requirePrecondition(s *state, x *core.Call, args map[*core.Var]*fol.Term) {
	f, pre := x.Func, s.clone()
	sc := a.contractScope(args, pre, pre)
	for _, b := range a.spec.Contracts[f].Behaviors {
		for _, clause := range b.Requires {
			text := inBehavior(b, clause.Text)
			cond := a.c.Implies(a.meaning(s, b.Assumes, sc), a.meaning(s, clause.X, sc))
			failure := fmt.Sprintf("the call can break the precondition of %s: %s", f.Name, text)
			what := a.subject(core.FaultPrecondition, x, f.Name+" requires "+text)
			g := a.establish(s, what, &clause, cond, sc, failure)
			g.node, g.args = x, args
		}
	}
}

// useContract demands the callee's precondition, forgets what it may write, and assumes its postcondition.
func (a *activation) useContract(s *state, x *core.Call, args map[*core.Var]*fol.Term) *fol.Term {
	f, contract := x.Func, a.spec.Contracts[x.Func]
	if a.trusted(f) {
		a.assuming("the contracts of functions with no body are assumed", f.Pos,
			"%s has no body here, so its contract is assumed", f.Name)
	}
	a.requirePrecondition(s, x, args)
	a.requireEndOf(s, x, args)
	if a.effectsOf(f).reads && !a.trusted(f) && s.values[a.taken] != a.everySet {
		notResult := func(q *fol.Term) *fol.Term {
			cond := a.c.True
			for _, own := range contract.Copies {
				if own.Result {
					cond = a.c.Not(a.inside(a.cell(args[own.Param], own.Type), q, 1))
				}
			}
			return cond
		}
		a.takeAsSet(s, x, notResult, f.Name+" may read while it is unset")
	}
	pre := s.clone()
	before := a.contractScope(args, pre, pre)
	through := &cut{what: "the contract of " + f.Name, first: a.c.Mark()}
	a.useEffects(s, x, a.limitsOf(s, f, before), args)
	after := a.contractScope(args, pre, s)
	after.result = a.resultOf(x)
	through.last, s.facts = a.c.Mark(), append(s.facts, &fact{guard: s.guard, cond: a.c.True, cut: through})
	if a.effectsOf(f).exits {
		exits := a.c.Fresh("exits", fol.Bool)
		exiting := a.branch(s, exits)
		atExit := a.contractScope(args, pre, exiting)
		atExit.status = a.arbitrary("status", core.Int32)
		a.assumeOutcome(exiting, f, before, atExit, byExit)
		a.exit(exiting, atExit.status)
	}
	a.assumeOutcome(s, f, before, after, byReturn)
	return after.result
}

func (a *activation) assumeOutcome(s *state, f *core.Func, before, after scope, how ending) {
	for _, b := range a.spec.Contracts[f].Behaviors {
		for _, clause := range how.clauses(b) {
			if clause.Mode != spec.Check {
				source := &subject{core.FaultPostcondition, clause.Pos, f.Name, inBehavior(b, string(how)+clause.Text)}
				a.assume(s, a.c.Implies(a.meaning(s, b.Assumes, before), a.meaning(s, clause.X, after)), source)
			}
		}
	}
}

// useEffects forgets what a callee may write: what its assigns clauses allow or, with none, what its text may write.
func (a *activation) useEffects(s *state, x *core.Call, limits []limit, args map[*core.Var]*fol.Term) {
	c, f, e := a.c, x.Func, a.effectsOf(x.Func)
	what, vague := "what "+f.Name+" assigns", ""
	var areas []*area
	if i := slices.IndexFunc(limits, func(l limit) bool { return l.applies.IsTrue() }); i >= 0 {
		areas = limits[i].areas
	} else {
		areas, vague = a.effectAreas(e), f.Name+" has no assigns clause; write one"
	}
	if e.reads {
		a.log = append(a.log, &access{area: &area{t: core.Uint8}, guard: s.guard, node: x})
	}
	for _, written := range areas {
		write := &access{area: written, guard: s.guard, writes: true, node: x, what: what, vague: vague}
		write.only = func(q *fol.Term, size int64) *fol.Term {
			var all []*fol.Term
			for _, l := range limits {
				if !slices.Contains(l.areas, written) {
					all = append(all, c.Implies(l.applies, a.reaches(l.areas, q, size)))
				}
			}
			return c.And(all...)
		}
		if written.slot != nil {
			write.what, write.guard = written.slot.name, c.And(s.guard, a.allows(limits, written.slot))
		}
		a.record(s, write)
	}
	trusted := slices.Clone(limits)
	for i, l := range trusted {
		if !a.trusted(f) {
			trusted[i].applies = a.trusting(s, l)
		}
	}
	if vague == "" && !a.trusted(f) { // what a broken clause would let through
		areas = slices.Concat(areas, a.effectAreas(e))
	}
	for i, written := range areas {
		if part := written.slot; part != nil && !hasSlot(areas[:i], part) {
			s.values[part] = c.Ite(a.allows(trusted, part), a.anyValue(part), s.values[part])
		}
	}
	ch := a.within(trusted, a.writing(f.Name, x, areas))
	contract := cmp.Or(a.spec.Contracts[f], &spec.Contract{})
	ch.allocates, ch.frees = e.allocates && contract.AllocatesNothing == nil, e.frees && contract.FreesNothing == nil
	if ch.allocates {
		a.record(s, &access{guard: s.guard, allocates: true, node: x})
	}
	if ch.frees {
		a.record(s, &access{guard: s.guard, frees: c.Fresh("freed", fol.Int), node: x})
	}
	a.apply(s, ch)
	a.useCopies(s, x, args)
}

// reaches states that some of the size bytes at q lie in one of areas.
func (a *activation) reaches(areas []*area, q *fol.Term, size int64) *fol.Term {
	var options []*fol.Term
	for _, x := range areas {
		if x.slot == nil {
			options = append(options, a.overlap(x, a.cell(q, core.ArrayOf(core.Uint8, size))))
		}
	}
	return a.c.Or(options...)
}

// allows states that none of limits keeps a slot as it is.
func (a *activation) allows(limits []limit, part *slot) *fol.Term {
	var all []*fol.Term
	for _, l := range limits {
		all = append(all, a.c.Implies(l.applies, a.c.Bool(hasSlot(l.areas, part))))
	}
	return a.c.And(all...)
}

func (a *activation) effectAreas(e *effects) (areas []*area) {
	for _, v := range a.program.Globals {
		if !a.inMemory(v) && (e.globals[v] || e.everything && !a.isConstant(v)) {
			areas = append(areas, &area{slot: a.slotOf(v, holdsValue), t: v.Type})
		}
	}
	if e.everything {
		return append(areas, &area{t: core.Uint8})
	}
	for _, t := range e.types {
		areas = append(areas, &area{t: t})
	}
	return areas
}

// useCopies forgets the objects that belong to a call: its result, and the structs that it was given.
func (a *activation) useCopies(s *state, x *core.Call, args map[*core.Var]*fol.Term) {
	if args == nil {
		return
	}
	for _, own := range a.spec.Contracts[x.Func].Copies {
		target := a.cell(args[own.Param], own.Type)
		a.record(s, &access{area: target, guard: s.guard, writes: true, node: x, what: "the result of " + x.Func.Name})
		a.overwrite(s, target, func(memory *slot, _, q *fol.Term) *fol.Term { return a.c.Read(a.anyValue(memory), q) })
		if own.Result {
			a.setBytes(s, target)
		}
	}
}

// wantsEnd states that a variant must hold here. It need not where the function's terminates clause is false.
func (a *activation) wantsEnd(n core.Node) *fol.Term {
	if a.root == nil || a.spec.IsGhost(n.At()) {
		return a.c.True
	}
	if contract := a.spec.Contracts[a.root.fn]; contract != nil && contract.Terminates != nil {
		return a.mustEnd
	}
	return a.c.True
}

// promisedEnd states that what stands at n must end: the root has promised that, or it is ghost code.
func (a *activation) promisedEnd(n core.Node) *fol.Term {
	if a.spec.IsGhost(n.At()) || a.caller != nil && a.spec.IsGhost(a.site) {
		return a.c.True
	}
	return a.mustEnd
}

// requireEnd demands that ends holds where an end is promised. A failure shows only that a variant is missing.
func (a *activation) requireEnd(s *state, n core.Node, ends *fol.Term, claim, advice string) {
	if cond := a.c.Implies(a.promisedEnd(n), ends); !cond.IsTrue() {
		unsure := s.clone()
		a.suspect(unsure, advice)
		a.demand(unsure, a.subject(core.FaultVariant, n, claim), cond, advice)
	}
}

// requireEndOf demands that a call ends, where that is promised.
func (a *activation) requireEndOf(s *state, x *core.Call, args map[*core.Var]*fol.Term) {
	c, f, at := a.c, x.Func, a.position(x)
	contract := cmp.Or(a.spec.Contracts[f], &spec.Contract{})
	sc := a.contractScope(args, s, s)
	inCycle := a.root != nil && (f == a.root.fn || a.effectsOf(f).reaches[a.root.fn])
	if inCycle {
		a.checkDescent(s, x, contract, sc)
	}
	claim := f.Name + " ends"
	switch clause := contract.Terminates; {
	case clause != nil:
		ends := a.meaning(s, clause.X, sc)
		if cond := c.Implies(a.promisedEnd(x), ends); !cond.IsTrue() {
			failure := "the call can come where " + f.Name + " need not end: " + clause.Text
			a.demand(s, a.subject(core.FaultVariant, x, claim+": "+clause.Text), cond, failure)
		}
		if !ends.IsTrue() {
			a.partial = cmp.Or(a.partial, at.Where()+": "+f.Name+" does not promise to end")
		}
	case !a.trusted(f) && !a.spec.IsGhost(f.Pos) && !a.surelyEnds(f):
		a.partial = cmp.Or(a.partial, at.Where()+": "+f.Name+" has no variant")
		a.requireEnd(s, x, c.False, claim, f.Name+" must end, so give it a terminates clause and variants")
	}
}

// surelyEnds reports whether the obligations of f and its callees show that it ends, though it does not promise to.
func (a *activation) surelyEnds(f *core.Func) bool {
	e := a.effectsOf(f)
	for g := range e.reaches {
		contract := cmp.Or(a.spec.Contracts[g], &spec.Contract{})
		when := contract.Terminates
		conditional := when != nil && (when.X.Op != spec.Const || isFalse(when.X))
		if conditional || a.recursive(g) && contract.Decreases == nil {
			return false
		}
	}
	return e.endless == nil
}

// checkDescent demands that a recursive call decreases the variant.
func (a *activation) checkDescent(s *state, x *core.Call, callee *spec.Contract, sc scope) {
	c, root := a.c, a.root
	own := a.spec.Contracts[root.fn]
	if own == nil || own.Decreases == nil || callee.Decreases == nil {
		a.partial = cmp.Or(a.partial, a.position(x).Where()+": this recursion has no variant")
		const advice = "the recursion must end, and has no variant; write a decreases clause"
		a.requireEnd(s, x, c.False, "the recursion ends", advice)
		return
	}
	before := a.meaning(s, own.Decreases.X, a.contractScope(root.args, a.entry, a.entry))
	decreases := c.And(c.Le(c.Int(0), before), c.Lt(a.meaning(s, callee.Decreases.X, sc), before))
	a.demand(s, a.subject(core.FaultVariant, x, own.Decreases.Text), c.Implies(a.wantsEnd(x), decreases),
		"the call can come with the variant negative, or not decrease it: "+own.Decreases.Text)
}
