package invariant

import (
	"slices"

	"github.com/tenet/tenet/internal/clause"
	"github.com/tenet/tenet/internal/smt"
)

const maxArrayGuesses = 400 // for one predicate

// arrayGuesses says of a range of cells what the program tests of one cell, or stores in one.
func (in *Inference) arrayGuesses() clause.Solution {
	c, cell := in.c, in.system.Cell
	properties := in.cellProperties()
	guesses := make(clause.Solution, len(in.system.Preds))
	for _, p := range in.system.Preds {
		ends := append([]*smt.Term{c.Int64(0)}, slices.DeleteFunc(slices.Clone(p.Params), func(v *smt.Term) bool { return v.Sort != smt.Int })...)
		var pool set
		for i, low := range ends {
			for _, property := range properties {
				if !p.Covers(property, cell) {
					continue
				}
				for _, high := range ends[1:] {
					if low != high {
						pool.add(c.Implies(c.And(c.Le(low, cell), c.Lt(cell, high)), property))
					}
				}
				for _, size := range in.text.constants {
					if size.Cmp(one) > 0 && size.BitLen() < 31 && (i == 0 || len(ends) < maxAllPairs) {
						pool.add(c.Implies(c.And(c.Le(low, cell), c.Lt(cell, c.Int(size))), property))
					}
				}
			}
		}
		guesses[p.ID] = pool.list[:min(len(pool.list), maxArrayGuesses)]
	}
	return guesses
}

// cellProperties returns formulas about the arrays' entries at the Cell.
func (in *Inference) cellProperties() []*smt.Term {
	c := in.c
	var found set
	generalise := func(t *smt.Term, indices []*smt.Term) {
		for _, index := range smt.Vars(indices...) {
			if index.Sort == smt.Int && small(t) {
				found.add(c.Substitute(t, map[*smt.Term]*smt.Term{index: in.system.Cell}))
			}
		}
	}
	for _, cl := range in.system.Clauses {
		smt.Walk(func(t *smt.Term) bool {
			if t.Op == smt.OpEq || t.Op == smt.OpLe {
				generalise(t, indicesOf(t))
				generalise(c.Not(t), indicesOf(t))
			}
			return true
		}, in.text.ideal(cl.Guard))
		if cl.Head == nil {
			continue
		}
		for i, arg := range cl.Head.Args {
			if arg.Op == smt.OpStore && arg.Sort.Elem.Kind != smt.KindArray {
				generalise(c.Eq(c.Select(cl.Head.Pred.Params[i], arg.Args[1]), in.text.ideal(arg.Args[2])), arg.Args[1:2])
			}
		}
	}
	return found.list
}

// indicesOf returns where a small formula reads arrays.
func indicesOf(t *smt.Term) (indices []*smt.Term) {
	if small(t) {
		smt.Walk(func(t *smt.Term) bool {
			if t.Op == smt.OpSelect && t.Sort.Kind != smt.KindArray {
				indices = append(indices, t.Args[1])
			}
			return true
		}, t)
	}
	return indices
}
