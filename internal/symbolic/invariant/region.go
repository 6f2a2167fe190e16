package invariant

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/invariant/hull"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// exactTries is how often a bound may settle on the very extreme seen, before it moves to thresholds.
// That finds a limit which the program does not name, and yet does not follow a counter step by step.
const exactTries = 2

// region is the strongest formula of a shape that holds of the states seen so far in which a condition holds.
// It can weaken only finitely often.
type region struct {
	*shape
	when    *smt.Term
	reached bool
	hull    hull.Hull
	flat    bool // a coordinate was not known, so there are no equalities
	spans   []span
	guesses []*smt.Term
	flagged combinations
	stated  []*smt.Term // remembers facts; nil after a change
}

// span is what is known of a template.
type span struct {
	low, high edge
	first     *big.Int
	stride    *big.Int // divides the distance of every value from first
	lost      bool
}

// edge is an upper bound; a lower one is kept negated.
type edge struct {
	seen, claimed *big.Int
	tries         int
	gone          bool
}

func newRegion(s *shape, when *smt.Term) *region {
	return &region{shape: s, when: when, spans: make([]span, len(s.templates)), guesses: slices.Clone(s.guesses)}
}

// include weakens r to admit the state that e holds, and reports whether r may have changed.
func (r *region) include(e *evaluator) bool {
	if e.eval(r.when).isFalse() {
		return false
	}
	changed, guesses := !r.reached, len(r.guesses)
	r.reached = true
	r.guesses = slices.DeleteFunc(r.guesses, func(guess *smt.Term) bool { return e.eval(guess).isFalse() })
	for i, t := range r.templates {
		changed = r.spans[i].include(e.eval(t.sum).n) || changed
	}
	changed = r.flagged.include(r.flags, e) || changed
	if changed = r.includePoint(e) || changed || len(r.guesses) < guesses; changed {
		r.stated = nil
	}
	return changed
}

func (r *region) includePoint(e *evaluator) bool {
	if r.flat {
		return false
	}
	point := make([]*big.Int, len(r.coordinates))
	for i, t := range r.coordinates {
		if point[i] = e.eval(t).n; point[i] == nil {
			r.flat = true
			return true
		}
	}
	return r.hull.Add(point)
}

func (s *span) include(n *big.Int) (changed bool) {
	switch {
	case s.lost:
		return false
	case n == nil:
		s.lost = true
		return true
	case s.first == nil:
		s.first, s.stride = n, zero
	case s.stride.Cmp(one) != 0:
		stride := new(big.Int).GCD(nil, nil, s.stride, new(big.Int).Sub(n, s.first))
		changed, s.stride = stride.Cmp(s.stride) != 0, stride
	}
	changed = s.high.include(n) || changed
	return s.low.include(new(big.Int).Neg(n)) || changed
}

func (s *span) constant() bool { return !s.lost && s.stride.Sign() == 0 }

func (e *edge) include(n *big.Int) bool {
	if e.seen == nil || n.Cmp(e.seen) > 0 {
		e.seen = n
	}
	return !e.gone && (e.claimed == nil || n.Cmp(e.claimed) > 0)
}

// claim returns a bound that covers what was seen, or nil. sign is -1 for a lower bound.
func (e *edge) claim(thresholds []*big.Int, sign int64) *big.Int {
	if !e.gone && (e.claimed == nil || e.seen.Cmp(e.claimed) > 0) {
		if e.tries++; e.tries <= exactTries {
			e.claimed = e.seen
		} else {
			e.claimed = nil
			for _, t := range thresholds {
				if t = new(
					big.Int,
				).Mul(
					t,
					big.NewInt(sign),
				); t.Cmp(e.seen) >= 0 &&
					(e.claimed == nil || t.Cmp(e.claimed) < 0) {
					e.claimed = t
				}
			}
		}
		e.gone = e.claimed == nil
	}
	if e.gone {
		return nil
	}
	return new(big.Int).Mul(e.claimed, big.NewInt(sign))
}

// facts returns what holds where r.when does, leaving out much that the rest implies.
func (r *region) facts(c *smt.Context) []*smt.Term {
	if r.stated == nil {
		r.stated = r.state(c)
	}
	return r.stated
}

