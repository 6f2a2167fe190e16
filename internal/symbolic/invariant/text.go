package invariant

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// maxGuessSize bounds the terms of a formula that is taken from the program.
// A larger one is a whole block's effect, and no test.
const maxGuessSize = 60

// set is a list of distinct terms in the order of their arrival.
type set struct {
	list []*smt.Term
	has  map[*smt.Term]bool
}

func (s *set) add(ts ...*smt.Term) {
	for _, t := range ts {
		if s.has == nil {
			s.has = map[*smt.Term]bool{}
		}
		if !s.has[t] && !t.IsConst() {
			s.has[t], s.list = true, append(s.list, t)
		}
	}
}

// text is what the clauses themselves suggest. Predicates share their
// variables, so a formula found at one is offered to all that can state it.
type text struct {
	c         *smt.Context
	ideal     func(*smt.Term) *smt.Term
	atoms     set // the program's conditions, those of goals first
	fields    set // entries of arrays at constant indices
	rates     set // sums that a loop cannot raise, or cannot lower
	claims    set // what goals deny
	constants []*big.Int
	limits    map[*smt.Term][]*big.Int // the constants that a sum is compared with or set to
	counts    map[*smt.Term]bool       // of threads
	nonlinear bool                     // it multiplies variables, or divides by one
	modular   bool                     // the program takes remainders
}

