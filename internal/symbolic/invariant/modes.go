package invariant

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// mostModes bounds the modes of all predicates together. Each takes a query, and is a case in every later one.
const mostModes = 400

// fewLiterals is how many of a mode's are not worth trying to break all at once.
const fewLiterals = 3

// mode is a constant, or nil for any value, for each selector of a predicate.
type mode struct {
	pred     *clause.Pred
	values   []*smt.Term
	literals []*smt.Term // tests of other parameters that hold whenever a run is in the mode
	pending  bool
}

// modeSearch enumerates the values of selectors: variables that the program sets to
// constants and tests for them, as the state of a protocol. That is a finite search,
// and it relates them exactly where guessing would take a round for each pair.
type modeSearch struct {
	*Inference
	selectors [][]int       // by predicate, the indices of its parameters
	tests     [][]*smt.Term // by predicate
	other     *smt.Term
	named     map[*smt.Term]bool // the constants that some parameter is set to
	found     []*mode
	seen      map[string]*mode
}

// findModes adds to Known that each predicate is in one of its modes, unless they are too many.
func (in *Inference) findModes() bool {
	m := &modeSearch{Inference: in, seen: map[string]*mode{}, named: map[*smt.Term]bool{}, other: in.c.Int(smt.Pow2(80))}
	nonlinear := slices.ContainsFunc(in.system.Clauses, func(cl *clause.Clause) bool { return len(cl.Body) > 1 })
	if nonlinear || !m.chooseSelectors() {
		return false
	}
	for next := (&mode{}); next != nil; next = m.nextPending() {
		if next.pending = false; !m.leave(next) {
			return false
		}
	}
	among := make([][]*smt.Term, len(in.system.Preds))
	for _, found := range m.found {
		facts := slices.Clone(found.literals)
		for i, value := range found.values {
			if value != nil {
				facts = append(facts, in.c.Eq(found.pred.Params[m.selectors[found.pred.ID][i]], value))
			}
		}
		among[found.pred.ID] = append(among[found.pred.ID], in.c.And(facts...))
	}
	for id, options := range among {
		in.Known[id] = append(in.Known[id], in.c.Or(options...))
	}
	return true
}

func (m *modeSearch) nextPending() *mode {
	if i := slices.IndexFunc(m.found, func(found *mode) bool { return found.pending }); i >= 0 {
		return m.found[i]
	}
	return nil
}

// chooseSelectors reports whether some predicate has one with more than two constants.
func (m *modeSearch) chooseSelectors() (worthwhile bool) {
	assigned, tested := map[*smt.Term]map[*smt.Term]bool{}, map[*smt.Term]bool{}
	// By parameter, the variables that it is set to, and those that it is computed from.
	copied, operands := map[*smt.Term][]*smt.Term{}, map[*smt.Term][]*smt.Term{}
	for _, cl := range m.system.Clauses {
		smt.Walk(func(t *smt.Term) bool {
			if sum, _, ok := comparison(t); ok {
				tested[sum] = true
			}
			return true
		}, cl.Terms()...)
		if cl.Head == nil {
			continue
		}
		for i, param := range cl.Head.Pred.Params {
			if assigned[param] == nil {
				assigned[param] = map[*smt.Term]bool{}
			}
			smt.Walk(func(t *smt.Term) bool {
				if t.IsConst() && t.Sort == smt.Int {
					assigned[param][t], m.named[t] = true, true
				} else if t.Op == smt.OpVar && t != param {
					copied[param] = append(copied[param], t)
				} else if t.Op != smt.OpIte {
					operands[param] = append(operands[param], smt.Vars(t)...)
				}
				return t.Op == smt.OpIte && t.Sort == smt.Int
			}, cl.Head.Args[i])
		}
	}
	for _, p := range m.system.Preds {
		var indices []int
		for i, param := range p.Params {
			keepsMode := func(other *smt.Term) bool {
				feeds := slices.Contains(copied[other], param) ||
					len(assigned[param]) > 0 && slices.Contains(operands[other], param)
				return len(assigned[other]) > 2 && feeds
			}
			constants := len(assigned[param])
			if constants > 2 || constants > 1 && tested[param] || slices.ContainsFunc(p.Params, keepsMode) {
				indices, worthwhile = append(indices, i), worthwhile || constants > 2
			}
		}
		tests := slices.DeleteFunc(stateable(p, m.text.atoms.list, maxAtoms), func(atom *smt.Term) bool {
			v, _, ok := comparison(atom)
			return !ok || v.Op != smt.OpVar ||
				slices.ContainsFunc(indices, func(i int) bool { return p.Params[i] == v })
		})
		m.selectors, m.tests = append(m.selectors, indices), append(m.tests, tests)
	}
	return worthwhile
}

// binding returns the constants that a mode gives to some arguments of its predicate.
func (m *modeSearch) binding(of *mode, args []*smt.Term) map[*smt.Term]*smt.Term {
	with := map[*smt.Term]*smt.Term{}
	for i, value := range of.values {
		if arg := args[m.selectors[of.pred.ID][i]]; value != nil && arg.Op == smt.OpVar {
			with[arg] = value
		}
	}
	return with
}

