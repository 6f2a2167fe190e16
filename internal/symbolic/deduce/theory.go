package deduce

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// kindLemma is the kind of the obligations that the logic has of its own.
const kindLemma core.Fault = "lemma"

// function is a function of the logic. Its symbol takes the slots that it reads before its own parameters.
type function struct {
	*fol.Symbol
	reads []labelled
}

// labelled is a slot in the state that one of a function's labels stands for.
type labelled struct {
	label int
	slot  *slot
}

// theorem is a lemma or an axiom.
type theorem struct {
	*spec.Lemma
	formula *fol.Term
	subject *subject
}

func (sc scope) apply(t *spec.Term) *fol.Term {
	f := sc.functions[t.Func]
	var args []*fol.Term
	for _, read := range f.reads {
		args = append(args, sc.slotAt(t.Labels[read.label], read.slot))
	}
	return sc.c.Apply(f.Symbol, append(args, sc.terms(t.Args)...)...)
}

// slotsRead calls visit on each slot that t itself reads, with the label of its state.
func (p *prover) slotsRead(t *spec.Term, visit func(spec.Label, *slot)) {
	switch {
	case t.Op == spec.Apply:
		for _, read := range p.functions[t.Func].reads {
			visit(t.Labels[read.label], read.slot)
		}
	case t.Op == spec.Variable && !p.inMemory(t.Var):
		visit(t.Labels[0], p.slotOf(t.Var, holdsValue))
	case t.Op == spec.Variable || t.Op == spec.Load:
		visit(t.Labels[0], p.byType[t.Type])
	case t.Op == spec.Initialized:
		visit(t.Labels[0], p.known)
	case len(t.Labels) > 0:
		visit(t.Labels[0], p.extents)
	}
}

// findReads works out which slots f depends on.
func (p *prover) findReads(source *spec.Func, f *function) {
	add := func(label int, part *slot) {
		if read := (labelled{label, part}); label >= 0 && !slices.Contains(f.reads, read) {
			f.reads = append(f.reads, read)
		}
	}
	atOwnLabel := func(label spec.Label, part *slot) { add(slices.Index(source.Labels, label), part) }
	atEveryLabel := func(_ spec.Label, part *slot) {
		for label := range source.Labels {
			add(label, part)
		}
	}
	for _, part := range p.shared() {
		if source.ReadsAll {
			atEveryLabel("", part)
		}
	}
	for found := -1; found < len(f.reads); { // a recursive call may swap the labels
		found = len(f.reads)
		for _, t := range append([]*spec.Term{source.Body}, source.Reads...) {
			t.Walk(func(t *spec.Term) { p.slotsRead(t, atOwnLabel) })
		}
		for _, c := range source.Cases {
			c.X.Walk(func(t *spec.Term) { p.slotsRead(t, atEveryLabel) })
		}
	}
}

// anyStates returns a scope in which each slot at each label is
// a variable, those variables, and what keeps them in their types.
func (p *prover) anyStates(labels []spec.Label) (sc scope, vars []*fol.Term, typed func(used *fol.Term) *fol.Term) {
	states, ranges := map[spec.Label]*state{}, map[*fol.Term]fol.Interval{}
	for _, label := range labels {
		states[label] = &state{values: map[*slot]*fol.Term{}}
		for _, part := range p.shared() {
			v := p.c.Var(part.name+"_"+string(label), part.sort)
			if states[label].values[part], vars = v, append(vars, v); part.role == holdsValue {
				ranges[v] = rangeOf(part.t)
			}
		}
	}
	typed = func(used *fol.Term) *fol.Term {
		var all []*fol.Term
		for _, v := range vars {
			if used.Uses(v) {
				all = append(all, p.c.In(v, ranges[v]))
			}
		}
		return p.c.And(all...)
	}
	return scope{prover: p, states: func(label spec.Label) *state { return states[label] }}, vars, typed
}

// closed returns what a lemma says, for all states.
func (p *prover) closed(lemma *spec.Lemma) *fol.Term {
	sc, vars, typed := p.anyStates(lemma.Labels)
	body := sc.term(lemma.X)
	return p.c.Forall(vars, p.c.Implies(typed(body), body))
}

// declareTheory gives the functions of the logic their meaning, and returns the goals of its lemmas.
func (p *prover) declareTheory() (goals []*goal) {
	refuse := func(at core.Pos, name, reason string) {
		goals = append(goals, &goal{subject: subject{pos: at, text: name}, cond: p.c.False, failure: reason})
	}
	for _, source := range p.spec.Funcs {
		if reason := try(func() { p.declareFunction(source) }); reason != "" {
			refuse(source.Pos, source.Name+" is well defined", reason)
		}
	}
	for _, lemma := range p.spec.Lemmas {
		what := subject{kind: kindLemma, pos: lemma.Pos, text: lemma.Name + ": " + lemma.Text}
		made := &theorem{Lemma: lemma, subject: &what}
		if reason := try(func() { made.formula = p.closed(lemma) }); reason != "" {
			refuse(lemma.Pos, lemma.Name, reason)
			continue
		}
		if lemma.Axiom {
			p.axioms = append(p.axioms, made.formula)
			p.assuming("the axioms are assumed", lemma.Pos, "the axiom %s is assumed", lemma.Name)
			continue
		}
		failure := "the lemma " + lemma.Name + " is false"
		g := &goal{subject: what, cond: made.formula, lemmas: slices.Clip(p.lemmas), failure: failure}
		if goals = append(goals, g); lemma.Mode != spec.Check {
			p.lemmas = append(p.lemmas, made)
		}
	}
	return goals
}

