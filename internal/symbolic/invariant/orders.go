package invariant

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// That an array is sorted, or has no element twice, is a relation between any two cells. A program that asserts one
// mostly establishes it from the front: for all pairs in a prefix, or between a prefix and all that follows it.

// orderGuesses says each relation that the goals claim of two cells, of such pairs.
func (in *Inference) orderGuesses() clause.Solution {
	c, relations := in.c, in.relations()
	first, second := in.system.Cell, in.system.OtherCell
	ordered := c.And(c.Le(c.Int64(0), first), c.Lt(first, second))
	guesses := make(clause.Solution, len(in.system.Preds))
	for _, p := range in.system.Preds {
		var pool set
		for _, relation := range relations {
			if !p.Covers(relation, first, second) {
				continue
			}
			for _, pairs := range in.pairsOf(p) {
				pool.add(c.Implies(c.And(ordered, pairs), relation))
			}
		}
		guesses[p.ID] = pool.list
	}
	return guesses
}

// relations returns the claims of goals that read at two variables, with the two cells for those, either way round.
func (in *Inference) relations() []*smt.Term {
	var found set
	for _, cl := range in.system.Clauses {
		if cl.Head != nil {
			continue
		}
		for _, claim := range in.arrayClaims(cl) {
			indices := indicesOf(claim)
			vars := smt.Vars(indices...)
			if len(vars) != 2 || slices.ContainsFunc(indices, func(t *smt.Term) bool { return t.Op != smt.OpVar }) {
				continue
			}
			for i, v := range vars {
				found.add(in.c.Substitute(claim, map[*smt.Term]*smt.Term{v: in.system.Cell, vars[1-i]: in.system.OtherCell}))
			}
		}
	}
	return found.list
}

// pairsOf returns upper limits on two cells, of which the Cell is the lower.
func (in *Inference) pairsOf(p *clause.Pred) (limits []*smt.Term) {
	c, first, second := in.c, in.system.Cell, in.system.OtherCell
	numbers, sizes := numbersOf(p), in.text.sizes()
	for _, end := range slices.Concat(numbers, sizes) {
		limits = append(limits, c.Lt(second, end))
		for _, flag := range in.text.flags(p) {
			limits = append(limits, c.And(flag, c.Lt(second, end)))
		}
	}
	if len(sizes) == 0 {
		sizes = numbers
	}
	for _, size := range sizes {
		for _, done := range numbers {
			if done != size {
				limits = append(limits, c.And(c.Lt(first, done), c.Lt(second, size)))
				limits = append(limits, c.And(c.Le(first, done), c.Lt(second, size)))
			}
		}
	}
	return limits
}