func readText(system *clause.System) *text {
	x := &text{
		c: system.Context, ideal: idealiser(system.Context), limits: map[*smt.Term][]*big.Int{}, counts: system.Counts,
	}
	for _, cl := range system.Clauses {
		if cl.Head == nil {
			x.readGoal(cl)
		}
	}
	for _, cl := range system.Clauses {
		x.readClause(cl)
	}
	for _, atom := range x.atoms.list {
		if sum, limit, ok := comparison(atom); ok {
			x.limits[sum] = append(x.limits[sum], limit)
		}
	}
	slices.SortFunc(x.constants, (*big.Int).Cmp)
	x.constants = slices.CompactFunc(x.constants, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
	return x
}

// comparison splits an integer comparison into a sum and a constant.
func comparison(atom *smt.Term) (sum *smt.Term, limit *big.Int, ok bool) {
	if atom.Op != smt.OpLe && atom.Op != smt.OpEq || atom.Args[0].Sort != smt.Int || !atom.Args[1].IsConst() {
		return nil, nil, false
	}
	return atom.Args[0], atom.Args[1].Int(), true
}

func disjuncts(t *smt.Term) []*smt.Term {
	if t.Op == smt.OpOr {
		return t.Args
	}
	return []*smt.Term{t}
}

// readGoal guesses that a fault is excluded outright, or already by any one or two of its conditions.
func (x *text) readGoal(cl *clause.Clause) {
	const maxPaired = 5 // the last conditions are those nearest to the fault, and pairs grow with the square
	guard := x.ideal(cl.Guard)
	x.readAtoms(guard)
	for _, fault := range append(slices.Clone(disjuncts(guard)), cl.Guard) {
		parts := slices.DeleteFunc(smt.Conjuncts(fault), func(t *smt.Term) bool {
			return len(cl.Body) == 0 || !cl.Body[0].Pred.Covers(t) || smt.Size(t) > maxGuessSize
		})
		x.claims.add(x.c.Not(x.c.And(parts...)))
		parts = parts[max(len(parts)-maxPaired, 0):]
		for i, a := range parts {
			for _, b := range parts[i:] {
				x.claims.add(x.c.Not(x.c.And(a, b)))
			}
		}
	}
}

// idealTerms returns the guard and the arguments of a clause, as if nothing wrapped.
func (x *text) idealTerms(cl *clause.Clause) []*smt.Term {
	terms := cl.Terms()
	for i, t := range terms {
		terms[i] = x.ideal(t)
	}
	return terms
}

func (x *text) readClause(cl *clause.Clause) {
	terms := x.idealTerms(cl)
	x.readAtoms(terms...)
	x.readFields(terms...)
	x.nonlinear = x.nonlinear || slices.ContainsFunc(terms, nonlinear)
	smt.Walk(func(t *smt.Term) bool {
		if t.IsConst() && t.Sort == smt.Int {
			x.constants = append(x.constants, t.Int())
		}
		x.modular = x.modular || t.Op == smt.OpMod
		return true
	}, terms...)
	if cl.Head == nil {
		return
	}
	x.readRates(cl)
	rename := x.afterwards(cl)
	x.readAtoms(rename(terms[0]))
	for i, param := range cl.Head.Pred.Params {
		if param.Sort != smt.Int {
			continue
		}
		for _, arg := range x.variants(x.ideal(cl.Head.Args[i])) {
			if arg.IsConst() {
				x.limits[param] = append(x.limits[param], arg.Int())
			} else if arg = rename(arg); smt.Size(arg) <= maxGuessSize && !slices.Contains(smt.Vars(arg), param) {
				x.atoms.add(positive(x.c.Eq(param, arg)))
			}
		}
	}
}

// afterwards returns the function that names a clause's values by the parameters of its head that receive them.
func (x *text) afterwards(cl *clause.Clause) func(*smt.Term) *smt.Term {
	names := map[*smt.Term]*smt.Term{}
	for i, arg := range cl.Head.Args {
		if param := cl.Head.Pred.Params[i]; arg.Op == smt.OpVar && (names[arg] == nil || arg == param) {
			names[arg] = param
		}
	}
	for i, arg := range cl.Head.Args { // a value that is only kept with something added, or not as a variable
		if arg.Sort != smt.Int {
			continue
		}
		if parts, constant := smt.Linear(arg); len(parts) == 1 && parts[0].Coefficient.Cmp(one) == 0 {
			if t := parts[0].Term; t.Op != smt.OpVar && t.Op != smt.OpSelect && names[t] == nil {
				names[t] = x.c.Sub(cl.Head.Pred.Params[i], x.c.Int(constant))
			}
		}
	}
	return x.c.Rewriter(func(t *smt.Term) *smt.Term { return names[t] })
}

func positive(t *smt.Term) *smt.Term {
	if t.Op == smt.OpNot {
		return t.Args[0]
	}
	return t
}

func (x *text) readAtoms(terms ...*smt.Term) {
	var found []*smt.Term
	smt.Walk(func(t *smt.Term) bool {
		isAtom := slices.Contains([]smt.Op{smt.OpLe, smt.OpEq, smt.OpVar, smt.OpSelect, smt.OpFloat}, t.Op)
		if t.Sort == smt.Bool && isAtom {
			found = append(found, t)
		}
		return !t.IsQuantifier()
	}, terms...)
	for _, atom := range found {
		if small(atom) {
			for _, variant := range x.variants(atom) {
				x.atoms.add(smt.Atoms(variant)...)
			}
		}
	}
}

// small reports whether t has at most maxGuessSize terms, without walking a large one to its end.
func small(t *smt.Term) bool {
	size := 0
	smt.Walk(func(*smt.Term) bool { size++; return size <= maxGuessSize }, t)
	return size <= maxGuessSize
}

// variants returns some of the terms that t becomes when its choices are decided.
func (x *text) variants(t *smt.Term) (found []*smt.Term) {
	const maxVariants = 8 // they double with each choice
	for todo := []*smt.Term{t}; len(todo) > 0 && len(found) < maxVariants; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		var cond *smt.Term
		smt.Walk(func(part *smt.Term) bool {
			if cond == nil && part.Op == smt.OpIte {
				cond = part.Args[0]
			}
			return cond == nil
		}, t)
		switch {
		case cond == nil:
			found = append(found, t)
		case t.Op == smt.OpIte:
			todo = append(todo, t.Args[1], t.Args[2])
		case small(t):
			for _, outcome := range []*smt.Term{x.c.True, x.c.False} {
				todo = append(todo, x.c.Substitute(t, map[*smt.Term]*smt.Term{cond: outcome}))
			}
		}
	}
	return found
}

func mentionsOp(t *smt.Term, wanted func(*smt.Term) bool) (found bool) {
	smt.Walk(func(t *smt.Term) bool { found = found || wanted(t); return !found }, t)
	return found
}

func readsArray(t *smt.Term) bool {
	return mentionsOp(t, func(t *smt.Term) bool { return t.Sort.Kind == smt.KindArray })
}

func nonlinear(t *smt.Term) bool {
	return mentionsOp(t, func(t *smt.Term) bool {
		return t.Op == smt.OpMul && !t.Args[0].IsConst() ||
			(t.Op == smt.OpDiv || t.Op == smt.OpMod) && !t.Args[1].IsConst()
	})
}

// stateable returns at most limit of the terms that p can state.
func stateable(p *clause.Pred, terms []*smt.Term, limit int) (found []*smt.Term) {
	for _, t := range terms {
		if len(found) < limit && p.Covers(t) {
			found = append(found, t)
		}
	}
	return found
}