func (r *region) state(c *smt.Context) []*smt.Term {
	if !r.reached {
		return []*smt.Term{c.False}
	}
	facts := []*smt.Term{}
	if !r.flat {
		for _, equality := range r.hull.Equalities() {
			facts = append(facts, c.Eq(weighted(c, equality.Coefficients, r.coordinates), c.Int(equality.Constant)))
		}
	}
	bounds, fixed := map[*smt.Term]smt.Interval{}, map[*smt.Term]bool{}
	for i, t := range r.templates {
		s := &r.spans[i]
		if s.lost {
			continue
		}
		if fixed[t.sum] = s.constant(); s.constant() {
			bounds[t.sum] = smt.Interval{Lo: s.first, Hi: s.first}
			if r.flat || len(r.coordinates) == maxCoordinates || !slices.Contains(r.coordinates, t.parts[0].Term) {
				facts = append(facts, c.Eq(t.sum, c.Int(s.first)))
			}
			continue
		}
		claimed := smt.Interval{Lo: s.low.claim(t.thresholds, -1), Hi: s.high.claim(t.thresholds, 1)}
		if len(t.parts) == 2 && (fixed[t.parts[0].Term] || fixed[t.parts[1].Term]) {
			continue
		}
		facts = append(facts, t.within(c, claimed, t.implied(bounds))...)
		bounds[t.sum] = claimed.Meet(t.sum.Bounds())
		if t.modular {
			facts = append(facts, s.remainders(c, t.sum, r.moduli)...)
		}
	}
	facts = append(facts, r.flagged.facts(c, r.flags)...)
	for _, guess := range r.guesses {
		if guess != r.when && !followsFrom(bounds, guess) {
			facts = append(facts, guess)
		}
	}
	return facts
}

// followsFrom reports whether a guess only says of a sum that it is or is not some number, as its bounds do already.
func followsFrom(bounds map[*smt.Term]smt.Interval, guess *smt.Term) bool {
	atom := positive(guess)
	sum, n, ok := comparison(atom)
	if !ok || atom.Op != smt.OpEq {
		return false
	}
	if atom == guess {
		return bounds[sum].Within(smt.Interval{Lo: n, Hi: n})
	}
	return !bounds[sum].Has(n)
}

func weighted(c *smt.Context, coefficients []int64, terms []*smt.Term) *smt.Term {
	var parts []*smt.Term
	for i, k := range coefficients {
		if k != 0 {
			parts = append(parts, c.Mul(c.Int64(k), terms[i]))
		}
	}
	return c.Add(parts[0], parts[1:]...)
}

// implied returns the interval of t that follows from those of its parts.
func (t template) implied(bounds map[*smt.Term]smt.Interval) smt.Interval {
	sum := smt.Interval{Lo: zero, Hi: zero}
	for _, part := range t.parts {
		sum = sum.Plus(bounds[part.Term].Scaled(part.Coefficient))
	}
	return sum
}

func (t template) within(c *smt.Context, claimed, implied smt.Interval) (facts []*smt.Term) {
	if claimed.Lo != nil && !implied.Within(smt.Interval{Lo: claimed.Lo}) {
		facts = append(facts, c.Le(c.Int(claimed.Lo), t.sum))
	}
	if claimed.Hi != nil && !implied.Within(smt.Interval{Hi: claimed.Hi}) {
		facts = append(facts, c.Le(t.sum, c.Int(claimed.Hi)))
	}
	return facts
}

func (s *span) remainders(c *smt.Context, sum *smt.Term, moduli []*big.Int) (facts []*smt.Term) {
	covered := one
	for _, m := range moduli {
		if divides(m, s.stride) && !divides(m, covered) {
			covered = new(big.Int).Mul(covered, m)
			facts = append(facts, c.Eq(c.Mod(sum, c.Int(m)), c.Int(new(big.Int).Mod(s.first, m))))
		}
	}
	return facts
}

func divides(k, n *big.Int) bool { return new(big.Int).Rem(n, k).Sign() == 0 }
