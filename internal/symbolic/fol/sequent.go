package fol

import "slices"

// Query asks whether Goal follows from the rest.
type Query struct {
	Goal       *Term
	Hypotheses []*Term
	Axioms     []*Term
	Lemmas     []*Term // follow from the axioms, so a model need not be checked against them
	Induct     bool    // a proof may need induction
	ProofOnly  bool    // no counterexample is wanted
	ModelOnly  bool    // only a counterexample is, so it counts as Proved if there is no small one

	named []*Term // the constants that stand for variables of the goal
}

// proving returns q with another goal and further hypotheses.
func (q *Query) proving(goal *Term, assumed ...*Term) *Query {
	next := *q
	next.Goal, next.Hypotheses = goal, slices.Concat(q.Hypotheses, assumed)
	return &next
}

// mostParts bounds how far a goal is split.
const mostParts = 24

// isMacro reports whether t applies a function that can be replaced by its definition.
func isMacro(t *Term) bool {
	return t.Op == OpApply && t.Symbol.Body != nil && t.Symbol.Cell == nil && !t.Symbol.Recursive
}

// introduce returns queries that together are as good as q. It names the goal's universal
// variables, assumes its premises and, if it has room for more than one, splits its conjunctions.
func (c *Context) introduce(q *Query, room int) []*Query {
	goal := q.Goal
	var cases []*Query
	switch {
	case goal.IsTrue():
		return nil
	case goal.Op == OpForall:
		vars, body := goal.binding()
		named := make([]*Term, len(vars))
		for i, v := range vars {
			named[i] = c.Fresh(v.Symbol.Name, v.Sort)
		}
		next := q.proving(c.Instance(body, vars, named))
		next.named = slices.Concat(q.named, named)
		return c.introduce(next, room)
	case goal.Op == OpOr:
		last := len(goal.Args) - 1
		var premises []*Term
		for _, part := range goal.Args[:last] {
			premises = append(premises, c.Not(part).Conjuncts()...)
		}
		return c.introduce(q.proving(goal.Args[last], premises...), room)
	case isMacro(goal):
		// The goal's own negation is what lets a lemma about the predicate apply.
		return c.introduce(q.proving(c.Unfold(goal), c.Not(goal)), room)
	case goal.Op == OpAnd:
		for i, part := range goal.Args {
			cases = append(cases, q.proving(part, goal.Args[:i]...))
		}
	case goal.Op == OpEq && goal.Args[0].Sort == Bool:
		cases = []*Query{q.proving(goal.Args[0], goal.Args[1]), q.proving(goal.Args[1], goal.Args[0])}
	case goal.Op == OpIte:
		cases = []*Query{q.proving(goal.Args[1], goal.Args[0]), q.proving(goal.Args[2], c.Not(goal.Args[0]))}
	}
	if len(cases) == 0 || len(cases) > room {
		return []*Query{q}
	}
	var parts []*Query
	for _, one := range cases {
		parts = append(parts, c.introduce(one, room/len(cases))...)
	}
	return parts
}

// inductions returns q with each hypothesis that an induction on one of its integers would give it.
//
// The query must be a closed formula that introduce has taken apart, so that it is a claim C(n) about any n.
// For any bound b that does not depend on n, C holds everywhere if C(n) follows from "n ≥ b implies C(n-1)":
// it is then proved outright below b, and step by step from there. The same goes for steps down.
func (c *Context) inductions(q *Query) (all []*Query) {
	var constants []*Term
	Walk(func(t *Term) bool {
		if slices.Contains(q.named, t) {
			constants = append(constants, t)
		}
		return true
	}, append([]*Term{q.Goal}, q.Hypotheses...)...)
	for _, premise := range q.Hypotheses {
		if premise.Op == OpApply && premise.Symbol.Cases != nil {
			all = append(all, c.byDerivation(q, premise, constants))
		}
	}
	for _, step := range []int64{-1, 1} {
		for _, n := range recursing(constants) {
			all = append(all, q.proving(q.Goal, c.hypothesis(q, n, step, constants)...))
		}
	}
	return all
}