// leave finds the modes that follow one, or the first ones if it has no predicate.
// It reports whether it found them all.
func (m *modeSearch) leave(from *mode) bool {
	for _, cl := range m.system.Clauses {
		var with map[*smt.Term]*smt.Term
		guard := cl.Guard
		switch {
		case cl.Head == nil, len(cl.Body) == 0 && from.pred != nil, len(cl.Body) > 0 && cl.Body[0].Pred != from.pred:
			continue
		case from.pred != nil:
			with = m.binding(from, cl.Body[0].Args)
			guard = m.c.And(guard, m.system.Binder(cl.Body[0])(m.c.And(from.literals...)))
		}
		fix := m.c.Rewriter(func(t *smt.Term) *smt.Term { return with[t] })
		var codes []*smt.Term
		for _, i := range m.selectors[cl.Head.Pred.ID] {
			codes = append(codes, m.code(cl.Head.Pred.Params[i], cl.Head.Args[i], fix))
		}
		bind := m.system.Binder(*cl.Head)
		after := func(test *smt.Term) *smt.Term { return fix(bind(test)) }
		if guard = fix(guard); guard.IsFalse() {
			continue
		}
		tests := m.decidable(cl.Head.Pred, append(slices.Clone(codes), guard), after)
		guard = m.c.And(guard, fix(m.system.Premises(cl, m.Known, m.c.False)))
		if !m.enumerate(cl.Head.Pred, guard, codes, tests, after) {
			return false
		}
	}
	return true
}

// code returns the constant that a selector's next value is, or else other.
// One that it computes from itself counts only if the program names it, so a counter makes no modes.
func (m *modeSearch) code(selector, next *smt.Term, fix func(*smt.Term) *smt.Term) *smt.Term {
	var code func(*smt.Term) *smt.Term
	done := map[*smt.Term]*smt.Term{}
	code = func(t *smt.Term) *smt.Term {
		switch {
		case done[t] != nil:
		case t.Op == smt.OpIte && fix(t.Args[0]).IsTrue():
			done[t] = code(t.Args[1])
		case t.Op == smt.OpIte && fix(t.Args[0]).IsFalse():
			done[t] = code(t.Args[2])
		case t.Op == smt.OpIte:
			done[t] = m.c.Ite(fix(t.Args[0]), code(t.Args[1]), code(t.Args[2]))
		case fix(t).IsConst() && (t == selector || m.named[fix(t)] || !slices.Contains(smt.Vars(t), selector)):
			done[t] = fix(t)
		default:
			done[t] = m.other
		}
		return done[t]
	}
	return code(next)
}

// decidable returns the tests of a predicate that a step, given by some terms, may decide. One of what those do not
// mention can go either way, and to find that out would take a query.
func (m *modeSearch) decidable(p *clause.Pred, step []*smt.Term, after func(*smt.Term) *smt.Term) []*smt.Term {
	mentioned := smt.Vars(step...)
	unmentioned := func(v *smt.Term) bool { return !slices.Contains(mentioned, v) }
	return slices.DeleteFunc(slices.Clone(m.tests[p.ID]), func(test *smt.Term) bool {
		return slices.ContainsFunc(smt.Vars(after(test)), unmentioned)
	})
}

// enumerate notes each mode that some codes can make under a guard. after states a test of the predicate for that step.
func (m *modeSearch) enumerate(
	p *clause.Pred,
	guard *smt.Term,
	codes, tests []*smt.Term,
	after func(*smt.Term) *smt.Term,
) bool {
	if guard.IsFalse() {
		return true
	}
	m.solver.Push()
	defer m.solver.Pop()
	m.solver.Assert(guard)
	asked := slices.Clone(codes)
	for _, test := range tests {
		asked = append(asked, after(test))
	}
	var wishes []*smt.Term
	for len(m.found) <= mostModes {
		if answer := m.grant(wishes); answer != smt.Sat {
			return answer == smt.Unsat
		}
		model := m.solver.Model()
		model.Fetch(asked...)
		next, covered := &mode{pred: p, values: make([]*smt.Term, len(codes))}, make([]*smt.Term, len(codes))
		for i, code := range codes {
			value := model.Eval(code)
			if covered[i] = m.c.Eq(code, value); value != m.other {
				next.values[i] = value
			}
		}
		for _, test := range tests {
			next.literals = append(next.literals, m.c.Eq(test, m.c.Bool(model.Holds(after(test)))))
		}
		if model.Err() != nil {
			return false
		}
		literals := m.admit(next).literals
		m.solver.Assert(m.c.Not(m.c.And(append(covered, after(m.c.And(literals...)))...)))
		// Left to itself, the solver would break one literal with each model.
		if wishes = nil; len(literals) > fewLiterals {
			wishes = []*smt.Term{m.c.And(covered...)}
			for _, literal := range literals {
				wishes = append(wishes, m.c.Not(after(literal)))
			}
		}
	}
	return false
}

// admit returns the mode that has the values of a state, weakened so that it covers the state.
func (m *modeSearch) admit(state *mode) *mode {
	key := fmt.Sprint(state.pred.ID, state.values)
	known := m.seen[key]
	if known == nil {
		state.pending, m.seen[key], m.found = true, state, append(m.found, state)
		return state
	}
	before := len(known.literals)
	broken := func(literal *smt.Term) bool { return !slices.Contains(state.literals, literal) }
	known.literals = slices.DeleteFunc(known.literals, broken)
	known.pending = known.pending || len(known.literals) < before
	return known
}
