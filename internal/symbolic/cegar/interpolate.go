package cegar

import (
	"slices"
	"time"

	"github.com/tenet/tenet/internal/symbolic/smt"
)

const interpolantTime = 700 * time.Millisecond

// interpolate learns, after each step, a Craig interpolant between the path so
// far and the rest of it, both cut down to the core. It reports whether the solver found them all.
func (l *loop) interpolate(steps []*step, core []*smt.Term) (learnt []*smt.Term, complete bool) {
	c := l.c
	l.solver.Timeout = interpolantTime
	defer func() { l.solver.Timeout = 0 }()
	formulas, position := make([]*smt.Term, len(steps)), map[*step]int{}
	var tested []*smt.Term
	for i, s := range steps {
		for _, t := range s.tests {
			if slices.Contains(core, t.renamed) {
				tested = append(tested, t.written)
			}
		}
		needed := slices.DeleteFunc(s.conditions(), func(t *smt.Term) bool { return !slices.Contains(core, t) })
		formulas[i], position[s] = c.And(needed...), i
	}
	for i, s := range steps[:len(steps)-1] {
		before := formulas[i]
		for _, premise := range s.premises {
			before = c.And(before, formulas[position[premise]])
			formulas[position[premise]] = c.True
		}
		formulas[i] = c.True
		after, place := c.And(formulas...), s.clause.Head.Pred
		interpolant, err := l.interpolant(before, after)
		if err != nil {
			return learnt, false
		}
		interpolant = l.plainer(interpolant, s, tested, before, after)
		learnt = append(learnt, l.learn(place, c.Substitute(interpolant, pairs(s.state, place.Params)))...)
		if formulas[i] = interpolant; interpolant.IsFalse() {
			break
		}
	}
	return learnt, true
}

// plainer returns a short conjunction of literals that is an interpolant too, if there is one. It prefers the
// predicates that the step's place has, then the program's own tests, then the smallest atoms of the one given.
func (l *loop) plainer(interpolant *smt.Term, s *step, tested []*smt.Term, before, after *smt.Term) *smt.Term {
	const mostAtoms = 40
	place, atoms := s.clause.Head.Pred, smt.Atoms(interpolant)
	if len(atoms) < 2 {
		return interpolant
	}
	slices.SortStableFunc(atoms, func(a, b *smt.Term) int { return smt.Size(a) - smt.Size(b) })
	var pool []*smt.Term
	for _, atom := range slices.Concat(l.predicates[place.ID], smt.Atoms(tested...)) {
		if place.Covers(atom) {
			pool = append(pool, l.c.Substitute(atom, pairs(place.Params, s.state)))
		}
	}
	pool = append(pool, atoms...)
	literals := l.implied(before, pool[max(len(pool)-mostAtoms, 0):])
	l.solver.Push()
	defer l.solver.Pop()
	if l.solver.Assert(after); len(literals) == 0 || l.solver.Check(literals...) != smt.Unsat {
		return interpolant
	}
	return l.c.And(l.shrink(literals)...)
}

// implied returns those of some atoms, or of their negations, that follow from a formula.
func (l *loop) implied(formula *smt.Term, atoms []*smt.Term) (literals []*smt.Term) {
	l.solver.Push()
	defer l.solver.Pop()
	if l.solver.Assert(formula); l.solver.Check() != smt.Sat {
		return nil
	}
	model := l.solver.Model()
	model.Fetch(atoms...)
	for _, atom := range atoms {
		if literal := l.literal(atom, model.Holds(atom)); !slices.Contains(literals, literal) {
			literals = append(literals, literal)
		}
	}
	mayFail := func(literal *smt.Term) bool { return l.solver.CheckOnly(l.c.Not(literal)) != smt.Unsat }
	return slices.DeleteFunc(literals, mayFail)
}

// interpolant takes turns between the two ends: Z3 builds an interpolant from the
// atoms of its first formula, and either side alone can lead refinement astray.
func (l *loop) interpolant(before, after *smt.Term) (*smt.Term, error) {
	switch {
	case l.solver.CheckOnly(after) == smt.Unsat:
		return l.c.True, nil
	case l.solver.CheckOnly(before) == smt.Unsat:
		return l.c.False, nil
	case l.round%2 == 0:
		return l.solver.Interpolant(before, after)
	}
	reverse, err := l.solver.Interpolant(after, before)
	if err != nil {
		return nil, err
	}
	return l.c.Not(reverse), nil
}
