package invariant

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// candidate is the present guess at one predicate's invariant.
type candidate struct {
	regions []*region // the first has no condition
	refuted map[*smt.Term]bool
	facts   []*smt.Term
	stale   bool
	version int // how often it was weakened
}

// houdini weakens candidates until they are inductive together with what is already known.
type houdini struct {
	*Inference
	candidates []*candidate
	readers    [][]int // by predicate, the clauses that assume it
	pending    []bool  // by clause
	settled    []int   // by clause, the version of its head for which it was last valid
	states     evaluator
	// backers gives, by predicate, one of shared data that every clause assumes along with it, or nil.
	// What holds of that need not be shown again, for each place and after each step of another thread.
	backers []*clause.Pred
}

func (in *Inference) newHoudini(regions func(*clause.Pred) []*region) *houdini {
	h := &houdini{
		Inference: in, readers: make([][]int, len(in.system.Preds)),
		pending: make([]bool, len(in.system.Clauses)), settled: make([]int, len(in.system.Clauses)),
	}
	h.backers = backersOf(in.system)
	h.states = evaluator{c: in.c, draw: func(*smt.Term) value { return value{} }}
	for _, p := range in.system.Preds {
		h.candidates = append(h.candidates, &candidate{regions: regions(p), refuted: map[*smt.Term]bool{}, stale: true})
	}
	for i, cl := range in.system.Clauses {
		if h.pending[i] = cl.Head != nil; h.pending[i] {
			for _, app := range cl.Body {
				h.readers[app.Pred.ID] = append(h.readers[app.Pred.ID], i)
			}
			if backer := h.backers[cl.Head.Pred.ID]; backer != nil { // when that weakens, the head has more to show
				h.readers[backer.ID] = append(h.readers[backer.ID], i)
			}
		}
	}
	for _, p := range in.system.Preds {
		for _, st := range in.runs[p.ID] {
			h.includeWhole(point{p, st})
		}
	}
	return h
}

// include weakens a candidate to admit a state.
func (h *houdini) include(p point) {
	h.states.reset(p.pred.Params, p.state)
	for _, r := range h.candidates[p.pred.ID].regions {
		if r.include(&h.states) {
			h.weakened(p.pred)
		}
	}
}

func (h *houdini) weakened(p *clause.Pred) {
	h.candidates[p.ID].stale = true
	h.candidates[p.ID].version++
	for id, backer := range h.backers {
		h.candidates[id].stale = h.candidates[id].stale || backer == p
	}
	for _, i := range h.readers[p.ID] {
		h.pending[i] = true
	}
}

// facts returns the candidates of p that are not already known.
func (h *houdini) facts(p *clause.Pred) []*smt.Term {
	cand := h.candidates[p.ID]
	if !cand.stale {
		return cand.facts
	}
	var general, all set
	general.add(h.Known[p.ID]...)
	if backer := h.backers[p.ID]; backer != nil {
		general.add(h.Known[backer.ID]...)
		general.add(h.facts(backer)...)
	}
	for i, r := range cand.regions {
		if i == 0 && !r.reached {
			cand.facts, cand.stale = []*smt.Term{h.c.False}, false
			return cand.facts
		}
		for _, fact := range r.facts(h.c) {
			guarded := h.c.Implies(r.when, fact)
			if !general.has[fact] && !general.has[guarded] && !cand.refuted[guarded] {
				all.add(guarded)
			}
		}
		if i == 0 {
			general.add(all.list...)
		}
	}
	cand.facts, cand.stale = all.list, false
	return cand.facts
}

// run adds the surviving candidates to what is known, unless the budget ends first.
func (h *houdini) run() {
	for at := 0; slices.Contains(h.pending, true) || h.reopen(); at = h.next(at) {
		if h.budget.Spent() {
			return
		}
		if h.pending[at] {
			h.settle(h.system.Clauses[at])
			h.pending[at], h.settled[at] = false, h.candidates[h.system.Clauses[at].Head.Pred.ID].version
		}
	}
	if h.budget.Spent() {
		return
	}
	for _, p := range h.system.Preds {
		h.Known[p.ID] = append(h.Known[p.ID], h.facts(p)...)
	}
}

// reopen makes the clauses pending whose heads have lost a fact, and reports whether there are any.
// That fact may have supplied the index at which a quantified premise proved another.
func (h *houdini) reopen() bool {
	for i, cl := range h.system.Clauses {
		h.pending[i] = h.quantified && cl.Head != nil && h.settled[i] != h.candidates[cl.Head.Pred.ID].version
	}
	return slices.Contains(h.pending, true)
}

// next goes round the clauses, but leaves those that join many premises until the others are at rest.
func (h *houdini) next(at int) int {
	const plain = 2 // premises, as in a call or in one thread's step beside another
	n := len(h.pending)
	for i := 1; i <= n; i++ {
		if j := (at + i) % n; h.pending[j] && len(h.system.Clauses[j].Body) <= plain {
			return j
		}
	}
	return (at + 1) % n
}

// settle weakens the head of cl until cl is valid.
func (h *houdini) settle(cl *clause.Clause) {
	for _, app := range cl.Body {
		if slices.Contains(h.facts(app.Pred), h.c.False) {
			return
		}
	}
	h.solver.Push()
	defer h.solver.Pop()
	head, definitions := h.named(*cl.Head)
	bind, asserted := h.system.Binder(head), false
	for !h.budget.Spent() {
		premises, open := h.obligations(cl, bind)
		if len(open) == 0 {
			return
		}
		if !asserted {
			h.solver.Assert(cl.Guard, definitions)
			asserted = true
		}
		if h.attempt(head, premises, open, bind) {
			return
		}
	}
}