// byDerivation returns a query that proves q by induction on how its premise, an inductive predicate, is derived.
// The predicate is the least that meets its cases. So if "it and the claim" meets them too, it implies the claim.
func (c *Context) byDerivation(q *Query, premise *Term, constants []*Term) *Query {
	others := slices.DeleteFunc(slices.Clone(q.Hypotheses), func(t *Term) bool { return t == premise })
	claim := c.Implies(c.And(others...), q.Goal)
	claimOf := func(args []*Term) *Term {
		var vars, equal []*Term
		values := map[*Term]*Term{}
		for i, arg := range premise.Args {
			if slices.Contains(constants, arg) && values[arg] == nil {
				values[arg] = args[i]
			}
		}
		for _, constant := range constants {
			if values[constant] == nil {
				values[constant] = c.Var(constant.Symbol.Name, constant.Sort)
				vars = append(vars, values[constant])
			}
		}
		general := c.Rewriter(func(t *Term) *Term { return values[t] })
		for i, arg := range premise.Args {
			equal = append(equal, c.Eq(general(arg), args[i]))
		}
		return c.Forall(vars, c.Implies(c.And(equal...), general(claim)))
	}
	strengthen := c.Rewriter(func(t *Term) *Term {
		if t.Op == OpApply && t.Symbol == premise.Symbol {
			return c.And(t, claimOf(t.Args))
		}
		return nil
	})
	next := *q
	next.Goal, next.Hypotheses = strengthen(c.And(premise.Symbol.Cases...)), nil
	return &next
}

// recursing returns the integers among constants, the last to be named first, as an upper bound tends to be.
func recursing(constants []*Term) []*Term {
	integers := slices.DeleteFunc(slices.Clone(constants), func(t *Term) bool {
		return t.Sort != Int || t.Symbol.Range != Interval{}
	})
	slices.SortStableFunc(integers, func(a, b *Term) int { return b.Symbol.Serial - a.Symbol.Serial })
	return integers
}

// hypothesis states the claim of q for n + step: with its other constants as they are, and with any other integers.
func (c *Context) hypothesis(q *Query, n *Term, step int64, constants []*Term) []*Term {
	claim := c.Implies(c.And(q.Hypotheses...), q.Goal)
	with := func(values map[*Term]*Term) *Term {
		values[n] = c.Add(n, c.Int(step))
		return c.Rewriter(func(t *Term) *Term { return values[t] })(claim)
	}
	beyond := func(bound *Term) *Term { return c.Le(c.Mul(c.Int(step), n), c.Mul(c.Int(step), bound)) }
	var bounded []*Term
	var vars []*Term
	general := map[*Term]*Term{}
	for _, other := range constants {
		if other != n && other.Sort == Int && other.Symbol.Range == (Interval{}) {
			bounded = append(bounded, beyond(other))
			general[other] = c.Var(other.Symbol.Name, Int)
			vars = append(vars, general[other])
		}
	}
	// The two may stand together. The second holds by an induction of its own, on n alone,
	// within which the first is an induction for fixed values of the others.
	return []*Term{
		c.Implies(c.Or(append(bounded, beyond(c.Int(0)))...), with(map[*Term]*Term{})),
		c.Implies(beyond(c.Int(0)), c.Forall(vars, with(general))),
	}
}

// relevant returns those of facts that share a function with roots or with one another.
// A fact that has no function of the user's is relevant if anonymous is set.
func relevant(facts, roots []*Term, anonymous bool) (kept []*Term) {
	used := map[*Symbol]bool{}
	for _, f := range Symbols(roots...) {
		used[f] = true
	}
	own := make([][]*Symbol, len(facts))
	for i, fact := range facts {
		own[i] = slices.DeleteFunc(Symbols(fact), func(f *Symbol) bool { return !f.Logic })
	}
	taken := make([]bool, len(facts))
	for grown := true; grown; {
		grown = false
		for i := range facts {
			shares := slices.ContainsFunc(own[i], func(f *Symbol) bool { return used[f] })
			if !taken[i] && (shares || anonymous && len(own[i]) == 0) {
				taken[i], grown = true, true
				for _, f := range own[i] {
					used[f] = true
				}
			}
		}
	}
	for i, fact := range facts {
		if taken[i] {
			kept = append(kept, fact)
		}
	}
	return kept
}
