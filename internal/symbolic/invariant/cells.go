package invariant

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// cellProperties returns formulas about the arrays' entries at the Cell.
func (in *Inference) cellProperties() []*smt.Term {
	c := in.c
	var found, claims set
	var definitions []store
	generalise := func(t *smt.Term, indices []*smt.Term) { found.add(in.atCell(t, indices)...) }
	for _, cl := range in.system.Clauses {
		smt.Walk(func(t *smt.Term) bool {
			if t.Op == smt.OpEq || t.Op == smt.OpLe && !limitsType(t) || t.Op == smt.OpSelect && t.Sort == smt.Bool {
				generalise(t, indicesOf(t))
				generalise(c.Not(t), indicesOf(t))
			}
			return true
		}, in.text.idealTerms(cl)...)
		if cl.Head == nil {
			for _, claim := range in.arrayClaims(cl) {
				generalise(claim, indicesOf(claim))
				claim = in.text.ideal(claim)
				claims.add(in.atCell(claim, indicesOf(claim))...)
			}
			continue
		}
		var writes []store
		for i, arg := range cl.Head.Args {
			writes = append(writes, stores(c, cl.Head.Pred.Params[i], arg, c.True)...)
		}
		inputs := map[*smt.Term]*smt.Term{} // each is known by the entry that receives it
		for _, s := range writes {
			if s.value.Op == smt.OpVar && !cl.Head.Pred.Covers(s.value) && inputs[s.value] == nil {
				inputs[s.value] = s.entry
			}
		}
		for _, s := range writes {
			if s.index.Op == smt.OpVar && s.when.IsTrue() {
				general := map[*smt.Term]*smt.Term{s.index: in.system.Cell}
				entry, value := c.Substitute(s.entry, general), c.Substitute(s.value, general)
				definitions = append(definitions, store{entry: entry, value: value})
			}
			unwrapped, conditional := c.Eq(s.entry, in.text.ideal(s.value)), c.Implies(s.when, c.Eq(s.entry, s.value))
			for _, claim := range []*smt.Term{unwrapped, conditional} {
				generalise(c.Substitute(claim, inputs), []*smt.Term{s.index})
			}
		}
	}
	found.add(in.earlierClaims(claims, definitions)...)
	return found.list
}

// arrayClaims returns what a goal says of arrays, for each of its faults.
func (in *Inference) arrayClaims(goal *clause.Clause) (claims []*smt.Term) {
	idle := func(t *smt.Term) bool { return !readsArray(t) || limitsType(positive(t)) }
	for _, fault := range disjuncts(goal.Guard) {
		claims = append(claims, in.c.Not(in.c.And(slices.DeleteFunc(smt.Conjuncts(fault), idle)...)))
	}
	return claims
}

// atCell returns a small formula with the Cell in place of each variable of some indices in turn.
func (in *Inference) atCell(t *smt.Term, indices []*smt.Term) (general []*smt.Term) {
	for _, index := range smt.Vars(indices...) {
		if index.Sort == smt.Int && small(t) {
			general = append(general, in.c.Substitute(t, map[*smt.Term]*smt.Term{index: in.system.Cell}))
		}
	}
	return general
}

// earlierClaims returns what must hold of the Cell before some stores for a claim to hold after them.
// So a claim about the last of several copies becomes one about each.
func (in *Inference) earlierClaims(claims set, definitions []store) []*smt.Term {
	const mostClaims = 24 // a store that reads its own cell would give them without end
	for i := 0; i < len(claims.list) && len(claims.list) < mostClaims; i++ {
		for _, s := range definitions {
			before := in.c.Rewriter(func(t *smt.Term) *smt.Term {
				if t == s.entry {
					return s.value
				}
				return nil
			})
			if claim := in.text.ideal(before(claims.list[i])); small(claim) && readsArray(claim) {
				claims.add(claim)
			}
		}
	}
	return claims.list
}

// store is a write to an array of scalars.
type store struct{ when, entry, index, value *smt.Term }

// stores returns the writes that make array, the new value of param, when a condition holds.
func stores(c *smt.Context, param, array, when *smt.Term) []store {
	switch {
	case array.Sort.Kind != smt.KindArray || array.Sort.Elem.Kind == smt.KindArray || !small(array):
	case array.Op == smt.OpIte:
		cond := array.Args[0]
		ifSo := stores(c, param, array.Args[1], c.And(when, cond))
		return append(ifSo, stores(c, param, array.Args[2], c.And(when, c.Not(cond)))...)
	case array.Op == smt.OpStore:
		last := store{when, c.Select(param, array.Args[1]), array.Args[1], array.Args[2]}
		return append(stores(c, param, array.Args[0], when), last)
	}
	return nil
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