// named gives names to the large arguments of app, so that they go to the solver once.
func (h *houdini) named(app clause.App) (clause.App, *smt.Term) {
	args := slices.Clone(app.Args)
	var definitions []*smt.Term
	for i, arg := range args {
		if arg.Sort.Kind != smt.KindArray && !small(arg) {
			args[i] = h.c.Like(app.Pred.Params[i])
			definitions = append(definitions, h.c.Eq(args[i], arg))
		}
	}
	return clause.App{Pred: app.Pred, Args: args}, h.c.And(definitions...)
}

// obligations returns what cl may assume, and the facts of its head that are not simply among those.
func (h *houdini) obligations(
	cl *clause.Clause,
	bind func(*smt.Term) *smt.Term,
) (premises *smt.Term, open []*smt.Term) {
	var assumed set
	for _, app := range cl.Body {
		bindBody := h.system.Binder(app)
		for _, fact := range slices.Concat(h.Known[app.Pred.ID], h.facts(app.Pred)) {
			assumed.add(bindBody(fact))
			if bindBody(fact).IsFalse() {
				return nil, nil
			}
		}
	}
	reads := cl.Terms()
	for _, fact := range h.facts(cl.Head.Pred) {
		if goal := bind(fact); !goal.IsTrue() && !assumed.has[goal] {
			open, reads = append(open, fact), append(reads, goal)
		}
	}
	if len(open) > 0 && h.quantified {
		instances := h.system.Instances(reads...)
		for i, fact := range assumed.list {
			assumed.list[i] = instances(fact)
		}
	}
	return h.c.And(assumed.list...), open
}

// attempt reports whether the open facts follow, and otherwise weakens the candidate of head.
func (h *houdini) attempt(head clause.App, premises *smt.Term, open []*smt.Term, bind func(*smt.Term) *smt.Term) bool {
	h.solver.Push()
	defer h.solver.Pop()
	h.solver.Assert(premises)
	switch h.refute(head, open, bind) {
	case smt.Unsat:
		return true
	case smt.Sat:
		return false
	}
	return h.isolate(head, open, bind)
}

// isolate finds the facts that the solver cannot decide, and gives them up.
func (h *houdini) isolate(head clause.App, open []*smt.Term, bind func(*smt.Term) *smt.Term) (valid bool) {
	hard := slices.DeleteFunc(slices.Clone(open), func(fact *smt.Term) bool { return !nonlinear(fact) })
	if len(hard) == 0 || len(open) == 1 {
		h.giveUp(head.Pred, open)
		return false
	}
	for _, fact := range hard {
		if result := h.refute(head, []*smt.Term{fact}, bind); result != smt.Unsat {
			h.giveUp(head.Pred, []*smt.Term{fact})
			return false
		}
	}
	rest := slices.DeleteFunc(slices.Clone(open), nonlinear)
	result := h.refute(head, rest, bind)
	if result == smt.Unknown {
		h.giveUp(head.Pred, rest)
	}
	return result == smt.Unsat
}

func (h *houdini) giveUp(p *clause.Pred, facts []*smt.Term) {
	for _, fact := range facts {
		h.candidates[p.ID].refuted[fact] = true
		if fact.IsFalse() {
			h.include(point{p, make(state, len(p.Params))})
		}
	}
	h.weakened(p)
}

// refute looks for a step that breaks one of facts, and learns from it.
func (h *houdini) refute(head clause.App, facts []*smt.Term, bind func(*smt.Term) *smt.Term) smt.Result {
	h.solver.Push()
	defer h.solver.Pop()
	goals := make([]*smt.Term, len(facts))
	for i, fact := range facts {
		goals[i] = bind(fact)
	}
	h.solver.Assert(h.c.Not(h.c.And(goals...)))
	result := h.solver.Check()
	if result == smt.Sat {
		h.learn(head, facts, goals)
	}
	return result
}

// learn admits the state that the solver's model steps to. Every inductive invariant
// of these shapes must admit it, and so also the states that follow it.
func (h *houdini) learn(head clause.App, facts, goals []*smt.Term) {
	model := h.solver.Model()
	found := h.pointIn(model, head)
	h.states.reset(head.Pred.Params, found.state)
	var broken []*smt.Term
	for i, fact := range facts {
		if v := h.states.eval(fact); v.isFalse() || !v.known() && !model.Holds(goals[i]) {
			broken = append(broken, fact)
		}
	}
	if len(broken) == 0 || model.Err() != nil {
		h.giveUp(head.Pred, facts)
		return
	}
	h.include(found)
	h.giveUp(head.Pred, slices.DeleteFunc(broken, (*smt.Term).IsFalse))
	h.simulator.walk(found, min(max(followWork/h.blockSize, 1), followSteps), h.includeWhole)
}

// includeWhole admits a state only if all its numbers are known, since an unknown one would cost every fact about it.
func (h *houdini) includeWhole(p point) {
	for i, param := range p.pred.Params {
		if param.Sort.Kind != smt.KindArray && p.state[i].n == nil {
			return
		}
	}
	h.include(p)
}
