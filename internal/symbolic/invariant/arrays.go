package invariant

import (
	"math"
	"math/big"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// For one predicate, so many guesses are tried on runs, and so many of the survivors go to the solver.
const (
	maxArrayTrials  = 3000 // properties times ranges grow with the cube of the variables
	maxArrayGuesses = 400  // each is stated once for every index that a clause reads
)

// arrayGuesses says of a range of cells what the program tests of one cell, or stores in one. The
// simplest come first: ranges from zero, then others, then those that hold while a flag is set.
func (in *Inference) arrayGuesses() clause.Solution {
	properties := in.cellProperties()
	guesses := make(clause.Solution, len(in.system.Preds))
	for _, p := range in.system.Preds {
		stated := slices.DeleteFunc(
			slices.Clone(properties),
			func(t *smt.Term) bool { return !p.Covers(t, in.system.Cell) },
		)
		if len(stated) > 0 {
			kept := in.survivors(p, slices.Concat(in.sentinels(p), in.overRanges(p, stated), in.atCursors(p, stated)))
			guesses[p.ID] = kept[:min(len(kept), maxArrayGuesses)]
		}
	}
	return guesses
}

// contentGuesses bounds all the elements of each array that a goal reads: by zero, by the numbers that the program
// compares with, and by the largest int. That is what is known of data which is only put into a buffer and taken out.
func (in *Inference) contentGuesses() clause.Solution {
	const mostLimits = 6 // a bound that fails takes a query
	c, guesses := in.c, make(clause.Solution, len(in.system.Preds))
	var bounds set
	for _, cl := range in.system.Clauses {
		for _, array := range smt.Vars(cl.Guard) {
			if cl.Head != nil || array.Sort.Kind != smt.KindArray || array.Sort.Elem != smt.Int {
				continue
			}
			entry, sizes := c.Select(array, in.system.Cell), in.text.sizes()
			bounds.add(c.Le(c.Int64(0), entry), c.Le(entry, c.Int64(math.MaxInt32)))
			for _, size := range sizes[:min(len(sizes), mostLimits)] {
				bounds.add(c.Lt(entry, size))
			}
		}
	}
	if len(bounds.list) == 0 || in.runs == nil {
		return nil
	}
	for _, p := range in.system.Preds {
		unstateable := func(t *smt.Term) bool { return !p.Covers(t, in.system.Cell) }
		guesses[p.ID] = in.survivors(p, slices.DeleteFunc(slices.Clone(bounds.list), unstateable))
	}
	return guesses
}

// overRanges says each property of each range of cells that is not known to be empty.
func (in *Inference) overRanges(p *clause.Pred, properties []*smt.Term) []*smt.Term {
	c, cell := in.c, in.system.Cell
	in.solver.Push()
	defer in.solver.Pop()
	fields := in.text.fieldsOf(p)
	aboutElements := func(fact *smt.Term) bool { return readsElements(fact, fields) }
	in.solver.Assert(slices.DeleteFunc(slices.Clone(in.Known[p.ID]), aboutElements)...)
	possible := func(t *smt.Term) bool { return in.solver.CheckOnly(t) != smt.Unsat }

	numbers := append(numbersOf(p), fields...)
	ends := slices.Concat(numbers, in.text.sizes())
	var pool set
	over := func(low, when *smt.Term) {
		for _, high := range ends {
			if len(pool.list) < maxArrayTrials && possible(c.And(when, c.Lt(low, high))) {
				for _, property := range properties {
					pool.add(c.Implies(c.And(when, c.Le(low, cell), c.Lt(cell, high)), property))
				}
			}
		}
	}
	for _, low := range append([]*smt.Term{c.Int64(0)}, numbers...) {
		over(low, c.True)
	}
	for _, property := range properties { // one that relates a cell to the one before starts at 1
		if slices.Contains(indicesOf(property), c.Sub(cell, c.Int64(1))) {
			for _, high := range ends {
				pool.add(c.Implies(c.And(c.Le(c.Int64(1), cell), c.Lt(cell, high)), property))
			}
		}
	}
	for _, flag := range in.text.flags(p) {
		if !possible(flag) || !possible(c.Not(flag)) {
			continue
		}
		over(c.Int64(0), flag)
		for _, property := range properties { // the flag may be the place where something was found
			pool.add(c.Implies(flag, c.Substitute(property, map[*smt.Term]*smt.Term{cell: smt.Vars(flag)[0]})))
		}
	}
	return pool.list
}

func numbersOf(p *clause.Pred) []*smt.Term {
	return slices.DeleteFunc(slices.Clone(p.Params), func(v *smt.Term) bool { return v.Sort != smt.Int })
}

// sentinels says that what was stored before a loop is still there, and that the loop's counters have not passed it.
func (in *Inference) sentinels(p *clause.Pred) []*smt.Term {
	c := in.c
	var pool set
	for _, cl := range in.system.Clauses {
		if cl.Head == nil || cl.Head.Pred != p || len(cl.Body) > 0 && cl.Body[0].Pred == p {
			continue
		}
		rename := in.text.afterwards(cl)
		for i, arg := range cl.Head.Args {
			for _, s := range stores(c, p.Params[i], arg, c.True) {
				index, stored := rename(s.index), c.Eq(c.Select(p.Params[i], rename(s.index)), rename(s.value))
				if !p.Covers(stored) {
					continue
				}
				pool.add(stored)
				for _, counter := range numbersOf(p) {
					pool.add(c.Le(counter, index), c.Le(index, counter))
				}
			}
		}
	}
	return pool.list
}

// atCursors says each property of the cell at a counter, or of the next, once a loop has left the state in which it
// starts. That is what a loop knows which moves cells along, as an insertion does.
func (in *Inference) atCursors(p *clause.Pred, properties []*smt.Term) []*smt.Term {
	c := in.c
	var pool set
	for _, atom := range stateable(p, in.text.atoms.list, maxAtoms) {
		sum, _, ok := comparison(atom)
		if !ok || atom.Op != smt.OpEq || sum.Op != smt.OpAdd || readsArray(atom) {
			continue
		}
		for _, counter := range smt.Vars(atom) {
			for _, at := range []*smt.Term{counter, c.Add(counter, c.Int64(1))} {
				for _, property := range properties {
					pool.add(c.Or(atom, c.Substitute(property, map[*smt.Term]*smt.Term{in.system.Cell: at})))
				}
			}
		}
	}
	return pool.list[:min(len(pool.list), maxArrayGuesses)]
}

// survivors drops the guesses that fail in a state which runs reach, at the first
// cells or beside some parameter's value.
func (in *Inference) survivors(p *clause.Pred, guesses []*smt.Term) []*smt.Term {
	const maxStates = 40 // a wrong guess mostly fails in the first few
	s, states := in.simulator, in.runs[p.ID]
	s.draw = s.input
	for i := 0; i < len(states) && !in.budget.Spent(); i += 1 + len(states)/maxStates {
		cells := []*big.Int{zero, one}
		for _, v := range states[i] {
			if v.n != nil {
				cells = append(cells, v.n, new(big.Int).Sub(v.n, one))
			}
		}
		slices.SortFunc(cells, (*big.Int).Cmp)
		for _, cell := range slices.CompactFunc(cells, func(a, b *big.Int) bool { return a.Cmp(b) == 0 }) {
			s.reset(p.Params, states[i])
			s.set(in.system.Cell, value{n: cell})
			guesses = slices.DeleteFunc(guesses, func(guess *smt.Term) bool { return s.eval(guess).isFalse() })
		}
	}
	return guesses
}

// sizes returns the constants at which a counter may stop.
func (x *text) sizes() []*smt.Term {
	var found set
	for _, atom := range x.atoms.list {
		sum, limit, ok := comparison(atom)
		boundsVariable := ok && atom.Op == smt.OpLe && sum.Op == smt.OpVar
		if boundsVariable && limit.Sign() > 0 && limit.BitLen() < 31 { // a larger limit is a type's
			if size := x.c.Int(new(big.Int).Add(limit, one)); !slices.Contains(found.list, size) {
				found.list = append(found.list, size)
			}
		}
	}
	return found.list
}

// flags returns both outcomes of each test of a parameter for zero or for being negative.
func (x *text) flags(p *clause.Pred) (tests []*smt.Term) {
	for _, atom := range stateable(p, x.atoms.list, maxAtoms) {
		sum, limit, ok := comparison(atom)
		if !ok || sum.Op != smt.OpVar {
			continue
		}
		if isZero := atom.Op == smt.OpEq && limit.Sign() == 0; isZero || limit.Cmp(big.NewInt(-1)) == 0 {
			tests = append(tests, x.c.Not(atom), atom)
		}
	}
	return tests
}
