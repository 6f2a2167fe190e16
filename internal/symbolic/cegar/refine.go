package cegar

import (
	"errors"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const longestPath = 20_000 // steps; a path through calls can be exponentially long

// step is one use of a clause on a path, over variables of its own.
type step struct {
	clause   *clause.Clause
	premises []*step
	state    []*smt.Term // stands for the parameters of the head's place
	ties     []*smt.Term // tie state, and those of the premises, to the clause's variables
	tests    []test
}

// test is a conjunct of a guard: as the clause has it, and as the step does.
type test struct{ written, renamed *smt.Term }

// unfold returns the steps of a path, each after its premises.
func (l *loop) unfold(path *derivation) (steps []*step, err error) {
	var visit func(*derivation) *step
	visit = func(d *derivation) *step {
		s := &step{clause: d.clause}
		for _, premise := range d.premises {
			if len(steps) > longestPath || l.task.Budget.Spent() {
				err = errors.New("an abstract path is too long to test")
				return nil
			}
			s.premises = append(s.premises, visit(premise))
		}
		if err == nil {
			l.instantiate(s)
			steps = append(steps, s)
		}
		return s
	}
	visit(path)
	return steps, err
}

func (l *loop) instantiate(s *step) {
	c, guard, names := l.c, l.guard(s.clause), map[*smt.Term]*smt.Term{}
	for i, app := range s.clause.Body {
		for j, arg := range app.Args {
			if arg == app.Pred.Params[j] && names[arg] == nil {
				names[arg] = s.premises[i].state[j]
			}
		}
	}
	for _, v := range smt.Vars(append(s.clause.Terms(), guard)...) {
		if names[v] == nil {
			names[v] = c.Like(v)
		}
	}
	rename := c.Rewriter(func(t *smt.Term) *smt.Term { return names[t] })
	tie := func(state, args []*smt.Term) {
		for i, arg := range args {
			s.ties = append(s.ties, c.Eq(state[i], rename(arg)))
		}
	}
	for i, app := range s.clause.Body {
		tie(s.premises[i].state, app.Args)
	}
	if head := s.clause.Head; head != nil {
		for _, param := range head.Pred.Params {
			s.state = append(s.state, c.Like(param))
		}
		tie(s.state, head.Args)
	}
	for _, conjunct := range smt.Conjuncts(guard) {
		s.tests = append(s.tests, test{conjunct, rename(conjunct)})
	}
}

func (s *step) conditions() []*smt.Term {
	conditions := slices.Clone(s.ties)
	for _, t := range s.tests {
		conditions = append(conditions, t.renamed)
	}
	return conditions
}

// contradiction returns conditions of the steps that no run can meet together, unless the path is feasible.
func (l *loop) contradiction(steps []*step) (core []*smt.Term, feasible bool, err error) {
	l.solver.Push()
	defer l.solver.Pop()
	var conditions []*smt.Term
	for _, s := range slices.Backward(steps) {
		conditions = append(conditions, s.conditions()...)
	}
	if feasible, err = l.satisfiable(conditions...); feasible || err != nil {
		return nil, feasible, err
	}
	return l.shrink(l.solver.Core()), false, nil
}

// shrink drops from a small core what it can do without, the last first.
func (l *loop) shrink(core []*smt.Term) []*smt.Term {
	const largest = 40
	for i := len(core) - 1; i >= 0 && len(core) <= largest; i-- {
		if rest := slices.Delete(slices.Clone(core), i, i+1); l.solver.Check(rest...) == smt.Unsat {
			core = rest
		}
	}
	return core
}

func pairs(from, to []*smt.Term) map[*smt.Term]*smt.Term {
	m := make(map[*smt.Term]*smt.Term, len(from))
	for i, t := range from {
		if t.Op == smt.OpVar {
			m[t] = to[i]
		}
	}
	return m
}

// pullBack learns the tests of an unsatisfiable core, and their weakest preconditions at each earlier place.
func (l *loop) pullBack(steps []*step, core []*smt.Term) (learnt []*smt.Term) {
	needed := map[*step][]*smt.Term{} // over the parameters of the step's place
	for _, s := range slices.Backward(steps) {
		var formulas []*smt.Term
		for _, t := range s.tests {
			if slices.Contains(core, t.renamed) {
				formulas = append(formulas, t.written)
			}
		}
		for _, p := range needed[s] {
			formulas = append(formulas, l.system.Binder(*s.clause.Head)(p))
		}
		for i, app := range s.clause.Body {
			names := pairs(app.Args, app.Pred.Params)
			for _, atom := range comparisons(formulas) {
				if !slices.ContainsFunc(smt.Vars(atom), func(v *smt.Term) bool { return names[v] == nil }) {
					p := l.c.Substitute(atom, names)
					needed[s.premises[i]] = append(needed[s.premises[i]], p)
					learnt = append(learnt, l.learn(app.Pred, p)...)
				}
			}
		}
	}
	return learnt
}

// comparisons returns the atoms of formulas, and those of the choices within them.
func comparisons(formulas []*smt.Term) []*smt.Term {
	all := slices.Clone(formulas)
	smt.Walk(func(t *smt.Term) bool {
		if t.Op == smt.OpIte {
			all = append(all, t.Args[0])
		}
		return !t.IsQuantifier()
	}, formulas...)
	return smt.Atoms(all...)
}
