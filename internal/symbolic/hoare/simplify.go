package hoare

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	largeFormula = 600  // terms, above which nothing is expanded
	mostQueries  = 2000 // for simplifying one formula
)

// simplifier turns conditional values into cases, and drops the parts of a formula that the rest decides.
type simplifier struct {
	*prover
	queries int
}

// simplify returns a formula that is equivalent to t where context holds, and easier to read.
func (p *prover) simplify(t, context *smt.Term) *smt.Term {
	s := &simplifier{prover: p}
	for range 3 {
		simpler := s.formula(t, context)
		if simpler == t {
			break
		}
		t = simpler
	}
	return t
}

func (p *prover) assuming(t, cond *smt.Term, holds bool) *smt.Term {
	return p.c.Substitute(t, map[*smt.Term]*smt.Term{cond: p.c.Bool(holds)})
}

func (s *simplifier) impossible(ts ...*smt.Term) bool {
	s.queries++
	return s.try(s.c.And(ts...), quickTry/4) == smt.Unsat
}

// formula returns what t comes to where context holds.
func (s *simplifier) formula(t, context *smt.Term) *smt.Term {
	c := s.c
	switch {
	case t.IsConst() || s.queries > mostQueries || s.task.Budget.Spent():
		return t
	case s.impossible(context, t):
		return c.False
	case s.impossible(context, c.Not(t)):
		return c.True
	case t.Op == smt.OpNot && (t.Args[0].Op == smt.OpAnd || t.Args[0].Op == smt.OpOr):
		return s.formula(s.pushNot(t.Args[0]), context)
	case t.Op == smt.OpNot && t.Args[0].IsQuantifier():
		return c.Not(s.formula(t.Args[0], context))
	case t.Op == smt.OpAnd:
		return c.And(s.conjuncts(t.Args, context)...)
	case t.Op == smt.OpOr:
		return c.Or(s.negated(s.conjuncts(s.negated(t.Args), context))...)
	case t.IsQuantifier():
		vars, body := t.Binding()
		if t.Op == smt.OpForall {
			return c.Forall(vars, s.formula(body, context))
		}
		return c.Exists(vars, s.formula(body, context))
	}
	return s.cases(t, context)
}

// pushNot negates a conjunction or a disjunction by De Morgan's laws.
func (s *simplifier) pushNot(t *smt.Term) *smt.Term {
	if t.Op == smt.OpAnd {
		return s.c.Or(s.negated(t.Args)...)
	}
	return s.c.And(s.negated(t.Args)...)
}

func (s *simplifier) negated(ts []*smt.Term) []*smt.Term {
	negations := make([]*smt.Term, len(ts))
	for i, t := range ts {
		negations[i] = s.c.Not(t)
	}
	return negations
}

// conjuncts simplifies each of ts where the others hold, the last first, since later goals repeat earlier ones.
func (s *simplifier) conjuncts(ts []*smt.Term, context *smt.Term) []*smt.Term {
	ts = slices.Clone(ts)
	for i, t := range slices.Backward(ts) {
		ts[i] = context
		ts[i] = s.formula(t, s.c.And(ts...))
	}
	return ts
}

// cases splits an atom, which may be negated, on the first choice that it holds.
func (s *simplifier) cases(atom, context *smt.Term) *smt.Term {
	c := s.c
	var choice *smt.Term
	smt.Walk(func(t *smt.Term) bool {
		if choice == nil &&
			(t.Op == smt.OpIte && !isDivision(c, t) || t.Op == smt.OpSelect && t.Args[0].Op == smt.OpStore) {
			choice = t
		}
		return choice == nil && !t.IsQuantifier()
	}, atom)
	if choice == nil || smt.Size(atom) > largeFormula {
		return atom
	}
	var cond, yes, no *smt.Term
	if store := choice.Args[0]; choice.Op == smt.OpSelect {
		cond, yes, no = c.Eq(choice.Args[1], store.Args[1]), store.Args[2], c.Select(store.Args[0], choice.Args[1])
	} else {
		cond, yes, no = choice.Args[0], choice.Args[1], choice.Args[2]
	}
	branch := func(cond, value *smt.Term) *smt.Term {
		return c.And(cond, c.Substitute(atom, map[*smt.Term]*smt.Term{choice: value}))
	}
	return s.formula(c.Or(branch(cond, yes), branch(c.Not(cond), no)), context)
}

// isDivision recognises the choice on a sign that stands for truncating division, which prints as one operator.
func isDivision(c *smt.Context, t *smt.Term) bool {
	return slices.ContainsFunc(t.Args[1:], func(branch *smt.Term) bool {
		if branch.Op != smt.OpDiv && branch.Op != smt.OpMod {
			return false
		}
		dividend, divisor := branch.Args[0], branch.Args[1]
		ofNegative := c.Neg(c.Rebuild(branch, []*smt.Term{c.Neg(dividend), divisor}))
		return t == c.Ite(c.Le(c.Int64(0), dividend), branch, ofNegative)
	})
}
