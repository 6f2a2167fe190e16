package fol

import "slices"

// isGround reports whether formulas have no quantifier, and no function that needs one.
func isGround(formulas ...*Term) bool {
	hard := func(f *Symbol) bool {
		return f.Recursive || f.Cases != nil || f.Logic && f.Body == nil || f.Body != nil && f.Body.quantified
	}
	return !slices.ContainsFunc(formulas, (*Term).Quantified) && !slices.ContainsFunc(Symbols(formulas...), hard)
}

// isDecidable reports whether a query is ground, so that a plain style suits it.
func isDecidable(q *Query) bool {
	roots := append([]*Term{q.Goal}, q.Hypotheses...)
	return isGround(roots...) && len(relevant(q.Axioms, roots, true)) == 0
}

// lastResorts is how many styles get the longest try.
const lastResorts = 6

// styles returns the ways to try a query in a round, the likeliest first.
func (p *Prover) styles(q *Query, round Effort) []style {
	first, second := p.solvers[0], p.solvers[len(p.solvers)-1]
	var (
		plain    = style{solver: first, plain: true}
		small    = style{solver: first, plain: true, window: 3}
		wide     = style{solver: first, plain: true, window: 11}
		unfolded = style{solver: first, unfold: true, triggers: true}
		full     = style{solver: first, unfold: true, lemmas: true, triggers: true}
		folded   = style{solver: first, lemmas: true}
		other    = style{solver: second, unfold: true, lemmas: true}
		otherQF  = style{solver: second, plain: true}
		older    = style{solver: first, unfold: true, lemmas: true, preprocess: true}
		whole    = style{solver: first, plain: true, preprocess: true}
		lean     = style{solver: first, unfold: true, triggers: true, lean: true}
		ground   = style{solver: first, plain: true, ground: true}
	)
	if first == "z3" {
		older.options = "(set-option :smt.arith.solver 2)"
	}
	if second == "cvc5" {
		other.options = "(set-option :enum-inst true)"
	}
	if len(q.Lemmas) == 0 {
		unfolded = full
	}
	var list []style
	switch decidable := isDecidable(q); {
	case q.ModelOnly && !decidable:
		list = map[Effort][]style{Glance: {small}, Quick: {wide, plain}}[round]
	case decidable && (round == Glance || q.ModelOnly):
		list = []style{plain}
	case decidable:
		list = []style{otherQF, full, whole, plain, older, other}
	case round == Glance && isGround(q.Goal):
		list = []style{ground, full}
	case round == Glance:
		list = []style{full}
	default:
		list = []style{unfolded, lean, folded, small, plain, other, older, full, wide}
	}
	if round == Utmost {
		list = list[:min(len(list), lastResorts)]
	}
	var distinct []style
	for _, how := range list {
		if !slices.Contains(distinct, how) && (!q.ProofOnly || how.window == 0) {
			distinct = append(distinct, how)
		}
	}
	return distinct
}

// inductionStyles returns the ways to try a query that has an induction hypothesis.
func (p *Prover) inductionStyles() (styles []style) {
	for _, solver := range p.solvers {
		styles = append(styles, style{solver: solver, unfold: true, lemmas: true, triggers: solver == "z3"})
	}
	return styles
}
