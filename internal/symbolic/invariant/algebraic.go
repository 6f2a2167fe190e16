package invariant

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/invariant/hull"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	maxMonomials   = 60   // a fit needs as many states as monomials, and takes their cube in time
	maxCoefficient = 1000 // a larger one is an accident of too few states
	maxSummands    = 7    // and so is a longer sum
	maxEqualities  = 6    // further ones are mostly multiples of these, and each slows the solver
)

// algebraicGuesses returns the polynomial equalities of runs with small inputs, and the
// program's own nonlinear conditions. Each equality is also tried up to wrapping.
func (in *Inference) algebraicGuesses() clause.Solution {
	var pool set
	runs := in.reachable(true)
	in.sampleCalls(runs)
	for _, p := range in.system.Preds {
		for _, zeroSum := range in.vanishing(p, runs[p.ID]) {
			pool.add(in.c.Eq(zeroSum, in.c.Int64(0)))
			if modulus := wrapsAt(zeroSum); modulus != nil && !nonlinear(zeroSum) && zeroSum.Op == smt.OpAdd {
				pool.add(in.c.Eq(in.c.Mod(zeroSum, in.c.Int(modulus)), in.c.Int64(0)))
			}
		}
	}
	for _, t := range slices.Concat(in.text.claims.list, in.text.atoms.list) {
		if nonlinear(t) {
			pool.add(t, in.c.Not(t))
		}
	}
	guesses := make(clause.Solution, len(in.system.Preds))
	for _, p := range in.system.Preds {
		guesses[p.ID] = slices.DeleteFunc(
			stateable(p, pool.list, maxAtoms),
			func(t *smt.Term) bool { return in.follows(p, t) },
		)
	}
	return guesses
}

// follows reports whether a linear fact adds nothing to what is known of p.
func (in *Inference) follows(p *clause.Pred, fact *smt.Term) bool {
	return !nonlinear(fact) && in.solver.CheckOnly(in.c.And(in.Known[p.ID]...), in.c.Not(fact)) == smt.Unsat
}

// wrapsAt returns the number of values of the narrowest variable of t, or nil if none has a bound.
func wrapsAt(t *smt.Term) (modulus *big.Int) {
	for _, v := range smt.Vars(t) {
		if b := v.Bounds(); b.Bounded() {
			size := new(big.Int).Sub(b.Hi, b.Lo)
			if size.Add(size, one); modulus == nil || size.Cmp(modulus) < 0 {
				modulus = size
			}
		}
	}
	return modulus
}

// vanishing returns simple polynomials that are zero in all the states, which are read as signed numbers.
func (in *Inference) vanishing(p *clause.Pred, states []state) []*smt.Term {
	variables := numbersOf(p)
	if len(variables) > maxMonomials {
		return nil
	}
	found, linear := in.fit(p, states, variables)
	var free []*smt.Term
	for i, v := range variables {
		if linear.Free(i) {
			free = append(free, v)
		}
	}
	for degree := 2; degree <= 4; degree++ {
		monomials := in.monomials(free, degree)
		if len(monomials) > maxMonomials || len(states) < len(monomials)+maxSummands {
			break
		}
		if polynomials, _ := in.fit(p, states, monomials); len(polynomials) > 0 {
			return append(found, polynomials[:min(len(polynomials), maxEqualities)]...)
		}
	}
	return found
}

// monomials returns the products of up to degree variables, the lowest degrees first.
func (in *Inference) monomials(variables []*smt.Term, degree int) []*smt.Term {
	type product struct {
		term *smt.Term
		last int
	}
	var all []*smt.Term
	layer := []product{{in.c.Int64(1), 0}}
	for ; degree > 0 && len(all) <= maxMonomials; degree-- {
		var next []product
		for _, p := range layer {
			for i := p.last; i < len(variables); i++ {
				next = append(next, product{in.c.Mul(p.term, variables[i]), i})
				all = append(all, next[len(next)-1].term)
			}
		}
		layer = next
	}
	return all
}

// fit returns the short sums of terms that are zero in all the states, and the hull that shows it.
func (in *Inference) fit(p *clause.Pred, states []state, terms []*smt.Term) (found []*smt.Term, h *hull.Hull) {
	h = new(hull.Hull)
	e := &in.simulator.evaluator
	for _, st := range states {
		e.reset(p.Params, signed(p.Params, st))
		point := make([]*big.Int, len(terms))
		for i, t := range terms {
			point[i] = e.eval(t).n
		}
		if !slices.Contains(point, nil) {
			h.Add(point)
		}
	}
	for _, equality := range h.Equalities() {
		used := slices.DeleteFunc(slices.Clone(equality.Coefficients), func(k int64) bool { return k == 0 })
		if len(used) <= maxSummands && slices.Max(used) <= maxCoefficient && slices.Min(used) >= -maxCoefficient {
			found = append(found, in.c.Sub(weighted(in.c, equality.Coefficients, terms), in.c.Int(equality.Constant)))
		}
	}
	return found, h
}

// signed reads the upper half of each wide unsigned variable as the negative numbers that wrapped to it.
func signed(params []*smt.Term, st state) state {
	const wide = 32 // bits; a narrower variable gets to its upper half by counting
	st = slices.Clone(st)
	for i, v := range st {
		b := params[i].Bounds()
		wideUnsigned := b.Bounded() && b.Natural() && b.Hi.BitLen() >= wide
		if v.n != nil && wideUnsigned && v.n.BitLen() == b.Hi.BitLen() {
			st[i].n = new(big.Int).Sub(v.n, smt.Pow2(b.Hi.BitLen()))
		}
	}
	return st
}
