package invariant

import (
	"slices"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// fact is one conjunct of a solution.
type fact struct {
	pred *clause.Pred
	term *smt.Term
}

// trimmer works back from the goals to the facts that they need.
type trimmer struct {
	*Inference
	full   clause.Solution
	needed map[fact]bool
	fresh  clause.Solution // needed, but not yet justified
}

// Trim returns the part of a proof that its goals need, which is what a reader wants to see.
// If that takes long it returns the whole.
func (in *Inference) Trim(full clause.Solution, budget *limit.Budget) clause.Solution {
	const mostClauses = 300 // it asks about each several times, so with more it would not end in time
	if len(in.system.Clauses) > mostClauses {
		return full
	}
	patience := time.Second
	if left, limited := budget.Remaining(); limited {
		patience = min(patience, max(left/4, 1))
	}
	budget = budget.Part(patience)
	defer budget.Stop()
	t := &trimmer{Inference: in, full: full, needed: map[fact]bool{}, fresh: make(clause.Solution, len(full))}
	done := false
	if err := in.within(budget, func() { done = t.run() }); err != nil || !done {
		return full
	}
	trimmed := make(clause.Solution, len(full))
	for _, p := range in.system.Preds {
		idle := func(term *smt.Term) bool { return !t.needed[fact{p, term}] }
		trimmed[p.ID] = slices.DeleteFunc(slices.Clone(full[p.ID]), idle)
	}
	return trimmed
}

func (t *trimmer) run() bool {
	for _, cl := range t.system.Clauses {
		if cl.Head == nil && !t.justify(cl, t.c.False) {
			return false
		}
	}
	for len(slices.Concat(t.fresh...)) > 0 {
		round := t.fresh
		t.fresh = make(clause.Solution, len(round))
		for _, cl := range t.system.Clauses {
			if cl.Head != nil && !t.justify(cl, t.system.Binder(*cl.Head)(t.c.And(round[cl.Head.Pred.ID]...))) {
				return false
			}
		}
	}
	return true
}

// justify marks facts of cl's body that suffice for goal, and reports whether it found any such.
func (t *trimmer) justify(cl *clause.Clause, goal *smt.Term) bool {
	if goal.IsTrue() {
		return true
	}
	t.solver.Push()
	defer t.solver.Pop()
	t.solver.Assert(cl.Guard, t.c.Not(goal))
	instances := t.system.Instances(append(cl.Terms(), goal)...)
	sources := map[*smt.Term]fact{}
	for _, app := range cl.Body {
		bind := t.system.Binder(app)
		for _, term := range t.full[app.Pred.ID] {
			if f, premise := (fact{app.Pred, term}), instances(bind(term)); t.needed[f] {
				t.solver.Assert(premise)
			} else {
				sources[premise] = f
			}
		}
	}
	core, ok := t.smallCore(smt.Sorted(sources))
	for _, premise := range core {
		f := sources[premise]
		t.needed[f], t.fresh[f.pred.ID] = true, append(t.fresh[f.pred.ID], f.term)
	}
	return ok
}

// smallCore returns assumptions that contradict the solver's assertions, none of them idle if they are few.
func (t *trimmer) smallCore(assumptions []*smt.Term) ([]*smt.Term, bool) {
	const maxMinimised = 8 // it takes a query for each, and a longer invariant is hardly read
	switch t.solver.Check() {
	case smt.Unsat:
		return nil, true
	case smt.Unknown:
		return nil, false
	}
	if t.solver.Check(assumptions...) != smt.Unsat {
		return nil, false
	}
	core := t.solver.Core()
	for i := len(core) - 1; i >= 0 && len(core) > 1 && len(core) <= maxMinimised; i-- {
		if rest := slices.Delete(slices.Clone(core), i, i+1); t.solver.Check(rest...) == smt.Unsat {
			core = rest
		}
	}
	return core, true
}
