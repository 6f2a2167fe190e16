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

// depthOfRound is that of the shallow styles.
var depthOfRound = map[Effort]int{Glance: 3, Quick: 3, Patient: 5, Utmost: 7}

// repertoire is the styles of one round.
type repertoire struct {
	plain, ground, preprocessed, small, wide style
	unfolded, full, shallow, lean, folded    style
	otherArithmetic, otherSolver, otherPlain style
}

func (p *Prover) repertoire(round Effort) repertoire {
	first, second, depth := p.solvers[0], p.solvers[len(p.solvers)-1], depthOfRound[round]
	r := repertoire{
		plain:        style{solver: first, plain: true},
		ground:       style{solver: first, plain: true, ground: true},
		preprocessed: style{solver: first, plain: true, preprocess: true},
		small:        style{solver: first, plain: true, window: 3},
		wide:         style{solver: first, plain: true, window: 11},

		unfolded: style{solver: first, unfold: true, triggers: true},
		full:     style{solver: first, unfold: true, triggers: true, lemmas: true},
		shallow:  style{solver: first, unfold: true, triggers: true, lemmas: true, depth: depth},
		lean:     style{solver: first, unfold: true, triggers: true, lean: true, depth: depth + 1},
		folded:   style{solver: first, lemmas: true},

		otherArithmetic: style{solver: first, unfold: true, lemmas: true, preprocess: true},
		otherSolver:     style{solver: second, unfold: true, lemmas: true},
		otherPlain:      style{solver: second, plain: true},
	}
	if first == "z3" {
		r.otherArithmetic.options = "(set-option :smt.arith.solver 2)"
	} else { // these differ only to Z3
		r.shallow, r.preprocessed = r.full, r.plain
	}
	if second == "cvc5" {
		r.otherSolver.options = "(set-option :enum-inst true)"
	}
	return r
}

// styles returns the ways to try a query in a round, the likeliest first.
func (p *Prover) styles(q *Query, round Effort) []style {
	r := p.repertoire(round)
	if len(q.Lemmas) == 0 {
		r.unfolded = r.full
	}
	var list []style
	switch decidable := isDecidable(q); {
	case q.ModelOnly && !decidable:
		list = map[Effort][]style{Glance: {r.small}, Quick: {r.wide, r.plain}}[round]
	case decidable && (round == Glance || q.ModelOnly):
		list = []style{r.plain}
	case decidable:
		list = []style{r.otherPlain, r.full, r.preprocessed, r.plain, r.otherArithmetic, r.otherSolver}
	case round == Glance && q.Induct:
		list = []style{r.shallow}
	case round == Glance && isGround(q.Goal):
		list = []style{r.ground, r.full}
	case round == Glance:
		list = []style{r.full}
	default:
		list = []style{
			r.shallow, r.unfolded, r.lean, r.folded, r.small, r.otherSolver, r.plain, r.otherArithmetic, r.full, r.wide,
		}
	}
	var distinct []style
	for _, how := range list {
		if !slices.Contains(distinct, how) && (!q.ProofOnly || how.window == 0) {
			distinct = append(distinct, how)
		}
	}
	if round == Utmost {
		return distinct[:min(len(distinct), lastResorts)]
	}
	return distinct
}

// inductionStyles returns the ways to try a query that has an induction hypothesis.
func (p *Prover) inductionStyles(q *Query, round Effort) []style {
	r := p.repertoire(round)
	alone := r.shallow
	alone.lemmas = len(q.Lemmas) == 0
	r.otherSolver.options = ""
	return slices.Compact([]style{alone, r.shallow, r.otherSolver})
}
