package invariant

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Where one variable is counted down while another is counted up, the second cannot wrap if their sum began inside its
// type. The program names no such limit, so the linear stage drops the bound, and with it all that wrapping breaks.

// limitGuesses bounds each number, and each sum or difference of two, by the ends of int and by twice those.
// It gives nothing if no clause wraps.
func (in *Inference) limitGuesses() clause.Solution {
	const mostNumbers = 6 // that gives 144 guesses
	guesses := make(clause.Solution, len(in.system.Preds))
	wraps := func(t *smt.Term) bool { return in.text.ideal(t) != t }
	if !slices.ContainsFunc(in.system.Clauses, func(cl *clause.Clause) bool { return slices.ContainsFunc(cl.Terms(), wraps) }) {
		return guesses
	}
	c := in.c
	for _, p := range in.system.Preds {
		numbers := numbersOf(p)
		if len(numbers) > mostNumbers {
			continue
		}
		sums := slices.Clone(numbers)
		for i, a := range numbers {
			for _, b := range numbers[:i] {
				sums = append(sums, c.Add(a, b), c.Sub(a, b))
			}
		}
		var pool set
		for _, sum := range sums {
			for _, end := range []*big.Int{smt.Pow2(31), smt.Pow2(32)} {
				pool.add(c.Lt(sum, c.Int(end)), c.Le(c.Neg(c.Int(end)), sum))
			}
		}
		guesses[p.ID] = pool.list
	}
	return guesses
}
