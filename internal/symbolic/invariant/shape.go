package invariant

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Limits on the candidates of one predicate.
const (
	maxCoordinates = 256  // the hull may weaken once for each, with a query every time
	maxAllPairs    = 9    // that gives 72 sums; with more variables, only those that the program compares are paired
	maxAtoms       = 120  // those of the goals come first, and the last are seldom near them
	maxThresholds  = 12   // a bound that grows takes a query at each
	maxModulus     = 1024 // a larger constant is a limit, and hardly a period
)

// shape is the form that a predicate's invariant may take.
type shape struct {
	coordinates []*smt.Term // integer terms among which equalities are sought
	templates   []template
	moduli      []*big.Int // descending
	guesses     []*smt.Term
	flags       []*smt.Term // formulas whose combinations are listed
}

// template is a sum whose bounds and remainders are sought.
type template struct {
	sum        *smt.Term
	parts      []smt.Monomial
	thresholds []*big.Int // ascending
	modular    bool
}

func (x *text) shapeOf(p *clause.Pred) *shape {
	s := &shape{moduli: x.moduli(), guesses: slices.Clone(p.Guesses), flags: x.flagsOf(p)}
	var numbers []*smt.Term
	for _, param := range p.Params {
		switch param.Sort {
		case smt.Int:
			numbers = append(numbers, param)
		case smt.Bool:
			s.coordinates = append(s.coordinates, x.c.Ite(param, x.c.Int64(1), x.c.Int64(0)))
			s.guesses = append(s.guesses, param, x.c.Not(param))
		}
	}
	fields := x.fieldsOf(p)
	numbers = append(numbers, fields...)
	var sums set
	sums.add(numbers...)
	sums.add(p.Hints...)
	sums.add(stateable(p, x.rates.list, maxAllPairs)...)
	for _, hint := range p.Hints {
		if hint.Op == smt.OpIte {
			s.coordinates = append(s.coordinates, hint)
		}
	}
	s.coordinates = append(s.coordinates, numbers...)
	s.coordinates = s.coordinates[:min(len(s.coordinates), maxCoordinates)]
	for _, atom := range stateable(p, x.atoms.list, maxAtoms) {
		if nonlinear(atom) {
			continue
		}
		sum, _, ok := comparison(atom)
		if ok && !readsElements(sum, fields) {
			sums.add(sum)
		}
		if !ok || atom.Op == smt.OpEq || readsElements(sum, fields) {
			s.guesses = append(s.guesses, atom, x.c.Not(atom))
		}
	}
	s.guesses = append(s.guesses, slices.DeleteFunc(stateable(p, x.claims.list, maxAtoms), nonlinear)...)
	// The numbers of threads at places are too many to pair, and their equalities say most of it.
	ofThreads := p.Kind == clause.Shared
	countsThreads := func(v *smt.Term) bool { return x.counts[v] }
	x.addPairs(s, &sums, slices.DeleteFunc(numbers, countsThreads), ofThreads)
	for _, sum := range sums.list {
		parts, _ := smt.Linear(sum)
		if countsThreads(sum) {
			s.templates = append(s.templates, template{sum, parts, []*big.Int{zero, one}, false})
		} else {
			s.templates = append(s.templates, template{sum, parts, x.thresholds(sum, parts), len(parts) == 1 || x.modular})
		}
	}
	return s
}

// addPairs adds the octagons over numbers and, if asked, their disequalities.
func (x *text) addPairs(s *shape, sums *set, numbers []*smt.Term, disequalities bool) {
	if len(numbers) > maxAllPairs {
		return
	}
	for i, a := range numbers {
		for _, b := range numbers[:i] {
			sums.add(x.c.Sub(b, a), x.c.Add(b, a))
			if disequalities {
				s.guesses = append(s.guesses, x.c.Not(x.c.Eq(a, b)))
			}
		}
	}
}

// thresholds returns where a bound of sum may come to rest: near zero, and near what the program compares it with.
func (x *text) thresholds(sum *smt.Term, parts []smt.Monomial) []*big.Int {
	centres := slices.Clone(x.limits[sum])
	if len(parts) == 1 {
		for _, other := range x.atoms.list {
			if related, limit, ok := comparison(
				other,
			); ok && related.Op == smt.OpAdd &&
				slices.Contains(related.Args, sum) {
				centres = append(centres, limit)
			}
		}
		if len(x.constants) <= maxThresholds {
			centres = append(centres, x.constants...)
		}
	}
	var all []*big.Int
	for _, centre := range append(centres, zero) {
		for delta := int64(-1); delta <= 2; delta++ {
			all = append(all, new(big.Int).Add(centre, big.NewInt(delta)))
		}
	}
	slices.SortFunc(all, (*big.Int).Cmp)
	all = slices.CompactFunc(all, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
	if excess := len(all) - 4*maxThresholds; excess > 0 {
		all = slices.Delete(all, 2*maxThresholds, 2*maxThresholds+excess)
	}
	return all
}

// moduli returns the small constants of the program, and the first powers of two.
func (x *text) moduli() []*big.Int {
	found := []int64{2, 4, 8}
	for _, k := range x.constants {
		if k.CmpAbs(one) > 0 && k.CmpAbs(big.NewInt(maxModulus)) <= 0 && len(found) < maxThresholds {
			found = append(found, max(k.Int64(), -k.Int64()))
		}
	}
	slices.Sort(found)
	var moduli []*big.Int
	for _, m := range slices.Backward(slices.Compact(found)) {
		moduli = append(moduli, big.NewInt(m))
	}
	return moduli
}

// cases returns conditions under which p may satisfy more than it does in general.
func (x *text) cases(p *clause.Pred, limit int) []*smt.Term {
	var atoms, cases set
	for _, hint := range p.Hints {
		atoms.add(positive(x.c.Eq(hint, x.c.Int64(0))))
	}
	for _, atom := range stateable(p, x.atoms.list, maxAtoms) {
		if !nonlinear(atom) && !readsArray(atom) && !x.counts[smt.Vars(atom)[0]] {
			atoms.add(atom)
		}
	}
	for _, param := range p.Params {
		if initial := x.limits[param]; len(initial) > 0 {
			atoms.add(positive(x.c.Eq(param, x.c.Int(initial[0]))))
		}
	}
	for _, atom := range atoms.list[:min(len(atoms.list), limit)] {
		cases.add(atom, x.c.Not(atom))
	}
	return cases.list
}
