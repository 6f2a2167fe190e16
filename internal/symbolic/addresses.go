package symbolic

import (
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// nullPage is how far from null, on either side, no object lies.
const nullPage = 4096

// mayCoincide tells whether two pointers into different objects could have one address. A pointer here is an object and
// an offset, which makes them unequal; but a verdict must hold wherever the objects lie.
func (x *step) mayCoincide(a, b Value, p, q flow.Expr) *smt.Term {
	c := x.c
	either := c.Or(x.mayMeet(a, b, p, q), x.mayMeet(b, a, q, p))
	return c.And(c.Not(c.Eq(a.Object, b.Object)), either)
}

// mayMeet tells whether a, the value of p, could lead into the object of b although it is no pointer to it.
// That is so if it was made of a number, if it lies outside its object, or if that has ended and left its room free.
func (x *step) mayMeet(a, b Value, p, q flow.Expr) *smt.Term {
	c, zero := x.c, x.number(0)
	var cases []*smt.Term
	for s, at := range x.pointers.of(p) {
		if s == x.pointers.null && at != (congruence{}) {
			nearNull := c.And(c.Lt(x.number(-nullPage), a.Term), c.Lt(a.Term, x.number(nullPage)))
			cases = append(cases, c.And(c.Eq(a.Object, zero), c.Not(nearNull)))
		}
	}
	targets := x.pointers.of(p)
	for _, s := range targets.sites() {
		if s.kind != storage {
			continue
		}
		at := location{Value: a, region: s.region, sites: []*site{s}}
		holds := func(f func(*site) *smt.Term) { cases = append(cases, x.property(at, c.False, f)) }
		if s.freed && s.alloc != nil && x.mayReuse(s, q) {
			holds(func(s *site) *smt.Term { return c.Not(x.isLive(at, s)) })
		}
		if targets[s] != (congruence{}) {
			holds(func(s *site) *smt.Term {
				atEnd := c.Eq(a.Term, x.sizeOf(at, s))
				inside := c.And(c.Le(zero, a.Term), c.Lt(a.Term, x.sizeOf(at, s)))
				return c.Ite(atEnd, c.Eq(b.Term, zero), c.Not(inside))
			})
		}
	}
	return c.And(c.Lt(zero, b.Object), c.Or(cases...))
}

// mayReuse reports whether a pointer may lead to an object that could take the room of one of a site.
func (x *step) mayReuse(freed *site, pointer flow.Expr) bool {
	for s := range x.pointers.of(pointer) {
		if s.alloc != nil && (s.alloc.Var == nil) == (freed.alloc.Var == nil) {
			return true
		}
	}
	return false
}
