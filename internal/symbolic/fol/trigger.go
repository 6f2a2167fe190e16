package fol

import "slices"

const mostTriggers = 6

// chooseTriggers returns patterns for a quantifier: it is instantiated wherever all the terms of one are matched.
//
// The terms are reads and applications that do no arithmetic on the variables. One is passed over if the body
// has a larger instance of it, such as f(n-1) beside f(n), because each instantiation would then cause another.
// With no good pattern the choice is left to the solver.
func chooseTriggers(vars []*Term, body *Term) (patterns [][]*Term) {
	var all, clean []*Term
	Walk(func(t *Term) bool {
		open := slices.ContainsFunc(vars, t.Uses)
		if open && (t.Op == OpRead || t.Op == OpApply) {
			all = append(all, t)
		}
		return open
	}, body)
	inScope := func(v *Term) bool { return slices.Contains(vars, v) || body.Uses(v) }
	for _, t := range all {
		if matchable(t) && !slices.ContainsFunc(t.free, func(v *Term) bool { return !inScope(v) }) {
			clean = append(clean, t)
		}
	}
	calm := slices.DeleteFunc(slices.Clone(clean), func(t *Term) bool {
		return slices.ContainsFunc(all, func(u *Term) bool { return !matchable(u) && matches(t, u, vars) })
	})
	if patterns = cover(vars, calm); len(patterns) == 0 {
		patterns = cover(vars, clean)
	}
	return patterns[:min(len(patterns), mostTriggers)]
}

// strictTrigger returns one pattern with all the calls of a lemma's conclusion that take a variable as it is,
// so that an instance brings in no new one. It is nil unless there are several, which use all of vars.
func strictTrigger(vars []*Term, body *Term) [][]*Term {
	var calls []*Term
	parts := body.parts(OpOr)
	Walk(func(t *Term) bool {
		if t.Op == OpApply && t.Symbol.Logic && t.Sort != Bool && matchable(t) && !t.Closed() {
			calls = append(calls, t)
		}
		return t.Op != OpForall
	}, parts[len(parts)-1])
	unused := func(v *Term) bool { return !slices.ContainsFunc(calls, func(t *Term) bool { return t.Uses(v) }) }
	if len(calls) < 3 || slices.ContainsFunc(vars, unused) {
		return nil
	}
	return [][]*Term{calls}
}

func matchable(t *Term) bool {
	switch t.Op {
	case OpVar:
		return true
	case OpApply, OpRead, OpShift:
		return !slices.ContainsFunc(t.Args, func(arg *Term) bool { return !matchable(arg) })
	}
	return t.Closed() && t.Sort != Bool
}

// matches reports whether t is pattern with terms for vars.
func matches(pattern, t *Term, vars []*Term) bool {
	if pattern == t || slices.Contains(vars, pattern) {
		return true
	}
	same := pattern.Op == t.Op && pattern.Symbol == t.Symbol && len(pattern.Args) > 0
	return same && slices.EqualFunc(pattern.Args, t.Args, func(a, b *Term) bool { return matches(a, b, vars) })
}

// cover returns sets of terms that use all of vars: single terms if there are any, and else one grown from each term.
func cover(vars, terms []*Term) (patterns [][]*Term) {
	missing := func(pattern ...*Term) (n int) {
		for _, v := range vars {
			if !slices.ContainsFunc(pattern, func(t *Term) bool { return t.Uses(v) }) {
				n++
			}
		}
		return n
	}
	for _, t := range terms {
		if missing(t) == 0 {
			patterns = append(patterns, []*Term{t})
		}
	}
	if len(patterns) > 0 || missing(terms...) > 0 {
		return patterns
	}
	for _, first := range terms {
		pattern := []*Term{first}
		for missing(pattern...) > 0 {
			with := func(t *Term) int { return missing(append(slices.Clip(pattern), t)...) }
			pattern = append(pattern, slices.MinFunc(terms, func(a, b *Term) int { return with(a) - with(b) }))
		}
		slices.SortFunc(pattern, func(a, b *Term) int { return slices.Index(terms, a) - slices.Index(terms, b) })
		if !slices.ContainsFunc(patterns, func(other []*Term) bool { return slices.Equal(other, pattern) }) {
			patterns = append(patterns, pattern)
		}
	}
	return patterns
}

// marked gives a trigger to each quantifier over integers that has none, such as that of "∃k. P(k, k+n)".
//
// The trigger is a mark that is true of every integer, and that the problem states of those which a proof may want:
// its constants, the arguments of its functions, and whatever the solver names for a quantifier that is marked.
// If eager is set, every quantifier over one integer gets a mark.
func (c *Context) marked(formulas []*Term, eager bool) []*Term {
	mark := c.function("mark", 1, func(f *Symbol) {
		f.Sort = Bool
		f.Facts = []*Term{c.Apply(f, f.Params...)}
	})
	needed := false
	var rewrite func(*Term) *Term
	rewrite = c.Rewriter(func(t *Term) *Term {
		if !t.quantified {
			return t
		}
		if t = c.mapArgs(t, rewrite); t.Op != OpForall {
			return t
		}
		vars, body := t.binding()
		var marks []*Term
		for _, v := range vars {
			if v.Sort == Int && (eager && len(vars) == 1 || len(chooseTriggers([]*Term{v}, body)) == 0) {
				marks, needed = append(marks, c.Apply(mark, v)), true
			}
		}
		return c.Forall(vars, c.Implies(c.And(marks...), body))
	})
	var made, wanted []*Term
	for _, formula := range formulas {
		made = append(made, rewrite(formula))
	}
	Walk(func(t *Term) bool {
		if t.Op == OpApply && len(t.Args) == 0 {
			wanted = append(wanted, t)
		} else if t.Op == OpApply || t.Op == OpShift {
			wanted = append(wanted, t.Args...)
		}
		return needed
	}, made...)
	for _, t := range append(wanted, c.Int(0)) {
		if needed && t.Sort == Int && t.Closed() && !slices.Contains(made, c.Apply(mark, t)) {
			made = append(made, c.Apply(mark, t))
		}
	}
	return made
}
