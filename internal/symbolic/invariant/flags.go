package invariant

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Threads keep protocols in flags: while the lock is free, an entry is not both loaded and loading. No convex shape
// says that. So a region also lists the combinations that a few flags have been seen in, and claims there is no other.

// mostFlags is how many take part. The list may grow once for each combination.
const mostFlags = 6

// flagsOf returns the Booleans of a predicate about threads, and its tests of a number for zero.
func (x *text) flagsOf(p *clause.Pred) []*smt.Term {
	if p.Kind != clause.Shared && p.Kind != clause.Station {
		return nil
	}
	var flags []*smt.Term
	for _, param := range p.Params {
		if param.Sort == smt.Bool {
			flags = append(flags, param)
		} else if param.Sort == smt.Int && !x.counts[param] && x.atoms.has[x.c.Eq(param, x.c.Int64(0))] {
			flags = append(flags, x.c.Eq(param, x.c.Int64(0)))
		}
	}
	return flags[max(len(flags)-mostFlags, 0):] // the last are shared
}

// combinations is a set of the values of some flags, each as a number with one bit for each.
type combinations struct{ seen []uint }

// include adds the values that flags have in e, and reports whether they are new.
func (k *combinations) include(flags []*smt.Term, e *evaluator) (grew bool) {
	possible := []uint{0}
	for i, flag := range flags {
		value := e.eval(flag)
		for j, bits := range slices.Clone(possible) {
			if value.isTrue() {
				possible[j] = bits | 1<<i
			} else if !value.isFalse() {
				possible = append(possible, bits|1<<i)
			}
		}
	}
	for _, bits := range possible {
		if !slices.Contains(k.seen, bits) {
			k.seen, grew = append(k.seen, bits), true
		}
	}
	return grew
}

// facts excludes every other combination, by disjunctions that are as short as they can be.
// It leaves out those of one flag, which other guesses cover.
func (k *combinations) facts(c *smt.Context, flags []*smt.Term) (facts []*smt.Term) {
	type cube struct{ mask, bits uint }
	var excluded []cube
	for bits := range uint(1) << len(flags) {
		covers := func(q cube) bool { return bits&q.mask == q.bits }
		if slices.Contains(k.seen, bits) || slices.ContainsFunc(excluded, covers) {
			continue
		}
		mask := uint(1)<<len(flags) - 1
		for i := range flags {
			wider := mask &^ (1 << i)
			if !slices.ContainsFunc(k.seen, func(seen uint) bool { return seen&wider == bits&wider }) {
				mask = wider
			}
		}
		excluded = append(excluded, cube{mask, bits & mask})
		var literals []*smt.Term
		for i, flag := range flags {
			if mask>>i&1 == 1 {
				literals = append(literals, c.Eq(flag, c.Bool(bits>>i&1 == 0)))
			}
		}
		if len(literals) > 1 {
			facts = append(facts, c.Or(literals...))
		}
	}
	return facts
}