func (p *prover) declareFunction(source *spec.Func) {
	f := &function{}
	p.functions[source] = f
	p.findReads(source, f)
	sc, _, _ := p.anyStates(source.Labels)
	sc, params, typed := sc.binding(source.Params)
	var hidden []*fol.Term
	for _, read := range f.reads {
		hidden = append(hidden, sc.slotAt(source.Labels[read.label], read.slot))
	}
	f.Symbol = p.c.Declare(source.Name, sortOf(source.Result), append(hidden, params...)...)
	f.Logic = true
	switch {
	case source.Body != nil:
		p.define(source, f, sc.term(source.Body), params, typed)
	case source.Cases != nil:
		f.Cases, f.Inversion = []*fol.Term{}, p.c.False
		for _, c := range source.Cases {
			f.Cases, f.Inversion = append(f.Cases, p.closed(c)), p.c.Or(f.Inversion, p.derivedBy(c, f.Params))
		}
	default:
		f.Range = rangeOf(source.Result)
	}
}

// derivedBy states that a case of an inductive predicate gives it for params.
func (p *prover) derivedBy(c *spec.Lemma, params []*fol.Term) *fol.Term {
	sc, vars, _ := p.anyStates(c.Labels)
	var premises []*fol.Term
	x := c.X
	for ; x.Op != spec.Apply; x = x.Args[len(x.Args)-1] {
		if x.Op == spec.Implies {
			premises = append(premises, sc.term(x.Args[0]))
			continue
		}
		inner, more, typed := sc.binding(x.Vars)
		sc, vars, premises = inner, append(vars, more...), append(premises, typed)
	}
	var known, values []*fol.Term // the variables that a parameter gives
	for i, arg := range sc.term(x).Args {
		if slices.Contains(vars, arg) && !slices.Contains(known, arg) {
			known, values = append(known, arg), append(values, params[i])
		} else {
			premises = append(premises, p.c.Eq(params[i], arg))
		}
	}
	return p.c.Exists(vars, p.c.Instance(p.c.And(premises...), known, values))
}

// define gives f its body. A recursion that never ends could define a function that does not exist, such as
// f(n) = f(n) + 1, and so prove anything. So some measure must fall at each call. If it can fall for ever, the
// definition holds only where the measure is not negative, which leaves the function's other values open.
func (p *prover) define(source *spec.Func, f *function, body *fol.Term, params []*fol.Term, typed *fol.Term) {
	c := p.c
	if !body.Contains(func(t *fol.Term) bool { return t.Symbol == f.Symbol }) {
		f.Body = body
		return
	}
	var measures []*fol.Term
	for _, a := range slices.Backward(params) {
		for _, b := range append([]*fol.Term{c.Int(0)}, params...) {
			if a.Sort == fol.Int && b.Sort == fol.Int && a != b {
				measures = append(measures, c.Sub(a, b))
			}
		}
	}
	const least = -1 << 16 // any bound will do
	for _, everywhere := range []bool{true, false} {
		for _, measure := range measures {
			domain := c.True
			if !everywhere {
				domain = c.And(typed, c.Le(c.Int(0), measure))
			}
			descends := p.atEachCall(body, f.Symbol, func(call *fol.Term) *fol.Term {
				return c.And(c.Le(c.Int(least), measure), c.Lt(c.Instance(measure, f.Params, call.Args), measure))
			})
			if p.holds(c.Forall(f.Params, c.Implies(domain, descends))) {
				if f.Body, f.Recursive = body, true; !everywhere {
					f.Domain = domain
					const format = "the recursion of %s may go on for ever, so it is defined only where it does not"
					p.note(source.Pos, format, source.Name)
				}
				return
			}
		}
	}
	f.Inexact = true
	panic(meaningless{cmp.Or(p.outOfBudget(), fmt.Sprintf(
		"no parameter of %s, and no difference of two, was found to fall at each recursive call; "+
			"use axioms or an inductive predicate", source.Name))})
}

// holds reports whether a closed formula is easily proved. With no solver it is taken to be.
func (p *prover) holds(formula *fol.Term) bool {
	if formula.IsConst() || p.solver == nil {
		return !formula.IsFalse()
	}
	return p.solver.Decide(fol.Quick, &fol.Query{Goal: formula})[0].Status == fol.Proved
}

// atEachCall states that cond holds of each call of f in t, wherever the value of t depends on that call.
func (p *prover) atEachCall(t *fol.Term, f *fol.Symbol, cond func(call *fol.Term) *fol.Term) *fol.Term {
	c := p.c
	calls := func(t *fol.Term) bool { return t.Contains(func(u *fol.Term) bool { return u.Symbol == f }) }
	if !calls(t) {
		return c.True
	}
	if t.Op == fol.OpForall {
		last := len(t.Args) - 1
		return c.Forall(t.Args[:last], p.atEachCall(t.Args[last], f, cond))
	}
	all, matters := c.True, c.True
	for i, arg := range t.Args {
		switch {
		case t.Op == fol.OpIte && i > 0 && !calls(t.Args[0]):
			all = c.And(all, c.Implies(c.Eq(t.Args[0], c.Bool(i == 1)), p.atEachCall(arg, f, cond)))
		case t.Op == fol.OpAnd && !calls(arg):
			matters = c.And(matters, arg)
		case t.Op == fol.OpOr && !calls(arg):
			matters = c.And(matters, c.Not(arg))
		default:
			all = c.And(all, p.atEachCall(arg, f, cond))
		}
	}
	if t.Symbol == f {
		all = c.And(all, cond(t))
	}
	return c.Implies(matters, all)
}
