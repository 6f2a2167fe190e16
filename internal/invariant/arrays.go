package invariant

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/internal/clause"
	"github.com/tenet/tenet/internal/smt"
)

const maxArrayGuesses = 400 // for one predicate

// arrayGuesses says of a range of cells what the program tests of one cell, or stores in one. The
// simplest come first: ranges from zero, then others, then those that hold while a flag is set.
func (in *Inference) arrayGuesses() clause.Solution {
	c, cell := in.c, in.system.Cell
	properties := in.cellProperties()
	guesses := make(clause.Solution, len(in.system.Preds))
	for _, p := range in.system.Preds {
		stated := slices.DeleteFunc(slices.Clone(properties), func(t *smt.Term) bool { return !p.Covers(t, cell) })
		numbers := slices.DeleteFunc(slices.Clone(p.Params), func(v *smt.Term) bool { return v.Sort != smt.Int })
		ends := slices.Concat(numbers, in.text.sizes())
		var pool set
		over := func(low, when *smt.Term) {
			for _, property := range stated {
				for _, high := range ends {
					if len(pool.list) < maxArrayGuesses {
						pool.add(c.Implies(c.And(when, c.Le(low, cell), c.Lt(cell, high)), property))
					}
				}
			}
		}
		for _, low := range append([]*smt.Term{c.Int64(0)}, numbers...) {
			over(low, c.True)
		}
		for _, flag := range in.text.flags(p) {
			over(c.Int64(0), flag)
		}
		guesses[p.ID] = pool.list
	}
	return guesses
}

// sizes returns the constants at which a counter may stop.
func (x *text) sizes() []*smt.Term {
	var found set
	for _, atom := range x.atoms.list {
		if sum, limit, ok := comparison(atom); ok && atom.Op == smt.OpLe && sum.Op == smt.OpVar && limit.Sign() > 0 && limit.BitLen() < 31 {
			if size := x.c.Int(new(big.Int).Add(limit, one)); !slices.Contains(found.list, size) {
				found.list = append(found.list, size)
			}
		}
	}
	return found.list
}

// flags returns both outcomes of each test of a parameter for zero.
func (x *text) flags(p *clause.Pred) (tests []*smt.Term) {
	for _, atom := range stateable(p, x.atoms.list, maxAtoms) {
		if sum, limit, ok := comparison(atom); ok && atom.Op == smt.OpEq && sum.Op == smt.OpVar && limit.Sign() == 0 {
			tests = append(tests, x.c.Not(atom), atom)
		}
	}
	return tests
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
	var stores func(array, value *smt.Term)
	stores = func(array, value *smt.Term) {
		switch {
		case value.Op == smt.OpIte && small(value):
			stores(array, value.Args[1])
			stores(array, value.Args[2])
		case value.Op == smt.OpStore && value.Sort.Elem.Kind != smt.KindArray:
			generalise(c.Eq(c.Select(array, value.Args[1]), in.text.ideal(value.Args[2])), value.Args[1:2])
		}
	}
	for _, cl := range in.system.Clauses {
		smt.Walk(func(t *smt.Term) bool {
			if t.Op == smt.OpEq || t.Op == smt.OpLe && !limitsType(t) || t.Op == smt.OpSelect && t.Sort == smt.Bool {
				generalise(t, indicesOf(t))
				generalise(c.Not(t), indicesOf(t))
			}
			return true
		}, in.text.ideal(cl.Guard))
		if cl.Head != nil {
			for i, arg := range cl.Head.Args {
				stores(cl.Head.Pred.Params[i], arg)
			}
		}
	}
	return found.list
}

// limitsType reports whether a comparison only says that an entry lies in the range of a wide type.
func limitsType(atom *smt.Term) bool {
	sum, limit, ok := comparison(atom)
	return ok && sum.Op == smt.OpSelect && limit.BitLen() >= 31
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
